"""The course of a lesson: waiting for examples, reviewing them, and learning them."""

import math
import time
from collections.abc import Callable, Sequence
from enum import Enum

from primitive_core.arrays import Array
from primitive_core.errors import InputError
from primitive_core.primitive import check_name
from primitive_learning.discovery.movements import SHORTEST
from primitive_learning.teaching.changes import LibraryEditor
from primitive_learning.teaching.lesson import MAX_COUNT, Lesson
from primitive_learning.teaching.memory import Capture, Memory

_ATTENTIVE = 4.0  # seconds after a stroke in which a movement may turn out to be over
_SILENCE = 1.5  # seconds without a frame after which the stream has ended


class State(Enum):
    """Of a lesson. The values are those of the Lesson message."""

    IDLE = 0
    WAITING = 1
    REVIEWING = 2


class Teacher:
    """Runs one lesson at a time. A method returns a sentence, or raises `InputError` with one.

    Args:
        editor: Of the library that learns.
        timeout: Seconds that a lesson waits for each example.
        clock: Gives the time in seconds, on a steady clock.

    Attributes:
        memory: The latest frames.
        state: Of the present lesson.
        number: Counts the lessons, from 1.
        name: What the lesson teaches. It may be empty until a review ends.
        wanted: How many examples it is to have.
        captures: Those that it has.
    """

    def __init__(
        self, editor: LibraryEditor, timeout: float, clock: Callable[[], float] = time.monotonic
    ) -> None:
        self._editor, self._timeout, self._clock = editor, timeout, clock
        self.memory = Memory()
        self.state, self.number, self.name, self.wanted = State.IDLE, 0, "", 0
        self.captures: list[Capture] = []
        self._last_frame = self._last_stroke = -math.inf

    def see(self, stamp: float, angles: Array) -> None:
        """Take in a frame: its `stamp` in seconds, and (human.JOINTS,) `angles` in radians."""
        self.memory.add(stamp, angles)
        self._last_frame = self._clock()

    def note_stroke(self) -> None:
        """A stroke has just ended, so a waiting lesson should look for a movement."""
        self._last_stroke = self._clock()

    def begin(self, name: str, count: int, *, review: bool = False) -> str:
        """Start a lesson.

        Args:
            name: The primitive. It may be left empty if there is a review.
            count: How many of the next movements to take, or 0 for the one just seen.
            review: Hold the examples for `keep` or `discard`, rather than learn them at once.
        """
        if self.state is State.WAITING:
            raise InputError(f"still waiting for {self.name!r}; an empty name cancels that")
        if self.state is State.REVIEWING:
            raise InputError("a lesson is still being reviewed; keep it or discard it first")
        if name or not review:
            check_name(name)
        if count > MAX_COUNT:
            raise InputError(f"a lesson takes at most {MAX_COUNT} examples, not {count}")
        latest = None if count else self.memory.latest()
        self.number, self.name, self.wanted = self.number + 1, name, max(count, 1)
        self._review = review
        if latest is None:
            self._lesson, self.state = Lesson(self.memory, count), State.WAITING
            self._deadline = self._clock() + self._timeout
            return f"show it {count} time(s), with a short pause after each"
        self.captures = [latest.capture]
        series = f"; it was the last of {latest.follows + 1} movements with no pause between them"
        return self._conclude() + series * bool(latest.follows)

    def poll(self) -> str | None:
        """Call this a few times a second while a lesson waits. It returns None until that ends."""
        now, before = self._clock(), len(self.captures)
        if now - self._last_stroke < _ATTENTIVE or now > self._deadline:
            self._lesson.look(stream_ended=now - self._last_frame > _SILENCE)
            self.captures = self._lesson.captures()
        if len(self.captures) == self.wanted:
            return self._conclude()
        if len(self.captures) > before:
            self._deadline = now + self._timeout
        elif now > self._deadline:
            seen = f"saw {before} of {self.wanted} examples{self._of}, then none"
            if self._review and before:
                return f"{seen} for {self._timeout:g} s; {self._conclude()}"
            self._end()
            raise InputError(
                f"{seen} for {self._timeout:g} s, and learned nothing; check that the person is "
                "tracked, and pause briefly after each example"
            )
        return None

    def keep(
        self,
        name: str = "",
        examples: Sequence[int] = (),
        starts: Sequence[float] = (),
        ends: Sequence[float] = (),
        number: int = 0,
    ) -> str:
        """Learn the examples that are being reviewed. If that is refused, the review goes on.

        Args:
            name: The primitive, or empty for the name with which the lesson began.
            examples: Which of `captures` to keep, counted from 0. By default all.
            starts, ends: To trim each one kept, in seconds from the first of its frames.
            number: The lesson that is meant, or 0 for whichever is being reviewed.
        """
        if self.state is not State.REVIEWING or number not in (0, self.number):
            raise InputError("that lesson is not being reviewed" if number else "nothing to keep")
        chosen = list(examples) or list(range(len(self.captures)))
        if len(set(chosen) & set(range(len(self.captures)))) < len(chosen):
            raise InputError(f"the examples are 0 to {len(self.captures) - 1}, each named once")
        kept = [self.captures[index] for index in chosen]
        if len(starts) or len(ends):
            if not len(starts) == len(ends) == len(kept):
                raise InputError(f"give a start and an end for each of the {len(kept)} example(s)")
            kept = list(map(_trimmed, kept, starts, ends))
        before = self._editor.refresh()
        try:
            return self._editor.learn(name or self.name, [capture.example for capture in kept])
        finally:
            if self._editor.library is not before:
                self._end()

    def discard(self) -> str:
        """End the lesson, whether it waits or is being reviewed, and learn nothing."""
        if self.state is State.IDLE:
            raise InputError("there is no lesson to discard")
        done = "cancelled the lesson" + (f" on {self.name!r}" if self.name else "")
        self._end()
        return done

    @property
    def _of(self) -> str:
        return f" of {self.name!r}" if self.name else ""

    def _conclude(self) -> str:
        if self._review:
            self.state = State.REVIEWING
            return f"captured {len(self.captures)} example(s){self._of}, to keep or discard"
        try:
            return self._editor.learn(self.name, [capture.example for capture in self.captures])
        finally:
            self._end()

    def _end(self) -> None:
        self.state, self.name, self.wanted, self.captures = State.IDLE, "", 0, []


def _trimmed(capture: Capture, start: float, end: float) -> Capture:
    first = float(capture.frames.times[0])
    trimmed = capture._replace(start=first + start, end=first + end)
    if not (start < end and trimmed.example.duration >= SHORTEST):
        raise InputError(
            f"from {start:g} to {end:g} s leaves under {SHORTEST:g} s of an example whose frames "
            f"last {capture.frames.duration:.2f} s"
        )
    return trimmed
