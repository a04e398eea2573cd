"""Which frames of a recording are due, as the wall clock runs."""

import numpy as np

from primitive_core.arrays import Array

_LONGEST_WAIT = 2.0  # seconds; a longer gap in a recording is not sat through


class Playback:
    """A cursor over a recording. It starts paused, and hands out every frame once, in order.

    Args:
        times: (frames,), in seconds.
        speed: Multiple of real time.
    """

    def __init__(self, times: Array, speed: float = 1.0) -> None:
        self._times = times
        waits = np.minimum(np.diff(times), _LONGEST_WAIT) / speed
        self._schedule = np.concatenate([[0.0], np.cumsum(waits)])
        #: How often to ask what is due.
        self.period = float(np.clip(np.median(waits) if len(waits) else 1.0, 0.002, 0.1))
        self.paused = True
        self._next = 0
        self._origin: float | None = None
        self._sought = False

    @property
    def ended(self) -> bool:
        """Whether the last frame has been handed out."""
        return self._next == len(self._times)

    @property
    def position(self) -> float:
        """The time of the last frame handed out."""
        return float(self._times[max(0, self._next - 1)])

    def seek(self, position: float) -> None:
        """Go to a time of the recording. The frame there is due at once, even while paused.

        Args:
            position: In seconds, on the recording's own axis.
        """
        self._next = min(int(np.searchsorted(self._times, position)), len(self._times) - 1)
        self._origin, self._sought = None, True

    def due(self, now: float, most: int) -> range:
        """Hand out the indices of the next frames whose time has come.

        Args:
            now: Seconds on a steady clock.
            most: How many at most.
        """
        first = self._next
        if self.paused or self.ended:
            self._origin = None
            self._next += self._sought
        else:
            if self._origin is None:
                self._origin = now - self._schedule[first]
            horizon = now - self._origin + self.period / 2
            reached = int(np.searchsorted(self._schedule, horizon, "right"))
            self._next = max(first, min(reached, first + most))
        self._sought = False
        return range(first, self._next)
