"""Movement that is no primitive: the library's own examples, and synthetic ordinary movement."""

from collections.abc import Iterator, Sequence

import numpy as np

from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.keyframes import smooth_path
from primitive_core.motion import Motion
from primitive_perception.limits import MAX_GAP
from primitive_perception.recognition.ticks import RATE

_MOVEMENTS = 250
_POSES = 3  # that each goes through
_SECONDS = (0.8, 2.5)
_SWAY = 0.15  # how much of its range a part uses that is at rest
_FROM_REST = 0.5  # chance that the arms hang at the start or at the end
_ELEVATION = (-15, 150)  # degrees; the low end is the commoner
_RANGES = {  # the chance that such a part moves, and its joints' limits in degrees
    "waist": (0.3, (-30, -10, -15), (30, 70, 15)),
    "neck": (0.3, (-20, -15, -10), (20, 15, 10)),
    "leg": (0.2, (-25, -10, -20, 0), (90, 40, 20, 110)),
}
_ARM = (0, -40, -70, 0, -20, -20, -20), (0, 70, 70, 150, 20, 20, 20)
_MOST_SECONDS = 600.0  # of the library's background that are looked at
_PIECE = 4.0  # seconds; a longer background is sampled in pieces of this length


def babbling(joints: int) -> list[Array]:
    """(ticks, joints) random reaches, bends and steps. They are the same every time."""
    random, movements = np.random.default_rng(0), []
    for _ in range(_MOVEMENTS):
        arms = iter(_arms(random))
        parts = [
            next(arms) if part.endswith("arm") else _part(random, *_RANGES[part.split("_")[-1]])
            for part in human.PARTS
        ]
        others = random.normal(0, 0.3, (_POSES, joints - len(human.JOINTS)))
        poses = np.hstack([*map(np.radians, parts), others])
        ticks = random.uniform(*_SECONDS) * RATE
        movements.append(smooth_path(np.linspace(0, 1, _POSES), poses, round(ticks)))
    return movements


def _arms(random: np.random.Generator) -> Array:
    """(2, poses, joints) degrees: one arm alone, both alike, or each its own way."""
    arms, raised = random.uniform(*_ARM, (2, _POSES, 7)), random.random((2, _POSES)) ** 2
    arms[..., 0] = np.interp(raised, (0, 1), _ELEVATION)
    arms[..., 1] *= 0.3 + 0.7 * raised  # a low arm stays near the body
    if (way := random.integers(4)) < 2:
        arms[way] *= _SWAY
    elif way == 2:
        arms[1] = arms[0]
    if random.random() < _FROM_REST:
        arms[:, random.choice([0, -1])] *= _SWAY
    return arms


def _part(
    random: np.random.Generator, chance: float, low: Sequence[int], high: Sequence[int]
) -> Array:
    reach = random.random((_POSES, 1)) * (1 if random.random() < chance else _SWAY)
    return random.uniform(low, high, (_POSES, len(low))) * reach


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
