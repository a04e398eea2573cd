"""Movement in NumPy arrays: finding the positions or poses, their names and their times."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from primitive_core.arrays import Array
from primitive_core.errors import InputError
from primitive_core.text import words
from primitive_io.capture import Capture
from primitive_io.formats import smpl
from primitive_io.formats.arrays import Arrays
from primitive_io.numbered import Fit, assume_kinect_rate, fit_body, numbers_as_names
from primitive_io.occlusion import LEAST_CONFIDENCE
from primitive_io.tables.headings import NOT_POSITIONS
from primitive_io.tables.text import quoted
from primitive_io.tables.time_column import FRAMES, is_time, time_unit
from primitive_io.unread import FLAT_KEYPOINTS, PICKLED
from primitive_perception.tracking.limits import MAX_SAMPLES, check_size
from primitive_perception.tracking.naming.names import compact

_POSITIONS = {
    *("points", "positions", "position", "pos", "joints", "keypoints", "landmarks", "markers"),
    *("xyz", "skeleton", "reconstruction"),
}
_NAMES = {"names", "name", "labels", "joints", "markers", "landmarks", "keypoints"}
_RATES = {"fps", "rate", "framerate", "frequency", "freq", "hz"}
_MOST_TRIED = 4  # arrays of one file
_MOST_PEOPLE = 8
_SAMPLE = 200  # frames on which an arrangement is tried
_SMPL_AND_MORE = (45, 52, 55, 127, 144)  # SMPL's 22 joints, then those of the hands and face
_HUMANML3D_RATE, _HUMANML3D_FEATURES = 20.0, 263


def read_joint_arrays(arrays: Arrays) -> Capture:
    """The joint positions of an .npy or .npz file, in its own unit and axes.

    Args:
        arrays: Positions, HumanML3D's features or SMPL poses, with any names, times or rate.
    """
    capture, fit = _movement(arrays)
    _add_times(capture, arrays)
    assume_kinect_rate(capture, fit)
    if fit and fit.tracker == "SMPL 22" and capture.stamps is None and capture.rate is None:
        capture.assume_rate(_HUMANML3D_RATE, "HumanML3D's")
    if arrays.pickled:
        listed = ", ".join(map(quoted, arrays.pickled[:8]))
        capture.notes["passed over"] = f"{listed} (Python objects, which are never unpickled)"
    return capture


def _movement(arrays: Arrays) -> tuple[Capture, Fit | None]:
    if smpl.has_poses(arrays) and smpl.has_parameters(arrays):  # AMASS may hold markers too
        return smpl.read_smpl(arrays), None
    keys = _candidates(arrays)
    unrecognised = None
    for key in keys:
        if unrecognised and smpl.has_poses(arrays):
            break
        names = _names(arrays, arrays.headers[key].shape)
        options = [*_arrangements(_load(arrays, key), len(names))]
        if not options:
            continue
        if names and not smpl.is_pose_key(key):
            return _capture(key, options[0], names), None
        fits = [(fit, n) for n, option in enumerate(options) if (fit := _fit(option))]
        if fits and (min(fits)[0].is_close or not smpl.is_pose_key(key)):
            fit, best = min(fits)
            return _capture(key, options[best], ()), fit
        unrecognised = unrecognised or (key, options[0])
    if smpl.has_poses(arrays):
        return smpl.read_smpl(arrays), None
    if unrecognised:  # a mapping file can still make sense of it
        return _capture(*unrecognised, ()), None
    if any(len(header.shape) > 2 and header.shape[-1] == 2 for header in arrays.headers.values()):
        raise InputError(FLAT_KEYPOINTS)
    if arrays.pickled and not keys:
        raise InputError(f"it holds {PICKLED}")
    shapes = [f"{quoted(k) if k else 'an array'} {h.shape}" for k, h in arrays.headers.items()]
    raise InputError(
        "expected joint positions as (frames, joints, 3), or SMPL poses, but it holds "
        + (", ".join(shapes[:8]) or "no arrays")
    )


def _candidates(arrays: Arrays) -> list[str]:
    """The arrays that may be positions, the likeliest first."""
    sizes = {
        key: math.prod(header.shape)
        for key, header in arrays.headers.items()
        if header.is_numeric and 1 < len(header.shape) < 6
        if not NOT_POSITIONS.intersection(words(key)) and "2d" not in key.lower()
    }
    ranked = sorted(sizes, key=lambda key: (_POSITIONS.isdisjoint(words(key)), -sizes[key]))
    return [key for key in ranked if sizes[key] >= 9][:_MOST_TRIED]


def _load(arrays: Arrays, key: str) -> Array:
    shape = arrays.headers[key].shape
    check_size(max(shape), 1)
    if math.prod(shape) > 3 * MAX_SAMPLES:
        check_size(MAX_SAMPLES // 1000 + 1, 1000)
    return arrays.load(key)


def _names(arrays: Arrays, shape: Sequence[int]) -> tuple[str, ...]:
    """From an array of text that is as long as one of the axes."""
    for key, (extent, dtype) in arrays.headers.items():
        size = [length for length in extent if length != 1]  # a list may be a row or a column
        fitting = len(size) == 1 and (size[0] in shape[1:] or 3 * size[0] == shape[-1])
        if fitting and dtype.kind in "US" and dtype.itemsize < 4096 and _NAMES & {*words(key)}:
            check_size(0, size[0])
            names = arrays.load(key)
            data, encoding = names.tobytes(), "utf-32-be" if dtype.str[0] == ">" else "utf-32-le"
            return tuple(
                data[at : at + dtype.itemsize]
                .decode(encoding if dtype.kind == "U" else "utf-8", "replace")
                .strip("\0 ")
                for at in range(0, len(data), max(dtype.itemsize, 1))
            )
    return ()


def _arrangements(array: Array, joints: int) -> Iterator[Array]:
    """Each way to see the array as (frames, people, joints, 3 or 4), the most usual first."""
    while array.ndim > 3 and 1 in array.shape:
        array = array.squeeze(array.shape.index(1))
    if array.shape[0] == 1 and array.shape[-1] == _HUMANML3D_FEATURES and array.ndim == 3:
        array = array[0]
    if array.ndim == 2:
        if array.shape[1] == _HUMANML3D_FEATURES:
            yield _from_features(array)[:, None]
        elif array.shape[1] % 3 == 0 and array.shape[1] > 6 and joints in (0, array.shape[1] // 3):
            yield array.reshape(len(array), 1, -1, 3)
        return
    array = array[:, None] if array.ndim == 3 else array
    for axes in itertools.permutations(range(4)) if array.ndim == 4 else ():
        frames, people, points, coordinates = (array.shape[axis] for axis in axes)
        if (
            (coordinates == 3 or (coordinates == 4 and axes[3] == 3))
            and (1 < people <= min(_MOST_PEOPLE, frames - 1) or (people == 1 and axes[1] == 1))
            and (points == joints if joints else points > 2)
        ):
            yield array.transpose(axes)


def _body(positions: Array) -> Array:
    return positions[:, :, :22] if positions.shape[2] in _SMPL_AND_MORE else positions


def _fit(positions: Array) -> Fit | None:
    """Of the first person."""
    sample = _body(positions)[:: max(1, len(positions) // _SAMPLE), 0, :, :3]
    return fit_body(sample.astype(float)) if sample.shape[1] < 100 else None


def _capture(key: str, positions: Array, names: Sequence[str]) -> Capture:
    if not names and _fit(positions):
        positions = _body(positions)
    frames, people, joints, _ = positions.shape
    check_size(frames, people * joints)
    values = positions[..., :3].astype(float, order="C")
    confidence = positions[..., -1]
    if positions.shape[-1] == 4 and (confidence > 0).any():
        values[confidence < LEAST_CONFIDENCE] = np.nan
    elif not ((confidence < 0) | (confidence > 1.5)).any() and (values[..., :2] > 50).mean() > 0.25:
        raise InputError(FLAT_KEYPOINTS)  # pixels, and a score
    present = [person for person in range(people) if (np.abs(values[:, person]) > 0).any()] or [0]
    values = values[:, present] if len(present) < people else values
    return Capture(
        "NumPy positions",
        tuple(
            f"{person + 1}:" * (len(present) > 1) + name
            for person in present
            for name in names or numbers_as_names(joints)
        ),
        values.reshape(frames, -1, 3),
        notes={"array": quoted(key)} if key else {},
    )


def _from_features(features: Array) -> Array:
    """(frames, 22, 3) positions with y up, from HumanML3D's `new_joint_vecs`.

    A row starts with the root's motion to the next frame, as half its turn about y and its step in
    x and z, then the root's height, then the other joints, relative to its place and heading.
    """
    check_size(len(features), 22)
    root = features[:, :4].astype(float)
    local = np.zeros((len(features), 22, 3))
    local[:, 0, 1], local[:, 1:] = root[:, 3], features[:, 4:67].reshape(-1, 21, 3)
    root = np.vstack([np.zeros(4), root[:-1]])
    heading = np.exp(2j * np.cumsum(root[:, 0]))  # the floor is the complex plane, x + iz
    place = np.cumsum(heading * (root[:, 1] + 1j * root[:, 2]))
    floor = place[:, None] + heading[:, None] * (local[..., 0] + 1j * local[..., 2])
    return np.stack([floor.real, local[..., 1], floor.imag], axis=-1)


def _seconds(times: NDArray[Any]) -> Array:
    """Of dates or durations, as pandas gives them. NaN for a missing one."""
    try:
        return np.asarray(
            times.astype(f"{times.dtype.kind}8[ns]").view("m8[ns]") / np.timedelta64(1, "s")
        )
    except (TypeError, OverflowError):
        raise InputError(f"its times, in {times.dtype}, cannot be given in seconds") from None


def _add_times(capture: Capture, arrays: Arrays) -> None:
    for key, header in arrays.headers.items():
        size = math.prod(header.shape) if header.is_numeric else 0
        if header.dtype.kind in "mM" and header.shape == (len(capture.values),):
            capture.stamps, capture.stamp_unit = _seconds(arrays.load(key)), 1.0
        elif size == 1 and (_RATES.intersection(words(key)) or compact(key) == "fs"):
            capture.rate = float(arrays.load(key).item())
        elif size == 1 and compact(key) in ("dt", "frametime"):
            capture.rate = float(np.divide(1, arrays.load(key).item()))
        elif size == len(capture.values) > 1 and is_time(key):
            values, unit = arrays.load(key).astype(float).ravel(), time_unit(key)
            if unit == FRAMES:
                capture.frame_numbers = values
            else:
                capture.stamps, capture.stamp_unit = values, unit
