"""The demo's turbulence: a small spectral simulation of a decaying flow in a periodic cube.

Random modes alone have no vortex tubes. Those form as the flow evolves.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

Values = NDArray[Any]

SIDE = 64
VISCOSITY = 0.006
TIME_STEP = 0.015
AXES = (1, 2, 3)
WHOLE = np.fft.fftfreq(SIDE, 1 / SIDE)
WAVES = np.stack(np.meshgrid(WHOLE, WHOLE, np.arange(SIDE // 2 + 1), indexing="ij")[::-1])
SQUARES = np.maximum((WAVES**2).sum(axis=0), 1)


def in_space(modes: Values, side: int = SIDE) -> Values:
    return np.asarray(np.fft.irfftn(modes, (side,) * 3, AXES, norm="forward"))


def without_divergence(modes: Values) -> Values:
    """It also drops the shortest waves, which products would alias."""
    along = (WAVES * modes).sum(axis=0) / SQUARES
    return np.asarray((modes - WAVES * along) * (SQUARES < (0.42 * SIDE) ** 2))


def acceleration(modes: Values) -> Values:
    """By the Navier-Stokes equations in rotational form, without viscosity."""
    vorticity = in_space(1j * np.cross(WAVES, modes, axis=0))
    product = np.cross(in_space(modes), vorticity, axis=0)
    return without_divergence(np.fft.rfftn(product, axes=AXES, norm="forward"))


def sampled(modes: Values, side: int) -> Values:
    """On a finer grid, indexed [z, y, x, component]."""
    padded = np.zeros((1, side, side, side // 2 + 1), complex)
    places = np.ix_(WHOLE.astype(int), WHOLE.astype(int), np.arange(SIDE // 2 + 1))
    velocity = np.empty((side, side, side, 3), "f4")
    for component, own in enumerate(modes):
        padded[0][places] = own
        velocity[..., component] = in_space(padded, side)[0]
    return velocity


def velocities(side: int, times: list[float]) -> Iterator[Values]:
    noise = np.random.default_rng(0).standard_normal((3, SIDE, SIDE, SIDE))
    modes = without_divergence(
        np.fft.rfftn(noise, axes=AXES) * SQUARES**0.5 * np.exp(-SQUARES / 12)
    )
    modes[:, 0, 0, 0] = 0
    modes /= in_space(modes).std()
    damping, now = np.exp(-VISCOSITY * SQUARES * TIME_STEP / 2), 0.0
    for time in times:
        while now < time:  # By the midpoint rule.
            middle = damping * (modes + TIME_STEP / 2 * acceleration(modes))
            modes = damping * (damping * modes + TIME_STEP * acceleration(middle))
            now += TIME_STEP
        yield sampled(modes, side)
