"""Playing a recording into running nodes, and timing the answer to each frame."""

import time

import numpy as np
from rclpy.serialization import deserialize_message, serialize_message

from benchmarks.timing import timing
from primitive_core.motion import Points
from primitive_msgs.msg import BodyPoints, Performance, RecognizedPrimitive
from primitive_ros.nodes import qos
from primitive_ros.nodes.frames import points_message
from primitive_ros.nodes.stamps import to_seconds
from primitives.playback.schedule import Playback
from primitives.runner.session import Session


class Stream:
    """Publishes `points` in a namespace, and listens for answers of a `kind` on a `topic` there."""

    def __init__(
        self, session: Session, points: Points, kind: type, topic: str, namespace: str = ""
    ) -> None:
        self.times, self._kind = points.times, kind
        self.playback = Playback(points.times)
        self._frames = [
            serialize_message(points_message(stamp, points.names, positions))
            for stamp, positions in zip(points.times, points.positions, strict=True)
        ]
        self.sent: list[float] = []
        self.received: list[tuple[float, bytes]] = []
        self.events: list[RecognizedPrimitive] = []
        self._performances: list[Performance] = []
        node, inside = session.node, f"{namespace}/".lstrip("/")
        self._output = node.create_publisher(BodyPoints, f"{inside}human/points", qos.STREAM)
        node.create_subscription(kind, inside + topic, self._receive, qos.STREAM, raw=True)
        node.create_subscription(
            RecognizedPrimitive, f"{inside}recognized_primitive", self.events.append, qos.EVENTS
        )
        node.create_subscription(
            Performance, f"{inside}performances", self._performances.append, qos.EVENTS
        )
        node.wall_timer(self.playback.period, self._send)

    @property
    def performed(self) -> int:
        return sum(each.state == Performance.SUCCEEDED for each in self._performances)

    def delays(self) -> list[float]:
        """Seconds from each frame that was answered to its answer."""
        return [
            arrival - self.sent[np.abs(self.times - self._stamp(data)).argmin()]
            for arrival, data in self.received
        ]

    def _send(self) -> None:
        for index in self.playback.due(time.monotonic(), 8):
            self.sent.append(time.monotonic())
            self._output.publish(self._frames[index])

    def _receive(self, data: bytes) -> None:
        self.received.append((time.monotonic(), data))

    def _stamp(self, data: bytes) -> float:
        return to_seconds(deserialize_message(data, self._kind).header.stamp)


def play(session: Session, streams: list[Stream]) -> str:
    """Play them all at once. It returns the share of the machine that was stolen meanwhile."""
    rest(session, 2)
    for stream in streams:
        stream.playback.paused = False
    with timing() as stolen:
        session.wait(lambda: all(stream.playback.ended for stream in streams))
    rest(session, 2)
    return stolen()


def rest(session: Session, seconds: float) -> None:
    until = time.monotonic() + seconds
    session.wait(lambda: time.monotonic() > until)
