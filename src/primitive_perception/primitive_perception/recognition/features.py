"""What is known of each limb at a tick: where it points, and which way it has been going."""

import math

import numpy as np

from primitive_core.arrays import Array
from primitive_core.compiled import kernel
from primitive_perception.recognition.resampling import RATE

KINDS = 3  # features of each vector: itself, its velocity, and its drift

# Each is made from a running mean with this time constant, in seconds. Velocity and drift are how
# far the vector is from theirs. Past the knee they level off, so speed changes them little.
_MEMORY = np.array([0.02, 0.08, 0.3])
_KNEE = np.array([0.0, 0.15, 0.4])
_SCALE = np.array([0.8, 0.8, 0.7])  # a difference that is large


class Features:
    """Follows a stream of `count` vectors. One that was lost starts afresh, as if from rest."""

    def __init__(self, count: int) -> None:
        self._means = np.full((count, KINDS, 3), np.nan)
        self._rates = 1 - np.exp(-1 / (RATE * _MEMORY))

    def update(self, vectors: Array) -> Array:
        """The next (ticks, count, 3) `vectors` → (ticks, count × KINDS, 3); NaN if untracked."""
        features = np.empty((len(vectors), *self._means.shape), np.float32)
        _follow(np.ascontiguousarray(vectors), self._means, self._rates, _KNEE, _SCALE, features)
        return features.reshape(len(vectors), -1, 3)


@kernel(nogil=True)
def _follow(
    vectors: Array, means: Array, rates: Array, knee: Array, scale: Array, out: Array
) -> None:
    for tick in range(len(vectors)):
        for limb in range(len(means)):
            now, mean, feature = vectors[tick, limb], means[limb], out[tick, limb]
            fresh = math.isnan(mean[0, 0])
            for kind in range(KINDS):
                squared = 0.0
                for axis in range(3):
                    goal = mean[0, axis] if kind else now[axis]
                    lag = 0.0 if fresh else (1 - rates[kind]) * (goal - mean[kind, axis])
                    mean[kind, axis] = goal - lag
                    feature[kind, axis] = lag + 0 * now[0] if kind else goal - lag
                    squared += lag * lag
                size = scale[kind] * (math.sqrt(squared) + knee[kind] if kind else 1.0)
                for axis in range(3):
                    feature[kind, axis] /= size
