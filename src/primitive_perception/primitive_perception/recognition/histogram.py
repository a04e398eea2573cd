"""Drumwright's own classifier (§V), the baseline.

P(X | C) is a chain of one-dimensional histograms of the sampled mixture space. Each is taken over
the phases that the joints before it, and the frames before it, still allow. P(X | not C) is uniform
over ±2π. He gives a verdict for each frame; turning verdicts into events is an addition.
An event is confirmed if most of the verdicts on the rest of the movement agree with it.
"""

from collections import deque
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from primitive_core.arrays import Array
from primitive_core.errors import InputError
from primitive_core.library import Library
from primitive_core.motion import arrange
from primitive_core.primitive import Primitive
from primitive_perception.recognition.limbs import spread
from primitive_perception.recognition.prediction import Fit
from primitive_perception.recognition.resampling import RATE
from primitive_perception.recognition.results import Decision, Ending, Estimate

TOLERANCE = float(np.radians(0.75))  # the paper's ε
MOST_HISTORY = 100

Mask = NDArray[np.bool_]

_INTERVALS = 50  # of phase
_SAMPLES_EACH = 4  # phases sampled in an interval
_MIXTURES = 256
_BINS = 256  # over the range that a joint takes in a primitive
_EVENT_PHASES = (0.2, 0.7)  # outside these a movement is too like rest
_EVENT_TICKS = 2  # for which the verdict must hold


class HistogramClassifier:
    """Gives a verdict on each tick.

    Args:
        library: What to recognise.
        joints: The columns of a pose.
        tolerance: The paper's ε, in radians.
        history: The paper's n: how many ticks are taken together.

    Attributes:
        primitives: The library's.
    """

    def __init__(
        self, library: Library, joints: Sequence[str], tolerance: float, history: int
    ) -> None:
        if not 0 < tolerance <= np.pi:
            raise InputError("the tolerance must be above 0 and at most 180°")
        if not 1 <= history <= MOST_HISTORY:
            raise InputError(f"the history must be 1 to {MOST_HISTORY} frames, not {history}")
        self.primitives, self._tolerance, self._history = library.primitives, tolerance, history
        self._durations = np.array([np.median(primitive.durations) for primitive in library])
        shape = len(library), max(len(primitive.relevant) for primitive in library)
        self._columns = np.full(shape, len(joints))  # the padding reads as untracked
        self._low, self._width = np.zeros(shape), np.ones(shape)
        self._below = np.zeros((*shape, _BINS + 1, _INTERVALS), np.uint16)
        self._least, self._most = np.zeros((*shape, _INTERVALS)), np.zeros((*shape, _INTERVALS))
        for row, primitive in enumerate(library):
            self._columns[row, : len(primitive.relevant)] = [*map(joints.index, primitive.relevant)]
            self._sample(row, primitive)
        self.restart()

    def restart(self) -> None:
        """Forget the stream so far."""
        self._frames: deque[tuple[Mask, Array, Mask]] = deque(maxlen=self._history)
        self._winner, self._streak, self._quiet, self._votes = -1, 0, 0, 0
        self._ending: Ending | None = None

    def run(self, poses: Array) -> Iterator[tuple[Estimate, list[Decision | Ending]]]:
        """Take the next (ticks, joints) `poses`. Yields the belief and what happens at each."""
        return map(self._step, poses)

    def close(self) -> list[Decision | Ending]:
        """End the movement under way, if there is one."""
        ending, self._ending = self._ending, None
        return [ending] if ending else []

    def under_way(self, index: int, fit: Fit, time: float) -> float:
        """1, for any `index`, `fit` and `time`: a verdict does not outlast its movement."""
        return 1.0

    def _step(self, pose: Array) -> tuple[Estimate, list[Decision | Ending]]:
        log_ratios, phases = self.log_ratios(pose)
        odds = np.exp(np.append(log_ratios, 0) - log_ratios.max(initial=0))
        probabilities = odds[:-1] / odds.sum()  # his posterior, when there is one primitive
        estimate = Estimate(probabilities, phases, phases * self._durations)

        best = int(probabilities.argmax())
        found = probabilities[best] > 0.5 and _EVENT_PHASES[0] <= phases[best] <= _EVENT_PHASES[1]
        self._streak = found * (1 + self._streak * (best == self._winner))
        self._winner, self._quiet = best, self._quiet - 1
        if ending := self._ending:
            self._votes += 1 if probabilities[ending.primitive] > 0.5 else -1
            self._ending = ending._replace(age=ending.age + 1 / RATE, confirmed=self._votes > 0)
        if self._quiet > 0:
            return estimate, []
        outcomes = self.close()
        if self._streak == _EVENT_TICKS:
            self._quiet = round((1 - phases[best]) * self._durations[best] * RATE)
            confidence, phase, age = (float(values[best]) for values in estimate)
            self._ending, self._votes = Ending(best, age, 0.0, 1, confirmed=False), 0
            outcomes.append(Decision(best, confidence, phase, age))
        return estimate, outcomes

    def log_ratios(self, pose: Array) -> tuple[Array, Array]:
        """Take the next tick.

        Args:
            pose: (joints,) radians, NaN where untracked.

        Returns:
            (primitives,) log P(X | C) / P(X | not C), and (primitives,) the first phase left.
        """
        angles = np.append(pose, np.nan)[self._columns]
        known = ~np.isnan(angles)
        low, high = np.nan_to_num(angles) - self._tolerance, np.nan_to_num(angles) + self._tolerance
        within: Array = self._share_below(high) - self._share_below(low)
        possible = (self._least <= high[..., None]) & (self._most >= low[..., None])
        self._frames.append((known, within, possible | ~known[..., None]))

        uniform = self._tolerance / (2 * np.pi)
        total, earliest = np.zeros(len(angles)), np.zeros(len(angles))
        for known, within, possible in self._frames:
            later = np.arange(_INTERVALS) >= earliest[:, None, None]
            allowed = np.logical_and.accumulate(np.concatenate([later, possible], axis=1), axis=1)
            count = allowed[:, :-1].sum(axis=2)
            chance = (within * allowed[:, :-1]).sum(axis=2) / np.maximum(count, 1)
            with np.errstate(divide="ignore"):
                total += np.log(np.where(known & (count > 0), chance / uniform, 1)).sum(axis=1)
            earliest = np.maximum(earliest, possible.argmax(axis=2).max(axis=1))
        total[~known.any(axis=1)] = -np.inf
        return total, (allowed[:, -1].argmax(axis=1) + 0.5) / _INTERVALS

    def _sample(self, row: int, primitive: Primitive) -> None:
        paths = primitive.trajectory(_sample_mixtures(primitive), _INTERVALS * _SAMPLES_EACH)
        paths = arrange(paths, primitive.joints, primitive.relevant)
        for column, path in enumerate(paths.T):
            values, at = path.reshape(_INTERVALS, -1), (row, column)
            self._least[at], self._most[at] = values.min(axis=1), values.max(axis=1)
            self._low[at], self._width[at] = values.min(), (np.ptp(values) + 1e-9) / _BINS
            bins = ((values - self._low[at]) / self._width[at]).astype(int)
            cells = bins * _INTERVALS + np.arange(_INTERVALS)[:, None]
            counts = np.bincount(cells.ravel(), minlength=_BINS * _INTERVALS)
            self._below[at][1:] = counts.reshape(_BINS, _INTERVALS).cumsum(axis=0)

    def _share_below(self, angles: Array) -> Array:
        """(primitives, joints) → (primitives, joints, intervals): the cumulative histograms."""
        place = np.clip((angles - self._low) / self._width, 0, _BINS)
        below = np.minimum(place.astype(int), _BINS - 1)
        rows, columns = np.arange(len(angles))[:, None], np.arange(angles.shape[1])
        first, second = (self._below[rows, columns, below + edge] for edge in (0, 1))
        return (first + (place - below)[..., None] * (second - first)) / (_MIXTURES * _SAMPLES_EACH)


def _sample_mixtures(primitive: Primitive) -> Array:
    """(mixtures, parameters) exemplars, and points between them. They are the same every time."""
    random = np.random.default_rng(0)
    exemplars = primitive.mixing[spread(len(primitive.mixing), _MIXTURES // 2)]
    corners = random.integers(len(primitive.mixing), size=(_MIXTURES - len(exemplars), 3))
    shares = random.dirichlet(np.full(3, 0.7), len(corners))
    return np.vstack([exemplars, np.einsum("mc,mcp->mp", shares, primitive.mixing[corners])])
