"""The Python package: against the C++ library, scikit-image and PyVista, and the command's
start."""

import ctypes
import importlib
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from typing import Any

import turbulence
import volumes
from report import limit_table, report_limit, row, table, verdict
from setting import Setting, drag_around
from sides import Peer
from volumes import Values


def seconds_of(action: Callable[..., object], *arguments: Any) -> float:
    """With the release of the result."""
    start = time.perf_counter()
    action(*arguments)
    return time.perf_counter() - start


class PythonCases(Setting):
    def run(self) -> None:
        Peer.for_images(self.threads)  # It sets VTK's threads, which PyVista uses.
        sys.path.insert(0, str(self.plugin.parents[1] / "python"))
        side = 3 * self.size // 4
        file = volumes.write_vti(self.folder / "shell.vti", volumes.shell, side, 0)
        table(
            f"{side}^3 floats", "`isoindex.contour`", "of the C++ time", "PyVista", "scikit-image"
        )
        self.contours("Q3", turbulence.velocity_and_q(side)[1], 3)
        self.contours("shell", volumes.read_values(file), 3)

        self.build([file], index := self.index("shell"))
        info = [self.plugin.parents[2] / "bin/isoindex", "info", index]
        limit_table()
        seconds = statistics.median(seconds_of(subprocess.check_output, info) for _ in range(9))
        report_limit("`isoindex info`, from start to end", seconds, 0.4, " s")

    def contours(self, name: str, values: Values, isovalue: float) -> None:
        isoindex, pyvista, measure = map(
            importlib.import_module, ("isoindex", "pyvista", "skimage.measure")
        )
        library = ctypes.CDLL(str(self.plugin.parents[1] / "libIsoIndexContourArray.so"))
        library.contourCube.argtypes = [
            ctypes.c_void_p,
            ctypes.c_int64,
            ctypes.c_double,
            ctypes.c_int,
        ]
        image = pyvista.ImageData(dimensions=values.shape)
        image["f"] = values.ravel()
        sides: list[Callable[[float], int]] = [
            lambda at: len(isoindex.contour(values, at, threads=self.threads).triangles),
            lambda at: library.contourCube(values.ctypes.data, len(values), at, self.threads),
            lambda at: image.contour([at], method="flying_edges", compute_normals=True).n_cells,
            lambda at: len(measure.marching_cubes(values, at, method="lorensen")[1]),
        ]
        if len(counts := {side(isovalue) for side in sides[:3]}) > 1:
            raise SystemExit(f"{name}: the numbers of triangles differ: {counts}")
        turns = [[seconds_of(side, at) for side in sides[:3]] for at in drag_around(isovalue, 0.01)]
        ours, native, vista = map(statistics.median, zip(*turns, strict=True))
        scikit = seconds_of(sides[3], isovalue)
        row(
            name,
            f"{1000 * ours:.0f} ms",
            f"{ours / native:.2f}, " + verdict("at most 1.1", ours <= 1.1 * native),
            *(f"{1000 * seconds:,.0f} ms, {seconds / ours:.1f}x" for seconds in (vista, scikit)),
        )
