"""OpenSim's coordinates, against forward kinematics in OpenSim's own frame."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from primitive_core import human
from support.synthetic import as_text, person, rows_of
from support.vendors import mot

TO_OPENSIM = np.array([[1, 0, 0], [0, 0, 1], [0, -1, 0]])  # x ahead, y up, z to the right
PELVIS = ("pelvis_tilt", "pelvis_list", "pelvis_rotation")
BACK = ("lumbar_extension", "lumbar_bending", "lumbar_rotation")
HIP, ARM = ("hip_flexion", "hip_adduction", "hip_rotation"), ("arm_flex", "arm_add", "arm_rot")
WRIST = ("pro_sup", "wrist_flex", "wrist_dev")


def coordinates(*sided):
    random = np.random.default_rng(0)
    names = [*PELVIS, *BACK, *(f"{name}_{side}" for name in sided for side in "rl")]
    bent = {"knee_angle": 50, "elbow_flex": 60, "pro_sup": 50}
    return {"pelvis_tx": person().times} | {
        name: bent.get(name[:-2], 0) + 35 * np.sin(person().times + random.uniform(0, 6))
        for name in names
    }


def limbs(values, shoulder=("ZXY", ARM, (1, 1, 1))):
    """Each limb's rotation in the world, as the models' joints define it."""

    def turn(axes, names, suffix="", signs=1):
        mirror = [1 if axis == "Z" or suffix != "_l" else -1 for axis in axes]
        angles = np.column_stack([values[name + suffix] for name in names]) * mirror * signs
        return Rotation.from_euler(axes, angles, degrees=True)

    found = {"pelvis": turn("ZXY", PELVIS)}
    found["torso"] = found["pelvis"] * turn("ZXY", BACK)
    for side, s, out in (("left", "_l", 90), ("right", "_r", -90)):
        found[f"{side}_thigh"] = thigh = found["pelvis"] * turn("ZXY", HIP, s)
        found[f"{side}_shin"] = thigh * turn("Z", ["knee_angle"], s, -1)
        found[f"{side}_upper_arm"] = arm = found["torso"] * turn(*shoulder[:2], s, shoulder[2])
        found[f"{side}_forearm"] = forearm = arm * turn("Z", ["elbow_flex"], s)
        palm_in = Rotation.from_euler("Y", out, degrees=True)
        found[f"{side}_hand"] = forearm * turn("YZX", WRIST, s) * palm_in
    return found


def assert_same_rotations(motion, expected):
    ours = TO_OPENSIM @ human.limb_orientations(motion.angles) @ TO_OPENSIM.T
    right = expected.pop("pelvis").apply((0, 0, 1))
    heading = Rotation.from_euler("Y", np.arctan2(right[:, :1], right[:, 2:])).as_matrix()
    for limb, rotation in expected.items():
        got = heading @ ours[:, human.LIMBS.index(limb)]
        np.testing.assert_allclose(got, rotation.as_matrix(), atol=1e-5, err_msg=limb)


@pytest.mark.parametrize("form", ["Rajagopal", "Hamner", "radians", "states", "CSV"])
def test_full_body_models(read, form):
    values = coordinates(*HIP, *ARM, *WRIST, "knee_angle", "elbow_flex")
    radians = {name: np.radians(column) for name, column in values.items()}
    text = {
        "Rajagopal": mot(values | {"knee_angle_r_beta": radians["knee_angle_r"]}),
        "Hamner": mot({n: -v if "knee" in n else v for n, v in values.items()}),
        "radians": mot(radians, degrees=False),
        "states": mot(
            {
                f"/jointset/joint/{name}/{kind}": column * scale
                for name, column in radians.items()
                for kind, scale in (("value", 1), ("speed", 3))
            },
            degrees=False,
        ),
        "CSV": as_text([["time", *values], *rows_of(values, person().times)]),
    }[form]
    recording = read(text, "take.mot")
    assert_same_rotations(recording.motion, limbs(values))
    assert recording.warnings == () and recording.motion.duration == pytest.approx(59 / 30)


def test_opencaps_other_shoulder(read):
    shoulder = ("sh_plane_elev", "sh_elev", "sh_axial_rot")
    values = coordinates(*HIP, *shoulder, *WRIST, "knee_angle", "elbow_flex")
    assert_same_rotations(read(mot(values)).motion, limbs(values, ("YXY", shoulder, (1, -1, 1))))


def test_what_a_model_lacks_is_untracked(read):
    motion = read(mot(coordinates(*HIP, "knee_angle")), "gait2392.mot").motion
    known = {joint for joint in human.JOINTS if np.isfinite(motion.select([joint]).angles).all()}
    assert known == {*human.PARTS["waist"], *human.PARTS["left_leg"], *human.PARTS["right_leg"]}


def test_forces_and_speeds_are_refused(refusal):
    forces = {f"ground_force_{kind}{axis}": person().times for kind in "vp" for axis in "xyz"}
    assert "no joint angles" in refusal(mot(forces), "grf.mot")
    assert "speeds" in refusal(mot(coordinates(*HIP)).replace("Coordinates", "Speeds"), "u.sto")
