"""The recogniser: frames in, beliefs and one event for each movement out."""

from __future__ import annotations

import math
from collections import deque
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from primitive_core.arrays import Array
from primitive_core.errors import InputError, unknown_name
from primitive_core.library import Library
from primitive_core.motion import Motion
from primitive_perception.recognition.histogram import TOLERANCE, HistogramClassifier
from primitive_perception.recognition.limbs import Limbs
from primitive_perception.recognition.phase_filter import PhaseFilter
from primitive_perception.recognition.prediction import Fit, Predictor
from primitive_perception.recognition.resampling import RATE, Resampler, Tick
from primitive_perception.recognition.results import Beliefs, Estimate, Prediction, Recognition

if TYPE_CHECKING:
    from primitive_perception.recognition.clips import ClipClassifier

METHODS = ("filter", "histogram")

_REMEMBERED = 10 * RATE  # ticks
_WORTH_FITTING = 0.1  # probability below which the beliefs give the typical mixing parameters


class Recognizer:
    """Recognises a library's primitives in one stream of frames, causally.

    Args:
        library: What to recognise.
        method: "filter", the phase filter, or "histogram", Drumwright's classifier.
        tolerance: The histogram method's ε, in radians.
        history: The histogram method's n: how many ticks it takes together.

    Attributes:
        joints: The columns of a frame: `human.JOINTS`, then any others that matter to a primitive.
        breaks: How many gaps and jumps back in time the stream has had.
    """

    _beliefs: Beliefs | None  # worked out when first asked for
    _fits: dict[int, Fit]  # likewise, and kept until the next tick
    _now: float  # the time of the latest frame

    def __init__(
        self,
        library: Library,
        method: str = "filter",
        *,
        tolerance: float = TOLERANCE,
        history: int = 1,
    ) -> None:
        if method not in METHODS:
            raise unknown_name("method", method, METHODS)
        self.library = library
        self._limbs = Limbs(library)
        self.joints = self._limbs.joints
        self._method: PhaseFilter | HistogramClassifier = (
            PhaseFilter(library, self._limbs)
            if method == "filter"
            else HistogramClassifier(library, self.joints, tolerance, history)
        )
        self._predictors = [Predictor(primitive, self.joints) for primitive in library]
        standing = np.zeros(len(self.joints))  # compiles now, and not on the first frame
        self._method.step(standing)
        self._predictors[0].fit([Tick(0.0, standing)], 0.0, 0.0)
        self.reset()

    def reset(self) -> None:
        """Forget the stream so far."""
        self._resampler, self.breaks = Resampler(), 0
        self._restart()

    def update(self, time: float, angles: ArrayLike) -> Recognition | None:
        """Take the next frame, and return the movement that it decides, if any.

        Args:
            time: Seconds. A gap, or a jump back, starts recognition afresh.
            angles: (joints,) radians, NaN where untracked.
        """
        angles = np.asarray(angles, dtype=float)
        if angles.shape != (len(self.joints),):
            raise InputError(f"a frame needs {len(self.joints)} angles, not shape {angles.shape}")
        if not math.isfinite(time):
            raise InputError(f"a frame's time must be finite, not {time}")
        broke, due = self._resampler.update(time, np.where(np.abs(angles) < 1e3, angles, np.nan))
        if broke:
            self.breaks += 1
            self._restart()
        event, self._now, self._beliefs = None, max(self._now, time), None
        for tick in due:
            self._ticks.append(tick)
            self._estimate, self._fits = self._method.step(tick.pose), {}
            if self._estimate.decided is not None:
                event = self._event(self._estimate.decided, float(time))
        return event

    @property
    def beliefs(self) -> Beliefs:
        """The belief after the last frame."""
        if self._beliefs is None:
            probabilities, phases = self._estimate[:2]
            best = int(probabilities.argmax())
            mixing = self.library.primitives[best].typical_mixing
            if probabilities[best] >= _WORTH_FITTING:
                fit = self._fit(best)
                mixing = self._predictors[best].mixing(fit)
                probabilities = probabilities.copy()
                probabilities[best] *= self._method.under_way(fit, self._now)
            none = max(0.0, 1 - float(probabilities.sum()))
            self._beliefs = Beliefs(self.library.names, probabilities, phases, none, mixing)
        return self._beliefs

    def predict(self) -> Prediction | None:
        """How the most probable primitive will go on. None while `none` is more probable."""
        best = int(self._estimate.probabilities.argmax())
        if self.beliefs.probabilities[best] <= self.beliefs.none:
            return None
        return self._predictors[best].predict(self._fit(best), self._ticks)

    def recognize(self, motion: Motion) -> list[Recognition]:
        """The movements in a whole recording, as `update` finds them after a `reset`.

        Args:
            motion: Any joints, at any rate. A joint that it lacks counts as untracked.
        """
        self.reset()
        frames = zip(motion.times.tolist(), motion.select(self.joints).angles, strict=True)
        return [event for frame in frames if (event := self.update(*frame))]

    def classify(self, clip: Motion) -> tuple[str, float]:
        """The best name for a clip, and the probability that it is right.

        Args:
            clip: One whole movement, with or without rest around it.
        """
        probabilities = self.clip_probabilities(clip)
        return self.library.names[int(probabilities.argmax())], float(probabilities.max())

    def clip_probabilities(self, clip: Motion) -> Array:
        """(primitives,) that the clip is each, given that it is one of them.

        The histogram method has the frames vote, and so forgets the stream.

        Args:
            clip: One whole movement, with or without rest around it.
        """
        if isinstance(self._method, PhaseFilter):
            return self._clips.probabilities(clip)
        self.reset()
        votes = np.full(len(self.library), 1e-9)
        for frame in zip(clip.times.tolist(), clip.select(self.joints).angles, strict=True):
            self.update(*frame)
            votes += self._estimate.probabilities
        return votes / votes.sum()

    @cached_property
    def _clips(self) -> ClipClassifier:
        from primitive_perception.recognition.clips import ClipClassifier  # scipy is slow to import

        return ClipClassifier(self.library, self._limbs)

    def _restart(self) -> None:
        self._method.restart()
        self._ticks: deque[Tick] = deque(maxlen=_REMEMBERED)
        self._estimate = Estimate(*np.zeros((3, len(self.library))))
        self._now, self._beliefs, self._fits = -math.inf, None, {}

    def _fit(self, index: int) -> Fit:
        if index not in self._fits:
            phase, age = self._estimate.phases[index], self._estimate.ages[index]
            self._fits[index] = self._predictors[index].fit(self._ticks, phase, age)
        return self._fits[index]

    def _event(self, index: int, time: float) -> Recognition:
        primitive, predictor = self.library.primitives[index], self._predictors[index]
        phase, start, end = predictor.span(self._fit(index), self._ticks)
        mixing, confidence = predictor.mixing(self._fit(index)), self._estimate.confidence
        target = primitive.target(mixing)
        return Recognition(primitive.name, start, end, time, confidence, phase, mixing, target)
