"""NTU RGB+D's .skeleton files: the 25 joints of a Kinect v2, for each body in each frame.

The first line counts the frames. Each frame has a line that counts its bodies. Each body has a line
that starts with its number, a line that counts its joints, and a line for each joint: x, y and z in
metres, its place in two pictures, a quaternion, and a tracking state.
"""

from __future__ import annotations

import re
from collections import defaultdict

import numpy as np

from primitive_core.arrays import Array
from primitive_core.errors import InputError
from primitive_io.capture import Capture
from primitive_io.numbered import KINECT_RATE
from primitive_io.tables.cells import SPACES
from primitive_io.tables.numbers import scan_rows
from primitive_io.tables.text import place
from primitive_perception.tracking.limits import check_size

MAX_BODIES = 6  # at once, as for the Kinect itself
_JOINTS = (
    *("SpineBase", "SpineMid", "Neck", "Head"),
    *(part + side for side in ("Left", "Right") for part in ("Shoulder", "Elbow", "Wrist", "Hand")),
    *(part + side for side in ("Left", "Right") for part in ("Hip", "Knee", "Ankle", "Foot")),
    *("SpineShoulder", "HandTipLeft", "ThumbLeft", "HandTipRight", "ThumbRight"),
)
_JOINT_CELLS = 12
_COUNTS = frozenset(range(MAX_BODIES + 1))
_LINES_AT_ONCE = 2**14
_LONGEST_FRAME = 1 + MAX_BODIES * (2 + len(_JOINTS))  # lines
_FLEETING = 0.25  # share of the main body's frames, below which another is the Kinect's mistake
_START = re.compile(
    rb"\s{0,9}(\d{1,9})\s{1,9}(?=(?:0\s{1,9}){0,9999}\d\s{1,9}\d+(?:[ \t]{1,9}\S+){9}\s{1,9}25\s)"
)

_Track = dict[int, Array]  # one body's (joints, 3) positions, by frame


def is_ntu(text: bytes) -> bool:
    """Whether the UTF-8 `text` starts as an NTU file does."""
    return bool(_START.match(text[: 2**16]))


def read_ntu(text: bytes) -> Capture:
    """The joints of each person, in metres with y up. Person 1 is the one who moves most.

    Args:
        text: The file, as UTF-8.
    """
    if not (count := re.match(rb"\s{0,9}(\d{1,9})\s", text)):
        raise InputError("not an NTU .skeleton file: it does not start with its count of frames")
    check_size(int(count[1]), len(_JOINTS))
    capture = Capture("NTU skeleton", (), np.empty(0), rate=KINECT_RATE, unit=1.0, usual_up="y")
    capture.notes["rate"] = "NTU's"
    frames, bodies = _read_bodies(text, count.end(), capture.warnings)
    people = _people(bodies, capture.warnings)
    check_size(frames, len(people) * len(_JOINTS))
    values = np.full((len(people), frames, len(_JOINTS), 3), np.nan, np.float32)
    for person, track in zip(values, people, strict=True):
        person[list(track)] = list(track.values())
    order = np.argsort([-np.nansum(np.abs(np.diff(person, axis=0))) for person in values])
    capture.values = np.concatenate([values[person] for person in order], axis=1)
    prefixes = [f"{n + 1}:" for n in range(len(people))] if len(people) > 1 else [""]
    capture.names = tuple(prefix + joint for prefix in prefixes for joint in _JOINTS)
    capture.check_count(int(count[1]))
    return capture


def _read_bodies(text: bytes, start: int, warnings: list[str]) -> tuple[int, list[_Track]]:
    bodies: dict[bytes, _Track] = defaultdict(dict)
    frame = 0
    while start < len(text):
        rows = scan_rows(text, start, len(text), SPACES, _JOINT_CELLS + 1, _LINES_AT_ONCE)
        alone = np.isnan(rows.values[:, 1:]).all(axis=1)
        counts = np.where(alone, rows.values[:, 0], np.nan).tolist()
        joints = np.where(rows.values[:, [11]] == 0, np.nan, rows.values[:, :3]).astype(np.float32)
        is_joint = np.isfinite(rows.values[:, 11]) & np.isnan(rows.values[:, 12])
        end = len(joints) - _LONGEST_FRAME * (rows.end < len(text))
        row = 0
        while row < end:
            count = counts[row]
            if count not in _COUNTS:
                where = place(text, rows.starts[row])
                raise InputError(f"{where}: expected a count of bodies, from 0 to {MAX_BODIES}")
            following = row + 1 + int(count) * (2 + len(_JOINTS))
            if following > len(joints) or (count and following == len(joints) and not is_joint[-1]):
                warnings.append("the last frame is cut short, and is left out")
                return frame, list(bodies.values())
            for body in range(row + 1, following, 2 + len(_JOINTS)):
                lines, at = slice(body + 2, body + 2 + len(_JOINTS)), rows.starts[body]
                if counts[body + 1] != len(_JOINTS) or not is_joint[lines].all():
                    raise InputError(
                        f"{place(text, at)}: expected a body, with 25 joints of 12 numbers each"
                    )
                number = b"".join(text[at : at + 40].split()[:1])  # too long for a float
                while frame in bodies[number]:
                    number += b"'"
                bodies[number][frame] = joints[lines]
            row, frame = following, frame + 1
        check_size(frame, len(_JOINTS))
        start = int(rows.starts[row]) if row < len(joints) else rows.end
    return frame, list(bodies.values())


def _people(bodies: list[_Track], warnings: list[str]) -> list[_Track]:
    """Join tracks that follow one another, since the Kinect renumbers anyone it finds again."""
    if not bodies:
        raise InputError("no person is tracked in it: no frame has a body")
    people: list[_Track] = []
    for body in bodies:
        first = next(iter(body))
        gone = [person for person in people if next(reversed(person)) < first]
        if gone:
            min(gone, key=lambda one: _distance(one[next(reversed(one))], body[first])).update(body)
        else:
            people.append(body)
            check_size(0, len(people) * len(_JOINTS))
    if len(people) < len(bodies):
        warnings.append("bodies that follow one another are read as one person")
    lasting = [person for person in people if len(person) >= _FLEETING * max(map(len, people))]
    if len(lasting) < len(people):
        warnings.append("a body that appears only briefly is passed over")
    return lasting


def _distance(first: Array, second: Array) -> float:
    return float(np.nansum(np.abs(first - second)))
