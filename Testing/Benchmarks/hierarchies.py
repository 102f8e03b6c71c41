"""The benchmark's AMR hierarchies and multiblock datasets, in VTK's XML files."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import volumes
from volumes import Formula, Values

SMALLEST_BOX = 16
# A level covers the places that are within this distance of a wavy sheet.
REFINED_WITHIN = (np.inf, 2.0, 0.75, 0.16)


@dataclass
class Box:
    level: int
    first: Values
    side: int


def sheet(x: Values, y: Values, z: Values) -> Values:
    """It has nothing to do with the contoured field, so a surface crosses all levels."""
    return np.asarray(z - 0.3 * x + np.sin(0.8 * y) - 0.4)


def merged(level: int, tagged: Values) -> Iterator[Box]:
    """Boxes of 64, 32 and 16 cells a side, each as large as the tags allow."""
    left = tagged.copy()
    for count in (4, 2, 1):
        for first in itertools.product(range(0, len(left), count), repeat=3):
            if (group := left[tuple(slice(at, at + count) for at in first)]).all():
                group[...] = False
                yield Box(level, SMALLEST_BOX * np.array(first), SMALLEST_BOX * count)


def boxes_of(side: int) -> list[Box]:
    """Four levels with a ratio of two. The coarsest has `side` cells along each axis."""
    boxes: list[Box] = []
    covered = np.ones((side // SMALLEST_BOX,) * 3, bool)
    for level, distance in enumerate(REFINED_WITHIN):
        centres = (np.indices(covered.shape) + 0.5) * 10 / len(covered) - 5
        covered &= np.abs(sheet(*centres)) < distance
        boxes += merged(level, covered)
        covered = covered.repeat(2, 0).repeat(2, 1).repeat(2, 2)
    return boxes


def write_box(
    path: Path, formula: Formula, first: Values, side: int, spacing: float, at_cells: bool
) -> None:
    steps = np.arange(side) + 0.5 if at_cells else np.arange(side + 1)
    x, y, z = (-5 + spacing * (at + steps) for at in first)
    values = formula(x, y[:, None], z[:, None, None], 0).astype("<f4")
    place = volumes.Placement((-5 + spacing * first).tolist(), spacing, at_cells)
    volumes.write_image(path, (side + 1,) * 3, "f4", iter([values.tobytes()]), place=place)


def write_amr(folder: Path, formula: Formula, boxes: list[Box], side: int) -> Path:
    """A .vthb file, in a folder with its boxes."""
    folder.mkdir()
    lines = [
        '<VTKFile type="vtkOverlappingAMR" version="1.1">',
        '<vtkOverlappingAMR origin="-5 -5 -5" grid_description="XYZ">',
    ]
    for level, own in itertools.groupby(boxes, lambda box: box.level):
        spacing = 10 / (side << level)
        lines.append(f'<Block level="{level}" spacing="{spacing!r} {spacing!r} {spacing!r}">')
        for number, box in enumerate(own):
            write_box(
                folder / (name := f"{level}_{number}.vti"),
                formula,
                box.first,
                box.side,
                spacing,
                True,
            )
            ends = " ".join(f"{at} {at + box.side - 1}" for at in box.first)
            lines.append(f'<DataSet index="{number}" amr_box="{ends}" file="{name}"/>')
        lines.append("</Block>")
    text = "\n".join([*lines, "</vtkOverlappingAMR></VTKFile>"])
    return volumes.write(folder / "boxes.vthb", text.encode(), iter([]), b"")


def write_blocks(folder: Path, formula: Formula, count: int, side: int) -> Path:
    """A .vtm file of `count` images along each axis, each with `side` cells a side."""
    folder.mkdir()
    lines = ['<VTKFile type="vtkMultiBlockDataSet" version="1.0"><vtkMultiBlockDataSet>']
    for number, place in enumerate(np.ndindex(count, count, count)):
        write_box(
            folder / f"{number}.vti",
            formula,
            side * np.array(place),
            side,
            10 / (count * side),
            False,
        )
        lines.append(f'<DataSet index="{number}" file="{number}.vti"/>')
    text = "\n".join([*lines, "</vtkMultiBlockDataSet></VTKFile>"])
    return volumes.write(folder / "blocks.vtm", text.encode(), iter([]), b"")
