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
_RHYTHMS, _RHYTHM_TICKS = 100, 2 * RATE
_HERTZ = (0.7, 1.6)
_MOST_SECONDS = 600.0  # of the library's background that are looked at
_PIECE = 4.0  # seconds; a longer background is sampled in pieces of this length


def babbling(joints: int) -> list[Array]:
    """(ticks, joints) random reaches, bends, steps and rhythms. They are the same every time."""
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
    beats = np.arange(_RHYTHM_TICKS) / RATE * 2 * np.pi
    for _ in range(_RHYTHMS):
        cycle = beats * random.uniform(*_HERTZ) + random.uniform(0, 2 * np.pi)
        kind = random.integers(4)
        swings = _scrubbing(random, cycle) if kind == 3 else _gait(random, cycle, kind == 2)
        poses = np.radians(swings + random.normal(0, 5, len(human.JOINTS)))
        movements.append(np.pad(poses, ((0, 0), (0, joints - len(human.JOINTS)))))
    return movements


def _gait(random: np.random.Generator, cycle: Array, jumping: bool) -> Array:
    """(ticks, JOINTS) degrees: from a walk to a run, or with both sides together, jumps."""
    vigour, swing = random.random(), np.sin(cycle)
    angles = {"waist_pitch": 10 * vigour, "waist_yaw": 0 if jumping else 8 * swing}
    for side, sign in zip(human.SIDES, (1, 1 if jumping else -1), strict=True):
        arm, knee = (15 + 35 * vigour) * sign * swing, swing if jumping else np.cos(cycle)
        angles |= {
            f"{side}_shoulder_elevation": 30 + 1.5 * arm if jumping else arm,
            f"{side}_shoulder_sweep": 10,
            f"{side}_elbow": 20 + (0 if jumping else 75 * vigour) + 15 * sign * swing,
            f"{side}_hip_flexion": 15 - (20 + 15 * vigour) * sign * swing,
            f"{side}_knee": 25 * (1 + vigour) * (1 - sign * knee),
        }
    return np.column_stack([angles.get(joint, 0) + 0 * cycle for joint in human.JOINTS])


def _scrubbing(random: np.random.Generator, cycle: Array) -> Array:
    """(ticks, JOINTS) degrees: the arms circle about a pose, and the body leans."""
    first, centre, last = np.hstack(list(_arms(random)))
    circle = np.outer(np.sin(cycle), first - centre) + np.outer(np.cos(cycle), last - centre)
    angles = np.zeros((len(cycle), len(human.JOINTS)))
    arms = np.isin(human.JOINTS, human.PARTS["left_arm"] + human.PARTS["right_arm"])
    angles[:, arms] = centre + 0.3 * circle
    angles[:, human.JOINTS.index("waist_pitch")] = random.uniform(0, 35)
    return angles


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
