"""What speaks for and against a proposal, as numbers that the event rule weighs."""

import math
from typing import Any, NamedTuple

import numpy as np

from primitive_core.arrays import Array
from primitive_core.compiled import kernel
from primitive_core.library import Library
from primitive_perception.recognition.history import History
from primitive_perception.recognition.limbs import Limbs
from primitive_perception.recognition.matching import Matcher, Templates, compare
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
_FAMILIAR = 0.85  # share of the distance from everyday movement, within which a repeat is sought
_USUAL_SPREAD = 1.6  # the median distance between two people's examples
_LEAST_EVIDENCE = 0.05  # added before its logarithm is taken
_STRIDE = 3  # ticks over which a speed, or the recent evidence, is measured
_FIELDS = Measures._fields
_AT: Any = Measures(*range(4, 4 + len(_FIELDS)))  # the column of each in a candidate's row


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
        own = self.measures
        return own._replace(
            at_end=1.0,
            ordinary_at_end=own.over_ordinary,
            rarity_at_end=own.over_rarity,
            classes_at_end=own.classes,
            length=0.0,
        )


class Assessor:
    """Remembers the stream, and finds the measures of a stretch of it.

    Args:
        library: The primitives and their background.
        limbs: How poses are described.

    Attributes:
        metric: What stretches are compared by.
        vectors: The stream's `metric.vectors`.
        evidence: Each primitive's evidence, at its best phase.
    """

    vectors: History
    evidence: History

    def __init__(self, library: Library, limbs: Limbs) -> None:
        self._matcher, self._background = Matcher(library, limbs), float(bool(library.background))
        self.metric = self._matcher.metric
        self._durations = [primitive.typical_duration for primitive in library]
        spreads = np.log(np.maximum(np.divide(self._matcher.spreads, _USUAL_SPREAD), 1))
        wholes = [_WHOLE_BOUT if primitive.rhythm else _WHOLE for primitive in library]
        self._traits = np.column_stack([self._durations, spreads, wholes])
        self.restart()
        still = np.zeros((_SHORTEST + 1, len(self.metric.weights), 3), np.float32)
        self.extend(still, np.zeros((len(still), len(library)), np.float32))
        self.candidates(_SHORTEST, Proposal(0, 0.0, 1.0, 0.0))  # compiles
        self.mean_evidence(0, 0, _SHORTEST)
        self.restart()

    def restart(self) -> None:
        """Forget the stream so far."""
        ticks = round(RATE * max(_REMEMBERED[0], _REMEMBERED[1] * max(self._durations)))
        self.vectors, self.evidence = History(ticks), History(ticks)

    def extend(self, vectors: Array, evidence: Array) -> None:
        """Take the next ticks.

        Args:
            vectors: (ticks, vectors, 3) from `metric.vectors`.
            evidence: (ticks, primitives).
        """
        self.vectors.extend(vectors)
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
        vectors, evidence = self.vectors.between(first, tick), self.evidence.between(first, tick)
        start, model = max(len(vectors) - 1 - ticks, 0.0), self._matcher.templates
        timing = float(start), float(ticks), float(proposal.phase)
        rows, ordinary, recorded, window = _measure(
            vectors, evidence, proposal.primitive, *timing, model, self._traits, self._background
        )
        familiar, found = recorded < _FAMILIAR * ordinary, []
        repeat = self._matcher.repeat(vectors, start, window) if familiar else math.inf
        for index, distance, phase, whole, *measures in rows.tolist():
            # A beginning that is nearly as like the background is not vetoed, but waited for.
            if repeat >= min(RULE.repeat * ordinary, distance * (1 if whole else RULE.wary)):
                reached = proposal.phase if index == proposal.primitive else phase
                found.append(
                    Candidate(int(index), reached, whole > 0, phase == 1, Measures(*measures))
                )
        return found


@kernel(nogil=True)
def _measure(
    vectors: Array,
    evidence: Array,
    proposed: int,
    start: float,
    ticks: float,
    phase: float,
    templates: Templates,
    traits: Array,
    background: float,
) -> tuple[Array, float, float, int]:
    """As `compare`, but a row is a candidate's index, distance, phase, wholeness and measures.

    `traits` holds each primitive's seconds, its spread, and the phase at which it is whole.
    """
    tried, everyday, recorded, window = compare(vectors, start, proposed, templates)
    best, phase = _nearest_but(tried, -1), min(phase, 0.6)
    speed = math.log(_mean_speed(vectors, templates.sketches.weights) + 0.05)
    rows = np.zeros((2 if best else 1, 4 + len(_FIELDS)))
    for n, row in enumerate(rows):
        _, distance, reached, seconds, rarity = tried[n * best]
        index, rival = int(tried[n * best, 0]), _nearest_but(tried, n * best)
        duration, spread, whole = traits[index]
        lead = _margin(tried[rival, 1] if rival >= 0 else math.inf, distance, 0.3)
        ordinary = _margin(everyday, distance, 0.4)
        support, rivals_support = _support(evidence, index), math.log(_LEAST_EVIDENCE)
        for other in range(len(traits)):
            if other != index:
                rivals_support = max(rivals_support, _support(evidence, other))
        brief = min(max(math.log(_BRIEF / duration), 0), 0.4)
        row[0], row[1], row[2], row[3] = index, distance, reached, reached >= whole
        row[_AT.bias] = 1.0
        row[_AT.over_ordinary] = min(ordinary, 0.2)
        row[_AT.over_rarity] = _margin(rarity, distance, 0.5)
        row[_AT.over_recorded] = background * _margin(recorded, distance, 0.25)
        row[_AT.over_rivals] = min(lead, 0.2)
        row[_AT.tied] = (0.3 - lead) * (1 - tried[rival, 2])
        row[_AT.distance] = math.log(distance)
        row[_AT.spread] = spread
        row[_AT.evidence] = support
        row[_AT.recent_evidence] = _support(evidence[-_STRIDE:], index)
        row[_AT.evidence_lead] = min(max(support - rivals_support, -1.0), 0.5)
        row[_AT.fast] = max(math.log(seconds * RATE / ticks), 0)
        row[_AT.phase] = phase
        row[_AT.matched] = min(reached, 0.68)
        row[_AT.length] = phase * math.log(duration)
        row[_AT.duration] = min(max(math.log(duration), -0.2), 0.5)
        row[_AT.duration_classes] = row[_AT.duration] * math.log(len(traits))
        row[_AT.brief_margin] = brief * ordinary
        row[_AT.brief_speed] = brief * speed * (1 + background / 2)
        row[_AT.brief_evidence] = brief * support * background
        row[_AT.brief_alone] = brief * (1 - background)
        row[_AT.classes] = math.log(len(traits))
        row[_AT.background] = background
    return rows, everyday, recorded, window


def _nearest_but(tried: Array, left_out: int) -> int:
    """Which of `compare`'s rows, apart from one, has the least distance; -1 if there is none."""
    nearest = -1
    for row in range(len(tried)):
        if row != left_out and (nearest < 0 or tried[row, 1] < tried[nearest, 1]):
            nearest = row
    return nearest


def _support(evidence: Array, primitive: int) -> float:
    return math.log(_mean_evidence(evidence, primitive) + _LEAST_EVIDENCE)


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
        total += evidence[tick, primitive]
    return total / len(evidence)
