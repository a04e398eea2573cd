"""Acclaim skeleton files, which describe the bones that an AMC file moves."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from pathlib import Path

from primitive_core.errors import InputError, naming
from primitive_core.files import read_bytes
from primitive_io.formats.skeleton import AxisRotation, Skeleton
from primitive_io.tables.cells import to_number
from primitive_io.tables.text import lines, quoted, to_utf8
from primitive_perception.tracking.limits import check_size

MAX_ASF_BYTES = 2**20
_INCH = 0.0254

_Fields = dict[str, list[str]]


@dataclass
class Asf:
    """A skeleton whose points are the starts of its bones, named as the bones are.

    Attributes:
        columns: The columns of the motion that each bone's line in the AMC file fills.
        angular: The columns that are angles.
        unit: Metres in the unit of length.
        degrees: Degrees in the unit of angle.
    """

    skeleton: Skeleton
    columns: dict[str, range]
    angular: list[int]
    unit: float
    degrees: float


def find_asf(amc: Path) -> Path:
    """The skeleton of the same stem, else one whose stem starts the name, else the only one.

    Args:
        amc: The motion file, beside which to look.
    """
    beside = sorted(file for file in amc.parent.iterdir() if file.suffix.lower() == ".asf")
    starting = [file for file in beside if amc.stem.lower().startswith(file.stem.lower())]
    if starting:
        return max(starting, key=lambda file: len(file.stem))
    if len(beside) == 1:
        return beside[0]
    found = f"none of the {len(beside)} beside it has a matching name" if beside else "found none"
    raise InputError(f"an AMC file needs its skeleton, and {found}; put {amc.stem}.asf beside it")


def read_asf(path: Path) -> Asf:
    """Read a skeleton.

    Args:
        path: An ASF file.
    """
    data = read_bytes(path, MAX_ASF_BYTES)
    with naming(f"its skeleton {path.name}"):
        return _build(_sections(to_utf8(data)[0]))


def _sections(text: bytes) -> dict[str, list[list[str]]]:
    sections: dict[str, list[list[str]]] = {}
    rows: list[list[str]] = []
    for _, line in lines(text):
        row = re.sub(r"[(),]", " ", line.partition("#")[0]).split()
        if row and row[0].startswith(":"):
            rows = sections.setdefault(row[0].lower(), [])
        elif row:
            rows.append(row)
    for name in (":root", ":bonedata", ":hierarchy"):
        if name not in sections:
            raise InputError(f"it has no {name} section")
    return sections


def _build(sections: dict[str, list[list[str]]]) -> Asf:
    units, root = (
        {row[0].lower(): row[1:] for row in sections.get(name, [])} for name in (":units", ":root")
    )
    [scale] = _numbers({"length": ["1"]} | units, "length", 1, ":units")
    if not 1e-9 < scale < 1e9:
        raise InputError("the length in :units must be above 0")
    degrees = 180 / math.pi if "".join(units.get("angle", [])).lower().startswith("rad") else 1.0
    asf = Asf(Skeleton(), {}, [], _INCH / scale, degrees)

    root = {"position": ["0"] * 3, "orientation": ["0"] * 3} | root
    axis = _axis(asf, root["orientation"][:3] + root.get("axis", []), "root")
    rotations, translations = _freedoms(asf, "root", root.get("order", []))
    asf.skeleton.add(
        "root", -1, _numbers(root, "position", 3, "root"), axis + rotations, translations
    )

    bones, children = _bones(sections[":bonedata"]), _children(sections[":hierarchy"])
    # A bone's frame is rotated by its axis and its angles. Its children undo the axis again.
    waiting = [("root", 0, axis, [0.0] * 3)]
    while waiting:
        name, joint, axis, reach = waiting.pop()
        undo = [(about, -1, -angle) for about, _, angle in reversed(axis)]
        end = _rotated(reach, axis)
        if not children.get(name):
            asf.skeleton.add(f"{name}_end", joint, end)
        for child in children.get(name, []):
            if child not in bones or child in asf.columns:
                problem = "has two parents" if child in asf.columns else "is not in :bonedata"
                raise InputError(f"the bone {quoted(child)} in :hierarchy {problem}")
            bone = bones[child]
            own = _axis(asf, bone.get("axis", ["0"] * 3), child)
            rotations, _ = _freedoms(asf, child, bone.get("dof", []))
            [length] = _numbers(bone, "length", 1, child)
            along = [length * part for part in _numbers(bone, "direction", 3, child)]
            added = asf.skeleton.add(child, joint, end, undo + own + rotations)
            waiting.append((child, added, own, along))
    return asf


def _bones(rows: list[list[str]]) -> dict[str, _Fields]:
    blocks: list[_Fields] = []
    for key, *values in rows:
        if key.lower() == "begin":
            blocks.append({})
        elif blocks:
            blocks[-1][key.lower()] = values
    check_size(0, len(blocks))
    return {"".join(block.get("name", [])).lower(): block for block in blocks}


def _children(rows: list[list[str]]) -> dict[str, list[str]]:
    children: dict[str, list[str]] = {}
    for parent, *names in rows:
        children.setdefault(parent.lower(), []).extend(name.lower() for name in names)
    return children


def _freedoms(asf: Asf, name: str, freedoms: list[str]) -> tuple[list[AxisRotation], list[int]]:
    """Give the bone its columns. The first angle listed is applied first, about a fixed axis."""
    start = sum(map(len, asf.columns.values()))
    asf.columns[name] = range(start, start + len(freedoms))
    rotations: list[AxisRotation] = []
    translations = [-1, -1, -1]
    for column, freedom in enumerate(map(str.lower, freedoms), start):
        if not re.fullmatch(r"[rt][xyz]|l", freedom) or len(freedoms) > 7:
            raise InputError(f"{quoted(name)} has the unknown degree of freedom {quoted(freedom)}")
        if freedom[0] == "r":
            rotations.insert(0, ("xyz".index(freedom[1]), column, 0.0))
            asf.angular.append(column)
        elif freedom[0] == "t":
            translations["xyz".index(freedom[1])] = column
    return rotations, translations


def _axis(asf: Asf, values: list[str], name: str) -> list[AxisRotation]:
    angles = _numbers({"axis": values}, "axis", 3, name)
    order = "".join(values[3:]).lower() or "xyz"
    if sorted(order) != ["x", "y", "z"]:
        raise InputError(f"{quoted(name)} has the unknown axis order {quoted(order)}")
    axes = ["xyz".index(letter) for letter in reversed(order)]
    return [(axis, -1, angles[axis] * asf.degrees) for axis in axes]


def _rotated(vector: list[float], rotations: list[AxisRotation]) -> list[float]:
    """The vector in the frame that these fixed rotations lead to."""
    vector = list(vector)
    for axis, _, degrees in rotations:
        cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
        one, two = (axis + 1) % 3, (axis + 2) % 3
        a, b = vector[one], vector[two]
        vector[one], vector[two] = cos * a + sin * b, cos * b - sin * a
    return vector


def _numbers(fields: _Fields, key: str, count: int, name: str) -> list[float]:
    values = [to_number(word) for word in fields.get(key, [])[:count]]
    numbers = [value for value in values if value is not None]
    if len(numbers) != count:
        raise InputError(f"{quoted(name)} needs '{key}' with {count} number{'s' * (count > 1)}")
    return numbers
