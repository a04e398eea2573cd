"""Peaks and prominences, against SciPy's."""

import numpy as np
from scipy import signal

from primitive_learning.training.peaks import find_peaks


def test_peaks_are_scipy_s_with_flat_tops_ties_and_none_at_all():
    random = np.random.default_rng(0)
    for length in [1, 2, 3, *random.integers(3, 60, 200)]:
        values = random.integers(-2, 3, length).cumsum() / 4
        expected, properties = signal.find_peaks(values, prominence=0)
        peaks, prominences = find_peaks(values)
        np.testing.assert_array_equal(peaks, expected)
        np.testing.assert_array_equal(prominences, properties["prominences"])
