"""The topics that a free base adds to the motor controller's node and to the simulator's."""

import numpy as np
from geometry_msgs.msg import Point32, PolygonStamped, PoseStamped, Quaternion, Vector3
from sensor_msgs.msg import Imu as ImuMessage
from std_msgs.msg import Bool

from primitive_control.model.stance import Imu
from primitive_control.model.urdf import WORLD
from primitive_control.nodes.conversions import pose_message
from primitive_control.servo.standing_controller import StandingController
from primitive_control.simulation.standing import StandingSimulator
from primitive_ros.nodes import qos
from primitive_ros.nodes.node import Node
from primitive_ros.nodes.polling import Newest
from primitive_ros.nodes.stamps import to_header, to_seconds

_POSE_PERIOD = 0.02  # seconds between the estimates of the base's pose that are published


class BalanceTopics:
    """`imu` in; `fallen`, `base_pose` and `support` out.

    Args:
        node: The motor controller's.
        controller: What it runs.
    """

    def __init__(self, node: Node, controller: StandingController) -> None:
        self._node, self._controller = node, controller
        self._imu = Newest(node, ImuMessage, "imu")
        self._falls = node.create_publisher(Bool, "fallen", qos.LATCHED)
        self._poses = node.create_publisher(PoseStamped, "base_pose", qos.STREAM)
        self._supports = node.create_publisher(PolygonStamped, "support", qos.LATCHED)
        self._fallen, self._planted, self._posed = False, (False, False), -np.inf
        self._falls.publish(Bool(data=False))

    def sense(self) -> None:
        """Give the controller the newest reading of the IMU, if it is a usable one."""
        if message := self._imu.take():
            q, w = message.orientation, message.angular_velocity
            imu = Imu(np.array([q.w, q.x, q.y, q.z]), np.array([w.x, w.y, w.z]))
            length = np.linalg.norm(imu.orientation)
            given = message.orientation_covariance[0] != -1
            if given and abs(length - 1) < 0.1 and (abs(imu.angular_velocity) < 100).all():
                imu.orientation[:] /= length
                self._controller.sense(to_seconds(message.header.stamp), imu)
            else:
                self._node.health.fault("unusable IMU readings")

    def report(self, now: float) -> bool:
        """Publish what has changed by `now`, and say whether the robot has only just fallen."""
        controller, stance = self._controller, self._controller.robot.stance
        if abs(now - self._posed) > _POSE_PERIOD - 1e-6:
            self._posed = now
            self._poses.publish(pose_message(now, controller.stabiliser.base_pose))
        if stance and controller.planted != self._planted:
            self._planted, area = controller.planted, PolygonStamped(header=to_header(now, WORLD))
            area.polygon.points = [
                Point32(x=x, y=y) for x, y in stance.polygon(self._planted).tolist()
            ]
            self._supports.publish(area)
        if controller.fallen == self._fallen:
            return False
        self._fallen = controller.fallen
        self._falls.publish(Bool(data=self._fallen))
        if self._fallen:
            self._node.get_logger().error("the robot fell; every movement has been ended")
        return self._fallen

    def check(self) -> None:
        """Update the node's diagnostics."""
        health, controller = self._node.health, self._controller
        health.condition("fallen", controller.fallen, error=True)
        health.condition("no IMU, so no feedback and no fall detection", not controller.sensing)
        health.values["limited for balance"] = controller.limiting


class SensorTopics:
    """`imu`, and the true pose of the base on `ground_truth/base_pose`, which no controller reads.

    Args:
        node: The simulator's.
        simulator: What it runs.
        link: The name of the robot's base link.
    """

    def __init__(self, node: Node, simulator: StandingSimulator, link: str) -> None:
        self._simulator, self._link = simulator, link
        self._imu = node.create_publisher(ImuMessage, "imu", qos.STREAM)
        self._truth = node.create_publisher(PoseStamped, "ground_truth/base_pose", qos.STREAM)

    def publish(self) -> None:
        """Publish the present state."""
        simulator = self._simulator
        (w, x, y, z), rates = simulator.imu.orientation.tolist(), simulator.imu.angular_velocity
        message = ImuMessage(
            header=to_header(simulator.time, self._link),
            orientation=Quaternion(w=w, x=x, y=y, z=z),
            angular_velocity=Vector3(**dict(zip("xyz", rates.tolist(), strict=True))),
            linear_acceleration=Vector3(
                **dict(zip("xyz", simulator.specific_force.tolist(), strict=True))
            ),
        )
        self._imu.publish(message)
        if self._truth.get_subscription_count():
            self._truth.publish(pose_message(simulator.time, simulator.base_pose))
