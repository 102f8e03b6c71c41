"""Large volumes, whose meta-cells are read in part, and the other ways to read less."""

import json

import numpy as np
import pytest
from contours import assert_agrees, both_ways, bytes_of, values_of, vtk_contour
from datasets import attach, centres_of, curvilinear, image, positions_of, rectilinear, uneven
from images import STRUCTURES, contour_of, indexed, make_image, output_of, report, source_of
from meshes import assert_same_mesh, flying_edges
from paraview import simple
from programs import isoindex

SHAPE = (50, 33, 30)
GRIDS = {
    "image": lambda: image(SHAPE),
    "rectilinear": lambda: rectilinear(*map(uneven, SHAPE)),
    "curvilinear": lambda: curvilinear(SHAPE),
}


def spots(size, seed=0):
    """Small peaks all over, as the Q-criterion has."""
    noise = np.random.default_rng(seed).normal(size=(size,) * 3)
    waves = np.meshgrid(*[np.fft.fftfreq(size)] * 3, sparse=True)
    smooth = np.fft.ifftn(np.fft.fftn(noise) * np.exp(-60 * sum(k * k for k in waves))).real
    return (smooth / smooth.std()).astype(np.float32)


def rows_of(output):
    """Each point and each cell with all its fields, in no order."""
    points = positions_of(output)
    fields = output.GetPointData()
    names = sorted(map(fields.GetArrayName, range(fields.GetNumberOfArrays())))
    table = np.column_stack([points, *(values_of(fields, name) for name in names)])
    return sorted(map(bytes, table)), sorted(values_of(output.GetCellData(), "number"))


def with_more_fields(data):
    attach(data.GetPointData(), "place", positions_of(data))
    attach(data.GetCellData(), "number", np.arange(data.GetNumberOfCells()))
    attach(data.GetCellData(), "c", np.sin(centres_of(data) @ [0.3, 0.2, 0.1]))
    return data


@pytest.mark.parametrize("structure", STRUCTURES)
def test_a_surface_that_crosses_every_meta_cell_reads_little_of_each(index, structure):
    values = spots(128)
    data = make_image(values)
    surface = output_of(contour_of(indexed(index, data, Structure=structure), [3]))
    assert_same_mesh(surface, flying_edges(data, [3]))
    assert report(surface, "MetaCellsActive") >= 8
    assert report(surface, "BytesRead") < 0.15 * values.nbytes
    assert sum(file.stat().st_size for file in index.iterdir()) < 1.1 * values.nbytes


def test_a_nearby_isovalue_reads_only_the_bins_that_it_adds(index):
    contour = contour_of(indexed(index, make_image(spots(104))), [2.5])
    first = output_of(contour)
    contour.Isosurfaces = [2.45]
    assert 0 < report(output_of(contour), "BytesRead") < report(first, "BytesRead") / 4
    contour.Isosurfaces = [2.5]
    assert report(output_of(contour), "MetaCellsRead") == 0
    assert bytes_of(output_of(contour)) == bytes_of(first)


def test_the_table_of_costs_counts_the_bins(index):
    reader = indexed(index, make_image(spots(104)))
    row = json.loads(isoindex("info", index, "--json").stdout)["costs"]["rows"][100]
    surface = output_of(contour_of(reader, [row["isovalue"]]))
    assert row["fieldBytes"] == pytest.approx(report(surface, "BytesRead"), rel=0.1)
    assert row["estimatedTriangles"] == pytest.approx(surface.GetNumberOfCells(), rel=0.25)


@pytest.mark.parametrize("kind", GRIDS)
@pytest.mark.parametrize(("association", "field"), [("POINTS", "f"), ("CELLS", "c")])
@pytest.mark.parametrize("region", [{}, {"UseRegion": 1, "Region": [2, 19, 1, 9, -5, 11]}])
def test_other_fields_hidden_cells_and_regions(index, kind, association, field, region):
    data = with_more_fields(GRIDS[kind]())
    hidden = np.random.default_rng(0).random(data.GetNumberOfCells()) < 0.02
    attach(data.GetCellData(), "vtkGhostType", 32 * hidden.astype(np.uint8))
    ours, scanned = both_ways(index, data, [0.8, -0.85], field, association, size=24, **region)
    assert ours.GetNumberOfCells() > 0
    assert rows_of(ours) == rows_of(scanned)
    if not region:
        assert_agrees(ours, vtk_contour(data, [0.8, -0.85], field, association))


@pytest.mark.parametrize("kind", GRIDS)
@pytest.mark.parametrize("field", [["POINTS", "f"], ["CELLS", "c"]])
def test_extracted_cells_have_all_their_fields(index, kind, field):
    data = with_more_fields(GRIDS[kind]())
    ours, scanned = (
        output_of(simple.ExtractActiveCells(Input=source, Field=field, ValueRange=[0.9, 0.95]))
        for source in (indexed(index, data, MetaCellSize=24), source_of(data))
    )
    assert ours.GetNumberOfCells() > 0
    assert rows_of(ours) == rows_of(scanned)


def test_only_the_carried_fields_are_read(index, messages):
    fields = {name: spots(40, seed) for seed, name in enumerate("fabcde")}
    fields["v"] = np.stack([fields["a"], fields["b"]], axis=-1)
    data = make_image(fields)
    indexed(index, data)
    read = {}
    for carried, expected in ((["a"], "a"), (["v_X", "c"], "cv"), ([], "abcdev")):
        for source in (source_of(data), simple.OpenDataFile(str(index))):
            surface = output_of(contour_of(source, [1], CarriedFields=carried))
            assert {name for name in "abcdev" if surface.GetPointData().HasArray(name)} == set(
                expected
            )
        assert_same_mesh(surface, flying_edges(data, [1], other_fields=True), list(expected))
        read[expected] = report(surface, "BytesRead")
    assert read["a"] < 0.3 * read["abcdev"]
    output_of(contour_of(source_of(data), [1], CarriedFields=["a", "typo"]))
    assert 'names "typo"' in messages.take()


def test_fields_that_no_cache_holds_are_read_one_by_one(index):
    data = make_image({name: spots(64, seed) for seed, name in enumerate("fabcde")})
    cached = output_of(contour_of(indexed(index, data, MetaCellSize=61), [0.2]))
    uncached = output_of(contour_of(simple.OpenDataFile(str(index), CacheSize=0), [0.2]))
    assert_same_mesh(uncached, flying_edges(data, [0.2], other_fields=True), list("abcde"))
    assert report(uncached, "BytesRead") == report(cached, "BytesRead") > 4 * 2**20


def test_a_scan_forgets_its_ranges_when_the_data_changes():
    data = make_image(np.zeros((20, 20, 200), np.float32))
    values = values_of(data.GetPointData(), "f")
    values[1000] = 1
    source = source_of(data)
    contour = contour_of(source, [0.5])
    assert output_of(contour).GetNumberOfPoints() > 0
    for place, mark in ((50_150, data.GetPointData().GetArray("f")), (70_070, data)):
        values[place] = 1
        mark.Modified()
        source.GetClientSideObject().Modified()
        contour.Isosurfaces = [place / 1e5]
        assert_same_mesh(output_of(contour), flying_edges(data, [place / 1e5]), [])
