"""Finding the beats of rhythmic movement: the moments at which each swing reaches its far end.

Candidates are the peaks of the limbs' positions along some direction. Two neighbouring peaks are a
cycle apart if the limbs come back to the same place, and pass through it in the same way. An arm
that is raised and lowered also passes each place twice, but in opposite directions.

Vectors and paths are compared by similarity(a, b) = 2 a·b / (|a|² + |b|²), which is 1 only if they
are equal, 0 if they are unrelated, and −1 if they are opposite.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.signal import find_peaks

from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.motion import Motion
from primitive_core.rhythm import MAX_CYCLES, at_phases

_HANDS = ("left_hand", "right_hand")
_ENDS = (*_HANDS, "left_ear", "left_knee", "right_knee", "left_ankle", "right_ankle")
_STRIKING = np.ravel([(1, 0 if "ear" in end else -1 if "left" in end else 1, 1) for end in _ENDS])
_SMOOTHING = 0.025  # seconds
_PROMINENCES = (0.03, 0.08, 0.2)  # metres; each is tried, so that jitter cannot split a swing
_PERIODS = (0.18, 3.0)  # seconds
_PACE = 1.8  # the most by which a cycle may be longer or shorter than the one before


@dataclass(frozen=True)
class _Strictness:
    """The least similarities that count, chosen on the odd-numbered people of the data sets.

    Attributes:
        closure: Of the swing away from a beat, reversed, and the swing to the next.
        repeat: Of the paths through two neighbouring beats, in a run of three or more.
        pair: The same for only two beats, which single gestures such as a drawn X also have.
        pair_on_top: For two beats of the hands whose swing is above a tracker's jitter but small
            beside the whole movement, such as two claps.
    """

    closure: float
    repeat: float
    pair: float
    pair_on_top: float


_STRICT = _Strictness(0.6, 0.3, 0.91, 0.55)
_LENIENT = _Strictness(0.5, 0.2, 0.2, 0.2)  # once the movement is known to be rhythmic
_JITTER, _SMALL = 0.1, 0.42  # metres; and share of the whole movement
_BRIEF = 0.13  # share of an example below which two beats are a fault of the tracker
_QUORUM = 1 / 3  # of the examples. A tracker often loses a small, quick swing, and seldom adds one.


@dataclass(frozen=True, eq=False)
class Beats:
    """The beats of one example.

    Attributes:
        times: (2 × beats − 1,) seconds from its start: the beats, and between each two the moment
            at which the limbs turn back.
        swing: (n,) metres by which its `ends` move from turning back to a beat, on average.
        likeness: The mean similarity of the paths through neighbouring beats.
    """

    times: Array
    swing: Array
    likeness: float

    def __len__(self) -> int:
        return (len(self.times) + 1) // 2

    @property
    def strength(self) -> float:
        """How much movement repeats, in metres."""
        return (len(self) - 1) * float(np.linalg.norm(self.swing)) * (1 + self.likeness)


def ends(example: Motion) -> Array:
    """Where the ends of the limbs are. Those that move little count for less, as they are noise.

    Args:
        example: Evenly sampled, with no gaps.

    Returns:
        (frames, n) metres in the pelvis frame: x, y and z of the hands, head, knees and ankles,
        and of each joint that the human model lacks.
    """
    positions = human.landmark_positions(example.select(human.JOINTS).angles)
    others = example.angles[:, ~np.isin(example.joints, human.JOINTS)]
    positions = np.hstack(
        [
            positions[:, [human.LANDMARKS.index(name) for name in _ENDS]],
            others[..., None] * (human.FOREARM, 0, 0),
        ]
    )
    rate = (len(example) - 1) / example.duration
    positions = gaussian_filter1d(positions, _SMOOTHING * rate, axis=0, mode="nearest")
    extents = np.linalg.norm(np.ptp(positions, axis=0), axis=1)
    weights = np.minimum(1, 1.5 * extents / max(extents.max(), 1e-9))
    return (positions * weights[:, None]).reshape(len(example), -1)


def find_beats(examples: Sequence[Motion], insist: bool = False) -> list[Array | None] | None:
    """The beats of each example of one movement, all at the same end of the swing.

    Args:
        examples: Evenly sampled, with the same joints and no gaps.
        insist: Take the movement to be rhythmic if any example repeats at all.

    Returns:
        None if the movement is not rhythmic. Otherwise, for each example, `Beats.times`, or None
        where no beats can be seen.
    """
    paths = [(ends(example), example.duration) for example in examples]
    alone = [_strongest(*each, _coordinates(each[0]), _STRICT) for each in paths]
    if insist and not any(alone):
        alone = [_strongest(*each, _coordinates(each[0]), _LENIENT) for each in paths]
    found = [(run, *each) for run, each in zip(alone, paths, strict=True) if run]
    if not found or (len(found) < _QUORUM * len(examples) and not insist):
        return None

    directions = np.array([run.swing / np.linalg.norm(run.swing) for run, _, _ in found])
    axis = np.linalg.svd(directions, full_matrices=False)[2][0]
    beats = max(
        (
            [_along(sign * axis, run, *each) for run, each in zip(alone, paths, strict=True)]
            for sign in _beat_ends(axis, found)
        ),
        key=lambda runs: sum(run.likeness for run in runs if run),
    )
    return [run.times if run else None for run in (beats if any(beats) else alone)]


def _beat_ends(axis: Array, found: Sequence[tuple[Beats, Array, float]]) -> list[float]:
    """At which end of the swing, +1 or −1 along the axis, the beats are; both if limbs alternate.

    An end at the rest posture is no beat. Otherwise the beat is at the end that is forwards,
    inwards or upwards, where a knock lands and clapping hands meet.
    """
    from_rest = np.zeros(2)
    for run, path, duration in found:
        turns = at_phases(path, run.times / duration) - path[0]
        both = np.linalg.norm([turns[::2].mean(axis=0), turns[1::2].mean(axis=0)], axis=1)
        from_rest += both if run.swing @ axis > 0 else both[::-1]
    if from_rest.min() < from_rest.max() / 3:
        return [np.sign(from_rest[0] - from_rest[1])]
    lean = axis[: len(_STRIKING)] ** 3 @ _STRIKING / np.abs(axis**3).sum()
    return [np.sign(lean)] if abs(lean) > 1 / 3 else [1, -1]


def _along(axis: Array, own: Beats | None, path: Array, duration: float) -> Beats | None:
    """An example's beats at the far end of the common swing, or of its own turned the same way."""
    ways = [axis, own.swing * np.copysign(1, own.swing @ axis)] if own else [axis]
    return _strongest(path, duration, [path @ way / np.linalg.norm(way) for way in ways], _LENIENT)


def _coordinates(path: Array) -> list[Array]:
    """Each coordinate that moves, and its negative."""
    extents = np.ptp(path, axis=0)
    moving = path[:, extents >= max(_PROMINENCES[0], extents.max() / 5)]
    return [*moving.T, *-moving.T]


def _strongest(
    path: Array, duration: float, signals: Sequence[Array], least: _Strictness
) -> Beats | None:
    """The strongest run of two or more beats among the peaks of these signals."""
    step = duration / (len(path) - 1)
    runs = (
        run
        for signal in signals
        for turns in _turning_points(signal)
        for run in _runs(path, turns, step, least)
    )
    return max(runs, key=lambda run: run.strength, default=None)


def _turning_points(signal: Array) -> Iterator[list[int]]:
    """At each prominence, the frames of the peaks and of the lowest point between each two."""
    peaks, properties = find_peaks(signal, prominence=_PROMINENCES[0])
    for kept in dict.fromkeys(tuple(peaks[properties["prominences"] >= p]) for p in _PROMINENCES):
        if len(kept) > 1:
            troughs = [a + int(signal[a:b].argmin()) for a, b in pairwise(kept)]
            yield sorted([*kept, *troughs])


def _runs(path: Array, turns: list[int], step: float, least: _Strictness) -> Iterator[Beats]:
    """The runs of cycles that are like each other. A cycle goes from one beat to the next."""
    runs: list[list[tuple[int, Array, float]]] = [[]]
    for index in range(0, len(turns) - 2, 2):
        beat, trough, after = turns[index : index + 3]
        away, back = path[beat] - path[trough], path[after] - path[trough]
        frames = after - beat
        if not (
            _PERIODS[0] <= frames * step <= _PERIODS[1]
            and min(beat, len(path) - 1 - after) >= frames / 5
            and _similarity(away, back) >= least.closure
            and (likeness := _likeness(path, beat, after)) >= least.repeat
        ):
            runs.append([])
            continue
        if runs[-1] and not (
            1 / _PACE <= frames / (beat - turns[index - 2]) <= _PACE
            and _similarity(runs[-1][-1][1], (away + back) / 2) >= least.closure
        ):
            runs.append([])
        runs[-1].append((index, (away + back) / 2, likeness))
    for run in filter(None, runs):
        indices, swings, likenesses = zip(*run[: MAX_CYCLES - 1], strict=True)
        extent = np.linalg.norm(path - path[0], axis=1).max()
        on_top = (
            _JITTER <= np.linalg.norm(swings[0]) <= _SMALL * extent
            and turns[indices[0] + 2] - turns[indices[0]] >= _BRIEF * len(path)
            and np.abs(swings[0]).argmax() < 3 * len(_HANDS)
        )
        if len(run) > 1 or likenesses[0] >= (least.pair_on_top if on_top else least.pair):
            times = step * np.array(turns[indices[0] : indices[-1] + 3])
            yield Beats(times, np.mean(swings, axis=0), float(np.mean(likenesses)))


def _likeness(path: Array, beat: int, after: int) -> float:
    """The similarity of the paths for 0.4 of a cycle either side of two beats."""
    reach = round(0.4 * (after - beat))
    offsets = np.arange(-min(reach, beat), min(reach, len(path) - 1 - after) + 1)
    return _similarity(path[beat + offsets] - path[beat], path[after + offsets] - path[after])


def _similarity(one: Array, other: Array) -> float:
    return float(2 * np.vdot(one, other) / (np.vdot(one, one) + np.vdot(other, other) + 1e-12))
