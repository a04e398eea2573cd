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
    """The normalised kernels of eq. 4.

    Args:
        phases: (...,) from 0 to 1.
        kernels: How many there are, evenly spaced from phase 0 to 1.
        derivative: 0 for their values; 1 or 2 for their derivatives by phase.

    Returns:
        (..., kernels). Times (kernels, joints) weights, it gives the angles.
    """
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
    """`basis` at evenly spaced phases, cached and read-only.

    Args:
        samples: How many phases, from 0 to 1.
        kernels: How many there are, evenly spaced from phase 0 to 1.

    Returns:
        (samples, kernels).
    """
    values = basis(np.linspace(0, 1, samples), kernels)
    values.setflags(write=False)
    return values


@lru_cache(maxsize=8)
def _projection(samples: int, kernels: int) -> Array:
    values = even_basis(samples, kernels)  # its condition number is about 100
    if samples < 2 * kernels:
        return np.linalg.pinv(values)
    return np.linalg.solve(values.T @ values, values.T)


def encode_even(values: Array, kernels: int = KERNELS) -> Array:
    """Fit weights to trajectories, by least squares.

    Args:
        values: (..., samples, joints) at evenly spaced phases. There must be a few samples for each
            kernel, or the fit is free to swing between them.
        kernels: How many there are, evenly spaced from phase 0 to 1.

    Returns:
        (..., kernels, joints) weights, in the unit of the values.
    """
    return _projection(values.shape[-2], kernels) @ values
