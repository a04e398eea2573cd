"""Naming a whole clip: kernel ridge regression on its distances from the exemplars.

With both ends in hand, a clip can be trimmed as the exemplars were, which a live filter cannot do.

    scores = exp(−d(clip, X) / d̄) · (exp(−d(X, X) / d̄) + λI)⁻¹ · Y

X are the exemplars, Y says whose each is, d is the `distance`, and d̄ its mean over X.
"""

import numpy as np

from primitive_core.arrays import Array
from primitive_core.errors import InputError
from primitive_core.library import Library
from primitive_core.motion import Motion
from primitive_core.primitive import Primitive
from primitive_perception.recognition.distance import Metric
from primitive_perception.recognition.limbs import Limbs
from primitive_perception.recognition.outlines import Outlines
from primitive_perception.recognition.settings import CLIPS
from primitive_perception.segmentation.cleaning import clean, trim

SAMPLES = 24  # to which a clip is resampled

_FINE_SAMPLES = 3 * SAMPLES  # at which it is taken first
_MOST_EXEMPLARS = 1500
_BLOCK = 32  # exemplars that are warped together; they fit in the cache
_MOST_CYCLES = 6  # that the samples can show


class ClipClassifier:
    """Names clips.

    Args:
        library: The primitives.
        limbs: How poses are described.
    """

    def __init__(self, library: Library, limbs: Limbs) -> None:
        importance = np.max([limbs.importance(primitive) for primitive in library], axis=0)
        each = max(1, _MOST_EXEMPLARS // len(library))
        poses = [_exemplars(primitive, limbs, each) for primitive in library]
        known = ~np.isnan(limbs.vectors(np.array([some[0, 0] for some in poses]))).all(axis=(0, 2))
        self._limbs = limbs
        self._metric = Metric(limbs, np.maximum(importance, CLIPS.minor) * known, SAMPLES)
        self._exemplars = Outlines.join([self._outline(path) for some in poses for path in some])
        self._goals = np.repeat(np.eye(len(library)), [len(some) for some in poses], axis=0)
        self._fits: dict[bytes, tuple[float, Array]] = {}

    def probabilities(self, clip: Motion) -> Array:
        """(primitives,) that the `clip` is each, given that it is one of them."""
        if (poses := moving_part(clip, self._limbs)) is None:
            raise InputError("the clip is too short, or nobody is tracked in it")
        query = self._outline(poses)
        if not (tracked := query.tracked[0] & self._exemplars.tracked.any(axis=0)).any():
            raise InputError("the clip tracks none of the limbs that the library describes")
        weights = (self._metric.weights * tracked)[None]
        scale, coefficients = self._fit(weights)
        scores = np.exp(-self._distances(query, weights, len(self._goals)) / scale) @ coefficients
        odds = np.exp((scores - scores.max()) / CLIPS.temperature)
        return odds / odds.sum()

    def _outline(self, poses: Array) -> Outlines:
        vectors = self._metric.vectors(self._limbs.vectors(poses, waist=1))
        return self._metric.outlines(vectors, (0, len(poses) - 1))

    def _fit(self, weights: Array) -> tuple[float, Array]:
        """The kernel's scale and the coefficients, for clips that track these vectors."""
        if (key := weights.tobytes()) not in self._fits:
            count = len(self._goals)
            distances = np.zeros((count, count))
            for row in range(1, count):
                distances[row, :row] = self._distances(self._exemplars.take([row]), weights, row)
            distances += distances.T
            scale = max(float(distances.mean()), 0.1)
            # Warped distances need not give a positive kernel, so its spectrum is damped instead.
            values, vectors = np.linalg.eigh(np.exp(-distances / scale))
            inverse = vectors * (values / (values**2 + CLIPS.ridge**2))
            self._fits[key] = scale, inverse @ (vectors.T @ self._goals)
        return self._fits[key]

    def _distances(self, query: Outlines, weights: Array, count: int) -> Array:
        """From the first `count` exemplars."""
        blocks = np.array_split(np.arange(count), range(_BLOCK, count, _BLOCK))
        found = [self._metric.distances(query, self._exemplars, some, weights) for some in blocks]
        return np.minimum(np.concatenate(found), CLIPS.farthest)


def moving_part(clip: Motion, limbs: Limbs) -> Array | None:
    """A clip without the rest around it, as (samples, joints); None if too little is tracked.

    Args:
        clip: One movement.
        limbs: Gives the columns.
    """
    if (cleaned := clean(clip.select(limbs.joints))) is None:
        return None
    moving = trim(cleaned).select(limbs.joints)
    return moving.resample(np.linspace(moving.times[0], moving.times[-1], _FINE_SAMPLES)).angles


def _exemplars(primitive: Primitive, limbs: Limbs, most: int) -> Array:
    """(exemplars, samples, joints). Those of a rhythmic primitive come in bouts of many lengths."""
    if primitive.rhythm is None:
        return limbs.exemplars(primitive, _FINE_SAMPLES, most)
    lengths = range(2, _MOST_CYCLES + 1)
    bouts = [limbs.exemplars(primitive.with_cycles(n), _FINE_SAMPLES, most) for n in lengths]
    step = 1 + len(bouts[0]) // 6  # many exemplars need not each come at every length
    return np.concatenate([bout[n % step :: step] for n, bout in enumerate(bouts)])
