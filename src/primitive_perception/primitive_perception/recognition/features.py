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
_KEPT = np.exp(-1 / (RATE * _MEMORY))  # of a mean, from one tick to the next
_KNEE = np.array([0.0, 0.15, 0.4])
_SCALE = np.array([0.8, 0.8, 0.7])  # a difference that is large


def fresh_means(count: int) -> Array:
    """The running means of `count` vectors that have not been seen yet."""
    return np.full((count, KINDS, 3), np.nan)


def path_features(vectors: Array) -> Array:
    """`follow` for (ticks, count, 3) `vectors` that nothing came before."""
    return follow(np.ascontiguousarray(vectors), fresh_means(vectors.shape[1]))


@kernel(nogil=True, error_model="numpy")
def follow(vectors: Array, means: Array) -> Array:
    """The (ticks, count × KINDS, 3) features of the next ticks, NaN where untracked.

    Args:
        vectors: (ticks, count, 3). One that was lost starts afresh, as if from rest.
        means: From `fresh_means`; updated in place.
    """
    features = np.empty((len(vectors), len(means) * KINDS, 3), np.float32)
    for tick in range(len(vectors)):
        for limb in range(len(means)):
            fresh, lost = math.isnan(means[limb, 0, 0]), 0 * vectors[tick, limb, 0]
            for kind in range(KINDS):
                squared, feature = 0.0, limb * KINDS + kind
                for axis in range(3):
                    goal = means[limb, 0, axis] if kind else vectors[tick, limb, axis]
                    lag = 0.0 if fresh else _KEPT[kind] * (goal - means[limb, kind, axis])
                    means[limb, kind, axis] = goal - lag
                    features[tick, feature, axis] = lag + lost if kind else goal - lag
                    squared += lag * lag
                size = _SCALE[kind] * (math.sqrt(squared) + _KNEE[kind] if kind else 1.0)
                for axis in range(3):
                    features[tick, feature, axis] /= size
    return features
