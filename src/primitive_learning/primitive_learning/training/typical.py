"""Choosing the mixture that is performed when no other is asked for.

People bend an elbow or a knee at different moments of the same movement, so the mean of their
examples bends it less than any of them did. The typical mixture is therefore moved from the mean
towards one exemplar, just far enough to be as wide as the teachers' movements were.
"""

import numpy as np

from primitive_core import human, rbf
from primitive_core.arrays import Array
from primitive_core.motion import arrange
from primitive_core.primitive import Primitive

_HINGES = [human.JOINTS.index(f"{s}_{hinge}") for s in human.SIDES for hinge in ("elbow", "knee")]
_WIDE = np.radians(35)  # a narrower sweep need not be kept
_KEPT = 0.9  # share of the exemplars' median sweep, or swing, that is wanted
_STEPS = np.array([0.25, 0.5, 0.75, 1.0])  # of the way from the mean to an exemplar
_CANDIDATES = 16  # exemplars, the nearest to the mean
_DEPARTURE = 0.05  # the shortfall that it is worth going all the way to a usual exemplar to avoid


def typical_mixing(primitive: Primitive) -> Array:
    """(parameters,) near the mean of a `primitive`'s exemplars, with their sweeps and swing."""
    mean = primitive.mixing.mean(axis=0)
    apart = np.linalg.norm(primitive.weights - primitive.weights.mean(axis=0), axis=(1, 2))
    nearest = np.argsort(apart, kind="stable")[:_CANDIDATES]
    offsets = _STEPS[:, None, None] * (primitive.mixing[nearest] - mean)
    options = np.vstack([mean, mean + offsets.reshape(-1, len(mean))])
    departures = np.r_[0, np.outer(_STEPS, apart[nearest] / (np.median(apart) + 1e-9)).ravel()]

    taught = np.median(_widths(primitive, primitive.weights), axis=0)
    wanted = np.r_[taught[:-1] >= _WIDE, taught[-1] > 0]
    kept = _widths(primitive, primitive.mixture(options))[:, wanted] / taught[wanted]
    shortfalls = (np.maximum(_KEPT - kept, 0) ** 2).sum(axis=1) ** 0.5
    return options[np.argmin(shortfalls + _DEPARTURE * departures)]


def _widths(primitive: Primitive, weights: Array) -> Array:
    """(mixtures, 5): the hinges' sweeps in radians, and the effector's swing in metres or 0."""
    kernels = weights.shape[1]
    angles = arrange(rbf.even_basis(2 * kernels, kernels) @ weights, primitive.joints, human.JOINTS)
    swings = np.zeros(len(weights))
    if rhythm := primitive.rhythm:
        turns = rhythm.start + rhythm.period / 2 * np.arange(1, 2 * rhythm.cycles)
        poses = arrange(rbf.basis(turns, kernels) @ weights, primitive.joints, human.JOINTS)
        ends = human.landmark_positions(poses)[:, :, human.LANDMARKS.index(primitive.effector)]
        swings = np.linalg.norm(np.diff(ends, axis=1), axis=2).mean(axis=1)
    return np.column_stack([np.nan_to_num(np.ptp(angles[..., _HINGES], axis=1)), swings])
