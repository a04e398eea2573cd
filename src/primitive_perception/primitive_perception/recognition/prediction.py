"""The rest of a movement, from the part seen so far (Drumwright §III).

He minimises the error between the part seen and the interpolator's output, over the mixing
parameters. Here the phase and the pace are fitted too, and each has a Gaussian prior: that of the
mixture is the exemplars' own spread. The noise is what the fit leaves over. So a faithful
performance is timed to milliseconds, and a stranger's falls back on what is typical.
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
from primitive_perception.recognition.resampling import RATE, Tick

_MOST_EXEMPLARS = 64
_MODES = 8  # principal components of the exemplars that are fitted
_PHASES = 65
_LOOKS = np.linspace(0, 1, 8)  # how far back, as shares of the part seen, poses are compared
_CARRIED = 0.85  # share of one look's misfit that the next is expected to have too
_LEAST_NOISE = 0.002  # radians
_MINOR = 0.3  # the weight of the neck and the wrists, which move the body little
_ROUNDS = 4  # of Gauss-Newton
_PHASE_DOUBT, _PACE_DOUBT, _MODE_DOUBT = 0.06, 0.12, 0.6  # standard deviations of the priors
_PACE_PRIOR = 1.0  # phase that must be seen for a person's pace to count as much as the typical

# Slips of phase, and of log pace, over which the path is averaged when the fit says nothing.
_SLIPS = np.array([[0, -0.24, 0.24, 0, 0, -0.16, 0.16], [0, 0, 0, -0.72, 0.72, 0.48, -0.48]])
_FADE = 0.2  # seconds over which what the mixture does not explain falls by e
_MOMENTUM = 0.3  # share of the unexplained velocity that goes on
_LATELY = 2  # ticks over which that is measured


class Fit(NamedTuple):
    """The mixture and timing that best explain the part seen.

    Attributes:
        time: That of the latest pose.
        phase: Reached by then. It is above 1 once the movement is over.
        pace: Phase a second.
        modes: How much of each principal component the mixture holds.
        phase_doubt: The standard deviation of `phase`.
        pace_doubt: That of the logarithm of `pace`.
    """

    time: float
    phase: float
    pace: float
    modes: Array
    phase_doubt: float
    pace_doubt: float

    def under_way(self, time: float) -> float:
        """The probability that the movement has not ended by this time."""
        phase = self.phase + self.pace * (time - self.time)
        return math.erfc((phase - 1) / (math.sqrt(2) * self.phase_doubt)) / 2


class Predictor:
    """Predicts one primitive, from poses over `joints`."""

    def __init__(self, primitive: Primitive, joints: Sequence[str]) -> None:
        self._primitive, self._joints = primitive, joints
        self._duration = float(np.median(primitive.durations))
        self._columns = np.array([joints.index(joint) for joint in primitive.relevant], int)
        minor = [j in human.JOINTS and ("neck" in j or "wrist" in j) for j in primitive.relevant]
        self._scales = np.where(minor, _MINOR, 1.0)

        used = spread(len(primitive.weights), _MOST_EXEMPLARS)
        weights = primitive.weights[used]
        poses = rbf.even_basis(_PHASES, weights.shape[1]) @ weights
        paths = arrange(poses, primitive.joints, primitive.relevant) * self._scales
        apart = (paths - paths.mean(axis=0)).reshape(len(used), -1)
        largest = np.linalg.eigh(apart @ apart.T)[1].T[:0:-1][:_MODES]
        components = largest - largest.mean(axis=1, keepdims=True)
        # The exemplars' shares in their mean, and in each component. All else is linear in them.
        shares = np.vstack([np.full(len(used), 1 / len(used)), components / math.sqrt(len(used))])
        self._weights = np.tensordot(shares, weights, 1)
        self._mixing = shares @ primitive.mixing[used]
        self._paths = np.ascontiguousarray(np.tensordot(shares, paths, 1).transpose(1, 2, 0))
        away = np.linalg.norm(self._paths[..., 0] - self._paths[0, :, 0], axis=1)
        self._homing = 1 - away[-1] / (away.max() + 1e-9)  # 1 if it ends where it began
        self._precision = np.r_[_PHASE_DOUBT, _PACE_DOUBT, [_MODE_DOUBT] * len(components)] ** -2

    def fit(self, ticks: Sequence[Tick], phase: float, age: float) -> Fit:
        """From the latest ticks of a movement thought to be at `phase`, after `age` seconds."""
        back = np.minimum((_LOOKS * (age * RATE)).round().astype(int), len(ticks) - 1)
        times, poses = zip(*[ticks[-1 - tick] for tick in back.tolist()], strict=True)
        seen = np.array(poses).take(self._columns, axis=1) * self._scales
        prior = np.zeros(len(self._precision))
        prior[:2] = phase, math.log((phase + _PACE_PRIOR) / (age + _PACE_PRIOR * self._duration))
        best, doubt = _regress(
            self._paths, seen, times[0] - np.array(times), prior, self._precision
        )
        return Fit(times[0], float(best[0]), math.exp(best[1]), best[2:], *doubt[:2].tolist())

    def mixing(self, fit: Fit) -> Array:
        low, high = self._primitive.bounds
        return np.minimum(np.maximum(self._mixing[0] + fit.modes @ self._mixing[1:], low), high)

    def span(self, fit: Fit, ticks: Sequence[Tick]) -> tuple[float, float, float]:
        """The phase reached, and when the movement began and will end."""
        phase = min(max(fit.phase, 0.0), 0.999)
        start = max(fit.time - phase / fit.pace, ticks[0].time)
        return phase, start, fit.time + max((1 - phase) / fit.pace, 1 / RATE)

    def rest(self, fit: Fit, ticks: Sequence[Tick]) -> Motion:
        """The movement from the last tick to its end.

        The less faithful the part seen, the more widely timings are averaged, and the more the
        path leans on the person: on their present pose and velocity, and on where they began.
        """
        phase, start, end = self.span(fit, ticks)
        done = np.linspace(0, 1, round((end - fit.time) * RATE) + 1)[:, None]
        ahead = np.r_[-_LATELY / RATE, done[:, 0] * (end - fit.time)]
        doubt = fit.pace_doubt / _PACE_DOUBT
        slips, paces = doubt * _SLIPS[..., None]
        phases = np.clip(phase + slips + ahead * fit.pace * np.exp(paces), 0, 1)
        mixture = self._weights[0] + np.tensordot(fit.modes, self._weights[1:], 1)
        expected = rbf.basis(phases, len(mixture)).mean(axis=0) @ mixture

        back = np.minimum([_LATELY, 0, round((fit.time - start) * RATE)], len(ticks) - 1)
        seen = np.array([ticks[-1 - tick].pose for tick in back])
        seen = arrange(seen, self._joints, self._primitive.joints)
        lately, now = np.nan_to_num(seen[:2] - expected[:2])
        ahead, angles = ahead[1:, None], expected[1:]
        drift = _MOMENTUM * (now - lately) * RATE / _LATELY
        angles += np.exp(-((ahead / _FADE) ** 2)) * (now + drift * ahead)
        angles += doubt * self._homing * done * np.nan_to_num(seen[2] - angles)
        return Motion(fit.time + ahead[:, 0], self._primitive.joints, angles)


@njit(cache=True, nogil=True)
def _regress(
    paths: Array, seen: Array, ago: Array, prior: Array, precision: Array
) -> tuple[Array, Array]:
    """The most probable (phase, log pace, *modes), and their standard deviations."""
    best, size = prior.copy(), len(prior)
    normal = np.empty((size + 1, size + 1))
    for _ in range(_ROUNDS):
        count = _gather(paths, seen, ago, best, normal)
        noise = normal[size, size] / max(count, 1) + _LEAST_NOISE**2
        for row in range(size):
            normal[row, row] += noise * precision[row]
            normal[row, size] += noise * precision[row] * (prior[row] - best[row])
        for pivot in range(size):  # Gauss-Jordan, which leaves the inverse beside the step
            scale, normal[pivot, pivot] = normal[pivot, pivot], 1.0
            for column in range(size + 1):
                normal[pivot, column] /= scale
            for row in range(size):
                if row != pivot:
                    share, normal[row, pivot] = normal[row, pivot], 0.0
                    for column in range(size + 1):
                        normal[row, column] -= share * normal[pivot, column]
        for row in range(size):
            best[row] += normal[row, size]
    doubt = np.empty(size)
    for row in range(size):
        doubt[row] = math.sqrt(noise * normal[row, row])
    return best, doubt


@njit(cache=True, nogil=True)
def _gather(paths: Array, seen: Array, ago: Array, guess: Array, normal: Array) -> int:
    """Fill `normal` with the products of each angle's (*derivatives, misfit), and count the angles.

    Args:
        paths: (phases, joints, 1 + modes) the mean exemplar, and the components.
        seen: (looks, joints) the latest first, NaN where untracked.
        ago: (looks,) seconds.
    """
    size, last, count = len(guess), len(paths) - 1, 0
    row, earlier = np.empty(size + 1), np.empty(size + 1)
    normal[:] = 0.0
    for joint in range(seen.shape[1]):
        first = True
        for look in range(len(seen) - 1, -1, -1):
            if math.isnan(seen[look, joint]):
                continue
            behind = math.exp(guess[1]) * ago[look]
            phase = guess[0] - behind
            place = min(max(phase, 0.0), 1.0) * last
            below = min(int(place), last - 1)
            angle = slope = 0.0
            for mode in range(size - 1):
                rise = paths[below + 1, joint, mode] - paths[below, joint, mode]
                row[mode + 1] = paths[below, joint, mode] + (place - below) * rise
                amount = guess[mode + 1] if mode else 1.0
                angle += amount * row[mode + 1]
                slope += amount * rise * last * (0 <= phase <= 1)
            row[0], row[1], row[size] = slope, -slope * behind, seen[look, joint] - angle
            for i in range(size + 1):  # only what the look before did not foretell is news
                news = (
                    row[i] * math.sqrt(1 - _CARRIED**2) if first else row[i] - _CARRIED * earlier[i]
                )
                earlier[i], row[i] = row[i], news
            for i in range(size + 1):
                for j in range(size + 1):
                    normal[i, j] += row[i] * row[j]
            first, count = False, count + 1
    return count
