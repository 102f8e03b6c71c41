"""The isoindex command, run as a user runs it."""

import json
import os
import pty

import numpy as np
import pytest
from images import (
    AUTOMATIC,
    contour_of,
    make_image,
    output_of,
    report,
    source_of,
    waves,
    write_index,
    write_pvd,
    write_xml,
)
from meshes import assert_same_mesh, flying_edges
from paraview import simple
from programs import isoindex
from vtkmodules.vtkIOImage import vtkMetaImageWriter, vtkTIFFWriter

SHAPE = (40, 35, 30)


def assert_holds(index, field, image, isovalue=0.1, time=None):
    surface = contour_of(simple.OpenDataFile(str(index)), [isovalue], field)
    assert_same_mesh(output_of(surface, time), flying_edges(image, [isovalue]))


def read(path):
    return output_of(simple.OpenDataFile(str(path)))


@pytest.fixture
def steps(tmp_path, index):
    images = {0.5 * n: make_image({"f": waves(SHAPE, n), "g": waves(SHAPE)}) for n in range(3)}
    write_index(index, simple.OpenDataFile(str(write_pvd(tmp_path / "a.pvd", images))))
    return images


def test_help_lists_the_commands_and_exit_codes():
    text = isoindex("--help").stdout
    assert all(word in text for word in ("build", "info", "verify", "contour", "exit codes"))
    assert "--byte-order" in isoindex("build", "--help").stdout


@pytest.mark.parametrize("words", [[], ["build", "a.raw", "-o", "a", "--shape", 1, 2, 3]], ids=str)
def test_a_wrong_command_line_exits_with_2(words):
    assert "usage:" in isoindex(*words, code=2).stderr


def test_a_series_is_built_in_natural_order(tmp_path, index):
    images = {n: make_image(waves(SHAPE, n)) for n in (10, 2, 9)}
    files = [write_xml(tmp_path / f"step{n}.vti", image) for n, image in images.items()]
    assert "3 steps of f" in isoindex("build", *files, "-o", index).stdout
    for time, number in enumerate(sorted(images)):
        assert_holds(index, "f", images[number], time=time)


@pytest.mark.parametrize(
    ("kind", "order"), [("float32", "little"), ("int16", "big"), ("int64", "big"), ("int8", "big")]
)
def test_raw_files(tmp_path, index, kind, order):
    values = (100 * waves((70, 60, 50))).astype(kind)
    values.astype(values.dtype.newbyteorder(order)).tofile(tmp_path / "a.raw")
    options = f"--shape 70 60 50 --type {kind} --byte-order {order} --memory-limit 1 --name rho"
    options += " --spacing 1 -2 0.5 --origin -1e-3 0 5"
    isoindex("build", tmp_path / "a.raw", "-o", index, *options.split())
    image = make_image(np.float64(values), spacing=(1, -2, 0.5), origin=(-1e-3, 0, 5))
    assert_holds(index, "rho", image, 10.5)


def test_a_raw_file_of_the_wrong_size_is_refused_with_both_numbers(tmp_path, index):
    (tmp_path / "a.raw").write_bytes(bytes(100))
    options = ["--shape", 4, 4, 4, "--type", "uint8"]
    text = isoindex("build", tmp_path / "a.raw", "-o", index, *options, code=1).stderr
    assert "a.raw has 100 bytes, but 4 x 4 x 4 values of uint8 take 64" in text


@pytest.mark.parametrize("kind", ["mha", "stack"])
def test_image_formats_give_what_paraview_loads(tmp_path, index, kind):
    image = make_image(np.uint8(100 * waves((170, 160, 40)) + 110))
    image.GetPointData().SetActiveScalars("f")
    writer = vtkMetaImageWriter() if kind == "mha" else vtkTIFFWriter()
    writer.SetInputData(image)
    if kind == "mha":
        writer.SetFileName(str(tmp_path / "a.mha"))
    else:
        writer.SetFilePrefix(str(tmp_path / "a"))
        # VTK 9.6 went from the patterns of printf to those of std::format.
        writer.SetFilePattern("%s%02d.tif" if "%" in writer.GetFilePattern() else "{:s}{:02d}.tif")
    writer.Write()
    files = sorted(map(str, tmp_path.iterdir()))
    isoindex("build", *files, "-o", index, "--memory-limit", 1)
    loaded = (
        read(files[0]) if kind == "mha" else output_of(simple.TIFFSeriesReader(FileNames=files))
    )
    assert loaded.GetDimensions() == image.GetDimensions()
    field = loaded.GetPointData().GetArrayName(0)
    loaded.GetPointData().GetArray(0).SetName("f")
    assert_holds(index, field, loaded, 120.5)


@pytest.mark.parametrize(
    ("name", "content"), [("a.vti", None), ("a.vti", "<VTK"), ("a.unheard", "1"), ("a.nrrd", "")]
)
def test_an_unreadable_input_is_named(tmp_path, index, name, content):
    if content is not None:
        (tmp_path / name).write_text(content)
    assert name in isoindex("build", tmp_path / name, "-o", index, code=1).stderr
    assert not index.exists()


def test_a_terminal_gets_a_progress_bar_and_a_log_does_not(tmp_path, index):
    file = write_xml(tmp_path / "a.vti", make_image(waves(SHAPE)))
    assert isoindex("build", file, "-o", index).stderr == ""
    ours, theirs = pty.openpty()
    isoindex("build", file, "-o", index, stderr=theirs)
    os.close(theirs)
    assert b"Indexing [" in os.read(ours, 4096)
    os.close(ours)


def test_info(index, steps):
    summary = json.loads(isoindex("info", index, "--json").stdout)
    values = [waves(SHAPE, n) for n in range(3)]
    assert summary["times"] == list(steps)
    assert summary["grids"][0]["dimensions"] == list(SHAPE)
    assert summary["fields"][0]["range"] == [np.min(values), np.max(values)]
    assert "40 x 35 x 30 points" in isoindex("info", index).stdout


@pytest.mark.usefixtures("steps")
def test_verify_finds_damage_that_no_query_has_met(index):
    assert "is whole" in isoindex("verify", index).stdout
    (file,) = index.glob("values*")
    file.write_bytes(file.read_bytes()[:-20] + bytes(20))
    assert f"{index}: g, step 2, is damaged" in isoindex("verify", index, code=3).stderr


@pytest.mark.parametrize("words", [["info"], ["verify"], ["contour", "-v", 1, "-o", "a.vtp"]])
def test_a_missing_index_exits_with_3(index, words):
    assert f"{index} does not exist" in isoindex(words[0], index, *words[1:], code=3).stderr


def test_contour_writes_the_chosen_steps(tmp_path, index, steps):
    options = ["-f", "f", "-v", "-1e-1", 0.3, "-o", tmp_path / "s.vtp"]
    isoindex("contour", index, *options, "--time", 0.7)
    assert_same_mesh(read(tmp_path / "s.vtp"), flying_edges(steps[0.5], [-0.1, 0.3]))
    isoindex("contour", index, *options, "--all-steps")
    for number, image in enumerate(steps.values()):
        assert_same_mesh(read(tmp_path / f"s_{number}.vtp"), flying_edges(image, [-0.1, 0.3]))


@pytest.mark.parametrize("ending", ["vtk", "ply", "stl", "obj"])
def test_contour_formats(tmp_path, index, ending):
    image = make_image(waves(SHAPE))
    write_index(index, source_of(image))
    isoindex("contour", index, "-v", 0.1, "-o", tmp_path / f"s.{ending}")
    written, expected = read(tmp_path / f"s.{ending}"), flying_edges(image, [0.1])
    assert written.GetNumberOfCells() == expected.GetNumberOfCells()
    assert written.GetBounds() == pytest.approx(expected.GetBounds(), abs=1e-4)


@pytest.mark.usefixtures("steps")
@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("-o s.vtp", 'needs --field. Its fields: "f", "g"'),
        ("-o s.vtp -f f --step 3", "has no step 3"),
        ("-o s.unheard -f f", "writes no surface with that extension"),
        ("-o nowhere/s.vtp -f f", "nowhere/s.vtp cannot be written"),
    ],
)
def test_contour_says_what_is_wrong(tmp_path, monkeypatch, index, options, cause):
    monkeypatch.chdir(tmp_path)
    assert cause in isoindex("contour", index, "-v", 0.1, *options.split(), code=1).stderr


def test_a_real_scan_from_the_command_to_the_tuned_kernels(data, index):
    file = data / "ch2better/ch2better.vti"
    isoindex("build", file, "-o", index)
    surface = output_of(contour_of(simple.OpenDataFile(str(index)), [110.5], "scalars"))
    assert report(surface, "Method") == AUTOMATIC
    assert report(surface, "Threads") == len(os.sched_getaffinity(0))
    assert report(surface, "VectorTarget") not in ("SCALAR", "EMU128")
    assert_same_mesh(surface, flying_edges(read(file), [110.5], "scalars"))
