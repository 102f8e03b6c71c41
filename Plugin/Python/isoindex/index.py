"""An open index."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from isoindex import _core
from isoindex.arrays import Array
from isoindex.grids import Curvilinear, Dataset, Image, Mesh, Rectilinear, cells_of
from isoindex.request import Progress, Request, numbers_of
from isoindex.surface import Surface, by_association, surface_of


@dataclass(frozen=True)
class FieldInfo:
    name: str
    at_cells: bool
    dtype: np.dtype[Any]
    components: int
    range: Sequence[float]
    """The least and the greatest finite value, or magnitude."""


def with_axes(values: Array, shape: Sequence[int]) -> Array:
    """A view, with x as axis 0, of values that have x running fastest."""
    return values.reshape(*shape[::-1], *values.shape[1:]).swapaxes(0, 2)


def dataset_of(described: tuple[Any, ...], fields: list[tuple[str, bool, Array]]) -> Dataset:
    kind, *parts = described
    at_points, at_cells = by_association(fields)
    if kind == "Mesh":
        return Dataset(Mesh(*parts), at_points, at_cells)
    grid: Image | Rectilinear | Curvilinear
    if kind == "Curvilinear":
        grid = Curvilinear(tuple(parts[0]), with_axes(parts[1], parts[0]))
    else:
        grid = Image(*map(tuple, parts)) if kind == "Image" else Rectilinear(*parts)
    return Dataset(
        grid,
        {name: with_axes(values, grid.shape) for name, values in at_points.items()},
        {name: with_axes(values, cells_of(grid.shape)) for name, values in at_cells.items()},
    )


class Index:
    """It keeps showing the steps that it had when it was opened. Threads may share one.

    A query takes a `step`, of which -1 is the last, or else a `time`. `fields` names the fields to
    put on the result, by default all. `region` is the least and the greatest x, then y and then z.
    `stride` takes every nth sample of a structured grid, or leaves out the finest AMR levels.
    """

    def __init__(self, path: str | os.PathLike[str], cache_size: int = 1024) -> None:
        """`cache_size` is the MiB that may keep what queries have read."""
        self.path = os.fspath(path)
        self._index = _core.Index(self.path, cache_size << 20)

    def __len__(self) -> int:
        """The number of steps."""
        return self._index.step_count()

    def __repr__(self) -> str:
        return f"<Index {self.path!r}: {len(self)} steps of {self.fields}>"

    @property
    def times(self) -> list[float]:
        """Empty if the data has no time."""
        return self._index.times()

    @property
    def fields(self) -> list[str]:
        """The names of the numeric fields that the first or the last step has."""
        return list(dict.fromkeys(info.name for step in (0, -1) for info in self.describe(step)))

    def describe(self, step: int = 0) -> list[FieldInfo]:
        """The numeric fields of a step."""
        return [FieldInfo(*info) for info in self._index.fields(self._step(step, None))]

    def contour(
        self,
        field: str,
        isovalues: ArrayLike,
        step: int | None = None,
        *,
        time: float | None = None,
        cells: bool = False,
        fields: Sequence[str] | None = None,
        normals: bool = True,
        gradients: bool = False,
        region: Sequence[float] | None = None,
        stride: int = 1,
        double: bool = False,
        drop_degenerate: bool = False,
        global_ids: bool = False,
        piece: int = 0,
        pieces: int = 1,
        threads: int = 0,
        progress: Progress | None = None,
    ) -> Surface:
        """Reads only what the surface crosses.

        `field` may be a component such as "U_X", or a vector, which means its magnitude. `cells`
        chooses the cell field where the points have one of that name. A surface that is larger than
        memory can be made as one `piece` of several after the other.
        """
        request = Request(
            field,
            numbers_of(isovalues),
            self._step(step, time),
            cells,
            normals,
            gradients,
            fields,
            region,
            stride,
            double,
            drop_degenerate,
            global_ids,
            piece,
            pieces,
            threads,
            progress,
        )
        return surface_of(self._index.contour(request))

    def slice(
        self,
        origin: ArrayLike,
        normal: ArrayLike,
        step: int | None = None,
        *,
        time: float | None = None,
        offsets: ArrayLike = 0,
        fields: Sequence[str] | None = None,
        threads: int = 0,
    ) -> Surface:
        """The cut with a plane, or with several at these distances from it."""
        request = Request(
            "", numbers_of(offsets), self._step(step, time), fields=fields, threads=threads
        )
        return surface_of(self._index.slice(request, numbers_of(origin), numbers_of(normal)))

    def read_blocks(
        self,
        fields: Sequence[str] | None = None,
        step: int | None = None,
        *,
        time: float | None = None,
        region: Sequence[float] | None = None,
        stride: int = 1,
        threads: int = 0,
    ) -> list[Dataset]:
        """The stored data, equal to the bit: one grid, or one for each block or AMR box."""
        request = Request(
            step=self._step(step, time),
            fields=fields,
            region=region,
            stride=stride,
            threads=threads,
        )
        return [dataset_of(*block) for block in self._index.read(request)]

    def read(
        self,
        field: str,
        step: int | None = None,
        *,
        time: float | None = None,
        cells: bool = False,
        region: Sequence[float] | None = None,
        stride: int = 1,
        threads: int = 0,
    ) -> Array:
        """The values of one field of a single grid."""
        blocks = self.read_blocks(
            [field], step, time=time, region=region, stride=stride, threads=threads
        )
        if len(blocks) != 1:
            cause = (
                f"has {len(blocks)} blocks there. Use read_blocks."
                if blocks
                else "has no cell there."
            )
            raise _core.Error(f"{self.path} {cause}")
        (data,) = blocks
        found = data.fields | data.cell_fields if cells else data.cell_fields | data.fields
        if field not in found:
            raise _core.Error(f'{self.path} has no field "{field}" to read. It has {list(found)}.')
        return found[field]

    def _step(self, step: int | None, time: float | None) -> int:
        if step is not None and time is not None:
            raise ValueError("Give a step or a time, not both.")
        if time is not None:
            return self._index.step_at(time)
        if not -len(self) <= (step or 0) < len(self):
            raise _core.Error(
                f"{self.path} has no step {step}. Its steps are 0 to {len(self) - 1}."
            )
        return (step or 0) % len(self)


def open(path: str | os.PathLike[str], cache_size: int = 1024) -> Index:
    """Opens an index directory, and reads none of its values."""
    return Index(path, cache_size)
