"""A robot: its URDF, the links that stand for a person's, its limits and its gains."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Mapping
from fnmatch import fnmatchcase
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any
from xml.etree import ElementTree

import numpy as np

from primitive_control.model import gains
from primitive_control.model.body_shape import KEEP_OUT
from primitive_control.model.collisions import CollisionModel
from primitive_control.model.dynamics import Dynamics, build_model, build_spec, unusable
from primitive_control.model.fitting import fit_urdf
from primitive_control.model.limbs import check_links
from primitive_control.model.retargeting import Retargeter
from primitive_control.model.soles import SOLE_KEYS
from primitive_control.model.urdf import base_link, joint_limit, mounts, moving_joints, read_urdf
from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.errors import InputError, naming, unknown_name
from primitive_core.files import PathLike
from primitive_core.vocabulary import defensive_posture
from primitive_core.yaml_file import read_yaml

if TYPE_CHECKING:
    from primitive_control.model.stance import Stance

BASES = ("fixed", "free")
#: The pose of a free base's frame in the world: metres, and a unit quaternion.
BASE_COLUMNS = tuple(f"base_{name}" for name in ("x", "y", "z", "qw", "qx", "qy", "qz"))

_KEYS = ("urdf", "links", "gains", "limits", "keep_out", "rest", "soles")
_LIMITS = ("lower", "upper", "velocity", "acceleration", "effort")
_UNLIMITED = {"position": 2 * math.pi, "velocity": 20.0, "effort": 1000.0}
_ARMS_OUT = np.pi / 2 * np.isin(human.JOINTS, [f"{s}_shoulder_elevation" for s in human.SIDES])
_REMEMBERED = 256  # rest poses
_FAR_OFF = math.radians(45)


class Robot:
    """A humanoid. Every array has one value for each of `joints`.

    Positions are in the base frame, whose origin is that of the link that is fixed to the world.

    Args:
        urdf: The URDF or xacro file.
        settings: The other keys of a robot's YAML file (docs/robots.md).
        source: The file that errors and warnings about the settings name.
        base: "fixed" bolts that link in the air. "free" stands the robot on a floor.

    Attributes:
        name: As in the URDF.
        base_link: The name of the link that is fixed to the world.
        urdf: Its text: xacro expanded, rooted at a link `world`, facing +x, with
            absolute paths to meshes.
        model: The MuJoCo model. Its `qpos` are `joints`, and it has a body for each link.
        joints: The names of the joints that move.
        links: The link for each role, such as "torso" or "left_hand".
        lower, upper, velocity, acceleration, effort: The limits, in rad, rad/s, rad/s² and N·m.
        kp, kd: The PD gains, in N·m/rad and N·m·s/rad.
        light: The joints whose kd must be the simulator's own damping, for an explicit PD.
        retargeter: Between a person's angles and this robot's.
        stance: How it stands, if its base is free. Otherwise None.
    """

    def __init__(
        self, urdf: Path, settings: Mapping[str, Any], source: Path, *, base: str = "fixed"
    ) -> None:
        if base not in BASES:
            raise unknown_name("base", base, BASES)
        self.stance: Stance | None = None
        self._notes: list[str] = []
        self._source, self._file = source, urdf
        tree = read_urdf(urdf, self._notes)
        self.base_link = base_link(tree)
        self.name = tree.get("name", urdf.stem)
        as_written = build_model(tree, urdf, [], visuals=False)
        with naming(source):
            self.links = fit_urdf(tree, as_written, _section(settings, "links"))
        self.urdf = ElementTree.tostring(tree, encoding="unicode")
        self.model = model = build_model(tree, urdf, self._notes)
        self.joints = tuple(model.joint(joint).name for joint in range(model.njnt))
        described = {joint.get("name"): joint for joint in moving_joints(tree)}
        limited = model.jnt_limited.astype(bool)
        self.lower: Array = np.where(limited, model.jnt_range[:, 0], -_UNLIMITED["position"])
        self.upper: Array = np.where(limited, model.jnt_range[:, 1], _UNLIMITED["position"])
        self.velocity, self.effort = (
            np.array([joint_limit(described[joint], kind) for joint in self.joints])
            for kind in ("velocity", "effort")
        )
        with naming(source):
            self._configure(settings, base)

    @cached_property
    def bodies(self) -> dict[str, int]:
        """The model's body for each role."""
        return {role: self.model.body(link).id for role, link in self.links.items()}

    @cached_property
    def collisions(self) -> CollisionModel:
        """Distances between the parts of the body."""
        tree, limits = ElementTree.fromstring(self.urdf), np.array([self.lower, self.upper])
        try:
            spec = build_spec(tree, self._file, [], ["visual", "collision"])
            compliance = self.retargeter.compliance
            return CollisionModel(spec, self.bodies, limits, compliance, self._keep_out)
        except ValueError as error:
            raise unusable(self._file, error) from None

    @cached_property
    def posture(self) -> Array:
        """(joints,) radians: the rest pose for the built-in strikes, which is a boxer's guard."""
        return self.rest_pose(defensive_posture())

    def rest_pose(self, angles: Array, *, from_file: bool = True) -> Array:
        """The pose in which the robot rests as a person does, with no two parts overlapping.

        Args:
            angles: (JOINTS,) the person's rest posture in radians, with no NaN.
            from_file: Whether the joints that the robot file's `rest` names take those values.

        Returns:
            (joints,) radians.
        """
        key = np.asarray(angles, dtype=float).tobytes(), from_file
        if key not in self._rest_poses:
            if len(self._rest_poses) >= _REMEMBERED:
                self._rest_poses.clear()
            guard = np.array_equal(angles, defensive_posture())
            pose = self.retargeter.posture if guard else self.retargeter.pose(angles)
            pose = _either(self._rest, pose) if from_file else pose
            if self.stance is None:
                self._rest_poses[key] = self.collisions.separate(pose)
            else:
                clear = self.collisions.separate(self.stance.settle(pose), ~self.stance.legs.mask)
                self._rest_poses[key] = self.stance.settle(clear)
        return self._rest_poses[key].copy()

    def warnings(self) -> list[str]:
        """What was repaired or left out, and what would make it perform badly with no error."""
        return [*self._notes, *(f"{self._source}: {fault}" for fault in self._weaknesses())]

    def _configure(self, settings: Mapping[str, Any], base: str) -> None:
        check_links(self.model, self.links)

        limits = self._by_joint(settings, "limits", _LIMITS)
        self.lower = np.fmax(self.lower, limits["lower"])
        self.upper = np.fmin(self.upper, limits["upper"])
        for joint in np.flatnonzero(self.lower >= self.upper):
            raise InputError(f"limits: {self.joints[joint]} is left with no range")
        self.velocity = np.fmin(self.velocity, limits["velocity"])
        self.velocity[np.isinf(self.velocity)] = _UNLIMITED["velocity"]
        self.effort = np.fmin(self.effort, limits["effort"])
        self.retargeter = Retargeter(self.model, self.bodies, self.lower, self.upper)

        dynamics = Dynamics(self.model)
        poses = [np.clip(self.model.qpos0, self.lower, self.upper), self.retargeter.posture]
        inertias = gains.Inertias.of(np.array([dynamics.inertia(pose) for pose in poses]))
        given = self._by_joint(settings, "gains", ("kp", "kd"))
        sole = _numbers("soles", _section(settings, "soles"), SOLE_KEYS)
        self.kp = _either(given["kp"], gains.derive_stiffness(inertias, self.effort))
        self.kd = _either(given["kd"], gains.derive_damping(inertias, self.kp))
        self.light = gains.is_light(inertias, self.kd, self.effort)
        if base == "free":
            self.stance = self._stand(sole)
            kp, kd = self.stance.gains(self.kp, self.kd)
            self.kp, self.kd = _either(given["kp"], kp), _either(given["kd"], kd)
            self.light = np.logical_or(self.light, self.stance.heavy)
        self.effort[np.isinf(self.effort)] = _UNLIMITED["effort"]
        self.velocity = np.fmin(self.velocity, gains.damped_speeds(self.model, self.effort))
        self.acceleration = _either(
            limits["acceleration"], gains.acceleration_limits(inertias, self.effort)
        )
        self._keep_out = _numbers("keep_out", _section(settings, "keep_out"), KEEP_OUT)
        rest = {key: {"position": value} for key, value in _section(settings, "rest").items()}
        self._rest = self._by_joint({"rest": rest}, "rest", ("position",))["position"]
        for joint in np.flatnonzero((self._rest < self.lower) | (self._rest > self.upper)):
            raise InputError(
                f"rest: {self.joints[joint]} is at {self._rest[joint]:g}, outside its limits of "
                f"{self.lower[joint]:.3g} to {self.upper[joint]:.3g} rad"
            )
        self._rest_poses: dict[tuple[bytes, bool], Array] = {}

    def _stand(self, sole: Mapping[str, float]) -> Stance:
        from primitive_control.model.stance import Stance  # a fixed base needs no scipy

        tree, limits = ElementTree.fromstring(self.urdf), np.array([self.lower, self.upper])
        if len(mounts(tree)) > 1:
            raise InputError("more than one link is fixed to the world, so it cannot stand freely")
        build = partial(build_spec, tree, self._file, [])
        return Stance(self.model, self.bodies, limits, self.retargeter.posture, build, sole)

    def _weaknesses(self) -> Iterator[str]:
        if (error := self.retargeter.posture_error) > _FAR_OFF:
            yield (
                f"an arm stays {math.degrees(error):.0f}° from a boxer's guard. Check its limits, "
                f"and these links: {', '.join(f'{k}: {v}' for k, v in self.links.items())}"
            )
        dynamics, rest = Dynamics(self.model), np.zeros(len(self.joints))
        poses = self.retargeter.posture, self.retargeter.pose(_ARMS_OUT)
        weight = np.max([abs(dynamics.effort(pose, rest, rest)) for pose in poses], axis=0)
        if weight[joint := (weight / self.effort).argmax()] > self.effort[joint]:
            yield (
                f"{self.joints[joint]} will sag: its effort limit is {self.effort[joint]:g}, and "
                f"gravity takes {weight[joint]:.3g}. If a spring helps it, raise that in the URDF"
            )

    def _by_joint(
        self, settings: Mapping[str, Any], key: str, fields: Collection[str]
    ) -> dict[str, Array]:
        """A section of `pattern: {field: number}`, as an array for each field. NaN if not given."""
        values: dict[str, Array] = {field: np.full(len(self.joints), np.nan) for field in fields}
        for pattern, entry in _section(settings, key).items():
            matched = [pattern == name or fnmatchcase(name, str(pattern)) for name in self.joints]
            if not any(matched):
                raise InputError(f"{key}: {unknown_name('joint', str(pattern), self.joints)}")
            for field, value in _numbers(f"{key}: {pattern}", entry, fields).items():
                values[field][matched] = value
        return values


def load_robot(path: PathLike, *, base: str = "fixed") -> Robot:
    """Load a robot without logging anything. `Robot.warnings` has what a user should be told.

    Args:
        path: A YAML file, or a bare URDF or xacro file whose links have telling names.
        base: "fixed" or "free", as for `Robot`.
    """
    if not str(path):
        raise InputError("no robot is given: set the `robot` parameter to a YAML or URDF file")
    path = Path(path)
    if path.suffix.lower() not in (".yaml", ".yml"):
        return Robot(path, {}, path, base=base)
    settings = read_yaml(path, _KEYS)
    if not isinstance(settings.get("urdf"), str) or "\0" in settings["urdf"]:
        raise InputError(f"{path}: expected `urdf: FILE`, the robot's URDF or xacro file")
    return Robot(path.parent / Path(settings["urdf"]).expanduser(), settings, path, base=base)


def _section(settings: Mapping[str, Any], key: str) -> dict[str, Any]:
    section = settings.get(key) or {}
    if not isinstance(section, dict):
        raise InputError(f"{key}: expected 'name: value' lines")
    return section


def _numbers(place: str, entry: Any, fields: Collection[str]) -> dict[str, float]:
    if not isinstance(entry, dict):
        raise InputError(f"{place}: expected values for {', '.join(fields)}")
    numbers = {}
    for field, value in entry.items():
        if field not in fields:
            raise InputError(f"{place}: {unknown_name('key', str(field), fields)}")
        try:
            number = math.nan if isinstance(value, bool) else float(value)  # YAML: 1e3 is text
        except (TypeError, ValueError, OverflowError):
            number = math.nan
        signed = field in ("lower", "upper", "position")
        if not (abs(number) < 1e9 and (signed or number > 0)):
            wanted = "a number" if signed else "a number above 0"
            raise InputError(f"{place}: {field} must be {wanted}, not {value!r}")
        numbers[field] = number
    return numbers


def _either(given: Array, derived: Array) -> Array:
    return np.where(np.isnan(given), derived, given)
