"""A real node in the test's process. It runs only while the test waits."""

import time

import rclpy
from rclpy.node import Node

from primitive_ros.nodes import qos
from primitive_ros.nodes.middleware import start_ros
from primitive_ros.nodes.readiness import Readiness
from primitive_ros.nodes.spinning import make_executor


class Probe(Node):
    def __init__(self, namespace=None):
        start_ros([])
        super().__init__("probe", namespace=namespace)
        self._spinner = make_executor()
        self._spinner.add_node(self)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._spinner.shutdown()
        self.destroy_node()
        rclpy.shutdown()

    def collect(self, kind, topic, profile=qos.STREAM):
        """A list that fills with the topic's messages."""
        messages = []
        self.create_subscription(kind, topic, messages.append, profile)
        return messages

    def wait(self, condition, timeout=60, what="the condition"):
        """Spin until `condition()` is true, and return its value."""
        deadline = time.monotonic() + timeout
        while not (value := condition()):
            assert time.monotonic() < deadline, f"gave up waiting for {what}"
            self._spinner.spin_once(timeout_sec=0.01)
        return value

    def pause(self, seconds):
        deadline = time.monotonic() + seconds
        while (left := deadline - time.monotonic()) > 0:
            self._spinner.spin_once(timeout_sec=left)

    def result(self, future, timeout=60):
        self.wait(future.done, timeout, "a reply")
        return future.result()

    def wait_ready(self, nodes):
        """Wait until the named nodes run, and are connected to each other and to this probe."""
        readiness = Readiness(self, nodes)
        self.wait(
            lambda: (
                not readiness.waiting_for()
                and all(
                    publisher.get_subscription_count()
                    >= self.count_subscribers(publisher.topic_name)
                    for publisher in self.publishers
                    if publisher.topic_name != "/parameter_events"
                )
            ),
            90,
            f"{list(nodes)} to start",
        )
