"""What the cache and the prefetch save while time plays."""

import time
from pathlib import Path

import pytest
from contours import bytes_of
from datasets import image, mesh_of, ripple, with_field
from images import contour_of, output_of, report, write_index, write_pvd
from paraview import simple
from vtkmodules.vtkCommonDataModel import VTK_TETRA


def write_series(index, make):
    steps = {float(n): with_field(make(), lambda at, n=n: ripple(at, 0.02 * n)) for n in range(6)}
    write_index(index, simple.OpenDataFile(str(write_pvd(index.with_name("a.pvd"), steps))))


def is_prefetching():
    try:
        names = [file.read_text() for file in Path("/proc/self/task").glob("*/comm")]
    except OSError:  # A thread has just ended.
        return True
    return "isoindex-ahead\n" in names


def reads_of(surface, times):
    """With as long between the frames as the prefetch takes."""
    counts = []
    for now in times:
        counts.append(report(output_of(surface, now), "MetaCellsRead"))
        while is_prefetching():
            time.sleep(0.002)
    return [count > 0 for count in counts]


@pytest.mark.parametrize("times", [[0, 1, 2, 3], [5, 4, 3, 2]])
@pytest.mark.parametrize("options", [{}, {"Prefetch": 0}, {"CacheSize": 0}], ids=str)
def test_the_next_step_in_the_direction_of_play_is_ready(index, times, options):
    write_series(index, lambda: image((40, 40, 40)))
    surface = contour_of(simple.IsoIndexReader(FileName=str(index), **options), [0.1])
    assert reads_of(surface, times) == [True, True, bool(options), bool(options)]


def test_two_contours_of_one_reader_are_both_prefetched(index):
    write_series(index, lambda: image((70, 40, 40)))
    reader = simple.OpenDataFile(str(index))
    surfaces = [contour_of(reader, [isovalue]) for isovalue in (-0.9, 0.9)]
    for now in (0, 1):
        for surface in surfaces:
            output_of(surface, now)
    assert reads_of(surfaces[0], [1]) == [True]
    assert [reads_of(surface, [2]) for surface in surfaces] == [[False], [False]]


@pytest.mark.parametrize("cache", [3, 1024])
def test_requests_that_cut_a_prefetch_short_give_the_same_bytes(index, cache):
    write_series(index, lambda: image((90, 90, 60)))
    reader = simple.IsoIndexReader(FileName=str(index), CacheSize=cache)
    hasty = contour_of(reader, [0.1])
    plain = contour_of(simple.IsoIndexReader(FileName=str(index), CacheSize=0), [0.1])
    times = [0, 1, 2, 5, 4, 3, 4, 0, 1]
    results = [bytes_of(output_of(hasty, now)) for now in times]
    reader.CacheSize = 1
    simple.ReloadFiles(reader)
    same = results == [bytes_of(output_of(plain, now)) for now in times]
    assert same


def test_a_mesh_is_read_once_while_it_stays_the_same(index):
    write_series(index, lambda: mesh_of(VTK_TETRA, 20))
    read = []
    for cache in (0, 1024):
        surface = contour_of(
            simple.IsoIndexReader(FileName=str(index), CacheSize=cache, Prefetch=0), [0.1]
        )
        read.append([report(output_of(surface, now), "BytesRead") for now in (0, 1)][1])
    assert read[1] < read[0] / 3
