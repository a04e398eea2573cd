"""The array type used throughout, unit vectors in it, and quick percentiles."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.floating[Any]]


def normalized(vectors: Array) -> Array:
    """(..., n) `vectors` scaled to a length of 1. One of length 0 has no direction, and is NaN."""
    length = np.linalg.norm(vectors, axis=-1, keepdims=True)
    return vectors / np.where(length > 0, length, np.nan)


def percentiles(values: Array, percents: Iterable[float]) -> list[np.float64]:
    """`np.percentile` of (n,) finite `values` at these `percents`; NaN if there are no values.

    On the few hundred values that a clip gives, it takes a tenth of the time.
    """
    ordered, last = np.sort(values).astype(float), len(values) - 1
    if last < 0:
        return [np.float64(np.nan) for _ in percents]
    places = (divmod(percent / 100 * last, 1) for percent in percents)
    return [
        (1 - part) * ordered[int(whole)] + part * ordered[min(int(whole) + 1, last)]
        for whole, part in places
    ]
