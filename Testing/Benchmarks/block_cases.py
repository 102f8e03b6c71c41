"""Thousands of small blocks, welded and apart, against the same values as one grid."""

import hierarchies
import volumes
from report import limit_table, median_of, report_limit
from setting import Setting, drag_around, size_of

COUNT, SIDE = 20, 8  # Blocks along an axis, and cells along a block.


class BlockCases(Setting):
    def run(self) -> None:
        blocks = hierarchies.write_blocks(self.folder / "blocks", volumes.shell, COUNT, SIDE)
        grid = volumes.write_vti(self.folder / "grid.vti", volumes.shell, COUNT * SIDE + 1, 0)
        self.build([grid], self.index("grid"))
        self.build([blocks], self.index("welded"), WeldBlocks=1)
        self.build([blocks], self.index("apart"))

        limit_table()
        whole = self.query("grid", 3)
        for name, limits in (("welded", (3, 1.5)), ("apart", (None, None))):
            seconds = self.query(name, 3)
            report_limit(
                f"{name}: a query ({1000 * seconds:.1f} ms), of one grid's ({1000 * whole:.1f} ms)",
                seconds / whole,
                limits[0],
                "x",
            )
            report_limit(
                f"{name}: index size, of one grid's",
                size_of(self.index(name)) / size_of(self.index("grid")),
                limits[1],
                "x",
            )
        report_limit(
            "apart: a block that the surface misses",
            1e6 * self.query("apart", 0.4) / COUNT**3,
            28,
            " µs",
        )

    def query(self, name: str, isovalue: float) -> float:
        with self.opened(self.index(name)) as ours:
            return median_of(
                [
                    ours.ask("contour", isovalue=value, step=None)
                    for value in drag_around(isovalue, 0.01)
                ],
                "seconds",
            )
