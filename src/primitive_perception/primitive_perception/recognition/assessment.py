"""What speaks for and against a proposal, as numbers that the event rule weighs."""

import math
from typing import NamedTuple

import numpy as np

from primitive_core.arrays import Array
from primitive_core.compiled import kernel
from primitive_core.library import Library
from primitive_perception.recognition.history import History
from primitive_perception.recognition.limbs import Limbs
from primitive_perception.recognition.matching import Matcher
from primitive_perception.recognition.proposals import Proposal
from primitive_perception.recognition.resampling import RATE
from primitive_perception.recognition.settings import RULE, Measures

_SHORTEST = 4  # ticks
_LEAST_PHASE = 0.33  # before which a proposal is not matched
_SAMPLED = 12  # a longer stretch changes more slowly, so is matched once in its length over this
_MOST_SKIPPED = 4  # ticks
_REMEMBERED = 10.0, 3.0  # seconds, or this many times the longest primitive's, if that is more
_WHOLE, _WHOLE_BOUT = 0.8, 0.65  # phases at which a movement has shown all that marks it out
_BRIEF = 1.3  # seconds
_USUAL_SPREAD = 1.6  # the median distance between two people's examples
_STRIDE = 3  # ticks over which a speed is measured


class Candidate(NamedTuple):
    """A primitive that a proposed stretch may be.

    Attributes:
        primitive: Its index.
        phase: How far along it is.
        whole: Whether the stretch is matched with nearly all of an exemplar.
        complete: Whether with all of one.
        measures: What speaks for it, if it is decided early.
    """

    primitive: int
    phase: float
    whole: bool
    complete: bool
    measures: Measures

    def measured(self, early: bool) -> Measures:
        """The measures, for deciding `early` or at the end."""
        if early:
            return self.measures
        return self.measures._replace(at_end=1.0, length=0.0, classes_at_end=self.measures.classes)


class Assessor:
    """Remembers the stream, and finds the measures of a stretch of it.

    Args:
        library: The primitives and their background.
        limbs: How poses are described.

    Attributes:
        metric: What stretches are compared by.
        vectors: The stream's `metric.vectors`.
        evidence: Each primitive's evidence at each phase.
    """

    vectors: History
    evidence: History

    def __init__(self, library: Library, limbs: Limbs) -> None:
        self._primitives, self._matcher = library.primitives, Matcher(library, limbs)
        self.metric, self._background = self._matcher.metric, float(bool(library.background))
        self._durations = [primitive.typical_duration for primitive in library]
        self._spreads = [math.log(max(each / _USUAL_SPREAD, 1)) for each in self._matcher.spreads]
        still = np.zeros((1, len(self.metric.weights), 3), np.float32)
        _mean_speed(still, self.metric.weights), _mean_evidence(still, 0)  # compiles
        self.restart()

    def restart(self) -> None:
        """Forget the stream so far."""
        ticks = round(RATE * max(_REMEMBERED[0], _REMEMBERED[1] * max(self._durations)))
        self.vectors, self.evidence = History(ticks), History(ticks)

    def extend(self, vectors: Array, evidence: Array) -> None:
        """Take the next ticks.

        Args:
            vectors: (ticks, vectors, 3) from `Limbs.vectors`.
            evidence: (ticks, primitives, phases) from `Evidence`.
        """
        self.vectors.extend(self.metric.vectors(vectors))
        self.evidence.extend(evidence)

    def mean_evidence(self, primitive: int, first: int, last: int) -> float:
        """For a `primitive` at its best phase, from the tick `first` to the tick `last`."""
        return _mean_evidence(self.evidence.between(first, last), primitive)

    def candidates(self, tick: int, proposal: Proposal) -> list[Candidate]:
        """The proposed primitive, and the one that matches best if that is another.

        Args:
            tick: At which the stretch ends.
            proposal: The stretch.

        Returns:
            None of them if it is too soon to tell, or the stretch is a piece of the background.
        """
        first, ticks = int(proposal.start), tick - proposal.start
        every = min(max(int(ticks / _SAMPLED), 1), _MOST_SKIPPED)
        if ticks < _SHORTEST or proposal.phase < _LEAST_PHASE or tick % every:
            return []
        vectors = self.vectors.between(first, tick)
        match = self._matcher.match(vectors, max(len(vectors) - 1 - ticks, 0), proposal.primitive)
        speed = math.log(_mean_speed(vectors, self.metric.weights) + 0.05)
        ranked, found = sorted(match.primitives, key=lambda each: each.distance), []
        for own in dict.fromkeys([match.primitives[0], ranked[0]]):
            index, distance = own.primitive, own.distance
            whole = own.phase >= (_WHOLE_BOUT if self._primitives[index].rhythm else _WHOLE)
            # A beginning that is nearly as like the background is not vetoed, but waited for.
            wary = distance * (1 if whole else RULE.wary)
            if match.repeat < min(RULE.repeat * match.ordinary, wary):
                continue
            proposed, phase = index == proposal.primitive, min(proposal.phase, 0.6)
            rival = next((each for each in ranked if each is not own), None)
            lead = _margin(rival.distance if rival else math.inf, distance, 0.3)
            ordinary = _margin(match.ordinary, distance, 0.4)
            evidence = math.log(self.mean_evidence(index, first, tick) + 0.05)
            brief = min(max(math.log(_BRIEF / self._durations[index]), 0), 0.4)
            measures = Measures(
                bias=1.0,
                over_ordinary=min(ordinary, 0.2),
                over_rarity=_margin(own.rarity, distance, 0.5),
                over_recorded=self._background * _margin(match.recorded, distance, 0.25),
                over_rivals=min(lead, 0.2),
                tied=(0.3 - lead) * (1 - rival.phase) if rival else 0.0,
                spread=self._spreads[index],
                evidence=evidence,
                belief=proposal.belief * proposed,
                fast=max(math.log(own.seconds * RATE / ticks), 0),
                phase=phase,
                length=phase * math.log(self._durations[index]),
                brief_margin=brief * ordinary,
                brief_speed=brief * speed * (1 + self._background / 2),
                brief_evidence=brief * evidence * self._background,
                brief_alone=brief * (1 - self._background),
                classes=math.log(len(self._primitives)),
                background=self._background,
            )
            reached = proposal.phase if proposed else own.phase
            found.append(Candidate(index, reached, whole, own.phase == 1, measures))
        return found


def _margin(other: float, own: float, most: float) -> float:
    """By how much `own` is the nearer, in nepers. Beyond `most`, more says nothing more."""
    return min(max(math.log(other / own), -1.0), most)


@kernel(nogil=True)
def _mean_speed(vectors: Array, weights: Array) -> float:
    """How far the tracked vectors go in `_STRIDE` ticks."""
    total = 0.0
    for tick in range(_STRIDE, len(vectors)):
        squared = 0.0
        for v, weight in enumerate(weights):
            if not math.isnan(vectors[tick, v, 0] + vectors[tick - _STRIDE, v, 0]):
                for axis in range(3):
                    squared += (
                        weight * (vectors[tick, v, axis] - vectors[tick - _STRIDE, v, axis]) ** 2
                    )
        total += math.sqrt(squared)
    return total / max(len(vectors) - _STRIDE, 1)


@kernel(nogil=True)
def _mean_evidence(evidence: Array, primitive: int) -> float:
    total = 0.0
    for tick in range(len(evidence)):
        total += evidence[tick, primitive].max()
    return total / len(evidence)
