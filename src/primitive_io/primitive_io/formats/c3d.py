"""The points of a C3D file, from Intel, DEC or MIPS machines, stored as integers or floats.

Nothing here trusts a count or an offset in the file: each is held against the file's length. The
compiled libraries do trust them, and can crash, hang or fill the memory on a damaged file.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from primitive_core.arrays import Array
from primitive_core.errors import InputError
from primitive_io.capture import Capture
from primitive_perception.tracking.limits import check_size
from primitive_perception.tracking.read_options import AXES, LENGTH_UNITS, unit_named

_BLOCK = 512
_KEY = 0x50
_INTEL, _DEC, _MIPS = 84, 85, 86
_MACHINES = {_INTEL: "Intel", _DEC: "DEC", _MIPS: "MIPS"}
_MAX_PARAMETER_BYTES = 2**20
_MOST_NONSENSE = 0.2
_NOT_POSITIONS = ("ANGLES", "FORCES", "MOMENTS", "POWERS", "SCALARS", "REACTIONS")
_ONLY_ROTATIONS = (
    "this C3D file holds only segments' rotations, as Theia3D writes them, and no points. Export "
    "joint positions as C3D or CSV from Visual3D, or export FBX and convert that to BVH in Blender"
)


def is_c3d(data: bytes) -> bool:
    """Whether the file starts as a C3D file does.

    Args:
        data: The file's contents.
    """
    return len(data) > 1 and data[1] == _KEY and b"\x00" in data[:_BLOCK:2] and data[0] < 32


def read_c3d(data: bytes) -> Capture:
    """The measured points, in the file's unit and axes, without model outputs.

    Args:
        data: The file's contents.
    """
    file = _File(data)
    _, points, analog, first, last, _, _, _, data_block = file.words(data[:18]).tolist()
    header_scale, header_rate = file.floats(data[12:16] + data[20:24]).tolist()
    scale = header_scale or file.number("POINT:SCALE")
    if not points:
        raise InputError(_ONLY_ROTATIONS if file.has_rotations else "this C3D file holds no points")
    if file.number("POINT:USED") not in (0, points) or not 0 < abs(scale) < 1e9:
        raise InputError("damaged C3D: its header and its parameters disagree about the points")
    start = ((data_block or int(file.number("POINT:DATA_START"))) - 1) * _BLOCK
    if not file.parameters_start < start < len(data):
        raise InputError("damaged C3D: the frames are not where the header says, or are cut off")

    width = 4 if scale < 0 else 2
    stride = (4 * points + analog) * width
    stated = file.long_count() if last == 0xFFFF or last < first else last - first + 1
    frames = _count_frames(data, start, stride, stated, file.has_rotations)
    check_size(frames, points)
    rows = np.frombuffer(data, np.uint8, frames * stride, start).reshape(frames, stride)
    cells = np.ascontiguousarray(rows[:, : 4 * points * width])
    if scale < 0:
        table = file.floats(cells).reshape(frames, points, 4)
    else:
        table = cells.view(file.order + "i2").reshape(frames, points, 4) * np.float32(scale)
    positions = np.where(table[..., 3:] < 0, np.float32("nan"), table[..., :3])

    if scale < 0 and _is_nonsense(table[:: max(1, frames // 1000)]):
        raise InputError("damaged C3D: its frames do not hold positions, as if bytes had shifted")

    labels = [*file.continued("POINT:LABELS"), *[""] * points][:points]
    derived = {name for kind in _NOT_POSITIONS for name in file.continued(f"POINT:{kind}")}
    kept = [index for index, name in enumerate(labels) if not name or name not in derived]
    if not kept:
        raise InputError(
            "this C3D file holds only model outputs, such as angles; export it with its markers"
        )
    up = "".join(file.texts("POINT:Y_SCREEN")).lower().removeprefix("+")
    capture = Capture(
        f"C3D ({_MACHINES[file.machine]}, {'floats' if scale < 0 else 'integers'})",
        tuple(labels[index] or f"*{index + 1}" for index in kept),
        positions if len(kept) == points else positions[:, kept],
        rate=file.number("POINT:RATE") or header_rate,
        unit=LENGTH_UNITS.get(unit_named("".join(file.texts("POINT:UNITS")[:1])) or ""),
        usual_up=up if up in AXES else "z",
    )
    if header_rate and not abs((capture.rate or 0) - header_rate) < 0.01 * header_rate:
        capture.warnings.append(
            f"it gives two rates, {capture.rate:g} and {header_rate:g} Hz, and the first is used; "
            "--rate sets another"
        )
    capture.check_count(stated)
    return capture


def _is_nonsense(table: Array) -> bool:
    """Whether many numbers are of an absurd size, or coordinates stand where residuals should."""
    size, residuals = np.abs(table[..., :3]), table[..., 3]
    absurd = (((size > 0) & (size < 1e-20)) | (size > 1e12)).any(axis=-1) & (residuals >= 0)
    misplaced = (residuals % 1 > 0) & (np.abs(residuals) > 100)
    return bool((absurd | misplaced).sum() > _MOST_NONSENSE * residuals.size)


def _count_frames(data: bytes, start: int, stride: int, stated: int | None, more: bool) -> int:
    """As many as are there, if the header says more, or far fewer. Padding is not frames."""
    held = (len(data) - start) // stride
    if stated is not None and stated <= held:
        spare = len(data) - start - stated * stride
        if more or spare <= _BLOCK or data.count(0, len(data) - spare) == spare:
            return stated
    content = len(data) - min(_BLOCK, len(data[-_BLOCK:]) - len(data[-_BLOCK:].rstrip(b"\x00")))
    return max(0, min(held, -((start - content) // stride)))


class _File:
    """The file's number formats and its parameters."""

    def __init__(self, data: bytes) -> None:
        if len(data) < 2 or data[1] != _KEY:
            raise InputError("not a C3D file: it does not start as one")
        self.parameters_start = start = (data[0] - 1) * _BLOCK
        if not _BLOCK <= start < len(data) - 4:
            raise InputError("damaged C3D: it ends before its parameters")
        self.machine = data[start + 3]
        if self.machine not in _MACHINES:
            raise InputError(f"damaged C3D: unknown processor type {self.machine}")
        self.order = ">" if self.machine == _MIPS else "<"
        records = list(self._records(data[start + 4 : start + _MAX_PARAMETER_BYTES]))
        groups = {-group: name for group, name, _ in records if group < 0}
        self._parameters = {
            f"{groups.get(group)}:{name}": body for group, name, body in records if group > 0
        }
        self.has_rotations = self.number("ROTATION:USED") > 0  # these follow the frames

    def words(self, raw: bytes) -> NDArray[np.uint16]:
        return np.frombuffer(raw, self.order + "u2", len(raw) // 2)

    def floats(self, raw: Any) -> Array:
        bits = np.frombuffer(raw, self.order + "u4", memoryview(raw).nbytes // 4)
        if self.machine != _DEC:
            return bits.astype(np.uint32, copy=False).view(np.float32)
        return (bits << 16 | bits >> 16).view(np.float32) / 4  # halves swapped, another bias

    def number(self, name: str) -> float:
        """A parameter's first value; 0 if there is none."""
        values = self._numbers(name)
        return float(values[0]) if len(values) and np.isfinite(values[0]) else 0.0

    def long_count(self) -> int | None:
        """The count of frames, where it is too large for the header."""
        first, last = (self._numbers(f"TRIAL:ACTUAL_{end}_FIELD") for end in ("START", "END"))
        if len(first) == len(last) == 2 and first.dtype.kind == last.dtype.kind == "u":
            count = int((last.astype(int) - first) @ (1, 0x10000)) + 1
        else:
            count = int(self.number("POINT:LONG_FRAMES") or self.number("POINT:FRAMES"))
        return count if count > 0xFFFF else None

    def texts(self, name: str) -> list[str]:
        kind, shape, raw = self._value(name)
        if kind != -1 or not raw:
            return []
        length = shape[0] if shape else 1
        pieces = (raw[at : at + length] for at in range(0, len(raw), length))
        return [_decode(piece).strip("\x00 ") for piece in pieces]

    def continued(self, name: str) -> list[str]:
        """A list of more than 255 goes on in NAME2, NAME3 and so on."""
        parts = (self.texts(f"{name}{number if number > 1 else ''}") for number in range(1, 10))
        return [text for part in itertools.takewhile(bool, parts) for text in part]

    def _numbers(self, name: str) -> NDArray[Any]:
        kind, _, raw = self._value(name)
        return self.floats(raw) if kind == 4 else self.words(raw if kind == 2 else b"")

    def _value(self, name: str) -> tuple[int, bytes, bytes]:
        body = self._parameters.get(name, b"")
        if len(body) < 2:
            return 0, b"", b""
        kind, shape = _signed(body[0]), body[2 : 2 + body[1]]
        size = abs(kind)
        for length in shape:
            size *= length
        return kind, shape, body[2 + len(shape) :][: min(size, len(body))]

    def _records(self, section: bytes) -> Iterator[tuple[int, str, bytes]]:
        at = 0
        while at + 2 < len(section) and section[at] and section[at + 1]:
            link = at + 2 + abs(_signed(section[at]))
            step = int(self.words(section[link : link + 2]).sum())
            body = section[link + 2 : link + (step or 0xFFFF)]
            yield _signed(section[at + 1]), _decode(section[at + 2 : link]).upper(), body
            if not step:
                return
            at = link + step


def _signed(byte: int) -> int:
    return byte - 256 * (byte > 127)


def _decode(raw: bytes) -> str:
    try:
        return raw.decode()
    except UnicodeError:
        return raw.decode("cp1252", "replace")
