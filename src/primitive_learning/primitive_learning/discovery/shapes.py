"""The shape of a movement: a vector that changes little with who makes it, and how fast."""

import numpy as np

from primitive_core.arrays import Array
from primitive_core.rhythm import at_phases
from primitive_learning.discovery.movements import Movement

_STATIONS = 12  # along the path
_POSTURE = 0.5  # weight of each metre of posture, beside two unit vectors


def shape(movement: Movement) -> Array:
    """The way that the limbs go, how they move together, and the posture in which they do.

    Two movements with nothing in common are about 2 apart.

    Args:
        movement: One whole movement.

    Returns:
        (n,) with no unit.
    """
    path = movement.path
    # The usual pose is a poor origin where movements run into each other, and the line between
    # the ends is a poor one where they are cut early or late. Their faults are unrelated.
    origin = (movement.rest + np.linspace(path[0], path[-1], len(path))) / 2
    way = _by_distance(path - origin)
    # The square root of the covariance needs no origin, no order and no alignment at all.
    _, spread, axes = np.linalg.svd(path - path.mean(axis=0), full_matrices=False)
    synergy = (axes.T * spread) @ axes
    posture = _by_distance(path).mean(axis=0)
    return np.concatenate([_unit(way), _unit(synergy), _POSTURE * posture]).astype(np.float32)


def _by_distance(path: Array) -> Array:
    """(stations, n) at even steps along the path, so that pace and pauses do not count."""
    along = np.r_[0, np.cumsum(np.linalg.norm(np.diff(path, axis=0), axis=1))]
    stations = np.linspace(0, along[-1], _STATIONS)
    return at_phases(path, np.interp(stations, along, np.linspace(0, 1, len(path))))


def _unit(values: Array) -> Array:
    return values.ravel() / max(float(np.linalg.norm(values)), 1e-12)
