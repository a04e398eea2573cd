"""Coding segments by eigenmovements and clusters, and what that costs (Fod §5.4–7, eq. 6–12)."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.interpolate import CubicSpline
from sklearn.cluster import KMeans
from sklearn.exceptions import ConvergenceWarning
from sklearn.metrics import pairwise_distances_argmin

from primitive_core.arrays import Array
from primitive_core.eigenmovements import SAMPLES, Eigenmovements
from primitive_core.motion import Motion

COMPONENTS = 30  # as in the paper

Span = tuple[float, float]  # start and end, in seconds


class Errors(NamedTuple):
    """Each segment's squared error (eq. 6) in rad², and the two terms of eq. 9 that it sums."""

    projection: Array
    clustering: Array
    total: Array


@dataclass(frozen=True, eq=False)
class Codebook:
    """Eigenmovements, and the (clusters, components) centres of k-means in their space."""

    basis: Eigenmovements
    centres: Array

    @classmethod
    def fit(cls, segments: Array, basis: Eigenmovements, clusters: int, seed: int = 0) -> Codebook:
        """Cluster segments in the space of some eigenmovements.

        Args:
            segments: (segments, samples, joints) radians.
            basis: The eigenmovements to project them on.
            clusters: How many.
            seed: The same seed gives the same result.
        """
        return cls(basis, k_means(basis.project(segments), clusters, seed).cluster_centers_)

    @classmethod
    def within(cls, segments: Array, basis: Eigenmovements, rms: float, seed: int = 0) -> Codebook:
        """As `fit`, with the fewest clusters that keep the error within a limit.

        Args:
            segments: (segments, samples, joints) radians.
            basis: The eigenmovements to project them on.
            rms: The limit, in radians. If it cannot be met, each segment is its own cluster.
            seed: The same seed gives the same result.
        """
        low, high = 1, len(segments)
        while low < high:
            middle = min(2 * low, (low + high) // 2)  # the answer is usually small
            errors = cls.fit(segments, basis, middle, seed).errors(segments)
            if angular_error(errors.total.mean(), basis) <= rms:
                high = middle
            else:
                low = middle + 1
        return cls.fit(segments, basis, low, seed)

    def projected(self, segments: Array) -> Array:
        """Segments as the eigenmovements alone reconstruct them, in the same shape.

        Args:
            segments: (segments, samples, joints) radians.
        """
        return self.basis.reconstruct(self.basis.project(segments))

    def clustered(self, segments: Array) -> Array:
        """Segments, each replaced by its nearest centre (eq. 8), in the same shape.

        Args:
            segments: (segments, samples, joints) radians.
        """
        nearest = pairwise_distances_argmin(self.basis.project(segments), self.centres)
        return self.basis.reconstruct(self.centres[nearest])

    def errors(self, segments: Array) -> Errors:
        """The errors, each measured on the reconstructions so that eq. 10 and 12 can be checked.

        Args:
            segments: (segments, samples, joints) radians.
        """
        projected, clustered = self.projected(segments), self.clustered(segments)
        pairs = ((segments, projected), (projected, clustered), (segments, clustered))
        return Errors(*(((one - other) ** 2).sum(axis=(1, 2)) for one, other in pairs))


def k_means(points: Array, clusters: int, seed: int) -> KMeans:
    """The best of several starts. Points that coincide may leave some clusters empty.

    Args:
        points: (points, dimensions).
        clusters: How many.
        seed: The same seed gives the same result.
    """
    starts = 10 if len(points) * clusters < 20_000 else 2
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)
        return KMeans(clusters, n_init=starts, random_state=seed).fit(points)


def angular_error(squared: ArrayLike, basis: Eigenmovements) -> Array:
    """The RMS error of one sample, in radians (eq. 7).

    Args:
        squared: (...,) segments' squared errors, in rad².
        basis: Gives the number of samples in a segment.
    """
    return np.sqrt(np.divide(squared, basis.mean.size))


def components_within(basis: Eigenmovements, rms: float) -> int:
    """The fewest components whose projection error, by eq. 10, is within a limit.

    Args:
        basis: Every eigenmovement of the segments.
        rms: The limit, in radians.
    """
    dropped = np.cumsum(basis.eigenvalues[::-1])[::-1]
    return max(1, int((angular_error(dropped, basis) > rms).sum()))


def cut_segment(motion: Motion, span: Span, samples: int = SAMPLES) -> Array:
    """Part of a motion, on a normalised time scale.

    Args:
        motion: A filtered motion. NaN reads as 0.
        span: The start and end of the part, in seconds.
        samples: At how many evenly spaced phases.

    Returns:
        (samples, joints) radians.
    """
    first, last = np.searchsorted(motion.times, span)
    frames = slice(max(0, first - 2), last + 3)
    spline = CubicSpline(motion.times[frames], np.nan_to_num(motion.angles[frames]))
    return spline(np.linspace(*span, samples))


def restore_timing(motion: Motion, spans: Sequence[Span], segments: Array) -> Motion:
    """Segments, sequenced at the motion's times by cubic splines (§5.5).

    Between two of them the angles run straight from the end of one to the start of the next.

    Args:
        motion: Gives the times and the joints.
        spans: Each segment's start and end, in seconds.
        segments: (segments, samples, joints) radians.
    """
    angles = np.full(motion.angles.shape, np.nan)
    for (start, end), segment in zip(spans, segments, strict=True):
        frames = slice(*np.searchsorted(motion.times, [start, np.nextafter(end, np.inf)]))
        spline = CubicSpline(np.linspace(start, end, len(segment)), segment)
        angles[frames] = spline(motion.times[frames])
    covered: NDArray[np.bool_] = ~np.isnan(angles[:, 0])
    return Motion(motion.times[covered], motion.joints, angles[covered]).resample(motion.times)
