"""Rectilinear, curvilinear and flat grids."""

import itertools

import numpy as np
import pytest
from contours import (
    GHOSTS,
    assert_agrees,
    both_ways,
    differences_at_points,
    face_normals,
    primitives_of,
    values_of,
    vtk_contour,
)
from datasets import (
    attach,
    bend,
    cells_of,
    centres_of,
    curvilinear,
    image,
    positions_of,
    rectilinear,
    run,
    subset,
    uneven,
    unstructured,
    with_field,
)
from images import AUTOMATIC, contour_of, indexed, output_of, report
from vtkmodules.vtkFiltersCore import vtkRectilinearSynchronizedTemplates

SHAPE = (21, 18, 15)
SLOPE = np.array([0.3, -0.2, 0.5])


def uneven_grid(signs=(1, 1, 1), shape=SHAPE):
    return rectilinear(*(sign * uneven(n, n) for sign, n in zip(signs, shape, strict=True)))


def mirrored_grid(signs=(1, 1, 1), shape=SHAPE):
    return curvilinear(shape, lambda lattice: bend(lattice) * signs)


@pytest.mark.parametrize("make", [uneven_grid, mirrored_grid])
@pytest.mark.parametrize("signs", list(itertools.product((1, -1), repeat=3)))
def test_any_axes_give_vtks_triangles_wound_down_the_gradient(index, make, signs):
    grid = make(signs)
    expected = vtk_contour(grid, [-0.2, 0.3])
    outputs = both_ways(index, grid, [-0.2, 0.3])
    assert [report(surface, "Method") for surface in outputs] == [AUTOMATIC, "FlyingEdges"]
    for surface in outputs:
        assert_agrees(surface, expected, winding=np.prod(signs))
        assert surface.GetNumberOfPoints() == expected.GetNumberOfPoints()
        normals = values_of(surface.GetPointData(), "Normals")[primitives_of(surface, 3)]
        assert np.mean(np.sum(face_normals(surface) * normals.sum(axis=1), axis=1) > 0) > 0.99


@pytest.mark.parametrize("make", [uneven_grid, mirrored_grid])
def test_the_gradient_of_a_linear_field_is_exact(index, make):
    grid = with_field(make((1, -1, 1)), lambda positions: positions @ SLOPE)
    for surface in both_ways(index, grid, [4.1], ComputeGradients=1):
        fields = surface.GetPointData()
        assert surface.GetNumberOfPoints() > 100
        assert np.allclose(positions_of(surface) @ SLOPE, 4.1, rtol=0, atol=1e-12)
        assert np.allclose(values_of(fields, "Gradients"), SLOPE)
        assert np.allclose(values_of(fields, "Normals"), -SLOPE / np.linalg.norm(SLOPE))


def test_rectilinear_normals_are_vtks(index):
    grid = uneven_grid()
    grid.GetPointData().SetActiveScalars("f")
    contour = vtkRectilinearSynchronizedTemplates()
    contour.SetValue(0, 0.1)
    for surface in both_ways(index, grid, [0.1]):
        assert differences_at_points(surface, run(contour, grid), "Normals").max() < 1e-4


def test_a_grid_that_collapses_to_an_axis_has_finite_unit_normals(index):
    def cylinder(lattice):
        radius, angle, z = lattice.T
        return np.column_stack([radius * np.cos(angle / 2), radius * np.sin(angle / 2), z])

    grid = with_field(curvilinear(SHAPE, cylinder), lambda positions: positions @ SLOPE)
    for surface in both_ways(index, grid, [1.6]):
        assert_agrees(surface, vtk_contour(grid, [1.6]))
        normals = values_of(surface.GetPointData(), "Normals")
        off_axis = np.hypot(*positions_of(surface).T[:2]) > 0
        assert np.isfinite(normals).all()
        assert np.allclose(normals[off_axis], -SLOPE / np.linalg.norm(SLOPE), atol=1e-5)


@pytest.mark.parametrize("make", [uneven_grid, mirrored_grid])
@pytest.mark.parametrize("shape", [SHAPE, (30, 1, 25)])
def test_blanked_cells_and_points_and_nan_give_no_surface(index, make, shape):
    grid = make(shape=shape)
    random = np.random.default_rng(3)
    values_of(grid.GetPointData(), "f")[random.random(grid.GetNumberOfPoints()) < 0.02] = np.nan
    hidden_points = random.random(grid.GetNumberOfPoints()) < 0.02
    marks = random.choice(np.uint8([0, 1, 32]), grid.GetNumberOfCells(), p=[0.8, 0.1, 0.1])
    offsets, ids = cells_of(grid)
    visible = (marks == 0) & (np.add.reduceat(hidden_points[ids], offsets[:-1]) == 0)
    expected = vtk_contour(subset(unstructured(grid), np.flatnonzero(visible)), [0.1])
    attach(grid.GetCellData(), GHOSTS, marks)
    attach(grid.GetPointData(), GHOSTS, np.uint8(2 * hidden_points))
    for surface in both_ways(index, grid, [0.1]):
        assert_agrees(surface, expected)
        assert surface.GetNumberOfPoints() == expected.GetNumberOfPoints()


@pytest.mark.parametrize("make", [image, uneven_grid, mirrored_grid])
@pytest.mark.parametrize("shape", [(800, 40, 1), (33, 1, 28), (1, 30, 41), (1, 70, 1)])
def test_flat_grids_give_welded_lines_and_a_row_gives_vertices(index, make, shape):
    grid = make(shape=shape)
    expected = vtk_contour(grid, [0.25, 0.4])
    for surface in both_ways(index, grid, [0.25, 0.4]):
        assert_agrees(surface, expected)
        assert surface.GetNumberOfPoints() == expected.GetNumberOfPoints()


def test_a_flat_index_is_read_in_part(index):
    grid = with_field(image((300, 300, 1)), lambda positions: np.hypot(*positions.T[:2]))
    surface = output_of(contour_of(indexed(index, grid), [20]))
    assert report(surface, "MetaCellsRead") == 1 < report(surface, "MetaCellsTotal")
    assert np.allclose(np.hypot(*positions_of(surface).T[:2]), 20, atol=0.01)


@pytest.mark.parametrize("make", [image, uneven_grid, mirrored_grid])
@pytest.mark.parametrize("shape", [SHAPE, (30, 25, 1)])
def test_point_and_cell_fields_carry_over(index, make, shape):
    grid = make(shape=shape)
    attach(grid.GetPointData(), "place", positions_of(grid))
    attach(grid.GetCellData(), "number", np.arange(grid.GetNumberOfCells(), dtype=np.int32))
    attach(grid.GetCellData(), "centre", centres_of(grid))
    offsets, ids = cells_of(grid)
    corners = positions_of(grid)[ids].reshape(len(offsets) - 1, -1, 3)
    for surface in both_ways(index, grid, [0.1]):
        positions = positions_of(surface)
        assert np.allclose(values_of(surface.GetPointData(), "place"), positions, atol=1e-5)
        numbers = values_of(surface.GetCellData(), "number")
        assert numbers.dtype == np.int32
        assert np.array_equal(values_of(surface.GetCellData(), "centre"), centres_of(grid)[numbers])
        own = positions[primitives_of(surface, 2 if 1 in shape else 3)]
        assert (own.min(axis=1) > corners[numbers].min(axis=1) - 1e-5).all()
        assert (own.max(axis=1) < corners[numbers].max(axis=1) + 1e-5).all()
