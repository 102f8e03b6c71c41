"""Writes an index."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike

from isoindex import _core
from isoindex.arrays import Sliceable, real_type
from isoindex.grids import Curvilinear, Rectilinear, StructuredGrid, image_of
from isoindex.request import Progress, numbers_of
from isoindex.streams import Block, Field, Volume, volume_of

COMPRESSIONS = ("None", "LZ4", "Zstd", "Packed")
STRUCTURES = ("Auto", "IntervalTree", "TimeTree", "TBON", "PTOT")


@dataclass
class Settings:
    """As the compiled module takes them."""

    append: bool
    add_fields: bool
    structure: int
    compression: int
    meta_cell_size: int
    memory_bytes: int
    fields: Sequence[str]
    derive: Sequence[str]
    velocity: Sequence[str]
    fill_values: Sequence[float]
    progress: Progress | None
    threads: int = 0
    collapse_threshold: float = -1
    subdivision_threshold: int = 8
    shows_next_step: bool = False
    welds_blocks: bool = False


def place_among(names: Sequence[str], name: str, what: str) -> int:
    lower = [known.lower() for known in names]
    if name.lower() not in lower:
        raise ValueError(f"{what} must be one of {', '.join(names)}, and is {name!r}.")
    return lower.index(name.lower())


def names_of(names: str | Iterable[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


def as_volume(name: str, given: Any) -> Volume:
    array = given if hasattr(given, "shape") else np.asarray(given)
    if not 2 <= len(array.shape) <= 4 or 0 in array.shape:
        raise ValueError(
            f"{name!r} has the shape {array.shape}. It needs two or three axes, or four "
            "with components."
        )
    return volume_of(array, "xyzc"[: len(array.shape)])


class Writer:
    """Writes steps into an index directory. Readers see them once they are committed.

    As a context manager it commits at the end, unless there was an exception. A failure loses the
    steps since the last commit, and no others. docs/usage.md describes the options.
    """

    def __init__(
        self,
        path: str | os.PathLike[str],
        *,
        append: bool = False,
        add_fields: bool = False,
        memory_limit: int = 512,
        structure: str = "Auto",
        compression: str = "Packed",
        meta_cell_size: int = 0,
        fields: str | Iterable[str] = (),
        derive: str | Iterable[str] = (),
        velocity: str | Iterable[str] = (),
        fill_values: ArrayLike = (),
        threads: int = 0,
        progress: Progress | None = None,
    ) -> None:
        """`memory_limit` is in MiB."""
        if memory_limit < 1:
            raise ValueError("memory_limit must be at least 1 MiB.")
        settings = Settings(
            bool(append),
            bool(add_fields),
            place_among(STRUCTURES, structure, "structure"),
            place_among(COMPRESSIONS, compression, "compression"),
            meta_cell_size,
            int(memory_limit) << 20,
            names_of(fields),
            names_of(derive),
            names_of(velocity),
            numbers_of(fill_values),
            progress,
            threads,
        )
        self._writer = _core.Writer(os.fspath(path), settings)

    def __enter__(self) -> "Writer":
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        try:
            if kind is None:
                self.commit()
        finally:
            self._writer.close()

    @property
    def times(self) -> list[float]:
        """Of the steps so far, with those that an appended index had."""
        return self._writer.times()

    def add_step(
        self,
        fields: Mapping[str, Sliceable],
        time: float | None = None,
        *,
        cell_fields: Mapping[str, Sliceable] | None = None,
        spacing: Iterable[float] = (1, 1, 1),
        origin: Iterable[float] = (0, 0, 0),
        direction: ArrayLike | None = None,
        axes: Sequence[ArrayLike] | None = None,
        points: Sliceable | None = None,
    ) -> None:
        """Reads the fields a box at a time, from anything that slices like an array.

        A field has two or three axes, or four with components. A cell field has one value fewer
        along each. The grid is an image, unless `axes` gives the coordinates along each axis, or
        `points` those of each point. Times must ascend, and without one a step follows the last
        by 1.
        """
        given = [(name, values, False) for name, values in fields.items()]
        given += [(name, values, True) for name, values in (cell_fields or {}).items()]
        if not given:
            raise ValueError("A step needs a field.")
        own = [
            Field(name, as_volume(name, values), cells, name == given[0][0])
            for name, values, cells in given
        ]
        is_flat = own[0].cells and len(np.shape(cast(ArrayLike, given[0][1]))) == 2
        shape = [
            count + (own[0].cells and not (is_flat and axis == 2))
            for axis, count in enumerate(own[0].shape)
        ]

        grid: StructuredGrid = image_of(shape, origin, spacing, direction)
        if axes is not None:
            grid = Rectilinear([*map(numbers_of, axes), [0.0]][:3])
        if points is not None:
            grid = Curvilinear(
                shape,
                as_volume("points", points).map(
                    lambda box: box.astype(real_type(box.dtype), copy=False)
                ),
            )
        self._writer.add_step([Block(grid, own)], None if time is None else float(time))

    def add_index(self, path: str | os.PathLike[str], steps: str = "") -> None:
        """Adds the steps of another index. `steps` is a slice such as "0:100:10"."""
        self._writer.add_index(os.fspath(path), steps)

    def commit(self) -> None:
        """Makes the steps so far visible to readers. More may follow."""
        self._writer.commit()

    def close(self) -> None:
        """Commits, and releases the directory to other writers."""
        self.__exit__(None)
