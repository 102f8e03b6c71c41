"""`isoindex contour` and `isoindex slice`, with ParaView's writers."""

import argparse
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from paraview import simple

from isoindex.command.choices import choose_field, choose_steps, require_fields
from isoindex.command.failure import BadIndexError, CommandError
from isoindex.command.in_paraview.outputs import (
    joined,
    save,
    save_from_ranks,
    with_xml_names,
    write_piece,
    xml_ending_of,
)
from isoindex.command.in_paraview.session import errors_raised, progress_bar, rank_count
from isoindex.command.outputs import require_outside_index, save_pieces, surface_text, write_steps
from isoindex.command.summary import summarise


def pieces_of(
    surface: Any, time: float | None, options: argparse.Namespace, totals: Counter[str]
) -> Iterator[Any]:
    """Each takes the memory of the one before."""
    algorithm = surface.GetClientSideObject()
    count = options.pieces or 1
    for number in range(count):
        label = f"Piece {number + 1} of {count}" if count > 1 else "Contouring"
        with errors_raised(BadIndexError), progress_bar(label, algorithm, options.quiet):
            algorithm.UpdateTimeStep(time or 0, number, count, 0)
        piece = algorithm.GetOutputDataObject(0)
        report = piece.GetFieldData()
        totals.update(
            {name: report.GetArray(name).GetValue(0) for name in ("MetaCellsRead", "BytesRead")}
        )
        totals["MetaCellsTotal"] = report.GetArray("MetaCellsTotal").GetValue(0)
        whole = joined(piece)
        totals.update(lines=whole.GetNumberOfLines(), triangles=whole.GetNumberOfPolys())
        del whole
        yield piece


def write_step(surface: Any, time: float | None, output: Path, options: argparse.Namespace) -> str:
    """Returns what to say of it."""
    if rank_count() > 1:
        with errors_raised(BadIndexError):
            surface.UpdatePipeline(time)
        save_from_ranks(surface, output, time)
        return f"{surface.GetDataInformation().GetNumberOfCells():,} cells, on {rank_count()} ranks"
    totals: Counter[str] = Counter()
    pieces = pieces_of(surface, time, options, totals)
    if options.pieces:
        save_pieces(
            filter(lambda piece: piece.GetNumberOfCells(), map(joined, pieces)), write_piece, output
        )
    else:
        save(next(pieces), output)
    names = ("lines", "triangles", "MetaCellsRead", "MetaCellsTotal", "BytesRead")
    return surface_text(*(totals[name] for name in names))


def contour(options: argparse.Namespace) -> None:
    if options.pieces and rank_count() > 1:
        raise CommandError("--pieces is for one process. Under MPI, each rank writes one piece.")
    require_outside_index(options.output, options.index)
    summary = summarise(options.index)
    steps = choose_steps(summary, options)
    field = choose_field(summary, options, steps)
    with errors_raised(BadIndexError):
        surface = simple.IndexedContour(
            Input=simple.IsoIndexReader(FileName=str(options.index), CacheSize=0),
            Isosurfaces=options.value,
            ComputeNormals=not options.no_normals,
            ComputeGradients=options.gradients,
            InterpolateFields=not options.no_other_fields,
            CarriedFields=options.carry,
            OutputPointsPrecision="Double" if options.double else "Same as input",
            DropDegenerateTriangles=options.drop_degenerate,
            GenerateGlobalIds=options.global_ids,
            Backend=options.backend,
            NumberOfThreads=options.threads,
            Stride=options.stride,
        )
        surface.ContourBy = field

    names = [field[1], *(stored["name"] for stored in summary["fields"])]
    surface = with_xml_names(surface, names, options.output)
    write_steps(
        xml_ending_of(surface),
        summary,
        options,
        lambda time, file: write_step(surface, time, file, options),
    )


def cut(options: argparse.Namespace) -> None:
    require_outside_index(options.output, options.index)
    summary = summarise(options.index)
    require_fields(summary, options.field)
    with errors_raised(BadIndexError):
        reader = simple.IsoIndexReader(FileName=str(options.index), CacheSize=0)
        reader.UpdatePipeline()  # The plane starts in the middle of its outline.
        surface = simple.IndexedSlice(
            Input=reader,
            SliceOffsetValues=options.offset,
            CarriedFields=options.field,
        )
    surface.SliceType.Normal = options.normal
    if options.origin:
        surface.SliceType.Origin = options.origin
    surface = with_xml_names(
        surface, [field["name"] for field in summary["fields"]], options.output
    )
    write_steps(
        xml_ending_of(surface),
        summary,
        options,
        lambda time, file: write_step(surface, time, file, options),
    )
