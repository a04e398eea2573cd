"""A synthetic person, as the drivers of ZED, mocap4ros2, vrpn_mocap and Xsens publish them."""

from functools import cache

import numpy as np
from rosbags.typesys import Stores, get_types_from_msg

from support.trackers import TF, Tracker, paired, sided

_HEADER = "std_msgs/Header header"
#: Nested as the drivers nest them, which the reader's own definitions are not.
LAYOUTS = {
    "zed_msgs": {
        "Keypoint2Di": "uint32[2] kp",
        "Keypoint2Df": "float32[2] kp",
        "Keypoint3D": "float32[3] kp",
        "BoundingBox2Di": "Keypoint2Di[4] corners",
        "BoundingBox2Df": "Keypoint2Df[4] corners",
        "BoundingBox3D": "Keypoint3D[8] corners",
        "Skeleton2D": "Keypoint2Df[70] keypoints",
        "Skeleton3D": "Keypoint3D[70] keypoints",
        "Object": "string label, int16 label_id, string sublabel, float32 confidence, "
        "float32[3] position, float32[6] position_covariance, float32[3] velocity, "
        "bool tracking_available, int8 tracking_state, int8 action_state, "
        "BoundingBox2Di bounding_box_2d, BoundingBox3D bounding_box_3d, float32[3] dimensions_3d, "
        "bool skeleton_available, int8 body_format, BoundingBox2Df head_bounding_box_2d, "
        "BoundingBox3D head_bounding_box_3d, float32[3] head_position, Skeleton2D skeleton_2d, "
        "Skeleton3D skeleton_3d",
        "ObjectsStamped": f"{_HEADER}, Object[] objects",
    },
    "mocap4r2_msgs": {
        "Marker": "int8 id_type, int32 marker_index, string marker_name, "
        "geometry_msgs/Point translation",
        "Markers": f"{_HEADER}, uint32 frame_number, Marker[] markers",
        "RigidBody": "string rigid_body_name, Marker[] markers, geometry_msgs/Pose pose",
        "RigidBodies": f"{_HEADER}, uint32 frame_number, RigidBody[] rigidbodies",
    },
    "xsens_mvn_msgs": {
        "LinkState": f"{_HEADER}, geometry_msgs/Pose pose, geometry_msgs/Twist twist, "
        "geometry_msgs/Accel accel",
        "LinkStateArray": f"{_HEADER}, LinkState[] states",
    },
}
_RIGHT_FIRST = ("right", "left")
ZED_FORMATS = [
    [
        "-",
        "neck",
        *sided("shoulder elbow wrist", _RIGHT_FIRST),
        *sided("hip knee ankle", _RIGHT_FIRST),
        *"--",
        "right_ear",
        "left_ear",
    ],
    [
        "pelvis",
        *"--",
        "neck",
        *sided("- shoulder elbow wrist hand - thumb"),
        *sided("hip knee ankle -"),
        "head",
        "-",
        *sided("- ear"),
        *"--",
    ],
    [
        "pelvis",
        *"---",
        "neck",
        *"---",
        *paired("ear"),
        *"--",
        *paired("shoulder elbow wrist hip knee ankle"),
        *"------",
        *paired("thumb hand hand hand"),
    ],
]
_MARKERS = {"shoulder": "SHO", "elbow": "ELB", "wrist": "WRA", "hip": "HJC", "knee": "KNE"}
_SEGMENTS = {"shoulder": "upper_arm", "elbow": "forearm", "wrist": "hand"}
_SEGMENTS |= {"hip": "upper_leg", "knee": "lower_leg", "ankle": "foot"}


def _by_side(at, names, spell):
    return {
        spell(side, names[part]): at[f"{side}_{part}"] for side in _RIGHT_FIRST for part in names
    }


def xsens_segments(at):
    """A segment starts at its joint, so its "shoulder" is the collarbone."""
    spine = {
        name: at["pelvis"] + share * (at["neck"] - at["pelvis"])
        for name, share in {
            "pelvis": 0,
            "l5": 0.2,
            "l3": 0.4,
            "t12": 0.6,
            "t8": 0.75,
            "neck": 1,
        }.items()
    }
    collars = {name: 0.8 * at["neck"] + 0.2 * at[name] for name in paired("shoulder")}
    segments = spine | collars | {"head": at["head"]} | _by_side(at, _SEGMENTS, "{}_{}".format)
    return {f"skeleton_{name}": position for name, position in segments.items()}


class Drivers(Tracker):
    def __init__(self):
        super().__init__(Stores.ROS2_JAZZY)
        self.types.register(_definitions())

    def zed(self, time, at, body_format=2):
        def body(number, state, shift):
            places = [at.get(name, at["head"]) + shift for name in ZED_FORMATS[body_format]]
            places += [np.zeros(3)] * (70 - len(places))
            keypoints = [self.make("zed_msgs/Keypoint3D", kp=np.float32(p)) for p in places]
            return self.make(
                "zed_msgs/Object",
                label=f"Body_{number}",
                label_id=number,
                tracking_state=state,
                skeleton_available=True,
                body_format=body_format,
                skeleton_3d=self.make("zed_msgs/Skeleton3D", keypoints=keypoints),
            )

        objects = [body(4, 2, 1.0), body(7, 1, 3.0)]  # the first is hidden, and only guessed
        message = self.make("zed_msgs/ObjectsStamped", header=self.header(time), objects=objects)
        return [("/zed/zed_node/body_trk/skeletons", message)]

    def mocap_markers(self, time, at, props=0):
        named = [("Marker1", (1.0, 2.0, 0.0))] * props
        named += _by_side(at, _MARKERS, lambda side, name: side[0].upper() + name).items()
        markers = [
            self.make("mocap4r2_msgs/Marker", marker_name=name, translation=self.point(position))
            for name, position in named
        ]
        message = self.make("mocap4r2_msgs/Markers", header=self.header(time), markers=markers)
        return [("/markers", message)]

    def rigid_bodies(self, time, at, spell=lambda name: f"{name}.{name}"):
        bodies = [
            self.make("mocap4r2_msgs/RigidBody", rigid_body_name=spell(name), pose=self.pose(place))
            for name, place in {"table": (1.0, 2.0, 0.0), **at}.items()
        ]
        fields = {"header": self.header(time), "rigidbodies": bodies}
        return [("/rigid_bodies", self.make("mocap4r2_msgs/RigidBodies", **fields))]

    def vrpn(self, time, at):
        """Each body is stamped as it is sent."""
        return [
            (
                f"/vrpn_mocap/{name}/pose",
                self.make(
                    "geometry_msgs/PoseStamped",
                    header=self.header(time + number * 2e-5),
                    pose=self.pose(at[name]),
                ),
            )
            for number, name in enumerate(paired("shoulder elbow wrist hip"))
        ]

    def xsens(self, time, at):
        states = [
            self.make("xsens_mvn_msgs/LinkState", header=self.header(time, name), pose=self.pose(p))
            for name, p in xsens_segments(at).items()
        ]
        fields = {"header": self.header(time, "world"), "states": states}
        return [("/link_states", self.make("xsens_mvn_msgs/LinkStateArray", **fields))]

    def xsens_tf(self, time, at):
        return [
            ("/tf", self.make(TF, transforms=[self.transform(time, "world", name, position)]))
            for name, position in xsens_segments(at).items()
        ]

    def xsens_description(self, at):
        parts = (
            f'<link name="{name}"/><joint name="to_{name}" type="fixed"/>'
            for name in xsens_segments(at)
        )
        return self.make("std_msgs/String", data=f"<robot>{''.join(parts)}</robot>")


@cache
def _definitions():
    found = {}
    for package, types in LAYOUTS.items():
        for name, fields in types.items():
            found |= get_types_from_msg(fields.replace(", ", "\n"), f"{package}/msg/{name}")
    return found
