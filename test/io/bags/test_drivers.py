"""Bags of the messages that trackers' own drivers publish."""

import sqlite3
from functools import partial

import numpy as np
import pytest
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

from primitive_core.errors import InputError
from primitive_io.recording import read_motion
from primitive_perception.tracking.read_options import ReadOptions
from support.drivers import Drivers, xsens_segments
from support.trackers import EPOCH, Tracker, assert_same_arms, frames, person, write_bag

DRIVERS = Drivers()
STYLES = {
    **{f"zed_{n}": partial(DRIVERS.zed, body_format=i) for i, n in enumerate((18, 34, 38))},
    **{name: getattr(DRIVERS, name) for name in ("mocap_markers", "rigid_bodies", "vrpn", "xsens")},
}


def bag_of(folder, make, storage="mcap"):
    return write_bag(folder / "bag", DRIVERS, frames(make), storage)


@pytest.mark.parametrize("style", STYLES)
def test_each_driver_is_read_with_its_definitions_and_without(tmp_path, style):
    bag = bag_of(tmp_path, STYLES[style], "sqlite3")
    motion = read_motion(bag)
    assert_same_arms(motion)
    np.testing.assert_allclose(motion.times - EPOCH, person().times, atol=1e-4)
    with sqlite3.connect(bag / "bag.db3") as database:
        database.execute("DROP TABLE message_definitions")  # as Humble records it
    np.testing.assert_array_equal(read_motion(bag).angles, motion.angles)


@pytest.mark.parametrize("storage", ["mcap", "ros1"])
def test_another_version_of_a_driver_is_read_by_the_bags_own_definition(tmp_path, storage):
    tracker, package = Tracker(), "xsens_mvn_ros_msgs"
    tracker.types = get_typestore(Stores.ROS1_NOETIC if storage == "ros1" else Stores.ROS2_JAZZY)
    link = "std_msgs/Header header\nfloat32 quality\ngeometry_msgs/Pose pose"
    for name, text in {"LinkState": link, "LinkStateArray": "LinkState[] states"}.items():
        tracker.types.register(get_types_from_msg(text, f"{package}/msg/{name}"))

    def make(time, at):
        states = [
            tracker.make(
                f"{package}/LinkState", header=tracker.header(time, n), pose=tracker.pose(p)
            )
            for n, p in xsens_segments(at).items()
        ]
        return [("/xsens/link_states", tracker.make(f"{package}/LinkStateArray", states=states))]

    path = tmp_path / ("old.bag" if storage == "ros1" else "bag")
    assert_same_arms(read_motion(write_bag(path, tracker, frames(make), storage)))


def test_the_description_of_the_wearer_does_not_make_them_a_robot(tmp_path):
    def make(time, at):
        described = [("/robot_description", DRIVERS.xsens_description(at))] * int(time == 0)
        return described + DRIVERS.xsens_tf(time, at)

    assert_same_arms(read_motion(bag_of(tmp_path, make)))


def test_numbered_rigid_bodies_take_a_mapping(tmp_path):
    """OptiTrack's and Qualisys's drivers send numbers, and no names."""
    numbers = {name: str(1000 + n) for n, name in enumerate(["table", *person().names])}
    bag = bag_of(tmp_path, partial(DRIVERS.rigid_bodies, spell=numbers.get))
    with pytest.raises(InputError, match="mapping"):
        read_motion(bag)
    lines = [f'  {name}: "{numbers[name]}"' for name in person().names]
    (tmp_path / "bodies.yaml").write_text("\n".join(["landmarks:", *lines]))
    assert_same_arms(read_motion(bag, ReadOptions(mapping=tmp_path / "bodies.yaml")))


def test_a_group_of_pose_topics_is_chosen_by_its_namespace(tmp_path):
    def twice(*frame):
        poses = DRIVERS.vrpn(*frame)
        return poses + [(topic.replace("vrpn_mocap", "other"), pose) for topic, pose in poses]

    bag = bag_of(tmp_path, twice)
    with pytest.raises(InputError, match="--topic: /vrpn_mocap, /other"):
        read_motion(bag)
    assert_same_arms(read_motion(bag, ReadOptions(topic="/other")))
