"""The data of the indexes in Pipeline/released, which earlier releases wrote.

`pvpython released.py PLUGIN ARCHIVE` writes the archive for a new version of the format.
"""

import sys
import tarfile
import tempfile
from pathlib import Path

import numpy as np
from amr import linear, nested
from datasets import attach, centres_of, curvilinear, image, mixed, positions_of, rectilinear
from images import STRUCTURES, contour_of, delete_sources, source_of, write_index, write_pvd
from paraview import simple
from tiles import multiblock, tiles_of
from vtkmodules.vtkCommonDataModel import (
    VTK_HEXAHEDRON,
    VTK_PYRAMID,
    VTK_WEDGE,
    vtkMultiBlockDataSet,
)

SHAPE = (7, 6, 5)
GRIDS = {
    "image": lambda: image(SHAPE, first=(1, 0, -1)),
    "rectilinear": lambda: rectilinear(*(np.arange(n) ** 1.5 / 4 for n in SHAPE)),
    "curvilinear": lambda: curvilinear(SHAPE, lambda p: p + np.roll(p, 1, axis=1) ** 2 / 16),
    "mesh": lambda: mixed(4, [VTK_HEXAHEDRON, VTK_PYRAMID, VTK_WEDGE]),
}
COMPRESSIONS = dict(zip(STRUCTURES, ["None", "Zstd", "Packed", "LZ4"], strict=True))
TIMES = (0.0, 1.5)
ISOVALUE = 0.83


def bowl(positions, time):
    return np.linalg.norm(positions - [1.1 + time / 4, 0.9, 0.7], axis=1).astype(np.float32)


def step(kind, time):
    data = GRIDS[kind]()
    attach(data.GetPointData(), "f", bowl(positions_of(data), time))
    attach(data.GetCellData(), "c", bowl(centres_of(data), time))
    return data


def blocks():
    tree = vtkMultiBlockDataSet()
    for number, kind in enumerate(GRIDS):
        tree.SetBlock(number, step(kind, 0))
    return tree


def for_tiles():
    """With every size of sample, and a field of both signs."""
    data = image((27, 9, 8), first=(1, 0, -1))
    values = bowl(positions_of(data), 0)
    attach(data.GetPointData(), "f", values)
    for kind, scale, offset in (("u1", 15, 0), ("i2", 900, 2000), ("f8", 1, 2)):
        attach(data.GetPointData(), kind, (scale * values - offset).astype(kind))
    return data


def for_coarse_levels():
    data = image((131, 97, 90))
    attach(data.GetPointData(), "f", (positions_of(data) @ [0.5, 0.25, 1]).astype("u1"))
    return data


def for_shared_pages():
    return multiblock(tiles_of(step("image", 0), 2))


def write_all(folder, sources):
    write_index(folder / "amr.isoindex", source_of(nested().data({"f": linear})))
    write_index(folder / "coarse.isoindex", source_of(for_coarse_levels()), Compression="Zstd")
    write_index(folder / "shared.isoindex", source_of(for_shared_pages()))
    for compression in ("Packed", "LZ4"):
        write_index(
            folder / f"tiled-{compression}.isoindex",
            source_of(for_tiles()),
            MetaCellSize=24,
            Compression=compression,
        )
    for kind in GRIDS:
        series = write_pvd(sources / f"{kind}.pvd", {time: step(kind, time) for time in TIMES})
        for structure, compression in COMPRESSIONS.items():
            write_index(
                folder / f"{kind}-{structure}.isoindex",
                simple.OpenDataFile(str(series)),
                Structure=structure,
                Compression=compression,
                MetaCellSize=4,
            )
    source = simple.TrivialProducer()
    source.GetClientSideObject().SetOutput(blocks())
    write_index(folder / "blocks.isoindex", source, MetaCellSize=4, FillValue=-9999)

    delete_sources()
    reader = simple.IsoIndexReader(FileName=str(folder / "image-TBON.isoindex"))
    contour_of(reader, [ISOVALUE])
    simple.ExtractActiveCells(Input=reader, Field=["POINTS", "f"], ValueRange=[ISOVALUE, ISOVALUE])
    simple.SaveState(str(state := folder / "state.pvsm"))
    state.write_text(state.read_text().replace(str(folder), "FOLDER"))


def anonymous(entry):
    entry.uid = entry.gid = entry.mtime = 0
    entry.uname = entry.gname = ""
    return entry


if __name__ == "__main__":
    simple.LoadPlugin(sys.argv[1], ns=vars(simple))
    with tempfile.TemporaryDirectory() as made, tempfile.TemporaryDirectory() as inputs:
        write_all(Path(made), Path(inputs))
        with tarfile.open(sys.argv[2], "w:xz") as archive:
            for path in sorted(Path(made).iterdir()):
                archive.add(path, path.name, filter=anonymous)
