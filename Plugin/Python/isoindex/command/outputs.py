"""Writes a result beside its target and renames it, so that a failure spoils no earlier file."""

import argparse
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar
from xml.etree import ElementTree

from isoindex.command.choices import choose_steps, is_series
from isoindex.command.failure import CommandError
from isoindex.command.summary import Summary, size_text

Piece = TypeVar("Piece")
ListedArray = tuple[str, str, str, str]
"""The section, name, type and components of an array, as a .pvtp file lists them."""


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


def step_file(output: Path, step: int, ending: str) -> Path:
    """A .pvd file lists its steps, which lie in a folder of its name."""
    if output.suffix.lower() != ".pvd":
        return output.with_stem(f"{output.stem}_{step}")
    file = output.with_suffix("") / f"{output.stem}_{step}{ending}"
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
    ending: str,
    summary: Summary,
    options: argparse.Namespace,
    write: Callable[[float | None, Path], str],
) -> None:
    """`write` writes one step to a file, and returns what to say of it. `ending` is that of a
    .pvd file's steps."""
    steps = choose_steps(summary, options)
    files = []
    for step in steps:
        files.append(
            step_file(options.output, step, ending) if is_series(options) else options.output
        )
        said = write(summary["times"][step] if summary["times"] else None, files[-1])
        if not options.quiet:
            print(f"{files[-1]}: {said}")
    if is_series(options) and options.output.suffix.lower() == ".pvd":
        save_series(files, [(summary["times"] or [0])[step] for step in steps], options.output)


def save_pieces(
    pieces: Iterable[Piece], write: Callable[[Piece, Path], list[ListedArray]], output: Path
) -> None:
    """A .pvtp file, and a folder of its name with a .vtp for each piece."""
    root = ElementTree.Element("VTKFile", type="PPolyData")
    body = ElementTree.SubElement(root, "PPolyData", GhostLevel="0")
    sections = {
        name: ElementTree.SubElement(body, name) for name in ("PPointData", "PCellData", "PPoints")
    }
    common = None
    with draft_of(output) as draft:
        draft.with_suffix("").mkdir()
        for piece in pieces:
            name = f"{output.stem}/{output.stem}_{len(body) - len(sections)}.vtp"
            own = write(piece, draft.parent / name)
            ElementTree.SubElement(body, "Piece", Source=name)
            common = [array for array in common or own if array in own]
            del piece  # The next takes its memory.
        for section, name, kind, components in common or [("PPoints", "Points", "Float32", "3")]:
            ElementTree.SubElement(
                sections[section], "PDataArray", Name=name, type=kind, NumberOfComponents=components
            )
            if (section, name, components) == ("PPointData", "Normals", "3"):
                sections[section].set("Normals", name)
        ElementTree.indent(root)
        ElementTree.ElementTree(root).write(draft, encoding="utf-8")


def surface_text(lines: int, triangles: int, read: int, total: int, size: int) -> str:
    made = f"{lines:,} lines" if lines > triangles else f"{triangles:,} triangles"
    return f"{made}, from {read:,} of {total:,} meta-cells ({size_text(size)} read)"
