"""The sizes, times and values that a TIFF's tags, or the metadata of ImageJ and OME, give it."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any
from xml.etree import ElementTree

import numpy as np

from isoindex.formats.raw import rescaling
from isoindex.formats.source import Choices, FormatError

MILLIMETRES = {2: 25.4, 3: 10.0}  # In each ResolutionUnit.
MICROMETRES = {"m": 1e6, "cm": 1e4, "mm": 1e3, "nm": 1e-3, "\u00c5": 1e-4, "pm": 1e-6}
MICROMETRES |= dict.fromkeys(("\u00b5m", "\u03bcm", "um", "micron", "microns"), 1)
STRAIGHT_LINE, NO_FUNCTION = 0, 20  # Among ImageJ's calibration functions.


@dataclass
class Scales:
    spacing: Sequence[float]
    origin: Sequence[float] = (0, 0, 0)
    interval: float = 0
    """The time between steps, or zero."""


def in_first_unit(sizes: Sequence[float], units: Sequence[str]) -> list[float]:
    """A size of zero is unknown, and becomes 1."""
    known = {unit for size, unit in zip(sizes, units, strict=True) if size}
    if len(known) > 1 and not known <= set(MICROMETRES):
        raise FormatError(f"its axes have the units {', '.join(units)}. Give --spacing")
    return [
        size * (MICROMETRES.get(unit, 1) / MICROMETRES.get(units[0], 1)) or 1
        for size, unit in zip(sizes, units, strict=True)
    ]


def pixel_sizes(file: Any) -> list[float]:
    tags = file.pages[0].tags
    ratios = (
        tags[name].value if name in tags else (0, 0) for name in ("XResolution", "YResolution")
    )
    return [units / pixels if pixels and units else 0 for pixels, units in ratios]


def ome_scales(file: Any, number: int, choices: Choices) -> Scales:
    pixels = (
        ElementTree.fromstring(file.ome_metadata.encode()).findall(".//{*}Pixels")[number].attrib
    )
    spacing = choices.spacing or in_first_unit(
        [float(pixels.get(f"PhysicalSize{axis}", 0)) for axis in "XYZ"],
        [pixels.get(f"PhysicalSize{axis}Unit", "\u00b5m") for axis in "XYZ"],
    )
    return Scales(spacing, interval=float(pixels.get("TimeIncrement", 0)))


def imagej_scales(file: Any, choices: Choices) -> Scales:
    """ImageJ escapes its units as Java does, and gives the origin as a place among the pixels."""
    given = file.imagej_metadata
    units = [
        re.sub(
            r"\\u([0-9A-Fa-f]{4})",
            lambda code: chr(int(code[1], 16)),
            str(given.get(name, given.get("unit"))),
        )
        for name in ("unit", "yunit", "zunit")
    ]
    spacing = choices.spacing or in_first_unit(
        [*pixel_sizes(file), abs(given.get("spacing", 1))], units
    )
    origin = [
        0 - given.get(f"{axis}origin", 0) * step for axis, step in zip("xyz", spacing, strict=True)
    ]
    return Scales(spacing, origin, given.get("finterval", 0))


def scales_of(file: Any, number: int, choices: Choices) -> Scales:
    if file.is_ome:
        return ome_scales(file, number, choices)
    if file.is_imagej:
        return imagej_scales(file, choices)
    # As in ParaView: millimetres, with slices as far apart as columns.
    tags = file.pages[0].tags
    factor = MILLIMETRES.get(
        int(tags["ResolutionUnit"].value) if "ResolutionUnit" in tags else 1, 0
    )
    x, y = (size * factor or 1 for size in pixel_sizes(file))
    return Scales(choices.spacing or [x, y, x])


def calibration_of(file: Any, choices: Choices) -> Callable[[Any], Any] | None:
    """ImageJ stores signed integers, such as those of CT, as unsigned ones with a calibration."""
    given = file.imagej_metadata if file.is_imagej else {}
    function = given.get("cf", NO_FUNCTION)
    if function == NO_FUNCTION or np.dtype(file.pages[0].dtype).kind == "f":
        return None
    if function != STRAIGHT_LINE:
        choices.note(
            "its calibration is not linear, and is left out. To apply it, save the image "
            "from ImageJ with 32 bits"
        )
        return None
    return rescaling(given.get("c1", 1), given.get("c0", 0))
