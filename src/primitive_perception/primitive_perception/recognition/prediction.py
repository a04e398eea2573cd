"""The rest of a movement, from the part seen so far (Drumwright §III).

He minimises the error between the part seen and the interpolator's output, over the mixing
parameters. Here the phase and the pace are fitted too, and each has a Gaussian prior: that of the
mixture is the exemplars' own spread. The noise is what the fit leaves over. So a faithful
performance is timed to milliseconds, and a stranger's falls back on what is typical.

    θ = (φ, log r, m) = argmin  Σ_t ‖q(t) − μ(φ_t) − Σ_i m_i · u_i(φ_t)‖² / σ²  +  ‖θ − θ₀‖²_Λ
    φ_t = φ − r · (now − t)

q are the angles seen, μ the mean exemplar, u_i its principal components, φ the phase now and r the
pace. θ₀ and Λ are the prior's mean and precision. The residuals are whitened as an AR(1) process.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from primitive_core import human, rbf
from primitive_core.arrays import Array
from primitive_core.compiled import kernel
from primitive_core.motion import Motion, arrange
from primitive_core.primitive import Primitive
from primitive_perception.recognition.limbs import spread
from primitive_perception.recognition.resampling import RATE, Tick
from primitive_perception.recognition.results import Prediction

_MOST_EXEMPLARS = 64
_MODES = 8  # principal components of the exemplars that are fitted
_PHASES = 65
_LAGS = np.linspace(0, 1, 8)  # how far back, as shares of the part seen, poses are compared
_CORRELATION = 0.85  # share of one pose's residual that the next is expected to have too
_LEAST_NOISE = 0.002  # radians
_MINOR = 0.3  # the weight of the neck and the wrists, which move the body little
_SLOWEST_BOUT = 1.5  # times the typical duration
_ROUNDS = 4  # of Gauss-Newton
_PHASE_STD, _PACE_STD, _MODE_STD = 0.06, 0.12, 0.6  # standard deviations of the priors
_PACE_PRIOR = 1.0  # phase that must be seen for a person's pace to count as much as the typical

# Offsets of phase, and of log pace, over which the path is averaged when the fit says nothing.
_OFFSETS = np.array([[0, -0.24, 0.24, 0, 0, -0.16, 0.16], [0, 0, 0, -0.72, 0.72, 0.48, -0.48]])
_FADE = 0.2  # seconds over which what the mixture does not explain falls by e
_MOMENTUM = 0.3  # share of the unexplained velocity that goes on
_VELOCITY_TICKS = 2  # ticks over which that is measured


class Fit(NamedTuple):
    """The mixture and timing that best explain the part seen.

    Attributes:
        time: That of the latest pose.
        phase: Reached by then. It is above 1 once the movement is over.
        pace: Phase a second.
        modes: How much of each principal component the mixture holds.
        phase_std: The standard deviation of `phase`.
        pace_std: That of the logarithm of `pace`.
    """

    time: float
    phase: float
    pace: float
    modes: Array
    phase_std: float
    pace_std: float

    def under_way(self, time: float) -> float:
        """The probability that the movement has not ended by this `time`, in seconds."""
        phase = self.phase + self.pace * (time - self.time)
        return math.erfc((phase - 1) / (math.sqrt(2) * self.phase_std)) / 2


class Predictor:
    """Predicts how one primitive will go on.

    Args:
        primitive: The movement.
        joints: The columns of the ticks' poses.
    """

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
        self._precision = np.r_[_PHASE_STD, _PACE_STD, [_MODE_STD] * len(components)] ** -2

    def fit(self, ticks: Sequence[Tick], phase: float, age: float) -> Fit:
        """Fit the mixture and the timing.

        Args:
            ticks: The stream so far, the latest last.
            phase: Where the movement is thought to be, 0 to 1.
            age: Seconds since it is thought to have begun.
        """
        if self._primitive.rhythm:  # of a long bout, only the latest cycles are like the exemplars
            age = min(age, _SLOWEST_BOUT * phase * self._duration)
        back = np.minimum((_LAGS * (age * RATE)).round().astype(int), len(ticks) - 1)
        times, poses = zip(*[ticks[-1 - tick] for tick in back.tolist()], strict=True)
        seen = np.array(poses).take(self._columns, axis=1) * self._scales
        prior = np.zeros(len(self._precision))
        prior[:2] = phase, math.log((phase + _PACE_PRIOR) / (age + _PACE_PRIOR * self._duration))
        best, stds = _regress(self._paths, seen, times[0] - np.array(times), prior, self._precision)
        return Fit(times[0], float(best[0]), math.exp(best[1]), best[2:], *stds[:2].tolist())

    def mixing(self, fit: Fit) -> Array:
        """(parameters,) the mixing parameters of a `fit`, within the exemplars' bounds."""
        low, high = self._primitive.bounds
        return np.minimum(np.maximum(self._mixing[0] + fit.modes @ self._mixing[1:], low), high)

    def span(self, fit: Fit, ticks: Sequence[Tick]) -> tuple[float, float, float]:
        """The phase that a `fit` to these `ticks` has reached, and its start and end in seconds."""
        phase = min(max(fit.phase, 0.0), 0.999)
        start = max(fit.time - phase / fit.pace, ticks[0].time)
        return phase, start, fit.time + max((1 - phase) / fit.pace, 1 / RATE)

    def predict(self, fit: Fit, ticks: Sequence[Tick]) -> Prediction:
        """How the movement will go on, by a `fit` to these `ticks`."""
        mixing, rest = self.mixing(fit), self._rest(fit, ticks)
        target = self._primitive.target(mixing)
        return Prediction(self._primitive.name, *self.span(fit, ticks), mixing, target, rest)

    def _rest(self, fit: Fit, ticks: Sequence[Tick]) -> Motion:
        """The movement from the last tick to its end.

        The less faithful the part seen, the more widely timings are averaged, and the more the
        path leans on the person: on their present pose and velocity, and on where they began.
        """
        phase, start, end = self.span(fit, ticks)
        done = np.linspace(0, 1, round((end - fit.time) * RATE) + 1)[:, None]
        ahead = np.r_[-_VELOCITY_TICKS / RATE, done[:, 0] * (end - fit.time)]
        uncertainty = fit.pace_std / _PACE_STD
        shifts, paces = uncertainty * _OFFSETS[..., None]
        phases = np.clip(phase + shifts + ahead * fit.pace * np.exp(paces), 0, 1)
        mixture = self._weights[0] + np.tensordot(fit.modes, self._weights[1:], 1)
        expected = rbf.basis(phases, len(mixture)).mean(axis=0) @ mixture

        back = np.minimum([_VELOCITY_TICKS, 0, round((fit.time - start) * RATE)], len(ticks) - 1)
        seen = np.array([ticks[-1 - tick].pose for tick in back])
        seen = arrange(seen, self._joints, self._primitive.joints)
        before, now = np.nan_to_num(seen[:2] - expected[:2])
        ahead, angles = ahead[1:, None], expected[1:]
        drift = _MOMENTUM * (now - before) * RATE / _VELOCITY_TICKS
        angles += np.exp(-((ahead / _FADE) ** 2)) * (now + drift * ahead)
        angles += uncertainty * self._homing * done * np.nan_to_num(seen[2] - angles)
        return Motion(fit.time + ahead[:, 0], self._primitive.joints, angles)


@kernel(nogil=True)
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
        inverse = np.linalg.inv(normal[:size, :size])
        best += inverse @ normal[:size, size].copy()
    return best, np.sqrt(noise * np.diag(inverse))


@kernel(nogil=True)
def _gather(paths: Array, seen: Array, ago: Array, guess: Array, normal: Array) -> int:
    """Fill `normal` with the products of each angle's (*derivatives, residual); count the angles.

    Args:
        paths: (phases, joints, 1 + modes) the mean exemplar, and the components.
        seen: (lags, joints) the latest first, NaN where untracked.
        ago: (lags,) seconds.
    """
    size, last, count = len(guess), len(paths) - 1, 0
    row, earlier = np.empty(size + 1), np.empty(size + 1)
    normal[:] = 0.0
    for joint in range(seen.shape[1]):
        first = True
        for lag in range(len(seen) - 1, -1, -1):
            if math.isnan(seen[lag, joint]):
                continue
            behind = math.exp(guess[1]) * ago[lag]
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
            row[0], row[1], row[size] = slope, -slope * behind, seen[lag, joint] - angle
            for i in range(size + 1):  # only what the pose before did not predict counts
                innovation = (
                    row[i] * math.sqrt(1 - _CORRELATION**2)
                    if first
                    else row[i] - _CORRELATION * earlier[i]
                )
                earlier[i], row[i] = row[i], innovation
            for i in range(size + 1):
                for j in range(size + 1):
                    normal[i, j] += row[i] * row[j]
            first, count = False, count + 1
    return count
