"""The behaviours: the defensive posture, following a person, and one primitive (Drumwright §IV).

Each sends its wish for the next moments, again and again. One that falls silent soon expires.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from primitive_control.model.dynamics import Dynamics
from primitive_control.model.robot import Robot
from primitive_control.model.trajectory import Trajectory
from primitive_control.planning import shaping as strokes
from primitive_control.planning.adaptation import Adaptation, Shape
from primitive_control.servo.arbitration import Command
from primitive_control.servo.safety import STEP
from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.vocabulary import defensive_posture

POSTURE_PRIORITY, FOLLOW_PRIORITY, PRIMITIVE_PRIORITY = 0, 10, 100
LEASE = 0.5  # seconds for which a command counts
REFRESH = 0.1  # seconds between a behaviour's commands

_SMOOTHING = 30.0  # rad/s: the bandwidth at which a person is followed
_COMMITTED, _SETTLING = 2, 13  # steps that are too near to change, and in which the filter settles
_BLEND = 0.65  # share of a movement's way back after which the next may take over


class PostureBehaviour:
    """Always tries to reach the defensive posture, which the built-in strikes start from."""

    def __init__(self, robot: Robot, mirrored: bool) -> None:
        mirror = human.mirror_angles(defensive_posture())
        self.pose = robot.retargeter.pose(mirror) if mirrored else robot.posture

    def command(self, now: float) -> Command:
        joints, wish = np.arange(len(self.pose)), Trajectory.holding(now, self.pose)
        return Command("posture", POSTURE_PRIORITY, now, now + LEASE, joints, wish)


class FollowBehaviour:
    """Copies a person's pose, frame by frame. A part that is not tracked is left to the posture."""

    def __init__(self, robot: Robot, mirrored: bool) -> None:
        self._retargeter, self._mirrored = robot.retargeter, mirrored
        self._guard = defensive_posture()
        self._parts = {
            part: np.isin(human.JOINTS, human.PARTS[part]) for part in robot.retargeter.parts
        }
        self._goal = robot.posture
        self._wish = Trajectory.holding(-math.inf, robot.posture)
        self._joints = np.zeros(len(robot.joints), dtype=bool)

    def command(self, now: float, angles: Array) -> Command | None:
        """(JOINTS,) the person's newest angles, NaN where they are not tracked."""
        angles = human.mirror_angles(angles) if self._mirrored else angles
        known = abs(angles) < 2 * np.pi
        tracked = [part for part, joints in self._parts.items() if known[joints][:2].any()]
        if not tracked:
            return None
        joints = np.any([self._retargeter.parts[part] for part in tracked], axis=0)
        complete = np.where(known, angles, self._guard)[None]
        going_on = 0 <= now - self._wish.times[0] < LEASE
        self._goal = self._retargeter.follow(complete, self._goal if going_on else None)[0]

        # The wish goes on from the last one, as a critically damped filter of the newest pose.
        times = (math.floor(now / STEP) + np.arange(_COMMITTED + _SETTLING)) * STEP
        last = (self._wish if going_on else Trajectory.holding(now, self._goal)).at(times)
        positions = np.where(self._joints, last.positions, self._goal)
        velocities = last.velocities * self._joints
        gap, speed = positions[_COMMITTED] - self._goal, velocities[_COMMITTED]
        passed = STEP * np.arange(_SETTLING)[:, None]
        drift, decay = (speed + _SMOOTHING * gap) * passed, np.exp(-_SMOOTHING * passed)
        positions[_COMMITTED:] = self._goal + (gap + drift) * decay
        velocities[_COMMITTED:] = (speed - _SMOOTHING * drift) * decay
        self._wish = wish = Trajectory(times, positions, velocities, last.efforts)
        self._joints = joints
        indices = np.flatnonzero(joints)
        return Command("follow", FOLLOW_PRIORITY, now, now + LEASE, indices, wish.columns(indices))


@dataclass(eq=False)
class PrimitiveBehaviour:
    """One movement under way: its reference on the robot's clock, and how well that is tracked.

    Attributes:
        free: A mask of the joints that it drives.
        trajectory: For those joints, from the start of any approach to the end.
        begin: When its phase is 0.
        undisturbed: Whether it runs whole and as planned, so that it can be learned from.
        handed_over: When another movement takes some of its joints.
    """

    source: str
    adaptation: Adaptation
    free: np.ndarray
    shape: Shape
    trajectory: Trajectory
    begin: float
    undisturbed: bool
    handed_over: float = math.inf

    def __post_init__(self) -> None:
        self.start = float(self.trajectory.times[0])
        self.end = self.begin + self.shape.duration
        apex = self.adaptation.primitive.apex
        self.apex = self.begin + apex * self.shape.duration
        self.blend = self.begin + (apex + _BLEND * (1 - apex)) * self.shape.duration
        self.error = self.worst_error = 0.0
        self.target_error = math.nan
        self.phases: list[float] = []
        self.errors: list[Array] = []
        self._last: tuple[float, Array] | None = None

    def phase(self, time: float) -> float:
        return min(max((time - self.begin) / self.shape.duration, 0.0), 1.0)

    def command(self, now: float, until: float = math.inf) -> Command:
        start = max(now, self.start)
        expiry = min(start + LEASE, self.end, until)
        times = np.arange(math.floor(start / STEP) - 1, max(expiry, start) / STEP + 2) * STEP
        wish = self.trajectory.at(times)
        beyond = times > self.end  # it may end in motion, and must not brake before then
        wish.velocities[beyond] = self.trajectory.velocities[-1]
        wish.positions[beyond] += wish.velocities[beyond] * (times[beyond, None] - self.end)
        return Command(
            self.source, PRIMITIVE_PRIORITY, start, expiry, np.flatnonzero(self.free), wish
        )

    def reshape(self, shape: Shape, time: float) -> None:
        """Change over to another shape from `time` on, in time for the apex."""
        stroke = strokes.timed(shape.path, self.begin, shape.duration, np.zeros_like(shape.path))
        state = self.trajectory.at(np.array([time]))
        before = self.trajectory.at(self.trajectory.times[self.trajectory.times < time - 1e-3])
        self.trajectory = before.then(strokes.joined(stroke, state, self.apex - time))
        self.shape, self.undisturbed = shape, False

    def watch(self, mechanics: Dynamics, time: float, positions: Array) -> None:
        """Compare the robot with the reference."""
        if time < self.start:
            return
        effector = self.adaptation.effector
        wanted = self._pose(time, positions)
        offset = mechanics.place(positions, effector) - mechanics.place(wanted, effector)
        self.error = float(np.sqrt(offset @ offset)) if time <= self.handed_over else 0.0
        if time >= self.begin:
            self.worst_error = max(self.worst_error, self.error)
            self.phases.append(self.phase(time))
            self.errors.append((wanted - positions)[self.free])
        if time >= self.apex - 1e-6 and math.isnan(self.target_error):
            then, earlier = self._last or (time - 1, offset)
            missed = offset + (earlier - offset) * (time - self.apex) / (time - then)
            if self.shape.target is not None:
                reference = mechanics.place(self._pose(self.apex, positions), effector)
                missed = missed + reference - self.shape.target
            self.target_error = float(np.linalg.norm(missed))
        self._last = time, offset

    def _pose(self, time: float, others: Array) -> Array:
        pose = others.copy()
        pose[self.free] = self.trajectory.at(np.array([time])).positions[0]
        return pose
