"""Standard skeleton messages on real topics, as a tracker or `ros2 bag play` sends them."""

import importlib

import pytest
from rcl_interfaces.msg import Log
from sensor_msgs.msg import Imu, JointState
from std_msgs.msg import String

from primitive_core import human
from primitive_core.motion import Motion
from primitive_msgs.msg import BodyPoints, RecognizedPrimitive
from primitive_perception.tracking.read_options import ReadOptions
from primitive_perception.tracking.skeletons.following import Follower
from primitive_perception.tracking.skeletons.messages import DECODERS, MARKER_ARRAY
from primitive_ros.nodes import qos
from primitive_ros.nodes.frames import message_angles
from primitive_ros.nodes.stamps import to_seconds
from primitives.runner.graph import describe_graph
from primitives.runner.processes import NodeProcesses
from support.drivers import Drivers
from support.trackers import EPOCH, assert_same_arms, frames, person

DRIVERS = Drivers()


def connect(probe, messages, profile):
    """A publisher for each topic of these messages, once the graph has found them all."""
    publishers = {}
    for topic, type_name in {topic: m.__msgtype__ for _, topic, m in messages}.items():
        package, _, name = type_name.split("/")
        kind = getattr(importlib.import_module(f"{package}.msg"), name)
        publishers[topic] = probe.create_publisher(kind, topic, profile)
    for topic, publisher in publishers.items():
        probe.wait(publisher.get_subscription_count, what=f"a subscriber of {topic}")
    probe.pause(0.3)
    return publishers


def play(probe, make, profile=qos.STREAM, loops=1):
    messages = list(frames(make))
    publishers = connect(probe, messages, profile)
    for _, topic, message in messages * loops:
        publishers[topic].publish(bytes(DRIVERS.types.serialize_cdr(message, message.__msgtype__)))
        probe.pause(0.002 * len(person()) / len(messages))
    return publishers.values()


def as_motion(messages):
    return Motion(
        [to_seconds(message.header.stamp) for message in messages],
        human.JOINTS,
        [message_angles(message) for message in messages],
    )


@pytest.mark.graph
def test_each_kind_of_tracker_is_found_and_recognised(probe):
    angles = probe.collect(JointState, "human/joint_states")
    events = probe.collect(RecognizedPrimitive, "recognized_primitive", qos.EVENTS)
    names = ["skeleton", "tracking", "classification"]
    with NodeProcesses(describe_graph({}, only=names)):
        probe.wait_ready(names)
        for make, profile, loops in (
            (DRIVERS.azure_markers, qos.STREAM, 1),
            (DRIVERS.poses, qos.LOSSY_STREAM, 1),
            (DRIVERS.body_points, qos.STREAM, 2),  # the stamps jump back, as a looped bag's do
        ):
            del angles[:], events[:]
            [publisher] = play(probe, make, profile, loops)
            probe.wait(lambda loops=loops: len(events) >= loops, what="the jab")
            probe.pause(1.1)  # until the person counts as gone
            assert [event.name for event in events] == ["jab"] * loops
            if loops == 1 and profile is qos.STREAM:
                assert_same_arms(as_motion(angles))
                torso = human.limb_directions(as_motion(angles).angles)[:, 0]
                assert torso[:, 2].min() > 0.9  # although the camera's y points down
            probe.destroy_publisher(publisher)


@pytest.mark.graph
def test_a_rep_155_body_is_found(probe):
    def make(time, _):
        angles = {"l_y_shoulder_a1": 0, "l_p_shoulder_a1": 0, "l_r_shoulder_a1": 0}
        angles["l_elbow_a1"] = 1.0
        return DRIVERS.joint_state("/humans/bodies/a1/joint_states", time, angles)

    angles = probe.collect(JointState, "human/joint_states")
    with NodeProcesses(describe_graph({}, only=["skeleton", "tracking"])):
        probe.wait_ready(["skeleton", "tracking"])
        play(probe, make)
        probe.wait(lambda: len(angles) == len(person()))
    assert message_angles(angles[-1], ("left_elbow",)) == pytest.approx([1.0])


@pytest.mark.graph
def test_a_skeleton_on_tf_is_followed_although_its_driver_describes_it_as_a_robot(probe):
    urdf = DRIVERS.xsens_description(dict(zip(person().names, person().positions[0], strict=True)))
    probe.create_publisher(String, "robot_description", qos.LATCHED).publish(String(data=urdf.data))
    angles = probe.collect(JointState, "human/joint_states")
    with NodeProcesses(describe_graph({"topic": "/tf"}, only=["skeleton", "tracking"])):
        probe.wait_ready(["skeleton", "tracking"])
        play(probe, DRIVERS.xsens_tf)
        probe.wait(lambda: len(angles) == len(person()))
    assert_same_arms(as_motion(angles))


@pytest.mark.graph
def test_it_says_what_it_sees_until_a_group_of_pose_topics_makes_a_person(probe):
    logs = probe.collect(Log, "/rosout", qos.EVENTS)
    points = probe.collect(BodyPoints, "human/points")
    angles = probe.collect(JointState, "human/joint_states")
    probe.create_publisher(Imu, "/suit/imu", qos.STREAM)
    with NodeProcesses(describe_graph({}, only=["skeleton", "tracking"])):
        [log] = probe.wait(lambda: [log for log in logs if "nothing is being followed" in log.msg])
        assert log.msg.endswith("Topics seen: /suit/imu (sensor_msgs/msg/Imu)")
        probe.wait_ready(["skeleton", "tracking"])
        play(probe, DRIVERS.vrpn, qos.LOSSY_STREAM)
        probe.wait(lambda: len(angles) == len(person()))
    assert_same_arms(as_motion(angles))
    assert {message.header.frame_id for message in points} == {"camera"}


def test_props_that_are_listed_first_give_way_to_a_person():
    follower, reader, found = Follower(ReadOptions()), DECODERS["mocap4r2_msgs/msg/Markers"], []
    for time, _, message in frames(lambda *frame: DRIVERS.mocap_markers(*frame, props=2)):
        found += follower.update(reader(message), time)
    assert len(found) >= len(person()) - 8


def test_one_person_is_followed_until_they_have_gone():
    def followed(options, bodies_at):
        follower, places = Follower(options), []
        for time, _, message in frames(lambda t, at: DRIVERS.azure_markers(t, at, bodies_at(t))):
            seen = DECODERS[MARKER_ARRAY](message)
            places += [(s - EPOCH, at[0, 0]) for s, at in follower.update(seen, time)]
        return [(round(time, 3), round(x - places[0][1])) for time, x in places]

    # Body n stands n metres along each axis.
    seen = dict(
        followed(ReadOptions(), lambda time: (1,) if time < 0.1 else (5, 1) if time < 0.5 else (5,))
    )
    assert {x for time, x in seen.items() if time < 0.5} == {0}
    assert {x for time, x in seen.items() if time >= 0.5} == {4}
    assert not [time for time in seen if 0.5 <= time < 1.4]
    chosen = followed(ReadOptions(person="5"), lambda time: (1,) if time < 0.5 else (1, 5))
    assert chosen[0][0] == 0.5
