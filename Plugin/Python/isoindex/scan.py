"""Contours of arrays in memory."""

from collections.abc import Iterable, Mapping

import numpy as np
from numpy.typing import ArrayLike

from isoindex import _core
from isoindex.arrays import as_numbers
from isoindex.grids import image_of
from isoindex.request import Request, numbers_of
from isoindex.surface import Surface, surface_of

CONTOURED = "values"


def contour(
    array: ArrayLike,
    isovalues: ArrayLike,
    *,
    spacing: Iterable[float] = (1, 1, 1),
    origin: Iterable[float] = (0, 0, 0),
    direction: ArrayLike | None = None,
    fields: Mapping[str, ArrayLike] | None = None,
    normals: bool = True,
    gradients: bool = False,
    stride: int = 1,
    double: bool = False,
    drop_degenerate: bool = False,
    threads: int = 0,
) -> Surface:
    """The isosurface of a 3-D array, or the isolines of a 2-D one.

    A sample is inside if it is at least the isovalue, and NaN means no data. The sample with the
    index i lies at `origin + direction @ (spacing * i)`. `fields` are interpolated onto the
    surface. They have the array's shape, and may have one more axis for components.

    An array whose values lie without gaps, in any order of its axes, is not copied.
    """
    values = as_numbers(array)
    if values.ndim not in (2, 3):
        raise ValueError(f"The array must have two or three axes, and has {values.ndim}.")
    shape = (*values.shape, 1)[:3]
    image = image_of(shape, origin, spacing, direction)

    # The library's first axis is the one that runs fastest in memory.
    order = sorted(range(values.ndim), key=lambda axis: abs(values.strides[axis]))
    columns = []
    for name, given in [(CONTOURED, values), *(fields or {}).items()]:
        own = as_numbers(given)
        if own.shape[: values.ndim] != values.shape or own.ndim > values.ndim + 1:
            raise ValueError(
                f"The field {name!r} has the shape {own.shape}, and the array {values.shape}."
            )
        rows = np.ascontiguousarray(own.transpose(*order[::-1], *range(values.ndim, own.ndim)))
        columns.append(
            (name, rows.reshape(values.size, own.shape[-1] if own.ndim > values.ndim else 1))
        )
    order = [*order, 2][:3]
    turned = image_of(
        [shape[axis] for axis in order],
        image.origin,
        [image.spacing[axis] for axis in order],
        np.reshape(image.direction, (3, 3))[:, order],
    )
    request = Request(
        CONTOURED,
        numbers_of(isovalues),
        normals=normals,
        gradients=gradients,
        stride=stride,
        double=double,
        drop_degenerate=drop_degenerate,
        threads=threads,
    )
    return surface_of(_core.contour(turned, columns, request))
