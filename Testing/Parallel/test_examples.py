"""The C++ examples and the library's docs, built against an installed tree that has been moved."""

import os
import re
from pathlib import Path

import numpy as np
import pytest
from contours import assert_agrees, vtk_contour
from datasets import mesh_of, mixed, positions_of
from images import contour_of, indexed, make_image, output_of, waves
from paraview import simple
from programs import isoindex, mpirun, run
from vtkmodules.vtkCommonDataModel import VTK_HEXAHEDRON, VTK_POLYHEDRON, VTK_PYRAMID, VTK_WEDGE
from vtkmodules.vtkIOGeometry import vtkOBJReader

ROOT = Path(__file__).parents[2]
BUILD = Path(os.environ["ISOINDEX_COMMAND"]).parents[1]


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("installed")
    run(["cmake", "--install", BUILD, "--prefix", folder / "first"])
    return (folder / "first").rename(folder / "some where")


@pytest.fixture(scope="module")
def examples(prefix):
    folder = prefix.parent / "examples"
    flags = "-DCMAKE_CXX_FLAGS=-Wall -Wextra -Wpedantic -Werror"
    run(
        [
            "cmake",
            "-S",
            ROOT / "Index/examples",
            "-B",
            folder,
            f"-DCMAKE_PREFIX_PATH={prefix}",
            flags,
        ]
    )
    run(["cmake", "--build", folder])
    return folder


def surface_by_example(examples, index, field, isovalue, step=0):
    path = index.with_suffix(".obj")
    run([examples / "contour-index", index, field, isovalue, step, path])
    reader = vtkOBJReader()
    reader.SetFileName(str(path))
    reader.Update()
    return reader.GetOutput()


def test_the_library_needs_no_vtk_and_exports_only_its_interface(prefix):
    library = prefix / "lib/libisoindex.so"
    assert not re.search("vtk|paraview|mpi", run(["readelf", "-d", library]).stdout, re.I)
    symbols = run(["nm", "-DC", "--defined-only", library]).stdout
    names = set(re.findall(r" T isoindex::(\w+)", symbols))
    assert names == {"Index", "Isosurface", "Writer", "contour"}


@pytest.mark.parametrize(
    "data",
    [make_image(waves((40, 35, 30))), mixed(8, [VTK_HEXAHEDRON, VTK_PYRAMID, VTK_WEDGE])],
    ids=["image", "mesh"],
)
def test_the_reader_gives_vtks_surface_of_an_index_that_paraview_wrote(examples, index, data):
    indexed(index, data)
    assert_agrees(surface_by_example(examples, index, "f", 0.1), vtk_contour(data, [0.1]))
    assert "step 0, f from" in run([examples / "contour-index", index]).stdout


def test_the_reader_refuses_cells_that_need_vtk(examples, index):
    indexed(index, mesh_of(VTK_POLYHEDRON))
    said = run([examples / "contour-index", index, "f", 0.1, 0, "unused.obj"], code=1).stderr
    assert str(index) in said
    assert "Contour it in ParaView" in said


def test_the_solver_appends_steps_on_any_number_of_ranks(examples, index):
    mpirun(3, [examples / "heat-solver", index, 2])
    mpirun(1, [examples / "heat-solver", index, 1])
    mpirun(2, [examples / "heat-solver", index, 1])
    isoindex("verify", index)
    reader = simple.OpenDataFile(str(index))
    assert list(reader.TimestepValues) == [1, 2, 3, 4]
    contour = contour_of(reader, [0.2], "temperature")
    for step, time in enumerate(reader.TimestepValues):
        # The hot spot stays a Gaussian, whose variance grows by twice the time.
        variance = 16 + 2 * time
        radius = np.sqrt(2 * variance * np.log((16 / variance) ** 1.5 / 0.2))
        surface = output_of(contour, time)
        distances = np.linalg.norm(positions_of(surface) - 24, axis=1)
        assert np.abs(distances - radius).max() < 0.05
        assert surface.GetNumberOfPoints() == surface.GetNumberOfPolys() // 2 + 2
        assert_agrees(surface_by_example(examples, index, "temperature", 0.2, step), surface)


def test_the_program_in_the_docs(prefix, tmp_path, monkeypatch):
    page = (ROOT / "docs/library.md").read_text()
    for language, name in (("cmake", "CMakeLists.txt"), ("cpp", "main.cpp")):
        (tmp_path / name).write_text(re.findall(rf"```{language}\n(.*?)```", page, re.S)[0])
    monkeypatch.chdir(tmp_path)
    run(["cmake", "-B", "build", f"-DCMAKE_PREFIX_PATH={prefix}"])
    run(["cmake", "--build", "build"])
    assert run(["build/sphere"]).stdout == re.findall(r"```text\n(.*?)```", page, re.S)[0]
