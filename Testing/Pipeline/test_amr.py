"""Contours of AMR data, by a full scan and from an index."""

import numpy as np
import pytest
from amr import (
    ORIGIN,
    SLOPE,
    SPACING,
    Hierarchy,
    assert_closed_within,
    assert_same_points,
    assert_sphere,
    linear,
    nested,
    only,
    random_hierarchy,
    rough,
    unpaired_edges,
)
from contours import GHOSTS, bytes_of, face_normals, primitives_of, values_of
from datasets import attach, leaves_of, positions_of
from images import (
    STRUCTURES,
    configure,
    contour_of,
    indexed,
    make_image,
    output_of,
    report,
    source_of,
)
from meshes import assert_same_mesh, flying_edges
from paraview import simple


def both(index, data, size=0, **options):
    return [source_of(data), indexed(index, data, MetaCellSize=size, **options)]


def surface_of(source, isovalues, field="f", association="CELLS", **options):
    return only(output_of(contour_of(source, isovalues, field, association, **options)))


@pytest.mark.parametrize("association", ["CELLS", "POINTS"])
@pytest.mark.parametrize("seed", range(12))
def test_a_random_hierarchy_gives_the_dual_meshs_surface(index, seed, association):
    hierarchy = random_hierarchy(seed)
    fields = {"f": rough, "plane": linear}
    at_points = association == "POINTS"
    data = hierarchy.data({}, fields) if at_points else hierarchy.data(fields, poison=True)
    middle = linear(hierarchy.centre()) + 0.0123
    for source in both(index, data, seed % 4 * 3, Structure=STRUCTURES[seed % 4]):
        surface = surface_of(source, [0.2], "f", association)
        assert_same_points(surface, hierarchy.crossings(rough, 0.2, at_points))
        assert_closed_within(
            surface,
            source.GetDataInformation().GetBounds(),
            1e-5 + (0 if at_points else SPACING / 2),
        )
        assert np.allclose(
            values_of(surface.GetPointData(), "plane"), linear(positions_of(surface)), atol=1e-5
        )

        plane = surface_of(
            source,
            [middle],
            "plane",
            association,
            OutputPointsPrecision="Double",
            ComputeGradients=1,
        )
        assert np.abs(linear(positions_of(plane)) - middle).max() < 1e-12
        assert np.allclose(values_of(plane.GetPointData(), "Gradients"), SLOPE, atol=1e-5)
        assert np.allclose(
            values_of(plane.GetPointData(), "Normals"), -SLOPE / np.linalg.norm(SLOPE), atol=1e-5
        )
        assert face_normals(plane).sum(axis=0) @ SLOPE < 0


@pytest.mark.parametrize("association", ["CELLS", "POINTS"])
def test_a_sphere_across_three_levels_is_closed_and_smooth(index, association):
    hierarchy = nested()
    data = hierarchy.data({"f": hierarchy.radius}, {"f": hierarchy.radius})
    for source in both(index, data, 7):
        assert_sphere(
            surface_of(source, [4.1], "f", association), hierarchy.centre(), 4.1, degrees=13
        )


def test_a_scan_and_an_index_give_the_same_bytes_on_any_threads(index):
    sources = both(index, nested().data({"f": rough, "g": linear}))
    surfaces = [
        surface_of(source, [0.2, -1], NumberOfThreads=n) for source in sources for n in (1, 2)
    ]
    assert len(set(map(bytes_of, surfaces))) == 1
    assert report(surfaces[0], "Method") == "DualMesh"


def test_boxes_of_one_level_give_flying_edges_on_their_centres(index):
    hierarchy = random_hierarchy(0).up_to(0)
    whole = Hierarchy(hierarchy.ratios, [(0, np.zeros(3, int), hierarchy.size)], hierarchy.size)
    values = values_of(only(whole.data({"f": rough})).GetCellData(), "f").reshape(
        hierarchy.size[::-1]
    )
    centres = make_image(values, origin=ORIGIN + SPACING / 2, spacing=SPACING)
    for source in both(index, hierarchy.data({"f": rough}), 3):
        assert_same_mesh(surface_of(source, [0.2]), flying_edges(centres, [0.2]))


@pytest.mark.parametrize("flat", range(3))
def test_flat_data_gives_closed_lines(index, flat):
    hierarchy = random_hierarchy(flat + 6, flat)
    data = hierarchy.data({"f": hierarchy.radius}, {"g": hierarchy.radius}, poison=True)
    for source in both(index, data, 4):
        for field, association in (("f", "CELLS"), ("g", "POINTS")):
            lines = surface_of(source, [2.1], field, association)
            assert_same_points(lines, hierarchy.crossings(hierarchy.radius, 2.1, field == "g"))
            assert (np.bincount(primitives_of(lines, 2).ravel()) == 2).all()


def test_ghost_layers_are_left_out(index):
    hierarchy = nested()
    for source in both(index, hierarchy.data({"f": rough}, ghosts=2)):
        assert_same_points(surface_of(source, [0.2]), hierarchy.crossings(rough, 0.2))


def test_boxes_that_overlap_or_split_a_coarse_cell_leave_no_crack(index):
    hierarchy = nested()
    hierarchy.boxes += [
        (1, np.array([3, 9, 5]), np.array([13, 20, 15])),
        (2, np.array([9, 37, 3]), np.array([30, 51, 22])),
    ]
    for source in both(index, hierarchy.data({"f": hierarchy.radius, "g": linear})):
        surface = surface_of(source, [4.1])
        assert_sphere(surface, hierarchy.centre(), 4.1, degrees=15)
        assert np.allclose(
            values_of(surface.GetPointData(), "g"), linear(positions_of(surface)), atol=1e-5
        )


def test_non_overlapping_amr(index):
    ends = [(0, [0, 0, 0], [5, 12, 9]), (1, [20, 0, 0], [40, 24, 36]), (0, [5, 6, 0], [10, 12, 9])]
    boxes = [(level, np.array(low), np.array(high)) for level, low, high in ends]
    hierarchy = Hierarchy([np.full(3, 1), np.full(3, 4)], boxes, np.array([10, 12, 9]))
    for source in both(index, hierarchy.data({"f": rough}, overlapping=False)):
        assert_same_points(surface_of(source, [0.2]), hierarchy.crossings(rough, 0.2))
    assert output_of(simple.IndexedData(Input=source)).IsA("vtkNonOverlappingAMR")


@pytest.mark.parametrize("how", ["nan", "hidden", "fill"])
def test_cells_without_data_make_a_hole(index, how):
    hierarchy = nested()
    data = hierarchy.data({"f": hierarchy.radius})
    for grid in leaves_of(data):
        values = values_of(grid.GetCellData(), "f")
        nearby = np.abs(values - 4.1) < 1.3
        nearby[: len(values) // 2] = False
        if how == "hidden":
            attach(grid.GetCellData(), GHOSTS, nearby.astype(np.uint8) * 32)
        values[nearby] = {"nan": np.nan, "hidden": 1000, "fill": -9}[how]
    options = {"FillValue": [-9]} if how == "fill" else {}
    for source in both(index, data, **options):
        surface = surface_of(source, [4.1], **options)
        assert len(unpaired_edges(surface)) > 0
        assert np.abs(hierarchy.radius(positions_of(surface)) - 4.1).max() < 0.1


def test_fields_of_either_kind_are_carried(index):
    hierarchy = nested()
    data = hierarchy.data(
        {"f": hierarchy.radius, "v": lambda at: at.astype("f4")},
        {"p": linear, "r": hierarchy.radius},
    )
    for source in both(index, data):
        for field, association in (("f", "CELLS"), ("r", "POINTS"), ("v_Magnitude", "CELLS")):
            surface = surface_of(source, [4.1 if field != "v_Magnitude" else 9], field, association)
            at = positions_of(surface)
            assert np.allclose(values_of(surface.GetPointData(), "p"), linear(at), atol=1e-5)
            middles = at[primitives_of(surface, 3)].mean(axis=1)
            assert (np.abs(values_of(surface.GetCellData(), "v") - middles) < 1.01 * SPACING).all()
        assert np.allclose(values_of(surface.GetPointData(), "v"), at, atol=1e-5)
        assert np.allclose(np.linalg.norm(at, axis=1), 9, atol=0.03)


def test_a_stride_leaves_out_the_finest_levels(index):
    hierarchy = nested()
    for source in both(index, hierarchy.data({"f": rough})):
        for stride, finest, used in ((2, 1, 2), (3, 1, 2), (9, 0, 4)):
            surface = surface_of(source, [0.2], Stride=stride)
            assert_same_points(surface, hierarchy.up_to(finest).crossings(rough, 0.2))
            assert report(surface, "Stride") == used


def test_the_coarse_levels_are_the_preview(index):
    hierarchy = nested()
    surface = contour_of(
        indexed(index, hierarchy.data({"f": rough})), [0.2], "f", "CELLS", PreviewTriangles=100
    )
    surface.SMProxy.GetProperty("Preview").SetElement(0, 1)
    surface.UpdateVTKObjects()
    assert_same_points(output_of(surface), hierarchy.up_to(0).crossings(rough, 0.2))
    assert report(output_of(surface), "Preview") == 1


def triangles_as_rows(surface):
    return {
        tuple(row)
        for row in positions_of(surface)[primitives_of(surface, 3)].round(4).reshape(-1, 9)
    }


def test_a_region_has_all_triangles_within_it_and_few_others(index):
    region = np.array([[0.2, 4.3], [3, 8.1], [2.2, 7]])
    for source in both(index, nested().data({"f": rough}), 6):
        whole = np.array(
            list(triangles_as_rows(surface_of(source, [0.2], OutputPointsPrecision="Double")))
        ).reshape(-1, 3, 3)
        part = surface_of(
            source,
            [0.2],
            UseRegion=1,
            Region=region.ravel().tolist(),
            OutputPointsPrecision="Double",
        )
        within = ((whole > region[:, 0]) & (whole < region[:, 1])).all(axis=2).any(axis=1)
        assert (
            set(map(tuple, whole[within].reshape(-1, 9)))
            <= triangles_as_rows(part)
            < set(map(tuple, whole.reshape(-1, 9)))
        )
        assert (
            (positions_of(part) > region[:, 0] - SPACING)
            & (positions_of(part) < region[:, 1] + SPACING)
        ).all()
    assert report(part, "MetaCellsActive") < report(part, "MetaCellsTotal") * 0.8


def test_a_view_keeps_a_part_of_the_surface(index):
    hierarchy = nested()
    reader = indexed(index, hierarchy.data({"f": hierarchy.radius}), MetaCellSize=3)
    surface = contour_of(reader, [4.1], "f", "CELLS")
    whole = triangles_as_rows(output_of(surface))
    centre = hierarchy.centre()
    configure(
        surface,
        ViewDependent=1,
        ViewSize=[900, 900],
        CameraFocalPoint=list(centre),
        CameraPosition=list(centre + np.array([20, 0, 0])),
    )
    shown = triangles_as_rows(output_of(surface))
    assert {row for row in whole if min(row[::3]) > centre[0] + 1.5} <= shown < whole
    assert len(shown) < 0.9 * len(whole)


def test_boxes_that_fit_no_lattice_are_scanned_apart_and_not_indexed(index, messages):
    data = nested().data({"f": rough})
    moved = leaves_of(data)[2]
    moved.SetOrigin(np.array(moved.GetOrigin()) + 0.2)
    assert len(leaves_of(output_of(contour_of(source_of(data), [0.2], "f", "CELLS")))) == 5
    assert "with cracks" in messages.take()
    simple.SaveData(str(index), source_of(data))
    assert "does not start at a corner" in messages.take()
    assert not index.exists()


def test_a_cell_field_that_is_asked_for_at_the_points_is_not_averaged_by_paraview():
    surface = only(
        output_of(contour_of(source_of(nested().data({"f": rough})), [0.2], "f", "POINTS"))
    )
    assert_same_points(surface, nested().crossings(rough, 0.2))
