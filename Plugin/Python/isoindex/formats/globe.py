"""Puts grids of longitude and latitude on a globe, as ParaView's NetCDF reader does.

The distance from the centre is the vertical coordinate, raised so that it is not negative, or 1.
"""

import re
from collections.abc import Sequence

import numpy as np

from isoindex.arrays import Array
from isoindex.formats.variables import Variable
from isoindex.grids import Curvilinear
from isoindex.streams import Volume


def axis_of(variable: Variable) -> str | None:
    """x for a longitude, and y for a latitude."""
    match = re.fullmatch(r"degrees?_?(e|east|n|north)", variable.text("units"))
    return None if match is None else "x" if match[1][0] == "e" else "y"


def upwards(coordinate: Variable, values: Array) -> Array:
    """Depths become negative heights."""
    return -values.astype(float) if coordinate.text("positive") == "down" else values


def on_globe(longitudes: Array, latitudes: Array, radii: Array) -> Array:
    east, north = np.radians(longitudes.astype(float)), np.radians(latitudes.astype(float))
    across = radii * np.cos(north)
    return np.stack(
        np.broadcast_arrays(across * np.cos(east), across * np.sin(east), radii * np.sin(north)),
        axis=-1,
    )


def edges_of(centres: Array, bounds: Array | None) -> Array:
    if bounds is not None and bounds.shape == (len(centres), 2):
        pairs = np.sort(bounds, axis=1)[:, :: 1 if centres[0] <= centres[-1] else -1]
        return np.append(pairs[:, 0], pairs[-1, 1]).astype(float)
    if len(centres) == 1:
        return np.array([-0.5, 0.5]) + float(centres[0])
    middles = (centres[:-1].astype(float) + centres[1:]) / 2
    half = (float(centres[-1]) - float(centres[0])) / (len(centres) - 1) / 2
    return np.concatenate([[float(centres[0]) - half], middles, [float(centres[-1]) + half]])


def raised(heights: Array) -> Array:
    radii: Array = heights - min(heights.min(), 0)
    return radii


def grid_of_cells(centres: Sequence[Array], bounds: Sequence[Array | None]) -> Curvilinear:
    """From the cells' longitudes, latitudes and perhaps heights."""
    east, north, *heights = map(edges_of, centres, bounds)
    north, radii = np.clip(north, -90, 90), raised(heights[0]) if heights else np.ones(1)
    shape = (len(east), len(north), len(radii))
    return Curvilinear(
        shape,
        Volume(
            (*shape, 3), lambda x, y, z: on_globe(east[x, None, None], north[y, None], radii[z])
        ),
    )


def grid_of_points(longitudes: Volume, latitudes: Volume, heights: Array) -> Curvilinear:
    """From a map of each."""
    shape = (*longitudes.shape[:2], len(heights))
    radii = raised(heights.astype(float)) if len(heights) > 1 else np.ones(1)

    def points(x: slice, y: slice, z: slice) -> Array:
        return on_globe(longitudes[x, y, z], latitudes[x, y, z], radii[z])

    return Curvilinear(shape, Volume((*shape, 3), points))
