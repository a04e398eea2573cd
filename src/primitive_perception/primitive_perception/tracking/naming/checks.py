"""Whether the points that were taken for a body can be a person's."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from primitive_core.arrays import Array, percentiles
from primitive_core.errors import InputError
from primitive_perception.tracking.naming import anatomy
from primitive_perception.tracking.naming.body_map import ARM, LEG, BodyMap, lengths, locate
from primitive_perception.tracking.naming.draft import draft_mapping, guess_arm
from primitive_perception.tracking.naming.mapping import Mapping
from primitive_perception.tracking.naming.orientation import is_in_picture
from primitive_perception.tracking.naming.people import find_people
from primitive_perception.tracking.naming.source import Source

_PROPORTIONS = (0.5, 2.4)  # of a limb's upper bone to its lower
_MOST_WANDER = 0.35  # a bone's interquartile range, over its length
_RIGID = 0.03  # the same, of a bone that is tracked well
_ARM_PARTS = {
    part
    for choices in (anatomy.JOINTS["elbow"], anatomy.JOINTS["wrist"], anatomy.BONES["elbow"])
    for choice in choices
    for part in choice
}


def check_body(source: Source, body: BodyMap, mapping: Mapping) -> list[str]:
    """Check that the points which were taken for a body can be one.

    Args:
        source: The points.
        body: What was made of them.
        mapping: What the user said. An arm that they mapped is never refused.

    Returns:
        Warnings about limbs that no person has.

    Raises:
        InputError: If no arm is sound. The message holds a draft mapping file.
    """
    sides = body.sides_with(ARM)
    faults = [fault for side in sides if (fault := _arm_fault(source, body, side))]
    measured = not math.isnan(arm_length(source, body))
    if measured and len(faults) == len(sides) and _is_only_noisy(source, body):
        return ["the arms' bones do not keep their lengths, so the tracking is noisy"]
    if measured and (len(faults) < len(sides) or mapping.landmarks):
        faults += [_misproportion(source, body, side, LEG) for side in body.sides_with(LEG)]
        return [f"{fault}; `primitives inspect` shows the points used" for fault in faults if fault]
    advice = "Complete this draft, save it as mapping.yaml, and add --mapping mapping.yaml"
    if unseen := _unseen_arm(source):
        raise InputError(f"the arm's markers are never seen ({unseen}), and one arm is needed")
    if faults and is_in_picture(body.place(source.sample)):
        raise InputError(
            "these look like MediaPipe's coordinates in the picture, whose depth is too rough to "
            "give an arm; save its world landmarks (pose_world_landmarks), or give the video"
        )
    if faults:
        problem = f"its names seem to mean something else: {faults[0]}. {advice}"
    elif mapping.landmarks:
        problem = f"{mapping.options.mapping} gives no arm its shoulder, elbow and wrist. It has"
    elif guess_arm(source) or any(name.part in _ARM_PARTS for name in source.parts.values()):
        problem = f"its point names are not known, and need a mapping file. {advice}"
    elif body.sides_with(LEG[1:]):
        problem = "it has legs only, and at least one arm is needed"
        problem += ". If some of its points are an arm's, name them with --mapping, from this draft"
    else:
        problem = f"no person found among its {len(source.names)} point(s)"
        problem += ". If they are a person's, they need a mapping file (--mapping), from this draft"
    raise InputError(f"{problem}:\n\n{draft_mapping(source, body)}")


def _is_only_noisy(source: Source, body: BodyMap) -> bool:
    """Whether the arms have a person's proportions, and no distance in them is rigid.

    Were the joints misnamed, a "bone" would span the elbow, and the true bones would be rigid.
    """
    sides = body.sides_with(ARM)
    if any(_misproportion(source, body, side, ARM) for side in sides):
        return False
    spans = [
        lengths(
            locate(body.landmarks[f"{side}_{a}"], source.sample)
            - locate(body.landmarks[f"{side}_{b}"], source.sample)
        )
        for side in sides
        for a, b in itertools.combinations(ARM, 2)
    ]
    return all(len(span) and np.median(span) > 0 and _wander(span) > _RIGID for span in spans)


def _wander(span: Array) -> float:
    low, middle, high = percentiles(span, [25, 50, 75])
    return float((high - low) / middle)


def _unseen_arm(source: Source) -> str:
    """The arms' points that are never seen, if the names would give an arm were they seen."""
    unseen = [point for point in source.parts if not source.seen[point]]
    if not unseen or any(body.sides_with(ARM) for body in find_people(source).values()):
        return ""
    for body in find_people(replace(source, seen=np.ones(len(source.names)))).values():
        points = {p for s in body.sides_with(ARM) for j in ARM for p in body.landmarks[f"{s}_{j}"]}
        if names := [source.names[point] for point in unseen if point in points]:
            return ", ".join(names)
    return ""


def _arm_fault(source: Source, body: BodyMap, side: str) -> str:
    shoulder, elbow, wrist = (locate(body.landmarks[f"{side}_{p}"], source.sample) for p in ARM)
    bones = [lengths(elbow - shoulder), lengths(wrist - elbow)]
    if not all(percentiles(bone, [50])[0] > 0 for bone in bones):
        return f"the {side} arm's shoulder, elbow and wrist are never seen apart"
    if fault := _misproportion(source, body, side, ARM):
        return fault
    if max(map(_wander, bones)) > _MOST_WANDER:
        return f"the bones of the {side} arm do not keep their lengths"
    return ""


def _misproportion(source: Source, body: BodyMap, side: str, limb: Sequence[str]) -> str:
    root, hinge, end = (body.landmarks[f"{side}_{joint}"] for joint in limb)
    ratio = np.divide(source.distance(root, hinge), source.distance(hinge, end))
    if not (ratio <= _PROPORTIONS[0] or ratio >= _PROPORTIONS[1]):
        return ""
    upper, lower = ("upper arm", "forearm") if limb == ARM else ("thigh", "shin")
    return f"the {side} {upper} is {ratio:.2g} times as long as its {lower}"


def arm_length(source: Source, body: BodyMap) -> float:
    """Shoulder to wrist along the bones of `body`, in the unit of `source`; NaN if never seen."""
    arms = [[body.landmarks[f"{side}_{part}"] for part in ARM] for side in body.sides_with(ARM)]
    sizes = [source.distance(*arm[:2]) + source.distance(*arm[1:]) for arm in arms]
    known = [size for size in sizes if size > 0]
    return sum(known) / len(known) if known else math.nan
