"""Plays a recording into the graph at its own pace, as a live tracker would."""

import time

from sensor_msgs.msg import JointState
from std_msgs.msg import Empty
from std_srvs.srv import SetBool

from primitive_core.motion import Points
from primitive_msgs.msg import BodyPoints
from primitive_msgs.msg import Playback as PlaybackMessage
from primitive_msgs.srv import Seek
from primitive_ros.nodes import qos
from primitive_ros.nodes.frames import angles_message, points_message
from primitive_ros.nodes.node import Node
from primitive_ros.nodes.readiness import Readiness
from primitive_ros.nodes.spinning import spin
from primitives.playback.options import from_parameters
from primitives.playback.schedule import Playback
from primitives.playback.source import SYNTHETIC, open_source

_BURST = 8  # frames sent at once when catching up, so that no queue downstream overflows


class Player(Node):
    """Publishes human/points, or human/joint_states for a recording of angles."""

    def __init__(self) -> None:
        super().__init__("player")
        source = self.parameter("source", SYNTHETIC, f"A recording, a bag, or {SYNTHETIC}.")
        library = self.parameter("library", "", "What the synthetic performer performs.")
        speed = self.parameter("speed", 1.0, "Multiple of real time.", within=(0.01, 100.0))
        self._loop = self.parameter("loop", False, "Start again at the end.")
        awaited = self.parameter("wait_for", [""], "Nodes that must be connected before it starts.")

        self._frames = open_source(source, library, from_parameters(self.parameter))
        self._playback = Playback(self._frames.times, speed)
        self._readiness: Readiness | None = Readiness(self, filter(None, awaited))
        if isinstance(self._frames, Points):
            self._output = self.create_publisher(BodyPoints, "human/points", qos.STREAM)
        else:
            self._output = self.create_publisher(JointState, "human/joint_states", qos.STREAM)
        self._status = self.create_publisher(PlaybackMessage, "playback", qos.LATCHED)
        self._sought = self.create_publisher(Empty, "~/sought", qos.EVENTS)
        self.create_service(SetBool, "~/pause", self._pause)
        self.create_service(Seek, "~/seek", self._seek)
        self.wall_timer(self._playback.period, self._play)
        self.wall_timer(0.2, self._announce)

    def _play(self) -> None:
        frames = self._frames
        if self._playback.ended and self._loop:
            self._playback.seek(frames.times[0])
        for index in self._playback.due(time.monotonic(), _BURST):
            with self.health.frame():
                stamp = float(frames.times[index])
                if isinstance(frames, Points):
                    message = points_message(stamp, frames.names, frames.positions[index])
                else:
                    message = angles_message(stamp, frames.joints, frames.angles[index])
                self._output.publish(message)

    def _announce(self) -> None:
        if self._readiness is not None:
            unheard = self.count_subscribers(self._output.topic_name)
            unheard -= self._output.get_subscription_count()
            waiting = self._readiness.waiting_for()
            self.health.values["waiting for"] = ", ".join(waiting)
            if waiting or unheard > 0:
                return
            self._readiness.close()
            self._readiness, self._playback.paused = None, False
        self._status.publish(
            PlaybackMessage(
                start=float(self._frames.times[0]),
                end=float(self._frames.times[-1]),
                position=self._playback.position,
                paused=self._playback.paused,
                ended=self._playback.ended and not self._loop,
            )
        )

    def _pause(self, request: SetBool.Request, response: SetBool.Response) -> SetBool.Response:
        response.success = self._readiness is None
        if response.success:
            self._playback.paused = request.data
        else:
            response.message = "the player is still waiting for the other nodes"
        return response

    def _seek(self, request: Seek.Request, response: Seek.Response) -> Seek.Response:
        self._playback.seek(request.position)
        self._sought.publish(Empty())  # so that no lesson takes scrubbing for a movement
        return response


def main() -> None:
    spin(Player)


if __name__ == "__main__":
    main()
