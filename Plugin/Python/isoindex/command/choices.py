"""The steps and the field that a command line means."""

import argparse

from isoindex.command.failure import CommandError
from isoindex.command.summary import Summary, step_at


def is_series(options: argparse.Namespace) -> bool:
    return bool(getattr(options, "all_steps", False) or getattr(options, "steps", None))


def steps_of_slice(text: str, count: int) -> list[int]:
    """A single number picks that step."""
    numbers = [int(part) if part else None for part in text.split(":")]
    if len(numbers) == 1:
        numbers.append(int(text) + 1 or None)
    return sorted(range(count)[slice(*numbers)])


def choose_steps(summary: Summary, options: argparse.Namespace) -> list[int]:
    if is_series(options):
        if not (steps := steps_of_slice(options.steps or ":", summary["steps"])):
            count = summary["steps"]
            raise CommandError(
                f"--steps {options.steps} picks none of the {count} in {options.index}."
            )
        return steps
    if options.time is not None:
        return [step_at(options.index, options.time)]
    if options.step is not None and not -summary["steps"] <= options.step < summary["steps"]:
        last = summary["steps"] - 1
        raise CommandError(f"{options.index} has no step {options.step}. The last is {last}.")
    return [(options.step or 0) % summary["steps"]]


def names_of(field: Summary) -> list[str]:
    """Its own name, and those of its components and its magnitude as the filter takes them."""
    count = field["components"]
    usual = {2: "X Y", 3: "X Y Z", 6: "XX YY ZZ XY YZ XZ"}.get(count, "").split()
    given = field["componentNames"] or [""] * count
    labels = [own or (usual[n] if usual else str(n)) for n, own in enumerate(given)]
    labels += ["Magnitude", *map(str, range(count))]
    return [field["name"], *(f"{field['name']}_{label}" for label in labels if count > 1)]


def require_fields(summary: Summary, names: list[str]) -> None:
    for name in names:
        if not any(name in names_of(field) for field in summary["fields"]):
            listed = ", ".join(dict.fromkeys(f'"{field["name"]}"' for field in summary["fields"]))
            raise CommandError(f'{summary["path"]} has no field "{name}". Its fields: {listed}.')


def numeric_fields(summary: Summary) -> list[Summary]:
    """The active scalars come first, those of the points before those of the cells."""
    fields = [field for field in summary["fields"] if not field.get("text")]
    active = [field for field in fields if "scalars" in field["roles"]]
    active.sort(key=lambda field: field["association"] == "cells")
    return active + [field for field in fields if field not in active]


def choose_field(summary: Summary, options: argparse.Namespace, steps: list[int]) -> list[str]:
    """As ContourBy takes it."""
    fields = [
        f for f in numeric_fields(summary) if f["association"] == "cells" or not options.cells
    ]
    names = list(dict.fromkeys(field["name"] for field in fields))
    has_default = len(names) == 1 or (fields and "scalars" in fields[0]["roles"])
    wanted = names[0] if options.field is None and has_default else options.field
    matches = [field for field in fields if wanted in names_of(field)]
    if not matches:
        kind = "cell field" if options.cells else "field"
        problem = "needs --field" if wanted is None else f'has no {kind} "{wanted}"'
        listed = ", ".join(f'"{name}"' for name in names) or "none"
        raise CommandError(f"{summary['path']} {problem}. Its {kind}s: {listed}.")
    if missing := set(steps).difference(*(field["steps"] for field in matches)):
        raise CommandError(f'{summary["path"]} has no field "{wanted}" at step {min(missing)}.')
    at_cells = options.cells or (options.field is None and matches[0]["association"] == "cells")
    return ["CELLS" if at_cells else "POINTS", wanted]
