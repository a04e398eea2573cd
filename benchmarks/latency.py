"""From a frame published to its beliefs received, through the whole graph, in real time."""

import contextlib
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from benchmarks.report import DATA, print_table
from benchmarks.stream import Stream, play
from benchmarks.timing import IDLE_CORES
from primitive_core.motion import Points
from primitive_io.recording import read_recording
from primitive_msgs.msg import Beliefs, BodyPoints
from primitive_ros.nodes.readiness import Readiness
from primitives.robots import find_robot
from primitives.runner.graph import describe_graph
from primitives.runner.processes import NodeProcesses
from primitives.runner.session import Session

_RECORDING = DATA / "cmu/13_17.amc"
_PORT = 18080
_PEOPLE = ("first", "second", "third", "fourth")
_HEADER = (
    "Path",
    "Frames answered",
    "Times real time",
    "Median",
    "p99",
    "Worst",
    "Recognised",
    "Performed",
    "Stolen",
)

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
        print_table(f"CMU 13_17, {len(points)} frames at 120 Hz", ("Idle cores", *_HEADER), rows)
        slower = Points(points.times[::4], points.names, points.positions[::4])
        rows = [
            ["Two rclpy relays each", *_relays(slower, _PEOPLE)],
            ["Perception for each", *_crowd(slower, library, ["perception"])],
            ["A whole graph each", *_crowd(slower, library, None)],
        ]
    print_table(f"The same at 30 Hz, in {len(_PEOPLE)} namespaces at once", _HEADER, rows)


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
        stream = Stream(session, points, Beliefs, "primitive_beliefs")
        session.start()
        with _browser() if view else contextlib.nullcontext():
            return _measure(session, [stream])


def _crowd(points: Points, library: Path, only: list[str] | None) -> list[str]:
    with Session([]) as session, contextlib.ExitStack() as stack:
        streams = []
        for person in _PEOPLE:
            streams.append(Stream(session, points, Beliefs, "primitive_beliefs", person))
            graph = describe_graph({"library": library, "robot": find_robot()}, only)
            stack.enter_context(NodeProcesses(graph, person))
            readiness = Readiness(session.node, [node.name for node in graph], f"/{person}")
            session.wait(lambda readiness=readiness: not readiness.waiting_for())
            readiness.close()
        return _measure(session, streams)


def _relays(points: Points, namespaces: Sequence[str] = ("",)) -> list[str]:
    hops = (("human/points", "halfway"), ("halfway", "back"))
    relays = [
        subprocess.Popen([sys.executable, "-c", _RELAY, *hop, "--ros-args", "-r", f"__ns:=/{name}"])
        for name in namespaces
        for hop in hops
    ]
    try:
        with Session([]) as session:
            streams = [Stream(session, points, BodyPoints, "back", name) for name in namespaces]
            session.wait(lambda: len(session.node.get_node_names()) > len(relays))
            return _measure(session, streams)
    finally:
        for relay in relays:
            relay.terminate()
            relay.wait()


def _measure(session: Session, streams: list[Stream]) -> list[str]:
    stolen = play(session, streams)
    delays = np.concatenate([stream.delays() for stream in streams])
    pace = min(np.ptp(s.times) / (s.received[-1][0] - s.sent[0]) for s in streams)
    return [
        f"{len(delays)} of {sum(len(stream.times) for stream in streams)}",
        f"{pace:.3f}",
        *(f"{1e3 * delay:.1f} ms" for delay in np.percentile(delays, (50, 99, 100))),
        ", ".join(str(len(stream.events)) for stream in streams),
        ", ".join(str(stream.performed) for stream in streams),
        stolen,
    ]


@contextlib.contextmanager
def _browser() -> Iterator[None]:
    from benchmarks.browser import headless_chromium

    with headless_chromium() as page:
        page.get(f"http://127.0.0.1:{_PORT}")
        while not page.execute_script("return !!document.getElementById('beliefs')"):
            time.sleep(0.2)
        time.sleep(5)  # while it compiles its shaders
        yield
