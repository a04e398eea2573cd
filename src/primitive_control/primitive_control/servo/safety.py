"""The limits that the reference keeps, whatever a behaviour asks.

The reference advances in steps of constant acceleration, so it is continuous in position and
velocity by construction. Each step leaves every joint room to brake before its limit.
"""

import numpy as np

from primitive_control.model.limits import STEP, top_speeds
from primitive_control.model.robot import Robot
from primitive_core.arrays import Array


class Safety:
    """The position, velocity and acceleration limits of a `robot`."""

    def __init__(self, robot: Robot) -> None:
        self.speeds = top_speeds(robot)
        self._change = robot.acceleration * STEP
        self._bounds = np.array([robot.upper, robot.lower])
        self._reach = np.array([[2.0], [-2.0]]) * robot.acceleration

    def limit(self, positions: Array, velocities: Array, wanted: Array) -> Array:
        """The velocities nearest to `wanted` that the next step may end with.

        Args:
            positions, velocities: (joints,) at the start of the step, in rad and rad/s.
            wanted: (joints,) rad/s.

        Returns:
            (joints,) rad/s.
        """
        # After the step there must be room for v·STEP/2 + v²/2a, which covers a stop in steps.
        room = np.maximum(self._reach * (self._bounds - positions - velocities * (STEP / 2)), 0)
        up, down = np.minimum(np.sqrt(self._change**2 + room) - self._change, self.speeds)
        allowed = np.minimum(np.maximum(wanted, -down), up)
        return np.minimum(np.maximum(allowed, velocities - self._change), velocities + self._change)

    def braking(self, velocities: Array) -> Array:
        """(steps, joints) rad/s: the quickest stop from (joints,) `velocities`, down to zero."""
        steps = int((abs(velocities) / self._change).max()) + 1
        lost = np.arange(1, steps + 1)[:, None] * self._change
        return np.sign(velocities) * np.maximum(abs(velocities) - lost, 0)
