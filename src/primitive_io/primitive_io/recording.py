"""From a file to a person's landmarks and joint angles."""

from __future__ import annotations

import logging
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from primitive_core import human
from primitive_core.errors import InputError
from primitive_core.files import PathLike
from primitive_core.gaps import bridge_gaps, mark_pauses
from primitive_core.motion import Motion, Points
from primitive_io.landmarks import find_landmarks
from primitive_io.readers import read_capture
from primitive_io.robot_joints import refuse_robot
from primitive_io.timing import settle_times
from primitive_perception.tracking.naming.mapping import Mapping, read_mapping
from primitive_perception.tracking.read_options import ReadOptions
from primitive_perception.tracking.tracker import Tracker

_log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class Recording:
    """One person's movement, as read from a file.

    Attributes:
        path: The file or bag.
        format: The kind of file.
        series: What the file holds: landmarks, or else angles.
        inferred: What was worked out and how, by topic: "rate", "units", "up" and so on.
        landmarks: Which of the file's points each landmark is made from.
        warnings: What had to be guessed or repaired. These are also logged.
        tracked: What tracking is given: `points`, and then the toes. None for a file of angles.
        rigged: Whether the points hang from a skeleton, which cannot confuse left and right.
    """

    path: Path
    format: str
    series: Points | Motion
    inferred: dict[str, str]
    landmarks: dict[str, str]
    warnings: tuple[str, ...]
    tracked: Points | None = None
    rigged: bool = False

    @property
    def points(self) -> Points | None:
        """`human.LANDMARKS` in metres with z up; None for a file of angles."""
        return self.series if isinstance(self.series, Points) else None

    @cached_property
    def motion(self) -> Motion:
        """`human.JOINTS`: exactly what the tracking node makes of the recording."""
        if isinstance(self.series, Motion):
            return self.series
        tracker = Tracker(swaps=not self.rigged)
        motion = tracker.track(self.tracked or self.series)
        if swaps := tracker.faults["left-right swaps"]:
            _log.warning("%s: left and right are swapped back in %d frames", self.path, swaps)
        return motion


def read_recording(path: PathLike, options: ReadOptions | None = None) -> Recording:
    """Read a file of any supported format, or raise `InputError` saying what it needs.

    Args:
        path: A recording or a bag.
        options: What the user says about it, where the file leaves that open.
    """
    path, mapping = Path(path), read_mapping(options)
    try:
        with np.errstate(all="ignore"):  # NaN and overflow both end up as untracked
            recording = _read(path, mapping)
    except MemoryError:
        raise InputError(f"{path}: there is not enough memory to read it") from None
    except InputError as error:
        named = str(error).startswith(str(path)) and str(error)[len(str(path))] in ":,/"
        raise InputError(str(error) if named else f"{path}: {error}") from None
    for warning in recording.warnings:
        _log.warning("%s: %s", path, warning)
    return recording


def read_motion(path: PathLike, options: ReadOptions | None = None) -> Motion:
    """The joint angles of a recording.

    Args:
        path: A recording or a bag.
        options: What the user says about it, where the file leaves that open.

    Returns:
        `human.JOINTS` in radians, on the file's own time axis. NaN marks what is not tracked.
    """
    return read_recording(path, options).motion


def _read(path: Path, mapping: Mapping) -> Recording:
    capture = read_capture(path, mapping.options)
    times, frames = settle_times(capture, mapping.options.rate)
    if not np.array_equal(frames, np.arange(len(capture.values))):
        capture.values = capture.values[frames]

    origins: dict[str, str] = {}
    if capture.values.ndim == 3:
        values, origins = find_landmarks(capture, mapping)
    else:
        refuse_robot(capture.names, capture.names)
        values = Motion(times, capture.names, capture.values).select(human.JOINTS).angles
        values = np.require(values, requirements=["C", "W"])
        values[np.isinf(values)] = np.nan
        if np.isnan(values).all():
            raise InputError("no person is tracked in it: every angle is blank")
    if bridged := bridge_gaps(times, values.reshape(*values.shape[:2], -1)):
        capture.notes["gaps"] = f"{bridged} short ones are bridged"
    times, values = mark_pauses(times, values)
    tracked = Points(times, human.TRACKED, values) if origins else None
    series = (
        Points(times, human.LANDMARKS, values[:, : len(human.LANDMARKS)])
        if origins
        else Motion(times, human.JOINTS, values)
    )
    warnings, rigged = tuple(capture.warnings), capture.parents is not None
    return Recording(
        path, capture.format, series, capture.notes, origins, warnings, tracked, rigged
    )
