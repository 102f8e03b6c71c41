"""Data larger than the machine's memory, and how the times grow with cells and steps."""

import os
import shutil
from functools import partial
from pathlib import Path

import volumes
from report import MIB, Result, limit_table, median_of, report_limit, row, table
from setting import Setting, drag_around, size_of
from sides import Peer
from view_cases import POSITIONS, camera_at
from vtkmodules.vtkIOImage import vtkNrrdReader

GIB = 2**30
MEMORY_LIMIT = 256
PAPERS_STEPS = 16
SYN_ISOVALUE = 1.5
# Of syn's index, with its PTOT, to the raw values.
LARGEST_OVERHEAD = 1.5


def in_floats(x: volumes.Values, y: volumes.Values, z: volumes.Values, t: float) -> volumes.Values:
    """syn, whose sines take numpy ten times as long in double precision."""
    return volumes.syn(x.astype("f4"), y.astype("f4"), z.astype("f4"), t)


def widened(
    factor: float, x: volumes.Values, y: volumes.Values, z: volumes.Values, t: float
) -> volumes.Values:
    """shell in a domain that is so many times as wide."""
    return volumes.shell(factor * x, factor * y, factor * z, t)


class ScaleCases(Setting):
    def run(self) -> None:
        self.growth()
        self.beyond_memory(2 * self.size)

    def growth(self) -> None:
        table("shell", "build", "for a million cells", "triangles", "query, cold")
        small = self.size // 2
        large = round((small - 1) * 10 ** (1 / 3)) + 1
        wide = partial(widened, (large - 1) / (small - 1))
        self.grow(f"{small}³, 4 steps", volumes.shell, small, 4)
        self.grow(f"{small}³, 40 steps", volumes.shell, small, 40)
        self.grow(f"{large}³, 4 steps, the same surface in more space", wide, large, 4)
        self.grow(f"{large}³, 4 steps, a finer surface", volumes.shell, large, 4)

    def grow(self, case: str, formula: volumes.Formula, size: int, steps: int) -> None:
        files = [
            volumes.write_vti(self.folder / f"step_{t}.vti", formula, size, t) for t in range(steps)
        ]
        index = self.index("grown")
        seconds = min(self.build(files, index)["seconds"] for _ in range(2))
        results = []
        with self.opened(index, CacheSize=0, Prefetch=0) as ours:
            for number, isovalue in enumerate(drag_around(3, 0.01)):
                volumes.drop_from_page_cache(index)
                results.append(ours.ask("contour", isovalue=isovalue, step=number % steps))
        row(
            case,
            f"{seconds:.2f} s",
            f"{1e9 * seconds / steps / (size - 1) ** 3:.1f} ms",
            f"{median_of(results, 'triangles'):,.0f}",
            f"{1000 * median_of(results, 'seconds'):.0f} ms",
        )
        shutil.rmtree(index)
        for file in files:
            file.unlink()

    def beyond_memory(self, size: int) -> None:
        """Each step is generated, appended and deleted, as beside a running simulation."""
        step_bytes = 4 * size**3
        memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
        room = shutil.disk_usage(self.folder).free - 2 * step_bytes
        steps = min(
            memory // step_bytes + 2, int(room / LARGEST_OVERHEAD / step_bytes), PAPERS_STEPS
        )
        if steps < 1:
            raise SystemExit(f"{self.folder} has no room for a step of {step_bytes // MIB} MiB")
        index, file = self.index("syn"), self.folder / "step.nrrd"
        builds = []
        for t in range(steps):
            volumes.write_nrrd(file, in_floats, size, size, t)
            volumes.drop_from_page_cache(file)
            builds.append(
                self.build([file], index, Structure="PTOT", MemoryLimit=MEMORY_LIMIT, Append=1)
            )

        table(f"syn at {size}³, cold", "meta-cells read", "from the disk", "triangles", "time")
        whole = self.play_large("whole", index, steps, {})
        culled = {"ViewDependent": 1} | camera_at(POSITIONS[0])
        self.play_large("view-dependent", index, steps, culled)
        self.compare_last(file, whole[-1])

        limit_table()
        raw = steps * step_bytes
        case = f"{steps} steps ({raw / GIB:.0f} GiB), of the machine's memory"
        report_limit(case, raw / memory, None, "x")
        report_limit("index size, of the raw values", size_of(index) / raw, None, "x")
        most = max(build["added_bytes"] for build in builds)
        report_limit("memory to index a step", most / MIB, MEMORY_LIMIT, " MiB")
        report_limit("time to index a step, cold", median_of(builds, "seconds"), None, " s")

    def play_large(
        self, case: str, index: Path, steps: int, properties: dict[str, object]
    ) -> list[Result]:
        results = []
        with self.opened(index, "ImageFile", Prefetch=0) as ours:
            ours.ask("configure", **properties)
            for step in range(steps):
                volumes.drop_from_page_cache(index)
                results.append(ours.ask("contour", isovalue=SYN_ISOVALUE, step=step))
        row(
            f"{case}, the median step",
            f"{median_of(results, 'MetaCellsRead'):,.0f}",
            f"{median_of(results, 'disk_bytes') / MIB:,.0f} MiB",
            f"{median_of(results, 'triangles'):,.0f}",
            f"{median_of(results, 'seconds'):.1f} s",
        )
        return results

    def compare_last(self, file: Path, ours: Result) -> None:
        peer = Peer.for_images(self.threads, vtkNrrdReader())
        volumes.drop_from_page_cache(file)
        peer.choose(file)
        theirs = peer.contour(SYN_ISOVALUE)
        if theirs["triangles"] != ours["triangles"]:
            raise SystemExit(f"{ours['triangles']} triangles, and VTK {theirs['triangles']}")
        for case, result, size in (
            ("whole, the last step", ours, ours["disk_bytes"]),
            ("VTK, the last step", theirs, file.stat().st_size),
        ):
            read = f"{result['MetaCellsRead']:,}" if result is ours else ""
            triangles, seconds = f"{result['triangles']:,}", f"{result['seconds']:.1f} s"
            row(case, read, f"{size / MIB:,.0f} MiB", triangles, seconds)
