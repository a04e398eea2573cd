"""A free base through the three control nodes, as processes, over real DDS."""

import numpy as np
import pytest
from geometry_msgs.msg import PolygonStamped, PoseStamped
from rclpy.action import ActionClient
from std_msgs.msg import Bool
from std_srvs.srv import Trigger
from trajectory_msgs.msg import JointTrajectory

from primitive_control.model.trajectory import Trajectory
from primitive_control.nodes.conversions import trajectory_message
from primitive_core.library_file import save_library
from primitive_msgs.action import PerformPrimitive
from primitive_ros.nodes import qos
from primitive_ros.nodes.stamps import to_seconds
from primitives.robots import find_robot, open_robot
from primitives.runner.graph import describe_graph
from primitives.runner.processes import NodeProcesses
from support.legwork import legwork
from support.probe import Probe


@pytest.mark.graph
def test_a_stop_lands_the_kick_and_a_fall_is_reported(tmp_path):
    robot, library = open_robot("biped", base="free"), tmp_path / "kick.lib"
    save_library(legwork("kick"), library)
    settings = {"robot": find_robot("biped"), "base": "free", "library": library}
    graph = describe_graph(settings, only=["control"])
    with NodeProcesses(graph, "floor") as nodes, Probe("floor") as probe:
        poses = probe.collect(PoseStamped, "ground_truth/base_pose")
        supports = probe.collect(PolygonStamped, "support", qos.LATCHED)
        falls = probe.collect(Bool, "fallen", qos.LATCHED)
        action = ActionClient(probe, PerformPrimitive, "perform_primitive")
        stop, release = (probe.create_client(Trigger, name) for name in ("stop", "release"))
        motors = probe.create_publisher(JointTrajectory, "pd_controller/joint_trajectory", 1)
        probe.wait_ready(nodes.nodes)
        probe.wait(lambda: poses and supports and action.server_is_ready())

        def now():
            return to_seconds(poses[-1].header.stamp)

        def run(seconds):
            end = now() + seconds
            probe.wait(lambda: now() >= end, what="the robot's clock")

        def on_one_foot():
            return np.ptp([point.y for point in supports[-1].polygon.points]) < 0.1

        def kick():
            goal = PerformPrimitive.Goal(name="kick")
            return probe.result(action.send_goal_async(goal)).get_result_async()

        def call(service):
            probe.wait(service.service_is_ready)
            return probe.result(service.call_async(Trigger.Request()))

        outcome = kick()
        probe.wait(on_one_foot, what="the foot to lift")
        run(0.3)
        assert call(stop).success
        assert probe.result(outcome).result.message == "the robot was stopped"
        probe.wait(lambda: not on_one_foot(), what="the foot to land")
        run(0.5)
        assert min(each.pose.position.z for each in poses) > 0.8
        assert not falls[-1].data
        assert call(release).success

        def faulty_motors():
            """Behind the motor controller's back, every joint goes to its lower limit."""
            folded = Trajectory.holding(now(), robot.lower)
            motors.publish(trajectory_message(robot.joints, folded, now(), robot.base_link))
            return falls[-1].data

        outcome = kick()
        probe.wait(faulty_motors, what="a fall")
        assert probe.result(outcome).result.message == "the robot fell"
        run(0.5)
        assert call(release).message == "the robot has fallen; stand it up first"
        assert not nodes.ended()
