"""Telling a robot's torso, head and limbs from the names and the geometry of its links."""

import re

import mujoco
import numpy as np

from primitive_control.model.dynamics import Dynamics
from primitive_control.model.limbs import LIMB_ROLES, ROLES, LinkPoint, coincide, lineage

# What links and joints are called, best first. The last resort is for those that are numbered.
_WORDS = {
    "shoulder": ("shoulder", "upper ?arm", "arm"),
    "elbow": ("elbow", "fore ?arm|lower ?arm", "arm"),
    "hand": ("hand|palm", "gripper|tool", "wrist"),
    "hip": ("hip", "thigh|upper ?leg", "leg"),
    "knee": ("knee", "shin|calf|shank|lower ?leg", "leg"),
    "foot": ("ankle", "foot"),
}
_GRASPS = re.compile(r"(?!.*(wrist|roll|pitch|yaw|twist|rot)).*(hand|gripper|finger)")
_ALONG = 0.8  # cosine between a joint's axis and a bone, above which it only twists the bone
_SHORTEST_BONE = 0.2  # of the limb


def infer_links(model: mujoco.MjModel) -> dict[str, str | LinkPoint]:
    """The link of `model` for each role. A limb that is not clear is left out."""
    tree = _Tree(model)
    found: dict[str, int] = {}
    for roles in LIMB_ROLES.values():
        if limb := tree.limb(roles):
            found |= dict(zip(roles, limb, strict=True))
    arms = [lineage(model, found[role]) for role in ROLES if "shoulder" in role and role in found]
    if not arms:
        return {}
    if len(arms) == 2:
        torso = max(set(arms[0]) & set(arms[1]))
    else:
        torso = [body for body in arms[0] if not tree.on_side(body, "left|right")][-1]
    found["torso"] = torso
    if (head := tree.head(torso)) is not None:
        found["head"] = head
    links: dict[str, str | LinkPoint] = {r: model.body(found[r]).name for r in ROLES if r in found}
    for _, middle, end in LIMB_ROLES.values():
        if end in found and (point := tree.end_point(found[middle], found[end])):
            links[end] = point
    return links


class _Tree:
    """A model's bodies at its zero pose."""

    def __init__(self, model: mujoco.MjModel) -> None:
        self._model, self._dynamics = model, Dynamics(model)
        self._dynamics.pose(model.qpos0)
        self._bodies = list(range(model.nbody))
        self._joint_words = [
            _words(model.joint(joint).name) if joint >= 0 else "" for joint in model.body_jntadr
        ]
        self._words = [
            f"{_words(model.body(body).name)} {self._joint_words[body]}" for body in self._bodies
        ]

    def on_side(self, body: int, sides: str) -> bool:
        pattern = "|".join(rf"\b{side}|\b{side[0]}(arm|leg)?\b" for side in sides.split("|"))
        return re.search(pattern, self._words[body]) is not None

    def head(self, torso: int) -> int | None:
        heads = [body for body in self._below(torso) if re.search(r"\bhead\b", self._words[body])]
        return max(heads, key=lambda body: self._dynamics.moves[body].sum(), default=None)

    def limb(self, roles: tuple[str, ...]) -> tuple[int, int, int] | None:
        """Its three bodies. The last is the middle one again if nothing lies beyond that."""
        for middle in self._named(roles[1], self._bodies):
            roots = self._named(roles[0], lineage(self._model, middle)[:-1])
            # A limb swings about its second axis; a third may lie well down the bone.
            if roots and self._bends(root := roots[min(1, len(roots) - 1)], middle):
                return root, middle, self._end(roles[2], middle)
        return None

    def end_point(self, middle: int, end: int) -> LinkPoint | None:
        """For a limb with no link at its end, or with one that turns as the hand closes."""
        model = self._model
        if end == middle:  # taken to reach as far past its centre of mass again
            last = max([middle, *self._below(middle)], key=lambda body: model.body_mass[body])
            return LinkPoint(model.body(last).name, tuple(2 * model.body_ipos[last]))
        if _GRASPS.match(self._joint_words[end]):
            return LinkPoint(model.body(model.body_parentid[end]).name, tuple(model.body_pos[end]))
        return None

    def _named(self, role: str, allowed: list[int]) -> list[int]:
        side, _, part = role.partition("_")
        sided = [body for body in allowed if self.on_side(body, side)]
        matches = ([b for b in sided if re.search(word, self._words[b])] for word in _WORDS[part])
        return next(filter(None, matches), [])

    def _below(self, body: int) -> list[int]:
        return [each for each in self._bodies[body + 1 :] if body in lineage(self._model, each)]

    def _bends(self, root: int, body: int) -> bool:
        """Whether its joint bends the limb, well away from the root, as an elbow does."""
        positions, joint = self._dynamics.positions, self._model.body_jntadr[body]
        bone = positions[body] - positions[root]
        length = np.linalg.norm(bone)
        reach = np.linalg.norm(positions[self._below(root)] - positions[root], axis=1).max()
        across = joint >= 0 and abs(self._dynamics.axes[joint] @ bone) < _ALONG * length
        return bool(across and length > _SHORTEST_BONE * reach)

    def _end(self, role: str, middle: int) -> int:
        model = self._model
        beyond = [b for b in self._below(middle) if not coincide(self._dynamics, middle, b)]
        ends = self._named(role, beyond) or [b for b in beyond if b not in model.body_parentid][:1]
        if not ends:
            return middle
        first = self._words[ends[0]]
        return ends[-1] if "wrist" in first and not re.search("hand|palm|tool", first) else ends[0]


def _words(name: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])|[\W_\d]+", " ", name).lower()
