"""What every format's reader takes and gives."""

import importlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from isoindex.arrays import Sliceable
from isoindex.grids import StructuredGrid
from isoindex.streams import Block, Field, volume_of


class FormatError(Exception):
    """The message is a cause and a way out. It does not name the file."""


@dataclass
class Choices:
    """What the user has said about the input."""

    scratch: Path | None = None
    """The folder for values that have to be unpacked."""
    fields: Sequence[str] = ()
    datasets: Sequence[str] = ()
    axes: str | None = None
    places: dict[str, int] = field(default_factory=dict)
    is_flat: bool = False
    fill_values: Sequence[float] = ()
    spacing: Sequence[float] | None = None
    origin: Sequence[float] | None = None
    name: str | None = None
    note: Callable[[str], object] = print


class TimeUnit(NamedTuple):
    since: str
    """Such as "days since 2001-01-01"."""
    calendar: str


@dataclass
class Source:
    step: Callable[[int], Sequence[Block]]
    count: int = 1
    times: Sequence[float] | None = None
    """None if the file has none. Several steps then count from zero."""
    files: Sequence[Path] = ()
    """Those that the header leads to."""
    shows_next_step: bool = False
    time_unit: TimeUnit | None = None


def library(name: str) -> Any:
    try:
        return importlib.import_module(name)
    except ImportError as error:
        raise FormatError(
            f"reading it needs the library {name}. Run `pip install {name}`, "
            f"or on Debian `apt install python3-{name.lower()}`"
        ) from error


def checked_axes(axes: str, shape: Sequence[int]) -> str:
    if len(axes) != len(shape):
        raise FormatError(f"it has the shape {tuple(shape)}, so --axes needs {len(shape)} letters")
    return axes


def steps_of_array(
    array: Sliceable,
    axes: str,
    place: Callable[[Sequence[int]], StructuredGrid],
    names: Sequence[str],
    convert: Callable[[Any], Any] | None = None,
) -> Source:
    """`axes` are as for `volume_of`. Along t lie steps, and along f the named fields.

    `place` makes the grid of a shape.
    """
    checked_axes(axes, array.shape)

    def step(number: int) -> list[Block]:
        volumes = [volume_of(array, axes, t=number, f=n) for n in range(len(names))]
        fields = [
            Field(name, volume.map(convert) if convert else volume, is_active=name == names[0])
            for name, volume in zip(names, volumes, strict=True)
        ]
        return [Block(place(fields[0].shape), fields)]

    return Source(step, array.shape[axes.index("t")] if "t" in axes else 1)


def channel_names(name: str, shape: Sequence[int], axes: str) -> list[str]:
    """The first has the name as it is."""
    count = shape[axes.index("f")] if "f" in checked_axes(axes, shape) else 1
    return [name, *(f"{name} {number}" for number in range(2, count + 1))]
