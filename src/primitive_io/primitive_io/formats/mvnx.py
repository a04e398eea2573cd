"""Xsens MVNX: XML with each segment's origin and orientation in each frame, in metres with z up.

It is streamed through the standard library's expat, so limits are checked as the file goes by, the
velocities and sensor readings are never kept, and a file that is cut short still gives its frames.
"""

from __future__ import annotations

import re
from xml.parsers import expat

import numpy as np

from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.errors import InputError
from primitive_io.capture import Capture
from primitive_io.tables.cells import SPACES, to_number
from primitive_io.tables.numbers import scan_rows
from primitive_perception.tracking.limits import check_size

MAX_DEPTH = 32
MAX_ELEMENT_BYTES = 2**20  # of one tag, or of one element's text
_SIZES = {"position": 3, "orientation": 4}  # numbers for each segment; a quaternion is wxyz
_BYTES_AT_ONCE = 2**20

#: Points that show how the head and hands are turned: each one's segment, and its place on it.
#: A segment's axes are those of the T-pose: x ahead, y to the left and z up, with the palms down.
_ATTACHED = {
    f"{side}{name}": (segment.format(side), (x, out * y, z))
    for side, out in (("Left", 1.0), ("Right", -1.0))
    for name, segment, (x, y, z) in (
        ("Ear", "Head", (0.0, human.HEAD_WIDTH / 2, 0.0)),
        ("HandMiddle", "{}Hand", (0.0, human.HAND, 0.0)),
        ("HandThumb", "{}Hand", (0.05, 0.05, 0.0)),
    )
}


def is_mvnx(text: bytes) -> bool:
    """Whether the UTF-8 `text` starts as an MVNX file does."""
    return text[:200].lstrip().startswith(b"<") and bool(re.search(rb"<(\w+:)?mvnx\b", text[:4096]))


def read_mvnx(text: bytes) -> Capture:
    """The origins of the segments, without the frames of the calibration.

    Args:
        text: The file, as UTF-8.
    """
    document = _Document()
    capture = Capture("Xsens MVNX", (), np.empty(0), unit=1.0, usual_up="z")
    capture.warnings += document.parse(text)
    names = document.segments
    if not (names and document.lines):
        raise InputError("this MVNX file has no segments, or no frames of movement")
    if not document.texts["position"]:
        raise InputError("it has no positions; export it again from MVN with Position ticked")
    capture.values = document.numbers("position")
    parents = [document.parents.get(name, "") for name in names]
    if document.texts["orientation"]:
        attached = {name: at for name, at in _ATTACHED.items() if at[0] in names}
        quaternions = document.numbers("orientation")
        extra = [
            capture.values[:, [index]] + _rotated(quaternions[:, [index]], offset)
            for segment, offset in attached.values()
            for index in [names.index(segment)]
        ]
        capture.values = np.concatenate([capture.values, *extra], axis=1)
        names, parents = [*names, *attached], parents + [at[0] for at in attached.values()]
    capture.names = tuple(names)
    indices = {name: index for index, name in enumerate(names)}
    above = tuple(indices.get(parent, -1) for parent in parents)
    if document.parents and all(parent < child for child, parent in enumerate(above)):
        capture.parents = above
    times, numbers = np.array(document.clocks, float).T
    capture.rate, capture.frame_numbers = document.rate, numbers
    if document.rate is None or not (np.diff(numbers) > 0).all():
        capture.stamps, capture.stamp_unit = times, 1e-3
    return capture


class _Document:
    """What is kept of the XML as it goes by."""

    def __init__(self) -> None:
        self.rate: float | None = None
        self.segments: list[str] = []
        self.parents: dict[str, str] = {}
        self.clocks: list[tuple[float | None, float | None]] = []
        self.lines: list[int] = []
        self.texts = {quantity: bytearray() for quantity in _SIZES}  # a line for each frame
        self._path: list[str] = []
        self._frame: dict[str, str] | None = None
        self._fields: dict[str, str] = {}
        self._parser = parser = expat.ParserCreate("utf-8")
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.StartDoctypeDeclHandler = self._refuse_doctype

    def parse(self, text: bytes) -> list[str]:
        """Read `text`, and return any warnings."""
        try:
            for start in range(0, len(text), _BYTES_AT_ONCE):
                if start - self._parser.CurrentByteIndex > 2 * MAX_ELEMENT_BYTES:
                    raise self._error(f"a tag is over the limit of {MAX_ELEMENT_BYTES >> 20} MiB")
                self._parser.Parse(text[start : start + _BYTES_AT_ONCE])
        except expat.ExpatError as error:
            raise InputError(
                f"line {error.lineno}: damaged XML: {expat.ErrorString(error.code)}"
            ) from None
        return ["it is cut short; its whole frames are read"] if self._path else []

    def numbers(self, quantity: str) -> Array:
        """(frames, segments, 3 or 4) the values of that `quantity`."""
        text, count = bytes(self.texts.pop(quantity)), _SIZES[quantity] * len(self.segments)
        frames = min(len(self.lines), len(text) // count)  # so a small file claims little memory
        rows = scan_rows(text, 0, len(text), SPACES, count + 1, frames)
        wrong = np.isfinite(rows.values[:, -1]) | np.isnan(rows.values[:, -2])
        texts = rows.first_text[rows.first_text >= 0]
        if len(rows.values) < len(self.lines):
            raise InputError(f"some of its frames have no <{quantity}>")
        for frame in sorted([*np.flatnonzero(wrong & ~np.isnan(rows.values[:, 0]))[:1], *texts])[
            :1
        ]:
            raise InputError(f"line {self.lines[frame]}: <{quantity}> needs {count} numbers")
        return rows.keep_only(range(count)).reshape(frames, len(self.segments), -1)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        self._path.append(tag)
        if len(self._path) > MAX_DEPTH:
            raise self._error(f"it is nested over {MAX_DEPTH} deep, which is the limit")
        if tag in _SIZES or tag in ("connector1", "connector2"):
            self._fields[tag] = ""
            self._parser.CharacterDataHandler = self._text
        elif tag == "frame":
            self._frame = attributes if attributes.get("type", "normal") == "normal" else None
            self._fields, self._line = {}, self._parser.CurrentLineNumber
        elif self._path[-2:] == ["segments", "segment"] and not self.lines:
            check_size(0, len(self.segments) + 1)
            self.segments.append(attributes.get("label", "")[:200])
        elif tag == "subject":
            if self.segments:
                raise self._error("it holds several subjects; export each to a file of its own")
            self.rate = to_number(attributes.get("frameRate", "").strip())

    def _text(self, text: str) -> None:
        tag = self._path[-1]
        if tag in self._fields:
            self._fields[tag] += text
            if len(self._fields[tag]) > MAX_ELEMENT_BYTES:
                raise self._error(f"<{tag}> is over the limit of {MAX_ELEMENT_BYTES >> 20} MiB")

    def _end(self, _: str) -> None:
        tag = self._path.pop()
        self._parser.CharacterDataHandler = None
        if tag == "joint" and len(self.parents) < len(self.segments):
            parent, child = (self._fields.get(f"connector{n}", "").strip() for n in (1, 2))
            self.parents[child.partition("/")[0]] = parent.partition("/")[0]
        elif tag == "frame" and self._frame is not None:
            check_size(len(self.lines) + 1, len(self.segments))
            self.lines.append(self._line)
            time, number = (to_number(self._frame.get(key, "")) for key in ("time", "index"))
            self.clocks.append((time, number))
            for quantity, text in self.texts.items():
                if values := self._fields.get(quantity):
                    text += values.replace("\n", " ").replace("\r", " ").encode() + b"\n"

    def _refuse_doctype(self, *_: object) -> None:
        raise self._error("MVNX has no DOCTYPE, and the entities of one could fill the memory")

    def _error(self, problem: str) -> InputError:
        return InputError(f"line {self._parser.CurrentLineNumber}: {problem}")


def _rotated(quaternions: Array, vector: tuple[float, float, float]) -> Array:
    """The vector, turned by each of (frames, 1, 4) quaternions; NaN where one is no rotation."""
    from scipy.spatial.transform import Rotation

    sound = np.abs(np.linalg.norm(quaternions, axis=-1) - 1) < 0.1
    turned = np.full((len(quaternions), 1, 3), np.nan)
    if sound.any():
        turned[sound] = Rotation.from_quat(np.roll(quaternions[sound], -1, axis=1)).apply(vector)
    return turned
