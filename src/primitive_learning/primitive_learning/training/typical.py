"""Choosing the mixture that is performed when no other is asked for.

People bend an elbow or a knee at different moments of the same movement, and swing in different
directions, so the mean of their examples is smaller than any of them. The typical mixture is
therefore moved from the mean towards one exemplar, just far enough to be as large as the teachers'.
"""

import numpy as np

from primitive_core import human, rbf
from primitive_core.arrays import Array
from primitive_core.motion import arrange
from primitive_core.primitive import Primitive

_HINGES = [human.JOINTS.index(f"{s}_{hinge}") for s in human.SIDES for hinge in ("elbow", "knee")]
_ANKLES = [human.LANDMARKS.index(f"{side}_ankle") for side in human.SIDES]
# Of each of `_sizes`, the least that is worth keeping: radians for the hinges, and then metres.
_WORTH_KEEPING = np.array([*[np.radians(35)] * len(_HINGES), 0.05, 0.1, 0.1, 0.01, 0.01])
_STEPS = np.array([0.25, 0.375, 0.5, 0.75, 1.0])  # of the way from the mean to an exemplar
_SWINGS = slice(-2, None)  # of `_sizes`
# A tracker loses swing, so where exemplars differ widely, most of a wider one's is kept.
_WIDER, _MOST = 2 / 3, 0.95  # its quantile, and that share
_CANDIDATES = 16  # exemplars, the nearest to the mean
_DEPARTURE = 0.05  # the shortfall that it is worth going all the way to a usual exemplar to avoid


def typical_mixing(primitive: Primitive) -> Array:
    """(parameters,) near the mean of a `primitive`'s exemplars, and as large as their median."""
    mean = primitive.mixing.mean(axis=0)
    apart = np.linalg.norm(primitive.weights - primitive.weights.mean(axis=0), axis=(1, 2))
    nearest = np.argsort(apart, kind="stable")[:_CANDIDATES]
    offsets = _STEPS[:, None, None] * (primitive.mixing[nearest] - mean)
    options = np.vstack([mean, mean + offsets.reshape(-1, len(mean))])
    departures = np.r_[0, np.outer(_STEPS, apart[nearest] / (np.median(apart) + 1e-9)).ravel()]

    sizes = _sizes(primitive, primitive.weights)
    taught = np.median(sizes, axis=0)
    wider = np.quantile(sizes[:, _SWINGS], _WIDER, axis=0)
    taught[_SWINGS] = np.maximum(taught[_SWINGS], _MOST * wider)
    wanted = taught >= _WORTH_KEEPING
    kept = _sizes(primitive, primitive.mixture(options)) / np.where(wanted, taught, 1)
    shortfalls = np.maximum(1 - kept, 0) * wanted
    shortfalls[:, _SWINGS] *= 2  # they are what a rhythm is for
    return options[np.argmin(np.linalg.norm(shortfalls, axis=1) + _DEPARTURE * departures)]


def _sizes(primitive: Primitive, weights: Array) -> Array:
    """(mixtures, 9) how large each is.

    That is the four hinges' sweeps, the pelvis's drop, the lift of one foot above the other, the
    effector's reach from its start, and the swings of the effector and of its limb's end, or 0.
    """
    kernels, effector = weights.shape[1], human.LANDMARKS.index(primitive.effector)
    angles = arrange(rbf.even_basis(kernels, kernels) @ weights, primitive.joints, human.JOINTS)
    positions = human.landmark_positions(angles)
    feet, path = positions[:, :, _ANKLES, 2], positions[:, :, effector]
    swings = np.zeros((len(weights), 2))
    if rhythm := primitive.rhythm:
        turns = rhythm.start + rhythm.period / 2 * np.arange(1, 2 * rhythm.cycles)
        poses = arrange(rbf.basis(turns, kernels) @ weights, primitive.joints, human.JOINTS)
        end = primitive.effector.replace("knee", "ankle").replace("elbow", "hand")
        ends = human.landmark_positions(poses)[:, :, [effector, human.LANDMARKS.index(end)]]
        swings = np.linalg.norm(np.diff(ends, axis=1), axis=3).mean(axis=1)
    return np.column_stack(
        [
            np.nan_to_num(np.ptp(angles[..., _HINGES], axis=1)),
            np.ptp(feet.min(axis=2), axis=1),
            np.ptp(feet, axis=2).max(axis=1),
            np.linalg.norm(path - path[:, :1], axis=2).max(axis=1),
            swings,
        ]
    )
