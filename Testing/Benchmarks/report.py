"""Prints results as Markdown tables."""

import statistics
from collections.abc import Iterable
from typing import Any

Result = dict[str, Any]
MIB = 2**20


def median_of(results: list[Result], key: str) -> float:
    return float(statistics.median(result[key] for result in results))


def row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def table(*headings: str) -> None:
    print()
    row(*headings)
    row(*["---"] * len(headings))


def verdict(target: str, met: bool) -> str:
    return f"{target}: {'met' if met else 'MISSED'}"


def report_speed(
    case: str, pairs: Iterable[tuple[Result, Result]], target: float | None, limit: str
) -> None:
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
        limit,
    )


def report_limit(case: str, value: float, limit: float | None, unit: str) -> None:
    target = verdict(f"at most {limit:.4g}{unit}", value <= limit) if limit else ""
    row(case, f"{value:.4g}{unit}" if value >= 100 else f"{value:.2g}{unit}", target)


def limit_text(size: float, bandwidth: float, medium: str) -> str:
    rate = f"{bandwidth / 1e9:.1f} GB/s"
    return f"{1000 * size / bandwidth:.1f} ms: {size / MIB:.0f} MiB of {medium} at {rate}"


def speed_table() -> None:
    table("case", "triangles", "IsoIndex", "VTK", "ratio", "target", "limit")


def limit_table() -> None:
    table("case", "measured", "target")
