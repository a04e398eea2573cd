"""From a cluster to a primitive: which members stand for it, and what to call it."""

from collections.abc import Collection, Sequence
from itertools import count

import numpy as np

from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.primitive import Primitive
from primitive_learning.discovery.movements import Movement

MOST_EXEMPLARS = 24

_CORE = 0.85  # share of a cluster, nearest its centre, that may stand for it
_BOTH = 0.7  # share of the effector's travel from which its mirror image takes part too
_WAYS = (("back", "forward"), ("right", "left"), ("down", "up"))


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


def describe(primitive: Primitive, taken: Collection[str]) -> str:
    """A name that says what moves and which way, such as `left_hand_forward`.

    Args:
        primitive: What to name.
        taken: Names in use. A number is added to avoid them.
    """
    positions = human.landmark_positions(primitive.motion().select(human.JOINTS).angles)
    shifts = positions[round(primitive.apex * (len(positions) - 1))] - positions[0]
    effector = primitive.effector
    own, other = (shifts[human.LANDMARKS.index(n)] for n in (effector, human.mirror_name(effector)))
    axis = int(np.abs(own).argmax())
    part = effector.replace("ankle", "leg").replace("head", "trunk")
    if "_" in part and other[axis] / (own[axis] or 1) >= _BOTH:
        part = f"both_{part.partition('_')[2]}s"
    name = f"{part}_{_WAYS[axis][int(own[axis] > 0)]}"
    numbered = (name if number == 1 else f"{name}_{number}" for number in count(1))
    return next(name for name in numbered if name not in taken)
