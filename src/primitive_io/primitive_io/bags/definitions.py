"""The fields of the types that rosbags does not know, for bags that carry no definitions.

A bag from Humble or earlier has none in sqlite3. The drivers' layouts are those of zed_msgs 4 and
5, of mocap4r2_msgs, and of xsens_mvn_msgs. Each field is `type name`, in the order on the wire.
"""

_HEADER = "std_msgs/Header header"

_ZED = {
    "ObjectsStamped": f"{_HEADER}, Object[] objects",
    "Object": "string label, int16 label_id, string sublabel, float32 confidence, "
    "float32[3] position, float32[6] position_covariance, float32[3] velocity, "
    "bool tracking_available, int8 tracking_state, int8 action_state, "
    "uint32[8] bounding_box_2d, float32[24] bounding_box_3d, float32[3] dimensions_3d, "
    "bool skeleton_available, int8 body_format, "
    "float32[8] head_bounding_box_2d, float32[24] head_bounding_box_3d, float32[3] head_position, "
    "float32[140] skeleton_2d, Skeleton3D skeleton_3d",
    "Skeleton3D": "Keypoint3D[70] keypoints",
    "Keypoint3D": "float32[3] kp",
}
_MOCAP = {
    "Markers": f"{_HEADER}, uint32 frame_number, Marker[] markers",
    "Marker": "int8 id_type, int32 marker_index, string marker_name, "
    "geometry_msgs/Point translation",
    "RigidBodies": f"{_HEADER}, uint32 frame_number, RigidBody[] rigidbodies",
    "RigidBody": "string rigid_body_name, Marker[] markers, geometry_msgs/Pose pose",
}
_XSENS = {
    "LinkStateArray": f"{_HEADER}, LinkState[] states",
    "LinkState": f"{_HEADER}, geometry_msgs/Pose pose, geometry_msgs/Twist twist, "
    "geometry_msgs/Accel accel",
}
_TRANSFORMS = "geometry_msgs/TransformStamped[] transforms"
_PACKAGES = {
    "primitive_msgs": {"BodyPoints": f"{_HEADER}, string[] names, geometry_msgs/Point[] points"},
    "tf2_msgs": {"TFMessage": _TRANSFORMS},
    "tf": {"tfMessage": _TRANSFORMS},
    "zed_msgs": _ZED,
    "zed_interfaces": _ZED,
    "mocap4r2_msgs": _MOCAP,
    "mocap_msgs": _MOCAP,
    "xsens_mvn_msgs": _XSENS,
}

#: The `.msg` text of each type, by `package/msg/Name`.
DEFINITIONS = {
    f"{package}/msg/{name}": fields.replace(", ", "\n")
    for package, types in _PACKAGES.items()
    for name, fields in types.items()
}
