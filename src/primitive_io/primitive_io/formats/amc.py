"""Acclaim motion files: a frame number, then a line of angles for each bone."""

import math
import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from primitive_core.arrays import Array
from primitive_core.compiled import kernel
from primitive_core.errors import InputError
from primitive_io.capture import Capture
from primitive_io.formats.asf import Asf, find_asf, read_asf
from primitive_io.tables.cells import SPACES, to_number
from primitive_io.tables.numbers import Rows, scan_rows
from primitive_io.tables.text import lines, place, quoted

_USUAL_RATE = 120.0
_ROWS_AT_ONCE = 2**13
_WIDEST = 8  # a name and seven degrees of freedom
_NUMBERED, _UNKNOWN = -1, -2


def read_amc(path: Path, text: bytes) -> Capture:
    """The joint positions of an AMC file, in its skeleton's unit.

    Args:
        path: Where the file is, so that its ASF skeleton can be found.
        text: The file, as UTF-8.
    """
    asf_path = find_asf(path)
    asf = read_asf(asf_path)
    first = re.search(rb"(?<![^\r\n])[ \t]{0,99}\d{1,12}[ \t]{0,99}[\r\n]", text[: 2**16])
    if not first:
        raise InputError("found no frame number, which is how an AMC file's frames begin")
    header = text[: first.start()].decode(errors="replace").upper()
    degrees = 180 / math.pi if ":RADIANS" in header else 1 if ":DEGREES" in header else asf.degrees
    stated = re.search(r":SAMPLES-PER-SECOND\s+(\S+)", header)

    warnings: list[str] = []
    numbers: list[Array] = [np.empty(0)]
    positions = asf.skeleton.no_positions()
    for heads, motion in _blocks(text, first.start(), asf, warnings):
        if not len(positions):
            unlisted = np.isnan(motion).all(axis=0)  # such a bone stays at rest
        motion[:, unlisted] = np.nan_to_num(motion[:, unlisted])
        motion[:, asf.angular] *= degrees
        numbers.append(heads)
        asf.skeleton.extend(positions, motion)
    return Capture(
        "ASF/AMC",
        tuple(asf.skeleton.names),
        positions,
        frame_numbers=np.concatenate(numbers),
        rate=to_number(stated[1]) if stated else _USUAL_RATE,
        unit=asf.unit,
        usual_up="y",
        parents=tuple(asf.skeleton.parents),
        notes={"skeleton": asf_path.name}
        | ({} if stated else {"rate": "assumed, as AMC files state none; --rate sets another"}),
        warnings=warnings,
    )


def _blocks(
    text: bytes, start: int, asf: Asf, warnings: list[str]
) -> Iterator[tuple[Array, Array]]:
    """The frame numbers and the (frames, columns) motion, some frames at a time."""
    firsts = np.array([columns.start for columns in asf.columns.values()])
    counts = np.array([len(columns) for columns in asf.columns.values()])
    while start < len(text):
        rows = scan_rows(text, start, len(text), SPACES, _WIDEST, _ROWS_AT_ONCE)
        bones = _bones(text, rows, asf)
        heads = np.flatnonzero(bones == _NUMBERED)
        start, kept = rows.end, len(bones)
        if not len(heads) or (start < len(text) and len(heads) < 2):
            if len(bones):
                raise InputError(f"{place(text, rows.starts[0])}: expected a frame number")
            continue
        if start < len(text):  # the last frame may go on in the next block
            kept, heads = heads[-1], heads[:-1]
            start = rows.starts[kept]
        elif len(heads) > 1 and _cells(rows, heads[-1], kept) < _cells(rows, *heads[-2:]):
            warnings.append("the last frame is cut short, and is left out")
            kept, heads = heads[-1], heads[:-1]
        _check_lines(text, rows, bones[:kept], counts)
        if len(heads) > kept / 2:
            raise InputError(f"{place(text, rows.starts[0])}: the frames have no lines of angles")
        block = np.full((len(heads), counts.sum()), np.nan)
        frame = np.cumsum(bones[:kept] == _NUMBERED) - 1
        for part in range(_WIDEST - 1):
            has = np.flatnonzero((bones[:kept] >= 0) & (counts[bones[:kept]] > part))
            block[frame[has], firsts[bones[has]] + part] = rows.values[has, part + 1]
        yield rows.values[heads, 0], block


def _cells(rows: Rows, start: int, end: int) -> int:
    return int(rows.cells[start:end].sum())


def _check_lines(
    text: bytes, rows: Rows, bones: NDArray[np.int64], counts: NDArray[np.int64]
) -> None:
    expected = np.where(bones >= 0, counts[np.maximum(bones, 0)], 0)
    wrong = (bones == _UNKNOWN) | (rows.cells[: len(bones)] != expected + 1)
    for row in rows.first_text[1:]:
        if 0 <= row < len(bones):
            wrong[row] = True
    for row in np.flatnonzero(wrong)[:1]:
        _, line = next(lines(text, rows.starts[row]), (0, ""))
        name = quoted("".join(line.split()[:1]))
        problem = f"needs {expected[row]} numbers" if bones[row] >= 0 else "is not in the skeleton"
        raise InputError(f"{place(text, rows.starts[row])}: the bone {name} {problem}")


def _bones(text: bytes, rows: Rows, asf: Asf) -> NDArray[np.int64]:
    """The bone that each line is about, by its place in `asf.columns`."""
    known = {name: index for index, name in enumerate(asf.columns)}
    keys = _first_words(np.frombuffer(text, np.uint8), rows.starts)
    numbered = np.isfinite(rows.values[:, 0]) & (rows.cells == 1)
    _, examples, kinds = np.unique(
        np.where(numbered, 0, keys), return_index=True, return_inverse=True
    )
    starts = rows.starts[examples].tolist()
    names = [text[at : at + 300].decode(errors="replace").lower().split()[:1] for at in starts]
    bones = np.array([known.get("".join(name), _UNKNOWN) for name in names], np.int64)
    return np.where(numbered, _NUMBERED, bones[kinds])


@kernel
def _first_words(text: NDArray[np.uint8], starts: NDArray[np.int64]) -> NDArray[np.int64]:
    """A hash of the first word of each line."""
    keys = np.ones(len(starts), np.int64)
    for line, at in enumerate(starts):
        while at < len(text) and text[at] <= 32:
            at += 1
        while at < len(text) and text[at] > 32:
            keys[line] = keys[line] * 1_000_003 + text[at]
            at += 1
    return keys
