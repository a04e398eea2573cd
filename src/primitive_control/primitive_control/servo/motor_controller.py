"""The motor controller: from the behaviours' commands to one safe reference (Drumwright §IV-A).

The reference is sent as windows that replace each other. Each goes on from the last one, follows
the winning commands for a short while, and then brakes. If no further window comes, the robot
therefore stops. If no safe window can be found, the last one stands, and it stops too.
"""

import dataclasses
import math

import numpy as np

from primitive_control.model.dynamics import Dynamics
from primitive_control.model.limits import LEAD, STEP
from primitive_control.model.robot import Robot
from primitive_control.model.trajectory import Trajectory
from primitive_control.servo.arbitration import Arbiter, Command, Setpoints
from primitive_control.servo.guard import CollisionGuard
from primitive_control.servo.safety import Safety
from primitive_core.arrays import Array
from primitive_core.errors import InputError
from primitive_core.rhythm import at_phases

_HORIZON = 6  # steps for which a window follows the commands
_AT_REST = 5  # steps after which a window that only holds is sent again
_MAX_AHEAD = 2.0  # seconds by which a command's start may lead the clock
_LOST = 0.6  # radians between a joint and its reference, at which the reference starts afresh
_EFFORT_SHARE = 0.25  # of a joint's effort limit that a command may add

# Tried until one is free of self-collision: whether to steer, for how many steps, and at what share
# of the speed that is asked for. A clear path can fail the first by its braking alone, so the
# second brakes along that path. The last only backs away.
_ATTEMPTS = (
    (False, _HORIZON, 1.0),
    (False, 3, 1.0),
    (True, 4, 1.0),
    (True, 3, 0.4),
    (True, 3, 0.0),
)

# How a joint closes the gap to a new winner.
_RATE, _DAMPING = 10.0, 0.8  # per second; share of the velocity error removed in a step
_SPEED, _ACCELERATION = 3.0, 60.0  # the most that closing adds


class MotorController:
    """Feed it the robot's state and the commands, and send each `window` that it gives.

    Args:
        robot: Its limits are kept, and its model gives the feed-forward.

    Attributes:
        stopped: Whether a stop is latched.
        avoiding: Whether the last window was changed to keep parts of the body apart.
        resting: Whether the reference stands still, and no command asks for more.
    """

    def __init__(self, robot: Robot) -> None:
        self.robot = robot
        self.arbiter = Arbiter(len(robot.joints))
        self.stopped = self.avoiding = self.resting = False
        self._safety, self._guard = Safety(robot), CollisionGuard(robot)
        self._dynamics = Dynamics(robot.model)
        self._closing = np.minimum(robot.acceleration, _ACCELERATION)
        self._time: float | None = None
        self._window = Trajectory.holding(0.0, robot.posture)
        self._first = self._spliced = 0  # steps of the clock: the window's start, and its splice
        self._changed = False

    def observe(self, time: float, positions: Array, velocities: Array) -> str | None:
        """Take the robot's state.

        Args:
            time: Seconds on the robot's clock.
            positions, velocities: (joints,) measured, in rad and rad/s.

        Returns:
            Why the reference had to start afresh from this state, or None if it did not.
        """
        fault = None
        if self._time is not None and time < self._time:
            fault = "clock jumped back"
            self.arbiter.clear()
        elif self._time is not None and abs(self._near(time) - positions).max() > _LOST:
            fault = "robot left its reference"
        if fault or self._time is None:
            self._start(time, positions, velocities)
        self._time = time
        return fault

    def submit(self, command: Command) -> None:
        """Take a `command`, or raise InputError and leave its source's last one as it was."""
        command.trajectory.check()
        if not (math.isfinite(command.start) and math.isfinite(command.expiry)):
            raise InputError("a command's start and expiry must be finite")
        if self._time is None or self.stopped:
            return
        if command.start > self._time + _MAX_AHEAD:
            raise InputError(
                f"it starts at {command.start:.3f} s, but the robot's clock reads {self._time:.3f}"
            )
        begin = max(command.start, self._time)
        if command.trajectory.times[0] > begin + STEP:
            here = self._window.at(np.array([begin])).columns(command.joints)
            here.efforts[:] = 0
            command = dataclasses.replace(command, trajectory=here.then(command.trajectory))
        self._changed |= command.source not in self.arbiter.sources
        self.arbiter.submit(command)

    def withdraw(self, source: str) -> None:
        """Forget the command of this `source`."""
        self.arbiter.withdraw(source)
        self._changed = True

    def stop(self) -> None:
        """Brake, hold, and ignore every command until `release`."""
        self.stopped = self._changed = True
        self.arbiter.clear()

    def release(self) -> None:
        """Undo `stop`. Nothing moves until the next command."""
        self.stopped = False

    def window(self) -> Trajectory | None:
        """The reference for all joints from now on, if a new one is due."""
        if self._time is None:
            return None
        splice = max(math.ceil((self._time + LEAD) / STEP), self._spliced)
        if splice == self._spliced and not self._changed:
            return None
        first = math.floor(self._time / STEP + 1e-4)
        kept = np.clip(np.arange(first, splice + 1) - self._first, 0, len(self._window.times) - 1)
        setpoints = self.arbiter.resolve(np.arange(splice, splice + _HORIZON + 1) * STEP)
        self.resting = not self._window.velocities.any() and _is_settled(
            self._window.positions[0], setpoints
        )
        if self.resting and splice < self._first + _AT_REST and not self._changed:
            self._spliced = splice
            return None
        positions, velocities, efforts = (
            np.concatenate([old[kept[:-1]], new])
            for old, new in zip(self._columns(), self._continue(kept, setpoints), strict=True)
        )
        times = np.arange(first, first + len(positions)) * STEP
        self._window = Trajectory(times, positions, velocities, efforts)
        self._first, self._spliced, self._changed = first, splice, False
        return self._window

    def _columns(self) -> tuple[Array, Array, Array]:
        return self._window.positions, self._window.velocities, self._window.efforts

    def _near(self, time: float) -> Array:
        point = min(max(round(time / STEP) - self._first, 0), len(self._window.times) - 1)
        return self._window.positions[point]

    def _start(self, time: float, positions: Array, velocities: Array) -> None:
        """Begin with a window that brakes from the measured state."""
        self._first = self._spliced = math.floor(time / STEP + 1e-4)
        moving = self._safety.limit(positions, velocities, velocities)
        moving = np.clip(moving, -self._safety.speeds, self._safety.speeds)
        speeds = np.vstack([moving, self._safety.braking(moving)])
        path = _integrate(positions - moving * (time - self._first * STEP), speeds)
        efforts = self._feed_forward(path, speeds, moving)
        times = (self._first + np.arange(len(path))) * STEP
        self._window = Trajectory(times, path, speeds, self._clip(efforts))
        self._changed = True

    def _continue(self, kept: np.ndarray, setpoints: Setpoints) -> tuple[Array, Array, Array]:
        """Positions, velocities and efforts from the last kept point on."""
        position, velocity = self._window.positions[kept[-1]], self._window.velocities[kept[-1]]
        before = self._window.velocities[kept[-2]]
        time = self._time or 0.0
        setpoints = self._guard.redirect(time, position, velocity, setpoints, self.avoiding)
        extra = np.clip(setpoints.efforts / self.robot.effort, -_EFFORT_SHARE, _EFFORT_SHARE)
        for avoiding, steps, share in _ATTEMPTS:
            self.avoiding = avoiding
            speeds = self._pursue(position, velocity, setpoints, steps, share)
            path = _integrate(position, speeds)
            if self._guard.allows(path):
                efforts = self._feed_forward(path, speeds, before)
                shared = min(steps, len(efforts) - 1)
                efforts[:shared] += extra[:shared] * self.robot.effort
                return path, speeds, self._clip(efforts)
        positions, velocities, efforts = (column[kept[-1] :] for column in self._columns())
        return positions, velocities, efforts

    def _pursue(
        self, position: Array, velocity: Array, setpoints: Setpoints, steps: int, share: float
    ) -> Array:
        """(points, joints) velocities that follow the setpoints for some steps, and then brake."""
        if abs(velocity).max() < 1e-4 and _is_settled(position, setpoints):
            return np.array([velocity, 0 * velocity])
        speeds = [velocity]

        def advance(asked: Array) -> None:
            nonlocal position
            speeds.append(self._safety.limit(position, speeds[-1], asked))
            position = position + (speeds[-2] + speeds[-1]) * (STEP / 2)

        change = self._closing * STEP
        for wanted, goal, speed, velocity_change, _ in list(zip(*setpoints, strict=True))[:steps]:
            velocity, gap = speeds[-1], goal - position
            distance = abs(gap)
            closing = np.minimum(_RATE * distance, np.sqrt(self._closing * distance))
            error = speed + np.copysign(np.minimum(closing, _SPEED), gap) - velocity
            correction = np.minimum(np.maximum(_DAMPING * error, -change), change)
            asked = (velocity + velocity_change + correction) * wanted
            if self.avoiding:
                asked = self._guard.steer(position, velocity, share * asked, wanted)
            advance(asked)
        if steps < _HORIZON and not self.avoiding:
            for asked in self._slowing(speeds[-1], setpoints, steps):
                advance(asked)
        return np.vstack([speeds, self._safety.braking(speeds[-1])])

    def _slowing(self, velocity: Array, setpoints: Setpoints, step: int) -> Array:
        """(steps, joints) rad/s that slow down along the setpoints' path, from their `step` on.

        In the quickest stop, light joints halt while heavy ones run on, and a limb leaves its path.
        """
        count = len(self._safety.braking(velocity))
        shares = 1 - np.arange(1, count) / count
        progress = step + np.cumsum(shares + 0.5 / count)
        ahead = at_phases(
            setpoints.velocities * setpoints.wanted, progress / (len(setpoints.wanted) - 1)
        )
        return shares[:, None] * ahead

    def _feed_forward(self, path: Array, speeds: Array, before: Array) -> Array:
        """(points, joints) the efforts that inverse dynamics gives."""
        around = np.vstack([before, speeds, speeds[-1]])
        accelerations = (around[2:] - around[:-2]) / (2 * STEP)
        accelerations[-1] = 0  # the last effort is held for ever
        states = zip(path, speeds, accelerations, strict=True)
        return np.array([self._dynamics.effort(*state) for state in states])

    def _clip(self, efforts: Array) -> Array:
        return np.clip(efforts, -self.robot.effort, self.robot.effort)


def _is_settled(position: Array, setpoints: Setpoints) -> bool:
    """Whether all that is asked is to stay in this pose."""
    moving = (
        setpoints.velocities.any() or setpoints.velocity_changes.any() or setpoints.efforts.any()
    )
    return not moving and abs(setpoints.wanted * (setpoints.positions - position)).max() < 1e-5


def _integrate(position: Array, speeds: Array) -> Array:
    return position + (speeds.cumsum(axis=0) - (speeds + speeds[0]) / 2) * STEP
