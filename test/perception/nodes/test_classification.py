"""The classification node, in its own process."""

import numpy as np
import pytest
from sensor_msgs.msg import JointState

from primitive_core.vocabulary import builtin_library
from primitive_learning.training.examples import learn_primitive
from primitive_msgs.msg import Beliefs, FinishedPrimitive, Library, RecognizedPrimitive
from primitive_perception.recognition import Recognizer
from primitive_ros.nodes import qos
from primitive_ros.nodes.frames import angles_message, from_point
from primitive_ros.nodes.library import library_message
from primitive_ros.nodes.stamps import to_seconds
from primitives.runner.graph import describe_graph
from primitives.runner.processes import NodeProcesses
from support.performances import perform

pytestmark = pytest.mark.graph


def test_the_node_answers_every_frame_as_the_recogniser_does_and_follows_the_library(probe):
    beliefs = probe.collect(Beliefs, "primitive_beliefs")
    events = probe.collect(RecognizedPrimitive, "recognized_primitive", qos.EVENTS)
    ends = probe.collect(FinishedPrimitive, "finished_primitive", qos.EVENTS)
    frames = probe.create_publisher(JointState, "human/joint_states", qos.STREAM)
    libraries = probe.create_publisher(Library, "library", qos.LATCHED)

    def send(*messages):
        expected = len(beliefs) + len(messages)
        for message in messages:
            frames.publish(message)
        probe.wait(lambda: len(beliefs) == expected, what="a belief for each frame")

    def play(motion):
        for start in range(0, len(motion), 50):
            some = zip(motion.times[start : start + 50], motion.angles[start:], strict=False)
            send(*(angles_message(time, motion.joints[::-1], pose[::-1]) for time, pose in some))

    with NodeProcesses(describe_graph({}, only=["classification"])):
        probe.wait_ready(["classification"])
        motion, labels = perform(["hook", "wave", "elbow"])
        play(motion)
        expected = Recognizer(builtin_library()).recognize(motion)
        probe.wait(lambda: len(events) == 2)
        for heard, event in zip(events, expected, strict=True):
            times = [to_seconds(t) for t in (heard.start, heard.header.stamp, heard.predicted_end)]
            assert (heard.name, heard.confidence) == (event.name, pytest.approx(event.confidence))
            assert times == pytest.approx([event.start, event.decided_at, event.end], abs=1e-6)
            np.testing.assert_allclose(from_point(heard.predicted_target), event.target, atol=1e-6)

        send(
            JointState(), JointState(name=["left_elbow"]), angles_message(0, ("tail",), np.ones(1))
        )
        assert beliefs[-1].none == 1

        wave = learn_primitive("wave", [motion.between(*labels[1][:2])])
        libraries.publish(library_message(builtin_library().with_primitive(wave)))
        while "wave" not in beliefs[-1].names:
            send(JointState())
            probe.pause(0.05)
        play(perform(["wave", "jab"], seed=1)[0])
        probe.wait(lambda: events[-1].name == "jab")
        assert [event.name for event in events] == ["hook", "elbow", "wave", "jab"]

        motion, [label] = perform(["uppercut"])
        play(motion.between(0, label.start + 0.7 * (label.end - label.start)))  # and then silence
        probe.wait(lambda: len(ends) == 5, what="an end for each event")
        assert [end.name for end in ends] == [event.name for event in events]
