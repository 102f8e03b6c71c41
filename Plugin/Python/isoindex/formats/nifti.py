"""NIfTI-1 and NIfTI-2, by NiBabel. Coordinates are the file's own, with x to the right."""

import gzip
import math
import re
from pathlib import Path

import numpy as np

from isoindex.formats.raw import RawArray, rescaling, unzipped
from isoindex.formats.source import (
    Choices,
    FormatError,
    Source,
    channel_names,
    checked_axes,
    library,
    steps_of_array,
)
from isoindex.grids import image_of_steps


def is_pair(path: Path) -> bool:
    """Whether it is the .hdr or the .img of a NIfTI pair. Analyze has the same endings."""
    header = path.with_name(re.sub(r"\.img(?=(\.gz)?$)", ".hdr", path.name))
    if not (re.search(r"\.hdr(\.gz)?$", header.name.lower()) and header.is_file()):
        return False
    with gzip.open(header) if header.suffix.lower() == ".gz" else header.open("rb") as file:
        start = file.read(348)
    return start[344:347] == b"ni1" or start[4:7] == b"ni2"


def read(path: Path, choices: Choices) -> Source:
    image = library("nibabel").load(path)
    header, stored = image.header, image.dataobj
    if not hasattr(header, "get_sform"):
        raise FormatError(
            "it is not a NIfTI volume, and has no orientation. Give --reader to take it as it is"
        )
    sizes, dtype = list(stored.shape), stored.dtype
    axes = checked_axes(choices.axes or "xyztc__"[: len(sizes)], sizes)
    if any(size > 1 for size, axis in zip(sizes, axes, strict=True) if axis == "_"):
        raise FormatError("it has more than five axes. Say what each axis is with --axes")
    names = channel_names("NIFTI", sizes, axes)
    times = [
        float(header["toffset"]) + abs(float(header["pixdim"][4])) * n
        for n in range([*sizes, 1, 1][3])
    ]
    if dtype.names:  # Colours.
        sizes, axes, dtype = [len(dtype.names), *sizes], "c" + axes.replace("c", "_"), dtype[0]

    forms = [form for form, code in (header.get_sform(True), header.get_qform(True)) if code]
    affine = (
        forms[0] if forms else np.diag([*(float(step) or 1 for step in header["pixdim"][1:4]), 1])
    )
    data = Path(image.file_map["image"].filename)
    source = steps_of_array(
        RawArray(unzipped(data, choices), int(stored.offset), dtype, sizes[::-1]),
        axes[::-1],
        lambda shape: image_of_steps(shape, affine[:3, 3], affine[:3, :3]),
        names,
        rescaling(float(stored.slope), float(stored.inter)),
    )
    source.files = [Path(own.filename) for own in image.file_map.values()]
    if source.count == len(times) > 1 and math.isfinite(times[1]) and times[1] > times[0]:
        source.times = times
    return source
