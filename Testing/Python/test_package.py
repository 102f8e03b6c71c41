"""The Python package: contours of arrays, the writer and an open index."""

import gc
import os
import signal
import threading
import time
import tracemalloc

import numpy as np
import pytest
from contours import assert_agrees, differences_at_points, vtk_contour
from datasets import curvilinear, image, mesh_of, positions_of, rectilinear, uneven
from images import indexed, make_image, waves
from meshes import assert_same_mesh, flying_edges
from stored import assert_same_data, data_of
from tiles import multiblock, tiles_of
from vtkmodules.util.numpy_support import vtk_to_numpy

import isoindex
from isoindex.vtk_data import data_set_of, poly_data_of

SHAPE = (23, 18, 15)
VALUES = waves(SHAPE).T  # Axis 0 is x, and runs fastest.
PLACING = {"origin": (1, -2, 0.5), "spacing": (1, 0.5, 2)}


def expected(values, isovalues):
    return flying_edges(make_image(np.array(values.T), **PLACING), isovalues)


def assert_same_points(surface, theirs):
    """The other order of axes cuts ambiguous cells differently, and has the same points and
    normals."""
    assert len(surface.points) == theirs.GetNumberOfPoints() > 0
    assert differences_at_points(poly_data_of(surface), theirs, "Normals").max() < 1e-4
    a, b, c = surface.points[surface.triangles].transpose(1, 0, 2)
    assert (
        np.einsum("ij,ij->i", np.cross(b - a, c - a), surface.normals[surface.triangles[:, 0]]) > 0
    ).mean() > 0.99


def test_an_array_in_fortran_order_gives_flying_edges():
    assert_same_mesh(
        poly_data_of(isoindex.contour(VALUES, [0.1, -0.3], **PLACING)),
        expected(VALUES, [0.1, -0.3]),
    )


@pytest.mark.parametrize(
    "dtype", ["i1", "u1", "i2", ">u2", "i4", "u4", "i8", "u8", "f2", ">f4", "f8", "g"]
)
def test_every_type_and_order(dtype):
    whole = (60 * VALUES + 61).round()
    reversed_view = np.array(whole[::-1], dtype)[::-1]
    mixed = np.ascontiguousarray(whole.astype(dtype).transpose(1, 0, 2)).transpose(1, 0, 2)
    for values in (
        np.array(whole, dtype, order="C"),
        np.array(whole, dtype, order="F"),
        reversed_view,
        mixed,
    ):
        assert_same_points(isoindex.contour(values, 70.5, **PLACING), expected(whole, [70.5]))


def test_masks_booleans_and_flat_arrays():
    assert (
        len(isoindex.contour(VALUES > 0.1, 0.5).points)
        == expected(VALUES, [0.1]).GetNumberOfPoints()
    )
    hidden = np.ma.masked_where(np.indices(SHAPE)[0] > 9, VALUES)
    assert isoindex.contour(hidden, 0.1).points[:, 0].max() == 9
    x, y = np.indices((30, 40))
    circle = isoindex.contour(np.hypot(x - 12, (y - 20) / 2), 6.3, spacing=(1, 0.5))
    assert np.allclose(np.hypot(*(circle.points[:, :2] - [12, 10]).T), 6.3, atol=0.03)
    assert len(circle.lines) == len(circle.points) > 0


def test_fields_are_carried_in_any_order():
    places = np.moveaxis(np.indices(SHAPE), 0, -1)
    surface = isoindex.contour(
        VALUES, 0.1, fields={"at": places, "y": places[..., 1]}, gradients=True
    )
    assert np.allclose(surface.fields["at"], surface.points, atol=1e-5)
    assert np.allclose(surface.fields["y"], surface.points[:, 1], atol=1e-5)
    assert surface.gradients.shape == surface.points.shape


@pytest.mark.parametrize("order", "CF")
def test_neither_input_nor_output_is_copied(tmp_path, order):
    np.save(tmp_path / "a.npy", np.array(waves((120, 110, 100)), order=order))
    mapped = np.load(tmp_path / "a.npy", mmap_mode="r")
    tracemalloc.start()
    surface = isoindex.contour(mapped, 0.1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 100_000 < min(surface.points.nbytes, mapped.nbytes)
    data, points = poly_data_of(surface), surface.points
    assert np.shares_memory(vtk_to_numpy(data.GetPoints().GetData()), points)
    assert np.shares_memory(vtk_to_numpy(data.GetPolys().GetConnectivityArray()), surface.triangles)
    before = points.copy(), surface.triangles.copy()
    del surface, points
    gc.collect()
    isoindex.contour(mapped, 0.4)
    assert np.array_equal(vtk_to_numpy(data.GetPoints().GetData()), before[0])
    assert np.array_equal(vtk_to_numpy(data.GetPolys().GetConnectivityArray()), before[1].ravel())


@pytest.mark.parametrize(
    ("array", "options", "kind"),
    [
        (np.zeros(4), {}, ValueError),
        (VALUES * 1j, {}, TypeError),
        (VALUES, {"spacing": (1, 0, 1)}, ValueError),
        (VALUES, {"fields": {"g": VALUES[1:]}}, ValueError),
        (VALUES, {"stride": 0}, isoindex.Error),
    ],
)
def test_bad_arguments_are_refused(array, options, kind):
    with pytest.raises(kind):
        isoindex.contour(array, 0.1, **options)


def test_another_thread_runs_meanwhile_and_can_interrupt():
    """The thread can send its signal in time only if the contour has released the GIL."""
    values = np.zeros((256, 256, 256), "f4")
    values[0, 0, 0] = np.nan
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
    start = time.monotonic()
    with pytest.raises(KeyboardInterrupt):
        isoindex.contour(values, np.arange(1, 60000))  # Ten minutes of work.
    signal.signal(signal.SIGINT, previous or signal.SIG_DFL)
    assert time.monotonic() - start < 60


def test_steps_are_written_and_queried(index):
    with isoindex.Writer(index, structure="ptot") as writer:
        writer.add_step(
            {"f": VALUES, "n": np.arange(VALUES.size).reshape(SHAPE)}, time=0.5, **PLACING
        )
        writer.add_step({"f": np.ascontiguousarray(-VALUES)}, time=2, **PLACING)
    with isoindex.Writer(index, append=True) as writer:
        writer.add_step({"f": VALUES / 2}, **PLACING)
    opened = isoindex.open(index)
    assert (opened.times, opened.fields, len(opened)) == ([0.5, 2, 3], ["f", "n"], 3)
    assert_same_mesh(
        poly_data_of(opened.contour("f", [0.1, 0.3], step=1)), expected(-VALUES, [0.1, 0.3])
    )
    assert np.array_equal(opened.read("f", time=2.5, stride=2), -VALUES[::2, ::2, ::2])
    assert np.array_equal(opened.read("n"), np.arange(VALUES.size).reshape(SHAPE))
    assert np.array_equal(opened.read("f", -1, region=[3.5, 6.5, -9, 99, -9, 99]), VALUES[2:7] / 2)
    assert list(opened.describe()[0].range) == [VALUES.min(), VALUES.max()]
    assert np.allclose(opened.slice((0, 0, 3), (0, 0, 1)).points[:, 2], 3)
    for query in (
        lambda: opened.contour("g", 0),
        lambda: opened.read("f", 3),
        lambda: isoindex.open(index / "none"),
    ):
        with pytest.raises(isoindex.Error, match=index.name):
            query()


class Watched:
    """It slices like an array, and notes its largest slice."""

    def __init__(self, array, fails_after=np.inf):
        self.array, self.shape, self.largest, self.fails_after = array, array.shape, 0, fails_after

    def __getitem__(self, key):
        if (fails_after := self.fails_after) <= 0:
            raise ZeroDivisionError
        box, self.fails_after = self.array[key], fails_after - 1
        self.largest = max(self.largest, box.nbytes)
        return box


@pytest.mark.parametrize("kind", ["h5py", "zarr"])
def test_the_writer_streams_within_its_memory_limit(tmp_path, index, kind):
    values, library = waves((90, 100, 160)), pytest.importorskip(kind)
    if kind == "zarr":
        stored = library.array(values, chunks=(32, 32, 32))
    else:
        stored = library.File(tmp_path / "a.h5", "w").create_dataset("f", data=values)
    with isoindex.Writer(index, memory_limit=2) as writer:
        writer.add_step({"f": (watched := Watched(stored))})
    assert watched.largest < 1 << 19
    assert np.array_equal(isoindex.open(index).read("f"), values)


def test_an_exception_reaches_the_caller_and_keeps_the_index(index):
    with isoindex.Writer(index) as writer:
        with pytest.raises(ValueError, match="has the shape"):
            writer.add_step({"f": VALUES, "g": VALUES[1:]})
        writer.add_step({"f": VALUES}, 1)
        with pytest.raises(isoindex.Error, match="not after"):
            writer.add_step({"f": VALUES}, 1)
    with pytest.raises(ZeroDivisionError), isoindex.Writer(index, append=True) as writer:
        writer.add_step({"f": Watched(VALUES, fails_after=2)})
    assert isoindex.open(index).times == [1]


@pytest.mark.parametrize("kind", ["rectilinear", "curvilinear"])
def test_other_grids_and_cell_fields_reach_paraview(index, kind):
    axes = [uneven(count) for count in SHAPE]
    grid = rectilinear(*axes) if kind == "rectilinear" else curvilinear(SHAPE)
    placing = (
        {"axes": axes}
        if kind == "rectilinear"
        else {"points": positions_of(grid).reshape(*SHAPE[::-1], 3).swapaxes(0, 2)}
    )
    values = vtk_to_numpy(grid.GetPointData().GetArray("f")).reshape(SHAPE[::-1]).T
    with isoindex.Writer(index, fill_values=-9) as writer:
        writer.add_step(
            {"f": values},
            cell_fields={"c": np.where(VALUES[1:, 1:, 1:] > 0, 3, -9).astype("i2")},
            **placing,
        )
    opened = isoindex.open(index)
    assert np.array_equal(positions_of(data_of(index)), positions_of(grid))
    assert_agrees(poly_data_of(opened.contour("f", 0.2)), vtk_contour(grid, [0.2]), winding=0)
    assert np.array_equal(np.isnan(opened.read("c")), VALUES[1:, 1:, 1:] <= 0)


@pytest.mark.parametrize(
    "make",
    [lambda: image(SHAPE, origin=(1, 2, 3)), lambda: curvilinear(SHAPE), lambda: mesh_of(10)],
)
def test_what_paraview_wrote_comes_back_as_vtk_data(index, make):
    indexed(index, data := make())
    (block,) = isoindex.open(index).read_blocks()
    assert_same_data(data_set_of(block), data)


def test_blocks_are_read_one_by_one(index):
    indexed(index, multiblock(tiles_of(image(SHAPE), 12)))
    assert len(isoindex.open(index).read_blocks()) == 8
    with pytest.raises(isoindex.Error, match="read_blocks"):
        isoindex.open(index).read("f")
