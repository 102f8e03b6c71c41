"""TIFF stacks, by tifffile, with the metadata of ImageJ and OME."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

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
from isoindex.formats.tiff_codecs import decoded
from isoindex.formats.tiff_scales import Scales, calibration_of, scales_of
from isoindex.grids import Image, image_of

NAME = "Tiff Scalars"
LETTERS = {"X": "x", "Y": "y", "Z": "z", "T": "t", "C": "f", "S": "c"}
FLIPPED = {1: "", 2: "x", 3: "xy", 4: "y"}  # By Orientation.
MOST_CHANNELS = 7  # ImageJ's limit for a composite image.


def grid_of(file: Any, scales: Scales, shape: Sequence[int], choices: Choices) -> Image:
    tags = file.pages[0].tags
    orientation = int(tags["Orientation"].value) if "Orientation" in tags else 1
    if orientation not in FLIPPED:
        raise FormatError(
            "its Orientation swaps rows and columns, which is not read. Save it upright"
        )
    is_flipped = np.array([axis in FLIPPED[orientation] for axis in "xyz"])
    lengths = (np.array(shape) - 1) * np.array(scales.spacing)
    origin = np.add(choices.origin or scales.origin, is_flipped * lengths)
    return image_of(shape, origin, scales.spacing, np.diag(1 - 2 * is_flipped))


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
        return decoded(pages[number], lambda: series.asarray(key=number)).reshape(
            series.shape[split:]
        )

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
        if pages:
            values = decoded(pages[number], pages[number].asarray)
        else:
            with library("tifffile").TiffFile(paths[number]) as file:
                values = decoded(file.pages[0], file.asarray)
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

    scales = scales_of(file, number, choices)
    source = steps_of_array(
        values,
        axes,
        lambda shape: grid_of(file, scales, shape, choices),
        channel_names(choices.name or NAME, values.shape, axes),
        calibration_of(file, choices),
    )
    source.files = slices
    if source.count > 1 and scales.interval > 0:
        source.times = [scales.interval * step for step in range(source.count)]
    return source
