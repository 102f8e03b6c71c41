"""A grid cut into tetrahedra, as files."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import volumes
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonDataModel import vtkImageData
from vtkmodules.vtkFiltersGeneral import vtkDataSetTriangleFilter
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridWriter


def lines_of(rows: volumes.Values, style: str) -> Iterator[bytes]:
    for part in np.array_split(rows, 1 + len(rows) // 100_000):
        yield ((" ".join([style] * 4) + "\n") * len(part) % tuple(part.ravel().tolist())).encode()


class Tetrahedra:
    def __init__(self, grid: Any) -> None:
        cut = vtkDataSetTriangleFilter()
        cut.SetInputData(grid)
        cut.Update()
        self.mesh = cut.GetOutput()
        for attributes in (
            self.mesh.GetPointData(),
            self.mesh.GetCellData(),
            self.mesh.GetFieldData(),
        ):
            attributes.Initialize()

    @staticmethod
    def of_image(size: int) -> "Tetrahedra":
        image = vtkImageData()
        image.SetDimensions(size, size, size)
        image.SetOrigin(-5, -5, -5)
        image.SetSpacing([10 / (size - 1)] * 3)
        return Tetrahedra(image)

    def shell(self, t: float) -> volumes.Values:
        """At the points of a mesh from `of_image`."""
        size = round(self.mesh.GetNumberOfPoints() ** (1 / 3))
        return np.frombuffer(b"".join(volumes.planes(volumes.shell, size, size, t)), "<f4")

    def write_vtu(self, path: Path, values: volumes.Values) -> Path:
        """Uncompressed and unencoded, which is the form that VTK reads fastest."""
        field = numpy_to_vtk(values, deep=True)
        field.SetName("f")
        self.mesh.GetPointData().SetScalars(field)
        writer = vtkXMLUnstructuredGridWriter()
        writer.SetInputData(self.mesh)
        writer.SetFileName(str(path))
        writer.SetCompressorTypeToNone()
        writer.EncodeAppendedDataOff()
        if not writer.Write():
            raise SystemExit(f"{path} cannot be written")
        os.sync()
        return path

    def write_toff(self, path: Path, values: volumes.Values) -> Path:
        vertices = np.column_stack([vtk_to_numpy(self.mesh.GetPoints().GetData()), values])
        cells = vtk_to_numpy(self.mesh.GetCells().GetConnectivityArray()).reshape(-1, 4)
        head = f"{len(vertices)} {len(cells)}\n".encode() + b"".join(lines_of(vertices, "%.9g"))
        return volumes.write(path, head, lines_of(cells, "%d"), b"")
