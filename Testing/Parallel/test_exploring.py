"""Data, slices, strides, derived fields and rebuilds on several ranks."""

import os

import numpy as np
import pytest
from contours import GHOSTS, assert_agrees, values_of, vtk_contour
from datasets import attach, positions_of
from images import contour_of, delete_sources, output_of, source_of, write_index, write_xml
from paraview import simple
from programs import mpirun
from ranks import appended, on_ranks, pieces_of, welded
from stored import KINDS, assert_derived, assert_same_data, data_of, sampled, with_fields

ALL = ["q-criterion", "vorticity", "divergence"]
NAMES = {"image": "vti", "curvilinear": "vts", "mesh": "vtu"}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    made = tmp_path_factory.mktemp("exploring")
    for kind, ending in NAMES.items():
        file = write_xml(made / f"{kind}.{ending}", with_fields(KINDS[kind]()))
        write_index(made / f"{kind}.isoindex", simple.OpenDataFile(str(file)), MetaCellSize=4)
    delete_sources()
    return made


def query(folder):
    for kind in NAMES:
        data = with_fields(KINDS[kind]())
        reader = simple.OpenDataFile(f"{folder}/{kind}.isoindex")
        pieces = [
            piece.GetCellData()
            for piece in pieces_of(simple.IndexedData(Input=reader), ghost_levels=1)
        ]
        own = [values_of(cells, "c")[values_of(cells, GHOSTS) == 0] for cells in pieces]
        assert all(map(len, own))
        assert np.array_equal(
            np.sort(np.concatenate(own)), np.sort(values_of(data.GetCellData(), "c"))
        )

        cut = simple.IndexedSlice(Input=reader)
        cut.SliceType.Origin, cut.SliceType.Normal = [2.13, 0, 0], [1, 0, 0]
        attach(data.GetPointData(), "x", positions_of(data)[:, 0])
        assert_agrees(appended(pieces_of(cut)), vtk_contour(data, [2.13], "x"), 0, borders=False)

        if kind == "mesh":
            continue
        expected = vtk_contour(sampled(data, 3), [0.1])
        for source in (reader, simple.OpenDataFile(f"{folder}/{kind}.{NAMES[kind]}")):
            surface = contour_of(source, [0.1], Stride=3, GenerateGlobalIds=1)
            assert_agrees(welded(pieces_of(surface)), expected)


def test_queries(folder):
    on_ranks(3, query, folder)


def build(folder):
    for kind, ending in NAMES.items():
        source = simple.OpenDataFile(f"{folder}/{kind}.{ending}")
        if kind == "mesh":
            source = simple.RedistributeDataSet(Input=source, GenerateGlobalCellIds=0)
        write_index(f"{folder}/{kind}-derived.isoindex", source, Derive=ALL, MetaCellSize=4)
        write_index(
            copy := f"{folder}/{kind}-copy.isoindex",
            simple.OpenDataFile(f"{folder}/{kind}.isoindex"),
        )
        write_index(copy, simple.OpenDataFile(copy), AddFields=1, Derive=ALL)


def test_builds(folder):
    on_ranks(3, build, folder)
    for kind in NAMES:
        data = with_fields(KINDS[kind]())
        for name in ("derived", "copy"):
            assert_derived(data_of(folder / f"{kind}-{name}.isoindex"), source_of(data))
        names = ["f", "U", "count", "c", "level"]
        assert_same_data(data_of(folder / f"{kind}-copy.isoindex", Fields=names), data)


def test_the_command_exports_in_parallel(folder):
    command = os.environ["ISOINDEX_COMMAND"]
    mpirun(2, [command, "export", folder / "image.isoindex", "-o", file := folder / "out.pvti"])
    assert_same_data(output_of(simple.OpenDataFile(str(file))), with_fields(KINDS["image"]()))
