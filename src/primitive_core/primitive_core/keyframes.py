"""From the readable poses of vocabulary.yaml to the human model's angles."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.inverse_kinematics import joint_angles

Pose = Mapping[str, Any]

_LOWER_ARM = human.FOREARM + human.HAND  # the wrist stays straight
_HEAD_STEADINESS = np.array([0.8, 0.3, 0.8])  # share of the waist's turn that the neck undoes


def landmark(positions: Array, name: str) -> Array:
    """A view of one landmark's position.

    Args:
        positions: (human.LANDMARKS, 3).
        name: The landmark.
    """
    return positions[human.LANDMARKS.index(name)]


def trunk_angles(pose: Pose) -> Array:
    """(human.JOINTS,) radians with the waist and neck posed, and everything else zero.

    Args:
        pose: A pose as vocabulary.yaml describes it, in metres and degrees.
    """
    angles = np.zeros(len(human.JOINTS))
    angles[0:3] = np.radians(pose["waist"])
    angles[3:6] = -_HEAD_STEADINESS * angles[0:3]
    return angles


def pose_angles(pose: Pose, target: Array) -> Array:
    """(human.JOINTS,) radians for a pose that gives the waist and both arms.

    Args:
        pose: A pose as vocabulary.yaml describes it, in metres and degrees.
        target: (3,) metres in the pelvis frame, from which `from_target` is measured.
    """
    angles = trunk_angles(pose)
    positions = human.landmark_positions(angles)
    for side in human.SIDES:
        if "mirror" not in pose[side]:
            _place_arm(positions, side, pose[side], target)
    solved = joint_angles(positions[None])[0]
    for side in human.SIDES:
        arm = [human.JOINTS.index(joint) for joint in human.PARTS[f"{side}_arm"]]
        if "mirror" in pose[side]:
            angles[arm] = human.mirror_angles(angles)[arm]
        else:
            angles[arm[:4]] = solved[arm[:4]]
            angles[arm[-1]] = -np.radians(pose[side]["turn"])
    return angles


def _place_arm(positions: Array, side: str, arm: Pose, target: Array) -> None:
    shoulder = landmark(positions, f"{side}_shoulder")
    fist = target + arm["from_target"] if "from_target" in arm else np.array(arm["fist"], float)
    if "elbow_from_target" in arm:
        elbow = target + arm["elbow_from_target"]
    else:
        # The elbow lies on a circle around the line from the shoulder to the fist.
        distance = float(np.linalg.norm(fist - shoulder))
        line = (fist - shoulder) / distance
        along = (human.UPPER_ARM**2 - _LOWER_ARM**2 + distance**2) / (2 * distance)
        outwards = arm["elbow"] - line * (line @ arm["elbow"])
        radius = np.sqrt(human.UPPER_ARM**2 - along**2)
        elbow = shoulder + along * line + radius * outwards / np.linalg.norm(outwards)
    landmark(positions, f"{side}_elbow")[:] = elbow
    landmark(positions, f"{side}_wrist")[:] = fist


def smooth_path(phases: Array, poses: Array, samples: int) -> Array:
    """A path through poses that starts and ends at rest, and overshoots none of them.

    Each piece is a quintic with no acceleration at its ends, so accelerations are continuous. A
    joint passes a keyframe at the harmonic mean of the slopes around it, or stops to turn there.

    Args:
        phases: (keyframes,) increasing from 0 to 1.
        poses: (keyframes, joints) radians.
        samples: At how many evenly spaced phases to give the path.

    Returns:
        (samples, joints) radians.
    """
    spans = np.diff(phases)[:, None]
    slopes = np.diff(poses, axis=0) / spans
    before, after = slopes[:-1], slopes[1:]
    speeds = np.zeros_like(poses)
    np.divide(2 * before * after, before + after, out=speeds[1:-1], where=before * after > 0)

    grid = np.linspace(0, 1, samples)
    piece = np.minimum(np.searchsorted(phases, grid, "right") - 1, len(spans) - 1)
    s = (grid - phases[piece])[:, None] / spans[piece]
    return poses[piece] + spans[piece] * (
        slopes[piece] * s**3 * (10 - 15 * s + 6 * s**2)
        + speeds[piece] * s * (1 - s) ** 3 * (1 + 3 * s)
        - speeds[piece + 1] * s**3 * (1 - s) * (4 - 3 * s)
    )
