"""Gaussian cube files. Coordinates are in the file's own unit."""

from pathlib import Path

import numpy as np

from isoindex.formats.raw import RawArray, chunks_of, parsed, spooled
from isoindex.formats.source import Choices, Source, channel_names, steps_of_array
from isoindex.grids import image_of_steps


def read(path: Path, choices: Choices) -> Source:
    name = choices.name or "values"
    with path.open("rb") as file:
        lines = [file.readline().split() for _ in range(6)][2:]
        atoms = int(lines[0][0])
        for _ in range(abs(atoms)):
            file.readline()
        # A negative number of atoms says that the count of orbitals follows, and their numbers.
        orbitals = file.readline().split() if atoms < 0 else []
        while orbitals and len(orbitals) <= int(orbitals[0]) and (line := file.readline()):
            orbitals += line.split()
        start = file.tell()

    count = int(orbitals[0]) if orbitals else int(lines[0][4]) if len(lines[0]) > 4 else 1
    shape = [*(abs(int(line[0])) for line in lines[1:]), count]
    origin, *steps = ([float(word) for word in line[1:4]] for line in lines)
    dtype = np.dtype(np.float32)  # The format has six digits.
    values = RawArray(spooled(parsed(chunks_of(path, start), dtype), choices), 0, dtype, shape)
    names = (
        [f"orbital {int(number)}" for number in orbitals[1:]]
        if len(orbitals) > 2
        else channel_names(name, shape, "xyzf")
    )
    return steps_of_array(
        values, "xyzf", lambda own: image_of_steps(own, origin, np.transpose(steps)), names
    )
