"""From a URDF to a MuJoCo model, and the kinematics and inverse dynamics of that model."""

import copy
import logging
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import mujoco
import numpy as np

from primitive_control.model.meshes import drop_meshes
from primitive_control.model.urdf import LEAST_INERTIA, LEAST_MASS, WORLD
from primitive_core.arrays import Array
from primitive_core.errors import InputError

TIMESTEP = 0.001
_COMPILER = {
    "discardvisual": "false",
    "fusestatic": "false",
    "strippath": "false",
    "balanceinertia": "true",
    "boundmass": str(LEAST_MASS),
    "boundinertia": str(LEAST_INERTIA),
}


def build_model(
    urdf: Element, path: Path, notes: list[str], *, visuals: bool = True
) -> mujoco.MjModel:
    """A model with a body for each link, visual geoms only, and the base at the origin.

    Args:
        urdf: The <robot>, as `read_urdf` gives it.
        path: Its file, for messages.
        notes: Warnings are added to this.
        visuals: False leaves the shapes out, which is quicker.
    """
    try:
        spec = build_spec(urdf, path, notes, ["visual"] * visuals)
        if len(spec.geoms) < len(spec.joints) / 2:
            _draw_skeleton(spec)
        return spec.compile()
    except ValueError as error:
        raise unusable(path, error) from None


def unusable(path: Path, error: ValueError) -> InputError:
    """What to tell the user of the URDF at `path`, for an `error` from MuJoCo."""
    cause = " ".join(str(error).replace("XML Error:", "").replace("Error:", "").split())
    return InputError(f"{path}: not a usable URDF: {cause}")


def build_spec(urdf: Element, path: Path, notes: list[str], shapes: list[str]) -> mujoco.MjSpec:
    """An editable model, with contacts turned off.

    Args:
        urdf, path, notes: As for `build_model`.
        shapes: Which of "visual" and "collision" become geoms. A mesh that is both counts once.
    """
    mujoco.set_mju_user_warning(logging.getLogger(__name__).warning)  # and not to a file of its own
    robot = copy.deepcopy(urdf)
    for element in list(robot):
        if element.tag not in ("link", "joint", "material"):
            robot.remove(element)
        drawn = {mesh.get("filename") for mesh in element.iterfind("visual//mesh")}
        for part in list(element):
            repeated = part.tag == "collision" and any(
                mesh.get("filename") in drawn for mesh in part.iter("mesh")
            )
            if repeated or part.tag in {"visual", "collision", "mimic"} - {*shapes}:
                element.remove(part)
            elif part.tag == "collision":
                part.tag = "visual"  # which has no mass
    ElementTree.SubElement(ElementTree.SubElement(robot, "mujoco"), "compiler", _COMPILER)
    for mesh in robot.iter("mesh"):
        mesh.set("filename", mesh.get("filename", "").removeprefix("file://"))
    meshes = {mesh.get("filename", "") for mesh in robot.iter("mesh")}
    if unreadable := {name for name in meshes if not _is_readable(name)}:
        drop_meshes(robot, unreadable)
        notes.append(
            f"{path}: MuJoCo cannot read {len(unreadable)} meshes (it takes binary STL and OBJ), "
            f"such as {min(unreadable)!r}"
        )
    spec = mujoco.MjSpec.from_string(ElementTree.tostring(robot, encoding="unicode"))
    _prepare(spec)
    return spec


def _is_readable(filename: str) -> bool:
    if Path(filename).suffix.lower() not in (".stl", ".obj"):
        return False
    spec = mujoco.MjSpec()
    spec.add_mesh(name="mesh", file=filename, inertia=mujoco.mjtMeshInertia.mjMESH_INERTIA_SHELL)
    try:
        spec.compile()
    except ValueError:
        return False
    return True


def _prepare(spec: mujoco.MjSpec) -> None:
    spec.option.timestep = TIMESTEP
    spec.option.disableflags |= mujoco.mjtDisableBit.mjDSBL_CONTACT
    mounted = spec.worldbody.bodies
    if len(mounted) == 1 and mounted[0].name == WORLD:
        mounted = mounted[0].bodies
    if mounted:
        origin = max(mounted, key=lambda body: len(body.find_all("body"))).pos.copy()
        for body in mounted:
            body.pos = body.pos - origin
    for mesh in spec.meshes:
        mesh.inertia = mujoco.mjtMeshInertia.mjMESH_INERTIA_SHELL
    for joint in spec.joints:
        spec.add_actuator(
            target=joint.name,
            trntype=mujoco.mjtTrn.mjTRN_JOINT,
            biastype=mujoco.mjtBias.mjBIAS_AFFINE,
        )


def _draw_skeleton(spec: mujoco.MjSpec) -> None:
    """A ball at each joint and a rod along each link, for a robot that has lost its meshes."""
    for body in spec.bodies[1:]:
        look: dict[str, object] = {"contype": 0, "conaffinity": 0, "group": 1, "density": 0}
        if body.joints:
            body.add_geom(size=[0.031, 0, 0], rgba=[0.24, 0.27, 0.32, 1], **look)
        ends = [child.pos for child in body.bodies if child.joints or child.mass > 0.01]
        look["rgba"] = [0.85, 0.87, 0.9, 1]
        if len(ends) != 1 and body.mass > 0.01:  # a trunk, a head or a hand, as dense as water
            body.add_geom(pos=body.ipos, size=[0.058 * body.mass ** (1 / 3), 0, 0], **look)
        for end in ends or [body.ipos]:
            if body.mass > 0.01 and np.linalg.norm(end) > 0.01:
                capsule = mujoco.mjtGeom.mjGEOM_CAPSULE
                body.add_geom(type=capsule, fromto=[0, 0, 0, *end], size=[0.024, 0, 0], **look)


class Dynamics:
    """Kinematics and dynamics of a model. Each user has its own, since it holds the last pose.

    Args:
        model: A robot's `model`.

    Attributes:
        positions: (bodies, 3) each link's origin in the base frame, in metres, after `pose`.
        rotations: (bodies, 3, 3) each link's rotation to the base frame.
        axes: (joints, 3) each joint's axis.
        moves: (bodies, joints) 1 where a hinge moves a link, and otherwise 0.
    """

    def __init__(self, model: mujoco.MjModel) -> None:
        self._model = model
        self._data = data = mujoco.MjData(model)
        self._qpos, self._qvel, self._qacc = data.qpos, data.qvel, data.qacc
        self.positions: Array = data.xpos
        self.rotations: Array = data.xmat.reshape(-1, 3, 3)
        self.axes: Array = data.xaxis
        self.moves = np.zeros((model.nbody, model.njnt))
        hinges = model.jnt_type == int(mujoco.mjtJoint.mjJNT_HINGE)
        for body in range(1, model.nbody):
            self.moves[body] = self.moves[model.body_parentid[body]]
            self.moves[body, (model.jnt_bodyid == body) & hinges] = 1

    def pose(self, positions: Array) -> None:
        """Update `positions`, `rotations` and `axes` for (joints,) positions in radians."""
        self._qpos[:] = positions
        mujoco.mj_kinematics(self._model, self._data)

    def poses(self, poses: Array) -> tuple[Array, Array, Array]:
        """Forward kinematics of many poses.

        Args:
            poses: (poses, joints) radians.

        Returns:
            `positions` (poses, bodies, 3), `rotations` (poses, bodies, 3, 3) and `axes` (poses,
            joints, 3), in the base frame.
        """
        positions, rotations, axes = (
            np.empty((len(poses), *one.shape))
            for one in (self.positions, self.rotations, self.axes)
        )
        for index, pose in enumerate(poses):
            self.pose(pose)
            positions[index], rotations[index] = self.positions, self.rotations
            axes[index] = self.axes
        return positions, rotations, axes

    def position(self, positions: Array, body: int) -> Array:
        """(3,) metres in the base frame: the origin of `body` at (joints,) `positions`."""
        self.pose(positions)
        return self.positions[body].copy()

    def jacobian(self, body: int) -> Array:
        """(3, joints) m/rad in the base frame, of the origin of `body` in the last pose."""
        result = np.empty((3, len(self._qpos)))
        mujoco.mj_comPos(self._model, self._data)
        mujoco.mj_jacBody(self._model, self._data, result, None, body)
        return result

    def inertia(self, positions: Array) -> Array:
        """(joints, joints) the mass matrix in kg·m², at (joints,) `positions` in radians."""
        self.pose(positions)
        mujoco.mj_comPos(self._model, self._data)
        mujoco.mj_makeM(self._model, self._data)
        matrix = np.empty((len(positions), len(positions)))
        for row, unit in zip(matrix, np.eye(len(positions)), strict=True):
            mujoco.mj_mulM(self._model, self._data, row, unit)
        return matrix

    def effort(self, positions: Array, velocities: Array, accelerations: Array) -> Array:
        """Inverse dynamics, with gravity and the joints' own damping.

        Args:
            positions, velocities, accelerations: (joints,) in rad, rad/s and rad/s².

        Returns:
            (joints,) N·m.
        """
        self.pose(positions)
        self._qvel[:] = velocities
        self._qacc[:] = accelerations
        result = np.empty(len(positions))
        mujoco.mj_comPos(self._model, self._data)
        mujoco.mj_comVel(self._model, self._data)
        mujoco.mj_rne(self._model, self._data, 1, result)
        return result + self._model.dof_damping * velocities

    def gravity(self) -> Array:
        """(joints,) the efforts that would hold the pose last given to `effort`."""
        self._qvel[:] = 0
        result = np.empty(len(self._qvel))
        mujoco.mj_comVel(self._model, self._data)
        mujoco.mj_rne(self._model, self._data, 0, result)
        return result
