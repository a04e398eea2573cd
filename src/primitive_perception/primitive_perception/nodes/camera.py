"""Camera: the pictures of a device or of an image topic in, the person's landmarks out."""

from __future__ import annotations

import io
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Any

from rclpy.serialization import deserialize_message
from sensor_msgs.msg import CompressedImage, Image
from std_msgs.msg import String

from primitive_core import human
from primitive_core.errors import InputError, naming
from primitive_msgs.msg import BodyPoints
from primitive_perception.tracking.camera import messages
from primitive_perception.tracking.camera.device import Device
from primitive_perception.tracking.camera.newest import NewestOnly
from primitive_ros.nodes import qos
from primitive_ros.nodes.frames import points_message
from primitive_ros.nodes.node import Node
from primitive_ros.nodes.spinning import spin
from primitive_ros.nodes.stamps import to_seconds

if TYPE_CHECKING:
    import PIL.Image

    from primitive_perception.tracking.camera.tracker import PictureTracker

_TYPES = {messages.IMAGE: Image, messages.COMPRESSED_IMAGE: CompressedImage}
_CHECK_PERIOD, _PREVIEW_PERIOD = 0.2, 0.09  # seconds
_SILENCE = 1.0  # seconds without a picture, after which that is said, or a device is opened again

#: Gives a picture's time of capture in seconds, and the picture.
_Decode = Callable[[], tuple[float, "PIL.Image.Image"]]


class Camera(Node):
    """Runs the pose model on the newest picture, in a thread of its own. No picture is stored."""

    def __init__(self) -> None:
        super().__init__("camera")
        device = self.parameter(
            "device", "/dev/video0", "The V4L2 camera, unless there is a topic."
        )
        topic = self.parameter("topic", "", "An Image or CompressedImage topic to use instead.")
        self._mirrored = self.parameter("mirrored", False, "The pictures are mirror images.")
        self._source = topic or device
        self._tracker: PictureTracker | None = None
        self._arrival = self._previewed = time.monotonic()
        self._problem, self._said = "", "?"
        self._stopping = threading.Event()
        self._status = self.create_publisher(String, "camera/status", qos.LATCHED)
        self._preview = self.create_publisher(
            CompressedImage, "camera/preview/compressed", qos.LATEST
        )
        self._worker: NewestOnly[_Decode] = NewestOnly(self._track)
        self._reader: threading.Thread | None = None
        if not topic:
            self._start()
            self._reader = threading.Thread(
                target=self._capture, args=(Device(device),), daemon=True
            )
            self._reader.start()
        self.wall_timer(_CHECK_PERIOD, self._check)

    def destroy_node(self) -> None:
        self._stopping.set()
        self._worker.stop()
        if self._reader:
            self._reader.join(_SILENCE)  # a camera that hangs is not waited for
        super().destroy_node()

    def _start(self) -> None:
        from primitive_perception.tracking.camera.tracker import PictureTracker

        self._tracker = PictureTracker(self._mirrored)
        self._points = self.create_publisher(BodyPoints, "human/points", qos.STREAM)
        self._arrival = time.monotonic()  # loading the model is no silence of the source

    def _find_topic(self) -> None:
        """The topic may turn out to be a skeleton's, and then this node has nothing to do."""
        topic = self.resolve_topic_name(self._source)
        for publisher in self.get_publishers_info_by_topic(topic):
            if kind := _TYPES.get(publisher.topic_type):
                self._start()
                self.subscribe_stream(kind, topic, partial(self._hear, kind), raw=True)
                return

    def _hear(self, kind: Any, data: bytes) -> None:
        def decode() -> tuple[float, PIL.Image.Image]:
            message = deserialize_message(data, kind)
            return to_seconds(message.header.stamp), messages.picture_of(message)

        self._offer(decode)

    def _capture(self, device: Device) -> None:
        while True:
            try:
                with device:
                    for timed in device.pictures():
                        if self._stopping.is_set():
                            return
                        self._offer_decoded(*timed)
            except InputError as error:
                self._problem = f"{error}. Plug it in again."
            while not self._stopping.wait(_SILENCE):
                with suppress(InputError):
                    device = Device(self._source)
                    break
            else:
                return

    def _offer(self, decode: _Decode) -> None:
        self._arrival = time.monotonic()
        self._worker.offer(decode)

    def _offer_decoded(self, stamp: float, picture: PIL.Image.Image) -> None:
        self._offer(lambda: (stamp, picture))

    def _track(self, decode: _Decode) -> None:
        assert self._tracker
        started = time.monotonic()
        try:
            with naming(self._source):
                stamp, picture = decode()
        except InputError as error:
            self._problem = str(error)
            return
        with self.health.frame():
            stamp = stamp or to_seconds(self.get_clock().now().to_msg())
            message = points_message(stamp, human.LANDMARKS, self._tracker.update(stamp, picture))
            self._points.publish(message)
        self._problem = self._tracker.advice
        if started - self._previewed > _PREVIEW_PERIOD and self._preview.get_subscription_count():
            self._previewed, content = started, io.BytesIO()
            self._tracker.preview().save(content, "JPEG", quality=70)
            self._preview.publish(
                CompressedImage(header=message.header, format="jpeg", data=content.getvalue())
            )

    def _check(self) -> None:
        self._worker.raise_failure()
        if self._tracker is None:
            self._find_topic()
            return
        self.health.values["stale pictures dropped"] = self._worker.dropped
        silent = time.monotonic() - self._arrival > _SILENCE and self._source not in self._problem
        status = f"No pictures come from {self._source}." if silent else self._problem
        if status != self._said:
            self.health.condition(self._said, False)
            self.health.condition(status, bool(status))
            if self._source in status:
                self.get_logger().warning(status, throttle_duration_sec=10)
            self._said = status
            self._status.publish(String(data=status))


def main() -> None:
    spin(Camera, shared_memory=True)


if __name__ == "__main__":
    main()
