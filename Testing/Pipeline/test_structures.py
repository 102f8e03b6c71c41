"""The four search structures give one surface, on every kind of grid and on real data."""

import numpy as np
import pytest
from cases import HEAT, heat_case
from contours import assert_agrees, bytes_of, vtk_contour
from datasets import (
    copy_of,
    curvilinear,
    image,
    mesh_of,
    move,
    positions_of,
    rectilinear,
    ripple,
    uneven,
    with_field,
)
from images import STRUCTURES, contour_of, output_of, report, write_index, write_pvd
from paraview import simple
from vtkmodules.vtkCommonDataModel import VTK_TETRA

KINDS = {
    "image": lambda _: image((14, 12, 11)),
    "flat": lambda _: image((30, 20, 1)),
    "rectilinear": lambda _: rectilinear(uneven(14), uneven(12, 1), uneven(11, 2)),
    "curvilinear": lambda _: curvilinear((14, 12, 11)),
    "mesh": lambda _: mesh_of(VTK_TETRA, 5),
    "moving": lambda n: move(mesh := mesh_of(VTK_TETRA, 5), positions_of(mesh) * (1 + n / 10)),
    "changing": lambda n: mesh_of(VTK_TETRA, 4 + n // 2),
}


def results_of(index, times, field, isovalues, association="POINTS"):
    reader = simple.OpenDataFile(str(index))
    surface = contour_of(reader, isovalues, field, association)
    cells = simple.ExtractActiveCells(Input=reader)
    cells.Field = [association, field]
    cells.ValueRange = [min(isovalues), max(isovalues)]
    return [(output_of(surface, time), output_of(cells, time)) for time in times]


def assert_all_the_same(index, source, times, *query, **options):
    """Returns the surfaces."""
    seen = []
    for structure in STRUCTURES:
        write_index(index, source, Structure=structure, **options)
        results = results_of(index, times, *query)
        assert report(results[0][0], "Method") == structure
        seen.append([bytes_of(data) for pair in results for data in pair])
        same = seen[-1] == seen[0]
        assert same
    assert all(seen[0])
    return [surface for surface, _ in results]


@pytest.mark.parametrize("kind", KINDS)
def test_generated_series(tmp_path, index, kind):
    steps = {
        float(n): with_field(copy_of(KINDS[kind](n)), lambda at, n=n: ripple(at, 0.05 * n))
        for n in range(5)
    }
    source = simple.OpenDataFile(str(write_pvd(tmp_path / "a.pvd", steps)))
    times = [0.0, 1.0, 2.0, 4.0, 3.0]
    surfaces = assert_all_the_same(index, source, times, "f", [0.1, 0.4], MetaCellSize=2)
    for time, surface in zip(times, surfaces, strict=True):
        assert_agrees(surface, vtk_contour(steps[time], [0.1, 0.4]), winding=0)


@pytest.mark.parametrize(
    ("file", "field", "isovalues"),
    [
        ("ocean_atlas/ocean_atlas_subset.nc", "TEMP", [20.5, 21]),
        ("mug/mug.e", "convected", [0.3, 0.4]),
        (HEAT, "temperature", [0.001, 0.002]),
    ],
)
def test_real_series(data, index, file, field, isovalues):
    if file.endswith(".nc"):
        source = simple.NetCDFReader(
            FileName=[str(data / file)], SphericalCoordinates=0, ReplaceFillValueWithNan=1
        )
    elif file == HEAT:
        source = heat_case(data)
    else:
        source = simple.OpenDataFile(str(data / file))
    times = np.ravel(source.TimestepValues).tolist()
    chosen = times[len(times) // 2 :][:3] + times[-1:]
    assert_all_the_same(index, source, chosen, field, isovalues, Fields=[field], MetaCellSize=5)


def test_what_a_time_tree_finds_beyond_the_active_meta_cells_is_not_read(tmp_path, index):
    steps = {
        float(n): with_field(image((30, 30, 30)), lambda at, n=n: ripple(at, n)) for n in range(4)
    }
    source = simple.OpenDataFile(str(write_pvd(tmp_path / "a.pvd", steps)))
    counts = []
    for threshold in (0, 10):
        write_index(
            index, source, Structure="TimeTree", MetaCellSize=2, CollapseThreshold=threshold
        )
        surface = output_of(contour_of(simple.OpenDataFile(str(index)), [0.1]), 2.0)
        counts.append([report(surface, name) for name in ("MetaCellsFound", "MetaCellsRead")])
    (exact, read), (found, read_then) = counts
    assert exact == read == read_then < found / 1.5
