"""The cases on images: shell, syn and a real scan."""

import shutil
import statistics
import subprocess
from functools import partial
from pathlib import Path

import volumes
from limits import seconds_of
from report import MIB, Result, limit_table, report_limit, row, speed_table, verdict
from setting import Setting, drag_around, size_of
from sides import Ours, Peer

STEPS = 6
FORMULAS = {"shell": volumes.shell, "syn": volumes.syn}
ISOVALUES = {"shell": drag_around(3, 0.05), "syn": drag_around(1.5, 0.05)}


class ImageCases(Setting):
    def run(self) -> None:
        for field, formula in FORMULAS.items():
            for t, file in enumerate(self.files(field)):
                volumes.write_vti(file, formula, self.size, t)
            self.build(self.files(field), self.index(field))

        speed_table()
        self.scan_and_scrub("shell", 8, 20)
        self.scan_and_scrub("syn", 6, 6)
        peer = Peer.for_images(self.threads)
        cold_queries = self.play("step, shell", self.index("shell"), self.files("shell"), peer, 30)
        if self.data and (real := self.data / "ch2better/ch2better.vti").exists():
            self.scan_real(real)

        limit_table()
        self.disk(cold_queries)
        self.threads_ratio()
        self.build_time()
        self.build_memory()
        self.query_memory()
        self.stock()
        self.on_screen()

    def files(self, field: str) -> list[Path]:
        return [self.folder / f"{field}_{t}.vti" for t in range(STEPS if field == "shell" else 1)]

    def step_bytes(self) -> int:
        return 4 * self.size**3

    def scan_and_scrub(self, field: str, scan_target: float, scrub_target: float) -> None:
        peer = Peer.for_images(self.threads)
        file, index, isovalues = self.files(field)[0], self.index(field), ISOVALUES[field]
        peer.load(file)
        self.drag(f"scan, {field}", self.opened(file), peer, isovalues, scan_target)
        self.drag(f"scrub, {field}", self.opened(index), peer, isovalues, scrub_target)
        uncached = self.opened(index, CacheSize=0)
        self.drag(f"scrub, {field}, `CacheSize=0`", uncached, peer, isovalues, None)

    def scan_real(self, file: Path) -> None:
        peer = Peer.for_images(self.threads)
        peer.load(file)
        ours = self.opened(file, "scalars")
        self.drag(f"scan, {file.stem}", ours, peer, drag_around(60.5, 1), 6)

    def disk(self, cold_queries: list[Result]) -> None:
        most = max(result["disk_bytes"] for result in cold_queries)
        if most == 0:
            raise SystemExit(f"{self.folder} is not on a disk, so nothing was read cold")
        share = 100 * most / self.step_bytes()
        report_limit("bytes from disk for a cold shell query, of the step", share, 15, "%")
        for field, limit in (("shell", 1.1), ("syn", None)):
            stored = size_of(self.index(field))
            raw = len(self.files(field)) * self.step_bytes()
            report_limit(f"index size, {field}, of the raw values", stored / raw, limit, "x")

    def threads_ratio(self) -> None:
        for field in FORMULAS:
            for case, file in (("scan", self.files(field)[0]), ("scrub", self.index(field))):
                times: dict[int, list[float]] = {1: [], 2: []}
                with self.opened(file) as one, self.opened(file) as two:
                    for isovalue in ISOVALUES[field]:
                        for count, ours in ((1, one), (2, two)):
                            ours.ask("configure", NumberOfThreads=count)
                            times[count].append(
                                ours.ask("contour", isovalue=isovalue, step=None)["seconds"]
                            )
                ratio = statistics.median(times[1]) / statistics.median(times[2])
                row(
                    f"two threads against one: {case}, {field}",
                    f"{ratio:.2f}x",
                    verdict("1.8x", ratio >= 1.8),
                )

    def build_time(self) -> None:
        """Both read the file from the page cache, and write a new one to the disk."""
        file = volumes.write_nrrd(self.folder / "raw.nrrd", volumes.shell, self.size, self.size)
        copy, index = self.folder / "copy.nrrd", self.index("raw")
        builds, copies = [], []
        for _ in range(5):
            builds.append(self.build([file], index)["seconds"])
            words = ["dd", f"if={file}", f"of={copy}", "bs=4M", "conv=fsync", "status=none"]
            copies.append(seconds_of(partial(subprocess.run, words, check=True)))
            copy.unlink()
            shutil.rmtree(index)
        ours, theirs = statistics.median(builds), statistics.median(copies)
        report_limit(
            f"indexing a raw shell ({ours:.2f} s), of a copy with a sync ({theirs:.2f} s)",
            ours / theirs,
            2,
            "x",
        )

    def on_screen(self) -> None:
        for case, file in (
            ("IndexedContour", self.index("shell")),
            ("stock Contour", self.files("shell")[0]),
        ):
            with Ours(self.plugin, display=True) as ours:
                ours.ask("open", file=file, field="f", threads=self.threads, stock=file.is_file())
                ours.ask("show", ViewSize=[1024, 768], CameraPosition=[14, 9, 22])
                frames = [ours.ask("render", isovalue=v)[-1] for v in ISOVALUES["shell"][3:6]]
            times = statistics.median(frames)
            report_limit(f"from a new isovalue to the frame, shell, {case}", times, None, " s")

    def build_memory(self) -> None:
        file = volumes.write_nrrd(self.folder / "big.nrrd", volumes.shell, self.size, 2 * self.size)
        for how, limit in (("IsoIndexWriter", 192), ("SaveData", None)):
            result = self.build([file], self.index("big"), how == "SaveData", MemoryLimit=128)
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
