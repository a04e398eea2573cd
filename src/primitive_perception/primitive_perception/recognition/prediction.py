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
from numpy.typing import NDArray

from primitive_core import human, rbf
from primitive_core.arrays import Array
from primitive_core.compiled import kernel
from primitive_core.motion import Motion, arrange
from primitive_core.primitive import Primitive
from primitive_perception.recognition.limbs import spread
from primitive_perception.recognition.resampling import RATE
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
        mixing: The mixture's parameters, within the exemplars' bounds.
        phase_std: The standard deviation of `phase`.
        pace_std: That of the logarithm of `pace`.
    """

    time: float
    phase: float
    pace: float
    modes: Array
    mixing: Array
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
        joints: The columns of a pose. A tick is a row of its time in seconds and then its pose.
    """

    def __init__(self, primitive: Primitive, joints: Sequence[str]) -> None:
        self._primitive, self._joints = primitive, joints
        self._duration = float(np.median(primitive.durations))
        self._columns = 1 + np.array([joints.index(joint) for joint in primitive.relevant], int)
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
        self._mixing = np.vstack([shares @ primitive.mixing[used], *primitive.bounds])
        self._paths = np.ascontiguousarray(np.tensordot(shares, paths, 1).swapaxes(0, 1))
        away = np.linalg.norm(self._paths[:, 0] - self._paths[0, 0], axis=1)
        self._homing = 1 - away[-1] / (away.max() + 1e-9)  # 1 if it ends where it began
        self._precision = np.r_[_PHASE_STD, _PACE_STD, [_MODE_STD] * len(components)] ** -2

    def fit(self, ticks: Array, phase: float, age: float) -> Fit:
        """Fit the mixture and the timing.

        Args:
            ticks: (ticks, 1 + joints) the stream so far, the latest last.
            phase: Where the movement is thought to be, 0 to 1.
            age: Seconds since it is thought to have begun.
        """
        if self._primitive.rhythm:  # of a long bout, only the latest cycles are like the exemplars
            age = min(age, _SLOWEST_BOUT * phase * self._duration)
        pace = math.log((phase + _PACE_PRIOR) / (age + _PACE_PRIOR * self._duration))
        model = self._columns, self._scales, self._paths, self._precision, self._mixing
        return Fit(*_regress(ticks, float(age), float(phase), pace, *model))

    def span(self, fit: Fit, ticks: Array) -> tuple[float, float, float]:
        """The phase that a `fit` to these `ticks` has reached, and its start and end in seconds."""
        phase = min(max(fit.phase, 0.0), 0.999)
        start = max(fit.time - phase / fit.pace, float(ticks[0, 0]))
        return phase, start, fit.time + max((1 - phase) / fit.pace, 1 / RATE)

    def predict(self, fit: Fit, ticks: Array) -> Prediction:
        """How the movement will go on, by a `fit` to these `ticks`."""
        mixing, rest = fit.mixing, self._rest(fit, ticks)
        target = self._primitive.target(mixing)
        return Prediction(self._primitive.name, *self.span(fit, ticks), mixing, target, rest)

    def _rest(self, fit: Fit, ticks: Array) -> Motion:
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
        seen = arrange(ticks[-1 - back, 1:], self._joints, self._primitive.joints)
        before, now = np.nan_to_num(seen[:2] - expected[:2])
        ahead, angles = ahead[1:, None], expected[1:]
        drift = _MOMENTUM * (now - before) * RATE / _VELOCITY_TICKS
        angles += np.exp(-((ahead / _FADE) ** 2)) * (now + drift * ahead)
        angles += uncertainty * self._homing * done * np.nan_to_num(seen[2] - angles)
        return Motion(fit.time + ahead[:, 0], self._primitive.joints, angles)


@kernel(nogil=True)
def _regress(
    ticks: Array,
    age: float,
    phase: float,
    pace: float,
    columns: NDArray[np.intp],
    scales: Array,
    paths: Array,
    precision: Array,
    mixings: Array,
) -> tuple[float, float, float, Array, Array, float, float]:
    """The fields of the most probable `Fit`, given the prior's `phase` and log `pace`.

    The rows of `mixings` are the mean exemplar's, each component's, the lowest and the highest.
    """
    seen, ago = np.empty((len(_LAGS), len(columns))), np.empty(len(_LAGS))
    for lag in range(len(_LAGS)):
        tick = ticks[max(len(ticks) - 1 - round(_LAGS[lag] * age * RATE), 0)]
        ago[lag] = ticks[-1, 0] - tick[0]
        for joint, column in enumerate(columns):
            seen[lag, joint] = tick[column] * scales[joint]
    size, prior = len(precision), np.zeros(len(precision))
    prior[0], prior[1] = phase, pace
    best, rows = prior.copy(), np.zeros((size + 1, len(_LAGS) + 1, len(columns)))
    white = np.empty((size + 1, seen.size))
    for _ in range(_ROUNDS):
        _linearise(paths, seen, ago, best, rows)
        count = _whiten(seen, rows, white)
        normal = _products(white)
        noise = normal[size, size] / max(count, 1) + _LEAST_NOISE**2
        for row in range(size):
            normal[row, row] += noise * precision[row]
            normal[row, size] += noise * precision[row] * (prior[row] - best[row])
        _sweep(normal)
        for row in range(size):
            best[row] += normal[row, size]
    phase_std, pace_std = math.sqrt(noise * normal[0, 0]), math.sqrt(noise * normal[1, 1])
    mixing = mixings[0].copy()
    for n in range(len(mixing)):
        for mode in range(2, size):
            mixing[n] += best[mode] * mixings[mode - 1, n]
        mixing[n] = min(max(mixing[n], mixings[-2, n]), mixings[-1, n])
    return ticks[-1, 0], best[0], math.exp(best[1]), best[2:], mixing, phase_std, pace_std


@kernel(nogil=True)
def _linearise(paths: Array, seen: Array, ago: Array, guess: Array, rows: Array) -> None:
    """Fill `rows` with each angle's derivatives by the `guess`, and last its residual.

    Args:
        paths: (phases, 1 + modes, joints) the mean exemplar, and the components.
        seen: (lags, joints) the latest first, NaN where untracked.
        ago: (lags,) seconds.
        rows: (len(guess) + 1, 1 + lags, joints).
    """
    size, last, joints = len(guess), len(paths) - 1, seen.shape[1]
    angles, rises = np.empty(joints), np.empty(joints)
    for lag in range(len(seen)):
        behind = math.exp(guess[1]) * ago[lag]
        phase = guess[0] - behind
        place = min(max(phase, 0.0), 1.0) * last
        below = np.uint64(min(int(place), last - 1))
        share, slope = place - below, last * (0 <= phase <= 1)
        for joint in range(joints):
            angles[joint] = rises[joint] = 0
        for mode in range(size - 1):
            amount = guess[mode + 1] if mode else 1.0
            for joint in range(joints):
                low = paths[below, mode, joint]
                rise = paths[below + np.uint64(1), mode, joint] - low
                rows[mode + 1, lag, joint] = low + share * rise
                angles[joint] += amount * (low + share * rise)
                rises[joint] += amount * rise
        for joint in range(joints):
            rows[0, lag, joint] = slope * rises[joint]
            rows[1, lag, joint] = -slope * behind * rises[joint]
            rows[size, lag, joint] = seen[lag, joint] - angles[joint]


@kernel(nogil=True)
def _whiten(seen: Array, rows: Array, white: Array) -> int:
    """Fill `white` with what the pose before did not predict. Returns the angles tracked.

    Args:
        seen: (lags, joints) the latest first, NaN where untracked.
        rows: (rows, 1 + lags, joints). It is overwritten where untracked.
        white: (rows, lags × joints).
    """
    (lags, joints), count = seen.shape, 0
    own, earlier = np.empty(seen.size), np.empty(seen.size)
    for joint in range(joints):
        known = False  # whether an earlier pose is
        for lag in range(lags - 1, -1, -1):
            tracked = not math.isnan(seen[lag, joint])
            own[lag * joints + joint] = tracked * (1 if known else math.sqrt(1 - _CORRELATION**2))
            earlier[lag * joints + joint] = tracked * known * _CORRELATION
            for row in range(0 if tracked else len(rows)):
                rows[row, lag, joint] = rows[row, lag + 1, joint]
            count, known = count + tracked, known or tracked
    flat = rows.reshape(len(rows), -1)
    for row in range(len(rows)):
        for n in range(len(own)):
            white[row, n] = own[n] * flat[row, n] - earlier[n] * flat[row, np.uint64(n + joints)]
    return count


@kernel(nogil=True, fastmath=True)
def _products(rows: Array) -> Array:
    products = np.empty((len(rows), len(rows)))
    for i in range(len(rows)):
        for j in range(i + 1):
            total = 0.0
            for n in range(rows.shape[1]):
                total += rows[i, n] * rows[j, n]
            products[i, j] = products[j, i] = total
    return products


@kernel(nogil=True, fastmath=True)
def _sweep(normal: Array) -> None:
    """Turn [A b] into [A⁻¹ A⁻¹b] in place. A is too small to be worth a call to LAPACK."""
    size = len(normal) - 1
    for pivot in range(size):
        scale, normal[pivot, pivot] = 1 / normal[pivot, pivot], 1
        for column in range(size + 1):
            normal[pivot, column] *= scale
        for row in range(size):
            if row != pivot:
                factor, normal[row, pivot] = normal[row, pivot], 0
                for column in range(size + 1):
                    normal[row, column] -= factor * normal[pivot, column]
