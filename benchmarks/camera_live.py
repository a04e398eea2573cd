"""From a picture published to its beliefs received, through the whole graph, in real time."""

import itertools
import tempfile
import time
from pathlib import Path

import av
import numpy as np
import PIL.Image
from rclpy.serialization import serialize_message
from sensor_msgs.msg import Image

from benchmarks.report import DATA, print_table, seconds_per_call
from benchmarks.timing import IDLE_CORES, timing
from primitive_io.formats.video import pictures_of
from primitive_msgs.msg import Beliefs, Performance
from primitive_perception.tracking.camera.blazepose import BlazePose
from primitive_ros.nodes import qos
from primitive_ros.nodes.stamps import to_seconds, to_stamp
from primitives import learn_library, read_motion, save_library
from primitives.robots import find_robot
from primitives.runner.graph import describe_graph
from primitives.runner.session import Session

_RATES = 25, 30  # Hz: the goal, and what most webcams give


def main() -> None:
    files, pictures = sorted(DATA.glob("utd_video/*/s02_t?.mp4")), []
    for file in files:
        with av.open(str(file)) as container:
            pictures += [decode() for _, decode in pictures_of(container)]
    model = BlazePose()
    [crop] = model.detect(pictures[0])
    alone = f"{1e3 * seconds_per_call(lambda: model.pose(pictures[0], crop)):.1f} ms"
    rows = [["", "", "Peer: the pose model alone", "", "", alone, "", "", ""]]

    examples = {
        name: [read_motion(DATA / f"utd_mhad/{name}/s0{person}_t1.csv") for person in (1, 3, 5)]
        for name in sorted({file.parent.name for file in files})
    }
    with tempfile.TemporaryDirectory() as folder:
        save_library(learn_library(examples), library := Path(folder, "five.lib"))
        for rate, (idle, cores) in itertools.product(_RATES, IDLE_CORES.items()):
            frames = [_frame(picture, 1 + number / rate) for number, picture in enumerate(pictures)]
            with cores():
                rows.append([f"{rate} Hz", idle, "The whole graph", *_play(frames, rate, library)])
    header = ["Sent at", "Idle cores", "Path", "Answered", "A second", "Median", "p95"]
    print_table(
        f"{len(pictures)} pictures of 640×480 in rgb8", [*header, "Performed", "Stolen"], rows
    )


def _frame(picture: PIL.Image.Image, stamp: float) -> bytes:
    image = Image(width=picture.width, height=picture.height, step=3 * picture.width)
    image.header.stamp, image.encoding, image.data = to_stamp(stamp), "rgb8", picture.tobytes()
    return serialize_message(image)


def _play(frames: list[bytes], rate: int, library: Path) -> list[str]:
    sent, delays, performances = [], [], []
    settings = {"library": library, "robot": find_robot(), "topic": "/image_raw"}
    with Session(describe_graph(settings)) as session:
        node = session.node
        camera = node.create_publisher(Image, "/image_raw", 5)

        def send() -> None:
            if len(sent) < len(frames):
                sent.append(time.monotonic())
                camera.publish(frames[len(sent) - 1])

        def receive(beliefs: Beliefs) -> None:
            number = round((to_seconds(beliefs.header.stamp) - 1) * rate)
            delays.append(time.monotonic() - sent[number])

        node.create_subscription(Beliefs, "primitive_beliefs", receive, qos.STREAM)
        node.create_subscription(Performance, "performances", performances.append, qos.EVENTS)
        session.start()
        session.wait(camera.get_subscription_count)
        settled = time.monotonic() + 2
        session.wait(lambda: time.monotonic() > settled)
        node.wall_timer(1 / rate, send)
        with timing() as stolen:
            session.wait(lambda: len(sent) == len(frames) and time.monotonic() > sent[-1] + 1)
    return [
        f"{len(delays)} of {len(frames)}",
        f"{(len(delays) - 1) / (sent[-1] - sent[0]):.1f}",
        *(f"{1e3 * delay:.0f} ms" for delay in np.percentile(delays, (50, 95))),
        str(sum(each.state == Performance.SUCCEEDED for each in performances)),
        stolen(),
    ]
