"""The rest of a movement, from the part seen so far (Drumwright §III).

He minimises the error between the part seen and the interpolator's output, over the mixing
parameters. Here that error weighs samples of the mixture space, so that where little has been seen,
or no mixture fits, the prediction falls back on their mean.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numba import njit

from primitive_core import human, rbf
from primitive_core.arrays import Array
from primitive_core.motion import Motion, arrange
from primitive_core.primitive import Primitive
from primitive_perception.recognition.limbs import spread
from primitive_perception.recognition.results import Prediction
from primitive_perception.recognition.ticks import RATE

_MIXTURES = 64
_PHASES = 65
_LOOKS = np.linspace(0, 0.6, 5)  # how far back, as shares of the part seen, poses are compared
_SLIPS = np.linspace(-0.09, 0.09, 7)  # errors of phase that are allowed for
_SHARPNESS = 3  # a mixture's weight is its squared error to minus this power
_NOISE = np.radians(1.5) ** 2
_MINOR = 0.1  # the weight of the neck and the wrists, which move the body little
_PACE_PRIOR = 0.3  # phase that must be seen for a person's pace to count as much as the typical
_FADE = 0.3  # phase over which what the mixture does not explain falls by e


class Fit(NamedTuple):
    """How much each sampled mixture explains the part seen, and the phase reached."""

    weights: Array
    phase: float


def sample_mixtures(primitive: Primitive, count: int) -> Array:
    """(count, parameters) exemplars, and points between them. They are the same every time."""
    random = np.random.default_rng(0)
    exemplars = primitive.mixing[spread(len(primitive.mixing), count // 2)]
    corners = random.integers(len(primitive.mixing), size=(count - len(exemplars), 3))
    shares = random.dirichlet(np.full(3, 0.7), len(corners))
    return np.vstack([exemplars, np.einsum("mc,mcp->mp", shares, primitive.mixing[corners])])


class Predictor:
    """Predicts one primitive, from poses over `joints`."""

    def __init__(self, primitive: Primitive, joints: Sequence[str]) -> None:
        self._primitive, self._joints = primitive, joints
        self._mixing = sample_mixtures(primitive, _MIXTURES)
        self._shares = primitive.shares(self._mixing)
        self._duration = float(np.median(primitive.durations))
        self._columns = np.array([joints.index(joint) for joint in primitive.relevant], int)
        minor = [j in human.JOINTS and ("neck" in j or "wrist" in j) for j in primitive.relevant]
        self._weights = np.where(minor, _MINOR, 1.0)
        paths = primitive.trajectory(self._mixing, _PHASES).swapaxes(0, 1)
        paths = arrange(paths, primitive.joints, primitive.relevant).swapaxes(1, 2)
        self._paths = np.ascontiguousarray(paths, np.float32)

    def fit(self, poses: Sequence[Array], phase: float, age: float) -> Fit:
        """From the latest poses, one a tick, of a movement that has lasted `age` seconds."""
        ticks = max(age * RATE, 1.0)
        back = np.minimum((_LOOKS * ticks).round().astype(int), len(poses) - 1)
        seen = np.array([poses[-1 - tick] for tick in back.tolist()]).take(self._columns, axis=1)
        return Fit(*_weigh(self._paths, seen, self._weights, 1 - back / ticks, phase))

    def mixing(self, fit: Fit) -> Array:
        return fit.weights @ self._mixing

    def predict(self, fit: Fit, pose: Array, start: float, now: float) -> Prediction:
        """Go on from `pose`, at a pace between the one seen and the typical one."""
        primitive, phase = self._primitive, min(fit.phase, 0.999)
        duration = (now - start + _PACE_PRIOR * self._duration) / (phase + _PACE_PRIOR)
        left = max((1 - phase) * duration, 1 / RATE)
        ahead = np.linspace(0, 1, round(left * RATE) + 1)
        phases = phase + (1 - phase) * ahead
        mixture = np.tensordot(fit.weights @ self._shares, primitive.weights, 1)
        angles = rbf.basis(phases, len(mixture)) @ mixture
        unexplained = np.nan_to_num(arrange(pose, self._joints, primitive.joints) - angles[0])
        angles += np.exp((phase - phases) / _FADE)[:, None] * unexplained
        motion = Motion(now + left * ahead, primitive.joints, angles)
        mixing = self.mixing(fit)
        target = primitive.target(mixing)
        return Prediction(primitive.name, phase, start, now + left, mixing, target, motion)


@njit(cache=True, nogil=True)
def _weigh(
    paths: Array, seen: Array, weights: Array, shares: Array, phase: float
) -> tuple[Array, float]:
    """(phases, joints, mixtures) against poses `seen` at these shares of the phase reached."""
    belief, reached = np.zeros(paths.shape[2]), 0.0
    for slip in _SLIPS:
        now, error, counted = min(max(phase + slip, 0.0), 1.0), np.zeros(len(belief)), 1e-9
        for look in range(len(seen)):
            row = round(min(max(now * shares[look], 0.0), 1.0) * (len(paths) - 1))
            for joint in range(len(weights)):
                angle, weight, expected = seen[look, joint], weights[joint], paths[row, joint]
                if not math.isnan(angle):
                    counted += weight
                    for mixture in range(len(error)):
                        error[mixture] += weight * (expected[mixture] - angle) ** 2
        for mixture in range(len(error)):
            likelihood = 1 / (error[mixture] / counted + _NOISE) ** _SHARPNESS
            belief[mixture] += likelihood
            reached += likelihood * now
    return belief / belief.sum(), reached / belief.sum()
