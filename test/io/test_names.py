"""Working out the body from other people's names for it."""

import numpy as np
import pytest

from primitive_core import human
from primitive_core.motion import Points
from support.synthetic import (
    MIXAMO,
    assert_same_limbs,
    at,
    bvh,
    named,
    person,
    plain,
    rig,
    table,
    transformed,
)

JOINTS = "Shoulder Elbow Wrist Hip Knee Ankle"
LR = ("L", "R")


def between(first, second, share=0.5):
    return at(first) + share * (at(second) - at(first))


def decoys(pattern, parts, sides=("Left", "Right")):
    """Points that must not be taken for joints: collarbones, and markers halfway down bones."""
    places = {
        "collar": lambda side: between("neck", f"{side}_shoulder", 0.2),
        "upper": lambda side: between(f"{side}_shoulder", f"{side}_elbow"),
        "lower": lambda side: between(f"{side}_elbow", f"{side}_wrist") + 0.02,
        "thigh": lambda side: between(f"{side}_hip", f"{side}_knee") + 0.03,
        "hand": lambda side: at(f"{side}_hand"),
    }
    return {
        pattern.format(side=word, part=part): places[place](side)
        for side, word in zip(human.SIDES, sides, strict=True)
        for place, part in parts.items()
    }


@pytest.mark.parametrize(
    ("pattern", "parts", "sides", "others"),
    [
        ("{part}{side}", JOINTS, ("Left", "Right"), {"hand": "HandTip"}),
        ("K4ABT_JOINT_{part}_{side}", JOINTS.upper(), ("LEFT", "RIGHT"), {"collar": "CLAVICLE"}),
        ("PoseLandmark.{side}_{part}", JOINTS.upper(), ("LEFT", "RIGHT"), {"hand": "INDEX"}),
        ("{side}{part}", JOINTS, LR, {}),
        ("{side}{part}", JOINTS.lower(), ("left", "right"), {}),
        ("{side}_{part}", "shoulder elbow hand hip knee foot", ("left", "right"), {}),
        (
            "{side} {part}",
            "UpperArm Forearm Hand UpperLeg LowerLeg Foot",
            ("Left", "Right"),
            {"collar": "Shoulder"},
        ),
        ("Ann_{side}{part}", "UArm FArm Hand Thigh Shin Foot", LR, {"collar": "Shoulder"}),
        ("Bob:{side}{part}", "SHO ELB WRA ASI KNE ANK", LR, {"upper": "UPA", "thigh": "THI"}),
        ("{side}.{part}", JOINTS, LR, {"upper": "UpperArm", "lower": "Forearm", "thigh": "Thigh"}),
        (
            "{side}{part}",
            "ShoulderTop ElbowOut WristOut Hip KneeOut AnkleOut",
            LR,
            {"thigh": "Thigh"},
        ),
        ("{side}_{part}", "SAE HLE wrist IAS FLE FAL", LR, {}),
        ("{side}{part}", "CAJ HLE wrist IAS FLE FAL", LR, {"upper": "UA"}),
        ("Subject M:{side}{part}", JOINTS, ("Left", "Right"), {}),
        ("{part}_{side}", "arm elbow wrist leg knee ankle", LR, {"collar": "shoulder"}),
        ("{side}{part}", "clavicle humerus wrist hipjoint femur tibia", ("l", "r"), {}),
    ],
)
def test_tables_of_each_convention(read, pattern, parts, sides, others):
    columns = decoys(pattern, others, sides) | named(pattern, parts, sides)
    if "humerus" in parts:
        columns |= {f"{s[0]}radius": between(f"{s}_elbow", f"{s}_wrist", 0.66) for s in human.SIDES}
    recording = read(table(columns))
    assert_same_limbs(recording.motion)
    assert recording.warnings == ()


@pytest.mark.parametrize(
    ("pattern", "arm", "leg", "sides"),
    [
        ("mixamorig1:{side}{part}", "Shoulder Arm ForeArm Hand", "UpLeg Leg Foot", None),
        ("{side}{part}_07", "Shoulder Arm ArmTwist ForeArm Hand", "UpLeg Leg Foot", None),
        ("{side}{part}", "Collar Shoulder Elbow Wrist", "Hip Knee Ankle", None),
        ("{side}{part}", "Collar UpArm LowArm Hand", "UpLeg LowLeg Foot", None),
        ("{side}{part}", "Shoulder Arm ForeArm Hand", "Leg Shin Foot", None),
        ("{side}{part}", "Collar Shoulder Arm Hand", "Thigh Leg Foot", None),
        ("{side}{part}", "Collar Shldr ForeArm Hand", "Thigh Shin Foot", ("l", "r")),
        (
            "{side}{part}",
            "Collar ShldrBend ShldrTwist ForearmBend ForearmTwist Hand",
            "ThighBend ThighTwist Shin Foot",
            ("l", "r"),
        ),
        (
            "{part}_{side}",
            "clavicle upperarm upperarm_twist_01 lowerarm hand",
            "thigh calf foot",
            ("l", "r"),
        ),
        ("{part}_{side}", "Shoulder UpperArm LowerArm Hand", "UpperLeg LowerLeg Foot", LR),
        ("DEF-{part}.{side}", "shoulder upper_arm forearm hand", "thigh shin foot", LR),
        ("Bip01 {side} {part}", "Clavicle UpperArm Forearm Hand", "Thigh Calf Foot", LR),
        ("CC_Base_{side}_{part}", "Clavicle Upperarm Forearm Hand", "Thigh Calf Foot", LR),
        ("{part}_{side}_JNT", "Scapula Shoulder Elbow Wrist", "Hip Knee Ankle", LR),
        ("{side}_{part}", "Kragen Oberarm OberarmTwist Unterarm Hand", "Schenkel Wade Foot", LR),
    ],
)
def test_skeletons_of_each_convention(read, pattern, arm, leg, sides):
    sides = sides or ("Left", "Right")
    text, _ = bvh(rig(pattern, arm, leg, sides))
    recording = read(text, "take.bvh")
    parts = [part for part in f"{arm} {leg}".split()[1:] if "twist" not in part.lower()]
    for side, word in zip(human.SIDES, sides, strict=True):
        found = [recording.landmarks[f"{side}_{joint.lower()}"] for joint in JOINTS.split()]
        assert found == [pattern.format(side=word, part=part) for part in parts]
    assert recording.warnings == ()


@pytest.mark.parametrize(
    ("arm", "helpers", "expected"),
    [
        ("Collar Arm ForeArm Hand", [("LeftElbow", "Hips", (40, 20, -40))], "Arm ForeArm Hand"),
        ("Collar Arm ForeArm Hand", [("LeftWrist", "LeftForeArm", (3, 0, 9))], "Arm ForeArm Hand"),
        ("Collar Shoulder ArmTwist Elbow Wrist", [], "Shoulder Elbow Wrist"),
    ],
    ids=["a pole target", "a helper on the forearm", "a bone halfway down"],
)
def test_a_skeletons_joints_hang_from_one_another(read, arm, helpers, expected):
    text, _ = bvh([*rig("{side}{part}", arm, "UpLeg Leg Foot"), *helpers])
    found = read(text.replace("ArmTwist", "Arm"), "take.bvh").landmarks
    joints = [found[f"left_{joint}"] for joint in ("shoulder", "elbow", "wrist")]
    assert joints == [f"Left{part}" for part in expected.split()]


def test_bones_in_two_pieces_are_no_second_person(read):
    arm = "shoulder upper_arm upper_armTwist forearm forearmTwist hand"
    bones = rig("{part}.{side}", arm, "thigh shin foot", LR)
    text, _ = bvh([*bones, ("handTwist.L", "hand.L", (0, -5, 5))])
    for side in LR:
        text = text.replace(f"Twist.{side}", f".{side}.001")
    assert read(text, "take.bvh").landmarks["left_elbow"] == "forearm.L"


def test_a_rig_that_marks_its_centre_keeps_its_head(read):
    text, _ = bvh(
        rig("J_Bip_{side}_{part}", "Shoulder UpperArm LowerArm Hand", "UpLeg Leg Foot", LR)
    )
    assert read(text.replace("Head", "J_Bip_C_Head"), "a.bvh").landmarks["head"] == "J_Bip_C_Head"


def test_markers_halfway_down_bones_are_no_joints(read, refusal):
    columns = decoys(
        "{side}{part}", {"thigh": "Thigh1", "upper": "UpperArm", "lower": "Forearm"}, LR
    )
    columns |= named("{side}{part}", "SHO ELB Hand ASI Shank1", LR)
    found = read(table(columns)).landmarks
    assert found["left_hip"] == "LASI" and "left_knee" not in found
    assert "need a mapping" in refusal(table({n: v for n, v in columns.items() if "ELB" not in n}))


def test_a_leg_of_impossible_proportions_is_warned_of(read):
    columns = plain() | {"left_knee": between("left_hip", "left_knee", 0.3)}
    assert "the left thigh is 0.1" in read(table(columns)).warnings[0]


KINECT = "pelvis pelvis neck head" + "".join(
    f" {side}_{part}"
    for parts in ("shoulder elbow wrist hand", "hip knee ankle ankle")
    for side in human.SIDES
    for part in parts.split()
)


@pytest.mark.parametrize(("heading", "first"), [("joint{name}_{axis}", 0), ("{axis}{name}", 1)])
def test_numbered_points_in_a_trackers_order(read, refusal, heading, first):
    order = KINECT.split()
    recording = read(table({n: at(name) for n, name in enumerate(order, first)}, heading=heading))
    assert_same_limbs(recording.motion)
    assert recording.inferred["order of the points"] == "Kinect v1"
    order[:4] = order[3::-1]
    assert "mapping" in refusal(table({n: at(name) for n, name in enumerate(order)}))


@pytest.mark.parametrize("heading", ["{axis}{name}", "landmark_{name}_{axis}", "{name}_{axis}"])
def test_mediapipe_by_number_with_y_down(read, heading):
    columns = {str(number): at("head") + 0.001 * number for number in range(33)}
    for part, left in {
        "shoulder": 11,
        "elbow": 13,
        "wrist": 15,
        "hip": 23,
        "knee": 25,
        "ankle": 27,
    }.items():
        columns |= {str(left): at(f"left_{part}"), str(left + 1): at(f"right_{part}")}
    for left, side in ((31, "left"), (32, "right")):
        columns[str(left)] = at(f"{side}_ankle") + np.array([0.12, 0.1, -0.05])
    camera = [[0, 1, 0], [0, 0, -1], [-1, 0, 0]]
    centred = {name: values - at("pelvis") for name, values in columns.items()}
    recording = read(table(transformed(centred, camera), heading=heading))
    toes = np.stack([columns["31"], columns["32"]], axis=1)
    positions = np.concatenate([person().positions, toes], axis=1)
    assert_same_limbs(recording.motion, Points(person().times, human.TRACKED, positions))
    assert recording.inferred["up"].startswith("-y") and not recording.warnings
    in_picture = transformed(centred, np.multiply(camera, 0.5), (0.5, 0.5, 0))
    assert "world landmarks" in read(table(in_picture, heading=heading)).warnings[0]


def sensors(names, side="right"):
    shoulder, elbow, wrist = (f"{side}_{joint}" for joint in ("shoulder", "elbow", "wrist"))
    places = between(shoulder, elbow), between(elbow, wrist), between(elbow, wrist, 0.9)
    return dict(zip(names.split(), (*places, at(f"{side}_hand")), strict=True))


@pytest.mark.parametrize(
    ("names", "mapping"),
    [
        ("upper_arm lower_arm wrist finger", None),
        ("RightUpperArm RightForearm RightWrist RightFinger", None),
        ("upper_arm_center lower_arm_center above_wrist middle_finger", None),
        ("sensor1 sensor2 sensor3 sensor4", None),
        ("A B C D", "landmarks: {right_mid_upper_arm: A, right_mid_forearm: B, right_wrist: C}"),
    ],
)
def test_fods_four_sensors_give_the_elbow(read, names, mapping):
    recording = read(table(sensors(names)), mapping=mapping, up="z")
    upper, lower = at("right_elbow") - at("right_shoulder"), at("right_wrist") - at("right_elbow")
    bend = np.arccos((upper * lower).sum(axis=1) / (human.UPPER_ARM * human.FOREARM))
    assert recording.motion.select(["right_elbow"]).angles[:, 0] == pytest.approx(bend, abs=1e-3)
    assert ("which arm" in "".join(recording.warnings)) == (names[0] not in "RA")


def test_an_arm_of_joints_under_the_sensors_names(read):
    arm = named("{side}_{part}", "upper_arm forearm wrist", ("left", "right"))
    recording = read(table(dict(list(arm.items())[3:])), up="z")
    assert recording.landmarks["right_elbow"] == "right_forearm"


def test_a_rigs_helper_bones_are_no_second_person(read):
    helpers = [("ik_root", "Hips", (0, 9, 9)), ("ik_gun", "ik_root", (9, 0, 9))]
    text, _ = bvh([*MIXAMO, *helpers, ("ik_hand_r", "ik_gun", (0, 9, 0))])
    assert read(text, "take.bvh").landmarks["right_wrist"] == "RightHand"


def test_a_mapping_moves_an_unnamed_arm_to_the_left(read):
    arm = {joint: at(f"left_{joint}") for joint in ("shoulder", "elbow", "wrist")}
    mapping = "up: z\nlandmarks: {left_shoulder: Shoulder, left_elbow: elbow, left_wrist: wrist}"
    recording = read(table(arm), mapping=mapping)
    assert list(recording.landmarks) == ["left_shoulder", "left_elbow", "left_wrist"]
    assert recording.warnings == ()


def test_an_arm_whose_shoulder_is_the_origin(read):
    arm = {
        f"right_{j}": at(f"right_{j}") - at("right_shoulder")
        for j in ("shoulder", "elbow", "wrist")
    }
    assert np.isfinite(read(table(arm), up="z").motion.select(["right_elbow"]).angles).all()


@pytest.mark.parametrize(
    ("first", "second", "choice"),
    [
        ("Ann:{}", "Bob:{}", "bob"),
        ("P1_{}", "P2_{}", "P2"),
        ("{}", "{}.1", "2"),
        ("{}_1", "{}_2", "2"),
    ],
)
def test_several_people_must_be_chosen_between(read, refusal, first, second, choice):
    other = Points(person().times, human.LANDMARKS, person(seed=1).positions + np.array([2, 0, 0]))
    columns = {first.format(name): values for name, values in plain().items()}
    columns |= {second.format(name): values for name, values in plain(other).items()}
    assert "2 people" in refusal(table(columns)) and "--person" in refusal(table(columns))
    assert "unknown person 'Zoe'" in refusal(table(columns), person="Zoe")
    assert_same_limbs(read(table(columns), person=choice).motion, other)


def test_two_skeletons_of_the_same_names(read, refusal):
    text, positions = bvh(MIXAMO, roots=("", ""))
    assert "2 people" in refusal(text, "take.bvh")
    elbow = at("left_elbow", read(text, "take.bvh", person="2").points)
    assert elbow == pytest.approx(positions["LeftForeArm"][:, [2, 0, 1]] / 100, abs=1e-5)


def test_markers_on_a_skeleton_are_no_second_person(read):
    markers = transformed(named("Markers:{side}{part}", "SHO ELB WRA", LR), np.eye(3), 0.02)
    assert_same_limbs(read(table(markers | named("Rig:{side}{part}", JOINTS))).motion)


def test_names_that_give_an_impossible_arm_are_refused(refusal):
    columns = named("{side}{part}", "Wrist Shoulder Elbow Hip Knee Ankle")
    columns |= named("{side}{part}", "a b c d e Shoulder")
    message = refusal(table(columns))
    assert "times as long" in message and "landmarks:" in message


@pytest.mark.parametrize(
    ("mapping", "cause"),
    [
        ("landmarks: {right_elbo: x}", "did you mean 'right_elbow'"),
        ("landmarks: {right_elbow: right_elbo}", "unknown point 'right_elbo'"),
        ("landmarks: {right_elbow: [], left_elbow: []}", "gives no arm"),
        ("landmarks: [a]", "expected lines such as"),
        ("landmarks: {head: {a: b}}", "needs a name"),
        ("up: w", "unknown up axis"),
        ("units: furlong", "unknown units"),
        ("rate: fast", "must be a number"),
        ("rate: 0", "the rate must be"),
        ("mirrored: perhaps", "true or false"),
        ("points: {}", "unknown key"),
    ],
)
def test_a_wrong_mapping_is_named(refusal, mapping, cause):
    message = refusal(table(plain()), mapping=mapping)
    assert cause in message and "mapping.yaml" in message


def test_a_noisy_tracker_with_the_right_names_is_read(read):
    random = np.random.default_rng(0)
    columns = {name: at + random.normal(0, 0.09, at.shape) for name, at in plain().items()}
    assert any("noisy" in warning for warning in read(table(columns)).warnings)


def test_coordinates_in_a_picture_are_named_as_such(refusal):
    """A picture's depths are stretched, and so the forearms are."""
    hips = (at("left_hip") + at("right_hip")) / 2
    columns = {
        name: 0.4 * (place - hips)[:, [1, 2, 0]] * (1, -1, 1) for name, place in plain().items()
    }
    for side in human.SIDES:
        columns[f"{side}_wrist"][:, 2] -= 0.5
    message = refusal(
        table({name: np.add(place, (0.5, 0.6, 0)) for name, place in columns.items()})
    )
    assert "coordinates in the picture" in message and "world landmarks" in message


def test_a_draft_keeps_the_joints_that_were_recognised(refusal):
    message = refusal(table(named("{side}{part}", "Q1 ELB Q3 ASI KNE", ("L", "R"))))
    for line in ("left_elbow: LELB", "right_elbow: RELB", "left_knee: LKNE", "left_wrist:\n"):
        assert line in message


def test_arms_that_are_never_seen_are_named_as_such(refusal):
    columns = named("{side}{part}", "SHO ELB WRA ASI KNE ANK", ("L", "R"))
    columns |= {name: np.zeros((60, 3)) for name in ("LELB", "RELB")}
    assert "never seen (LELB, RELB)" in refusal(table(columns))
