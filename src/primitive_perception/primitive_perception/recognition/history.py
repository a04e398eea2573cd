"""The recent past of a stream, by the number of the tick."""

import numpy as np

from primitive_core.arrays import Array


class History:
    """Holds a row for each tick, in one array.

    Args:
        ticks: How many rows before the newest batch are kept, at least.
    """

    def __init__(self, ticks: int) -> None:
        self._ticks, self._first, self._filled = ticks, 0, 0
        self._rows: Array = np.empty(0)

    def extend(self, rows: Array) -> None:
        """Add the (ticks, ...) `rows` of the next ticks."""
        end = self._filled + len(rows)
        if end > len(self._rows):
            kept = self._rows[max(self._filled - self._ticks, 0) : self._filled]
            self._rows = np.empty((2 * self._ticks + len(rows), *rows.shape[1:]), rows.dtype)
            self._rows[: len(kept)] = kept.reshape(-1, *rows.shape[1:])
            self._first, end = self._first + self._filled - len(kept), len(kept) + len(rows)
        self._rows[end - len(rows) : end], self._filled = rows, end

    def between(self, first: int, last: int) -> Array:
        """The rows from tick `first` to tick `last`, both included, as far back as is kept."""
        first = max(first, last - self._ticks, self._first)
        return self._rows[first - self._first : last + 1 - self._first]
