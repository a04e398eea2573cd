"""The last half minute of the person's frames, and the movements in it."""

import math
from collections import deque
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.errors import InputError
from primitive_core.gaps import unbroken_stretches
from primitive_core.motion import Motion
from primitive_core.stamps import is_jump, is_late
from primitive_learning.discovery.limbs import limb_paths
from primitive_learning.discovery.movements import LONGEST, Movement, find_movements
from primitive_learning.discovery.shapes import shape
from primitive_perception.segmentation.cleaning import clean

MEMORY = 30.0  # seconds
MARGIN = 0.1  # seconds kept either side of an example

_MOST_FRAMES = 10_000
_CONTEXT = 1.5  # seconds either side of a movement, into which the user can widen it
_NO_PAUSE = 0.25  # seconds
_REPEAT = 0.83  # distance between the shapes of a movement and its repetition, at most
#: Seconds that a movement of several parts may last, when nobody said that one was coming. The
#: longest that UTD-MHAD's odd-numbered people make in a first take is 2.5 s.
_COMBINATION = 2.6


class Capture(NamedTuple):
    """An example, with the frames around it.

    Attributes:
        frames: Over `human.JOINTS`.
        start, end: Of the example, in seconds on the axis of `frames`.
    """

    frames: Motion
    start: float
    end: float

    @property
    def example(self) -> Motion:
        """Its own frames."""
        return self.frames.between(self.start, self.end)


class Demonstration(NamedTuple):
    """A movement, its frames, and how many others went before it with no pause."""

    movement: Movement
    capture: Capture
    follows: int


class Memory:
    """The latest frames, and the movements in them.

    Attributes:
        now: The newest frame's time, in seconds.
        restarts: How often it has been emptied.
    """

    def __init__(self) -> None:
        self._frames: deque[tuple[float, Array]] = deque(maxlen=_MOST_FRAMES)
        self.now = -math.inf
        self.restarts = 0

    def add(self, time: float, angles: Array) -> None:
        """Take in one frame. A jump back in time empties the memory first.

        Args:
            time: Its stamp, in seconds.
            angles: (human.JOINTS,) radians, NaN where untracked.
        """
        step = time - self.now
        if is_late(step):
            return
        if step < 0 and is_jump(step):
            self.forget()
        self.now = time
        self._frames.append((time, angles))
        while self._frames[0][0] < time - MEMORY:
            self._frames.popleft()

    def forget(self) -> None:
        """Empty it. The frames that scrubbing through a recording sends are no performance."""
        self._frames.clear()
        self.now = -math.inf
        self.restarts += 1

    def motion(self, start: float = -math.inf, end: float = math.inf) -> Motion:
        """The frames from `start` to `end`, in seconds."""
        frames = [frame for frame in self._frames if start <= frame[0] <= end]
        angles = np.reshape([angles for _, angles in frames], (-1, len(human.JOINTS)))
        return Motion(np.array([time for time, _ in frames]), human.JOINTS, angles)

    def travel(self, seconds: float) -> float:
        """How far, in metres, the limbs have strayed in the last so many `seconds`."""
        paths = limb_paths(self.motion(self.now - seconds))
        thirds = np.array_split(paths, min(3, len(paths)))  # their means are free of jitter
        return float(np.linalg.norm(np.ptp([third.mean(axis=0) for third in thirds], axis=0)))

    def demonstrations(
        self, since: float = -math.inf, longest: float = 2 * LONGEST
    ) -> list[Demonstration]:
        """The movements in memory, in order. The last may be unfinished.

        Movements with no pause between them are parts of one, unless they repeat each other.

        Args:
            since: Only the frames from this time on are searched.
            longest: Seconds beyond which such parts are taken as separate movements too.
        """
        found = []
        for stretch in unbroken_stretches(self.motion(since)):
            cleaned = clean(stretch)
            for run in _runs(find_movements(cleaned) if cleaned else []):
                frames = stretch.between(run[0].start - _CONTEXT, run[-1].end + _CONTEXT)
                for index, each in enumerate([whole(run)] if _is_one(run, longest) else run):
                    start, end = np.clip(
                        (each.start - MARGIN, each.end + MARGIN), *frames.times[[0, -1]]
                    )
                    found.append(Demonstration(each, Capture(frames, start, end), index))
        return found

    def latest(self) -> Demonstration:
        """The movement just seen. Of a long series with no pause, that is the last one finished."""
        if not (shown := self.demonstrations(longest=_COMBINATION)):
            raise InputError(
                f"no movement in the last {MEMORY:g} s, or since the recording was scrubbed; "
                "make it or play it first, then name it"
            )
        last = shown[-1].movement
        only_begun = shown[-1].follows and not last.returns and self.now - last.end < _NO_PAUSE
        return shown[-2 if only_begun else -1]


def whole(parts: list[Movement]) -> Movement:
    """These consecutive `parts` as one movement."""
    path = np.vstack([part.path for part in parts])
    return replace(parts[0], end=parts[-1].end, path=path)


def _runs(movements: list[Movement]) -> list[list[Movement]]:
    """The movements, grouped where there is no pause between them."""
    runs: list[list[Movement]] = []
    for movement in movements:
        if runs and movement.start - runs[-1][-1].end < _NO_PAUSE:
            runs[-1].append(movement)
        else:
            runs.append([movement])
    return runs


def _is_one(run: list[Movement], longest: float) -> bool:
    if len(run) == 1 or run[-1].end - run[0].start > longest:
        return False
    apart = np.linalg.norm(np.diff([shape(movement) for movement in run], axis=0), axis=1)
    return bool(np.median(apart) >= _REPEAT)
