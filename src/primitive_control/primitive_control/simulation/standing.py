"""A robot that stands on a floor in MuJoCo. Only contact and friction hold it up."""

import itertools

import mujoco
import numpy as np

from primitive_control.model.dynamics import TIMESTEP
from primitive_control.model.floating_body import FloatingBody
from primitive_control.model.robot import Robot
from primitive_control.model.stance import Imu, Stance
from primitive_control.simulation.simulator import Simulator
from primitive_core.arrays import Array

FRICTION = 0.8  # of rubber on a hard floor
_STUD, _BUMPER = 0.005, 0.04  # metres: the radius at a sole's corners, and at the other landmarks
_CONTACT_TIME = 0.005  # seconds: the time constant of MuJoCo's soft contacts
_HARDNESS = 0.99  # their impedance. At the default, a narrow sole rocks as if on a mattress.


class StandingSimulator(Simulator):
    """Each sole touches the floor at its four corners. A robot that falls lands on its joints.

    Args:
        robot: What to simulate. It has a `stance`.
        mass_scale, start: As for `Simulator`.
    """

    def __init__(self, robot: Robot, mass_scale: float = 1.0, start: Array | None = None) -> None:
        assert robot.stance is not None
        self._stance: Stance = robot.stance
        super().__init__(robot, mass_scale, start)
        self._data.qpos[:] = self._stance.coordinates(self.positions)
        mujoco.mj_forward(self._model, self._data)
        self._pushed_until = 0.0

    @property
    def imu(self) -> Imu:
        """What an ideal inertial sensor on the base link reads."""
        return Imu(self._data.qpos[3:7].copy(), self._data.qvel[3:6].copy())

    @property
    def specific_force(self) -> Array:
        """(3,) m/s² in the base link's frame: what its accelerometer reads."""
        rotation = np.empty(9)
        mujoco.mju_quat2Mat(rotation, self._data.qpos[3:7])
        return (self._data.qacc[:3] - self._model.opt.gravity) @ rotation.reshape(3, 3)

    @property
    def base_pose(self) -> Array:
        """(7,) x, y, z and wxyz: the true pose of the base frame. No controller may use it."""
        return self._stance.base_pose(self._data.qpos)

    def push(self, impulse: Array, seconds: float = 0.1) -> None:
        """Push the torso with an `impulse`, (3,) N·s in the world, over the next `seconds`."""
        torso = self._model.body(self._robot.links["torso"]).id
        self._data.xfrc_applied[torso, :3] = np.asarray(impulse) / seconds
        self._pushed_until = self.time + seconds

    def advance(self, seconds: float) -> None:
        """Simulate so many `seconds`, rounded to whole steps of 1 ms."""
        super().advance(seconds)
        if self.time > self._pushed_until - TIMESTEP / 2:
            self._data.xfrc_applied[:] = 0

    def _build(self) -> mujoco.MjModel:
        stance, robot, spec = self._stance, self._robot, self._stance.free_spec()
        spec.option.disableflags &= ~int(mujoco.mjtDisableBit.mjDSBL_CONTACT)
        spec.option.cone, spec.option.impratio = mujoco.mjtCone.mjCONE_ELLIPTIC, 10  # no creeping
        surface = {"friction": [FRICTION, 0, 0], "solref": [_CONTACT_TIME, 1], "density": 0}
        surface["solimp"] = [_HARDNESS, _HARDNESS, 0.001, 0.5, 2]
        plane = mujoco.mjtGeom.mjGEOM_PLANE
        spec.worldbody.add_geom(type=plane, size=[0, 0, 1], contype=0, conaffinity=1, **surface)
        solid = {"contype": 1, "conaffinity": 0, **surface}
        legs = stance.legs
        for foot, offset, mount in zip(legs.feet, legs.offsets, legs.mounts, strict=True):
            for signs in itertools.product((-1, 1), repeat=2):
                corner = offset + mount @ [*(signs * stance.half), _STUD]
                body = spec.body(robot.model.body(foot).name)
                body.add_geom(pos=corner, size=[_STUD, 0, 0], **solid)
        for role, link in robot.links.items():
            if not role.endswith("foot"):
                spec.body(link).add_geom(size=[_BUMPER, 0, 0], **solid)
        return spec.compile()

    def _holding_efforts(self, pose: Array) -> Array:
        return FloatingBody(self._stance).holding(self._stance.coordinates(pose))
