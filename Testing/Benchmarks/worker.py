"""IsoIndex's side of the benchmark. It runs in pvpython and answers one JSON request per line."""

import importlib
import json
import os
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from paraview import simple


def process_figure(file: str, key: str) -> int:
    lines = Path("/proc/self", file).read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(key + ":"))


def measure(action: Callable[[], object]) -> dict[str, Any]:
    Path("/proc/self/clear_refs").write_text("5")  # Resets the peak of resident memory.
    resident = process_figure("status", "VmRSS")
    disk = process_figure("io", "read_bytes")
    start = time.perf_counter()
    action()
    return {
        "seconds": time.perf_counter() - start,
        "disk_bytes": process_figure("io", "read_bytes") - disk,
        "added_bytes": 1024 * (process_figure("status", "VmHWM") - resident),
    }


def wait_for_background_work() -> None:
    """The reader's thread that works ahead must not run while the peer is timed."""
    while True:
        with suppress(OSError):  # A thread has just ended.
            names = [file.read_text() for file in Path("/proc/self/task").glob("*/comm")]
            if "isoindex-ahead\n" not in names:
                return
        time.sleep(0.002)


def value_of(array: Any) -> Any:
    values = [array.GetValue(place) for place in range(array.GetNumberOfValues())]
    return values[0] if len(values) == 1 else values


def set_properties(proxy: Any, **properties: Any) -> None:
    for name, value in properties.items():
        setattr(proxy, name, value)


class Worker:
    def __init__(self) -> None:
        self.surface: Any = None

    def build(
        self,
        files: list[str],
        index: str,
        save_data: bool,
        reading: dict[str, Any] | None = None,
        **options: Any,
    ) -> Any:
        source = simple.OpenDataFile(files if len(files) > 1 else files[0], **(reading or {}))
        if save_data:
            return measure(lambda: simple.SaveData(index, source, **options))
        writer = simple.servermanager.writers.IsoIndexWriter(
            Input=source, FileName=index, **options
        )
        return measure(writer.Write)

    def close(self) -> None:
        if self.surface is not None:
            earlier = self.surface.Input
            simple.Delete(self.surface)
            simple.Delete(earlier)

    def apply(
        self, file: str, kind: str, threads: int, plane: list[list[float]] | None = None
    ) -> None:
        """Connects a filter to a new reader, without running it."""
        self.close()
        source = simple.OpenDataFile(file)
        source.UpdatePipeline()
        self.surface = getattr(simple, kind)(Input=source, NumberOfThreads=threads)
        if plane:
            self.surface.SliceType.Origin, self.surface.SliceType.Normal = plane

    def update(self) -> Any:
        algorithm = self.surface.GetClientSideObject()
        result = measure(algorithm.Update)
        wait_for_background_work()
        return result | {"cells": algorithm.GetOutputDataObject(0).GetNumberOfCells()}

    def open(
        self,
        file: str,
        field: str,
        threads: int,
        stock: bool,
        association: str = "POINTS",
        **options: Any,
    ) -> None:
        self.close()
        source = simple.OpenDataFile(file, **options)
        source.UpdatePipeline()
        if stock:
            self.surface = simple.Contour(Input=source)
        else:
            self.surface = simple.IndexedContour(Input=source, NumberOfThreads=threads)
        self.surface.ContourBy = [association, field]

    def first(self, file: str, isovalue: float, threads: int) -> Any:
        def open_and_contour() -> None:
            self.surface = simple.IndexedContour(
                Input=simple.IsoIndexReader(FileName=file),
                ContourBy=["POINTS", "f"],
                Isosurfaces=[isovalue],
                NumberOfThreads=threads,
            )
            self.surface.GetClientSideObject().Update()

        # ParaView imports these with the first source of any kind. Neither side counts imports.
        with suppress(ImportError):
            importlib.import_module("paraview.catalyst.detail")
        result = measure(open_and_contour)
        output = self.surface.GetClientSideObject().GetOutputDataObject(0)
        return result | {"triangles": output.GetNumberOfPolys()}

    def reload(self) -> None:
        self.surface.Input.SMProxy.InvokeCommand("Reload")
        self.surface.Input.GetClientSideObject().UpdateInformation()

    def configure(self, **properties: Any) -> None:
        set_properties(self.surface, **properties)

    def show(self, **properties: Any) -> None:
        """A window that shows the outline, and a surface that is empty so far."""
        self.surface.Isosurfaces = [1e30]
        view = simple.CreateRenderView()
        for source in (self.surface.Input, self.surface):
            simple.Show(source, view).ColorArrayName = ["POINTS", ""]
        simple.Render(view)
        set_properties(view, **properties)
        simple.Render(view)

    def render(self, isovalue: float, preview: bool = False) -> list[float]:
        """The seconds until each frame that the new isovalue brings."""
        window = simple.GetActiveView().GetRenderWindow()
        frames = []

        def note(*_: object) -> None:
            window.WaitForCompletion()
            frames.append(time.perf_counter() - start)

        window.AddObserver("EndEvent", note)
        self.surface.SMProxy.GetProperty("Preview").SetElement(0, int(preview))
        start = time.perf_counter()
        self.surface.Isosurfaces = [isovalue]
        simple.Render()
        return frames

    def time_opening(self, file: str) -> Any:
        result = measure(lambda: simple.IsoIndexReader(FileName=file).UpdatePipeline())
        simple.Delete(simple.GetActiveSource())
        return result

    def pieces(self, isovalue: float, count: int) -> list[int]:
        """The triangles of each."""
        self.surface.Isosurfaces = [isovalue]
        algorithm = self.surface.GetClientSideObject()
        triangles = []
        for piece in range(count):
            algorithm.UpdatePiece(piece, count, 0)
            triangles.append(algorithm.GetOutputDataObject(0).GetNumberOfPolys())
        return triangles

    def contour(
        self, isovalue: float, step: float | None, pause: float = 0, as_new: bool = False
    ) -> Any:
        """The pause stands for the frame before. `as_new` makes the filter forget earlier scans."""
        if as_new:
            data = self.surface.Input.GetClientSideObject().GetOutputDataObject(0)
            (data.GetDataSet(0, 0) if data.IsA("vtkUniformGridAMR") else data).Modified()
            self.surface.GetClientSideObject().Modified()
        time.sleep(pause)
        self.surface.Isosurfaces = [isovalue]
        algorithm = self.surface.GetClientSideObject()
        result = measure(
            algorithm.Update if step is None else lambda: algorithm.UpdateTimeStep(step)
        )
        if pause == 0:
            wait_for_background_work()
        output = algorithm.GetOutputDataObject(0)
        report = output.GetFieldData()
        arrays = map(report.GetAbstractArray, range(report.GetNumberOfArrays()))
        return result | {
            **{array.GetName(): value_of(array) for array in arrays},
            "triangles": output.GetNumberOfCells(),
            "output_bytes": 1024 * output.GetActualMemorySize(),
        }


def main() -> None:
    plugin, requests, replies = sys.argv[1:]
    simple.LoadPlugin(plugin, ns=vars(simple))
    worker = Worker()
    with os.fdopen(int(requests)) as lines, os.fdopen(int(replies), "w") as out:
        for line in lines:
            name, arguments = json.loads(line)
            print(json.dumps(getattr(worker, name)(**arguments)), file=out, flush=True)


main()
