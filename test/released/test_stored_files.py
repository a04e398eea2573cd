"""What users stored with the release at 784a192 still opens whole.

That release wrote everything in files/ from a synthetic performance: a jab from 0.76 to 1.48 s, and
a hook from 2.40 to 3.12 s. The files are never regenerated.
"""

import json
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from mcap.reader import make_reader
from rclpy.serialization import deserialize_message

import primitive_msgs.msg
import primitives
from primitives.runner.graph import describe_graph, read_overrides

FILES = Path(__file__).with_name("files")


@pytest.mark.parametrize("saved_again", [False, True])
def test_a_library_keeps_every_value(saved_again, tmp_path):
    library = primitives.load_library(FILES / "strikes.lib")
    if saved_again:
        primitives.save_library(library, tmp_path / "again.lib")
        library = primitives.load_library(tmp_path / "again.lib")
    archive = np.load(FILES / "strikes.lib")
    stored = json.loads(archive["library.json"])
    assert list(library.names) == ["jab", "hook"]
    for i, entry in enumerate(stored["primitives"]):
        primitive = library[entry["name"]]
        for key, value in entry.items():
            assert np.array_equal(getattr(primitive, key), value), key
        for key in ("weights", "durations", "mixing"):
            assert np.array_equal(getattr(primitive, key), archive[f"primitives/{i}/{key}"])
    assert len(library.background) == 7
    for j, motion in enumerate(library.background):
        np.testing.assert_array_equal(motion.times, archive[f"background/{j}/times"])
        np.testing.assert_array_equal(motion.angles, archive[f"background/{j}/angles"])


@pytest.mark.parametrize("name", ["angles.csv", "converted_bag", "recorded_bag"])
def test_recordings_are_read_and_recognised(name):
    motion = primitives.read_motion(FILES / name)
    assert len(motion.times) == 97
    assert motion.duration == pytest.approx(3.84)
    library = primitives.load_library(FILES / "strikes.lib")
    jab, hook = primitives.Recognizer(library).recognize(motion)
    assert (jab.name, hook.name) == ("jab", "hook")
    assert 0.76 < jab.decided_at - motion.times[0] < 1.48
    assert 2.40 < hook.decided_at - motion.times[0] < 3.12


def test_an_angle_table_keeps_its_values():
    table = np.genfromtxt(FILES / "angles.csv", delimiter=",", names=True)
    motion = primitives.read_motion(FILES / "angles.csv")
    assert ("time", *motion.joints) == table.dtype.names
    for joint, angles in zip(motion.joints, motion.angles.T, strict=True):
        np.testing.assert_allclose(angles, table[joint], atol=1e-9)


def test_the_messages_in_a_bag_decode_with_todays_types():
    [file] = (FILES / "recorded_bag").glob("*.mcap")
    counts, heard = Counter(), []
    with file.open("rb") as stream:
        for schema, _, record in make_reader(stream).iter_messages():
            package, _, kind = schema.name.split("/")
            if package == "primitive_msgs":
                message = deserialize_message(record.data, getattr(primitive_msgs.msg, kind))
                counts[kind] += 1
                heard += [message.name] if kind == "RecognizedPrimitive" else []
    assert heard == ["jab", "hook"]
    assert counts == {
        "BodyPoints": 97,
        "Segment": 4,
        "RecognizedPrimitive": 2,
        "Beliefs": 97,
        "Performance": 4,
    }


def test_a_mapping_file():
    options = primitives.ReadOptions(mapping=FILES / "mapping.yaml")
    elbow = primitives.read_motion(FILES / "markers.csv", options).select(["right_elbow"]).angles
    points = np.loadtxt(FILES / "markers.csv", delimiter=",", skiprows=1)[:, 1:10].reshape(-1, 3, 3)
    bones = np.diff(points, axis=1)
    upper, lower = (bones / np.linalg.norm(bones, axis=2, keepdims=True)).swapaxes(0, 1)
    np.testing.assert_allclose(elbow[:, 0], np.arccos((upper * lower).sum(axis=1)), atol=0.01)


def test_a_robot_performs_a_plan():
    robot, library = primitives.open_robot(FILES / "robot.yaml"), primitives.builtin_library()
    assert robot.velocity[robot.joints.index("neck_yaw")] == 4
    assert robot.kp[robot.joints.index("left_elbow")] == 300
    plan = primitives.load_plan(FILES / "plan.yaml", library)
    rehearsal = primitives.Rehearsal(robot, library, plan)
    rehearsal.finish()
    done = [(m.request.name, m.request.mirrored, m.state.name) for m in rehearsal.movements]
    assert done == [
        ("jab", False, "SUCCEEDED"),
        ("jab", True, "SUCCEEDED"),
        ("hook", False, "SUCCEEDED"),
    ]
    assert rehearsal.movements[-1].target_error < 0.03


def test_a_parameter_file():
    nodes = describe_graph({}, overrides=read_overrides(FILES / "parameters.yaml"))
    parameters = {node.name: node.parameters for node in nodes}
    assert parameters["attention"]["method"] == "seg1"
    assert parameters["director"]["tolerance"] == 0.05
