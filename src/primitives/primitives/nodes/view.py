"""The live view. It samples the newest messages, so no browser can hold the graph up."""

import math
import sys
import time
from typing import Any

import numpy as np
from sensor_msgs.msg import CompressedImage, JointState
from std_msgs.msg import Bool, String, UInt32

from primitive_control.model.robot import load_robot
from primitive_core import human
from primitive_core.library import Library
from primitive_core.motion import Label
from primitive_core.stamps import is_jump
from primitive_learning.nodes.examples import message_capture
from primitive_msgs.msg import (
    Beliefs,
    FinishedPrimitive,
    Lesson,
    Performance,
    PerformanceReport,
    Playback,
    RecognizedPrimitive,
    Segment,
)
from primitive_ros.nodes import qos
from primitive_ros.nodes.frames import message_angles
from primitive_ros.nodes.library import follow_library
from primitive_ros.nodes.node import Node
from primitive_ros.nodes.polling import Newest
from primitive_ros.nodes.spinning import spin
from primitive_ros.nodes.stamps import to_seconds
from primitives.nodes.footing import Footing
from primitives.nodes.remote import remote_commands
from primitives.robots import find_robot
from primitives.view.charts import Timeline, belief_bars
from primitives.view.ghost import predict_ghost
from primitives.view.panel import Panel
from primitives.view.robot import RobotFigure
from primitives.view.scene import Scene
from primitives.view.server import HOST, start_server, stop_server

_SCENE_PERIOD, _CHART_PERIOD = 1 / 30, 1 / 10
_STALE_BELIEF, _SILENCE = 0.5, 2.0  # seconds without a belief, and without a robot or a picture


class View(Node):
    """Serves the page, feeds it from the graph's topics, and passes its commands on."""

    def __init__(self) -> None:
        super().__init__("view")
        robot = load_robot(find_robot(self.parameter("robot", "", "The robot's name or file.")))
        port = self.parameter("port", 8080, "Or the next free one.", within=(0, 65535))
        self._library = follow_library(self, self._taught)
        self._joints = robot.joints
        self._belief: Beliefs | None = None
        self._angles, self._stamp = np.full(len(human.JOINTS), np.nan), math.nan
        self._believed_at = self._robot_at = self._picture_at = -math.inf
        self._timeline = Timeline()
        self._lesson_message = ""

        self._server = start_server(port)
        self._scene = Scene(self._server, RobotFigure(robot))
        remote = remote_commands(self, robot.base_link, lambda text: self._panel.status.say(text))
        self._panel: Panel = Panel(self._server.gui, self._scene.target, self._library, remote)

        self._person = Newest(self, JointState, "human/joint_states")
        self._robot = Newest(self, JointState, "joint_states")
        self._footing = Footing(self)
        self._beliefs = Newest(self, Beliefs, "primitive_beliefs")
        self._camera: Any = None  # subscribed only while a browser is watching
        self._picture: CompressedImage | None = None
        for kind, topic, callback, profile in (
            (Segment, "segments", self._segmented, qos.EVENTS),
            (RecognizedPrimitive, "recognized_primitive", self._recognised, qos.EVENTS),
            (FinishedPrimitive, "finished_primitive", self._finished, qos.EVENTS),
            (Performance, "performances", self._performed, qos.EVENTS),
            (PerformanceReport, "performance_reports", self._reported, qos.EVENTS),
            (Playback, "playback", self._played, qos.LATCHED),
            (Lesson, "lesson", self._show_lesson, qos.LATCHED),
            (Bool, "stopped", self._stopped, qos.LATCHED),
            (String, "camera/status", self._camera_status, qos.LATCHED),
        ):
            self.create_subscription(kind, topic, callback, profile)
        self._viewers = 0
        self._audience = self.create_publisher(UInt32, "~/viewers", qos.LATCHED)
        self.wall_timer(_SCENE_PERIOD, self._draw_scene)
        self.wall_timer(_CHART_PERIOD, self._draw_panel)
        print(f"View: http://{HOST}:{self._server.get_port()}", file=sys.stderr, flush=True)

    def destroy_node(self) -> None:
        """Close the server too."""
        stop_server(self._server)
        super().destroy_node()

    def _draw_scene(self) -> None:
        self._panel.callbacks.run()
        if not self._viewers:
            return
        with self.health.frame(), self._server.atomic():
            self._sample_person()
            replayed = self._panel.replay.frame()
            self._panel.status.show_replay(replayed[1] if replayed else "")
            if replayed:
                self._scene.show_replay(replayed[0])
            else:
                ghost = self._belief and predict_ghost(self._library, self._belief, self._angles)
                self._scene.show_person(self._angles, ghost)
            if state := self._robot.take():
                self._robot_at = time.monotonic()
                self._scene.show_robot(message_angles(state, self._joints), *self._footing.newest())

    def _sample_person(self) -> None:
        """Take the newest frame and belief. Drop a belief that is old, or of another time."""
        if belief := self._beliefs.take():
            self._belief, self._believed_at = belief, time.monotonic()
        if frame := self._person.take():
            self._angles, self._stamp = message_angles(frame), to_seconds(frame.header.stamp)
            self._timeline.advance(self._stamp)
        if self._belief and (
            time.monotonic() - self._believed_at > _STALE_BELIEF
            or is_jump(self._stamp - to_seconds(self._belief.header.stamp))
        ):
            self._belief = None

    def _draw_panel(self) -> None:
        self._count_viewers()
        if not self._viewers:
            return
        panel, names, now = self._panel, self._library.names, time.monotonic()
        belief = self._belief or Beliefs(names=names, probabilities=[0.0] * len(names), none=1.0)
        panel.watch.beliefs.content = belief_bars(belief.names, belief.probabilities, belief.none)
        panel.watch.timeline.content = self._timeline.html(names)
        panel.status.connected = now - self._robot_at < _SILENCE
        panel.status.refresh()
        if self._picture is not None:
            panel.source.show_picture(bytes(self._picture.data))
            self._picture, self._picture_at = None, now
        elif now - self._picture_at > _SILENCE:
            panel.source.show_picture(b"")

    def _count_viewers(self) -> None:
        if (viewers := len(self._server.get_clients())) == self._viewers:
            return
        if not self._viewers:
            self._robot_at = time.monotonic()  # nothing has been sampled while nobody watched
            self._camera = self.create_subscription(
                CompressedImage, "camera/preview/compressed", self._pictured, qos.LATEST
            )
        elif not viewers:
            self.destroy_subscription(self._camera)
            self._picture = None
            self._panel.source.show_picture(b"")
        self._viewers = viewers
        self._audience.publish(UInt32(data=viewers))

    def _taught(self, library: Library) -> None:
        self._library, self._belief = library, None
        self._panel.show_library(library)

    def _show_lesson(self, lesson: Lesson) -> None:
        status, teach = self._panel.status, self._panel.teach
        status.teaching = lesson.state != Lesson.IDLE
        status.show_history(lesson.undo, lesson.redo)
        if lesson.message != self._lesson_message:
            self._lesson_message = lesson.message
            status.say(lesson.message)
        if lesson.state == Lesson.WAITING:
            teach.show_waiting(lesson.name, lesson.seen, lesson.wanted)
        elif lesson.examples:
            teach.show_review(lesson.id, lesson.name, list(map(message_capture, lesson.examples)))
        else:
            teach.show_idle()

    def _segmented(self, segment: Segment) -> None:
        self._timeline.segments.append(
            Label(to_seconds(segment.start), to_seconds(segment.end), "")
        )

    def _recognised(self, event: RecognizedPrimitive) -> None:
        label = Label(to_seconds(event.start), to_seconds(event.predicted_end), event.name)
        self._timeline.recognitions.append(label)

    def _finished(self, event: FinishedPrimitive) -> None:
        label = Label(to_seconds(event.start), to_seconds(event.end), event.name)
        self._panel.watch.show_finished(label, event.confirmed)

    def _performed(self, performance: Performance) -> None:
        status = self._panel.status
        if performance.state == Performance.STARTED:
            status.performing = performance.name
        elif not performance.pending:
            status.performing = ""
        if performance.state == Performance.REFUSED and not status.teaching:  # the state says why
            status.show_report(performance.name, f"refused: {performance.message}")

    def _reported(self, report: PerformanceReport) -> None:
        self._panel.status.show_report(report.name, report.summary)

    def _played(self, playback: Playback) -> None:
        self._panel.source.show_playback(
            playback.start, playback.end, playback.position, playback.paused
        )

    def _stopped(self, stopped: Bool) -> None:
        self._panel.status.stopped = stopped.data
        self._panel.perform.show_stopped(stopped.data)

    def _pictured(self, picture: CompressedImage) -> None:
        self._picture = picture

    def _camera_status(self, status: String) -> None:
        self._panel.source.show_camera_problem(status.data)


def main() -> None:
    """Run the node."""
    spin(View)


if __name__ == "__main__":
    main()
