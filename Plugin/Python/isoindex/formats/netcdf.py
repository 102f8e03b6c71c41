"""NetCDF files, by netCDF4, with coordinates after the CF Metadata Conventions, sections 4
and 5."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from isoindex.arrays import Array
from isoindex.formats import globe, wrf
from isoindex.formats.source import Choices, FormatError, Source, library
from isoindex.formats.variables import Variable
from isoindex.grids import grid_of_axes
from isoindex.streams import Block, Field, Volume, volume_of

MESH_DIMENSIONS = {"ncells", "ncol", "nvertices", "num_nodes", "nnodes", "nele"}
TIME_NAMES = ("t", "time", "times", "time_counter")
AXIS_NAMES = {
    "x": ("x", "lon", "longitude"),
    "y": ("y", "lat", "latitude"),
    "z": ("z", "lev", "level", "depth", "height"),
}


class Layout:
    """What the dimensions of a file's variables mean."""

    def __init__(self, variables: dict[str, Variable], choices: Choices) -> None:
        self.variables, self.choices = variables, choices
        self.sizes = {
            name: size
            for own in variables.values()
            for name, size in zip(own.dimensions, own.shape, strict=True)
        }
        for name, place in choices.places.items():
            if not 0 <= place < self.sizes.get(name, 0):
                raise FormatError(
                    f"--select {name}={place} is not among its dimensions, which are {self.sizes}"
                )
        times = [name for name in self.sizes if self.is_time(name) and name not in choices.places]
        uses = {
            name: sum(name in own.dimensions for own in variables.values() if len(own.shape) > 2)
            for name in times
        }
        self.time = max(times, key=lambda name: (uses[name], self.sizes[name]), default=None)

    def coordinate(self, dimension: str) -> Variable | None:
        own = self.variables.get(dimension)
        return own if own is not None and tuple(own.dimensions) == (dimension,) else None

    def is_time(self, dimension: str) -> bool:
        own = self.coordinate(dimension)
        return dimension.lower() in TIME_NAMES or (
            own is not None and (own.text("axis") == "t" or " since " in own.text("units"))
        )

    def axis_of(self, dimension: str) -> str | None:
        own = self.coordinate(dimension)
        if own is not None and own.text("axis") in AXIS_NAMES:
            return own.text("axis")
        if own is not None and (
            known := globe.axis_of(own) or ("z" if own.text("positive") else None)
        ):
            return known
        return next(
            (axis for axis, names in AXIS_NAMES.items() if dimension.lower() in names), None
        )

    def space_of(self, variable: Variable) -> tuple[str, ...]:
        """Its dimensions along x, y and z. Those that the file does not name run from the last."""
        own = [
            name
            for name in variable.dimensions
            if name != self.time and name not in self.choices.places
        ]
        if len(own) > 3:
            own = [name for name in own if self.sizes[name] > 1 or self.axis_of(name) in ("x", "y")]
        named = {axis: name for name in own if (axis := self.axis_of(name))}
        rest = [name for name in own if name not in named.values()]
        return (
            *(
                named[axis] if axis in named else rest.pop()
                for axis in "xyz"
                if axis in named or rest
            ),
            *rest,
        )

    def volume(self, variable: Variable, space: Sequence[str], step: int) -> Volume:
        places = {**self.choices.places, **({self.time: step} if self.time else {})}
        letters = [
            "xyz"[space.index(name)] if name in space else chr(ord("A") + n)
            for n, name in enumerate(variable.dimensions)
        ]
        fixed = {
            letter: places.get(name, 0)
            for letter, name in zip(letters, variable.dimensions, strict=True)
            if name not in space
        }
        return volume_of(variable, "".join(letters), **fixed)

    def positions(self, dimension: str) -> Array:
        own = self.coordinate(dimension)
        values: Array = np.arange(self.sizes[dimension]) if own is None else own[:]
        if not np.isfinite(values).all() or not (
            (np.diff(values.astype(float)) > 0).all() or (np.diff(values.astype(float)) < 0).all()
        ):
            raise FormatError(f"its coordinate {dimension} does not ascend or descend throughout")
        return values if own is None else globe.upwards(own, values)

    def block(self, space: Sequence[str], variables: Sequence[Variable], step: int) -> Block:
        volumes = {own.name: self.volume(own, space, step) for own in variables}
        coordinates = [self.coordinate(name) for name in space]
        positions = [*map(self.positions, space), np.zeros(1)][:3]
        if not self.choices.is_flat and [own and globe.axis_of(own) for own in coordinates[:2]] == [
            "x",
            "y",
        ]:
            bounds = [
                globe.upwards(own, self.variables[name][:])
                if own and (name := own.attributes.get("bounds")) in self.variables
                else None
                for own in coordinates
            ]
            return Block(
                globe.grid_of_cells(positions[: len(space)], bounds),
                [Field(*item, cells=True) for item in volumes.items()],
            )
        fields = [Field(*item) for item in volumes.items()]
        named = [
            self.variables[name]
            for name in str(variables[0].attributes.get("coordinates", "")).split()
            if name in self.variables
        ]
        maps = {
            globe.axis_of(own): self.volume(own, space, step)
            for own in named
            if set(space[:2]) <= set(own.dimensions)
        }
        if "x" in maps and "y" in maps and not any(coordinates[:2]):
            return Block(
                globe.grid_of_points(maps["x"], maps["y"], positions[2], self.choices.is_flat),
                fields,
            )
        return Block(grid_of_axes(positions), fields)


def choose_variables(layout: Layout, choices: Choices) -> dict[tuple[str, ...], list[Variable]]:
    """By their dimensions in space. By default the volumes, or if there are none, the planes."""
    variables = layout.variables
    helpers = {
        name
        for own in variables.values()
        for key in ("bounds", "coordinates")
        for name in str(own.attributes.get(key, "")).split()
    }
    spaces = {
        name: layout.space_of(own)
        for name, own in variables.items()
        if name not in helpers and not name.endswith(("_bnds", "_bounds"))
    }
    usable = [name for name, space in spaces.items() if len(space) >= 2]
    volumes = [name for name in usable if len(spaces[name]) >= 3]
    named = [name for name in usable if name in (*choices.fields, *choices.datasets)]
    if not usable or set(choices.datasets) - set(named):
        raise FormatError(
            f"its variables with two or more dimensions in space are {', '.join(usable) or 'none'}"
        )
    if not named and volumes and (planes := [name for name in usable if name not in volumes]):
        choices.note(
            f"its 2-D variables are left out unless --field names them: {', '.join(planes[:8])}"
        )

    groups = defaultdict(list)
    for name in named or volumes or usable:
        if len(space := spaces[name]) > 3:
            raise FormatError(
                f"{name} has the dimensions {', '.join(space[::-1])} beside time. Fix one, "
                f"as with --select {space[-1]}=0, or name other variables with --field"
            )
        groups[space].append(variables[name])
    return groups


def read_variables(
    variables: dict[str, Variable], attributes: dict[str, Any], choices: Choices
) -> Source:
    layout = Layout(variables, choices)
    if MESH_DIMENSIONS & {name.lower() for name in layout.sizes} or any(
        own.text("cf_role") == "mesh_topology" for own in variables.values()
    ):
        raise FormatError(
            "it holds an unstructured mesh. Give ParaView's reader for its model, as with "
            "--reader NetCDFMPASreader, or regrid it"
        )
    if wrf.is_output(layout.sizes):
        return wrf.read(variables, attributes, choices)
    groups = choose_variables(layout, choices)

    def step(number: int) -> list[Block]:
        blocks = [layout.block(space, own, number) for space, own in groups.items()]
        for block, space in zip(blocks, groups, strict=True):
            block.name = " ".join(space[::-1]) if len(groups) > 1 else ""
        return blocks

    if layout.time is None or not any(
        layout.time in own.dimensions for group in groups.values() for own in group
    ):
        return Source(step)
    times = layout.coordinate(layout.time)
    return Source(
        step,
        layout.sizes[layout.time],
        times[:].astype(float).tolist() if times else None,
        shows_next_step=True,
    )


def read(path: Path, choices: Choices) -> Source:
    module = library("netCDF4")
    file = module.Dataset(path)
    file.set_auto_maskandscale(False)
    variables = {}
    groups = [file]
    for group in groups:
        groups += group.groups.values()
        for name, own in group.variables.items():
            if isinstance(own.dtype, np.dtype) and own.dtype.kind in "iuf" and own.size:
                # Bytes have no default fill value, since all their values are likely in use.
                fill = (
                    module.default_fillvals[own.dtype.str[1:]] if own.dtype.itemsize > 1 else None
                )
                fill = None if own.dtype.kind != "f" and fill in choices.fill_values else fill
                key = name if name not in variables else f"{group.path}/{name}".strip("/")
                attributes = {attribute: own.getncattr(attribute) for attribute in own.ncattrs()}
                variables[key] = Variable(key, own, own.dtype, own.dimensions, attributes, fill)
    return read_variables(
        variables, {name: file.getncattr(name) for name in file.ncattrs()}, choices
    )
