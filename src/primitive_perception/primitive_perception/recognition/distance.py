"""The distance between two stretches of movement, each taken as a whole.

With x, u, t and m as in `outlines`, s the size of the whole body's movement, a hat for the other
stretch, and ρ(z) = log₂(1 + ‖z‖²), it is

    min over time warps of the mean over pairs (i, j) of
        ⟨ρ(w₁·(x(i)/s − x̂(j)/ŝ)) + ρ(w₂·(u(i) − û(j))) + ρ(w₃·(x(i) + m − x̂(j) − m̂))⟩
    + w₄·⟨‖log t − log t̂‖⟩

The terms are the shape, the direction, the posture and the travel. ⟨·⟩ is a mean over the vectors,
in which each counts by how much it moves in either stretch.
"""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from primitive_core.arrays import Array
from primitive_core.compiled import kernel
from primitive_perception.recognition.limbs import OTHER, Limbs
from primitive_perception.recognition.mismatch import log2
from primitive_perception.recognition.outlines import (
    ACTIVITY,
    LEAST_SIZE,
    MEAN,
    SEEN,
    SIZE,
    TRAVEL,
    UNIT,
    Outlines,
    describe,
)
from primitive_perception.recognition.settings import DISTANCE, DistanceSettings

_BETWEEN_HANDS = 0.33  # the gain of the vector from one hand to the other
_ELBOWS = 0.4  # how much their bend counts, beside the arms
_BEND = np.float32(0.15)  # what each step of a warp off the diagonal costs
_FAR, _ONE = np.float32(1e3), np.float32(1)


class Metric:
    """The distance, over the limbs that matter to a library.

    Args:
        limbs: How poses are described.
        importance: (vectors,) of `Limbs.vectors`; 0 for those to be ignored.
        samples: The length to which a stretch is resampled.
        settings: The weights of the terms.

    Attributes:
        weights: (vectors,) how much each of `vectors` counts.
        terms: w₁ to w₄.
        selection: What `select` needs to give `vectors`.
        sampling: What `describe` needs to give `outlines`.
        key: Equal for two metrics that give the same `outlines`.
    """

    def __init__(
        self, limbs: Limbs, importance: Array, samples: int, settings: DistanceSettings = DISTANCE
    ) -> None:
        self._limbs, self._used = limbs, np.flatnonzero(importance)
        self.weights = self.weigh(importance)
        self.terms = np.array(
            [settings.shape, settings.direction, settings.posture, settings.travel], np.float32
        )
        gains = np.ones((len(limbs.parts), 3))
        gains[limbs.parts != OTHER, 1] = settings.sideways
        gains[0] *= settings.torso
        gains[np.char.endswith(limbs.parts, "leg")] *= settings.legs
        steady = (self.weights >= self.weights.max() / 3).astype(np.float32)
        self.selection = gains, self._used, limbs.arms
        self.sampling = samples, steady, settings.by_distance
        self.key = np.r_[samples, len(limbs.joints), self._used, steady].tobytes()

    def weigh(self, importance: Array) -> Array:
        """How much each of `vectors` counts, by the `importance` of each of `Limbs.vectors`."""
        weights = importance * self._limbs.reliability
        arms = weights[self._limbs.arms].mean()
        return np.r_[weights[self._used], arms, _ELBOWS * arms].astype(np.float32)

    def vectors(self, limbs: Array) -> Array:
        """Of the (..., vectors, 3) `limbs` those that matter, and two more that the arms give.

        One goes from hand to hand. The other holds the bend of each elbow, however the arm points.
        """
        if limbs.ndim == 3:
            return select(np.ascontiguousarray(limbs), *self.selection)
        return self.vectors(limbs.reshape(-1, *limbs.shape[-2:])).reshape(*limbs.shape[:-2], -1, 3)

    def outlines(self, vectors: Array, spans: ArrayLike) -> Outlines:
        """Describe stretches of one stream.

        Args:
            vectors: (ticks, vectors, 3) from `vectors`, NaN where untracked.
            spans: (stretches, 2) the first and the last tick of each.
        """
        spans = np.array(spans, float, ndmin=2, order="C")
        return Outlines(*describe(vectors, spans, *self.sampling))

    def distances(
        self, query: Outlines, others: Outlines, chosen: NDArray[np.intp], weights: Array
    ) -> Array:
        """(chosen,) the distance from each. It is large if no vector is tracked in both.

        Args:
            query: One stretch.
            others: What it is compared with.
            chosen: Indices into `others`.
            weights: (chosen or 1, vectors) float32: how much each vector counts.
        """
        return distances(query.paths[0], query.figures[0], *others, chosen, weights, self.terms)


@kernel(nogil=True)
def select(limbs: Array, gains: Array, used: NDArray[np.intp], arms: NDArray[np.intp]) -> Array:
    """`Metric.vectors` for kernels, of `limbs`. `gains`, `used` and `arms` are its `selection`."""
    vectors = np.empty((len(limbs), len(used) + 2, 3), np.float32)
    for tick in range(len(limbs)):
        left = right = 0.0
        for axis in range(3):
            for place, index in enumerate(used):
                vectors[tick, place, axis] = gains[index, axis] * limbs[tick, index, axis]
            a, b = limbs[tick, arms[0], axis], limbs[tick, arms[1], axis]
            c, d = limbs[tick, arms[2], axis], limbs[tick, arms[3], axis]
            vectors[tick, -2, axis] = _BETWEEN_HANDS * gains[arms[0], axis] * (a + b - c - d)
            left, right = left + (a - b) ** 2, right + (c - d) ** 2
        lost = 0 * (left + right)  # NaN if either arm is untracked
        bends = vectors[tick, -1]
        bends[0], bends[1], bends[2] = np.sqrt(left) + lost, np.sqrt(right) + lost, lost
    return vectors


@kernel(nogil=True, fastmath=True, error_model="numpy")
def distances(
    path: NDArray[np.int16],
    query: Array,
    paths: NDArray[np.int16],
    figures: Array,
    chosen: NDArray[np.intp],
    weights: Array,
    terms: Array,
) -> Array:
    """`Metric.distances` for kernels. The stretches go side by side, to share the vector units.

    Args:
        path: The query's.
        query: Its figures.
        paths: The others'.
        figures: Likewise.
        chosen: Indices into those.
        weights: (chosen or 1, vectors).
        terms: `Metric.terms`.
    """
    samples, vectors, count = len(path), len(query), len(chosen)
    shares, scales = np.empty((vectors, count), np.float32), np.empty((2, count), np.float32)
    others = np.empty((samples, vectors, 3, count), np.int32)  # two numbers each
    apart, found = np.empty((vectors, 3, count), np.float32), np.empty(count, np.float32)
    for n, index in enumerate(chosen):
        other, weight = figures[index], weights[min(n, len(weights) - 1)]
        mass, own, their, travel = 1e-9, 0.0, 0.0, 1e-9 * _FAR
        for v in range(vectors):
            counts = weight[v] * query[v, SEEN] * other[v, SEEN]
            shares[v, n] = counts * max(query[v, ACTIVITY], other[v, ACTIVITY])
            own, their = own + counts * query[v, SIZE] ** 2, their + counts * other[v, SIZE] ** 2
            squared = np.float32(0)
            for axis in range(3):
                apart[v, axis, n] = (query[v, MEAN + axis] - other[v, MEAN + axis]) / UNIT
                squared += (query[v, TRAVEL + axis] - other[v, TRAVEL + axis]) ** 2
            mass, travel = mass + shares[v, n], travel + shares[v, n] * math.sqrt(squared)
        for v in range(vectors):
            shares[v, n] /= mass
        scales[0, n] = UNIT * terms[0] / (math.sqrt(own) + LEAST_SIZE)
        scales[1, n] = UNIT * terms[0] / (math.sqrt(their) + LEAST_SIZE)
        found[n] = terms[3] * travel / mass
    sources = paths.view(np.int32).reshape(len(paths), samples, -1)
    columns = others.reshape(samples, -1, count)
    for i in range(samples):  # one sample at a time, so that what is written stays in the cache
        for n in range(count):
            index = np.uint64(chosen[n])
            for row in range(columns.shape[1]):
                columns[i, row, n] = sources[index, i, row]

    total, cost = np.full((2, samples + 1, count), _FAR), np.empty(count, np.float32)
    total[0, 0], band = 0, (samples + 2) // 4
    for i in range(samples):
        above, row = total[i % 2], total[1 - i % 2]
        row[max(0, i - band)] = _FAR
        for j in range(max(0, i - band), min(samples, i + band + 1)):
            _costs(path[i], others[j], shares, scales, apart, terms, cost)
            for n in range(count):
                cost[n] += min(above[j, n] + cost[n], min(above[j + 1, n], row[j, n]) + _BEND)
            for n in range(count):
                row[j + 1, n] = cost[n]
    for n in range(count):
        found[n] += total[samples % 2, samples, n] / (2 * samples)
    return found


@kernel(nogil=True, fastmath=True, inline="always")
def _costs(
    own: Array, others: Array, shares: Array, scales: Array, apart: Array, terms: Array, cost: Array
) -> None:
    """Fill in the `cost` of pairing one sample of the query with one of each other stretch."""
    direction, posture = (UNIT * terms[1]) ** 2, (UNIT * terms[2]) ** 2
    for n in range(len(cost)):
        cost[n] = 0
    for v in range(len(own)):
        x, y, z = np.float32(own[v, 0]), np.float32(own[v, 1]), np.float32(own[v, 2])
        a, b, c = np.float32(own[v, 3]), np.float32(own[v, 4]), np.float32(own[v, 5])
        for n in range(len(cost)):
            tx, ty = _halves(others[v, 0, n])
            tz, ta = _halves(others[v, 1, n])
            tb, tc = _halves(others[v, 2, n])
            s, t = scales[0, n], scales[1, n]
            dx, dy, dz = s * x - t * tx, s * y - t * ty, s * z - t * tz
            product = _ONE + dx * dx + dy * dy + dz * dz
            dx, dy, dz = a - ta, b - tb, c - tc
            product *= _ONE + direction * (dx * dx + dy * dy + dz * dz)
            dx, dy, dz = x - tx + apart[v, 0, n], y - ty + apart[v, 1, n], z - tz + apart[v, 2, n]
            product *= _ONE + posture * (dx * dx + dy * dy + dz * dz)
            cost[n] += shares[v, n] * log2(product)


def _halves(pair: np.int32) -> tuple[np.float32, np.float32]:
    """Two int16 that were copied as one, which halves the copying."""
    return np.float32(np.int16(pair)), np.float32(np.int16(pair >> 16))
