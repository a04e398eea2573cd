"""What speaks for and against a proposal, as numbers that the event rule weighs."""

import math
from typing import NamedTuple

import numpy as np

from primitive_core.arrays import Array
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
_REMEMBERED = 10.0, 3.0  # seconds, or this many times the longest primitive's, if that is more
_RECENT = 4  # ticks
_WHOLE, _WHOLE_BOUT = 0.8, 0.65  # phases at which a movement has shown all that marks it out
_BRIEF = 1.3  # seconds
_MUCH_BACKGROUND = 60.0  # seconds


class Candidate(NamedTuple):
    """A primitive that a proposed stretch may be.

    Attributes:
        primitive: Its index.
        phase: How far along it is.
        whole: Whether the stretch is matched with nearly all of an exemplar.
        complete: Whether with all of one.
        measures: What speaks for it.
    """

    primitive: int
    phase: float
    whole: bool
    complete: bool
    measures: Measures


class Assessor:
    """Remembers the stream, and finds the measures of a stretch of it.

    Args:
        library: The primitives and their background.
        limbs: How poses are described.

    Attributes:
        metric: What stretches are compared by.
        vectors: The stream's `metric.vectors`.
        evidence: Each primitive's evidence at its best phase.
    """

    vectors: History
    evidence: History

    def __init__(self, library: Library, limbs: Limbs) -> None:
        self._primitives, self._matcher = library.primitives, Matcher(library, limbs)
        self.metric = self._matcher.metric
        self._durations = [primitive.typical_duration for primitive in library]
        seconds = sum(motion.duration for motion in library.background)
        self._background = seconds / (seconds + _MUCH_BACKGROUND)
        self._many = [len(primitive.durations) >= RULE.many for primitive in library]
        self._least_evidence = RULE.least_evidence * (not library.background)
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
        self.evidence.extend(evidence.max(axis=2))

    def candidates(self, tick: int, proposal: Proposal) -> list[Candidate]:
        """The proposed primitive, and the one that matches best if that is another.

        Args:
            tick: At which the stretch ends.
            proposal: The stretch.

        Returns:
            None of them if it is too soon to tell, or the stretch is a piece of the background.
        """
        ticks = tick - proposal.start
        every = min(max(int(ticks / _SAMPLED), 1), _RECENT)
        if ticks < _SHORTEST or proposal.phase < _LEAST_PHASE or tick % every:
            return []
        vectors = self.vectors.between(int(proposal.start), tick)
        match = self._matcher.match(vectors, max(len(vectors) - 1 - ticks, 0), proposal.primitive)
        evidence = self.evidence.between(int(proposal.start), tick)
        recent = evidence[-_RECENT:].sum(axis=0) / _RECENT

        found, classes = [], math.log(len(self._primitives))
        for index in dict.fromkeys([proposal.primitive, int(match.distances.argmin())]):
            distance, phase = float(match.distances[index]), float(match.phases[index])
            primitive, others = self._primitives[index], np.arange(len(recent)) != index
            whole = phase >= (_WHOLE_BOUT if primitive.rhythm else _WHOLE)
            # A beginning that is nearly as like the background is not vetoed, but waited for.
            if match.repeat < min(
                RULE.repeat * match.ordinary, distance * (1 if whole else RULE.wary)
            ):
                continue
            proposed = index == proposal.primitive
            mean = float(evidence[:, index].sum()) / len(evidence)
            ordinary, rival = _margin(match.ordinary, distance, 1.0), recent[others].max(initial=0)
            slow = min(max(-math.log(2 * match.speeds[index]), 0), 1)
            least = max(self._least_evidence, min(RULE.slow_evidence * slow, RULE.most_evidence))
            weak = self._many[index] and mean < least and ordinary < RULE.clear
            tied = not whole and rival > max(RULE.contest, recent[index] - RULE.lead)
            if weak or tied or ordinary < RULE.unlike:
                continue
            rivals = _margin(match.distances[others].min(initial=np.inf), distance, 0.4)
            rival_evidence = math.log(rival + 0.1)
            brief = min(max(math.log(_BRIEF / self._durations[index]), 0), 0.4)
            measures = Measures(
                distance=math.log(distance + 0.1),
                over_ordinary=ordinary,
                over_recorded=_margin(match.recorded, distance, 0.15),
                over_rivals=rivals,
                evidence=math.log(mean + 0.05),
                rival_evidence=rival_evidence,
                belief=math.log(proposal.belief * proposed + 0.02),
                matched_phase=phase,
                filtered_phase=min(proposal.phase, 0.6),
                seconds=math.log(match.seconds[index]),
                small=max(-math.log(match.sizes[index]), 0),
                slow=slow,
                fast=max(math.log(match.seconds[index] * RATE / ticks), 0),
                brief=brief,
                brief_evidence=brief * math.log(mean + 0.05),
                brief_lead=brief * min(math.log(recent[index] + 0.1) - rival_evidence, 1),
                few=1 / len(primitive.durations),
                classes=classes,
                background=self._background,
                bias=1.0,
            )
            found.append(
                Candidate(index, proposal.phase if proposed else phase, whole, phase == 1, measures)
            )
        return found


def _margin(other: float, own: float, most: float) -> float:
    """By how much `own` is the nearer, in nepers. Beyond `most`, more says nothing more."""
    return min(max(math.log(other / own), -1.0), most)
