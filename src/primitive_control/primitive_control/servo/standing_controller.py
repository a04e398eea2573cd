"""The motor controller of a robot that stands on a floor.

The fixed base's controller arbitrates, and keeps the limits and the body clear. Its reference then
passes through the balance filter, and gains the efforts that carry the weight and the stabiliser's.
"""

import math

import mujoco
import numpy as np

from primitive_control.model.balance_filter import BalanceFilter, Reference
from primitive_control.model.limits import LEAD, STEP
from primitive_control.model.robot import Robot
from primitive_control.model.stance import BOTH, Imu, Stance
from primitive_control.model.trajectory import Trajectory
from primitive_control.servo.arbitration import Command
from primitive_control.servo.motor_controller import MotorController
from primitive_control.servo.stabiliser import Stabiliser
from primitive_core.arrays import Array

_FILTERED = 3  # steps of a window that are balanced, after its splice
_SETTLING = 8  # steps in which the legs then come to rest, if no other window comes
_LANDING, _LANDING_PRIORITY = 2.0, -(2**31)  # seconds for which the legs are sent home; the lowest
_TIPPED = 0.015  # radians by which a lone sole must roll before the reference gives way
_FLATTENING = 8  # steps that the sole then has to come flat, before it gives way again
_STALE = 0.1  # seconds after which a reading of the IMU is not used


class StandingController(MotorController):
    """Feed it the IMU too, with `sense`. It sends a window at every step, even at rest.

    Args:
        robot: It has a `stance`.

    Attributes:
        stabiliser: Has the estimate of the base's pose.
        planted: Whether the left and the right foot are meant to be on the floor.
        limiting: Whether the last window departs from the commands, to keep the balance.
        fallen: Whether the robot has fallen. That latches a stop, until it stands and is released.
    """

    def __init__(self, robot: Robot) -> None:
        assert robot.stance is not None
        super().__init__(robot)
        self._stance: Stance = robot.stance
        self._filter, self.stabiliser = BalanceFilter(robot, self._stance), Stabiliser(self._stance)
        self.planted, self.limiting, self.fallen = BOTH, False, False
        self._imu: tuple[float, Imu] | None = None
        self._references: dict[int, Reference] = {}  # by the step of the clock
        self._efforts: dict[int, Array] = {}
        self._sent = -1  # the step of the last splice
        self._gave_way = -_FLATTENING  # the step at which the reference last did

    @property
    def sensing(self) -> bool:
        """Whether the IMU's last reading is fresh."""
        return self._imu is not None and abs((self._time or 0.0) - self._imu[0]) < _STALE

    def sense(self, time: float, imu: Imu) -> None:
        """Take a reading of the `imu`, made at `time` on the robot's clock."""
        self._imu = time, imu

    def observe(self, time: float, positions: Array, velocities: Array) -> str | None:
        """Take the robot's `time`, `positions` and `velocities`, as `MotorController` does."""
        as_commanded = positions
        if self._references and self._time is not None and time >= self._time and not self.fallen:
            as_commanded = positions - self._reference(time).positions[7:] + self._near(time)
        fault = super().observe(time, as_commanded, velocities)
        if fault or not self._references:
            self._start(time, positions, 0 * velocities)
            self._references = {self._first: self._filter.start(positions)}
            self._efforts, self._sent = {}, -1
        imu = self._imu[1] if self._imu and self.sensing else None
        self.stabiliser.observe(self._reference(time), positions, velocities, imu)
        if self.stabiliser.fallen and not self.fallen:
            self.fallen = True
            self.stop()
            self._start(time, positions, 0 * velocities)
            return "the robot fell"
        return fault

    def release(self) -> None:
        """Undo `stop`, unless the robot still lies where it fell."""
        if self.fallen and self.stabiliser.standing:
            self.fallen, self._references = False, {}
        if not self.fallen:
            super().release()

    def window(self) -> Trajectory | None:
        """The reference for all joints from now on, if a new one is due."""
        if self.fallen or self._time is None or not self._references:
            return super().window() if self.fallen else None
        if not all(self.planted):
            self._offer_landing(self._time)
        changed = super().window() is not None
        splice = max(math.ceil((self._time + LEAD) / STEP), self._sent)
        if splice == self._sent and not changed:
            return None
        first, last = math.floor(self._time / STEP + 1e-4), splice + _FILTERED
        if (known := max(self._references)) < splice:  # it is late: the robot has been settling
            self._catch_up(known, first)
            known = max(self._references)
        self._give_way(begin := min(known, splice))
        self._advance(begin, splice, last)
        self._references = {k: v for k, v in self._references.items() if k >= first}
        self._efforts = {k: v for k, v in self._efforts.items() if k >= first}
        self._sent, self.planted = splice, self._references[splice].planted
        return self._assemble(first, last)

    def _feed_forward(self, path: Array, speeds: Array, before: Array) -> Array:
        return np.zeros_like(path)  # it is found after the balance filter

    def _commanded(self, steps: np.ndarray) -> tuple[Array, Array, Array]:
        rows = np.clip(steps - self._first, 0, len(self._window.times) - 1)
        return (
            self._window.positions[rows],
            self._window.velocities[rows],
            self._window.efforts[rows],
        )

    def _reference(self, time: float) -> Reference:
        step = min(
            max(math.floor(time / STEP + 1e-4), min(self._references)), max(self._references)
        )
        before, after = self._references[step], self._references.get(step + 1)
        if after is None:
            return before
        elapsed, positions = time - step * STEP, before.positions.copy()
        velocities = before.velocities + after.accelerations * elapsed
        mean = (before.velocities + velocities) / 2
        mujoco.mj_integratePos(self._stance.floating, positions, mean, elapsed)
        return Reference(positions, velocities, after.accelerations, after.planted)

    def _offer_landing(self, time: float) -> None:
        """Whenever nothing else commands the legs, as after a stop, the lifted foot comes down."""
        legs = np.flatnonzero(self._stance.legs.mask)
        home = Trajectory.holding(time, self.robot.posture[legs])
        self.arbiter.submit(
            Command("landing", _LANDING_PRIORITY, time, time + _LANDING, legs, home)
        )

    def _give_way(self, step: int) -> None:
        """If the robot has been tipped while on one foot, start to recover at this step."""
        reference, (angle, rate) = self._references[step], self.stabiliser.tipping
        if (
            abs(angle) < _TIPPED
            or all(reference.planted)
            or 0 <= step - self._gave_way < _FLATTENING
        ):
            return
        if (rolled := self._filter.give_way(reference, angle + rate * LEAD, rate)) is not reference:
            self._references[step], self._gave_way = rolled, step

    def _catch_up(self, known: int, first: int) -> None:
        """After a long gap, start again from where the last window came to rest."""
        if first - known > _SETTLING // 2:
            rested = self._settled(
                self._references[known], self._commanded(np.array([first]))[0][0]
            )
            self._references, self._efforts = {first: rested}, {}

    def _advance(self, begin: int, splice: int, last: int) -> None:
        """Filter the commands from one step to another, and find the efforts on the way."""
        poses, speeds, extra = self._commanded(np.arange(begin, last + 1))
        for row, step in enumerate(range(begin, last)):
            now = self._references[step]
            self._references[step + 1] = then = self._filter.step(now, poses[row], speeds[row:][:2])
            mean = (now.accelerations + then.accelerations) / 2
            efforts = self._filter.body.efforts(mean, then.planted, self.stabiliser.shift)
            self._efforts[step] = efforts + extra[row] * ~self._stance.legs.mask
            if step == splice:
                self.limiting = self._filter.limiting

    def _settled(self, end: Reference, pose: Array) -> Reference:
        """Where the base and the legs come to rest after `end`, with the other joints at `pose`."""
        positions = end.positions.copy()
        mujoco.mj_integratePos(
            self._stance.floating, positions, end.velocities, _SETTLING * STEP / 2
        )
        joints = np.where(self._stance.legs.mask, positions[7:], pose)
        positions[7:] = np.clip(joints, self.robot.lower, self.robot.upper)
        return Reference(positions, 0 * end.velocities, 0 * end.velocities, end.planted)

    def _assemble(self, first: int, last: int) -> Trajectory:
        """The filtered steps, and a tail in which the legs slow together and the others brake."""
        end, legs = self._references[last], self._stance.legs.mask
        steps = np.arange(last, max(last + _SETTLING, self._first + len(self._window.times)) + 1)
        poses, speeds, _ = self._commanded(steps)
        gone = np.minimum(steps - last, _SETTLING)[:, None] / _SETTLING
        slowing = end.velocities[6:] * _SETTLING * STEP * gone * (1 - gone / 2)
        tail = end.positions[7:] + np.where(legs, slowing, poses - poses[0])
        tail = np.clip(tail, self.robot.lower, self.robot.upper)
        speeds = np.where(legs, end.velocities[6:] * (1 - gone), speeds)
        speeds[0] = end.velocities[6:]
        holding = self._filter.body.holding(self._settled(end, tail[-1]).positions, end.planted)
        fading = holding + (self._efforts[last - 1] - holding) * (1 - gone) ** 4
        near = [self._references[step] for step in range(first, last)]
        return Trajectory(
            np.arange(first, steps[-1] + 1) * STEP,
            np.vstack([*(each.positions[7:] for each in near), tail]),
            np.vstack([*(each.velocities[6:] for each in near), speeds]),
            self._clip(np.vstack([*(self._efforts[step] for step in range(first, last)), fading])),
        )
