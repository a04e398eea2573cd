"""Choosing among points by where they lie, since a name can pick the wrong one."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from primitive_core import human
from primitive_core.arrays import Array, percentiles
from primitive_perception.tracking.naming.body_map import ARM, Blend, lengths, locate, mean_of
from primitive_perception.tracking.naming.source import Source

_ARM_RATIO = human.UPPER_ARM / human.FOREARM
_LEG_RATIO = human.THIGH / human.SHIN
_NAME_WORTH = 0.2  # the misfit, as a log ratio of lengths, that a name outweighs
_CENTRAL = 0.12  # share of the lower bone within which a point is shared with the other side
_KNUCKLE = 0.25  # share of the forearm from the wrist, beyond which a finger shows its direction
_LEAST_FINGERS = 4  # with the thumb, to tell them apart by their spread


def best_root(
    source: Source,
    limb: Sequence[str],
    named: Sequence[Blend],
    others: Sequence[int],
    opposite: Sequence[int],
) -> Blend:
    """The shoulder or hip: the named point, unless another fits the limb clearly better.

    A collarbone is too far from the elbow, and does not keep its distance. A rig's helper at the
    pelvis lies where the other leg's does.

    Args:
        source: The points.
        limb: `ARM` or `LEG`.
        named: The limb's three joints, by their names.
        others: The other points that could be its first joint.
        opposite: The same points of the other side of the body.
    """
    root, hinge, end = named
    lower = source.distance(hinge, end)
    if not lower > 0:
        return root

    def misfit(blend: Blend) -> float:
        upper = lengths(locate(blend, source.sample) - locate(hinge, source.sample))
        low, middle, high = percentiles(upper, [10, 50, 90])
        if not middle > 0:
            return math.inf
        central = any(source.distance(blend, {p: 1.0}) < _CENTRAL * lower for p in opposite)
        ratio = middle / lower / (_ARM_RATIO if limb == ARM else _LEG_RATIO)
        return float(abs(math.log(ratio)) + (high - low) / middle + central)

    rivals = [{point: 1.0} for point in others if {point: 1.0} not in named]
    best = min(rivals, key=misfit, default=root)
    return best if rivals and misfit(best) < misfit(root) - _NAME_WORTH else root


def fingers_of(
    source: Source, elbow: Blend, wrist: int, thumbs: Sequence[int]
) -> tuple[Blend, Blend] | None:
    """A point on the middle finger and one on the thumb of a skeleton's hand, if it has fingers.

    The thumb is the finger that points away from the others, and the middle one is second from it.

    Args:
        source: The skeleton.
        elbow: The arm's elbow.
        wrist: The index of its wrist.
        thumbs: The points whose names say that they are on the thumb.
    """
    reach = _KNUCKLE * source.distance(elbow, {wrist: 1.0})
    knuckles, short, waiting = [], [], list(source.children[wrist])
    while waiting:
        point = waiting.pop(0)
        distance, children = source.distance({point: 1.0}, {wrist: 1.0}), source.children[point]
        if len(children) > 1 or (children and distance < reach):
            waiting += children
        elif distance >= reach:
            knuckles.append(point)
        elif distance > 0.4 * reach:
            short.append(point)
    knuckles += short
    if len(knuckles) < _LEAST_FINGERS:
        return None
    rays = source.sample[:, knuckles] - source.sample[:, [wrist]]
    rays /= np.linalg.norm(rays, axis=-1, keepdims=True)
    apart: Array = np.nanmedian(np.linalg.norm(rays[:, :, None] - rays[:, None], axis=-1), axis=0)
    named = [index for index, point in enumerate(knuckles) if source.is_on({point: 1.0}, thumbs)]
    thumb = named[0] if named else int(apart.sum(axis=0).argmax())
    middle = np.argsort(apart[thumb], kind="stable")[2]
    return {knuckles[middle]: 1.0}, {knuckles[thumb]: 1.0}


def joints_of_clusters(
    source: Source, girdle: Sequence[int], upper: Sequence[int], last: Sequence[int]
) -> list[Blend]:
    """A limb's three joints, from markers that are only numbered on each segment, as in Motive.

    The hinge is the upper bone's marker that is nearest the hand or foot. The last joint lies
    between the two markers there that are nearest the hinge.

    Args:
        source: The markers.
        girdle: Those on the shoulder, or on that side of the pelvis.
        upper: Those on the upper arm or the thigh.
        last: Those on the hand; or the one at the ankle.
    """
    hinge = {source.nearest(upper, mean_of(last))[0]: 1.0}
    end = mean_of(source.nearest(last, hinge)[: 2 if len(last) > 2 else 1])
    return [mean_of(girdle) if girdle else {}, hinge, end]
