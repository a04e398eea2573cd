"""Which behaviour each joint obeys: the one of highest priority (Drumwright §IV-A)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from primitive_control.model.trajectory import Trajectory
from primitive_core.arrays import Array
from primitive_core.errors import InputError

MAX_SOURCES = 64
_MAX_DEFECT = 0.3  # rad/s. More than this is a corner in the wish, not a curve.


@dataclass(frozen=True, eq=False)
class Command:
    """A behaviour's wish, which counts from `start` until `expiry` on the robot's clock.

    Attributes:
        source: Who asks. A command replaces the last one from its source.
        joints: The indices of the robot's joints, one for each column of the trajectory.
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
        speeding: How much the same command's velocity grows during the step.
    """

    wanted: np.ndarray
    positions: Array
    velocities: Array
    speeding: Array
    efforts: Array


class Arbiter:
    """Keeps each source's last command. Among equal priorities, the newest source wins."""

    def __init__(self, joints: int) -> None:
        self._joints = joints
        self._commands: dict[str, Command] = {}

    @property
    def sources(self) -> list[str]:
        return list(self._commands)

    def submit(self, command: Command) -> None:
        if command.source not in self._commands and len(self._commands) >= MAX_SOURCES:
            raise InputError(f"there are already {MAX_SOURCES} sources of commands")
        self._commands[command.source] = command

    def withdraw(self, source: str) -> None:
        self._commands.pop(source, None)

    def clear(self) -> None:
        self._commands.clear()

    def resolve(self, times: Array) -> Setpoints:
        """The winning wishes between evenly spaced `times`. Expired commands are forgotten."""
        starts = times[:-1] + 1e-6
        self._commands = {s: c for s, c in self._commands.items() if c.expiry > starts[0]}
        around = np.concatenate([[2 * times[0] - times[1]], times, [2 * times[-1] - times[-2]]])
        wanted = np.zeros((len(starts), self._joints), dtype=bool)
        values = np.zeros((4, *wanted.shape))
        for command in sorted(self._commands.values(), key=lambda command: command.priority):
            steps = slice(*starts.searchsorted((command.start, command.expiry)))
            wish = command.trajectory.at(around)
            speeds = _stepwise(wish)
            asked = np.array(
                (wish.positions[1:-2], speeds[:-1], speeds[1:] - speeds[:-1], wish.efforts[1:-2])
            )
            values[:, steps, command.joints] = asked[:, steps]
            wanted[steps, command.joints] = True
        return Setpoints(wanted, *values)


def _stepwise(wish: Trajectory) -> Array:
    """Velocities for the inner points, at which constant accelerations meet their positions."""
    slopes = (wish.positions[1:] - wish.positions[:-1]) / (wish.times[1] - wish.times[0])
    defects = slopes - (wish.velocities[1:] + wish.velocities[:-1]) / 2
    defects *= abs(defects) < _MAX_DEFECT
    return wish.velocities[1:-1] + (defects[1:] + defects[:-1]) / 2
