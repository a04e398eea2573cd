"""Grouping strokes into whole movements: a punch is two strokes, out and back.

A run of strokes from pose a to pose b scores the extra distance that the limbs go on the way:

    max over the poses p between of (|a − p| + |p − b| − |a − b|) / 2

So two movements score more apart than together, even back to back, and half of one scores little.
A run that does not return, such as sitting down, scores a share of |a − b| instead. Either score is
reduced where a run's ends are unlikely places for a movement to begin or end. Dynamic programming
picks the runs with the greatest total score, less a penalty for each run.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d

from primitive_core.arrays import Array
from primitive_core.motion import Motion
from primitive_learning.discovery.limbs import CHAINS, limb_paths
from primitive_perception.segmentation.strokes import METHODS, Stroke, segment

SHORTEST, LONGEST = 0.2, 5.0  # seconds

_RATE, _SMOOTHING = 30.0, 0.05  # Hz and seconds: grouping looks at the broad shape only
_AROUND, _EVERY = 300, 30  # the usual pose is that of so many frames either side, taken so often
_STILL, _MARGIN = 0.03, 3  # share of a movement within which it has not begun; frames of that kept


@dataclass(frozen=True)
class _Scoring:
    """Chosen on the odd-numbered people of the four Kinect data sets. Scores are in metres.

    Attributes:
        penalty: For each movement, as a share of the recording's typical stroke.
        penalty_range: Bounds on that penalty.
        penalty_rate: Share of the penalty that is added each second, which leaves out rest.
        off_rest: Score lost for each metre by which a run's ends are from the usual pose.
        swinging: Score lost for each m/s at which a single limb passes through a run's ends. A
            circle or a swing passes the usual pose at speed, and must not be cut there.
        alone: Only what exceeds this many times the next limb's speed counts as a single limb's,
            since several limbs keep moving between the strikes of a combination.
        one_way: Score of each metre of a run that does not return.
        unsettled: Score that such a run loses for each m/s at which the limbs pass its ends.
        passing: A limb passes a pose at the lower of its speeds so many seconds before and after.
    """

    penalty: float = 0.38
    penalty_range: tuple[float, float] = (0.03, 0.135)
    penalty_rate: float = 0.1
    off_rest: float = 0.15
    swinging: float = 0.25
    alone: float = 2.0
    one_way: float = 0.35
    unsettled: float = 0.25
    passing: float = 0.2


_SCORING = _Scoring()


@dataclass(frozen=True, eq=False)
class Movement:
    """One whole movement.

    Attributes:
        start: Seconds, on its recording's axis.
        end: Likewise.
        path: (frames, n) its `limb_paths`.
        rest: (n,) the usual pose of the recording around it.
    """

    start: float
    end: float
    path: Array
    rest: Array

    @property
    def returns(self) -> bool:
        """Whether it ends near where it began."""
        away = np.linalg.norm(self.path - self.path[0], axis=1)
        return bool(away[-1] < 0.6 * away.max())


def find_movements(motion: Motion, known: Sequence[float] = ()) -> list[Movement]:
    """The movements of a filtered, evenly sampled recording, in order.

    Args:
        motion: The recording.
        known: Times at which known primitives were recognised. Each should have a movement of
            its own, however slight, and however close to the next.
    """
    if motion.duration < SHORTEST:
        return []
    rate = (len(motion) - 1) / motion.duration
    step = max(1, round(rate / _RATE))
    angles = gaussian_filter1d(motion.angles, _SMOOTHING * rate, axis=0, mode="nearest")
    broad = Motion(motion.times[::step], motion.joints, angles[::step])
    times, paths = broad.times, limb_paths(broad)
    strokes = [stroke for method in METHODS for stroke in segment(broad, method)]
    rests = _usual_poses(paths)
    spans = (
        _without_stillness(paths, *span) for span in _group(times, paths, rests, strokes, known)
    )
    return [
        Movement(float(times[a]), float(times[b]), paths[a : b + 1].copy(), rests[a].copy())
        for a, b in spans
    ]


def _usual_poses(paths: Array) -> Array:
    """(frames, n) the running median. The ends are held, as a short clip rests only at its ends."""
    window = np.arange(-_AROUND, _AROUND, 4)
    around = (paths.take(n + window, axis=0, mode="clip") for n in range(0, len(paths), _EVERY))
    medians = np.array([np.median(poses, axis=0) for poses in around])
    return medians[np.arange(len(paths)) // _EVERY]


def _without_stillness(paths: Array, first: int, last: int) -> tuple[int, int]:
    """A stroke of noise beside a movement costs almost nothing to join to it, so it is cut off."""
    path = paths[first : last + 1]
    left, nearing = (np.linalg.norm(path - path[end], axis=1) for end in (0, -1))
    start = int(np.argmax(left > _STILL * left.max())) - _MARGIN
    end = int(np.argmax(nearing[::-1] > _STILL * nearing.max())) - _MARGIN
    return first + max(start, 0), last - max(end, 0)


def _group(
    times: Array, paths: Array, rests: Array, strokes: Iterable[Stroke], known: Sequence[float]
) -> list[tuple[int, int]]:
    """The first and last frame of each movement. Strokes of different methods may overlap."""
    spans = np.searchsorted(times, [stroke[:2] for stroke in strokes]).reshape(-1, 2)
    if not len(spans):
        return []
    cuts = np.unique(spans)
    penalty = _penalty(np.linalg.norm(paths[spans[:, 1]] - paths[spans[:, 0]], axis=1))
    gains = _gains(times[cuts], paths[cuts], _end_costs(times, paths, rests)[:, cuts], penalty)

    reach = gains.shape[1]
    passed = np.searchsorted(np.sort(known), times[cuts])
    held = passed[:, None] - passed[np.maximum(np.arange(len(cuts))[:, None] - np.arange(reach), 0)]
    # One recognition makes a run free, and more make it costly.
    gains += penalty * np.where(held > 1, -held, held)
    totals = np.zeros(reach + len(cuts))  # the best up to each cut, after a margin of zeros
    lengths = np.zeros(len(cuts), dtype=int)  # in cuts, of the movement that ends there, if any
    for cut, gain in enumerate(gains):
        totals[reach + cut] = totals[reach + cut - 1]
        options = totals[reach + cut : cut : -1] + gain
        lengths[cut] = options.argmax()
        totals[reach + cut] = options[lengths[cut]]

    movements, cut = [], len(cuts) - 1
    while cut > 0:
        if lengths[cut]:
            movements.append((int(cuts[cut - lengths[cut]]), int(cuts[cut])))
        cut -= max(1, lengths[cut])
    return movements[::-1]


def _penalty(strokes: Array) -> float:
    """From the length of the stroke by which half of all the distance has been covered."""
    ordered = np.sort(strokes)
    typical = ordered[np.searchsorted(np.cumsum(ordered), ordered.sum() / 2)]
    return float(np.clip(_SCORING.penalty * typical, *_SCORING.penalty_range))


def _end_costs(times: Array, paths: Array, rests: Array) -> Array:
    """(2, frames) the score lost by ending there: for a run that returns, and one that does not."""
    velocities = np.gradient(paths, times, axis=0).reshape(len(paths), len(CHAINS), -1)
    frames, gap = np.arange(len(paths)), _SCORING.passing / (times[1] - times[0])
    speeds = np.linalg.norm(velocities, axis=2)
    smooth = gaussian_filter1d(speeds, gap / 2, axis=0, mode="nearest")
    passing = smooth.take([frames - round(gap), frames + round(gap)], 0, mode="clip").min(axis=0)
    second, fastest = np.sort(passing, axis=1)[:, -2:].T
    # A limb that stops and turns back, as between two jabs, is not swinging through.
    swinging = np.clip(fastest - _SCORING.alone * second, 0, speeds.max(axis=1))
    off_rest = np.linalg.norm(paths - rests, axis=1)
    returning = _SCORING.off_rest * off_rest + _SCORING.swinging * swinging
    return np.array([returning, _SCORING.unsettled * np.linalg.norm(passing, axis=1)])


def _gains(times: Array, poses: Array, costs: Array, penalty: float) -> Array:
    """(cuts, lengths): the score, less the penalty, of the run that ends at a cut; 0 for no run."""
    count = len(times)
    reach = int((np.arange(count) - np.searchsorted(times, times - LONGEST)).max()) + 1
    apart = np.zeros((reach, count), dtype=np.float32)  # of each pose and the one so many before
    gains = np.full((reach, count), -np.inf, dtype=np.float32)
    gains[0] = 0
    for length in range(1, reach):
        direct = apart[length, length:] = _distances(poses[length:] - poses[:-length])
        around = direct.copy()
        for back in range(1, length):
            by_way_of = apart[length - back, length - back : -back] + apart[back, length:]
            np.maximum(around, by_way_of, out=around)
        ends = (costs[:, length:] + costs[:, :-length]) / 2
        score = np.maximum((around - direct) / 2 - ends[0], _SCORING.one_way * direct - ends[1])
        seconds = times[length:] - times[:-length]
        fits = (seconds >= SHORTEST) & (seconds <= LONGEST)
        score -= penalty * (1 + _SCORING.penalty_rate * seconds)
        gains[length, length:][fits] = score[fits]
    return gains.T


def _distances(shifts: Array) -> Array:
    """A 4-norm over the limbs, in which the limb that leads counts the most.

    By the plain distance, from the apex of a left punch to that of a right is the longest way.
    """
    squared = (shifts**2).reshape(len(shifts), len(CHAINS), -1).sum(axis=2)
    return (squared**2).sum(axis=1) ** 0.25
