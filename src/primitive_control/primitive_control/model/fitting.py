"""Fitting a URDF to the human model: a link for each role, and the robot upright, facing +x."""

from collections.abc import Mapping
from typing import Any
from xml.etree.ElementTree import Element

import mujoco
import numpy as np

from primitive_control.model import urdf
from primitive_control.model.dynamics import Dynamics
from primitive_control.model.limbs import LinkPoint
from primitive_control.model.link_inference import infer_links
from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.errors import InputError, unknown_name


def fit_urdf(tree: Element, model: mujoco.MjModel, given: Mapping[str, Any]) -> dict[str, str]:
    """Find the link for each role, and turn the robot to face +x.

    Args:
        tree: The <robot>. It is turned, and gains a link for each `LinkPoint`.
        model: The model of `tree` before that change.
        given: The `links` of a robot's YAML file. If there are none, they are inferred.

    Returns:
        The name of the link for each role.
    """
    found = {role: _read(role, entry) for role, entry in given.items()} or infer_links(model)
    if not found:
        raise InputError(
            "cannot tell which links are the arms. Describe the robot in a YAML file with "
            "`urdf: FILE` and `links: {torso: LINK, left_shoulder: LINK, left_elbow: LINK, "
            "left_hand: LINK}`, and the same for the right arm"
        )
    names = [model.body(body).name for body in range(model.nbody)]
    links = {}
    for role, entry in found.items():
        link = entry.link if isinstance(entry, LinkPoint) else entry
        if link not in names:
            raise InputError(f"{role}: {unknown_name('link', link, names)}")
        links[role] = (
            urdf.add_link(tree, str(role), *entry) if isinstance(entry, LinkPoint) else link
        )
    if ((axes := _own_axes(model, links)) != np.eye(3)).any():
        urdf.turn(tree, axes)
    return links


def _read(role: str, entry: Any) -> str | LinkPoint:
    if not isinstance(entry, dict):
        return str(entry)
    try:
        x, y, z = (float(str(number)) for number in entry["xyz"])
        if set(entry) == {"link", "xyz"} and all(abs(number) < 1e3 for number in (x, y, z)):
            return LinkPoint(str(entry["link"]), (x, y, z))
    except (KeyError, TypeError, ValueError):
        pass
    raise InputError(f"{role}: expected a link, or `{{link: LINK, xyz: [X, Y, Z]}}` in metres")


def _own_axes(model: mujoco.MjModel, links: Mapping[str, str]) -> Array:
    """(3, 3) the world's axes that point forward, left and up for the robot, at its zero pose.

    Up is z unless there are hips to tell by, and a robot with one arm is taken as it is.
    """
    dynamics = Dynamics(model)
    dynamics.pose(model.qpos0)

    def pair(part: str) -> Array | None:
        try:
            return dynamics.positions[[model.body(links[f"{s}_{part}"]).id for s in human.SIDES]]
        except KeyError:
            return None

    shoulders, hips = pair("shoulder"), pair("hip")
    if shoulders is None:
        return np.eye(3)
    left = _nearest_axis(shoulders[0] - shoulders[1])
    up = np.eye(3)[2] if hips is None else _nearest_axis((shoulders - hips).sum(axis=0))
    if left @ up:
        raise InputError("one shoulder is above the other: at its zero pose, z must point up")
    return np.array([np.cross(left, up), left, up])


def _nearest_axis(vector: Array) -> Array:
    axis = abs(vector).argmax()
    return np.eye(3)[axis] * (-1 if vector[axis] < 0 else 1)
