"""A primitive, which describes a person, adapted to one robot."""

import dataclasses
from functools import cached_property

import numpy as np

from primitive_control.model.dynamics import Dynamics
from primitive_control.model.robot import Robot
from primitive_control.planning import shaping
from primitive_control.planning.changes import in_words
from primitive_control.planning.request import Numbers, Request
from primitive_control.planning.targets import TOLERANCE, OutOfReach, Solution, TargetSolver
from primitive_control.planning.touching import Touches
from primitive_core import human, rbf
from primitive_core.arrays import Array
from primitive_core.eigenmovements import Eigenmovements
from primitive_core.errors import InputError
from primitive_core.motion import arrange
from primitive_core.primitive import Primitive

# The robot's link that stands for each kind of landmark, and the parts of the body that move it.
_EFFECTORS = {
    **dict.fromkeys(("pelvis", "hip"), ("torso", ("left_leg", "right_leg"))),
    **dict.fromkeys(("head", "ear"), ("head", ("neck", "waist"))),
    **dict.fromkeys(("wrist", "hand", "thumb"), ("{}_hand", ("{}_arm",))),
    "neck": ("torso", ("waist",)),
    "shoulder": ("{}_shoulder", ("waist",)),
    "elbow": ("{}_elbow", ("{}_arm",)),
    "knee": ("{}_knee", ("{}_leg",)),
    "ankle": ("{}_foot", ("{}_leg",)),
}
_LIMBS = {"waist": ["torso"], "neck": ["head"]} | {
    f"{side}_{part}": [f"{side}_{limb}" for limb in limbs]
    for side in human.SIDES
    for part, limbs in (("arm", ("upper_arm", "forearm")), ("leg", ("thigh", "shin")))
}
_STANDARD_ARM = human.UPPER_ARM + human.FOREARM + human.HAND
_SWING = np.radians(25)  # a limb that turns by less is not checked against the person's
_ELSEWHERE = np.radians(8)  # an idle arm is not moved for less
_LOST, _REDUCED = 0.3, 0.7  # shares of the person's swing below which a part counts as such


class Adaptation:
    """What is worked out once for a primitive, so that each movement is quick to plan.

    Args:
        robot: The robot that performs it.
        primitive: The primitive.
        mirrored: Whether left and right are swapped.

    Attributes:
        primitive: Mirrored, if it is to be.
        parts: For each part of the body that it moves on this robot, a (joints,) mask.
        joints: (joints,) mask of all the joints that it moves.
        essential: (joints,) mask of those without which it is not that primitive.
        supporting: (joints,) mask of the waist, if it is not among `joints` but was recorded.
            It carries the arms, so a lean of a few degrees moves a hand by as many centimetres.
        effector: The robot's body that goes to the target.
        typical: (samples, joints) radians: the robot's poses through the typical mixture.
        touches: When its hands touch each other.
        left_out, reduced: The parts that the robot cannot move that way, or not as far.

    Raises:
        InputError: The robot cannot move the part that leads the movement.
    """

    def __init__(self, robot: Robot, primitive: Primitive, mirrored: bool = False) -> None:
        self.primitive = primitive = mirror(primitive) if mirrored else primitive
        self._robot, self._mirrored, self._dynamics = robot, mirrored, Dynamics(robot.model)
        side, _, kind = primitive.effector.rpartition("_")
        role, movers = _EFFECTORS[kind]
        self.effector = robot.bodies.get(role.format(side), robot.bodies["torso"])
        leading = {part.format(side) for part in movers} & {*primitive.parts} or {*primitive.parts}
        self.parts = {p: m for p, m in robot.retargeter.parts.items() if p in primitive.parts}
        lacking = [part for part in primitive.parts if part not in self.parts]
        refusal = f"{robot.name} cannot perform {primitive.name!r}"
        if leading <= {*lacking}:
            why = f"it has no {in_words(lacking, 'or')}" if lacking else "it moves no known joint"
            raise InputError(f"{refusal}: {why}")
        self.joints = np.any([*self.parts.values()], axis=0)
        self.essential = np.any([self.parts[part] for part in leading - {*lacking}], axis=0)
        legs = ["left_leg", "right_leg"] * bool(
            robot.stance and any("leg" in p for p in self.parts)
        )
        if robot.stance:  # the legs balance every movement, and one's footwork takes both to read
            self.joints = self.joints | robot.stance.legs.mask

        recorded = {*human.PARTS["waist"]} & {*primitive.joints}
        supports = bool(recorded) and "relevant" not in primitive.overridden
        self.supporting = robot.retargeter.parts.get("waist", False) & ~self.joints & supports
        used = [*self.parts, *legs, *["waist"] * bool(self.supporting.any())]
        self._used = np.isin(human.JOINTS, [j for part in used for j in human.PARTS[part]])
        self._used &= np.isin(human.JOINTS, primitive.joints)
        self._knee_bias: Array = np.zeros(len(human.JOINTS))
        self._basis = rbf.even_basis(2 * primitive.weights.shape[1] - 1, primitive.weights.shape[1])
        angles = self._complete(self._basis @ primitive.mixture())
        if not robot.stance:  # a standing robot's knees are set by its footwork
            self._knee_bias = _knee_bias(angles) * self._used
            angles -= self._knee_bias
        self.typical = robot.retargeter.follow(angles)
        self.touches = Touches(robot, primitive)
        kept = self._kept_swing(angles)
        self.left_out = (*lacking, *(part for part in kept if kept[part] < _LOST))
        self.reduced = tuple(part for part in kept if _LOST <= kept[part] < _REDUCED)
        if leading <= {*self.left_out}:
            raise InputError(f"{refusal}: its {in_words(sorted(leading))} cannot move that way")

    @cached_property
    def rest(self) -> Array:
        """(joints,) radians: the robot, standing as this primitive's teachers did.

        An idle arm that they held elsewhere during the movement than at its ends is held there.
        """
        primitive, angles = self.primitive, self.primitive.rest
        usual = arrange(np.median(primitive.trajectory(), axis=0), primitive.joints, human.JOINTS)
        for arm in {"left_arm", "right_arm"} - {*primitive.parts}:
            held = np.where(np.isin(human.JOINTS, human.PARTS[arm]), np.nan_to_num(usual), angles)
            cosines = (human.limb_directions(held) * human.limb_directions(angles)).sum(axis=-1)
            if cosines.min() < np.cos(_ELSEWHERE) and "relevant" not in primitive.overridden:
                angles = held
        return self._robot.rest_pose(angles)

    @cached_property
    def solver(self) -> TargetSolver:
        """Aims this primitive at targets."""
        primitive = self.primitive
        angles = rbf.basis(primitive.apex, primitive.weights.shape[1]) @ primitive.weights
        near = self.typical[round(primitive.apex * (len(self.typical) - 1))]
        apexes = self._robot.retargeter.refine(
            self._complete(angles), np.tile(near, (len(angles), 1))
        )
        return TargetSolver(self._robot, primitive, apexes, self.effector, self._arm)

    def path(self, mixing: Numbers | None, eigenmovements: Numbers, duration: float) -> Array:
        """(points, joints) radians: a mixture, retargeted and smoothed.

        Args:
            mixing: (parameters,) or None for the typical ones.
            eigenmovements: How much of each to add, in standard deviations.
            duration: Seconds that the robot is to take.
        """
        angles = self._basis @ self.primitive.mixture(mixing)
        if len(eigenmovements):
            angles += self._superpose(np.array(eigenmovements))
        poses = self._robot.retargeter.refine(self._complete(angles), self.typical)
        taught = self.primitive.duration(mixing)
        return shaping.smooth(
            poses, self._robot.acceleration, taught, duration, self.primitive.rhythm
        )

    def aim(self, request: Request, free: np.ndarray, others: Array) -> Solution | None:
        """Solve for a request's target. None if it has no target.

        Args:
            request: Unless it is `flexible`, a target that is out of reach raises OutOfReach.
            free: (joints,) mask of the joints that may be used.
            others: (joints,) radians: where the rest will be at the apex.
        """
        mixing = None if request.mixing is None else np.array(request.mixing, dtype=float)
        if self._robot.stance and (self.essential & self._robot.stance.legs.mask).any():
            if request.target is not None and not request.flexible:
                raise InputError(
                    f"a standing robot cannot aim {request.name!r}, which its legs lead"
                )
            return None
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
        chain = [bodies[f"{side}_{role}"] for role in ("shoulder", "elbow", "hand")]
        return float(np.linalg.norm(np.diff(dynamics.positions[chain], axis=0), axis=1).sum())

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
        """(..., the primitive's joints) → (..., JOINTS), with the joints it leaves out at rest."""
        angles = arrange(angles, self.primitive.joints, human.JOINTS)
        return np.where(self._used, angles - self._knee_bias, self.primitive.rest)

    def _kept_swing(self, angles: Array) -> dict[str, float]:
        """For each part that swings, the share of that swing which the robot's limbs make."""
        retargeter = self._robot.retargeter
        theirs = _swings(human.limb_orientations(angles), retargeter.bowed_torso(angles))
        rotations = retargeter.limb_orientations(self.typical)
        ours = _swings(rotations, rotations[:, 0])
        kept = {}
        for part in self.parts:
            limbs = [human.LIMBS.index(limb) for limb in _LIMBS[part]]
            if theirs[limbs].max() > _SWING:
                kept[part] = float(ours[limbs].sum() / theirs[limbs].sum())
        return kept


def mirror(primitive: Primitive) -> Primitive:
    """The `primitive`, with left and right swapped."""
    joints = tuple(human.mirror_name(joint) for joint in primitive.joints)
    weights = human.mirror_angles(arrange(primitive.weights, primitive.joints, human.JOINTS))
    return dataclasses.replace(
        primitive,
        joints=joints,
        relevant=tuple(human.mirror_name(joint) for joint in primitive.relevant),
        weights=np.nan_to_num(arrange(weights, human.JOINTS, joints)),
        effector=human.mirror_name(primitive.effector),
    )


def _knee_bias(angles: Array) -> Array:
    """(JOINTS,) radians: the tracker's error, if it bends a knee backwards in (frames, JOINTS).

    A Kinect puts a knee too far back, by up to 20° of flexion. A robot's knee would wait at its
    stop for that much of the sweep. Half the error is in the hip, since the foot is rightly placed.
    """
    bias = np.zeros(len(human.JOINTS))
    for side in human.SIDES:
        hip, knee = (human.JOINTS.index(f"{side}_{joint}") for joint in ("hip_flexion", "knee"))
        bias[[hip, knee]] = min(angles[:, knee].min(), 0) * np.array([0.5, 1])
    return bias


def _swings(rotations: Array, torso: Array) -> Array:
    """(frames, LIMBS, 3, 3) → (LIMBS,) the widest angle between two directions of each bone.

    The head and arms are taken in the frame of the `torso`, so they get no credit for the waist.
    """
    bones = rotations[..., 2]
    on_torso = np.array([parent >= 0 for parent in human.PARENTS]) & (np.arange(len(bones[0])) < 8)
    bones = np.where(on_torso[:, None], bones @ torso, bones).swapaxes(0, 1)
    return np.arccos(np.clip((bones @ bones.swapaxes(1, 2)).min(axis=(1, 2)), -1, 1))
