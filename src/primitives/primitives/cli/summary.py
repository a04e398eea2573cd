"""What `inspect` says of a recording or a library: as a record for JSON, and as text."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from rich.cells import cell_len

from primitive_core import human
from primitive_core.library import Library
from primitive_core.motion import Label
from primitive_core.primitive import Primitive

if TYPE_CHECKING:
    from primitive_io.recording import Recording

Summary = tuple[dict[str, Any], str]  # for JSON, and as text


def recording_summary(recording: Recording, labels: Sequence[Label] | None) -> Summary:
    """Describe a recording.

    Args:
        recording: What was read.
        labels: Its labels; None if it has no label file.
    """
    motion = recording.motion
    steps = np.diff(motion.times)
    rate = float(1 / steps[steps < 1.5 * np.median(steps)].mean()) if len(steps) else np.nan
    known = dict(zip(motion.joints, np.isfinite(motion.angles).T, strict=True))
    tracked = {
        part: float(max(known[joint].mean() for joint in joints))
        for part, joints in human.PARTS.items()
    }
    elbows = {
        joint: float(np.degrees(np.median(motion.select([joint]).angles[known[joint]])))
        for joint in ("left_elbow", "right_elbow")
        if known[joint].any()
    }
    counts = None if labels is None else dict(Counter(label.name for label in labels))
    record = {
        "file": str(recording.path),
        "kind": "recording",
        "format": recording.format,
        "frames": len(motion),
        "start": float(motion.times[0]),
        "duration_s": motion.duration,
        "rate_hz": rate,
        "inferred": recording.inferred,
        "landmarks": recording.landmarks,
        "tracked": tracked,
        "median_deg": elbows,
        "labels": counts,
        "warnings": recording.warnings,
    }
    inferred = dict(recording.inferred)
    rows = [
        ("format", recording.format),
        ("frames", f"{len(motion)}, from {motion.times[0]:.2f} to {motion.times[-1]:.2f} s"),
        ("rate", f"{rate:.4g} Hz ({inferred.pop('rate')})" if "rate" in inferred else "unknown"),
        *inferred.items(),
        ("tracked", _listed(f"{part} {share:.0%}" for part, share in tracked.items() if share)),
        ("not tracked", _listed(joint for joint in motion.joints if not known[joint].any())),
        ("median", _listed(f"{joint} {angle:.1f}°" for joint, angle in elbows.items())),
        ("labels", _listed(f"{name} ({count})" for name, count in (counts or {}).items())),
    ]
    text = _table(str(recording.path), rows)
    if recording.landmarks:
        text += "\n" + _table(
            "landmarks, and the points that they are made from", [*recording.landmarks.items()]
        )
    return record, text


def library_summary(path: Path, library: Library) -> Summary:
    """Describe a library.

    Args:
        path: The name that the user gave it.
        library: What was read.
    """
    entries: list[dict[str, Any]] = [
        {
            "name": primitive.name,
            "exemplars": len(primitive.durations),
            "duration_s": primitive.duration(),
            "effector": primitive.effector,
            "parameters": primitive.parameters,
            "joints": primitive.relevant,
            **movement_record(primitive),
        }
        for primitive in library
    ]
    background = sum(motion.duration for motion in library.background)
    record = {
        "file": str(path),
        "kind": "library",
        "primitives": entries,
        "background_s": background,
    }
    rows = [
        ("primitive", "exemplars", "seconds", "effector", "moves", "cycles", "mixing parameters")
    ] + [
        (
            entry["name"],
            str(entry["exemplars"]),
            f"{entry['duration_s']:.2f}",
            entry["effector"] + "*" * ("effector" in entry["overridden"]),
            _listed(entry["moves"]) + "*" * ("relevant" in entry["overridden"]),
            str(entry["cycles"] or "-"),
            _listed(entry["parameters"]),
        )
        for entry in entries
    ]
    count = f"{len(library)} primitive{'s' * (len(library) > 1)}"
    text = _table(f"{path}: a library of {count}, with {background:.0f} s of background", rows)
    overridden = any(entry["overridden"] for entry in entries)
    return record, text + "\n  * set with `primitives override`" * overridden


def movement_record(primitive: Primitive) -> dict[str, Any]:
    """For JSON: which parts a `primitive` moves, its cycles, and what the user has overridden."""
    return {
        "moves": primitive.parts,
        "cycles": primitive.rhythm.cycles if primitive.rhythm else None,
        "overridden": primitive.overridden,
    }


def _listed(items: Iterable[str]) -> str:
    return ", ".join(items) or "none"


def _table(title: str, rows: Sequence[Sequence[str]]) -> str:
    """Aligned columns. Control characters in a file's names do not reach the terminal."""
    cells = [[_printable(cell) for cell in row] for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]
    padded = (
        [cell + " " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True)]
        for row in cells
    )
    return "\n".join([_printable(title), *("  " + "  ".join(row).rstrip() for row in padded)])


def _printable(text: str) -> str:
    return "".join(c if c.isprintable() or c in "\u200c\u200d" else ascii(c)[1:-1] for c in text)
