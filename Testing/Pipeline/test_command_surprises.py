"""Inputs and requests on which the command must neither crash nor mislead."""

import json
import os
import shutil
import signal
import subprocess
import time

import pytest
from cases import HEAT_FIELDS, write_foam_case, write_foam_time, write_xdmf
from datasets import image, leaves_of
from images import (
    contour_of,
    make_image,
    output_of,
    source_of,
    waves,
    write_index,
    write_pvd,
    write_xml,
)
from paraview import simple
from programs import ENVIRONMENT, isoindex
from vtkmodules.vtkCommonCore import vtkBitArray, vtkStringArray
from vtkmodules.vtkCommonDataModel import vtkMultiBlockDataSet


def blocks(phase=0.0):
    tree = vtkMultiBlockDataSet()
    for number in range(2):
        tree.SetBlock(number, make_image(waves((9, 8, 7), phase), origin=(10 * number, 0, 0)))
    return tree


def stale_sources(index):
    sources = json.loads(isoindex("info", index, "--json").stdout)["sources"]
    return {one["path"]: one["state"] for one in sources if one["state"] != "unchanged"}


@pytest.mark.parametrize("kind", [vtkStringArray, vtkBitArray])
def test_an_image_with_strings_or_bits(index, tmp_path, kind):
    data, labels = image((9, 8, 7)), kind()
    labels.SetName("label")
    for number in range(data.GetNumberOfCells()):
        labels.InsertNextValue(str(number) if kind is vtkStringArray else number % 3 == 0)
    data.GetCellData().AddArray(labels)
    isoindex("build", write_xml(tmp_path / "labels.vti", data), "-o", index)
    sources = (simple.OpenDataFile(str(index)), source_of(data))
    arrays = [
        output_of(contour_of(one, [0.3])).GetCellData().GetAbstractArray("label") for one in sources
    ]
    ours, expected = (sorted(map(a.GetValue, range(a.GetNumberOfValues()))) for a in arrays)
    assert ours == expected != []
    isoindex("contour", index, "-f", "f", "-v", 0.3, "--pieces", 2, "-o", tmp_path / "s.pvtp")
    assert output_of(simple.OpenDataFile(str(tmp_path / "s.pvtp"))).GetNumberOfCells() == len(ours)


@pytest.mark.parametrize("name", ["scan.raw.vti", "a.vtk.vti", "run.0.5.csv.vti"])
def test_the_last_extension_chooses_the_reader(index, tmp_path, name):
    isoindex("build", write_xml(tmp_path / name, image((9, 8, 7))), "-o", index)
    assert "9 x 8 x 7" in isoindex("info", index).stdout


@pytest.mark.parametrize("ending", ["stl", "ply", "obj", "vtk", "vtp", "vtm"])
def test_an_empty_surface_from_blocks_is_saved(index, tmp_path, ending):
    write_index(index, source_of(blocks()))
    said = isoindex("contour", index, "-v", 9, "-o", tmp_path / f"s.{ending}")
    assert "0 triangles" in said.stdout
    assert (tmp_path / f"s.{ending}").exists()


@pytest.mark.parametrize("in_blocks", [False, True])
def test_all_steps_make_one_series(index, tmp_path, in_blocks):
    steps = [blocks(n) if in_blocks else blocks(n).GetBlock(0) for n in range(3)]
    for data in steps:
        write_index(index, source_of(data), Append=1)
    isoindex("contour", index, "-v", 0.3, "--all-steps", "-o", tmp_path / "a&b.pvd")
    series = simple.OpenDataFile(str(tmp_path / "a&b.pvd"))
    assert list(series.TimestepValues) == [0, 1, 2]
    for number, data in enumerate(steps):
        sides = output_of(series, number), output_of(contour_of(source_of(data), [0.3]))
        ours, expected = ([leaf.GetNumberOfCells() for leaf in leaves_of(side)] for side in sides)
        assert ours == expected


def test_negative_steps_count_from_the_last(index, tmp_path):
    file = write_pvd(tmp_path / "run.pvd", {n: image((5, 4, 3)) for n in range(3)})
    write_index(index, simple.OpenDataFile(str(file)))
    assert "at step 2" in isoindex("info", index, "--step", -1).stdout
    assert "has no step -4" in isoindex("info", index, "--step", -4, code=1).stderr


def test_info_follows_the_files_of_an_openfoam_case(tmp_path):
    folder = tmp_path / "case"
    index = folder / "case.isoindex"
    isoindex("build", write_foam_case(folder, [1, 2]), "-o", index)
    (folder / "log.solver").write_text("not data")
    assert stale_sources(index) == {}
    os.utime(folder / "2" / "p", (1, 1))
    write_foam_time(folder, 3)
    assert stale_sources(index) == {f"{folder}/2/p": "changed", f"{folder}/3/p": "new"}


def test_info_follows_the_heavy_data_of_xdmf(index, tmp_path):
    heavy = write_xdmf(tmp_path / "run.xmf", waves((5, 4, 3)))
    isoindex("build", tmp_path / "run.xmf", "-o", index)
    os.utime(heavy, (1, 1))
    assert stale_sources(index) == {str(heavy): "changed"}


def test_info_follows_the_steps_of_an_ensight_case(index, data, tmp_path):
    folder = shutil.copytree(data / "heat_ensight", tmp_path / "heat")
    folder.chmod(0o755)
    options = ["-f", "temperature", "--set", f"PointArrays={HEAT_FIELDS}"]
    isoindex("build", folder / "p124_demo.ensi.case", "-o", index, *options)
    step = folder / "p124_demo.ensi.NDTTR-000030"
    step.unlink()
    assert stale_sources(index) == {str(step): "missing"}


@pytest.mark.parametrize("fault", [signal.SIGSEGV, signal.SIGABRT])
def test_a_crash_in_a_reader_names_the_file(index, tmp_path, fault):
    """The reader waits on a pipe, and gets the signal there."""
    file = tmp_path / "scan.vtk"
    os.mkfifo(file)
    words = [os.environ["ISOINDEX_COMMAND"], "build", file, "-o", index]
    with subprocess.Popen(words, env=ENVIRONMENT, stderr=subprocess.PIPE, text=True) as process:
        with file.open("w"):
            time.sleep(0.1)
            process.send_signal(fault)
        said = process.communicate(timeout=60)[1]
    assert process.returncode == 1
    assert f"{file}: ParaView crashed" in said


def test_tasks_of_srun_without_mpi_do_not_each_build_the_index(index, tmp_path):
    file = write_xml(tmp_path / "a.vti", image((5, 4, 3)))
    said = isoindex("build", file, "-o", index, code=1, SLURM_STEP_NUM_TASKS="4")
    assert "--mpi=pmix" in said.stderr
    assert not index.exists()
    isoindex("build", file, "-o", index, SLURM_NTASKS="4")  # One process in a batch script.
