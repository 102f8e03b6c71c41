"""Files whose names count the slices or steps of one dataset."""

import itertools
import math
import re
from collections.abc import Sequence
from pathlib import Path

from isoindex.formats.source import Choices, FormatError

NUMBER = r"(\d+)"


def natural_order(path: Path) -> list[str | int]:
    """step2 comes before step10, although a shell lists it after."""
    parts = re.split(NUMBER, str(path))
    return [int(part) if index % 2 else part for index, part in enumerate(parts)]


def one_series(paths: Sequence[Path]) -> list[Path]:
    """In order. Scanners put previews and projections in the folder of the slices."""
    if not paths:
        raise FormatError("one of the folders has no slices")
    patterns = sorted({re.sub(NUMBER, "*", path.name) for path in paths})
    if len(patterns) > 1:
        raise FormatError(
            f"it has files of several names ({', '.join(patterns[:5])}). "
            "Give the files of one stack"
        )
    return sorted(paths, key=natural_order)


def check_slices(paths: Sequence[Path], choices: Choices) -> None:
    """Refuses names that count along two axes, as c1_z1 does, and notes a missing number."""
    names = [natural_order(path) for path in paths]
    if len(set(map(len, names))) > 1:
        return
    varying = [own for own in map(set, zip(*names, strict=True)) if len(own) > 1]
    if len(varying) > 1 and math.prod(map(len, varying)) == len(paths):
        raise FormatError(
            f"the names up to {paths[-1].name} count along several axes, as of channels or "
            "times. Give the files of one stack"
        )
    if len(varying) == 1:
        numbers = sorted(part for part in varying[0] if isinstance(part, int))
        gaps = [after - before for before, after in itertools.pairwise(numbers)]
        if len(set(gaps)) > 1:
            choices.note(
                f"a slice seems to be missing after number {numbers[gaps.index(max(gaps))]}. "
                "The slices are stacked evenly"
            )
