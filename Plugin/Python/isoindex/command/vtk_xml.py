"""Writes VTK's XML formats with raw appended data, after "VTK File Formats" in the VTK
documentation."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from isoindex.arrays import Array
from isoindex.command.outputs import ListedArray
from isoindex.grids import Curvilinear, Dataset, Image, Mesh, Rectilinear
from isoindex.surface import Surface

KINDS = {
    Image: ("ImageData", ".vti"),
    Rectilinear: ("RectilinearGrid", ".vtr"),
    Curvilinear: ("StructuredGrid", ".vts"),
    Mesh: ("UnstructuredGrid", ".vtu"),
}


def numbers_text(numbers: Sequence[float]) -> str:
    return " ".join(map(repr, numbers))


class Document:
    def __init__(self, kind: str, whole: Mapping[str, str], piece: Mapping[str, str]) -> None:
        self.root = ElementTree.Element(
            "VTKFile", type=kind, version="1.0", byte_order="LittleEndian", header_type="UInt64"
        )
        self.piece = ElementTree.SubElement(
            ElementTree.SubElement(self.root, kind, dict(whole)), "Piece", dict(piece)
        )
        self.arrays: list[Array] = []
        self.listed: list[ListedArray] = []

    def add(self, section: str, arrays: Mapping[str, Array], **roles: str) -> None:
        parent = ElementTree.SubElement(
            self.piece, section, {role: name for role, name in roles.items() if name in arrays}
        )
        for name, values in arrays.items():
            kind = values.dtype.name.capitalize().replace("Uint", "UInt")
            components = str(values.shape[1] if values.ndim > 1 else 1)
            offset = sum(8 + before.nbytes for before in self.arrays)
            ElementTree.SubElement(
                parent,
                "DataArray",
                Name=name,
                type=kind,
                NumberOfComponents=components,
                format="appended",
                offset=str(offset),
            )
            self.arrays.append(values)
            if section in ("Points", "PointData", "CellData"):
                self.listed.append((f"P{section}", name, kind, components))

    def write(self, path: Path) -> None:
        ElementTree.indent(self.root)
        head = ElementTree.tostring(self.root, encoding="unicode").removesuffix("</VTKFile>")
        with path.open("wb") as file:
            file.write(f'{head}  <AppendedData encoding="raw">_'.encode(errors="replace"))
            for values in self.arrays:
                file.write(values.nbytes.to_bytes(8, "little"))
                values.tofile(file)
            file.write(b"\n  </AppendedData>\n</VTKFile>\n")


def point_arrays_of(surface: Surface) -> dict[str, Array]:
    vectors = {"Normals": surface.normals, "Gradients": surface.gradients}
    return surface.fields | {name: values for name, values in vectors.items() if len(values)}


def write_surface(surface: Surface, path: Path) -> list[ListedArray]:
    lists = {"Verts": surface.vertices, "Lines": surface.lines, "Polys": surface.triangles}
    counts = {
        f"NumberOf{name}": str(len(rows))
        for name, rows in {"Points": surface.points, **lists}.items()
    }
    document = Document("PolyData", {}, counts)
    document.add("PointData", point_arrays_of(surface), Normals="Normals")
    document.add("CellData", surface.cell_fields)
    document.add("Points", {"Points": surface.points})
    for corners, (name, ids) in enumerate(lists.items(), 1):
        document.add(
            name,
            {"connectivity": ids.ravel(), "offsets": np.arange(corners, ids.size + 1, corners)},
        )
    document.write(path)
    return document.listed


def write_dataset(data: Dataset, path: Path) -> None:
    grid = data.grid
    if isinstance(grid, Mesh):
        whole, piece = (
            {},
            {"NumberOfPoints": str(len(grid.points)), "NumberOfCells": str(len(grid.cell_types))},
        )
    else:
        piece = {"Extent": " ".join(f"0 {count - 1}" for count in grid.shape)}
        whole = {"WholeExtent": piece["Extent"]}
    if isinstance(grid, Image):
        whole |= {
            name: numbers_text(getattr(grid, name.lower()))
            for name in ("Origin", "Spacing", "Direction")
        }

    document = Document(KINDS[type(grid)][0], whole, piece)
    for section, arrays in zip(("PointData", "CellData"), data.arrays_for_vtk(), strict=True):
        document.add(section, arrays)
    if isinstance(grid, Rectilinear):
        document.add("Coordinates", dict(zip("xyz", map(np.array, grid.axes), strict=True)))
    if isinstance(grid, Curvilinear | Mesh):
        document.add("Points", {"Points": data.rows_of(grid.points)})
    if isinstance(grid, Mesh):
        document.add(
            "Cells",
            {
                "connectivity": grid.connectivity,
                "offsets": grid.offsets[1:],
                "types": grid.cell_types,
            },
        )
    document.write(path)


def write_blocks(blocks: Sequence[Dataset | Surface], path: Path) -> None:
    """A .vtm file, and a folder of its name with a file for each block."""
    root = ElementTree.Element("VTKFile", type="vtkMultiBlockDataSet", version="1.0")
    body = ElementTree.SubElement(root, "vtkMultiBlockDataSet")
    path.with_suffix("").mkdir()
    for number, block in enumerate(blocks):
        name = f"{path.stem}/{path.stem}_{number}" + (
            ".vtp" if isinstance(block, Surface) else KINDS[type(block.grid)][1]
        )
        if isinstance(block, Surface):
            write_surface(block, path.parent / name)
        else:
            write_dataset(block, path.parent / name)
        ElementTree.SubElement(body, "DataSet", index=str(number), file=name)
    ElementTree.indent(root)
    ElementTree.ElementTree(root).write(path, encoding="utf-8")
