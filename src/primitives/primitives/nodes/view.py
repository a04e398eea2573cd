"""The live view. It samples the newest messages, so no browser can hold the graph up."""

import logging
import sys

from sensor_msgs.msg import JointState
from std_msgs.msg import Bool, UInt32

from primitive_core.library import Library
from primitive_core.motion import Label
from primitive_msgs.msg import Beliefs, Playback, RecognizedPrimitive, Segment
from primitive_ros.nodes import qos
from primitive_ros.nodes.frames import message_angles
from primitive_ros.nodes.library import follow_library
from primitive_ros.nodes.node import Node
from primitive_ros.nodes.polling import Newest
from primitive_ros.nodes.spinning import spin
from primitive_ros.nodes.stamps import to_seconds
from primitives.nodes.remote import Remote
from primitives.robots import open_robot
from primitives.view.charts import Timeline, belief_bars
from primitives.view.ghost import predict_ghost
from primitives.view.panel import Panel
from primitives.view.robot import RobotFigure
from primitives.view.scene import Scene
from primitives.view.server import HOST, start_server, stop_server

_SCENE_PERIOD, _CHART_PERIOD = 1 / 30, 1 / 10


class View(Node):
    def __init__(self) -> None:
        super().__init__("view")
        logging.getLogger("primitive_control").setLevel(logging.ERROR)  # its starter has warned
        robot = open_robot(self.parameter("robot", "", "The robot's name or file."))
        port = self.parameter("port", 8080, "Or the next free one.", within=(0, 65535))
        self._library = follow_library(self, self._taught)
        self._joints = robot.joints
        self._belief = self._no_belief()
        self._timeline = Timeline()

        self._server = start_server(port)
        self._scene = Scene(self._server, RobotFigure(robot))
        remote = Remote(self, lambda text: self._panel.say(text))
        self._panel: Panel = Panel(self._server.gui, self._scene.target, self._library, remote)

        self._person = Newest(self, JointState, "human/joint_states")
        self._robot = Newest(self, JointState, "joint_states")
        self._beliefs = Newest(self, Beliefs, "primitive_beliefs")
        self.create_subscription(Segment, "segments", self._segmented, qos.EVENTS)
        self.create_subscription(RecognizedPrimitive, "recognized_primitive", self._saw, qos.EVENTS)
        self.create_subscription(Playback, "playback", self._played, qos.LATCHED)
        self.create_subscription(
            Bool, "stopped", lambda m: self._panel.show_stopped(m.data), qos.LATCHED
        )
        self._viewers = 0
        self._audience = self.create_publisher(UInt32, "~/viewers", qos.LATCHED)
        self.wall_timer(_SCENE_PERIOD, self._draw_scene)
        self.wall_timer(_CHART_PERIOD, self._draw_charts)
        print(f"View: http://{HOST}:{self._server.get_port()}", file=sys.stderr, flush=True)

    def destroy_node(self) -> None:
        stop_server(self._server)
        super().destroy_node()

    def _draw_scene(self) -> None:
        self._panel.carry_out()
        if not self._viewers:
            return
        with self.health.frame(), self._server.atomic():
            self._belief = self._beliefs.take() or self._belief
            if frame := self._person.take():
                self._timeline.advance(to_seconds(frame.header.stamp))
                angles = message_angles(frame)
                ghost = predict_ghost(self._library, self._belief, angles)
                self._scene.show_person(angles, ghost)
            if state := self._robot.take():
                self._scene.show_robot(message_angles(state, self._joints))

    def _draw_charts(self) -> None:
        if (viewers := len(self._server.get_clients())) != self._viewers:
            self._viewers = viewers
            self._audience.publish(UInt32(data=viewers))
        belief = self._belief
        self._panel.beliefs.content = belief_bars(belief.names, belief.probabilities, belief.none)
        self._panel.timeline.content = self._timeline.html(self._library.names)

    def _no_belief(self) -> Beliefs:
        zeros = [0.0] * len(self._library)
        return Beliefs(names=self._library.names, probabilities=zeros, phases=zeros, none=1.0)

    def _taught(self, library: Library) -> None:
        self._library = library
        self._belief = self._no_belief()
        self._panel.show_library(library)

    def _segmented(self, segment: Segment) -> None:
        self._timeline.segments.append(
            Label(to_seconds(segment.start), to_seconds(segment.end), "")
        )

    def _saw(self, event: RecognizedPrimitive) -> None:
        label = Label(to_seconds(event.start), to_seconds(event.predicted_end), event.name)
        self._timeline.recognitions.append(label)

    def _played(self, playback: Playback) -> None:
        self._panel.show_playback(playback.start, playback.end, playback.position, playback.paused)


def main() -> None:
    spin(View)


if __name__ == "__main__":
    main()
