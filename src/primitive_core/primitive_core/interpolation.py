"""Verbs and Adverbs: how much of each exemplar goes into a mixture (Drumwright §III-B).

After Rose, Cohen and Bodenheimer (1998). A least-squares hyperplane over the mixing parameters
gives the trend. A radial term around each exemplar adds back what the hyperplane misses there, so
the exemplars are reproduced exactly. Both are linear in the exemplars, so they reduce to one share
for each exemplar, and the shares sum to 1.
"""

import numpy as np

from primitive_core.arrays import Array

# A Gaussian this wide matches Rose's cubic B-spline, which reaches twice as far as the nearest
# other exemplar.
_WIDTH = 0.6


class VerbsAndAdverbs:
    """The interpolator of one set of exemplars.

    Args:
        mixing: (exemplars, parameters) where each lies in the mixture space.
    """

    def __init__(self, mixing: Array) -> None:
        self._mixing = mixing
        centre, extent = mixing.mean(axis=0), np.ptp(mixing, axis=0)
        scale = 1 / np.where(extent > 1e-12, extent, np.inf)
        self._metric = scale**2

        squared = (mixing[:, None] - mixing) ** 2 @ self._metric
        nearest = np.where(squared > 1e-12, squared, 1e6).min(axis=1)
        self._sharpness = -0.5 / (_WIDTH**2 * nearest)

        design = np.column_stack([np.ones(len(mixing)), (mixing - centre) * scale])
        linear = np.linalg.pinv(design, rcond=1e-6)
        self._slopes = scale[:, None] * linear[1:]
        self._intercepts = linear[0] - centre @ self._slopes
        residual = np.eye(len(mixing)) - design @ linear
        self._radial = np.linalg.pinv(np.exp(squared * self._sharpness), rcond=1e-8) @ residual

    def shares(self, mixing: Array) -> Array:
        """How much of each exemplar goes into a mixture.

        Args:
            mixing: (..., parameters) where the mixture lies.

        Returns:
            (..., exemplars) shares that sum to 1. Beyond the exemplars, some are negative.
        """
        offsets = self._mixing - mixing[..., None, :]
        bumps = np.exp((offsets * offsets).dot(self._metric) * self._sharpness)
        return bumps.dot(self._radial) + mixing.dot(self._slopes) + self._intercepts
