"""Headerless raw files."""

import argparse
import math
from pathlib import Path
from typing import Any

import numpy as np

from isoindex.command.failure import CommandError
from isoindex.formats.raw import RawArray
from isoindex.formats.source import Source, steps_of_array
from isoindex.grids import image_of

# With VTK's number for each.
RAW_TYPES = {
    "int8": 15,
    "uint8": 3,
    "int16": 4,
    "uint16": 5,
    "int32": 6,
    "uint32": 7,
    "int64": 16,
    "uint64": 17,
    "float32": 10,
    "float64": 11,
}


def require_sizes(options: argparse.Namespace) -> None:
    """Surplus bytes are more likely a wrong shape than a header."""
    needed = np.dtype(options.type).itemsize * math.prod(options.shape)
    for file in options.inputs:
        if (actual := file.stat().st_size) != needed:
            shape = " x ".join(map(str, options.shape))
            raise CommandError(
                f"{file} has {actual} bytes, but {shape} values of {options.type} take {needed}."
            )


def read_raw(file: Path, options: argparse.Namespace) -> Source:
    dtype = np.dtype(options.type).newbyteorder(">" if options.byte_order == "big" else "<")
    grid = image_of(options.shape, options.origin or (0, 0, 0), options.spacing or (1, 1, 1), None)
    return steps_of_array(
        RawArray(file, 0, dtype, options.shape[::-1]),
        "zyx",
        lambda _: grid,
        [options.name or "values"],
    )


def raw_reader_settings(options: argparse.Namespace) -> dict[str, Any]:
    """The properties of ParaView's ImageReader, with which ranks read their own slabs."""
    return {
        "DataExtent": [bound for count in options.shape for bound in (0, count - 1)],
        "DataScalarType": RAW_TYPES[options.type],
        "DataByteOrder": "BigEndian" if options.byte_order == "big" else "LittleEndian",
        "DataSpacing": options.spacing or [1, 1, 1],
        "DataOrigin": options.origin or [0, 0, 0],
        "ScalarArrayName": options.name or "values",
        "FileDimensionality": 3,
        "FileLowerLeft": 1,
        "ReadAsImageStack": 0,
    }
