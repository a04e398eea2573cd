"""Classification: the human model's angles become beliefs, and one event for each movement."""

from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial

import numpy as np
from sensor_msgs.msg import JointState

from primitive_core.library import Library
from primitive_msgs.msg import Beliefs, RecognizedPrimitive
from primitive_perception.recognition import Recognition, Recognizer
from primitive_perception.recognition.histogram import TOLERANCE
from primitive_perception.recognition.recognizer import METHODS
from primitive_ros.nodes import qos, scheduling
from primitive_ros.nodes.frames import message_angles, to_point
from primitive_ros.nodes.library import follow_library
from primitive_ros.nodes.node import Node
from primitive_ros.nodes.spinning import spin
from primitive_ros.nodes.stamps import to_seconds, to_stamp


class ClassificationNode(Node):
    """Runs a `Recognizer` of the current library on /human/joint_states."""

    def __init__(self) -> None:
        super().__init__("classification")
        self._build = partial(
            Recognizer,
            method=self.parameter("method", METHODS[0], "The recogniser.", choices=METHODS),
            tolerance=self.parameter("tolerance", TOLERANCE, "The histogram's ε, in radians."),
            history=self.parameter("history", 1, "The histogram's n, in ticks."),
        )
        self._builder = ThreadPoolExecutor(max_workers=1)
        self._next: Future[Recognizer] | None = None
        self._recognizer = self._build(follow_library(self, self._prepare))
        self.health.values["primitives"] = len(self._recognizer.library)
        self._beliefs = self.create_publisher(Beliefs, "primitive_beliefs", qos.STREAM)
        self._events = self.create_publisher(
            RecognizedPrimitive, "recognized_primitive", qos.PERISHABLE
        )
        self.subscribe_stream(JointState, "human/joint_states", self._classify)

    def _prepare(self, library: Library) -> None:
        """Build the next recogniser aside, while frames still go through the present one."""
        if self._next:
            self._next.cancel()
        self._next = self._builder.submit(self._build, library)

    def _classify(self, frame: JointState) -> None:
        with self.health.frame():
            if self._next and self._next.done():
                self._recognizer, self._next = self._next.result(), None
                self.health.values["primitives"] = len(self._recognizer.library)
            recognizer, breaks = self._recognizer, self._recognizer.breaks
            angles = message_angles(frame, recognizer.joints)
            event = recognizer.update(to_seconds(frame.header.stamp), angles)
            self.health.condition("no joint is tracked", bool(np.isnan(angles).all()))
            if recognizer.breaks > breaks:
                self.health.fault("gaps and jumps in time")
            beliefs = recognizer.beliefs
            self._beliefs.publish(
                Beliefs(
                    header=frame.header,
                    names=beliefs.names,
                    probabilities=beliefs.probabilities.tolist(),
                    phases=beliefs.phases.tolist(),
                    none=float(beliefs.none),
                    mixing=beliefs.mixing.tolist(),
                )
            )
            if event:
                self._events.publish(_event_message(event, frame))


def _event_message(event: Recognition, frame: JointState) -> RecognizedPrimitive:
    return RecognizedPrimitive(
        header=frame.header,
        name=event.name,
        confidence=event.confidence,
        phase=event.phase,
        start=to_stamp(event.start),
        predicted_end=to_stamp(event.end),
        mixing=event.mixing.tolist(),
        predicted_target=to_point(event.target),
    )


def main() -> None:
    """Run the node."""
    spin(ClassificationNode, scheduling.PERCEPTION)


if __name__ == "__main__":
    main()
