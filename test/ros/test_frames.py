"""Reading human/points in place, against rclpy's own reading."""

import numpy as np
import pytest
from rclpy.serialization import deserialize_message, serialize_message

from primitive_msgs.msg import BodyPoints
from primitive_ros.nodes import frames
from primitive_ros.nodes.stamps import to_seconds


@pytest.mark.parametrize("padding", [0, 4, 8])
def test_points_are_read_as_rclpy_reads_them_however_the_names_change(padding):
    random, reader = np.random.default_rng(0), frames.PointsReader()
    for _ in range(150):
        names = tuple(random.choice(["a", "b", "neck", "épaule"], random.integers(3)).tolist())
        frame, count = str(random.choice(["", "map", "cam"])), random.integers(3)
        for stamp in random.uniform(-5, 2e9, 3):
            positions = random.normal(size=(count, 3)) * random.choice([0, 1, 1, np.nan])
            data = serialize_message(frames.points_message(stamp, names, positions, frame))
            read = reader.read(data + bytes(padding))
            assert read[0] == to_seconds(deserialize_message(data, BodyPoints).header.stamp)
            assert read[1] == names
            np.testing.assert_array_equal(read[2], positions)
