"""The bags that `convert` and the recorder write, as the rosbags library reads them."""

import json
import signal
from pathlib import Path

import numpy as np
import pytest
import yaml
from rosbags.highlevel import AnyReader

import primitive_msgs
from primitive_core.errors import InputError
from primitive_core.motion import Motion
from primitive_io.recording import read_motion
from primitive_msgs.msg import BodyPoints, Playback, RecognizedPrimitive
from primitive_ros.bag_writer import write_motion_bag
from primitive_ros.nodes import qos
from primitive_ros.nodes.frames import points_message
from primitive_ros.nodes.stamps import to_seconds
from primitives.runner.graph import describe_graph
from primitives.runner.processes import NodeProcesses
from support import cli, cli_error, cli_json
from support.trackers import assert_same_arms, person

STRIKES = "right_punch,left_punch,back_fist,elbow_strike"


def contents(bag):
    """Decoded with nothing but the bag's own definitions, whose hashes the library checks."""
    with AnyReader([bag]) as reader:
        found = {connection.topic: [] for connection in reader.connections}
        for connection, _, data in reader.messages():
            found[connection.topic].append(reader.deserialize(data, connection.msgtype))
    return found


def test_a_motion_survives_a_bag(tmp_path):
    angles = np.array([[0.1, np.nan], [0.2, 1.5], [0.3, 1.4]])
    write_motion_bag(tmp_path / "bag", Motion([-0.5, 0, 0.25], ("left_elbow", "neck_yaw"), angles))
    [(topic, messages)] = contents(tmp_path / "bag").items()
    assert topic == "/human/joint_states"
    assert [m.header.stamp.sec + m.header.stamp.nanosec / 1e9 for m in messages] == [-0.5, 0, 0.25]
    np.testing.assert_array_equal([message.position for message in messages], angles)
    assert [file.name for file in tmp_path.iterdir()] == ["bag"]


def test_nothing_is_overwritten(tmp_path):
    (tmp_path / "taken").mkdir()
    motion = Motion([0.0], ("left_elbow",), [[0.0]])
    for name, complaint in {"taken": "never overwritten", "no/such": "no folder"}.items():
        with pytest.raises(InputError, match=complaint):
            write_motion_bag(tmp_path / name, motion)
    assert "never overwritten" in cli_error("run", "--record", tmp_path / "taken")
    assert list(tmp_path.rglob("*")) == [tmp_path / "taken"]


def record(probe, bag, stop):
    nodes = describe_graph({"record": bag}, only=["recorder"])
    points = probe.create_publisher(BodyPoints, "human/points", qos.STREAM)
    events = probe.create_publisher(RecognizedPrimitive, "recognized_primitive", qos.EVENTS)
    with NodeProcesses(nodes) as processes:
        probe.wait_ready(["recorder"])
        probe.wait(lambda: points.get_subscription_count() and events.get_subscription_count())
        events.publish(RecognizedPrimitive(name="jab", mixing=[0.5, 1.0]))
        for time, positions in zip(person().times, person().positions, strict=True):
            points.publish(points_message(time, person().names, positions))
        points.wait_for_all_acked()
        if stop == signal.SIGKILL:
            probe.wait(lambda: first_topic(bag).get("message_count") == len(person()))
        processes.processes["recorder"].send_signal(stop)
        processes.processes["recorder"].wait(60)


def first_topic(bag):
    if not (bag / "metadata.yaml").exists():
        return {}
    information = yaml.safe_load((bag / "metadata.yaml").read_text())["rosbag2_bagfile_information"]
    return information["topics_with_message_count"][0]


@pytest.mark.graph
def test_an_interrupted_recorder_keeps_everything_with_its_definitions(tmp_path, probe):
    record(probe, tmp_path / "bag", signal.SIGINT)
    found = contents(tmp_path / "bag")
    assert len(found["/human/points"]) == len(person())
    [event] = found["/recognized_primitive"]
    assert (event.name, list(event.mixing)) == ("jab", [0.5, 1.0])

    prefixes = Path(primitive_msgs.__file__).parents
    [file] = (f for p in prefixes for f in p.glob("share/primitive_msgs/msg/BodyPoints.json"))
    described = json.loads(file.read_text())
    written = first_topic(tmp_path / "bag")["topic_metadata"]
    assert written["type_description_hash"] == described["type_hashes"][0]["hash_string"]


@pytest.mark.graph
def test_a_killed_recorder_leaves_a_readable_bag(tmp_path, probe, caplog):
    record(probe, tmp_path / "bag", signal.SIGKILL)
    assert_same_arms(read_motion(tmp_path / "bag"))
    assert "cut off" in caplog.text
    (tmp_path / "bag/metadata.yaml").unlink()
    with (tmp_path / "bag/bag_0.mcap").open("ab") as file:
        file.write(b"\x06\xff\x00")  # half of the next record's heading
    assert_same_arms(read_motion(tmp_path / "bag"))


@pytest.mark.graph
def test_a_bag_of_a_real_recording_replays_to_the_same_events(tmp_path, data, probe):
    library, bag, file = tmp_path / "lib", tmp_path / "bag", data / "precog/s02_seq1.csv"
    cli("learn", *sorted(data.glob("precog/s0[13]_seq?.csv")), "--only", STRIKES, "-o", library)
    cli("convert", file, "-o", bag)
    events = cli_json("recognize", library, file, bag)
    of_file, of_bag = (
        [(e["name"], round(e["decided_at"], 6)) for e in events if e["file"] == str(source)]
        for source in (file, bag)
    )
    assert of_file and of_bag == of_file

    heard = probe.collect(RecognizedPrimitive, "recognized_primitive", qos.EVENTS)
    playback = probe.collect(Playback, "playback", qos.LATCHED)
    settings, faster = {"library": library, "source": bag}, {"player": {"speed": 4.0}}
    graph = describe_graph(settings, ["player", "classification"], faster)
    with NodeProcesses(graph, held=["player"]) as nodes:
        probe.wait_ready(["classification"])
        nodes.start("player")
        probe.wait(lambda: playback and playback[-1].ended and len(heard) >= len(of_file), 120)
    assert [(e.name, round(to_seconds(e.header.stamp), 6)) for e in heard] == of_file
