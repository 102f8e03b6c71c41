"""`isoindex contour`."""

import argparse
import bisect
import tempfile
from pathlib import Path
from typing import Any

from paraview import servermanager, simple

from isoindex_command.failure import BadIndexError, CommandError
from isoindex_command.session import errors_raised, progress_bar
from isoindex_command.summary import Summary, size_text, summarise


def choose_steps(summary: Summary, options: argparse.Namespace) -> list[int]:
    if options.all_steps:
        return list(range(summary["steps"]))
    if options.time is not None:
        return [max(0, bisect.bisect_right(summary["times"], options.time) - 1)]
    if options.step is not None and options.step >= summary["steps"]:
        last = summary["steps"] - 1
        raise CommandError(f"{options.index} has no step {options.step}. The last is {last}.")
    return [options.step or 0]


def choose_field(summary: Summary, wanted: str | None, steps: list[int]) -> str:
    present: dict[str, set[int]] = {}
    for field in summary["fields"]:
        if field["components"] == 1:
            present.setdefault(field["name"], set()).update(field["steps"])
    if wanted is None and len(present) == 1:
        (wanted,) = present
    if wanted is None or wanted not in present:
        problem = "needs --field" if wanted is None else f'has no scalar field "{wanted}"'
        names = ", ".join(f'"{name}"' for name in present) or "none"
        raise CommandError(f"{summary['path']} {problem}. Its scalar fields: {names}.")
    if missing := set(steps) - present[wanted]:
        raise CommandError(f'{summary["path"]} has no field "{wanted}" at step {min(missing)}.')
    return wanted


def save(surface: Any, output: Path) -> None:
    """Writes beside the target and then renames, so that a failure spoils no earlier file."""
    source = simple.TrivialProducer()
    source.GetClientSideObject().SetOutput(surface)
    factory = servermanager.vtkSMProxyManager.GetProxyManager().GetWriterFactory()
    factory.UpdateAvailableWriters()
    try:
        with tempfile.TemporaryDirectory(prefix=".isoindex-", dir=output.parent) as folder:
            with errors_raised(about=f"{output} cannot be written: "):
                proxy = factory.CreateWriter(str(Path(folder, output.name)), source.SMProxy, 0)
                if proxy is None:
                    raise CommandError(
                        f"{output}: ParaView writes no surface with that extension. "
                        "Try .vtp, .vtk, .ply, .stl or .obj."
                    )
                proxy.UnRegister(None)
                proxy.UpdateVTKObjects()
                proxy.UpdatePipeline()
                del proxy  # Some writers close their file only when they are deleted.
            publish(Path(folder), output)
    except OSError as error:
        raise CommandError(f"{output} cannot be written ({error.strerror}).") from error
    finally:
        simple.Delete(source)


def publish(folder: Path, output: Path) -> None:
    """Some formats are several files."""
    written = [file for file in folder.rglob("*") if file.is_file()]
    if not written:
        raise CommandError(f"{output} was not written: this format cannot hold the surface.")
    for file in written:
        target = output.parent / file.relative_to(folder)
        target.parent.mkdir(parents=True, exist_ok=True)
        file.replace(target)


def contour(options: argparse.Namespace) -> None:
    summary = summarise(options.index)
    steps = choose_steps(summary, options)
    field = choose_field(summary, options.field, steps)
    with errors_raised(BadIndexError):
        surface = simple.IndexedContour(
            Input=simple.IsoIndexReader(FileName=str(options.index), CacheSize=0),
            Isosurfaces=options.value,
            ComputeNormals=not options.no_normals,
            ComputeGradients=options.gradients,
            InterpolateFields=not options.no_other_fields,
            OutputPointsPrecision="Double" if options.double else "Same as input",
            NumberOfThreads=options.threads,
        )
        surface.ContourBy = ["POINTS", field]
    algorithm = surface.GetClientSideObject()

    for step in steps:
        with errors_raised(BadIndexError), progress_bar("Contouring", algorithm, options.quiet):
            surface.UpdatePipeline(summary["times"][step] if summary["times"] else None)
        result = algorithm.GetOutputDataObject(0)
        output = options.output
        if options.all_steps:
            output = output.with_stem(f"{output.stem}_{step}")
        save(result, output)
        if not options.quiet:
            read, total, size = (
                result.GetFieldData().GetArray(name).GetValue(0)
                for name in ("MetaCellsRead", "MetaCellsTotal", "BytesRead")
            )
            kind = "lines" if result.GetNumberOfLines() else "triangles"
            print(
                f"{output}: {result.GetNumberOfCells():,} {kind}, "
                f"from {read:,} of {total:,} meta-cells ({size_text(size)} read)"
            )
