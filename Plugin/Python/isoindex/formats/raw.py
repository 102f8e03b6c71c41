"""Values that lie in files without any structure, perhaps compressed or as text."""

import math
import os
import re
import tempfile
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import IO, Any

import numpy as np

from isoindex.arrays import real_type
from isoindex.formats.source import Choices, FormatError

CHUNK = 1 << 20


class RawArray:
    """In C order. Each slice maps the file anew, so what was read before takes no memory."""

    def __init__(
        self, file: Path | IO[bytes], offset: int, dtype: np.dtype[Any], shape: Sequence[int]
    ) -> None:
        """With an offset of -1, the values end with the file."""
        self.file, self.dtype, self.shape = file, dtype, tuple(shape)
        if min(self.shape) < 1:
            raise FormatError(f"its header gives it the shape {self.shape}")
        needed = dtype.itemsize * math.prod(self.shape)
        size = file.stat().st_size if isinstance(file, Path) else os.fstat(file.fileno()).st_size
        self.offset = max(size - needed, 0) if offset == -1 else offset
        if size < self.offset + needed:
            subject = str(file) if isinstance(file, Path) else "its unpacked data"
            raise FormatError(
                f"{subject} has {size} bytes, and its header calls for {self.offset + needed}"
            )

    def __getitem__(self, key: Any) -> Any:
        file: Any = self.file
        return np.asarray(np.memmap(file, self.dtype, "r", self.offset, self.shape))[key]


def chunks_of(path: Path, offset: int = 0, size: float = math.inf) -> Iterator[bytes]:
    with path.open("rb") as file:
        file.seek(offset)
        while chunk := file.read(int(min(CHUNK, size))):
            size -= len(chunk)
            yield chunk


def inflated(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """Of zlib or gzip streams."""
    stream, is_open = zlib.decompressobj(zlib.MAX_WBITS | 32), False
    for chunk in chunks:
        while chunk:
            if not is_open and not chunk.strip(b"\0\r\n"):
                break
            yield stream.decompress(chunk, 8 * CHUNK)
            chunk, is_open = stream.unconsumed_tail, not stream.eof
            if stream.eof:
                chunk, stream = stream.unused_data, zlib.decompressobj(zlib.MAX_WBITS | 32)
    yield stream.flush()
    if is_open and not stream.eof:
        raise FormatError("its compressed data is cut short")


def real_number(word: bytes) -> float:
    try:
        return float(word)
    except ValueError:
        # Fortran writes D for a double's exponent, and no letter before one of three digits.
        return float(re.sub(rb"[Dd]|(?<=[0-9])(?=[-+][0-9]{3}$)", b"E", word))


def parsed(chunks: Iterable[bytes], dtype: np.dtype[Any]) -> Iterator[bytes]:
    """Of numbers as text."""
    convert: Callable[[bytes], Any] = real_number if dtype.kind == "f" else int
    rest = b""
    for chunk in chunks:
        text = (rest + chunk).replace(b",", b" ")
        words = text.split()
        rest = words.pop() if words and not text[-1:].isspace() else b""
        yield np.array(list(map(convert, words)), dtype).tobytes()
    yield np.array(list(map(convert, rest.split())), dtype).tobytes()


def spooled(chunks: Iterable[bytes], choices: Choices) -> IO[bytes]:
    """A file that goes away with its last user."""
    file = tempfile.TemporaryFile(dir=choices.scratch)  # noqa: SIM115
    file.writelines(chunks)
    file.flush()
    return file


def unzipped(path: Path, choices: Choices) -> Path | IO[bytes]:
    return spooled(inflated(chunks_of(path)), choices) if path.suffix.lower() == ".gz" else path


def joined(
    files: Sequence[Path], parts: Callable[[Path], Iterable[bytes]], size: int
) -> Iterator[bytes]:
    """`size` bytes in all, of which each file has an equal share."""
    for file in files:
        left = size // len(files)
        for chunk in parts(file):
            yield chunk[:left]
            left -= min(len(chunk), left)
        if left or size % len(files):
            raise FormatError(f"{file} has fewer values than its header calls for")


def numbered_files(words: Sequence[str]) -> list[str]:
    """From a pattern such as slice%03d.raw, the first and the last number, and the step."""
    first, last, step = map(int, words[1:4])
    return [words[0] % number for number in range(first, last + (1 if step > 0 else -1), step)]


def rescaling(slope: float, intercept: float) -> Callable[[Any], Any] | None:
    if (slope, intercept) == (1, 0):
        return None

    def convert(box: Any) -> Any:
        values = box.astype(np.float64)
        values *= slope
        values += intercept
        return values.astype(real_type(box.dtype), copy=False)

    return convert
