"""A captured example, to and from its message."""

import numpy as np
from trajectory_msgs.msg import JointTrajectory, JointTrajectoryPoint

from primitive_core.motion import Motion
from primitive_learning.teaching.memory import Capture
from primitive_msgs.msg import Example
from primitive_ros.nodes.stamps import to_duration, to_seconds

_PLAYBACK_RATE = 30.0  # frames a second that are enough to watch


def example_message(capture: Capture) -> Example:
    """The `capture`, thinned for playing back, with its times counted from its first frame."""
    frames, first = capture.frames, capture.frames.times[0]
    count = min(len(frames), round(frames.duration * _PLAYBACK_RATE) + 2)
    points = [
        JointTrajectoryPoint(
            positions=frames.angles[index].tolist(),
            time_from_start=to_duration(frames.times[index] - first),
        )
        for index in np.linspace(0, len(frames) - 1, count).round().astype(int)
    ]
    return Example(
        frames=JointTrajectory(joint_names=frames.joints, points=points),
        start=float(capture.start - first),
        end=float(capture.end - first),
    )


def message_capture(message: Example) -> Capture:
    """The capture that an Example `message` holds."""
    points = message.frames.points
    times = np.array([to_seconds(point.time_from_start) for point in points])
    angles = np.array([point.positions for point in points])
    return Capture(
        Motion(times, tuple(message.frames.joint_names), angles), message.start, message.end
    )
