"""Tracking: any tracker's named points in, the human model's angles out."""

import time

import numpy as np
from sensor_msgs.msg import JointState

from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.timing import MAX_GAP
from primitive_msgs.msg import BodyPoints
from primitive_perception.tracking.naming.live_names import LiveNames
from primitive_perception.tracking.naming.orientation import standing_axis
from primitive_perception.tracking.read_options import ReadOptions
from primitive_perception.tracking.tracker import Tracker
from primitive_ros.nodes import qos, scheduling
from primitive_ros.nodes.frames import PointsReader, angles_message
from primitive_ros.nodes.intra_process import IntraProcess
from primitive_ros.nodes.node import Node
from primitive_ros.nodes.spinning import spin
from primitive_ros.nodes.stamps import to_seconds

_CHECK_PERIOD = 0.25
_MOST_ZERO_STAMPS = 2  # in a row; a recording may well start at zero
_SILENCE = 0.5  # seconds without a frame, after which the tracker has dropped out


class Tracking(Node):
    """Turns human/points into human/joint_states, and reports faults on diagnostics.

    Args:
        local: Shared with a node of this process that takes the angles.
    """

    def __init__(self, local: IntraProcess | None = None) -> None:
        super().__init__("tracking")
        mapping = self.parameter("mapping", "", "Mapping file, for point names that are not known.")
        up = self.parameter("up", "", "The axis that points up, such as y or -y. Empty for z.")
        person = self.parameter(
            "person", "", "Whose names to follow, if a frame has several people."
        )
        self._names = LiveNames(ReadOptions(mapping or None, up=up or None, person=person or None))
        self._reader, self._tracker = PointsReader(), Tracker()
        self._local = local or IntraProcess()
        self._reported = self._tracker.faults
        self._landmarks: Array | None = None
        self._stamp, self._arrival = np.nan, np.nan
        self._zero_stamps = 0
        self._problem = ""

        self._angles = self.create_publisher(JointState, "human/joint_states", qos.STREAM)
        self.subscribe_stream(BodyPoints, "human/points", self._hear, raw=True)
        self.wall_timer(_CHECK_PERIOD, self._check)

    def _hear(self, data: bytes) -> None:
        with self.health.frame():
            stamp, names, positions = self._reader.read(data)
            if len(names) != len(positions):
                self.health.fault("names and points that differ in number")
            self._landmarks = self._names.landmarks(names, positions, toes=True)
            frames = self._tracker.update(np.array([self._time_of(stamp)]), self._landmarks[None])
        for kept, angles in zip(*frames, strict=True):
            self._local.publish(self._angles, angles_message(float(kept), human.JOINTS, angles))

    def _time_of(self, stamp: float) -> float:
        """The stamp, or the time of arrival if the tracker leaves its stamps at zero."""
        arrival = time.monotonic()
        if arrival - self._arrival > MAX_GAP >= stamp - self._stamp > 0:
            self.health.fault("bursts after a stall")
        self._zero_stamps = self._zero_stamps + 1 if stamp == 0 else 0
        self._stamp, self._arrival = stamp, arrival
        unstamped = self._zero_stamps > _MOST_ZERO_STAMPS
        return to_seconds(self.get_clock().now().to_msg()) if unstamped else stamp

    def _check(self) -> None:
        """Say on /diagnostics what has gone wrong since the last check."""
        faults = self._tracker.faults
        for what, count in faults.items():
            if count != self._reported[what]:
                self.health.fault(what, count - self._reported[what])
        self._reported = faults
        if self._landmarks is None:
            return
        seen = np.isfinite(self._landmarks[: len(human.LANDMARKS), 0])
        silent = time.monotonic() - self._arrival > _SILENCE
        up = standing_axis(self._landmarks)
        self.health.values["landmarks seen"] = int(seen.sum())
        self.health.condition("tracking lost: no frames", silent)
        self.health.condition("tracking lost: no person", not (silent or seen.any()))
        self.health.condition(
            "no stamps: using arrival times", self._zero_stamps > _MOST_ZERO_STAMPS
        )
        self.health.condition(
            "the person is not upright: check the parameter up", up not in ("", "z")
        )
        self.health.condition(self._problem, False)
        self._problem = self._names.problem
        self.health.condition(self._problem, bool(self._problem), error=True)


def main() -> None:
    spin(Tracking, scheduling.PERCEPTION)


if __name__ == "__main__":
    main()
