"""Data that the ranks hold in other ways, ranks without work, and failures of one rank."""

import builtins
import os

import numpy as np
from contours import assert_agrees, assert_blocks_agree
from datasets import attach, centres_of, curvilinear, image, mesh_of, ripple, run, subset
from images import (
    contour_of,
    make_image,
    output_of,
    report,
    source_of,
    waves,
    write_index,
    write_nrrd,
)
from meshes import flying_edges
from paraview import simple
from ranks import WORLD, assert_is_surface, on_ranks, pieces_of, take_messages
from vtkmodules.vtkCommonDataModel import (
    VTK_TETRA,
    vtkMultiBlockDataSet,
    vtkPartitionedDataSet,
    vtkUnstructuredGrid,
)
from vtkmodules.vtkFiltersExtraction import vtkExtractGrid
from vtkmodules.vtkImagingCore import vtkExtractVOI

VALUES = waves((30, 21, 26))


def held(data):
    """A source that gives what this rank has, whatever is asked for."""
    source = simple.ProgrammableSource(OutputDataSetType=data.GetDataObjectType())
    source.ScriptRequestInformation = (
        "self.GetOutputInformation(0).Set(self.CAN_HANDLE_PIECE_REQUEST(), 1)"
    )
    vars(builtins)[name := f"held{source.GetGlobalID()}"] = data
    source.Script = f"self.GetOutputDataObject(0).ShallowCopy({name})"
    return source


def with_cell_field(data):
    attach(data.GetCellData(), "c", ripple(centres_of(data)))
    return data


def serial(data, *arguments):
    surface = contour_of(held(data), [0.1], *arguments)
    surface.GetClientSideObject().UpdatePiece(0, 1, 0)
    return surface.GetClientSideObject().GetOutputDataObject(0)


def both(source, index):
    write_index(index, source, MetaCellSize=4)
    return source, simple.OpenDataFile(index)


def own_pieces(folder):
    for number, (whole, extract) in enumerate(
        ((image((9, 8, 13)), vtkExtractVOI()), (curvilinear((9, 8, 13)), vtkExtractGrid()))
    ):
        # No ghost cells, and one rank has a single layer of cells.
        extract.SetVOI(0, 8, 0, 7, *[(0, 5), (5, 6), (6, 12)][WORLD.rank])
        tree = vtkMultiBlockDataSet()
        tree.SetBlock(0, run(extract, with_cell_field(whole)))
        for source in both(held(tree), f"{folder}/grid{number}.isoindex"):
            for field in (("f", "POINTS"), ("c", "CELLS")):
                assert_is_surface(
                    pieces_of(contour_of(source, [0.1], *field, GenerateGlobalIds=1)),
                    serial(whole, *field),
                )

    mesh = with_cell_field(mesh_of(VTK_TETRA, 6))
    owners = np.random.default_rng(0).integers(0, 4, mesh.GetNumberOfCells())
    partitions = vtkPartitionedDataSet()
    for owner in [(0, 1, 2), (), (3,)][WORLD.rank]:
        partitions.SetPartition(
            partitions.GetNumberOfPartitions(), subset(mesh, np.flatnonzero(owners == owner))
        )
    scattered = (
        subset(mesh, np.flatnonzero(owners % 2 + 1 == WORLD.rank))
        if WORLD.rank
        else vtkUnstructuredGrid()
    )
    for name, data in (("partitions", partitions), ("scattered", scattered)):
        for source in both(held(data), f"{folder}/{name}.isoindex"):
            for field in (("f", "POINTS"), ("c", "CELLS")):
                assert_is_surface(
                    pieces_of(contour_of(source, [0.1], *field, GenerateGlobalIds=1)),
                    serial(mesh, *field),
                )

    tree = vtkMultiBlockDataSet()
    tree.SetNumberOfBlocks(3)
    tree.SetBlock(2 - WORLD.rank, blocks().GetBlock(2 - WORLD.rank))
    write_index(f"{folder}/blocks.isoindex", held(tree))

    for step in range(2):
        write_index(
            f"{folder}/nrrd.isoindex",
            simple.OpenDataFile(f"{folder}/{step}.nrrd"),
            MetaCellSize=4,
            Append=1,
        )


def blocks():
    tree = vtkMultiBlockDataSet()
    for number, data in enumerate(
        (image((9, 8, 7)), mesh_of(VTK_TETRA, 4), curvilinear((7, 8, 9)))
    ):
        tree.SetBlock(number, with_cell_field(data))
    return tree


def test_pieces_without_ghosts_partitions_blocks_and_slabs(tmp_path):
    for step in range(2):
        write_nrrd(tmp_path / f"{step}.nrrd", VALUES + step / 4)
    on_ranks(3, own_pieces, tmp_path)
    surface = contour_of(
        simple.OpenDataFile(str(tmp_path / "blocks.isoindex")), [0.1], "c", "CELLS"
    )
    assert_blocks_agree(output_of(surface), blocks(), [0.1], "c", "CELLS", winding=0)

    write_index(tmp_path / "nrrd.isoindex", simple.OpenDataFile(str(tmp_path / "0.nrrd")), Append=1)
    surface = contour_of(simple.OpenDataFile(str(tmp_path / "nrrd.isoindex")), [0.1], "ImageFile")
    for step in range(3):
        assert_agrees(
            output_of(surface, step), flying_edges(make_image(VALUES + step % 2 / 4), [0.1])
        )


def one_error(*words):
    (message,) = take_messages()
    assert all(word in message for word in words), message


def failures(folder):
    reader = simple.IsoIndexReader(FileName=f"{folder}/damaged.isoindex", CacheSize=0)
    surface = contour_of(reader, [0.1], GenerateGlobalIds=1)
    assert [piece.GetNumberOfCells() for piece in pieces_of(surface, 0, 1)] == [0, 0, 0]
    one_error("damaged.isoindex", "checksum", "rank 2 of 3")

    reader.FileName = f"{folder}/{'missing' if WORLD.rank == 1 else './one'}.isoindex"
    assert [piece.GetNumberOfCells() for piece in pieces_of(surface)] == [0, 0, 0]
    one_error("missing.isoindex", "rank 1 of 3")

    reader.FileName = f"{folder}/one.isoindex"
    pieces = pieces_of(surface, 0, 1)
    assert sorted(piece.GetNumberOfCells() > 0 for piece in pieces) == [False, False, True]
    assert {report(piece, "Threads") for piece in pieces} == {
        max(len(os.sched_getaffinity(0)) // 3, 1)
    }

    mesh = mesh_of(VTK_TETRA, 3)
    if WORLD.rank == 1:
        mesh.GetCells().GetConnectivityArray().SetTuple1(5, 10**6)
    source = held(mesh)
    assert [piece.GetNumberOfCells() for piece in pieces_of(contour_of(source, [0.1]))] == [0, 0, 0]
    one_error("a point that the mesh does not have", "rank 1 of 3")
    write_index(f"{folder}/one.isoindex", source)
    one_error("one.isoindex", "a point that the mesh does not have", "rank 1 of 3")
    write_index(folder, held(mesh_of(VTK_TETRA, 3)))
    one_error("is not an index", "rank 0 of 3")


def test_a_failure_on_one_rank_is_one_error_and_a_rank_may_have_no_work(tmp_path):
    write_index(tmp_path / "one.isoindex", source_of(make_image(VALUES)), MetaCellSize=64)
    before = {file.name: file.read_bytes() for file in (tmp_path / "one.isoindex").iterdir()}
    write_index(tmp_path / "damaged.isoindex", source_of(make_image(VALUES)), MetaCellSize=12)
    (values,) = (tmp_path / "damaged.isoindex").glob("values-*")
    content = bytearray(values.read_bytes())
    content[len(content) * 9 // 10] ^= 1
    values.write_bytes(content)
    on_ranks(3, failures, tmp_path, options=["--bind-to", "none"])
    assert before == {
        file.name: file.read_bytes() for file in (tmp_path / "one.isoindex").iterdir()
    }


def bound_threads():
    surface = contour_of(held(make_image(VALUES)), [0.1], NumberOfThreads=64)
    assert [report(piece, "Threads") for piece in pieces_of(surface)] == [1]


def test_threads_keep_to_the_binding():
    on_ranks(1, bound_threads, options=["--bind-to", "hwthread"])
