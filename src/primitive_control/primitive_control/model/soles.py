"""The rectangle on which each foot stands: read off its shapes, or given in the robot's file."""

import itertools
from collections.abc import Mapping
from typing import NamedTuple

import mujoco
import numpy as np

from primitive_control.model.limbs import lineage
from primitive_core.arrays import Array

#: The keys of a robot file's `soles`, in metres from the origin of the foot's last link.
SOLE_KEYS = ("front", "back", "width", "depth")

_FLAT = 0.005  # metres above a foot's lowest point, within which it touches the floor
_SMALLEST = 0.01  # metres: half the least length and width that can be stood on
_CORNERS = np.array(list(itertools.product((-1, 1), repeat=3)))


class Sole(NamedTuple):
    """A level rectangle at the robot's zero pose, in metres, along the base frame's axes.

    Attributes:
        centre: (3,) from the origin of the link that carries it.
        half: (2,) half its length and half its width.
    """

    centre: Array
    half: Array


def given_sole(sizes: Mapping[str, float]) -> Sole:
    """The sole that `sizes` describes, with a value for each of `SOLE_KEYS`."""
    front, back, width, depth = (sizes[key] for key in SOLE_KEYS)
    return Sole(np.array([(front - back) / 2, 0, -depth]), np.array([front + back, width]) / 2)


def infer_sole(model: mujoco.MjModel, link: str) -> Sole | None:
    """The rectangle under a foot's lowest points, no wider than the narrower of heel and toe.

    Args:
        model: The robot, with the shapes to go by as its geoms.
        link: The foot. What is fixed to it counts too.

    Returns:
        None if it has no flat underside.
    """
    data, foot = mujoco.MjData(model), model.body(link).id
    mujoco.mj_kinematics(model, data)
    geoms = [g for g in range(model.ngeom) if foot in lineage(model, model.geom_bodyid[g])]
    if not geoms:
        return None
    points = np.vstack([_outline(model, data, geom) for geom in geoms]) - data.xpos[foot]
    floor = points[:, 2].min()
    x, y = points[points[:, 2] < floor + _FLAT, :2].T
    middle = (x.min() + x.max()) / 2
    ends = y[x <= middle], y[x >= middle]
    right, left = max(end.min() for end in ends), min(end.max() for end in ends)
    half = np.array([np.ptp(x), left - right]) / 2
    centre = np.array([middle, (left + right) / 2, floor])
    return Sole(centre, half) if half.min() >= _SMALLEST else None


def _outline(model: mujoco.MjModel, data: mujoco.MjData, geom: int) -> Array:
    """(points, 3) in the base frame, among which are the geom's lowest."""
    kind, size = mujoco.mjtGeom(model.geom_type[geom]), model.geom_size[geom]
    radius = 0.0
    if kind == mujoco.mjtGeom.mjGEOM_MESH:
        mesh = model.geom_dataid[geom]
        points = model.mesh_vert[model.mesh_vertadr[mesh] :][: model.mesh_vertnum[mesh]]
    elif kind == mujoco.mjtGeom.mjGEOM_BOX:
        points = _CORNERS * size
    elif kind == mujoco.mjtGeom.mjGEOM_CYLINDER:
        around = np.arange(16) * np.pi / 8
        rim = np.column_stack([np.cos(around), np.sin(around), np.ones(16)]) * size[[0, 0, 1]]
        points = np.vstack([rim, -rim])
    else:  # a sphere or a capsule
        points, radius = np.array([[0, 0, size[1]], [0, 0, -size[1]]]), size[0]
    return points @ data.geom_xmat[geom].reshape(3, 3).T + data.geom_xpos[geom] - (0, 0, radius)
