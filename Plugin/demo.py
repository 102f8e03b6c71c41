"""Indexes the vortices of a generated turbulent flow, and saves their picture. Run by pvpython."""

import argparse
import os
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np
from paraview import servermanager, simple
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonDataModel import vtkImageData
from vtkmodules.vtkIOXML import vtkXMLImageDataWriter

sys.path.insert(0, str(Path(__file__).resolve().parent))
from demo_flow import Values, velocities

SIZE = 256
TIMES = [1.5, 1.6]
FIELD = "Q Criterion"
ISOVALUES = (60, 58, 100)
MIB = 2**20


def write_step(path: Path, velocity: Values) -> None:
    array = numpy_to_vtk(velocity.reshape(-1, 3))
    array.SetName("velocity")
    image = vtkImageData()
    image.SetDimensions(SIZE, SIZE, SIZE)
    image.SetSpacing([2 * np.pi / SIZE] * 3)
    image.GetPointData().SetVectors(array)
    writer = vtkXMLImageDataWriter()
    writer.SetInputData(image)
    writer.SetFileName(str(path))
    writer.SetCompressorTypeToNone()
    writer.EncodeAppendedDataOff()
    if not writer.Write():
        sys.exit(f"{path} cannot be written.")


def build_index(files: list[Path], index: Path) -> None:
    source = simple.OpenDataFile([str(file) for file in files])
    start = time.perf_counter()
    writer = servermanager.writers.IsoIndexWriter(
        Input=source, FileName=str(index), Derive=["q-criterion"]
    )
    writer.Write()
    if writer.GetClientSideObject().GetErrorCode() != 0:
        sys.exit(f"{index} was not written.")
    print(
        f"Indexed the velocity and its Q-criterion at {len(files)} steps of {SIZE}^3 points",
        end=" ",
    )
    print(f"in {time.perf_counter() - start:.1f} s.\n")


def forget(*files: Path) -> None:
    """Drops them from the page cache, so that they are read from the disk."""
    for path in files:
        with path.open("rb") as file:
            os.fsync(file.fileno())
            os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)


def print_row(case: str, algorithm: Any, step: int, size: int | None = None) -> None:
    start = time.perf_counter()
    algorithm.UpdateTimeStep(step)
    seconds = time.perf_counter() - start
    output = algorithm.GetOutputDataObject(0)
    read = output.GetFieldData().GetArray("BytesRead").GetValue(0) if size is None else size
    print(
        f"{case:<44} {output.GetNumberOfCells():10,} {1000 * seconds:9,.0f} {read / MIB:9.1f}",
        flush=True,
    )


def compare(surface: Any, index: Path, file: Path) -> None:
    print(f"{'':<44} {'triangles':>10} {'ms':>9} {'MiB read':>9}")
    forget(file, *index.iterdir())
    first, near, far = ISOVALUES
    surface.InterpolateFields = 0
    for case, step, isovalue in (
        ("a step", 0, first),
        ("a nearby isovalue", 0, near),
        ("the next step, a higher isovalue", 1, far),
    ):
        surface.Isosurfaces = [isovalue]
        print_row(f"index: {case}", surface.GetClientSideObject(), step)
    surface.InterpolateFields, surface.Isosurfaces = 1, [first]
    print_row("index: the velocity on the first surface too", surface.GetClientSideObject(), 0)

    gradient = simple.Gradient(
        Input=simple.OpenDataFile(str(file)), ScalarArray=["POINTS", "velocity"]
    )
    gradient.ComputeGradient, gradient.ComputeQCriterion = 0, 1
    stock = simple.Contour(Input=gradient, ContourBy=["POINTS", FIELD], Isosurfaces=[first])
    forget(file)
    print_row(
        "full read: a step, by Gradient and Contour",
        stock.GetClientSideObject(),
        0,
        file.stat().st_size,
    )
    print("\nThe last row is this ParaView's own. Debian 12 and 13 build it unoptimised.")
    print("docs/benchmarks.md compares with an optimised VTK.")


def save_picture(surface: Any, path: Path) -> None:
    view = simple.CreateRenderView(ViewSize=[1000, 900], OrientationAxesVisibility=0)
    view.UseColorPaletteForBackground, view.Background = 0, [1, 1, 1]
    shown = simple.Show(surface, view, Specular=0.3)
    simple.ColorBy(shown, ("POINTS", "velocity", "Magnitude"))
    colours = simple.GetColorTransferFunction("velocity")
    colours.ApplyPreset("Turbo", True)
    colours.RescaleTransferFunction(0, 2.8)
    simple.Show(surface.Input, view).AmbientColor = [0.3, 0.3, 0.3]
    view.CameraFocalPoint, view.CameraPosition = [np.pi, 2.8, np.pi], [12.5, 10, 19.5]
    simple.Render(view)
    view.CameraFocalPoint, view.CameraPosition = [np.pi, 2.8, np.pi], [12.5, 10, 19.5]
    if not simple.SaveScreenshot(str(path), view):
        sys.exit(f"{path} cannot be written.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where the results go")
    folder = parser.parse_args().folder
    folder.mkdir(parents=True, exist_ok=True)
    files, index = (
        [folder / f"flow_{step}.vti" for step in range(len(TIMES))],
        folder / "flow.isoindex",
    )
    print("Simulating a turbulent flow.", flush=True)
    for file, velocity in zip(files, velocities(SIZE, TIMES), strict=True):
        write_step(file, velocity)
    build_index(files, index)
    surface = simple.IndexedContour(Input=simple.OpenDataFile(str(index), Prefetch=0))
    surface.ContourBy = ["POINTS", FIELD]
    compare(surface, index, files[0])
    for file in files:
        file.unlink()
    save_picture(surface, folder / "vortices.png")
    print(f"\nThe picture is {folder / 'vortices.png'}")
    print(f"To explore the index: ./run gui {index}/manifest.json")


main()
