"""Arrays in the forms that the library takes."""

from collections.abc import Iterable
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


class Sliceable(Protocol):
    """An array of NumPy, h5py, Zarr, xarray, Dask or the like."""

    @property
    def shape(self) -> tuple[int, ...]: ...

    def __getitem__(self, key: Any, /) -> Any: ...


def supported_type(given: np.dtype[Any]) -> np.dtype[Any]:
    """Integers, float32 and float64 stay as they are, in this machine's byte order."""
    if given.kind == "b":
        return np.dtype(np.uint8)
    if given.kind == "f":
        return np.dtype(np.float32 if given.itemsize <= 4 else np.float64)
    if given.kind not in "iu":
        raise TypeError(f"The values must be real numbers, and are of the type {given}.")
    return given.newbyteorder("=")


def real_type(given: np.dtype[Any]) -> np.dtype[Any]:
    """float32 if that holds all values of the type, and otherwise float64."""
    return supported_type(np.promote_types(supported_type(given), np.float32))


def as_numbers(values: Any) -> Array:
    """It copies only what the library cannot read as it is. Masked values become NaN."""
    if isinstance(values, np.ma.MaskedArray):
        masked: Any = values
        values = masked.astype(real_type(values.dtype)).filled(np.nan)
    array = np.asarray(values)
    if array.dtype.kind == "b":
        return array.view(np.uint8)
    array = np.require(array, supported_type(array.dtype), "A")
    return array.copy() if any(stride % array.itemsize for stride in array.strides) else array


def three(values: Iterable[float], name: str, missing: float) -> tuple[float, ...]:
    """Two numbers do for flat data."""
    numbers = tuple(map(float, values))
    if len(numbers) not in (2, 3):
        raise ValueError(f"{name} needs a number for each axis, and has {len(numbers)}.")
    return (*numbers, missing)[:3]
