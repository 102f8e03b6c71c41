"""AMR data and welded blocks on several ranks."""

import numpy as np
from amr import (
    assert_same_points,
    linear,
    nested,
    only,
    random_hierarchy,
    rough,
    unpaired_edges,
    write_amr,
)
from contours import assert_agrees, differences_at_points, values_of, vtk_contour
from datasets import curvilinear, image, leaves_of, unstructured
from images import contour_of, output_of, source_of, write_index
from paraview import simple
from ranks import WORLD, on_ranks, pieces_of, welded
from stored import data_of
from tiles import multiblock, tiles_of, with_cell_field

FIELDS = {"f": rough, "U": lambda at: at * 2}
WHOLES = {"image": image, "curvilinear": curvilinear}


def is_own(number):
    return number % WORLD.size == WORLD.rank


def joined(source, field, association, **options):
    return welded(
        pieces_of(contour_of(source, [0.2], field, association, GenerateGlobalIds=1, **options))
    )


def amr_on_ranks(folder):
    hierarchy = random_hierarchy(1)
    spread = source_of(hierarchy.data(FIELDS, {"p": linear}, keeps=is_own))
    write_index(f"{folder}/spread.isoindex", spread, Derive=["divergence"], Velocity=["U"])
    file = simple.OpenDataFile(f"{folder}/a.vthb", DefaultNumberOfLevels=0)
    write_index(f"{folder}/file.isoindex", file)
    reader = simple.OpenDataFile(f"{folder}/spread.isoindex")
    for name, source in {"scan": spread, "index": reader}.items():
        surface = joined(source, "f", "CELLS")
        assert_same_points(surface, hierarchy.crossings(rough, 0.2))
        if WORLD.rank == 0:
            np.savez(
                f"{folder}/{name}",
                normals=values_of(surface.GetPointData(), "Normals"),
                open=len(unpaired_edges(surface)),
            )
    boxes = simple.IndexedData(Input=reader).GetClientSideObject()
    boxes.UpdatePiece(WORLD.rank, WORLD.size, 0)
    assert sum(WORLD.allgather(len(leaves_of(boxes.GetOutputDataObject(0))))) == len(
        hierarchy.boxes
    )


def test_amr_boxes_on_three_ranks_give_one_surface(tmp_path):
    write_amr(tmp_path / "a.vthb", nested().data(FIELDS))
    on_ranks(3, amr_on_ranks, tmp_path)
    alone = only(
        output_of(contour_of(source_of(random_hierarchy(1).data(FIELDS)), [0.2], "f", "CELLS"))
    )
    for name in ("scan", "index"):
        saved = np.load(tmp_path / f"{name}.npz")
        assert saved["open"] == len(unpaired_edges(alone))
        assert np.allclose(
            np.sort(saved["normals"], axis=0),
            np.sort(values_of(alone.GetPointData(), "Normals"), axis=0),
            atol=1e-4,
        )
    for grid in leaves_of(data_of(tmp_path / "spread.isoindex")):
        assert np.allclose(values_of(grid.GetCellData(), "Divergence"), 6)
    surface = output_of(
        contour_of(simple.OpenDataFile(str(tmp_path / "file.isoindex")), [0.2], "f", "CELLS")
    )
    assert_same_points(surface, nested().crossings(rough, 0.2))


def blocks_on_ranks(folder):
    for kind, make in WHOLES.items():
        whole = with_cell_field(make((14, 12, 11)))
        blocks = source_of(
            multiblock(tile if is_own(n) else None for n, tile in enumerate(tiles_of(whole, 4)))
        )
        write_index(f"{folder}/{kind}.isoindex", blocks, WeldBlocks=1)
        expected = vtk_contour(whole, [0.2], "c", "CELLS")
        for source in (blocks, simple.OpenDataFile(f"{folder}/{kind}.isoindex")):
            surface = joined(source, "c", "CELLS", WeldBlocks=1)
            assert_agrees(surface, expected, winding=0)
            assert surface.GetNumberOfPoints() == expected.GetNumberOfPoints()


def test_blocks_on_three_ranks_weld(tmp_path):
    on_ranks(3, blocks_on_ranks, tmp_path)
    for kind, make in WHOLES.items():
        whole = with_cell_field(make((14, 12, 11)))
        sources = [
            simple.OpenDataFile(str(tmp_path / f"{kind}.isoindex")),
            source_of(whole if kind == "image" else unstructured(whole)),
        ]
        ours, expected = (output_of(contour_of(source, [0.2], "c", "CELLS")) for source in sources)
        assert differences_at_points(ours, expected, "Normals").max() < 1e-3
