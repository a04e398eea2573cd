"""Naming a whole clip: kernel ridge regression on time-warped distances to the exemplars.

With both ends in hand, a clip can be trimmed, stretched and centred as the exemplars were, which a
live filter cannot do.
"""

import numpy as np
from scipy.ndimage import gaussian_filter1d

from primitive_core.arrays import Array
from primitive_core.compiled import kernel
from primitive_core.errors import InputError
from primitive_core.library import Library
from primitive_core.motion import Motion
from primitive_perception.recognition.limbs import Limbs
from primitive_perception.recognition.mismatch import add_mismatch, columns
from primitive_perception.segmentation.cleaning import clean, trim

_SAMPLES = 24
_BAND = 6  # samples by which a warp may stray
_BEND = 0.3  # what each step off the diagonal costs
_SCALE = 0.39  # a difference that is large
_KINDS = np.array([0.5, 1.0, 1.0])  # weights of each vector, its velocity, and itself less its mean
_MINOR = 0.3  # the weight of a vector that no primitive leads with
_RIDGE = 0.05
_TEMPERATURE = 0.042  # turns the regression's scores into probabilities
_MOST_EXEMPLARS = 1500


class ClipClassifier:
    def __init__(self, library: Library, limbs: Limbs) -> None:
        self._limbs = limbs
        each = max(1, _MOST_EXEMPLARS // len(library))
        poses = [limbs.exemplars(primitive, 2 * _SAMPLES, each) for primitive in library]
        self._goals = np.repeat(np.eye(len(library)), [len(some) for some in poses], axis=0)
        features = self._describe(np.concatenate(poses))
        standing = self._describe(np.zeros((1, 2 * _SAMPLES, len(limbs.joints))))
        self._features = np.where(np.isnan(features), standing, features)
        self._references = np.array([columns(moment) for moment in self._features.swapaxes(0, 1)])
        importance = np.max([limbs.importance(primitive) for primitive in library], axis=0)
        known = ~np.isnan(features[:, 0, :, 0]).all(axis=0)
        self._weights = np.outer(_KINDS, np.maximum(importance, _MINOR)).ravel() * known
        self._fits: dict[bytes, tuple[float, Array]] = {}

    def probabilities(self, clip: Motion) -> Array:
        """(primitives,) that the clip is each, given that it is one of them."""
        if (cleaned := clean(clip.select(self._limbs.joints))) is None:
            raise InputError("the clip is too short, or nobody is tracked in it")
        moving = trim(cleaned).select(self._limbs.joints)
        poses = moving.resample(np.linspace(moving.times[0], moving.times[-1], 2 * _SAMPLES)).angles
        [features] = self._describe(poses[None])
        weights = self._weights * ~np.isnan(features[0, :, 0])
        if not weights.any():
            raise InputError("the clip tracks none of the limbs that the library describes")
        weights = (weights / weights.sum()).astype(np.float32)
        scale, coefficients = self._fit(weights)
        scores = np.exp(-self._distances(features, weights) / scale) @ coefficients
        odds = np.exp((scores - scores.max()) / _TEMPERATURE)
        return odds / odds.sum()

    def _describe(self, poses: Array) -> Array:
        """(clips, 2 × samples, joints) → (clips, samples, features, 3)."""
        vectors = self._limbs.vectors(poses, waist=1)
        smooth = gaussian_filter1d(vectors, 1, axis=1, mode="nearest")
        velocity = np.gradient(smooth, 1 / poses.shape[1], axis=1)
        velocity /= np.linalg.norm(velocity, axis=-1, keepdims=True) + 1
        centred = vectors - vectors.mean(axis=1, keepdims=True)
        features = np.concatenate([vectors, velocity, centred], axis=2)[:, ::2] / _SCALE
        return np.ascontiguousarray(features, np.float32)

    def _fit(self, weights: Array) -> tuple[float, Array]:
        """The kernel's scale and the coefficients, for clips that track these features."""
        if (key := weights.tobytes()) not in self._fits:
            count = len(self._features)
            distances = np.zeros((count, count))
            for row, features in enumerate(self._features):
                distances[row, : row + 1] = self._distances(features, weights, row + 1)
            distances += distances.T
            scale = max(float(distances.mean()), 0.1)
            # Warped distances need not give a positive kernel, so its spectrum is damped instead.
            values, vectors = np.linalg.eigh(np.exp(-distances / scale))
            inverse = vectors * (values / (values**2 + _RIDGE**2))
            self._fits[key] = (
                scale,
                inverse @ (vectors.T @ (self._goals - self._goals.mean(axis=0))),
            )
        return self._fits[key]

    def _distances(self, features: Array, weights: Array, count: int | None = None) -> Array:
        return _warp(features, self._references, weights, count or len(self._features), _BEND)


@kernel(nogil=True, fastmath=True)
def _warp(features: Array, references: Array, weights: Array, count: int, bend: float) -> Array:
    """Dynamic time warping against the first `count` references at once."""
    total = np.full((_SAMPLES + 1, _SAMPLES + 1, count), 1e9, np.float32)
    total[0, 0] = 0
    for i in range(_SAMPLES):
        for j in range(max(0, i - _BAND), min(_SAMPLES, i + _BAND + 1)):
            cell = total[i + 1, j + 1]
            cell[:] = 0
            add_mismatch(features[i], references[j], weights, cell)
            for n in range(count):
                aside = min(total[i, j + 1, n], total[i + 1, j, n]) + bend
                cell[n] += min(total[i, j, n] + cell[n], aside)
    return total[-1, -1] / (2 * _SAMPLES)
