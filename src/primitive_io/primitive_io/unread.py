"""Formats that are not read: how to know each, and how to convert it."""

import re

from primitive_core.errors import InputError

FLAT_KEYPOINTS = (
    "these are 2D keypoints, with two coordinates each, and joint angles need three. Give the "
    "video itself; or lift them to 3D (MotionBERT) or triangulate several cameras (Pose2Sim), and "
    "save the result as .npy, CSV or TRC"
)
_BLENDER = "import it into Blender, select the armature, and export it as Motion Capture (.bvh)"
_SAVE_ARRAYS = "save the positions with numpy.savez(points=..., names=..., times=...)"
PICKLED = f"pickled Python objects, which could run code and are never loaded; {_SAVE_ARRAYS}"

#: What a file is, by a pattern that its first bytes match.
_KINDS = {
    rb"Kaydara FBX|(?:\xef\xbb\xbf)?; ?FBX \d": f"an FBX file; {_BLENDER}",
    rb"glTF[\x01\x02]\x00": f"a glTF file; {_BLENDER}",
    rb"\xd0\xcf\x11\xe0": "an .xls workbook, or one with a password; save it as plain .xlsx or CSV",
    rb"PK\x03\x04.{26}mimetypeapplication/vnd\.oasis": "an .ods file; save it as .xlsx or CSV",
    rb"PK\x03\x04.{26}library\.json": "a library of primitives, not a recording",
    rb"\x80[\x02-\x05]|PK\x03\x04.{26}[^/]{1,200}/data\.pkl": f"a file of {PICKLED}",
    rb"MATLAB \d\.\d MAT-file": f"a MATLAB file; load it with scipy.io.loadmat, and {_SAVE_ARRAYS}",
    rb"\x89HDF": f"an HDF5 file; load it with h5py, and {_SAVE_ARRAYS}",
    rb"\s*<\?xml.{0,300}<OpenSimDocument": "an OpenSim model or setup; give the .mot or .trc file",
    rb"\x1f\x8b": "compressed with gzip; unpack it first",
    rb"BZh": "compressed with bzip2; unpack it first",
    rb"\xfd7zXZ": "compressed with xz; unpack it first",
    rb"\x28\xb5\x2f\xfd": "compressed with zstd; unpack it first",
    rb"version https://git-lfs": "a Git LFS pointer; fetch the file with `git lfs pull`",
}
_BY_SUFFIX = {
    ".fbx": f"an FBX file; {_BLENDER}",
    ".gltf": f"a glTF file; {_BLENDER}",
    ".mvn": "MVN's own file; export it from MVN as MVNX or BVH",
    ".tak": "a Motive take; export it from Motive as CSV, C3D or BVH",
    ".qtm": "a QTM file; export it from QTM as C3D or TSV",
    **dict.fromkeys(
        (".flv", ".gif", ".m2ts", ".mpeg", ".mpg", ".mts", ".ogv", ".ts", ".wmv"),
        "a kind of video that is not read; convert it: ffmpeg -i IN OUT.mp4",
    ),
    **dict.fromkeys(
        (".heic", ".jpeg", ".jpg", ".png"),
        "a still picture; join a series into a video: ffmpeg -framerate 30 -i %04d.jpg OUT.mp4",
    ),
}
_START = 2**16  # bytes that are looked at


def refuse_known_format(data: bytes) -> None:
    """Raise if the contents are of a format that is not read, and say what to do about it.

    Args:
        data: A file's contents.
    """
    start = data[:_START]
    for pattern, kind in _KINDS.items():
        if re.match(pattern, start, re.DOTALL):
            raise InputError(f"this is {kind}")
    if re.match(rb'(?:\xef\xbb\xbf)?\s{0,99}(?:\[\s{0,99}){0,9}\{\s{0,99}"', start):
        if re.search(rb'"(?:asset|accessors|bufferViews)"', start):
            raise InputError(f"this is {_BY_SUFFIX['.gltf']}")
        flat = re.search(rb'keypoints(?:_2d)?"|"people"', start)
        if flat and not re.search(rb'3d"\s{0,9}:\s{0,9}\[\s{0,99}[^\s\]]', start, re.IGNORECASE):
            raise InputError(f"this is a pose estimator's JSON, and {FLAT_KEYPOINTS}")
        raise InputError(
            "this is JSON, which has no one layout for movement; write the positions as a CSV "
            "headed time,NAME_x,NAME_y,NAME_z,..."
        )


def refuse_by_suffix(suffix: str) -> None:
    """Raise if a file that nothing could read has the lower-case `suffix` of a known format."""
    if suffix in _BY_SUFFIX:
        raise InputError(f"this is {_BY_SUFFIX[suffix]}")
