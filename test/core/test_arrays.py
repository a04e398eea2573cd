"""The quick percentiles, against NumPy's."""

import numpy as np
import pytest

from primitive_core.arrays import percentiles


@pytest.mark.parametrize("count", [1, 2, 7, 600])
def test_percentiles_are_numpys(count):
    values, percents = np.random.default_rng(count).normal(size=count), [0, 2, 25, 50, 98, 100]
    np.testing.assert_allclose(percentiles(values, percents), np.percentile(values, percents))


def test_percentiles_of_nothing_are_unknown():
    assert np.isnan(percentiles(np.empty(0), [10, 50])).tolist() == [True, True]
