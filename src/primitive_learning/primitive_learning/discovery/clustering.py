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
_REPEAT = 0.9  # distance within which two movements of one take are partly averaged
_ALIKE = 1.0  # distance beyond which a movement of another take is no neighbour
_WIDEST = 1.4  # scale that other takes may give a movement
_NEIGHBOURS = 8
_AGREEMENT = 0.9  # share of the nearest neighbours that must be in a movement's own cluster
_CONFUSED = 0.15  # share of two clusters' neighbours in each other, from which they are merged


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

        same_take = takes[drawn[common], None] == takes[drawn[common]]
        # Repeats within a take are averaged, which removes the tracker's noise and keeps the style.
        weights = same_take * np.exp(-((distances[np.ix_(common, common)] / _REPEAT) ** 2))
        distances = euclidean_distances(weights @ self._shapes / weights.sum(axis=1)[:, None])
        elsewhere = np.where(same_take, np.inf, distances)
        self._spectrum = _spectrum(distances, elsewhere, self.most)
        # A movement with nothing like it in another take counts as its own neighbour.
        neighbours = np.argsort(elsewhere, axis=1, kind="stable")[:, :_NEIGHBOURS]
        close = np.take_along_axis(elsewhere, neighbours, axis=1) <= _ALIKE
        self._neighbours = np.where(close, neighbours, np.arange(len(close))[:, None])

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

        Clusters are added until their members differ little more than repetitions do. But that
        also separates people's styles. So the result is the finest clustering up to there in which
        most movements are put with their nearest neighbours from other takes, with any two
        clusters merged that those neighbours still confuse.
        """
        enough = np.clip(0.85 * self._usual**2, *_SCATTER)
        chosen = np.zeros(len(self._shapes), dtype=np.intp)
        for count in range(1, self.most + 1):
            labels = self._labels(count)
            if (labels[self._neighbours[:, :3]] == labels[:, None]).mean() >= _AGREEMENT:
                chosen = labels
            members = (self._shapes[labels == label] for label in np.unique(labels))
            scatter = sum(len(shapes) * shapes.var(axis=0).sum() for shapes in members)
            if scatter <= enough * (len(labels) - count):
                break
        return np.where(self._leftover, LEFTOVER, self._merged(chosen)[self._nearest])

    def _merged(self, labels: Assignment) -> Assignment:
        count = labels.max() + 1
        for _ in range(count - 1):
            votes = np.zeros((count, count))
            np.add.at(votes, (labels[:, None], labels[self._neighbours]), 1)
            totals = votes.sum(axis=1)
            confusion = np.triu((votes + votes.T) / np.maximum(totals[:, None] + totals, 1), 1)
            if confusion.max() < _CONFUSED:
                break
            kept, merged = np.unravel_index(confusion.argmax(), confusion.shape)
            labels = np.where(labels == merged, kept, labels)
        return labels

    def _labels(self, count: int) -> Assignment:
        points = self._spectrum[:, :count]
        points = points / np.maximum(np.linalg.norm(points, axis=1, keepdims=True), 1e-12)
        return np.asarray(k_means(points, count, self._seed).labels_, dtype=np.intp)


def _spectrum(distances: Array, elsewhere: Array, count: int) -> Array:
    """(movements, count): the leading eigenvectors of the normalised affinities.

    Each movement's scale is the distance to its neighbours in other takes, if it has such, and no
    pair counts for more than neighbours do. So one person's repeats are not a cluster of their own.
    """
    size = len(distances)
    neighbour = min(size - 1, int(np.clip(size // 16, 2, 30)))
    own, other = (np.sort(each, axis=1)[:, neighbour] for each in (distances, elsewhere))
    scales = np.maximum(np.where(other <= _WIDEST, other, own), 0.1)
    affinity = np.exp(-np.maximum(4 * distances**2 / np.outer(scales, scales), 3)) + 1e-9
    np.fill_diagonal(affinity, 1e-4)
    weights = affinity.sum(axis=1) ** -0.5
    affinity *= np.outer(weights, weights)
    return eigh(affinity, subset_by_index=(size - count, size - 1))[1][:, ::-1]
