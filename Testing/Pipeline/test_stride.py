"""A stride gives the surface of every nth sample, and a large volume reads it from a coarse
level."""

import numpy as np
import pytest
from contours import GHOSTS, assert_agrees, both_ways, bytes_of, differences_at_points, vtk_contour
from datasets import attach, image, run
from images import contour_of, indexed, make_image, output_of, report, source_of, waves
from meshes import assert_same_mesh, flying_edges
from paraview import servermanager, simple
from programs import isoindex
from stored import GRIDS, KINDS, assert_same_data, data_of, sampled, with_fields
from vtkmodules.vtkFiltersCore import vtkCellDataToPointData

LARGE = (131, 97, 90)


@pytest.mark.parametrize("stride", [2, 3])
@pytest.mark.parametrize("kind", ["image", "rectilinear", "curvilinear"])
def test_the_surface_is_that_of_vtks_samples(index, kind, stride):
    data = with_fields(GRIDS[kind]())
    expected = vtk_contour(sampled(data, stride), [0.1, 0.4])
    for ours in both_ways(index, data, [0.1, 0.4], Stride=stride):
        assert_agrees(ours, expected)
        assert differences_at_points(ours, expected, "U").max() < 1e-5
        assert (report(ours, "Stride"), report(ours, "Preview")) == (stride, 0)


def test_a_cell_field_is_averaged_first(index):
    data = with_fields(GRIDS["image"]())
    expected = vtk_contour(sampled(run(vtkCellDataToPointData(), data), 2), [0.1], "c")
    for ours in both_ways(index, data, [0.1], "c", "CELLS", Stride=2):
        assert_agrees(ours, expected)


def test_a_mesh_is_whole_and_a_flat_grid_gives_lines(index):
    for ours in both_ways(index, mesh := KINDS["mesh"](), [0.1], Stride=3):
        assert_agrees(ours, vtk_contour(mesh, [0.1]))
        assert report(ours, "Stride") == 1
    for ours in both_ways(index, flat := image((40, 1, 35)), [0.1], Stride=3):
        assert_agrees(ours, vtk_contour(sampled(flat, 3), [0.1]))


def test_a_surface_across_a_layer_of_nan_is_found(index):
    values = np.zeros((9, 9, 33), "f4")
    values[..., 15:18], values[..., 18:] = np.nan, 1
    data = make_image(values)
    for ours in both_ways(index, data, [0.5], Stride=7):
        assert_agrees(ours, vtk_contour(sampled(data, 7), [0.5]))


@pytest.mark.parametrize("size", [0, 16])
def test_coarse_levels_hold_every_fourth_sample_of_each_channel(index, size):
    data = make_image({"f": waves(LARGE), "g": (99 * waves(LARGE, 1)).astype("i2")})
    cells = np.arange(data.GetNumberOfCells())
    attach(data.GetCellData(), "c", cells.astype("u4"))
    reader = indexed(index, data, MetaCellSize=size)
    reader.CacheSize = 0
    stored = sum(file.stat().st_size for file in index.glob("values*"))
    for stride in (4, 12):
        coarse = sampled(data, stride)
        assert_same_data(data_of(index, Stride=stride), coarse)
        ours = output_of(contour_of(reader, [0.2], Stride=stride, InterpolateFields=0))
        assert_same_mesh(ours, flying_edges(coarse, [0.2]))
        assert report(ours, "BytesRead") < stored / 20
    assert "is whole" in isoindex("verify", index).stdout

    attach(data.GetCellData(), GHOSTS, np.where(cells % 11 == 0, 32, 0).astype("u1"))
    for ours in both_ways(index, data, [0.2], size=size, Stride=4):
        assert_agrees(ours, vtk_contour(sampled(data, 4), [0.2]))


def test_pieces_and_a_region(index):
    data = make_image(waves(LARGE))
    surface = contour_of(indexed(index, data), [0.2], Stride=2)
    whole, algorithm = output_of(surface).GetNumberOfCells(), surface.GetClientSideObject()
    counts = []
    for piece in range(3):
        algorithm.UpdatePiece(piece, 3, 0)
        counts.append(algorithm.GetOutputDataObject(0).GetNumberOfCells())
    assert min(counts) > 0
    assert sum(counts) == whole
    options = {"Stride": 4, "UseRegion": 1, "Region": [10, 50, 0, 999, 41, 43]}
    for ours in both_ways(index, data, [0.2], size=0, **options):
        assert_agrees(ours, vtk_contour(sampled(data, 4, [8, 52, 0, 96, 40, 44]), [0.2]))


def start_preview(surface):
    """As the slider does."""
    surface.SMProxy.GetProperty("Preview").SetElement(0, 1)
    surface.SMProxy.UpdateVTKObjects()


@pytest.fixture
def previewed(index):
    surface = contour_of(indexed(index, make_image(waves(LARGE))), [0.2], PreviewTriangles=30000)
    start_preview(surface)
    return surface


def test_a_preview_is_marked_and_fits_its_budget(previewed):
    ours = output_of(previewed)
    assert [report(ours, name) for name in ("Preview", "Whole", "Stride")] == [1, 0, 4]
    assert 30000 / 4 < ours.GetNumberOfCells() <= 30000
    previewed.PreviewTriangles = 10**7
    assert [report(output_of(previewed), name) for name in ("Preview", "Stride")] == [0, 1]


@pytest.mark.parametrize("use", ["filter", "file", "fetch"])
def test_a_preview_reaches_no_consumer(tmp_path, previewed, use):
    assert report(output_of(previewed), "Preview") == 1
    if use == "file":
        simple.SaveData(str(tmp_path / "a.vtp"), previewed)
    uses = {
        "filter": lambda: output_of(simple.PassArrays(Input=previewed)),
        "file": lambda: output_of(simple.OpenDataFile(str(tmp_path / "a.vtp"))),
        "fetch": lambda: servermanager.Fetch(previewed),
    }
    assert (
        uses[use]().GetNumberOfCells()
        == flying_edges(make_image(waves(LARGE)), [0.2]).GetNumberOfCells()
    )


def test_a_stride_set_by_hand_is_no_preview_and_a_state_has_none(tmp_path, previewed):
    simple.SaveState(str(tmp_path / "a.pvsm"))
    assert 'name="Preview"' not in (tmp_path / "a.pvsm").read_text()
    previewed.Stride = 2
    expected = output_of(contour_of(source_of(make_image(waves(LARGE))), [0.2], Stride=2))
    assert report(ours := output_of(previewed), "Preview") == 0
    assert len(bytes_of(ours)) == len(bytes_of(expected))
