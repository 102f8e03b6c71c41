"""`isoindex export`, with ParaView's writers."""

import argparse
import math
from pathlib import Path
from typing import Any

import numpy as np
from paraview import simple
from vtkmodules import vtkIOXML
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as Pipeline

from isoindex.command.choices import names_of, require_fields
from isoindex.command.failure import BadIndexError
from isoindex.command.in_paraview.outputs import (
    save_source,
    with_xml_names,
    xml_ending_of,
)
from isoindex.command.in_paraview.session import errors_raised, progress_bar, rank_count
from isoindex.command.outputs import draft_of, require_outside_index, write_steps
from isoindex.command.summary import Summary, size_text, summarise

# The formats that take one piece after another.
STREAM_WRITERS = {
    ".vti": "vtkXMLImageDataWriter",
    ".vtr": "vtkXMLRectilinearGridWriter",
    ".vts": "vtkXMLStructuredGridWriter",
    ".vtu": "vtkXMLUnstructuredGridWriter",
    ".vtp": "vtkXMLPolyDataWriter",
}
BYTES_PER_POINT = 24
BYTES_PER_CELL = 72


def estimated_bytes(summary: Summary, options: argparse.Namespace, port: Any) -> int:
    """Of the largest step in memory."""
    tuple_bytes = sum(
        np.dtype(field["type"]).itemsize * field["components"]
        for field in summary["fields"]
        if not options.field or set(options.field) & set(names_of(field))
    )
    if summary["grids"][0]["kind"] == "mesh":
        return int(
            max(
                grid["points"] * (BYTES_PER_POINT + tuple_bytes) + grid["cells"] * BYTES_PER_CELL
                for grid in summary["grids"]
            )
        )
    if summary["grids"][0]["kind"] == "curvilinear":
        tuple_bytes += BYTES_PER_POINT
    ends = port.Get(Pipeline.WHOLE_EXTENT())
    return int(tuple_bytes * math.prod(ends[low + 1] - ends[low] + 1 for low in (0, 2, 4)))


def piece_count(summary: Summary, options: argparse.Namespace, port: Any) -> int:
    """VTK's readers cannot join pieces that have strings, nor a writer split steps of several
    sizes."""
    is_mesh = summary["grids"][0]["kind"] == "mesh"
    sizes = {tuple(grid["dimensions"] + grid["first"]) for grid in summary["grids"] if not is_mesh}
    if len(sizes) > 1 or any(field.get("text") for field in summary["fields"]):
        return 1
    return 1 + 2 * estimated_bytes(summary, options, port) // (int(options.memory_limit) << 20)


def stream(
    data: Any, time: float | None, file: Path, summary: Summary, options: argparse.Namespace
) -> None:
    algorithm = data.GetClientSideObject()
    port = algorithm.GetOutputInformation(0)
    writer = getattr(vtkIOXML, STREAM_WRITERS[file.suffix.lower()])()
    if (pieces := piece_count(summary, options, port)) > 1:
        port.Set(Pipeline.UPDATE_TIME_STEP(), time or 0)
        writer.SetInputConnection(algorithm.GetOutputPort())
        writer.SetNumberOfPieces(pieces)
    else:
        with errors_raised(BadIndexError):
            algorithm.UpdateTimeStep(time or 0)
        writer.SetInputData(algorithm.GetOutputDataObject(0))
    writer.SetHeaderTypeToUInt64()
    writer.SetCompressorTypeToLZ4()
    writer.EncodeAppendedDataOff()
    bar = progress_bar("Exporting", writer, options.quiet)
    with draft_of(file) as draft, errors_raised(about=f"{file} cannot be written: "), bar:
        writer.SetFileName(str(draft))
        writer.Write()


def export(options: argparse.Namespace) -> None:
    require_outside_index(options.output, options.index)
    summary = summarise(options.index)
    require_fields(summary, options.field)
    with errors_raised(BadIndexError):
        reader = simple.IsoIndexReader(FileName=str(options.index), CacheSize=0)
        data = simple.IndexedData(Input=reader, Fields=options.field, Stride=options.stride)
        if options.region:
            data.UseRegion, data.Region = 1, options.region
    ending = xml_ending_of(data)
    names = [field["name"] for field in summary["fields"]]
    named = with_xml_names(data, names, options.output)

    def write(time: float | None, file: Path) -> str:
        if file.suffix.lower() == ending and ending in STREAM_WRITERS and rank_count() == 1:
            named.GetClientSideObject().UpdateInformation()
            stream(named, time, file, summary, options)
        else:
            with errors_raised(BadIndexError):
                named.UpdatePipeline(time)
            refusal = f"ParaView does not write this data with that extension. Try {ending}."
            save_source(named, file, time, refusal)
        return size_text(file.stat().st_size) if file.is_file() else "written"

    write_steps(ending, summary, options, write)
