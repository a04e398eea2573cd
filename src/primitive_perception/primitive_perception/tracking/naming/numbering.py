"""Points that come with numbers and no names: which tracker's order is it?"""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from primitive_core import human
from primitive_core.arrays import Array
from primitive_perception.tracking.naming.body_map import typical_length
from primitive_perception.tracking.naming.names import Name, compact, parse_name


def _order(text: str) -> tuple[str, ...]:
    """`<` is left and `>` is right. `.` is a point that the human model does without."""
    return tuple(text.replace("<", "left_").replace(">", "right_").split())


_KINECT = (
    "<shoulder <elbow <wrist <hand >shoulder >elbow >wrist >hand "
    "<hip <knee <ankle <toe >hip >knee >ankle >toe"
)
_OPENPOSE_ARMS = "nose neck >shoulder >elbow >wrist <shoulder <elbow <wrist"
_OPENPOSE_REST = ">hip >knee >ankle <hip <knee <ankle . . >ear <ear"
_SMPL = (
    "pelvis <hip >hip . <knee >knee . <ankle >ankle . <toe >toe neck . . head "
    "<shoulder >shoulder <elbow >elbow <wrist >wrist"
)
_ORDERS = {
    "Kinect v1": _order(f"pelvis . neck head {_KINECT}"),
    "Kinect v2": _order(f"pelvis . . head {_KINECT} neck . <thumb . >thumb"),
    "Azure Kinect": _order(
        "pelvis . . neck . <shoulder <elbow <wrist <hand . <thumb . >shoulder >elbow >wrist >hand "
        ". >thumb <hip <knee <ankle <toe >hip >knee >ankle >toe head nose . <ear . >ear"
    ),
    "Azure Kinect, 26 joints": _order(
        "pelvis . . neck . <shoulder <elbow <wrist . >shoulder >elbow >wrist "
        "<hip <knee <ankle <toe >hip >knee >ankle >toe head nose . <ear . >ear"
    ),
    "OpenNI": _order(
        "head neck . <shoulder <elbow <wrist >shoulder >elbow >wrist "
        "<hip <knee <ankle >hip >knee >ankle"
    ),
    "MediaPipe": _order(
        "nose . . . . . . <ear >ear . . <shoulder >shoulder <elbow >elbow <wrist >wrist <pinky "
        ">pinky <index >index <thumb >thumb <hip >hip <knee >knee <ankle >ankle "
        "<heel >heel <toe >toe"
    ),
    "COCO": _order(
        "nose . . <ear >ear <shoulder >shoulder <elbow >elbow <wrist >wrist "
        "<hip >hip <knee >knee <ankle >ankle"
    ),
    "Human3.6M": _order(
        "pelvis >hip >knee >ankle <hip <knee <ankle . neck . head "
        "<shoulder <elbow <wrist >shoulder >elbow >wrist"
    ),
    "OpenPose 18": _order(f"{_OPENPOSE_ARMS} {_OPENPOSE_REST}"),
    "OpenPose 25": _order(f"{_OPENPOSE_ARMS} pelvis {_OPENPOSE_REST} <toe . . >toe . ."),
    "SMPL 22": _order(_SMPL),
    "SMPL 24": _order(f"{_SMPL} <hand >hand"),
    "the human model": human.LANDMARKS,
}
_FOD = ("mid_upper_arm", "mid_forearm", "wrist", "finger")
_SENSOR_PREFIXES = ("s", "sensor", "station", "receiver")

_DISTANCES = {
    _order("<shoulder >shoulder"): human.SHOULDER_WIDTH,
    _order("head <hip"): human.TORSO + human.NECK,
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
_WORST_MISFIT = 0.45  # no distance may be over e^0.45 = 1.57 times too long or too short
_LENIENCY = {"MediaPipe": 2.2}  # its depths are rough, and its pictures are not square
_FEWEST_DISTANCES = 5
_NUMBERED = re.compile(r"(.*\D|)([0-9]{1,2})", re.DOTALL)


class Order(NamedTuple):
    """Whose order it is, and what it calls each point, by index."""

    tracker: str
    names: dict[int, Name]


def find_orders(names: Sequence[str], positions: Array) -> list[Order]:
    """For each prefix, the order under which its numbered points have a person's proportions.

    Args:
        names: What the points are called. The numbers may start at 0 or at 1.
        positions: (frames, names, 3) in any unit.
    """
    groups: dict[str, dict[int, int]] = {}
    for index, name in enumerate(names):
        if match := _NUMBERED.fullmatch(name):
            groups.setdefault(match[1], {})[int(match[2])] = index
    sample = positions[:: max(1, len(positions) // 200)]
    orders = []
    for prefix, points in groups.items():
        if found := _sensors(prefix, points) or _best_order(points, sample):
            parsed = {index: parse_name(name) for name, index in found[1].items()}
            owned = {i: n._replace(owner=prefix.strip(" _:.-")) for i, n in parsed.items() if n}
            orders.append(Order(found[0], owned))
    return orders


def _sensors(prefix: str, points: dict[int, int]) -> tuple[str, dict[str, int]] | None:
    if len(points) != len(_FOD) or compact(prefix) not in _SENSOR_PREFIXES:
        return None
    return "Fod's sensors", dict(zip(_FOD, (points[n] for n in sorted(points)), strict=True))


def _best_order(points: dict[int, int], positions: Array) -> tuple[str, dict[str, int]] | None:
    """The tracker, and the index of each point that it names."""
    best, least = None, _WORST_MISFIT
    for tracker, order in _ORDERS.items():
        first = max(points) + 1 - len(order)
        if first in (0, 1) and min(points) >= first:
            named = {order[number - first]: index for number, index in points.items()}
            if (misfit := _misfit(named, positions) / _LENIENCY.get(tracker, 1)) < least:
                best, least = (tracker, named), misfit
    return best


def _misfit(points: dict[str, int], positions: Array) -> float:
    """The largest log ratio of a distance to the standard body's, with the size taken out."""
    ratios = []
    for ends, standard in _DISTANCES.items():
        if all(end in points for end in ends):
            pair = positions[:, [points[end] for end in ends]]
            pair = pair[pair.any(axis=-1).all(axis=-1)]  # zeros stand for a point that is not seen
            with np.errstate(all="ignore"):
                length = typical_length(pair[:, 0] - pair[:, 1])
            if length > 0:
                ratios.append(np.log(length / standard))
    if len(ratios) < _FEWEST_DISTANCES:
        return np.inf
    return float(np.abs(np.array(ratios) - np.median(ratios)).max())
