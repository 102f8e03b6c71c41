"""Generates a time-varying field, indexes it, contours it and saves a picture. Run by pvpython."""

import argparse
import shutil
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np
from paraview import simple
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonDataModel import vtkImageData
from vtkmodules.vtkIOXML import vtkXMLImageDataWriter

SIZE = 256
STEPS = 4
MIB = 2**20


def write_step(path: Path, t: float) -> None:
    """The distance from the origin, with a ripple that travels."""
    axis = np.linspace(-5, 5, SIZE, dtype=np.float32)
    z, y, x = np.meshgrid(axis, axis, axis, indexing="ij", sparse=True)
    ripple = np.sin(3 * x + t) * np.sin(3 * y) * np.sin(3 * z)
    array = numpy_to_vtk((np.sqrt(x * x + y * y + z * z) + ripple / 4).ravel(), deep=True)
    array.SetName("shell")
    image = vtkImageData()
    image.SetDimensions(SIZE, SIZE, SIZE)
    image.SetOrigin(-5, -5, -5)
    image.SetSpacing([10 / (SIZE - 1)] * 3)
    image.GetPointData().SetScalars(array)
    writer = vtkXMLImageDataWriter()
    writer.SetInputData(image)
    writer.SetFileName(str(path))
    writer.SetCompressorTypeToNone()
    writer.EncodeAppendedDataOff()
    if not writer.Write():
        sys.exit(f"{path} cannot be written.")


def build_index(folder: Path) -> Path:
    files = [folder / f"shell_{t}.vti" for t in range(STEPS)]
    for t, file in enumerate(files):
        write_step(file, t)
    index = folder / "shell.isoindex"
    shutil.rmtree(index, ignore_errors=True)
    source = simple.OpenDataFile([str(file) for file in files])
    start = time.perf_counter()
    simple.SaveData(str(index), source)
    seconds = time.perf_counter() - start
    simple.Delete(source)
    for file in files:
        file.unlink()
    if not (index / "manifest.json").exists():
        sys.exit(f"{index} was not written.")
    stored = sum(file.stat().st_size for file in index.iterdir())
    print(f"Indexed {STEPS} steps of {SIZE}^3 points in {seconds:.1f} s:", end=" ")
    print(f"{STEPS * 4 * SIZE**3 / MIB:.0f} MiB of values in {stored / MIB:.0f} MiB.\n")
    return index


def move_sliders(surface: Any) -> None:
    algorithm = surface.GetClientSideObject()
    print("time  isovalue  triangles       ms   meta-cells read   bytes read")
    for t, isovalue in [(0, 2), (0, 3), (0, 3.05), *((t, 3.05) for t in range(1, STEPS))]:
        surface.Isosurfaces = [isovalue]
        start = time.perf_counter()
        algorithm.UpdateTimeStep(t)
        seconds = time.perf_counter() - start
        output = algorithm.GetOutputDataObject(0)
        read, total, size = (
            output.GetFieldData().GetArray(name).GetValue(0)
            for name in ("MetaCellsRead", "MetaCellsTotal", "BytesRead")
        )
        print(
            f"{t:4} {isovalue:9} {output.GetNumberOfCells():10,} {1000 * seconds:8.1f}"
            f" {read:8,} of {total:,} {size:12,}"
        )


def save_picture(surface: Any, path: Path) -> None:
    view = simple.CreateRenderView(ViewSize=[900, 700], OrientationAxesVisibility=0)
    shown = simple.Show(surface, view, DiffuseColor=[0.95, 0.6, 0.25], Specular=0.4)
    simple.ColorBy(shown, None)
    simple.Show(surface.Input, view)
    view.CameraPosition = [14, 9, 22]
    if not simple.SaveScreenshot(str(path), view):
        sys.exit(f"{path} cannot be written.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where the results go")
    folder = parser.parse_args().folder
    folder.mkdir(parents=True, exist_ok=True)
    index = build_index(folder)
    surface = simple.IndexedContour(Input=simple.OpenDataFile(str(index)))
    move_sliders(surface)
    save_picture(surface, folder / "shell.png")
    print(f"\nThe picture is {folder / 'shell.png'}")
    print(f"To explore the index: ./run gui {index}/manifest.json")


main()
