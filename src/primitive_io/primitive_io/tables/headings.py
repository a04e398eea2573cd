"""What the heading of a column says: which point, which axis and which unit."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from primitive_core.text import words
from primitive_io.tables.cells import is_value
from primitive_perception.tracking.read_options import unit_named

_UNIT = re.compile(r"(.*?)[\s_]?(?:[(\[]([^()\[\]]{1,14})[)\]]|[\s_]([a-zA-Z]{1,12}))", re.DOTALL)
_POSITION = (
    r"(?:[\s_.:-]?(?i:position|pos|translation|translate|location|loc|coord|world|camera|3d)){0,2}"
)
_FORMS = (  # Elbow_x, Elbow.position.x; ElbowX; x_Elbow, X1; elbowx
    re.compile(
        rf"(?P<name>.*?){_POSITION}(?:^|[\s_.:/(\[<-]{{1,3}})[tTpP]?(?P<axis>[xyzXYZ])"
        rf"{_POSITION}[)\]>]?"
    ),
    re.compile(rf"(?P<name>.*?){_POSITION}(?P<axis>[XYZ])"),
    re.compile(r"(?P<axis>[xyzXYZ])(?:[\s_.:-]{1,3}|(?=[0-9A-Z]))(?P<name>.+)"),
    re.compile(rf"(?P<name>.*?){_POSITION}(?P<axis>[xyz])"),
)
_INDEXED = re.compile(r"(.*?[^\d\s_.(\[])[\s_.]?[(\[]?([0-4])[)\]]?|(.*\d)[_.(\[]([0-4])[)\]]?")
_AXIS = re.compile("[xyzXYZ]")
NOT_POSITIONS = {
    *("rotation", "rotate", "rot", "orientation", "ori", "quaternion", "quat", "euler", "scale"),
    *("velocity", "vel", "acceleration", "accel", "acc", "angle", "angles"),
}
_NOT_POSITION_LETTERS = ("r", "q", "v", "a")  # as in Elbow.rx, beside Elbow.tx


class Heading(NamedTuple):
    """A column that holds one coordinate of a point. The name and the unit may be empty."""

    column: int
    name: str
    axis: str
    unit: str = ""


def position_headings(cells: Sequence[str]) -> list[Heading]:
    """The cells of a line that name an axis of a position, and not of a rotation or a velocity.

    Args:
        cells: One line of a table's header.
    """
    parsed = (_parse(cell[:200]) if _AXIS.search(cell) else None for cell in cells)
    found = [Heading(column, *parts) for column, parts in enumerate(parsed) if parts]
    names = {name: tuple(words(name)) for name in {heading.name for heading in found}}
    known = set(names.values())
    others = {
        name
        for name, parts in names.items()
        if NOT_POSITIONS.intersection(parts)
        or (parts and parts[-1] in _NOT_POSITION_LETTERS and parts[:-1] in known)
    }
    found = [heading for heading in found if heading.name not in others]
    # Beside its world landmarks, MediaPipe gives the same points as they lie in the picture.
    world = [heading for heading in found if "world" in cells[heading.column].lower()]
    return world if 2 * len(world) >= len(found) else found


def lettered(cells: Sequence[str]) -> list[str]:
    """The line with `NAME[0]`, `NAME[1]` and `NAME[2]` rewritten as `NAME_x`, `NAME_y`, `NAME_z`.

    `NAME_0`, `NAME.0` and counts from 1 do as well. Four numbers are a quaternion, and are left.

    Args:
        cells: One line of a table's header.
    """
    groups: dict[tuple[str, str], dict[str, int]] = {}
    for column, (heading, unit) in enumerate(map(split_unit, cells)):
        if (match := _INDEXED.fullmatch(heading)) and not is_value(heading):
            groups.setdefault((match[1] or match[3], unit), {})[match[2] or match[4]] = column
    result = list(cells)
    for (name, unit), columns in groups.items():
        if "".join(sorted(columns)) in ("012", "123", "01"):
            for number, axis in zip(sorted(columns), "xyz", strict=False):
                result[columns[number]] = f"{name}_{axis}" + f" ({unit})" * bool(unit)
    return result


def split_unit(heading: str) -> tuple[str, str]:
    """`elbow_x (mm)` → `elbow_x` and `mm`.

    Args:
        heading: A column's heading. If it names no unit, the second result is empty.
    """
    match = _UNIT.fullmatch(heading[:200])
    unit = unit_named(match[2] or match[3]) if match else None
    return (match[1], unit) if match and unit else (heading[:200], "")


@lru_cache(maxsize=4096)
def _parse(cell: str) -> tuple[str, str, str] | None:
    heading, unit = split_unit(cell)
    match = next(filter(None, (form.fullmatch(heading) for form in _FORMS)), None)
    return (match["name"].strip(), match["axis"].lower(), unit) if match else None
