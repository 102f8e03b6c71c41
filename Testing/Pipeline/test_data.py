"""IndexedData and `isoindex export` give back what was stored."""

import numpy as np
import pytest
from contours import GHOSTS, values_of
from datasets import attach, cells_of, dimensions_of, image, mesh_of, positions_of, subset
from images import indexed, make_image, output_of, source_of, waves, write_index, write_pvd
from paraview import simple
from programs import isoindex
from stored import GRIDS, KINDS, assert_same_data, data_of, sampled, with_fields
from vtkmodules.vtkCommonCore import vtkStringArray
from vtkmodules.vtkCommonDataModel import (
    VTK_LAGRANGE_WEDGE,
    VTK_POLYHEDRON,
    VTK_QUADRATIC_TETRA,
    vtkMultiBlockDataSet,
)

REGION = [2.2, 5.1, 1.3, 3.4, 0.7, 2.9]


@pytest.mark.parametrize("size", [4, 24])
@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_comes_back_to_the_bit(index, kind, size):
    data = with_fields(KINDS[kind]())
    values_of(data.GetPointData(), "f")[[3, 50, 51]] = [np.nan, -np.inf, -0.0]
    indexed(index, data, MetaCellSize=size)
    assert_same_data(data_of(index), data)
    assert_same_data(data_of(index, Fields=["U_X", "c"]), data, ["U", "c"])


@pytest.mark.parametrize("shape", [(20, 17, 1), (1, 9, 30), (40, 1, 1), (1, 1, 1)])
def test_flat_grids(index, shape):
    indexed(index, data := with_fields(image(shape)), MetaCellSize=4)
    assert_same_data(data_of(index), data)


@pytest.mark.parametrize("kind", [VTK_POLYHEDRON, VTK_QUADRATIC_TETRA, VTK_LAGRANGE_WEDGE])
def test_cells_that_are_not_linear(index, kind):
    indexed(index, data := mesh_of(kind, 3), MetaCellSize=2)
    assert_same_data(data_of(index), data)


def test_a_surface_stays_polygonal(index):
    parts = [simple.Sphere(), simple.Line(Point1=[2, 0, 0]), simple.PointSource(Center=[0, 3, 0])]
    data = with_fields(output_of(simple.AppendGeometry(Input=parts)))
    indexed(index, data, MetaCellSize=2)
    assert_same_data(data_of(index), data)


def test_blocks_keep_their_names_and_kinds(index):
    tree = vtkMultiBlockDataSet()
    for number, kind in enumerate(KINDS):
        tree.SetBlock(number, with_fields(KINDS[kind]()))
        tree.GetMetaData(number).Set(tree.NAME(), kind)
    indexed(index, tree)
    assert_same_data(ours := data_of(index), tree)
    assert [ours.GetMetaData(n).Get(tree.NAME()) for n in range(len(KINDS))] == list(KINDS)


def test_strings_roles_field_data_and_hidden_cells(index):
    data = with_fields(image((6, 5, 4)))
    data.GetPointData().SetActiveScalars("f")
    data.GetPointData().SetActiveVectors("U")
    attach(data.GetFieldData(), "gravity", np.array([9.81]))
    attach(data.GetCellData(), GHOSTS, flags := np.resize(np.uint8([0, 32, 0, 1, 0]), 60))
    words = vtkStringArray()
    words.SetName("word")
    for cell in range(60):
        words.InsertNextValue(f"<{cell % 7}>")
    data.GetCellData().AddArray(words)
    indexed(index, data)
    ours = data_of(index)
    assert ours.GetPointData().GetScalars().GetName() == "f"
    assert ours.GetPointData().GetVectors().GetName() == "U"
    assert ours.GetFieldData().GetNumberOfArrays() == 1
    assert values_of(ours.GetFieldData(), "gravity") == 9.81
    assert np.array_equal(values_of(ours.GetCellData(), GHOSTS), flags)
    assert ours.GetCellData().GetAbstractArray("word").GetValue(59) == "<3>"


@pytest.mark.parametrize("stride", [2, 3, 13])
@pytest.mark.parametrize("kind", ["image", "rectilinear", "curvilinear"])
def test_a_stride_takes_vtks_samples(index, kind, stride):
    indexed(index, data := with_fields(GRIDS[kind]()), MetaCellSize=5)
    assert_same_data(data_of(index, Stride=stride), sampled(data, stride), near=1e-12)


def cells_meeting(data, region):
    offsets, ids = cells_of(data)
    corners = positions_of(data)[ids]
    low, high = (end.reduceat(corners, offsets[:-1]) for end in (np.minimum, np.maximum))
    return np.flatnonzero(((low <= region[1::2]) & (high >= region[::2])).all(axis=1))


@pytest.mark.parametrize("kind", KINDS)
def test_a_region(index, kind):
    indexed(index, data := with_fields(KINDS[kind]()), MetaCellSize=4)
    cells = cells_meeting(data, REGION)
    if kind == "mesh":
        expected = subset(data, cells)
        expected.GetCellData().RemoveArray("vtkOriginalCellIds")
    else:
        places = np.unravel_index(cells, [n - 1 for n in dimensions_of(data)], order="F")
        firsts = data.GetExtent()[::2]
        ends = [
            (at + own.min(), at + own.max() + 1) for at, own in zip(firsts, places, strict=True)
        ]
        expected = data.NewInstance()
        expected.DeepCopy(data)
        expected.Crop([int(end) for pair in ends for end in pair])
    assert_same_data(data_of(index, UseRegion=1, Region=REGION), expected)
    assert data_of(index, UseRegion=1, Region=[90, 91] * 3).GetNumberOfPoints() == 0


def test_only_a_requested_extent_is_read(index):
    reader = indexed(index, data := with_fields(GRIDS["image"]()), MetaCellSize=4)
    algorithm = simple.IndexedData(Input=reader).GetClientSideObject()
    for extent in ([5, 9, 0, 6, 3, 20], [30, 30, -3, 10, 0, 26]):
        algorithm.UpdateExtent(extent)
        assert algorithm.GetOutputDataObject(0).GetExtent() == tuple(extent)
        assert_same_data(algorithm.GetOutputDataObject(0), sampled(data, extent=extent))


@pytest.mark.parametrize("kind", ["image", "mesh"])
def test_pieces_have_each_cell_once(index, kind):
    reader = indexed(index, data := with_fields(KINDS[kind]()), MetaCellSize=4)
    algorithm = simple.IndexedData(Input=reader).GetClientSideObject()
    values = []
    for piece in range(3):
        algorithm.UpdatePiece(piece, 3, 1)
        cells = algorithm.GetOutputDataObject(0).GetCellData()
        ghosts = values_of(cells, GHOSTS)
        assert ghosts.any()
        values += values_of(cells, "c")[ghosts == 0].tolist()
    assert sorted(values) == sorted(values_of(data.GetCellData(), "c").tolist())


def test_steps_may_differ_in_size_and_kind(tmp_path, index):
    steps = {0.0: with_fields(image((5, 6, 7))), 1.0: with_fields(image((9, 4, 3)))}
    write_index(index, simple.OpenDataFile(str(write_pvd(tmp_path / "a.pvd", steps))))
    for time, data in steps.items():
        assert_same_data(data_of(index, time), data)
    steps[2.0] = KINDS["mesh"]()
    write_index(index, source_of(steps[2.0]), Append=1)
    for time, data in steps.items():
        assert_same_data(data_of(index, time).GetBlock(0), data)


def test_stock_filters_work_on_it(index):
    data = with_fields(GRIDS["image"]())
    lines = []
    for source in (simple.IndexedData(Input=indexed(index, data)), source_of(data)):
        source.UpdatePipeline()
        tracer = simple.StreamTracer(Input=source, SeedType="Line", Vectors=["POINTS", "U"])
        lines.append(positions_of(output_of(tracer)))
    assert len(lines[1]) > 100
    assert np.array_equal(*lines)


def test_other_input_and_unknown_fields_are_named(index, messages):
    simple.IndexedData(Input=simple.Sphere()).UpdatePipeline()
    assert "needs an IsoIndex reader" in messages.take()
    indexed(index, image((4, 4, 4)))
    data_of(index, Fields=["f", "salt"])
    assert 'Fields names "salt"' in messages.take()


def read_back(file, time=None):
    return output_of(simple.OpenDataFile(str(file)), time)


@pytest.mark.parametrize(
    ("kind", "ending"), [("image", "vti"), ("curvilinear", "vtk"), ("mesh", "vtu")]
)
def test_export(tmp_path, index, kind, ending):
    steps = {float(time): with_fields(KINDS[kind](), time) for time in range(3)}
    write_index(index, simple.OpenDataFile(str(write_pvd(tmp_path / "a.pvd", steps))))
    isoindex("export", index, "-o", file := tmp_path / f"one.{ending}", "--step", -1, "-f", "U")
    assert_same_data(read_back(file), steps[2], ["U"])
    isoindex("export", index, "-o", file := tmp_path / "some.pvd", "--steps", "::2")
    assert list(simple.OpenDataFile(str(file)).TimestepValues) == [0, 2]
    assert_same_data(read_back(file, 2), steps[2])


def test_export_streams_a_step_that_exceeds_the_memory_limit(tmp_path, index):
    steps = {time: make_image({'a "&" b': waves((90, 80, 70), time)}) for time in (0.0, 1.0)}
    for data in steps.values():
        write_index(index, source_of(data), Append=1)
    isoindex("export", index, "-o", file := tmp_path / "a.vti", "--time", 1, "--memory-limit", 1)
    assert file.read_bytes().count(b"<Piece ") == 4
    assert_same_data(read_back(file), steps[1])
    isoindex("export", index, "-o", file, "--stride", 3, "--region", 0, 30, 0, 99, 0, 99)
    assert_same_data(read_back(file), sampled(steps[0], 3, [0, 33, 0, 79, 0, 69]))


def test_export_refuses_what_it_cannot_write(tmp_path, index):
    indexed(index, image((4, 4, 4)))
    assert "Try .vti" in isoindex("export", index, "-o", tmp_path / "a.vtu", code=1).stderr
    said = isoindex("export", index, "-o", tmp_path / "a.vti", "-f", "salt", code=1).stderr
    assert 'no field "salt"' in said
    assert [path.name for path in tmp_path.iterdir()] == [index.name]
