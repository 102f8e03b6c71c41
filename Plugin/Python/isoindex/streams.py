"""Fields that the writer reads a box at a time."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from isoindex.arrays import Array, Sliceable, as_numbers
from isoindex.grids import Curvilinear, StructuredGrid, cells_of


@dataclass
class Volume:
    """An array with the axes x, y, z and perhaps components, whose boxes are made on demand."""

    shape: tuple[int, ...]
    read: Callable[[slice, slice, slice], Any]

    def __getitem__(self, key: tuple[slice, ...]) -> Any:
        return self.read(*key)

    def map(self, function: Callable[[Any], Any]) -> "Volume":
        return Volume(self.shape, lambda x, y, z: function(self.read(x, y, z)))


def volume_of(array: Sliceable, axes: str, **places: int) -> Volume:
    """`axes` has a letter for each of the array's: x, y, z, c for components, or another one.

    An axis is left out at the place that its letter is given, and another letter's at 0.
    """
    kept = [axis for axis in axes if axis in "xyzc" and axis not in places]
    order = [axis for axis in "xyzc" if axis in kept or axis != "c"]

    def read(x: slice, y: slice, z: slice) -> Any:
        spans = {"x": x, "y": y, "z": z, "c": slice(None)}
        box = array[tuple(spans[axis] if axis in kept else places.get(axis, 0) for axis in axes)]
        box = np.asanyarray(box).transpose([kept.index(axis) for axis in order if axis in kept])
        return box[tuple(slice(None) if axis in kept else None for axis in order)]

    return Volume(
        tuple(int(array.shape[axes.index(axis)]) if axis in kept else 1 for axis in order), read
    )


class Field:
    """The compiled module reads these attributes."""

    def __init__(
        self, name: str, values: Sliceable, cells: bool = False, is_active: bool = False
    ) -> None:
        if not isinstance(name, str):
            raise TypeError(f"A field's name must be text, and is {name!r}.")
        self.name, self.values, self.cells, self.is_active = name, values, cells, is_active
        self.shape = tuple(values.shape[:3])
        self.components = values.shape[3] if len(values.shape) > 3 else 1
        self.sample = as_numbers(values[(slice(0, 1),) * 3])

    def read(self, first: Sequence[int], end: Sequence[int]) -> Array:
        box = as_numbers(self.values[tuple(map(slice, first, end))])
        shape = tuple(high - low for low, high in zip(first, end, strict=True))
        if box.shape != (*shape, *self.values.shape[3:]) or box.dtype != self.sample.dtype:
            raise ValueError(
                f"The field {self.name!r} changed its shape or type while it was read."
            )
        return box if box.ndim > 3 else box[..., None]


@dataclass
class Block:
    grid: StructuredGrid
    fields: Sequence[Field]
    name: str = ""

    def __post_init__(self) -> None:
        self.points = (
            Field("points", self.grid.points) if isinstance(self.grid, Curvilinear) else None
        )
        for field in [*self.fields, *filter(None, [self.points])]:
            needed = cells_of(self.grid.shape) if field.cells else tuple(self.grid.shape)
            if field.shape != needed:
                raise ValueError(
                    f"The field {field.name!r} has the shape {field.shape}, and needs {needed}."
                )
