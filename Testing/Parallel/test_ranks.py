"""Any number of ranks give the serial surface, from an index and by a full scan."""

import pytest
from contours import GHOSTS, assert_agrees, values_of, vtk_contour
from datasets import (
    attach,
    centres_of,
    curvilinear,
    image,
    mixed,
    positions_of,
    rectilinear,
    ripple,
    uneven,
)
from images import contour_of, delete_sources, output_of, report, write_index, write_pvd, write_xml
from paraview import simple
from ranks import WORLD, appended, assert_ghosts, assert_is_surface, on_ranks, pieces_of
from vtkmodules.vtkCommonDataModel import VTK_HEXAHEDRON, VTK_PYRAMID, VTK_WEDGE
from vtkmodules.vtkIOXML import vtkXMLGenericDataObjectReader

SHAPE = (19, 14, 23)
GRIDS = {
    "image": lambda: image(SHAPE, first=(2, -3, 0)),
    "rectilinear": lambda: rectilinear(*map(uneven, SHAPE)),
    "curvilinear": lambda: curvilinear(SHAPE),
    "mesh": lambda: mixed(10, [VTK_HEXAHEDRON, VTK_PYRAMID, VTK_WEDGE]),
}
TIMES = (0.0, 0.5)
FIELDS = (("f", "POINTS"), ("c", "CELLS"))
ISOVALUES = [0.1, 0.45]


def step(kind, time):
    data = GRIDS[kind]()
    attach(data.GetPointData(), "f", ripple(positions_of(data), time))
    attach(data.GetCellData(), "c", ripple(centres_of(data), time))
    return data


def read(path):
    reader = vtkXMLGenericDataObjectReader()
    reader.SetFileName(str(path))
    reader.Update()
    return reader.GetOutput()


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Each kind's series, its index from one process, and that one's surfaces, which are VTK's."""
    made = tmp_path_factory.mktemp("ranks")
    for kind in GRIDS:
        series = write_pvd(made / f"{kind}.pvd", {time: step(kind, time) for time in TIMES})
        write_index(made / f"{kind}.isoindex", simple.OpenDataFile(str(series)), MetaCellSize=4)
        for field, association in FIELDS:
            surface = contour_of(
                simple.OpenDataFile(str(made / f"{kind}.isoindex")), ISOVALUES, field, association
            )
            for time in TIMES:
                ours = output_of(surface, time)
                assert_agrees(ours, vtk_contour(step(kind, time), ISOVALUES, field, association), 0)
                write_xml(made / f"{kind}-{field}-{time}.vtp", ours)
    delete_sources()
    return made


def spread(folder, kind):
    """ParaView gives a rank an extent of a grid, and Redistribute a piece of a mesh."""
    source = simple.OpenDataFile(f"{folder}/{kind}.pvd")
    if kind != "mesh":
        return source
    return simple.RedistributeDataSet(Input=source, NumberOfPartitions=WORLD.size)


def assert_serial(source, folder, kind, times=TIMES):
    for field, association in FIELDS:
        surface = contour_of(source, ISOVALUES, field, association, GenerateGlobalIds=1)
        for time in times:
            expected = read(f"{folder}/{kind}-{field}-{time}.vtp")
            pieces = pieces_of(surface, time)
            assert_is_surface(pieces, expected)
            assert all(piece.GetNumberOfCells() > 0 for piece in pieces)


def query_scan_and_build(folder):
    for kind in GRIDS:
        reader = simple.IsoIndexReader(FileName=f"{folder}/{kind}.isoindex", CacheSize=0)
        assert_serial(reader, folder, kind)
        pieces = pieces_of(contour_of(reader, ISOVALUES))
        serial = read(f"{folder}/{kind}-f-0.0.vtp")
        assert sum(report(piece, "MetaCellsRead") for piece in pieces) == report(
            serial, "MetaCellsActive"
        )

        source = spread(folder, kind)
        assert_serial(source, folder, kind)
        built = f"{folder}/{kind}-{WORLD.size}.isoindex"
        write_index(
            built,
            source,
            MetaCellSize=4,
            Structure=["IntervalTree", "TimeTree", "TBON", "PTOT"][WORLD.size % 4],
        )
        assert_serial(simple.OpenDataFile(built), folder, kind, TIMES[1:])
        assert_serial(source, folder, kind, TIMES[:1])

        for levels, origin in ((1, source), (3, reader)):
            surface = contour_of(origin, ISOVALUES[:1], GenerateGlobalIds=1)
            if WORLD.size > 1:
                assert_ghosts(pieces_of(surface, 0, levels), levels)

        cells = simple.ExtractActiveCells(
            Input=reader, Field=["POINTS", "f"], ValueRange=[0.1, 0.1]
        )
        parts = [vtk_contour(piece, [0.1]) for piece in pieces_of(cells, 0, 1)]
        assert_agrees(appended(parts), vtk_contour(step(kind, 0), [0.1]), 0, borders=False)
        assert WORLD.size == 1 or all(
            values_of(p.GetCellData(), GHOSTS).any() for p in pieces_of(cells, 0, 1)
        )
        delete_sources()


@pytest.mark.parametrize("count", [1, 2, 3, 5])
def test_ranks_give_the_serial_surface_and_build_one_index(folder, count):
    on_ranks(count, query_scan_and_build, folder)
    for kind in GRIDS:
        index = folder / f"{kind}-{count}.isoindex"
        sizes = [file.stat().st_size for file in index.glob("values-*")]
        assert len(sizes) == count
        assert min(sizes) > 0
        for field, association in FIELDS:
            surface = contour_of(
                simple.OpenDataFile(str(index)), ISOVALUES, field, association, GenerateGlobalIds=1
            )
            assert_is_surface(
                [output_of(surface, TIMES[1])], read(folder / f"{kind}-{field}-{TIMES[1]}.vtp")
            )
