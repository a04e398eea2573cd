"""The whole control stack without ROS, on a clock that is stepped as fast as it can go."""

import math

import numpy as np

from primitive_control.executive.director import Director
from primitive_control.executive.movement import Movement
from primitive_control.executive.plan import Plan
from primitive_control.model.limits import STATE_PERIOD
from primitive_control.model.robot import BASE_COLUMNS, Robot
from primitive_control.model.stance import Imu
from primitive_control.model.trajectory import Trajectory
from primitive_control.planning.request import Request
from primitive_control.servo.motor_controller import MotorController
from primitive_control.servo.standing_controller import StandingController
from primitive_control.simulation.simulator import Simulator
from primitive_control.simulation.standing import StandingSimulator
from primitive_core.arrays import Array
from primitive_core.library import Library
from primitive_core.motion import Motion


class Rehearsal:
    """A director, a motor controller and a simulator, wired as their nodes are.

    Args:
        robot: The robot to simulate. One that was opened with `base="free"` stands on a floor.
        library: The primitives that it can perform.
        plan: What it does unprompted, and in reply to recognition events. By default, nothing.
        learn: Whether to correct each primitive's feed-forward over repetitions.
        mass_scale: Multiplies the simulated masses, and not the model's, to try a wrong model.

    Attributes:
        director: Takes requests with `submit`.
        movements: Those that are over, in the order in which they ended.
    """

    def __init__(
        self,
        robot: Robot,
        library: Library,
        plan: Plan | None = None,
        *,
        learn: bool = False,
        mass_scale: float = 1.0,
    ) -> None:
        self.robot = robot
        self.movements: list[Movement] = []
        self.controller = StandingController(robot) if robot.stance else MotorController(robot)
        self.director = Director(
            robot, library, plan or Plan(), self.controller.submit, self._note, learn=learn
        )
        simulate = StandingSimulator if robot.stance else Simulator
        self.simulator = simulate(robot, mass_scale, start=self.director.posture.pose)
        self._window = Trajectory.holding(0.0, self.director.posture.pose)
        self._log: list[tuple[float, Array, Array]] = []
        self._bases: list[Array] = []
        self._exchange()

    @property
    def base(self) -> Motion | None:
        """A free base's true pose in the world, over `BASE_COLUMNS`. None for a fixed one."""
        if not self._bases:
            return None
        return Motion(
            np.array([time for time, *_ in self._log]), BASE_COLUMNS, np.array(self._bases)
        )

    @property
    def motion(self) -> Motion:
        """The robot's joint positions so far, in radians at 100 Hz."""
        times, positions, _ = zip(*self._log, strict=True)
        return Motion(np.array(times), self.robot.joints, np.array(positions))

    @property
    def reference(self) -> Motion:
        """What the motor controller asked for, at the same times."""
        times, _, positions = zip(*self._log, strict=True)
        return Motion(np.array(times), self.robot.joints, np.array(positions))

    def run(self, seconds: float = STATE_PERIOD) -> None:
        """Advance the clock by `seconds`, rounded up to a whole joint state."""
        for _ in range(math.ceil(seconds / STATE_PERIOD - 1e-6)):
            if window := self.controller.window():
                self._window = window
                self.simulator.follow(window)
            self.simulator.advance(STATE_PERIOD)
            self._exchange()

    def perform(self, request: Request | str) -> Movement:
        """Submit `request`, or a primitive's name, and run until that movement is over."""
        movement = self.director.submit(Request(request) if isinstance(request, str) else request)
        while not movement.over:
            self.run()
        return movement

    def finish(self) -> None:
        """Run until nothing is under way or waiting."""
        while self.director.pending:
            self.run()

    def _measure(self) -> tuple[float, Array, Array, Imu | None]:
        """What the robot's sensors give the controllers."""
        simulator = self.simulator
        imu = simulator.imu if isinstance(simulator, StandingSimulator) else None
        return simulator.time, simulator.positions, simulator.velocities, imu

    def _exchange(self) -> None:
        simulator, controller = self.simulator, self.controller
        time, positions, velocities, imu = self._measure()
        self._log.append(
            (time, simulator.positions, self._window.at(np.array([time])).positions[0])
        )
        if isinstance(simulator, StandingSimulator):
            self._bases.append(simulator.base_pose)
        if imu and isinstance(controller, StandingController):
            controller.sense(time, imu)
            if controller.fallen and not self.director.stopped:
                self.director.stop(True, fallen=True)
        controller.observe(time, positions, velocities)
        self.director.observe(time, positions, velocities)

    def _note(self, movement: Movement) -> None:
        if movement.over:
            self.movements.append(movement)
