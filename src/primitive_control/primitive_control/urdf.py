"""A URDF or xacro file, checked, with its meshes found and its base fixed to the world."""

import contextlib
import io
import logging
import math
import os
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from primitive_core.errors import InputError
from primitive_core.files import read_bytes

MAX_BYTES = 2**23
MAX_LINKS = 500
WORLD = "world"
_NUMERIC = ("origin", "axis", "mass", "inertia", "dynamics")
_MOVING = ("revolute", "continuous", "prismatic")


def read_urdf(path: Path) -> Element:
    """The <robot>, as one tree from a link named `world`, with absolute paths to its meshes."""
    robot = _parse(path, read_bytes(path, MAX_BYTES))
    if any("xacro" in str(element.tag) for element in robot.iter()) or path.suffix == ".xacro":
        robot = _parse(path, _expand(path))
    if robot.tag != "robot":
        raise InputError(f"{path}: not a URDF: its outer element is <{robot.tag}>, not <robot>")
    try:
        _fix_base(robot, _root_link(robot))
        _check_joints(robot)
        _check_numbers(robot)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    _find_meshes(robot, path)
    return robot


def moving_joints(robot: Element) -> list[Element]:
    return [joint for joint in robot.findall("joint") if joint.get("type") in _MOVING]


def joint_limit(joint: Element, name: str) -> float:
    """The joint's `effort` or `velocity` limit. Infinite if it is absent or zero."""
    limit = joint.find("limit")
    return (float(limit.get(name, 0)) if limit is not None else 0) or math.inf


def drop_meshes(robot: Element, filenames: set[str]) -> None:
    """Remove each visual and collision element that uses one of these files."""
    for link in robot.findall("link"):
        for shape in list(link):
            if any(mesh.get("filename", "") in filenames for mesh in shape.iter("mesh")):
                link.remove(shape)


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
        parent, child = _end(joint, "parent"), _end(joint, "child")
        for link in (parent, child):
            if link not in links:
                raise InputError(f"joint {joint.get('name')!r}: there is no link {link!r}")
        if child in parents:
            raise InputError(f"link {child!r} is the child of two joints")
        parents[child] = parent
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
    mount = ElementTree.SubElement(robot, "joint", name=f"{WORLD}_to_{root}", type="fixed")
    ElementTree.SubElement(mount, "parent", link=WORLD)
    ElementTree.SubElement(mount, "child", link=root)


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


def _find_meshes(robot: Element, path: Path) -> None:
    missing = set()
    for link in robot.findall("link"):
        for mesh in link.iter("mesh"):
            name = mesh.get("filename", "")
            if found := next(filter(os.path.isfile, _places(name, path.absolute())), None):
                mesh.set("filename", f"file://{found}")
            else:
                missing.add(name)
    if missing:
        drop_meshes(robot, missing)
        logging.getLogger(__name__).warning(
            "%s: %d meshes were not found and will not be drawn, such as %r",
            *(path, len(missing), min(missing)),
        )


def _places(name: str, urdf: Path) -> list[Path]:
    """Where a mesh may be: in an installed package, or in or above the URDF's folder."""
    scheme, _, rest = name.rpartition("://")
    if scheme not in ("package", "model"):
        return [urdf.parent / rest]
    parts = Path(rest).parts
    shares = [Path(p, "share") for p in os.environ.get("AMENT_PREFIX_PATH", "").split(":") if p]
    shares += [Path(p) for p in os.environ.get("ROS_PACKAGE_PATH", "").split(":") if p]
    return [(share / rest).absolute() for share in shares] + [
        folder.joinpath(*parts[skip:]) for skip in range(len(parts)) for folder in urdf.parents[:4]
    ]
