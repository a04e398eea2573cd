"""BVH, ASF/AMC, C3D and the vendors' tables, against independent calculations."""

import itertools

import ezc3d
import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from primitive_core.errors import InputError
from primitive_io.formats import amc
from primitive_io.formats.bvh import read_bvh
from primitive_io.formats.c3d import read_c3d
from primitive_io.readers import find_recordings
from primitive_io.recording import read_recording
from support.synthetic import (
    MIXAMO,
    RATE,
    Y_UP,
    as_text,
    assert_same_limbs,
    at,
    bvh,
    c3d,
    named,
    person,
    plain,
    rows_of,
    transformed,
)
from support.vendors import ASF, amc_text, motive, trc, vicon

MARKERS = named("{side}{part}", "SHO ELB WRA ASI KNE ANK", ("L", "R"))


@pytest.mark.parametrize("moving", [False, True])
def test_bvh_takes_any_order_of_turns_and_positions_on_any_joint(moving):
    orders = itertools.cycle(map("".join, itertools.permutations("XYZ")))
    text, positions = bvh(MIXAMO, lambda _: next(orders), moving)
    capture = read_bvh(text.encode())
    for name, expected in positions.items():
        assert capture.values[:, capture.names.index(name)] == pytest.approx(expected, abs=1e-3)


def test_bvh_position_channels_that_leave_out_the_offset():
    text, positions = bvh(MIXAMO, moving=True)
    head, _, rows = text.partition("0.033333\n")
    offsets = [
        line.split()[1:] for line, after in itertools.pairwise(head.splitlines()) if "CHAN" in after
    ]
    values = np.loadtxt(rows.splitlines()).reshape(40, -1, 6)
    values[:, :, :3] -= np.array(offsets, float)
    capture = read_bvh(
        f"{head}0.033333\n{as_text(values.reshape(40, -1).astype(str), ' ')}".encode()
    )
    assert capture.values[:, capture.names.index("LeftHand")] == pytest.approx(
        positions["LeftHand"], abs=1e-3
    )


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text.replace("\n{", " {").replace("End Site", "End site"),
        lambda text: text.replace("\n", "\r"),
        lambda text: text.replace(" ", "\t").replace("\n", " \r\n\r\n"),
        lambda text: text.replace(".", ","),
        lambda text: text.replace("rotation", "ROTATION").replace(
            "Frame Time: 0.033333", "Frame time:.0333"
        ),
    ],
)
def test_bvh_as_other_programs_lay_it_out(read, change):
    text, _ = bvh(MIXAMO)
    clean, changed = read(text, "a.bvh").motion, read(change(text), "b.txt").motion
    np.testing.assert_array_equal(changed.angles, clean.angles)
    np.testing.assert_array_equal(changed.times, clean.times)


def test_bvh_with_a_wrong_count_or_cut_short_warns(read):
    text, _ = bvh(MIXAMO)
    recording = read(text.replace("Frames: 40", "Frames: 4000000000000")[:-50], "take.bvh")
    assert len(recording.motion) == 39
    assert "cut short" in recording.warnings[0] and "holds 39" in recording.warnings[1]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("Zrotation", "Wrotation", "line 5: expected a channel"),
        ("OFFSET 0.0 95.0 0.0", "OFFSET 0 95", "line 5: expected a number"),
        ("}\nMOTION", "MOTION", "is not closed"),
        ("MOTION", "", "no MOTION"),
        ("0.033333\n", "0.033333\n1 2 3\n", "has 3 numbers, but the hierarchy has 54 channels"),
        ("0.033333\n0.000000", "0.033333\nabc", "no number"),
        ("0.033333", "0", "--rate"),
        ("0.033333", "0.00001", "outside the limits"),
    ],
)
def test_damaged_bvh_is_refused_with_the_place(refusal, old, new, cause):
    assert cause in refusal(bvh(MIXAMO)[0].replace(old, new, 1), "take.bvh")


def test_amc_against_the_acclaim_formula(read, tmp_path, monkeypatch):
    (tmp_path / "subject.asf").write_text(ASF)
    text, angles = amc_text()
    monkeypatch.setattr(amc, "_ROWS_AT_ONCE", 23)
    recording = read(text, "take.amc", up="z")

    def turn(order, values):
        return Rotation.from_euler(order, values, degrees=True)

    root = turn("zyx", angles["root"][:, 3:])
    first, second = turn("xyz", (10, 20, 30)), turn("zxy", (-40, 15, 25))
    upper = root * first * turn("xyz", angles["rhumerus"]) * first.inv()
    lower = upper * second * turn("y", angles["rradius"]) * second.inv()
    shoulder = angles["root"][:, :3] + root.apply((0, -4, 3))
    wrist = shoulder + upper.apply((0, 0, -6)) + lower.apply((3, 0, -4))
    reach = at("right_wrist", recording.points) - at("right_shoulder", recording.points)
    expected = (wrist - shoulder) * 0.0254 / 0.5
    assert reach[:, 2] == pytest.approx(expected[:, 2], abs=1e-5)
    assert np.linalg.norm(reach, axis=1) == pytest.approx(
        np.linalg.norm(expected, axis=1), abs=1e-5
    )
    assert np.diff(recording.points.times) == pytest.approx(1 / 120)


def test_amc_finds_its_skeleton(read, refusal, tmp_path):
    text, _ = amc_text()
    assert "put 13_17.asf beside it" in refusal(text, "13_17.amc")
    for name in ("other.ASF", "1.asf", "13.asf", "13_17.asf"):
        (tmp_path / name).write_text(ASF)
        assert read(text, "13_17.amc").inferred["skeleton"] == name
    assert "none of the 4" in refusal(text, "86_01.amc")
    assert "a skeleton, with no motion" in refusal(ASF, "13.asf")


def test_damaged_amc(read, refusal, tmp_path):
    (tmp_path / "a.asf").write_text(ASF)
    text, _ = amc_text()
    assert "line 6: the bone 'rulna' is not in" in refusal(
        text.replace("rradius", "rulna"), "a.amc"
    )
    assert "needs 3 numbers" in refusal(text.replace("rhumerus", "rhumerus 1", 1), "a.amc")
    assert "cut short" in read(text[:-40], "a.amc", up="z").warnings[0]
    (tmp_path / "a.asf").write_text(ASF.replace("rradius rhand", "rradius rhumerus"))
    assert "two parents" in refusal(text, "a.amc")


@pytest.mark.parametrize("machine", ["Intel", "DEC", "MIPS"])
@pytest.mark.parametrize("integers", [False, True])
def test_c3d_of_every_machine_and_storage(read, tmp_path, machine, integers):
    markers = {name: values.copy() for name, values in MARKERS.items()}
    markers["LWRA"][20:45] = np.nan
    data = c3d(markers, machine, integers, analog=6)
    expected = 1000 * np.stack(list(markers.values()), axis=1)
    np.testing.assert_allclose(read_c3d(data).values, expected, atol=0.051)
    recording = read(data, "take.c3d")
    assert_same_limbs(recording.motion, limbs=["right_upper_arm", "right_forearm"], degrees=0.1)
    assert recording.warnings == ()
    if machine != "MIPS":  # which ezc3d does not read
        (tmp_path / "peer.c3d").write_bytes(c3d(markers, machine, integers))
        peer = ezc3d.c3d(str(tmp_path / "peer.c3d"))["data"]["points"][:3].T
        np.testing.assert_allclose(peer[:20], expected[:20], atol=0.051)


def test_c3d_as_ezc3d_writes_it_with_over_255_points(tmp_path):
    positions = np.random.default_rng(0).uniform(-2000, 2000, (4, 300, 25))
    positions[3] = 1
    positions[:3, 7, 3] = np.nan
    file = ezc3d.c3d()
    file["parameters"]["POINT"]["RATE"]["value"] = [59.94]
    file["parameters"]["POINT"]["LABELS"]["value"] = [f"M{number}" for number in range(300)]
    file["data"]["points"] = positions
    file.write(str(tmp_path / "many.c3d"))
    capture = read_c3d((tmp_path / "many.c3d").read_bytes())
    np.testing.assert_allclose(capture.values, positions[:3].T, atol=1e-3)
    assert (capture.names[299], capture.rate, capture.warnings) == (
        "M299",
        pytest.approx(59.94),
        [],
    )


@pytest.mark.parametrize("stated", [10, 30_000])
def test_c3d_whose_header_has_the_wrong_count(read, stated):
    recording = read(c3d(MARKERS, stated=stated), "take.c3d")
    assert_same_limbs(recording.motion)
    assert recording.warnings == (f"the header says {stated} frames, but the file holds 60",)


def test_c3d_of_more_frames_than_its_header_can_count():
    long = {name: np.tile(values, (1100, 1)) for name, values in list(MARKERS.items())[:3]}
    capture = read_c3d(c3d(long, stated=0xFFFF))
    assert (len(capture.values), capture.warnings) == (66_000, [])


@pytest.mark.parametrize("delimiter", ["\t", ","])
def test_trc_with_rounded_times_and_rows_that_stop_early(read, delimiter):
    markers = transformed(MARKERS, 1000 * Y_UP) | {"EXTRA": np.full((60, 3), np.nan)}
    markers["EXTRA"][::2] = (1, 2, 3)
    recording = read(trc(markers, delimiter).replace(delimiter * 3 + "\n", "\n"), "take.trc")
    assert_same_limbs(recording.motion)
    assert np.diff(recording.motion.times) == pytest.approx(1 / RATE)
    assert (recording.format, recording.warnings) == ("TRC", ())


@pytest.mark.parametrize("between", ["\t", " "])
def test_trc_whose_names_are_not_spaced_out(read, between):
    markers = transformed({"T10": at("neck")} | MARKERS, 1000 * Y_UP)
    text = trc(markers).replace("\t\t\t", "\t").replace("\t", between)
    assert_same_limbs(read(text, "take.trc").motion)


def test_a_stated_unit_that_cannot_be_right_is_not_believed(read):
    recording = read(trc(transformed(MARKERS, Y_UP)), "take.trc")
    assert "taken as m" in recording.warnings[0]
    assert at("left_elbow", recording.points) == pytest.approx(at("left_elbow"), abs=1e-6)


def test_vicon_nexus_among_its_other_sections(read):
    recording = read(vicon(transformed(MARKERS, 1000 * np.eye(3))))
    assert_same_limbs(recording.motion)
    assert recording.inferred["units"] == "mm (from the file)"
    assert (recording.format, recording.warnings) == ("Vicon CSV", ())


@pytest.mark.parametrize("version", [1.21, 1.25])
def test_motive_skeleton_among_markers_and_rotations(read, refusal, version):
    bones = named("Ann:{side}{part}", "UArm FArm Hand Thigh Shin Foot", ("L", "R"))
    text = motive(transformed(bones, Y_UP), version)
    recording = read(text)
    assert_same_limbs(recording.motion)
    assert (recording.format, recording.warnings) == ("Motive CSV", ())
    assert "line up" in refusal(text.replace("Position,Rotation", "Rotation", 1))
    assert "global" in refusal(text.replace("Global", "Local"))


def test_motive_rigid_bodies_with_their_errors(read):
    columns = {
        name: np.column_stack([np.full((60, 4), 0.5), values, np.zeros(60)])
        for name, values in transformed(plain(), Y_UP).items()
    }
    quantities = [*["Rotation"] * 4, *["Position"] * 3, "Mean Marker Error"]
    rows = [
        ["", "Type", *["Rigid Body"] * 8 * len(columns)],
        ["", "Name", *np.repeat(list(columns), 8)],
        ["", "", *quantities * len(columns)],
        ["Frame", "Time (Seconds)", *[*"XYZWXYZ", ""] * len(columns)],
    ]
    assert_same_limbs(read(as_text(rows + rows_of(columns, np.arange(60), person().times))).motion)


def test_a_vicon_export_without_markers_says_what_to_export(refusal):
    text = vicon(MARKERS)
    assert "with its trajectories" in refusal(text[text.index("Model Outputs") :])


@pytest.mark.parametrize("clocks", [(), (np.arange(60) + 1, person().times)])
def test_qualisys_with_no_heading_over_its_columns(read, clocks):
    facts = [["NO_OF_FRAMES", "60"], ["FREQUENCY", "30"], ["MARKER_NAMES", *MARKERS]]
    assert_same_limbs(read(as_text(facts + rows_of(MARKERS, *clocks), "\t"), "take.tsv").motion)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("frame,time,joint,x,y,z,state", "{frame},{time},{name},{xyz},Tracked"),
        ("time,label,part,PosX,PosY,PosZ,RotX,RotY,RotZ", "{time},wave,{name},{xyz},4,5,6"),
        ("time,jointType,px,py,pz,qx,qy,qz,qw,state", "{late},{number},{xyz},.1,.2,.3,.9,2"),
    ],
)
def test_a_row_for_each_point(read, header, cells):
    rows = [
        cells.format(
            frame=frame,
            time=time,
            late=time + number * 2e-5,
            name=name,
            number=number,
            xyz=",".join(map(str, values[frame])),
        )
        for frame, time in enumerate(person().times)
        for number, (name, values) in enumerate(plain().items())
    ]
    assert_same_limbs(read("\n".join([header, *rows])).motion)


def test_a_row_for_each_body(read, refusal):
    header = ["time", "body_id", *(f"{name}_{axis}" for name in plain() for axis in "xyz")]
    first = rows_of(plain(), person().times, np.full(60, 7))
    second = rows_of(
        transformed(plain(person(seed=1)), np.eye(3), 2), person().times, np.full(60, 9)
    )
    text = as_text([header, *itertools.chain(*zip(first, second, strict=True))])
    assert "2 people: '7', '9'" in refusal(text)
    assert_same_limbs(read(text, person="9").motion, person(seed=1))
    assert "different people" in refusal(text.replace("body_id", "who"))
    for row in first[30:]:
        row[1] = "8"
    assert_same_limbs(read(as_text([header, *first])).motion)


@pytest.mark.parametrize(
    ("content", "name", "cause"),
    [
        (b"", "a.csv", "empty"),
        (b" \n\n", "a.csv", "blank"),
        (b"\x1f\x8b\x08\x00" + bytes(99), "a.bvh.gz", "unpack it first"),
        (b"PK\x03\x04" + bytes(99), "a.zip", "a zip file"),
        (bytes(range(256)), "a.csv", "binary"),
        (bytes(999), "a.c3d", "not a C3D"),
        (b"Dear diary\n", "a.bvh", "not a BVH"),
        (b"Dear diary\n", "a.txt", "not a recording"),
        (b"1,2,3\n4,5,6\n", "a.csv", "no header"),
        (b"start,end,label\n1,2,jab\n", "a.labels.csv", "a label file"),
        (b"time,a_x,a_y,b_x,b_y\n0,1,2,3,4\n", "a.csv", "2D keypoints"),
        (b"time,a_x,a_y,a_z\n", "a.csv", "no rows"),
        (b"time,a_x,a_y,a_z\n0,0,0,0\n0.1,,,\n", "a.csv", "no person"),
    ],
)
def test_what_is_no_recording_is_named(refusal, content, name, cause):
    assert cause in refusal(content, name)


def test_folders_give_their_recordings_once(tmp_path):
    names = ["jab/a.csv", "jab/a.labels.csv", "jab/._a.csv", "b.BVH", "b.asf", "README.md"]
    for name in names:
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text("x")
    (tmp_path / "jab/loop").symlink_to(tmp_path)
    (tmp_path / "empty").mkdir()
    given = [tmp_path, *(tmp_path / "jab").glob("a*.csv")]
    assert find_recordings(given) == [tmp_path / "b.BVH", tmp_path / "jab/a.csv"]
    with pytest.raises(InputError, match="holds no"):
        find_recordings([tmp_path / "empty"])
    with pytest.raises(InputError, match="no such file"):
        read_recording(find_recordings([tmp_path / "gone.csv"])[0])
