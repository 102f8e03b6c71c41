"""Writes a surface beside its target and renames it, so that a failure spoils no earlier file."""

import argparse
import html
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from paraview import servermanager, simple
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkIntArray, vtkPoints
from vtkmodules.vtkCommonDataModel import vtkPolyData
from vtkmodules.vtkFiltersCore import vtkAppendPolyData
from vtkmodules.vtkIOXML import vtkXMLPolyDataWriter

from isoindex_command.choices import choose_steps, is_series
from isoindex_command.failure import CommandError
from isoindex_command.session import errors_raised
from isoindex_command.summary import Summary

FORMATS_WITH_BLOCKS = (".vtm", ".vtpd", ".vtpc", ".pvd")
XML_ENDINGS = {
    "vtkImageData": ".vti",
    "vtkRectilinearGrid": ".vtr",
    "vtkStructuredGrid": ".vts",
    "vtkUnstructuredGrid": ".vtu",
    "vtkPolyData": ".vtp",
    "vtkMultiBlockDataSet": ".vtm",
    "vtkPartitionedDataSet": ".vtpd",
    "vtkPartitionedDataSetCollection": ".vtpc",
    "vtkOverlappingAMR": ".vthb",
    "vtkNonOverlappingAMR": ".vthb",
}


def with_xml_names(surface: Any, names: Iterable[str], output: Path) -> Any:
    """Some versions of VTK put an array's name into XML as it is. They are given it escaped."""
    probe = vtkPolyData()
    array = vtkIntArray()
    array.SetName("a&b")
    probe.GetPointData().AddArray(array)
    writer = vtkXMLPolyDataWriter()
    writer.SetInputData(probe)
    writer.WriteToOutputStringOn()
    writer.Write()
    pairs = [
        text
        for name in set(names)
        if html.escape(name) != name
        for text in (name, html.escape(name))
    ]
    is_xml = (
        output.suffix.lower().replace(".p", ".") in XML_ENDINGS.values()
        or output.suffix.lower() in FORMATS_WITH_BLOCKS
    )
    if not (pairs and is_xml and "a&b" in writer.GetOutputString()):
        return surface
    renamed = simple.RenameArrays(Input=surface)
    for kind in ("PointArrays", "CellArrays"):
        renamed.GetProperty(kind).SMProperty.SetNumberOfElements(len(pairs))
        for place, text in enumerate(pairs):
            renamed.GetProperty(kind).SMProperty.SetElement(place, text)
    renamed.UpdateVTKObjects()
    return renamed


def joined(surface: Any) -> Any:
    """One surface of all blocks, with the fields that all of them have."""
    if not surface.IsA("vtkCompositeDataSet"):
        return surface
    append = vtkAppendPolyData()
    append.AddInputData(vtkPolyData())
    leaves = surface.NewIterator()
    leaves.InitTraversal()
    while not leaves.IsDoneWithTraversal():
        append.AddInputData(leaves.GetCurrentDataObject())
        leaves.GoToNextItem()
    append.Update()
    whole = append.GetOutput()
    whole.GetFieldData().PassData(
        surface.GetFieldData()
    )  # ParaView saves nothing that is all empty.
    if whole.GetPoints() is None:  # Some writers refuse a surface without a list of points.
        whole.SetPoints(vtkPoints())
    return whole


@contextmanager
def draft_of(output: Path) -> Iterator[Path]:
    """Some formats are several files."""
    try:
        with tempfile.TemporaryDirectory(prefix=".isoindex-", dir=output.parent) as folder:
            yield Path(folder, output.name)
            written = [file for file in Path(folder).rglob("*") if file.is_file()]
            if not written:
                raise CommandError(
                    f"{output} was not written: this format cannot hold the surface."
                )
            for file in sorted(written, key=lambda file: file.name == output.name):
                target = output.parent / file.relative_to(folder)
                target.parent.mkdir(parents=True, exist_ok=True)
                file.replace(target)
    except OSError as error:
        raise CommandError(f"{output} cannot be written ({error.strerror}).") from error


def require_outside_index(output: Path, index: Path) -> None:
    target, folder = output.resolve(), index.resolve()
    if target.suffix.lower() == ".isoindex" or target == folder or folder in target.parents:
        raise CommandError(
            f"{output} is an index or lies in one. Write the result elsewhere, "
            "such as to surface.vtp."
        )


def save_source(
    source: Any,
    output: Path,
    time: float | None = None,
    refusal: str = "ParaView writes no surface with that extension. Try .vtp, .vtk, .ply, .stl or .obj.",
) -> None:
    factory = servermanager.vtkSMProxyManager.GetProxyManager().GetWriterFactory()
    factory.UpdateAvailableWriters()
    with draft_of(output) as draft, errors_raised(about=f"{output} cannot be written: "):
        proxy = factory.CreateWriter(str(draft), source.SMProxy, 0)
        if proxy is None:
            raise CommandError(f"{output}: {refusal}")
        proxy.UnRegister(None)
        if proxy.GetProperty("GhostLevel"):
            proxy.GetProperty("GhostLevel").SetElement(0, 0)
        proxy.UpdateVTKObjects()
        proxy.UpdatePipeline(*([] if time is None else [time]))
        del proxy  # Some writers close their file only when they are deleted.


def save(surface: Any, output: Path) -> None:
    """The blocks are kept where the format has blocks, and are joined otherwise."""
    source = simple.TrivialProducer()
    keeps_blocks = output.suffix.lower() in FORMATS_WITH_BLOCKS
    source.GetClientSideObject().SetOutput(surface if keeps_blocks else joined(surface))
    try:
        save_source(source, output)
    finally:
        simple.Delete(source)


def save_from_ranks(surface: Any, output: Path, time: float | None) -> None:
    if (
        output.suffix.lower() in FORMATS_WITH_BLOCKS
        or not surface.GetDataInformation().IsCompositeDataSet()
    ):
        save_source(surface, output, time)
        return
    merged = simple.MergeBlocks(Input=surface, OutputDataSetType="Polygonal Mesh", MergePoints=0)
    merged.UpdatePipeline(time)
    try:
        save_source(merged, output, time)
    finally:
        simple.Delete(merged)


def xml_ending_of(source: Any) -> str:
    """It makes the source's output object, but reads no data."""
    algorithm = source.GetClientSideObject()
    algorithm.UpdateInformation()
    return XML_ENDINGS.get(algorithm.GetOutputDataObject(0).GetClassName(), ".vtm")


def step_file(output: Path, step: int, source: Any) -> Path:
    """A .pvd file lists its steps, which lie in a folder of its name."""
    if output.suffix.lower() != ".pvd":
        return output.with_stem(f"{output.stem}_{step}")
    file = output.with_suffix("") / f"{output.stem}_{step}{xml_ending_of(source)}"
    try:
        file.parent.mkdir(exist_ok=True)
    except OSError as error:
        raise CommandError(f"{file.parent} cannot be made ({error.strerror}).") from error
    return file


def save_series(files: list[Path], times: list[float], output: Path) -> None:
    root = ElementTree.Element("VTKFile", type="Collection")
    body = ElementTree.SubElement(root, "Collection")
    for file, time in zip(files, times, strict=True):
        name = str(file.relative_to(output.parent))
        ElementTree.SubElement(body, "DataSet", timestep=repr(time), file=name)
    ElementTree.indent(root)
    with draft_of(output) as draft:
        ElementTree.ElementTree(root).write(draft, encoding="utf-8")


def write_steps(
    source: Any,
    summary: Summary,
    options: argparse.Namespace,
    write: Callable[[float | None, Path], str],
) -> None:
    """`write` writes one step to a file, and returns what to say of it."""
    steps = choose_steps(summary, options)
    files = []
    for step in steps:
        files.append(
            step_file(options.output, step, source) if is_series(options) else options.output
        )
        said = write(summary["times"][step] if summary["times"] else None, files[-1])
        if not options.quiet:
            print(f"{files[-1]}: {said}")
    if is_series(options) and options.output.suffix.lower() == ".pvd":
        save_series(files, [(summary["times"] or [0])[step] for step in steps], options.output)


def arrays_of(piece: Any) -> Iterator[tuple[str, str, str, str]]:
    """The section, name, type and components of each, as a .pvtp file lists them."""
    arrays = [("PPoints", piece.GetPoints().GetData())]
    for section, fields in (
        ("PPointData", piece.GetPointData()),
        ("PCellData", piece.GetCellData()),
    ):
        # Strings stay in the pieces but are not listed, since VTK crashes as it joins them.
        numeric = map(fields.GetArray, range(fields.GetNumberOfArrays()))
        arrays += [(section, array) for array in numeric if array is not None]
    for section, array in arrays:
        kind = vtk_to_numpy(array).dtype.name.capitalize().replace("Uint", "UInt")
        yield (
            section,
            html.unescape(array.GetName() or ""),
            kind,
            str(array.GetNumberOfComponents()),
        )


def save_pieces(pieces: Iterable[Any], output: Path) -> None:
    """A .pvtp file, and a folder of its name with a .vtp for each piece that has a cell."""
    root = ElementTree.Element("VTKFile", type="PPolyData")
    body = ElementTree.SubElement(root, "PPolyData", GhostLevel="0")
    sections = {
        name: ElementTree.SubElement(body, name) for name in ("PPointData", "PCellData", "PPoints")
    }
    common = None
    with draft_of(output) as draft:
        draft.with_suffix("").mkdir()
        for number, piece in enumerate(filter(vtkPolyData.GetNumberOfCells, map(joined, pieces))):
            name = f"{output.stem}/{output.stem}_{number}.vtp"
            writer = vtkXMLPolyDataWriter()
            writer.SetInputData(piece)
            writer.SetFileName(str(draft.parent / name))
            writer.SetHeaderTypeToUInt64()
            writer.SetCompressorTypeToLZ4()
            writer.EncodeAppendedDataOff()
            with errors_raised(about=f"{output} cannot be written: "):
                writer.Write()
            ElementTree.SubElement(body, "Piece", Source=name)
            own = list(arrays_of(piece))
            common = [array for array in common or own if array in own]
            del writer, piece
        for section, name, kind, components in common or [("PPoints", "Points", "Float32", "3")]:
            ElementTree.SubElement(
                sections[section], "PDataArray", Name=name, type=kind, NumberOfComponents=components
            )
            if (section, name, components) == ("PPointData", "Normals", "3"):
                sections[section].set("Normals", name)
        ElementTree.indent(root)
        ElementTree.ElementTree(root).write(draft, encoding="utf-8")
