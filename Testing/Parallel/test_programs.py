"""The command under MPI and in pieces, and a client of a parallel server."""

import os
import socket
import subprocess
from pathlib import Path

import numpy as np
import pytest
from contours import assert_agrees, values_of
from datasets import mesh_of, positions_of, unstructured
from images import contour_of, indexed, make_image, output_of, waves, write_nrrd
from meshes import flying_edges, places
from paraview import simple
from programs import ENVIRONMENT, MPI_VARIABLES, PROGRAMS, isoindex, mpi_words, mpirun, run
from views import onion_image
from vtkmodules.vtkCommonDataModel import VTK_TETRA

SUPPORT = str(Path(__file__).parents[1] / "Support")
VALUES = waves((40, 35, 30))


def assert_file_has(path, expected):
    """The pieces each have the points of their border, with the normals of the whole."""
    ours = output_of(simple.OpenDataFile(str(path)))
    assert_agrees(ours, expected, borders=False)
    both = np.concatenate([positions_of(ours), positions_of(expected)])
    our_places, their_places = np.split(places(both, 1e-5), [ours.GetNumberOfPoints()])
    normals = np.zeros((len(both), 3))
    normals[their_places] = values_of(expected.GetPointData(), "Normals")
    alone = np.bincount(their_places, minlength=len(both))[our_places] == 1
    assert (
        np.abs(values_of(ours.GetPointData(), "Normals") - normals[our_places])[alone].max() < 1e-4
    )
    assert ours.GetNumberOfPoints() > expected.GetNumberOfPoints()


@pytest.mark.parametrize("data", [make_image(VALUES), mesh_of(VTK_TETRA)], ids=["image", "mesh"])
def test_a_surface_in_pieces(index, tmp_path, data):
    whole = output_of(contour_of(indexed(index, data, MetaCellSize=4), [0.1]))
    said = isoindex("contour", index, "-v", 0.1, "--pieces", 7, "-o", tmp_path / "a b.pvtp").stdout
    assert f"{whole.GetNumberOfPolys():,} triangles" in said
    assert len(list((tmp_path / "a b").iterdir())) == 7
    assert_file_has(tmp_path / "a b.pvtp", whole)
    assert (
        ".pvtp"
        in isoindex("contour", index, "-v", 0.1, "--pieces", 7, "-o", "a.stl", code=2).stderr
    )


def test_the_command_under_mpi(index, tmp_path):
    command = os.environ["ISOINDEX_COMMAND"]
    mpirun(
        3,
        [
            command,
            "build",
            write_nrrd(tmp_path / "a.nrrd", VALUES),
            "-o",
            index,
            "--meta-cell-size",
            8,
        ],
    )
    assert len(list(index.glob("values-*"))) == 3
    assert "is whole" in isoindex("verify", index).stdout
    mpirun(2, [command, "contour", index, "-v", 0.1, "-o", tmp_path / "a.pvtp"])
    assert_file_has(tmp_path / "a.pvtp", flying_edges(make_image(VALUES), [0.1]))
    failed = mpirun(
        2, [command, "contour", tmp_path / "none", "-v", 0.1, "-o", tmp_path / "b.pvtp"], code=1
    )
    assert failed.stderr.count("does not exist") == 1
    assert "Signal" not in failed.stderr


def test_ranks_of_another_mpi_are_refused_unless_each_runs_by_itself(index, tmp_path):
    """MPICH's launcher sets the variable, and Open MPI takes no notice of it."""
    words = ["build", write_nrrd(tmp_path / "a.nrrd", VALUES), "-o", index]
    assert "2 ranks were started" in isoindex(*words, code=1, PMI_SIZE="2").stderr
    assert not index.exists()
    isoindex(*words, PMI_SIZE="2", ISOINDEX_RANKS="1")
    assert "is whole" in isoindex("verify", index).stdout


BATCH = """
import sys
from paraview.simple import *
from views import figure, picture, show, unlike

plugin, index = sys.argv[1:]
LoadPlugin(plugin, ns=globals())
SaveData(index, Wavelet(), MetaCellSize=2)
reader = OpenDataFile(index)
surface = IndexedContour(Input=reader, Isosurfaces=[157.3])
view = CreateRenderView(ViewSize=[300, 200], OrientationAxesVisibility=0, UseFXAA=0)
show(reader, view)
show(surface, view)
Render(view)
GetActiveCamera().Dolly(3)
Render(view)
whole = picture(view)
print(servermanager.Fetch(surface).GetNumberOfPolys())
Delete(surface)
surface = IndexedContour(Input=reader, Isosurfaces=[157.3], ViewDependent=1)
show(surface, view)
Render(view)
print(figure(surface, "Whole"), unlike(whole, picture(view)))
"""


def test_a_serial_script_saves_and_renders_on_three_ranks(tmp_path):
    (script := tmp_path / "batch.py").write_text(BATCH)
    words = [PROGRAMS / "pvbatch", "--disable-registry", script, os.environ["ISOINDEX_PLUGIN"]]
    result = mpirun(3, [*words, tmp_path / "a.isoindex"], PYTHONPATH=SUPPORT)
    triangles = flying_edges(output_of(simple.Wavelet()), [157.3], "RTData").GetNumberOfPolys()
    assert result.stdout.split() == [str(triangles), "0.0", "0"]
    assert "ERR" not in result.stderr


CLIENT = """
import sys
from paraview.simple import *
from views import figure, picture, show, unlike

port, plugin, *indexes = sys.argv[1:]
Connect("127.0.0.1", int(port))
for remote in (True, False):
    LoadPlugin(plugin, remote=remote, ns=globals())
print(servermanager.ActiveConnection.GetNumberOfDataPartitions())
view = CreateRenderView(ViewSize=[300, 200], OrientationAxesVisibility=0, UseFXAA=0)
empty = picture(view)
for threshold, index in zip((0, 1000), indexes):
    view.RemoteRenderThreshold = threshold
    reader = OpenDataFile(index)
    surface = IndexedContour(Input=reader, Isosurfaces=[0])
    show(reader, view)
    show(surface, view)
    ResetCamera(view)
    GetActiveCamera().Azimuth(40)
    Render(view)
    whole = picture(view)
    print(surface.GetDataInformation().GetNumberOfCells(), unlike(empty, whole) > 3000)
    surface.ViewDependent = 1
    Render(view)
    print(figure(surface, "MetaCellsShown") < figure(surface, "MetaCellsActive"))
    print(unlike(whole, picture(view)))
    Delete(surface)
    Delete(reader)
"""


def test_a_client_renders_an_index_on_a_server_of_two_ranks(tmp_path):
    data = onion_image(41)
    indexes = [tmp_path / "image.isoindex", tmp_path / "mesh.isoindex"]
    for index, own in zip(indexes, (data, unstructured(data)), strict=True):
        indexed(index, own, MetaCellSize=3)
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    script = tmp_path / "client.py"
    script.write_text(CLIENT)
    words = [*mpi_words(2), PROGRAMS / "pvserver", "--disable-registry", f"--server-port={port}"]
    with subprocess.Popen(
        words, stdout=subprocess.PIPE, text=True, env=ENVIRONMENT | MPI_VARIABLES
    ) as server:
        try:
            assert any("Accepting" in line for line in server.stdout)
            client = [PROGRAMS / "pvpython", "--disable-registry", script, port]
            result = run(
                [*client, os.environ["ISOINDEX_PLUGIN"], *indexes],
                PYTHONPATH=SUPPORT,
            )
            assert server.wait(60) == 0
        finally:
            server.terminate()
    triangles = flying_edges(data, [0]).GetNumberOfPolys()
    assert result.stdout.split() == ["2", *[str(triangles), "True", "True", "0"] * 2]
    assert "ERR" not in result.stderr
