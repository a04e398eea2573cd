"""Picking a lesson's examples out of the stream of frames."""

import math

import numpy as np

from primitive_learning.discovery.movements import LONGEST, Movement
from primitive_learning.teaching.memory import Capture, Demonstration, Memory, whole

MAX_COUNT = 100  # examples in one lesson

# A movement is over after a pause of this many seconds, or a longer one if it may be a hold.
_PAUSE, _HOLD = 0.4, 2.0
_STILL = 0.1  # share of a movement's size by which the limbs may stray in a pause
_ALIKE = 0.5  # cosine between the ways that two movements go


class Lesson:
    """Waits for the next few movements.

    Getting into position is not one of them, and nor is standing up between two examples of
    sitting down: a movement that does not return counts only beside others that go its way.

    Args:
        memory: Where the frames arrive. Those that it already holds are passed over.
        count: How many examples are wanted.
    """

    def __init__(self, memory: Memory, count: int) -> None:
        self._memory, self.count = memory, count
        self._since, self._restarts = memory.now, memory.restarts
        self._seen: list[Demonstration] = []

    def look(self, stream_ended: bool = False) -> None:
        """Take in the movements that are over. If `stream_ended`, they all are."""
        if self._restarts != self._memory.restarts:
            self._since, self._restarts = -math.inf, self._memory.restarts
        fresh = self._memory.demonstrations(self._since)
        if not fresh:
            return
        last, joined = fresh[-1].movement, whole([each.movement for each in fresh])
        back = last.returns and (joined.returns or len(fresh) > 2)
        still = self._memory.travel(_PAUSE) < _STILL * np.linalg.norm(np.ptp(last.path, axis=0))
        pause = _PAUSE if back and still else _HOLD
        if not (stream_ended or self._memory.now - last.end >= pause):
            fresh = [s for s in fresh if s.movement.end < self._memory.now - LONGEST]
        if fresh:
            self._seen += fresh
            self._since = fresh[-1].movement.end

    def captures(self) -> list[Capture]:
        """The most movements seen that are of one sort, up to `count`."""
        sorts = [[b for b in self._seen if _same_sort(a.movement, b.movement)] for a in self._seen]
        return [each.capture for each in max(sorts, key=len, default=[])[: self.count]]


def _same_sort(first: Movement, second: Movement) -> bool:
    if first.returns and second.returns:
        return True
    one, other = (movement.path.mean(axis=0) - movement.path[0] for movement in (first, second))
    return bool(one @ other >= _ALIKE * np.linalg.norm(one) * np.linalg.norm(other))
