"""The tracking node, over real DDS."""

import numpy as np
import pytest
from diagnostic_msgs.msg import DiagnosticArray
from sensor_msgs.msg import JointState

from primitive_core.performer import synthetic_performance
from primitive_core.vocabulary import builtin_library
from primitive_msgs.msg import BodyPoints, RecognizedPrimitive
from primitive_ros.nodes import qos
from primitive_ros.nodes.frames import message_angles, points_message
from primitive_ros.nodes.stamps import to_seconds
from primitives.runner.graph import describe_graph
from primitives.runner.processes import NodeProcesses
from support.synthetic import Y_UP, named, person, plain, table, transformed

pytestmark = pytest.mark.graph


@pytest.fixture
def topics(probe):
    return (
        probe.create_publisher(BodyPoints, "human/points", qos.STREAM),
        probe.collect(JointState, "human/joint_states"),
        probe.collect(DiagnosticArray, "diagnostics", qos.EVENTS),
    )


def said(reports):
    """Every message and counted fault so far."""
    statuses = [status for report in reports for status in report.status]
    return " ".join(
        text for s in statuses for text in (s.message, *(value.key for value in s.values))
    )


def test_the_node_makes_of_a_recordings_points_what_the_reader_does(probe, topics, read):
    publisher, heard, _ = topics
    columns, kept = plain(), np.r_[:30, 45:60]
    columns["left_wrist"][5:20] = np.nan
    columns["left_knee"][25], columns["right_knee"][25] = (
        columns["right_knee"][25].copy(),
        columns["left_knee"][25].copy(),
    )
    recording = read(
        table({name: values[kept] for name, values in columns.items()}, person().times[kept])
    )
    with NodeProcesses(describe_graph({}, only=["tracking"])):
        probe.wait_ready(["tracking"])
        probe.wait(publisher.get_subscription_count)
        for time, positions in zip(recording.points.times, recording.points.positions, strict=True):
            publisher.publish(points_message(time, recording.points.names, positions))
        probe.wait(lambda: len(heard) == len(recording.motion))
    assert [to_seconds(m.header.stamp) for m in heard] == pytest.approx(recording.motion.times)
    np.testing.assert_allclose(
        [message_angles(m) for m in heard], recording.motion.angles, atol=1e-6
    )


def test_a_faulty_tracker_with_its_own_names_is_survived_and_reported(probe, topics):
    publisher, heard, reports = topics
    columns = transformed(named("{part}{side}", "Shoulder Elbow Wrist Hip Knee Ankle"), Y_UP)
    names, positions = tuple(columns), np.stack(list(columns.values()), axis=1)

    def send(frame, time=None, names=names, change=lambda points: points):
        time = 100 + frame / 30 if time is None else time
        publisher.publish(points_message(time, names, change(positions[frame])))

    with NodeProcesses(describe_graph({}, ["tracking"], {"tracking": {"up": "y"}})) as nodes:
        probe.wait_ready(["tracking"])
        probe.wait(publisher.get_subscription_count)
        send(0)
        send(1, names=names[::-1], change=lambda points: points[::-1])
        send(2, change=lambda points: np.roll(points, 6, axis=0))
        send(3, names=names[1:], change=lambda points: points[1:])
        send(4, change=lambda points: points * np.nan)
        send(4)
        send(5, time=2e9)
        send(6, names=names[:3])
        send(7, names=(), change=lambda points: points[:0])
        for fault in (
            "swaps",
            "missing points",
            "late stamps",
            "wild stamps",
            "differ in number",
            "no frames",
        ):
            probe.wait(lambda fault=fault: fault in said(reports), what=fault)
        for frame in range(8, 20):
            send(frame)
        probe.wait(lambda: heard and to_seconds(heard[-1].header.stamp) > 100.62)
        resumed = message_angles(heard[-1], ("left_elbow",))
        probe.wait(lambda: "bursts" in said(reports))

        count = len(heard)
        while len(heard) < count + 3:
            send(0, time=0.0)
            probe.pause(0.03)
        probe.wait(lambda: "no stamps" in said(reports))
        send(0, names=tuple("abcdefghijkl"))
        probe.wait(lambda: "set the parameter mapping" in said(reports))
        assert not nodes.ended()
    upper, lower = np.diff(positions[19, :3], axis=0)
    assert np.cos(resumed[0]) == pytest.approx(upper @ lower / (0.30 * 0.26))
    assert "not upright" not in said(reports)


def test_perception_outlives_a_bad_stream_and_recognises_at_once_after_it(probe, topics):
    publisher, heard, _ = topics
    events = probe.collect(RecognizedPrimitive, "recognized_primitive", qos.EVENTS)
    points, (_, hook, uppercut) = synthetic_performance(
        builtin_library(), ["jab", "hook", "uppercut"], rate=30
    )
    random, times = np.random.default_rng(0), points.times.copy()
    broken = (times > hook.start - 0.2) & (times < uppercut.start - 0.5)
    positions = np.where(broken[:, None, None], np.nan, points.positions)
    times[broken] = random.choice([-5.0, 1.0, 2e9, *times[broken]], broken.sum())
    names = ["tracking", "attention", "classification"]
    with NodeProcesses(describe_graph({}, only=names)) as nodes:
        probe.wait_ready(names)
        for time, frame in zip(times, positions, strict=True):
            publisher.publish(points_message(time, points.names, frame))
        probe.wait(lambda: len(events) >= 2)
        probe.wait(lambda: to_seconds(heard[-1].header.stamp) == pytest.approx(times[-1]))
        assert not nodes.ended()
    assert [event.name for event in events] == ["jab", "uppercut"]
