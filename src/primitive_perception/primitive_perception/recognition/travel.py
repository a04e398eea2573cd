"""How far and how fast the limbs have gone in a movement, against its exemplars.

The features say which way a limb goes, and little of how far or how fast. So a small or a leisurely
everyday movement can look like a large and brisk taught one.
"""

from collections import deque
from itertools import islice

import numpy as np

from primitive_core.arrays import Array
from primitive_core.library import Library
from primitive_perception.recognition.limbs import Limbs
from primitive_perception.recognition.resampling import RATE

_SAMPLES = 31  # phases
_MOST_EXEMPLARS = 12
_REMEMBERED = 20 * RATE  # ticks
_LEAST = 3  # ticks or samples over which travel is measured
_STRIDE = 2  # and over which speed is


class Travel:
    """Follows a stream of `Limbs.vectors`. Travel is their standard deviation over time."""

    def __init__(self, library: Library, limbs: Limbs) -> None:
        self._variances = []  # of each primitive: (exemplars, samples, vectors) so far
        self._speeds = []  # likewise, squared, a tick
        counts = np.arange(1, _SAMPLES + 1)[:, None, None]
        for primitive in library:
            paths = limbs.vectors(limbs.exemplars(primitive, _SAMPLES, _MOST_EXEMPLARS))
            variance = (paths**2).cumsum(axis=1) / counts - (paths.cumsum(axis=1) / counts) ** 2
            importance = limbs.importance(primitive)
            leading = importance == importance.max()
            self._variances.append(np.where(leading, np.abs(variance.sum(axis=-1)), np.nan))
            ticks = RATE * primitive.typical_duration
            self._speeds.append(_squared_steps(paths) * ((_SAMPLES - 1) / max(ticks, _LEAST)) ** 2)
        self._seen: deque[Array] = deque(maxlen=_REMEMBERED)

    def restart(self) -> None:
        self._seen.clear()

    def update(self, vectors: Array) -> None:
        self._seen.append(vectors)

    def shares(self, primitive: int, phase: float, age: float) -> tuple[float, float]:
        """Travel and top speed in the last `age` seconds, of the leading limbs that are in view.

        Travel is a share of the exemplars' up to `phase`, and speed a share of their top speed.
        """
        path = np.array([*islice(reversed(self._seen), 1 + max(round(age * RATE), _LEAST))])
        taught = self._variances[primitive][:, max(round(phase * (_SAMPLES - 1)), _LEAST)]
        tracked = ~np.isnan(path)
        both = tracked.any(axis=(0, 2)) & np.isfinite(taught).all(axis=0)
        path, tracked = path[:, both], tracked[:, both]
        mean = np.where(tracked, path, 0).sum(axis=0) / tracked.sum(axis=0)
        variance = (np.where(tracked, path - mean, 0) ** 2 / tracked.sum(axis=0)).sum()
        top = np.fmax(_squared_steps(path), 0).sum(axis=1).max(initial=0)
        return (
            _share(variance, taught[:, both].sum(axis=1)),
            _share(top, self._speeds[primitive][..., both].sum(axis=2).max(axis=1)),
        )


def _squared_steps(paths: Array) -> Array:
    """(..., samples, vectors, 3) → (..., fewer samples, vectors)."""
    return ((paths[..., _STRIDE:, :, :] - paths[..., :-_STRIDE, :, :]) ** 2).sum(axis=-1)


def _share(seen: float, taught: Array) -> float:
    """Of a squared size seen, and each exemplar's."""
    usual = np.sqrt(taught).mean()
    return float(np.sqrt(seen) / usual) if usual > 0 else 1.0
