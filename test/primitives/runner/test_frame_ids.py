"""Every stamped message of a running graph names the frame that it is in."""

import importlib

import pytest

from primitive_ros.nodes import qos
from primitives.robots import find_robot, open_robot
from primitives.runner.graph import describe_graph
from primitives.runner.processes import NodeProcesses

pytestmark = pytest.mark.graph


def headers(message):
    """Its own, and those of the messages in it."""
    for name in getattr(message, "get_fields_and_field_types", dict)():
        value = getattr(message, name)
        if name == "header":
            yield value
        if name == "texture":  # a picture that no marker here has
            continue
        for inner in value if isinstance(value, list) else [value]:
            yield from headers(inner)


def test_each_topic_has_its_true_frame(probe):
    person = ("human/joint_states", "segments", "primitive_beliefs")
    person += ("recognized_primitive", "finished_primitive")
    robot = ("joint_states", "joint_commands", "pd_controller/joint_trajectory")
    robot += ("performances", "performance_reports")
    expected = {
        "human/points": "human_world",
        "markers": "world",
        "diagnostics": "",  # it holds nothing spatial
        **dict.fromkeys(person, "human_pelvis"),
        **dict.fromkeys(robot, open_robot("humanoid").base_link),
    }
    found, heard = {}, set()

    def note(topic, message):
        for header in headers(message):
            found.setdefault(topic[1:], set()).add(header.frame_id)

    def has_heard_all():
        for topic, [type_name, *_] in probe.get_topic_names_and_types():
            if topic not in heard and "/msg/" in type_name and probe.count_publishers(topic):
                heard.add(topic)
                package, _, name = type_name.split("/")
                kind = getattr(importlib.import_module(f"{package}.msg"), name)
                probe.create_subscription(kind, topic, lambda m, t=topic: note(t, m), qos.LATEST)
        probe.pause(0.2)
        return found.keys() >= expected.keys()

    settings = {"source": "synthetic", "robot": find_robot(), "markers": True}
    with NodeProcesses(describe_graph(settings)):
        probe.wait(has_heard_all, 180, "a message on every topic")
    assert found == {topic: {frame} for topic, frame in expected.items()}
