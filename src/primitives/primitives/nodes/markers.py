"""The person and the predicted path, as markers for RViz."""

from itertools import pairwise

import numpy as np
from builtin_interfaces.msg import Duration
from sensor_msgs.msg import JointState
from std_msgs.msg import ColorRGBA
from visualization_msgs.msg import Marker, MarkerArray

from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.library import Library
from primitive_msgs.msg import Beliefs
from primitive_ros.nodes import qos
from primitive_ros.nodes.frames import message_angles, to_point
from primitive_ros.nodes.library import follow_library
from primitive_ros.nodes.node import Node
from primitive_ros.nodes.polling import Newest
from primitive_ros.nodes.spinning import spin
from primitives.view.ghost import predict_ghost
from primitives.view.stance import Stance

_RATE = 30.0
_SPOT = np.array([0.0, -1.2, 0.0])  # metres: the person stands to the robot's right
_BONES = [
    ("pelvis", "neck"),
    ("neck", "head"),
    *(
        bone
        for side in human.SIDES
        for chain in (
            ["neck", *(f"{side}_{part}" for part in ("shoulder", "elbow", "wrist", "hand"))],
            ["pelvis", *(f"{side}_{part}" for part in ("hip", "knee", "ankle"))],
        )
        for bone in pairwise(chain)
    ),
]
_ENDS = [human.LANDMARKS.index(end) for bone in _BONES for end in bone]


class Markers(Node):
    """The person stands on the floor of the robot's `world` frame, wherever they really are.

    A marker's pose is that of their pelvis frame in `world`, and its points are in that frame.
    """

    def __init__(self) -> None:
        super().__init__("markers")
        self._library = follow_library(self, self._change_library)
        self._stance = Stance()
        self._angles = Newest(self, JointState, "human/joint_states")
        self._beliefs = Newest(self, Beliefs, "primitive_beliefs")
        self._output = self.create_publisher(MarkerArray, "markers", qos.LATEST)
        self.wall_timer(1 / _RATE, self._draw)

    def _change_library(self, library: Library) -> None:
        self._library = library

    def _draw(self) -> None:
        if (frame := self._angles.take()) is None:
            return
        with self.health.frame():
            angles = message_angles(frame)
            seen = _ENDS if np.isfinite(angles).any() else []
            landmarks = human.landmark_positions(angles)
            body, pelvis = landmarks[seen], _SPOT + self._stance.step(landmarks)
            markers = [_line("person", Marker.LINE_LIST, body, 0.04, (0.88, 0.64, 0.46))]
            if (beliefs := self._beliefs.take()) is not None:
                ghost = predict_ghost(self._library, beliefs, angles)
                path = ghost.path if ghost else np.empty((0, 3))
                markers.append(_line("predicted path", Marker.LINE_STRIP, path, 0.015, (1, 0.7, 0)))
            for marker in markers:
                marker.pose.position = to_point(pelvis)
            self._output.publish(MarkerArray(markers=markers))


def _line(name: str, kind: int, points: Array, width: float, colour: tuple[float, ...]) -> Marker:
    """Unstamped, since the person's time axis is not the robot's."""
    marker = Marker(ns=name, type=kind, points=[to_point(point) for point in points])
    marker.header.frame_id = "world"
    marker.action = Marker.ADD if len(points) else Marker.DELETE
    marker.scale.x = width
    red, green, blue = map(float, colour)
    marker.color = ColorRGBA(r=red, g=green, b=blue, a=1.0)
    marker.lifetime = Duration(sec=1)
    return marker


def main() -> None:
    """Run the node."""
    spin(Markers)


if __name__ == "__main__":
    main()
