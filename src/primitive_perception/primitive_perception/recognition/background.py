"""Movement that is no primitive: the library's own examples, and synthetic ordinary movement."""

from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np

from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.gaps import unbroken_stretches
from primitive_core.keyframes import pose_angles, smooth_path
from primitive_core.motion import Motion
from primitive_core.timing import MAX_GAP
from primitive_perception.recognition.resampling import RATE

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
_GAITS, _GAIT_TICKS = 75, 2 * RATE
_HERTZ = (0.7, 1.6)
_CHORES, _CHORE_SECONDS = 200, (1.2, 2.6)
_PLACES = (  # of the left fist in a chore: metres forward, left and up from its shoulder
    (0.16, -0.16, 0.14),  # the face
    (0.04, -0.08, 0.28),  # the hair
    (0.15, -0.22, -0.10),  # the chest
    (0.14, -0.36, -0.04),  # the other shoulder
    (0.28, -0.34, -0.24),  # the other arm
    (0.17, -0.16, -0.36),  # the belly
    (0.38, -0.14, -0.28),  # a table
    (0.36, 0.12, -0.30),  # its side
    (0.42, -0.04, 0.02),  # a shelf
    (0.10, 0.04, -0.55),  # the thigh
    (0.46, -0.06, -0.30),  # the floor, from a stoop
    (0.22, -0.28, -0.42),  # the other hip
    (-0.12, 0.14, -0.46),  # the back
)
_VARIANTS = 4  # of each place
_RUB = 0.14  # radians
_STOOPING = 0.3  # share of the chores
_GESTURES, _MOST_STOPS, _GESTURE_PLACES = 32, 5, 80  # so many gestures for each number of stops
_IN_FRONT, _REACH = ((0.2, -0.8, -0.6), (1, 0.8, 1)), (0.25, 0.55)  # directions, and metres
_HANGING = np.radians([0, 0, 0, 15, 0, 0, 0])  # an arm
_ARMS = np.isin(human.JOINTS, human.PARTS["left_arm"] + human.PARTS["right_arm"])
_LEGS = np.isin(human.JOINTS, human.PARTS["left_leg"] + human.PARTS["right_leg"])
_MOST_SECONDS = 600.0  # of the library's background that are looked at
_NEWEST_SECONDS = 60.0
_PIECE = 10.0  # seconds; a longer stretch is cut into pieces of this length


@cache
def babbling(joints: int) -> list[Array]:
    """Random reaches, bends, gaits and chores, each (ticks, `joints`). They never change."""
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
    gaits = [
        np.radians(_gait(random, index % 3 == 0) + random.normal(0, 5, len(human.JOINTS)))
        for index in range(_GAITS)
    ]
    padding = (0, 0), (0, joints - len(human.JOINTS))
    movements += [np.pad(poses, padding) for poses in (*gaits, *_chores(random))]
    return [poses.astype(np.float32) for poses in movements]


def gestures(joints: int) -> Array:
    """(gestures, ticks, `joints`): a hand, or both alike, goes to a few places in front and back.

    They share the way up and the way down with most taught gestures. So only what lies between can
    make a movement nearer to an exemplar than to these.
    """
    moving = _arm_gestures()
    still = _HANGING + 0 * moving
    poses = np.zeros((3 * len(moving), 2 * RATE, joints), np.float32)
    sides = (moving, still), (still, moving), (moving, moving)
    poses[..., np.flatnonzero(_ARMS)] = np.concatenate([np.dstack(pair) for pair in sides])
    return poses


@cache
def _arm_gestures() -> Array:
    """(gestures, ticks, an arm's joints)."""
    random = np.random.default_rng(0)
    reaches = random.uniform(*_IN_FRONT, (_GESTURE_PLACES, 3))
    reaches *= random.uniform(*_REACH, (len(reaches), 1)) / np.linalg.norm(reaches, axis=1)[:, None]
    places, arms = np.array([_hand_at(random, at) for at in reaches]), []
    for stops in range(1, _MOST_STOPS + 1):
        poses = np.tile(_HANGING, (stops + 2, _GESTURES, 1))
        poses[1:-1] = places[random.integers(len(places), size=(stops, _GESTURES))]
        path = smooth_path(np.linspace(0, 1, stops + 2), poses.reshape(stops + 2, -1), 2 * RATE)
        arms.append(path.reshape(len(path), -1, 7).swapaxes(0, 1))
    return np.concatenate(arms)


def _gait(random: np.random.Generator, jumping: bool) -> Array:
    """(ticks, JOINTS) degrees: from a walk to a run, or with both sides together, jumps."""
    cycle = _cycle(random, _GAIT_TICKS)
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


def _chores(random: np.random.Generator) -> Iterator[Array]:
    """(ticks, JOINTS): the hands go about the body and before it, and may rub where they go."""
    places = np.array([_hand_at(random, place) for place in _PLACES * _VARIANTS])
    for _ in range(_CHORES):
        poses = np.zeros((_POSES, len(human.JOINTS)))
        arms = places[random.integers(len(places), size=(2, _POSES))]
        if (way := random.integers(4)) < 2:
            arms[way] = arms[way, 0]
        elif way == 2:
            arms[1] = arms[0]
        poses[:, _ARMS] = np.hstack(list(arms))
        poses[:, :3] = np.radians(_part(random, 0.6, *_RANGES["waist"][1:]))
        if random.random() < _STOOPING:
            depth = random.random((_POSES, 1))
            poses[:, 1:2] = depth * random.uniform(0.3, 1.4)
            poses[:, _LEGS] = np.tile(depth * random.random() * (1.5, 0.2, 0, 2.0), 2)
        ticks = round(random.uniform(*_CHORE_SECONDS) * RATE)
        path = smooth_path(np.linspace(0, 1, _POSES), poses, ticks)
        if random.random() < 0.5:
            cycle = _cycle(random, ticks)
            path[:, _ARMS] += np.c_[np.sin(cycle), np.cos(cycle)] @ random.normal(0, _RUB, (2, 14))
        yield path


def _hand_at(random: np.random.Generator, place: Sequence[float]) -> Array:
    """The angles of an arm whose fist is near this place."""
    reach = place + random.uniform(-0.06, 0.06, 3)
    shoulder = np.array([0, human.SHOULDER_WIDTH / 2, human.TORSO])
    arm = {"fist": shoulder + reach, "elbow": [-0.3, random.uniform(0.1, 1), -1], "turn": 0}
    angles = pose_angles({"waist": [0, 0, 0], "left": arm, "right": ["mirror"]}, np.zeros(3))
    return angles[_ARMS][:7]


def _cycle(random: np.random.Generator, ticks: int) -> Array:
    return 2 * np.pi * (np.arange(ticks) / RATE * random.uniform(*_HERTZ) + random.random())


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


def recorded(
    background: Sequence[Motion], joints: Sequence[str]
) -> tuple[list[Array], list[Array]]:
    """A library's background as stretches without gaps, of bounded total length.

    Args:
        background: The library's, the newest last.
        joints: The columns wanted.

    Returns:
        The newest minute, which holds the user's corrections and so must be used whole; and a
        sample of the rest. Each stretch is (ticks, joints) radians.
    """
    pieces = [
        (stretch, start, min(start + _PIECE, stretch.times[-1]))
        for motion in filter(len, background)
        for stretch in unbroken_stretches(motion)
        for start in np.arange(stretch.times[0], stretch.times[-1], _PIECE)
    ][::-1]
    seconds = np.array([end - start for _, start, end in pieces])
    newest = int(np.searchsorted(seconds.cumsum() - seconds, _NEWEST_SECONDS))
    drawn = newest + np.random.default_rng(0).permutation(len(pieces) - newest)
    drawn = drawn[seconds[drawn].cumsum() <= _MOST_SECONDS]

    def poses(stretch: Motion, start: float, end: float) -> Array:
        times = start + np.arange((end - start) * RATE + 0.01) / RATE
        return stretch.between(start - MAX_GAP, end + MAX_GAP).select(joints).resample(times).angles

    return [poses(*piece) for piece in pieces[:newest]], [poses(*pieces[i]) for i in sorted(drawn)]
