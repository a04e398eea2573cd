"""The motor controller's node: /joint_commands in, the PD controller's reference out."""

import time

from sensor_msgs.msg import JointState
from std_msgs.msg import Bool
from std_srvs.srv import Trigger
from trajectory_msgs.msg import JointTrajectory

from primitive_control.nodes import conversions
from primitive_control.nodes.states import StateListener
from primitive_control.servo.motor_controller import MotorController
from primitive_core.errors import InputError
from primitive_msgs.msg import JointCommand
from primitive_ros.nodes import qos, scheduling
from primitive_ros.nodes.node import DIAGNOSTICS_PERIOD, Node
from primitive_ros.nodes.spinning import spin

_AT_REST = 0.06  # seconds between the states that are read, so that a window is still on time
_DISCOVERY = 3.0  # seconds after which there is taken to be no director


class MotorControllerNode(Node):
    """It runs on the stamps of /joint_states, and sends nothing without them."""

    def __init__(self) -> None:
        super().__init__("motor_controller")
        self._robot = conversions.robot_parameter(self)
        self._controller: MotorController
        self._balance = None
        if self._robot.stance:  # imported here, so that a fixed base starts as quickly without
            from primitive_control.nodes.standing import BalanceTopics
            from primitive_control.servo.standing_controller import StandingController

            self._controller = StandingController(self._robot)
            self._balance = BalanceTopics(self, self._controller)
        else:
            self._controller = MotorController(self._robot)
        self._reader = conversions.StateReader(self._robot)
        self._now = self._heard_at = 0.0
        self._told = self._obeying = False
        self._started = time.monotonic()
        self._windows = self.create_publisher(
            JointTrajectory, "pd_controller/joint_trajectory", qos.EVENTS
        )
        self._latch = self.create_publisher(Bool, "stopped", qos.LATCHED)
        self.create_subscription(Bool, "director/stopped", self._inherit, qos.LATCHED)
        self._states = StateListener(self, self._observe, self._is_resting, _AT_REST)
        self.subscribe_stream(JointCommand, "joint_commands", self._submit)
        self.create_service(Trigger, "stop", lambda _, reply: self._set_stop(True, reply))
        self.create_service(Trigger, "release", lambda _, reply: self._set_stop(False, reply))
        self.wall_timer(DIAGNOSTICS_PERIOD, self._check)

    def _is_resting(self) -> bool:
        return not self._balance and self._controller.resting

    def _observe(self, message: JointState) -> None:
        if state := self._reader.read(message):
            with self.health.frame():
                self._now, self._heard_at = state[0], time.monotonic()
                if self._balance:
                    self._balance.sense()
                if fault := self._controller.observe(*state):
                    self.health.fault(fault)
                self._publish()
                if self._balance and self._balance.report(self._now):
                    self._set_stop(True, Trigger.Response())

    def _submit(self, message: JointCommand) -> None:
        if not self._obeying:
            return  # it may yet turn out that a stop is latched
        self._states.catch_up()
        try:
            if message.trajectory.points:
                self._controller.submit(conversions.read_command(self._robot, message, self._now))
            else:
                self._controller.withdraw(message.source)
        except InputError as error:
            self.health.fault("refused commands")
            self.get_logger().warning(
                f"command from {message.source!r} refused: {error}", throttle_duration_sec=1.0
            )
        self._publish()

    def _set_stop(self, stopped: bool, reply: Trigger.Response) -> Trigger.Response:
        self._states.catch_up()
        self._told = self._obeying = True
        (self._controller.stop if stopped else self._controller.release)()
        self._publish()
        self._latch.publish(Bool(data=self._controller.stopped))
        reply.success, reply.message = True, "stopped until released" if stopped else "released"
        if self._controller.stopped != stopped:
            reply.success, reply.message = False, "the robot has fallen; stand it up first"
        return reply

    def _inherit(self, message: Bool) -> None:
        """The director remembers a stop, so that restarting this node does not release it."""
        self._obeying = True
        if message.data and not self._told:
            self._set_stop(True, Trigger.Response())

    def _publish(self) -> None:
        if window := self._controller.window():
            start = max(float(window.times[0]), 1e-9)  # a zero stamp would mean "on arrival"
            joints, frame = self._robot.joints, self._robot.base_link
            self._windows.publish(conversions.trajectory_message(joints, window, start, frame))
            if self._controller.avoiding:
                self.health.fault("self-collision avoided")
        self._states.adapt()

    def _check(self) -> None:
        if time.monotonic() - self._started > _DISCOVERY:
            self._obeying |= not self.count_publishers("director/stopped")
        if self._balance:
            self._balance.check()
        self.health.condition("stopped", self._controller.stopped)
        self.health.condition("no joint states", time.monotonic() - self._heard_at > 1, error=True)
        self.health.values["joints never heard of"] = ", ".join(self._reader.missing) or "none"
        self.health.values["sources"] = ", ".join(self._controller.arbiter.sources) or "none"


def main() -> None:
    spin(MotorControllerNode, scheduling.CONTROL)


if __name__ == "__main__":
    main()
