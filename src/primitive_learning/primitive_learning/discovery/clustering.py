"""Clustering whole movements: k-means, as in Fod §6, on the spectrum of a neighbourhood graph.

The graph (Zelnik-Manor and Perona's local scaling) lets a movement that people make in many ways
stay one cluster, where plain k-means would split it and join two tight ones instead.
"""

from dataclasses import dataclass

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
_RARE = 0.01  # share of the movements below which a sort need not have a cluster of its own


@dataclass(frozen=True)
class _Settings:
    """Chosen on the odd-numbered people of the four Kinect data sets, and on subsets of them.

    Distances are between `shape` vectors.

    Attributes:
        outlier: Bounds on the distance from all others at which a movement is a leftover.
        neighbourhood: Share of the movements that are each one's neighbours.
        alike: Distance within which movements differ by no more than style.
        unlike: Distance from which they are plainly different.
        repeat: Movements of one take are repeats, if they are no farther apart than this many
            times the distance to any other take.
        repeat_tie: Share of their affinity that repeats keep.
        separate: Least eigenvalue of the graph that can stand for a cluster.
        finer: A bonus added to the silhouette for each unit of ln(clusters), to favour more.
    """

    outlier: tuple[float, float] = (0.8, 1.45)
    neighbourhood: float = 1 / 30
    alike: float = 0.5
    unlike: float = 1.35
    repeat: float = 1.3
    repeat_tie: float = 0.05
    separate: float = 0.3
    finer: float = 0.045


_SETTINGS = _Settings()


class ShapeClusters:
    """Clusterings of one set of movements, into any number of clusters.

    Args:
        shapes: (movements, n) their `shape` vectors.
        takes: (movements,) a number for the recording, or the part of a long one, that each is in.
        most: The largest number of clusters that will be asked for.
        seed: The same seed gives the same result.
        must: Whether exactly that many are needed. Then outliers are set aside only if plenty of
            movements remain.
    """

    def __init__(
        self, shapes: Array, takes: Assignment, most: int, seed: int = 0, must: bool = False
    ) -> None:
        self._seed = seed
        drawn = np.sort(np.random.default_rng(seed).permutation(len(shapes))[: max(_SAMPLE, most)])
        distances = euclidean_distances(shapes[drawn]).astype(float)
        ranked = np.sort(distances, axis=1)
        usual = np.median(ranked[:, max(1, round(_RARE * len(drawn)))])
        outlier = np.clip(3 * usual, *_SETTINGS.outlier)
        common = ranked[:, 1] <= outlier
        if must and common.sum() < 2 * most:
            common[:], outlier = True, np.inf
        self._leftover = np.zeros(len(shapes), dtype=bool)
        self._leftover[drawn] = ~common
        common |= not common.any()  # the graph needs a member even if all are left over
        self.most = min(most, int(common.sum()))

        members = drawn[common]
        self._nearest = np.empty(len(shapes), dtype=np.intp)
        self._nearest[members] = np.arange(len(members))
        if len(others := np.setdiff1d(np.arange(len(shapes)), members)):
            nearest, apart = pairwise_distances_argmin_min(shapes[others], shapes[members])
            self._nearest[others] = nearest
            self._leftover[others] |= apart > outlier

        self._distances = distances[np.ix_(common, common)]
        repeats = _repeats(self._distances, takes[members])
        self._weights = 1 / repeats.sum(axis=1)
        affinity = _affinity(self._distances, self._weights)
        affinity[repeats | repeats.T] *= _SETTINGS.repeat_tie
        self._eigenvalues, self._spectrum = _spectrum(affinity, self.most)

    def assign(self, count: int) -> Assignment:
        """Cluster the movements.

        Args:
            count: Into how many clusters, up to `most`.

        Returns:
            (movements,) each one's cluster, or `LEFTOVER` if it is like no other.
        """
        return np.where(self._leftover, LEFTOVER, self._labels(count)[self._nearest])

    def assign_naturally(self) -> Assignment:
        """As `assign`, into as many clusters as the data supports.

        The graph has a large eigenvalue for each group that is loosely tied to the rest. But such
        a group may be only one person's style. So the result is the clustering with the best
        silhouette, among those of up to that many clusters.
        """
        groups = max(1, int((self._eigenvalues > _SETTINGS.separate).sum()))
        best = max(
            range(1, groups + 1),
            key=lambda count: self._silhouette(count) + _SETTINGS.finer * np.log(count),
        )
        return self.assign(best)

    def _silhouette(self, count: int) -> float:
        """The mean of (b − a) / max(a, b) over the movements (Rousseeuw).

        a is the mean distance to a movement's own cluster, and b that to the nearest other. They
        are bounded, so that nothing is gained by parting what is alike, or by joining what is not.
        """
        members = np.eye(count, dtype=bool)[self._labels(count)]
        shares = members * self._weights[:, None]
        totals, sizes = self._distances @ shares, shares.sum(axis=0) - shares
        means = np.where(sizes > 1e-9, totals / np.maximum(sizes, 1e-9), np.inf)
        between = np.where(members, np.inf, means).min(axis=1, initial=_SETTINGS.unlike)
        within = np.where(np.isinf(means[members]), between, means[members])  # alone, it scores 0
        within = np.maximum(within, _SETTINGS.alike)
        scores = (between - within) / np.maximum(within, between)
        return float(np.average(scores, weights=self._weights))

    def _labels(self, count: int) -> Assignment:
        points = self._spectrum[:, :count]
        points = points / np.maximum(np.linalg.norm(points, axis=1, keepdims=True), 1e-12)
        return np.asarray(k_means(points, count, self._seed).labels_, dtype=np.intp)


def _repeats(distances: Array, takes: Assignment) -> NDArray[np.bool_]:
    """(movements, movements) whether the second is the first, or repeats it in the same take.

    Repeats share one weight and are only weakly tied to each other, so that ten by one person do
    not become a cluster of their own. With nothing like it in another take, a movement has none.
    """
    same_take = takes[:, None] == takes
    elsewhere = np.where(same_take, np.inf, distances).min(axis=1, keepdims=True)
    radii = np.minimum(_SETTINGS.repeat * elsewhere, _SETTINGS.unlike)
    repeats = same_take & (distances <= radii) & (elsewhere < _SETTINGS.unlike)
    return repeats | np.eye(len(takes), dtype=bool)


def _affinity(distances: Array, weights: Array) -> Array:
    """(movements, movements) the graph. Each movement's scale is the radius of its neighbourhood.

    No pair counts for more than neighbours do, so a tight group stays tied to those around it.
    """
    rows, order = np.arange(len(distances)), np.argsort(distances, axis=1)
    wanted = 1 + max(2, _SETTINGS.neighbourhood * weights.sum())
    inside = (np.cumsum(weights[order], axis=1) < wanted - 1e-6).sum(axis=1)
    radii = distances[rows, order[rows, np.minimum(inside, len(rows) - 1)]]
    scales = np.maximum(radii, _SETTINGS.alike)
    affinity = np.exp(-np.maximum(4 * distances**2 / np.outer(scales, scales), 3)) + 1e-9
    np.fill_diagonal(affinity, 2e-3)
    return affinity * np.outer(weights, weights)


def _spectrum(affinity: Array, count: int) -> tuple[Array, Array]:
    """The leading (count,) eigenvalues and (movements, count) eigenvectors, once normalised."""
    size, factors = len(affinity), affinity.sum(axis=1) ** -0.5
    normalised = affinity * np.outer(factors, factors)
    values, vectors = eigh(normalised, subset_by_index=(size - count, size - 1))
    return values[::-1], vectors[:, ::-1]
