"""IndexedSlice gives VTK's contour of the distance from its plane, and reads little."""

import numpy as np
import pytest
from contours import assert_agrees, differences_at_points, face_normals, values_of, vtk_contour
from datasets import attach, copy_of, image, leaves_of, positions_of
from images import indexed, make_image, noise, output_of, report, source_of
from paraview import simple
from programs import isoindex
from stored import KINDS, with_fields
from vtkmodules.vtkCommonDataModel import vtkMultiBlockDataSet

ORIGIN = np.array([2.1317, 1.7129, 1.3743])


def slice_of(source, origin, normal, **options):
    cut = simple.IndexedSlice(Input=source, **options)
    cut.SliceType.Origin, cut.SliceType.Normal = list(origin), list(normal)
    return output_of(cut)


def vtk_slice(data, origin, normal, offsets=(0,)):
    copy = copy_of(data)
    attach(
        copy.GetPointData(), "d", (positions_of(data) - origin) @ normal / np.linalg.norm(normal)
    )
    return vtk_contour(copy, offsets, "d")


@pytest.mark.parametrize("normal", [(1, 0, 0), (0, -1, 0), (0, 0, 2), (0.3, -0.5, 0.8)], ids=str)
@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_through_an_index_and_by_a_scan(index, kind, normal):
    data = with_fields(KINDS[kind]())
    expected = vtk_slice(data, ORIGIN, normal, [0, 0.9])
    for size in (4, 24, None):
        source = indexed(index, data, MetaCellSize=size) if size else source_of(data)
        ours = slice_of(source, ORIGIN, normal, SliceOffsetValues=[0, 0.9])
        assert_agrees(ours, expected, winding=0)
        assert differences_at_points(ours, expected, "U").max() < 1e-5
        assert set(values_of(ours.GetCellData(), "c")) <= set(values_of(data.GetCellData(), "c"))


def test_cell_fields_are_those_of_stock_slice(index):
    data = with_fields(image((30, 9, 28)))
    stock = simple.Slice(Input=source_of(data))
    stock.SliceType.Origin, stock.SliceType.Normal = list(ORIGIN), [0, 1, 0]
    ours = slice_of(indexed(index, data, MetaCellSize=24), ORIGIN, [0, 1, 0], CarriedFields=["c"])
    expected = values_of(output_of(stock).GetCellData(), "c")
    assert set(values_of(ours.GetCellData(), "c")) == set(expected)
    assert ours.GetPointData().GetNumberOfArrays() == 0


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("layer", [0, 4, 6, 12])
def test_a_plane_through_samples_has_their_values_even_at_a_face(index, layer, sign):
    values = noise((9, 7, 13), 100).astype("f4")
    reader = indexed(index, make_image(values, spacing=(1, 1, 0.1)), MetaCellSize=4)
    ours = slice_of(reader, [0, 0, layer / 10], [0, 0, sign])
    assert np.linalg.norm(face_normals(ours), axis=1).sum() / 2 == pytest.approx(8 * 6)
    x, y, _ = positions_of(ours).round().astype(int).T
    assert len(x) == 9 * 7
    assert np.allclose(values_of(ours.GetPointData(), "f"), values[layer, y, x], atol=1e-6)


def test_it_reads_one_layer_of_meta_cells(index):
    reader = indexed(index, make_image(noise((97, 97, 97), 999).astype("f4")), MetaCellSize=24)
    stored = sum(file.stat().st_size for file in index.glob("values*"))
    ours = slice_of(reader, [0, 48, 0], [0, 1, 0])
    assert report(ours, "MetaCellsActive") == 16
    assert report(ours, "BytesRead") < stored / 4


def test_blocks_and_flat_grids(index):
    tree = vtkMultiBlockDataSet()
    for number, data in enumerate((KINDS["mesh"](), image((12, 9, 1)), image((3, 3, 3)))):
        tree.SetBlock(number, data)
    mesh, lines, missed = leaves_of(slice_of(indexed(index, tree), ORIGIN, [1, 0.2, 0]))
    assert_agrees(mesh, vtk_slice(tree.GetBlock(0), ORIGIN, [1, 0.2, 0]), winding=0)
    assert_agrees(lines, vtk_slice(tree.GetBlock(1), ORIGIN, [1, 0.2, 0]))
    assert missed.GetNumberOfCells() == 0


def test_the_plane_starts_in_the_middle_and_takes_stock_slices_settings(index, messages):
    (reader := indexed(index, image((9, 9, 9)))).UpdatePipeline()
    cut = simple.IndexedSlice(Input=reader)
    cut.SliceType, cut.HyperTreeGridSlicer, cut.Triangulatetheslice = "Plane", "Plane", 1
    assert output_of(cut).GetBounds() == (2, 2, 0, 4, 0, 4)
    cut.SliceType.Offset = 0.25
    assert output_of(cut).GetBounds()[:2] == (2.25, 2.25)
    cut.SliceType.Normal = [0, 0, 0]
    assert output_of(cut).GetNumberOfCells() == 0
    assert "a normal that is not zero" in messages.take()


def test_the_command(tmp_path, index):
    indexed(index, data := with_fields(KINDS["image"]()))
    file = tmp_path / "cut.vtp"
    isoindex("slice", index, "-o", file, "--origin", *ORIGIN, "--normal", 1, -1, 0.3, "-f", "U")
    ours = output_of(simple.OpenDataFile(str(file)))
    assert_agrees(ours, vtk_slice(data, ORIGIN, [1, -1, 0.3]), winding=0)
    assert ours.GetPointData().GetNumberOfArrays() == 1
