"""Runs a function of a test module on several ranks, and compares the pieces that they made."""

import os
import sys
import traceback
from pathlib import Path

import numpy as np
from contours import GHOSTS, assert_agrees, differences_at_points, primitives_of, values_of
from datasets import leaves_of, move, positions_of
from mpi4py import MPI
from paraview import simple
from programs import PROGRAMS, mpirun
from vtkmodules.util.misc import calldata_type
from vtkmodules.util.numpy_support import numpy_to_vtk, numpy_to_vtkIdTypeArray
from vtkmodules.vtkCommonCore import VTK_STRING, vtkCharArray, vtkLogger, vtkOutputWindow
from vtkmodules.vtkCommonDataModel import vtkCellArray, vtkDataObjectTypes, vtkPolyData
from vtkmodules.vtkFiltersCore import vtkAppendPolyData
from vtkmodules.vtkParallelCore import vtkCommunicator

WORLD = MPI.COMM_WORLD
MESSAGES = []


def on_ranks(count, function, *arguments, options=(), **variables):
    """Every rank of a symmetric pvbatch calls it, with the arguments as text."""
    words = [PROGRAMS / "pvbatch", "--disable-registry", "--symmetric", __file__]
    words += [function.__code__.co_filename, function.__name__, *arguments]
    return mpirun(count, words, options, **variables)


def take_messages():
    """Those of all ranks."""
    own = MESSAGES.copy()
    MESSAGES.clear()
    return [text for texts in WORLD.allgather(own) for text in texts]


def pieces_of(proxy, time=None, ghost_levels=0):
    """Each rank's output."""
    algorithm = proxy.GetClientSideObject()
    algorithm.UpdateTimeStep(time or 0, WORLD.rank, WORLD.size, ghost_levels)
    sent = []
    for leaf in leaves_of(algorithm.GetOutputDataObject(0)):
        buffer = vtkCharArray()
        vtkCommunicator.MarshalDataObject(leaf, buffer)
        sent.append((leaf.GetClassName(), bytes(memoryview(buffer))))
    pieces = []
    for kind, data in (one for ofRank in WORLD.allgather(sent) for one in ofRank):
        buffer = vtkCharArray()
        buffer.DeepCopy(numpy_to_vtk(np.frombuffer(data, np.int8)))
        pieces.append(vtkDataObjectTypes.NewDataObject(kind))
        vtkCommunicator.UnMarshalDataObject(buffer, pieces[-1])
    return pieces


def appended(pieces):
    append = vtkAppendPolyData()
    for piece in pieces:
        append.AddInputData(piece)
    append.Update()
    return append.GetOutput()


def welded(pieces):
    """By their global ids alone. All copies of a point must agree to the bit."""
    whole = appended(pieces)
    ids = np.concatenate(
        [values_of(p.GetPointData(), "GlobalPointIds") for p in pieces if p.GetNumberOfPoints()]
    )
    distinct, first = np.unique(ids, return_index=True)
    assert np.array_equal(distinct, np.arange(len(distinct)))
    result = vtkPolyData()
    for name, values in (
        ("", positions_of(whole)),
        ("Normals", values_of(whole.GetPointData(), "Normals")),
    ):
        assert np.array_equal(values, values[first][ids]), name
    move(result, positions_of(whole)[first])
    result.GetPointData().SetNormals(
        numpy_to_vtk(values_of(whole.GetPointData(), "Normals")[first], deep=True)
    )
    result.GetPointData().GetNormals().SetName("Normals")
    cells = vtkCellArray()
    cells.SetData(3, numpy_to_vtkIdTypeArray(ids[primitives_of(whole, 3)].ravel(), deep=True))
    result.SetPolys(cells)
    return result


def assert_is_surface(pieces, expected, winding=1):
    """Each triangle once, no gap, and no seam in the normals."""
    ours = welded(pieces)
    assert (ours.GetNumberOfPoints(), ours.GetNumberOfCells()) == (
        expected.GetNumberOfPoints(),
        expected.GetNumberOfCells(),
    )
    assert_agrees(ours, expected, winding)
    assert differences_at_points(ours, expected, "Normals").max() < 1e-4


def assert_ghosts(pieces, levels):
    """By growing each piece over the whole surface."""
    own, ghosts = [], []
    for piece in filter(vtkPolyData.GetNumberOfCells, pieces):
        triangles = values_of(piece.GetPointData(), "GlobalPointIds")[primitives_of(piece, 3)]
        marks = values_of(piece.GetCellData(), GHOSTS)
        own.append(triangles[marks == 0])
        ghosts.append(triangles[marks == 1])
    for number, (mine, given) in enumerate(zip(own, ghosts, strict=True)):
        others = np.concatenate([mine[:0], *own[:number], *own[number + 1 :]])
        near = mine[:0]
        for _ in range(levels):
            near = others[np.isin(others, np.concatenate([mine, near])).any(axis=1)]
        assert sorted(given.tolist()) == sorted(near.tolist())
    assert len(own) == 1 or all(map(len, ghosts))


def main(file, name, *arguments):
    sys.stdout, sys.stderr = sys.__stdout__, sys.__stderr__
    sys.path.insert(0, str(Path(file).parent))
    simple.LoadPlugin(os.environ["ISOINDEX_PLUGIN"], ns=vars(simple))
    vtkLogger.SetStderrVerbosity(vtkLogger.VERBOSITY_OFF)
    note = calldata_type(VTK_STRING)(lambda _window, _event, text: MESSAGES.append(text))
    window = vtkOutputWindow.GetInstance()
    window.SetDisplayModeToNever()
    for event in ("ErrorEvent", "WarningEvent"):
        window.AddObserver(event, note)
    try:
        getattr(__import__(Path(file).stem), name)(*arguments)
        assert not (left := take_messages()), left
    except BaseException:
        traceback.print_exc()
        print(*MESSAGES, file=sys.stderr, flush=True)
        WORLD.Abort(1)


if __name__ == "__main__":
    import ranks

    ranks.main(*sys.argv[1:])
