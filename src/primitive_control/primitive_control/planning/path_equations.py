"""The normal equations of a least-squares problem over a sampled path.

Each term depends on three poses in a row at most. The equations are then banded, and solving them
takes time in proportion to the path's length.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import solveh_banded

from primitive_core.arrays import Array


class Cost(NamedTuple):
    """The second and the first derivative of a cost, for each of the values that bear it."""

    curvature: Array
    gradient: Array


class PathEquations:
    """Gathers terms, and finds the step that lowers their sum the most.

    Args:
        normal, slope: (poses, size, size) JᵀJ and (poses, size) Jᵀ·error, of each pose on its own.
    """

    def __init__(self, normal: Array, slope: Array) -> None:
        count, size = slope.shape
        self._slope, self._diagonal = slope.copy(), np.arange(size)
        self._rows = np.zeros((count, size, 4, size))  # each pose's, from its own block rightwards
        self._rows[:, :, 0] = normal

    def add_coordinates(self, stencil: Array, cost: Cost) -> None:
        """A `cost` on each coordinate, or on its differences.

        Args:
            stencil: (span,) the weights of one to three poses in a row.
            cost: (poses − span + 1, size).
        """
        count, diagonal = len(cost.gradient), self._diagonal
        for first, weight in enumerate(stencil):
            poses = slice(first, first + count)
            self._slope[poses] -= weight * cost.gradient
            for offset, other in enumerate(stencil[first:]):
                self._rows[poses, diagonal, offset, diagonal] += weight * other * cost.curvature

    def add_single(self, poses: np.ndarray, jacobian: Array, cost: Cost) -> None:
        """A `cost` on n values that each depend on one of `poses`, by an (n, size) `jacobian`."""
        outer = (cost.curvature[:, None] * jacobian)[:, None] * jacobian[..., None]
        np.add.at(self._rows[:, :, 0], poses, outer)
        np.add.at(self._slope, poses, -cost.gradient[:, None] * jacobian)

    def add_triple(self, jacobian: Array, cost: Cost) -> None:
        """A `cost` on values that depend on three poses in a row.

        Args:
            jacobian: (poses − 2, values, 3 · size).
            cost: (poses − 2, values).
        """
        count, size = len(jacobian), len(self._diagonal)
        normal = (jacobian * cost.curvature[..., None]).swapaxes(1, 2) @ jacobian
        normal = normal.reshape(count, 3, size, 3, size)
        slope = (cost.gradient[:, None] @ jacobian).reshape(count, 3, size)
        for first in range(3):
            self._rows[first : first + count, :, : 3 - first] += normal[:, first, :, first:]
            self._slope[first : first + count] -= slope[:, first]

    def solve(self) -> Array:
        """(poses, size) the step."""
        (count, size), rows = self._slope.shape, self._diagonal[:, None]
        band = self._rows.reshape(count, size, -1)[:, rows, rows + np.arange(3 * size)]
        band = band.reshape(count * size, -1).T
        step = solveh_banded(band, self._slope.ravel(), lower=True, check_finite=False)
        return step.reshape(count, size)
