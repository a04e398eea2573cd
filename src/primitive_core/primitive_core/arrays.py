"""The array type used throughout, and unit vectors in it."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.floating[Any]]


def normalized(vectors: Array) -> Array:
    """(..., n) `vectors` scaled to a length of 1. One of length 0 has no direction, and is NaN."""
    length = np.linalg.norm(vectors, axis=-1, keepdims=True)
    return vectors / np.where(length > 0, length, np.nan)
