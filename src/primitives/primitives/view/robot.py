"""A robot, drawn from the visual shapes of its MuJoCo model."""

from collections import defaultdict

import mujoco
import numpy as np
import trimesh

from primitive_control.model.dynamics import Dynamics
from primitive_control.model.robot import Robot
from primitive_core.arrays import Array
from primitives.view.figure import Part, Poses, capsule, ellipsoid
from primitives.view.palette import Colour


class RobotFigure:
    """One part for each colour of each link.

    Args:
        robot: What to draw.

    Attributes:
        base: (3,) metres: where a fixed base frame is drawn, with its lowest point on the floor.
        height: Metres, in the robot's posture.
    """

    def __init__(self, robot: Robot) -> None:
        model = robot.model
        shapes: dict[tuple[int, Colour], list[trimesh.Trimesh]] = defaultdict(list)
        for geom in range(model.ngeom):
            material = model.geom_matid[geom]
            rgba = model.geom_rgba[geom] if material < 0 else model.mat_rgba[material]
            red, green, blue = (round(255 * float(value)) for value in rgba[:3])
            shapes[model.geom_bodyid[geom], (red, green, blue)].append(_mesh(model, geom))
        self.joints = robot.joints
        self.parts = [Part.of(meshes, colour) for (_, colour), meshes in shapes.items()]
        self._bodies = [body for body, _ in shapes]
        self._dynamics = Dynamics(model)
        self._posture = robot.posture

        self.base: Array = np.zeros(3)
        placed = zip(self.parts, *self.pose(robot.posture), strict=True)
        heights = np.concatenate([[0], *(p.vertices @ turn[2] + at[2] for p, turn, at in placed)])
        self.base[2], self.height = -heights.min(), float(np.ptp(heights))

    def pose(self, angles: Array, base: Array | None = None) -> Poses:
        """The poses of the parts, relative to the figure's spot on the floor.

        Args:
            angles: (joints,) radians. A joint that is NaN is drawn as in the robot's posture.
            base: (7,) x, y, z, qw, qx, qy, qz of a free-standing robot's base frame, from that
                spot. None for a fixed base.
        """
        self._dynamics.pose(np.where(np.isnan(angles), self._posture, angles))
        rotations = self._dynamics.rotations[self._bodies]
        positions = self._dynamics.positions[self._bodies]
        if base is None:
            return rotations, positions + self.base
        turn = trimesh.transformations.quaternion_matrix(base[3:])[:3, :3]
        return turn @ rotations, positions @ turn.T + base[:3]


def _mesh(model: mujoco.MjModel, geom: int) -> trimesh.Trimesh:
    """In the frame of its link."""
    kind, size = mujoco.mjtGeom(int(model.geom_type[geom])), model.geom_size[geom]
    if kind == mujoco.mjtGeom.mjGEOM_MESH:
        source = model.mesh(model.geom_dataid[geom])
        mesh = trimesh.Trimesh(
            model.mesh_vert[source.vertadr[0] :][: source.vertnum[0]],
            model.mesh_face[source.faceadr[0] :][: source.facenum[0]],
        )
    elif kind == mujoco.mjtGeom.mjGEOM_BOX:
        mesh = trimesh.creation.box(2 * size)
        mesh.unmerge_vertices()  # so that its faces are shaded flat
    elif kind == mujoco.mjtGeom.mjGEOM_CYLINDER:
        outline = np.array([(0, -1), (0.97, -1), (1, -0.97), (1, 0.97), (0.97, 1), (0, 1)])
        mesh = trimesh.creation.revolve(outline * size[:2], sections=24)
    elif kind == mujoco.mjtGeom.mjGEOM_CAPSULE:
        mesh = capsule(size[0], 2 * size[1])
    else:
        mesh = ellipsoid(np.where(size > 0, size, size[0]))
    placement = trimesh.transformations.quaternion_matrix(model.geom_quat[geom])
    placement[:3, 3] = model.geom_pos[geom]
    return mesh.apply_transform(placement)
