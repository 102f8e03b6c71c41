"""View-dependent surfaces: what is read, and how soon it is on the screen."""

import statistics
from pathlib import Path
from typing import Any

import volumes
from report import MIB, Result, limit_table, median_of, report_limit, row, table, verdict
from setting import Setting
from sides import Ours

VIEW_SIZE = [1024, 768]
# From outside, with the whole volume in sight.
POSITIONS = [[19, 14, 24], [-27, 9, 18], [11, -29, -13]]
ISOVALUES = {"shells": 0.0, "syn": 1.5}
SIZES = {"shells": 0.75, "syn": 1.0}


def camera_at(position: list[int]) -> dict[str, Any]:
    return {"CameraPosition": position, "CameraFocalPoint": [0, 0, 0], "ViewSize": VIEW_SIZE}


class ViewCases(Setting):
    def run(self) -> None:
        for field, formula in (("shells", volumes.shells), ("syn", volumes.syn)):
            size = round(SIZES[field] * self.size)
            file = volumes.write_vti(self.folder / f"{field}.vti", formula, size, 0)
            self.build([file], self.index(field), Structure="PTOT")

        table("field", "occlusion", "L", "meta-cells read", "bytes read", "triangles", "cold")
        results = {}
        for field in ISOVALUES:
            results[field, "whole"] = self.query(field, "whole", ViewDependent=0)
            for occlusion in ("None", "Explicit", "Implicit"):
                results[field, occlusion] = self.query(field, occlusion, Occlusion=occlusion)
        for size in (1, 8, 32, 512, 2048, 8192):
            self.query("syn", "Implicit", BatchSize=size)

        limit_table()
        for key, what in (("MetaCellsRead", "active meta-cells read"), ("triangles", "triangles")):
            culled, whole = (
                max(result[key] for result in results["shells", how])
                for how in ("Implicit", "whole")
            )
            report_limit(f"shells: {what}, at the worst camera", 100 * culled / whole, 50, "%")
        self.on_screen(self.index("syn"))

    def query(self, field: str, name: str, **options: Any) -> list[Result]:
        """Each camera gets a reader that has read nothing."""
        index = self.index(field)
        options = {"ViewDependent": 1, "BatchSize": 128} | options
        results = []
        with Ours(self.plugin) as ours:
            for position in POSITIONS:
                ours.ask("open", file=index, field="f", threads=self.threads, stock=False)
                ours.ask("configure", **options, **camera_at(position))
                volumes.drop_from_page_cache(index)
                results.append(ours.ask("contour", isovalue=ISOVALUES[field], step=None))
        row(
            field,
            name,
            str(options["BatchSize"]) if name in ("Explicit", "Implicit") else "",
            f"{median_of(results, 'MetaCellsRead'):,.0f}",
            f"{median_of(results, 'BytesRead') / MIB:.0f} MiB",
            f"{median_of(results, 'triangles'):,.0f}",
            f"{1000 * median_of(results, 'seconds'):.0f} ms",
        )
        return results

    def frames(self, index: Path, position: list[int], culled: bool) -> list[float]:
        with Ours(self.plugin, display=True) as ours:
            ours.ask("open", file=index, field="f", threads=self.threads, stock=False)
            ours.ask("configure", ViewDependent=int(culled))
            ours.ask("show", **camera_at(position))
            volumes.drop_from_page_cache(index)
            return list(ours.ask("render", isovalue=ISOVALUES["syn"]))

    def on_screen(self, index: Path) -> None:
        runs = [[self.frames(index, at, culled) for culled in (False, True)] for at in POSITIONS]
        whole = statistics.median(frames[-1] for frames, _ in runs)
        first, last = (statistics.median(frames[end] for _, frames in runs) for end in (0, -1))
        row("syn, cold: the whole surface on the screen", f"{whole:.1f} s", "")
        row(
            f"syn, cold: the finished view ({last:.1f} s), sooner by",
            f"{whole / last:.1f}x",
            verdict("3x", whole / last >= 3),
        )
        case = f"syn, cold: the first part ({first:.2f} s), of the whole surface's time"
        report_limit(case, 100 * first / whole, 10, "%")
