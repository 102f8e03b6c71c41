"""An index as the writer's source, adding fields, and choosing steps."""

import json
import tarfile
from pathlib import Path

import numpy as np
import pytest
import released
from contours import GHOSTS, assert_agrees, values_of, vtk_contour
from datasets import attach, image, mesh_of
from images import STRUCTURES, contour_of, indexed, output_of, source_of, write_index, write_pvd
from paraview import simple
from programs import isoindex
from stored import KINDS, assert_derived, assert_same_data, data_of, names_in, with_fields
from vtkmodules.vtkCommonDataModel import VTK_TETRA, vtkMultiBlockDataSet

ALL = ["q-criterion", "vorticity", "divergence"]


def reader_of(path):
    return simple.OpenDataFile(str(path))


def series(folder, kind, count=3):
    steps = {0.5 * step: with_fields(KINDS[kind](), step) for step in range(count)}
    return write_pvd(folder / "run.pvd", steps), steps


def assert_contours(index, steps, field="f", association="POINTS"):
    surface = contour_of(reader_of(index), [0.1], field, association)
    for time, data in steps.items():
        assert_agrees(output_of(surface, time), vtk_contour(data, [0.1], field, association))


@pytest.mark.parametrize("kind", KINDS)
def test_onto_itself_with_other_settings_and_fewer_steps(tmp_path, index, kind):
    file, steps = series(tmp_path, kind)
    write_index(index, reader_of(file), MetaCellSize=24 if kind != "mesh" else 3)
    options = {"MetaCellSize": 5, "Structure": "PTOT", "Compression": "Zstd", "MemoryLimit": 1}
    write_index(index, reader_of(index), Steps="::2", **options)
    del steps[0.5]
    assert list(reader_of(index).TimestepValues) == list(steps)
    for time, data in steps.items():
        assert_same_data(data_of(index, time), data)
    assert_contours(index, steps, "c", "CELLS")
    manifest = json.loads((index / "manifest.json").read_text())
    assert (manifest["settings"]["structure"], manifest["grids"][0]["metaCellSize"]) == ("PTOT", 5)
    assert len(list(index.iterdir())) == 3


def test_a_copy_knows_its_sources_and_goes_on_appending(tmp_path, index):
    write_index(index, reader_of(series(tmp_path, "mesh", 2)[0]))
    isoindex("build", index, "-o", copy := tmp_path / "copy.isoindex", "--meta-cell-size", 4)
    assert "3 of 3 files unchanged" in isoindex("info", copy).stdout
    file, steps = series(tmp_path, "mesh", 3)
    isoindex("build", file, "-o", copy, "--append")
    assert_contours(copy, steps)


def test_averages_that_ghost_cells_took_part_in_are_kept(tmp_path, index):
    data = with_fields(mesh_of(VTK_TETRA))
    attach(data.GetCellData(), GHOSTS, (np.arange(data.GetNumberOfCells()) % 3 == 0).astype("u1"))
    before = output_of(contour_of(indexed(index, data), [0.1], "c", "CELLS"))
    simple.SaveData(str(copy := tmp_path / "copy.isoindex"), reader_of(index), MetaCellSize=3)
    assert_agrees(output_of(contour_of(reader_of(copy), [0.1], "c", "CELLS")), before)


@pytest.mark.parametrize("kind", ["image", "mesh"])
def test_fewer_fields_and_a_new_fill_value(tmp_path, index, kind):
    indexed(index, data := with_fields(KINDS[kind]()))
    fill = int(values_of(data.GetCellData(), "level")[5, 0])
    options = {"Fields": ["level", "U_Y"], "FillValue": [fill]}
    write_index(index, reader_of(index), **options)
    indexed(direct := tmp_path / "direct.isoindex", data, **options)
    assert_same_data(ours := data_of(index), data_of(direct))
    assert np.isnan(values_of(ours.GetCellData(), "level")).any()


@pytest.mark.parametrize("version", [1, 2, 3])
def test_an_old_format_is_migrated(tmp_path, version):
    with tarfile.open(Path(__file__).with_name("released") / f"format-{version}.tar.xz") as archive:
        archive.extractall(tmp_path)
    for kind in released.GRIDS:
        index = tmp_path / f"{kind}-TimeTree.isoindex"
        before = {time: data_of(index, time) for time in released.TIMES}
        write_index(index, reader_of(index))
        assert json.loads((index / "manifest.json").read_text())["version"] > 3
        surface = contour_of(reader_of(index), [released.ISOVALUE])
        for time, data in before.items():
            assert_same_data(data_of(index, time), data)
            expected = vtk_contour(released.step(kind, time), [released.ISOVALUE])
            assert_agrees(output_of(surface, time), expected, winding=0)
    before = data_of(index := tmp_path / "blocks.isoindex")
    write_index(index, reader_of(index))
    assert_same_data(data_of(index), before)


def test_a_damaged_source_leaves_itself_as_it_was(index, messages):
    indexed(index, with_fields(image((9, 9, 9))))
    values = next(index.glob("values*"))
    values.write_bytes(damaged := b"\xff" * 9 + values.read_bytes()[9:])
    write_index(index, reader_of(index))
    assert "is damaged" in messages.take()
    assert values.read_bytes() == damaged


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1:", [1, 2, 3, 4]),
        (":-3", [0, 1]),
        ("::-2", [0, 2, 4]),
        ("-1", [4]),
        ("3", [3]),
        ("1:99:3", [1, 4]),
    ],
)
def test_steps_are_a_python_slice(tmp_path, index, text, expected):
    file = write_pvd(tmp_path / "run.pvd", {float(time): image((3, 3, 3)) for time in range(5)})
    write_index(index, reader_of(file), Steps=text)
    assert np.ravel(reader_of(index).TimestepValues).tolist() == expected


@pytest.mark.parametrize("text", ["9:", "::0", "a", "1:2:3:4", "99999999999"])
def test_a_bad_slice_is_refused(index, messages, text):
    write_index(index, source_of(image((3, 3, 3))), Steps=text)
    assert f'Steps is "{text}"' in messages.take()


def test_the_command_contours_some_steps(tmp_path, index):
    write_index(index, reader_of(series(tmp_path, "image")[0]))
    isoindex("contour", index, "-o", tmp_path / "s.vtp", "-f", "f", "-v", 0.1, "--steps", "-2:")
    assert sorted(file.name for file in tmp_path.glob("s_*")) == ["s_1.vtp", "s_2.vtp"]


@pytest.mark.parametrize("structure", STRUCTURES)
@pytest.mark.parametrize("kind", ["image", "curvilinear", "mesh"])
def test_fields_are_added_without_rewriting_the_rest(tmp_path, index, kind, structure):
    file, steps = series(tmp_path, kind)
    write_index(index, reader_of(file), Fields=["f"], Structure=structure, MetaCellSize=4)
    before = {path: path.read_bytes() for path in index.glob("*.bin")}
    write_index(index, reader_of(file), Fields=["U", "c"], AddFields=1)
    write_index(index, reader_of(index), Derive=ALL, AddFields=1)
    assert all(path.read_bytes().startswith(old) for path, old in before.items())
    assert_contours(index, steps)
    assert_contours(index, steps, "c", "CELLS")
    assert_derived(data_of(index, 1), source_of(steps[1]))
    assert_contours(index, {1: data_of(index, 1)}, "Divergence")

    file, steps = series(tmp_path, kind, 4)
    write_index(index, reader_of(file), Append=1)
    assert_derived(last := data_of(index, 1.5), source_of(steps[1.5]))
    assert names_in(last.GetCellData()) == {"c"}


def test_the_command_adds_only_what_is_missing(tmp_path, index):
    tree = vtkMultiBlockDataSet()
    for number, kind in enumerate(("image", "mesh")):
        tree.SetBlock(number, with_fields(KINDS[kind]()))
    simple.SaveData(str(file := tmp_path / "a.vtm"), source_of(tree))
    isoindex("build", file, "-o", index, "-f", "U")
    isoindex("build", file, "-o", index, "--add-fields")
    assert_same_data(data_of(index), tree)
    size = next(index.glob("values*")).stat().st_size
    isoindex("build", file, "-o", index, "--add-fields")
    assert next(index.glob("values*")).stat().st_size == size
    isoindex("build", index, "--add-fields", "--derive", *ALL)
    assert_derived(data_of(index), source_of(tree))
    isoindex("verify", index)


@pytest.mark.parametrize(
    ("stored", "other", "said"),
    [
        ("image", "turned", "its grid differs"),
        ("image", "mesh", "its grid differs"),
        ("mesh", None, "not the one that the index was built from"),
    ],
)
def test_fields_of_other_data_are_refused(index, messages, stored, other, said):
    indexed(index, data := KINDS[stored]())
    source = with_fields(KINDS[other]() if other else mesh_of(VTK_TETRA))
    write_index(index, source_of(source), AddFields=1)
    assert said in messages.take()
    assert_same_data(data_of(index), data)


def test_adding_needs_an_index_and_its_times(tmp_path, index, messages):
    write_index(index, source_of(image((3, 3, 3))), AddFields=1)
    assert "is not an index yet" in messages.take()
    assert not index.exists()
    write_index(index, reader_of(series(tmp_path, "image")[0]))
    write_index(index, source_of(KINDS["image"]()), AddFields=1)
    assert "has the time of a stored one" in messages.take()
