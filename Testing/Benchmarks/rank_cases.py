"""Queries that ranks share: their speed, their balance and what they read."""

import json
import os
import statistics
import subprocess
from pathlib import Path
from typing import Any

import volumes
from report import limit_table, median_of, report_limit, row, table, verdict
from setting import Setting, drag_around
from tetrahedra import Tetrahedra

PIECES = (2, 3, 4, 8, 16, 32, 64, 100, 128, 256)
CENTRES = {"syn": 1.5, "shell": 3, "tets": 3}
ROUNDS = 7


class RankCases(Setting):
    def run(self) -> None:
        for field, formula in (("syn", volumes.syn), ("shell", volumes.shell)):
            file = volumes.write_vti(self.folder / "step.vti", formula, self.size, 0)
            self.build([file], self.index(field))
        mesh = Tetrahedra.of_image(self.size // 4)
        self.build([mesh.write_vtu(self.folder / "step.vtu", mesh.shell(0))], self.index("tets"))

        table(
            "scrub, one thread a rank, `CacheSize=0`",
            "1 rank",
            "2 ranks",
            "ratio",
            "target",
            "limit",
            "more bytes read",
        )
        for field in CENTRES:
            self.compare(field)
        limit_table()
        self.balance()

    def on_ranks(self, count: int, field: str) -> Any:
        script = Path(__file__).with_name("rank_worker.py")
        result = self.folder / "result.json"
        words = ["mpirun", "-n", count, "pvbatch", "--disable-registry", "--symmetric", script]
        words += [self.plugin, self.index(field), result, *drag_around(CENTRES[field], 0.05)]
        as_root = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}
        subprocess.run(list(map(str, words)), env=os.environ | as_root, check=True)
        return json.loads(result.read_text())

    def compare(self, field: str) -> None:
        """The counts take turns, so that both meet the same state of the machine."""
        runs: dict[int, list[Any]] = {1: [], 2: []}
        for count in [*runs] * ROUNDS:
            runs[count] += self.on_ranks(count, field)
        if [query["triangles"] for query in runs[1]] != [query["triangles"] for query in runs[2]]:
            raise SystemExit(f"{field}: two ranks made other triangles than one")
        one, two = (median_of(queries, "seconds") for queries in runs.values())
        more = max(b["bytes"] / a["bytes"] for a, b in zip(runs[1], runs[2], strict=True)) - 1
        row(
            field,
            f"{1000 * one:.0f} ms",
            f"{1000 * two:.0f} ms",
            f"{one / two:.2f}x",
            verdict("1.7x", one / two >= 1.7),
            f"{2 * one / median_of(runs[2], 'apart'):.2f}x",
            f"{100 * more:.1f}%, " + verdict("at most 10%", more <= 0.1),
        )

    def balance(self) -> None:
        with self.opened(self.index("syn")) as ours:
            whole = ours.ask("pieces", isovalue=CENTRES["syn"], count=1)
            for count in PIECES:
                triangles = ours.ask("pieces", isovalue=CENTRES["syn"], count=count)
                if [sum(triangles)] != whole:
                    raise SystemExit(
                        f"{count} pieces have {sum(triangles)} triangles, and one has {whole[0]}"
                    )
                over = 100 * (max(triangles) / statistics.mean(triangles) - 1)
                report_limit(
                    f"syn in {count} pieces: the most triangles, over the mean", over, 15, "%"
                )
