"""TIFF stacks, by tifffile, with the metadata of ImageJ and OME."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np

from isoindex.arrays import Sliceable
from isoindex.formats.planes import Planes
from isoindex.formats.raw import RawArray
from isoindex.formats.source import (
    Choices,
    FormatError,
    Source,
    channel_names,
    checked_axes,
    library,
    steps_of_array,
)
from isoindex.grids import Image, image_of

NAME = "Tiff Scalars"
LETTERS = {"X": "x", "Y": "y", "Z": "z", "T": "t", "C": "f", "S": "c"}
MILLIMETRES = {2: 25.4, 3: 10.0}  # In each ResolutionUnit.
MICROMETRES = {
    "m": 1e6,
    "cm": 1e4,
    "mm": 1e3,
    "\u00b5m": 1,
    "\u03bcm": 1,
    "um": 1,
    "nm": 1e-3,
    "\u00c5": 1e-4,
    "pm": 1e-6,
}
FLIPPED = {1: "", 2: "x", 3: "xy", 4: "y"}  # By Orientation.
MOST_CHANNELS = 7  # ImageJ's limit for a composite image.


def ome_scales(file: Any, number: int) -> tuple[list[float], float]:
    pixels = (
        ElementTree.fromstring(file.ome_metadata.encode()).findall(".//{*}Pixels")[number].attrib
    )
    units = [pixels.get(f"PhysicalSize{axis}Unit", "\u00b5m") for axis in "XYZ"]
    if len(set(units)) > 1 and not set(units) <= set(MICROMETRES):
        raise FormatError(f"its axes have the units {', '.join(units)}. Give --spacing")
    factors = [MICROMETRES.get(unit, 1) / MICROMETRES.get(units[0], 1) for unit in units]
    sizes = [
        float(pixels.get(f"PhysicalSize{axis}", 0)) * factor or 1
        for axis, factor in zip("XYZ", factors, strict=True)
    ]
    return sizes, float(pixels.get("TimeIncrement", 0))


def scales_of(file: Any, number: int) -> tuple[list[float], float]:
    """The spacing, and the time between steps or zero."""
    if file.is_ome:
        return ome_scales(file, number)
    tags = file.pages[0].tags
    ratios = [
        tags[name].value if name in tags else (0, 0) for name in ("XResolution", "YResolution")
    ]
    x, y = (units / pixels if pixels and units else 0 for pixels, units in ratios)
    if file.is_imagej:
        given = file.imagej_metadata
        unit = MICROMETRES.get(str(given.get("unit")).replace("micron", "um"), 0)
        factor = (
            MICROMETRES.get(str(given.get("zunit")).replace("micron", "um"), unit) / unit
            if unit
            else 1
        )
        return [x or 1, y or 1, abs(given.get("spacing", 1)) * factor or 1], given.get(
            "finterval", 0
        )
    # As in ParaView: millimetres, with slices as far apart as columns.
    factor = MILLIMETRES.get(
        int(tags["ResolutionUnit"].value) if "ResolutionUnit" in tags else 1, 0
    )
    return [x * factor or 1, y * factor or 1, x * factor or 1], 0


def grid_of(file: Any, spacing: Sequence[float], shape: Sequence[int], choices: Choices) -> Image:
    tags = file.pages[0].tags
    orientation = int(tags["Orientation"].value) if "Orientation" in tags else 1
    if orientation not in FLIPPED:
        raise FormatError(
            "its Orientation swaps rows and columns, which is not read. Save it upright"
        )
    is_flipped = np.array([axis in FLIPPED[orientation] for axis in "xyz"])
    origin = (choices.origin or np.zeros(3)) + is_flipped * (np.array(shape) - 1) * np.array(
        spacing
    )
    return image_of(shape, origin, spacing, np.diag(1 - 2 * is_flipped))


def values_of(path: Path, file: Any, series: Any) -> Sliceable:
    if series.dataoffset is not None and not series.is_multifile:
        return RawArray(
            path, series.dataoffset, series.dtype.newbyteorder(file.byteorder), series.shape
        )
    pages = series.pages
    split = next(
        n
        for n in range(len(series.shape))
        if math.prod(series.shape[n:]) == math.prod(series.keyframe.shape)
    )

    def plane(number: int) -> Any:
        if pages[number] is None:
            raise FormatError(f"its plane {number} is missing")
        return series.asarray(key=number).reshape(series.shape[split:])

    return Planes(series.shape[:split], series.shape[split:], plane)


def axes_of(series: Any, choices: Choices) -> str:
    if choices.axes:
        return checked_axes(choices.axes, series.shape)
    letters = "".join(
        LETTERS.get(axis, "z") if size > 1 or axis in "XY" else "_"
        for axis, size in zip(series.axes, series.shape, strict=True)
    )
    are_slices = (
        "z" not in letters and "f" in letters and series.shape[letters.index("f")] > MOST_CHANNELS
    )
    if letters.count("z") > 1 or are_slices:
        example = "tzfyx"[-len(letters) :] if letters.count("z") > 1 else letters.replace("f", "z")
        raise FormatError(
            f"it does not tell which of its axes {series.axes} {series.shape} is z. Give "
            f"--axes, such as {example}"
        )
    return letters


def stack_of(paths: Sequence[Path], first: Any, pages: Sequence[Any] = ()) -> tuple[Sliceable, str]:
    """One plane from each file, or else the pages of one."""

    def plane(number: int) -> Any:
        values = pages[number].asarray() if pages else library("tifffile").imread(paths[number])
        if values.shape != first.shape or values.dtype != first.dtype:
            raise FormatError(
                f"the slices differ in size or type, as {paths[0 if pages else number]} does"
            )
        return values

    return Planes([len(pages or paths)], first.shape, plane), "z" + "".join(
        LETTERS.get(axis, "_") for axis in first.axes
    )


def is_one_plane(path: Path) -> bool:
    with library("tifffile").TiffFile(path) as file:
        return len(file.pages) == 1 and set(file.series[0].axes) <= set("YXS")


def is_part_of_set(path: Path) -> bool:
    with library("tifffile").TiffFile(path) as file:
        return bool(file.is_ome and file.series[0].is_multifile)


def read(path: Path, choices: Choices, slices: Sequence[Path] = ()) -> Source:
    file = library("tifffile").TiffFile(path)
    every, number = file.series, int(choices.datasets[0]) if choices.datasets else 0
    if not 0 <= number < len(every):
        raise FormatError(f"it has {len(every)} images, which --dataset counts from 0")
    first = every[number].keyframe
    if slices:
        values, axes = stack_of(slices, first)
    elif len(every) == 1 or choices.datasets:
        values, axes = values_of(path, file, every[number]), axes_of(every[number], choices)
    elif not file.is_ome and all(series.shape == first.shape for series in every):
        values, axes = stack_of([path], first, [series.keyframe for series in every])
    else:
        listed = ", ".join(f"{n} {series.shape}" for n, series in enumerate(every))
        raise FormatError(f"it has several images. Choose one with --dataset: {listed}")

    spacing, interval = scales_of(file, number) if not choices.spacing else (choices.spacing, 0)
    names = channel_names(choices.name or NAME, values.shape, axes)
    source = steps_of_array(
        values, axes, lambda shape: grid_of(file, spacing, shape, choices), names
    )
    if source.count > 1 and interval > 0:
        source.times = [interval * step for step in range(source.count)]
    return source
