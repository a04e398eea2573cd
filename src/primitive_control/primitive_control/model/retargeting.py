"""Between a person's angles and a robot's, by the directions of the limbs.

Each of the robot's limbs carries unit vectors: one along the bone, and a weaker one across it for
the twist. Damped least squares turns them towards the person's, within the joint limits. The torso
and legs are matched in the base frame, and the head and arms in the torso's, so each part of the
body is solved by its own joints alone. In a bow that is deeper than the robot's waist can make, the
head and arms make up the rest, so a hand that reaches for the floor still points there. Last, hands
that meet in the person are made to meet.
"""

from collections.abc import Mapping
from functools import cached_property

import mujoco
import numpy as np

from primitive_control.model.dynamics import Dynamics
from primitive_control.model.hands import MeetingHands
from primitive_control.model.least_squares import damped_step
from primitive_control.model.limbs import LIMB_ROLES, coincide, lineage
from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.vocabulary import defensive_posture

_ACROSS, _ALONG = 1, 2  # the axes of a person's limb that are matched
_TWIST_WEIGHT, _HAND_WEIGHT = 0.01, 0.02
_DAMPING = 0.002
_PULL = 1e-4  # towards the neutral pose, which settles the joints that are redundant
_MAX_STEP = 0.5  # radians an iteration
_SETTLED = 0.02  # radians: after a step this small, the error that is left is negligible
_STUCK = 0.02  # a part's cost, about 8° on one bone, above which another solution is sought
_PATIENT = 0.3  # the cost, about 30° on one bone, that may be better borne than escaped
_ESCAPE = 0.15  # radians a frame, on the way to that solution
_CHANGE = 0.3  # radians a frame, where the change can be made at a gimbal lock
_TRACED, _LOST = 40, 0.3  # frames that it is traced back, and the cost at which it ends
_RESTARTS = 32
_MANY = 8  # frames
_LEAN = np.radians(30)  # of the waist, up to which the arms go with it even if it is stiff
_PITCH = np.isin(human.JOINTS, "waist_pitch")
# A person's torso is the chord from the pelvis to the neck. A spine that curved evenly would carry
# its shoulders half as far, so one of more joints than a waist bends in this lowest share first.
_WAIST_JOINTS, _LUMBAR = 6, 0.1
# (v @ _CROSS).reshape(3, 3) @ a is a × v.
_CROSS = np.cross(np.eye(3), np.eye(3)[:, None]).swapaxes(1, 2).reshape(3, 9)

# The pose in which the two bodies are lined up: arms hanging, with the elbows at right angles.
_NEUTRAL = np.pi / 2 * np.isin(human.JOINTS, ("left_elbow", "right_elbow"))


class Retargeter:
    """Retargets to one robot, which at its zero pose stands upright and faces +x.

    Args:
        model: The robot.
        bodies: Its body for each role.
        lower, upper: (joints,) position limits in radians.

    Attributes:
        parts: For each part in `human.PARTS` that the robot can move, a mask of its joints.
        compliance: (joints,) how readily each is used; one of narrow range is used less.
        hands: Brings its hands together. None unless it has two arms.
    """

    def __init__(
        self, model: mujoco.MjModel, bodies: Mapping[str, int], lower: Array, upper: Array
    ) -> None:
        self._dynamics = dynamics = Dynamics(model)
        self._lower, self._upper, self._torso = lower, upper, bodies["torso"]
        self.compliance = np.clip(((upper - lower) / 1.5) ** 2, 0.02, 1)
        dynamics.pose(model.qpos0)
        self._upright = dynamics.rotations[self._torso].T.copy()

        limbs = _limb_bodies(model, dynamics, bodies)
        rows = [(limb, axis) for limb in limbs for axis in (_ALONG, _ACROSS)]
        self._limbs = np.array([human.LIMBS.index(limb) for limb, _ in rows])
        self._axes = np.array([axis for _, axis in rows])
        self._bodies = np.array([limbs[limb][1] for limb, _ in rows])
        owners = np.array([limbs[limb][0] for limb, _ in rows])
        self._on_torso = np.array([owner == "neck" or "arm" in owner for owner in owners])[:, None]
        self._moves = dynamics.moves[self._bodies]
        self._moves[owners != "waist"] *= 1 - dynamics.moves[self._torso]
        masks = {str(part): self._moves[owners == part].any(axis=0) for part in owners}
        self.parts = {part: mask for part, mask in masks.items() if mask.any()}
        if (spine := self.parts.get("waist")) is not None and spine.sum() > _WAIST_JOINTS:
            heights = dynamics.positions[model.jnt_bodyid[spine], 2]
            heights = (heights - heights.min()) / max(np.ptp(heights), 1e-6)
            self.compliance[spine] = np.maximum(np.exp(-heights / _LUMBAR), 0.002)
        self._part_rows = np.array([owners == part for part in self.parts], dtype=float)
        self._part_joints = np.array(list(self.parts.values()), dtype=float)
        self._blocks = [
            (np.flatnonzero(own.repeat(3)), np.flatnonzero(joints))
            for own, joints in zip(self._part_rows, self._part_joints, strict=True)
        ]

        # Bones, the torso and the head are known from the zero pose. The rest is read off the
        # neutral pose, once those have brought the robot into it.
        known = np.array([limbs[limb][2][_ALONG - axis] for limb, axis in rows])
        self._vectors = (known[:, None] @ dynamics.rotations[self._bodies])[:, 0]
        self._neutral = np.clip(model.qpos0, lower, upper)
        self._weigh(known.any(axis=1).astype(float))
        self._deepest_bow = np.inf
        goals = self._goals(_NEUTRAL[None])
        self._neutral = self._search(goals, self._scattered(), 40)
        dynamics.pose(self._neutral)
        read = (goals[0][:, None] @ dynamics.rotations[self._bodies])[:, 0]
        self._vectors = np.where(known.any(axis=1, keepdims=True), self._vectors, read)
        weights = np.where(known.any(axis=1), 1.0, _TWIST_WEIGHT)
        weights[["hand" in limb for limb, _ in rows]] = _HAND_WEIGHT
        weights[[limb.endswith("forearm") and axis == _ACROSS for limb, axis in rows]] = 0
        self._weigh(weights)
        bowed, _ = self._solve(self._neutral[None], self._goals((_NEUTRAL + 2 * _PITCH)[None]), 10)
        self._deepest_bow = max(_LEAN, np.arctan2(*self._look(bowed)[2][0, ::2, 2]))

        self.hands: MeetingHands | None = None
        if {"left_arm", "right_arm"} <= set(self.parts):
            arms = self.parts["left_arm"] | self.parts["right_arm"]
            limits = np.array([lower, upper])
            self.hands = MeetingHands(dynamics, bodies, limits, self.compliance * arms)

    @cached_property
    def posture(self) -> Array:
        """(joints,) the defensive posture."""
        angles = defensive_posture()[None]
        return self._meet(angles, self._search(self._goals(angles), self._scattered(), 25)[None])[0]

    @cached_property
    def posture_error(self) -> float:
        """Radians by which the worst bone of an arm misses the defensive posture."""
        vectors, _, torso = self._look(self.posture[None])
        aims = self._goals(defensive_posture()[None]) @ torso.swapaxes(1, 2)
        arms = np.array(["arm" in human.LIMBS[limb] for limb in self._limbs])
        cosines = (vectors * aims).sum(axis=-1)[0, arms & (self._axes == _ALONG)]
        return float(np.arccos(min(cosines.min(), 1)))

    def pose(self, angles: Array) -> Array:
        """Retarget one pose, with no earlier one to go by.

        Args:
            angles: (JOINTS,) a person's angles in radians, with no NaN.

        Returns:
            (joints,) the robot's positions.
        """
        pose = self._search(self._goals(angles[None]), self.posture[None], 25)
        return self._meet(angles[None], pose[None])[0]

    def follow(self, angles: Array, start: Array | None = None) -> Array:
        """Retarget a movement, each frame solved from the one before it.

        A part that the limits have trapped in a poor solution moves smoothly to a better one.
        In a whole movement, which has no `start`, it waits until it is further off if that errs
        less in all: the way to the other solution may be a full turn of the shoulder.

        Args:
            angles: (frames, JOINTS) a person's angles in radians, with no NaN.
            start: (joints,) the robot's pose before the first frame, if there is one.

        Returns:
            (frames, joints) the robot's positions.
        """
        first, goals = self.pose(angles[0]) if start is None else start, self._goals(angles)
        poses, escaped = self._track(goals, first, _STUCK)
        if escaped and start is None:
            waited, _ = self._track(goals, first, _PATIENT)
            escaping, waiting = (self._solve(p, goals, 1)[1].sum(axis=0) for p in (poses, waited))
            poses = np.where(self._part_joints[waiting < escaping].any(axis=0), waited, poses)
        return self._meet(angles, poses)

    def refine(self, angles: Array, near: Array) -> Array:
        """Retarget all the frames of a movement at once, which is quicker than `follow`.

        Args:
            angles: (frames, JOINTS) a person's angles in radians, with no NaN.
            near: (frames, joints) the robot's poses in a similar movement, to start from.

        Returns:
            (frames, joints) the robot's positions.
        """
        goals, poses = self._goals(angles), near.copy()
        moving = np.arange(len(poses))
        for _ in range(12):
            before = poses[moving]
            poses[moving] = self._solve(before, goals[moving], 1)[0]
            moving = moving[abs(poses[moving] - before).max(axis=1) > _SETTLED]
            if not len(moving):
                break
        return self._meet(angles, poses)

    def limb_orientations(self, positions: Array) -> Array:
        """How the robot's limbs are turned, as `human.limb_orientations` gives a person's.

        Args:
            positions: (frames, joints) radians.

        Returns:
            (frames, LIMBS, 3, 3) rotations to the base frame. NaN for a limb that it lacks.
        """
        vectors, _, _ = self._look(positions)
        along, across = vectors[:, 0::2], vectors[:, 1::2]
        front = np.cross(across, along)
        front /= np.linalg.norm(front, axis=-1, keepdims=True)
        frames = np.full((len(positions), len(human.LIMBS), 3, 3), np.nan)
        frames[:, self._limbs[0::2]] = np.stack([front, np.cross(along, front), along], axis=-1)
        return frames

    def bowed_torso(self, angles: Array) -> Array:
        """The person's torso, bowed no deeper than the robot's. Head and arms are matched in it.

        Args:
            angles: (frames, JOINTS) a person's angles in radians, with no NaN.

        Returns:
            (frames, 3, 3) rotations to the pelvis frame.
        """
        limited = np.where(_PITCH, angles.clip(max=self._deepest_bow), angles)
        return human.limb_orientations(limited)[:, 0]

    def _meet(self, angles: Array, poses: Array) -> Array:
        return self.hands.adjust(angles, poses) if self.hands else poses

    def _track(self, goals: Array, first: Array, tolerated: float) -> tuple[Array, bool]:
        """The poses, and whether a part that cost over `tolerated` left for another solution."""
        pose, goals, fresh = first[None], goals[:, None], self._neutral[None]
        result, escaped = np.empty((len(goals), len(first))), False
        for frame, goal in enumerate(goals):
            before = pose
            pose, costs = self._solve(pose, goal, 3)
            if costs.max() > _STUCK:
                fresh, fresh_costs = self._solve(fresh, goal, 8 if len(goals) == 1 else 4)
                better = (costs > _STUCK) & (fresh_costs < 0.5 * costs)
                escape = before + np.clip(fresh - before, -_ESCAPE, _ESCAPE)
                for part in np.flatnonzero(better).tolist():
                    if self._change_earlier(result[:frame], goals, fresh, part):
                        pose = np.where(self._part_joints[part], fresh, pose)
                    elif costs[0, part] > tolerated:
                        pose, escaped = np.where(self._part_joints[part], escape, pose), True
                if not better.any() and frame % 4 == 3:
                    fresh = self._neutral[None]
            result[frame] = pose
        return result, escaped

    def _change_earlier(self, poses: Array, goals: Array, solution: Array, part: int) -> bool:
        """Lead a part's past `poses` over to another solution, if there is a good place to.

        An arm that rises sideways passes its shoulder's gimbal lock, where two solutions meet, and
        may leave on the one that ends at a limit. The other is traced back to there. The poses
        half-way between the two then point the arm rightly too.
        """
        traced: list[Array] = []
        for frame in range(len(poses))[: -_TRACED - 1 : -1]:
            solution, costs = self._solve(solution, goals[frame], 2)
            if costs[0, part] > _LOST:
                break
            traced.insert(0, solution[0])
        if not traced:
            return False
        frames, joints = np.arange(len(poses))[-len(traced) :], self._part_joints[part]
        gaps = (traced - poses[frames]) * joints
        halfway = self._solve(poses[frames] + gaps / 2, goals[frames, 0], 1)[1][:, part]
        middle = halfway.argmin()
        reach = abs(gaps[middle]).max() / _CHANGE / 2
        if halfway[middle] > _LOST or len(frames) < 2 * reach:
            return False
        middle = np.clip(middle, reach - 1, len(frames) - reach)
        shares = np.clip(0.5 + (np.arange(len(frames)) - middle) / (2 * reach + 1e-9), 0, 1)
        poses[frames] += shares[:, None] * gaps
        return True

    def _scattered(self) -> Array:
        random = np.random.default_rng(0)
        return random.uniform(self._lower, self._upper, (_RESTARTS, len(self._lower)))

    def _search(self, goals: Array, starts: Array, iterations: int) -> Array:
        """(joints,) from the neutral pose, or for a part that is stuck there, from other starts."""
        poses, costs = self._solve(self._neutral[None], goals, iterations)
        pose, stuck = poses[0], np.flatnonzero(costs[0] > _STUCK)
        if len(stuck):
            starts = np.where(self._part_joints[stuck].any(axis=0), starts, pose)
            others, their_costs = self._solve(starts, goals, iterations)
            # Of those that are about as good, the nearest to the neutral pose wins.
            their_costs += _PULL * (others - self._neutral) ** 2 @ self._part_joints.T
            for part in stuck[their_costs.min(axis=0)[stuck] < 0.5 * costs[0, stuck]]:
                best = others[their_costs[:, part].argmin()]
                pose = np.where(self._part_joints[part], best, pose)
        return pose

    def _weigh(self, weights: Array) -> None:
        self._weights = weights
        self._weighted = np.repeat(self._moves * np.sqrt(weights)[:, None], 3, axis=0)

    def _goals(self, angles: Array) -> Array:
        """(frames, JOINTS) → (frames, vectors, 3), each in the frame that it is matched in."""
        frames = human.limb_orientations(angles)
        goals = frames.swapaxes(-1, -2)[:, self._limbs, self._axes]
        deep = angles[:, _PITCH].max() > self._deepest_bow
        torso = self.bowed_torso(angles) if deep else frames[:, 0]
        return np.where(self._on_torso, goals @ torso, goals)

    def _look(self, poses: Array) -> tuple[Array, Array, Array]:
        """In each pose: the limbs' vectors, the joints' axes, and the torso's rotation."""
        _, frames, axes = self._dynamics.poses(poses)
        vectors = (frames[:, self._bodies] @ self._vectors[..., None])[..., 0]
        return vectors, axes, frames[:, self._torso] @ self._upright

    def _solve(self, poses: Array, goals: Array, iterations: int) -> tuple[Array, Array]:
        """The poses, and the (frames, parts) cost before the last iteration."""
        count = len(poses)
        for _ in range(iterations):
            vectors, axes, torso = self._look(poses)
            aims = np.where(self._on_torso, goals @ torso.swapaxes(1, 2), goals)
            jacobian = (vectors @ _CROSS).reshape(count, -1, 3) @ axes.swapaxes(1, 2)
            jacobian *= self._weighted
            error = ((aims - vectors) * np.sqrt(self._weights)[:, None]).reshape(count, -1)
            pull = self._neutral - poses
            slope = (error[:, None] @ jacobian)[:, 0] + _PULL / self.compliance * pull
            movable = np.where(slope > 0, poses < self._upper, poses > self._lower)
            step = pull * movable * (_PULL / (_DAMPING + _PULL))
            error -= (jacobian @ step[..., None])[..., 0]
            step += self._step(jacobian, error, self.compliance * movable)
            lengths = np.sqrt((step * step) @ self._part_joints.T) @ self._part_joints
            step *= _MAX_STEP / np.maximum(lengths, _MAX_STEP)
            poses = np.minimum(np.maximum(poses + step, self._lower), self._upper)
        return poses, (((vectors - aims) ** 2).sum(axis=-1) * self._weights) @ self._part_rows.T

    def _step(self, jacobian: Array, error: Array, compliance: Array) -> Array:
        """The parts are independent. For many frames, it is quicker to solve them one by one."""
        if len(jacobian) < _MANY:
            return damped_step(jacobian, error, compliance, _DAMPING + _PULL)
        step = np.zeros_like(compliance)
        for rows, joints in self._blocks:
            step[:, joints] = damped_step(
                jacobian[:, rows[:, None], joints],
                error[:, rows],
                compliance[:, joints],
                _DAMPING + _PULL,
            )
        return step


def _limb_bodies(
    model: mujoco.MjModel, dynamics: Dynamics, bodies: Mapping[str, int]
) -> dict[str, tuple[str, int, Array]]:
    """For each of a person's limbs: its part, the body that stands for it, and that limb's z and
    y axes at the zero pose, which are zero where they are not known."""
    positions = dynamics.positions
    upright = np.array([[0.0, 0.0, 1.0], [0.0, 1.0, 0.0]])
    limbs = {"torso": ("waist", bodies["torso"], upright)}
    if "head" in bodies:
        limbs["head"] = ("neck", bodies["head"], upright)

    def bone(inner: int, outer: int) -> Array:
        up = positions[inner] - positions[outer]
        return np.array([up / np.linalg.norm(up), np.zeros(3)])

    for part, roles in LIMB_ROLES.items():
        if roles[0] not in bodies:
            continue
        root, middle, end = (bodies[role] for role in roles)
        # Several links may meet at an elbow, and any of them may have been named.
        apart = [body for body in lineage(model, middle) if not coincide(dynamics, body, middle)]
        together = [body for body in lineage(model, end) if coincide(dynamics, body, middle)]
        side, _, kind = part.partition("_")
        upper, lower = ("upper_arm", "forearm") if kind == "arm" else ("thigh", "shin")
        limbs[f"{side}_{upper}"] = (part, apart[-1], bone(root, middle))
        limbs[f"{side}_{lower}"] = (part, together[-1], bone(middle, end))
        if kind == "arm":
            limbs[f"{side}_hand"] = (part, end, np.zeros((2, 3)))
    return limbs
