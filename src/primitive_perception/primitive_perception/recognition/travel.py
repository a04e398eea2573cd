"""How far the limbs have gone in a movement, against how far its exemplars had by then.

The features say which way a limb goes, and little of how far. So a small everyday movement can look
like a large taught one. Unlike speed, the distance does not change with a person's pace.
"""

from collections import deque

import numpy as np

from primitive_core.arrays import Array
from primitive_core.library import Library
from primitive_perception.recognition.limbs import Limbs
from primitive_perception.recognition.ticks import RATE

_SAMPLES = 31  # phases
_MOST_EXEMPLARS = 12
_REMEMBERED = 20 * RATE  # ticks
_LEAST = 3  # ticks or samples over which travel is measured


class Travel:
    """Follows a stream of `Limbs.vectors`. Travel is their standard deviation over time."""

    def __init__(self, library: Library, limbs: Limbs) -> None:
        self._taught = []  # of each primitive: (exemplars, samples, vectors) variance so far
        counts = np.arange(1, _SAMPLES + 1)[:, None, None]
        for primitive in library:
            paths = limbs.vectors(limbs.exemplars(primitive, _SAMPLES, _MOST_EXEMPLARS))
            variance = (paths**2).cumsum(axis=1) / counts - (paths.cumsum(axis=1) / counts) ** 2
            importance = limbs.importance(primitive)
            leading = importance == importance.max()
            self._taught.append(np.where(leading, np.abs(variance.sum(axis=-1)), np.nan))
        self._seen: deque[Array] = deque(maxlen=_REMEMBERED)

    def restart(self) -> None:
        self._seen.clear()

    def update(self, vectors: Array) -> None:
        self._seen.append(vectors)

    def share(self, primitive: int, phase: float, age: float) -> float:
        """Travel in the last `age` seconds, over the exemplars' up to `phase`, of limbs in view."""
        path = np.array(list(self._seen)[-1 - max(round(age * RATE), _LEAST) :])
        seen = np.ma.masked_invalid(path).var(axis=0).sum(axis=-1).filled(np.nan)
        taught = self._taught[primitive][:, max(round(phase * (_SAMPLES - 1)), _LEAST)]
        both = np.isfinite(seen + taught).all(axis=0)
        usual = np.sqrt(taught[:, both].sum(axis=1)).mean()
        return float(np.sqrt(seen[both].sum()) / usual) if usual > 0 else 1.0
