"""Points that come with numbers and no names, as in a PoseArray: which tracker's order is it?"""

from collections.abc import Sequence

import numpy as np

from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.motion import arrange


def _order(text: str) -> tuple[str, ...]:
    """`<` is left and `>` is right. `.` is a point that the human model does without."""
    return tuple(text.replace("<", "left_").replace(">", "right_").split())


_KINECT = (
    "<shoulder <elbow <wrist <hand >shoulder >elbow >wrist >hand "
    "<hip <knee <ankle . >hip >knee >ankle ."
)
_OPENPOSE_ARMS = ". neck >shoulder >elbow >wrist <shoulder <elbow <wrist"
_OPENPOSE_REST = ">hip >knee >ankle <hip <knee <ankle . . >ear <ear"
ORDERS = {
    "Kinect v1": _order(f"pelvis . neck head {_KINECT}"),
    "Kinect v2": _order(f"pelvis . . head {_KINECT} neck . <thumb . >thumb"),
    "Azure Kinect": _order(
        "pelvis . . neck . <shoulder <elbow <wrist <hand . <thumb . >shoulder >elbow >wrist >hand "
        ". >thumb <hip <knee <ankle . >hip >knee >ankle . head . . <ear . >ear"
    ),
    "MediaPipe": _order(
        ". . . . . . . <ear >ear . . <shoulder >shoulder <elbow >elbow <wrist >wrist . . "
        "<hand >hand <thumb >thumb <hip >hip <knee >knee <ankle >ankle . . . ."
    ),
    "COCO": _order(
        ". . . <ear >ear <shoulder >shoulder <elbow >elbow <wrist >wrist "
        "<hip >hip <knee >knee <ankle >ankle"
    ),
    "OpenPose 18": _order(f"{_OPENPOSE_ARMS} {_OPENPOSE_REST}"),
    "OpenPose 25": _order(f"{_OPENPOSE_ARMS} pelvis {_OPENPOSE_REST} . . . . . ."),
    "the human model": human.LANDMARKS,
}

_BONES = {
    _order("<shoulder >shoulder"): human.SHOULDER_WIDTH,
    **{
        _order(f"{side}{upper} {side}{lower}"): length
        for side in "<>"
        for upper, lower, length in (
            ("shoulder", "elbow", human.UPPER_ARM),
            ("elbow", "wrist", human.FOREARM),
            ("shoulder", "hip", human.TORSO),
            ("hip", "knee", human.THIGH),
            ("knee", "ankle", human.SHIN),
        )
    },
}
_WORST_MISFIT = 0.45  # no bone may be over e^0.45 = 1.57 times too long or too short
_FEWEST_BONES = 5


def find_order(numbers: Sequence[str], positions: Array) -> tuple[str, dict[str, str]] | None:
    """The order under which these (frames, numbers, 3) points have a person's proportions.

    Returns its name and the landmark for each number, or None if no order fits.
    """
    if not (numbers and all(number.isdecimal() for number in numbers)):
        return None
    count = 1 + max(map(int, numbers))
    sample = positions[:: max(1, len(positions) // 200)]
    fits = []
    for tracker, order in ORDERS.items():
        if len(order) == count:
            names = [order[int(number)] for number in numbers]
            named = {n: name for n, name in zip(numbers, names, strict=True) if name != "."}
            fits.append((_misfit(names, sample), tracker, named))
    misfit, tracker, named = min(fits, default=(np.inf, "", {}))
    return (tracker, named) if misfit < _WORST_MISFIT else None


def _misfit(names: Sequence[str], positions: Array) -> float:
    """The largest log ratio of a bone to the standard body's, with the overall size taken out."""
    ratios = []
    for ends, standard in _BONES.items():
        pair = arrange(positions, names, ends, axis=1)
        with np.errstate(all="ignore"):
            lengths = np.linalg.norm(pair[:, 0] - pair[:, 1], axis=-1)
        seen = np.isfinite(lengths) & (lengths > 0) & pair.any(axis=-1).all(axis=-1)
        if seen.any():
            ratios.append(np.log(np.median(lengths[seen]) / standard))
    if len(ratios) < _FEWEST_BONES:
        return np.inf
    return float(np.abs(np.array(ratios) - np.median(ratios)).max())
