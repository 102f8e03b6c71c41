"""AMR data from an index: the boxes, slices, derived fields, steps, and the command."""

import json

import numpy as np
import pytest
from amr import (
    SLOPE,
    SPACING,
    assert_closed_within,
    assert_same_points,
    linear,
    nested,
    only,
    random_hierarchy,
    rough,
    write_amr,
)
from contours import GHOSTS, bytes_of, face_normals, primitives_of, values_of
from datasets import centres_of, image, leaves_of, positions_of
from images import STRUCTURES, contour_of, indexed, output_of, source_of, write_index
from paraview import simple
from programs import isoindex
from stored import data_of

GRADIENT = np.array([[0.5, -1, 2], [3, 0.25, -0.5], [1.5, 1, -2]])


def assert_same_boxes(ours, theirs, near=0):
    assert ours.GetClassName() == theirs.GetClassName()
    for level in range(theirs.GetNumberOfLevels()):
        assert ours.GetNumberOfDataSets(level) == theirs.GetNumberOfDataSets(level)
    for mine, expected in zip(leaves_of(ours), leaves_of(theirs), strict=True):
        assert np.allclose(mine.GetBounds(), expected.GetBounds(), rtol=0, atol=near)
        for kind in (0, 1):
            arrays = expected.GetAttributes(kind)
            for name in {arrays.GetArrayName(n) for n in range(arrays.GetNumberOfArrays())} - {
                GHOSTS
            }:
                assert (
                    values_of(mine.GetAttributes(kind), name).tobytes()
                    == values_of(arrays, name).tobytes()
                )


def cell_surface(reader, time=None):
    return output_of(contour_of(reader, [0.2], "f", "CELLS"), time)


@pytest.mark.parametrize(("seed", "flat"), [(0, None), (4, None), (1, 2), (2, 0)])
def test_the_boxes_come_back_also_from_a_rebuilt_index(tmp_path, index, seed, flat):
    hierarchy = random_hierarchy(seed, flat)
    data = hierarchy.data(
        {"f": rough, "n": lambda at: (at * 9).astype("i2")},
        {"p": lambda at: np.random.default_rng(0).random(len(at))},
    )
    write_index(
        tmp_path / "again.isoindex", indexed(index, data, MetaCellSize=3), Compression="Zstd"
    )
    for path in (index, tmp_path / "again.isoindex"):
        ours = data_of(path)
        assert_same_boxes(ours, data)
        for grid, box in zip(
            leaves_of(ours), sorted(hierarchy.boxes, key=lambda box: box[0]), strict=True
        ):
            cells = grid.GetCellData()
            is_leaf = values_of(cells, GHOSTS) == 0 if cells.HasArray(GHOSTS) else True
            assert (is_leaf == hierarchy.is_leaf(*box)).all()
        isoindex("verify", path)


def test_a_region_and_a_stride_choose_boxes(index):
    hierarchy = nested()
    indexed(index, hierarchy.data({"f": rough}))
    assert_same_boxes(data_of(index, Stride=2), hierarchy.up_to(1).data({"f": rough}))
    assert len(leaves_of(data_of(index, UseRegion=1, Region=[-3, -2, 1, 2, 1, 2]))) == 1


def test_a_slice_covers_the_domain_with_the_leaves_values(index):
    hierarchy = nested()
    data = hierarchy.data({"v": lambda at: at.copy()}, {"p": linear}, poison=True)
    for source in (source_of(data), indexed(index, data, MetaCellSize=5)):
        for height in (5.7, 5.5):  # The second is a face of cells on all levels.
            cut = simple.IndexedSlice(Input=source)
            cut.SliceType.Origin, cut.SliceType.Normal = [0, 0, height], [0, 0, 1]
            surface = only(output_of(cut))
            assert np.linalg.norm(face_normals(surface), axis=1).sum() / 2 == pytest.approx(12 * 12)
            middles = positions_of(surface)[primitives_of(surface, 3)].mean(axis=1)
            assert (
                np.abs(values_of(surface.GetCellData(), "v") - middles) <= SPACING / 2 + 1e-6
            ).all()
            assert np.allclose(
                values_of(surface.GetPointData(), "p"), linear(positions_of(surface)), atol=1e-5
            )


def test_active_cells_are_the_leaves_in_a_range(index):
    hierarchy = nested()
    data = hierarchy.data({"f": rough})
    pairs = zip(leaves_of(data), hierarchy.boxes, strict=True)
    values = np.concatenate(
        [values_of(grid.GetCellData(), "f")[hierarchy.is_leaf(*box)] for grid, box in pairs]
    )
    for source in (source_of(data), indexed(index, data)):
        cells = simple.ExtractActiveCells(Input=source)
        cells.Field, cells.ValueRange = ["CELLS", "f"], [0.5, 1]
        mesh = only(output_of(cells))
        ours = values_of(mesh.GetCellData(), "f")
        assert np.array_equal(np.sort(ours), np.sort(values[(values >= 0.5) & (values <= 1)]))
        assert np.allclose(ours, rough(centres_of(mesh)))


@pytest.mark.parametrize("kind", [0, 1])
def test_derived_fields_of_a_linear_flow_are_exact(index, kind):
    flow = {"U": lambda at: at @ GRADIENT.T}
    data = random_hierarchy(1).data(flow if kind else {}, {} if kind else flow)
    indexed(index, data, Derive=["q-criterion", "vorticity", "divergence"], MetaCellSize=6)
    g = GRADIENT
    expected = {"Q Criterion": -np.trace(g @ g) / 2, "Divergence": np.trace(g)}
    expected["Vorticity"] = [g[2, 1] - g[1, 2], g[0, 2] - g[2, 0], g[1, 0] - g[0, 1]]
    for grid in leaves_of(data_of(index)):
        for name, value in expected.items():
            assert np.allclose(values_of(grid.GetAttributes(kind), name), value)


@pytest.mark.parametrize("structure", STRUCTURES)
def test_the_hierarchy_may_change_with_each_appended_step(index, structure):
    steps = [nested(), nested(), nested(2), random_hierarchy(2)]
    for hierarchy in steps:
        write_index(
            index,
            source_of(hierarchy.data({"f": rough})),
            Append=1,
            Structure=structure,
            MetaCellSize=8,
        )
    reader = simple.OpenDataFile(str(index))
    for time, hierarchy in enumerate(steps):
        assert_same_points(cell_surface(reader, time), hierarchy.crossings(rough, 0.2))
    assert len(json.loads(isoindex("info", index, "--json").stdout)["grids"]) == 3


def test_fields_are_added_to_the_same_boxes_only(index, messages):
    write_index(index, source_of(nested().data({"g": linear})))
    write_index(index, source_of(nested(2).data({"f": rough})), AddFields=1)
    assert "boxes differ" in messages.take()
    write_index(index, source_of(nested().data({"f": rough})), AddFields=1)
    assert_same_boxes(data_of(index), nested().data({"f": rough, "g": linear}))
    write_index(index, source_of(image((5, 5, 5))), Append=1)
    assert "both steps of AMR data and others" in messages.take()


@pytest.mark.parametrize("ghosts", [0, 1])
def test_a_series_of_files_is_read_a_few_boxes_at_a_time(tmp_path, index, ghosts):
    steps = [nested(), nested(2)]
    fields = {"f": rough, "v": lambda at: at * SLOPE}
    files = [
        write_amr(tmp_path / f"a_{n}.vthb", step.data(fields, ghosts=ghosts))
        for n, step in enumerate(steps)
    ]
    isoindex("build", files[0], "-o", index, "--memory-limit", 1)
    isoindex("build", *files, "-o", index, "--memory-limit", 1)
    isoindex("build", *files, "-o", index, "--append")
    for time, hierarchy in enumerate(steps):
        assert_same_boxes(data_of(index, time), hierarchy.data(fields), near=1e-12)
    isoindex("export", index, "-o", tmp_path / "back.vthb", "--step", 1)
    back = simple.OpenDataFile(str(tmp_path / "back.vthb"), DefaultNumberOfLevels=0)
    assert_same_boxes(output_of(back), steps[1].data(fields), near=1e-12)


def test_the_writer_says_when_the_reader_leaves_out_levels(tmp_path, index, messages):
    reader = simple.OpenDataFile(
        str(write_amr(tmp_path / "a.vthb", nested().data({"f": rough}))), DefaultNumberOfLevels=2
    )
    before = len(leaves_of(output_of(reader)))
    simple.SaveData(str(index), reader)
    assert "lacks the finest 1 of the AMR levels" in messages.take()
    assert_same_points(
        cell_surface(simple.OpenDataFile(str(index))), nested().up_to(1).crossings(rough, 0.2)
    )
    assert len(leaves_of(output_of(reader))) == before


REAL = {
    "enzo/moving7_0010": ("EnzoReader", "enzo/moving7_0010.hierarchy"),
    "amrex_flame/plt1_Y": ("AMReXBoxLibGridReader", "amrex_flame/plt1_Y"),
}


@pytest.mark.parametrize("path", REAL)
def test_real_files_need_no_flag_and_give_no_crack(data, index, path):
    isoindex("build", data / path, "-o", index, "--memory-limit", 8)
    name, file = REAL[path]
    reader = getattr(simple, name)(FileNames=[str(data / file)], Level=99)
    reader.CellArrayStatus = list(reader.CellArrayStatus.Available)
    time = np.ravel(reader.TimestepValues or 0)[0]
    original = output_of(reader, time)
    assert original.GetNumberOfLevels() > 2
    assert_same_boxes(data_of(index), original, near=1e-6)

    finest = leaves_of(original)[-1]
    field = max(
        reader.CellArrayStatus,
        key=lambda name: len(np.unique(values_of(finest.GetCellData(), name))),
    )
    isovalue = float(np.quantile(values_of(finest.GetCellData(), field), 0.3))
    stored = simple.OpenDataFile(str(index))
    scanned, surface = (
        only(output_of(contour_of(source, [isovalue], field, "CELLS"), time))
        for source in (reader, stored)
    )
    assert scanned.GetNumberOfCells() == surface.GetNumberOfCells() > 100
    assert len(bytes_of(surface)) == len(bytes_of(scanned))
    assert_closed_within(
        surface,
        stored.GetDataInformation().GetBounds(),
        np.array(leaves_of(original)[0].GetSpacing()) / 2,
    )
