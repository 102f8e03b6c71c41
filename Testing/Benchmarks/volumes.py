"""The benchmark's fields, written plane by plane into files that ParaView reads."""

import os
import struct
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLImageDataReader

Values = NDArray[Any]
Formula = Callable[[Values, Values, Values, float], Values]


class Placement(NamedTuple):
    origin: list[float]
    spacing: float
    at_cells: bool = False


def shell(x: Values, y: Values, z: Values, t: float) -> Values:
    ripple = np.sin(3 * x + t) * np.sin(3 * y) * np.sin(3 * z)
    return np.asarray(np.sqrt(x * x + y * y + z * z) + 0.25 * ripple)


def shells(x: Values, y: Values, z: Values, t: float) -> Values:
    """At the isovalue 0, six closed shells within each other."""
    return np.asarray(np.cos(np.pi * np.minimum(shell(x, y, z, t) / 0.8, 6)))


def syn(x: Values, y: Values, z: Values, t: float) -> Values:
    """From Wang and Chiang, "Isosurface Extraction and View-Dependent Filtering from
    Time-Varying Fields Using Persistent Time-Octree (PTOT)"."""
    s = 0.1 * t + 1
    return np.asarray(np.sin(x * y * z / s) + np.cos((x - 2) * (y - 2) * (z - 2) / s))


def planes(formula: Formula, size: int, depth: int, t: float) -> Iterator[bytes]:
    axis = np.linspace(-5, 5, size)
    for z in np.linspace(-5, 5, depth):
        yield formula(axis[None, :], axis[:, None], z, t).astype("<f4").tobytes()


def write(path: Path, head: bytes, body: Iterator[bytes], tail: bytes) -> Path:
    with path.open("wb") as file:
        file.write(head)
        file.writelines(body)
        file.write(tail)
        file.flush()
        os.fsync(file.fileno())  # Only clean pages can be dropped from the page cache.
    return path


def write_image(
    path: Path,
    shape: tuple[int, ...],
    kind: Any,
    body: Iterator[bytes],
    components: int = 1,
    place: Placement | None = None,
) -> Path:
    """Uncompressed and unencoded, the form that VTK reads fastest. `shape` is (x, y, z)."""
    extent = " ".join(f"0 {size - 1}" for size in shape)
    place = place or Placement([-5, -5, -5], 10 / (shape[0] - 1))
    origin, spacing = " ".join(map(repr, place.origin)), f"{place.spacing!r} " * 3
    attributes = "CellData" if place.at_cells else "PointData"
    count = components * int(np.prod(np.subtract(shape, place.at_cells)))
    name = np.dtype(kind).name.capitalize().replace("Uint", "UInt")
    head = (
        '<VTKFile type="ImageData" version="1.0" byte_order="LittleEndian" header_type="UInt64">'
        f'<ImageData WholeExtent="{extent}" Origin="{origin}" Spacing="{spacing}">'
        f'<Piece Extent="{extent}"><{attributes} Scalars="f">'
        f'<DataArray type="{name}" Name="f" NumberOfComponents="{components}" '
        'format="appended" offset="0"/>'
        f'</{attributes}></Piece></ImageData>\n<AppendedData encoding="raw">_'
    ).encode() + struct.pack("<Q", np.dtype(kind).itemsize * count)
    return write(path, head, body, b"\n</AppendedData></VTKFile>\n")


def write_vti(path: Path, formula: Formula, size: int, t: float) -> Path:
    return write_image(path, (size,) * 3, "f4", planes(formula, size, size, t))


def write_values(path: Path, values: Values) -> Path:
    """`values` is indexed [z, y, x]."""
    return write_image(path, values.shape[::-1], values.dtype, (z.tobytes() for z in values))


def read_values(path: Path) -> Values:
    reader = vtkXMLImageDataReader()
    reader.SetFileName(str(path))
    reader.Update()
    image = reader.GetOutput()
    values = np.array(vtk_to_numpy(image.GetPointData().GetArray(0)))
    return values.reshape(image.GetDimensions()[::-1])


def write_nrrd(path: Path, formula: Formula, size: int, depth: int, t: float = 0) -> Path:
    across, along = 10 / (size - 1), 10 / (depth - 1)
    directions = f"({across},0,0) (0,{across},0) (0,0,{along})"
    head = (
        f"NRRD0004\ntype: float\ndimension: 3\nsizes: {size} {size} {depth}\n"
        f"space dimension: 3\nspace directions: {directions}\nspace origin: (-5,-5,-5)\n"
        "endian: little\nencoding: raw\n\n"
    )
    return write(path, head.encode(), planes(formula, size, depth, t), b"")


def drop_from_page_cache(path: Path) -> None:
    for name in path.iterdir() if path.is_dir() else [path]:
        with name.open("rb") as file:
            os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
