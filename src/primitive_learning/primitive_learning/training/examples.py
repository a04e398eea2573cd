"""Primitives from examples (Drumwright §III): the exemplars that he chose by hand, from data."""

import logging
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from primitive_core import human, rbf
from primitive_core.arrays import Array
from primitive_core.errors import InputError
from primitive_core.library import Library
from primitive_core.motion import Motion, arrange
from primitive_core.primitive import MAX_EXEMPLARS, Primitive, check_name
from primitive_core.rhythm import at_phases
from primitive_learning.training.aim import find_aim, span_targets
from primitive_learning.training.alignment import align
from primitive_perception.segmentation.cleaning import clean, outline, trim

_SAMPLES = 97  # phases at which an exemplar is encoded
_COARSE = 2  # every so many of those are aligned

_log = logging.getLogger(__name__)


def learn_primitive(
    name: str, examples: Sequence[Motion], known: Sequence[Primitive] = ()
) -> Primitive:
    """Trim, align and encode examples of one movement, and find what it aims at.

    Args:
        name: Of the primitive.
        examples: One is enough. Gaps are bridged, and a joint that an example lacks moves as it
            does in the others. One in which almost nothing was tracked is left out, with a warning.
        known: Primitives whose exemplars come first. They are not smoothed or trimmed again.
    """
    check_name(name)
    usable = [exemplar for primitive in known for exemplar in exemplar_motions(primitive)]
    if (count := len(usable) + len(examples)) > MAX_EXEMPLARS:
        raise InputError(f"{name!r} has {count} examples; the limit is {MAX_EXEMPLARS}")
    usable += [trim(cleaned) for example in examples if (cleaned := clean(example))]
    if not usable:
        raise InputError(f"{name!r} has no example that is long enough and tracked")
    if skipped := count - len(usable):
        _log.warning("%r: left out %d example(s), too short or untracked", name, skipped)

    joints, paths = _in_phase(usable)
    relevant, effector, apex = find_aim(joints, paths)
    weights = np.array([rbf.encode_even(path) for path in paths])
    poses = arrange(rbf.basis(apex) @ weights, joints, human.JOINTS)
    parameters, mixing = span_targets(
        human.landmark_positions(poses)[:, human.LANDMARKS.index(effector)]
    )
    durations = np.array([example.duration for example in usable])
    return Primitive(name, joints, relevant, weights, durations, parameters, mixing, effector, apex)


def learn_library(
    examples: Mapping[str, Sequence[Motion]], background: Iterable[Motion] = ()
) -> Library:
    """Learn a primitive for each name.

    Args:
        examples: For each name, one or more motions. Each holds the movement once, or one bout of a
            rhythmic movement.
        background: Examples of movement that is none of them.
    """
    return Library((learn_primitive(*named) for named in examples.items()), background)


def exemplar_motions(primitive: Primitive) -> list[Motion]:
    """Decode a primitive's exemplars.

    Args:
        primitive: Whose exemplars.

    Returns:
        One motion for each, from time 0 to its own duration.
    """
    paths = rbf.even_basis(_SAMPLES, primitive.weights.shape[1]) @ primitive.weights
    return [
        Motion(np.linspace(0, duration, _SAMPLES), primitive.joints, path)
        for duration, path in zip(primitive.durations, paths, strict=True)
    ]


def _in_phase(examples: Sequence[Motion]) -> tuple[tuple[str, ...], Array]:
    """The joints that half the examples track, and (examples, samples, joints) aligned angles."""
    counts = Counter(joint for example in examples for joint in example.joints)
    joints = tuple(
        joint
        for joint in dict.fromkeys([*human.JOINTS, *counts])
        if 2 * counts[joint] >= max(counts.values())
    )
    even = np.linspace(0, 1, _SAMPLES)
    paths = np.array([at_phases(example.select(joints).angles, even) for example in examples])
    paths = np.where(np.isnan(paths), np.nanmean(paths, axis=0), paths)
    coarse = even[::_COARSE]
    warps = align(np.array([outline(Motion(coarse, joints, path[::_COARSE])) for path in paths]))
    return joints, np.array(
        [
            at_phases(path, np.interp(even, coarse, warp))
            for path, warp in zip(paths, warps, strict=True)
        ]
    )
