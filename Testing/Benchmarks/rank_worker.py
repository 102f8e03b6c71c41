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
    queries = []
    for isovalue in isovalues:
        surface.Isosurfaces = [float(isovalue)]
        world.Barrier()
        start = time.perf_counter()
        algorithm.UpdatePiece(world.rank, world.size, 0)
        seconds = time.perf_counter() - start
        output = algorithm.GetOutputDataObject(0)
        queries.append(
            {
                "seconds": world.allreduce(seconds, MPI.MAX),
                "triangles": world.allreduce(output.GetNumberOfPolys()),
                "bytes": world.allreduce(output.GetFieldData().GetArray("BytesRead").GetValue(0)),
            }
        )
    if world.rank == 0:
        Path(result).write_text(json.dumps(queries))


main()
