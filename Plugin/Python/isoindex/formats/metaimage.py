"""MetaImage, after the MetaIO documentation of ITK."""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from isoindex.formats.raw import (
    RawArray,
    chunks_of,
    inflated,
    joined,
    numbered_files,
    parsed,
    rescaling,
    spooled,
)
from isoindex.formats.source import (
    Choices,
    FormatError,
    Source,
    channel_names,
    checked_axes,
    steps_of_array,
)
from isoindex.grids import Image, image_of

TYPES = {"CHAR": "i1", "SHORT": "i2", "INT": "i4", "LONG": "i4", "LONG_LONG": "i8"}
TYPES |= {f"U{name}": code.replace("i", "u") for name, code in TYPES.items()} | {
    "FLOAT": "f4",
    "DOUBLE": "f8",
}


class Header:
    def __init__(self, path: Path) -> None:
        self.path, self.fields = path, dict[str, str]()
        with path.open("rb") as file:
            while "ElementDataFile" not in self.fields:
                if not (line := file.readline(1 << 20)):
                    raise FormatError("its header has no ElementDataFile")
                name, _, value = line.decode(errors="surrogateescape").partition("=")
                self.fields[name.strip()] = value.strip()
            self.end = file.tell()
            self.files = self.data_files(
                file.read() if self.fields["ElementDataFile"].startswith("LIST") else b""
            )
        self.sizes = [int(size) for size in self.numbers("DimSize")]
        kind = self.fields.get("ElementType", "").removeprefix("MET_").removesuffix("_ARRAY")
        if kind not in TYPES or not self.sizes:
            raise FormatError("its header has no DimSize, or no ElementType of numbers")
        is_big = self.is_true("BinaryDataByteOrderMSB") or self.is_true("ElementByteOrderMSB")
        self.dtype = np.dtype((">" if is_big else "<") + TYPES[kind])

    def data_files(self, listed: bytes) -> list[Path]:
        given = self.fields["ElementDataFile"]
        if given.upper() == "LOCAL":
            return []
        names = [
            line.strip()
            for line in listed.decode(errors="surrogateescape").splitlines()
            if line.strip()
        ]
        is_pattern = "%" in given and len(given.split()) >= 4
        return [
            self.path.parent / name
            for name in names or (numbered_files(given.split()) if is_pattern else [given])
        ]

    def numbers(self, *names: str) -> list[float]:
        """Of the first of these synonyms that it has."""
        return next(
            (
                [float(word) for word in self.fields[name].split()]
                for name in names
                if name in self.fields
            ),
            [],
        )

    def is_true(self, name: str, default: str = "F") -> bool:
        return (self.fields.get(name) or default)[0] in "Tt1"


def values_of(header: Header, shape: Sequence[int], choices: Choices) -> RawArray:
    files = header.files or [header.path]
    size, skipped = (
        header.dtype.itemsize * math.prod(shape),
        int(header.fields.get("HeaderSize", 0)),
    )
    start = max(skipped, 0) if header.files or skipped > 0 else header.end
    is_text, is_compressed = not header.is_true("BinaryData", "T"), header.is_true("CompressedData")
    if len(files) == 1 and not is_text and not is_compressed:
        return RawArray(files[0], -1 if skipped < 0 else start, header.dtype, shape)

    def decoded(path: Path) -> Iterator[bytes]:
        if is_text or is_compressed:
            return (
                parsed(chunks_of(path, start), header.dtype)
                if is_text
                else inflated(chunks_of(path, start))
            )
        return chunks_of(
            path, max(path.stat().st_size - size // len(files), 0) if skipped < 0 else start
        )

    return RawArray(spooled(joined(files, decoded, size), choices), 0, header.dtype, shape)


def read(path: Path, choices: Choices) -> Source:
    header = Header(path)
    count = len(header.sizes)
    if not 2 <= count <= 4:
        raise FormatError(f"it has {count} axes, and must have from 2 to 4")
    axes = checked_axes(choices.axes or "xyzt"[:count], header.sizes)
    spacing = header.numbers("ElementSpacing", "ElementSize") or [1.0] * count
    origin = header.numbers("Offset", "Position", "Origin") or [0.0] * count
    # Each row is the direction of one axis.
    rows = np.reshape(
        header.numbers("TransformMatrix", "Rotation", "Orientation") or np.eye(count),
        (count, count),
    )

    def place(shape: Sequence[int]) -> Image:
        own = [axes.index(name) for name in "xyz" if name in axes]
        direction = np.eye(3)
        direction[: len(own), : len(own)] = rows[np.ix_(own, own)].T
        return image_of(shape, [origin[n] for n in own], [spacing[n] for n in own], direction)

    channels = int(header.fields.get("ElementNumberOfChannels", 1))
    if channels > 1 and "c" in axes:
        raise FormatError("it has channels, so --axes cannot name another axis as components")
    (slope,), (intercept,) = (
        header.numbers("ElementToIntensityFunctionSlope") or [1],
        header.numbers("ElementToIntensityFunctionOffset") or [0],
    )
    source = steps_of_array(
        values_of(header, [*header.sizes[::-1], channels], choices),
        axes[::-1] + ("c" if channels > 1 else "_"),
        place,
        channel_names("MetaImage", header.sizes, axes),
        rescaling(slope, intercept),
    )
    source.files = header.files
    if source.count > 1:
        source.times = [
            origin[axes.index("t")] + spacing[axes.index("t")] * n for n in range(source.count)
        ]
    return source
