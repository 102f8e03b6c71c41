"""A long-lived filter: nothing goes stale or leaks, and too large a surface is refused."""

import re
import resource
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from contours import bytes_of
from datasets import attach, centres_of, curvilinear, image, mesh_of, positions_of, ripple
from images import (
    STRUCTURES,
    configure,
    contour_of,
    indexed,
    make_image,
    noise,
    output_of,
    source_of,
    write_index,
    write_pvd,
)
from paraview import simple
from vtkmodules.vtkCommonDataModel import VTK_TETRA


def figure(name):
    return 1024 * int(re.search(rf"{name}:\s+(\d+)", Path("/proc/self/status").read_text())[1])


def open_files():
    """The prefetching thread may close one of the system's files meanwhile."""
    for link in Path("/proc/self/fd").iterdir():
        with suppress(FileNotFoundError):
            yield link.readlink()


def with_fields(data, phase):
    attach(data.GetPointData(), "f", ripple(positions_of(data), phase))
    attach(data.GetPointData(), "g", ripple(positions_of(data), phase + 1))
    attach(data.GetCellData(), "f", ripple(centres_of(data), phase + 2))
    return data


@pytest.fixture
def indexes(tmp_path):
    made = []
    grids = [
        lambda: image((34, 30, 28)),
        lambda: mesh_of(VTK_TETRA),
        lambda: curvilinear((20, 21, 22)),
        lambda: image((60, 50, 1)),
    ]
    for structure, make in zip(STRUCTURES, grids, strict=True):
        series = write_pvd(
            tmp_path / f"{structure}.pvd", {t: with_fields(make(), t) for t in range(3)}
        )
        made.append(str(tmp_path / f"{structure}.isoindex"))
        write_index(made[-1], simple.OpenDataFile(str(series)), Structure=structure, MetaCellSize=6)
    return made


def change_something(random, reader, surface, indexes):
    choices = {
        "ContourBy": [["POINTS", "f"], ["POINTS", "g"], ["CELLS", "f"]],
        "Isosurfaces": [list(random.uniform(-0.5, 0.5, count)) for count in (1, 1, 2)],
        "Region": [[0, end, 0, 9, 0, 9] for end in (2, 4, 6)],
        "UseRegion": [0, 1],
        "ComputeNormals": [0, 1],
        "InterpolateFields": [0, 1],
        "DropDegenerateTriangles": [0, 1],
        "FillValue": [[]],
        "FileName": indexes,
        "CacheSize": [0, 3, 8],
    }
    name = random.choice(list(choices))
    target = reader if name in ("FileName", "CacheSize") else surface
    setattr(target, name, choices[name][random.integers(len(choices[name]))])
    return choices


def test_a_live_filter_gives_what_a_new_one_gives(indexes):
    random = np.random.default_rng(0)
    reader = simple.OpenDataFile(indexes[0])
    surface = contour_of(reader, [0.1])
    for _ in range(120):
        names = change_something(random, reader, surface, indexes)
        time = random.integers(3)
        fresh = simple.IndexedContour(Input=simple.IsoIndexReader(FileName=reader.FileName))
        for name in set(names) - {"FileName", "CacheSize"}:
            fresh.GetProperty(name).SMProperty.Copy(surface.GetProperty(name).SMProperty)
        fresh.UpdateVTKObjects()
        same = bytes_of(output_of(surface, time)) == bytes_of(output_of(fresh, time))
        assert same
        for proxy in (fresh, fresh.Input):
            simple.Delete(proxy)


def test_two_thousand_queries_take_no_more_memory_or_descriptors(indexes):
    random = np.random.default_rng(1)
    reader = simple.OpenDataFile(indexes[0], CacheSize=8)
    surface = contour_of(reader, [0.1])
    resident, descriptors = [], set()
    for _ in range(2000):
        change_something(random, reader, surface, indexes)
        surface.Isosurfaces = [random.uniform(-0.3, 0.3)]
        surface.UpdatePipeline(random.integers(3))
        reader.CacheSize = 0 if len(resident) % 50 == 49 else reader.CacheSize
        resident.append(figure("VmRSS"))
        descriptors.add(sum(file.parent.suffix == ".isoindex" for file in open_files()))
    assert descriptors == {2}
    # Each thread that reads ahead settles on a heap of its own, about 3 MiB in all.
    assert np.median(resident[1549::50]) - np.median(resident[549:1000:50]) < 4 * 2**20


@pytest.mark.parametrize("from_index", [True, False])
def test_a_result_that_is_too_large_is_refused_and_the_filter_goes_on(index, messages, from_index):
    data = make_image(noise((200, 200, 200), 2).astype("u1"))
    source = indexed(index, data) if from_index else source_of(data)
    surface = contour_of(source, [0.5])
    cells = simple.ExtractActiveCells(Input=source, ValueRange=[0, 1])
    triangles = output_of(surface).GetNumberOfPolys()
    surface.Isosurfaces = [7]
    surface.UpdatePipeline()
    limits = resource.getrlimit(resource.RLIMIT_AS)
    resource.setrlimit(resource.RLIMIT_AS, (figure("VmSize") + 300 * 2**20, limits[1]))
    try:
        surface.Isosurfaces = [0.5]
        assert output_of(surface).GetNumberOfCells() == 0
        said = messages.take()
        assert re.search(
            rf"about {triangles} triangles and take \d+ MiB.*UseRegion.*--pieces", said
        )
        assert output_of(cells).GetNumberOfCells() == 0
        assert re.search(r"about \d+ cells and take \d+ MiB.*ValueRange", messages.take())
        configure(surface, UseRegion=1, Region=[0, 50, 0, 50, 0, 50])
        assert output_of(surface).GetNumberOfCells() > 100000
    finally:
        resource.setrlimit(resource.RLIMIT_AS, limits)
