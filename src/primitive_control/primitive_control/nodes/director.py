"""The director's node: recognitions and goals in, the behaviours' /joint_commands out."""

import math
import time

from geometry_msgs.msg import PointStamped
from sensor_msgs.msg import JointState
from std_msgs.msg import Bool

from primitive_control.executive.behaviours import LEASE
from primitive_control.executive.director import Director
from primitive_control.executive.events import FinishEvent, RecognitionEvent
from primitive_control.executive.movement import Movement
from primitive_control.executive.plan import load_plan
from primitive_control.nodes import conversions
from primitive_control.nodes.perform_action import PerformAction
from primitive_control.nodes.states import StateListener
from primitive_control.nodes.target_frames import TargetFrames
from primitive_control.servo.arbitration import Command
from primitive_core.errors import InputError
from primitive_msgs.msg import (
    FinishedPrimitive,
    JointCommand,
    Performance,
    PerformanceReport,
    RecognizedPrimitive,
)
from primitive_ros.nodes import qos
from primitive_ros.nodes.frames import from_point, message_angles
from primitive_ros.nodes.library import follow_library
from primitive_ros.nodes.node import Node
from primitive_ros.nodes.polling import polled, waiting
from primitive_ros.nodes.spinning import spin
from primitive_ros.nodes.stamps import to_header, to_seconds

_AT_REST = 0.4 * LEASE  # seconds between the states that are read, and the commands that follow
_SILENCE = 3.0  # seconds without joint states after which a movement is aborted


class DirectorNode(Node):
    """It runs on the stamps of /joint_states, and starts nothing without a motor controller."""

    def __init__(self) -> None:
        super().__init__("director")
        self._robot = conversions.robot_parameter(self)
        library = follow_library(self, lambda new: self._director.use_library(new))
        plan = load_plan(
            self.parameter("plan", "imitate", "A shipped plan's name, or a YAML file.")
            or "imitate",
            library,
        )
        learn = self.parameter("learn", False, "Correct the feed-forward over repetitions.")
        self._director = Director(
            self._robot,
            library,
            plan,
            self._send,
            self._announce,
            learn=learn,
            stopwatch=time.monotonic,
        )
        self._reader = conversions.StateReader(self._robot)
        self._now = self._heard_at = 0.0
        self._connected = False
        self._pose, self._frames = self._director.posture.pose, TargetFrames(self, self._robot)

        self._commands = self.create_publisher(JointCommand, "joint_commands", qos.EVENTS)
        self._performances = self.create_publisher(Performance, "performances", qos.EVENTS)
        self._reports = self.create_publisher(PerformanceReport, "performance_reports", qos.EVENTS)
        self._memory = self.create_publisher(Bool, "director/stopped", qos.LATCHED)
        self._memory.publish(Bool(data=False))
        self._falls = self._robot.stance and self.create_subscription(
            Bool, "fallen", polled, qos.LATCHED
        )
        self._fallen = False
        self.create_subscription(Bool, "stopped", self._stop, qos.LATCHED)
        self._states = StateListener(self, self._observe, lambda: self._director.resting, _AT_REST)
        self.create_subscription(PointStamped, "target", self._move_target, qos.LATEST)
        self.subscribe_stream(RecognizedPrimitive, "recognized_primitive", self._hear)
        self.subscribe_stream(FinishedPrimitive, "finished_primitive", self._hear_finish)
        self.create_subscription(Bool, "teaching", self._teach, qos.LATCHED)
        if plan.follow:
            self.create_subscription(JointState, "human/joint_states", self._see, qos.LATEST)
        self._action = PerformAction(
            self, self._director, self._announce, self._outcome, self._states.catch_up
        )
        self.wall_timer(0.1, self._check)

    def _observe(self, message: JointState) -> None:
        if self._connected and (state := self._reader.read(message)):
            with self.health.frame():
                self._now, self._pose, self._heard_at = state[0], state[1], time.monotonic()
                self._director.observe(*state)
                self._action.update()

    def _hear(self, message: RecognizedPrimitive) -> None:
        self._states.catch_up()
        duration = to_seconds(message.predicted_end) - to_seconds(message.start)
        target = from_point(message.predicted_target)
        when = to_seconds(message.header.stamp)
        # Whoever else publishes recognitions may never say when they finish.
        ongoing = self.count_publishers("finished_primitive") >= self.count_publishers(
            "recognized_primitive"
        )
        self._director.hear(
            RecognitionEvent(
                message.name, duration, message.phase, message.mixing, target, when, ongoing
            )
        )

    def _hear_finish(self, message: FinishedPrimitive) -> None:
        when = to_seconds(message.header.stamp)
        self._director.hear_finish(
            FinishEvent(message.name, message.cycles, message.confirmed, when)
        )

    def _teach(self, message: Bool) -> None:
        self._director.teach(message.data)

    def _see(self, message: JointState) -> None:
        self._director.see(message_angles(message))

    def _move_target(self, message: PointStamped) -> None:
        try:
            self._director.move_target(self._frames.in_base(message, self._pose))
        except InputError as error:
            self.get_logger().warning(f"target refused: {error}", throttle_duration_sec=1.0)
            self.health.fault("refused targets")

    def _stop(self, message: Bool) -> None:
        for fall in waiting(self._falls) if self._falls else ():  # it is sent before the stop
            self._fallen = fall.data
        self._director.stop(message.data, self._fallen and message.data)
        self._memory.publish(message)

    def _send(self, command: Command) -> None:
        self._commands.publish(conversions.command_message(self._robot, command))
        self._states.adapt()

    def _announce(self, movement: Movement) -> None:
        if movement.over and not math.isnan(movement.begin):
            self._reports.publish(self._outcome(movement))
        message = Performance(
            header=to_header(self._now, self._robot.base_link),
            name=movement.request.name,
            state=movement.state.value,
            message=movement.message,
            pending=self._director.pending,
            heard=self._director.heard,
            duration=float(movement.duration),
            tracking_error=float(movement.tracking_error),
            target_error=float(movement.target_error),
        )
        self._performances.publish(message)

    def _outcome(self, movement: Movement) -> PerformanceReport:
        changes = movement.changes
        return PerformanceReport(
            header=to_header(self._now, self._robot.base_link),
            name=movement.request.name,
            left_out=list(changes.left_out),
            slowed=changes.slowed,
            reduced=list(changes.reduced),
            bent=changes.bent,
            clearance=movement.clearance,
            cycles=movement.cycles,
            summary=movement.summary,
        )

    def _check(self) -> None:
        if not self.count_publishers("finished_primitive"):
            self._director.hear_finish(None)
        if not self.count_publishers("teaching"):  # a teacher that has died ends no lesson
            self._director.teach(False)
        listeners = self._commands.get_subscription_count()
        self._connected |= listeners > 0 and self.count_publishers("stopped") > 0
        silent = time.monotonic() - self._heard_at > _SILENCE
        if silent:
            self._director.lose_robot("the robot's joint states stopped")
            self._director.planner.prepare_one()
        self._action.update()
        self.health.condition(
            "no motor controller", not (self._connected and listeners), error=True
        )
        self.health.condition("no joint states", silent and self._connected, error=True)
        self.health.values["pending"] = self._director.pending


def main() -> None:
    spin(DirectorNode)


if __name__ == "__main__":
    main()
