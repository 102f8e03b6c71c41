"""Headerless raw files."""

import argparse
import math
from pathlib import Path
from typing import Any

from isoindex_command.failure import CommandError

# Each type's size in bytes and VTK's number for it.
RAW_TYPES = {
    "int8": (1, 15),
    "uint8": (1, 3),
    "int16": (2, 4),
    "uint16": (2, 5),
    "int32": (4, 6),
    "uint32": (4, 7),
    "int64": (8, 16),
    "uint64": (8, 17),
    "float32": (4, 10),
    "float64": (8, 11),
}


def raw_reader_settings(files: list[Path], options: argparse.Namespace) -> dict[str, Any]:
    """The properties of ParaView's ImageReader, which would take surplus bytes for a header."""
    size, vtk_type = RAW_TYPES[options.type]
    needed = size * math.prod(options.shape)
    for file in files:
        if (actual := file.stat().st_size) != needed:
            shape = " x ".join(map(str, options.shape))
            raise CommandError(
                f"{file} has {actual} bytes, but {shape} values of {options.type} take {needed}."
            )
    return {
        "DataExtent": [bound for count in options.shape for bound in (0, count - 1)],
        "DataScalarType": vtk_type,
        "DataByteOrder": "BigEndian" if options.byte_order == "big" else "LittleEndian",
        "DataSpacing": options.spacing or [1, 1, 1],
        "DataOrigin": options.origin or [0, 0, 0],
        "ScalarArrayName": options.name or "values",
        "FileDimensionality": 3,
        "FileLowerLeft": 1,
        "ReadAsImageStack": 0,
    }
