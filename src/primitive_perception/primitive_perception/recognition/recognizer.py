"""The recogniser: frames in, beliefs and one event for each movement out."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from primitive_core.arrays import Array
from primitive_core.errors import InputError, unknown_name
from primitive_core.library import Library
from primitive_core.motion import Motion
from primitive_perception.recognition.filter_method import FilterMethod
from primitive_perception.recognition.histogram import TOLERANCE, HistogramClassifier
from primitive_perception.recognition.history import History
from primitive_perception.recognition.limbs import Limbs
from primitive_perception.recognition.prediction import Fit, Predictor
from primitive_perception.recognition.resampling import RATE, Resampler
from primitive_perception.recognition.results import (
    DECISIONS,
    Beliefs,
    Decision,
    Ending,
    Estimate,
    Finished,
    Prediction,
    Recognition,
)
from primitive_perception.recognition.targets import Targets

if TYPE_CHECKING:
    from primitive_perception.recognition.clips import ClipClassifier

METHODS = ("filter", "histogram")

_REMEMBERED = 10 * RATE  # ticks
_BATCH = 512  # frames of a recording that are taken together
_WORTH_FITTING = 0.1  # probability below which the beliefs give the typical mixing parameters


class Recognizer:
    """Recognises a library's primitives in one stream of frames, causally.

    Args:
        library: What to recognise.
        method: "filter", the phase filter, or "histogram", Drumwright's classifier.
        tolerance: The histogram method's ε, in radians.
        history: The histogram method's n: how many ticks it takes together.
        decide: When a movement's event is given: "early", as soon as it is known, or "end", once
            the movement is over, which makes fewer mistakes.

    Attributes:
        joints: The columns of a frame: `human.JOINTS`, then any others that matter to a primitive.
        breaks: How many gaps and jumps back in time the stream has had.
        finished: The movement that was found to be over at the last `update` or `flush`, or None.
            There is one for each event: after it, or with it when deciding at the end.
    """

    finished: Finished | None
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
        decide: str = "early",
    ) -> None:
        if method not in METHODS:
            raise unknown_name("method", method, METHODS)
        if decide not in DECISIONS:
            raise unknown_name("value of decide", decide, DECISIONS)
        if method == "histogram" and decide == "end":
            raise InputError("the histogram method can only decide early")
        self.library, self._early = library, decide == "early"
        self._names, self._limbs = library.names, Limbs(library)
        self.joints = self._limbs.joints
        self._method: FilterMethod | HistogramClassifier = (
            FilterMethod(library, self._limbs, self._early)
            if method == "filter"
            else HistogramClassifier(library, self.joints, tolerance, history)
        )
        self._predictors = [Predictor(each, self.joints) for each in self._method.primitives]
        self._targets = [*map(Targets, library)]
        self.reset()
        self.update(0.0, np.zeros(len(self.joints)))  # compiles now, and not on the first frame
        self._fit(0)
        self.reset()

    def reset(self) -> None:
        """Forget the stream so far, and the movement under way."""
        self._resampler, self.breaks, self.finished = Resampler(len(self.joints)), 0, None
        self._due: deque[Recognition | Finished] = deque()
        self._restart()

    def update(self, time: float, angles: ArrayLike) -> Recognition | None:
        """Take the next frame, and return the movement that it decides, if any.

        Args:
            time: Seconds. A gap, or a jump back, ends the movement under way and starts afresh.
            angles: (joints,) radians, NaN where untracked.
        """
        angles = np.array(angles, dtype=float)
        if angles.shape != (len(self.joints),):
            raise InputError(f"a frame needs {len(self.joints)} angles, not shape {angles.shape}")
        if not math.isfinite(time):
            raise InputError(f"a frame's time must be finite, not {time}")
        self._take(np.array([time], float), angles[None])
        return self._deliver()

    def flush(self) -> Recognition | None:
        """End the movement under way, because the frames have stopped. It sets `finished`.

        Returns:
            The movement's event, if that was still to come.
        """
        self._report(self._method.close())
        return self._deliver()

    @property
    def beliefs(self) -> Beliefs:
        """The belief after the last frame."""
        if self._beliefs is None:
            probabilities, phases = self._estimate.probabilities.copy(), self._estimate.phases
            values = probabilities.tolist()  # a short list is sooner searched than an array
            best = values.index(max(values))
            if values[best] >= _WORTH_FITTING:
                mixing = (fit := self._fit(best)).mixing
                values[best] *= self._method.under_way(best, fit, self._now)
                probabilities[best] = values[best]
            else:
                mixing = self.library.primitives[best].typical_mixing
            none = max(0.0, 1 - sum(values))
            self._beliefs = Beliefs(self._names, probabilities, phases, none, mixing)
        return self._beliefs

    def predict(self) -> Prediction | None:
        """How the most probable primitive will go on. None while `none` is more probable."""
        best = int(self._estimate.probabilities.argmax())
        if self.beliefs.probabilities[best] <= self.beliefs.none:
            return None
        return self._predictors[best].predict(self._fit(best), self._ticks)

    def recognize(self, motion: Motion) -> list[Recognition]:
        """The movements in a whole recording, as `update` finds them after a `reset`.

        When deciding at the end, a movement still under way is decided at the last frame.

        Args:
            motion: Any joints, at any rate. A joint that it lacks counts as untracked.
        """
        self.reset()
        times, angles = (
            np.array(motion.times),
            np.array(motion.select(self.joints).angles, order="C"),
        )
        for first in range(0, len(times), _BATCH):
            self._take(times[first : first + _BATCH], angles[first : first + _BATCH])
        if not self._early:
            self._report(self._method.close())
        events = [event for event in self._due if isinstance(event, Recognition)]
        self._due.clear()
        return events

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
        if isinstance(self._method, FilterMethod):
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

    @property
    def _ticks(self) -> Array:
        """(ticks, 1 + joints) the time and the pose of the latest."""
        return self._history.between(0, self._tick)

    def _restart(self) -> None:
        self._method.restart()
        self._history, self._tick = History(_REMEMBERED), -1
        self._estimate = Estimate(*np.zeros((3, len(self.library))))
        self._now, self._beliefs, self._fits = -math.inf, None, {}

    def _take(self, times: Array, frames: Array) -> None:
        """Take frames. Their ticks go through the method together, which is faster."""
        while True:
            ticks, brought, taken = self._resampler.update(times, frames)
            latest = max(self._now, *times[: taken + 1].tolist())
            if brought:
                self._history.extend(ticks)
                results = self._method.run(ticks[:, 1:])
                for time, (estimate, outcomes) in zip(brought, results, strict=True):
                    self._tick += 1
                    self._now, self._estimate, self._fits = time, estimate, {}
                    self._report(outcomes)
            self._now, self._beliefs = latest, None
            if taken == len(times):
                return
            self._report(self._method.close())
            self._restart()
            self.breaks, times, frames = self.breaks + 1, times[taken:], frames[taken:]

    def _report(self, outcomes: Sequence[Decision | Ending]) -> None:
        for outcome in outcomes:
            if isinstance(outcome, Decision):
                self._due.append(self._event(outcome))
            else:
                name, now = self.library.names[outcome.primitive], float(self._ticks[-1, 0])
                times = now - outcome.age, now - outcome.since
                self._due.append(Finished(name, *times, outcome.cycles, outcome.confirmed))

    def _deliver(self) -> Recognition | None:
        """Give out at most one event and one end. An early event's end is never given with it."""
        event, self.finished = None, None
        while self._due:
            if isinstance(first := self._due[0], Recognition):
                if event:
                    break
                event = first
            elif self.finished or (event and self._early):
                break
            else:
                self.finished = first
            self._due.popleft()
        return event

    def _fit(self, index: int) -> Fit:
        if index not in self._fits:
            phase, age = self._estimate.phases.item(index), self._estimate.ages.item(index)
            self._fits[index] = self._predictors[index].fit(self._ticks, phase, age)
        return self._fits[index]

    def _event(self, decision: Decision) -> Recognition:
        index, confidence, phase, age, ending = decision
        primitive, predictor = self.library.primitives[index], self._predictors[index]
        if ending:
            ticks = self._ticks[: max(len(self._ticks) - round(ending.since * RATE), 1)]
            fit, now = predictor.fit(ticks, 1.0, age - ending.since), float(self._ticks[-1, 0])
            phase, start, end = 1.0, now - age, now - ending.since
        else:
            fit = predictor.fit(self._ticks, phase, age)
            phase, start, end = predictor.span(fit, self._ticks)
            if primitive.rhythm:  # it is followed as a shorter bout than is typical
                typical = (
                    primitive.typical_duration / self._method.primitives[index].typical_duration
                )
                phase, end = phase / max(typical, 1), start + (end - start) * max(typical, 1)
        mixing, target = fit.mixing, self._targets[index](fit.mixing)
        return Recognition(primitive.name, start, end, self._now, confidence, phase, mixing, target)
