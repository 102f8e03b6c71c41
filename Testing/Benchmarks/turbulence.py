"""Synthetic isotropic turbulence in a periodic cube, from random Fourier modes."""

import itertools
from typing import Any

import numpy as np
from numpy.typing import NDArray

Values = NDArray[Any]


def mode_amplitudes(wavenumber: Values, size: int) -> Values:
    """For an energy spectrum that rises up to the forced modes, falls as k^(-5/3) after them, and
    is cut off by dissipation at an eighth of the grid's size."""
    forcing, dissipation = 3, size / 8
    k = np.maximum(wavenumber, 1)
    energy = k ** (-5 / 3) * (k * k / (k * k + forcing**2)) ** (17 / 6)
    energy *= np.exp(-2 * (k / dissipation) ** (4 / 3))
    return np.asarray(np.where(wavenumber > 0, np.sqrt(energy) / k, 0), "f4")


def velocity_modes(size: int, seed: int) -> tuple[tuple[Values, ...], list[Values]]:
    """The wave vectors, and each component's Fourier modes."""
    whole, half = np.fft.fftfreq(size, 1 / size), np.fft.rfftfreq(size, 1 / size)
    kz, ky, kx = (
        k.astype("f4") for k in np.meshgrid(whole, whole, half, indexing="ij", sparse=True)
    )
    vector = (kx, ky, kz)
    square = kx * kx + ky * ky + kz * kz
    amplitudes = mode_amplitudes(np.sqrt(square), size)

    random = np.random.default_rng(seed)
    modes = [
        amplitudes * random.standard_normal((*square.shape, 2), "f4").view("c8")[..., 0]
        for _ in vector
    ]
    # Taking out each mode's part along its wave vector leaves no divergence.
    along = sum(k * mode for k, mode in zip(vector, modes, strict=True)) / np.maximum(square, 1)
    return vector, [mode - k * along for k, mode in zip(vector, modes, strict=True)]


def in_space(spectrum: Values) -> Values:
    return np.asarray(np.fft.irfftn(spectrum, (len(spectrum),) * 3, (0, 1, 2)), "f4")


def velocity_and_q(size: int, seed: int = 0) -> tuple[Values, Values]:
    """The x velocity and the Q-criterion, indexed [z, y, x]. Each has a standard deviation of 1."""
    vector, modes = velocity_modes(size, seed)
    # Q is minus half the trace of the square of the velocity's gradient.
    q = np.zeros((size,) * 3, "f4")
    for i, j in itertools.combinations_with_replacement(range(3), 2):
        entry = in_space(1j * vector[j] * modes[i])
        q -= entry * (entry / 2 if i == j else in_space(1j * vector[i] * modes[j]))
    u = in_space(modes[0])
    return u / np.float32(u.std(dtype="f8")), q / np.float32(q.std(dtype="f8"))
