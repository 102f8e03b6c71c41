"""Exploring from the index alone: slices, the data itself, derived fields and previews."""

import statistics
import time
from pathlib import Path

import numpy as np
import volumes
from report import MIB, Result, limit_table, median_of, report_limit, row, table, verdict
from setting import Setting, size_of
from sides import Ours, Peer
from view_cases import ISOVALUES, POSITIONS, camera_at
from vtkmodules.vtkCommonDataModel import vtkPlane
from vtkmodules.vtkFiltersCore import vtkFlyingEdgesPlaneCutter

PLACES = (-3.1, -1.7, 0.3, 1.9, 3.7)
NORMALS: dict[str, list[float]] = {
    "x": [1, 0, 0],
    "y": [0, 1, 0],
    "z": [0, 0, 1],
    "oblique": [0.5, 0.6, 0.62],
}


class ExploreCases(Setting):
    def run(self) -> None:
        file = volumes.write_vti(self.folder / "syn.vti", volumes.syn, self.size, 0)
        self.build([file], index := self.index("syn"))

        table("syn, cold", "bytes read", "IsoIndex", "VTK", "ratio", "target")
        for name, normal in NORMALS.items():
            self.slices(file, index, name, normal)
        self.whole_data(file, index)

        limit_table()
        self.preview(index)
        self.rebuild(index)
        self.derive()

    def cold(self, ours: Ours, index: Path, kind: str, **properties: object) -> Result:
        """By a reader that has read nothing."""
        ours.ask("apply", file=index, kind=kind, threads=self.threads, **properties)
        volumes.drop_from_page_cache(index)
        return dict(ours.ask("update"))

    def vtk_slice(self, file: Path, origin: list[float], normal: list[float]) -> Result:
        plane, cutter = vtkPlane(), vtkFlyingEdgesPlaneCutter()
        plane.SetOrigin(*origin)
        plane.SetNormal(*normal)
        cutter.SetPlane(plane)
        reader = Peer.for_images(self.threads).reader
        reader.SetFileName(str(file))
        cutter.SetInputConnection(reader.GetOutputPort())
        volumes.drop_from_page_cache(file)
        start = time.perf_counter()
        cutter.Update()
        return {
            "seconds": time.perf_counter() - start,
            "cells": cutter.GetOutput().GetNumberOfCells(),
        }

    def report(
        self, case: str, file: Path, pairs: list[tuple[Result, Result]], has_targets: bool
    ) -> None:
        ours, theirs = (list(side) for side in zip(*pairs, strict=True))
        if [one["cells"] for one in ours] != [one["cells"] for one in theirs]:
            raise SystemExit(f"{case}: IsoIndex and VTK differ in their numbers of cells")
        read = 100 * max(one["disk_bytes"] for one in ours) / file.stat().st_size
        times = [median_of(side, "seconds") for side in (ours, theirs)]
        row(
            case,
            f"{read:.1f}%" + (", " + verdict("at most 15%", read <= 15) if has_targets else ""),
            *(f"{1000 * seconds:.0f} ms" for seconds in times),
            f"{times[1] / times[0]:.1f}x",
            verdict("6x", times[1] / times[0] >= 6) if has_targets else "",
        )

    def slices(self, file: Path, index: Path, name: str, normal: list[float]) -> None:
        pairs = []
        with Ours(self.plugin) as ours:
            for place in PLACES:
                origin = [place * part for part in normal]
                result = self.cold(ours, index, "IndexedSlice", plane=[origin, normal])
                pairs.append((result, self.vtk_slice(file, origin, normal)))
        self.report(f"a slice, {name}", file, pairs, name != "oblique")

    def whole_data(self, file: Path, index: Path) -> None:
        pairs = []
        with Ours(self.plugin) as ours:
            for _ in range(3):
                result = self.cold(ours, index, "IndexedData")
                peer = Peer.for_images(self.threads)
                volumes.drop_from_page_cache(file)
                start = time.perf_counter()
                peer.load(file)
                seconds = time.perf_counter() - start
                pairs.append(
                    (
                        result,
                        {"seconds": seconds, "cells": peer.reader.GetOutput().GetNumberOfCells()},
                    )
                )
        self.report("all of the data", file, pairs, False)

    def frame(self, index: Path, position: list[int], preview: bool) -> float:
        with Ours(self.plugin, display=True) as ours:
            ours.ask("open", file=index, field="f", threads=self.threads, stock=False)
            ours.ask("show", **camera_at(position))
            volumes.drop_from_page_cache(index)
            return float(ours.ask("render", isovalue=ISOVALUES["syn"], preview=preview)[-1])

    def preview(self, index: Path) -> None:
        exact, coarse = (
            statistics.median(self.frame(index, position, preview) for position in POSITIONS)
            for preview in (False, True)
        )
        row(
            f"syn, cold: a preview on the screen ({coarse:.2f} s), sooner than the surface "
            f"({exact:.1f} s) by",
            f"{exact / coarse:.0f}x",
            verdict("25x", exact / coarse >= 25),
        )

    def rebuild(self, index: Path) -> None:
        result = self.build([index], self.index("copy"), MemoryLimit=128)
        case = (
            f"memory to rebuild an index of {size_of(index) / MIB:.0f} MiB in "
            f"{result['seconds']:.1f} s, `MemoryLimit=128`"
        )
        report_limit(case, result["added_bytes"] / MIB, 192, " MiB")

    def derive(self) -> None:
        size = 3 * self.size // 4
        formulas = (volumes.shell, volumes.syn, volumes.shells)
        planes = zip(*(volumes.planes(formula, size, size, 0) for formula in formulas), strict=True)
        body = (
            np.stack([np.frombuffer(one, "<f4") for one in three], 1).tobytes() for three in planes
        )
        file = volumes.write_image(self.folder / "flow.vti", (size,) * 3, "f4", body, components=3)
        result = self.build(
            [file],
            self.index("flow"),
            MemoryLimit=128,
            Derive=["q-criterion"],
            Fields=["Q Criterion"],
        )
        case = (
            f"memory to index the Q-criterion of {file.stat().st_size / MIB:.0f} MiB in "
            f"{result['seconds']:.1f} s, `MemoryLimit=128`"
        )
        report_limit(case, result["added_bytes"] / MIB, 192, " MiB")
