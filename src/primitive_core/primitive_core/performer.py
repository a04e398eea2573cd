"""A synthetic performer, for the demo and for tests: movements that no library has seen."""

from collections.abc import Sequence

import numpy as np

from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.keyframes import smooth_path
from primitive_core.library import Library
from primitive_core.motion import Label, Points
from primitive_core.rotations import swing_twist
from primitive_core.vocabulary import defensive_posture

# Movements outside the vocabulary: seconds, and poses in degrees that differ from the guard.
_WAVING = {"right_shoulder_elevation": 85, "right_shoulder_sweep": 35, "right_shoulder_twist": 70}
_ARMS_DOWN = {
    f"{side}_{joint}": angle
    for side in human.SIDES
    for joint, angle in (("shoulder_elevation", 5), ("shoulder_sweep", 5), ("elbow", 12))
}
DISTRACTIONS: dict[str, tuple[float, list[dict[str, int]]]] = {
    "wave": (2.4, [_WAVING | {"right_elbow": bend} for bend in (100, 60, 110, 60, 100)]),
    "bow": (2.4, [_ARMS_DOWN, _ARMS_DOWN | {"waist_pitch": 40, "neck_pitch": 15}, _ARMS_DOWN]),
}
_PAUSE = (0.7, 1.1)  # seconds between movements
_SPEED = (0.75, 1.3)
_APPROACH = 0.6  # seconds to move between the end of one movement and the start of the next


def synthetic_performance(
    library: Library,
    script: Sequence[str] | None = None,
    *,
    seed: int = 0,
    rate: float = 60.0,
    noise: float = 0.003,
) -> tuple[Points, list[Label]]:
    """A body of random size, place and heading performs random mixtures at random speeds.

    Args:
        library: What to perform.
        script: Names from the library or from `DISTRACTIONS`. By default, up to ten movements in
            random order, with the distractions among them.
        seed: The same seed gives the same performance.
        rate: Frames a second.
        noise: Standard deviation of each coordinate, in metres.

    Returns:
        The landmarks, and a label for every movement, distractions included.
    """
    random = np.random.default_rng(seed)
    if script is None:
        script = [str(name) for _ in range(2) for name in random.permutation(library.names)][:10]
        script.insert(len(script) // 3 + 1, "wave")
        script.insert(2 * len(script) // 3 + 1, "bow")

    pieces: list[Array] = []
    labels = []
    for name in script:
        movement = _movement(library, name, random, rate)
        if pieces and not np.allclose(pieces[-1][-1], movement[0], atol=0.01):
            pieces.append(_path([pieces[-1][-1], movement[0]], _APPROACH * rate))
        pieces.append(np.tile(movement[0], (round(random.uniform(*_PAUSE) * rate), 1)))
        start = sum(map(len, pieces)) / rate
        pieces.append(movement)
        labels.append(Label(start, start + (len(movement) - 1) / rate, name))
    pieces.append(np.tile(pieces[-1][-1], (round(_PAUSE[0] * rate), 1)))

    body = human.landmark_positions(np.concatenate(pieces)) * random.uniform(0.85, 1.1)
    facing = swing_twist([0, 0, random.uniform(-np.pi, np.pi)])
    positions = body @ facing.T + (*random.uniform(-2, 2, 2), 0.95)
    positions += random.normal(0, noise, positions.shape)
    return Points(np.arange(len(positions)) / rate, human.LANDMARKS, positions), labels


def _movement(library: Library, name: str, random: np.random.Generator, rate: float) -> Array:
    guard = defensive_posture()
    if name in DISTRACTIONS and name not in library:
        duration, changes = DISTRACTIONS[name]
        poses = np.tile(guard, (len(changes) + 2, 1))
        for pose, change in zip(poses[1:], changes, strict=False):
            pose[[human.JOINTS.index(joint) for joint in change]] = np.radians([*change.values()])
        return _path(list(poses), duration * rate)
    primitive = library[name]
    mixing = random.dirichlet(np.full(len(primitive.mixing), 0.3)) @ primitive.mixing
    duration = primitive.duration(mixing) / random.uniform(*_SPEED)
    angles = primitive.motion(mixing, duration, rate).select(human.JOINTS).angles
    return np.where(np.isnan(angles), 0.0, angles)


def _path(poses: list[Array], frames: float) -> Array:
    return smooth_path(np.linspace(0, 1, len(poses)), np.array(poses), max(2, round(frames)))
