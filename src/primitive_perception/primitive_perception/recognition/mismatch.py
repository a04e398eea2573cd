"""How unlike features are, with heavy tails: a limb that is quite wrong costs only so much."""

import numpy as np
from numpy.typing import NDArray

from primitive_core.arrays import Array
from primitive_core.compiled import kernel

STEP = np.float32(1 / 50)  # features lie within ±2.5, so a byte holds one to this

_ONE = np.float32(1)
_ONE_AS_BITS = np.int32(127 << 23)
_FRACTION = np.int32((1 << 23) - 1)
_PER_BIT = np.float32(2.0**-23)
_BEND, _SKEW = np.float32(0.4228), np.float32(0.1563)


def columns(features: Array) -> Array:
    """(points, features, 3) → (features, 3, points), as the functions here take references."""
    return np.ascontiguousarray(features.transpose(1, 2, 0), np.float32)


def mismatch(features: Array, references: Array, weights: Array) -> Array:
    """(n, features, 3) against `columns` → (n, points): Σ weight · log₂(1 + squared distance)."""
    total = np.zeros((len(features), references.shape[2]), np.float32)
    _fill(np.ascontiguousarray(features, np.float32), references, weights.astype(np.float32), total)
    return total


@kernel(nogil=True, fastmath=True)
def mismatch_by_part(features: Array, references: NDArray[np.int8], parts: Array) -> Array:
    """One row of `mismatch` for each row of weights in `parts`, against int8 `STEP`s."""
    total = np.zeros((len(parts), references.shape[2]), np.float32)
    for part in range(len(parts)):
        add_mismatch(features, references, parts[part], total[part], STEP)
    return total


@kernel(nogil=True, fastmath=True)
def _fill(features: Array, references: Array, weights: Array, total: Array) -> None:
    for row in range(len(features)):
        add_mismatch(features[row], references, weights, total[row])


@kernel(nogil=True, fastmath=True)
def add_mismatch(
    features: Array,
    references: NDArray[np.floating | np.int8],
    weights: Array,
    total: Array,
    unit: np.float32 = _ONE,
) -> None:
    """Add one row of `mismatch` to `total`. A feature of weight 0 is not read."""
    for index in range(len(weights)):
        if weights[index] > 0:
            x, y, z = features[index, 0], features[index, 1], features[index, 2]
            xs, ys, zs = references[index, 0], references[index, 1], references[index, 2]
            weight = weights[index]
            for point in range(len(total)):
                dx = np.float32(xs[point]) * unit - x
                dy = np.float32(ys[point]) * unit - y
                dz = np.float32(zs[point]) * unit - z
                # A float's bits are its log₂, straight between powers of two. A cubic bends that
                # to within 0.001, and unlike a call to log it runs on vector units.
                bits = np.float32(_ONE + dx * dx + dy * dy + dz * dz).view(np.int32)
                part = np.float32(np.int32(bits & _FRACTION)) * _PER_BIT
                straight = np.float32(np.int32(bits - _ONE_AS_BITS)) * _PER_BIT
                total[point] += weight * (straight + part * (_ONE - part) * (_BEND - _SKEW * part))
