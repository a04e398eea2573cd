"""From a frame published to its beliefs received, through the whole graph, in real time."""

import contextlib
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from rclpy.serialization import deserialize_message, serialize_message

from benchmarks.report import DATA, print_table
from benchmarks.timing import IDLE_CORES, timing
from primitive_core.motion import Points
from primitive_io.recording import read_recording
from primitive_msgs.msg import Beliefs, BodyPoints, Performance
from primitive_ros.nodes import qos
from primitive_ros.nodes.frames import points_message
from primitive_ros.nodes.stamps import to_seconds
from primitives.playback.schedule import Playback
from primitives.robots import find_robot
from primitives.runner.graph import describe_graph
from primitives.runner.session import Session

_RECORDING = DATA / "cmu/13_17.amc"
_PORT = 18080

# The peer: the same two hops through DDS and rclpy, with nothing computed.
_RELAY = """
import sys
from primitive_msgs.msg import BodyPoints
from primitive_ros.nodes import qos, scheduling
from primitive_ros.nodes.node import Node
from primitive_ros.nodes.spinning import spin
def relay():
    node = Node(sys.argv[2] + "_relay")
    output = node.create_publisher(BodyPoints, sys.argv[2], qos.STREAM)
    node.subscribe_stream(BodyPoints, sys.argv[1], output.publish)
    return node
spin(relay, scheduling.PERCEPTION)
"""


def main() -> None:
    points = read_recording(_RECORDING).points
    assert points is not None
    with tempfile.TemporaryDirectory() as folder:
        # The library is discovered from the recording itself, so that the robot has work to do.
        library = Path(folder) / "boxing.lib"
        discover = [sys.executable, "-m", "primitives", "discover", _RECORDING, "-o", library]
        subprocess.run(discover, check=True, capture_output=True)
        rows = []
        for idle, cores in IDLE_CORES.items():
            with cores():
                rows += [(idle, *row) for row in _paths(points, library)]
    print_table(
        f"CMU 13_17, {len(points)} frames at 120 Hz",
        (
            "Idle cores",
            "Path",
            "Frames answered",
            "Times real time",
            "Median",
            "p99",
            "Worst",
            "Performed",
            "Stolen",
        ),
        rows,
    )


def _paths(points: Points, library: Path) -> Iterator[list[str]]:
    yield ["Two rclpy relays that compute nothing", *_relays(points)]
    yield ["The whole graph", *_graph(points, library, view=False)]
    try:
        yield ["The same, with the view open", *_graph(points, library, view=True)]
    except (ImportError, FileNotFoundError) as missing:
        print(f"Not measured with the view open: {missing}")


def _graph(points: Points, library: Path, view: bool) -> list[str]:
    settings = {"library": library, "robot": find_robot(), "view": view}
    with Session(describe_graph(settings, overrides={"view": {"port": _PORT}})) as session:
        stream = _Stream(session, points, Beliefs, "primitive_beliefs")
        session.start()
        with _browser() if view else contextlib.nullcontext():
            return stream.play()


def _relays(points: Points) -> list[str]:
    hops = (("human/points", "halfway"), ("halfway", "back"))
    relays = [subprocess.Popen([sys.executable, "-c", _RELAY, *hop]) for hop in hops]
    try:
        with Session([]) as session:
            stream = _Stream(session, points, BodyPoints, "back")
            session.wait(lambda: session.node.count_publishers("diagnostics") > len(hops))
            return stream.play()
    finally:
        for relay in relays:
            relay.terminate()
            relay.wait()


@contextlib.contextmanager
def _browser() -> Iterator[None]:
    from benchmarks.browser import headless_chromium

    with headless_chromium() as page:
        page.get(f"http://127.0.0.1:{_PORT}")
        while not page.execute_script("return !!document.getElementById('beliefs')"):
            time.sleep(0.2)
        time.sleep(5)  # while it compiles its shaders
        yield


class _Stream:
    def __init__(self, session: Session, points: Points, kind: type, topic: str) -> None:
        self._session, self._points, self._kind = session, points, kind
        self._playback = Playback(points.times)
        self._frames = [
            serialize_message(points_message(stamp, points.names, positions))
            for stamp, positions in zip(points.times, points.positions, strict=True)
        ]
        self._sent: list[float] = []
        self._received: list[tuple[float, bytes]] = []
        self._performances: list[Performance] = []
        node = session.node
        self._output = node.create_publisher(BodyPoints, "human/points", qos.STREAM)
        node.create_subscription(kind, topic, self._receive, qos.STREAM, raw=True)
        node.create_subscription(Performance, "performances", self._performances.append, qos.EVENTS)
        node.wall_timer(self._playback.period, self._send)

    def play(self) -> list[str]:
        self._rest(2)
        self._playback.paused = False
        with timing() as stolen:
            self._session.wait(lambda: self._playback.ended)
        self._rest(2)
        times = self._points.times
        delays = [
            arrival - self._sent[np.abs(times - self._stamp(data)).argmin()]
            for arrival, data in self._received
        ]
        pace = (times[-1] - times[0]) / (self._received[-1][0] - self._sent[0])
        performed = sum(each.state == Performance.SUCCEEDED for each in self._performances)
        figures = (f"{1e3 * delay:.1f} ms" for delay in np.percentile(delays, (50, 99, 100)))
        return [
            f"{len(delays)} of {len(times)}",
            f"{pace:.3f}",
            *figures,
            str(performed),
            stolen(),
        ]

    def _send(self) -> None:
        for index in self._playback.due(time.monotonic(), 8):
            self._sent.append(time.monotonic())
            self._output.publish(self._frames[index])

    def _receive(self, data: bytes) -> None:
        self._received.append((time.monotonic(), data))

    def _stamp(self, data: bytes) -> float:
        return to_seconds(deserialize_message(data, self._kind).header.stamp)

    def _rest(self, seconds: float) -> None:
        until = time.monotonic() + seconds
        self._session.wait(lambda: time.monotonic() > until)
