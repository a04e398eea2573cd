"""Whether a table's numbers stand under their headings, where rows and header differ in length."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from primitive_core.arrays import Array
from primitive_io.tables.cells import to_number

_MOST_POINTS = 40  # that are compared
_STEADIER = 0.3  # a shift is accepted if the bones' lengths then vary by under this share as much


def usual_width(rows: Sequence[Sequence[str]]) -> int:
    """How many cells most of the `rows` have."""
    [(width, _)] = Counter(map(len, rows)).most_common(1)
    return width


def header_shift(
    headings: Sequence[str], rows: Sequence[Sequence[str]], axes: Sequence[Sequence[int]]
) -> int:
    """By how many columns the numbers lie to the right of their headings.

    Args:
        headings: The header's last line.
        rows: The first rows of numbers.
        axes: The columns of each point's x, y and z, by the header.
    """
    first, last = min(map(min, axes)), max(map(max, axes))
    filled = max(max(n for n, cell in enumerate(row) if cell) for row in rows) + 1
    width = usual_width(rows)
    lacking, spare = last + 1 - filled, filled - max(len(headings), last + 1)
    if lacking in (1, 2) and headings[:first].count("") >= lacking:
        return -lacking  # a row cannot end inside a point, so the header starts late
    if spare < 1 or width < filled or len(rows) < 2:
        return 0
    values = np.array(
        [[to_number(cell) for cell in [*row, *[""] * filled][:filled]] for row in rows], float
    )
    if spare == 1 and _are_row_names(values, first):
        return 1
    shifted = (values[:, np.add(axes[:_MOST_POINTS], k)] for k in range(min(spare, 2) + 1))
    variations = [_length_variation(points) for points in shifted]
    best = int(np.argmin(variations))
    return best if variations[best] < _STEADIER * variations[0] - 1e-9 else 0


def _are_row_names(values: Array, first: int) -> bool:
    """R writes each row's number before it, with no heading. The clock then lies under an x."""
    steps = np.diff(values, axis=0)
    clock = steps[:, first]
    apart = (np.abs(clock - steps[:, min(first + 3, steps.shape[1] - 1)]) > 0.1 * clock).all()
    return bool((steps[:, 0] == 1).all() and apart and np.ptp(clock) < 0.5 * clock.min())


def _length_variation(points: Array) -> float:
    """How much each point's steadiest distance changes. A body has bones, which keep theirs."""
    distances = np.linalg.norm(points[:, :, None] - points[:, None], axis=-1)
    changes = np.nan_to_num(np.ptp(distances, axis=0) / distances.mean(axis=0), nan=np.inf)
    return float(np.median(changes.min(axis=1)))
