"""What a movement is for: the joints that matter, the effector, and the targets it reaches."""

from collections.abc import Sequence

import numpy as np

from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.motion import arrange

_MATTERS = 0.4  # share of the busiest part's movement from which another part matters too
_TURNS = np.radians(6)  # spread of an angle from which the waist or an unknown joint matters
_ELBOW_LEADS = 0.7  # share of the hand's way that an elbow must go, and end up outermost, to lead
_LEGS = 0.7  # a leg is longer than an arm, and a turn of the hips swings it, so it counts for less
_LEAST_SPREAD = 0.01  # metres; targets that differ by less in some direction do not span it
_ENDS = {
    "waist": "head",
    "neck": "head",
    **{f"{side}_arm": f"{side}_hand" for side in human.SIDES},
    **{f"{side}_leg": f"{side}_ankle" for side in human.SIDES},
}


def find_aim(joints: Sequence[str], paths: Array) -> tuple[tuple[str, ...], str, float]:
    """The relevant joints, the effector and the apex.

    Args:
        joints: The names of the columns.
        paths: (exemplars, samples, joints) aligned radians.
    """
    angles = np.nan_to_num(arrange(paths, joints, human.JOINTS))
    travel = {
        part: _travel(angles, part) for part in human.PARTS if {*human.PARTS[part]} & {*joints}
    }
    busiest = max(travel, key=travel.__getitem__, default="waist")
    parts = {part for part in travel if travel[part] >= _MATTERS * travel[busiest]}
    turning = dict(zip(joints, paths.mean(axis=0).std(axis=0) >= _TURNS, strict=True))
    if any(turning.get(joint) for joint in human.PARTS["waist"]):
        parts.add("waist")
    chosen = {joint for part in parts for joint in human.PARTS[part]}
    relevant = [j for j in joints if j in chosen or (j not in human.JOINTS and turning[j])]

    places = human.landmark_positions(angles).mean(axis=0)
    away = dict(zip(human.LANDMARKS, np.linalg.norm(places - places[0], axis=2).T, strict=True))
    effector = _ENDS[busiest]
    elbow = effector.replace("_hand", "_elbow")
    out = dict(zip(human.LANDMARKS, np.hypot(*places[away[elbow].argmax(), :, :2].T), strict=True))
    if away[elbow].max() > _ELBOW_LEADS * away[effector].max() and out[elbow] > out[effector]:
        effector = elbow
    # Far from the start, and outwards and forwards, which a wind-up is not.
    path = places[:, human.LANDMARKS.index(effector)]
    reach = away[effector] + (np.linalg.norm(path, axis=1) + path[:, 0]) / 2
    apex = float(np.argmax(reach * (away[effector] >= away[effector].max() / 4)) / (len(path) - 1))
    return tuple(relevant or joints), effector, apex


def span_targets(targets: Array) -> tuple[tuple[str, ...], Array]:
    """Mixing parameters that are metres along the principal axes of the targets.

    Principal axes keep every corner of the parameters' bounds near an exemplar, as x, y and z
    would not for targets that lie close to a slanted line or plane.

    Args:
        targets: (exemplars, 3) metres.

    Returns:
        The parameters' names, and their (exemplars, parameters) values.
    """
    centred = targets - targets.mean(axis=0)
    axes = np.linalg.svd(centred, full_matrices=False)[2]
    axes *= np.sign(axes[np.arange(len(axes)), np.abs(axes).argmax(axis=1)])[:, None]
    mixing = centred @ axes.T
    count = max(1, int((mixing.std(axis=0) >= _LEAST_SPREAD).sum()))
    return tuple(f"target_{axis + 1}" for axis in range(count)), mixing[:, :count]


def _travel(angles: Array, part: str) -> float:
    """How far, in metres, this part alone moves its end in the mean exemplar."""
    mean = angles.mean(axis=0)
    alone = np.where(np.isin(human.JOINTS, human.PARTS[part]), mean, mean[0])
    end = human.landmark_positions(alone)[:, human.LANDMARKS.index(_ENDS[part])]
    return float(np.sqrt(end.var(axis=0).sum())) * (_LEGS if part.endswith("leg") else 1)
