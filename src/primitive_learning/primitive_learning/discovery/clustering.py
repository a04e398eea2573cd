"""Clustering whole movements: k-means, as in Fod §6, on the spectrum of a neighbourhood graph.

The graph (Zelnik-Manor and Perona's local scaling) lets a movement that people make in many ways
stay one cluster, where plain k-means would split it and join two tight ones instead.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import eigh
from sklearn.metrics import euclidean_distances, pairwise_distances_argmin_min

from primitive_core.arrays import Array
from primitive_learning.discovery.codebook import k_means

LEFTOVER = -1
MOST_CHOSEN = 30  # clusters, where their number is left to the data

Assignment = NDArray[np.intp]

_SAMPLE = 2000  # movements in the graph; each of the others goes with its nearest there
_STRANGE = (0.8, 1.35)  # bounds on the distance from all others at which a shape is a leftover
_SCATTER = (0.12, 0.8)  # bounds on the variance within clusters at which there are enough
_RARE = 0.01  # share of the movements below which a sort need not have a cluster of its own


class ShapeClusters:
    """Clusterings of one set of movements, into any number of clusters.

    Args:
        shapes: (movements, n) their `shape` vectors.
        most: The largest number of clusters that will be asked for.
        seed: The same seed gives the same result.
        must: Whether exactly that many are needed. Then outliers are set aside only if plenty of
            movements remain.
    """

    def __init__(self, shapes: Array, most: int, seed: int = 0, must: bool = False) -> None:
        self._seed = seed
        drawn = np.sort(np.random.default_rng(seed).permutation(len(shapes))[: max(_SAMPLE, most)])
        distances = euclidean_distances(shapes[drawn]).astype(float)
        ranked = np.sort(distances, axis=1)
        self._usual = float(np.median(ranked[:, max(1, round(_RARE * len(drawn)))]))
        strange = np.clip(3 * self._usual, *_STRANGE)
        common = ranked[:, 1] <= strange
        if must and common.sum() < 2 * most:
            common[:], strange = True, np.inf
        self._leftover = np.zeros(len(shapes), dtype=bool)
        self._leftover[drawn] = ~common
        common |= not common.any()  # the graph needs a member even if all are left over
        self.most = min(most, int(common.sum()))

        self._shapes = shapes[drawn[common]]
        self._nearest, apart = pairwise_distances_argmin_min(shapes, self._shapes)
        self._leftover |= apart > strange
        self._nearest[drawn[common]] = np.arange(len(self._shapes))
        self._spectrum = _spectrum(distances[np.ix_(common, common)], self.most)

    def assign(self, count: int) -> Assignment:
        """Cluster the movements.

        Args:
            count: Into how many clusters, up to `most`.

        Returns:
            (movements,) each one's cluster, or `LEFTOVER` if it is like no other.
        """
        return np.where(self._leftover, LEFTOVER, self._labels(count)[self._nearest])

    def natural_count(self) -> int:
        """The fewest clusters whose members differ little more than repetitions do."""
        enough = np.clip(0.85 * self._usual**2, *_SCATTER)
        for count in range(1, self.most):
            labels = self._labels(count)
            members = (self._shapes[labels == label] for label in np.unique(labels))
            scatter = sum(len(shapes) * shapes.var(axis=0).sum() for shapes in members)
            if scatter / (len(labels) - count) <= enough:
                return count
        return self.most

    def _labels(self, count: int) -> Assignment:
        points = self._spectrum[:, :count]
        points = points / np.maximum(np.linalg.norm(points, axis=1, keepdims=True), 1e-12)
        return np.asarray(k_means(points, count, self._seed).labels_, dtype=np.intp)


def _spectrum(distances: Array, count: int) -> Array:
    """(movements, count): the leading eigenvectors of the normalised affinities."""
    size = len(distances)
    neighbour = min(size - 1, int(np.clip(size // 16, 2, 30)))
    scales = np.maximum(np.sort(distances, axis=1)[:, neighbour], 0.1)
    affinity = np.exp(-2 * distances**2 / np.outer(scales, scales)) + 1e-9
    np.fill_diagonal(affinity, 1e-3)
    weights = affinity.sum(axis=1) ** -0.5
    affinity *= np.outer(weights, weights)
    return eigh(affinity, subset_by_index=(size - count, size - 1))[1][:, ::-1]
