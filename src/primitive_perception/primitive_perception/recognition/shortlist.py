"""Which of thousands of templates are worth warping.

Each outline is reduced to a sketch: its terms of the distance at a quarter of the samples, on their
principal components. The templates whose sketches are nearest to the query's are shortlisted.
"""

import math

import numpy as np
from numpy.typing import NDArray

from primitive_core.arrays import Array
from primitive_core.compiled import kernel
from primitive_perception.recognition.distance import Metric
from primitive_perception.recognition.limbs import spread
from primitive_perception.recognition.outlines import LEAST_SIZE, MEAN, SIZE, TRAVEL, Outlines

LENGTH = 8  # of a group's shortlist

_PIECES = 4
_COMPONENTS = 24
_FITTED = 600  # templates from which the components are found


class Shortlister:
    """Searches groups of templates.

    Args:
        templates: All of them.
        bounds: (groups + 1,) where each group begins, and where the last ends.
        metric: That described them.
    """

    def __init__(self, templates: Outlines, bounds: NDArray[np.intp], metric: Metric) -> None:
        self._bounds, self._scales = bounds, (metric.weights, metric.terms)
        rows = _reduced(*templates, *self._scales)
        sample = rows[spread(len(rows), _FITTED)]
        sample = sample - sample.mean(axis=0)
        basis = np.linalg.eigh(sample.T @ sample)[1][:, -_COMPONENTS:].T
        self._basis, self._sketches = np.ascontiguousarray(basis), basis @ rows.T

    def nearest(self, query: Outlines, first: int = 0) -> tuple[NDArray[np.intp], Array]:
        """The (groups, LENGTH) nearest templates, and (groups,) how near the nearest seems.

        Args:
            query: One stretch.
            first: The groups before this are left out.
        """
        row = _reduced(*query, *self._scales)[0]
        return _nearest(row, self._basis, self._sketches, self._bounds[first:])


@kernel(nogil=True, fastmath=True)
def _reduced(paths: Array, figures: Array, weights: Array, terms: Array) -> Array:
    """(stretches, numbers) whose Euclidean distances are much like the warped ones."""
    count, samples, vectors, _ = paths.shape
    rows = np.zeros((count, vectors, _PIECES + 1, 6), np.float32)
    for n in range(count):
        size = 0.0
        for v in range(vectors):
            size += weights[v] * figures[n, v, SIZE] ** 2
        for v in range(vectors):
            weight = math.sqrt(weights[v])
            shape = weight * terms[0] / (math.sqrt(size) + LEAST_SIZE) * _PIECES / samples
            direction = weight * terms[1] * _PIECES / samples
            for axis in range(3):
                for i in range(samples):
                    piece = i * _PIECES // samples
                    rows[n, v, piece, axis] += shape * paths[n, i, v, axis]
                    rows[n, v, piece, 3 + axis] += direction * paths[n, i, v, 3 + axis]
                rows[n, v, -1, axis] = weight * 2 * terms[2] * figures[n, v, MEAN + axis]
                rows[n, v, -1, 3 + axis] = weight * 6 * terms[3] * figures[n, v, TRAVEL + axis]
    return rows.reshape(count, -1)


@kernel(nogil=True, fastmath=True)
def _nearest(
    row: Array, basis: Array, sketches: Array, bounds: NDArray[np.intp]
) -> tuple[NDArray[np.intp], Array]:
    apart = np.zeros(sketches.shape[1], np.float32)
    for component in range(len(basis)):
        value = np.float32(0)
        for n in range(len(row)):
            value += basis[component, n] * row[n]
        for n in range(len(apart)):
            apart[n] += (sketches[component, n] - value) ** 2
    nearest, least = np.empty((len(bounds) - 1, LENGTH), np.intp), np.empty(len(bounds) - 1)
    kept = np.empty(LENGTH, np.float32)
    for group in range(len(least)):
        nearest[group], kept[:] = bounds[group], 1e30
        members = apart[bounds[group] : bounds[group + 1]]
        for n, value in enumerate(members):
            if value < kept[LENGTH - 1]:
                place = LENGTH - 1
                while place and kept[place - 1] > value:
                    kept[place], nearest[group, place] = kept[place - 1], nearest[group, place - 1]
                    place -= 1
                kept[place], nearest[group, place] = value, bounds[group] + n
        least[group] = kept[0]
    return nearest, least
