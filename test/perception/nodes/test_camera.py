"""The camera node, over real DDS."""

import io
import re
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from sensor_msgs.msg import CompressedImage
from std_msgs.msg import String

from primitive_msgs.msg import Beliefs, BodyPoints, RecognizedPrimitive
from primitive_ros.nodes import qos
from primitive_ros.nodes.stamps import to_seconds
from primitives import learn_library, read_motion, save_library
from primitives.runner.graph import describe_graph
from primitives.runner.processes import NodeProcesses
from support.pictures import message, pictures, stand_in_device

pytestmark = pytest.mark.graph


def test_a_video_published_as_images_is_recognised(data, probe, tmp_path):
    """Taught by a Kinect. Each picture waits for its answer, so speed does not matter."""
    examples = {
        name: [read_motion(data / f"utd_mhad/{name}/s0{person}_t1.csv") for person in (1, 3, 5)]
        for name in ("wave", "clap", "swipe_left")
    }
    save_library(learn_library(examples), tmp_path / "my.lib")
    settings = {"topic": "/image_raw", "library": tmp_path / "my.lib"}
    nodes = describe_graph(settings, ["source", "tracking", "classification"])
    frames = [message(picture, "bgr8", 50 + time) for time, picture in pictures("clap/s02_t1")]
    camera = probe.create_publisher(type(frames[0]), "/image_raw", qos.STREAM)
    events = probe.collect(RecognizedPrimitive, "recognized_primitive", qos.EVENTS)
    beliefs = probe.collect(Beliefs, "primitive_beliefs")
    with NodeProcesses(nodes) as running:
        probe.wait(camera.get_subscription_count)
        threads = Path(f"/proc/{running.processes['camera'].pid}/task").glob("*/comm")
        assert any(re.match(r"dds\.shm\.\d{4}", thread.read_text()) for thread in threads)
        probe.wait_ready([node.name for node in nodes])
        for count, frame in enumerate(frames, 1):
            camera.publish(frame)
            probe.wait(lambda count=count: len(beliefs) == count)
        probe.wait(lambda: events, 5)
        assert [event.name for event in events] == ["clap"]
        assert [b.header.stamp for b in beliefs] == [frame.header.stamp for frame in frames]

        # A burst is not worked through: its last picture is answered, and most of the others not.
        burst = [message(pictures()[0][1].reduce(4), "rgb8", 53 + n / 200) for n in range(41)]
        points = probe.collect(BodyPoints, "human/points")
        probe.wait_ready(["camera"])
        for frame in burst:
            camera.publish(frame)
        probe.wait(lambda: points and points[-1].header.stamp == burst[-1].header.stamp)
        assert len(points) < len(burst)


def test_a_device_gives_points_a_preview_and_its_status(data, probe, tmp_path, monkeypatch):
    device, environment = stand_in_device(tmp_path, pictures()[22][1])
    monkeypatch.setenv("LD_PRELOAD", environment["LD_PRELOAD"])
    points = probe.collect(BodyPoints, "human/points")
    previews = probe.collect(CompressedImage, "camera/preview/compressed", qos.LATEST)
    status = probe.collect(String, "camera/status", qos.LATCHED)
    began = to_seconds(probe.get_clock().now().to_msg())
    with NodeProcesses(describe_graph({"source": f"camera:{device}"}, ["source"])):
        probe.wait(lambda: points and previews and status and status[-1].data == "")
    assert (
        began < to_seconds(points[-1].header.stamp) < to_seconds(probe.get_clock().now().to_msg())
    )
    height = {
        name: point.z for name, point in zip(points[-1].names, points[-1].points, strict=True)
    }
    assert height["right_wrist"] > height["left_wrist"] + 0.3
    preview = np.asarray(Image.open(io.BytesIO(previews[-1].data)), int)
    assert (np.abs(preview - (255, 170, 40)).max(axis=2) < 50).sum() > 100  # the left side's bones
