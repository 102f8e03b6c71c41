"""Winding and normals point to lower values, whatever the order of a cell's corners."""

import numpy as np
import pytest
from contours import both_ways, face_normals, primitives_of, values_of
from datasets import attach, cells_of, curvilinear, image, mesh_of, move, positions_of
from images import contour_of, output_of, source_of
from paraview import simple
from vtkmodules import vtkCommonDataModel as model
from vtkmodules.util.numpy_support import vtk_to_numpy

SLOPES = np.array([[0.3, -0.7, 0.5], [-0.9, 0.2, 0.4], [0.1, 0.6, -0.8]])
FROM_SOURCE = [10, 11, 12, 13, 14, 15, 16, 24, 25, 26, 27, 37, 42, 71, 72, 73, 78, 79, 80]
SINGLE = ["TriQuadraticHexahedron", "QuadraticLinearWedge", "BiQuadraticQuadraticWedge"]
SINGLE += ["BiQuadraticQuadraticHexahedron"]


@pytest.fixture(params=["CPU", "CUDA"])
def backend(request):
    if request.param == "CUDA":
        request.getfixturevalue("_emulated_device")
    return request.param


def assert_faces_down(index, data, backend="CPU"):
    positions = positions_of(data)
    for slope in SLOPES:
        attach(data.GetPointData(), "f", (positions - positions.mean(axis=0)) @ slope)
        for surface in both_ways(index, data, [0.01], Backend=backend):
            along = face_normals(surface) @ slope
            assert along.min() < -1e-4
            assert along.max() < 1e-7
            assert (values_of(surface.GetPointData(), "Normals") @ slope).max() < 0


def one_cell(kind, positions):
    mesh = model.vtkUnstructuredGrid()
    mesh.InsertNextCell(kind, len(positions), range(len(positions)))
    return move(mesh, positions)


def signed_volume(surface):
    first = positions_of(surface)[primitives_of(surface, 3)[:, 0]]
    return np.sum(first * face_normals(surface)) / 6


@pytest.mark.parametrize("mirror", [1, -1])
@pytest.mark.parametrize("kind", FROM_SOURCE)
def test_every_kind_of_cell(index, kind, mirror, backend):
    mesh = mesh_of(kind, 2, order=2)
    assert_faces_down(index, move(mesh, positions_of(mesh) * [mirror, 1, 1]), backend)


@pytest.mark.parametrize("mirror", [1, -1])
@pytest.mark.parametrize("name", SINGLE)
def test_rarer_higher_order_cells(index, name, mirror):
    cell = getattr(model, f"vtk{name}")()
    nodes = np.reshape(cell.GetParametricCoords(), (-1, 3))
    assert_faces_down(index, one_cell(cell.GetCellType(), nodes * [mirror, 1, 1]))


def test_a_convex_point_set(index):
    nodes = np.random.default_rng(0).normal(size=(12, 3))
    nodes /= np.linalg.norm(nodes, axis=1, keepdims=True)
    assert_faces_down(index, one_cell(model.VTK_CONVEX_POINT_SET, nodes))


def test_tetrahedra_with_sorted_corners(index, backend):
    mesh = mesh_of(model.VTK_TETRA, 4)
    vtk_to_numpy(mesh.GetCells().GetConnectivityArray())[:] = np.sort(
        cells_of(mesh)[1].reshape(-1, 4)
    ).ravel()
    assert_faces_down(index, mesh, backend)


@pytest.mark.parametrize("spacing", [(1, 1, 1), (-1, 1, 2), (-1, -2, 1), (-1, -1, -1)])
@pytest.mark.parametrize("direction", [np.eye(3), np.diag([1, -1, 1]), np.eye(3)[[1, 0, 2]]])
def test_images(index, spacing, direction, backend):
    assert_faces_down(index, image((9, 7, 6), spacing=spacing, direction=direction), backend)


def test_a_grid_that_folds_over(index, backend):
    def folded(lattice):
        x, y, z = lattice.T
        return np.column_stack([np.abs(x - 1.5), y, z])

    grid = curvilinear((8, 6, 5), folded)
    attach(grid.GetPointData(), "f", positions_of(grid) @ SLOPES[0])
    for surface in both_ways(index, grid, [0.01], size=16, Backend=backend):
        assert (face_normals(surface) @ SLOPES[0]).max() < 0


@pytest.mark.parametrize("name", ["sorted-corners.vtu", "negative-spacing.vti"])
def test_a_sphere_from_a_file_has_its_volume(data, name):
    whole = output_of(simple.OpenDataFile(str(data.parent / "inputs" / name)))
    field = whole.GetPointData().GetArrayName(0)
    surface = output_of(contour_of(source_of(whole), [40], field))
    assert signed_volume(surface) == pytest.approx(4 / 3 * np.pi * 6**3, rel=0.03)
