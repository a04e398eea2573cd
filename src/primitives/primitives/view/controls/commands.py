"""What the page can ask of the graph, and how a click reaches the node's thread."""

import asyncio
import contextlib
import queue
from collections.abc import Callable, Mapping
from typing import Any, Protocol

from primitive_control.planning.request import Request
from primitive_learning.training.overrides import Overrides

TYPING = 0.5  # seconds by which the last letters typed can arrive after the click that follows


class Commands(Protocol):
    """None of these blocks. The outcome is shown when it comes."""

    def perform(self, request: Request) -> None:
        """Have the robot carry out the `request`."""

    def move_target(self, target: tuple[float, ...]) -> None:
        """Aim the movement under way at `target`, (3,) metres in the robot's base frame."""

    def set_stopped(self, stopped: bool) -> None:
        """Stop the robot, or release it if not `stopped`."""

    def set_paused(self, paused: bool) -> None:
        """Pause the recording, or play it if not `paused`."""

    def seek(self, position: float) -> None:
        """Go to `position`, in seconds on the recording's axis."""

    def capture(self, name: str, count: int) -> None:
        """Capture for review the next `count` movements of `name`, or with 0 the one just seen."""

    def keep(self, lesson: int, name: str, spans: Mapping[int, tuple[float, float]]) -> None:
        """Learn examples that are being reviewed.

        Args:
            lesson: Its id.
            name: The primitive.
            spans: For the index of each one kept, its start and end in seconds.
        """

    def discard(self) -> None:
        """End the lesson, and learn nothing."""

    def correct(self, name: str, start: float, end: float) -> None:
        """Say that the movement from `start` to `end`, in seconds, was `name` or "none"."""

    def rename(self, name: str, example: int | None, new_name: str) -> None:
        """Give a `new_name` to the primitive `name`, or only to its `example` with that index."""

    def delete(self, name: str, example: int | None) -> None:
        """Delete the primitive `name`, or only its `example` with that index."""

    def override(self, name: str, choices: Overrides) -> None:
        """Replace the user's `choices` of limbs, lead and rhythm for the primitive `name`."""

    def undo(self) -> None:
        """Take back the last change to the library."""

    def redo(self) -> None:
        """Make again the change that was last undone."""


class Callbacks:
    """viser calls back on a thread of its own. These callbacks wait for the node's thread."""

    def __init__(self) -> None:
        self._pending: queue.Queue[Callable[[], None]] = queue.Queue(maxsize=256)

    def later(self, action: Callable[[], None], delay: float = 0.0) -> Callable[[Any], Any]:
        """A viser callback that queues `action`, `delay` seconds after a user has caused it."""

        async def callback(event: Any) -> None:
            if event.client is not None:  # and not a change that was made from here
                await asyncio.sleep(delay)
                with contextlib.suppress(queue.Full):
                    self._pending.put_nowait(action)

        return callback

    def run(self) -> None:
        """Carry out what has been queued."""
        while not self._pending.empty():
            self._pending.get()()
