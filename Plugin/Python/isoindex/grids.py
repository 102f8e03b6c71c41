"""The kinds of grid, and a grid with its fields."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from isoindex.arrays import Array, three

IDENTITY = (1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0)


@dataclass(frozen=True)
class Image:
    """The point with the index i lies at `origin + direction @ (spacing * i)`."""

    shape: Sequence[int]
    origin: Sequence[float] = (0.0, 0.0, 0.0)
    spacing: Sequence[float] = (1.0, 1.0, 1.0)
    direction: Sequence[float] = IDENTITY
    """A matrix, row by row."""


@dataclass(frozen=True)
class Rectilinear:
    axes: Sequence[Sequence[float]]
    """The points' coordinates along x, y and z."""

    @property
    def shape(self) -> Sequence[int]:
        return tuple(map(len, self.axes))


@dataclass(frozen=True)
class Curvilinear:
    shape: Sequence[int]
    points: Any
    """An array with the grid's three axes, and a fourth for x, y and z."""


@dataclass(frozen=True)
class Mesh:
    """Linear cells, with VTK's type numbers and order of nodes."""

    points: Array
    cell_types: Array
    connectivity: Array
    """The point ids of one cell after the other."""

    @property
    def offsets(self) -> Array:
        """Where each cell starts in the connectivity, and then its end."""
        sizes = np.zeros(256, np.int64)
        sizes[[1, 3, 5, 8, 9, 10, 11, 12, 13, 14]] = [1, 2, 3, 4, 4, 4, 8, 8, 6, 5]
        return np.concatenate([np.zeros(1, np.int64), np.cumsum(sizes[self.cell_types])])


StructuredGrid = Image | Rectilinear | Curvilinear


@dataclass(frozen=True)
class Dataset:
    """A field has the axes of a structured grid, or one for a mesh, and one more for any
    components."""

    grid: StructuredGrid | Mesh
    fields: dict[str, Array] = field(default_factory=dict)
    cell_fields: dict[str, Array] = field(default_factory=dict)

    def rows_of(self, values: Array) -> Array:
        """With a row for each point or cell, and x running fastest."""
        return (
            values
            if isinstance(self.grid, Mesh)
            else values.swapaxes(0, 2).reshape(-1, *values.shape[3:])
        )

    def arrays_for_vtk(self) -> tuple[dict[str, Array], dict[str, Array]]:
        """The rows of the point fields and of the cell fields, with VTK's form of ghost flags."""
        at_cells = {name: self.rows_of(values) for name, values in self.cell_fields.items()}
        if (flags := at_cells.pop("ghostFlags", None)) is not None:
            at_cells["vtkGhostType"] = (flags & 1) | (flags & 2) << 4 | (flags & 4) << 1
        return {name: self.rows_of(values) for name, values in self.fields.items()}, at_cells

    def to_pyvista(self) -> Any:
        """It shares the arrays."""
        import pyvista

        from isoindex.vtk_data import data_set_of

        return pyvista.wrap(data_set_of(self))


def cells_of(shape: Sequence[int]) -> tuple[int, ...]:
    """An axis with a single point is one cell thick."""
    return tuple(max(count - 1, 1) for count in shape)


def image_of(
    shape: Sequence[int],
    origin: Iterable[float],
    spacing: Iterable[float],
    direction: ArrayLike | None,
) -> Image:
    matrix = np.eye(3) if direction is None else np.asarray(direction, float).reshape(3, 3)
    steps = three(spacing, "spacing", 1)
    if not np.linalg.det(matrix) or not all(steps):
        raise ValueError("The spacing or the direction leaves the grid no volume.")
    return Image(tuple(shape), three(origin, "origin", 0), steps, matrix.ravel().tolist())


def image_of_steps(shape: Sequence[int], origin: Iterable[float], steps: ArrayLike) -> Image:
    """Column n of `steps` leads from a point to the next along axis n."""
    matrix = np.asarray(steps, float)
    lengths = np.linalg.norm(matrix, axis=0)
    return image_of(shape, origin, lengths, matrix / np.where(lengths > 0, lengths, 1))


def grid_of_axes(axes: Sequence[Array]) -> Image | Rectilinear:
    """An image if the coordinates ascend evenly, but for the rounding of their type."""
    steps = []
    for axis in axes:
        even = np.linspace(float(axis[0]), float(axis[-1]), len(axis))
        rounding = 2 * np.spacing(np.abs(axis).max()) if axis.dtype.kind == "f" else 0
        steps.append(even[1] - even[0] if len(axis) > 1 else 1.0)
        if (
            not steps[-1] > 0
            or np.abs(axis - even).max() > min(rounding, 1e-3 * steps[-1]) + 1e-9 * steps[-1]
        ):
            return Rectilinear([np.asarray(axis, float).tolist() for axis in axes])
    return image_of([len(axis) for axis in axes], [axis[0] for axis in axes], steps, None)
