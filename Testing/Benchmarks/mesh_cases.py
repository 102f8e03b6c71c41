"""The cases on tets: shell, cut into five tetrahedra a cell."""

import statistics
from pathlib import Path

from report import MIB, limit_table, report_limit, row, speed_table, table
from setting import Setting, drag_around, size_of
from sides import Peer
from tetrahedra import Tetrahedra

STEPS = 5
ISOVALUES = drag_around(3, 0.05)


class MeshCases(Setting):
    def run(self) -> None:
        mesh = Tetrahedra.of_image(self.size // 4)
        files = [mesh.write_vtu(self.folder / f"tets_{t}.vtu", mesh.shell(t)) for t in range(STEPS)]
        toff = mesh.write_toff(self.folder / "tets.toff", mesh.shell(0))
        index = self.index("tets")
        self.build(files, index)

        speed_table()
        peer = Peer.for_meshes(self.threads)
        peer.load(files[0])
        self.drag("scan, tets", self.opened(files[0]), peer, ISOVALUES, None)
        peer.build_span_space()
        self.drag("scrub, tets", self.opened(index), peer, ISOVALUES, 5)
        uncached = self.opened(index, CacheSize=0)
        self.drag("scrub, tets, `CacheSize=0`", uncached, peer, ISOVALUES, None)
        self.play("step, tets", index, files, Peer.for_meshes(self.threads), 50)

        limit_table()
        self.build(files[:1], index)
        share = size_of(index) / files[0].stat().st_size
        report_limit("index size, tets, one step, of the `.vtu`", share, 1, "x")
        result = self.build([toff], index, MemoryLimit=64)
        case = f"index tets from a {toff.stat().st_size // MIB} MiB Toff file, `MemoryLimit=64`"
        report_limit(f"memory to {case}", result["added_bytes"] / MIB, 96, " MiB")
        report_limit(f"time to {case}", result["seconds"], None, " s")
        self.meta_cell_sizes(files[0])

    def meta_cell_sizes(self, file: Path) -> None:
        table("`MetaCellSize`, tets", "build", "index", "scrub", "scrub, `CacheSize=0`")
        index = self.index("sized")
        for size in (4, 8, 12, 16, 24):
            seconds = self.build([file], index, MetaCellSize=size)["seconds"]
            scrubs = []
            for cache in (1024, 0):
                with self.opened(index, CacheSize=cache) as ours:
                    results = [ours.ask("contour", isovalue=v, step=None) for v in ISOVALUES]
                scrubs.append(f"{1000 * statistics.median(r['seconds'] for r in results):.1f} ms")
            row(str(size), f"{seconds:.1f} s", f"{size_of(index) / MIB:.0f} MiB", *scrubs)
