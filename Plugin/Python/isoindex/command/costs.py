"""The table of costs that `isoindex info` prints."""

import argparse

from isoindex import _core
from isoindex.command.choices import choose_field, choose_steps, names_of, numeric_fields
from isoindex.command.summary import Summary, reading_index, size_text

COLUMNS = ("isovalue", "activeMetaCells", "estimatedTriangles", "fieldBytes")
ROWS_PER_LINE = 8


def read_costs(summary: Summary, options: argparse.Namespace) -> Summary:
    (step,) = choose_steps(summary, options)
    if options.field is None:
        present = (field["name"] for field in numeric_fields(summary) if step in field["steps"])
        name = next(present, summary["fields"][0]["name"])
    else:
        _, name = choose_field(summary, options, [step])
    if options.cells and any(
        name in names_of(field) for field in summary["fields"] if field["association"] == "points"
    ):
        name = f"{name} (cells)"
    with reading_index():
        rows = [
            dict(zip(COLUMNS, row, strict=True))
            for row in _core.costs(str(options.index), step, name)
        ]
    return {"field": name, "step": step, "rows": rows}


def costs_text(costs: Summary) -> str:
    heading = f"contours of {costs['field']} at step {costs['step']}"
    if not costs["rows"]:
        return f"{heading}: none, as it has no finite value"
    lines = [heading, f"{'isovalue':>14}{'meta-cells':>14}{'triangles, about':>20}{'to read':>14}"]
    lines += [
        f"{row['isovalue']:>14.6g}{row['activeMetaCells']:>14,.0f}"
        f"{row['estimatedTriangles']:>20,.0f}{size_text(row['fieldBytes']):>14}"
        for row in costs["rows"][ROWS_PER_LINE // 2 :: ROWS_PER_LINE]
    ]
    return "\n".join(lines)
