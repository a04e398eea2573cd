"""The limits that the reference keeps, whatever a behaviour asks.

The reference advances in steps of constant acceleration, so it is continuous in position and
velocity by construction. Each step leaves every joint room to brake before its limit.
"""

import numpy as np

from primitive_control.model.dynamics import Dynamics
from primitive_control.model.keep_out import STANDOFF
from primitive_control.model.limits import STEP as STEP
from primitive_control.model.limits import top_speeds as top_speeds
from primitive_control.model.robot import Robot
from primitive_core.arrays import Array

_CLOSING_TIME = 0.08  # a hand may near the body at its clearance divided by this
_SLIDE = 0.5  # m/s at which a hand that is caught behind the body is led round it
_SWEEPS = 12
_NEAR = 0.35  # metres


class Safety:
    """Position, velocity and acceleration limits, and the hands kept out of the head and torso."""

    def __init__(self, robot: Robot) -> None:
        self.speeds = top_speeds(robot)
        self._robot, self._keep_out = robot, robot.keep_out
        self._change = robot.acceleration * STEP
        self._bounds = np.array([robot.upper, robot.lower])
        self._reach = np.array([[2.0], [-2.0]]) * robot.acceleration
        self._dynamics = Dynamics(robot.model)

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

    def steer(self, positions: Array, velocities: Array, wanted: Array) -> Array:
        """`wanted`, less whatever would take a hand into the body. The hand slides along it."""
        dynamics, keep_out = self._dynamics, self._keep_out
        dynamics.pose(positions + velocities * STEP)
        movable = (positions > self._robot.lower + 0.02) & (positions < self._robot.upper - 0.02)
        compliance = self._robot.retargeter.compliance * np.where(movable, 1, 0.05)
        located = keep_out.locate(dynamics.positions, dynamics.rotations)
        clearances = keep_out.clearances(located)
        walls = []
        for volume, hand in np.argwhere(clearances < _NEAR):
            away, round_it = keep_out.gradients(dynamics, located, volume, hand)
            least = (STANDOFF - clearances[volume, hand]) / _CLOSING_TIME
            walls.append((least, away, away * compliance / (away**2 @ compliance + 1e-4)))
            if (excess := least - away @ wanted) > 0:
                along, slow = round_it * compliance, min(excess, _SLIDE) - round_it @ wanted
                wanted = wanted + along * max(slow, 0) / (along @ round_it + 1e-2)
        for _ in range(_SWEEPS):  # under the chin, moving out of one volume leads into another
            before = wanted
            for least, away, push in walls:
                if (excess := least - away @ wanted) > 1e-3:
                    wanted = wanted + push * excess
            if wanted is before:
                break
        return wanted

    def keeps_out(self, places: Array, frames: Array) -> bool:
        """Whether the hands stay clear along these poses, or get no deeper than in the first."""
        located = self._keep_out.locate(places, frames)
        floor = np.minimum(self._keep_out.clearances(located[0]) - 1e-9, 0)
        return bool((self._keep_out.least_along(located) >= floor).all())
