"""The installed tree and the Debian package, away from the checkout."""

import os
import shutil
from pathlib import Path

import pytest
from images import make_image, waves, write_nrrd
from meshes import flying_edges
from programs import run

BUILD = Path(os.environ["ISOINDEX_COMMAND"]).parents[1]
VALUES = waves((20, 18, 16))


def assert_works(command, folder):
    run(
        [command, "build", write_nrrd(folder / "a.nrrd", VALUES), "-o", folder / "a"], LD_PRELOAD=""
    )
    said = run([command, "contour", folder / "a", "-v", 0.1, "-o", folder / "a.vtp"], LD_PRELOAD="")
    assert (
        f"{flying_edges(make_image(VALUES), [0.1]).GetNumberOfPolys():,} triangles" in said.stdout
    )


def test_an_installed_tree_can_be_moved(tmp_path):
    run(["cmake", "--install", BUILD, "--prefix", tmp_path / "first"])
    tree = (tmp_path / "first").rename(tmp_path / "some where")
    assert all(path.resolve(strict=True).is_relative_to(tree) for path in tree.rglob("*"))
    for library in tree.rglob("*.so"):
        assert str(BUILD) not in run(["readelf", "-d", library]).stdout
    installed = set(tree.rglob("*"))
    assert not [path for path in installed if path.suffix == ".a"]
    assert_works(tree / "bin/isoindex", tmp_path)
    assert set(tree.rglob("*")) == installed


@pytest.mark.skipif(not shutil.which("dpkg-shlibdeps"), reason="this is not Debian")
def test_the_package(tmp_path):
    run(["cpack", "--config", BUILD / "CPackConfig.cmake", "-B", tmp_path / "packed"])
    (package,) = (tmp_path / "packed").glob("*.deb")
    needs = run(["dpkg-deb", "--field", package, "Depends"]).stdout
    assert all(name in needs for name in ("paraview", "libtbb", "libblosc", "libhwy", "libxxhash"))
    assert "cuda" not in needs
    run(["dpkg-deb", "--extract", package, tmp_path / "root"])
    assert (tmp_path / "root/usr/bin/plugins/IsoIndex.so").is_file()
    assert_works(tmp_path / "root/usr/bin/isoindex", tmp_path)
