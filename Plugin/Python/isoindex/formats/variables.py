"""Variables with named dimensions, decoded after the CF Metadata Conventions, sections 2.5
and 8.1."""

import base64
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from isoindex.arrays import Sliceable, real_type
from isoindex.formats.source import FormatError

MASKING = ("_FillValue", "missing_value", "valid_min", "valid_max", "valid_range")


@dataclass
class Variable:
    """Its slices are unpacked, with NaN for missing values."""

    name: str
    stored: Sliceable
    dtype: np.dtype[Any]
    dimensions: Sequence[str]
    attributes: dict[str, Any]
    default_fill: Any = None
    """What the file has where nothing was written."""

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(self.stored.shape)

    def text(self, attribute: str) -> str:
        return str(self.attributes.get(attribute, "")).strip().lower()

    def is_encoded(self) -> bool:
        return any(name in self.attributes for name in (*MASKING, "scale_factor", "add_offset"))

    def as_stored(self, values: Any) -> Any:
        """Classic files have no unsigned types, and mark them with an attribute."""
        if self.text("_Unsigned") == "true" and values.dtype.kind == "i":
            return values.view(values.dtype.str.replace("i", "u"))
        return values

    def missing_in(self, values: Any) -> Any:
        def numbers(name: str, default: Any = ()) -> Any:
            given = np.ravel(self.attributes.get(name, default))
            if given.dtype.kind not in "iuf":
                given = given.astype(float)
            return self.as_stored(given) if self.dtype.kind != "f" else given.astype(self.dtype)

        fills = numbers("_FillValue", () if self.default_fill is None else self.default_fill)
        missing = np.isin(
            values,
            np.concatenate(
                [
                    fills,
                    numbers("missing_value").astype(
                        fills.dtype if len(fills) and self.dtype.kind == "f" else float
                    ),
                ]
            ),
        )
        ends = numbers("valid_range")
        # Some files give the range of packed values after unpacking, against the conventions.
        for limits, is_beyond in (
            (numbers("valid_min", ends[:1]), np.less),
            (numbers("valid_max", ends[1:2]), np.greater),
        ):
            if len(limits):
                is_unpacked = limits.dtype.kind == "f" and self.dtype.kind != "f"
                missing |= is_beyond(self.unpacked(values) if is_unpacked else values, limits[0])
        return missing

    def unpacked(self, values: Any) -> Any:
        scale, offset = (
            np.ravel(self.attributes.get(name, default))[0]
            for name, default in (("scale_factor", np.float32(1)), ("add_offset", np.float32(0)))
        )
        result = values.astype(np.result_type(real_type(values.dtype), scale.dtype, offset.dtype))
        if (scale, offset) != (1, 0):
            result *= scale
            result += offset
        return result

    def __getitem__(self, key: Any) -> Any:
        values = self.as_stored(np.asarray(self.stored[key]))
        missing = self.missing_in(values)
        if self.dtype.kind == "f" or self.is_encoded():
            result = self.unpacked(values)
            result[missing] = np.nan
            return result
        if missing.any():
            raise FormatError(
                f"parts of {self.name} were never written. Give --fill-value {self.default_fill}"
            )
        return values


def dimensions_of(array: Any) -> Sequence[str]:
    """Of a Zarr array. Empty if they have no names."""
    names = array.attrs.get("_ARRAY_DIMENSIONS") or getattr(
        getattr(array, "metadata", None), "dimension_names", None
    )
    return tuple(names or ())


def variable_of(name: str, array: Any) -> Variable:
    """Of an HDF5 or Zarr array.

    xarray keeps the fill value as the array's own in Zarr's format 2, and as an attribute in 3.
    """
    attributes = dict(array.attrs)
    if "_ARRAY_DIMENSIONS" in attributes and getattr(array, "fill_value", None) is not None:
        attributes.setdefault("_FillValue", array.fill_value)
    if isinstance(attributes.get("_FillValue"), str):
        attributes["_FillValue"] = np.frombuffer(base64.b64decode(attributes["_FillValue"]), "<f8")
    return Variable(name, array, np.dtype(array.dtype), dimensions_of(array), attributes)
