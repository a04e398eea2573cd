"""Which behaviour each joint obeys: the one of highest priority (Drumwright §IV-A)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from primitive_control.model.trajectory import Trajectory
from primitive_core.arrays import Array
from primitive_core.errors import InputError

MAX_SOURCES = 64
_MAX_DEFECT = 0.3  # rad/s. More than this is a corner in the command, not a curve.


@dataclass(frozen=True, eq=False)
class Command:
    """What one behaviour asks of some joints.

    Attributes:
        source: Who asks. A command replaces the last one from its source.
        priority: Each joint obeys the highest.
        start, expiry: Seconds on the robot's clock between which it counts.
        joints: The indices of the robot's joints, one for each column of the trajectory.
        trajectory: The setpoints. Its efforts are added to the feed-forward.
    """

    source: str
    priority: int
    start: float
    expiry: float
    joints: np.ndarray
    trajectory: Trajectory


class Setpoints(NamedTuple):
    """What the winners ask for over some steps. Each is (steps, joints), and 0 where none does.

    Attributes:
        wanted: Whether any command asks for the joint.
        positions, velocities, efforts: At the start of the step.
        velocity_changes: How much the same command's velocity grows during the step.
    """

    wanted: np.ndarray
    positions: Array
    velocities: Array
    velocity_changes: Array
    efforts: Array


class Arbiter:
    """Keeps each source's last command. Among equal priorities, the newest source wins.

    Args:
        joints: How many the robot has.
    """

    def __init__(self, joints: int) -> None:
        self._joints = joints
        self._commands: dict[str, Command] = {}

    @property
    def sources(self) -> list[str]:
        """Those that have a command, oldest first."""
        return list(self._commands)

    def submit(self, command: Command) -> None:
        """Let `command` replace the last from its source. Raises InputError past `MAX_SOURCES`."""
        if command.source not in self._commands and len(self._commands) >= MAX_SOURCES:
            raise InputError(f"there are already {MAX_SOURCES} sources of commands")
        self._commands[command.source] = command

    def withdraw(self, source: str) -> None:
        """Forget the command of this `source`."""
        self._commands.pop(source, None)

    def clear(self) -> None:
        """Forget every command."""
        self._commands.clear()

    def resolve(self, times: Array) -> Setpoints:
        """The winning setpoints. Expired commands are forgotten.

        Args:
            times: (steps + 1,) evenly spaced seconds, at which the steps begin and end.
        """
        starts = times[:-1] + 1e-6
        self._commands = {s: c for s, c in self._commands.items() if c.expiry > starts[0]}
        around = np.concatenate([[2 * times[0] - times[1]], times, [2 * times[-1] - times[-2]]])
        wanted = np.zeros((len(starts), self._joints), dtype=bool)
        values = np.zeros((4, *wanted.shape))
        for command in sorted(self._commands.values(), key=lambda command: command.priority):
            steps = slice(*starts.searchsorted((command.start, command.expiry)))
            trajectory = command.trajectory.at(around)
            speeds = _stepwise(trajectory)
            asked = np.array(
                (
                    trajectory.positions[1:-2],
                    speeds[:-1],
                    speeds[1:] - speeds[:-1],
                    trajectory.efforts[1:-2],
                )
            )
            values[:, steps, command.joints] = asked[:, steps]
            wanted[steps, command.joints] = True
        return Setpoints(wanted, *values)


def _stepwise(trajectory: Trajectory) -> Array:
    """Velocities for the inner points, at which constant accelerations meet their positions."""
    slopes = (trajectory.positions[1:] - trajectory.positions[:-1]) / (
        trajectory.times[1] - trajectory.times[0]
    )
    defects = slopes - (trajectory.velocities[1:] + trajectory.velocities[:-1]) / 2
    defects *= abs(defects) < _MAX_DEFECT
    return trajectory.velocities[1:-1] + (defects[1:] + defects[:-1]) / 2
