"""A URDF or xacro file, checked, with its meshes found and its base fixed to the world."""

import contextlib
import io
import math
import warnings
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np

from primitive_control.model.meshes import find_meshes
from primitive_core.arrays import Array
from primitive_core.errors import InputError, naming
from primitive_core.files import read_bytes

MAX_BYTES = 2**23
MAX_LINKS = 500
LEAST_MASS, LEAST_INERTIA = 1e-4, 1e-8  # of a link that moves, in either simulator
WORLD = "world"
_NUMERIC = ("origin", "axis", "mass", "inertia", "dynamics")
_MOMENTS = ("ixx", "ixy", "ixz", "ixy", "iyy", "iyz", "ixz", "iyz", "izz")
_MOVING = ("revolute", "continuous", "prismatic")


def read_urdf(path: Path, notes: list[str]) -> Element:
    """Read and check a robot description.

    Args:
        path: A URDF or xacro file.
        notes: Warnings are added to this.

    Returns:
        The <robot>, as one tree from a link named `world`, with absolute paths to its meshes.
    """
    robot = _parse(path, read_bytes(path, MAX_BYTES))
    if any("xacro" in str(element.tag) for element in robot.iter()) or path.suffix == ".xacro":
        robot = _parse(path, _expand(path))
    if robot.tag != "robot":
        raise InputError(f"{path}: not a URDF: its outer element is <{robot.tag}>, not <robot>")
    with naming(path):
        _fix_base(robot, _root_link(robot))
        _check_joints(robot)
        _check_numbers(robot)
    _repair_inertias(robot, path, notes)
    find_meshes(robot, path, notes)
    return robot


def moving_joints(robot: Element) -> list[Element]:
    """The revolute, continuous and prismatic <joint> elements of `robot`."""
    return [joint for joint in robot.findall("joint") if joint.get("type") in _MOVING]


def joint_limit(joint: Element, name: str) -> float:
    """The limit `name` ("effort" or "velocity") of a `joint`. Infinite if absent or zero."""
    limit = joint.find("limit")
    return (float(limit.get(name, 0)) if limit is not None else 0) or math.inf


def add_link(robot: Element, name: str, parent: str, xyz: Sequence[float]) -> str:
    """Fix a link with no mass to another.

    Args:
        robot: The <robot>, which is changed.
        name: The name wanted for the new link.
        parent: The link that carries it.
        xyz: Its origin in the parent's frame, in metres.

    Returns:
        Its name, which is `name` if that is free.
    """
    while any(part.get("name") == name for part in robot):
        name += "_"
    ElementTree.SubElement(robot, "link", name=name)
    ElementTree.SubElement(_fix(robot, name, parent, name), "origin", xyz=_text(xyz))
    return name


def mounts(robot: Element) -> list[Element]:
    """The <origin> of each joint that holds `robot` to the world."""
    joints = [joint for joint in robot.findall("joint") if _end(joint, "parent") == WORLD]
    return [child(joint, "origin") for joint in joints]


def turn(robot: Element, rotation: Array) -> None:
    """Turn the whole `robot` about the world's origin, by a (3, 3) `rotation` matrix."""
    from scipy.spatial.transform import Rotation  # slow to import, and seldom needed

    for origin in mounts(robot):
        rpy, xyz = (np.array(origin.get(key, "0 0 0").split(), float) for key in ("rpy", "xyz"))
        turned = Rotation.from_matrix(rotation) * Rotation.from_euler("xyz", rpy)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of gimbal lock, at which the angles are still right
            origin.set("rpy", _text(turned.as_euler("xyz")))
        if "xyz" in origin.attrib:
            origin.set("xyz", _text(rotation @ xyz))


def base_link(robot: Element) -> str:
    """The name of the first link of `robot` that is fixed to the world."""
    return next(_end(j, "child") for j in robot.findall("joint") if _end(j, "parent") == WORLD)


def child(parent: Element, tag: str) -> Element:
    """The first element `tag` in `parent`, which is added if there is none."""
    found = parent.find(tag)
    return ElementTree.SubElement(parent, tag) if found is None else found


def _text(numbers: Iterable[float]) -> str:
    return " ".join(repr(float(number)) for number in numbers)


def _fix(robot: Element, name: str, parent: str, link: str) -> Element:
    joint = ElementTree.SubElement(robot, "joint", name=name, type="fixed")
    ElementTree.SubElement(joint, "parent", link=parent)
    ElementTree.SubElement(joint, "child", link=link)
    return joint


def _parse(path: Path, data: bytes) -> Element:
    if b"<!ENTITY" in data.replace(b"\0", b""):
        raise InputError(f"{path}: XML entities are not read; use xacro properties")
    try:
        return ElementTree.fromstring(data.lstrip())
    except (ElementTree.ParseError, LookupError, ValueError) as error:
        raise InputError(f"{path}: not a URDF: not valid XML: {error}") from None


def _expand(path: Path) -> bytes:
    import xacro

    try:
        with contextlib.redirect_stderr(io.StringIO()):
            return bytes(xacro.process_file(str(path)).toxml(), "utf-8")
    except Exception as error:  # xacro lets through whatever an expression raises
        raise InputError(f"{path}: xacro: {' '.join(str(error).split())}") from None


def _end(joint: Element, which: str) -> str:
    end = joint.find(which)
    return "" if end is None else end.get("link", "")


def _root_link(robot: Element) -> str:
    links = [link.get("name", "") for link in robot.findall("link")]
    joints = robot.findall("joint")
    if not 1 <= len(links) <= MAX_LINKS:
        raise InputError(f"a robot needs 1 to {MAX_LINKS} links, not {len(links)}")
    for kind, names in (("link", links), ("joint", [joint.get("name", "") for joint in joints])):
        for name, count in Counter(names).items():
            if not name or count > 1:
                raise InputError(f"every {kind} needs a name of its own; see {name!r}")
    parents: dict[str, str] = {}
    for joint in joints:
        parent, moved = _end(joint, "parent"), _end(joint, "child")
        for link in (parent, moved):
            if link not in links:
                raise InputError(f"joint {joint.get('name')!r}: there is no link {link!r}")
        if moved in parents:
            raise InputError(f"link {moved!r} is the child of two joints")
        parents[moved] = parent
    roots = [link for link in links if link not in parents]
    if len(roots) != 1:
        raise InputError(f"the links must form one tree, but its roots are {roots}")
    for link in links:
        for _ in links:
            if (link := parents.get(link, link)) == roots[0]:
                break
        else:
            raise InputError(f"the joints form a loop through link {link!r}")
    return roots[0]


def _fix_base(robot: Element, root: str) -> None:
    for joint in robot.findall("joint"):
        if joint.get("type") in ("floating", "planar"):
            joint.set("type", "fixed")
    if root == WORLD:
        return
    if any(link.get("name") == WORLD for link in robot.findall("link")):
        raise InputError(f"only the root link may be named {WORLD!r}")
    ElementTree.SubElement(robot, "link", name=WORLD)
    _fix(robot, f"{WORLD}_to_{root}", WORLD, root)


def _check_joints(robot: Element) -> None:
    if not moving_joints(robot):
        raise InputError("it has no joint that moves")
    for joint in moving_joints(robot):
        limit = joint.find("limit")
        place = f"joint {joint.get('name')!r}"
        try:
            values = {
                key: float(limit.get(key, 0) if limit is not None else 0)
                for key in ("lower", "upper", "effort", "velocity")
            }
        except ValueError as error:
            raise InputError(f"{place}: a limit is not a number ({error})") from None
        if not all(map(math.isfinite, values.values())):
            raise InputError(f"{place}: its limits must be finite")
        if values["lower"] > values["upper"] or min(values["effort"], values["velocity"]) < 0:
            raise InputError(f"{place}: it needs lower ≤ upper, and effort and velocity ≥ 0")
        if joint.get("type") != "continuous" and values["lower"] == values["upper"]:
            joint.set("type", "fixed")  # it cannot move, and MuJoCo would read it as unlimited


def _check_numbers(robot: Element) -> None:
    for part in robot.findall("link") + robot.findall("joint"):
        for element in part.iter():
            words = " ".join(element.attrib.values()).split() if element.tag in _NUMERIC else []
            for word in filter(_is_huge, words):
                place = f"{part.tag} {part.get('name')!r}"
                raise InputError(f"{place}: <{element.tag}> needs finite numbers, not {word}")


def _is_huge(word: str) -> bool:
    try:
        return not abs(float(word)) < 1e6
    except ValueError:
        return False  # MuJoCo reports text that is no number


def _repair_inertias(robot: Element, path: Path, notes: list[str]) -> None:
    """Published URDFs have tensors that no body can have, and no simulator takes."""
    repaired = []
    for link in robot.findall("link"):
        for inertia in link.iterfind("inertial/inertia"):
            try:
                tensor = np.reshape([float(inertia.get(key, 0)) for key in _MOMENTS], (3, 3))
            except ValueError:
                continue  # MuJoCo reports text that is no number
            if tensor.any() and np.linalg.eigvalsh(tensor)[0] < 1e-12 * abs(tensor).max():
                sphere = np.eye(3) * max(float(abs(tensor).max()), LEAST_INERTIA)
                inertia.attrib = dict(
                    zip(_MOMENTS, map(repr, sphere.ravel().tolist()), strict=True)
                )
                repaired.append(link.get("name"))
    if repaired:
        notes.append(
            f"{path}: {len(repaired)} links have an impossible inertia and get a ball's, "
            f"such as {repaired[0]!r}"
        )
