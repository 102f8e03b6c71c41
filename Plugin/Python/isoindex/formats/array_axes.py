"""What the axes of an HDF5 or Zarr array are, as far as its metadata tells."""

import json
from collections.abc import Sequence
from typing import Any

import numpy as np

from isoindex.arrays import Array
from isoindex.formats.cf_layout import TIME_NAMES, axis_named, is_monotonic, last_part
from isoindex.formats.variables import dimensions_of


def names_of_axes(array: Any) -> Sequence[str]:
    if "axistags" in array.attrs:  # Of ilastik and VIGRA.
        return [axis["key"] for axis in json.loads(array.attrs["axistags"])["axes"]]
    if hasattr(array, "dims"):
        return [axis.label or (axis[0].name if len(axis) else "") for axis in array.dims]
    return [name or "" for name in dimensions_of(array)]


def fiji_spacing(array: Any) -> Sequence[float] | None:
    """Fiji and ilastik write it for arrays with z first."""
    sizes = np.ravel(array.attrs.get("element_size_um", []))[::-1].tolist()
    return sizes if len(sizes) == 3 else None


def named_axes(array: Any) -> str | None:
    """The letters of --axes. None unless every axis is known."""
    others = dict.fromkeys(TIME_NAMES, "t") | dict.fromkeys(("c", "channel", "channels"), "f")
    letters = "".join(
        axis_named(name) or others.get(last_part(name), "") for name in names_of_axes(array)
    )
    if len(set(letters)) == len(array.shape) and {"x", "y"} <= set(letters):
        return letters
    return "zyx" if len(array.shape) == 3 and fiji_spacing(array) else None


def scale_along(array: Any, axes: str, letter: str) -> Array | None:
    """The values of the HDF5 dimension scale that is attached to an axis."""
    if (
        letter not in axes
        or not hasattr(array, "dims")
        or not len(axis := array.dims[axes.index(letter)])
    ):
        return None
    values: Array = np.ravel(axis[0][...])
    fits = values.dtype.kind in "iuf" and len(values) == array.shape[axes.index(letter)]
    return values if fits and is_monotonic(values) else None
