"""Chooses the reader for some files, and joins them into one series."""

import functools
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from isoindex.formats import containers, cube, dicom, metaimage, mrc, netcdf, nifti, nrrd, tiff
from isoindex.formats.numbered_files import check_slices, one_series
from isoindex.formats.source import Choices, FormatError, Source, TimeUnit, library
from isoindex.streams import Block

Reader = Callable[[Path, Choices], Source]

TIFF_ENDING = r"\.(tiff?|btf|tf8)"
READERS: dict[str, Reader] = {
    r"\.(nrrd|nhdr)": nrrd.read,
    r"\.(mha|mhd)": metaimage.read,
    r"\.nii(\.gz)?": nifti.read,
    TIFF_ENDING: tiff.read,
    r"\.(mrcs?|map|ccp4|rec|st|ali)(\.gz)?": mrc.read,
    r"\.(cube|cub)": cube.read,
    r"\.(nc|nc4|cdf|netcdf)": netcdf.read,
    r"\.npy": containers.read_npy,
    r"\.(h5|hdf5|hdf|he5)": containers.read_hdf5,
}
# These have no placement of their own, or one that is often missing.
PLACED_BY_USER = (tiff.read, containers.read_npy, containers.read_hdf5, containers.read_zarr)
ZARR_FILES = (".zarray", ".zgroup", "zarr.json")


class InputError(Exception):
    """The message names the file."""


@contextmanager
def about(path: Path) -> Iterator[None]:
    """The formats' libraries raise errors of any class for a damaged file."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except FormatError as error:
        raise InputError(f"{path}: {error}.") from error
    except Exception as error:
        raise InputError(
            f"{path} cannot be read ({str(error).rstrip('.') or type(error).__name__})."
        ) from error


def read_dicom(path: Path, choices: Choices) -> Source:
    return dicom.read(
        sorted(filter(dicom.is_dicom, path.rglob("*"))) if path.is_dir() else [path], choices
    )


def has_ending(path: Path, ending: str) -> bool:
    return re.search(ending + "$", path.name.lower()) is not None


def tiffs_in(folder: Path) -> list[Path]:
    """Without the hidden twin that macOS gives each file."""
    return [path for path in folder.glob("[!.]*") if has_ending(path, TIFF_ENDING)]


def reader_for_folder(folder: Path) -> Reader | None:
    if any((folder / name).is_file() for name in ZARR_FILES):
        return containers.read_zarr
    if any(dicom.is_dicom(file) for depth in ("*", "*/*", "*/*/*") for file in folder.glob(depth)):
        return read_dicom
    return tiff.read if tiffs_in(folder) else None


def reader_for(path: Path) -> Reader | None:
    """None for a file that only ParaView may read."""
    if path.is_dir():
        return reader_for_folder(path)
    for ending, reader in READERS.items():
        if has_ending(path, ending):
            return (
                None
                if reader is containers.read_hdf5 and containers.has_own_layout(path)
                else reader
            )
    if path.name.startswith(("wrfout", "wrfinput")):
        return netcdf.read
    if nifti.is_pair(path):
        return nifti.read
    return read_dicom if dicom.is_dicom(path) else None


def guarded(block: Block, path: Path) -> Block:
    """Makes an error in reading the values name their file."""

    def guard(read: Callable[..., Any]) -> Callable[..., Any]:
        return about(path)(read)

    for field in filter(None, [*block.fields, block.points]):
        field.read = guard(field.read)  # type: ignore[method-assign]
    return block


def sources_of(
    reader: Reader, paths: Sequence[Path], choices: Choices
) -> list[tuple[Path, Callable[[], Source]]]:
    """Each file holds steps, unless they are the slices of one volume."""
    first = paths[0]
    if reader is tiff.read and first.is_dir():
        stacks = (one_series(tiffs_in(path)) if path.is_dir() else [path] for path in paths)
        return [part for stack in stacks for part in sources_of(reader, stack, choices)]
    if len(paths) > 1 and reader is read_dicom and first.is_file():
        return [(first, lambda: dicom.read(paths, choices))]
    if len(paths) > 1 and reader is tiff.read and tiff.is_part_of_set(first):
        return [(first, lambda: tiff.read(first, choices))]
    if len(paths) > 1 and reader is tiff.read and tiff.is_one_plane(first):
        check_slices(paths, choices)
        return [(first, lambda: tiff.read(first, choices, paths))]
    return [(path, functools.partial(reader, path, choices)) for path in paths]


def times_in(unit: TimeUnit | None, source: Source) -> Sequence[float] | None:
    """The files of a series may each count from a date of their own."""
    if not source.times or unit is None or source.time_unit in (None, unit):
        return source.times
    cftime = library("cftime")
    dates = cftime.num2date(source.times, *source.time_unit)
    return list(map(float, cftime.date2num(dates, *unit)))


def read_series(reader: Reader, paths: Sequence[Path], choices: Choices) -> Source:
    """Files without times, or with times that repeat, count their steps from zero."""
    with about(paths[0]):
        parts = sources_of(reader, paths, choices)

    @functools.lru_cache(maxsize=1)
    def source_of(number: int) -> Source:
        with about(parts[number][0]):
            return parts[number][1]()

    steps: list[tuple[float | None, int, int]] = []
    files = list(paths)
    unit = source_of(0).time_unit
    for number, (path, _) in enumerate(parts):
        source = source_of(number)
        with about(path):
            own = times_in(unit, source)
        steps += [(own[step] if own else None, number, step) for step in range(source.count)]
        files += [path, *source.files]
    known = {time for time, _, _ in steps if time is not None}
    has_times = len(known) == len(steps)
    if known and not has_times:
        choices.note("its times repeat or are missing, so the steps count from zero")
    steps = sorted(steps) if has_times else steps

    def step(place: int) -> list[Block]:
        _, number, own = steps[place]
        with about(parts[number][0]):
            return [guarded(block, parts[number][0]) for block in source_of(number).step(own)]

    times = sorted(known) if has_times else None
    return Source(step, len(steps), times, list(dict.fromkeys(files)), source.shows_next_step)
