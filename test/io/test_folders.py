"""Which files of a folder are recordings, and what is said of formats that are not read."""

import numpy as np
import pytest

from primitive_io.readers import find_recordings
from support.synthetic import as_text, c3d, plain, rows_of, table
from support.vendors import KINECT, in_order, mot, npy, xlsx


def found(folder, files):
    for name, content in files.items():
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return [file.name for file in find_recordings([folder])]


def test_forces_notes_and_second_copies_beside_recordings_are_passed_over(tmp_path, caplog):
    files = {
        "a.csv": table(plain()),
        "a.mot": mot({"arm_flex_r": np.ones(9)}),
        "b.npy": npy(in_order(KINECT)),
        "forces.mot": mot({"ground_force_vx": np.ones(9)}),
        "people.xlsx": xlsx(People="name,age\nA,31"),
        "README.txt": "Takes",
    }
    assert found(tmp_path, files) == ["a.csv", "b.npy"]
    assert "2 file(s) are passed over" in caplog.text


def test_text_files_count_where_there_is_nothing_else(tmp_path):
    take = as_text(rows_of({"": in_order(KINECT).reshape(60, -1)}), " ")
    assert found(tmp_path, {"a.txt": take, "README.txt": "Takes"}) == ["a.txt"]


def rotations_only():
    data = bytearray(c3d(plain()))
    data[2:4] = b"\0\0"
    return bytes(data).replace(b"\5\xffPOINT\3\0\0", b"\x08\xffROTATION\3\0\0")[:2560] + bytes(512)


@pytest.mark.parametrize(
    ("content", "name", "advice"),
    [
        (b"Kaydara FBX Binary  \0\x1a\0\xe8\x1c", "a.fbx", ("FBX", "Blender")),
        ("; FBX 7.4.0 project file\n", "a.txt", ("FBX", "Blender")),
        ("FBXHeaderExtension:  {\n", "a.fbx", ("FBX", "Blender")),
        (b"glTF\2\0\0\0\x10", "a.glb", ("glTF", "Blender")),
        ('{\n "asset": {"version": "2.0"}}', "a.gltf", ("glTF", "Blender")),
        (rotations_only(), "a.c3d", ("rotations", "Visual3D")),
        (
            '{"people":[{"pose_keypoints_2d":[1,2,0.9],"pose_keypoints_3d":[]}]}',
            "a.json",
            ("2D keypoints", "Pose2Sim"),
        ),
        (
            "scorer,DLC,DLC,DLC,DLC,DLC,DLC\nbodyparts,elbow,elbow,elbow,wrist,wrist,wrist\n"
            "coords,x,y,likelihood,x,y,likelihood\n0,1,2,0.9,3,4,0.9\n",
            "a.csv",
            ("2D keypoints", "Pose2Sim"),
        ),
        (b"MATLAB 5.0 MAT-file\0", "a.mat", ("MATLAB", "savez")),
        (b"\xd0\xcf\x11\xe0\0", "a.xls", (".xls workbook", ".xlsx")),
    ],
    ids=range(10),
)
def test_a_format_that_is_not_read_is_named_with_its_cure(refusal, content, name, advice):
    message = refusal(content, name)
    assert all(part in message for part in advice), message
