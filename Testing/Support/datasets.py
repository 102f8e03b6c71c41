"""Generated grids and meshes of every kind, with a field "f" on their points."""

import numpy as np
from images import make_image
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkIdList, vtkPoints
from vtkmodules.vtkCommonDataModel import (
    VTK_HEXAGONAL_PRISM,
    VTK_HEXAHEDRON,
    VTK_POLYHEDRON,
    VTK_PYRAMID,
    VTK_TETRA,
    VTK_VOXEL,
    VTK_WEDGE,
    vtkCompositeDataSet,
    vtkRectilinearGrid,
    vtkStructuredGrid,
    vtkUnstructuredGrid,
)
from vtkmodules.vtkFiltersCore import vtkAppendFilter, vtkExtractCells
from vtkmodules.vtkFiltersSources import vtkCellTypeSource

HEXAHEDRON_FACES = [
    (0, 3, 2, 1),
    (4, 5, 6, 7),
    (0, 1, 5, 4),
    (1, 2, 6, 5),
    (2, 3, 7, 6),
    (3, 0, 4, 7),
]


def run(algorithm, data):
    algorithm.SetInputData(data)
    algorithm.Update()
    return algorithm.GetOutput()


def dimensions_of(grid):
    """From VTK 9.6 on, a curvilinear grid does not return them."""
    return tuple(np.ptp(np.reshape(grid.GetExtent(), (3, 2)), axis=1) + 1)


def copy_of(data):
    copy = data.NewInstance()
    copy.DeepCopy(data)
    return copy


def unstructured(data):
    return run(vtkAppendFilter(), data)


def subset(data, cells):
    extract = vtkExtractCells()
    extract.SetCellIds([int(cell) for cell in cells], len(cells))
    return run(extract, data)


def leaves_of(data):
    if not isinstance(data, vtkCompositeDataSet):
        return [data]
    walk = data.NewIterator()
    walk.InitTraversal()
    leaves = []
    while not walk.IsDoneWithTraversal():
        leaves.append(walk.GetCurrentDataObject())
        walk.GoToNextItem()
    return leaves


def positions_of(data):
    if data.IsA("vtkPointSet") and data.GetPoints() is not None:
        return vtk_to_numpy(data.GetPoints().GetData()).astype(np.float64)
    if data.IsA("vtkImageData") and data.GetDirectionMatrix().IsIdentity():
        lattice = np.indices(data.GetDimensions()[::-1]).reshape(3, -1).T[:, ::-1]
        return data.GetOrigin() + (lattice + data.GetExtent()[::2]) * np.array(data.GetSpacing())
    return np.array([data.GetPoint(i) for i in range(data.GetNumberOfPoints())]).reshape(-1, 3)


def cells_of(data):
    """The offsets and the point ids."""
    cells = (data if isinstance(data, vtkUnstructuredGrid) else unstructured(data)).GetCells()
    return [
        np.array(vtk_to_numpy(a)) for a in (cells.GetOffsetsArray(), cells.GetConnectivityArray())
    ]


def centres_of(data):
    offsets, ids = cells_of(data)
    return np.add.reduceat(positions_of(data)[ids], offsets[:-1]) / np.diff(offsets)[:, None]


def attach(attributes, name, values):
    array = numpy_to_vtk(np.ascontiguousarray(values), deep=True)
    array.SetName(name)
    attributes.AddArray(array)


def move(data, positions):
    points = vtkPoints()
    points.SetData(numpy_to_vtk(np.ascontiguousarray(positions), deep=True))
    data.SetPoints(points)
    return data


def ripple(positions, phase=0.0):
    """A smooth field from about -1 to 1."""
    x, y, z = positions.T
    value = np.sin(0.71 * x + phase) + np.sin(0.83 * y + 0.2 * x) + np.cos(0.77 * z + 0.15 * y)
    return (value / 3).astype(np.float32)


def bend(positions):
    return positions + 0.3 * np.sin(0.5 * np.roll(positions, 1, axis=1) + 0.3)


def with_field(data, function=ripple):
    attach(data.GetPointData(), "f", function(positions_of(data)))
    return data


def uneven(count, seed=0):
    return np.cumsum(np.random.default_rng(seed).uniform(0.2, 0.8, count))


def rectilinear(*axes):
    grid = vtkRectilinearGrid()
    grid.SetDimensions([len(axis) for axis in axes])
    for name, axis in zip("XYZ", axes, strict=True):
        getattr(grid, f"Set{name}Coordinates")(numpy_to_vtk(np.array(axis), deep=True))
    return with_field(grid)


def curvilinear(shape, place=bend):
    grid = vtkStructuredGrid()
    grid.SetDimensions(shape)
    lattice = np.indices(shape[::-1]).reshape(3, -1).T[:, ::-1]
    return with_field(move(grid, place(0.5 * lattice)))


def image(shape, **placing):
    return with_field(make_image(np.zeros(shape[::-1]), **{"spacing": (0.5, 0.5, 0.5), **placing}))


def mixed(size, choices, seed=0):
    """Conforming cubes, each a hexahedron, a polyhedron or six pyramids. A column of cubes may be
    wedges, and a pyramid on a wedges' face becomes two tetrahedra."""
    random = np.random.default_rng(seed)
    lattice = unstructured(curvilinear((size + 1,) * 3))
    positions = list(positions_of(lattice))
    mesh = vtkUnstructuredGrid()
    cubes = cells_of(lattice)[1].reshape(-1, 8).tolist()
    has_wedges = (random.random(size * size) < 0.3) & (VTK_WEDGE in choices)
    for number, ids in enumerate(cubes):
        faces = [[ids[corner] for corner in face] for face in HEXAHEDRON_FACES]
        kind = random.choice([choice for choice in choices if choice != VTK_WEDGE])
        wedged = has_wedges[number % size**2]
        if wedged and number < len(cubes) // 2 // size**2 * size**2:
            for corners in ((0, 2, 1, 4, 6, 5), (0, 3, 2, 4, 7, 6)):
                mesh.InsertNextCell(VTK_WEDGE, 6, [ids[corner] for corner in corners])
        elif wedged or kind == VTK_PYRAMID:
            apex = len(positions)
            positions.append(np.mean([positions[i] for i in ids], axis=0))
            for side, face in enumerate(faces):
                a, b, c, d = face[0], *face[:0:-1]
                if wedged and side < 2:
                    mesh.InsertNextCell(VTK_TETRA, 4, [a, b, c, apex])
                    mesh.InsertNextCell(VTK_TETRA, 4, [a, c, d, apex])
                else:
                    mesh.InsertNextCell(VTK_PYRAMID, 5, [a, b, c, d, apex])
        elif kind == VTK_POLYHEDRON:
            stream = vtkIdList()
            for word in (6, *(n for face in faces for n in (4, *face))):
                stream.InsertNextId(word)
            mesh.InsertNextCell(VTK_POLYHEDRON, stream)
        else:
            mesh.InsertNextCell(VTK_HEXAHEDRON, 8, ids)
    return with_field(move(mesh, np.array(positions)))


def honeycomb(size):
    """Hexagonal prisms. VTK's source makes boxes of them, with two straight corners."""
    hexagon = [(0, -2), (1, -1), (1, 1), (0, 2), (-1, 1), (-1, -1)]
    nodes = [
        (2 * i + j % 2 + x, 3 * j + y, k + z)
        for i, j, k in np.ndindex(size, size, size)
        for z in (0, 1)
        for x, y in hexagon
    ]
    positions, ids = np.unique(nodes, axis=0, return_inverse=True)
    mesh = vtkUnstructuredGrid()
    for cell in ids.reshape(-1, 12).tolist():
        mesh.InsertNextCell(VTK_HEXAGONAL_PRISM, 12, cell)
    return with_field(move(mesh, bend(positions * [0.5, 0.3, 1])))


def mesh_of(kind, size=8, order=3):
    if kind == VTK_VOXEL:
        return unstructured(image((size + 1,) * 3))
    if kind == VTK_POLYHEDRON:
        return mixed(size, [VTK_POLYHEDRON])
    source = vtkCellTypeSource()
    source.SetCellType(kind)
    source.SetCellOrder(order)
    source.SetBlocksDimensions(size, size, size)
    source.Update()
    mesh = source.GetOutput()
    mesh.GetPointData().Initialize()
    # The source gives some Lagrange cells copies of the points that they should share.
    rounded = positions_of(mesh).round(3)
    _, first, group = np.unique(rounded, axis=0, return_index=True, return_inverse=True)
    ids = vtk_to_numpy(mesh.GetCells().GetConnectivityArray())
    ids[:] = first[group][ids]
    return with_field(move(mesh, bend(positions_of(mesh)).astype(np.float32)))


def write_toff(path, mesh):
    vertices = np.column_stack(
        [positions_of(mesh), vtk_to_numpy(mesh.GetPointData().GetArray("f"))]
    )
    lines = [f"{len(vertices)} {mesh.GetNumberOfCells()}"]
    for rows in (vertices, cells_of(mesh)[1].reshape(-1, 4)):
        lines += [" ".join(map(repr, row)) for row in rows.tolist()]
    path.write_text("\n".join(lines) + "\n")
    return path
