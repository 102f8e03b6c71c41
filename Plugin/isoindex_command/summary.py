"""What `isoindex info` says about an index."""

import json
import math
import os
from pathlib import Path
from typing import Any

from paraview import servermanager

from isoindex_command.failure import BadIndexError
from isoindex_command.session import errors_raised

Summary = dict[str, Any]


def inspector(index: Path) -> Any:
    proxy = servermanager.CreateProxy("isoindex_internal", "Inspector")
    proxy.GetProperty("FileName").SetElement(0, str(index))
    proxy.UpdateVTKObjects()
    return proxy


def read_manifest(index: Path) -> Any:
    proxy = inspector(index)
    with errors_raised(BadIndexError):
        proxy.InvokeCommand("ReadManifest")
    proxy.UpdatePropertyInformation()
    return json.loads(proxy.GetProperty("ManifestText").GetElement(0))


def summarise_field(manifest: Any, number: int) -> Summary:
    field = manifest["fields"][number]
    steps = {
        step_number: stored
        for step_number, step in enumerate(manifest["steps"])
        for stored in step["fields"]
        if stored["field"] == number
    }
    ranges = [channel["range"] for stored in steps.values() for channel in stored["channels"]]
    bounds = [bound for known in ranges if known for bound in known]
    return {
        **field,
        "name": field["name"]
        if isinstance(field["name"], str)
        else os.fsdecode(bytes(field["name"])),
        "range": [min(bounds), max(bounds)] if bounds else None,
        "steps": list(steps),
    }


def summarise_grid(grid: Any) -> Summary:
    counts = [max(1, math.ceil((n - 1) / grid["metaCellSize"])) for n in grid["dimensions"]]
    return {**grid, "metaCells": math.prod(counts)}


def summarise(index: Path) -> Summary:
    manifest = read_manifest(index)
    return {
        "path": str(index),
        "formatVersion": manifest["version"],
        "structure": manifest["structure"],
        "compression": manifest["compression"],
        "bytes": sum(file["size"] for file in manifest["files"]),
        "steps": len(manifest["steps"]),
        "times": [step["time"] for step in manifest["steps"]] if manifest["hasTime"] else [],
        "grids": [summarise_grid(grid) for grid in manifest["grids"]],
        "fields": [summarise_field(manifest, n) for n in range(len(manifest["fields"]))],
    }


def size_text(size: int) -> str:
    return f"{size / 2**20:,.1f} MiB" if size >= 2**20 else f"{size / 2**10:,.1f} KiB"


def numbers_text(numbers: list[float], separator: str = " ") -> str:
    return separator.join(f"{number:.9g}" for number in numbers)


def summary_text(summary: Summary) -> str:
    times = summary["times"]
    span = f", times {numbers_text([times[0], times[-1]], ' to ')}" if times else ""
    rows = [
        ("index", f"{summary['path']} (format {summary['formatVersion']})"),
        ("size", f"{size_text(summary['bytes'])}, compression {summary['compression']}"),
        ("structure", summary["structure"]),
        ("steps", f"{summary['steps']}{span}"),
    ]
    for grid in summary["grids"]:
        rows += [
            ("image", f"{numbers_text(grid['dimensions'], ' x ')} points"),
            ("", f"origin {numbers_text(grid['origin'])}, spacing {numbers_text(grid['spacing'])}"),
            ("", f"{grid['metaCells']:,} meta-cells of {grid['metaCellSize']}^3 cells"),
        ]
    for field in summary["fields"]:
        parts = [field["type"] + (f" x {field['components']}" if field["components"] > 1 else "")]
        parts.append(numbers_text(field["range"], " to ") if field["range"] else "no finite value")
        if len(field["steps"]) < summary["steps"]:
            parts.append(f"in {len(field['steps'])} of the steps")
        rows.append(("field", f"{field['name']}: {', '.join(parts)}"))
    return "\n".join(f"{label:<10} {text}" for label, text in rows)
