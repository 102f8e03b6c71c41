"""The queries on turbulence, on real scans and on smooth fields."""

import statistics
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import turbulence
import volumes
from limits import disk_bandwidth, seconds_of
from report import Result, limit_text, median_of, report_speed, row, speed_table, table, verdict
from setting import Setting, drag_around, size_of
from sides import Ours, Peer

COLD_TURNS = 5
FIRST_TURNS = 3
SWEEP_TURNS = 3
QUANTILES = (0.01, 0.25, 0.5, 0.75, 0.99)


@dataclass
class Case:
    """With the targets: percent of the raw values read, the index's size, and three ratios."""

    name: str
    data: str
    isovalue: float
    drag: float
    read: float | None = None
    size: float | None = None
    step: float | None = None
    scrub: float | None = None
    first: float | None = None
    rescan: float | None = None


CASES = (
    Case("Q3", "q", 3, 0.05, 33, 1.1, 5, 10, 3),
    Case("Q5", "q", 5, 0.05, 7, None, 15, 20, 3),
    Case("u", "u", 2, 0.02, 16, 1.0, 8, 12, 3),
    Case("ch2better", "ch2better", 60.5, 1, 22, 0.5, 8, 10),
    Case("CT_pitch", "CT_pitch", 100.5, 1),
    Case("shell", "shell", 3, 0.05, 2.5, 0.65, 40, 25, 8, 15),
    Case("syn", "syn", 1.5, 0.05, 38, 1.0, 5, 8),
)
SCANS = {"ch2better": "ch2better/ch2better.vti", "CT_pitch": "ct_pitch/CT_pitch.vti"}


def at_most(value: float, limit: float | None, text: str, unit: str) -> str:
    return text + (", " + verdict(f"at most {limit:g}{unit}", value <= limit) if limit else "")


class FieldCases(Setting):
    def run(self) -> None:
        names = self.write_files()
        for name in names:
            self.build([self.file(name)], self.index(name))
            self.build([self.file(name)] * (1 + COLD_TURNS), self.series(name))
        cases = [case for case in CASES if case.data in names]

        speed_table()
        steps = [self.step(case) for case in cases]
        for case in cases:
            self.first(case)
        for case in cases:
            self.in_memory(case)

        table("field", "bytes read", "index size")
        for case, results in zip(cases, steps, strict=True):
            self.sizes(case, results)

        table(
            "a step, of reading the raw values and scanning them", *(f"{q:.0%}" for q in QUANTILES)
        )
        for name in names:
            self.against_own_scan(name)

    def file(self, name: str) -> Path:
        return self.folder / f"{name}.vti"

    def series(self, name: str) -> Path:
        """An index that stores the field again at each of its steps."""
        return self.index(f"{name}-series")

    def write_files(self) -> list[str]:
        u, q = turbulence.velocity_and_q(3 * self.size // 4)
        files = [volumes.write_values(self.file("q"), q), volumes.write_values(self.file("u"), u)]
        for name, path in SCANS.items():
            if self.data and (self.data / path).exists():
                values = volumes.read_values(self.data / path)
                files.append(volumes.write_values(self.file(name), values))
        for name, formula in (("shell", volumes.shell), ("syn", volumes.syn)):
            files.append(volumes.write_vti(self.file(name), formula, self.size, 0))
        return [file.stem for file in files]

    def cold_steps(self, name: str, isovalue: float, count: int) -> Iterator[Result]:
        """Each is a step that the reader has not seen, with the files out of the page cache."""
        with self.opened(self.series(name), Prefetch=0) as ours:
            ours.ask("contour", isovalue=isovalue, step=0)
            for step in range(1, 1 + count):
                volumes.drop_from_page_cache(self.series(name))
                yield dict(ours.ask("contour", isovalue=isovalue, step=step))

    def step(self, case: Case) -> list[Result]:
        file = self.file(case.data)
        peer = Peer.for_images(self.threads)
        pairs = []
        for result in self.cold_steps(case.data, case.isovalue, COLD_TURNS):
            volumes.drop_from_page_cache(file)
            peer.choose(file)
            pairs.append((result, peer.contour(case.isovalue)))
        results = [result for result, _ in pairs]
        limit = limit_text(median_of(results, "disk_bytes"), disk_bandwidth(file), "disk")
        report_speed(f"step, {case.name}", pairs, case.step, limit)
        return results

    def first(self, case: Case) -> None:
        file, index = self.file(case.data), self.index(case.data)
        script = Path(__file__).with_name("first_peer.py")
        words = list(map(str, [sys.executable, script, file, case.isovalue, self.threads]))
        pairs = []
        for _ in range(FIRST_TURNS):
            with Ours(self.plugin) as ours:
                volumes.drop_from_page_cache(index)
                result = ours.ask("first", file=index, isovalue=case.isovalue, threads=self.threads)
            volumes.drop_from_page_cache(file)
            seconds, triangles = subprocess.check_output(words).split()
            pairs.append((result, {"seconds": float(seconds), "triangles": int(triangles)}))
        report_speed(f"first, {case.name}", pairs, case.first, "")

    def in_memory(self, case: Case) -> None:
        file, index = self.file(case.data), self.index(case.data)
        isovalues = drag_around(case.isovalue, case.drag)
        peer = Peer.for_images(self.threads)
        peer.load(file)
        self.drag(f"scrub, {case.name}", self.opened(index), peer, isovalues, case.scrub)
        self.drag(f"scan, {case.name}", self.opened(file), peer, isovalues, None, as_new=True)
        self.drag(f"rescan, {case.name}", self.opened(file), peer, isovalues, case.rescan)

    def sizes(self, case: Case, cold_queries: list[Result]) -> None:
        raw = self.file(case.data).stat().st_size
        read = 100 * max(result["disk_bytes"] for result in cold_queries) / raw
        if read == 0:
            raise SystemExit(f"{self.folder} is not on a disk, so nothing was read cold")
        size = size_of(self.index(case.data)) / raw
        row(
            case.name,
            at_most(read, case.read, f"{read:.1f}%", "%"),
            at_most(size, case.size, f"{size:.2f}x", "x"),
        )

    def read_and_scan(self, file: Path, isovalue: float) -> float:
        times = []
        with self.opened(file) as ours:
            ours.ask("contour", isovalue=isovalue, step=None)  # It faults in the output's memory.
            for _ in range(SWEEP_TURNS):
                volumes.drop_from_page_cache(file)
                reading = seconds_of(partial(np.fromfile, file, np.uint8))
                scan = ours.ask("contour", isovalue=isovalue, step=None, as_new=True)
                times.append(reading + scan["seconds"])
        return float(statistics.median(times))

    def against_own_scan(self, name: str) -> None:
        """At quantiles of the values above the least, which leaves out a scan's background."""
        file = self.file(name)
        sample = volumes.read_values(file).ravel()[::97]
        isovalues = np.quantile(sample[sample > sample.min()], QUANTILES).tolist()
        shares = []
        for isovalue in isovalues:
            steps = list(self.cold_steps(name, isovalue, SWEEP_TURNS))
            shares.append(median_of(steps, "seconds") / self.read_and_scan(file, isovalue))
        row(name, *(f"{share:.2f}" for share in shares))
