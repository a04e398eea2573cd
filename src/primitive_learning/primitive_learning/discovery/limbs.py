"""Where the limbs are. Movements are told apart far better by this than by their angles."""

import numpy as np

from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.motion import Motion, Points
from primitive_perception.segmentation.filtering import remove_drift

#: The landmark at which each limb is rooted, and two along it.
CHAINS = {
    **{f"{s}_arm": (f"{s}_shoulder", f"{s}_elbow", f"{s}_wrist") for s in human.SIDES},
    **{f"{s}_leg": (f"{s}_hip", f"{s}_knee", f"{s}_ankle") for s in human.SIDES},
    "trunk": ("pelvis", "neck", "head"),
}
_CHUNK = 4096  # frames placed at once, which bounds the memory used


def limb_paths(motion: Motion) -> Array:
    """Each limb's two landmarks, seen from its root, on the standard body.

    Args:
        motion: Any joints. Those that it lacks are 0.

    Returns:
        (frames, CHAINS × 6) metres along the pelvis frame's axes, scaled so that the distance
        between two frames is the RMS travel of a limb's landmarks.
    """
    angles = motion.select(human.JOINTS).angles
    paths = np.empty((len(motion), len(CHAINS), 2, 3))
    for start in range(0, len(motion), _CHUNK):
        frames = slice(start, start + _CHUNK)
        positions = human.landmark_positions(angles[frames])
        body = Points(motion.times[frames], human.LANDMARKS, positions)
        for limb, names in enumerate(CHAINS.values()):
            paths[frames, limb] = remove_drift(body.select(names), names[0]).positions[:, 1:]
    paths /= np.sqrt(2)
    return paths.reshape(len(motion), -1)
