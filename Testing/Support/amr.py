"""Generated AMR hierarchies, and the crossings of their dual mesh by brute force."""

from dataclasses import dataclass

import numpy as np
from contours import GHOSTS, primitives_of, values_of
from datasets import attach, leaves_of, positions_of
from vtkmodules.vtkCommonDataModel import (
    vtkAMRBox,
    vtkNonOverlappingAMR,
    vtkOverlappingAMR,
    vtkStructuredData,
    vtkUniformGrid,
)
from vtkmodules.vtkIOXML import vtkXMLUniformGridAMRWriter

ORIGIN = np.array([-3.0, 1.0, 0.5])
SPACING = np.array([1.0, 0.75, 1.25])
SLOPE = np.array([0.3, -0.5, 0.8])


def linear(positions):
    return positions @ SLOPE


def rough(positions):
    x, y, z = positions.T
    return np.sin(1.7 * x + 0.3) + np.sin(2.3 * y + 0.4 * x) + np.cos(1.9 * z + 0.5 * y)


def lattice(low, high):
    """The indices of a box, with x running fastest."""
    return np.indices((high - low)[::-1]).reshape(3, -1).T[:, ::-1] + low


def slices(low, high):
    return tuple(map(slice, low, high))


@dataclass
class Hierarchy:
    """`boxes` has each box's level, first cell and end. `ratios` count from level 0."""

    ratios: list
    boxes: list
    size: np.ndarray
    flat: int | None = None

    def nodes(self):
        return np.array([axis != self.flat for axis in range(3)]).astype(int)

    def scale(self, level):
        return self.ratios[-1] // self.ratios[level]

    def centre(self):
        return ORIGIN + SPACING * self.size * self.nodes() / 2

    def radius(self, positions):
        return np.linalg.norm(positions - self.centre(), axis=1)

    def up_to(self, finest):
        boxes = [box for box in self.boxes if box[0] <= finest]
        return Hierarchy(self.ratios[: finest + 1], boxes, self.size, self.flat)

    def leaf_levels(self):
        """On the finest level's cells."""
        levels = np.zeros(self.size * self.ratios[-1], int)
        for level, low, high in sorted(self.boxes, key=lambda box: box[0]):
            levels[slices(low * self.scale(level), high * self.scale(level))] = level
        return levels

    def is_leaf(self, level, low, high):
        cells = lattice(low, high) * self.scale(level)
        return self.leaf_levels()[tuple(cells.T)] == level

    def crossings(self, function, isovalue, at_points=False):
        """Where the isovalue lies between two leaves that share a face."""
        levels = self.leaf_levels()
        if at_points:
            levels = np.pad(levels, [(0, more) for more in self.nodes()], mode="edge")
        scales = np.array([self.scale(level) for level in range(len(self.ratios))])[levels]
        cells = np.moveaxis(np.indices(levels.shape), 0, -1) // scales
        index = (cells + (0 if at_points else 0.5) * self.nodes()) * scales
        places = ORIGIN + index * SPACING / self.ratios[-1]
        values = function(places.reshape(-1, 3)).reshape(levels.shape)
        found = []
        for axis in range(3):
            p, v = np.moveaxis(places, axis, 0), np.moveaxis(values, axis, 0)
            crossed = (v[:-1] >= isovalue) != (v[1:] >= isovalue)
            a, b, start, end = p[:-1][crossed], p[1:][crossed], v[:-1][crossed], v[1:][crossed]
            found.append(a + ((isovalue - start) / (end - start))[:, None] * (b - a))
        return np.unique(np.concatenate(found), axis=0)

    def grid(self, box, fields, point_fields, poison=False, ghosts=0):
        level, low, high = box
        spacing = SPACING / self.ratios[level]
        first, end = low - ghosts * self.nodes(), high + ghosts * self.nodes()
        grid = vtkUniformGrid()
        grid.SetOrigin(ORIGIN + first * spacing)
        grid.SetSpacing(spacing)
        grid.SetDimensions(end - first + self.nodes())
        cells = lattice(first, end)
        is_ghost = ((cells < low) | (cells >= high)).any(axis=1)
        for name, function in fields.items():
            values = function(ORIGIN + (cells + 0.5 * self.nodes()) * spacing)
            values[is_ghost] = 77
            if poison:
                values[~self.is_leaf(*box)] = -99
            attach(grid.GetCellData(), name, values)
        for name, function in point_fields.items():
            attach(
                grid.GetPointData(),
                name,
                function(ORIGIN + lattice(first, end + self.nodes()) * spacing),
            )
        if ghosts:
            attach(grid.GetCellData(), GHOSTS, is_ghost.astype(np.uint8))
        return grid

    def data(
        self, fields, point_fields=None, overlapping=True, keeps=lambda number: True, **options
    ):
        """Each field is a function of positions. With `poison`, cells under finer ones are
        wrong."""
        amr = vtkOverlappingAMR() if overlapping else vtkNonOverlappingAMR()
        counts = [sum(box[0] == level for box in self.boxes) for level in range(len(self.ratios))]
        amr.Initialize(len(counts), counts)
        description = vtkStructuredData.GetDataDescription(list(self.nodes() + 1))
        if overlapping:
            amr.SetOrigin(ORIGIN)
            amr.SetGridDescription(description)
            for level, ratio in enumerate(self.ratios):
                amr.SetSpacing(level, SPACING / ratio)
        placed = [0] * len(counts)
        for number, box in enumerate(self.boxes):
            grid, level = self.grid(box, fields, point_fields or {}, **options), box[0]
            if overlapping:
                listed = vtkAMRBox(
                    grid.GetOrigin(), grid.GetDimensions(), grid.GetSpacing(), ORIGIN, description
                )
                amr.SetAMRBox(level, placed[level], listed)
            if keeps(number):
                amr.SetDataSet(level, placed[level], grid)
            placed[level] += 1
        return amr


def split(low, high, random, times):
    axis = random.integers(3)
    if times == 0 or high[axis] - low[axis] < 2:
        return [(low, high)]
    middle_high, middle_low = high.copy(), low.copy()
    middle_high[axis] = middle_low[axis] = random.integers(low[axis] + 1, high[axis])
    return split(low, middle_high, random, times - 1) + split(middle_low, high, random, times - 1)


def random_hierarchy(seed, flat=None):
    """Any ratios, with boxes that meet at faces, edges and corners, and levels that are skipped."""
    random = np.random.default_rng(seed)
    thick = np.array([axis != flat for axis in range(3)])
    steps = [[2, 2, 2], [2, 3], [4, 2], [3, 2], [[2, 1, 3], [2, 4, 2]], [5]][seed % 6]
    ratios = [np.ones(3, int)]
    for step in steps:
        ratios.append(ratios[-1] * np.where(thick, step, 1))
    size = np.where(thick, random.integers(7, 10, 3), 1)
    boxes = [(0, *ends) for ends in split(np.zeros(3, int), size, random, 2)]
    hierarchy = Hierarchy(ratios, boxes, size, flat)
    for level in range(1, len(ratios)):
        for _ in range(14):
            parent, first, end = boxes[random.integers(len(boxes))]
            low = random.integers(first, end)
            high = np.minimum(low + random.integers(1, 5, 3), end)
            scale = hierarchy.scale(parent)
            if (
                parent < level
                and (hierarchy.leaf_levels()[slices(low * scale, high * scale)] == parent).all()
            ):
                step = ratios[level] // ratios[parent]
                boxes += [(level, *ends) for ends in split(low * step, high * step, random, 1)]
    return hierarchy.up_to(max(box[0] for box in boxes))


def nested(shift=0):
    """Three levels. The finest reaches the border of the middle one, which is a jump of two."""
    ends = [
        (0, [0, 0, 0], [6, 16, 10]),
        (0, [6, 0, 0], [12, 16, 10]),
        (1, [10 + shift, 8, 4], [22, 24, 12]),
    ]
    ends += [(1, [10 + shift, 8, 12], [22, 24, 18]), (2, [20 + 2 * shift, 16, 8], [40, 40, 32])]
    boxes = [(level, np.array(low), np.array(high)) for level, low, high in ends]
    return Hierarchy([np.full(3, 2**level) for level in range(3)], boxes, np.array([12, 16, 10]))


def write_amr(path, amr):
    writer = vtkXMLUniformGridAMRWriter()
    writer.SetInputData(amr)
    writer.SetFileName(str(path))
    assert writer.Write()
    return path


def only(output):
    (surface,) = leaves_of(output)
    return surface


def assert_same_points(surface, expected):
    ours = positions_of(surface)
    assert len(ours) == len(expected) > 0
    for direction in ([1, 0.37, 0.11], [-0.23, 1, 0.57], [0.71, -0.19, 1]):
        assert np.allclose(
            np.sort(ours @ direction), np.sort(expected @ direction), rtol=0, atol=2e-5
        )


def unpaired_edges(surface):
    """Those that triangles do not use as often in one direction as in the other."""
    triangles = primitives_of(surface, 3)
    edges = np.stack([triangles, np.roll(triangles, -1, axis=1)], 2).reshape(-1, 2)
    distinct, place = np.unique(np.sort(edges, axis=1), axis=0, return_inverse=True)
    return distinct[np.bincount(place.ravel(), np.sign(edges[:, 1] - edges[:, 0])) != 0]


def assert_closed_within(surface, bounds, margin):
    """An open edge may lie only within `margin` of a wall."""
    ends = positions_of(surface)[unpaired_edges(surface).ravel()]
    low, high = np.reshape(bounds, (3, 2)).T
    assert (np.minimum(ends - low, high - ends) <= np.array(margin) * 1.0001).any(axis=1).all()


def signed_volume(surface):
    a, b, c = positions_of(surface)[primitives_of(surface, 3)].transpose(1, 0, 2)
    return np.einsum("ij,ij", a, np.cross(b, c)) / 6


def assert_sphere(surface, centre, radius, degrees=8):
    """Of a field that is the distance from the centre, so it faces inwards."""
    outwards = positions_of(surface) - centre
    assert len(unpaired_edges(surface)) == 0
    assert 0.9 < -signed_volume(surface) / (4 / 3 * np.pi * radius**3) < 1.01
    cosines = -np.einsum("ij,ij->i", values_of(surface.GetPointData(), "Normals"), outwards)
    assert (cosines / np.linalg.norm(outwards, axis=1)).min() > np.cos(np.radians(degrees))
