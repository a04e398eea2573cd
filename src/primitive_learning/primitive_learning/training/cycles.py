"""Aligning rhythmic examples by cycle, so that a mixture of them keeps its swing."""

from collections.abc import Sequence

import numpy as np

from primitive_core.arrays import Array
from primitive_core.motion import Motion
from primitive_core.rhythm import Rhythm, at_phases
from primitive_perception.segmentation.cleaning import outline

_SAMPLES = 120  # a second, and at least so many in all
_HELD = 0.15  # share of the swing within which a pose is still at the beat
_SWINGING = 0.2  # share of the widest joint's swing, from which a joint takes part in it


def align_cycles(
    examples: Sequence[Motion], beats: Sequence[Array | None]
) -> tuple[Array, Array, Rhythm]:
    """Give every example the same number of cycles, at the same phases.

    That number is the median among the examples. Each keeps its own pace and its own swing. One in
    which no beats could be seen makes the others' mean swing, from where it comes nearest to their
    beat.

    Args:
        examples: Evenly sampled, with the same joints and no gaps.
        beats: For each, the seconds from its start of its beats and of the turns between them, or
            None. At least one has them.

    Returns:
        (examples, samples, joints) radians at evenly spaced phases; (examples,) durations in
        seconds; and the rhythm.
    """
    seen = {index: times for index, times in enumerate(beats) if times is not None}
    cycles = int(np.ceil(np.median([(len(times) + 1) // 2 for times in seen.values()])))
    periods = {i: float(np.diff(times[::2]).mean()) for i, times in seen.items()}
    period = float(np.mean([*periods.values()]))
    turn = np.mean([(np.diff(t)[::2] / np.diff(t[::2])).mean() for t in seen.values()])

    turning = np.mean([_turning_poses(examples[i], times) for i, times in seen.items()], axis=0)
    spans = [
        seen[i][[0, -1]] if i in seen else _at_beat(each, *turning)
        for i, each in enumerate(examples)
    ]
    ways = np.array([(a, e.duration - b) for (a, b), e in zip(spans, examples, strict=True)])
    durations = ways.sum(axis=1) + [(cycles - 1) * periods.get(i, period) for i in range(len(ways))]
    way_in, way_out = np.maximum(ways.mean(axis=0) - period / 2, 0)
    length = way_in + cycles * period + way_out
    rhythm = Rhythm(way_in / length, 1 - way_out / length, cycles)
    even = np.linspace(0, 1, round(_SAMPLES * max(length, 1)))

    paths = np.empty((len(examples), len(even), len(examples[0].joints)))
    for index, times in seen.items():
        own, stretch = rhythm.with_cycles((len(times) + 1) // 2)
        turns = (np.arange(own.cycles)[:, None] + (0, turn)).ravel()[:-1]
        phases = np.linspace(0, 1, round(len(even) * stretch))
        path = _warp(examples[index], times, own.start + own.period * (0.5 + turns), phases)
        paths[index] = own.repeat(path, cycles, len(even))

    outer = rhythm.beats[[0, -1]]
    within = (even > outer[0]) & (even < outer[1])
    shares = (even[within] - outer[0]) / np.ptp(outer)
    mean = paths[[*seen]].mean(axis=0)
    swing = mean[within] - at_phases(at_phases(mean, outer), shares)
    swinging = np.ptp(swing, axis=0) >= _SWINGING * np.ptp(swing, axis=0).max()
    for index in set(range(len(examples))) - set(seen):
        path = _warp(examples[index], spans[index], outer, even)
        steady = at_phases(at_phases(path, outer), shares)
        path[within] = np.where(swinging, steady, path[within]) + swing
        paths[index] = path
    return paths, durations, rhythm


def _warp(example: Motion, times: Array, knots: Array, phases: Array) -> Array:
    """(phases, joints) of an example whose pace is changed so that `times` fall on `knots`."""
    own = np.interp(phases, [0, *knots, 1], [0, *(times / example.duration), 1])
    return at_phases(example.angles, own)


def _turning_poses(example: Motion, times: Array) -> Array:
    """(2, n) an example's mean `outline` at its beats, and at the turns between them."""
    poses = at_phases(outline(example), times / example.duration)
    return np.array([poses[::2].mean(axis=0), poses[1::2].mean(axis=0)])


def _at_beat(example: Motion, beat: Array, turn: Array) -> Array:
    """The first and last seconds at which the example is about as near to a beat as it gets.

    Args:
        example: One without beats. It holds the pose, or swings there only once.
        beat, turn: (n,) the other examples' `outline` at the two ends of their swing.
    """
    offsets, swing = outline(example) - beat, np.linalg.norm(beat - turn)
    # People hold the pose in different places, so the distance along the swing counts again.
    away = np.linalg.norm(offsets, axis=1) + offsets @ (turn - beat) / (swing + 1e-9)
    frames = np.flatnonzero(away <= away.min() + _HELD * swing)[[0, -1]]
    return example.times[frames] - example.times[0]
