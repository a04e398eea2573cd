"""The human model as a BVH skeleton: writing its motion, and reading that back exactly.

The file is in centimetres, with y up, z forward and x to the left, on the standard body. Any BVH
reader can play it. Positions alone do not show how a straight limb is twisted, so a file that still
has this skeleton is read by its rotations.
"""

import io
import warnings
from collections.abc import Iterator
from functools import cache

import numpy as np

from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.errors import InputError
from primitive_core.files import PathLike, write_atomically
from primitive_core.inverse_kinematics import angles_of
from primitive_core.motion import Motion
from primitive_core.rotations import swing_twist_towards

_TO_FILE = np.array([[0, 1, 0], [0, 0, 1], [1, 0, 0]])  # from the pelvis frame's axes
_ORDER = "ZXY"  # of the rotation channels, each about an axis as the ones before have left it
_SOLE, _FOOT = 0.07, 0.14  # metres from the ankle: down to the floor, and forward to the toe
_ROOT_CHANNELS = 6


def _sides(*rows: tuple[str, str, str, str]) -> dict[str, tuple[str, str, str]]:
    def own(side: str, name: str) -> str:
        return name if name in ("", "Hips", "Chest", "Head") else side + name

    return {
        own(side.title(), name): (own(side.title(), parent), f"{side}_{at}", own(f"{side}_", limb))
        for side in human.SIDES
        for name, parent, at, limb in rows
    }


# Each joint of the file: its parent, the landmark that it is at, and the limb that it turns.
_JOINTS = {
    "Hips": ("", "pelvis", ""),
    "Spine": ("Hips", "pelvis", "torso"),
    "Chest": ("Spine", "neck", ""),
    "Neck": ("Chest", "neck", "head"),
    "Head": ("Neck", "head", ""),
    **_sides(
        ("Ear", "Head", "ear", ""),
        ("Arm", "Chest", "shoulder", "upper_arm"),
        ("ForeArm", "Arm", "elbow", "forearm"),
        ("Hand", "ForeArm", "wrist", "hand"),
        ("HandMiddle1", "Hand", "hand", ""),
        ("HandThumb1", "Hand", "thumb", ""),
        ("UpLeg", "Hips", "hip", "thigh"),
        ("Leg", "UpLeg", "knee", "shin"),
        ("Foot", "Leg", "ankle", ""),
    ),
}


def write_bvh(path: PathLike, motion: Motion) -> None:
    """Write a motion atomically. The pelvis rises and falls so that a foot stays on the floor.

    Args:
        path: The file to write.
        motion: Two or more evenly spaced frames. A joint of the human model that is not tracked is
            written as 0, and any other joint is left out.
    """
    from scipy.spatial.transform import Rotation  # slow to import, and most readers do without

    steps = np.diff(motion.times)
    if not len(steps) or np.ptp(steps) > 1e-3 * steps.mean():
        raise InputError(f"{path}: a BVH file needs two or more evenly spaced frames")
    orientations = human.limb_orientations(motion.select(human.JOINTS).angles)
    ankles = [human.LANDMARKS.index(f"{side}_ankle") for side in human.SIDES]
    lowest = human.place_landmarks(orientations)[:, ankles, 2].min(axis=1)
    hierarchy, limbs = _skeleton()
    channels = np.zeros((len(motion), _ROOT_CHANNELS + 3 * len(limbs)))
    channels[:, 1] = 100 * (_SOLE - lowest)
    for index, limb in enumerate(limbs):
        if limb is not None:
            local = orientations[:, limb]
            if (parent := human.PARENTS[limb]) >= 0:
                local = orientations[:, parent].swapaxes(1, 2) @ local
            with warnings.catch_warnings():  # in gimbal lock, the angles given are still right
                warnings.simplefilter("ignore", UserWarning)
                euler = Rotation.from_matrix(_TO_FILE @ local @ _TO_FILE.T).as_euler(_ORDER)
            first = _ROOT_CHANNELS + 3 * index
            channels[:, first : first + 3] = np.degrees(np.unwrap(euler, axis=0))
    text = io.BytesIO()
    text.write(hierarchy + f"Frames: {len(motion)}\nFrame Time: {steps.mean():.10f}\n".encode())
    np.savetxt(text, channels.round(5) + 0.0, "%.5f")
    write_atomically(path, text.getvalue())


def model_angles(text: bytes) -> Array | None:
    """The angles in a file that `write_bvh` wrote.

    Args:
        text: The whole of a BVH file that has been read without error.

    Returns:
        (frames, human.JOINTS) radians. None if the file has another skeleton, or has been edited to
        turn in ways that the human model cannot.
    """
    hierarchy, limbs = _skeleton()
    if not text.startswith(hierarchy):
        return None
    from scipy.spatial.transform import Rotation

    try:
        channels = np.loadtxt(io.BytesIO(text[len(hierarchy) :]), skiprows=2, ndmin=2)
    except ValueError:
        return None
    if channels.shape[1] != _ROOT_CHANNELS + 3 * len(limbs) or not np.isfinite(channels).all():
        return None
    eulers = np.radians(channels[:, 3:]).reshape(len(channels), -1, 3)
    turns = np.zeros((len(channels), len(human.LIMBS), 3))
    for limb, euler in zip([None, *limbs], eulers.swapaxes(0, 1), strict=True):
        if limb is None:
            if euler.any():
                return None
            continue
        local = _TO_FILE.T @ Rotation.from_euler(_ORDER, euler).as_matrix() @ _TO_FILE
        axes = (human.CENTRES[limb].T @ local).swapaxes(1, 2).tolist()
        turns[:, limb] = [swing_twist_towards(z, x) for x, _, z in axes]
    twists = turns[..., 2] - human.TURN_OFFSETS[:, 2]
    turns[..., 2] += np.angle(np.exp(1j * twists)) - twists
    off_axis = turns[:, ~human.TURNS.any(axis=0)]  # of the elbows and knees
    return angles_of(turns) if np.abs(off_axis).max() < 1e-3 else None


@cache
def _skeleton() -> tuple[bytes, list[int | None]]:
    """The file up to its frames, and for each joint below the root the limb that it turns."""
    zero = human.landmark_positions(np.zeros(len(human.JOINTS)))
    positions = {name: zero[human.LANDMARKS.index(at)] for name, (_, at, _) in _JOINTS.items()}
    limbs: list[int | None] = []

    def offset(metres: Array) -> str:
        return "OFFSET " + " ".join(f"{x:.2f}" for x in (100 * _TO_FILE @ metres).round(2) + 0.0)

    def block(name: str) -> Iterator[str]:
        parent, _, limb = _JOINTS[name]
        rotations = " ".join(f"{axis}rotation" for axis in _ORDER)
        if parent:
            limbs.append(human.LIMBS.index(limb) if limb else None)
        channels = f"3 {rotations}" if parent else f"6 Xposition Yposition Zposition {rotations}"
        inside = [offset(positions[name] - positions[parent or name]), f"CHANNELS {channels}"]
        children = [child for child, (above, _, _) in _JOINTS.items() if above == name]
        inside += [line for child in children for line in block(child)]
        if not children:
            tip = (_FOOT, 0, -_SOLE) if name.endswith("Foot") else (0.01, 0, 0)
            inside += ["End Site", "{", f"\t{offset(np.array(tip))}", "}"]
        yield from (f"{'JOINT' if parent else 'ROOT'} {name}", "{")
        yield from (f"\t{line}" for line in inside)
        yield "}"

    return "\n".join(["HIERARCHY", *block("Hips"), "MOTION", ""]).encode(), limbs
