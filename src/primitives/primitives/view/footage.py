"""What is noted during a run, to be rendered once the real-time work is over."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.motion import Motion

FRAME_RATE = 25
MAX_SHOTS = 10 * 60 * FRAME_RATE


class Shot(NamedTuple):
    """One frame of a film.

    Attributes:
        person: (human.JOINTS,) radians. If they are NaN in every shot, the robot is filmed alone.
        robot: (robot.joints,) radians.
        recognised: The caption under the person.
        performing: The caption under the robot.
        base: (7,) x, y, z, qw, qx, qy, qz of a free-standing robot's base, in a world whose floor
            is at z = 0. None for a fixed base, which is filmed with no floor.
        support: (corners, 2) its support polygon in that world, in metres, with corners in order.
    """

    person: Array
    robot: Array
    recognised: str
    performing: str
    base: Array | None = None
    support: Array | None = None


def beside_teacher(
    shots: Sequence[Shot], taught: Motion, phases: Sequence[tuple[float, float]], caption: str
) -> list[Shot]:
    """Put the taught movement beside the robot's, in step with it.

    Args:
        shots: Of the robot, `FRAME_RATE` a second.
        taught: The person's movement.
        phases: Pairs of a time in the film, in seconds, and the phase that the robot had reached
            then, both increasing. Beyond these the person goes on at the mean pace, to phase 0
            and to phase 1. With fewer than two pairs, they stay in their first pose.
        caption: To go under the person.
    """
    phase = np.zeros(len(shots))
    if len(phases) > 1:
        times, reached = np.transpose(phases)
        now = np.arange(len(shots)) / FRAME_RATE
        pace = np.ptp(reached) / max(np.ptp(times), 1 / FRAME_RATE)
        phase = np.interp(now, times, reached) + pace * (now - now.clip(times[0], times[-1]))
    person = taught.select(human.JOINTS)
    at = person.times[0] + phase * person.duration
    angles = np.column_stack([np.interp(at, person.times, column) for column in person.angles.T])
    return [
        shot._replace(person=pose, recognised=caption)
        for shot, pose in zip(shots, angles, strict=True)
    ]
