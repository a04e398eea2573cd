"""How far a simulator that waits for nobody may run ahead of the controllers.

Gazebo steps on the wall clock, and two things can fall behind it on a busy machine:

- ros2_control's time, which comes from /clock through the bridge. While that stands still, the PD
  controller repeats its last torque, so the robot moves with no feedback.
- The motor controller's reference. Its last window runs out, and brakes the robot in mid-stroke.

The stamps of joint_states are ros2_control's time. So the simulator is allowed to run until

    min(newest state's stamp + ahead, newest window's start + window life).
"""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Slack:
    """In seconds of simulated time, but for `patience`.

    Attributes:
        ahead: Two periods of joint_states, so that the next grant has one period to arrive in.
        moving: The life of a window that moves: half the time for which it follows the commands.
        resting: The life of one that holds still. Those come at least every 0.14 s.
        patience: Wall time for which a motor controller is awaited, before it is taken to be gone.
        creep: One physics step.
    """

    ahead: float = 0.02
    moving: float = 0.06
    resting: float = 0.16
    patience: float = 2.0
    creep: float = 0.001


SLACK = Slack()
_RESET = 0.5  # seconds by which a stamp has to go back to mean that the world was reset


class Lockstep:
    """Feed it the states and the windows, and let the simulator run to each `grant`."""

    def __init__(self) -> None:
        self._granted = self._state_limit = -math.inf
        self._window_limit = math.inf
        self._progress = self._stamp = -math.inf

    def observe_state(self, stamp: float) -> None:
        """Take the `stamp` of a message of joint_states, in seconds."""
        if stamp < self._stamp - _RESET:
            self._granted, self._window_limit = -math.inf, math.inf
        self._stamp, self._state_limit = stamp, stamp + SLACK.ahead

    def observe_window(self, start: float, moving: bool) -> None:
        """Take a window of the reference.

        Args:
            start: Its stamp, in seconds.
            moving: Whether any of its points has a velocity.
        """
        self._window_limit = start + (SLACK.moving if moving else SLACK.resting)

    def grant(self, now: float) -> float | None:
        """The simulated time to run to, if it is later than the last one given.

        Call this after each message, and every few hundredths of a second. ros2_control publishes
        only as the world steps, so a world that paused before /clock had caught up would wait for
        ever. It is therefore let on by single steps.

        Args:
            now: Seconds on a steady wall clock.
        """
        waited = now - self._progress
        if waited > SLACK.patience:
            self._window_limit = math.inf
        limit = min(self._state_limit, self._window_limit)
        if limit < self._granted + SLACK.creep / 2:
            limit = self._granted + SLACK.creep
            if waited < SLACK.ahead or limit > self._window_limit:
                return None
        if not math.isfinite(limit):
            return None
        self._granted, self._progress = limit, now
        return limit
