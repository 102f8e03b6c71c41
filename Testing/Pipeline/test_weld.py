"""Blocks as one surface, many small blocks, and the choice of blocks."""

import json

import numpy as np
import pytest
from contours import (
    assert_agrees,
    bytes_of,
    differences_at_points,
    open_edges,
    primitives_of,
    values_of,
    vtk_contour,
)
from datasets import (
    attach,
    curvilinear,
    image,
    leaves_of,
    positions_of,
    rectilinear,
    uneven,
    unstructured,
)
from foam import write_case
from images import STRUCTURES, contour_of, indexed, output_of, report, source_of, write_index
from paraview import simple
from programs import isoindex
from stored import assert_same_data, data_of
from tiles import as_meshes, multiblock, tiles_of, with_cell_field, with_own_origin
from vtkmodules.vtkCommonDataModel import vtkPartitionedDataSet, vtkPartitionedDataSetCollection

SHAPE = (14, 12, 11)
FIELDS = [("f", "POINTS"), ("c", "CELLS")]


def welded_sources(tmp_path, blocks):
    """A scan, an index that is welded, one that is not, and a rebuild of that."""
    apart = indexed(tmp_path / "apart.isoindex", blocks)
    write_index(tmp_path / "rebuilt.isoindex", apart, WeldBlocks=1)
    rebuilt = simple.OpenDataFile(str(tmp_path / "rebuilt.isoindex"))
    return [
        source_of(blocks),
        indexed(tmp_path / "welded.isoindex", blocks, WeldBlocks=1),
        apart,
        rebuilt,
    ]


def assert_one_surface(tmp_path, messages, blocks, whole):
    for source in welded_sources(tmp_path, blocks):
        for field, association in FIELDS:
            surface = output_of(contour_of(source, [0.2], field, association, WeldBlocks=1))
            expected = output_of(contour_of(source_of(whole), [0.2], field, association))
            assert_agrees(surface, vtk_contour(whole, [0.2], field, association), winding=0)
            assert surface.GetNumberOfPoints() == expected.GetNumberOfPoints()
            assert differences_at_points(surface, expected, "Normals").max() < 1e-3
    assert messages.take().count("was built without WeldBlocks") == len(FIELDS)


@pytest.mark.parametrize("change", [lambda tile: tile, with_own_origin])
def test_images_that_tile_a_grid_are_that_grid(tmp_path, messages, change):
    whole = with_cell_field(image(SHAPE, origin=(1, -2, 0.5)))
    assert_one_surface(tmp_path, messages, multiblock(map(change, tiles_of(whole, 4))), whole)
    assert_same_data(data_of(tmp_path / "welded.isoindex"), whole)


@pytest.mark.parametrize("kind", ["curvilinear", "rectilinear", "meshes", "mixed"])
def test_other_blocks_weld_where_their_points_coincide(tmp_path, messages, kind):
    whole = with_cell_field(
        rectilinear(*map(uneven, SHAPE)) if kind == "rectilinear" else curvilinear(SHAPE)
    )
    tiles = tiles_of(whole, 5)
    blocks = {"meshes": as_meshes(tiles), "mixed": as_meshes(tiles[:9]) + tiles[9:]}.get(
        kind, tiles
    )
    assert_one_surface(tmp_path, messages, multiblock(blocks), unstructured(whole))


def test_a_missing_tile_is_a_hole_and_a_missing_field_is_nan(index):
    tiles = tiles_of(with_cell_field(image(SHAPE)), 4)
    del tiles[13]
    attach(tiles[0].GetCellData(), "rare", np.ones(64, np.int32))
    surface = output_of(contour_of(indexed(index, multiblock(tiles), WeldBlocks=1), [0.2]))
    assert surface.GetNumberOfCells() == sum(
        vtk_contour(tile, [0.2]).GetNumberOfCells() for tile in tiles
    )
    rare = values_of(data_of(index).GetCellData(), "rare")
    assert ((rare == 1).sum(), np.isnan(rare).sum()) == (64, len(rare) - 64)


def test_an_append_goes_on_welding(index, messages):
    whole = image(SHAPE)
    write_index(index, source_of(multiblock(tiles_of(whole, 4))), WeldBlocks=1)
    write_index(index, source_of(multiblock(tiles_of(whole, 6))), Append=1)
    assert_same_data(data_of(index, 1), whole)
    write_index(index, source_of(multiblock(tiles_of(whole, 4))))
    write_index(index, source_of(multiblock(tiles_of(whole, 4))), Append=1, WeldBlocks=1)
    assert "WeldBlocks off" in messages.take()


@pytest.mark.parametrize("structure", STRUCTURES)
def test_small_blocks_share_pages_and_keep_their_surfaces(index, structure):
    tiles = tiles_of(with_cell_field(image((25, 21, 17))), 4)
    blocks = multiblock(tiles[:-20] + as_meshes(tiles[-20:]))
    for _ in range(2):
        write_index(index, source_of(blocks), Structure=structure, Append=1)
    reader = simple.OpenDataFile(str(index))
    for field, association in FIELDS:
        ours = output_of(contour_of(reader, [0.6], field, association), 1)
        assert ours.GetMetaData(77).Get(ours.NAME()) == "zone77"
        counts = [vtk_contour(tile, [0.6], field, association).GetNumberOfCells() for tile in tiles]
        assert [leaf.GetNumberOfCells() for leaf in leaves_of(ours)] == counts
        assert 20 < counts.count(0) < 100
    isoindex("verify", index)
    (pages,) = index.glob("pages-*")
    # Each block has three channels at each step, and each of those at least two tables.
    assert pages.stat().st_size / 4096 < 2 * 3 * len(tiles) / 2 or structure != "TBON"


def test_the_reader_chooses_blocks(index, messages):
    tiles = tiles_of(image(SHAPE), 7)
    reader = indexed(index, multiblock([multiblock(tiles[:3]), *tiles[3:]]))
    reader.CacheSize = 0
    surface = contour_of(reader, [0.2])
    everything = output_of(surface)
    for blocks, chosen in (
        (["/Root/zone0", "/Root/zone4"], [0, 1, 2, 6]),
        (["/Root/zone0/zone1"], [1]),
        (["zone3"], [5]),
    ):
        reader.Blocks = blocks
        ours = output_of(surface)
        assert list(map(bytes_of, leaves_of(ours))) == [
            bytes_of(leaves_of(everything)[n]) for n in chosen
        ]
        assert report(ours, "MetaCellsRead") == len(chosen)
        assert len(leaves_of(output_of(simple.IndexedData(Input=reader)))) == len(chosen)
    reader.Blocks = ["/Root/zone1", "/Root/absent"]
    assert len(leaves_of(output_of(surface))) == 1
    assert 'no block "/Root/absent"' in messages.take()
    reader.Blocks = []
    assert bytes_of(output_of(surface)) == bytes_of(everything)


def test_blocks_of_a_collection_are_chosen_with_their_partitions(index):
    tiles = tiles_of(image(SHAPE), 7)
    collection = vtkPartitionedDataSetCollection()
    for number, (name, own) in enumerate(
        {"in": tiles[:3], "out": tiles[3:5], "wall": tiles[5:6]}.items()
    ):
        collection.SetPartitionedDataSet(number, vtkPartitionedDataSet())
        collection.GetMetaData(number).Set(collection.NAME(), name)
        for place, tile in enumerate(own):
            collection.SetPartition(number, place, tile)
    reader = indexed(index, collection)
    reader.Blocks = ["/Root/out"]
    ours = leaves_of(output_of(simple.IndexedData(Input=reader)))
    assert [leaf.GetExtent() for leaf in ours] == [tile.GetExtent() for tile in tiles[3:5]]


def test_the_command_welds(tmp_path, index):
    whole = image(SHAPE)
    simple.SaveData(str(tmp_path / "a.vtm"), source_of(multiblock(tiles_of(whole, 4))))
    isoindex("build", tmp_path / "a.vtm", "-o", index, "--weld-blocks")
    assert json.loads(isoindex("info", index, "--json").stdout)["grids"][0]["dimensions"] == list(
        SHAPE
    )


@pytest.mark.parametrize("path", ["case", "case/case.foam"])
def test_a_decomposed_openfoam_case_has_no_seam(tmp_path, index, path):
    write_case(
        tmp_path / "case", 10, lambda centres: np.linalg.norm(centres - 5, axis=1), processors=3
    )
    isoindex("build", tmp_path / path, "-o", index)
    (surface,) = leaves_of(
        output_of(contour_of(simple.OpenDataFile(str(index)), [3.3], "p", "CELLS"))
    )
    whole = image((11, 11, 11), spacing=(1, 1, 1))
    attach(
        whole.GetCellData(),
        "p",
        np.linalg.norm(np.indices((10,) * 3).reshape(3, -1).T - 4.5, axis=1).astype("f4"),
    )
    expected = vtk_contour(whole, [3.3], "p", "CELLS")
    assert len(open_edges(primitives_of(surface, 3))) == 0
    assert np.allclose(
        np.sort(positions_of(surface), axis=0), np.sort(positions_of(expected), axis=0), atol=1e-4
    )
