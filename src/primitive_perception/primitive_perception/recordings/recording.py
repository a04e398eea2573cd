"""From a file to a person's landmarks and joint angles."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation

from primitive_core import human
from primitive_core.errors import InputError
from primitive_core.files import PathLike, check_file
from primitive_core.motion import Motion, Points
from primitive_perception.recordings.options import ReadOptions
from primitive_perception.tracking import track


@dataclass(frozen=True, eq=False)
class Recording:
    path: Path
    points: Points | None

    @cached_property
    def motion(self) -> Motion:
        assert self.points
        return track(self.points)


def read_recording(path: PathLike, options: ReadOptions | None = None) -> Recording:
    path = check_file(path, 2**30)
    try:
        times, points = _amc(path) if path.suffix == ".amc" else _csv(path)
    except (ValueError, KeyError, IndexError):
        raise InputError(f"{path}: not a recording") from None
    positions = np.stack(list(points.values()), axis=1)[..., [2, 0, 1]]
    positions[(positions == 0).all(axis=-1)] = np.nan
    return Recording(path, Points(times, tuple(points), positions).select(human.LANDMARKS))


def read_motion(path: PathLike, options: ReadOptions | None = None) -> Motion:
    return read_recording(path, options).motion


def find_recordings(paths: Iterable[PathLike]) -> list[Path]:
    found = [f for p in map(Path, paths) for f in (sorted(p.rglob("*.*")) if p.is_dir() else [p])]
    return [f for f in found if f.suffix not in (".asf", ".txt") and ".labels." not in f.name]


def _csv(path):
    header = path.read_text().partition("\n")[0].split(",")
    table = np.loadtxt(path, delimiter=",", skiprows=1)
    names = {"pelvis": "HipCenter", "neck": "ShoulderCenter", "head": "Head"}
    for side in human.SIDES:
        for part in ("shoulder", "elbow", "wrist", "hand", "hip", "knee", "ankle"):
            names[f"{side}_{part}"] = part.title() + side.title()
    points = {k: table[:, header.index(v + "_x") :][:, :3] for k, v in names.items()}
    return table[:, 0], points


def _amc(path):
    asf = path.with_name(path.stem.partition("_")[0] + ".asf").read_text()
    bones, rows = {}, {}
    for block in asf.partition(":bonedata")[2].partition(":hierarchy")[0].split("begin")[1:]:
        bone = {w[0]: w[1:] for w in map(str.split, block.splitlines()) if w}
        bones[bone["name"][0]] = bone
    for words in map(str.split, path.read_text().splitlines()):
        if len(words) > 1 and words[0][0] not in "#:":
            rows.setdefault(words[0], []).append(words[1:])
    root = np.array(rows["root"], float)
    turns, ends = {"root": Rotation.from_euler("xyz", root[:, 3:], True)}, {"root": root[:, :3]}
    for parent, *children in map(str.split, asf.partition(":hierarchy")[2].strip().splitlines()):
        for name in children:
            bone, angles = bones[name], np.zeros((len(root), 3))
            if name in rows:
                angles[:, ["xyz".index(d[1]) for d in bone["dof"]]] = np.array(rows[name], float)
            axis = Rotation.from_euler("xyz", np.array(bone["axis"][:3], float), True)
            turns[name] = turns[parent] * axis * Rotation.from_euler("xyz", angles, True) * axis.inv()
            offset = np.array(bone["direction"], float) * float(bone["length"][0])
            ends[name] = ends[parent] + turns[name].apply(offset)
    names = {"pelvis": "root", "neck": "thorax", "head": "head"}
    parts = ("shoulder", "elbow", "wrist", "hand", "thumb", "hip", "knee", "ankle")
    ours = ("clavicle", "humerus", "wrist", "hand", "thumb", "hipjoint", "femur", "tibia")
    for side in human.SIDES:
        names |= {f"{side}_{a}": side[0] + b for a, b in zip(parts, ours, strict=True)}
    return np.arange(len(root)) / 120, {k: ends[v] * 0.0254 / 0.45 for k, v in names.items()}
