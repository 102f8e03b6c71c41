"""Writes a surface as PLY, STL, OBJ or legacy VTK. Only the last has its fields."""

import os
from pathlib import Path
from urllib.parse import quote

import numpy as np

from isoindex.command.vtk_xml import point_arrays_of
from isoindex.surface import Surface

LEGACY_TYPES = {
    "i1": "signed_char",
    "i2": "short",
    "i4": "int",
    "i8": "vtktypeint64",
    "f4": "float",
    "f8": "double",
}
LEGACY_TYPES |= {
    "u1": "unsigned_char",
    "u2": "unsigned_short",
    "u4": "unsigned_int",
    "u8": "vtktypeuint64",
}


def write_ply(surface: Surface, path: Path) -> None:
    names = ["x", "y", "z", *(["nx", "ny", "nz"] if len(surface.normals) else [])]
    kind = "double" if surface.points.itemsize == 8 else "float"
    lines = ["ply", "format binary_little_endian 1.0", f"element vertex {len(surface.points)}"]
    lines += [f"property {kind} {name}" for name in names]
    lines += [
        f"element face {len(surface.triangles)}",
        "property list uchar int vertex_indices",
        "end_header\n",
    ]
    faces = np.empty(len(surface.triangles), [("count", "u1"), ("ids", "<i4", 3)])
    faces["count"], faces["ids"] = 3, surface.triangles
    with path.open("wb") as file:
        file.write("\n".join(lines).encode())
        (
            np.hstack([surface.points, surface.normals]) if len(surface.normals) else surface.points
        ).tofile(file)
        faces.tofile(file)


def write_stl(surface: Surface, path: Path) -> None:
    facets = np.zeros(
        len(surface.triangles), [("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")]
    )
    facets["corners"] = corners = surface.points[surface.triangles]
    across = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    lengths = np.linalg.norm(across, axis=1, keepdims=True)
    facets["normal"] = across / np.where(lengths > 0, lengths, 1)
    with path.open("wb") as file:
        file.write(b"IsoIndex".ljust(80) + len(facets).to_bytes(4, "little"))
        facets.tofile(file)


def write_obj(surface: Surface, path: Path) -> None:
    number = " %.17g" if surface.points.itemsize == 8 else " %.9g"
    corner, uses = (" %d//%d", 2) if len(surface.normals) else (" %d", 1)
    with path.open("w") as file:
        np.savetxt(file, surface.points, "v" + 3 * number)
        np.savetxt(file, surface.normals, "vn" + 3 * " %.9g")
        np.savetxt(file, surface.lines + 1, "l %d %d")
        np.savetxt(file, np.repeat(surface.triangles + 1, uses, axis=1), "f" + 3 * corner)


def write_legacy(surface: Surface, path: Path) -> None:
    lists = {
        "VERTICES": surface.vertices[:, None],
        "LINES": surface.lines,
        "POLYGONS": surface.triangles,
    }
    with path.open("wb") as file:

        def section(heading: str, values: np.typing.NDArray[np.generic]) -> None:
            file.write(
                f"\n{heading.replace('{type}', LEGACY_TYPES[values.dtype.str[1:]])}\n".encode()
            )
            values.astype(values.dtype.newbyteorder(">")).tofile(file)

        file.write(b"# vtk DataFile Version 4.2\nIsoIndex\nBINARY\nDATASET POLYDATA")
        section(f"POINTS {len(surface.points)} {{type}}", surface.points)
        for name, ids in lists.items():
            if len(ids):
                section(
                    f"{name} {len(ids)} {ids.size + len(ids)}",
                    np.insert(ids, 0, ids.shape[1], axis=1).astype(np.int32),
                )
        for name, arrays in (
            ("POINT_DATA", point_arrays_of(surface)),
            ("CELL_DATA", surface.cell_fields),
        ):
            if arrays:
                file.write(
                    f"\n{name} {len(next(iter(arrays.values())))}\n"
                    f"FIELD FieldData {len(arrays)}".encode()
                )
            for field, values in arrays.items():
                section(
                    f"{quote(os.fsencode(field))} "
                    f"{values.shape[1] if values.ndim > 1 else 1} {len(values)} {{type}}",
                    values,
                )
        file.write(b"\n")
