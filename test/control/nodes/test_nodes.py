"""The three control nodes, as processes, over real DDS."""

import math

import numpy as np
import pytest
from action_msgs.msg import GoalStatus
from geometry_msgs.msg import Point, PointStamped, TransformStamped
from rclpy.action import ActionClient
from sensor_msgs.msg import JointState
from std_msgs.msg import Bool
from std_srvs.srv import Trigger
from tf2_msgs.msg import TFMessage
from trajectory_msgs.msg import JointTrajectory, JointTrajectoryPoint

from primitive_control.model.dynamics import Dynamics
from primitive_control.nodes.conversions import StateReader, read_command
from primitive_core.errors import InputError
from primitive_core.library import Library
from primitive_core.library_file import save_library
from primitive_core.motion import Motion
from primitive_msgs.action import PerformPrimitive
from primitive_msgs.msg import JointCommand, Performance, PerformanceReport, RecognizedPrimitive
from primitive_ros.nodes import qos
from primitive_ros.nodes.frames import to_point
from primitive_ros.nodes.stamps import to_duration, to_header, to_seconds, to_stamp
from primitives.robots import find_robot
from primitives.runner.graph import describe_graph
from primitives.runner.processes import NodeProcesses
from support import cli_error, cli_json, taught
from support.probe import Probe

Goal = PerformPrimitive.Goal


class Control:
    def __init__(self, probe, nodes, robot):
        self.probe, self.nodes, self.robot = probe, nodes, robot
        self.states = probe.collect(JointState, "joint_states")
        self.performances = probe.collect(Performance, "performances", qos.EVENTS)
        self.reports = probe.collect(PerformanceReport, "performance_reports", qos.EVENTS)
        self.action = ActionClient(probe, PerformPrimitive, "perform_primitive")
        self.services = {name: probe.create_client(Trigger, name) for name in ("stop", "release")}
        self.recognitions = probe.create_publisher(RecognizedPrimitive, "recognized_primitive", 10)
        self.commands = probe.create_publisher(JointCommand, "joint_commands", 10)
        self.targets = probe.create_publisher(PointStamped, "target", 10)
        self._results = {}
        self.ready()

    def ready(self):
        self.probe.wait_ready(self.nodes.nodes)
        self.probe.wait(lambda: self.states and self.action.server_is_ready())

    def send(self, until=None, **fields):
        phases = [-1.0]
        sent = self.action.send_goal_async(
            Goal(**fields), lambda m: phases.append(m.feedback.phase)
        )
        handle = self.probe.result(sent)
        if handle.accepted:  # at once, since a server forgets a result ten seconds after the end
            self._results[bytes(handle.goal_id.uuid)] = handle.get_result_async()
        if until is not None:
            self.probe.wait(lambda: phases[-1] >= until, what=f"phase {until}")
        return handle

    def outcome(self, handle):
        reply = self.probe.result(self._results[bytes(handle.goal_id.uuid)])
        return reply.status, reply.result

    def call(self, name):
        self.probe.wait(self.services[name].service_is_ready)
        assert self.probe.result(self.services[name].call_async(Trigger.Request())).success

    def kill(self, name):
        self.nodes.processes[name].kill()
        self.nodes.processes[name].wait()

    def restart(self, name):
        self.kill(name)
        self.nodes.start(name)
        self.ready()

    def nearest(self, point):
        """How near the left hand has come to a point."""
        poses = np.array([state.position for state in self.states])
        hands = Dynamics(self.robot.model).poses(poses)[0][:, self.robot.bodies["left_hand"]]
        return np.linalg.norm(hands - point, axis=1).min()

    def settle(self, frames=30):
        """The pose, once the robot has been still for a while."""
        self.states.clear()
        self.probe.wait(
            lambda: (
                len(self.states) > frames
                and np.ptp([state.position for state in self.states[-frames:]], axis=0).max() < 1e-3
            ),
            what="the robot to hold still",
        )
        return np.array(self.states[-1].position)


@pytest.fixture(scope="class")
def control(humanoid):
    graph = describe_graph({"robot": find_robot()}, only=["control"])
    with NodeProcesses(graph, "bench") as nodes, Probe("bench") as probe:
        yield Control(probe, nodes, humanoid)
        assert not nodes.ended()


@pytest.mark.graph
class TestNodes:
    def test_a_goal_succeeds_at_a_target_that_has_moved(self, control):
        handle = control.send(0.0, name="jab", duration=2.5, target=[Point(x=0.7, y=0.1, z=0.6)])
        control.targets.publish(PointStamped(point=Point(x=0.7, y=0.0, z=0.35)))
        control.states.clear()
        status, result = control.outcome(handle)
        assert (status, result.reached) == (GoalStatus.STATUS_SUCCEEDED, True)
        assert result.duration == pytest.approx(2.5, abs=0.3)
        assert control.nearest([0.7, 0.0, 0.35]) < 0.02

    @pytest.mark.parametrize(
        ("frame", "point", "reached"),
        [
            ("camera", (0.0, 0.3, 0.15), (0.7, 0.0, 0.35)),
            ("nowhere", (0.7, 0, 0.35), (0.7, 0.1, 0.6)),
        ],
    )
    def test_a_target_is_transformed_or_refused(self, control, humanoid, frame, point, reached):
        camera = TransformStamped(header=to_header(0, humanoid.base_link), child_frame_id="camera")
        camera.transform.translation.x, camera.transform.translation.z = 1.0, 0.2
        camera.transform.rotation.z = camera.transform.rotation.w = math.sqrt(0.5)
        static = control.probe.create_publisher(TFMessage, "/tf_static", qos.LATCHED)
        static.publish(TFMessage(transforms=[camera]))
        control.probe.wait(static.get_subscription_count)
        handle = control.send(0.0, name="jab", duration=2.5, target=[Point(x=0.7, y=0.1, z=0.6)])
        target = PointStamped(header=to_header(0, frame), point=to_point(np.array(point, float)))
        control.targets.publish(target)
        control.states.clear()
        assert control.outcome(handle)[1].reached and control.nearest(reached) < 0.02
        control.probe.wait(lambda: control.reports)
        frames = {message.header.frame_id for message in control.performances + control.reports}
        assert frames == {humanoid.base_link}

    def test_nothing_is_imitated_during_a_lesson(self, control):
        teaching = control.probe.create_publisher(Bool, "teaching", qos.LATCHED)
        teaching.publish(Bool(data=True))

        def refused():
            control.recognitions.publish(RecognizedPrimitive(name="unknown"))
            return control.performances and "lesson" in control.performances[-1].message

        control.probe.wait(refused)
        control.probe.destroy_publisher(teaching)  # as when the learning node dies
        control.probe.wait(lambda: not refused())

    def test_a_goal_is_cancelled(self, control, humanoid):
        handle = control.send(0.05, name="jab", duration=8.0)
        handle.cancel_goal_async()
        status, result = control.outcome(handle)
        assert (status, result.reached) == (GoalStatus.STATUS_CANCELED, False)
        assert control.settle() == pytest.approx(humanoid.posture, abs=0.01)

    def test_a_goal_is_preempted(self, control):
        first = control.send(0.0, name="jab", duration=8.0)
        second = control.send(name="hook")
        status, result = control.outcome(first)
        assert (status, result.message) == (GoalStatus.STATUS_ABORTED, "pre-empted by hook")
        assert control.outcome(second)[0] == GoalStatus.STATUS_SUCCEEDED

    def test_a_senseless_goal_is_rejected_and_the_reason_published(self, control):
        assert not control.send(name="jab", duration=math.nan).accepted
        assert not control.send(name="jab", start=9).accepted
        assert not control.send(name="kick").accepted
        control.probe.wait(lambda: "unknown primitive 'kick'" in control.performances[-1].message)

    def test_a_target_out_of_reach_aborts_with_the_nearest(self, control):
        status, result = control.outcome(control.send(name="jab", target=[Point(x=3.0, z=0.5)]))
        assert status == GoalStatus.STATUS_ABORTED and 0.8 < result.nearest[0].x < 1.1

    def test_recognitions_are_imitated_in_turn(self, control):
        heard = control.performances[-1].heard if control.performances else 0
        control.performances.clear()
        for name in ("hook", "jab"):
            control.recognitions.publish(
                RecognizedPrimitive(name=name, predicted_end=to_stamp(1.2))
            )
        done = control.performances
        control.probe.wait(lambda: done and done[-1].heard >= heard + 2 and not done[-1].pending)
        closed = [message for message in done if message.state == Performance.SUCCEEDED]
        assert [message.name for message in closed] == ["hook", "jab"]

    def test_another_behaviour_takes_one_joint_and_bad_commands_do_no_harm(self, control, humanoid):
        for position in (math.nan, 0.6):
            control.commands.publish(command(["neck_yaw"], [[position]], expiry=to_stamp(1e6)))
        control.probe.wait(lambda: abs(control.states[-1].position[3] - 0.6) < 0.01)
        control.commands.publish(JointCommand(source="test"))
        control.probe.wait(lambda: abs(control.states[-1].position[3] - humanoid.posture[3]) < 0.01)

    def test_a_stop_latches_even_through_a_restart(self, control, humanoid):
        handle = control.send(0.2, name="jab", duration=4.0)
        control.call("stop")
        assert control.outcome(handle)[1].message == "the robot was stopped"
        held = control.settle()
        assert not control.send(name="jab").accepted
        control.restart("motor_controller")
        control.commands.publish(command(["neck_yaw"], [[0.6]]))
        assert control.settle(60) == pytest.approx(held, abs=0.005)
        control.call("release")
        control.probe.wait(lambda: abs(control.states[-1].position - humanoid.posture).max() < 0.01)

    @pytest.mark.parametrize("name", ["director", "motor_controller"])
    def test_a_killed_node_leaves_a_hold_and_resumes_without_a_jump(self, control, humanoid, name):
        control.send(0.15, name="jab", duration=5.0)
        control.kill(name)
        assert abs(control.settle() - humanoid.posture).max() > 0.2
        control.restart(name)
        control.probe.wait(lambda: abs(control.states[-1].position - humanoid.posture).max() < 0.01)
        assert max(abs(np.array(state.velocity)).max() for state in control.states) < 8
        assert control.outcome(control.send(name="jab"))[0] == GoalStatus.STATUS_SUCCEEDED

    def test_a_restarted_simulator_sets_the_clock_back_and_work_goes_on(self, control):
        handle = control.send(0.05, name="jab", duration=8.0)
        before = to_seconds(control.states[-1].header.stamp)
        control.restart("simulator")
        assert control.outcome(handle)[0] == GoalStatus.STATUS_ABORTED
        control.probe.wait(lambda: to_seconds(control.states[-1].header.stamp) < before)
        control.settle()
        assert control.outcome(control.send(name="jab", duration=1.5))[1].reached


def command(joints, rows, **fields):
    points = [
        JointTrajectoryPoint(positions=row, time_from_start=to_duration(0.5 * index))
        for index, row in enumerate(rows)
    ]
    trajectory = JointTrajectory(joint_names=joints, points=points)
    return JointCommand(source="test", priority=500, trajectory=trajectory, **fields)


def test_a_plain_command_starts_now_and_gets_velocities_and_an_expiry(humanoid):
    read = read_command(humanoid, command(["neck_yaw"], [[0.0], [0.2], [1.0]]), now=7.0)
    assert (read.start, read.expiry, read.joints.tolist()) == (7.0, 8.5, [3])
    assert read.trajectory.velocities.ravel().tolist() == [0, 1, 0]


@pytest.mark.parametrize(
    ("joints", "rows"),
    [
        (["tail"], [[0.0]]),
        (["neck_yaw"] * 2, [[0.0, 0.0]]),
        (["neck_yaw"], [[0.0], []]),
        ([], [[]]),
    ],
)
def test_a_malformed_command_is_refused(humanoid, joints, rows):
    with pytest.raises(InputError):
        read_command(humanoid, command(joints, rows), now=0.0)


def test_joint_states_are_read_in_any_order_and_in_parts(humanoid):
    reader, names = StateReader(humanoid), [*humanoid.joints[::-1], "wheel"]
    values = [float(value) for value in range(19, -2, -1)]
    assert reader.read(JointState(name=names[:5], position=values[:5])) is None
    assert reader.read(JointState(name=names[5:], position=[math.nan] * 16)) is None
    assert reader.read(JointState(name=names[5:], position=values[5:]))[1].tolist() == [*range(20)]


def test_a_late_joint_state_is_not_a_clock_that_jumped_back(humanoid):
    reader, message = StateReader(humanoid), JointState(name=humanoid.joints, position=[0.0] * 20)
    times = []
    for time in (5.0, 4.98, 5.01, 0.5):
        message.header.stamp = to_stamp(time)
        times.append(reader.read(message)[0])
    assert times == pytest.approx([5.0, 5.0, 5.01, 0.5])


@pytest.mark.graph
def test_perform_reaches_a_target_on_g1_and_records_it(data, tmp_path):
    robot, bag = data / "robots/g1_29dof_rev_1_0.urdf", tmp_path / "bag"
    options = "--target", 0.45, 0.05, 0.3, "--duration", 1.5, "--record", bag
    [result] = cli_json("perform", "jab", "--robot", robot, *options)
    assert result["reached"] and result["target_error_m"] < 0.02
    assert result["duration_s"] == pytest.approx(1.5, abs=0.3)
    assert "/joint_states" in (bag / "metadata.yaml").read_text()


@pytest.mark.graph
def test_perform_makes_n_cycles_and_exports_what_the_robot_did(humanoid, tmp_path):
    save_library(Library([taught.wave()]), tmp_path / "wave.lib")
    options = "--library", tmp_path / "wave.lib", "--cycles", 2, "--export", tmp_path / "did.csv"
    [result] = cli_json("perform", "wave", *options)
    assert (result["cycles"], result["slowed"], result["left_out"]) == (2, 1, [])
    assert result["reached"] and 0 < result["clearance_m"] < 0.2
    table = np.genfromtxt(tmp_path / "did.csv", delimiter=",", names=True)
    assert table.dtype.names == ("time", *humanoid.joints)
    assert table["time"][[0, -1]] == pytest.approx([0, result["duration_s"]], abs=0.05)
    elbow = Motion(table["time"], ("right_elbow",), table["right_elbow"][:, None])
    assert len(taught.beats(elbow)) == 2 and abs(table["left_elbow"]).max() < 0.1


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["kick"], "unknown primitive 'kick'"),
        (["jab", "--target", "3", "0", "-0.5"], "the nearest reachable target is"),
        (["jab", "--mixing", "high"], "--mixing takes numbers"),
        (["jab", "--cycles", "3"], "not rhythmic"),
        (["jab", "--export", "did.txt"], "must end in .csv"),
        (["jab", "--export", "nowhere/did.csv"], "the folder does not exist"),
        (["jab", "--robot", "atlas"], "unknown robot"),
    ],
)
def test_perform_refuses_bad_input(arguments, cause):
    assert cause in cli_error("perform", *arguments)
