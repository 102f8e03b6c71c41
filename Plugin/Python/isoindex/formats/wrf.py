"""The output of the Weather Research and Forecasting model, after the WRF Users' Guide, chapter 5.

All variables are taken to the mass points. x and y are metres from the first of those, and z is the
geopotential height, or the level's number in a file that lacks it.
"""

from collections.abc import Collection
from typing import Any

import numpy as np

from isoindex.arrays import Array, real_type
from isoindex.formats.source import Choices, FormatError, Source
from isoindex.formats.variables import Variable
from isoindex.grids import Curvilinear, StructuredGrid, image_of
from isoindex.streams import Block, Field, Volume, volume_of

SPACE = ("bottom_top", "south_north", "west_east")
GRAVITY = 9.81


def is_output(dimensions: Collection[str]) -> bool:
    return {name.removesuffix("_stag") for name in dimensions} >= set(SPACE)


def at_mass_points(variable: Variable, step: int) -> Volume:
    """A staggered variable has one more value along an axis, half a cell before each mass point."""
    given = volume_of(variable, "tzyx"[-len(variable.shape) :], t=step)
    more = [name.endswith("_stag") for name in variable.dimensions[:-4:-1]]

    def read(*spans: slice) -> Any:
        box = given[
            tuple(
                slice(span.start, span.stop + extra)
                for span, extra in zip(spans, more, strict=True)
            )
        ]
        for axis in np.flatnonzero(more):
            along = np.moveaxis(box.astype(real_type(box.dtype), copy=False), axis, 0)
            box = np.moveaxis((along[:-1] + along[1:]) / 2, 0, axis)
        return box

    return Volume(tuple(size - extra for size, extra in zip(given.shape, more, strict=True)), read)


def grid_of(
    variables: dict[str, Variable], spacing: list[float], shape: tuple[int, ...], step: int
) -> StructuredGrid:
    if "PH" not in variables or "PHB" not in variables:
        return image_of(shape, (0, 0, 0), [*spacing, 1], None)
    change, base = (at_mass_points(variables[name], step) for name in ("PH", "PHB"))

    def points(x: slice, y: slice, z: slice) -> Array:
        east, north = (
            np.arange(shape[0])[x, None, None] * spacing[0],
            np.arange(shape[1])[y, None] * spacing[1],
        )
        heights = (change[x, y, z] + base[x, y, z]) / GRAVITY
        return np.asarray(np.stack(np.broadcast_arrays(east, north, heights), axis=-1), np.float32)

    return Curvilinear(shape, Volume((*shape, 3), points))


def read(variables: dict[str, Variable], attributes: dict[str, Any], choices: Choices) -> Source:
    volumes = [
        own
        for own in variables.values()
        if tuple(name.removesuffix("_stag") for name in own.dimensions[-3:]) == SPACE
        and len(own.shape) <= 4
        and (not choices.datasets or own.name in choices.datasets)
    ]
    if not volumes:
        raise FormatError("it has no such variable on the model's levels")
    spacing = [float(attributes.get(name, 1)) for name in ("DX", "DY")]
    if "PH" not in variables or "PHB" not in variables:
        choices.note("it lacks PH or PHB, so z counts the model's levels")

    def step(number: int) -> list[Block]:
        fields = [Field(own.name, at_mass_points(own, number)) for own in volumes]
        return [Block(grid_of(variables, spacing, fields[0].shape, number), fields)]

    count = max(own.shape[0] if len(own.shape) == 4 else 1 for own in volumes)
    minutes = variables["XTIME"][...].astype(float).ravel().tolist() if "XTIME" in variables else []
    return Source(step, count, minutes if len(minutes) == count else None)
