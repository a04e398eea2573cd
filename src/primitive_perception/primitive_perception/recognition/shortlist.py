"""Which of thousands of templates are worth warping.

Each outline is reduced to a sketch: its terms of the distance at a quarter of the samples, on their
principal components. The templates whose sketches are nearest to the query's are shortlisted.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from primitive_core.arrays import Array
from primitive_core.compiled import kernel
from primitive_perception.recognition.distance import Metric
from primitive_perception.recognition.limbs import spread
from primitive_perception.recognition.mismatch import least_few
from primitive_perception.recognition.outlines import LEAST_SIZE, MEAN, SIZE, TRAVEL, UNIT, Outlines

LENGTH = 8  # of a group's shortlist

_PIECES = 4
_COMPONENTS = 24  # a multiple of 3
_LARGEST = 30_000  # of the values
_FITTED = 600  # templates from which the components are found


class Sketches(NamedTuple):
    """Of groups of templates.

    Attributes:
        bounds: (groups + 1,) where each group begins, and where the last ends.
        weights: The metric's.
        terms: Likewise.
        basis: (components, numbers) the principal components, scaled to fit the values' type.
        values: (components, templates).
    """

    bounds: NDArray[np.intp]
    weights: Array
    terms: Array
    basis: Array
    values: NDArray[np.int16]


def sketch(templates: Outlines, bounds: NDArray[np.intp], metric: Metric) -> Sketches:
    """The sketches of `templates`, in groups with these `bounds`, that a `metric` described."""
    rows = _reduced(*templates, metric.weights, metric.terms)
    sample = rows[spread(len(rows), _FITTED)]
    sample = sample - sample.mean(axis=0)
    basis = np.ascontiguousarray(np.linalg.eigh(sample.T @ sample)[1][:, -_COMPONENTS:].T)
    values = basis @ rows.T
    scale = np.float32(_LARGEST / (np.abs(values).max() + 1e-9))
    rounded = np.rint(scale * values).astype(np.int16)
    return Sketches(bounds, metric.weights, metric.terms, scale * basis, rounded)


@kernel(nogil=True, fastmath=True)
def rough_distances(paths: NDArray[np.int16], figures: Array, sketches: Sketches) -> Array:
    """(templates,) how far the `sketches` are from one outline's `paths` and `figures`."""
    row = _reduced(paths, figures, sketches.weights, sketches.terms)[0]
    basis, values = sketches.basis, sketches.values
    own, apart = np.zeros(len(basis), np.float32), np.zeros(values.shape[1], np.float32)
    for component in range(len(basis)):
        value = np.float32(0)
        for n in range(len(row)):
            value += basis[component, n] * row[n]
        own[component] = value
    for first in range(0, _COMPONENTS, 3):  # three to a pass, which saves most of the writing
        x, y, z = own[first], own[first + 1], own[first + 2]
        xs, ys, zs = values[first], values[first + 1], values[first + 2]
        for n in range(len(apart)):
            dx, dy, dz = np.float32(xs[n]) - x, np.float32(ys[n]) - y, np.float32(zs[n]) - z
            apart[n] += dx * dx + dy * dy + dz * dz
    return apart


@kernel(nogil=True)
def shortlist(rough: Array, bounds: NDArray[np.intp], group: int) -> NDArray[np.intp]:
    """(LENGTH,) the nearest templates by their `rough` distances, of one `group` in `bounds`."""
    nearest = least_few(rough[bounds[group] : bounds[group + 1]], LENGTH)
    for n in range(LENGTH):
        nearest[n] += bounds[group]
    return nearest


@kernel(nogil=True, fastmath=True)
def _reduced(paths: NDArray[np.int16], figures: Array, weights: Array, terms: Array) -> Array:
    """(stretches, numbers) whose Euclidean distances are much like the warped ones."""
    count, samples, vectors, _ = paths.shape
    rows = np.zeros((count, vectors, _PIECES + 1, 6), np.float32)
    for n in range(count):
        size = 0.0
        for v in range(vectors):
            size += weights[v] * figures[n, v, SIZE] ** 2
        for v in range(vectors):
            weight = math.sqrt(weights[v])
            shape = UNIT * weight * terms[0] / (math.sqrt(size) + LEAST_SIZE) * _PIECES / samples
            direction = UNIT * weight * terms[1] * _PIECES / samples
            for axis in range(3):
                for i in range(samples):
                    piece = i * _PIECES // samples
                    rows[n, v, piece, axis] += shape * paths[n, i, v, axis]
                    rows[n, v, piece, 3 + axis] += direction * paths[n, i, v, 3 + axis]
                rows[n, v, -1, axis] = weight * 2 * terms[2] * figures[n, v, MEAN + axis]
                rows[n, v, -1, 3 + axis] = weight * 6 * terms[3] * figures[n, v, TRAVEL + axis]
    return rows.reshape(count, -1)
