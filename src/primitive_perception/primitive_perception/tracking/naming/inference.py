"""One person's landmarks, from the names of their points, their hierarchy and their distances."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

import numpy as np

from primitive_core import human
from primitive_perception.tracking.naming import anatomy, geometry
from primitive_perception.tracking.naming.arm_sensors import arm_from_sensors, lie_on_bones
from primitive_perception.tracking.naming.body_map import (
    ARM,
    LEG,
    Blend,
    BodyMap,
    combine,
    locate,
    mean_of,
)
from primitive_perception.tracking.naming.names import Name
from primitive_perception.tracking.naming.source import Source

_Choices = Sequence[Sequence[str]]
_OTHER = dict(zip(human.SIDES, reversed(human.SIDES), strict=True))
_LONGEST_FOOT = 0.7  # from the ankle to the toe, as a share of the shin
_MOST_HELPERS = 5  # joints above an elbow or knee, among which its shoulder or hip is sought


def infer_body(source: Source, names: Mapping[int, Name]) -> BodyMap:
    """The body, whole or not, that points of `source` make, given their `names` by index."""
    parts = _Parts(source, names)
    body = BodyMap({})
    for landmark, choices in anatomy.CENTRAL.items():
        if blend := parts.find("", choices):
            body.landmarks[landmark] = blend
    for side in human.SIDES:
        found = _arm(parts, side) | _limb(parts, side, LEG)
        eye = parts.find(side, anatomy.EYE) if "head" in body.landmarks else {}
        found["ear"] = parts.find(side, anatomy.EAR) or eye
        if (toe := parts.find(side, anatomy.TOE)) and "ankle" in found and toe != found["ankle"]:
            body.fronts.append((toe, found["ankle"]))
            found["toe"] = _toe(parts, side, toe, found)
        body.landmarks.update({f"{side}_{part}": blend for part, blend in found.items() if blend})
        if (nose := parts.find("", anatomy.NOSE)) and found["ear"] and found["ear"] != eye:
            body.fronts.append((nose, found["ear"]))
    if not body.sides_with(ARM) and (arm := _arm(parts, "")):
        body.landmarks.update({f"right_{part}": blend for part, blend in arm.items() if blend})
        body.warnings.append(
            "the names do not say which arm this is, so it is read as the right one; "
            "a mapping file (--mapping) can make it the left"
        )
    body.partial.update(parts.partial)
    return body


class _Parts:
    def __init__(self, source: Source, names: Mapping[int, Name]) -> None:
        self.source = source
        self.partial: dict[str, Blend] = {}
        self.on_skin = not source.parents and any(n.part in anatomy.SKIN for n in names.values())
        self.points: dict[tuple[str, str], list[int]] = {}
        for point in sorted(names, key=lambda point: names[point].numbers):
            if source.seen[point]:
                self.points.setdefault((names[point].side, names[point].part), []).append(point)
        for side in human.SIDES:
            self._name_fingers(side)

    def _name_fingers(self, side: str) -> None:
        """Fingers are counted from the thumb, which is 0 in some rigs and 1 in others."""
        digits: dict[str, list[int]] = {}
        for part in ("finger0", "finger2", "finger"):
            for point in self.points.get((side, part), []):
                if digit := re.search(r"finger\D?(\d)", self.source.names[point], re.IGNORECASE):
                    digits.setdefault(digit[1], []).append(point)
        for thumb, middle, last in ("024", "135"):
            if {thumb, middle, last} <= digits.keys():
                self.points[side, "thumb"] = self.points.get((side, "thumb"), []) + digits[thumb]
                self.points[side, "middle"] = digits[middle]
                return

    def of(self, side: str, *tables: _Choices) -> list[int]:
        """Every point that has one of these names."""
        parts = dict.fromkeys(choice[0] for table in tables for choice in table if len(choice) == 1)
        return [point for part in parts for point in self.points.get((side, part), [])]

    def every(self, side: str, choices: _Choices) -> list[Blend]:
        """The choices that exist, best first. One that is mostly hidden goes to the back."""
        found = [
            mean_of([self.points[side, part][0] for part in choice])
            for choice in choices
            if (side, choice[0]) in self.points and all((side, p) in self.points for p in choice)
        ]
        if len(found) < 2:
            return found
        seen = [self.source.seen[[*blend]].min() for blend in found]
        order = sorted(range(len(found)), key=lambda index: seen[index] < 0.7 * max(seen))
        return [found[index] for index in order]

    def find(self, side: str, choices: _Choices, besides: Sequence[Blend] = ()) -> Blend:
        return next((blend for blend in self.every(side, choices) if blend not in besides), {})


def _arm(parts: _Parts, side: str) -> dict[str, Blend]:
    """The whole arm with its hand, or else no more than the shoulder."""
    arm = _sensor_arm(parts, side) or _limb(parts, side, ARM)
    if len(arm) < len(ARM):
        parts.partial |= {f"{side}_{joint}": blend for joint, blend in arm.items() if side}
        shoulder = parts.find(side, anatomy.JOINTS["shoulder"])
        return {"shoulder": shoulder} if shoulder and side else {}
    source, wrist = parts.source, arm["wrist"]
    least = 0.05 * source.distance(arm["elbow"], wrist)

    def away(blends: list[Blend]) -> Blend:
        """The first that shows a direction from the wrist."""
        return next(
            (b for b in blends if b != wrist and not source.distance(b, wrist) <= least), {}
        )

    def beyond(blends: list[Blend]) -> list[Blend]:
        return [{child: 1.0} for b in blends for point in b for child in source.children[point]]

    thumbs = parts.every(side, anatomy.THUMB)
    on_thumb = parts.of(side, anatomy.THUMB) if source.parents else []
    if found := source.parents and geometry.fingers_of(source, arm["elbow"], min(wrist), on_thumb):
        middle = away(parts.every(side, anatomy.MIDDLE_FINGER))
        return arm | {"hand": middle or found[0], "thumb": away(beyond(thumbs)) or found[1]}
    fingers = beyond([wrist])
    arm["hand"] = away(
        [
            blend
            for blend in parts.every(side, anatomy.HAND) + fingers + beyond(fingers)
            if not (on_thumb and source.is_on(blend, on_thumb))
        ]
    )
    arm["thumb"] = away(beyond(thumbs) + thumbs) if arm["hand"] else {}
    return arm


def _toe(parts: _Parts, side: str, toe: Blend, leg: Mapping[str, Blend]) -> Blend:
    """A point ahead of the ankle, along the foot. An ankle's marker lies beside the foot's line."""
    distance, ankle = parts.source.distance, leg["ankle"]
    shin = distance(leg["knee"], ankle) if "knee" in leg else 0.0
    if distance(toe, ankle) > _LONGEST_FOOT * shin:
        return {}
    heel = parts.find(side, anatomy.HEEL)
    if not heel or not distance(heel, ankle) < 0.5 * _LONGEST_FOOT * shin:
        return toe
    return combine((1.0, toe), (1.0, ankle), (-1.0, heel))


def _limb(parts: _Parts, side: str, joints: Sequence[str]) -> dict[str, Blend]:
    """The blends of those of `ARM` or `LEG` that are found."""
    if parts.source.parents:
        found = _limb_of_skeleton(parts, side, joints)
    elif _names_bone_ends(parts, side):
        found = [parts.find(side, anatomy.BONE_ENDS[joint]) for joint in joints]
    elif clusters := _limb_of_clusters(parts, side, joints):
        return {joint: blend for joint, blend in zip(joints, clusters, strict=True) if blend}
    else:
        found = _limb_of_points(parts, side, joints)
    if side and all(found) and not parts.on_skin:
        own, opposite = (_roots(parts, s, joints) for s in (side, _OTHER[side]))
        if parts.source.parents:
            own = parts.source.ancestors(min(found[1]))[:_MOST_HELPERS]
            opposite += [above for point in opposite for above in parts.source.ancestors(point)]
        found[0] = geometry.best_root(parts.source, joints, found, own, sorted(set(opposite)))
    return {joint: blend for joint, blend in zip(joints, found, strict=True) if blend}


def _roots(parts: _Parts, side: str, joints: Sequence[str]) -> list[int]:
    """The points whose names could mean the limb's first joint."""
    collar = anatomy.COLLAR if joints == ARM else ()
    return parts.of(side, anatomy.JOINTS[joints[0]], anatomy.BONES[joints[0]], collar)


def _limb_of_clusters(parts: _Parts, side: str, joints: Sequence[str]) -> list[Blend]:
    """Where markers are only numbered on each segment, as `LUArm1`, `LUArm2` and `LHand1` are."""
    upper = parts.of(side, anatomy.BONES[joints[0]])
    last = parts.of(side, anatomy.BONES[joints[2]])
    if parts.find(side, anatomy.JOINTS[joints[1]]) or len(upper) < 2 or len(last) < 2:
        return []
    source, girdle = parts.source, parts.of(side, anatomy.JOINTS[joints[0]])
    if joints == ARM:
        return geometry.joints_of_clusters(source, girdle, upper, last) if girdle else []

    pelvis = parts.of("", anatomy.CENTRAL["pelvis"])
    girdle = girdle or (source.nearest(pelvis, mean_of(upper))[:2] if len(pelvis) == 4 else [])
    # The ankle's marker is counted with the shin in some sets, and with the foot in others.
    shin = source.nearest(parts.of(side, anatomy.BONES["knee"]), mean_of(last))
    ankle = shin[:1] if len(shin) > 1 else source.nearest(last, mean_of(upper))[:1]
    return geometry.joints_of_clusters(source, girdle, upper, ankle)


def _limb_of_points(parts: _Parts, side: str, joints: Sequence[str]) -> list[Blend]:
    root, hinge, end = (parts.find(side, anatomy.JOINTS[joint]) for joint in joints)
    end = end or parts.find(side, anatomy.BONES[joints[2]])
    if parts.on_skin:  # where a "thigh" or a "forearm" is a marker halfway down
        return [root, hinge, end]
    lower_bone = hinge or parts.find(side, anatomy.BONES[joints[1]])
    upper_bone = parts.find(side, anatomy.BONES[joints[0]], besides=[lower_bone])
    if not (root and hinge and upper_bone):
        return [upper_bone or root, lower_bone, end]
    # Beside an upper arm, a "shoulder" is the collarbone, unless the upper arm's point is too near
    # the elbow to be where that bone starts.
    distance = parts.source.distance
    lower = distance(hinge, end) if end else np.inf
    is_start = 0.85 * lower < distance(upper_bone, hinge) < distance(root, hinge)
    return [upper_bone if is_start and joints == ARM else root, hinge, end]


def _limb_of_skeleton(parts: _Parts, side: str, joints: Sequence[str]) -> list[Blend]:
    """Each joint hangs from the one before, which a rig's helpers of the same names do not."""
    source = parts.source

    def named(joint: str, above: Blend) -> list[Blend]:
        """By the joint's name and by its bone's."""
        choices = (parts.every(side, table[joint]) for table in (anatomy.JOINTS, anatomy.BONES))
        return [
            next((blend for blend in blends if not above or source.hangs_from(above, blend)), {})
            for blends in choices
        ]

    end_joint, end_bone = named(joints[2], {})
    end = end_joint or end_bone
    if end_joint and end_bone and not source.hangs_from(end_bone, end_joint):
        end = end_bone
    hinge = next(filter(None, named(joints[1], end)), {})
    if hinge and end != end_bone != {} and _in_line(source, hinge, end, end_bone):
        end = end_bone
    root_joint, root_bone = named(joints[0], hinge)
    halfway = root_joint and root_bone and hinge and _in_line(source, root_joint, root_bone, hinge)
    root = root_joint if halfway else root_bone or root_joint
    if len(end) == 1 and not (root and hinge):
        root, hinge = _above(source, next(iter(end))) or (root, hinge)
    return [root, hinge, end]


def _sensor_arm(parts: _Parts, side: str) -> dict[str, Blend]:
    upper, lower, wrist = (
        parts.find(side, choices)
        for choices in (anatomy.MID_UPPER_ARM, anatomy.MID_FOREARM, anatomy.ABOVE_WRIST)
    )
    if parts.source.parents or parts.find(side, anatomy.JOINTS["elbow"]):
        return {}
    if not (upper and lower and wrist):
        return {}
    named_so = upper != parts.find(side, anatomy.BONES["shoulder"])
    if named_so or lie_on_bones(upper, lower, wrist, parts.source.sample, len(parts.points) <= 4):
        return arm_from_sensors(upper, lower, wrist, parts.source.sample)
    return {}


def _names_bone_ends(parts: _Parts, side: str) -> bool:
    """If so, the "radius" lies on the line from the "humerus" to the "wrist"."""
    forearm = [parts.find(side, [[part]]) for part in ("humerus", "radius", "wrist")]
    return all(forearm) and _in_line(parts.source, *forearm)


def _in_line(source: Source, *blends: Blend) -> bool:
    """Whether the middle one only twists, as the "wrist" halfway down an Acclaim forearm does."""
    first, second, third = (locate(blend, source.sample) for blend in blends)
    before, after = (np.linalg.norm(v, axis=1) for v in (second - first, third - second))
    straight = np.linalg.norm(third - first, axis=1)
    known = np.isfinite(straight + before + after)
    return bool(((before + after < 1.0002 * straight) & (after > 0.4 * before))[known].all())


def _above(source: Source, end: int) -> tuple[Blend, Blend] | None:
    """The two joints above a skeleton's hand or foot at which the limb bends, by any name."""
    assert source.parents
    chain = [end]
    joint = source.parents[end]
    while joint >= 0 and len(chain) < 3:
        above = source.parents[joint]
        if above < 0:
            return None
        ends = [locate({point: 1.0}, source.sample) for point in (above, joint, chain[-1])]
        path = sum(np.linalg.norm(ends[1] - other, axis=1) for other in ends[::2])
        if (path > 1.0001 * np.linalg.norm(ends[0] - ends[2], axis=1)).any():
            chain.append(joint)
        joint = above
    return ({chain[2]: 1.0}, {chain[1]: 1.0}) if len(chain) == 3 else None
