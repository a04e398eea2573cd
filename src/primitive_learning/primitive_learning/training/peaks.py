"""Peaks and their prominences.

`scipy.signal.find_peaks` gives the same, but importing it costs a node 0.7 s and 25 MB.
"""

import numpy as np
from numpy.typing import NDArray

from primitive_core.arrays import Array


def find_peaks(signal: Array) -> tuple[NDArray[np.intp], Array]:
    """The local maxima of a signal. A flat one is at its middle, and the ends are none.

    Args:
        signal: (samples,) finite values.

    Returns:
        (peaks,) their indices, and (peaks,) their prominences: how far the signal falls, on the
        side where it falls less, before it rises above the peak or ends.
    """
    slopes = np.sign(np.diff(signal))
    sloping = np.flatnonzero(slopes)
    tops = np.diff(slopes[sloping]) < 0
    peaks = (sloping[:-1][tops] + 1 + sloping[1:][tops]) // 2
    heights, valleys = signal[peaks], np.minimum.reduceat(signal, np.r_[0, peaks])
    left, right = _bases(heights, valleys[:-1]), _bases(heights[::-1], valleys[:0:-1])[::-1]
    return peaks, heights - np.maximum(left, right)


def _bases(heights: Array, valleys: Array) -> list[float]:
    """For each peak, the lowest of the valleys since the last higher peak. One precedes each."""
    bases: list[float] = []
    higher: list[tuple[float, float]] = []
    for height, base in zip(heights.tolist(), valleys.tolist(), strict=True):
        lowest = base
        while higher and higher[-1][0] <= height:
            lowest = min(lowest, higher.pop()[1])
        higher.append((height, lowest))
        bases.append(lowest)
    return bases
