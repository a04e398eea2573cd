"""The shape of a movement: a vector that changes little with who makes it, and how fast."""

from dataclasses import dataclass

import numpy as np

from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.motion import Motion
from primitive_core.primitive import Primitive
from primitive_core.rhythm import at_phases
from primitive_learning.discovery.limbs import CHAINS, limb_paths
from primitive_learning.discovery.movements import Movement
from primitive_learning.training.alignment import by_distance
from primitive_learning.training.examples import exemplar_motions

_STATIONS = 24  # along the path, at even steps of distance
_MOMENTS = 12  # at even steps of time
_UNRELATED = 1.5  # distance beyond which a stranger's version of a movement seldom lies
_UPRIGHT = limb_paths(Motion(np.zeros(1), human.JOINTS, np.zeros((1, len(human.JOINTS)))))[0]
_ABOVE_DIAGONAL = np.triu_indices(len(_UPRIGHT), 1)


@dataclass(frozen=True)
class _Weights:
    """Of the parts of a shape.

    They were fitted so that one movement by two people is nearer than two movements are, on the
    odd-numbered people of the four Kinect data sets. Thirty other measures added little.

    Attributes:
        steps: How the limbs move together: the square root of the second moment of the steps along
            the path. It needs no origin, no order and no alignment. A unit vector.
        synergy: The same of the positions, weighted towards the movement's peak. A unit vector.
        ranges: How far each coordinate moves. A unit vector.
        turning: The signed area that the path encloses in each pair of coordinates, which tells a
            circle from its reverse, and a throw from a catch. A unit vector.
        area: The same areas, as shares of the square of the movement's size.
        timing: The path at even steps of time. A unit vector.
        bones: The direction of each bone where the body is farthest from standing upright.
        trunk: The neck's and the head's positions then, in metres.
        hands: How near the hands come to each other, the head and the shoulders, in metres.
    """

    steps: float = 0.96
    synergy: float = 0.5
    ranges: float = 0.84
    turning: float = 0.36
    area: float = 0.18
    timing: float = 0.22
    bones: float = 0.37
    trunk: float = 2.1
    hands: float = 0.46


def shape(movement: Movement) -> Array:
    """(n,) that describes one `movement`.

    Two people's versions of a movement are about 1 apart, and two with nothing in common about 2.
    """
    path, weights = movement.path, _Weights()
    # The usual pose is a poor origin where movements run into each other, and the line between
    # the ends is a poor one where they are cut early or late. So their mean is used.
    origin = (movement.rest + np.linspace(path[0], path[-1], len(path))) / 2
    out = np.linalg.norm(path - origin, axis=1) + 1e-3
    peak = np.average(path, axis=0, weights=out**4)
    stations = by_distance(path, _STATIONS)
    steps = np.diff(stations, axis=0)
    swept = (stations[:-1] - stations.mean(axis=0)).T @ steps
    areas = _pairs(swept - swept.T)
    moments = at_phases(path, np.linspace(0, 1, _MOMENTS))

    limbs = path.reshape(len(path), len(CHAINS), 2, 3)
    bones = np.diff(limbs, axis=2, prepend=0)
    bones /= np.linalg.norm(bones, axis=3, keepdims=True)
    bent = np.linalg.norm(path - _UPRIGHT, axis=1) ** 4 + 1e-12
    parts = (
        weights.steps * _unit(_root_moment(steps)),
        weights.synergy * _unit(_root_moment((path - peak) * out[:, None] ** 2)),
        weights.ranges * _unit(np.ptp(path, axis=0)),
        weights.turning * _unit(areas),
        weights.area * areas / out.max() ** 2,
        weights.timing * _unit(moments - moments.mean(axis=0)),
        weights.bones * np.average(bones, axis=0, weights=bent).ravel(),
        weights.trunk * np.average(limbs[:, -1], axis=0, weights=bent).ravel(),
        weights.hands * _hand_distances(stations).min(axis=0),
    )
    return np.concatenate(parts).astype(np.float32)


def exemplar_shapes(primitive: Primitive) -> Array:
    """(exemplars, n) the shapes of a `primitive`'s exemplars."""
    paths = ((each.duration, limb_paths(each)) for each in exemplar_motions(primitive))
    return np.array([shape(Movement(0, duration, path, path[0])) for duration, path in paths])


def resembles(movement: Movement, shapes: Array) -> bool:
    """Whether a `movement` could be of the same sort as any of these (movements, n) `shapes`."""
    return bool(np.linalg.norm(shapes - shape(movement), axis=1).min() <= _UNRELATED)


def _root_moment(rows: Array) -> Array:
    """The square root of the matrix rowsᵀ rows, as `_pairs`."""
    squares, axes = np.linalg.eigh(rows.T @ rows)
    return _pairs((axes * np.sqrt(np.maximum(squares, 0))) @ axes.T)


def _pairs(matrix: Array) -> Array:
    """A symmetric or antisymmetric matrix as a vector of the same norm, and half the size."""
    return np.concatenate([matrix.diagonal(), np.sqrt(2) * matrix[_ABOVE_DIAGONAL]])


def _hand_distances(path: Array) -> Array:
    """(frames, 5) metres: between the wrists, and from each to the head and to its shoulder."""
    from_shoulders = np.sqrt(2) * path.reshape(len(path), -1, 2, 3)[:, :2, 1]
    wrists = from_shoulders + np.outer((0.5, -0.5), (0, human.SHOULDER_WIDTH, 0))
    offsets = np.diff(wrists, axis=1), wrists - (0, 0, human.NECK), from_shoulders
    return np.linalg.norm(np.hstack(offsets), axis=2)


def _unit(values: Array) -> Array:
    return values.ravel() / max(float(np.linalg.norm(values)), 1e-12)
