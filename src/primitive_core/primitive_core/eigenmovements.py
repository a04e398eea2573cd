"""Eigenmovements: the principal components of segments of movement (Fod §5.4–5.5, eq. 2–5).

A segment is an array of (samples, joints) on a normalised time scale. Equations 4 and 5 as printed
leave out the mean that eq. 3 subtracts; here it is taken off and put back.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from primitive_core.arrays import Array

SAMPLES = 100  # for each joint of a segment


@dataclass(frozen=True, eq=False)
class Eigenmovements:
    """An orthonormal basis for segments, most significant first.

    Attributes:
        mean: (samples, joints) radians, eq. 2.
        vectors: (components, samples, joints) unit eigenvectors of the covariance, eq. 3.
        eigenvalues: rad², falling. It goes on past `vectors`, with those that were dropped.
    """

    mean: Array
    vectors: Array
    eigenvalues: Array

    @classmethod
    def fit(cls, segments: Array) -> Eigenmovements:
        """Every principal component of some segments.

        Args:
            segments: (segments, samples, joints) finite angles in radians.
        """
        mean = segments.mean(axis=0)
        rows = (segments - mean).reshape(len(segments), -1)
        if len(rows) > rows.shape[1]:
            eigenvalues, columns = np.linalg.eigh(rows.T @ rows / len(rows))
            eigenvalues, vectors = np.maximum(eigenvalues[::-1], 0), columns.T[::-1]
        else:
            _, singular, vectors = np.linalg.svd(rows, full_matrices=False)
            eigenvalues = singular**2 / len(rows)
        # An eigenvector's sign is arbitrary. Its largest entry is made positive.
        signs = np.sign(vectors[np.arange(len(vectors)), np.abs(vectors).argmax(axis=1)])
        return cls(mean, (vectors * signs[:, None]).reshape(-1, *mean.shape), eigenvalues)

    def __len__(self) -> int:
        return len(self.vectors)

    def keep(self, components: int) -> Eigenmovements:
        """The most significant components.

        Args:
            components: How many. If there are fewer, all are kept.
        """
        return Eigenmovements(self.mean, self.vectors[:components], self.eigenvalues)

    def project(self, segments: Array) -> Array:
        """The coefficients of segments, eq. 4.

        Args:
            segments: (..., samples, joints) radians.

        Returns:
            (..., components) radians.
        """
        return np.tensordot(segments - self.mean, self.vectors, axes=((-2, -1), (1, 2)))

    def reconstruct(self, coefficients: Array) -> Array:
        """The eigenmovements superposed, eq. 5.

        Args:
            coefficients: (..., components) radians.

        Returns:
            (..., samples, joints) radians.
        """
        return self.mean + np.tensordot(coefficients, self.vectors, axes=1)

    @property
    def dropped_variance(self) -> float:
        """The mean squared error of projecting the fitted segments, in rad², by eq. 10."""
        return float(self.eigenvalues[len(self) :].sum())
