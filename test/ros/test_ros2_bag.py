"""Upstream's own `ros2 bag`, where it is installed, on our bags and into our graph."""

import re
import subprocess

import numpy as np
import pytest
from sensor_msgs.msg import JointState

from primitive_core.library_file import save_library
from primitive_core.performer import synthetic_performance
from primitive_core.vocabulary import builtin_library
from primitive_io.recording import read_motion
from primitive_msgs.msg import RecognizedPrimitive
from primitive_perception.tracking.tracker import Tracker
from primitive_ros.bag_writer import write_motion_bag
from primitive_ros.nodes import qos
from primitive_ros.nodes.stamps import to_seconds
from primitives.runner.graph import describe_graph
from primitives.runner.processes import NodeProcesses
from support import cli_json
from support.programs import ros2, running

pytestmark = pytest.mark.graph


def ros2_bag(*arguments):
    result = subprocess.run([ros2(), "bag", *map(str, arguments)], capture_output=True, text=True)
    if "invalid choice: 'bag'" in result.stderr:
        pytest.skip("needs ros2bag")
    assert result.returncode == 0 and "ERROR" not in result.stderr, result.stderr
    return result.stdout


def counts(bag):
    return {
        t: int(n) for t, n in re.findall(r"Topic: (\S+) .*? Count: (\d+)", ros2_bag("info", bag))
    }


@pytest.mark.parametrize("storage", ["mcap", "sqlite3"])
def test_our_bags_are_played_and_its_bags_are_read(tmp_path, probe, storage):
    ros2()
    library, converted, ours, theirs = (
        tmp_path / n for n in ("lib", "converted", "ours", "theirs")
    )
    save_library(builtin_library(), library)
    motion = Tracker().track(
        synthetic_performance(builtin_library(), ["jab", "hook"], rate=30.0)[0]
    )
    write_motion_bag(converted, motion)
    assert counts(converted) == {"/human/joint_states": len(motion)}
    events = cli_json("recognize", library, converted)
    expected = [(event["name"], round(event["decided_at"], 6)) for event in events]
    assert [name for name, _ in expected] == ["jab", "hook"]
    heard = probe.collect(RecognizedPrimitive, "recognized_primitive", qos.EVENTS)

    def play(bag):
        heard.clear()
        ros2_bag("play", bag, "--delay", 4, "--topics", "/human/joint_states")
        probe.pause(1.0)
        probe.wait(lambda: len(heard) >= len(expected))
        assert [(e.name, round(to_seconds(e.header.stamp), 6)) for e in heard] == expected

    probe.create_publisher(JointState, "human/joint_states", qos.STREAM)  # or it would not listen
    names = ["classification", "recorder"]
    record = [
        ros2(),
        "bag",
        "record",
        "-s",
        storage,
        "-o",
        theirs,
        "--topics",
        "/human/joint_states",
    ]
    with (
        NodeProcesses(describe_graph({"record": ours}, names)),
        running(record, tmp_path / "log") as job,
    ):
        probe.wait_ready(names)
        probe.wait(lambda: job.is_alive() and "Subscribed to topic" in job.output)
        play(converted)
        job.interrupt()
    np.testing.assert_array_equal(read_motion(theirs).angles, read_motion(converted).angles)

    recorded = counts(ours)
    assert (recorded["/human/joint_states"], recorded["/recognized_primitive"]) == (len(motion), 2)
    with NodeProcesses(describe_graph({}, ["classification"])):
        probe.wait_ready(["classification"])
        play(ours)
