"""The shape of a movement: a vector that changes little with who makes it, and how fast."""

from dataclasses import astuple, dataclass

import numpy as np

from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.motion import Motion
from primitive_learning.discovery.limbs import limb_paths
from primitive_learning.discovery.movements import Movement
from primitive_learning.training.alignment import by_distance

_STATIONS = 12  # along the path
_UPRIGHT = limb_paths(Motion(np.zeros(1), human.JOINTS, np.zeros((1, len(human.JOINTS)))))[0]


@dataclass(frozen=True)
class _Weights:
    """Of the parts of a shape, chosen on the odd-numbered people of the four Kinect data sets.

    Attributes:
        synergy: How the limbs move together: the square root of their path's covariance, which
            needs no origin, no order and no alignment. A unit vector.
        way: The path at even steps of distance, which tells a circle from its reverse. Likewise.
        pose: The limbs' positions where they are farthest from standing upright, in metres.
        direction: The way from standing upright to that pose. A unit vector.
        hands: In that pose, the hands' distances from each other, the head and the shoulders, in m.
        shift: From the first pose to the last, in metres.
        size: The logarithm of how far the limbs go.
    """

    synergy: float = 1.0
    way: float = 0.55
    pose: float = 1.0
    direction: float = 0.7
    hands: float = 1.7
    shift: float = 0.7
    size: float = 0.3


def shape(movement: Movement) -> Array:
    """(n,) that describes one `movement`. Two with nothing in common are about 2 apart."""
    path = movement.path
    # The usual pose is a poor origin where movements run into each other, and the line between
    # the ends is a poor one where they are cut early or late. Their faults are unrelated.
    origin = (movement.rest + np.linspace(path[0], path[-1], len(path))) / 2
    way = by_distance(path - origin, _STATIONS)
    _, spread, axes = np.linalg.svd(path - path.mean(axis=0), full_matrices=False)
    pose = np.average(path, axis=0, weights=np.linalg.norm(path - _UPRIGHT, axis=1) ** 4 + 1e-12)
    parts = (
        _unit((axes.T * spread) @ axes),
        _unit(way - way.mean(axis=0)),
        pose,
        _unit(pose - _UPRIGHT),
        _hand_distances(pose),
        path[-1] - path[0],
        np.log([np.linalg.norm(way, axis=1).max() + 1e-3]),
    )
    weighted = [weight * part for weight, part in zip(astuple(_Weights()), parts, strict=True)]
    return np.concatenate(weighted).astype(np.float32)


def _hand_distances(pose: Array) -> Array:
    from_shoulders = np.sqrt(2) * pose.reshape(-1, 2, 3)[:2, 1]
    wrists = from_shoulders + np.outer((0.5, -0.5), (0, human.SHOULDER_WIDTH, 0))
    offsets = [wrists[0] - wrists[1], *(wrists - (0, 0, human.NECK)), *from_shoulders]
    return np.linalg.norm(offsets, axis=1)


def _unit(values: Array) -> Array:
    return values.ravel() / max(float(np.linalg.norm(values)), 1e-12)
