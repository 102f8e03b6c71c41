"""The examples in the README and the docs, as they are written, and their links."""

import os
import re
import struct
from pathlib import Path

import numpy as np
import pytest
from datasets import attach, image, positions_of
from images import make_image, source_of, waves, write_index, write_nrrd, write_pvd, write_xml
from paraview import simple
from programs import MPI_VARIABLES, run
from stored import flow
from tiles import multiblock, tiles_of
from vtkmodules.vtkIONetCDF import vtkNetCDFCFWriter

ROOT = Path(__file__).parents[2]
PAGES = [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/*.md"))]
BUILD = Path(os.environ["ISOINDEX_COMMAND"]).parents[1]
SHAPE = (24, 20, 18)
# Building and installing have tests of their own.
SETS_UP = re.compile(r"^(\./run|cmake|sudo|pip|LD_PRELOAD)", re.M)
PRELUDE = """
import os
from paraview.simple import *
LoadPlugin(os.path.abspath("build/lib/IsoIndex/IsoIndex.so"), ns=globals())
index = OpenDataFile("run.isoindex")
"""
CHECK = """
for (name, _), proxy in GetSources().items():
    proxy.UpdatePipeline()
    assert proxy.GetDataInformation().GetNumberOfCells() > 0, name
"""


def blocks_of(page, languages):
    blocks = re.findall(rf"^```(?:{languages})\n(.*?)^```", page.read_text(), re.M | re.S)
    return [block for block in blocks if not SETS_UP.search(block)]


def pages_with(languages):
    return [pytest.param(page, id=page.stem) for page in PAGES if blocks_of(page, languages)]


def write_plot3d(folder):
    size = struct.pack("<3i", *SHAPE)
    points = np.indices(SHAPE[::-1], "<f4")[::-1]
    (folder / "grid.xyz").write_bytes(size + points.tobytes())
    flow = np.stack([2 + waves(SHAPE) / 4] * 5).astype("<f4")
    (folder / "flow.q").write_bytes(size + struct.pack("<4f", 1, 0, 0, 0) + flow.tobytes())


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """It has the files that the examples name."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "build").symlink_to(BUILD)
    steps = [make_image({"density": waves(SHAPE, t), "p": waves(SHAPE, -t)}) for t in range(4)]
    for t, step in enumerate(steps):
        write_xml(tmp_path / f"step{t}.vti", step)
    write_pvd(tmp_path / "run.pvd", dict(enumerate(steps)))
    write_index(tmp_path / "run.isoindex", simple.OpenDataFile("run.pvd"))
    write_nrrd(tmp_path / "scan.nrrd", 100 * waves(SHAPE))
    write_plot3d(tmp_path)
    simple.SaveData("blocks.vtm", source_of(multiblock(tiles_of(steps[0], 12))))
    attach((moving := image(SHAPE)).GetPointData(), "U", flow(positions_of(moving)))
    write_xml(tmp_path / "flow.vti", moving)
    with (tmp_path / "volume.raw").open("wb") as file:
        file.truncate(2 * 512 * 512 * 300)
    writer = vtkNetCDFCFWriter()
    writer.SetInputData(steps[0])
    writer.SetFileName("ocean.nc")
    writer.Write()
    (tmp_path / "srun").write_text('#!/bin/sh\nshift\nexec mpirun -n 2 "$@"\n')
    (tmp_path / "srun").chmod(0o755)
    return tmp_path


@pytest.mark.parametrize("page", pages_with("sh|bash"))
def test_commands(page, folder):
    for block in blocks_of(page, "sh|bash"):
        result = run(
            ["bash", "-e", "-c", block],
            PATH=f"{BUILD / 'bin'}:{folder}:{os.environ['PATH']}",
            OMPI_MCA_rmaps_base_oversubscribe="1",
            **MPI_VARIABLES,
        )
        assert not re.search(r"\b0 triangles", result.stdout)
        assert all(name in " ".join(os.listdir()) for name in re.findall(r"-o (\w+)", block))


@pytest.mark.parametrize("page", pages_with("python"))
def test_scripts(page, folder):
    script = "".join(blocks_of(page, "python"))
    if "import isoindex" in script:
        run([os.environ["ISOINDEX_PYTHON"], "-c", script])
        return
    (folder / "script.py").write_text(("" if "import" in script else PRELUDE) + script + CHECK)
    result = run([os.environ["ISOINDEX_PVPYTHON"], "--disable-registry", "script.py"])
    assert "ERR" not in result.stderr


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.M)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links(page):
    for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists()
        assert not anchor or anchor in anchors_of(target)
