"""What the command writes where there is no ParaView, read back by VTK."""

import json
import os
from pathlib import Path

import numpy as np
import pytest
from contours import assert_agrees, values_of, vtk_contour
from datasets import attach, centres_of, image, leaves_of, positions_of, ripple
from images import indexed, make_image, output_of, waves, write_nrrd, write_xml
from paraview import simple
from programs import isoindex, run
from spheres import alone
from stored import KINDS, assert_same_data
from tiles import multiblock, tiles_of

NAME = 'a "b" <c> & 100% Δ'


def read(path):
    return output_of(simple.OpenDataFile(str(path)))


@pytest.fixture
def grid(index):
    data = image((14, 12, 11))
    attach(data.GetPointData(), NAME, positions_of(data))
    attach(data.GetCellData(), "c", ripple(centres_of(data)))
    indexed(index, data, MetaCellSize=4)
    return data


@pytest.mark.parametrize("ending", ["vtp", "vtk", "ply", "stl", "obj", "vtm", "pvtp"])
def test_a_surface_in_each_format(tmp_path, index, grid, ending):
    flags = ["--pieces", 3] if ending == "pvtp" else []
    said = alone(
        "contour", index, "-f", "f", "-v", 0.2, -0.4, *flags, "-o", file := tmp_path / f"a.{ending}"
    ).stdout
    (surface,), expected = leaves_of(read(file)), vtk_contour(grid, [0.2, -0.4])
    assert_agrees(surface, expected, winding=0, borders=ending not in ("pvtp", "obj"))
    assert f"{expected.GetNumberOfCells():,} triangles" in said
    if "vt" in ending:
        assert np.allclose(
            values_of(surface.GetPointData(), NAME), positions_of(surface), atol=1e-5
        )
        assert len(values_of(surface.GetCellData(), "c")) == surface.GetNumberOfCells()


def test_the_flags_do_what_they_do_in_paraview(tmp_path, index, grid):
    flags = [
        "--cells",
        "-f",
        "c",
        "-v",
        0.1,
        "--double",
        "--gradients",
        "--global-ids",
        "--drop-degenerate",
        "--carry",
        "f",
        "--stride",
        2,
    ]
    for command in (
        ["contour", index, *flags],
        ["slice", index, "--normal", 1, 2, 3, "--offset", 0, 1, "-f", "f"],
    ):
        alone(*command, "-o", tmp_path / "ours.vtp")
        isoindex(*command, "-o", tmp_path / "theirs.vtp")
        ours, theirs = read(tmp_path / "ours.vtp"), read(tmp_path / "theirs.vtp")
        assert np.array_equal(positions_of(ours), positions_of(theirs))
        for name in map(
            theirs.GetPointData().GetArrayName, range(theirs.GetPointData().GetNumberOfArrays())
        ):
            assert np.array_equal(
                values_of(ours.GetPointData(), name), values_of(theirs.GetPointData(), name)
            )


@pytest.mark.parametrize(
    ("kind", "ending"),
    [("turned", "vti"), ("rectilinear", "vtr"), ("curvilinear", "vts"), ("mesh", "vtu")],
)
def test_export(tmp_path, index, kind, ending):
    indexed(index, data := KINDS[kind]())
    alone("export", index, "-o", file := tmp_path / f"a.{ending}")
    if kind == "mesh":
        assert_same_data(read(file), data)
    else:
        assert np.allclose(positions_of(read(file)), positions_of(data))
        assert np.array_equal(*(values_of(side.GetPointData(), "f") for side in (read(file), data)))
    assert f"try .{ending}" in alone("export", index, "-o", tmp_path / "a.csv", code=1).stderr


def test_blocks_are_exported_and_welded(tmp_path, index):
    indexed(index, multiblock(tiles_of(data := image((9, 9, 9)), 4)))
    alone("export", index, "-o", tmp_path / "a.vtm")
    assert len(leaves_of(read(tmp_path / "a.vtm"))) == 8
    alone("build", index, "-o", index, "--weld-blocks")
    alone("export", index, "-o", tmp_path / "a.vti")
    assert_same_data(read(tmp_path / "a.vti"), data)


def test_a_series_from_files_to_a_pvd(tmp_path, index):
    files = [write_nrrd(tmp_path / f"s{n}.nrrd", waves((12, 11, 10), n)) for n in (8, 9, 10)]
    assert alone("build", *files, "-o", index, "--progress").stdout.split()[0] == "0%"
    assert json.loads(alone("info", index, "--json").stdout)["times"] == [0, 1, 2]
    assert "is whole" in alone("verify", index).stdout
    alone("contour", index, "-v", 0.1, "--steps", "1:", "-o", tmp_path / "a.pvd")
    surface = output_of(simple.OpenDataFile(str(tmp_path / "a.pvd")), 2)
    assert_agrees(surface, vtk_contour(make_image(waves((12, 11, 10), 10)), [0.1]), winding=0)


def test_paraviews_formats_are_handed_to_an_installed_plugin(tmp_path, index):
    file = write_xml(tmp_path / "a.vti", image((5, 5, 5)))
    assert "needs ParaView" in alone("build", file, "-o", index, code=1).stderr
    path = f"{Path(os.environ['ISOINDEX_COMMAND']).parent}:{os.environ['PATH']}"
    run(
        [os.environ["ISOINDEX_PYTHON"], "-m", "isoindex", "build", file, "-o", index],
        ISOINDEX_PLUGIN="",
        PATH=path,
        LD_PRELOAD="",
    )
    assert index.exists()
