"""How a robot with a free base stands: its feet side by side, on the same two spots throughout.

The *world* has its floor at z = 0, its origin midway between the soles, and x forward. Targets are
given in the *rest frame*: where the base frame is while the robot stands in its own posture.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NamedTuple

import mujoco
import numpy as np

from primitive_control.model.dynamics import TIMESTEP, Dynamics
from primitive_control.model.legs import GRAVITY, Legs, Placement, Postures
from primitive_control.model.soles import SOLE_KEYS, Sole, given_sole, infer_sole
from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.errors import InputError

BOTH = (True, True)  # which feet are planted: the left, and the right

PRESSURE_SHARE, CAPTURE_SHARE = 0.85, 0.65  # of a sole: the centre of pressure, the capture point
GRIP = 0.55  # the most friction that is counted on
LOADS = (0.4, 1.8)  # the least and the most force on the floor, in weights of the robot

_CROUCH = 0.04  # of a leg's length, by which the hips are lowered so that the knees can work
_LEAST_BEND = 0.25  # of a knee's bend at rest. Nearer to straight, it would have to snap through.
_HALF_WIDTH = 0.15  # of a leg's length, from the middle to each sole
_ALOFT, _LANDING = 0.02, 2.0  # leg lengths of a lifted foot, and seconds to land and shift back
_STIFFNESS = 4.0  # of each leg joint, in units of m·g·h, the stiffness with which gravity topples
_DAMPING_TIME = 0.04  # seconds: kd / kp
_ROTOR = 3e-4  # kg·m² in each heavy joint for each kg of robot, since a URDF gives motors none
_STABLE = 1.5  # the largest kd·dt / inertia that a 1 kHz controller is given


class Imu(NamedTuple):
    """A reading of the inertial sensor on the base link.

    Attributes:
        orientation: (4,) wxyz, from the link's frame to one with z up. Its heading is not used.
        angular_velocity: (3,) rad/s in the link's frame.
    """

    orientation: Array
    angular_velocity: Array


class Stance:
    """What the planner, the stabiliser and the simulator know of a standing robot.

    Args:
        model: The robot, with its base fixed.
        bodies: Its body for each role.
        limits: (2, joints) the lower and upper position limits, in radians.
        posture: (joints,) radians: its own posture. The legs' part is not used.
        build: Makes an editable model with the named kinds of shape, as `build_spec` does.
        sole: The `soles` of its file. If that is empty, they are inferred.

    Attributes:
        legs: Their kinematics.
        heavy: (joints,) mask of those that move its weight: the legs and the waist.
        homes: (2, 3) where the centres of the left and the right sole are, in the world.
        half: (2,) half the length and half the width of a sole, in metres.
        origin: (3,) of the rest frame, in the world.
        height: Of the centre of mass at rest, in metres.
        floating: The MuJoCo model with a free joint on the base link, and no shapes.
        mount: (3, 3) the base link's rotation to the base frame.

    Raises:
        InputError: The robot cannot stand.
    """

    def __init__(
        self,
        model: mujoco.MjModel,
        bodies: Mapping[str, int],
        limits: Array,
        posture: Array,
        build: Callable[[list[str]], mujoco.MjSpec],
        sole: Mapping[str, float],
    ) -> None:
        self._model, self._build, self._dynamics = model, build, Dynamics(model)
        feet = [self._foot(bodies, side) for side in human.SIDES]
        if sole and (missing := [key for key in SOLE_KEYS if key not in sole]):
            raise InputError(f"soles: {missing[0]} is missing; give {', '.join(SOLE_KEYS)}")
        soles = [given_sole(sole)] * 2 if sole else self._inferred(feet)
        hips = [bodies[f"{side}_hip"] for side in human.SIDES]
        self._bent, limits = np.clip(model.qpos0, *limits), np.array(limits)
        for side in human.SIDES:  # each knee bends towards the middle of its range
            knee = np.flatnonzero(self._dynamics.moves[bodies[f"{side}_knee"]])[-1]
            self._bent[knee] = np.clip(limits[:, knee].mean(), -0.6, 0.6)
            limits[int(self._bent[knee] < 0), knee] = _LEAST_BEND * self._bent[knee]
        self.legs = legs = Legs(model, hips, feet, soles, limits)
        self.heavy = legs.mask | (self._dynamics.moves[bodies["torso"]] > 0)
        self.half: Array = np.minimum(soles[0].half, soles[1].half)
        apart = max(_HALF_WIDTH * legs.length, 1.5 * self.half[1])
        self.homes = np.array([[0, apart, 0], [0, -apart, 0]])

        self._dynamics.pose(model.qpos0)
        self._link = int(model.body_rootid[feet[0]])
        self.mount = self._dynamics.rotations[self._link].copy()
        self.origin = np.array([0, 0, -legs.straight[:, 2].mean() - _CROUCH * legs.length])
        rest = legs.solve(self.guess(posture[None]), self.planted(1))
        if legs.misses(rest, self.planted(1)).max() > 0.002:
            raise InputError("its legs cannot put both soles flat on the floor under its weight")
        self._bent, self.origin = rest.joints[0], rest.origins[0]
        self.height = float(legs.centres(rest)[0, 2])
        self.floating = self.free_spec().compile()

    @property
    def frequency(self) -> float:
        """ω = √(g / height) in 1/s: the rate at which the robot would topple, as a pendulum."""
        return float(np.sqrt(GRAVITY / self.height))

    def dynamics(self) -> StandingDynamics:
        """New dynamics, which give positions in the rest frame."""
        return StandingDynamics(self._model, self)

    def free_spec(self) -> mujoco.MjSpec:
        """An editable `floating`."""
        spec = self._build([])
        for geom in spec.geoms:
            geom.contype = geom.conaffinity = 0
        for joint in np.flatnonzero(self.heavy):
            spec.joint(self._model.joint(joint).name).armature = _ROTOR * self.legs.mass
        spec.body(self._model.body(self._link).name).add_freejoint()
        return spec

    def gains(self, kp: Array, kd: Array) -> tuple[Array, Array]:
        """(joints,) `kp` and `kd` for a fixed base, changed for legs that carry the robot.

        A free pelvis is light, so the joints around it can be damped less than a bolted one allows.
        """
        model, data = self.floating, mujoco.MjData(self.floating)
        data.qpos[7:] = self._bent
        mujoco.mj_forward(model, data)
        mobility = np.empty((model.nv, model.nv))
        mujoco.mj_solveM(model, data, mobility, np.eye(model.nv))
        most = np.where(self.heavy, _STABLE / TIMESTEP / mobility.diagonal()[6:], np.inf)
        kp = np.where(self.legs.mask, _STIFFNESS * self.legs.mass * GRAVITY * self.height, kp)
        return kp, np.minimum(np.where(self.legs.mask, _DAMPING_TIME * kp, kd), most)

    def support(self, planted: tuple[bool, bool], share: float = 1.0) -> Array:
        """(2, 2) the least and the greatest x and y of the support area, in the world.

        Args:
            planted: Whether the left and the right foot bear weight.
            share: How much of each sole counts, about its centre.
        """
        homes = self.homes[list(planted), :2]
        return np.array([homes[-1] - share * self.half, homes[0] + share * self.half])

    def lever(self, planted: tuple[bool, bool]) -> float:
        """The arm, in metres, with which friction under the `planted` feet resists a twist."""
        return float(np.hypot(self.half[0], self.homes[0, 1] * all(planted)))

    def polygon(self, planted: tuple[bool, bool]) -> Array:
        """(4, 2) the corners of `support`, in order, with these feet `planted`."""
        (back, right), (front, left) = self.support(planted)
        return np.array([[back, right], [front, right], [front, left], [back, left]])

    def planted(self, count: int) -> Placement:
        """`count` poses with both feet at home, and the weight between them."""
        soles, level = np.tile(self.homes, (count, 1, 1)), np.tile(np.eye(3), (count, 2, 1, 1))
        heights = np.full(count, self.origin[2])
        return Placement(soles, level, np.zeros((count, 2)), heights, np.zeros((count, 2)))

    def guess(self, poses: Array) -> Postures:
        """(poses, joints) `poses` on the legs of the rest frame, for `Legs.solve` to start from."""
        joints, count = np.where(self.legs.mask, self._bent, poses), len(poses)
        return Postures(joints, np.tile(self.origin, (count, 1)), np.tile(np.eye(3), (count, 1, 1)))

    def settle(self, pose: Array) -> Array:
        """A (joints,) `pose`, with legs that stand and keep its weight between the feet."""
        return self.legs.solve(self.guess(pose[None]), self.planted(1)).joints[0]

    def locate(self, pose: Array) -> tuple[Array, Array]:
        """The base frame's origin (3,) and rotation (3, 3) in the world, from the joints alone.

        The sole that is lower in the base frame is taken to be flat and at home.

        Args:
            pose: (joints,) radians.
        """
        (soles,), (turns,) = self.legs.soles(pose[None])
        side = soles[:, 2].argmin()
        return self.homes[side] - turns[side].T @ soles[side], turns[side].T

    def landing_time(self, pose: Array) -> float:
        """Seconds that it may take to get from a (joints,) `pose` onto both feet. 0 if it is."""
        (soles,), (turns,) = self.legs.soles(pose[None])
        lift = abs(((soles[0] - soles[1]) @ turns[soles[:, 2].argmin()])[2])
        return _LANDING * bool(lift > _ALOFT * self.legs.length)

    def coordinates(self, pose: Array) -> Array:
        """(7 + joints,) `qpos` of `floating`, for the robot standing in a (joints,) `pose`."""
        origin, rotation = self.locate(pose)
        orientation = np.empty(4)
        mujoco.mju_mat2Quat(orientation, (rotation @ self.mount).ravel())
        return np.concatenate([origin, orientation, pose])

    def base_pose(self, coordinates: Array) -> Array:
        """(7,) x, y, z and wxyz of the base frame in the world, for `floating`'s `coordinates`."""
        unmounted, orientation = np.empty(4), np.empty(4)
        mujoco.mju_mat2Quat(unmounted, self.mount.T.ravel())
        mujoco.mju_mulQuat(orientation, coordinates[3:7], unmounted)
        return np.concatenate([coordinates[:3], orientation])

    def _foot(self, bodies: Mapping[str, int], side: str) -> int:
        """The first body after the ankle's last joint."""
        if f"{side}_foot" not in bodies:
            raise InputError("it has no legs that move, so it cannot stand; try the robot biped")
        moves = self._dynamics.moves
        own = moves[bodies[f"{side}_foot"]]
        counts = np.where(moves @ own == own.sum(), moves.sum(axis=1), 0)
        if counts.max() < 6:
            raise InputError(
                f"its {side} leg has {counts.max():g} joints, and standing on flat feet takes 6"
            )
        return int((counts >= max(6, own.sum())).argmax())

    def _inferred(self, feet: list[int]) -> list[Sole]:
        names = [self._model.body(foot).name for foot in feet]
        for shapes in ("collision", "visual"):
            shaped = self._build([shapes]).compile()
            if len(soles := [sole for name in names if (sole := infer_sole(shaped, name))]) == 2:
                return soles
        raise InputError(
            f"the shapes of {names[0]} show no flat sole. Give it in a YAML file, in metres from "
            "that link's origin, as `soles: {front: 0.17, back: 0.07, width: 0.09, depth: 0.07}`"
        )


class StandingDynamics(Dynamics):
    """Dynamics whose `position` is in the rest frame, which stays put while the base moves.

    Args:
        model: A robot's `model`.
        stance: Its `stance`.
    """

    def __init__(self, model: mujoco.MjModel, stance: Stance) -> None:
        super().__init__(model)
        self._stance = stance

    def position(self, positions: Array, body: int) -> Array:
        """(3,) metres in the rest frame: the origin of `body` at (joints,) `positions`."""
        origin, rotation = self._stance.locate(positions)
        return origin + rotation @ super().position(positions, body) - self._stance.origin
