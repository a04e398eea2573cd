"""Classification: the human model's angles become beliefs, and one event for each movement."""

from concurrent.futures import Future, ThreadPoolExecutor

from sensor_msgs.msg import JointState

from primitive_core.library import Library
from primitive_msgs.msg import Beliefs, RecognizedPrimitive
from primitive_perception.recognition import Recognition, Recognizer
from primitive_ros.nodes import qos
from primitive_ros.nodes.frames import message_angles, to_point
from primitive_ros.nodes.library import follow_library
from primitive_ros.nodes.node import Node
from primitive_ros.nodes.spinning import spin
from primitive_ros.nodes.stamps import to_seconds, to_stamp


class ClassificationNode(Node):
    def __init__(self) -> None:
        super().__init__("classification")
        self._builder = ThreadPoolExecutor(max_workers=1)
        self._next: Future[Recognizer] | None = None
        self._recognizer = Recognizer(follow_library(self, self._prepare))
        self._beliefs = self.create_publisher(Beliefs, "primitive_beliefs", qos.STREAM)
        self._events = self.create_publisher(
            RecognizedPrimitive, "recognized_primitive", qos.EVENTS
        )
        self.subscribe_stream(JointState, "human/joint_states", self._classify)

    def _prepare(self, library: Library) -> None:
        """Build the next recogniser aside, while frames still go through the present one."""
        if self._next:
            self._next.cancel()
        self._next = self._builder.submit(Recognizer, library)

    def _classify(self, frame: JointState) -> None:
        with self.health.frame():
            if self._next and self._next.done():
                self._recognizer, self._next = self._next.result(), None
            recognizer = self._recognizer
            event = recognizer.update(
                to_seconds(frame.header.stamp), message_angles(frame, recognizer.joints)
            )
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
    spin(ClassificationNode)


if __name__ == "__main__":
    main()
