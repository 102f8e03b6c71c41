"""NRRD, after "Definition of NRRD File Format" by Gordon Kindlmann."""

import bz2
import math
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from isoindex.formats.raw import (
    RawArray,
    chunks_of,
    inflated,
    joined,
    numbered_files,
    parsed,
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
from isoindex.grids import IDENTITY, Image, image_of_steps

TYPES = {
    "i1": "signed char,int8,int8_t",
    "u1": "uchar,unsigned char,uint8,uint8_t",
    "i2": "short,short int,signed short,signed short int,int16,int16_t",
    "u2": "ushort,unsigned short,unsigned short int,uint16,uint16_t",
    "i4": "int,signed int,int32,int32_t",
    "u4": "uint,unsigned int,uint32,uint32_t",
    "i8": "longlong,long long,long long int,signed long long,signed long long int,int64,int64_t",
    "u8": "ulonglong,unsigned long long,unsigned long long int,uint64,uint64_t",
    "f4": "float",
    "f8": "double",
}
UNKNOWN_KINDS = ("domain", "space", "???", "none")


class Header:
    """The names of its fields are in lower case and without spaces. `keys` has the free pairs."""

    def __init__(self, path: Path) -> None:
        self.path, self.fields, self.listed = path, dict[str, str](), list[str]()
        self.keys = dict[str, str]()
        with path.open("rb") as file:
            if not file.readline(20).startswith(b"NRRD000"):
                raise FormatError("it does not start as a NRRD file does")
            while line := file.readline().decode(errors="surrogateescape").rstrip("\r\n"):
                if self.fields.get("datafile", "").startswith("LIST"):
                    self.listed.append(line)
                elif match := re.match(r"([^#:]+): (.*)", line):
                    self.fields[match[1].lower().replace(" ", "")] = match[2].strip()
                elif match := re.match(r"([^#].*?):=(.*)", line):
                    self.keys[match[1]] = match[2]
            self.end = file.tell()
        for name in ("type", "sizes", "encoding"):
            if name not in self.fields:
                raise FormatError(f"its header has no {name}")
        self.sizes = [int(size) for size in self.words("sizes")]
        self.encoding = self.fields["encoding"].lower()

    def words(self, name: str) -> list[str]:
        return self.fields.get(name, "").lower().split()

    def numbers(self, name: str) -> list[float]:
        """NaN for an axis that has none."""
        return [float(word) for word in self.words(name)] or [math.nan] * len(self.sizes)

    def vectors(self, name: str) -> list[list[float] | None]:
        found = re.findall(r"\(([^)]*)\)|none", self.fields.get(name, "").lower())
        return [[float(number) for number in text.split(",")] if text else None for text in found]

    def is_sequence(self, axis: int) -> bool:
        """Whether 3D Slicer, or a label, calls the axis one of frames."""
        labels = re.findall(r'"((?:\\.|[^"])*)"', self.fields.get("labels", "").lower())
        return (
            f"axis {axis} index type" in self.keys
            or f"axis {axis} index values" in self.keys
            or labels[axis : axis + 1] in (["time"], ["frame"])
            or "MultiVolume.NumberOfFrames" in self.keys
            or self.path.name.lower().endswith((".seq.nrrd", ".seq.nhdr"))
        )

    def dtype(self) -> np.dtype[Any]:
        for code, names in TYPES.items():
            if self.fields["type"].lower() in names.split(","):
                return np.dtype((">" if self.words("endian") == ["big"] else "<") + code)
        raise FormatError(f"its type {self.fields['type']} is not one of numbers")

    def data_files(self) -> list[Path]:
        given = self.fields.get("datafile")
        if given is None:
            return []
        is_pattern = re.fullmatch(r"\S*%\S+( +-?\d+){3,4}", given)
        return [
            self.path.parent / name
            for name in self.listed or (numbered_files(given.split()) if is_pattern else [given])
        ]


def bunzipped(chunks: Iterator[bytes]) -> Iterator[bytes]:
    stream = bz2.BZ2Decompressor()
    for chunk in chunks:
        yield stream.decompress(chunk, 1 << 23)
        while not stream.needs_input and not stream.eof:
            yield stream.decompress(b"", 1 << 23)


def values_of(header: Header, choices: Choices) -> RawArray:
    dtype, shape = header.dtype(), header.sizes[::-1]
    files = header.data_files() or [header.path]
    size, skipped = dtype.itemsize * math.prod(shape), int(header.fields.get("byteskip", 0))

    def start_of(path: Path) -> int:
        with path.open("rb") as file:
            file.seek(header.end if path == header.path else 0)
            for _ in range(int(header.fields.get("lineskip", 0))):
                file.readline()
            return file.tell()

    def decoded(path: Path) -> Iterator[bytes]:
        if header.encoding == "raw":
            return chunks_of(
                path,
                max(path.stat().st_size - size // len(files), 0)
                if skipped < 0
                else start_of(path) + skipped,
            )
        if header.encoding in ("ascii", "text", "txt"):
            return parsed(chunks_of(path, start_of(path) + skipped), dtype)
        if header.encoding not in ("gzip", "gz", "bzip2", "bz2") or (skipped and len(files) > 1):
            raise FormatError(
                f"its encoding {header.encoding} is not read. Convert it with `unu save -e raw`"
            )
        return (inflated if header.encoding[0] == "g" else bunzipped)(
            chunks_of(path, start_of(path))
        )

    if len(files) > 1:
        return RawArray(spooled(joined(files, decoded, size), choices), 0, dtype, shape)
    if header.encoding == "raw":
        return RawArray(files[0], -1 if skipped < 0 else start_of(files[0]) + skipped, dtype, shape)
    # In compressed data, the skipped bytes count after unpacking.
    return RawArray(
        spooled(decoded(files[0]), choices),
        skipped if header.encoding[0] in "gb" else 0,
        dtype,
        shape,
    )


def axes_of(header: Header) -> str:
    """With the fastest first."""
    count = len(header.sizes)
    kinds = header.words("kinds") or ["none"] * count
    directions = header.vectors("spacedirections") or [[1.0]] * count
    others = [n for n in range(count) if kinds[n] not in UNKNOWN_KINDS or directions[n] is None]
    if count - len(others) == 4:
        # Only the first axis of four is usually one of components.
        unspaced = [
            n
            for n, step in enumerate(header.numbers("spacings"))
            if math.isnan(step) and n not in others
        ]
        rest = [n for n in range(count) if n not in others]
        others.append(
            unspaced[0]
            if len(unspaced) == 1
            else rest[0]
            if header.sizes[rest[0]] <= 9
            else rest[-1]
        )
    if count - len(others) not in (2, 3):
        raise FormatError(
            f"it has {count - len(others)} axes in space. Say what each axis is with --axes"
        )
    space, letters = iter("xyz"), ""
    for axis, kind in enumerate(kinds):
        is_time = kind == "time" or (
            kind in ("list", *UNKNOWN_KINDS) and (axis > 0 or header.is_sequence(axis))
        )
        letters += (
            next(space)
            if axis not in others
            else "_"
            if header.sizes[axis] == 1
            else "t"
            if is_time
            else "c"
        )
    if letters.count("t") > 1 or letters.count("c") > 1:
        raise FormatError(
            "it has several axes that are not in space. Say what each axis is with --axes"
        )
    return letters


def first_places(header: Header) -> tuple[list[float], list[float]]:
    """The spacing of each axis, and where its first sample lies, for a file that has no space."""
    spacings, firsts = [], []
    centres = header.words("centers") or header.words("centerings") or ["cell"] * len(header.sizes)
    columns = map(header.numbers, ("spacings", "axismins", "axismaxs"))
    for size, centre, spacing, least, most in zip(header.sizes, centres, *columns, strict=True):
        if math.isnan(spacing):
            spacing = (most - least) / max(size - (centre == "node"), 1)
        spacings.append(1.0 if math.isnan(spacing) else spacing)
        firsts.append(0.0 if math.isnan(least) else least + (centre != "node") * spacings[-1] / 2)
    return spacings, firsts


def grid_of(header: Header, axes: str, shape: Sequence[int]) -> Image:
    spacings, firsts = first_places(header)
    directions = header.vectors("spacedirections")
    steps, origin = np.eye(3), np.zeros(3)
    for axis, place in (
        (axis, axes.index(name)) for axis, name in enumerate("xyz") if name in axes
    ):
        direction = directions[place] if directions else None
        steps[:, axis] = [*direction, 0, 0][:3] if direction else steps[:, axis] * spacings[place]
        origin[axis] = firsts[place]
    if "z" not in axes and directions:
        steps[:, 2] = np.cross(steps[:, 0], steps[:, 1])
    for given in filter(None, header.vectors("spaceorigin")):
        origin = np.array([*given, 0, 0][:3])
    return image_of_steps(shape, origin, steps)


def times_of(header: Header, axis: int) -> list[float] | None:
    listed = header.keys.get(f"axis {axis} index values", "").split()
    if len(listed) == header.sizes[axis] and header.keys.get(f"axis {axis} index type") != "text":
        return list(map(float, listed))
    first, step = np.nan_to_num(header.numbers("axismins")[axis]), header.numbers("spacings")[axis]
    if math.isnan(step):
        direction = (header.vectors("spacedirections") or [None] * len(header.sizes))[axis]
        if direction is None or len(direction) != 4:
            return None
        first, step = next(filter(None, header.vectors("spaceorigin")), [0.0])[-1], direction[-1]
    return [first + step * number for number in range(header.sizes[axis])]


def is_plain(path: Path) -> bool:
    """Whether it is one raw volume along the axes, which ParaView's reader places right too."""
    header = Header(path)
    if (
        header.encoding != "raw"
        or axes_of(header) != "xyz"
        or header.fields.keys() & {"axismins", "byteskip", "lineskip"}
    ):
        return False
    return tuple(grid_of(header, "xyz", header.sizes).direction) == IDENTITY


def read(path: Path, choices: Choices) -> Source:
    header = Header(path)
    axes = checked_axes(choices.axes, header.sizes) if choices.axes else axes_of(header)
    name = "ImageFile" if header.encoding == "raw" else "ImageScalars"  # As ParaView names them.
    names = channel_names(name, header.sizes, axes)
    source = steps_of_array(
        values_of(header, choices), axes[::-1], lambda shape: grid_of(header, axes, shape), names
    )
    source.files = header.data_files()
    source.times = times_of(header, axes.index("t")) if "t" in axes else None
    return source
