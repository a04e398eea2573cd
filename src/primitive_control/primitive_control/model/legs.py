"""A robot's legs: where its soles are, and inverse kinematics that places them and its weight.

Poses are solved many at a time, since a plan has a hundred. The world has its floor at z = 0.
"""

from typing import NamedTuple

import mujoco
import numpy as np
from scipy.spatial.transform import Rotation

from primitive_control.model.dynamics import Dynamics
from primitive_control.model.soles import Sole
from primitive_core.arrays import Array

GRAVITY = 9.81  # m/s²

# What an error of one metre or radian costs. The pelvis's tilt gives way first.
_PLANTED, _SWINGING = np.repeat([100.0, 30.0], 3), np.repeat([3.0, 0.3], 3)
_WEIGHT, _HEIGHT, _TILT, _LIMIT = 30.0, 3.0, 1.0, 14.0
_MARGIN = 0.07  # radians from a joint's limit at which it starts to cost
_DAMPING, _MAX_STEP, _SETTLED = 1e-3, 0.4, 2e-3
_REACH = 0.975  # of a straight leg, which a swinging one keeps within


class Postures(NamedTuple):
    """Some poses of a robot in the world.

    Attributes:
        joints: (poses, joints) radians.
        origins, rotations: (poses, 3) metres and (poses, 3, 3), of the base frame.
    """

    joints: Array
    origins: Array
    rotations: Array


class Placement(NamedTuple):
    """What the legs are to bring about in each pose, in the world.

    Attributes:
        soles, turns: (poses, 2, 3) metres and (poses, 2, 3, 3), for the left and right sole.
        swinging: (poses, 2) from 0 for a foot that is exactly there, to 1 for one that may yield.
        heights: (poses,) metres, of the base frame.
        centres: (poses, 2) metres: the point of the floor under the centre of mass.
    """

    soles: Array
    turns: Array
    swinging: Array
    heights: Array
    centres: Array

    @property
    def planted(self) -> np.ndarray:
        """(poses, 2) whether each foot must be exactly in its place."""
        return self.swinging < 0.01


class Linkage(NamedTuple):
    """Some postures in the world, with what it takes to differentiate them.

    The *coordinates* are the base's three shifts, and then the *hinges*: the base's three turns
    about its origin, and the joints that are free.

    Attributes:
        postures: The postures.
        joints: (joints,) mask of those that are free.
        positions, frames: (poses, bodies, 3) each link's origin, and (poses, bodies, 3, 3) axes.
        masses: (poses, bodies, 3) each link's centre of mass.
        axes, anchors: (poses, hinges, 3) each hinge's direction, and a point on it.
        carried: (hinges, bodies) 1 where a hinge moves a link.
    """

    postures: Postures
    joints: np.ndarray
    positions: Array
    frames: Array
    masses: Array
    axes: Array
    anchors: Array
    carried: Array

    def moved(self, step: Array) -> Postures:
        """The postures after a (poses, coordinates) `step`."""
        joints, origins, rotations = self.postures
        joints = joints.copy()
        joints[:, self.joints] += step[:, 6:]
        turns = Rotation.from_rotvec(step[:, 3:6]).as_matrix()
        return Postures(joints, origins + step[:, :3], turns @ rotations)


class Legs:
    """Two legs of six joints or more. Left comes before right.

    Args:
        model: The robot, with its base fixed.
        hips, feet: Each leg's body at the hip, and the one that carries its sole.
        soles: Each foot's.
        limits: (2, joints) the lower and upper position limits, in radians.

    Attributes:
        joints: (2, joints) a mask for each leg.
        mask: (joints,) of both.
        offsets, mounts: (2, 3) each sole's centre and (2, 3, 3) its axes, in its body's frame.
        straight: (2, 3) each sole's centre in the base frame, at the zero pose.
        length: Metres from hip to ankle.
        below: (2, 3) each sole's centre from the origin of its body, along the base frame's axes.
        mass: Of the whole robot, in kg.
        shares: (bodies,) each link's share of it.
        inertias: (bodies, 3, 3) kg·m², about each link's centre of mass and in its own axes.
    """

    def __init__(
        self,
        model: mujoco.MjModel,
        hips: list[int],
        feet: list[int],
        soles: list[Sole],
        limits: Array,
    ) -> None:
        self._model, self._dynamics = model, Dynamics(model)
        self._hips, self.feet = hips, feet
        zero = self._dynamics
        zero.pose(model.qpos0)
        self.joints: np.ndarray = zero.moves[feet] > 0
        self.mask: np.ndarray = np.logical_or(*self.joints)
        self.below = np.array([sole.centre for sole in soles])
        self.mounts = zero.rotations[feet].swapaxes(1, 2).copy()
        self.offsets = (self.mounts @ self.below[..., None])[..., 0]
        self.straight = zero.positions[feet] + self.below
        self.length = float(np.linalg.norm(zero.positions[hips[0]] - zero.positions[feet[0]]))
        self.mass = float(model.body_mass.sum())
        self.shares = model.body_mass / self.mass
        principal = Rotation.from_quat(model.body_iquat[:, [1, 2, 3, 0]]).as_matrix()
        self.inertias: Array = principal * model.body_inertia[:, None] @ principal.swapaxes(1, 2)
        self._limits = limits

    def soles(self, poses: Array) -> tuple[Array, Array]:
        """Centres (n, 2, 3) and axes (n, 2, 3, 3) in the base frame, for (n, joints) `poses`."""
        return self._soles(*self._dynamics.poses(poses)[:2])

    def centres(self, postures: Postures) -> Array:
        """(poses, 3) the robot's centre of mass in the world, in each of `postures`."""
        return self.shares @ self._masses(*self._in_world(postures)[:2])

    def linkage(self, postures: Postures, joints: np.ndarray) -> Linkage:
        """Some `postures`, with the base and a (joints,) mask of `joints` free to move."""
        positions, frames, axes = self._in_world(postures)
        origins, upright = postures.origins[:, None], np.tile(np.eye(3), (len(axes), 1, 1))
        return Linkage(
            postures,
            joints,
            positions,
            frames,
            self._masses(positions, frames),
            np.hstack([upright, axes[:, joints]]),
            np.hstack([origins, origins, origins, positions[:, self._model.jnt_bodyid[joints]]]),
            np.vstack([np.ones((3, len(self.shares))), self._dynamics.moves[:, joints].T]),
        )

    def centre_jacobian(self, linkage: Linkage) -> Array:
        """(poses, 3, coordinates) of the centre of mass in a `linkage`."""
        carried = linkage.carried * self.shares
        levers = carried @ linkage.masses - carried.sum(axis=1)[:, None] * linkage.anchors
        moving = np.cross(linkage.axes, levers).swapaxes(1, 2)
        return np.concatenate([np.tile(np.eye(3), (len(moving), 1, 1)), moving], axis=2)

    def solve(self, start: Postures, wanted: Placement) -> Postures:
        """Move the base and the legs, by damped least squares, in each pose on its own.

        Args:
            start: A first guess, with bent knees. The joints above the legs stay as they are.
            wanted: What to bring about.
        """
        postures = start
        for _ in range(12):
            linkage = self.linkage(postures, self.mask)
            normal, slope = self.equations(linkage, wanted)
            jacobian = _WEIGHT * self.centre_jacobian(linkage)[:, :2]
            error = _WEIGHT * (wanted.centres - self.shares @ linkage.masses[..., :2])
            normal += jacobian.swapaxes(1, 2) @ jacobian
            slope += (error[:, None] @ jacobian)[:, 0]
            step = np.linalg.solve(normal, slope[..., None])[..., 0]
            largest = abs(step).max(axis=1, keepdims=True)
            postures = linkage.moved(step * _MAX_STEP / np.maximum(largest, _MAX_STEP))
            if largest.max() < _SETTLED:
                break
        return self.limited(postures)

    def equations(self, linkage: Linkage, wanted: Placement) -> tuple[Array, Array]:
        """The normal equations of a step towards the soles and the pelvis, and from the limits.

        Args:
            linkage: Where the step starts. The legs are among its joints.
            wanted: What to bring about. Its `centres` are not used.

        Returns:
            (poses, coordinates, coordinates) JᵀJ, and (poses, coordinates) Jᵀ·error.
        """
        (joints, origins, rotations), count = linkage.postures, len(linkage.axes)
        feet = _PLANTED * (_SWINGING / _PLANTED) ** wanted.swinging[..., None]
        pelvis = np.tile([_HEIGHT, _TILT, _TILT, _TILT], (count, 1))
        weights = np.hstack([feet.reshape(count, 12), pelvis])
        soles, turns = self._soles(linkage.positions, linkage.frames)
        jacobian = np.zeros((count, 16, 3 + len(linkage.carried)))
        jacobian[:, 12:, 2:6] = np.eye(4)
        for side, foot in enumerate(self.feet):
            rows, turning = jacobian[:, 6 * side :], linkage.axes * linkage.carried[:, [foot]]
            moving = np.cross(turning, soles[:, side, None] - linkage.anchors)
            rows[:, :3, :3] = np.eye(3)
            rows[:, :6, 3:] = np.concatenate([moving, turning], axis=2).swapaxes(1, 2)
        misses = self._in_reach(wanted, linkage.positions[:, self._hips], turns) - soles
        twists = rotation_vectors(wanted.turns @ turns.swapaxes(2, 3))
        errors = np.column_stack(
            [
                np.concatenate([misses, twists], axis=2).reshape(count, 12),
                wanted.heights - origins[:, 2],
                -rotation_vectors(rotations),
            ]
        )
        weighted = (jacobian * weights[..., None] ** 2).swapaxes(1, 2)
        normal, slope = weighted @ jacobian, (weighted @ errors[..., None])[..., 0]
        inwards = np.clip(joints, self._limits[0] + _MARGIN, self._limits[1] - _MARGIN) - joints
        inwards = (inwards * self.mask)[:, linkage.joints]
        stiffness = _LIMIT**2 * abs(inwards) / _MARGIN  # the cost is cubic, so paths are smooth
        diagonal = np.arange(slope.shape[1])
        slope[:, 6:] += stiffness * inwards
        normal[:, diagonal[6:], diagonal[6:]] += 2 * stiffness
        normal[:, diagonal, diagonal] += _DAMPING
        return normal, slope

    def limited(self, postures: Postures) -> Postures:
        """The `postures`, with every joint within its limits."""
        return postures._replace(joints=np.clip(postures.joints, *self._limits))

    def misses(self, postures: Postures, wanted: Placement) -> Array:
        """(poses, 2) metres by which each sole of `postures` misses the place that is `wanted`.

        A planted sole's tilt counts too, by how far that would move the hips.
        """
        soles, turns = self._soles(*self._in_world(postures)[:2])
        tilts = rotation_vectors(wanted.turns @ turns.swapaxes(2, 3)) * self.length
        tilts *= wanted.planted[..., None]
        return np.linalg.norm(np.concatenate([wanted.soles - soles, tilts], axis=2), axis=2)

    def _in_reach(self, wanted: Placement, hips: Array, turns: Array) -> Array:
        """The wanted soles, with a swinging one drawn towards its hip until the knee can bend."""
        rays = wanted.soles - (turns @ self.below[..., None])[..., 0] - hips
        lengths = np.linalg.norm(rays, axis=2) / self.length
        excess = np.logaddexp(0, (lengths - _REACH) / 0.01) * 0.01
        return (
            wanted.soles - rays * (np.minimum(4 * wanted.swinging, 1) * excess / lengths)[..., None]
        )

    def _in_world(self, postures: Postures) -> tuple[Array, Array, Array]:
        positions, frames, axes = self._dynamics.poses(postures.joints)
        inverse = postures.rotations.swapaxes(1, 2)
        placed = positions @ inverse + postures.origins[:, None]
        return placed, postures.rotations[:, None] @ frames, axes @ inverse

    def _soles(self, positions: Array, rotations: Array) -> tuple[Array, Array]:
        frames = rotations[:, self.feet]
        centres = positions[:, self.feet] + (frames @ self.offsets[..., None])[..., 0]
        return centres, frames @ self.mounts

    def _masses(self, positions: Array, rotations: Array) -> Array:
        return positions + (rotations @ self._model.body_ipos[..., None])[..., 0]


def rotation_vectors(matrices: Array) -> Array:
    """(..., 3) the axis times the angle of (..., 3, 3) rotation `matrices`, short of a half turn.

    scipy's `Rotation` would first orthogonalise them, which takes longer than all the rest.
    """
    sines = (matrices[..., [2, 0, 1], [1, 2, 0]] - matrices[..., [1, 2, 0], [2, 0, 1]]) / 2
    sine = np.sqrt((sines * sines).sum(axis=-1, keepdims=True)) + 1e-12
    return sines * np.arctan2(sine, (matrices.trace(0, -2, -1)[..., None] - 1) / 2) / sine
