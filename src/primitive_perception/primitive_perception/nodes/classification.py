"""Classification: the human model's angles become beliefs, and one event for each movement."""

from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial

import numpy as np
from sensor_msgs.msg import JointState
from std_msgs.msg import Header

from primitive_core.library import Library
from primitive_msgs.msg import Beliefs, FinishedPrimitive, RecognizedPrimitive
from primitive_perception.recognition import Finished, Recognition, Recognizer
from primitive_perception.recognition.histogram import TOLERANCE
from primitive_perception.recognition.recognizer import METHODS
from primitive_perception.recognition.results import DECISIONS
from primitive_ros.nodes import qos, scheduling
from primitive_ros.nodes.frames import message_angles, to_point
from primitive_ros.nodes.intra_process import IntraProcess
from primitive_ros.nodes.library import follow_library
from primitive_ros.nodes.memory import return_free_memory
from primitive_ros.nodes.node import Node
from primitive_ros.nodes.spinning import spin
from primitive_ros.nodes.stamps import HUMAN_PELVIS, to_seconds, to_stamp

_SILENCE = 0.5  # seconds of wall time; a whole period without a frame ends the movement under way


class ClassificationNode(Node):
    """Runs a `Recognizer` of the current library on /human/joint_states.

    Args:
        local: Shared with a node of this process that gives the angles.
    """

    def __init__(self, local: IntraProcess | None = None) -> None:
        super().__init__("classification")
        self._build = partial(
            Recognizer,
            method=self.parameter("method", METHODS[0], "The recogniser.", choices=METHODS),
            tolerance=self.parameter("tolerance", TOLERANCE, "The histogram's ε, in radians."),
            history=self.parameter("history", 1, "The histogram's n, in ticks."),
            decide=self.parameter(
                "decide", DECISIONS[0], "When a movement's event is sent.", choices=DECISIONS
            ),
        )
        self._builder = ThreadPoolExecutor(max_workers=1)
        self._next: Future[Recognizer] | None = None
        self._recognizer = self._build(follow_library(self, self._prepare))
        self.health.values["primitives"] = len(self._recognizer.library)
        self._beliefs = self.create_publisher(Beliefs, "primitive_beliefs", qos.STREAM)
        self._events = self.create_publisher(
            RecognizedPrimitive, "recognized_primitive", qos.PERISHABLE
        )
        self._ends = self.create_publisher(FinishedPrimitive, "finished_primitive", qos.EVENTS)
        (local or IntraProcess()).subscribe(self, JointState, "human/joint_states", self._classify)
        self._header, self._heard = Header(frame_id=HUMAN_PELVIS), False
        self.wall_timer(_SILENCE, self._watch)

    def _prepare(self, library: Library) -> None:
        """Build the next recogniser aside, while frames still go through the present one."""
        if self._next:
            self._next.cancel()
        self._next = self._builder.submit(self._build, library)

    def _classify(self, frame: JointState) -> None:
        with self.health.frame():
            if self._next and self._next.done():
                self._publish(self._recognizer.flush())
                self._recognizer, self._next = self._next.result(), None
                self._builder.submit(return_free_memory)
                self.health.values["primitives"] = len(self._recognizer.library)
            self._header, self._heard = (
                Header(stamp=frame.header.stamp, frame_id=HUMAN_PELVIS),
                True,
            )
            recognizer, breaks = self._recognizer, self._recognizer.breaks
            angles = message_angles(frame, recognizer.joints)
            event = recognizer.update(to_seconds(frame.header.stamp), angles)
            self.health.condition("no joint is tracked", bool(np.isnan(angles).all()))
            if recognizer.breaks > breaks:
                self.health.fault("gaps and jumps in time")
            beliefs = recognizer.beliefs
            self._beliefs.publish(
                Beliefs(
                    header=self._header,
                    names=beliefs.names,
                    probabilities=beliefs.probabilities.tolist(),
                    phases=beliefs.phases.tolist(),
                    none=float(beliefs.none),
                    mixing=beliefs.mixing.tolist(),
                )
            )
            self._publish(event)

    def _watch(self) -> None:
        if not self._heard:
            self._publish(self._recognizer.flush())
        self._heard = False

    def _publish(self, event: Recognition | None) -> None:
        """An event and the recogniser's finished movement, in the order in which they happened."""
        finished = self._recognizer.finished
        ends = [_finished_message(finished, self._header)] if finished else []
        if ends and not (event and event.phase == 1):
            self._ends.publish(ends.pop())
        if event:
            self._events.publish(_event_message(event, self._header))
        for message in ends:
            self._ends.publish(message)


def _finished_message(finished: Finished, header: Header) -> FinishedPrimitive:
    return FinishedPrimitive(
        header=header,
        name=finished.name,
        start=to_stamp(finished.start),
        end=to_stamp(finished.end),
        cycles=finished.cycles,
        confirmed=finished.confirmed,
    )


def _event_message(event: Recognition, header: Header) -> RecognizedPrimitive:
    return RecognizedPrimitive(
        header=header,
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
