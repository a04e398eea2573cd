"""The human model: its joints, its landmarks, and forward kinematics on a standard body.

The pelvis frame has its origin between the hips, z up along gravity, and x the way the hips face.
With every angle zero the body stands upright, arms hanging, palms in. Equal angles on the left
and the right are mirror images.

A ball joint is a swing, given as a rotation vector, and then a twist about the bone. Unlike Euler
angles this has one singular direction only, opposite the centre of the swing, and no limb can
point there. Angles can therefore be interpolated, and they never wrap. A shoulder's swing is
centred on the arm held level, 45° out from straight ahead.
"""

import numpy as np
from numpy.typing import ArrayLike

from primitive_core.arrays import Array
from primitive_core.compiled import kernel
from primitive_core.limb_directions import chain_directions
from primitive_core.rotations import swing_twist

SIDES = ("left", "right")


def _both(*names: str) -> tuple[str, ...]:
    return tuple(f"{side}_{name}" for side in SIDES for name in names)


JOINTS = (
    *("waist_yaw", "waist_pitch", "waist_roll", "neck_yaw", "neck_pitch", "neck_roll"),
    *_both(
        *("shoulder_elevation", "shoulder_sweep", "shoulder_twist", "elbow"),
        *("wrist_pitch", "wrist_roll", "wrist_twist"),
    ),
    *_both("hip_flexion", "hip_abduction", "hip_twist", "knee"),
)
LANDMARKS = (
    *("pelvis", "neck", "head"),
    *_both("ear", "shoulder", "elbow", "wrist", "hand", "thumb", "hip", "knee", "ankle"),
)
#: What tracking uses: the landmarks, and the toes, which show how a straight leg is turned.
TRACKED = (*LANDMARKS, *_both("toe"))
LIMBS = ("torso", "head", *_both("upper_arm", "forearm", "hand"), *_both("thigh", "shin"))

#: The joints of each part of the body that can move on its own.
PARTS = {
    "waist": JOINTS[0:3],
    "neck": JOINTS[3:6],
    "left_arm": JOINTS[6:13],
    "right_arm": JOINTS[13:20],
    "left_leg": JOINTS[20:24],
    "right_leg": JOINTS[24:28],
}

#: The standard body, an adult of 1.75 m, in metres. A hand ends at the middle of the fist.
TORSO, NECK, SHOULDER_WIDTH, HIP_WIDTH = 0.50, 0.20, 0.38, 0.18
UPPER_ARM, FOREARM, HAND, THIGH, SHIN = 0.30, 0.26, 0.08, 0.43, 0.43
HEAD_WIDTH = 0.15

_SCAPULAR_PLANE = np.pi / 4


def _describe_limbs() -> tuple[Array, Array, Array]:
    """Limb i turns by `CENTRES[i] @ swing_twist(TURNS[:, i].T @ angles + TURN_OFFSETS[i])`."""
    turns = np.zeros((len(JOINTS), len(LIMBS), 3))
    offsets = np.zeros((len(LIMBS), 3))
    centres = np.tile(np.eye(3), (len(LIMBS), 1, 1))

    def drive(limb: str, axis: int, joint: str, sign: float = 1.0) -> None:
        turns[JOINTS.index(joint), LIMBS.index(limb), axis] = sign

    for axis, angle in enumerate(("roll", "pitch", "yaw")):
        drive("torso", axis, f"waist_{angle}")
        drive("head", axis, f"neck_{angle}")
    for side, out in zip(SIDES, (1.0, -1.0), strict=True):
        for limb, joints in {
            "upper_arm": ("shoulder_sweep", "shoulder_elevation", "shoulder_twist"),
            "hand": ("wrist_roll", "wrist_pitch", "wrist_twist"),
            "thigh": ("hip_abduction", "hip_flexion", "hip_twist"),
        }.items():
            for axis, sign in enumerate((out, -1.0, out)):
                drive(f"{side}_{limb}", axis, f"{side}_{joints[axis]}", sign)
        drive(f"{side}_forearm", 1, f"{side}_elbow", -1.0)
        drive(f"{side}_shin", 1, f"{side}_knee")
        arm = LIMBS.index(f"{side}_upper_arm")
        offsets[arm] = (0.0, np.pi / 2, -out * _SCAPULAR_PLANE)
        outwards, level = swing_twist([(0, 0, out * _SCAPULAR_PLANE), (0, -np.pi / 2, 0)])
        centres[arm] = outwards @ level
    return turns, offsets, centres


def _describe_landmarks() -> Array:
    """(landmarks, limbs + 1, 3): what each limb's frame, and last the pelvis frame, adds."""
    frames = (*LIMBS, "pelvis")
    table = np.zeros((len(LANDMARKS), len(frames), 3))

    def place(name: str, after: str, frame: str, offset: tuple[float, float, float]) -> None:
        table[LANDMARKS.index(name)] = table[LANDMARKS.index(after)]
        table[LANDMARKS.index(name), frames.index(frame)] += offset

    place("neck", "pelvis", "torso", (0, 0, TORSO))
    place("head", "neck", "head", (0, 0, NECK))
    for side, out in zip(SIDES, (1.0, -1.0), strict=True):
        place(f"{side}_ear", "head", "head", (0, out * HEAD_WIDTH / 2, 0))
        place(f"{side}_shoulder", "neck", "torso", (0, out * SHOULDER_WIDTH / 2, 0))
        place(f"{side}_hip", "pelvis", "pelvis", (0, out * HIP_WIDTH / 2, 0))
        for name, after, limb, offset in (
            ("elbow", "shoulder", "upper_arm", (0, 0, -UPPER_ARM)),
            ("wrist", "elbow", "forearm", (0, 0, -FOREARM)),
            ("hand", "wrist", "hand", (0, 0, -HAND)),
            ("thumb", "wrist", "hand", (0.05, 0, -0.05)),
            ("knee", "hip", "thigh", (0, 0, -THIGH)),
            ("ankle", "knee", "shin", (0, 0, -SHIN)),
        ):
            place(f"{side}_{name}", f"{side}_{after}", f"{side}_{limb}", offset)
    return table


TURNS, TURN_OFFSETS, CENTRES = _describe_limbs()
_OFFSETS = _describe_landmarks()

#: For each limb, the index of the limb that it hangs from; -1 is the pelvis.
PARENTS = (-1, 0, 0, 2, 3, 0, 5, 6, -1, 8, -1, 10)
#: Each limb's bone runs along its z axis, up (+1) or down (-1).
BONE_SIGNS = np.array([1.0, 1.0] + [-1.0] * 10)


def _describe_needs() -> Array:
    """(joints, limbs): 1 where `limb_directions` cannot do without the joint."""
    needs = np.abs(TURNS[:, :, :2]).sum(axis=2)
    for limb, parent in enumerate(PARENTS):
        while parent > 0:
            needs[:, limb] += np.abs(TURNS[:, parent]).sum(axis=1)
            parent = PARENTS[parent]
    return needs


_DRIVES, _NEEDS = np.argwhere(TURNS).copy(), np.argwhere(_describe_needs()).copy()
_PARENTS = np.array(PARENTS)


def _turns(angles: Array) -> Array:
    known = np.where(np.isnan(angles), 0.0, angles)
    turns = known @ TURNS.reshape(len(JOINTS), -1)
    return turns.reshape(*angles.shape[:-1], len(LIMBS), 3) + TURN_OFFSETS


def limb_orientations(angles: ArrayLike) -> Array:
    """How each limb is turned.

    Args:
        angles: (..., JOINTS) radians. NaN reads as 0.

    Returns:
        (..., LIMBS, 3, 3) rotations from each limb's frame to the pelvis frame.
    """
    rotations = CENTRES @ swing_twist(_turns(np.asarray(angles, dtype=float)))
    for limb, parent in enumerate(PARENTS):
        if parent >= 0:
            rotations[..., limb, :, :] = rotations[..., parent, :, :] @ rotations[..., limb, :, :]
    return rotations


def limb_directions(angles: ArrayLike, waist: float = 0.0) -> Array:
    """Where each bone points. The torso and legs are in the pelvis frame.

    Args:
        angles: (..., JOINTS) radians, NaN where not tracked.
        waist: The share of the waist's angles that turns the head and arms: 0 leaves them in the
            torso's frame, and 1 puts them in the pelvis frame.

    Returns:
        (..., LIMBS, 3) unit vectors along the bones; NaN for a limb that is not tracked.
    """
    angles = np.asarray(angles, dtype=float)
    poses = np.require(angles.reshape(-1, len(JOINTS)), requirements=["C", "W"])  # one kernel
    return bone_directions(poses, float(waist)).reshape(*angles.shape[:-1], len(LIMBS), 3)


@kernel(nogil=True)
def bone_directions(poses: Array, waist: float) -> Array:
    """`limb_directions` for kernels, of (poses, JOINTS or more) `poses`, with the same `waist`."""
    turns = np.empty((len(poses), len(LIMBS), 3))
    for pose in range(len(poses)):
        for limb in range(len(LIMBS)):
            for axis in range(3):
                turns[pose, limb, axis] = TURN_OFFSETS[limb, axis]
        for joint, limb, axis in _DRIVES:
            if not np.isnan(poses[pose, joint]):
                turns[pose, limb, axis] += TURNS[joint, limb, axis] * poses[pose, joint]
    directions = chain_directions(turns, waist, CENTRES, _PARENTS, BONE_SIGNS)
    for pose in range(len(poses)):
        for joint, limb in _NEEDS:
            if np.isnan(poses[pose, joint]):
                directions[pose, limb] = np.nan
    return directions


def landmark_positions(angles: ArrayLike) -> Array:
    """Forward kinematics on the standard body.

    Args:
        angles: (..., JOINTS) radians. NaN reads as 0.

    Returns:
        (..., LANDMARKS, 3) metres, in the pelvis frame.
    """
    return place_landmarks(limb_orientations(angles))


def place_landmarks(rotations: Array) -> Array:
    """The landmarks of the standard body, with its limbs turned so.

    Args:
        rotations: (..., LIMBS, 3, 3), as from `limb_orientations`.

    Returns:
        (..., LANDMARKS, 3) metres, in the pelvis frame.
    """
    columns = rotations.swapaxes(-1, -2).reshape(*rotations.shape[:-3], 3 * len(LIMBS), 3)
    return _OFFSETS[:, :-1].reshape(len(LANDMARKS), -1) @ columns + _OFFSETS[:, -1]


def mirror_name(name: str) -> str:
    """The joint, limb or landmark on the other side of the body from `name`."""
    side, _, rest = name.partition("_")
    return f"{SIDES[1 - SIDES.index(side)]}_{rest}" if side in SIDES else name


def mirror_angles(angles: ArrayLike) -> Array:
    """The pose of (..., JOINTS) `angles` as seen in a mirror, in radians."""
    order = [JOINTS.index(mirror_name(joint)) for joint in JOINTS]
    central = ("waist_yaw", "waist_roll", "neck_yaw", "neck_roll")
    return np.asarray(angles, dtype=float)[..., order] * np.where(np.isin(JOINTS, central), -1, 1)
