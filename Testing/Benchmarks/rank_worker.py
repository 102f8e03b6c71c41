"""Times queries on every rank of a symmetric pvbatch. The slowest rank counts."""

import json
import sys
import time
from pathlib import Path

from mpi4py import MPI
from paraview import simple


def main() -> None:
    plugin, index, result, *isovalues = sys.argv[1:]
    simple.LoadPlugin(plugin, ns=vars(simple))
    world = MPI.COMM_WORLD
    reader = simple.IsoIndexReader(FileName=index, CacheSize=0)
    surface = simple.IndexedContour(Input=reader, NumberOfThreads=1)
    algorithm = surface.GetClientSideObject()

    def query(isovalue: str, piece: int, pieces: int) -> dict[str, float]:
        surface.Isosurfaces = [float(isovalue)]
        world.Barrier()
        start = time.perf_counter()
        algorithm.UpdatePiece(piece, pieces, 0)
        seconds = time.perf_counter() - start
        output = algorithm.GetOutputDataObject(0)
        return {
            "seconds": world.allreduce(seconds, MPI.MAX),
            "triangles": world.allreduce(output.GetNumberOfPolys()),
            "bytes": world.allreduce(output.GetFieldData().GetArray("BytesRead").GetValue(0)),
        }

    queries = [query(isovalue, world.rank, world.size) for isovalue in isovalues]
    # With all of the surface on each rank, only the machine can slow them.
    for shared, isovalue in zip(queries, isovalues, strict=True) if world.size > 1 else ():
        shared["apart"] = query(isovalue, 0, 1)["seconds"]
    if world.rank == 0:
        Path(result).write_text(json.dumps(queries))


main()
