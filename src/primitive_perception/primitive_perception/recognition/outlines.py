"""The distance between two stretches of movement, each taken as a whole.

A stretch is resampled to a fixed length, so its pace does not matter. Each limb vector gives a
centred path x(i), its direction of motion u(i), its travel t (its length along each axis) and its
mean m. With ρ(z) = log₂(1 + ‖z‖²), the distance between two stretches is

    min over time warps of the mean over pairs (i, j) of ⟨ρ(x(i) − x̂(j)) + w₁·ρ(u(i) − û(j))⟩
      + w₂·⟨‖log(t + t₀) − log(t̂ + t₀)‖⟩ + w₃·⟨ρ(m − m̂)⟩

x is in units of the whole body's movement, and u of the whole body's speed, so a large and a small
performance have the same shape. ⟨·⟩ is a mean over the vectors, in which each counts by how much it
moves in either stretch.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from primitive_core.arrays import Array
from primitive_core.compiled import kernel
from primitive_perception.recognition.limbs import Limbs
from primitive_perception.recognition.mismatch import log2
from primitive_perception.recognition.settings import DISTANCE, DistanceSettings

_SEEN, _SIZE, _ACTIVITY, _TRAVEL, _MEAN, _FIGURES = 0, 1, 2, 3, 6, 9
_LEAST_SIZE, _LEAST_TRAVEL = 0.1, 0.7  # about what a tracker's noise gives
_LEAST_SPEED = 0.3  # share of the mean speed, below which a direction fades
_SCALE = 0.3  # a difference of x, u or m that is large
_BETWEEN_HANDS = 0.33  # the gain of the vector from one hand to the other
_BEND = np.float32(0.15)  # what each step of a warp off the diagonal costs
_FAR = np.float32(1e3)
_ONE, _TINY = np.float32(1), np.float32(1e-9)


class Outlines(NamedTuple):
    """Stretches of movement, described for comparison.

    Attributes:
        paths: (stretches, samples, vectors, 6) x and u; 0 for an untracked vector.
        figures: (vectors, figures, stretches) each vector's size, travel and mean.
    """

    paths: Array
    figures: Array

    @classmethod
    def join(cls, parts: Sequence[Outlines]) -> Outlines:
        """All the stretches of these `parts`, in order."""
        paths, figures = zip(*parts, strict=True)
        return cls(np.concatenate(paths), np.concatenate(figures, axis=2))

    @property
    def tracked(self) -> NDArray[np.bool_]:
        """(vectors, stretches) whether each was tracked for most of the stretch."""
        return self.figures[:, _SEEN] > 0

    @property
    def sizes(self) -> Array:
        """(vectors, stretches) the root mean square of each centred path."""
        return self.figures[:, _SIZE]

    def take(self, chosen: ArrayLike) -> Outlines:
        """The stretches whose indices are `chosen`."""
        indices = np.asarray(chosen, int)
        return Outlines(self.paths[indices], self.figures.take(indices, axis=2))


class Metric:
    """The distance, over the limbs that matter to a library.

    Args:
        limbs: How poses are described.
        importance: (vectors,) of `Limbs.vectors`; 0 for those to be ignored.
        samples: The length to which a stretch is resampled.
        settings: The weights of the terms.

    Attributes:
        weights: (vectors,) how much each of `vectors` counts.
        key: Equal for two metrics that give the same `outlines`.
    """

    def __init__(
        self, limbs: Limbs, importance: Array, samples: int, settings: DistanceSettings = DISTANCE
    ) -> None:
        self._limbs, self._samples, self._settings = limbs, samples, settings
        self._used = np.flatnonzero(importance)
        self.weights = self.weigh(importance)
        self._steady = (self.weights >= self.weights.max() / 3).astype(np.float32)
        self.key = np.r_[samples, len(limbs.joints), self._used, self._steady].tobytes()

    def weigh(self, importance: Array) -> Array:
        """How much each of `vectors` counts, by the `importance` of each of `Limbs.vectors`."""
        weights = importance * self._limbs.reliability
        return np.append(weights[self._used], weights[self._limbs.arms].mean()).astype(np.float32)

    def vectors(self, limbs: Array) -> Array:
        """Of the (..., vectors, 3) `limbs` those that matter, and last that between the hands."""
        arms = limbs[..., self._limbs.arms, :]
        between = _BETWEEN_HANDS * (np.array([[1.0, 1.0, -1.0, -1.0]]) @ arms)
        return np.concatenate([limbs[..., self._used, :], between], axis=-2, dtype=np.float32)

    def outlines(self, vectors: Array, spans: ArrayLike) -> Outlines:
        """Describe stretches of one stream.

        Args:
            vectors: (ticks, vectors, 3) from `vectors`, NaN where untracked.
            spans: (stretches, 2) the first and the last tick of each.
        """
        spans = np.array(spans, float, ndmin=2, order="C")
        paths, figures = _describe(np.ascontiguousarray(vectors), spans, self._samples)
        _add_directions(paths, self._steady)
        return Outlines(paths, figures)

    def coarse(self, query: Outlines, others: Outlines, weights: Array) -> Array:
        """(others,) the terms that need no warping. Large if no vector is tracked in both.

        Args:
            query: One stretch.
            others: What it is compared with.
            weights: (vectors, others) float32: how much each vector counts.
        """
        travel, posture = np.float32(self._settings.travel), np.float32(self._settings.posture)
        return _compare(query.figures, others.figures, weights, travel, posture)

    def warped(
        self, query: Outlines, others: Outlines, weights: Array, chosen: NDArray[np.intp]
    ) -> Array:
        """(chosen,) the term that needs dynamic time warping, and so is dear.

        Args:
            query: One stretch.
            others: What it is compared with.
            weights: As for `coarse`.
            chosen: Indices into `others`.
        """
        direction = np.float32(self._settings.direction)
        return _warp(query.paths[0], query.figures, *others, weights, chosen, direction)


@kernel(nogil=True)
def _describe(vectors: Array, spans: Array, samples: int) -> tuple[Array, Array]:
    count = vectors.shape[1]
    paths = np.zeros((len(spans), samples, count, 6), np.float32)
    figures = np.zeros((count, _FIGURES, len(spans)), np.float32)
    steady = np.empty(len(vectors), np.float32)
    for span in range(len(spans)):
        first, last = int(spans[span, 0]), math.ceil(spans[span, 1])
        spacing = (spans[span, 1] - spans[span, 0]) / (samples - 1)
        reach = 1 / max(spacing, 1.0)
        for vector in range(count):
            seen, held = 0, first
            for tick in range(last, first - 1, -1):
                if not math.isnan(vectors[tick, vector, 0]):
                    seen, held = seen + 1, tick
            if 2 * seen <= last - first:
                continue
            variance = 0.0
            for axis in range(3):
                value = vectors[held, vector, axis]
                for tick in range(first, last + 1):  # an untracked tick repeats the one before
                    if not math.isnan(vectors[tick, vector, 0]):
                        value = vectors[tick, vector, axis]
                    steady[tick] = value
                before = steady[first]
                for tick in range(first + 1, last):  # a median of three removes a wrong frame
                    low, high = min(before, steady[tick]), max(before, steady[tick])
                    before, steady[tick] = steady[tick], max(low, min(high, steady[tick + 1]))
                mean = travel = 0.0
                for sample in range(samples):
                    centre, total, mass = spans[span, 0] + sample * spacing, 0.0, 0.0
                    begin = max(first, int(centre - spacing))
                    for tick in range(begin, min(last, int(centre + spacing) + 1) + 1):
                        weight = max(1 - abs(tick - centre) * reach, 0.0)
                        total, mass = total + weight * steady[tick], mass + weight
                    paths[span, sample, vector, axis] = total / mass
                    mean += total / mass / samples
                    if sample:
                        travel += abs(total / mass - paths[span, sample - 1, vector, axis])
                for sample in range(samples):
                    paths[span, sample, vector, axis] -= mean
                    variance += paths[span, sample, vector, axis] ** 2 / samples
                figures[vector, _TRAVEL + axis, span] = math.log(travel + _LEAST_TRAVEL)
                figures[vector, _MEAN + axis, span] = mean / _SCALE
            size = math.sqrt(variance)
            figures[vector, _SEEN, span], figures[vector, _SIZE, span] = 1, size
            figures[vector, _ACTIVITY, span] = (size + _LEAST_SIZE / 4) ** 0.7
    return paths, figures


@kernel(nogil=True, fastmath=True)
def _add_directions(paths: Array, steady: Array) -> None:
    """Fill in u from x. The body's speed is that of the `steady` vectors, which are not noisy."""
    count, samples, vectors, _ = paths.shape
    speeds = np.empty(samples)
    for n in range(count):
        mean = 0.0
        for i in range(samples):
            before, after, squared = max(i - 1, 0), min(i + 1, samples - 1), 0.0
            for v in range(vectors):
                for axis in range(3):
                    step = (paths[n, after, v, axis] - paths[n, before, v, axis]) / (after - before)
                    paths[n, i, v, 3 + axis] = step
                    squared += steady[v] * step * step
            speeds[i] = math.sqrt(squared)
            mean += speeds[i] / samples
        for i in range(samples):
            unit = _SCALE * (speeds[i] + _LEAST_SPEED * mean + 1e-4)
            for v in range(vectors):
                for axis in range(3, 6):
                    paths[n, i, v, axis] /= unit


@kernel(nogil=True, fastmath=True, error_model="numpy")
def _compare(
    query: Array, figures: Array, weights: Array, travel: np.float32, posture: np.float32
) -> Array:
    count = figures.shape[2]
    total, mass = np.zeros(count, np.float32), np.zeros(count, np.float32)
    weight = np.empty(count, np.float32)
    for vector in range(len(figures)):
        own, their = query[vector, :, 0], figures[vector]
        if not own[_SEEN]:
            continue
        activity = own[_ACTIVITY]
        for n in range(count):
            weight[n] = weights[vector, n] * their[_SEEN, n] * max(activity, their[_ACTIVITY, n])
            mass[n] += weight[n]
        x, y, z = own[_TRAVEL], own[_TRAVEL + 1], own[_TRAVEL + 2]
        for n in range(count):
            dx, dy, dz = their[_TRAVEL, n] - x, their[_TRAVEL + 1, n] - y, their[_TRAVEL + 2, n] - z
            total[n] += travel * weight[n] * np.sqrt(dx * dx + dy * dy + dz * dz)
        x, y, z = own[_MEAN], own[_MEAN + 1], own[_MEAN + 2]
        for n in range(count):
            dx, dy, dz = their[_MEAN, n] - x, their[_MEAN + 1, n] - y, their[_MEAN + 2, n] - z
            total[n] += posture * weight[n] * log2(_ONE + dx * dx + dy * dy + dz * dz)
    for n in range(count):
        total[n] = (total[n] + _FAR * _TINY) / (mass[n] + _TINY)
    return total


@kernel(nogil=True, fastmath=True, error_model="numpy")
def _warp(
    path: Array,
    query: Array,
    paths: Array,
    figures: Array,
    weights: Array,
    chosen: NDArray[np.intp],
    direction: np.float32,
) -> Array:
    """All the chosen stretches are warped at once, so that they share the vector units."""
    samples, vectors, count = len(path), len(figures), len(chosen)
    band = samples // 4
    weight, scale = np.empty((vectors, count), np.float32), np.empty(count, np.float32)
    others = np.empty((samples, vectors, 6, count), np.float32)
    for n in range(count):
        index, mass, own, their = chosen[n], 0.0, 0.0, 0.0
        for v in range(vectors):
            counts = weights[v, index] * query[v, _SEEN, 0] * figures[v, _SEEN, index]
            weight[v, n] = counts * max(query[v, _ACTIVITY, 0], figures[v, _ACTIVITY, index])
            mass += weight[v, n]
            own += counts * query[v, _SIZE, 0] ** 2
            their += counts * figures[v, _SIZE, index] ** 2
        scale[n] = 1 / (_SCALE * (math.sqrt(own) + _LEAST_SIZE))
        factor = np.float32(1 / (_SCALE * (math.sqrt(their) + _LEAST_SIZE)))
        for v in range(vectors):
            weight[v, n] /= mass + _TINY
        for j in range(samples):
            for v in range(vectors):
                for axis in range(3):
                    others[j, v, axis, n] = factor * paths[index, j, v, axis]
                    others[j, v, 3 + axis, n] = paths[index, j, v, 3 + axis]

    total, cost = np.full((samples + 1, samples + 1, count), _FAR), np.empty(count, np.float32)
    for n in range(count):
        total[0, 0, n] = 0
    for i in range(samples):
        for j in range(max(0, i - band), min(samples, i + band + 1)):
            for n in range(count):
                cost[n] = 0
            for v in range(vectors):
                x, y, z = path[i, v, 0], path[i, v, 1], path[i, v, 2]
                for n in range(count):
                    dx = x * scale[n] - others[j, v, 0, n]
                    dy = y * scale[n] - others[j, v, 1, n]
                    dz = z * scale[n] - others[j, v, 2, n]
                    cost[n] += weight[v, n] * log2(_ONE + dx * dx + dy * dy + dz * dz)
                x, y, z = path[i, v, 3], path[i, v, 4], path[i, v, 5]
                for n in range(count):
                    dx, dy = x - others[j, v, 3, n], y - others[j, v, 4, n]
                    dz = z - others[j, v, 5, n]
                    cost[n] += direction * weight[v, n] * log2(_ONE + dx * dx + dy * dy + dz * dz)
            for n in range(count):
                aside = min(total[i, j + 1, n], total[i + 1, j, n]) + _BEND
                cost[n] += min(total[i, j, n] + cost[n], aside)
            for n in range(count):
                total[i + 1, j + 1, n] = cost[n]
    for n in range(count):
        cost[n] = total[samples, samples, n] / (2 * samples)
    return cost
