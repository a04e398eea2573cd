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
_BITS = np.float32(2.0**23)
_CUBIC = np.float32(0.307004), np.float32(0.065439), np.float32(0.013686)
_BEND, _SKEW = np.float32(0.4228), np.float32(0.1563)


def columns(features: Array) -> Array:
    """(points, n, 3) `features` → (n, 3, points), as the functions here take references."""
    return np.ascontiguousarray(features.transpose(1, 2, 0), np.float32)


def mismatch(features: Array, references: Array, weights: Array) -> Array:
    """(n, points) Σ weight · log₂(1 + squared distance), over the features.

    Args:
        features: (n, features, 3).
        references: (features, 3, points) from `columns`.
        weights: (features,). A feature of weight 0 is not read.
    """
    total = np.zeros((len(features), references.shape[2]), np.float32)
    _fill(np.ascontiguousarray(features, np.float32), references, weights.astype(np.float32), total)
    return total


@kernel(fastmath=True, inline="always")
def log2(value: np.float32) -> np.float32:
    """log₂ of a positive `value`, within 0.001. Unlike a call to log, it runs on vector units.

    A float's bits are its log₂, straight between powers of two. A cubic bends that.
    """
    bits = np.float32(value).view(np.int32)
    part = np.float32(np.int32(bits & _FRACTION)) * _PER_BIT
    straight = np.float32(np.int32(bits - _ONE_AS_BITS)) * _PER_BIT
    return straight + part * (_ONE - part) * (_BEND - _SKEW * part)


@kernel(fastmath=True, inline="always")
def exp2(value: np.float32) -> np.float32:
    """2 to the power of a `value` above −126, within 0.002%: `log2` the other way round."""
    part = value - np.floor(value)
    bent = value - part * (_ONE - part) * (_CUBIC[0] + part * (_CUBIC[1] + part * _CUBIC[2]))
    return np.int32(np.int32(bent * _BITS) + _ONE_AS_BITS).view(np.float32)


@kernel(nogil=True)
def least_few(values: Array, count: int) -> NDArray[np.intp]:
    """The indices of the `count` least `values`, the least first. If they are too few, 0 pads."""
    indices, kept = np.zeros(count, np.intp), np.full(count, np.float32(np.inf))
    worst = kept[-1]
    for index in range(len(values)):
        if values[index] < worst:
            place = count - 1
            while place and kept[place - 1] > values[index]:
                kept[place], indices[place] = kept[place - 1], indices[place - 1]
                place -= 1
            kept[place], indices[place] = values[index], index
            worst = kept[-1]
    return indices


@kernel(nogil=True, fastmath=True)
def _fill(features: Array, references: Array, weights: Array, total: Array) -> None:
    for row in range(len(features)):
        add_mismatch(features[row], references, weights, total[row], _ONE)


@kernel(nogil=True, fastmath=True)
def add_mismatch(
    features: Array,
    references: NDArray[np.floating | np.int8],
    weights: Array,
    total: Array,
    unit: np.float32,
) -> None:
    """Add one row of `mismatch` to a total.

    Args:
        features: (features, 3).
        references: As for `mismatch`.
        weights: Likewise.
        total: (points,) updated in place.
        unit: What 1 stands for in the references.
    """
    for index in range(len(weights)):
        if weights[index] > 0:
            x, y, z = features[index, 0], features[index, 1], features[index, 2]
            xs, ys, zs = references[index, 0], references[index, 1], references[index, 2]
            weight = weights[index]
            for point in range(len(total)):
                dx = np.float32(xs[point]) * unit - x
                dy = np.float32(ys[point]) * unit - y
                dz = np.float32(zs[point]) * unit - z
                total[point] += weight * log2(_ONE + dx * dx + dy * dy + dz * dz)
