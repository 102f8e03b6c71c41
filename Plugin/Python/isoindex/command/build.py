"""`isoindex build`, for the files that need no ParaView."""

import argparse
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from isoindex import _core
from isoindex.command.arguments import is_index
from isoindex.command.failure import CommandError, UsageError
from isoindex.command.progress import progress_shown
from isoindex.command.raw import read_raw, require_sizes
from isoindex.command.summary import size_text, summarise
from isoindex.formats import files, nrrd
from isoindex.formats.source import Choices, Source
from isoindex.writer import COMPRESSIONS, STRUCTURES, Settings

SHARE_OF_STEPS = 0.95  # The search structures take the rest.


def subject_of(inputs: list[Path]) -> str:
    return f"{inputs[0]}{f' and {len(inputs) - 1} more' if len(inputs) > 1 else ''}: "


def own_reader(options: argparse.Namespace) -> files.Reader | None:
    """None if ParaView has to read the input, or it is an index."""
    if options.shape:
        return lambda file, _: read_raw(file, options)
    if options.reader or options.set or is_index(options.inputs[0]):
        return None
    with files.about(options.inputs[0]):
        return files.reader_for(options.inputs[0])


def check_inputs(options: argparse.Namespace) -> None:
    for file in options.inputs:
        if not file.exists():
            raise CommandError(f"{file} does not exist.")
    reader = own_reader(options)
    if options.shape:
        require_sizes(options)
    elif (options.spacing or options.origin or options.name) and reader not in files.PLACED_BY_USER:
        raise UsageError(
            "--spacing, --origin and --name need --shape, or a TIFF, HDF5, Zarr or .npy file."
        )
    if reader is None and (options.dataset or options.axes or options.select or options.flat):
        raise UsageError(
            "--dataset, --axes, --select and --flat do not apply to what ParaView reads."
        )


def ranks_can_read(options: argparse.Namespace) -> bool:
    """Whether ParaView reads the input right, so that each rank may read its own slabs."""
    with files.about(options.inputs[0]):
        return bool(
            options.shape
            or (
                own_reader(options) is nrrd.read
                and not options.axes
                and all(map(nrrd.is_plain, options.inputs))
            )
        )


def open_source(options: argparse.Namespace) -> Source | None:
    noted = set[str]()

    def note(text: str) -> None:
        if text not in noted:
            print(f"isoindex: warning: {subject_of(options.inputs)}{text}.", file=sys.stderr)
        noted.add(text)

    folder = options.output.absolute().parent
    choices = Choices(
        folder if folder.is_dir() else None,
        [*options.field, *options.velocity] if options.field else [],
        options.dataset,
        options.axes,
        dict(options.select),
        options.flat,
        options.fill_value,
        options.spacing,
        options.origin,
        options.name,
        note,
    )
    reader = own_reader(options)
    return reader and files.read_series(reader, options.inputs, choices)


def settings_of(
    options: argparse.Namespace, source: Source | None, progress: Callable[[float], None]
) -> Settings:
    return Settings(
        options.append,
        options.add_fields,
        STRUCTURES.index(options.structure),
        COMPRESSIONS.index(options.compression),
        options.meta_cell_size,
        options.memory_limit << 20,
        options.field,
        options.derive,
        options.velocity,
        options.fill_value,
        progress,
        collapse_threshold=options.collapse_threshold,
        subdivision_threshold=options.subdivision_threshold,
        shows_next_step=source is not None and source.shows_next_step,
        welds_blocks=source is None and options.weld_blocks,
    )


def build(options: argparse.Namespace) -> None:
    source = open_source(options)
    start, length = 0.0, SHARE_OF_STEPS
    with progress_shown("Indexing", options.quiet, options.progress) as show:
        try:
            writer = _core.Writer(
                str(options.output),
                settings_of(options, source, lambda share: show(start + share * length)),
            )
            try:
                if source is None:
                    writer.add_index(str(options.inputs[0]), options.steps)
                else:
                    counted: Sequence[float | None] = (
                        [None] if source.count == 1 else range(source.count)
                    )
                    writer.add_series(
                        list(source.times or counted),
                        source.step,
                        list(map(str, source.files)),
                        options.steps,
                    )
                start, length = SHARE_OF_STEPS, 1 - SHARE_OF_STEPS
                writer.commit()
            finally:
                writer.close()
        except _core.Error as error:
            raise CommandError(f"{subject_of(options.inputs)}{error}") from error


def built_text(index: Path, seconds: float) -> str:
    summary = summarise(index)
    fields = ", ".join(dict.fromkeys(field["name"] for field in summary["fields"]))
    steps = f"{summary['steps']} step{'s' if summary['steps'] > 1 else ''}"
    return f"{index}: {steps} of {fields}, {size_text(summary['bytes'])}, in {seconds:.1f} s"
