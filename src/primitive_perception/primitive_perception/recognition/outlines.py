"""A stretch of movement, described so that its pace and its size do not matter.

It is resampled to a fixed length, partly by time and partly by the distance travelled, so a pause
takes few samples. Each limb vector then gives a centred path x(i), its direction of motion u(i) in
units of the whole body's speed, its travel t (its length along each axis) and its mean m.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from primitive_core.arrays import Array
from primitive_core.compiled import kernel

# The figures of a vector: whether it is tracked, the root mean square of x, how much it counts for
# that, log t, and m.
SEEN, SIZE, ACTIVITY, TRAVEL, MEAN, _FIGURES = 0, 1, 2, 3, 6, 9
LEAST_SIZE, _LEAST_TRAVEL = 0.1, 0.7  # about what a tracker's noise gives
UNIT = np.float32(2.0**-11)  # of a path, whose 16 bits then reach ±16

_MOST_UNITS = np.float32(np.iinfo(np.int16).max)
_LEAST_SPEED = 0.3  # share of the mean speed, below which a direction fades


class Outlines(NamedTuple):
    """Stretches of movement, described for comparison. All is 0 for an untracked vector.

    Attributes:
        paths: (stretches, samples, vectors, 6) x and u, in `UNIT`s.
        figures: (stretches, vectors, figures).
    """

    paths: NDArray[np.int16]
    figures: Array

    @classmethod
    def join(cls, parts: Sequence[Outlines]) -> Outlines:
        """All the stretches of these `parts`, in order."""
        return cls(*map(np.concatenate, zip(*parts, strict=True)))

    @property
    def tracked(self) -> NDArray[np.bool_]:
        """(stretches, vectors) whether each was tracked for most of the stretch."""
        return self.figures[..., SEEN] > 0

    def take(self, chosen: ArrayLike) -> Outlines:
        """The stretches whose indices are `chosen`."""
        indices = np.asarray(chosen, int)
        return Outlines(self.paths[indices], self.figures[indices])


@kernel(nogil=True)
def describe(
    vectors: Array, spans: Array, samples: int, steady: Array, by_distance: float
) -> tuple[NDArray[np.int16], Array]:
    """The fields of `Outlines`, for stretches of one stream.

    Args:
        vectors: (ticks, vectors, 3) float32, NaN where untracked.
        spans: (stretches, 2) the first and the last tick of each, which need not be whole.
        samples: The length to which each is resampled.
        steady: (vectors,) 1 for those that are not noisy, which give the body's speed.
        by_distance: From 0 for samples even in time, to 1 for samples even in distance.
    """
    paths = np.empty((len(spans), samples, vectors.shape[1], 6), np.int16)
    path = np.empty(paths.shape[1:], np.float32)
    figures = np.zeros((len(spans), vectors.shape[1], _FIGURES), np.float32)
    for span in range(len(spans)):
        first, last = int(spans[span, 0]), math.ceil(spans[span, 1])
        ticks = _repaired(vectors[first : last + 1], figures[span])
        begin, end = spans[span, 0] - first, spans[span, 1] - first
        places = _places(ticks, begin, end, samples, steady, by_distance)
        _measure(_resampled(ticks, places), path, figures[span])
        _add_directions(path, steady)
        exact, rounded = path.reshape(-1), paths[span].reshape(-1)
        for n in range(len(exact)):
            rounded[n] = np.rint(min(max(exact[n] / UNIT, -_MOST_UNITS), _MOST_UNITS))
    return paths, figures


@kernel(nogil=True)
def _repaired(vectors: Array, figures: Array) -> Array:
    """An untracked tick repeats the one before, and a median of three removes a wrong one."""
    count = len(vectors)
    ticks = np.zeros(vectors.shape, np.float32)
    for vector in range(vectors.shape[1]):
        seen = held = 0
        for tick in range(count - 1, -1, -1):
            if not math.isnan(vectors[tick, vector, 0]):
                seen, held = seen + 1, tick
        if 2 * seen >= count:
            figures[vector, SEEN] = 1
            for tick in range(count):
                if not math.isnan(vectors[tick, vector, 0]):
                    held = tick
                for axis in range(3):
                    ticks[tick, vector, axis] = vectors[held, vector, axis]
    flat, row = ticks.reshape(-1), 3 * vectors.shape[1]
    raw = flat.copy()
    before, after, middle = raw, raw[2 * row :], flat[row:]
    for n in range(len(after)):
        low, high = min(before[n], middle[n]), max(before[n], middle[n])
        middle[n] = max(low, min(high, after[n]))
    return ticks


@kernel(nogil=True, fastmath=True)
def _places(
    ticks: Array, begin: float, end: float, samples: int, steady: Array, by_distance: float
) -> Array:
    """(samples,) the ticks, which need not be whole, at which the samples lie."""
    steps, places = np.empty(max(len(ticks) - 1, 1)), np.full(samples, float(end))
    for tick in range(len(steps)):
        before, after, squared = max(tick - 1, 0), min(tick + 2, len(ticks) - 1), 1e-12
        for v in range(len(steady)):
            for axis in range(3):
                squared += steady[v] * (ticks[after, v, axis] - ticks[before, v, axis]) ** 2
        steps[tick] = math.sqrt(squared) / max(after - before, 1)
    mean, total = steps.mean(), 0.0
    for tick in range(len(steps)):
        steps[tick] = 1 + by_distance * (steps[tick] / mean - 1)
        total += steps[tick] * (min(tick + 1, end) - max(tick, begin))
    sample, spacing, done = 0, total / (samples - 1), -begin * steps[0]
    for tick in range(len(steps)):
        while sample < samples - 1 and sample * spacing < done + steps[tick]:
            places[sample], sample = tick + (sample * spacing - done) / steps[tick], sample + 1
        done += steps[tick]
    return places


@kernel(nogil=True, fastmath=True)
def _resampled(ticks: Array, places: Array) -> Array:
    """(samples, vectors, 3) the mean of the ticks about each place, under a triangle."""
    rows = ticks.reshape(len(ticks), -1)
    path = np.zeros((len(places), rows.shape[1]), np.float32)
    for i, place in enumerate(places):
        before, after = max(i - 1, 0), min(i + 1, len(places) - 1)
        reach, mass = max((places[after] - places[before]) / (after - before), 1.0), 0.0
        for tick in range(max(int(place - reach + 1), 0), min(int(place + reach) + 1, len(rows))):
            weight = np.float32(max(1 - abs(tick - place) / reach, 0.0))
            mass += float(weight)
            for n in range(rows.shape[1]):
                path[i, n] += weight * rows[tick, n]
        for n in range(rows.shape[1]):
            path[i, n] *= np.float32(1 / mass)
    return path.reshape(len(places), -1, 3)


@kernel(nogil=True, fastmath=True)
def _measure(sampled: Array, path: Array, figures: Array) -> None:
    """Fill in x and the figures."""
    samples = len(path)
    for v in range(len(figures)):
        variance = np.float32(0)
        for axis in range(3):
            mean, travel = np.float32(0), np.float32(_LEAST_TRAVEL)
            for i in range(samples):
                mean += sampled[i, v, axis]
                travel += abs(sampled[i, v, axis] - sampled[max(i - 1, 0), v, axis])
            mean /= np.float32(samples)
            for i in range(samples):
                path[i, v, axis] = sampled[i, v, axis] - mean
                variance += path[i, v, axis] ** 2
            figures[v, TRAVEL + axis], figures[v, MEAN + axis] = math.log(travel), mean
        size = figures[v, SIZE] = math.sqrt(variance / samples)
        figures[v, ACTIVITY] = figures[v, SEEN] * math.sqrt(size + LEAST_SIZE / 4)


@kernel(nogil=True, fastmath=True)
def _add_directions(path: Array, steady: Array) -> None:
    """Fill in u from x."""
    samples, vectors, _ = path.shape
    speeds = np.empty(samples)
    for i in range(samples):
        before, after, squared = max(i - 1, 0), min(i + 1, samples - 1), np.float32(0)
        share = np.float32(1 / (after - before))
        for v in range(vectors):
            for axis in range(3):
                step = share * (path[after, v, axis] - path[before, v, axis])
                path[i, v, 3 + axis] = step
                squared += steady[v] * step * step
        speeds[i] = math.sqrt(squared)
    least = _LEAST_SPEED * speeds.mean() + 1e-4
    for i in range(samples):
        scale = np.float32(1 / (speeds[i] + least))
        for v in range(vectors):
            for axis in range(3, 6):
                path[i, v, axis] *= scale
