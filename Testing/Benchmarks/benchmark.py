"""Compares IsoIndex with the optimised VTK wheel. docs/benchmarks.md describes the cases."""

import argparse
import os
import platform
import statistics
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import volumes
from sides import Ours, Peer
from vtkmodules.vtkCommonCore import vtkVersion

MIB = 2**20
STEPS = 6
FORMULAS = {"shell": volumes.shell, "syn": volumes.syn}
Result = dict[str, Any]


def drag_around(centre: float, step: float) -> list[float]:
    """Nine distinct isovalues, as a slider gives them."""
    return [centre + step * tick for tick in range(-4, 5)]


ISOVALUES = {"shell": drag_around(3, 0.05), "syn": drag_around(1.5, 0.05)}


def row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def table(*headings: str) -> None:
    print()
    row(*headings)
    row(*["---"] * len(headings))


def verdict(target: str, met: bool) -> str:
    return f"{target}: {'met' if met else 'MISSED'}"


def report_speed(case: str, pairs: Iterable[tuple[Result, Result]], target: float | None) -> None:
    ours, theirs = zip(*pairs, strict=True)
    counts = [[result["triangles"] for result in side] for side in (ours, theirs)]
    if counts[0] != counts[1] or 0 in counts[0]:
        raise SystemExit(f"{case}: IsoIndex made {counts[0]} triangles, and VTK {counts[1]}")
    our_time, their_time = (
        statistics.median(result["seconds"] for result in side) for side in (ours, theirs)
    )
    ratio = their_time / our_time
    row(
        case,
        f"{statistics.median_low(counts[0]):,}",
        f"{1000 * our_time:.0f} ms",
        f"{1000 * their_time:.0f} ms",
        f"{ratio:.1f}x",
        verdict(f"{target:g}x", ratio >= target) if target else "",
    )


def report_limit(case: str, value: float, limit: float | None, unit: str) -> None:
    target = verdict(f"at most {limit:.4g}{unit}", value <= limit) if limit else ""
    row(case, f"{value:.4g}{unit}" if value >= 100 else f"{value:.2g}{unit}", target)


@dataclass
class Benchmark:
    plugin: Path
    folder: Path
    size: int
    threads: int

    def files(self, field: str) -> list[Path]:
        return [self.folder / f"{field}_{t}.vti" for t in range(STEPS if field == "shell" else 1)]

    def index(self, field: str) -> Path:
        return self.folder / f"{field}.isoindex"

    def step_bytes(self) -> int:
        return 4 * self.size**3

    def prepare(self) -> None:
        for field, formula in FORMULAS.items():
            for t, file in enumerate(self.files(field)):
                volumes.write_vti(file, formula, self.size, t)
            with Ours(self.plugin) as ours:
                ours.ask("build", files=self.files(field), index=self.index(field), save_data=False)

    def opened(self, file: Path, field: str = "f", stock: bool = False, **options: Any) -> Ours:
        ours = Ours(self.plugin)
        ours.ask("open", file=file, field=field, threads=self.threads, stock=stock, **options)
        return ours

    def drag(
        self, case: str, ours: Ours, peer: Peer, isovalues: list[float], target: float | None
    ) -> None:
        """The sides take turns, so that both meet the same state of the machine."""
        with ours:
            pairs = [
                (ours.ask("contour", isovalue=v, step=None), peer.contour(v)) for v in isovalues
            ]
        report_speed(case, pairs, target)

    def scan_and_scrub(self, field: str, scrub_target: float) -> None:
        peer = Peer(self.threads)
        file, index, isovalues = self.files(field)[0], self.index(field), ISOVALUES[field]
        peer.load(file)
        self.drag(f"scan, {field}", self.opened(file), peer, isovalues, 4)
        self.drag(f"scrub, {field}", self.opened(index), peer, isovalues, scrub_target)
        uncached = self.opened(index, CacheSize=0)
        self.drag(f"scrub, {field}, `CacheSize=0`", uncached, peer, isovalues, None)

    def scan_real(self, file: Path) -> None:
        peer = Peer(self.threads)
        peer.load(file)
        ours = self.opened(file, "scalars")
        self.drag(f"scan, {file.stem}", ours, peer, drag_around(60.5, 1), None)

    def step(self) -> list[Result]:
        peer = Peer(self.threads)
        pairs = []
        with self.opened(self.index("shell")) as ours:
            for t, file in enumerate(self.files("shell")):
                volumes.drop_from_page_cache(self.index("shell"))
                volumes.drop_from_page_cache(file)
                peer.choose(file)
                pairs.append((ours.ask("contour", isovalue=3, step=t), peer.contour(3)))
        report_speed("step, shell", pairs, 10)
        return [result for result, _ in pairs]

    def disk(self, cold_queries: list[Result]) -> None:
        most = max(result["disk_bytes"] for result in cold_queries)
        if most == 0:
            raise SystemExit(f"{self.folder} is not on a disk, so nothing was read cold")
        share = 100 * most / self.step_bytes()
        report_limit("bytes from disk for a cold shell query, of the step", share, 15, "%")
        for field, limit in (("shell", 1.1), ("syn", None)):
            stored = sum(file.stat().st_size for file in self.index(field).iterdir())
            raw = len(self.files(field)) * self.step_bytes()
            report_limit(f"index size, {field}, of the raw values", stored / raw, limit, "x")

    def build_memory(self) -> None:
        file = volumes.write_nrrd(self.folder / "big.nrrd", volumes.shell, self.size, 2 * self.size)
        for how, limit in (("IsoIndexWriter", 192), ("SaveData", None)):
            with Ours(self.plugin) as ours:
                result = ours.ask(
                    "build",
                    files=[file],
                    index=self.index("big"),
                    save_data=how == "SaveData",
                    MemoryLimit=128,
                )
            case = f"a {2 * self.step_bytes() // MIB} MiB NRRD, `MemoryLimit=128`, by `{how}`"
            report_limit(f"memory to index {case}", result["added_bytes"] / MIB, limit, " MiB")

    def query_memory(self) -> None:
        for field, cache in (("shell", 0), ("syn", 0), ("syn", 256)):
            with self.opened(self.index(field), CacheSize=cache) as ours:
                result = ours.ask("contour", isovalue=ISOVALUES[field][4], step=None)
            beyond = (result["added_bytes"] - result["output_bytes"]) / MIB
            case = f"memory of a {field} query beyond its output, `CacheSize={cache}`"
            report_limit(case, beyond, cache + 64, " MiB")

    def stock(self) -> None:
        with self.opened(self.files("shell")[0], stock=True) as ours:
            results = [ours.ask("contour", isovalue=v, step=None) for v in ISOVALUES["shell"][3:6]]
        seconds = statistics.median(result["seconds"] for result in results)
        report_limit("stock Contour in this ParaView, shell", seconds, None, " s")

    def describe(self) -> None:
        with self.opened(self.index("shell")) as ours:
            target = ours.ask("contour", isovalue=3, step=None)["vector_target"]
        lines = Path("/proc/cpuinfo").read_text().splitlines()
        names = (line.split(": ", 1)[1] for line in lines if line.startswith("model name"))
        print(
            f"{next(names, platform.machine())}, {self.threads} threads, {target}, "
            f"{self.size}^3 points, VTK {vtkVersion.GetVTKVersion()}"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, required=True, help="the build folder")
    parser.add_argument("--data", type=Path, help="the folder of real datasets")
    parser.add_argument("--size", type=int, default=512, help="points along a side")
    parser.add_argument("--threads", type=int, default=len(os.sched_getaffinity(0)))
    arguments = parser.parse_args()

    with tempfile.TemporaryDirectory(prefix="bench-", dir=arguments.build) as folder:
        plugin = arguments.build.resolve() / "lib/IsoIndex/IsoIndex.so"
        benchmark = Benchmark(plugin, Path(folder), arguments.size, arguments.threads)
        print("Writing and indexing the fields ...", flush=True)
        benchmark.prepare()
        benchmark.describe()

        table("case", "triangles", "IsoIndex", "VTK", "ratio", "target")
        benchmark.scan_and_scrub("shell", 8)
        benchmark.scan_and_scrub("syn", 3)
        cold_queries = benchmark.step()
        if arguments.data and (real := arguments.data / "ch2better/ch2better.vti").exists():
            benchmark.scan_real(real)

        table("case", "measured", "target")
        benchmark.disk(cold_queries)
        benchmark.build_memory()
        benchmark.query_memory()
        benchmark.stock()


if __name__ == "__main__":
    main()
