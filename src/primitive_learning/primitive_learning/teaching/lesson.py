"""Teaching live: picking a lesson's examples out of the stream of frames."""

import math
from collections import deque
from typing import NamedTuple

import numpy as np

from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.motion import Motion
from primitive_core.timing import MAX_GAP
from primitive_learning.discovery.limbs import limb_paths
from primitive_learning.discovery.movements import LONGEST, Movement, find_movements
from primitive_learning.discovery.shapes import shape
from primitive_perception.segmentation.cleaning import clean
from primitive_perception.segmentation.filtering import unbroken_stretches

MEMORY = 30.0  # seconds
MAX_COUNT = 100  # examples in one lesson

_MOST_FRAMES = 10_000
_MARGIN = 0.1  # seconds kept either side of an example
# A movement is over after a pause of this many seconds, or a longer one if that is in doubt.
_PAUSE, _HOLD = 0.4, 2.0
_STILL = 0.1  # share of a movement's size by which the limbs may stray in a pause
_NO_PAUSE = 0.25  # seconds
_REPEAT = 0.7  # distance between the shapes of a movement and its repetition, at most
_ALIKE = 0.5  # cosine between the ways that two movements go


class Demonstration(NamedTuple):
    """A movement, and its frames."""

    movement: Movement
    example: Motion


class Memory:
    """The latest frames, and the movements in them.

    Attributes:
        now: The newest frame's time.
        restarts: How often time has jumped back, which empties the memory.
    """

    def __init__(self) -> None:
        self._frames: deque[tuple[float, Array]] = deque(maxlen=_MOST_FRAMES)
        self.now = -math.inf
        self.restarts = 0

    def add(self, time: float, angles: Array) -> None:
        """One frame of `human.JOINTS`."""
        if time < self.now - MAX_GAP:
            self._frames.clear()
            self.restarts += 1
        elif time <= self.now:
            return
        self.now = time
        self._frames.append((time, angles))
        while self._frames[0][0] < time - MEMORY:
            self._frames.popleft()

    def travel(self, seconds: float) -> float:
        """How far, in metres, the limbs have strayed in the last so many seconds."""
        paths = limb_paths(self._motion(self.now - seconds))
        thirds = np.array_split(paths, min(3, len(paths)))  # their means are free of jitter
        return float(np.linalg.norm(np.ptp([third.mean(axis=0) for third in thirds], axis=0)))

    def demonstrations(self, since: float = -math.inf) -> list[Demonstration]:
        """The movements in the frames from this time on. The last may be unfinished."""
        return [
            Demonstration(
                movement, stretch.between(movement.start - _MARGIN, movement.end + _MARGIN)
            )
            for stretch in unbroken_stretches(self._motion(since))
            if (cleaned := clean(stretch))
            for movement in _joined(find_movements(cleaned))
        ]

    def _motion(self, since: float) -> Motion:
        frames = [frame for frame in self._frames if frame[0] >= since]
        angles = np.reshape([angles for _, angles in frames], (-1, len(human.JOINTS)))
        return Motion(np.array([time for time, _ in frames]), human.JOINTS, angles)


class Lesson:
    """Waits for the next `count` movements.

    Getting into position is not one of them, and nor is standing up between two examples of
    sitting down: a movement that does not return counts only beside others that go its way.

    Attributes:
        seen: The finished movements so far.
    """

    def __init__(self, memory: Memory, count: int) -> None:
        self._memory, self.count = memory, count
        self._since, self._restarts = memory.now, memory.restarts
        self.seen: list[Demonstration] = []

    def look(self, stream_ended: bool = False) -> None:
        """Take in the movements that are over. If the stream has ended, they all are."""
        if self._restarts != self._memory.restarts:
            self._since, self._restarts = -math.inf, self._memory.restarts
        fresh = self._memory.demonstrations(self._since)
        if not fresh:
            return
        last, whole = fresh[-1].movement, _whole([each.movement for each in fresh])
        back = last.returns and (whole.returns or len(fresh) > 2)
        still = self._memory.travel(_PAUSE) < _STILL * np.linalg.norm(np.ptp(last.path, axis=0))
        pause = _PAUSE if back and still else _HOLD
        if not (stream_ended or self._memory.now - last.end >= pause):
            fresh = [s for s in fresh if s.movement.end < self._memory.now - LONGEST]
        if fresh:
            self.seen += fresh
            self._since = fresh[-1].movement.end

    def examples(self) -> list[Motion]:
        """The most movements seen that are of one sort, up to `count`."""
        sorts = [[b for b in self.seen if _same_sort(a.movement, b.movement)] for a in self.seen]
        return [each.example for each in max(sorts, key=len, default=[])[: self.count]]


def _joined(movements: list[Movement]) -> list[Movement]:
    """Movements with no pause between them are parts of one, unless they repeat each other."""
    runs: list[list[Movement]] = []
    for movement in movements:
        if runs and movement.start - runs[-1][-1].end < _NO_PAUSE:
            runs[-1].append(movement)
        else:
            runs.append([movement])
    wholes = []
    for run in runs:
        apart = np.linalg.norm(np.diff([shape(movement) for movement in run], axis=0), axis=1)
        repeats = len(run) == 1 or np.median(apart) < _REPEAT
        wholes += run if repeats or run[-1].end - run[0].start > 2 * LONGEST else [_whole(run)]
    return wholes


def _whole(parts: list[Movement]) -> Movement:
    path = np.vstack([part.path for part in parts])
    return Movement(parts[0].start, parts[-1].end, path, parts[0].home)


def _same_sort(first: Movement, second: Movement) -> bool:
    if first.returns and second.returns:
        return True
    one, other = (movement.path.mean(axis=0) - movement.path[0] for movement in (first, second))
    return bool(one @ other >= _ALIKE * np.linalg.norm(one) * np.linalg.norm(other))
