"""The robot in MuJoCo, under gravity, with PD torque (Fod eq. 13) and feed-forward at 1 kHz."""

import copy

import mujoco
import numpy as np

from primitive_control.model.dynamics import TIMESTEP, Dynamics
from primitive_control.model.robot import Robot
from primitive_control.model.trajectory import Trajectory
from primitive_core.arrays import Array
from primitive_core.errors import InputError

_STILL = 1e-6  # rad/s, rad/s² and N·m


class Simulator:
    """It starts at time 0, holding a pose. Links pass through each other.

    A robot on a fixed base that has come to rest is not stepped until its reference changes.

    Args:
        robot: What to simulate.
        mass_scale: Multiplies every link's mass and inertia, to try a model that is wrong.
        start: (joints,) that pose in radians. By default it is `robot.posture`.
    """

    def __init__(self, robot: Robot, mass_scale: float = 1.0, start: Array | None = None) -> None:
        start = robot.posture if start is None else start
        self._robot = robot
        self._model = model = self._build()
        model.body_mass[:] *= mass_scale
        model.body_inertia[:] *= mass_scale
        self._joints = slice(-len(start), None)  # a free base's coordinates come before them
        # Each actuator gives ctrl - kp·q - kd·v. Integrating that implicitly adds kd·Δt to the
        # joint's inertia, which is done here as armature. MuJoCo's implicit integrators drop the
        # term when a motor saturates, and a light link between strong motors then diverges.
        model.actuator_biasprm[:, 1], model.actuator_biasprm[:, 2] = -robot.kp, -robot.kd
        model.dof_armature[self._joints] += robot.kd * TIMESTEP
        model.actuator_forcelimited[:] = True
        model.actuator_forcerange[:] = robot.effort[:, None] * (-1, 1)
        self._data = mujoco.MjData(model)
        mujoco.mj_setConst(model, self._data)
        self._data.qpos[self._joints] = start
        self._steps, self._asleep = 0, False
        rest = np.zeros((1, len(robot.joints)))
        gravity = self._holding_efforts(start)
        self._reference = Trajectory(np.zeros(1), start[None], rest, gravity[None])

    @property
    def time(self) -> float:
        """Simulated seconds since the start."""
        return self._steps * TIMESTEP

    @property
    def positions(self) -> Array:
        """(joints,) radians."""
        return self._data.qpos[self._joints].copy()

    @property
    def velocities(self) -> Array:
        """(joints,) rad/s."""
        return self._data.qvel[self._joints].copy()

    @property
    def efforts(self) -> Array:
        """(joints,) N·m that the motors applied in the last step."""
        return self._data.actuator_force.copy()

    def follow(self, trajectory: Trajectory) -> None:
        """Replace the reference, or raise InputError where ros2_control would reject it.

        Args:
            trajectory: For all the joints, on the simulated clock. It must end at rest.
        """
        trajectory.check()
        if trajectory.times[-1] < self.time:
            raise InputError("the trajectory ends in the past")
        if abs(trajectory.velocities[-1]).max() > 1e-6:
            raise InputError("the trajectory's last velocity is not zero")
        if trajectory.times[0] > self.time + TIMESTEP / 2:
            trajectory = self._reference.at(np.array([self.time])).then(trajectory)
        self._asleep = self._asleep and self._holds(trajectory)
        self._reference = trajectory

    def advance(self, seconds: float) -> None:
        """Simulate so many `seconds`, rounded to whole steps of 1 ms."""
        steps = round(seconds / TIMESTEP)
        if self._asleep:
            self._steps += steps
            return
        wanted = self._reference.at((self._steps + np.arange(steps + 1)) * TIMESTEP)
        # The implicit damper acts on the velocity at the end of a step, which is its mean slope.
        slopes = (wanted.velocities[:-1] + wanted.velocities[1:]) / 2
        controls = self._robot.kp * wanted.positions[:-1] + self._robot.kd * slopes
        model, data, control = self._model, self._data, self._data.ctrl
        for row in controls + wanted.efforts[:-1]:
            control[:] = row
            mujoco.mj_step(model, data)
        self._steps += steps
        self._asleep = (
            self._robot.stance is None
            and abs(data.qvel).max() < _STILL
            and abs(data.qacc).max() < _STILL
            and self._holds(self._reference)
        )

    def _holds(self, trajectory: Trajectory) -> bool:
        """Whether it asks for nothing but the controls that the motors have now."""
        controls = self._robot.kp * trajectory.positions + trajectory.efforts
        return not trajectory.velocities.any() and abs(controls - self._data.ctrl).max() < _STILL

    def _build(self) -> mujoco.MjModel:
        return copy.copy(self._robot.model)

    def _holding_efforts(self, pose: Array) -> Array:
        return Dynamics(self._robot.model).effort(pose, 0 * pose, 0 * pose)
