"""Movement that is no primitive: the library's own examples, and synthetic ordinary movement."""

from collections.abc import Iterator, Sequence

import numpy as np

from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.keyframes import smooth_path
from primitive_core.motion import Motion
from primitive_perception.limits import MAX_GAP
from primitive_perception.recognition.ticks import RATE

_MOVEMENTS = 150
_SECONDS = (0.5, 2.0)
_MOVES = {"waist": 0.3, "neck": 0.3, "arm": 0.6, "leg": 0.25}  # chance that such a part takes part
_SWAY = 0.15  # how much of its range a part uses that does not
_BOTH_ARMS = 0.3  # chance that the arms mirror each other
_RANGES = {  # degrees
    "waist": ((-30, 30), (-10, 60), (-15, 15)),
    "neck": ((-20, 20), (-15, 15), (-10, 10)),
    "arm": ((-30, 150), (-40, 70), (-70, 70), (0, 140), (-20, 20), (-20, 20), (-20, 20)),
    "leg": ((-25, 90), (-10, 40), (-20, 20), (0, 110)),
}
_MOST_SECONDS = 600.0  # of the library's background that are looked at
_PIECE = 4.0  # seconds; a longer background is sampled in pieces of this length


def babbling(joints: int) -> Iterator[Array]:
    """(ticks, joints) random reaches, bends and steps. They are the same every time."""
    random = np.random.default_rng(0)
    kinds = [part.rpartition("_")[2] for part in human.PARTS]
    part = np.repeat(range(len(kinds)), [len(names) for names in human.PARTS.values()])
    low, high = np.radians([limits for kind in kinds for limits in _RANGES[kind]]).T
    left, right = (np.isin(human.JOINTS, human.PARTS[f"{side}_arm"]) for side in human.SIDES)
    for _ in range(_MOVEMENTS):
        moves = random.random(len(kinds)) < [_MOVES[kind] for kind in kinds]
        reach = random.random((3, len(kinds))) * np.where(moves, 1, _SWAY)
        poses = random.uniform(low, high, (3, len(low))) * reach[:, part]
        if random.random() < _BOTH_ARMS:
            poses[:, left] = poses[:, right]
        poses = np.hstack([poses, random.normal(0, 0.3, (3, joints - len(low)))])
        yield smooth_path(np.linspace(0, 1, 3), poses, round(random.uniform(*_SECONDS) * RATE))


def recorded(background: Sequence[Motion], joints: Sequence[str]) -> Iterator[Array]:
    """(ticks, joints) stretches of these motions, without gaps, and of bounded total length."""
    pieces = []
    for motion in filter(len, background):
        breaks = np.flatnonzero(np.diff(motion.times) > MAX_GAP) + 1
        pieces += [(motion, times[0], times[-1]) for times in np.split(motion.times, breaks)]
    if sum(end - start for _, start, end in pieces) > _MOST_SECONDS:
        pieces = [
            (motion, time, min(time + _PIECE, end))
            for motion, start, end in pieces
            for time in np.arange(start, end, _PIECE)
        ]
        drawn = np.random.default_rng(0).permutation(len(pieces))[: int(_MOST_SECONDS / _PIECE)]
        pieces = [pieces[index] for index in drawn]
    for motion, start, end in pieces:
        times = start + np.arange((end - start) * RATE + 0.01) / RATE
        yield motion.between(start - MAX_GAP, end + MAX_GAP).select(joints).resample(times).angles
