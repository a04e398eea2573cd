"""The human of REP 155, with the axes of its reference URDF (`human_description`)."""

import re
from collections.abc import Sequence

import numpy as np
from scipy.spatial.transform import Rotation

from primitive_core import human
from primitive_core.arrays import Array

#: The landmark at each of the REP's links.
LINKS = {"body": "pelvis", "torso": "neck", "head": "head"} | {
    f"{side[0]}_{part}": f"{side}_{part}"
    for side in human.SIDES
    for part in ("shoulder", "elbow", "wrist", "hip", "knee", "ankle")
}
_SHOULDER = re.compile(r"[lr]_y_shoulder(_.+)?")


def body_suffix(names: Sequence[str]) -> str | None:
    """Find what follows every joint's name, such as "_3fa1c".

    Args:
        names: Of a message's joints, or of TF frames.

    Returns:
        None if these are not the REP's joints.
    """
    return next((match[1] or "" for match in map(_SHOULDER.fullmatch, names) if match), None)


def landmarks(angles: dict[str, float]) -> dict[str, Array]:
    """Forward kinematics on the standard body.

    Args:
        angles: Radians, by the REP's joint names without their suffix.

    Returns:
        Each landmark (3,), in metres from the pelvis: x forward, y left, z up. What hangs from a
        missing joint is NaN.
    """

    def turn(axes: str, *joints: tuple[str, float]) -> Array:
        values = [sign * angles.get(name, np.nan) for name, sign in joints]
        if not np.isfinite(values).all():
            return np.full((3, 3), np.nan)
        return Rotation.from_euler(axes, values).as_matrix().reshape(3, 3)

    torso = turn("Y", ("waist", 1)) if "waist" in angles else np.eye(3)
    head = torso @ turn("XZY", ("r_head", 1), ("y_head", 1), ("p_head", -1))
    at = {"pelvis": np.zeros(3), "neck": torso[:, 2] * human.TORSO}
    at["head"] = at["neck"] + head[:, 2] * human.NECK
    for side, out in zip(human.SIDES, (1, -1), strict=True):
        s = side[0]
        shoulder = (f"{s}_y_shoulder", -out), (f"{s}_p_shoulder", out), (f"{s}_r_shoulder", out)
        arm = torso @ turn("ZXZ", *shoulder)
        thigh = turn("ZXY", (f"{s}_y_hip", -1), (f"{s}_p_hip", out), (f"{s}_r_hip", -1))
        forearm, shin = arm @ turn("Y", (f"{s}_elbow", -1)), thigh @ turn("Y", (f"{s}_knee", -1))
        at[f"{side}_ear"] = at["head"] + head[:, 1] * out * human.HEAD_WIDTH / 2
        at[f"{side}_shoulder"] = at["neck"] + torso[:, 1] * out * human.SHOULDER_WIDTH / 2
        at[f"{side}_elbow"] = at[f"{side}_shoulder"] - arm[:, 2] * human.UPPER_ARM
        at[f"{side}_wrist"] = at[f"{side}_elbow"] - forearm[:, 2] * human.FOREARM
        at[f"{side}_hip"] = np.array([0, out * human.HIP_WIDTH / 2, 0])
        at[f"{side}_knee"] = at[f"{side}_hip"] - thigh[:, 2] * human.THIGH
        at[f"{side}_ankle"] = at[f"{side}_knee"] - shin[:, 2] * human.SHIN
    return at
