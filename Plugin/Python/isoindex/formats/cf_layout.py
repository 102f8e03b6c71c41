"""Where variables lie in space and time, after the CF Metadata Conventions, sections 4 and 5."""

import functools
from collections.abc import Sequence

import numpy as np

from isoindex.arrays import Array
from isoindex.formats import globe
from isoindex.formats.source import Choices, FormatError
from isoindex.formats.variables import Variable
from isoindex.grids import Curvilinear, grid_of_axes
from isoindex.streams import Block, Field, Volume, volume_of

TIME_NAMES = ("t", "time", "times", "time_counter")
AXIS_NAMES = {
    "x": ("x", "lon", "longitude"),
    "y": ("y", "lat", "latitude"),
    "z": ("z", "lev", "level", "depth", "height"),
}


STANDARD_NAMES = {"projection_x_coordinate": "x", "projection_y_coordinate": "y"}
STANDARD_NAMES |= dict.fromkeys(("altitude", "depth", "height"), "z")


def last_part(name: str) -> str:
    """Without the group."""
    return name.rpartition("/")[2].lower()


def axis_named(name: str) -> str | None:
    return next((axis for axis, names in AXIS_NAMES.items() if last_part(name) in names), None)


def axis_along(coordinate: Variable) -> str | None:
    if coordinate.text("axis") in AXIS_NAMES:
        return coordinate.text("axis")
    return (
        globe.axis_of(coordinate)
        or ("z" if coordinate.text("positive") else None)
        or STANDARD_NAMES.get(coordinate.text("standard_name"))
        or axis_named(coordinate.name)
    )


def is_monotonic(values: Array) -> bool:
    steps = np.diff(values.astype(float))
    return bool(np.isfinite(values).all() and ((steps > 0).all() or (steps < 0).all()))


def grid_of_maps(
    shape: Sequence[int], maps: dict[str, Volume], positions: Sequence[Array]
) -> Curvilinear:
    """An axis has its coordinates in `maps`, or else in `positions`."""

    def points(x: slice, y: slice, z: slice) -> Array:
        along = np.meshgrid(
            *(own[span] for own, span in zip(positions, (x, y, z), strict=True)),
            indexing="ij",
            sparse=True,
        )
        columns = [
            maps[axis][x, y, z] if axis in maps else along[n] for n, axis in enumerate("xyz")
        ]
        return np.asarray(np.stack(np.broadcast_arrays(*columns, *along)[:3], axis=-1), float)

    return Curvilinear(shape, Volume((*shape, 3), points))


class Layout:
    """What the dimensions of a file's variables mean."""

    def __init__(self, variables: dict[str, Variable], choices: Choices) -> None:
        self.variables, self.choices = variables, choices
        self.sizes = {
            name: size
            for own in variables.values()
            for name, size in zip(own.dimensions, own.shape, strict=True)
        }
        self.auxiliary = {
            own.name: own for user in variables.values() for own in self.coordinates_of(user)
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

    def coordinates_of(self, variable: Variable) -> list[Variable]:
        """Those that it names. A variable of its own group comes first."""
        group = variable.name.rpartition("/")[0]
        found = (
            self.variables.get(f"{group}/{name}") or self.variables.get(name)
            for name in str(variable.attributes.get("coordinates", "")).split()
        )
        return list(filter(None, found))

    def coordinate(self, dimension: str) -> Variable | None:
        """The variable of the same name, or else the only auxiliary one along an axis or time."""
        own = self.variables.get(dimension)
        if own is not None and tuple(own.dimensions) == (dimension,):
            return own
        others = [
            own
            for own in self.auxiliary.values()
            if tuple(own.dimensions) == (dimension,)
            and (axis_along(own) or " since " in own.text("units"))
            and is_monotonic(own[:])
        ]
        return others[0] if len(others) == 1 else None

    def scalar_time(self) -> Variable | None:
        """Of a file that holds one step, and has no dimension for it."""
        dates = [
            own
            for own in self.auxiliary.values()
            if not own.shape and " since " in own.text("units")
        ]
        return next(
            (own for own in dates if (own.text("standard_name") or last_part(own.name)) == "time"),
            None,
        )

    def is_time(self, dimension: str) -> bool:
        own = self.coordinate(dimension)
        return last_part(dimension) in TIME_NAMES or (
            own is not None and (own.text("axis") == "t" or " since " in own.text("units"))
        )

    def axis_of(self, dimension: str) -> str | None:
        own = self.coordinate(dimension)
        return (axis_along(own) if own else None) or axis_named(dimension)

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
        if not is_monotonic(values):
            raise FormatError(f"its coordinate {dimension} does not ascend or descend throughout")
        return values if own is None else globe.upwards(own, values)

    def block(self, space: Sequence[str], variables: Sequence[Variable], step: int) -> Block:
        volumes = {own.name: self.volume(own, space, step) for own in variables}
        coordinates = [self.coordinate(name) for name in space]
        positions = [*map(self.positions, space), np.zeros(1)][:3]
        if len(space) > 2 and coordinates[2] and coordinates[2].text("formula_terms"):
            self.choices.note(
                f"z is {space[2]} itself, not the height or pressure of its formula_terms. "
                "For true heights, interpolate it to levels first"
            )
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
        named = {
            axis: own
            for own in self.coordinates_of(variables[0])
            if (axis := axis_along(own)) and set(space[:2]) <= set(own.dimensions)
        }
        maps = {
            axis: self.volume(own, space, step).map(functools.partial(globe.upwards, own))
            for axis, own in named.items()
            if not any(coordinates[2:] if axis == "z" else coordinates[:2])
        }
        if "x" in maps and "y" in maps and globe.axis_of(named["x"]) and not self.choices.is_flat:
            if "z" in maps:
                self.choices.note(
                    f"the globe counts levels. For the heights in {named['z'].name}, give --flat"
                )
            return Block(globe.grid_of_points(maps["x"], maps["y"], positions[2]), fields)
        return Block(
            grid_of_maps(fields[0].shape, maps, positions) if maps else grid_of_axes(positions),
            fields,
        )
