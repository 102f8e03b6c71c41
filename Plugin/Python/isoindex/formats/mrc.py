"""MRC and CCP4 maps, by mrcfile, after Cheng et al., "MRC2014: Extensions to the MRC format
header"."""

import gzip
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from isoindex.arrays import Array
from isoindex.formats.raw import RawArray, unzipped
from isoindex.formats.source import Choices, FormatError, Source, library, steps_of_array
from isoindex.grids import Image, image_of_steps

IMOD_STAMP = 1146047817
FIRST_GROUP_OF_STACKS = 401


def cell_axes(angles: Sequence[float]) -> Array:
    """Unit vectors as columns, with a along x and b in the plane of x and y."""
    a, b, c = (0.0 if angle in (0, 90) else np.cos(np.radians(angle)) for angle in angles)
    across = np.sqrt(1 - c * c)
    lean = (a - b * c) / across
    return np.array([[1, c, b], [0, across, lean], [0, 0, np.sqrt(1 - b * b - lean * lean)]])


def header_of(path: Path) -> tuple[Any, Array]:
    """Also as words, for those that mrcfile does not name."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        with library("mrcfile").open(path, permissive=True, header_only=True) as file:
            header = file.header
    with gzip.open(path) if path.suffix.lower() == ".gz" else path.open("rb") as stream:
        return header, np.frombuffer(stream.read(1024), header.nx.dtype)


def read(path: Path, choices: Choices) -> Source:
    header, words = header_of(path)
    dtype = library("mrcfile.utils").data_dtype_from_header(header)
    if dtype == np.int8 and words[38] == IMOD_STAMP and not words[39] & 1:
        dtype = np.dtype(np.uint8)
    order = [int(header.mapc) - 1, int(header.mapr) - 1, int(header.maps) - 1]
    order = [0, 1, 2] if order == [-1] * 3 else order
    if sorted(order) != [0, 1, 2]:
        raise FormatError("its MAPC, MAPR and MAPS are no order of the axes")
    if words[24] == 1 and ".map" in path.name.lower() and words[25:34].any():
        raise FormatError(
            "it has a CCP4 skew transformation, which is not read. Apply that first, as "
            "with mapmask"
        )

    sections, depth = int(header.nz), int(header.mz)
    is_stack = (
        header.ispg >= FIRST_GROUP_OF_STACKS and 0 < depth < sections and sections % depth == 0
    )
    shape = [
        sections // depth if is_stack else 1,
        depth if is_stack else sections,
        int(header.ny),
        int(header.nx),
    ]

    intervals = np.array([header.mx, header.my, header.mz], float)
    lengths = np.array(header.cella.tolist(), float)
    spacing = np.where((intervals > 0) & (lengths > 0), lengths / np.maximum(intervals, 1), 1)
    steps = cell_axes(header.cellb.tolist()) * spacing
    start = np.zeros(3)
    start[order] = [header.nxstart, header.nystart, header.nzstart]
    # Crystallography gives the start, and microscopy the origin. Programs that set both mean
    # the origin. Without the word MAP, the header is an older one with other things in its place.
    origin = np.array(
        header.origin.tolist() if words[52:53].tobytes()[:3] == b"MAP" else [0] * 3, float
    )
    origin = origin if origin.any() and np.isfinite(origin).all() else steps @ start

    def place(own: Sequence[int]) -> Image:
        return image_of_steps(own, origin, steps)

    values = RawArray(unzipped(path, choices), 1024 + int(header.nsymbt), dtype, shape)
    return steps_of_array(
        values, "t" + "".join("xyz"[axis] for axis in order[::-1]), place, ["ImageScalars"]
    )
