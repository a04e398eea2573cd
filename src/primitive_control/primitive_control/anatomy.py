"""Which of a robot's links are its torso, head, shoulders, elbows, hands and legs."""

import itertools
import re
from collections.abc import Mapping

import mujoco

from primitive_control.physics import Mechanics
from primitive_core import human
from primitive_core.errors import InputError, unknown_name

#: The three links of each limb, from the trunk outwards.
LIMB_ROLES = {
    f"{side}_{limb}": tuple(f"{side}_{role}" for role in roles)
    for limb, roles in (("arm", ("shoulder", "elbow", "hand")), ("leg", ("hip", "knee", "foot")))
    for side in human.SIDES
}
ROLES = ("torso", "head", *(role for roles in LIMB_ROLES.values() for role in roles))

# What links and joints are called, best first.
_WORDS = {
    "shoulder": ("shoulder", "upper ?arm"),
    "elbow": ("elbow", "fore ?arm|lower ?arm"),
    "hand": ("hand|palm", "gripper|tool", "wrist"),
    "hip": ("hip", "thigh|upper ?leg"),
    "knee": ("knee", "shin|calf|shank|lower ?leg"),
    "foot": ("ankle", "foot"),
}


def lineage(model: mujoco.MjModel, body: int) -> list[int]:
    """The body and its ancestors, from the world outwards."""
    bodies = [body]
    while bodies[0]:
        bodies.insert(0, int(model.body_parentid[bodies[0]]))
    return bodies


def check_links(model: mujoco.MjModel, links: Mapping[str, str]) -> None:
    """Raise unless `links` names a torso and whole limbs, in order, with an arm among them."""
    names = [model.body(body).name for body in range(model.nbody)]
    for role, link in links.items():
        if role not in ROLES:
            raise unknown_name("part", str(role), ROLES)
        if link not in names:
            raise InputError(f"{role}: {unknown_name('link', str(link), names)}")
    if "torso" not in links or not {"left_hand", "right_hand"} & set(links):
        raise InputError("name the torso, and the shoulder, elbow and hand of at least one arm")
    mechanics = Mechanics(model)
    mechanics.pose(model.qpos0)
    for limb, roles in LIMB_ROLES.items():
        if not set(roles) & set(links):
            continue
        if missing := [role for role in roles if role not in links]:
            raise InputError(f"{missing[0]} is missing; a limb needs {', '.join(roles)}")
        chain = ["torso", *roles] if limb.endswith("arm") else list(roles)
        for inner, outer in itertools.pairwise(chain):
            first, second = names.index(links[inner]), names.index(links[outer])
            if first not in lineage(model, second)[:-1]:
                raise InputError(
                    f"{outer} ({links[outer]}) must hang from {inner} ({links[inner]})"
                )
            if inner != "torso" and _coincide(mechanics, first, second):
                raise InputError(f"{inner} and {outer} are at the same place: name other links")
    if "head" in links and names.index(links["torso"]) not in lineage(
        model, names.index(links["head"])
    ):
        raise InputError(f"head ({links['head']}) must hang from torso ({links['torso']})")


def infer_links(model: mujoco.MjModel) -> dict[str, str]:
    """The links that names and the tree point to. A limb that is not clear is left out."""
    mechanics = Mechanics(model)
    mechanics.pose(model.qpos0)
    words = [_words(model, body) for body in range(model.nbody)]
    found: dict[str, int] = {}
    for roles in LIMB_ROLES.values():
        if limb := _infer_limb(model, mechanics, words, roles):
            found |= dict(zip(roles, limb, strict=True))
    arms = [lineage(model, found[role]) for role in ROLES if "shoulder" in role and role in found]
    if not arms:
        return {}
    if len(arms) == 2:
        torso = max(set(arms[0]) & set(arms[1]))
    else:
        torso = [body for body in arms[0] if not re.search(_side("left|right"), words[body])][-1]
    found["torso"] = torso
    heads = [
        body
        for body in range(torso + 1, model.nbody)
        if re.search(r"\bhead\b", words[body]) and torso in lineage(model, body)
    ]
    if heads:
        found["head"] = max(heads, key=lambda body: mechanics.moves[body].sum())
    return {role: model.body(found[role]).name for role in ROLES if role in found}


def _infer_limb(
    model: mujoco.MjModel, mechanics: Mechanics, words: list[str], roles: tuple[str, ...]
) -> tuple[int, int, int] | None:
    def named(role: str, allowed: list[int]) -> list[int]:
        side, _, part = role.partition("_")
        sided = [body for body in allowed if re.search(_side(side), words[body])]
        matches = ([b for b in sided if re.search(word, words[b])] for word in _WORDS[part])
        return next(filter(None, matches), [])

    bodies = list(range(model.nbody))
    for middle in named(roles[1], bodies)[:1]:
        roots = named(roles[0], lineage(model, middle)[:-1])
        beyond = [
            body
            for body in bodies[middle:]
            if middle in lineage(model, body) and not _coincide(mechanics, middle, body)
        ]
        ends = named(roles[2], beyond) or [b for b in beyond if b not in model.body_parentid][:1]
        if roots and ends:
            # A limb swings about its second axis; a third may lie well down the bone.
            root = roots[min(1, len(roots) - 1)]
            is_wrist = "wrist" in words[ends[0]] and not re.search("hand|palm", words[ends[0]])
            return root, middle, ends[-1] if is_wrist else ends[0]
    return None


def _words(model: mujoco.MjModel, body: int) -> str:
    """The names of a link and its joint, as lower-case words."""
    joint = model.body_jntadr[body]
    name = model.body(body).name + " " + (model.joint(joint).name if joint >= 0 else "")
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])|[\W_\d]+", " ", name)
    return spaced.lower()


def _side(sides: str) -> str:
    return "|".join(rf"\b{side}|\b{side[0]}(arm|leg)?\b" for side in sides.split("|"))


def _coincide(mechanics: Mechanics, first: int, second: int) -> bool:
    return bool(abs(mechanics.places[first] - mechanics.places[second]).max() < 1e-3)
