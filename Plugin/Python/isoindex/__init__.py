"""Fast, exact isosurfaces of large data, from arrays or from an index on disk.

    surface = isoindex.contour(array, 0.5, spacing=(1, 1, 2))

    with isoindex.Writer("run.isoindex") as writer:
        writer.add_step({"density": array}, time=0.0)

    surface = isoindex.open("run.isoindex").contour("density", [0.3, 0.5], step=0)

A point's coordinates follow the array's axes: axis 0 is x, in C and in Fortran order alike.
"""

from isoindex._core import Error
from isoindex._core import version as __version__
from isoindex.grids import Curvilinear, Dataset, Image, Mesh, Rectilinear
from isoindex.index import FieldInfo, Index, open
from isoindex.scan import contour
from isoindex.surface import Surface
from isoindex.writer import Writer

__all__ = [
    "Curvilinear",
    "Dataset",
    "Error",
    "FieldInfo",
    "Image",
    "Index",
    "Mesh",
    "Rectilinear",
    "Surface",
    "Writer",
    "__version__",
    "contour",
    "open",
]
