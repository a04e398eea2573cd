"""How much a moment looks like each phase of each primitive, and unlike everything else.

Each primitive has a Gaussian process over the features. It is fitted to give 1 on the primitive's
own exemplars, varied as people vary, at their phase, and 0 on its rivals: the other primitives, the
background, and its own poses held still or just ended. Far from all of these it falls to its prior,
0. So what tells a primitive from its rivals counts most, and a movement that was never seen is
evidence for nothing.

    k(x, z) = exp(−Σ_f w_f · log₂(1 + ‖x_f − z_f‖²))      over the features f
    e(x, φ) = k(x, Z) · (k(Z, X)·k(X, Z) + σ²·k(Z, Z))⁻¹ · k(Z, X) · y(φ)

X are the training points. y(φ) is a Gaussian bump about φ on the exemplars, and 0 on rivals. Z are
the inducing points: the few of X with which a tick is compared (the subset of regressors).
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from primitive_core.arrays import Array
from primitive_core.compiled import kernel
from primitive_perception.recognition.features import KINDS, follow
from primitive_perception.recognition.mismatch import STEP, add_mismatch, exp2, least_few
from primitive_perception.recognition.settings import EVIDENCE

PHASES = 8  # at which evidence is given, evenly spaced

_STILL = 0.02  # activity below which there is no evidence, so that a still person costs nothing
_GUESSED_FROM = 8  # nearest points, which stand in for an untracked limb
_IN_VIEW = EVIDENCE.in_view


class Processes(NamedTuple):
    """A library's fitted processes, and what they remember of the stream.

    A part is some vectors that every kernel weighs alike. Its mismatch with a point is found once
    a tick, and shared by all the primitives.

    Attributes:
        used: The indices of the vectors that matter.
        means: Their running means.
        activity: (primitives, used) how much each one's squared drift counts as activity.
        movement: (primitives, features) each feature's share of the movement.
        points: (features, 3, points) the inducing points, in `STEP`s. Bytes are soonest read.
        parts: (parts, features) the weight of each feature in its part, and 0 in the others.
        weights: (kernels, parts) of each distinct kernel, in bits.
        chosen: (primitives, inducing) the indices of each process's points in (kernels, points).
        coefficients: (primitives, PHASES, inducing).
    """

    used: NDArray[np.intp]
    means: Array
    activity: Array
    movement: Array
    points: NDArray[np.int8]
    parts: Array
    weights: Array
    chosen: NDArray[np.uint32]
    coefficients: Array


@kernel(nogil=True)
def find_evidence(vectors: Array, processes: Processes) -> Array:
    """The (ticks, primitives, PHASES) evidence at the next ticks, from 0 to about 1.

    Args:
        vectors: (ticks, vectors, 3) from `Limbs.vectors`.
        processes: The library's.
    """
    used = np.empty((len(vectors), len(processes.used), 3))
    for tick in range(len(vectors)):
        for place, index in enumerate(processes.used):
            for axis in range(3):
                used[tick, place, axis] = vectors[tick, index, axis]
    features = follow(used, processes.means)
    evidence = np.zeros((len(vectors), len(processes.chosen), PHASES), np.float32)
    shares = np.empty(len(processes.chosen), np.float32)
    for tick in range(len(vectors)):
        if _find_shares(features[tick], processes.activity, processes.movement, shares):
            _guess_untracked(features[tick], processes.points)
            _predict(features[tick], shares, processes, evidence[tick])
    return evidence


@kernel(nogil=True)
def _find_shares(features: Array, activity: Array, movement: Array, shares: Array) -> bool:
    """Fill in how active each primitive's limbs are, up to 1. Returns whether any is active."""
    active = False
    for primitive in range(len(shares)):
        share = in_view = 0.0
        lost = False
        for vector in range(activity.shape[1]):
            at = KINDS * vector + KINDS - 1
            x, y, z = features[at, 0], features[at, 1], features[at, 2]
            if math.isnan(x):
                lost = True
            else:
                share += activity[primitive, vector] * (x * x + y * y + z * z)
                in_view += movement[primitive, KINDS * vector]
        shares[primitive] = 0 if lost and in_view < _IN_VIEW else min(share, 1)
        active |= shares[primitive] >= _STILL
    return active


@kernel(nogil=True)
def _guess_untracked(features: Array, points: NDArray[np.int8]) -> None:
    """Give the untracked features the mean of the points that are most like the tracked ones."""
    seen, lost = np.empty(len(features), np.float32), False
    for feature in range(len(features)):
        seen[feature] = not math.isnan(features[feature, 0])
        lost |= not seen[feature]
    if not lost:
        return
    unlike = np.zeros(points.shape[2], np.float32)
    add_mismatch(features, points, seen, unlike, STEP)
    nearest = least_few(unlike, _GUESSED_FROM)
    for feature in range(len(features)):
        for axis in range(0 if seen[feature] else 3):
            total = 0.0
            for point in nearest:
                total += points[feature, axis, point]
            features[feature, axis] = total * STEP / _GUESSED_FROM


@kernel(nogil=True, fastmath=True)
def _predict(features: Array, shares: Array, processes: Processes, evidence: Array) -> None:
    """Fill in each active process's mean, if it is positive, times its share."""
    weights, chosen, coefficients = processes.weights, processes.chosen, processes.coefficients
    count = processes.points.shape[2]
    by_part, bits = np.empty(count, np.float32), np.zeros((len(weights), count), np.float32)
    for part in range(weights.shape[1]):
        for point in range(count):
            by_part[point] = 0
        add_mismatch(features, processes.points, processes.parts[part], by_part, STEP)
        for row in range(len(weights)):
            weight = weights[row, part]
            for point in range(count):
                bits[row, point] += weight * by_part[point]
    likeness, flat = np.empty(chosen.shape[1], np.float32), bits.reshape(-1)
    for primitive in range(len(chosen)):
        if shares[primitive] < _STILL:
            continue
        for point in range(len(likeness)):
            likeness[point] = flat[chosen[primitive, point]]
        for point in range(len(likeness)):
            likeness[point] = exp2(-likeness[point])
        for phase in range(PHASES):
            mean = np.float32(0)
            for point in range(len(likeness)):
                mean += coefficients[primitive, phase, point] * likeness[point]
            evidence[primitive, phase] = max(mean, 0) * shares[primitive]
