"""Hands surfaces and grids to VTK without a copy of their arrays. It needs the vtk package, or
ParaView."""

import os
from typing import Any

import numpy as np
from vtkmodules import vtkCommonDataModel as model
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonCore import vtkPoints

from isoindex.arrays import Array
from isoindex.grids import Curvilinear, Dataset, Image, Mesh
from isoindex.index import Index
from isoindex.surface import Surface


def array_of(values: Array, name: str | None = None) -> Any:
    array = numpy_to_vtk(values)
    if name is not None:
        array.SetName(os.fsencode(name))
    return array


def points_of(positions: Array) -> Any:
    points = vtkPoints()
    points.SetData(array_of(positions))
    return points


def cell_array_of(offsets: Array, ids: Array) -> Any:
    cells = model.vtkCellArray()
    arrays = [array_of(offsets), array_of(ids.ravel())]
    cells.SetData(*arrays)
    cells.arrays = arrays  # VTK may wrap their memory in arrays of its own, and let go of these.
    return cells


def poly_data_of(surface: Surface) -> Any:
    data = model.vtkPolyData()
    data.SetPoints(points_of(surface.points))
    lists = (surface.vertices, surface.lines, surface.triangles)
    for corners, (ids, assign) in enumerate(
        zip(lists, (data.SetVerts, data.SetLines, data.SetPolys), strict=True), 1
    ):
        if ids.size:
            assign(cell_array_of(np.arange(0, ids.size + 1, corners, dtype=np.int64), ids))
    for name, values in surface.fields.items():
        data.GetPointData().AddArray(array_of(values, name))
    for name, values in surface.cell_fields.items():
        data.GetCellData().AddArray(array_of(values, name))
    if len(surface.normals):
        data.GetPointData().SetNormals(array_of(surface.normals, "Normals"))
    if len(surface.gradients):
        data.GetPointData().SetVectors(array_of(surface.gradients, "Gradients"))
    return data


def data_set_of(dataset: Dataset) -> Any:
    grid = dataset.grid
    data: Any
    if isinstance(grid, Mesh):
        data = model.vtkUnstructuredGrid()
        data.SetPoints(points_of(grid.points))
        data.SetCells(array_of(grid.cell_types), cell_array_of(grid.offsets, grid.connectivity))
    elif isinstance(grid, Image):
        data = model.vtkImageData()
        data.SetOrigin(grid.origin)
        data.SetSpacing(grid.spacing)
        data.SetDirectionMatrix(grid.direction)
    elif isinstance(grid, Curvilinear):
        data = model.vtkStructuredGrid()
        data.SetPoints(points_of(dataset.rows_of(grid.points)))
    else:
        data = model.vtkRectilinearGrid()
        for name, axis in zip("XYZ", grid.axes, strict=True):
            getattr(data, f"Set{name}Coordinates")(array_of(np.array(axis)))
    if not isinstance(grid, Mesh):
        data.SetDimensions(grid.shape)
    for arrays, fields in zip(
        (data.GetPointData(), data.GetCellData()), dataset.arrays_for_vtk(), strict=True
    ):
        for name, values in fields.items():
            arrays.AddArray(array_of(values, name))
    return data


def read_for_pyvista(path: str, **options: Any) -> Any:
    """What `pyvista.read` calls. It takes the options of `Index.read_blocks`."""
    import pyvista

    blocks = [block.to_pyvista() for block in Index(path, 0).read_blocks(**options)]
    for block in blocks:
        if block.array_names:
            block.set_active_scalars(block.array_names[0])
    return blocks[0] if len(blocks) == 1 else pyvista.MultiBlock(blocks)
