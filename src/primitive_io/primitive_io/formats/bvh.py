"""Biovision hierarchy files. Any joint may have any channels, in any order."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

import numpy as np

from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.errors import InputError
from primitive_io.capture import Capture
from primitive_io.formats.model_bvh import model_angles
from primitive_io.formats.skeleton import AxisRotation, Skeleton
from primitive_io.tables.cells import SPACES, to_number
from primitive_io.tables.numbers import scan_rows
from primitive_io.tables.text import lines, place, quoted
from primitive_perception.tracking.limits import check_size

_MAX_HIERARCHY = 2**22  # bytes
_CELLS_AT_ONCE = 2**18
_MOTION = re.compile(
    rb"\bMOTION\s{1,99}(?:Frames[ \t]{0,9}:?[ \t]{0,99}(\S{0,30})\s{1,99})?"
    rb"Frame[ \t_]{0,9}Time[ \t]{0,9}:?[ \t]{0,99}(\S{0,40})",
    re.IGNORECASE,
)
_TOKEN = re.compile(rb"[{}]|[^\s{}]+")
_NAME = re.compile(rb"[^\r\n{]*")
_CHANNEL = re.compile(r"([xyz])(position|rotation|scale)")


def is_bvh(text: bytes) -> bool:
    """Whether the file starts as a BVH file does.

    Args:
        text: The file, as UTF-8.
    """
    return bool(re.search(rb"(?im)^\s{0,99}HIERARCHY\s+ROOT\b", text[:4096].replace(b"\r", b"\n")))


def read_bvh(text: bytes) -> Capture:
    """The positions of every joint and end site, in the file's unit and axes.

    A file with the human model's own skeleton, as `export` writes it, gives its angles instead.

    Args:
        text: The file, as UTF-8.
    """
    if not (motion := _MOTION.search(text, 0, _MAX_HIERARCHY)):
        raise InputError("found no MOTION section with 'Frames:' and 'Frame Time:' lines")
    skeleton, columns = _Hierarchy(text, motion.start()).read()
    period = to_number(motion[2].decode(errors="replace"))
    if period is None:
        raise InputError(f"{place(text, motion.end())}: the frame time is not a number")
    capture = Capture("BVH", tuple(skeleton.names), np.empty(0), parents=tuple(skeleton.parents))
    capture.values = _read_frames(text, motion.end(), skeleton, columns, capture.warnings)
    capture.rate = _round_rate(period)
    capture.usual_up = _rest_up(skeleton, columns)
    capture.check_count(to_number((motion[1] or b"").decode(errors="replace")))
    if len(capture.values) and (angles := model_angles(text)) is not None:
        return Capture("BVH", human.JOINTS, angles, rate=capture.rate, warnings=capture.warnings)
    return capture


@dataclass
class _Joint:
    name: str
    parent: int
    offset: list[float] | None = None
    rotations: list[AxisRotation] = field(default_factory=list)
    translations: list[int] = field(default_factory=lambda: [-1, -1, -1])


class _Hierarchy:
    def __init__(self, text: bytes, end: int) -> None:
        self._text, self._end, self._columns = text, end, 0
        self._at = text[:end].upper().find(b"HIERARCHY") + len("HIERARCHY")

    def read(self) -> tuple[Skeleton, int]:
        """The skeleton, and how many numbers a frame has."""
        joints: list[_Joint] = []
        inside = [-1]
        while word := self._next().upper():
            if word in ("ROOT", "JOINT", "END") and (word == "ROOT") == (inside[-1] < 0):
                name = self._name()
                name = f"{joints[inside[-1]].name}_end" if word == "END" else name
                check_size(0, len(joints) + 1)
                joints.append(_Joint(name, inside[-1]))
                inside.append(len(joints) - 1)
            elif inside[-1] < 0:
                raise self._error(f"expected ROOT or MOTION, found {quoted(word)}")
            elif word == "OFFSET":
                joints[inside[-1]].offset = [self._number() for _ in range(3)]
            elif word == "CHANNELS":
                self._channels(joints[inside[-1]])
            elif word == "}":
                inside.pop()
            else:
                raise self._error(f"expected OFFSET, CHANNELS, JOINT or }}, found {quoted(word)}")
        if len(inside) > 1:
            raise self._error(f"the joint {quoted(joints[inside[-1]].name)} is not closed by }}")
        if not self._columns:
            raise self._error("the hierarchy has no channels")
        skeleton = Skeleton()
        for joint in joints:
            if joint.offset is None:
                raise InputError(f"the joint {quoted(joint.name)} has no OFFSET")
            skeleton.add(
                joint.name, joint.parent, joint.offset, joint.rotations, joint.translations
            )
        return skeleton, self._columns

    def _channels(self, joint: _Joint) -> None:
        count = self._number()
        if count not in range(10) or joint.rotations or max(joint.translations) >= 0:
            raise self._error("a joint has one list of 0 to 9 channels")
        for _ in range(int(count)):
            word = self._next()
            if not (channel := _CHANNEL.fullmatch(word.lower())):
                raise self._error(f"expected a channel such as Xrotation, found {quoted(word)}")
            axis = "xyz".index(channel[1])
            if channel[2] == "rotation":
                joint.rotations.append((axis, self._columns, 0.0))
            elif channel[2] == "position":
                joint.translations[axis] = self._columns
            self._columns += 1

    def _name(self) -> str:
        found = _NAME.match(self._text, self._at, self._end)
        assert found
        self._at = found.end()
        if self._next() != "{":
            raise self._error("expected { after a joint's name")
        return found[0].decode(errors="replace").strip().strip('"')

    def _number(self) -> float:
        word = self._next()
        if (value := to_number(word)) is None:
            raise self._error(f"expected a number, found {quoted(word)}")
        return value

    def _next(self) -> str:
        found = _TOKEN.search(self._text, self._at, self._end)
        self._at = found.end() if found else self._end
        return found[0].decode(errors="replace") if found else ""

    def _error(self, problem: str) -> InputError:
        return InputError(f"{place(self._text, self._at)}: {problem}")


def _read_frames(
    text: bytes, start: int, skeleton: Skeleton, columns: int, warnings: list[str]
) -> Array:
    """Positions, a few rows at a time, so that the table of angles is never held whole."""
    positions = skeleton.no_positions()
    offsets: Array = np.zeros(columns)
    while start < len(text):
        rows = scan_rows(text, start, len(text), SPACES, columns, _CELLS_AT_ONCE // columns)
        start, values = rows.end, rows.values
        for row in np.flatnonzero(rows.cells != columns)[:1]:
            if row == len(values) - 1 and rows.cells[row] < columns and _is_last(text, start):
                warnings.append("the last frame is cut short, and is left out")
                values = values[:-1]
            else:
                raise InputError(
                    f"{place(text, rows.starts[row])} has {rows.cells[row]} numbers, but the "
                    f"hierarchy has {columns} channels"
                )
        for row in sorted(row for row in rows.first_text if 0 <= row < len(values))[:1]:
            raise InputError(f"{place(text, rows.starts[row])} holds something that is no number")
        offsets = offsets if len(positions) else skeleton.omitted_offsets(values)
        skeleton.extend(positions, values + offsets)
    return positions


def _is_last(text: bytes, offset: int) -> bool:
    return next(lines(text, offset), None) is None


def _round_rate(period: float) -> float:
    """A frame time of 0.0083 or 0.033333 means a whole rate, written to so many places."""
    if not 1e-6 < period < 1e3:
        return 0.0
    whole = max(round(1 / period), 1)
    places = next((n for n in range(1, 12) if abs(round(period, n) - period) < 1e-13), 12)
    return whole if abs(1 / whole - period) < min(10.0**-places, 0.01 * period) else 1 / period


def _rest_up(skeleton: Skeleton, columns: int) -> str:
    """The axis from the root to the head with every angle zero, or else the customary y."""
    positions = skeleton.no_positions()
    skeleton.extend(positions, np.zeros((1, columns)))
    rest = positions[0]
    heads = [index for index, name in enumerate(skeleton.names) if name.lower().endswith("head")]
    rise = rest[heads[0]] - rest[0] if heads else np.zeros(3)
    return "z" if rise[2] > 2 * max(abs(rise[0]), abs(rise[1])) else "y"
