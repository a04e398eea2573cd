"""The dynamics of a robot on its feet, at one instant: M·a + h = efforts + Σ Jᵀ·(foot's wrench).

Coordinates are MuJoCo's for `Stance.floating`: the base link's first, and then the joints'.
"""

import mujoco
import numpy as np

from primitive_control.model.legs import GRAVITY
from primitive_control.model.stance import BOTH, Stance
from primitive_core.arrays import Array


class FloatingBody:
    """Holds the last state given to `move` or `update`. Vectors are in the world.

    Args:
        stance: The robot's.

    Attributes:
        soles, turns: (2, 3) the soles' centres, and (2, 3, 3) their axes.
        jacobians: (2, 6, velocities) of each sole's linear and angular velocity.
        centre, velocity: (3,) of the centre of mass.
        momentum: (3,) angular, about the centre of mass.
        drifts: (2, 6) each sole's acceleration while no coordinate accelerates.
        wrench: (6, velocities + 1) gives the floor's force, and its moment about the world's
            origin, from the accelerations with a 1 appended.
    """

    def __init__(self, stance: Stance) -> None:
        self._stance, self._model = stance, stance.floating
        self._data = data = mujoco.MjData(self._model)
        self._base = int(self._model.jnt_bodyid[0])
        self._feet, size = stance.legs.feet, self._model.nv
        self._frames = data.xmat.reshape(-1, 3, 3)
        self.centre, self.velocity = data.subtree_com[self._base], data.subtree_linvel[self._base]
        self.momentum = data.subtree_angmom[self._base]
        self.jacobians, self._rates = np.zeros((2, 2, 6, size))
        self._inertia, self._bias, self._unit = np.zeros((size, size)), np.zeros(size), np.eye(size)

    @property
    def capture_point(self) -> Array:
        """(2,) where the centre of pressure would have to stay for the robot to come to rest.

        ξ = c + (ċ + L / (m·h)) / ω, with the angular momentum L taken about the level axes.
        """
        height, spin = self._stance.height, self.momentum[[1, 0]] * (1, -1)
        velocity = self.velocity[:2] + spin / (self._stance.legs.mass * height)
        return self.centre[:2] + velocity / self._stance.frequency

    def move(self, positions: Array, velocities: Array) -> None:
        """Find the kinematics, for (7 + joints,) `positions` and (6 + joints,) `velocities`."""
        model, data, legs = self._model, self._data, self._stance.legs
        data.qpos[:], data.qvel[:] = positions, velocities
        mujoco.mj_kinematics(model, data)
        mujoco.mj_comPos(model, data)
        mujoco.mj_comVel(model, data)
        mujoco.mj_subtreeVel(model, data)
        frames = self._frames[self._feet]
        self.soles = data.xpos[self._feet] + (frames @ legs.offsets[..., None])[..., 0]
        self.turns = frames @ legs.mounts
        for jacobian, sole, foot in zip(self.jacobians, self.soles, self._feet, strict=True):
            mujoco.mj_jac(model, data, jacobian[:3], jacobian[3:], sole, foot)

    def update(self, positions: Array, velocities: Array) -> None:
        """Find the dynamics too. `positions` and `velocities` are as for `move`."""
        self.move(positions, velocities)
        model, data = self._model, self._data
        mujoco.mj_makeM(model, data)
        for row, unit in zip(self._inertia[:6], self._unit, strict=False):
            mujoco.mj_mulM(model, data, row, unit)
        mujoco.mj_rne(model, data, 0, self._bias)
        for rate, sole, foot in zip(self._rates, self.soles, self._feet, strict=True):
            mujoco.mj_jacDot(model, data, rate[:3], rate[3:], sole, foot)
        self.drifts = self._rates @ velocities
        self.wrench = np.column_stack([self._inertia[:6], self._bias[:6]])
        lever = _skew(positions[:3])
        self.wrench[3:] = self._frames[self._base] @ self.wrench[3:] + lever @ self.wrench[:3]

    def efforts(
        self, accelerations: Array, planted: tuple[bool, bool], shift: Array | None = None
    ) -> Array:
        """(joints,) N·m: inverse dynamics. The nearer foot to the centre of pressure bears more.

        Args:
            accelerations: (6 + joints,).
            planted: Whether the left and the right foot may bear weight.
            shift: (2,) metres by which to move the centre of pressure, within the support area.
        """
        stance, total = self._stance, self.wrench[:, :-1] @ accelerations + self.wrench[:, -1]
        force, moment = total[:3], total[3:]
        load = max(force[2], 0.1 * GRAVITY * stance.legs.mass)
        pressure = np.array([-moment[1], moment[0]]) / load
        if shift is not None:
            low, high = stance.support(planted, 0.9)
            pressure = np.minimum(np.maximum(pressure + shift, low), high)
            moment[:2] = pressure[1] * load, -pressure[0] * load
        left = float(planted[0])
        if all(planted):
            left = min(max(0.5 + pressure[1] / (2 * stance.homes[0, 1]), 0.0), 1.0)
        shares = np.array([left, 1 - left])
        each = np.concatenate([force, moment - _skew(shares @ self.soles) @ force])
        wrenches = shares[:, None] * each
        # Part of the twist is borne by one foot pushing forwards and the other backwards.
        couple = 2 * left * (1 - left) * each[5]
        wrenches[:, 5] -= shares * couple
        wrenches[:, 0] -= couple / (2 * stance.homes[:, 1])
        needed = np.empty(len(accelerations))
        mujoco.mj_mulM(self._model, self._data, needed, accelerations)
        needed += self._bias + self._model.dof_damping * self._data.qvel
        return (needed - wrenches.ravel() @ self.jacobians.reshape(12, -1))[6:]

    def holding(self, positions: Array, planted: tuple[bool, bool] = BOTH) -> Array:
        """(joints,) N·m that hold (7 + joints,) `positions` still, on the `planted` feet."""
        still = np.zeros(self._model.nv)
        self.update(positions, still)
        return self.efforts(still, planted)


def _skew(vector: Array) -> Array:
    x, y, z = vector
    return np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])
