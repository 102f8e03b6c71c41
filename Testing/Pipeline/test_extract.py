"""ExtractActiveCells against brute force, and stock filters on what it loads."""

import numpy as np
import pytest
from contours import GHOSTS, assert_agrees, face_normals, values_of, vtk_contour
from datasets import (
    attach,
    cells_of,
    centres_of,
    curvilinear,
    image,
    mesh_of,
    mixed,
    positions_of,
    rectilinear,
    ripple,
    uneven,
    unstructured,
    with_field,
)
from images import indexed, output_of, report, source_of
from paraview import simple
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonDataModel import VTK_LAGRANGE_HEXAHEDRON, VTK_POLYHEDRON, VTK_TETRA

TURN = [[0.6, -0.8, 0], [0.8, 0.6, 0], [0, 0, 1]]
KINDS = {
    "image": lambda: image((20, 17, 14), first=(-3, 2, 0)),
    "flat": lambda: image((30, 1, 25)),
    "rectilinear": lambda: rectilinear(uneven(20), uneven(17), uneven(14)),
    "curvilinear": lambda: curvilinear((20, 17, 14)),
    "mixed": lambda: mixed(12, [12, 13, 14, VTK_POLYHEDRON]),
    "lagrange": lambda: mesh_of(VTK_LAGRANGE_HEXAHEDRON, 5, 2),
}


def numbered(data):
    attach(data.GetPointData(), "point", np.arange(data.GetNumberOfPoints()))
    attach(data.GetCellData(), "cell", np.arange(data.GetNumberOfCells(), dtype=np.int32))
    return data


def extract(source, value_range, field="f", association="POINTS", **options):
    return simple.ExtractActiveCells(
        Input=source, Field=[association, field], ValueRange=value_range, **options
    )


def meets(data, values, low, high):
    offsets, ids = cells_of(data)
    least, most = (pick.reduceat(values[ids], offsets[:-1]) for pick in (np.minimum, np.maximum))
    return (least <= high) & (most >= low)


def assert_has_cells(output, data, wanted):
    """The real cells, once each, over shared points that keep their values."""
    assert 0 < wanted.sum() < len(wanted)
    cells, points = (
        values_of(output.GetCellData(), "cell"),
        values_of(output.GetPointData(), "point"),
    )
    assert sorted(cells) == list(np.flatnonzero(wanted))
    assert len(set(points)) == len(points) == len(set(cells_of(output)[1]))
    assert np.allclose(positions_of(output), positions_of(data)[points], rtol=0, atol=1e-12)
    fields = [values_of(side.GetPointData(), "f") for side in (output, data)]
    assert np.array_equal(fields[0], fields[1][points], equal_nan=True)
    mesh = unstructured(data)
    types = [vtk_to_numpy(side.GetCellTypesArray()) for side in (output, mesh)]
    assert np.array_equal(types[0], types[1][cells])
    offsets, ids = cells_of(mesh)
    expected = np.concatenate([ids[offsets[cell] : offsets[cell + 1]] for cell in cells])
    assert np.array_equal(points[cells_of(output)[1]], expected)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("region", [None, [1.1, 3.9, -1, 4.2, 2.1, 30]])
def test_cells_whose_range_meets_the_range(index, kind, region):
    data = numbered(KINDS[kind]())
    wanted = meets(data, values_of(data.GetPointData(), "f"), 0.25, 0.5)
    for axis in range(3) if region else ():
        wanted &= meets(data, positions_of(data)[:, axis], *region[2 * axis : 2 * axis + 2])
    options = {"UseRegion": 1, "Region": region} if region else {}
    for source in (indexed(index, data, MetaCellSize=3), source_of(data)):
        assert_has_cells(output_of(extract(source, [0.25, 0.5], **options)), data, wanted)


@pytest.mark.parametrize("kind", ["image", "curvilinear", "mixed"])
def test_a_cell_field_selects_by_each_cells_own_value_also_where_it_is_constant(index, kind):
    data = numbered(KINDS[kind]())
    material = np.int16(centres_of(data)[:, 2] // 3)
    hidden = np.arange(len(material)) % 7 == 0
    attach(data.GetCellData(), "material", material)
    marked = data.NewInstance()
    marked.DeepCopy(data)
    attach(marked.GetCellData(), GHOSTS, np.uint8(32 * hidden))
    for source in (indexed(index, marked, MetaCellSize=2), source_of(marked)):
        output = output_of(extract(source, [1, 1], "material", "CELLS"))
        assert_has_cells(output, data, (material == 1) & ~hidden)


@pytest.mark.parametrize("kind", ["image", "mixed"])
def test_ends_count_and_nan_cells_do_not(index, kind):
    data = numbered(with_field(KINDS[kind](), lambda at: np.round(2 * ripple(at))))
    values = values_of(data.GetPointData(), "f")
    values[::31] = np.nan
    reader = indexed(index, data, MetaCellSize=2)
    for value in (0, 1, np.nanmax(values)):
        output = output_of(extract(reader, [value, value]))
        assert_has_cells(output, data, meets(data, values, value, value))


def test_a_turned_image_gives_hexahedra_in_place(index):
    data = image((15, 14, 13), direction=TURN, origin=(3, 0, 1))
    cells = output_of(extract(indexed(index, data), [0.3, 0.3]))
    assert_agrees(vtk_contour(cells, [0.3]), vtk_contour(data, [0.3]))


@pytest.mark.parametrize("kind", ["image", "rectilinear", "curvilinear", "mixed"])
def test_a_range_and_a_region_each_read_a_fraction(index, kind):
    data = with_field(KINDS[kind](), lambda positions: positions[:, 0])
    reader = indexed(index, data, MetaCellSize=3)
    reader.CacheSize = 0
    for output in (
        output_of(extract(reader, [2.2, 2.3])),
        output_of(extract(reader, [-99, 99], UseRegion=1, Region=[-99, 99, -99, 99, 2.2, 2.3])),
    ):
        assert 0 < report(output, "MetaCellsRead") < report(output, "MetaCellsTotal") / 2


def test_polyhedra_keep_their_faces(index):
    mesh = mesh_of(VTK_POLYHEDRON, 6)
    cells = output_of(extract(indexed(index, mesh, MetaCellSize=2), [0.6, 0.6]))
    areas = [
        np.linalg.norm(face_normals(vtk_contour(m, [0.6])), axis=1).sum() for m in (cells, mesh)
    ]
    assert areas[0] == pytest.approx(areas[1], rel=1e-3)


def test_stock_filters_give_what_they_give_on_all_of_the_data(index):
    mesh = mesh_of(VTK_TETRA)
    by = ["POINTS", "f"]
    filters = [
        lambda given: simple.Threshold(given, Scalars=by, LowerThreshold=0.2, UpperThreshold=0.6),
        lambda given: simple.IsoVolume(given, InputScalars=by, ThresholdRange=[0.2, 0.6]),
        lambda given: simple.Contour(given, ContourBy=by, Isosurfaces=[0.4]),
    ]
    cells = extract(indexed(index, mesh, MetaCellSize=4), [0.2, 0.6])
    for make in filters:
        ours, theirs = (
            output_of(simple.IntegrateVariables(make(given))) for given in (cells, source_of(mesh))
        )
        measure = values_of(theirs.GetCellData(), theirs.GetCellData().GetArrayName(0))
        assert measure > 1
        assert values_of(ours.GetCellData(), theirs.GetCellData().GetArrayName(0)) == pytest.approx(
            measure, rel=1e-5
        )
    assert_agrees(
        output_of(simple.IndexedContour(cells, ContourBy=by, Isosurfaces=[0.4])),
        vtk_contour(mesh, [0.4]),
    )


def test_defaults_are_the_whole_range_and_a_reversed_range_is_an_error(index, messages):
    data = curvilinear((20, 17, 14))
    reader = indexed(index, data)
    reader.UpdatePipeline()
    cells = simple.ExtractActiveCells(Input=reader)
    assert list(cells.ValueRange) == pytest.approx(data.GetPointData().GetArray("f").GetRange())
    assert list(cells.Region) == pytest.approx(data.GetBounds())
    assert output_of(cells).GetNumberOfCells() == data.GetNumberOfCells()
    cells.ValueRange = [1, 0]
    assert output_of(cells).GetNumberOfCells() == 0
    assert "ValueRange" in messages.take()
