"""Primitives from examples (Drumwright §III): the exemplars that he chose by hand, from data."""

import logging
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from primitive_core import human, rbf
from primitive_core.arrays import Array
from primitive_core.errors import InputError, naming
from primitive_core.library import Library
from primitive_core.motion import Motion, arrange
from primitive_core.primitive import MAX_EXEMPLARS, MAX_KERNELS, Primitive, check_name
from primitive_core.rhythm import Rhythm, at_phases
from primitive_learning.training.aim import Activity, span_targets
from primitive_learning.training.alignment import align
from primitive_learning.training.beats import find_beats
from primitive_learning.training.cycles import align_cycles
from primitive_learning.training.overrides import EFFECTORS, Overrides
from primitive_learning.training.typical import typical_mixing
from primitive_perception.segmentation.cleaning import clean, outline, trim

_ALIGNED = 49  # phases at which examples are compared to align them
_KERNELS_A_SECOND, _KERNELS_A_CYCLE = 12, 6  # enough for swings of up to about 4 Hz
_MOST_KERNELS = 240  # unless the cycles need more

_log = logging.getLogger(__name__)


def learn_primitive(
    name: str,
    examples: Sequence[Motion],
    known: Sequence[Primitive] = (),
    overrides: Overrides | None = None,
) -> Primitive:
    """Trim, align and encode examples of one movement, and find what it aims at.

    Args:
        name: Of the primitive.
        examples: One is enough. Gaps are bridged, and a joint that an example lacks moves as it
            does in the others. One in which almost nothing was tracked is left out, with a warning.
        known: Primitives whose exemplars come first. They are not smoothed or trimmed again.
        overrides: What the user chose. By default, what is stored with the `known` primitives.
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

    overrides = Overrides.of(known) if overrides is None else overrides
    # Sorted, they break every tie the same way. They are stored in the order given.
    order = sorted(range(len(usable)), key=lambda index: usable[index].angles.tobytes())
    primitive = _learn(name, [usable[index] for index in order], overrides)
    typical = tuple(typical_mixing(primitive).tolist())
    return replace(with_exemplars(primitive, np.argsort(order).tolist()), typical=typical)


def learn_library(
    examples: Mapping[str, Sequence[Motion]],
    background: Iterable[Motion] = (),
    *,
    each: Callable[..., Iterable[Primitive]] = map,
) -> Library:
    """Learn a primitive for each name.

    Args:
        examples: For each name, one or more motions. Each holds the movement once, or one bout of a
            rhythmic movement.
        background: Examples of movement that is none of them.
        each: Applies a function to every name in order, as `map` does. Another can show progress,
            or use several cores.
    """
    primitives = each(lambda name: learn_primitive(name, examples[name]), list(examples))
    return Library(primitives, background)


def exemplar_motions(primitive: Primitive) -> list[Motion]:
    """Each exemplar of a `primitive`, decoded, from time 0 to its own duration."""
    kernels = primitive.weights.shape[1]
    paths = rbf.even_basis(_samples(kernels), kernels) @ primitive.weights
    return [
        Motion(np.linspace(0, duration, len(path)), primitive.joints, path)
        for duration, path in zip(primitive.durations, paths, strict=True)
    ]


def with_exemplars(primitive: Primitive, indices: Sequence[int]) -> Primitive:
    """A `primitive` with only the exemplars at these `indices`. It is not learnt afresh."""
    kept = list(indices)
    return replace(
        primitive,
        weights=primitive.weights[kept],
        durations=primitive.durations[kept],
        mixing=primitive.mixing[kept],
        typical=None,
    )


def _learn(name: str, examples: Sequence[Motion], overrides: Overrides) -> Primitive:
    with naming(repr(name)):
        usable = _same_joints(examples)
        paths, durations, rhythm = _in_phase(usable, overrides.rhythmic)
        joints = usable[0].joints
        activity = Activity(joints, paths)
        parts, effector = _lead(activity, joints, overrides)
    kernels = _kernels(float(durations.mean()), rhythm)
    weights = rbf.encode_even(at_phases(paths, np.linspace(0, 1, _samples(kernels))), kernels)
    apex = activity.apex(effector, rhythm)
    poses = arrange(rbf.basis(apex, kernels) @ weights, joints, human.JOINTS)
    parameters, mixing = span_targets(
        human.landmark_positions(poses)[:, human.LANDMARKS.index(effector)]
    )
    return Primitive(
        name=name,
        joints=joints,
        relevant=activity.relevant(parts),
        weights=weights,
        durations=durations,
        parameters=parameters,
        mixing=mixing,
        effector=effector,
        apex=apex,
        rhythm=rhythm,
        overridden=overrides.fields,
    )


def _same_joints(examples: Sequence[Motion]) -> list[Motion]:
    """Over the joints that half the examples track. A lacking joint moves as the others' mean."""
    counts = Counter(joint for example in examples for joint in example.joints)
    joints = tuple(
        joint
        for joint in dict.fromkeys([*human.JOINTS, *counts])
        if 2 * counts[joint] >= max(counts.values())
    )
    selected = [example.select(joints) for example in examples]
    even = np.linspace(0, 1, max(map(len, examples)))
    mean = np.nanmean([at_phases(example.angles, even) for example in selected], axis=0)
    return [
        replace(
            each,
            angles=np.where(
                np.isnan(each.angles), at_phases(mean, np.linspace(0, 1, len(each))), each.angles
            ),
        )
        for each in selected
    ]


def _in_phase(
    examples: Sequence[Motion], rhythmic: bool | None
) -> tuple[Array, Array, Rhythm | None]:
    """(examples, samples, joints) aligned angles, their durations, and the rhythm if any."""
    if rhythmic is not False and (beats := find_beats(examples, insist=bool(rhythmic))):
        return align_cycles(examples, beats)
    if rhythmic:
        raise InputError("no example repeats, so it cannot be rhythmic; add one with two cycles")
    durations = np.array([example.duration for example in examples])
    even = np.linspace(0, 1, _samples(_kernels(float(durations.mean()), None)))
    coarse = np.linspace(0, 1, _ALIGNED)
    joints = examples[0].joints
    outlines = [outline(Motion(coarse, joints, at_phases(e.angles, coarse))) for e in examples]
    paths = [
        at_phases(example.angles, np.interp(even, coarse, warp))
        for example, warp in zip(examples, align(np.array(outlines)), strict=True)
    ]
    return np.array(paths), durations, None


def _lead(
    activity: Activity, joints: Sequence[str], overrides: Overrides
) -> tuple[Sequence[str], str]:
    """The parts that matter and the effector, as the user chose them or else as they are found."""
    parts = [*(overrides.parts or activity.parts())]
    if overrides.effector and not {*parts} & {*EFFECTORS[overrides.effector]}:
        parts.append(EFFECTORS[overrides.effector][0])
    for part in parts:
        if not {*human.PARTS[part]} & {*joints}:
            raise InputError(f"{part} is not tracked in its examples")
    return parts, overrides.effector or activity.effector(parts)


def _kernels(seconds: float, rhythm: Rhythm | None) -> int:
    for_cycles = _KERNELS_A_CYCLE / rhythm.period if rhythm else 0
    wanted = max(rbf.KERNELS, min(_KERNELS_A_SECOND * seconds, _MOST_KERNELS), for_cycles)
    return min(round(wanted), MAX_KERNELS)


def _samples(kernels: int) -> int:
    return 4 * kernels - 3
