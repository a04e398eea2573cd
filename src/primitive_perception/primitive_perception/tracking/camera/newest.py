"""Working on the newest item only, so that slow work drops items and does not lag."""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import Generic, TypeVar

T = TypeVar("T")


class NewestOnly(Generic[T]):
    """A thread with a queue of one, in which a new item replaces the one that waits.

    Args:
        work: Called in that thread with each item that is not replaced.

    Attributes:
        dropped: How many items were replaced.
    """

    def __init__(self, work: Callable[[T], None]) -> None:
        self.dropped = 0
        self._waiting: list[T] = []
        self._changed = threading.Condition()
        self._stopped = False
        self._failure: Exception | None = None
        self._thread = threading.Thread(target=self._run, args=(work,), daemon=True)
        self._thread.start()

    def offer(self, item: T) -> None:
        """Hand `item` to the thread. This never waits for the work."""
        with self._changed:
            self.dropped += len(self._waiting)
            self._waiting = [item]
            self._changed.notify()

    def raise_failure(self) -> None:
        """Raise here whatever has ended the thread."""
        if self._failure:
            raise self._failure

    def stop(self) -> None:
        """Wait for the work in hand, and drop the rest."""
        with self._changed:
            self._stopped = True
            self._changed.notify()
        self._thread.join()

    def _run(self, work: Callable[[T], None]) -> None:
        while not self._failure:
            with self._changed:
                self._changed.wait_for(lambda: self._waiting or self._stopped)
                if self._stopped:
                    return
                item = self._waiting.pop()
            try:
                work(item)
            except Exception as error:
                self._failure = error
