"""Trajectories as weights of normalised radial basis functions (Drumwright §III-A).

The kernel is exp(−d²/2σ²), with σ the spacing of the centres, and the fit is by least squares.
The kernel as printed (eq. 2–3) has a condition number of 7e9, which its normal equations (eq. 6)
square.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from primitive_core.arrays import Array

KERNELS = 25


def basis(phases: ArrayLike, kernels: int = KERNELS, derivative: int = 0) -> Array:
    """(...,) phases in [0, 1] → (..., kernels): eq. 4, or its first or second derivative."""
    spacing = 1 / (kernels - 1)
    distance = (np.asarray(phases, dtype=float)[..., None] - np.linspace(0, 1, kernels)) / spacing
    bumps = np.exp(-0.5 * distance**2)
    values = bumps / bumps.sum(axis=-1, keepdims=True)
    if derivative == 0:
        return values
    slope = ((values * distance).sum(axis=-1, keepdims=True) - distance) / spacing
    if derivative == 1:
        return values * slope
    return values * (slope**2 - (values * slope**2).sum(axis=-1, keepdims=True))


@lru_cache(maxsize=32)
def even_basis(samples: int, kernels: int = KERNELS) -> Array:
    """`basis` at evenly spaced phases, cached and read-only."""
    values = basis(np.linspace(0, 1, samples), kernels)
    values.setflags(write=False)
    return values


@lru_cache(maxsize=8)
def _projection(samples: int, kernels: int) -> Array:
    return np.linalg.pinv(even_basis(samples, kernels))


def encode_even(values: Array, kernels: int = KERNELS) -> Array:
    """(samples, joints) values at evenly spaced phases → (kernels, joints) weights.

    There must be a few samples for each kernel, or the fit is free to swing between them.
    """
    return _projection(len(values), kernels) @ values
