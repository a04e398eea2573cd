"""Pauses Gazebo's world whenever it would outrun the controllers."""

import time

from ros_gz_interfaces.srv import ControlWorld
from sensor_msgs.msg import JointState
from trajectory_msgs.msg import JointTrajectory

from primitive_control.simulation.lockstep import SLACK, Lockstep
from primitive_ros.nodes import qos, scheduling
from primitive_ros.nodes.node import Node
from primitive_ros.nodes.spinning import spin
from primitive_ros.nodes.stamps import to_seconds, to_stamp


class LockstepNode(Node):
    """It keeps moving on the time at which the world is to pause, so Gazebo stops if this does."""

    def __init__(self) -> None:
        super().__init__("lockstep")
        service = self.parameter("service", "/world/primitives/control", "Gazebo's, bridged.")
        self._lockstep, self._heard = Lockstep(), False
        self._world = self.create_client(ControlWorld, service)
        self.create_subscription(JointState, "joint_states", self._state, qos.EVENTS)
        self.create_subscription(
            JointTrajectory, "pd_controller/joint_trajectory", self._window, qos.LATEST
        )
        self.wall_timer(SLACK.ahead, self._advance)
        self.wall_timer(0.5, self._check)

    def _state(self, message: JointState) -> None:
        if message.effort:  # a tracker's joint states, which are on another clock, have none
            with self.health.frame():
                self._heard = True
                self._lockstep.observe_state(to_seconds(message.header.stamp))
                self._advance()

    def _window(self, message: JointTrajectory) -> None:
        moving = any(any(point.velocities) for point in message.points)
        self._lockstep.observe_window(to_seconds(message.header.stamp), moving)
        self._advance()

    def _advance(self) -> None:
        if self._world.service_is_ready() and (until := self._lockstep.grant(time.monotonic())):
            request = ControlWorld.Request()
            request.world_control.run_to_sim_time = to_stamp(until)
            self._world.call_async(request)

    def _check(self) -> None:
        ready = self._world.service_is_ready()
        self.health.condition("no service to control the world", not ready, error=True)
        if ready and not self._heard:  # a node before this one may have left the world paused
            self._world.call_async(ControlWorld.Request())


def main() -> None:
    spin(LockstepNode, scheduling.CONTROL)


if __name__ == "__main__":
    main()
