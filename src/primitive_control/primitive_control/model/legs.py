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
        below: (2, 3) the same from the origin of its body.
        mass: Of the whole robot, in kg.
        shares, inertias: (bodies,) each link's share of it, and (bodies, 3) its moments in kg·m².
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
        self.inertias: Array = model.body_inertia
        self._lower, self._upper = limits[:, self.mask]

    def soles(self, poses: Array) -> tuple[Array, Array]:
        """Centres (n, 2, 3) and axes (n, 2, 3, 3) in the base frame, for (n, joints) `poses`."""
        return self._soles(*self._dynamics.poses(poses)[:2])

    def links(self, postures: Postures) -> tuple[Array, Array]:
        """Each link's (poses, bodies, 3) centre of mass and principal axes, in `postures`."""
        positions, rotations, _ = self._in_world(postures)
        principal = Rotation.from_quat(self._model.body_iquat[:, [1, 2, 3, 0]]).as_matrix()
        return self._masses(positions, rotations), rotations @ principal

    def centres(self, postures: Postures) -> Array:
        """(poses, 3) the robot's centre of mass in the world, in each of `postures`."""
        return self.shares @ self._masses(*self._in_world(postures)[:2])

    def solve(self, start: Postures, wanted: Placement) -> tuple[Postures, Array]:
        """Move the base and the legs, by damped least squares.

        Args:
            start: A first guess, with bent knees. The joints above the legs stay as they are.
            wanted: What to bring about.

        Returns:
            The postures, and (poses,) the metres by which a planted sole misses its place. Its
            tilt counts too, by how far that would move the hips.
        """
        joints, origins, rotations = (each.copy() for each in start)
        count, legs = len(joints), np.flatnonzero(self.mask)
        carried = self._dynamics.moves[:, legs].T * self.shares
        feet = _PLANTED * (_SWINGING / _PLANTED) ** wanted.swinging[..., None]
        others = np.tile([_WEIGHT, _WEIGHT, _HEIGHT, _TILT, _TILT, _TILT], (count, 1))
        weights = np.hstack([feet.reshape(count, 12), others])
        jacobian = np.zeros((count, 18, 6 + len(legs)))
        jacobian[:, :15, :3] = np.vstack([np.eye(6, 3), np.eye(6, 3), np.eye(3)])
        jacobian[:, 15:, 3:6] = np.eye(3)
        diagonal = np.arange(jacobian.shape[2])
        for _ in range(12):
            positions, frames, axes = self._in_world(Postures(joints, origins, rotations))
            soles, turns = self._soles(positions, frames)
            masses = self._masses(positions, frames)
            centre = self.shares @ masses
            # The base's three turns are treated as hinges through its origin, ahead of the legs'.
            axes = np.hstack([np.tile(np.eye(3), (count, 1, 1)), axes[:, legs]])
            anchors = positions[:, self._model.jnt_bodyid[legs]]
            anchors = np.hstack([np.repeat(origins[:, None], 3, axis=1), anchors])
            for side in range(2):
                turning = axes * np.concatenate([np.ones(3), self.joints[side, legs]])[:, None]
                moving = np.cross(turning, soles[:, side, None] - anchors)
                rows = np.concatenate([moving, turning], axis=2).swapaxes(1, 2)
                jacobian[:, 6 * side : 6 * side + 6, 3:] = rows
            levers = carried @ masses - carried.sum(axis=1)[:, None] * anchors[:, 3:]
            levers = np.hstack([centre[:, None] - anchors[:, :3], levers])
            jacobian[:, 12:14, 3:] = np.cross(axes, levers)[..., :2].swapaxes(1, 2)

            misses = self._in_reach(wanted, positions[:, self._hips], turns) - soles
            twists = rotation_vectors(wanted.turns @ turns.swapaxes(2, 3))
            errors = np.column_stack(
                [
                    np.concatenate([misses, twists], axis=2).reshape(count, 12),
                    wanted.centres - centre[:, :2],
                    wanted.heights - origins[:, 2],
                    -rotation_vectors(rotations),
                ]
            )
            weighted = (jacobian * weights[..., None] ** 2).swapaxes(1, 2)
            normal, slope = weighted @ jacobian, (weighted @ errors[..., None])[..., 0]
            angles = joints[:, legs]
            inwards = np.clip(angles, self._lower + _MARGIN, self._upper - _MARGIN) - angles
            stiffness = _LIMIT**2 * abs(inwards) / _MARGIN  # the cost is cubic, so paths are smooth
            slope[:, 6:] += stiffness * inwards
            normal[:, diagonal[6:], diagonal[6:]] += 2 * stiffness
            normal[:, diagonal, diagonal] += _DAMPING
            step = np.linalg.solve(normal, slope[..., None])[..., 0]
            largest = abs(step).max(axis=1, keepdims=True)
            step *= _MAX_STEP / np.maximum(largest, _MAX_STEP)
            origins += step[:, :3]
            rotations = Rotation.from_rotvec(step[:, 3:6]).as_matrix() @ rotations
            joints[:, legs] += step[:, 6:]
            if largest.max() < _SETTLED:
                break
        joints[:, legs] = np.clip(joints[:, legs], self._lower, self._upper)
        solved = Postures(joints, origins, rotations)
        soles, turns = self._soles(*self._in_world(solved)[:2])
        tilts = rotation_vectors(wanted.turns @ turns.swapaxes(2, 3)) * self.length
        misses = np.linalg.norm(np.concatenate([wanted.soles - soles, tilts], axis=2), axis=2)
        return solved, (misses * (wanted.swinging < 0.01)).max(axis=1)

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
