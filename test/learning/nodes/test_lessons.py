"""The attention and learning nodes, as processes over DDS."""

import signal
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from sensor_msgs.msg import JointState
from std_msgs.msg import Bool, Empty
from std_srvs.srv import Trigger

from primitive_core import human
from primitive_core.library_file import library_from_bytes, load_library, save_library
from primitive_core.vocabulary import builtin_library
from primitive_learning.teaching import history
from primitive_learning.training.examples import learn_library
from primitive_msgs.msg import (
    Beliefs,
    FinishedPrimitive,
    Lesson,
    Library,
    Performance,
    RecognizedPrimitive,
    Segment,
)
from primitive_msgs.srv import Correct, EditLibrary, KeepLesson, OverridePrimitive, Teach
from primitive_perception.segmentation.strokes import WATCHED, StreamSegmenter
from primitive_ros.nodes import qos
from primitive_ros.nodes.frames import angles_message
from primitive_ros.nodes.stamps import to_seconds, to_stamp
from primitives.robots import find_robot
from primitives.runner.graph import describe_graph
from primitives.runner.processes import NodeProcesses
from support.performances import perform, through_poses

pytestmark = pytest.mark.graph


class Teacher:
    """Shows movements to the graph, one after another on one time axis, and names them."""

    def __init__(self, probe):
        self.probe, self.now = probe, 0.0
        self._frames = probe.create_publisher(JointState, "human/joint_states", qos.STREAM)
        self._client = probe.create_client(Teach, "teach")

    def show(self, motion, speed=4):
        for frame, (time, angles) in enumerate(zip(motion.times, motion.angles, strict=True)):
            self._frames.publish(angles_message(self.now + time, human.JOINTS, angles))
            if frame % 6 == 0:
                self.probe.pause(6 * (motion.times[1] - motion.times[0]) / speed)
        self.now += motion.times[-1] + motion.times[1]
        self._frames.wait_for_all_acked()

    def ask(self, name, count=0):
        self.probe.wait(self._client.service_is_ready)
        return self._client.call_async(Teach.Request(name=name, count=count))

    def answer(self, name, count=0):
        return self.probe.result(self.ask(name, count))

    def call(self, kind, service, **fields):
        client = self.probe.create_client(kind, service)
        self.probe.wait(client.service_is_ready)
        return self.probe.result(client.call_async(kind.Request(**fields)))

    def begin(self, name, count):
        """Start a lesson, and return once the node is waiting for its examples."""
        reply = self.ask(name, count)
        assert f"still waiting for {name!r}" in self.answer("another").message
        return reply


def test_attention_publishes_each_stroke(probe):
    motion, _ = perform(["jab", "hook"])
    segmenter = StreamSegmenter("seg1")
    frames = zip(motion.times, motion.select(WATCHED).angles, strict=True)
    expected = [stroke for frame in frames for stroke in segmenter.update(*frame)]
    teacher, segments = Teacher(probe), probe.collect(Segment, "segments", qos.EVENTS)
    graph = describe_graph({}, ["attention"], {"attention": {"method": "seg1"}})
    with NodeProcesses(graph):
        probe.wait_ready(["attention"])
        teacher.show(motion)
        probe.wait(lambda: len(segments) >= len(expected))
    assert len(expected) >= 4
    times = [(to_seconds(segment.start), to_seconds(segment.end)) for segment in segments]
    assert np.allclose(times, [stroke[:2] for stroke in expected], atol=0.05)
    assert "left_elbow" in segments[0].joints
    assert segments[0].peak_speed > 3


def test_lessons_on_the_built_in_library(probe, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "taught.lib").write_text("an earlier session's")
    teacher, libraries = Teacher(probe), probe.collect(Library, "library", qos.LATCHED)
    with NodeProcesses(describe_graph({}, ["attention", "learning"])):
        probe.wait_ready(["attention", "learning"])
        assert "no movement in the last" in teacher.answer("wave").message
        assert "cannot name a primitive" in teacher.answer("none", 1).message
        assert "at most 100" in teacher.answer("wave", 101).message

        waiting = teacher.begin("bow", 2)
        assert teacher.answer("").success
        assert "cancelled" in probe.result(waiting).message
        assert not libraries

        lesson = teacher.begin("wave", 2)
        teacher.show(perform(["wave", "wave"])[0])
        assert probe.result(lesson).success

        teacher.show(perform(["wave"], seed=1)[0])
        probe.pause(0.5)
        reply = teacher.answer("wave")
        assert reply.success
        assert f"3 in all; saved to {tmp_path / 'taught-2.lib'}" in reply.message
        probe.wait(lambda: len(libraries) == 2)

    published = library_from_bytes(bytes(libraries[-1].data), "topic")
    saved = load_library(tmp_path / "taught-2.lib")
    assert saved.names == published.names == (*builtin_library().names, "wave")
    assert np.array_equal(saved["wave"].weights, published["wave"].weights)
    assert np.allclose(saved["wave"].durations, 2.3, atol=0.4)
    assert (tmp_path / "taught.lib").read_text() == "an earlier session's"


def test_reviewing_correcting_editing_and_undoing_over_ros(probe, tmp_path):
    save_library(builtin_library(), file := tmp_path / "mine.lib")
    original, teacher = file.read_bytes(), Teacher(probe)
    lessons = probe.collect(Lesson, "lesson", qos.LATCHED)
    teaching = probe.collect(Bool, "teaching", qos.LATCHED)
    libraries = probe.collect(Library, "library", qos.LATCHED)
    finished = probe.create_publisher(FinishedPrimitive, "finished_primitive", qos.EVENTS)
    sought = probe.create_publisher(Empty, "player/sought", qos.EVENTS)
    motion, [label] = perform(["wave"])

    def in_use():
        return libraries and library_from_bytes(bytes(libraries[-1].data), "topic").names

    with NodeProcesses(describe_graph({"library": file}, ["attention", "learning"])):
        probe.wait_ready(["attention", "learning"])
        assert teacher.call(Teach, "lesson/capture", count=1).success
        probe.wait(lambda: teaching and teaching[-1].data)
        teacher.show(motion)
        probe.wait(lambda: lessons[-1].state == Lesson.REVIEWING)
        [example] = lessons[-1].examples
        assert example.end - example.start == pytest.approx(label.end - label.start, abs=0.5)
        assert file.read_bytes() == original
        trim = {"starts": [example.start], "ends": [example.start + 1]}
        assert teacher.call(KeepLesson, "lesson/keep", name="wave", **trim).success
        probe.wait(lambda: not teaching[-1].data)
        kept = learn_library({"wave": [motion.between(example.start, example.start + 1)]})["wave"]
        assert load_library(file)["wave"].durations == pytest.approx(kept.durations, abs=0.05)

        finished.publish(FinishedPrimitive(start=to_stamp(label.start), end=to_stamp(label.end)))
        probe.wait(lambda: teacher.call(Correct, "correct", name="none").success)
        assert len(load_library(file).background) == 1
        edit = {"action": EditLibrary.Request.RENAME, "name": "wave", "new_name": "hello"}
        assert teacher.call(EditLibrary, "library/edit", **edit).success
        assert "action must be" in teacher.call(EditLibrary, "library/edit", name="jab").message
        probe.wait(lambda: "hello" in in_use())
        override = partial(teacher.call, OverridePrimitive, "library/override", name="hello")
        assert "cannot lead unless" in override(moves=["neck"], led_by="left_hand").message
        assert "rhythm must be" in override(rhythm=3).message
        assert override(moves=["left_arm"], led_by="left_elbow").success
        hello = load_library(file)["hello"]
        assert (hello.parts, hello.effector) == (("left_arm",), "left_elbow")

        sought.publish(Empty())
        assert sought.wait_for_all_acked()
        probe.wait(
            lambda: (
                "scrubbed" in teacher.call(Teach, "lesson/capture").message
                or not teacher.call(Trigger, "lesson/discard").success
            )
        )

    lessons.clear()
    with NodeProcesses(describe_graph({"library": file}, ["learning"])):
        probe.wait(lambda: lessons and lessons[-1].id == 0)
        assert lessons[-1].undo == "override 'hello'"
        assert all(teacher.call(Trigger, "library/undo").success for _ in range(4))
        assert file.read_bytes() == original
        probe.wait(lambda: in_use() == builtin_library().names)
        history.redo(file)  # as `primitives undo --redo` does
        probe.wait(lambda: "wave" in in_use())


def test_a_lesson_that_sees_nothing_times_out(probe, tmp_path):
    settings = {"learning": {"timeout": 0.3, "save_to": str(tmp_path / "new.lib")}}
    with NodeProcesses(describe_graph({}, ["learning"], settings)):
        reply = Teacher(probe).answer("wave", 3)
    assert not reply.success
    assert "saw 0 of 3 examples of 'wave'" in reply.message
    assert not list(tmp_path.iterdir())


def test_three_examples_teach_the_running_graph_and_a_fourth_is_performed(probe, tmp_path):
    file = tmp_path / "mine.lib"
    save_library(builtin_library(), file)
    teacher = Teacher(probe)
    heard = probe.collect(RecognizedPrimitive, "recognized_primitive", qos.EVENTS)
    beliefs = probe.collect(Beliefs, "primitive_beliefs", qos.LATEST)
    performances = probe.collect(Performance, "performances", qos.EVENTS)
    robot = probe.collect(JointState, "joint_states", qos.LATEST)
    only = ["attention", "classification", "learning", "control"]
    graph = describe_graph({"library": file, "robot": find_robot(None)}, only)
    with NodeProcesses(graph):
        probe.wait_ready([node.name for node in graph])
        lesson = teacher.begin("wave", 3)
        teacher.show(perform(["wave"] * 3)[0], speed=2)
        assert probe.result(lesson).success
        assert len(load_library(file)["wave"].durations) == 3

        guard = through_poses({0: {}, 0.2: {}})
        probe.wait(lambda: teacher.show(guard) or (beliefs and "wave" in beliefs[-1].names))
        heard.clear()
        robot.clear()
        teacher.show(perform(["wave"], seed=5)[0], speed=1)
        outcome = probe.wait(
            lambda: [p for p in performances if p.name == "wave" and p.state != Performance.STARTED]
        )
    assert [event.name for event in heard] == ["wave"]
    assert outcome[0].state == Performance.SUCCEEDED
    travel = dict(zip(robot[0].name, np.ptp([s.position for s in robot], axis=0), strict=True))
    assert max(turn for joint, turn in travel.items() if "right_shoulder" in joint) > 0.7


def test_a_restarted_node_goes_on_from_the_file_that_it_saved(probe, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    libraries = probe.collect(Library, "library", qos.LATCHED)

    def drop(name):
        reply = Teacher(probe).call(
            EditLibrary, "library/edit", action=EditLibrary.Request.DROP, name=name
        )
        assert reply.success

    graph = describe_graph({}, ["learning"])
    with NodeProcesses(graph) as nodes:
        drop("jab")
        probe.wait(lambda: libraries)
        libraries.clear()
        nodes.processes["learning"].send_signal(signal.SIGTERM)
        nodes.processes["learning"].wait(60)
        nodes.start("learning")
        probe.wait(lambda: libraries)
        assert "jab" not in library_from_bytes(bytes(libraries[0].data), "").names
        probe.wait_ready(["learning"])
        drop("hook")
    assert load_library(tmp_path / "taught.lib").names == builtin_library().names[2:]
    assert not Path(graph[0].parameters["bookmark"]).exists()
