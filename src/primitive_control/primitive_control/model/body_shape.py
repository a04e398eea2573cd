"""Which limb each link belongs to, and capsules for the parts of a robot that have no shapes."""

import itertools
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import mujoco
import numpy as np

from primitive_control.model.dynamics import Dynamics
from primitive_control.model.limbs import LIMB_ROLES, lineage
from primitive_core.arrays import Array

#: The keys of a robot file's `keep_out`, and their defaults as shares of the shoulders' width.
KEEP_OUT = {"torso_depth": 0.55, "torso_width": 0.8, "head_radius": 0.26, "hand_radius": 0.12}

_LEG_RADII = (0.2, 0.16, 0.12)  # of the shoulders' width: a thigh, a shin and a foot
_ROOT = 0.4  # of an upper arm or a thigh, which is left bare where it enters the trunk


class Capsule(NamedTuple):
    """All that lies within a radius of a line segment.

    Attributes:
        body: The body that it moves with.
        ends: (2, 3) metres in the base frame, at the robot's zero pose. A ball's are equal.
        radius: Metres.
    """

    body: int
    ends: Array
    radius: float


class BodyShape:
    """The parts of a robot, at its zero pose.

    Args:
        model: The robot, with a geom for each of its own shapes.
        bodies: Its body for each role.
        sizes: Those of `KEEP_OUT` that its file gives, in metres.

    Attributes:
        limbs: (bodies,) the limb of each body, as in `LIMB_ROLES`, or "" for the trunk and head.
        swinging: (bodies,) a mask of those at or past a shoulder or hip. A clavicle is not.
        distal: (bodies,) a mask of those at or past an elbow or knee.
        in_hand: (bodies,) a mask of those that move with a hand.
    """

    def __init__(
        self, model: mujoco.MjModel, bodies: Mapping[str, int], sizes: Mapping[str, float]
    ) -> None:
        self._model, self._bodies = model, bodies
        self._dynamics = dynamics = Dynamics(model)
        dynamics.pose(model.qpos0)
        lineages = [lineage(model, body) for body in range(model.nbody)]
        self.limbs = np.full(model.nbody, "", dtype=object)
        chains = {name: roles for name, roles in LIMB_ROLES.items() if roles[0] in bodies}
        for name, (_, middle, _) in chains.items():
            shared = {*lineages[bodies["torso"]]}.union(
                *(lineages[bodies[roles[1]]] for other, roles in chains.items() if other != name)
            )
            own = {body for body in lineages[bodies[middle]] if body not in shared}
            self.limbs[[bool(own.intersection(line)) for line in lineages]] = name
        self.limbs[model.body_weldid == 0] = ""

        def past(*roles: str) -> np.ndarray:
            roots = {model.body_weldid[b] for role, b in bodies.items() if role.endswith(roles)}
            return np.array([bool(roots.intersection(line)) for line in lineages]) & (
                self.limbs != ""
            )

        self.swinging, self.distal = past("shoulder", "hip"), past("elbow", "knee")
        self.in_hand = past("hand")

        shoulders = dynamics.positions[[b for r, b in bodies.items() if r.endswith("shoulder")]]
        self._neck = shoulders.mean(axis=0)
        if len(shoulders) == 1:
            self._neck[1] = dynamics.positions[bodies["torso"], 1]
        self._span = max(2 * abs(shoulders[0, 1] - self._neck[1]), 0.05)
        self._sizes = {key: sizes.get(key, share * self._span) for key, share in KEEP_OUT.items()}

    def stand_ins(self) -> list[Capsule]:
        """Capsules on the skeleton, for each part of the body that has no shape of its own."""
        return [c for part in (*self._trunk(), *self._bones()) if self._is_bare(part) for c in part]

    def keep_out(self) -> tuple[list[Capsule], list[Capsule]]:
        """The head and torso as the `keep_out` sizes describe them, and a ball for each hand."""
        hands = [body for role, body in self._bodies.items() if role.endswith("hand")]
        balls = [
            Capsule(hand, self._dynamics.positions[[hand, hand]], self._sizes["hand_radius"])
            for hand in hands
        ]
        return list(itertools.chain(*self._trunk())), balls

    def _trunk(self) -> list[list[Capsule]]:
        """The belly and the chest, each of upright capsules side by side, and the head."""
        positions, bodies, neck = self._dynamics.positions, self._bodies, self._neck
        radius = self._sizes["torso_depth"] / 2
        half_width = max(self._sizes["torso_width"] / 2 - radius, 0)
        across = np.linspace(-half_width, half_width, min(int(4 * half_width / radius + 1.99), 9))
        hips = [body for role, body in bodies.items() if role.endswith("hip")]
        top = neck[2] - 0.6 * radius
        bottom = min(positions[hips, 2].mean() if hips else neck[2] - 1.3 * self._span, top)
        spine = lineage(self._model, bodies["torso"])
        parts = []
        for low, high in itertools.pairwise(np.linspace(bottom, top, 3)):
            body = max((b for b in spine if positions[b, 2] <= (low + high) / 2), default=0)
            ends = np.array([[neck[0], neck[1], low], [neck[0], neck[1], high]])
            parts.append([Capsule(body, ends + np.array([0, y, 0]), radius) for y in across])
        centre = np.tile(neck + np.array([0, 0, 0.53 * self._span]), (2, 1))
        head = Capsule(bodies.get("head", bodies["torso"]), centre, self._sizes["head_radius"])
        return [*parts, [head]]

    def _bones(self) -> list[list[Capsule]]:
        """A capsule for each bone. A hand or foot reaches as far past its centre of mass again."""
        model, positions = self._model, self._dynamics.positions
        parts = []
        for limb, roles in LIMB_ROLES.items():
            if roles[0] not in self._bodies:
                continue
            root, middle, end = (self._bodies[role] for role in roles)
            tip = positions[end] + 2 * self._dynamics.rotations[end] @ model.body_ipos[end]
            start = positions[root] + _ROOT * (positions[middle] - positions[root])
            joints = itertools.pairwise([start, positions[middle], positions[end], tip])
            radii = [KEEP_OUT["hand_radius"]] * 3 if limb.endswith("arm") else _LEG_RADII
            carriers = (int(model.body_parentid[middle]), middle, end)
            parts += [
                [Capsule(body, np.array(ends), radius * self._span)]
                for body, ends, radius in zip(carriers, joints, radii, strict=True)
            ]
        return parts

    def _is_bare(self, part: Sequence[Capsule]) -> bool:
        """Whether the box of no geom of the same limb comes near the middle of a part."""
        model, dynamics = self._model, self._dynamics
        middle: Array = np.mean([capsule.ends for capsule in part], axis=(0, 1))
        for geom in np.flatnonzero(self.limbs[model.geom_bodyid] == self.limbs[part[0].body]):
            body, rotation = model.geom_bodyid[geom], np.empty(9)
            mujoco.mju_quat2Mat(rotation, model.geom_quat[geom])
            in_link = (middle - dynamics.positions[body]) @ dynamics.rotations[body]
            in_geom = (in_link - model.geom_pos[geom]) @ rotation.reshape(3, 3)
            centre, half = model.geom_aabb[geom].reshape(2, 3)
            if (abs(in_geom - centre) - half).max() < part[0].radius / 2:
                return False
        return True
