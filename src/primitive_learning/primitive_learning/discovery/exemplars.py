"""From a cluster to a primitive: which members stand for it."""

from collections.abc import Sequence

import numpy as np

from primitive_core.arrays import Array
from primitive_learning.discovery.movements import Movement

MOST_EXEMPLARS = 24

_CORE = 0.85  # share of a cluster, nearest its centre, that may stand for it


def choose_exemplars(movements: Sequence[Movement], shapes: Array) -> list[int]:
    """The most typical member, then those that reach farthest from all chosen so far.

    They lie at the cluster's extents, so that its other members are mixtures of them (Drumwright
    §III-B). The least typical members are passed over, as they are often badly tracked or cut.

    Args:
        movements: The members of one cluster.
        shapes: (movements, n) their `shape` vectors.

    Returns:
        Up to `MOST_EXEMPLARS` indices into `movements`.
    """
    typical = np.argsort(np.linalg.norm(shapes - shapes.mean(axis=0), axis=1), kind="stable")
    core = typical[: int(np.ceil(_CORE * len(typical)))]
    paths = (movements[member].path for member in core)
    apexes = np.array([path[np.linalg.norm(path - path[0], axis=1).argmax()] for path in paths])
    chosen, apart = [0], np.full(len(core), np.inf)
    while len(chosen) < min(MOST_EXEMPLARS, len(core)):
        apart = np.minimum(apart, np.linalg.norm(apexes - apexes[chosen[-1]], axis=1))
        apart[chosen] = -1
        chosen.append(int(apart.argmax()))
    return [int(member) for member in core[chosen]]
