"""The built-in vocabulary: five synthetic strikes, generated from vocabulary.yaml."""

import itertools
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from primitive_core import human, rbf
from primitive_core.arrays import Array
from primitive_core.files import PathLike
from primitive_core.keyframes import landmark, pose_angles, smooth_path, trunk_angles
from primitive_core.library import Library
from primitive_core.library_file import load_library
from primitive_core.primitive import Primitive
from primitive_core.yaml_file import read_yaml

_SAMPLES = 193
_UPPER_BODY = 20  # the strikes say nothing about the legs, whose joints come last


@cache
def builtin_library() -> Library:
    """Jab, hook, elbow, shield and uppercut."""
    return Library(_generate(name, entry) for name, entry in _description()["primitives"].items())


def open_library(path: PathLike | None) -> Library:
    """The library that a user named.

    Args:
        path: A library file. None, an empty name and "builtin" give the built-in library.
    """
    if not path or (str(path) == "builtin" and not Path(path).exists()):
        return builtin_library()
    return load_library(path)


def defensive_posture() -> Array:
    """(human.JOINTS,) radians: the guard in which every built-in strike starts and ends."""
    return pose_angles(_description()["guard"], np.zeros(3))


@cache
def _description() -> dict[str, Any]:
    return read_yaml(Path(__file__).with_name("vocabulary.yaml"))


def _generate(name: str, entry: Mapping[str, Any]) -> Primitive:
    guard, rest = _description()["guard"], defensive_posture()
    keyframes = {phase: guard | pose for phase, pose in sorted(entry["keyframes"].items())}
    relevant = [joint for part in entry["moves"] for joint in human.PARTS[part]]
    trunk = human.landmark_positions(trunk_angles(keyframes[entry["apex"]]))
    shoulder = landmark(trunk, entry["effector"].partition("_")[0] + "_shoulder")

    mixing = list(itertools.product(entry["targets"]["y"], entry["targets"]["z"]))
    weights = []
    for y, z in mixing:
        ahead = np.sqrt(entry["targets"]["reach"] ** 2 - np.sum((shoulder[1:] - (y, z)) ** 2))
        target = np.array([shoulder[0] + ahead, y, z])
        poses = np.array([rest, *(pose_angles(pose, target) for pose in keyframes.values()), rest])
        poses = np.where(np.isin(human.JOINTS, relevant), poses, rest)[:, :_UPPER_BODY]
        weights.append(rbf.encode_even(smooth_path(np.array([0, *keyframes, 1]), poses, _SAMPLES)))
    return Primitive(
        name=name,
        joints=human.JOINTS[:_UPPER_BODY],
        relevant=tuple(relevant),
        weights=np.array(weights),
        durations=np.full(len(mixing), entry["duration"]),
        parameters=("y", "z"),
        mixing=np.array(mixing),
        effector=entry["effector"],
        apex=entry["apex"],
    )
