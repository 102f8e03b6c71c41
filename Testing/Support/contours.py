"""VTK's contour of any dataset, and its comparison with ours."""

import numpy as np
from datasets import attach, cells_of, leaves_of, positions_of, run, subset, unstructured
from images import contour_of, indexed, output_of, source_of
from meshes import canonical, places
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersCore import (
    vtkCellDataToPointData,
    vtkContour3DLinearGrid,
    vtkContourGrid,
)

GHOSTS = "vtkGhostType"


def values_of(attributes, name):
    return vtk_to_numpy(attributes.GetArray(name))


def without_marked(data):
    """Some of VTK's filters drop ghost cells and some do not, so they never see the marks."""
    plain = data.NewInstance()
    plain.ShallowCopy(data)
    marks = values_of(data.GetCellData(), GHOSTS) if data.GetCellData().HasArray(GHOSTS) else None
    plain.GetCellData().RemoveArray(GHOSTS)
    plain.GetPointData().RemoveArray(GHOSTS)
    mesh = unstructured(plain)
    return mesh if marks is None or not marks.any() else subset(mesh, np.flatnonzero(marks == 0))


def vtk_contour(data, isovalues, field="f", association="POINTS"):
    """By vtkContour3DLinearGrid where it applies. Cells with a NaN corner are left out."""
    mesh = without_marked(data)
    attributes = mesh.GetCellData() if association == "CELLS" else mesh.GetPointData()
    given = values_of(attributes, field)
    attach(attributes, "by", given.astype(np.float64))
    if association == "CELLS":
        average = vtkCellDataToPointData()
        average.PassCellDataOn()
        average.ProcessAllArraysOff()
        average.AddCellDataArray("by")
        mesh = run(average, mesh)
        if given.dtype == np.float32:
            rounded = values_of(mesh.GetPointData(), "by").astype(np.float32)
            attach(mesh.GetPointData(), "by", rounded.astype(np.float64))
    offsets, ids = cells_of(mesh)
    spoilt = np.add.reduceat(np.isnan(values_of(mesh.GetPointData(), "by"))[ids], offsets[:-1]) > 0
    if spoilt.any():
        mesh = subset(mesh, np.flatnonzero(~spoilt))
    mesh.GetPointData().SetActiveScalars("by")

    if set(vtk_to_numpy(mesh.GetDistinctCellTypesArray())) <= {10, 11, 12, 13, 14}:
        contour = vtkContour3DLinearGrid()
        contour.MergePointsOn()
        contour.InterpolateAttributesOn()
        contour.ComputeNormalsOn()
    else:
        contour = vtkContourGrid()
    for number, isovalue in enumerate(isovalues):
        contour.SetValue(number, isovalue)
    return run(contour, mesh)


def primitives_of(surface, corners):
    cells = (surface.GetVerts, surface.GetLines, surface.GetPolys)[corners - 1]()
    assert (np.diff(vtk_to_numpy(cells.GetOffsetsArray())) == corners).all()
    return vtk_to_numpy(cells.GetConnectivityArray()).reshape(-1, corners).astype(np.int64)


def face_normals(surface):
    """Each has twice the triangle's area as its length."""
    a, b, c = positions_of(surface)[primitives_of(surface, 3)].transpose(1, 0, 2)
    return np.cross(b - a, c - a)


def open_edges(triangles):
    edges = np.sort(np.stack([triangles, np.roll(triangles, 1, axis=1)], 2).reshape(-1, 2), axis=1)
    edges, uses = np.unique(edges, axis=0, return_counts=True)
    return edges[uses % 2 == 1]


def match_points(ours, theirs):
    both = np.concatenate([positions_of(ours), positions_of(theirs)])
    near = 8 * np.spacing(np.float32(np.abs(both).max()))
    return np.split(places(both, near), [ours.GetNumberOfPoints()])


def assert_agrees(ours, theirs, winding=1, borders=True):
    """The same primitives at the same places, and no open edge that VTK's lacks. VTK may drop those
    without length or area, so they do not count. `winding` is 1, -1 for reversed, or 0 for any."""
    assert theirs.GetNumberOfCells() > 0
    sides = []
    for surface, place in zip((ours, theirs), match_points(ours, theirs), strict=True):
        lists = []
        for corners in (1, 2, 3):
            found = place[primitives_of(surface, corners)]
            found = found[(np.diff(np.sort(found, axis=1), axis=1) != 0).all(axis=1)]
            if corners == 3 and winding and len(found):
                lists.append(canonical(found[:, ::winding] if surface is ours else found).tolist())
            else:
                lists.append(sorted(np.sort(found, axis=1).tolist()))
        border = np.sort(place[open_edges(primitives_of(surface, 3))], axis=1)
        sides.append((lists, {(a, b) for a, b in border.tolist() if a != b}))
    (our_lists, our_border), (their_lists, their_border) = sides
    assert list(map(len, our_lists)) == list(map(len, their_lists))
    same = our_lists == their_lists  # Not in the assertion, which would print them all.
    assert same
    assert not borders or len(our_border - their_border) == 0


def differences_at_points(ours, theirs, name):
    """Of a point array, at the points that no other point is near."""
    our_places, their_places = match_points(ours, theirs)
    uses = np.bincount(np.concatenate([our_places, their_places]))
    _, our_ids, their_ids = np.intersect1d(our_places, their_places, return_indices=True)
    alone = uses[our_places[our_ids]] == 2
    assert alone.sum() > ours.GetNumberOfPoints() / 2
    mine, expected = (values_of(side.GetPointData(), name) for side in (ours, theirs))
    return np.abs(mine[our_ids[alone]] - expected[their_ids[alone]])


def bytes_of(surface):
    """All of a surface but its field data."""
    arrays = []
    for leaf in leaves_of(surface):
        if leaf.GetNumberOfPoints() > 0:
            cells = (
                (leaf.GetCells(),)
                if leaf.IsA("vtkUnstructuredGrid")
                else (leaf.GetLines(), leaf.GetPolys())
            )
            arrays += [leaf.GetPoints().GetData(), *(own.GetConnectivityArray() for own in cells)]
            for attributes in (leaf.GetPointData(), leaf.GetCellData()):
                arrays += map(attributes.GetArray, range(attributes.GetNumberOfArrays()))
    return b"".join(vtk_to_numpy(array).tobytes() for array in arrays)


def both_ways(index, data, isovalues, field="f", association="POINTS", size=4, **options):
    """Our contour through an index, and by a full scan."""
    outputs = []
    for source in (indexed(index, data, MetaCellSize=size), source_of(data)):
        surface = contour_of(source, isovalues, field, association, **options)
        outputs.append(output_of(surface))
    return outputs


def assert_blocks_agree(ours, data, isovalues, field="f", association="POINTS", winding=1):
    crossed = 0
    inputs = [leaf for leaf in leaves_of(data) if leaf.GetNumberOfCells() > 0]
    for surface, leaf in zip(leaves_of(ours), inputs, strict=True):
        attributes = leaf.GetCellData() if association == "CELLS" else leaf.GetPointData()
        expected = attributes.HasArray(field) and vtk_contour(leaf, isovalues, field, association)
        if expected and expected.GetNumberOfCells() > 0:
            assert_agrees(surface, expected, winding)
            crossed += 1
        else:
            assert surface.GetNumberOfCells() == 0
    assert crossed > 0
