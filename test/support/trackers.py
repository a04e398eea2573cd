"""A synthetic person, as the messages of several kinds of tracker, and bags of those messages."""

from functools import cache

import numpy as np
from rosbags import rosbag1, rosbag2
from rosbags.typesys import Stores, get_types_from_msg, get_typestore
from scipy.spatial.transform import Rotation

from primitive_core import human
from primitive_core.performer import synthetic_performance
from primitive_core.vocabulary import builtin_library
from primitive_perception.tracking import tracker as tracking
from support import ROOT

EPOCH = 1_700_000_000
TF = "tf2_msgs/msg/TFMessage"
TO_OPTICAL = np.array([[0.0, -1, 0], [0, 0, -1], [1, 0, 0]])  # x right, y down, z forward


def sided(parts, sides=human.SIDES):
    return [f"{side}_{part}" if part != "-" else "-" for side in sides for part in parts.split()]


def paired(parts):
    return [f"{side}_{part}" for part in parts.split() for side in human.SIDES]


KINECT_2 = [
    *("pelvis", "-", "-", "head"),
    *sided("shoulder elbow wrist hand"),
    *sided("hip knee ankle -"),
    "neck",
    *sided("- thumb"),
]
AZURE = [
    *("pelvis", "-", "-", "neck"),
    *sided("- shoulder elbow wrist hand - thumb"),
    *sided("hip knee ankle -"),
    *("head", "-"),
    *sided("- ear"),
]
BODY_25 = [
    *("-", "neck"),
    *sided("shoulder elbow wrist", ("right", "left")),
    "pelvis",
    *sided("hip knee ankle", ("right", "left")),
    *("-", "-", "right_ear", "left_ear", *"------"),
]
MEDIAPIPE = [
    *"-------",
    *paired("ear"),
    *"--",
    *paired("shoulder elbow wrist"),
    *"--",
    *paired("hand thumb hip knee ankle"),
    *"----",
]


@cache
def person():
    return synthetic_performance(builtin_library(), ["jab"], rate=30.0, noise=0.0)[0]


def assert_same_arms(motion, degrees=1.0):
    arms = [human.LIMBS.index(limb) for limb in sided("upper_arm forearm")]
    performed = tracking.Tracker().track(person())
    found, true = (human.limb_directions(m.angles)[:, arms] for m in (motion, performed))
    assert found.shape == true.shape
    assert (found * true).sum(axis=-1).min() > np.cos(np.radians(degrees))


@cache
def typestore(distribution):
    types = get_typestore(distribution)
    text = (ROOT / "src/primitive_msgs/msg/BodyPoints.msg").read_text()
    types.register(get_types_from_msg(text, "primitive_msgs/msg/BodyPoints"))
    if TF not in types.types:
        types.register(get_types_from_msg("geometry_msgs/TransformStamped[] transforms", TF))
    return types


class Tracker:
    """Each public method gives the messages of one frame, as (topic, message)."""

    def __init__(self, distribution=Stores.ROS2_JAZZY):
        self.types, self._blanks = typestore(distribution), {}

    def make(self, kind, **given):
        """A message whose other fields are empty."""
        name = kind if "/msg/" in kind else kind.replace("/", "/msg/")
        if name not in self._blanks:
            fields = self.types.fielddefs[name][1]
            self._blanks[name] = {field: self._empty(*form) for field, form in fields}
        return self.types.types[name](**self._blanks[name] | given)

    def _empty(self, form, details):
        if form.name == "NAME":
            return self.make(details)
        if form.name == "BASE":
            return "" if details[0] == "string" else 0
        (inner, base), length = details
        if form.name == "ARRAY":
            return [self.make(base)] * length if inner.name == "NAME" else np.zeros(length, base[0])
        return [] if inner.name == "NAME" or base[0] == "string" else np.empty(0, base[0])

    def header(self, time, frame="camera"):
        sec, nanosec = divmod(round(time * 1e9), 10**9)
        stamp = self.make("builtin_interfaces/Time", sec=EPOCH + sec, nanosec=nanosec)
        return self.make("std_msgs/Header", stamp=stamp, frame_id=frame)

    def point(self, position, kind="Point"):
        return self.make(f"geometry_msgs/{kind}", **dict(zip("xyz", position, strict=True)))

    def pose(self, position):
        return self.make("geometry_msgs/Pose", position=self.point(position))

    def transform(self, time, parent, child, position, turn=(0, 0, 0, 1)):
        rotation = self.make("geometry_msgs/Quaternion", **dict(zip("xyzw", turn, strict=True)))
        step = {"translation": self.point(position, "Vector3"), "rotation": rotation}
        return self.make(
            "geometry_msgs/TransformStamped",
            header=self.header(time, parent),
            child_frame_id=child,
            transform=self.make("geometry_msgs/Transform", **step),
        )

    def marker(self, time, **fields):
        return self.make("visualization_msgs/Marker", header=self.header(time), **fields)

    def markers(self, markers):
        return [("/markers", self.make("visualization_msgs/MarkerArray", markers=markers))]

    def body_points(self, time, at):
        fields = {"names": list(at), "points": list(map(self.point, at.values()))}
        message = self.make("primitive_msgs/BodyPoints", header=self.header(time), **fields)
        return [("/tracker/points", message)]

    def poses(self, time, at, order=KINECT_2):
        poses = [self.pose(at.get(name, at["head"])) for name in order]
        header = self.header(time)
        return [("/poses", self.make("geometry_msgs/PoseArray", header=header, poses=poses))]

    def azure_markers(self, time, at, bodies=(3,)):
        places = [TO_OPTICAL @ at.get(name, at["head"]) for name in AZURE]
        return self.markers(
            [
                self.marker(time, id=100 * body + joint, type=2, pose=self.pose(place + body))
                for body in bodies
                for joint, place in enumerate(places)
            ]
        )

    def named_markers(self, time, at):
        joints = [self.marker(time, ns=name, type=2, pose=self.pose(p)) for name, p in at.items()]
        return self.markers([*joints, self.marker(time, ns="bones", type=5)])

    def list_marker(self, time, at):
        points = [self.point(at.get(name, at["head"])) for name in MEDIAPIPE]
        return self.markers([self.marker(time, ns="pose", type=7, points=points)])

    def flat_tf(self, time, at, user="_1"):
        """A message for each joint, each stamped a little later than the last."""
        transforms = [
            self.transform(time + number * 1e-5, "/camera", name + user, position)
            for number, (name, position) in enumerate(at.items())
        ]
        return [("/tf", self.make(TF, transforms=[transform])) for transform in transforms]

    def tree_tf(self, time, at):
        """Each frame hangs from the one before, and is turned its own way."""
        turns = Rotation.from_rotvec(np.sin(np.arange(3 * len(at)) + time).reshape(-1, 3))
        parent, origin, axes, transforms = "map", np.zeros(3), Rotation.identity(), []
        for (name, position), turn in zip(at.items(), turns, strict=True):
            step = axes.inv().apply(position - origin), (axes.inv() * turn).as_quat()
            transforms.append(self.transform(time, parent, f"user_2/{name}", *step))
            parent, origin, axes = f"user_2/{name}", position, turn
        return [("/tf", self.make(TF, transforms=transforms))]

    def joint_state(self, topic, time, angles):
        fields = {"name": list(angles), "position": np.array(list(angles.values()), float)}
        return [(topic, self.make("sensor_msgs/JointState", header=self.header(time), **fields))]


def frames(make):
    """(time, topic, message) for the whole performance, from `make(time, landmarks)`."""
    points = person()
    for time, positions in zip(points.times, points.positions, strict=True):
        for topic, message in make(time, dict(zip(points.names, positions, strict=True))):
            yield time, topic, message


def write_bag(path, tracker, messages, storage="mcap", compression=None):
    if storage == "ros1":
        writer, serialize = rosbag1.Writer(path), tracker.types.serialize_ros1
        if compression:
            writer.set_compression(rosbag1.Writer.CompressionFormat[compression])
    else:
        plugin = rosbag2.StoragePlugin[storage.upper()]
        writer = rosbag2.Writer(path, version=8, storage_plugin=plugin)
        serialize = tracker.types.serialize_cdr
        if compression:
            mode = rosbag2.CompressionMode[compression]
            writer.set_compression(mode, rosbag2.CompressionFormat.ZSTD)
    connections = {}
    with writer:
        for number, (time, topic, message) in enumerate(messages):
            kind = message.__msgtype__
            if topic not in connections:
                connections[topic] = writer.add_connection(topic, kind, typestore=tracker.types)
            recorded = EPOCH * 10**9 + round(time * 1e9) + number
            writer.write(connections[topic], recorded, serialize(message, kind))
    return path
