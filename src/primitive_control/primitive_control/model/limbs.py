"""Which of a robot's links are its torso, head, shoulders, elbows, hands and legs."""

import itertools
from collections.abc import Mapping
from typing import NamedTuple

import mujoco

from primitive_control.model.dynamics import Dynamics
from primitive_core import human
from primitive_core.errors import InputError, unknown_name

#: The three links of each limb, from the trunk outwards.
LIMB_ROLES = {
    f"{side}_{limb}": tuple(f"{side}_{role}" for role in roles)
    for limb, roles in (("arm", ("shoulder", "elbow", "hand")), ("leg", ("hip", "knee", "foot")))
    for side in human.SIDES
}
ROLES = ("torso", "head", *(role for roles in LIMB_ROLES.values() for role in roles))


class LinkPoint(NamedTuple):
    """A point `xyz` in the frame of `link`, in metres. It stands for a link that the URDF lacks."""

    link: str
    xyz: tuple[float, ...]


def lineage(model: mujoco.MjModel, body: int) -> list[int]:
    """The ids of `body` and its ancestors in `model`, from the world outwards."""
    bodies = [body]
    while bodies[0]:
        bodies.insert(0, int(model.body_parentid[bodies[0]]))
    return bodies


def check_links(model: mujoco.MjModel, links: Mapping[str, str]) -> None:
    """Raise InputError unless there is a torso and whole limbs, with an arm among them.

    Args:
        model: The robot.
        links: The name of the link for each of `ROLES` that it has.
    """
    names = [model.body(body).name for body in range(model.nbody)]
    for role in links:
        if role not in ROLES:
            raise unknown_name("part", str(role), ROLES)
    if "torso" not in links or not {"left_hand", "right_hand"} & set(links):
        raise InputError("name the torso, and the shoulder, elbow and hand of at least one arm")
    dynamics = Dynamics(model)
    dynamics.pose(model.qpos0)
    for limb, roles in LIMB_ROLES.items():
        if not set(roles) & set(links):
            continue
        if missing := [role for role in roles if role not in links]:
            raise InputError(f"{missing[0]} is missing; a limb needs {', '.join(roles)}")
        chain = ["torso", *roles] if limb.endswith("arm") else list(roles)
        for inner, outer in itertools.pairwise(chain):
            first, second = names.index(links[inner]), names.index(links[outer])
            if first not in lineage(model, second)[: -1 if inner == "torso" else None]:
                raise InputError(
                    f"{outer} ({links[outer]}) must hang from {inner} ({links[inner]})"
                )
            if inner != "torso" and coincide(dynamics, first, second):
                raise InputError(
                    f"{inner} and {outer} are at the same place: name another link, or a place "
                    f"on one as `{outer}: {{link: {links[outer]}, xyz: [X, Y, Z]}}`"
                )
    if "head" in links and names.index(links["torso"]) not in lineage(
        model, names.index(links["head"])
    ):
        raise InputError(f"head ({links['head']}) must hang from torso ({links['torso']})")


def coincide(dynamics: Dynamics, first: int, second: int) -> bool:
    """Whether the bodies `first` and `second` are within 1 mm, in the last pose of `dynamics`."""
    return bool(abs(dynamics.positions[first] - dynamics.positions[second]).max() < 1e-3)
