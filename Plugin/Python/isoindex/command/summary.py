"""What `isoindex info` says about an index."""

import json
import math
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from isoindex import _core
from isoindex.command.failure import BadIndexError

Summary = dict[str, Any]
MOST_SHOWN = 12
INNER_KEYS = ("sizes", "topology", "plan", "octree", "axes", "boxTable", "brickTable")


@contextmanager
def reading_index() -> Iterator[None]:
    try:
        yield
    except _core.Error as error:
        raise BadIndexError(error) from error


def read_manifest(index: Path) -> Any:
    with reading_index():
        sources, manifest, *contents = json.loads(_core.describe(str(index)))
    steps = zip(manifest["steps"], contents, strict=True)
    return manifest | {
        "steps": [content | {"time": entry[0]} for entry, content in steps],
        "sources": sources,
    }


def step_at(index: Path, time: float) -> int:
    with reading_index():
        return _core.step_before(str(index), time)


def text_of(name: str | list[int]) -> str:
    return name if isinstance(name, str) else os.fsdecode(bytes(name))


def summarise_field(manifest: Any, number: int) -> Summary:
    """The range of a field with several components is that of its magnitude."""
    field = manifest["fields"][number]
    found = [
        (step_number, stored)
        for step_number, step in enumerate(manifest["steps"])
        for part in step["parts"]
        for stored in part["fields"]
        if stored["field"] == number
    ]
    ranges = [] if field.get("text") else [stored["channels"][-1]["range"] for _, stored in found]
    bounds = [bound for known in ranges for bound in known or []]
    return {
        **field,
        "name": text_of(field["name"]),
        "componentNames": [text_of(name) for name in field.get("componentNames", [])],
        "range": [min(bounds), max(bounds)] if bounds else None,
        "steps": sorted({step for step, _ in found}),
        "roles": sorted({role for _, stored in found for role in stored.get("roles", [])}),
    }


def summarise_source(name: str | list[int], size: int, modified: int) -> Summary:
    try:
        status = Path(text_of(name)).stat()
        state = (
            "unchanged" if (status.st_size, status.st_mtime_ns) == (size, modified) else "changed"
        )
    except (OSError, ValueError):
        state = "missing"
    return {"path": text_of(name), "state": "new" if size < 0 else state}


def source_rows(sources: list[Summary]) -> list[tuple[str, str]]:
    if not sources:
        return []
    phrases = {
        "changed": "has changed since the build",
        "missing": "is no longer there",
        "new": "is not in the index's list of sources",
    }
    notes = [f"{one['path']} {phrases[one['state']]}" for one in sources if one["state"] in phrases]
    rows = [("sources", f"{len(sources) - len(notes):,} of {len(sources):,} files unchanged")]
    return rows + [("", note) for note in notes[:MOST_SHOWN]]


def summarise_grid(grid: Any) -> Summary:
    shown = {key: value for key, value in grid.items() if key not in INNER_KEYS}
    if grid["kind"] in ("mesh", "amr"):
        return shown
    counts = [max(1, math.ceil((n - 1) / grid["metaCellSize"])) for n in grid["dimensions"]]
    return {**shown, "metaCells": math.prod(counts)}


def bounds_of(parts: list[Any]) -> list[list[float]]:
    """The least and the greatest coordinate along each axis."""
    ends = [[end for part in parts for end in part["bounds"][axis] or []] for axis in range(3)]
    return [[min(own, default=0), max(own, default=0)] for own in ends]


def summarise(index: Path) -> Summary:
    manifest = read_manifest(index)
    return {
        "path": str(index),
        "formatVersion": manifest["version"],
        "structure": manifest["settings"]["structure"],
        "compression": manifest["settings"]["compression"],
        "fillValues": manifest["settings"]["fillValues"],
        "sources": [summarise_source(*source) for source in manifest["sources"]],
        "search": manifest["search"],
        "bytes": sum(file["size"] for file in manifest["files"]),
        "steps": len(manifest["steps"]),
        "times": [step["time"] for step in manifest["steps"]] if manifest["hasTime"] else [],
        "parts": max(len(step["parts"]) for step in manifest["steps"]),
        "bounds": bounds_of(manifest["steps"][0]["parts"]),
        "grids": [summarise_grid(grid) for grid in manifest["grids"]],
        "fields": [summarise_field(manifest, n) for n in range(len(manifest["fields"]))],
    }


def size_text(size: int) -> str:
    return f"{size / 2**20:,.1f} MiB" if size >= 2**20 else f"{size / 2**10:,.1f} KiB"


def numbers_text(numbers: list[float], separator: str = " ") -> str:
    return separator.join(f"{number:.9g}" for number in numbers)


def grid_rows(grid: Summary) -> list[tuple[str, str]]:
    meta_cells = f"{grid['metaCells']:,} meta-cells"
    if grid["kind"] == "mesh":
        return [("mesh", f"{grid['points']:,} points, {grid['cells']:,} cells, {meta_cells}")]
    if grid["kind"] == "amr":
        boxes = f"{grid['boxes']:,} boxes on {len(grid['ratios'])} levels"
        return [("AMR", f"{boxes}, {grid['cells']:,} cells, {meta_cells}")]
    points = f"{numbers_text(grid['dimensions'], ' x ')} points"
    rows = [(grid["kind"], f"{points}, {meta_cells} of {grid['metaCellSize']} cells a side")]
    if grid["kind"] == "image":
        origin, spacing = numbers_text(grid["origin"]), numbers_text(grid["spacing"])
        rows.append(("", f"origin {origin}, spacing {spacing}"))
    return rows


def field_text(field: Summary, steps: int) -> str:
    if field.get("text"):
        return f"{field['name']}: strings at {field['association']}"
    kind = field["type"] + (f" x {field['components']}" if field["components"] > 1 else "")
    span = numbers_text(field["range"], " to ") if field["range"] else "no finite value"
    parts = [f"{kind} at {field['association']}"]
    parts.append(f"magnitude {span}" if field["components"] > 1 and field["range"] else span)
    if len(field["steps"]) < steps:
        parts.append(f"in {len(field['steps'])} of the steps")
    return f"{field['name']}: {', '.join(parts)}"


def summary_text(summary: Summary) -> str:
    times = summary["times"]
    span = f", times {numbers_text([times[0], times[-1]], ' to ')}" if times else ""
    rows = [
        ("index", f"{summary['path']} (format {summary['formatVersion']})"),
        ("size", f"{size_text(summary['bytes'])}, compression {summary['compression']}"),
        ("structure", f"{summary['structure']}, {size_text(summary['search']['bytes'])}"),
        ("steps", f"{summary['steps']}{span}"),
    ]
    if summary["parts"] > 1:
        rows.append(("blocks", f"{summary['parts']:,}"))
    for grid in summary["grids"][:MOST_SHOWN]:
        rows += grid_rows(grid)
    if (more := len(summary["grids"]) - MOST_SHOWN) > 0:
        rows.append(("", f"and {more:,} more, which --json lists"))
    rows += [("field", field_text(field, summary["steps"])) for field in summary["fields"]]
    if summary["fillValues"]:
        rows.append(("fill values", numbers_text(summary["fillValues"])))
    rows += source_rows(summary["sources"])
    return "\n".join(f"{label:<12} {text}" for label, text in rows)
