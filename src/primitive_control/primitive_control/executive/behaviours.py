"""The behaviours: the rest posture, following a person, and one primitive (Drumwright §IV).

Each sends its setpoints for the next moments, again and again. One that falls silent soon expires.
"""

from __future__ import annotations

import math

import numpy as np

from primitive_control.model.dynamics import Dynamics
from primitive_control.model.limits import STEP
from primitive_control.model.robot import Robot
from primitive_control.model.trajectory import Trajectory
from primitive_control.planning.planned import PlannedMovement
from primitive_control.servo.arbitration import Command
from primitive_core.arrays import Array

POSTURE_PRIORITY, IDLE_PRIORITY, FOLLOW_PRIORITY, PRIMITIVE_PRIORITY = 0, 5, 10, 100
LEASE = 0.5  # seconds for which a command counts
REFRESH = 0.1  # seconds between a behaviour's commands

_BATCH = 20  # joint states whose clearance is measured together


def posture_command(now: float, pose: Array) -> Command:
    """Hold every joint at `pose`, (joints,) radians, from `now` on the robot's clock."""
    joints, hold = np.arange(len(pose)), Trajectory.holding(now, pose)
    return Command("posture", POSTURE_PRIORITY, now, now + LEASE, joints, hold)


def follow_command(now: float, joints: np.ndarray, trajectory: Trajectory) -> Command:
    """Follow a person from `now`, with a `trajectory` for the `joints` of these indices."""
    return Command("follow", FOLLOW_PRIORITY, now, now + LEASE, joints, trajectory)


class PrimitiveBehaviour:
    """One movement under way: it sends the planned trajectory, and measures how that is tracked.

    Args:
        robot: The robot.
        source: The name under which its commands are arbitrated.
        planned: Its trajectory, which the director replaces when it plans again.

    Attributes:
        disturbed: Whether another movement started meanwhile.
        handed_over: When another movement takes some of its joints.
        on_course: When the effector was last near its reference.
        error, worst_error: The effector's latest and largest distance from its reference, metres.
        target_error: Its distance from the target at the apex, in metres. NaN until then.
        phases, errors: At each joint state, the phase and the driven joints' errors in radians.
    """

    def __init__(self, robot: Robot, source: str, planned: PlannedMovement) -> None:
        self._robot, self.source, self.planned = robot, source, planned
        self.disturbed, self.handed_over, self.on_course = False, math.inf, planned.start
        self.error = self.worst_error = 0.0
        self.target_error = self._clearance = math.nan
        self.phases: list[float] = []
        self.errors: list[Array] = []
        self._last: tuple[float, Array] | None = None
        self._unchecked: list[Array] = []

    def commands(self, now: float, held: np.ndarray, until: float = math.inf) -> list[Command]:
        """The setpoints for one lease.

        Args:
            now: Seconds on the robot's clock.
            held: (joints,) mask of the idle joints to hold too, at a priority just above rest.
            until: An earlier time at which they expire.
        """
        planned = self.planned
        start = max(now, planned.start)
        expiry = min(start + LEASE, planned.end, until)
        times = np.arange(math.floor(start / STEP) - 1, max(expiry, start) / STEP + 2) * STEP
        window = planned.trajectory.at(times)
        beyond = times > planned.end  # it may end in motion, and must not brake before then
        window.velocities[beyond] = planned.trajectory.velocities[-1]
        window.positions[beyond] += window.velocities[beyond] * (times[beyond, None] - planned.end)
        return [
            Command(source, priority, start, expiry, np.flatnonzero(mask), window.columns(mask))
            for source, priority, mask in (
                (self.source, PRIMITIVE_PRIORITY, planned.free),
                (f"{self.source}, idle limbs", IDLE_PRIORITY, held),
            )
            if mask.any()
        ]

    def watch(self, dynamics: Dynamics, time: float, positions: Array) -> None:
        """Compare the robot with the reference.

        Args:
            dynamics: For forward kinematics.
            time: Of the joint state, on the robot's clock.
            positions: (joints,) radians, as measured.
        """
        planned = self.planned
        if time < planned.start:
            return
        effector = planned.adaptation.effector
        wanted = self._pose(time, positions)
        offset = dynamics.position(positions, effector) - dynamics.position(wanted, effector)
        self.error = float(np.sqrt(offset @ offset)) if time <= self.handed_over else 0.0
        if time >= planned.begin:
            self.worst_error = max(self.worst_error, self.error)
            if planned.undisturbed:
                self.phases.append(min((time - planned.begin) / planned.shape.duration, 1.0))
                self.errors.append((wanted - positions)[planned.free])
        if time >= planned.apex - 1e-6 and math.isnan(self.target_error):
            then, earlier = self._last or (time - 1, offset)
            missed = offset + (earlier - offset) * min((time - planned.apex) / (time - then), 1)
            if planned.shape.target is not None:
                reference = dynamics.position(self._pose(planned.apex, positions), effector)
                missed = missed + reference - planned.shape.target
            self.target_error = float(np.linalg.norm(missed))
        self._last = time, offset
        self._unchecked.append(positions)
        if len(self._unchecked) >= _BATCH:
            self.clearance()

    def clearance(self) -> float:
        """The least distance between two parts of the body so far, as measured, in metres."""
        if self._unchecked:
            latest = self._robot.collisions.clearance(np.array(self._unchecked[::2]))
            self._clearance, self._unchecked = float(np.fmin(self._clearance, latest)), []
        return self._clearance

    def _pose(self, time: float, others: Array) -> Array:
        wanted = self.planned.trajectory.at(np.array([time])).positions[0]
        return np.where(self.planned.free, wanted, others)
