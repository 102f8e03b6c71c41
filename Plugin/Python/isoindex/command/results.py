"""`isoindex contour`, `slice` and `export` without ParaView."""

import argparse
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from isoindex.command import mesh_formats, vtk_xml
from isoindex.command.choices import choose_field, choose_steps, require_fields
from isoindex.command.failure import CommandError
from isoindex.command.launch import WAY_TO_PARAVIEW
from isoindex.command.outputs import (
    draft_of,
    require_outside_index,
    save_pieces,
    surface_text,
    write_steps,
)
from isoindex.command.progress import progress_shown
from isoindex.command.summary import Summary, reading_index, size_text, summarise
from isoindex.index import Index
from isoindex.surface import Surface

WRITERS: dict[str, Callable[[Surface, Path], object]] = {
    ".vtp": vtk_xml.write_surface,
    ".vtm": lambda surface, path: vtk_xml.write_blocks([surface], path),
    ".vtk": mesh_formats.write_legacy,
    ".ply": mesh_formats.write_ply,
    ".stl": mesh_formats.write_stl,
    ".obj": mesh_formats.write_obj,
}
DATA_ENDINGS = {"image": ".vti", "rectilinear": ".vtr", "curvilinear": ".vts", "mesh": ".vtu"}


def open_index(options: argparse.Namespace) -> tuple[Index, Summary]:
    require_outside_index(options.output, options.index)
    summary = summarise(options.index)
    with reading_index():
        return Index(options.index, cache_size=0), summary


def write_surfaces(
    summary: Summary, options: argparse.Namespace, make: Callable[[float | None, int], Surface]
) -> None:
    """`make` takes a time and the number of a piece."""

    def write(time: float | None, file: Path) -> str:
        totals = np.zeros(5, np.int64)

        def pieces() -> Iterator[Surface]:
            for number in range(options.pieces or 1):
                with reading_index():
                    piece = make(time, number)
                totals[:] += [
                    len(piece.lines),
                    len(piece.triangles),
                    piece.meta_cells_active,
                    0,
                    piece.bytes_read,
                ]
                totals[3] = piece.meta_cells_total
                yield piece
                del piece

        if file.suffix.lower() == ".pvtp":
            save_pieces(
                filter(lambda piece: len(piece.points), pieces()), vtk_xml.write_surface, file
            )
        elif writer := WRITERS.get(file.suffix.lower()):
            with draft_of(file) as draft:
                writer(next(pieces()), draft)
        else:
            raise CommandError(
                f"{file}: try {', '.join(WRITERS)}. Other formats need ParaView. {WAY_TO_PARAVIEW}"
            )
        return surface_text(*totals.tolist())

    write_steps(".vtp", summary, options, write)


def contour(options: argparse.Namespace) -> None:
    if options.backend == "CUDA":
        raise CommandError(f"--backend CUDA needs the plugin. {WAY_TO_PARAVIEW}")
    index, summary = open_index(options)
    association, field = choose_field(summary, options, choose_steps(summary, options))
    require_fields(summary, options.carry)

    def make(time: float | None, piece: int) -> Surface:
        with progress_shown("Contouring", options.quiet) as show:
            return index.contour(
                field,
                options.value,
                time=time,
                cells=association == "CELLS",
                fields=[] if options.no_other_fields else options.carry or None,
                normals=not options.no_normals,
                gradients=options.gradients,
                stride=options.stride,
                double=options.double,
                drop_degenerate=options.drop_degenerate,
                global_ids=options.global_ids,
                piece=piece,
                pieces=options.pieces or 1,
                threads=options.threads,
                progress=show,
            )

    write_surfaces(summary, options, make)


def cut(options: argparse.Namespace) -> None:
    index, summary = open_index(options)
    require_fields(summary, options.field)
    origin = options.origin or [(low + high) / 2 for low, high in summary["bounds"]]
    write_surfaces(
        summary,
        options,
        lambda time, _: index.slice(
            origin, options.normal, time=time, offsets=options.offset, fields=options.field or None
        ),
    )


def export(options: argparse.Namespace) -> None:
    index, summary = open_index(options)
    require_fields(summary, options.field)
    kinds = {grid["kind"] for grid in summary["grids"]}
    ending = (
        DATA_ENDINGS.get(kinds.pop(), ".vtm") if len(kinds) == summary["parts"] == 1 else ".vtm"
    )

    def write(time: float | None, file: Path) -> str:
        if file.suffix.lower() not in (ending, ".vtm"):
            raise CommandError(
                f"{file}: try {ending}. Other formats need ParaView. {WAY_TO_PARAVIEW}"
            )
        with reading_index():
            blocks = index.read_blocks(
                options.field or None, time=time, region=options.region, stride=options.stride
            )
        if not blocks:
            raise CommandError(f"{file} was not written: {options.index} has no cell there.")
        with draft_of(file) as draft:
            if file.suffix.lower() == ".vtm":
                vtk_xml.write_blocks(blocks, draft)
            else:
                vtk_xml.write_dataset(blocks[0], draft)
        return size_text(file.stat().st_size)

    write_steps(ending, summary, options, write)
