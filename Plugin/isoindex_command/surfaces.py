"""`isoindex contour`."""

import argparse
import tempfile
from pathlib import Path
from typing import Any

from paraview import servermanager, simple
from vtkmodules.vtkCommonDataModel import vtkPolyData
from vtkmodules.vtkFiltersCore import vtkAppendPolyData

from isoindex_command.choices import choose_field, choose_steps
from isoindex_command.failure import BadIndexError, CommandError
from isoindex_command.session import errors_raised, progress_bar
from isoindex_command.summary import size_text, summarise

FORMATS_WITH_BLOCKS = (".vtm", ".vtpd", ".vtpc", ".pvd")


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
