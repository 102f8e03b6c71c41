"""A contour within a region is VTK's contour of the cells whose bounding box meets it."""

import numpy as np
import pytest
from contours import assert_agrees, both_ways, vtk_contour
from datasets import (
    attach,
    cells_of,
    copy_of,
    curvilinear,
    image,
    mesh_of,
    positions_of,
    rectilinear,
    uneven,
)
from images import active_meta_cells, contour_of, indexed, make_image, output_of, report, waves
from vtkmodules.vtkCommonDataModel import VTK_QUADRATIC_TETRA, VTK_TETRA

KINDS = {
    "image": lambda: image((14, 13, 12), spacing=(-1, 1, 0.5), origin=(12, 0, 0)),
    "wide": lambda: image((300, 9, 8), spacing=(0.05, 1, 1)),
    "turned": lambda: image((14, 13, 12), direction=[[0.6, -0.8, 0], [0.8, 0.6, 0], [0, 0, 1]]),
    "flat": lambda: image((14, 1, 12), origin=(0, 3, 0)),
    "rectilinear": lambda: rectilinear(uneven(13), uneven(12, 1), uneven(11, 2)),
    "curvilinear": lambda: curvilinear((13, 12, 11)),
    "tetrahedra": lambda: mesh_of(VTK_TETRA),
    "quadratic": lambda: mesh_of(VTK_QUADRATIC_TETRA),
}
REGION = [1.3, 6.6, 2, 7.1, -1, 4.2]


def hide_outside(data, region):
    offsets, ids = cells_of(data)
    corners = positions_of(data)[ids]
    meets = (np.minimum.reduceat(corners, offsets[:-1]) <= region[1::2]) & (
        np.maximum.reduceat(corners, offsets[:-1]) >= region[::2]
    )
    marked = copy_of(data)
    attach(marked.GetCellData(), "vtkGhostType", np.where(meets.all(axis=1), 0, 32).astype("u1"))
    return marked


@pytest.mark.parametrize("kind", KINDS)
def test_by_an_index_and_by_a_full_scan(index, kind):
    data = KINDS[kind]()
    expected = vtk_contour(hide_outside(data, REGION), [0.1, -0.2])
    assert 0 < expected.GetNumberOfCells() < vtk_contour(data, [0.1, -0.2]).GetNumberOfCells()
    for surface in both_ways(index, data, [0.1, -0.2], UseRegion=1, Region=REGION):
        assert_agrees(surface, expected, winding=0)


def test_only_meta_cells_in_the_box_are_read(index):
    values = waves((65, 65, 65))
    reader = indexed(index, make_image(values))
    surface = output_of(contour_of(reader, [0.1], UseRegion=1, Region=[17, 40, 1, 2, 50, 99]))
    assert report(surface, "MetaCellsRead") == active_meta_cells(values[48:, :17, 16:49], [0.1])


def test_a_region_that_is_inside_out_is_an_error(index, messages):
    reader = indexed(index, make_image(waves((9, 9, 9))))
    output_of(contour_of(reader, [0.1], UseRegion=1, Region=[2, 1, 0, 1, 0, 1]))
    assert "Region must be" in messages.take()
