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
from scipy.special import expit

from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.motion import Motion
from primitive_core.rhythm import MAX_CYCLES, at_phases
from primitive_learning.training.peaks import find_peaks

_HANDS = ("left_hand", "right_hand")
_ENDS = (*_HANDS, "left_ear", "left_knee", "right_knee", "left_ankle", "right_ankle")
_STRIKING = np.ravel([(1, 0 if "ear" in end else -1 if "left" in end else 1, 1) for end in _ENDS])
_SMOOTHING = 0.025  # seconds
_PROMINENCES = (0.03, 0.08, 0.2)  # metres; each is tried, so that jitter cannot split a swing
_PERIODS = (0.18, 3.0)  # seconds
_PACE = 1.8  # the most by which a cycle may be longer or shorter than the one before
_CLOSURE = 0.5  # least similarity of the swing away from a beat, reversed, and that to the next
_REPEAT = 0.2  # least similarity of the paths through two neighbouring beats
_ACROSS = 0.5  # how much movement across the swing counts in likeness, once its direction is known
_FULL = 0.6  # share of an example that cycles fill, if the rest is only the way in and out
_QUORUM = 0.25  # of the examples, by probability. A tracker often loses a small, quick swing.


@dataclass(frozen=True)
class _Evidence:
    """The log odds that a run of beats is a rhythm, and not jitter or a gesture such as a drawn X.

    The weights are a logistic regression on 1,117 examples by the odd-numbered people of UTD-MHAD,
    KARD, MSRC-12 and PRECOG. Other measures, such as the size of the swing, added nothing.

    Attributes:
        likeness: Times −ln(1.05 − `Beats.likeness`).
        straightness: Times the share of the travel between the beats that is along the swing.
        hands: Times the hands' share of the swing. Legs and the head are less well tracked.
        filling: Times the share of the example that the cycles fill, up to `_FULL`.
        more_beats: For three beats or more.
        slow_pair: For only two, times the logarithm of the seconds between them.
        bias: Added to them all.
    """

    likeness: float = 3.0
    straightness: float = 7.2
    hands: float = 1.0
    filling: float = 7.6
    more_beats: float = 3.7
    slow_pair: float = -1.6
    bias: float = -15.5


_EVIDENCE = _Evidence()


@dataclass(frozen=True, eq=False)
class Beats:
    """The beats of one example.

    Attributes:
        times: (2 × beats − 1,) seconds from its start: the beats, and between each two the moment
            at which the limbs turn back.
        swing: (n,) metres by which its `ends` move from turning back to a beat, on average.
        likeness: The mean similarity of the paths through neighbouring beats.
        probability: That they are a rhythm, going by this example alone.
    """

    times: Array
    swing: Array
    likeness: float
    probability: float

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
    alone = [_surest(*each) for each in paths]
    found = [(run, *each) for run, each in zip(alone, paths, strict=True) if run]
    expected = sum(run.probability for run, _, _ in found)
    if not found or (expected < max(0.5, _QUORUM * len(examples)) and not insist):
        return None

    sure = min(0.5, max(run.probability for run, _, _ in found))
    alone = [run if run and run.probability >= sure else None for run in alone]
    found = [each for each in found if each[0].probability >= sure]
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
    runs: list[Beats] = []
    for way in ways / np.linalg.norm(ways, axis=1, keepdims=True):
        signal = path @ way
        narrowed = _ACROSS * path + (1 - _ACROSS) * np.outer(signal, way)
        runs += _candidates(path, duration, [signal], narrowed)
    return max(runs, key=lambda run: run.strength, default=None)


def _surest(path: Array, duration: float) -> Beats | None:
    """The strongest run along any coordinate that is probably a rhythm, or else the likeliest."""
    extents = np.ptp(path, axis=0)
    moving = path[:, extents >= max(_PROMINENCES[0], extents.max() / 5)]
    runs = _candidates(path, duration, [*moving.T, *-moving.T], path)
    return max(runs, key=lambda run: (min(run.probability, 0.5), run.strength), default=None)


def _candidates(
    path: Array, duration: float, signals: Sequence[Array], compared: Array
) -> Iterator[Beats]:
    """The runs of two or more beats among the peaks of these signals. See `_runs`."""
    for signal in signals:
        for turns in _turning_points(signal):
            yield from _runs(path, compared, turns, duration / (len(path) - 1))


def _turning_points(signal: Array) -> Iterator[list[int]]:
    """At each prominence, the frames of the peaks and of the lowest point between each two."""
    peaks, prominences = find_peaks(signal)
    for kept in dict.fromkeys(tuple(peaks[prominences >= p]) for p in _PROMINENCES):
        if len(kept) > 1:
            troughs = [a + int(signal[a:b].argmin()) for a, b in pairwise(kept)]
            yield sorted([*kept, *troughs])


def _runs(path: Array, compared: Array, turns: list[int], step: float) -> Iterator[Beats]:
    """The runs of cycles that close on `path`, and are like each other on `compared`.

    A cycle goes from one beat to the next.
    """
    runs: list[list[tuple[int, Array, float]]] = [[]]
    for index in range(0, len(turns) - 2, 2):
        beat, trough, after = turns[index : index + 3]
        away, back = path[beat] - path[trough], path[after] - path[trough]
        frames = after - beat
        if not (
            _PERIODS[0] <= frames * step <= _PERIODS[1]
            and min(beat, len(path) - 1 - after) >= frames / 5
            and _similarity(away, back) >= _CLOSURE
            and (likeness := _likeness(compared, beat, after)) >= _REPEAT
        ):
            runs.append([])
            continue
        if runs[-1] and not (
            1 / _PACE <= frames / (beat - turns[index - 2]) <= _PACE
            and _similarity(runs[-1][-1][1], (away + back) / 2) >= _CLOSURE
        ):
            runs.append([])
        runs[-1].append((index, (away + back) / 2, likeness))
    for run in filter(None, runs):
        indices, swings, likenesses = zip(*run[: MAX_CYCLES - 1], strict=True)
        run_turns = np.array(turns[indices[0] : indices[-1] + 3])
        swing, likeness = np.mean(swings, axis=0), float(np.mean(likenesses))
        probability = _probability(path, run_turns[::2], step, swing, likeness)
        yield Beats(step * run_turns, swing, likeness, probability)


def _probability(path: Array, beats: Array, step: float, swing: Array, likeness: float) -> float:
    """That the beats at these frames are a rhythm. See `_Evidence`."""
    moves, way = np.diff(path[beats[0] : beats[-1] + 1], axis=0), swing / np.linalg.norm(swing)
    period = np.diff(beats).mean()
    odds = (
        _EVIDENCE.bias
        - _EVIDENCE.likeness * np.log(1.05 - likeness)
        + _EVIDENCE.straightness * np.abs(moves @ way).sum() / np.linalg.norm(moves, axis=1).sum()
        + _EVIDENCE.hands * (way[: 3 * len(_HANDS)] ** 2).sum()
        + _EVIDENCE.filling * min(len(beats) * period / len(path), _FULL)
        + (_EVIDENCE.more_beats if len(beats) > 2 else _EVIDENCE.slow_pair * np.log(period * step))
    )
    return float(expit(odds))


def _likeness(path: Array, beat: int, after: int) -> float:
    """The similarity of the paths for 0.4 of a cycle either side of two beats."""
    reach = round(0.4 * (after - beat))
    offsets = np.arange(-min(reach, beat), min(reach, len(path) - 1 - after) + 1)
    return _similarity(path[beat + offsets] - path[beat], path[after + offsets] - path[after])


def _similarity(one: Array, other: Array) -> float:
    return float(2 * np.vdot(one, other) / (np.vdot(one, one) + np.vdot(other, other) + 1e-12))
