"""The cases on images: shell, syn and a real scan."""

import statistics
from pathlib import Path

import volumes
from report import MIB, Result, limit_table, report_limit, speed_table
from setting import Setting, drag_around, size_of
from sides import Peer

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
        self.scan_and_scrub("shell", 8)
        self.scan_and_scrub("syn", 3)
        peer = Peer.for_images(self.threads)
        cold_queries = self.play("step, shell", self.index("shell"), self.files("shell"), peer, 10)
        if self.data and (real := self.data / "ch2better/ch2better.vti").exists():
            self.scan_real(real)

        limit_table()
        self.disk(cold_queries)
        self.build_memory()
        self.query_memory()
        self.stock()

    def files(self, field: str) -> list[Path]:
        return [self.folder / f"{field}_{t}.vti" for t in range(STEPS if field == "shell" else 1)]

    def step_bytes(self) -> int:
        return 4 * self.size**3

    def scan_and_scrub(self, field: str, scrub_target: float) -> None:
        peer = Peer.for_images(self.threads)
        file, index, isovalues = self.files(field)[0], self.index(field), ISOVALUES[field]
        peer.load(file)
        self.drag(f"scan, {field}", self.opened(file), peer, isovalues, 4)
        self.drag(f"scrub, {field}", self.opened(index), peer, isovalues, scrub_target)
        uncached = self.opened(index, CacheSize=0)
        self.drag(f"scrub, {field}, `CacheSize=0`", uncached, peer, isovalues, None)

    def scan_real(self, file: Path) -> None:
        peer = Peer.for_images(self.threads)
        peer.load(file)
        ours = self.opened(file, "scalars")
        self.drag(f"scan, {file.stem}", ours, peer, drag_around(60.5, 1), None)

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
