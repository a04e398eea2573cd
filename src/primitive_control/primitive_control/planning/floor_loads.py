"""What a sampled movement asks of the floor, and how that changes with the poses.

The floor's wrench is the rate of change of the links' momenta, less gravity's. Rates are
differences, so the loads at one sample depend on three poses: the last, its own and the next.
"""

from typing import NamedTuple

import numpy as np

from primitive_control.model.legs import GRAVITY, Legs, Linkage, rotation_vectors
from primitive_control.model.stance import Stance
from primitive_core.arrays import Array


class Loads(NamedTuple):
    """The loads at each sample but the first and the last.

    Each is (samples, size, 1 + 3 · coordinates): its value, and then its derivatives by the
    coordinates of the three poses.

    Attributes:
        pressure, capture: The centre of pressure and the capture point: x and y in metres.
        friction: The level force, x and y, divided by the upright one.
        twist: The moment about the upright through the support area, divided likewise, in metres.
        weight: The upright force, in weights of the robot.
    """

    pressure: Array
    capture: Array
    friction: Array
    twist: Array
    weight: Array


def floor_loads(stance: Stance, linkage: Linkage, step: float, middles: Array) -> Loads:
    """The loads of a movement.

    Args:
        stance: The robot's.
        linkage: Its poses.
        step: Seconds between them.
        middles: (poses − 2, 2) the centre of the support area, in the world.
    """
    legs = stance.legs
    centres, moving = legs.shares @ linkage.masses, legs.centre_jacobian(linkage)
    still = np.zeros_like(moving[2:])
    centre = np.concatenate([centres[1:-1, :, None], still, moving[1:-1], still], axis=2)
    velocity, force = _mean_and_rate(np.diff(centres, axis=0), -moving[:-1], moving[1:], step)
    angular, moment = _mean_and_rate(*_swept(legs, linkage), step)

    force, moment = (
        force / GRAVITY,
        moment / GRAVITY + np.cross(centre, (0, 0, 1), axisa=1, axisc=1),
    )
    force[:, 2, 0] += 1
    weight, level = force[:, 2:], np.array([[1], [-1]])
    twist = moment[:, 2:] + (middles[:, ::-1, None] * level * force[:, :2]).sum(1, keepdims=True)
    spin = angular - np.cross(centre[..., :1], velocity, axis=1)
    spin[..., 1:] -= np.cross(centre[..., 1:], velocity[..., :1], axis=1)
    speed = velocity[:, :2] + spin[:, [1, 0]] * level / stance.height
    return Loads(
        _ratio(-level * moment[:, [1, 0]], weight),
        centre[:, :2] + speed / stance.frequency,
        _ratio(force[:, :2], weight),
        _ratio(twist, weight),
        weight,
    )


def _swept(legs: Legs, linkage: Linkage) -> tuple[Array, Array, Array]:
    """The angular momentum about the world's origin from each pose to the next, times the step.

    For each kilogram of the robot it is Σ share · r × r' + inertia · turn. Its derivatives by the
    pose before and by the pose after follow it.
    """
    places, frames, carried = linkage.masses, linkage.frames, linkage.carried
    inertias = frames @ (legs.inertias / legs.mass) @ frames.swapaxes(2, 3)
    turns = rotation_vectors(frames[1:] @ frames[:-1].swapaxes(2, 3))
    own = ((inertias[1:] + inertias[:-1]) / 2 @ turns[..., None])[..., 0].sum(axis=1)
    borne = (carried @ inertias.reshape(*places.shape[:2], 9)).reshape(len(places), -1, 3, 3)

    def derivative(poses: slice, others: Array) -> Array:
        """Of Σ share · other × r, by the coordinates that move r."""
        axes, weighted = linkage.axes[poses], others * legs.shares[:, None]
        outer = (places[poses, :, :, None] * weighted[:, :, None]).reshape(len(others), -1, 9)
        outer = (carried @ outer).reshape(len(others), -1, 3, 3)
        outer -= linkage.anchors[poses, :, :, None] * (carried @ weighted)[:, :, None]
        hinges = ((borne[poses] - outer) @ axes[..., None])[..., 0]
        hinges += axes * outer.trace(0, 2, 3)[..., None]
        shifts = np.cross(weighted.sum(axis=1)[:, None], np.eye(3))
        return np.hstack([shifts, hinges]).swapaxes(1, 2)

    swept = own + legs.shares @ np.cross(places[:-1], places[1:])
    return swept, -derivative(slice(-1), places[1:]), derivative(slice(1, None), places[:-1])


def _mean_and_rate(values: Array, before: Array, after: Array, step: float) -> tuple[Array, Array]:
    """A momentum at the inner samples, and its rate, from what it sweeps between two samples."""
    values, still = values[..., None], np.zeros_like(before[1:])
    early = np.concatenate([values[:-1], before[:-1], after[:-1], still], axis=2)
    late = np.concatenate([values[1:], still, before[1:], after[1:]], axis=2)
    return (early + late) / (2 * step), (late - early) / step**2


def _ratio(values: Array, weight: Array) -> Array:
    load = np.maximum(weight[..., :1], 0.1)
    ratio = values / load
    ratio[..., 1:] -= ratio[..., :1] * weight[..., 1:] / load
    return ratio
