"""Datasets of every kind with fields of every kind, and the check that an index gives them back."""

import numpy as np
from contours import GHOSTS, values_of
from datasets import (
    attach,
    cells_of,
    centres_of,
    curvilinear,
    dimensions_of,
    image,
    leaves_of,
    mixed,
    positions_of,
    rectilinear,
    ripple,
    run,
    uneven,
    unstructured,
)
from images import output_of
from paraview import simple
from vtkmodules.vtkCommonDataModel import VTK_HEXAHEDRON, VTK_PYRAMID, VTK_WEDGE
from vtkmodules.vtkFiltersExtraction import vtkExtractGrid, vtkExtractRectilinearGrid
from vtkmodules.vtkImagingCore import vtkExtractVOI

SHAPE = (29, 14, 27)
TURN = [[0.6, -0.8, 0], [0.8, 0.6, 0], [0, 0, 1]]
GRIDS = {
    "image": lambda shape=SHAPE: image(shape, first=(2, -3, 0), origin=(1, 0, -2)),
    "turned": lambda shape=SHAPE: image(shape, direction=TURN),
    "rectilinear": lambda shape=SHAPE: rectilinear(*map(uneven, shape)),
    "curvilinear": lambda shape=SHAPE: curvilinear(shape),
}
KINDS = GRIDS | {"mesh": lambda: mixed(7, [VTK_HEXAHEDRON, VTK_PYRAMID, VTK_WEDGE])}


def flow(positions, phase=0.0):
    turns = (np.roll(positions, axis, axis=1) for axis in range(3))
    return np.stack([ripple(turned, phase + n) for n, turned in enumerate(turns)], axis=1)


def with_fields(data, phase=0.0):
    points, centres = positions_of(data), centres_of(data)
    attach(data.GetPointData(), "f", ripple(points, phase))
    attach(data.GetPointData(), "U", flow(points, phase))
    attach(data.GetPointData(), "count", (2**60 * ripple(points, 1).astype("f8")).astype("i8") + 1)
    attach(data.GetCellData(), "c", ripple(centres, phase).astype("f8"))
    attach(data.GetCellData(), "level", (100 * flow(centres)[:, :2]).astype("i1"))
    return data


def data_of(index, time=None, **options):
    reader = simple.IsoIndexReader(FileName=str(index))
    return output_of(simple.IndexedData(Input=reader, **options), time)


def sampled(grid, stride=1, extent=None):
    """By VTK."""
    kinds = {"vtkImageData": vtkExtractVOI, "vtkRectilinearGrid": vtkExtractRectilinearGrid}
    extract = kinds.get(grid.GetClassName(), vtkExtractGrid)()
    extract.SetVOI(extent or grid.GetExtent())
    extract.SetSampleRate([stride] * 3)
    return run(extract, grid)


def names_in(attributes):
    return {attributes.GetArrayName(n) for n in range(attributes.GetNumberOfArrays())} - {GHOSTS}


def in_order(data):
    """The used points and the cells, in an order that does not depend on their ids."""
    if not data.IsA("vtkUnstructuredGrid") and not data.IsA("vtkPolyData"):
        return slice(None), slice(None)
    used = np.unique(cells_of(data)[1])
    return used[np.lexsort(positions_of(data)[used].T)], np.lexsort(centres_of(data).T)


def cell_list(mesh, order):
    offsets, ids = cells_of(mesh)
    corners, grid = positions_of(mesh)[ids], unstructured(mesh)
    return [(grid.GetCellType(n), corners[offsets[n] : offsets[n + 1]].tolist()) for n in order]


def assert_same_data(ours, theirs, names=None, near=0):
    """The fields are equal to the bit, and the positions within `near`."""
    assert ours.GetClassName() == theirs.GetClassName()
    for mine, expected in zip(leaves_of(ours), leaves_of(theirs), strict=True):
        assert mine.GetClassName() == expected.GetClassName()
        orders = in_order(mine), in_order(expected)
        places = positions_of(mine)[orders[0][0]], positions_of(expected)[orders[1][0]]
        assert places[0].shape == places[1].shape
        assert np.abs(places[0] - places[1]).max() <= near
        if isinstance(orders[0][1], slice):
            assert dimensions_of(mine) == dimensions_of(expected)
        else:
            assert mine.GetNumberOfPoints() == len(places[0])
            same = cell_list(mine, orders[0][1]) == cell_list(expected, orders[1][1])
            assert same
        for kind in (0, 1):
            given, wanted = mine.GetAttributes(kind), expected.GetAttributes(kind)
            assert names_in(given) == names_in(wanted) & set(names or names_in(wanted))
            for name in names_in(given):
                a, b = values_of(given, name), values_of(wanted, name)
                same = (
                    a.dtype == b.dtype
                    and a[orders[0][kind]].tobytes() == b[orders[1][kind]].tobytes()
                )
                assert same, name


def assert_derived(ours, source, association="POINTS", velocity="U", near=2e-5):
    """`ours` has the fields that ParaView's Gradient computes on `source`, to rounding."""
    gradient = simple.Gradient(Input=source, ScalarArray=[association, velocity])
    gradient.ComputeQCriterion = gradient.ComputeVorticity = gradient.ComputeDivergence = 1
    kind = int(association == "CELLS")
    for mine, expected in zip(leaves_of(ours), leaves_of(output_of(gradient)), strict=True):
        for name in ("Q Criterion", "Vorticity", "Divergence"):
            a, b = (
                values_of(side.GetAttributes(kind), name)[in_order(side)[kind]]
                for side in (mine, expected)
            )
            assert a.dtype == b.dtype
            assert np.abs(a - b).max() < near * np.abs(b).max(), name
