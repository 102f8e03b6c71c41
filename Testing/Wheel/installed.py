"""The package as pip installs it. `./run wheel` runs this in a fresh virtual environment."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import isoindex

PACKAGE = Path(isoindex.__file__).parent
DISTANCE = np.linalg.norm(np.indices((40, 42, 44)) - 20.3, axis=0)


def command(*words):
    program = Path(sys.executable).with_name("isoindex")
    return subprocess.check_output([program, *map(str, words)], text=True, env={})


def assert_sphere(points, radius):
    assert len(points) > 4 * np.pi * radius**2
    assert np.abs(np.linalg.norm(points - 20.3, axis=1) - radius).max() < 0.02


@pytest.fixture
def index(tmp_path):
    np.save(tmp_path / "ball.npy", DISTANCE)
    command("build", tmp_path / "ball.npy", "--name", "r", "-o", tmp_path / "ball.isoindex")
    return tmp_path / "ball.isoindex"


def test_it_is_installed_with_its_types():
    assert PACKAGE.is_relative_to(sys.prefix)
    assert (PACKAGE / "py.typed").exists()
    assert (PACKAGE / "_core.pyi").exists()


@pytest.mark.parametrize("library", ["libtbb.", "libhwy.", "libblosc.", "libxxhash."])
def test_it_loads_its_own_libraries(library):
    lines = Path("/proc/self/maps").read_text().splitlines()
    mapped = [Path(line.split(maxsplit=5)[-1]) for line in lines]
    assert {path.parent for path in mapped if path.name.startswith(library)} == {PACKAGE / "libs"}


def test_an_array():
    assert_sphere(isoindex.contour(DISTANCE, 10).points, 10)


def test_the_command(index, tmp_path):
    assert "40 x 42 x 44" in command("info", index)
    command("contour", index, "--value", 12, "-o", tmp_path / "ball.obj")
    lines = (tmp_path / "ball.obj").read_text().splitlines()
    assert_sphere(np.array([line.split()[1:] for line in lines if line[:2] == "v "], float), 12)


def test_pyvista_reads_an_index_and_shares_a_surface(index):
    import pyvista

    assert np.array_equal(pyvista.read(index)["r"], DISTANCE.ravel("F"))
    surface = isoindex.open(index).contour("r", 12)
    mesh = surface.to_pyvista()
    assert np.shares_memory(mesh.points, surface.points)
    assert mesh.area == pytest.approx(4 * np.pi * 12**2, rel=0.01)
