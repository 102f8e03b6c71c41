"""`isoindex contour`."""

import argparse
import bisect
import tempfile
from pathlib import Path
from typing import Any

from paraview import servermanager, simple
from vtkmodules.vtkCommonDataModel import vtkPolyData
from vtkmodules.vtkFiltersCore import vtkAppendPolyData

from isoindex_command.failure import BadIndexError, CommandError
from isoindex_command.session import errors_raised, progress_bar
from isoindex_command.summary import Summary, size_text, summarise

FORMATS_WITH_BLOCKS = (".vtm", ".vtpd", ".vtpc", ".pvd")


def choose_steps(summary: Summary, options: argparse.Namespace) -> list[int]:
    if options.all_steps:
        return list(range(summary["steps"]))
    if options.time is not None:
        return [max(0, bisect.bisect_right(summary["times"], options.time) - 1)]
    if options.step is not None and options.step >= summary["steps"]:
        last = summary["steps"] - 1
        raise CommandError(f"{options.index} has no step {options.step}. The last is {last}.")
    return [options.step or 0]


def names_of(field: Summary) -> list[str]:
    """Its own name, and those of its components and its magnitude as the filter takes them."""
    count = field["components"]
    usual = {2: "X Y", 3: "X Y Z", 6: "XX YY ZZ XY YZ XZ"}.get(count, "").split()
    given = field["componentNames"] or [""] * count
    labels = [own or (usual[n] if usual else str(n)) for n, own in enumerate(given)]
    labels += ["Magnitude", *map(str, range(count))]
    return [field["name"], *(f"{field['name']}_{label}" for label in labels if count > 1)]


def choose_field(summary: Summary, options: argparse.Namespace, steps: list[int]) -> list[str]:
    """As ContourBy takes it."""
    fields = [f for f in summary["fields"] if f["association"] == "cells" or not options.cells]
    names = list(dict.fromkeys(field["name"] for field in fields))
    wanted = names[0] if options.field is None and len(names) == 1 else options.field
    matches = [field for field in fields if wanted in names_of(field)]
    if not matches:
        kind = "cell field" if options.cells else "field"
        problem = "needs --field" if wanted is None else f'has no {kind} "{wanted}"'
        listed = ", ".join(f'"{name}"' for name in names) or "none"
        raise CommandError(f"{summary['path']} {problem}. Its {kind}s: {listed}.")
    if missing := set(steps).difference(*(field["steps"] for field in matches)):
        raise CommandError(f'{summary["path"]} has no field "{wanted}" at step {min(missing)}.')
    return ["CELLS" if options.cells else "POINTS", wanted]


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
    return append.GetOutput()


def create_writer(source: Any, surface: Any, file: Path) -> Any:
    """The blocks are kept where the format has blocks, and are joined otherwise."""
    factory = servermanager.vtkSMProxyManager.GetProxyManager().GetWriterFactory()
    factory.UpdateAvailableWriters()
    keeps_blocks = file.suffix.lower() in FORMATS_WITH_BLOCKS
    source.GetClientSideObject().SetOutput(surface if keeps_blocks else joined(surface))
    return factory.CreateWriter(str(file), source.SMProxy, 0)


def save(surface: Any, output: Path) -> None:
    """Writes beside the target and then renames, so that a failure spoils no earlier file."""
    source = simple.TrivialProducer()
    try:
        with tempfile.TemporaryDirectory(prefix=".isoindex-", dir=output.parent) as folder:
            with errors_raised(about=f"{output} cannot be written: "):
                proxy = create_writer(source, surface, Path(folder, output.name))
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
    field = choose_field(summary, options, steps)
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
        surface.ContourBy = field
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
            whole = joined(result)
            kind = "lines" if whole.GetNumberOfLines() > whole.GetNumberOfPolys() else "triangles"
            count = whole.GetNumberOfLines() if kind == "lines" else whole.GetNumberOfPolys()
            print(
                f"{output}: {count:,} {kind}, "
                f"from {read:,} of {total:,} meta-cells ({size_text(size)} read)"
            )
