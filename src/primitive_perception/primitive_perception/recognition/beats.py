"""Counting the cycles of a rhythmic movement, by its beats."""

import math

import numpy as np

from primitive_core.arrays import Array
from primitive_core.compiled import kernel
from primitive_core.primitive import Primitive
from primitive_perception.recognition.distance import Metric
from primitive_perception.recognition.limbs import Limbs
from primitive_perception.recognition.resampling import RATE

_SAMPLES = 97
_MOST_EXEMPLARS = 32
_LEAST_SWING = 0.3  # share of the exemplars' swing that counts as one


def swing_axis(primitive: Primitive, limbs: Limbs, metric: Metric) -> Array:
    """The direction in which the limbs swing towards a beat: the cycle's first harmonic.

    Args:
        primitive: A rhythmic one.
        limbs: How poses are described.
        metric: Its `vectors` are the space of the direction.

    Returns:
        (vectors, 3), scaled so that the exemplars swing by 1 along it.
    """
    rhythm = primitive.rhythm
    assert rhythm is not None
    paths = metric.vectors(limbs.vectors(limbs.exemplars(primitive, _SAMPLES, _MOST_EXEMPLARS)))
    cycles = (np.linspace(0, 1, _SAMPLES) - rhythm.start) / rhythm.period - 0.5
    between = (cycles >= 0) & (cycles <= rhythm.cycles - 1)  # from the first beat to the last
    path = np.nan_to_num(paths.mean(axis=0)[between])
    path -= path.mean(axis=0)
    axis = np.tensordot(np.cos(2 * np.pi * cycles[between]), path, 1) * metric.weights[:, None]
    axis /= np.ptp(np.tensordot(path, axis, 2)) + 1e-9
    _swing(paths[0, 0], axis, np.zeros(len(axis)))  # compiles
    return axis


class BeatCounter:
    """Counts the peaks of the swing, with hysteresis.

    Args:
        axis: From `swing_axis`.
        period: The exemplars' seconds a cycle.

    Attributes:
        beats: How many there have been.
        turned: The tick at which the swing last turned, at either end.
        cycle: The ticks that a cycle has lately taken.
    """

    def __init__(self, axis: Array, period: float) -> None:
        self.beats, self.turned = 0, -1
        self._axis, self.cycle = axis, period * RATE
        self._parts = np.zeros(len(axis))
        self._rising, self._extreme, self._extreme_at, self._beat_at = False, np.inf, 0, -1

    def update(self, tick: int, vectors: Array) -> None:
        """Take the (vectors, 3) `vectors` at the next `tick`. Untracked ones are held."""
        value = _swing(vectors, self._axis, self._parts)
        retreat = self._extreme - value if self._rising else value - self._extreme
        if retreat > _LEAST_SWING:
            if self._rising:
                if self.beats:
                    self.cycle = (self.cycle + self._extreme_at - self._beat_at) / 2
                self.beats, self._beat_at = self.beats + 1, self._extreme_at
            self._rising, self.turned = not self._rising, tick
        if not 0 <= retreat <= _LEAST_SWING:
            self._extreme, self._extreme_at = value, tick


@kernel(nogil=True)
def _swing(vectors: Array, axis: Array, parts: Array) -> float:
    """How far the vectors are along the axis. `parts` holds what each added when last tracked."""
    total = 0.0
    for v in range(len(parts)):
        part = vectors[v, 0] * axis[v, 0] + vectors[v, 1] * axis[v, 1] + vectors[v, 2] * axis[v, 2]
        if not math.isnan(part):
            parts[v] = part
        total += parts[v]
    return total
