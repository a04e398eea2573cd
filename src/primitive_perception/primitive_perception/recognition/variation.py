"""What other people's movements may look like, given a few examples."""

import re

import numpy as np

from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.library import Library
from primitive_core.primitive import Primitive
from primitive_core.rotations import swing_twist
from primitive_perception.recognition.features import KINDS
from primitive_perception.recognition.limbs import Limbs

_STANCE = 0.32  # radians, at most, by which the hips may face another way
_POSTURE = 0.09  # radians: the standard deviation of a limb's own turn about each axis
_TILT = 0.12  # likewise of the pitch and roll of the whole body, as another sensor sees it
_GOLDEN = (5**0.5 - 1) / 2  # its multiples spread evenly, however many are taken
_ENOUGH = 10  # exemplars, up to which a twin lends its own; the two sides are never quite alike
_SIDE = re.compile("left|right")


def varied(points: Array, on_body: Array) -> Array:
    """The points, each as from another stance, posture and sensor; the same every time.

    Args:
        points: (points, features, 3). Features turn as their vectors do.
        on_body: (vectors,) whether each turns with the stance.
    """
    random = np.random.default_rng(0)
    turns = random.normal(0, _POSTURE, (len(points), len(on_body), 3))
    turns[..., :2] += random.normal(0, _TILT, (len(points), 1, 2)) * on_body[:, None]
    stances = _STANCE * (2 * (np.arange(len(points)) * _GOLDEN % 1) - 1)
    turns[..., 2] += np.outer(stances, on_body)
    turned = points.reshape(len(points), -1, KINDS, 3) @ swing_twist(turns)
    return turned.reshape(points.shape).astype(np.float32)


def twin(primitive: Primitive, library: Library) -> Primitive | None:
    """The same movement by the other side of the body, whose mirror image is a further example.

    Its name must have left and right exchanged, and so must its effector: `swipe_left` and
    `swipe_right` are no twins if one hand does both.

    Args:
        primitive: The movement.
        library: Where its twin is looked for.
    """
    name = primitive.name.lower()
    wanted = _SIDE.sub(lambda side: "left" if side[0] == "right" else "right", name)
    side = _SIDE.findall(human.mirror_name(primitive.effector))
    twins = (p for p in library if p.name.lower() == wanted and _SIDE.findall(p.effector) == side)
    return next(twins, None) if wanted != name else None


def with_twin(
    primitive: Primitive, library: Library, limbs: Limbs, samples: int, most: int
) -> Array:
    """A primitive's exemplars, and its twin's mirrored, as long as it has few of its own.

    Args:
        primitive: The movement.
        library: Where its twin is looked for.
        limbs: Gives the columns.
        samples: How many evenly spaced phases to give.
        most: The greatest number of exemplars.

    Returns:
        (exemplars, samples, joints) radians.
    """
    own, other = limbs.exemplars(primitive, samples, most), twin(primitive, library)
    if other is None or (room := min(_ENOUGH, most) - len(own)) <= 0:
        return own
    return np.concatenate([own, _mirrored(limbs.exemplars(other, samples, room))])


def _mirrored(poses: Array) -> Array:
    """(..., joints) in a mirror. Joints after the human model's are left as they are."""
    body, others = np.split(poses, [len(human.JOINTS)], axis=-1)
    return np.concatenate([human.mirror_angles(body), others], axis=-1)
