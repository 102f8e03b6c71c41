"""Writes results with ParaView's writers."""

import html
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from paraview import servermanager, simple
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkIntArray, vtkPoints
from vtkmodules.vtkCommonDataModel import vtkPolyData
from vtkmodules.vtkFiltersCore import vtkAppendPolyData
from vtkmodules.vtkIOXML import vtkXMLPolyDataWriter

from isoindex.command.failure import CommandError
from isoindex.command.in_paraview.session import errors_raised
from isoindex.command.outputs import ListedArray, draft_of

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


def save_source(
    source: Any,
    output: Path,
    time: float | None = None,
    refusal: str = "ParaView writes no surface with that extension. "
    "Try .vtp, .vtk, .ply, .stl or .obj.",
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


def arrays_of(piece: Any) -> Iterator[ListedArray]:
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


def write_piece(piece: Any, file: Path) -> list[ListedArray]:
    writer = vtkXMLPolyDataWriter()
    writer.SetInputData(piece)
    writer.SetFileName(str(file))
    writer.SetHeaderTypeToUInt64()
    writer.SetCompressorTypeToLZ4()
    writer.EncodeAppendedDataOff()
    with errors_raised(about=f"{file.name} cannot be written: "):
        writer.Write()
    return list(arrays_of(piece))
