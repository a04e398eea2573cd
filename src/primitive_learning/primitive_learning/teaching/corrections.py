"""A correction is a lesson: "that was nothing", or "that was X"."""

from collections import deque
from typing import NamedTuple

from primitive_core.errors import InputError
from primitive_core.library import Library
from primitive_core.motion import Motion
from primitive_core.primitive import NONE
from primitive_core.timing import MAX_GAP
from primitive_learning.teaching.changes import LibraryEditor
from primitive_learning.teaching.memory import MARGIN, MEMORY, Memory

_REMEMBERED = 20  # recognised movements that can be corrected after they have left the memory
_SAME = 1e-3  # seconds within which two times name the same moment


class _Recognised(NamedTuple):
    start: float
    end: float
    frames: Motion
    restarts: int  # of the memory, when it ended


class Corrections:
    """Keeps the frames of the latest recognised movements, to learn from if the user objects.

    Args:
        memory: Where the frames arrive.
        editor: Of the library that learns.
    """

    def __init__(self, memory: Memory, editor: LibraryEditor) -> None:
        self._memory, self._editor = memory, editor
        self._recognised: deque[_Recognised] = deque(maxlen=_REMEMBERED)
        self._last: tuple[tuple[float, float], Library] | None = None  # corrected, and the result

    def note(self, start: float, end: float) -> None:
        """A recognised movement has finished. `start` and `end` are seconds on the frames' axis."""
        frames = self._memory.motion(start - MARGIN, end + MARGIN)
        self._recognised.appendleft(_Recognised(start, end, frames, self._memory.restarts))

    def correct(self, name: str, span: tuple[float, float] | None = None) -> str:
        """Learn what a movement really was, and return a sentence for the user.

        Args:
            name: A primitive, known or new, or "none".
            span: Its start and end, in seconds on the frames' axis. By default, those of the last
                recognised movement.
        """
        if span is None:
            if not self._recognised:
                raise InputError("nothing has been recognised yet, so there is nothing to correct")
            span = self._recognised[0][:2]
        if self._last == (span, self._editor.refresh()):
            raise InputError("that movement has just been corrected; undo that first")
        example = self._frames(*span)
        if name.strip().casefold() == NONE:
            done = self._editor.learn_background(example)
        else:
            done = self._editor.learn(name, [example])
        self._last = span, self._editor.library
        return done

    def _frames(self, start: float, end: float) -> Motion:
        if not start < end:
            raise InputError(f"a movement must start before it ends, not {start:g} to {end:g} s")
        frames = self._memory.motion(start - MARGIN, end + MARGIN)
        for each in self._recognised:
            if abs(each.start - start) < _SAME and abs(each.end - end) < _SAME:
                # The memory is the better source while it lasts: the last frames may come late.
                if each.restarts != self._memory.restarts or len(frames) < len(each.frames):
                    frames = each.frames
                break
        if not len(frames) or frames.times[0] > start + MAX_GAP or frames.times[-1] < end - MAX_GAP:
            raise InputError(
                f"the frames from {start:.2f} to {end:.2f} s are not at hand: only the last "
                f"{MEMORY:g} s and the last {_REMEMBERED} recognised movements are"
            )
        return frames
