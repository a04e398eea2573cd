"""Learning: names the movement just seen, or the next few, and hands the graph the new library."""

import math
import time

from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.task import Future
from sensor_msgs.msg import JointState

from primitive_core.errors import InputError
from primitive_core.motion import Motion
from primitive_core.primitive import check_name
from primitive_learning.teaching.lesson import MAX_COUNT, MEMORY, Lesson, Memory
from primitive_learning.teaching.storage import FALLBACK, KeptLibrary
from primitive_learning.training.editing import add_examples
from primitive_msgs.msg import Library, Segment
from primitive_msgs.srv import Teach
from primitive_ros.nodes import library, qos
from primitive_ros.nodes.frames import message_angles
from primitive_ros.nodes.node import Node
from primitive_ros.nodes.spinning import spin
from primitive_ros.nodes.stamps import to_seconds

_LOOK_EVERY = 0.15  # seconds, while a lesson waits
_ATTENTIVE = 4.0  # seconds after a stroke in which a movement may turn out to be over
_SILENCE = 1.5  # seconds without a frame after which the stream has ended


class Learning(Node):
    def __init__(self) -> None:
        super().__init__("learning")
        self._kept = KeptLibrary(
            self.parameter("library", "", "Library file. Empty for the built-in vocabulary."),
            self.parameter("save_to", "", f"Where to save. Empty for that file, or {FALLBACK}."),
        )
        self._timeout = self.parameter(
            "timeout", 60.0, "Seconds that a lesson waits for each example.", within=(0.1, 3600.0)
        )
        self._memory = Memory()
        self._last_frame = self._last_stroke = -math.inf
        self._wake: Future | None = None  # what a waiting lesson sleeps on
        self._timer = self.wall_timer(_LOOK_EVERY, self._rouse)
        self._timer.cancel()
        self._library = self.create_publisher(Library, library.TOPIC, qos.LATCHED)
        self.subscribe_stream(JointState, "human/joint_states", self._watch, batched=True)
        self.create_subscription(Segment, "segments", self._note_stroke, qos.EVENTS)
        self.create_service(Teach, "teach", self._teach, callback_group=ReentrantCallbackGroup())
        self._teaching = ""
        self._cancelled = False

    def _watch(self, frame: JointState) -> None:
        with self.health.frame():
            self._memory.add(to_seconds(frame.header.stamp), message_angles(frame))
            self._last_frame = time.monotonic()

    def _note_stroke(self, _: Segment) -> None:
        self._last_stroke = time.monotonic()

    def _rouse(self) -> None:
        if self._wake is not None and not self._wake.done():
            self._wake.set_result(None)

    async def _teach(self, request: Teach.Request, response: Teach.Response) -> Teach.Response:
        try:
            if self._teaching and not request.name:
                self._cancelled = True
                response.message = f"cancelled the lesson on {self._teaching!r}"
            else:
                self._check(request)
                examples = await self._next(request) if request.count else self._just_seen()
                response.message = self._learn(request.name, examples)
            response.success = True
        except InputError as error:
            response.message = str(error)
        self.get_logger().info(response.message)
        return response

    def _check(self, request: Teach.Request) -> None:
        if self._teaching:
            raise InputError(f"still waiting for {self._teaching!r}; an empty name cancels that")
        check_name(request.name)
        if request.count > MAX_COUNT:
            raise InputError(f"a lesson takes at most {MAX_COUNT} examples, not {request.count}")

    def _just_seen(self) -> list[Motion]:
        if not (shown := self._memory.demonstrations()):
            raise InputError(f"no movement in the last {MEMORY:g} s; make it first, then name it")
        return [shown[-1].example]

    async def _next(self, request: Teach.Request) -> list[Motion]:
        lesson, examples = Lesson(self._memory, request.count), list[Motion]()
        deadline = time.monotonic() + self._timeout
        self._teaching, self._cancelled = request.name, False
        self._timer.reset()
        try:
            while len(examples) < lesson.count:
                self.health.values["lesson"] = f"{request.name}: {len(examples)} of {lesson.count}"
                self._wake = Future()
                await self._wake
                if self._cancelled:
                    raise InputError(f"the lesson on {request.name!r} was cancelled")
                now, before = time.monotonic(), len(examples)
                if now - self._last_stroke < _ATTENTIVE or now > deadline:
                    lesson.look(stream_ended=now - self._last_frame > _SILENCE)
                    examples = lesson.examples()
                if len(examples) > before:
                    deadline = now + self._timeout
                elif now > deadline:
                    raise InputError(
                        f"saw {before} of {lesson.count} examples of {request.name!r}, then none "
                        f"for {self._timeout:g} s, and learned nothing; check that the person is "
                        "tracked, and pause briefly after each example"
                    )
        finally:
            self._timer.cancel()
            self._teaching = ""
            del self.health.values["lesson"]
        return examples

    def _learn(self, name: str, examples: list[Motion]) -> str:
        taught = add_examples(self._kept.current(), name, examples)
        self._library.publish(library.library_message(taught))
        learned = f"learned {name!r} from {len(examples)} example(s)"
        if (total := len(taught[name].durations)) > len(examples):
            learned += f", {total} in all"
        try:
            path = self._kept.keep(taught)
        except InputError as error:
            self.health.condition("lessons not saved", True, error=True)
            raise InputError(f"{learned}, and it is in use, but not saved: {error}") from None
        self.health.condition("lessons not saved", False)
        return f"{learned}; saved to {path}"


def main() -> None:
    spin(Learning)


if __name__ == "__main__":
    main()
