"""A primitive, which describes a person, adapted to one robot."""

import dataclasses
from functools import cached_property
from typing import NamedTuple

import numpy as np

from primitive_control.model.dynamics import Dynamics
from primitive_control.model.robot import Robot
from primitive_control.planning import shaping
from primitive_control.planning.request import Request
from primitive_control.planning.targets import TOLERANCE, OutOfReach, Solution, TargetSolver
from primitive_core import human, rbf
from primitive_core.arrays import Array
from primitive_core.eigenmovements import Eigenmovements
from primitive_core.errors import InputError
from primitive_core.motion import arrange
from primitive_core.primitive import Primitive
from primitive_core.vocabulary import defensive_posture

# The robot's link that stands for each kind of landmark, and the part of the body that moves it.
_EFFECTORS = {
    **dict.fromkeys(("pelvis", "hip", "neck"), ("torso", "waist")),
    **dict.fromkeys(("head", "ear"), ("head", "neck")),
    **dict.fromkeys(("wrist", "hand", "thumb"), ("{}_hand", "{}_arm")),
    "shoulder": ("{}_shoulder", "waist"),
    "elbow": ("{}_elbow", "{}_arm"),
    "knee": ("{}_knee", "{}_leg"),
    "ankle": ("{}_foot", "{}_leg"),
}
_STANDARD_ARM = human.UPPER_ARM + human.FOREARM + human.HAND


class Shape(NamedTuple):
    """One movement, before it is placed in time.

    Attributes:
        path: (phases, free joints) radians, at `shaping.PHASES`.
        duration: Seconds.
        target: Where the effector is to be at the apex, if it was aimed.
    """

    path: Array
    duration: float
    target: Array | None


class Adaptation:
    """What is worked out once, so that each movement takes only a few milliseconds to plan.

    Attributes:
        joints: A mask of the robot's joints that the primitive moves.
        essential: A mask of those without which it is not that primitive.
        effector: The robot's body that goes to the target.
    """

    def __init__(self, robot: Robot, primitive: Primitive, mirrored: bool = False) -> None:
        self.primitive = primitive = _mirror(primitive) if mirrored else primitive
        self._robot, self._mirrored = robot, mirrored
        parts = robot.retargeter.parts
        moved = [part for part, joints in human.PARTS.items() if {*joints} & {*primitive.relevant}]
        side, _, kind = primitive.effector.rpartition("_")
        role, needed = (name.format(side) for name in _EFFECTORS[kind])
        able = [part for part in moved if part in parts]
        if not able or (needed in moved and needed not in parts):
            lacking = " or ".join(part.replace("_", " ") for part in moved if part not in parts)
            raise InputError(f"{robot.name} cannot perform {primitive.name!r}: it has no {lacking}")
        self.joints = np.any([parts[part] for part in able], axis=0)
        self.essential = parts[needed] if needed in able else self.joints
        self.effector = robot.bodies.get(role, robot.bodies["torso"])
        self._used = np.isin(human.JOINTS, [j for part in able for j in human.PARTS[part]])
        self._used &= np.isin(human.JOINTS, primitive.joints)
        self._dynamics = Dynamics(robot.model)
        self._guard = defensive_posture()
        self._basis = rbf.even_basis(2 * primitive.weights.shape[1] - 1, primitive.weights.shape[1])

    @cached_property
    def typical(self) -> Array:
        """(samples, joints) the robot's poses through the typical mixture."""
        return self._robot.retargeter.follow(self._complete(self._basis @ self.primitive.mixture()))

    @cached_property
    def solver(self) -> TargetSolver:
        primitive = self.primitive
        angles = rbf.basis(primitive.apex, primitive.weights.shape[1]) @ primitive.weights
        near = np.tile(
            self.typical[round(primitive.apex * (len(self.typical) - 1))], (len(angles), 1)
        )
        apexes = self._robot.retargeter.refine(self._complete(angles), near)
        return TargetSolver(self._robot, primitive, apexes, self.effector, self._arm)

    def shape(self, request: Request, free: np.ndarray, others: Array) -> Shape:
        """Plan a request on the `free` joints. The rest will be as in `others` at the apex."""
        primitive = self.primitive
        solution = self.aim(request, free, others)
        mixing = request.mixing if solution is None else solution.mixing
        angles = self._basis @ primitive.mixture(mixing)
        if len(request.eigenmovements):
            angles += self._superpose(np.array(request.eigenmovements))
        poses = self._robot.retargeter.refine(self._complete(angles), self.typical)

        own = primitive.duration(mixing)
        path = shaping.smooth(self._robot, free, poses[:, free], max(own, request.duration or 0))
        if solution is not None:
            path = shaping.bend(path, primitive.apex, solution.pose[free])
        shortest = shaping.shortest_duration(self._robot, self._dynamics, free, path, others)
        if request.duration and request.duration < shortest and not request.flexible:
            raise InputError(
                f"{self._robot.name} needs at least {shortest:.2f} s for {primitive.name!r}, "
                f"not {request.duration:g} s"
            )
        duration = max(request.duration or own, shortest)
        return Shape(path, duration, None if solution is None else solution.position)

    def aim(self, request: Request, free: np.ndarray, others: Array) -> Solution | None:
        """The solution for the request's target, if it has one."""
        mixing = None if request.mixing is None else np.array(request.mixing, dtype=float)
        if request.target is not None:
            target = np.array(request.target, dtype=float)
        elif request.seen_target is not None:
            # The robot departs from the mixture as the person did, in proportion to its size.
            known = self.primitive.typical_mixing if mixing is None else mixing
            seen = np.array(request.seen_target) * (1, -1 if self._mirrored else 1, 1)
            departure = (seen - self.primitive.target(known)) * self._arm / _STANDARD_ARM
            target = self.solver.position(known, free, others) + departure
        else:
            return None
        solution = self.solver.solve(target, free, others, mixing)
        if np.linalg.norm(solution.position - target) <= TOLERANCE:
            return Solution(solution.mixing, solution.pose, target)
        if request.flexible:
            return solution
        raise OutOfReach(request.name, target, self.solver.nearest(target, free, others).position)

    @cached_property
    def _arm(self) -> float:
        bodies, dynamics = self._robot.bodies, self._dynamics
        side = "left" if "left_hand" in bodies else "right"
        dynamics.pose(self._robot.model.qpos0)
        points = dynamics.positions[
            [bodies[f"{side}_{role}"] for role in ("shoulder", "elbow", "hand")]
        ]
        return float(np.linalg.norm(np.diff(points, axis=0), axis=1).sum())

    @cached_property
    def _eigenmovements(self) -> Eigenmovements:
        used = np.isin(self.primitive.joints, np.array(human.JOINTS)[self._used])
        return Eigenmovements.fit(self._basis @ self.primitive.weights * used)

    def _superpose(self, weights: Array) -> Array:
        """(samples, the primitive's joints): Fod eq. 5, without the mean."""
        basis = self._eigenmovements.keep(len(weights))
        deviations = np.sqrt(basis.eigenvalues[: len(basis)])
        return basis.reconstruct(weights[: len(basis)] * deviations) - basis.mean

    def _complete(self, angles: Array) -> Array:
        """(..., the primitive's joints) → (..., JOINTS), with the rest in the guard."""
        return np.where(
            self._used, arrange(angles, self.primitive.joints, human.JOINTS), self._guard
        )


def _mirror(primitive: Primitive) -> Primitive:
    joints = tuple(human.mirror_name(joint) for joint in primitive.joints)
    weights = human.mirror_angles(arrange(primitive.weights, primitive.joints, human.JOINTS))
    return dataclasses.replace(
        primitive,
        joints=joints,
        relevant=tuple(human.mirror_name(joint) for joint in primitive.relevant),
        weights=np.nan_to_num(arrange(weights, human.JOINTS, joints)),
        effector=human.mirror_name(primitive.effector),
    )
