"""From a capture's points to one person's landmarks, in metres with z up."""

from __future__ import annotations

import numpy as np

from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.errors import InputError
from primitive_io.capture import Capture
from primitive_io.occlusion import blank_strays, blank_unseen
from primitive_perception.tracking.naming.body_map import BodyMap, locate
from primitive_perception.tracking.naming.checks import arm_length, check_body
from primitive_perception.tracking.naming.mapping import Mapping
from primitive_perception.tracking.naming.orientation import (
    Up,
    has_heading,
    infer_up,
    is_in_picture,
    is_mirrored,
    reaching_ahead,
    upright,
)
from primitive_perception.tracking.naming.source import Source
from primitive_perception.tracking.read_options import LENGTH_UNITS

_SAMPLE = 600  # frames, spread over the recording, from which everything is inferred
_SIZES = (0.6, 1.5)  # of a person, to the standard body


def find_landmarks(capture: Capture, mapping: Mapping) -> tuple[Array, dict[str, str]]:
    """One person's landmarks among the points of a file.

    Args:
        capture: Positions in the file's units and axes. It gains notes and warnings, and points
            that are not seen become NaN.
        mapping: The user's options and mapping file.

    Returns:
        (frames, `human.TRACKED`, 3) positions in metres with z up, and the names of the points
        that each landmark is made from.
    """
    if capture.parents is None:
        blank_unseen(capture.names, capture.values)
    source = _sampled(capture)
    person, body = mapping.body(source)
    capture.warnings += check_body(source, body, mapping)
    capture.warnings += body.warnings
    if source.orders:
        capture.notes["order of the points"] = source.orders[0].tracker
    if person:
        capture.notes["person or prefix"] = person

    sample = body.place(source.sample)
    transform = _orient(capture, mapping, source, body, sample)
    transform = transform * _unit(capture, mapping, arm_length(source, body))
    if not has_heading(sample):
        capture.notes["heading"] = "taken to be the way the arm reaches, as there is no torso"
        transform = reaching_ahead(sample @ transform.T) @ transform
    origins = {
        name: ", ".join(capture.names[point] for point in body.landmarks[name])
        for name in human.LANDMARKS
        if name in body.landmarks
    }
    positions = body.place(capture.values, transform, toes=True)
    if capture.parents is None and (count := blank_strays(positions, sample @ transform.T)):
        capture.warnings.append(f"points that stray far from their limbs are left out ({count})")
    return positions, origins


def _sampled(capture: Capture) -> Source:
    seen = np.isfinite(capture.values[..., 0])
    counts = seen.sum(axis=1)
    present = np.flatnonzero(counts >= max(1, counts.max() // 4))
    if not len(present):
        raise InputError("no person is tracked in it: every position is blank or zero")
    frames = present[np.linspace(0, len(present) - 1, min(_SAMPLE, len(present))).astype(int)]
    sample = capture.values[frames].astype(float)
    sample[~(np.abs(sample) < 1e12)] = np.nan
    return Source(capture.names, sample, np.isfinite(sample[..., 0]).mean(axis=0), capture.parents)


def _orient(
    capture: Capture, mapping: Mapping, source: Source, body: BodyMap, sample: Array
) -> Array:
    if capture.upright:
        capture.notes["up"] = "z (from how the person stands)"
        return np.eye(3)
    if not np.nanmin(np.fmax.reduce(sample, (0, 1)) - np.fmin.reduce(sample, (0, 1))) > 0:
        capture.warnings.append(
            "one coordinate never changes, so the angles are those of a flat picture"
        )
    up = (
        Up(mapping.options.up, "given")
        if mapping.options.up
        else infer_up(sample, capture.usual_up)
    )
    capture.notes["up"] = f"{up.axis} ({up.reason})"
    capture.warnings += [up.warning] if up.warning else []
    if up.axis == "-y" and is_in_picture(sample):
        capture.warnings.append(
            "these look like MediaPipe's coordinates in the picture, which distort the angles; "
            "its world landmarks are true to scale"
        )
    mirrored = mapping.mirrored
    if mirrored is None:
        fronts = [locate(a, source.sample) - locate(b, source.sample) for a, b in body.fronts]
        mirrored = is_mirrored(sample, fronts)
        if mirrored:
            capture.warnings.append(
                "the body is a mirror image of its names, so the axes are read as left-handed; "
                "'mirrored: false' in a mapping file turns this off"
            )
    capture.notes["axes"] = "left-handed" if mirrored else "right-handed"
    return upright(up.axis, mirrored)


def _unit(capture: Capture, mapping: Mapping, arm: float) -> float:
    """Metres in the unit of length. No angle depends on it."""
    standard = (human.UPPER_ARM + human.FOREARM) / arm

    def name(unit: float) -> str:
        return next((n for n, size in LENGTH_UNITS.items() if size == unit), f"{unit:.4g} m")

    if unit := LENGTH_UNITS.get(mapping.options.units or ""):
        reason = "given"
    elif capture.unit and 0.3 < capture.unit / standard < 3:
        unit, reason = capture.unit, "from the file"
    else:
        fitting = [u for u in LENGTH_UNITS.values() if _SIZES[0] < u / standard < _SIZES[1]]
        unit = fitting[0] if fitting else standard
        reason = "from the length of the arm" if fitting else "to give the arm a usual length"
        if capture.unit:
            capture.warnings.append(
                f"in its stated unit, {name(capture.unit)}, the arm would be "
                f"{arm * capture.unit:.3g} m long, so the unit is taken as {name(unit)}"
            )
    capture.notes["units"] = f"{name(unit)} ({reason})"
    return unit
