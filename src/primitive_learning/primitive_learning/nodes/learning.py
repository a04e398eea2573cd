"""Learning: lessons, corrections and edits in; the new library out. See docs/teaching.md."""

from collections.abc import Callable
from typing import Any

from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.task import Future
from sensor_msgs.msg import JointState
from std_msgs.msg import Bool, Empty
from std_srvs.srv import Trigger

from primitive_core.errors import InputError
from primitive_learning.nodes.examples import example_message
from primitive_learning.teaching.changes import LibraryEditor
from primitive_learning.teaching.corrections import Corrections
from primitive_learning.teaching.storage import FALLBACK, StoredLibrary
from primitive_learning.teaching.teacher import State, Teacher
from primitive_learning.training.overrides import Overrides
from primitive_msgs.msg import FinishedPrimitive, Lesson, Library, Segment
from primitive_msgs.srv import Correct, EditLibrary, KeepLesson, OverridePrimitive, Teach
from primitive_ros.nodes import library, qos
from primitive_ros.nodes.frames import message_angles
from primitive_ros.nodes.memory import return_free_memory
from primitive_ros.nodes.node import Node
from primitive_ros.nodes.spinning import spin
from primitive_ros.nodes.stamps import to_seconds

_LOOK_EVERY = 0.15  # seconds, while a lesson waits
_CHECK_FILE_EVERY = 1.0  # seconds


class Learning(Node):
    """Only `teach` waits before it replies. The other services reply at once."""

    def __init__(self) -> None:
        super().__init__("learning")
        stored = StoredLibrary(
            self.parameter("library", "", "Library file. Empty for the built-in vocabulary."),
            self.parameter("save_to", "", f"Where to save. Empty for that file, or {FALLBACK}."),
            self.parameter("bookmark", "", "A file that tells it, once restarted, where it saved."),
        )
        timeout = self.parameter(
            "timeout", 60.0, "Seconds that a lesson waits for each example.", within=(0.1, 3600.0)
        )
        libraries = self.create_publisher(Library, library.TOPIC, qos.LATCHED)
        self._lessons = self.create_publisher(Lesson, "lesson", qos.LATCHED)
        self._teaching = self.create_publisher(Bool, "teaching", qos.LATCHED)
        self._editor = LibraryEditor(
            stored, lambda new: libraries.publish(library.library_message(new))
        )
        if stored.resumed:  # for any node that has been restarted too
            libraries.publish(library.library_message(self._editor.library))
        self._teacher = teacher = Teacher(self._editor, timeout)
        self._corrections = Corrections(teacher.memory, self._editor)
        self._outcome: Future | None = None  # on which a `teach` request waits
        self._message = ""

        self.subscribe_stream(JointState, "human/joint_states", self._watch, batched=True)
        self.subscribe_stream(FinishedPrimitive, "finished_primitive", self._note_finished)
        self.create_subscription(Segment, "segments", lambda _: teacher.note_stroke(), qos.EVENTS)
        self.create_subscription(
            Empty, "player/sought", lambda _: teacher.memory.forget(), qos.EVENTS
        )
        self.create_service(Teach, "teach", self._teach, callback_group=ReentrantCallbackGroup())
        self._serve(Teach, "lesson/capture", lambda r: teacher.begin(r.name, r.count, review=True))
        self._serve(
            KeepLesson,
            "lesson/keep",
            lambda r: teacher.keep(r.name, r.examples, r.starts, r.ends, r.id),
        )
        self._serve(Trigger, "lesson/discard", lambda _: self._discard())
        self._serve(Correct, "correct", self._correct)
        self._serve(EditLibrary, "library/edit", self._edit)
        self._serve(OverridePrimitive, "library/override", self._override)
        self._serve(Trigger, "library/undo", lambda _: self._editor.undo())
        self._serve(Trigger, "library/redo", lambda _: self._editor.redo())
        self._timer = self.wall_timer(_LOOK_EVERY, self._look)
        self.wall_timer(_CHECK_FILE_EVERY, self._check_file)
        self._announce()

    def _watch(self, frame: JointState) -> None:
        with self.health.frame():
            self._teacher.see(to_seconds(frame.header.stamp), message_angles(frame))

    def _note_finished(self, finished: FinishedPrimitive) -> None:
        self._corrections.note(to_seconds(finished.start), to_seconds(finished.end))

    def _serve(self, kind: type, name: str, action: Callable[[Any], str]) -> None:
        def respond(request: Any, response: Any) -> Any:
            response.success, response.message = self._attempt(lambda: action(request))
            return response

        self.create_service(kind, name, respond)

    async def _teach(self, request: Teach.Request, response: Teach.Response) -> Teach.Response:
        if self._teacher.state is not State.IDLE and not request.name:
            outcome = self._attempt(self._discard)
        else:
            outcome = self._attempt(lambda: self._teacher.begin(request.name, request.count))
            if outcome[0] and request.count:
                self._outcome = Future()
                outcome = await self._outcome
        response.success, response.message = outcome
        return response

    def _discard(self) -> str:
        name, done = self._teacher.name, self._teacher.discard()
        self._reply((False, f"the lesson on {name!r} was cancelled"))
        return done

    def _correct(self, request: Correct.Request) -> str:
        span = to_seconds(request.start), to_seconds(request.end)
        return self._corrections.correct(request.name, span if any(span) else None)

    def _edit(self, request: EditLibrary.Request) -> str:
        match request.action:
            case EditLibrary.Request.RENAME:
                return self._editor.rename(request.name, request.new_name)
            case EditLibrary.Request.DROP:
                return self._editor.drop(request.name)
            case EditLibrary.Request.DROP_EXAMPLE:
                return self._editor.drop_example(request.name, request.example)
            case EditLibrary.Request.MOVE_EXAMPLE:
                return self._editor.move_example(request.name, request.example, request.new_name)
        raise InputError(
            f"action must be RENAME, DROP, DROP_EXAMPLE or MOVE_EXAMPLE, not {request.action}"
        )

    def _override(self, request: OverridePrimitive.Request) -> str:
        rhythmic = {request.AS_FOUND: None, request.RHYTHMIC: True, request.NOT_RHYTHMIC: False}
        if request.rhythm not in rhythmic:
            raise InputError(
                f"rhythm must be AS_FOUND, RHYTHMIC or NOT_RHYTHMIC, not {request.rhythm}"
            )
        parts, effector = tuple(request.moves) or None, request.led_by or None
        return self._editor.override(
            request.name, Overrides(parts, effector, rhythmic[request.rhythm])
        )

    def _look(self) -> None:
        if self._teacher.state is not State.WAITING:
            return
        seen = len(self._teacher.captures)
        try:
            if done := self._teacher.poll():
                self._reply(self._conclude(True, done))
            elif len(self._teacher.captures) != seen:
                self._announce()
        except InputError as error:
            self._reply(self._conclude(False, str(error)))

    def _check_file(self) -> None:
        before = self._editor.library
        if self._editor.refresh() is not before:
            self._conclude(True, "took in a change to the library's file")

    def _attempt(self, action: Callable[[], str]) -> tuple[bool, str]:
        try:
            return self._conclude(True, action())
        except InputError as error:
            return self._conclude(False, str(error))

    def _conclude(self, success: bool, message: str) -> tuple[bool, str]:
        self.get_logger().info(message)
        self._message = message
        self._announce()
        return_free_memory()
        return success, message

    def _reply(self, outcome: tuple[bool, str]) -> None:
        waiting, self._outcome = self._outcome, None
        if waiting is not None:
            waiting.set_result(outcome)

    def _announce(self) -> None:
        teacher, stored = self._teacher, self._editor.stored
        undo, redo = stored.next_changes()
        reviewed = teacher.captures if teacher.state is State.REVIEWING else []
        self._teaching.publish(Bool(data=teacher.state is not State.IDLE))
        self._lessons.publish(
            Lesson(
                state=teacher.state.value,
                id=teacher.number,
                name=teacher.name,
                wanted=teacher.wanted,
                seen=len(teacher.captures),
                examples=[example_message(capture) for capture in reviewed],
                message=self._message,
                undo=undo,
                redo=redo,
            )
        )
        self.health.condition("lessons not saved", not stored.is_saved, error=True)
        self.health.values["lesson"] = (
            f"{teacher.name}: {len(teacher.captures)} of {teacher.wanted}"
        )
        if teacher.state is State.IDLE:
            del self.health.values["lesson"]
        if teacher.state is State.WAITING:
            self._timer.reset()
        else:
            self._timer.cancel()


def main() -> None:
    """Run the node."""
    spin(Learning)


if __name__ == "__main__":
    main()
