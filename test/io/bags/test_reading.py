"""People in bags. The bags are written by the rosbags library."""

import shutil
import sqlite3
from functools import partial

import numpy as np
import pytest
import zstandard
from hypothesis import given
from hypothesis import strategies as st
from mcap.writer import Writer
from rclpy.serialization import serialize_message
from rosbags.typesys import Stores

from primitive_core import human
from primitive_core.errors import InputError
from primitive_io.bags import storage
from primitive_io.readers import find_recordings
from primitive_io.recording import read_motion
from primitive_perception.tracking.read_options import ReadOptions
from primitive_ros.nodes.frames import points_message
from support.trackers import (
    AZURE,
    BODY_25,
    EPOCH,
    KINECT_2,
    MEDIAPIPE,
    TF,
    Tracker,
    assert_same_arms,
    frames,
    person,
    write_bag,
)

JAZZY = Tracker()
STORAGES = {"mcap": "bag", "sqlite3": "bag", "ros1": "old.bag"}


def bag_of(folder, make, **options):
    return write_bag(folder / "bag", JAZZY, frames(make), **options)


@pytest.mark.parametrize("kind", ["mcap", "ros1"])
@pytest.mark.parametrize(
    "style",
    ["body_points", "poses", "azure_markers", "named_markers", "list_marker", "flat_tf", "tree_tf"],
)
def test_every_skeleton_in_both_serialisations_gives_the_performed_arms(tmp_path, style, kind):
    tracker = Tracker(Stores.ROS1_NOETIC) if kind == "ros1" else JAZZY
    bag = write_bag(tmp_path / STORAGES[kind], tracker, frames(getattr(tracker, style)), kind)
    motion = read_motion(bag)
    assert_same_arms(motion)
    np.testing.assert_allclose(motion.times - EPOCH, person().times, atol=1e-4)


@pytest.mark.parametrize(
    ("kind", "compression"),
    [
        *(("mcap", "STORAGE"), ("mcap", "FILE"), ("sqlite3", "FILE"), ("sqlite3", "MESSAGE")),
        *(("ros1", "BZ2"), ("ros1", "LZ4")),
    ],
)
def test_compressed_bags(tmp_path, kind, compression, monkeypatch):
    tracker = Tracker(Stores.ROS1_NOETIC) if kind == "ros1" else JAZZY
    bag = write_bag(tmp_path / STORAGES[kind], tracker, frames(tracker.poses), kind, compression)
    assert_same_arms(read_motion(bag))
    monkeypatch.setattr(storage, "MAX_CHUNK", 1000)
    monkeypatch.setattr(storage, "MAX_UNPACKED_FILE", 1000)
    with pytest.raises(InputError, match=r"unpacks to over|the limit is"):
        read_motion(bag)


def test_markers_from_before_humble_in_a_bag_without_definitions(tmp_path):
    foxy = Tracker(Stores.ROS2_FOXY)
    bag = write_bag(tmp_path / "bag", foxy, frames(foxy.azure_markers), "sqlite3")
    with sqlite3.connect(bag / "bag.db3") as database:
        database.execute("DROP TABLE message_definitions")
    assert_same_arms(read_motion(bag))


def test_messages_as_rclpy_serialises_them(tmp_path):
    writer = Writer(str(tmp_path / "alone.mcap"))
    writer.start("ros2")
    schema = writer.register_schema("primitive_msgs/msg/BodyPoints", "ros2msg", b"")
    channel = writer.register_channel("/human/points", "cdr", schema)
    for number, (time, at) in enumerate(zip(person().times, person().positions, strict=True)):
        data = serialize_message(points_message(time, person().names, at))
        writer.add_message(channel, number, data + b"\xff" * 8, number)
    writer.finish()
    assert_same_arms(read_motion(tmp_path / "alone.mcap"))


@pytest.mark.parametrize("order", [KINECT_2, BODY_25, AZURE, MEDIAPIPE])
def test_the_order_of_unnamed_points_is_told_from_proportions(tmp_path, order):
    assert_same_arms(read_motion(bag_of(tmp_path, partial(JAZZY.poses, order=order))))


def test_an_unknown_order_is_refused_until_a_mapping_names_it(tmp_path):
    order = list(np.random.default_rng(0).permutation(KINECT_2))
    bag = bag_of(tmp_path, partial(JAZZY.poses, order=order))
    with pytest.raises(InputError, match="mapping"):
        read_motion(bag)
    lines = [f'  {name}: "{number}"' for number, name in enumerate(order) if name != "-"]
    (tmp_path / "order.yaml").write_text("\n".join(["landmarks:", *lines]))
    assert_same_arms(read_motion(bag, ReadOptions(mapping=tmp_path / "order.yaml")))


def test_rep_155_joints(tmp_path):
    """The left arm is held out with the forearm up; the right points ahead. The ids change."""
    quarter = np.pi / 2
    angles = {"waist": 0, "l_y_shoulder": 0, "l_p_shoulder": quarter, "l_r_shoulder": quarter}
    angles |= {"l_elbow": quarter, "r_y_shoulder": quarter, "r_p_shoulder": quarter}
    angles |= {"r_r_shoulder": 0, "r_elbow": 0}

    def make(time, _):
        body = "3fa1c" if time < 1 else "b77e0"
        named = {f"{joint}_{body}": angle for joint, angle in angles.items()}
        return JAZZY.joint_state(f"/humans/bodies/{body}/joint_states", time, named)

    motion = read_motion(bag_of(tmp_path, make))
    assert len(motion) == len(person())
    limbs = dict(zip(human.LIMBS, human.limb_directions(motion.angles[-1]), strict=True))
    for limb, direction in {
        "left_upper_arm": (0, 1, 0),
        "left_forearm": (0, 0, 1),
        "right_upper_arm": (1, 0, 0),
        "right_forearm": (1, 0, 0),
    }.items():
        np.testing.assert_allclose(limbs[limb], direction, atol=0.01)
    assert np.isnan(limbs["left_thigh"]).all()


def test_a_robot_is_not_taken_for_the_person(tmp_path):
    links = ["left_shoulder", "left_elbow", "left_wrist"]
    urdf = "".join(f'<link name="{link}"/>' for link in links)

    def robot(time, _):
        transforms = [JAZZY.transform(time, "world", link, (0, 1, 2)) for link in links]
        return [
            ("/robot_description", JAZZY.make("std_msgs/String", data=urdf)),
            ("/tf", JAZZY.make(TF, transforms=transforms)),
            *JAZZY.joint_state("/joint_states", time, {"left_elbow": 1.0, "waist_yaw": 0.0}),
        ]

    both = bag_of(tmp_path, lambda *frame: robot(*frame) + JAZZY.flat_tf(*frame))
    assert_same_arms(read_motion(both))
    with pytest.raises(InputError, match=r"no person found.*/joint_states \(sensor_msgs"):
        read_motion(write_bag(tmp_path / "robot", JAZZY, frames(robot)))


def test_several_people_or_topics_need_a_choice(tmp_path):
    crowd = bag_of(tmp_path, partial(JAZZY.azure_markers, bodies=(1, 2)))
    with pytest.raises(InputError, match="--person: '1', '2'"):
        read_motion(crowd)
    assert_same_arms(read_motion(crowd, ReadOptions(person="2")))

    def twice(*frame):
        return [(topic, JAZZY.poses(*frame)[0][1]) for topic in ("/a", "/b")]

    two = write_bag(tmp_path / "two", JAZZY, frames(twice))
    with pytest.raises(InputError, match="--topic: /a, /b"):
        read_motion(two)
    assert_same_arms(read_motion(two, ReadOptions(topic="b")))
    with pytest.raises(InputError, match="unknown topic '/c'"):
        read_motion(two, ReadOptions(topic="/c"))


def test_unstamped_messages_take_the_time_of_recording(tmp_path):
    motion = read_motion(bag_of(tmp_path, lambda _, at: JAZZY.poses(-EPOCH, at)))
    np.testing.assert_allclose(motion.times - EPOCH, person().times, atol=1e-4)


def test_a_bag_folder_is_one_recording_wherever_it_is(tmp_path):
    bag = shutil.move(bag_of(tmp_path, JAZZY.poses, storage="sqlite3"), tmp_path / "take #1? é")
    assert find_recordings([tmp_path]) == find_recordings([bag]) == [bag]
    before = sorted(bag.iterdir())
    assert_same_arms(read_motion(bag))
    assert sorted(bag.iterdir()) == before


def test_a_bag_whose_metadata_was_never_written_out(tmp_path):
    bag = bag_of(tmp_path, JAZZY.poses)
    (bag / "bag.mcap").rename(bag / "bag_0.mcap")
    (bag / "metadata.yaml").write_text("")
    assert_same_arms(read_motion(bag))


def test_damage_is_named(tmp_path):
    bag = bag_of(tmp_path, JAZZY.poses)
    whole = (bag / "bag.mcap").read_bytes()
    for content, complaint in {
        b"": "is empty",
        b"time,x\n0,1\n": "not an MCAP file",
        whole[:3000] + whole[4000:]: "the bag is damaged",
    }.items():
        (bag / "bag.mcap").write_bytes(content)
        with pytest.raises(InputError, match=rf"bag\.mcap: .*{complaint}"):
            read_motion(bag)
    (bag / "bag.mcap").unlink()
    with pytest.raises(InputError, match=r"bag\.mcap: no such file"):
        read_motion(bag)
    (tmp_path / "zeros.db3.zstd").write_bytes(zstandard.compress(bytes(5000)))
    with pytest.raises(InputError, match="not a database"):
        read_motion(tmp_path / "zeros.db3.zstd")


@pytest.fixture(scope="module", params=STORAGES)
def storage_file(request, tmp_path_factory):
    tracker = Tracker(Stores.ROS1_NOETIC) if request.param == "ros1" else JAZZY
    messages = list(frames(lambda *frame: tracker.tree_tf(*frame) + tracker.poses(*frame)))[:8]
    path = tmp_path_factory.mktemp("whole") / STORAGES[request.param]
    write_bag(path, tracker, messages, request.param)
    return next(path.glob("bag.*")) if path.is_dir() else path


@given(st.lists(st.tuples(st.floats(0, 1), st.binary(min_size=1, max_size=8))), st.floats(0.5, 1.5))
def test_any_damage_is_read_or_refused(storage_file, changes, kept):
    data = bytearray(storage_file.read_bytes())
    for place, replacement in changes:
        start = int(place * len(data))
        data[start : start + len(replacement)] = replacement
    damaged = storage_file.with_stem("damaged")
    damaged.write_bytes(data[: int(kept * len(data))])
    try:
        assert not np.isinf(read_motion(damaged).angles).any()
    except InputError as error:
        assert str(damaged) in str(error)
