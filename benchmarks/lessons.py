"""How soon the running graph uses a movement that it has been taught."""

import tempfile
import time

import numpy as np
from sensor_msgs.msg import JointState

from benchmarks.report import print_table
from primitive_core.performer import synthetic_performance
from primitive_core.vocabulary import builtin_library
from primitive_msgs.msg import Beliefs, Performance, RecognizedPrimitive
from primitive_msgs.srv import Teach
from primitive_perception.tracking.tracker import Tracker
from primitive_ros.nodes import qos
from primitive_ros.nodes.frames import angles_message
from primitives.robots import find_robot
from primitives.runner.graph import describe_graph
from primitives.runner.session import Session

RATE, LESSONS = 60, 5
PATIENCE = 0.25  # seconds before an order that has had no answer is sent again


class Classroom:
    """Streams a synthetic bow and then the rest after it, and notes when things first happen."""

    def __init__(self, session):
        self.session, node = session, session.node
        self.motion = Tracker().track(
            synthetic_performance(builtin_library(), ["bow"], rate=RATE)[0]
        )
        self.sent, self.frame, self.name, self.times = 0, len(self.motion), "", {}
        self.ordered, self.pending = -np.inf, 0
        self.frames = node.create_publisher(JointState, "human/joint_states", qos.STREAM)
        self.orders = node.create_publisher(RecognizedPrimitive, "recognized_primitive", qos.EVENTS)
        self.client = node.create_client(Teach, "teach")
        node.create_subscription(Beliefs, "primitive_beliefs", self.believed, qos.STREAM)
        node.create_subscription(Performance, "performances", self.performed, qos.EVENTS)
        node.wall_timer(1 / RATE, self.send)

    def send(self):
        angles = self.motion.angles[min(self.frame, len(self.motion) - 1)]
        self.frames.publish(angles_message(self.sent / RATE, self.motion.joints, angles))
        self.sent, self.frame = self.sent + 1, self.frame + 1
        due = "reply" in self.times and "robot" not in self.times
        if due and time.monotonic() > self.ordered + PATIENCE:
            self.ordered = time.monotonic()
            self.orders.publish(RecognizedPrimitive(name=self.name, confidence=1.0))

    def believed(self, beliefs):
        if self.name in beliefs.names:
            self.times.setdefault("recogniser", time.monotonic())

    def performed(self, performance):
        self.pending = performance.pending
        if performance.name == self.name and performance.state == Performance.REFUSED:
            self.ordered = -np.inf
        if performance.name == self.name and performance.state == Performance.STARTED:
            self.times.setdefault("robot", time.monotonic())

    def lesson(self, name):
        self.frame = 0
        # The robot imitates a bow that it already knows, and a new order would wait behind that.
        self.session.wait(lambda: self.frame > len(self.motion) + 3 * RATE and not self.pending)
        self.name, self.times, asked = name, {}, time.monotonic()
        reply = self.client.call_async(Teach.Request(name=name))
        self.session.wait(reply.done)
        if not reply.result().success:
            raise RuntimeError(reply.result().message)
        self.times["reply"] = time.monotonic()
        self.session.wait(lambda: len(self.times) == 3 or time.monotonic() > asked + 20)
        return [self.times.get(what, np.inf) - asked for what in ("reply", "recogniser", "robot")]


def time_lessons():
    with tempfile.TemporaryDirectory() as folder:
        overrides = {"learning": {"save_to": f"{folder}/taught.lib"}}
        only = ["attention", "classification", "learning", "control"]
        with Session(describe_graph({"robot": find_robot()}, only, overrides)) as session:
            classroom = Classroom(session)
            session.start()
            session.wait(classroom.client.service_is_ready)
            delays = np.array([classroom.lesson(f"bow_{number}") for number in range(LESSONS)])
    stages = "Saved, and the service replies", "In the recogniser's beliefs", "The robot starts it"
    rows = (
        [stage, f"{np.median(each):.2f} s", f"{each.max():.2f} s"]
        for stage, each in zip(stages, delays.T, strict=True)
    )
    print_table(f"From a `teach` request, over {LESSONS} lessons", ["", "Median", "Worst"], rows)
