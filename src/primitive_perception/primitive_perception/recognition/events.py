"""The event rule: when a proposal becomes a recognition event, and when its movement is over.

A candidate's score is a weighted sum of its measures. Deciding early, the first candidate with a
positive score is the event. Deciding at the end, the whole candidate with the best positive score
is kept until its movement is over. Either way, only a stretch that begins after a movement can be
the next, so one movement gives one event.
"""

import math
import operator
from dataclasses import dataclass

import numpy as np

from primitive_core.arrays import Array
from primitive_core.compiled import kernel
from primitive_core.library import Library
from primitive_perception.recognition.assessment import Assessor, Candidate
from primitive_perception.recognition.beats import BeatCounter, swing_axis
from primitive_perception.recognition.limbs import Limbs
from primitive_perception.recognition.proposals import Proposal
from primitive_perception.recognition.resampling import RATE
from primitive_perception.recognition.results import Decision, Ending
from primitive_perception.recognition.settings import CONFIDENCE, FILTER, RULE, SCORE, Measures

_LAST_PHASE = 0.9  # the filter lingers after this, so says no more about the end
_SETTLED = 0.12  # share of a movement's extent within which it has reached its last pose
_SETTLING = 3  # ticks that it takes to stop from there


@dataclass
class _Movement:
    """The movement under way. Times are in ticks.

    Attributes:
        candidate: What it was taken for.
        start: When it began.
        anchor: A proposal that began before this is the same movement.
        believed: When it was last seen to go on.
        due: When it should be over, going by that.
        score: Its best score as a whole, as for deciding at the end.
        counter: Of a rhythmic primitive's beats.
        swung: When its swing last turned.
        complete: When it is over, once it has matched a whole exemplar.
    """

    candidate: Candidate
    start: float
    anchor: float
    believed: int
    due: float
    score: float
    counter: BeatCounter | None
    swung: int
    complete: float = math.inf


def score(weights: Measures, measures: Measures) -> float:
    """The sum of the `measures`, each times its one of the `weights`."""
    return float(sum(map(operator.mul, weights, measures)))


class EventRule:
    """Follows one movement at a time.

    Args:
        library: What is recognised.
        limbs: How poses are described.
        assessor: Holds the stream, and finds measures in it.
        early: Decide as soon as possible, and not at the end.
    """

    def __init__(self, library: Library, limbs: Limbs, assessor: Assessor, early: bool) -> None:
        self._assessor, self._early = assessor, early
        self._ticks = [primitive.typical_duration * RATE for primitive in library]
        self._swings = [
            p.rhythm
            and (swing_axis(p, limbs, assessor.metric), p.rhythm.period * p.typical_duration)
            for p in library
        ]
        weights = assessor.metric.weights
        _ticks_settled(np.zeros((1, len(weights), 3), np.float32), weights)  # compiles
        self.restart()

    def restart(self) -> None:
        """Forget the stream so far."""
        self._movement: _Movement | None = None
        self._free = -math.inf  # the tick after which the next movement must begin

    def update(self, tick: int, proposal: Proposal | None) -> list[Decision | Ending]:
        """What happens at the next tick, in order.

        Args:
            tick: Its number. The assessor must hold it.
            proposal: The stretch that may be a movement.
        """
        same = bool(self._movement and proposal and proposal.start < self._movement.anchor)
        outcomes = (
            self._follow(self._movement, tick, proposal if same else None) if self._movement else []
        )
        if proposal and proposal.start + RULE.overlap * (tick - proposal.start) > self._free:
            outcomes += self._consider(tick, proposal, same)
        return outcomes

    def close(self, tick: int) -> list[Decision | Ending]:
        """End the movement under way, if there is one, at this `tick`."""
        if (movement := self._movement) is None:
            return []
        self._movement = None
        index, end = movement.candidate.primitive, self._end(movement, tick)
        cycles = max(movement.counter.beats, 1) if movement.counter else 1
        confirmed = movement.score > RULE.confirm
        ending = Ending(
            index, (tick - movement.start) / RATE, (tick - end) / RATE, cycles, confirmed
        )
        if self._early:
            return [ending]
        self._free = max(self._free, end - (1 - RULE.hold) / 2 * self._ticks[index])
        return [_decision(movement.candidate, ending.age, ending), ending]

    def _consider(self, tick: int, proposal: Proposal, same: bool) -> list[Decision | Ending]:
        """Begin a movement, or when deciding at the end, take it for something better."""
        movement = self._movement
        if not (self._early or proposal.phase >= RULE.late or self._swings[proposal.primitive]):
            return []
        if movement and same and movement.counter and movement.counter.beats > RULE.settled:
            return []
        bout = movement.candidate.primitive if movement and movement.counter and not same else None
        scored = [
            (score(SCORE, candidate.measured(self._early)), candidate)
            for candidate in self._assessor.candidates(tick, proposal)
            if (self._early or candidate.whole) and candidate.primitive != bout
        ]
        best, candidate = max(scored, default=(0.0, None))
        rivalled = movement is not None and same and not self._early
        if candidate is None or best <= (movement.score if movement and rivalled else 0):
            return []

        outcomes = [] if rivalled else self.close(tick)
        left = (1 - proposal.phase) * self._ticks[proposal.primitive]
        whole = score(SCORE, candidate.measured(early=False)) if candidate.whole else -math.inf
        counter = self._counter(candidate.primitive, proposal.start, tick)
        anchor = (proposal.start + tick) / 2
        self._movement = _Movement(
            candidate, proposal.start, anchor, tick, tick + left, whole, counter, tick
        )
        if self._early:
            self._free = tick + RULE.hold * left
            outcomes.append(_decision(candidate, (tick - proposal.start) / RATE))
        return outcomes

    def _follow(
        self, movement: _Movement, tick: int, proposal: Proposal | None
    ) -> list[Decision | Ending]:
        """Keep up with the movement, of which `proposal` is the filter's view, if it has one."""
        index = movement.candidate.primitive
        if proposal and proposal.belief >= RULE.believed and proposal.phase < _LAST_PHASE:
            left = (1 - proposal.phase) * self._ticks[proposal.primitive]
            movement.believed, movement.due = tick, tick + left
        swinging = False
        if counter := movement.counter:
            counter.update(tick, self._assessor.vectors.between(tick, tick)[0])
            if counter.turned == tick and self._in_evidence(index, tick):
                movement.anchor = max(movement.anchor, tick - counter.cycle)
                movement.swung, movement.due = tick, max(movement.due, tick + counter.cycle / 2)
                if self._early:
                    self._free = max(self._free, tick - counter.cycle / 2)
            swinging = counter.beats > 0 and tick - movement.swung <= counter.cycle

        phase = min(max(1 - (movement.due - tick) / self._ticks[index], 0), 1)
        if movement.score <= RULE.confirm if counter else phase >= RULE.late:
            self._match_whole(movement, tick, Proposal(index, movement.start, phase, 0.0))

        patience = 0 if movement.score > RULE.confirm else RULE.patience * RATE
        rival = proposal is not None and proposal.primitive != index and movement.believed == tick
        over = tick > max(movement.believed + 1, movement.due + patience)
        over |= tick >= movement.complete and not rival
        return self.close(tick) if over and not swinging else []

    def _match_whole(self, movement: _Movement, tick: int, own: Proposal) -> None:
        """See whether all that there has been of the movement bears its name out."""
        if movement.complete < math.inf:
            return
        for candidate in self._assessor.candidates(tick, own):
            if candidate.primitive == own.primitive and candidate.whole:
                movement.score = max(movement.score, score(SCORE, candidate.measured(early=False)))
                if candidate.complete and movement.score > RULE.confirm and not movement.counter:
                    movement.complete = tick + (1 - _LAST_PHASE) * (tick - movement.start)

    def _in_evidence(self, index: int, tick: int) -> bool:
        return self._assessor.mean_evidence(index, tick - RATE // 3, tick) > FILTER.break_even / 2

    def _counter(self, index: int, start: float, tick: int) -> BeatCounter | None:
        if not (swing := self._swings[index]):
            return None
        counter, seen = BeatCounter(*swing), self._assessor.vectors.between(int(start), tick)
        for at, vectors in enumerate(seen, tick + 1 - len(seen)):
            counter.update(at, vectors)
        return counter

    def _end(self, movement: _Movement, tick: int) -> float:
        """When the limbs settled into the pose that they had just after the movement was due."""
        last = min(tick, round(max(movement.believed, movement.due)) + 2)
        path = self._assessor.vectors.between(int(movement.start), last)
        return last - max(_ticks_settled(path, self._assessor.metric.weights) - _SETTLING, 0)


@kernel(nogil=True)
def _ticks_settled(path: Array, weights: Array) -> int:
    """For how many ticks a (ticks, vectors, 3) path has been near its last pose."""
    away, farthest, last = np.zeros(len(path)), 0.0, len(path) - 1
    for tick in range(len(path)):
        for v, weight in enumerate(weights):
            for axis in range(3):
                apart = path[last - tick, v, axis] - path[last, v, axis]
                away[tick] += 0 if math.isnan(apart) else weight * apart * apart
        farthest = max(farthest, away[tick])
    settled = 0
    while away[settled] < _SETTLED**2 * farthest:
        settled += 1
    return settled


def _decision(candidate: Candidate, age: float, ending: Ending | None = None) -> Decision:
    confidence = (1 + math.tanh(score(CONFIDENCE, candidate.measured(not ending)) / 2)) / 2
    return Decision(candidate.primitive, confidence, candidate.phase, age, ending)
