"""Headers that are out of line, incomplete or missing, and tables with more below or beside."""

import re

import numpy as np
import pytest

from primitive_core import human
from primitive_io.recording import read_motion
from support.synthetic import (
    Y_UP,
    as_text,
    assert_same_limbs,
    named,
    person,
    plain,
    rows_of,
    table,
    transformed,
)
from support.vendors import KINECT, assert_same_body, in_order, trc

TIMES = person().times
CLEAN = table(plain())
JOINTS = transformed(named("{side}{part}", "Shoulder Elbow Wrist Hip Knee Ankle"), 1000 * Y_UP)
NAMES = list(JOINTS)
AXES = [f"{axis}{n + 1}" for n in range(len(NAMES)) for axis in "XYZ"]


def trc_with(names=None, axes=None, row=lambda number, line: line):
    lines = trc(JOINTS).splitlines()
    lines[3:5] = names or lines[3], lines[4] if axes is None else axes
    return "\n".join(lines[:6] + [row(*pair) for pair in enumerate(lines[6:])]) + "\n"


TRC = {
    "unnamed markers": trc_with(row=lambda n, line: line + "\t1.5\t2.5\t3.5" * 4),
    "unnamed markers that come and go": trc_with(row=lambda n, line: line + "\t1\t2\t3" * (n % 5)),
    "numbered but unnamed": trc_with(
        axes="\t".join(["", "", *AXES, "X13", "Y13", "Z13"]), row=lambda n, line: line + "\t1\t2\t3"
    ),
    "one more column": trc_with(row=lambda n, line: f"{line}\t{n}"),
    "a tab ends each row": trc_with(row=lambda n, line: line + "\t"),
    "rows a tab late": trc_with(row=lambda n, line: re.sub(r"^(\S+\t\S+)", r"\1\t", line)),
    "both lines late": trc_with(
        "Frame#\tTime\t\t" + "\t\t\t".join(NAMES), "\t\t\t" + "\t".join(AXES)
    ),
    "all of it late": trc_with(
        "\tFrame#\tTime\t" + "\t\t\t".join(NAMES), "\t\t\t" + "\t".join(AXES)
    ),
    "axes early": trc_with(axes="\t" + "\t".join(AXES)),
    "two tabs between names": trc_with("Frame#\tTime\t" + "\t\t".join(NAMES)),
    "names by one space": trc_with("Frame#\tTime\t" + " ".join(NAMES)),
    "header by spaces": trc_with("Frame# Time  " + "  ".join(NAMES), " ".join(AXES)),
    "spaces within and between": trc_with(
        "Frame#\tTime (s)\t" + "   ".join(re.sub("(?<=t)(?=[A-Z])", " ", n) for n in NAMES)
    ),
    "no line of axes": trc_with(axes=""),
}


@pytest.mark.parametrize("form", TRC)
def test_broken_trc_headers(read, form):
    assert_same_limbs(read(TRC[form], "take.trc").motion)


def test_a_trc_marker_with_no_name_keeps_its_place(read):
    text = trc({"Spare": JOINTS[NAMES[3]] + 50} | JOINTS).replace("Spare", "")
    assert_same_limbs(read(text, "take.trc").motion)


def test_a_trc_row_that_gains_one_cell_is_still_refused(refusal):
    text = trc_with(row=lambda n, line: line.replace("\t", "\t7\t", n == 20))
    assert "line 27 has 39 cells" in refusal(text, "take.trc")


def with_rows(change, text=CLEAN):
    header, *rows = text.splitlines()
    return "\n".join([header, *(change(*pair) for pair in enumerate(rows))]) + "\n"


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (with_rows(lambda n, row: f"{row},0.5,{n}"), "no headings"),
        (with_rows(lambda n, row: f"{row},{'ok' * (n % 2)},"), "no headings"),
        (with_rows(lambda n, row: f'"{n + 1}",{row}'), "1 column(s) early"),
        (with_rows(lambda n, row: f"7,{row}"), "1 column(s) early"),
        ("," + CLEAN, "1 column(s) late"),
        (CLEAN.replace("time,", "time,,", 1), "1 column(s) late"),
    ],
    ids=["more", "sparse", "R", "a first column", "late", "late after the time"],
)
def test_rows_that_are_not_as_long_as_their_header(read, text, warning):
    recording = read(text)
    assert_same_limbs(recording.motion)
    assert warning in recording.warnings[0]


@pytest.mark.parametrize("late", [0, 1, 2])
def test_names_above_bare_axes_with_further_columns(read, late):
    header = [["Frame", "Time", *[""] * late, *(c for n in NAMES for c in (n, "", "")), "Ratio"]]
    header += [["", "", *"XYZ" * len(NAMES)]]
    rows = [[*row, "1", "2", "3", "4"] for row in rows_of(JOINTS, np.arange(60), TIMES)]
    assert_same_limbs(read(as_text(header + rows, ";")).motion)


@pytest.mark.parametrize(
    "below",
    [
        "\nCamera,Origin\n,X,Y,Z\nCamera 1,1,2,3\n",
        "Events\nname,time\n" + "step,0.5\n" * 30,
        "\n\nVelocities\n" + table(transformed(plain(), np.eye(3) * 9), heading="{name}_v{axis}"),
        "," * 63 + "\n" + "".join(f"{name}{',0.5' * 63}\n" for name in ("Mean", "SD")),
        "Recording ended\n",
    ],
    ids=["cameras", "no blank line", "as wide", "statistics", "footer"],
)
def test_what_lies_below_the_table_is_passed_over(read, below):
    recording = read(CLEAN + below)
    assert_same_limbs(recording.motion)
    assert re.search(r"from line 6[234] on", recording.warnings[0])


def test_a_remark_among_the_rows_does_not_end_the_table(refusal):
    assert "line 22" in refusal(with_rows(lambda n, row: "tracking lost" if n == 20 else row))


def test_a_header_that_comes_again_loses_no_rows(read):
    header = CLEAN.splitlines()[0]
    assert_same_limbs(read(with_rows(lambda n, row: f"{header}\n" * (n == 20) + row)).motion)


@pytest.mark.parametrize("form", ["{}[{}]", "{}_{}", "{}.{}", "{}({})", "{}{}", "{}[{}] (m)"])
@pytest.mark.parametrize("start", [0, 1])
def test_numbered_axes_beside_quaternions(read, form, start):
    header, columns = ["time"], {}
    for name, values in plain().items():
        header += [form.format(name, n + start) for n in range(3)]
        header += [form.format(f"{name}_q", n + start) for n in range(4)]
        columns |= {name: values, f"{name}_q": np.ones((60, 4))}
    assert_same_limbs(read(as_text([header, *rows_of(columns, TIMES)])).motion)


@pytest.mark.parametrize(
    ("header", "options"),
    [
        ("Time,Landmark_ID,Landmark_X,Landmark_Y,Landmark_Z,Landmark_Visibility", {}),
        ("timestamp,JointName,JointX,JointY,JointZ,JointState", {}),
        ("t,kp_index,kp.x,kp.y,kp.z,score", {}),
        ("time,joint,position[0],position[1],position[2],confidence", {}),
        ("take,joint_number,x,y,z,state", {"rate": 30}),
    ],
)
def test_a_row_for_each_point_under_prefixed_axes(read, header, options):
    rows = [
        [f"{0 if options else time:.4f}", str(number), *map(str, point), "1"]
        for time, frame in zip(TIMES, in_order(KINECT), strict=True)
        for number, point in enumerate(frame)
    ]
    assert_same_body(read(as_text([[header], *rows]), **options).motion, degrees=0.1)


@pytest.mark.parametrize("heading", ["time", "timedelta", "Zeit", ""])
@pytest.mark.parametrize(
    "form", ["0 days 00:00:{:012.9f}", '"1 day, 0:00:{:09.6f}"', "P0DT0H1M{:.6f}S"]
)
def test_durations_as_pandas_and_python_write_them(read, heading, form):
    text = re.sub(r"(?m)^[\d.]+", lambda m: form.format(float(m[0])), table(plain(), time=heading))
    assert_same_limbs(read(text).motion)


BEFORE = {
    "nothing": lambda n: [],
    "frame": lambda n: [n + 1],
    "ticks": lambda n: [90000000000 + round(n * 1e7 / 30)],
    "frame, milliseconds and body": lambda n: [n, f"{5000 + n * 100 / 3:.2f}", 72057594037931101],
    "clock": lambda n: [f"12:30:{n / 30:07.4f}"],
}
POINT = {
    "bare": "{x} {y} {z}",
    "state after": "{x} {y} {z} 2",
    "state before": "2 {x} {y} {z}",
    "number and state": "{n} {x} {y} {z} Tracked",
    "quaternion": "{x} {y} {z} 0.1 0.2 0.3 0.9",
}


def headerless(positions, before, point, delimiter=" "):
    lines = (
        [
            *map(str, BEFORE[before](frame)),
            *(POINT[point].format(n=n, x=x, y=y, z=z) for n, (x, y, z) in enumerate(points)),
        ]
        for frame, points in enumerate(positions.round(6))
    )
    return as_text(lines, " ").replace(" ", delimiter)


@pytest.mark.parametrize("before", BEFORE)
@pytest.mark.parametrize("point", POINT)
def test_kinect_tables_with_no_header(read, before, point):
    for count, delimiter in ((20, "  "), (25, ",")):
        text = headerless(in_order(KINECT[:count]), before, point, delimiter)
        assert_same_body(read(text).motion)


def test_a_noisy_headerless_table_that_starts_with_nobody(read):
    positions = in_order(KINECT[:20]) + np.random.default_rng(0).normal(0, 0.015, (60, 20, 3))
    text = ("0 " * 81 + "\n") * 9 + headerless(positions, "ticks", "state after")
    assert_same_body(read(text).motion, degrees=20)


def test_a_headerless_point_in_state_zero_is_not_seen(read):
    positions = in_order(KINECT)
    positions[30:, 6] = 1, 2, 3
    text = headerless(positions, "ticks", "state after").replace("1.0 2.0 3.0 2", "1.1 1.2 1.3 0")
    wrist = read(text).points.positions[:, human.LANDMARKS.index("left_wrist"), 0]
    assert (np.isnan(wrist) == (np.arange(60) >= 30)).all()


def test_a_headerless_table_with_a_row_for_each_point(read):
    rows = [[*map(str, point), "1"] for point in in_order(KINECT[:20]).reshape(-1, 3)]
    recording = read(as_text(rows, " "), "take.txt")
    assert_same_body(recording.motion)
    assert "assumed" in recording.inferred["rate"]


@pytest.mark.parametrize("width", [60, 61, 75, 81, 101])
def test_numbers_that_make_no_body_are_not_taken_for_one(refusal, width):
    random = np.random.default_rng(width)
    for values in (random.normal(size=(60, width)), random.normal(size=width) + TIMES[:, None]):
        assert "no header" in refusal(as_text(rows_of({"": values})))


@pytest.mark.parametrize("ending", ["", "_joint"])
def test_a_robots_joint_states_are_refused(refusal, ending):
    joints = [name + ending for name in ("waist_yaw", "left_shoulder_pitch", "left_elbow")]
    text = as_text([["time", *joints], *rows_of({}, TIMES, TIMES, TIMES, TIMES)])
    assert "a robot's joint states ('left_shoulder_pitch" in refusal(text)


def test_a_robots_topic_is_refused_even_when_chosen(tmp_path):
    from primitive_core.errors import InputError
    from primitive_core.motion import Motion
    from primitive_ros.bag_writer import write_motion_bag

    robot = Motion(TIMES, ["left_shoulder_pitch", "left_elbow"], np.ones((60, 2)))
    write_motion_bag(tmp_path / "bag", robot)
    with pytest.raises(InputError, match="a robot's joint states"):
        read_motion(tmp_path / "bag")


def test_a_point_that_is_spelled_in_two_ways_is_one(read):
    rows = [
        [f"{time:.4f}", (str.upper if frame % 7 else str)(name), *map(str, values[frame])]
        for frame, time in enumerate(TIMES)
        for name, values in plain().items()
    ]
    assert_same_limbs(read(as_text([["time,joint,x,y,z"], *rows])).motion, degrees=0.1)


def test_point_numbers_that_pandas_has_made_floats(read):
    rows = [
        [n / 30, point, *xyz]
        for (n, point), xyz in zip(np.ndindex(60, 25), in_order(KINECT).reshape(-1, 3), strict=True)
    ]
    text = as_text([["time,joint,x,y,z"], *([str(float(cell)) for cell in row] for row in rows)])
    assert_same_body(read(text).motion)


def test_a_time_column_after_names_above_bare_axes(read):
    header = [[*(c for name in NAMES for c in (name, "", "")), "Time"], [*"XYZ" * len(NAMES), ""]]
    assert_same_limbs(read(as_text(header + rows_of(JOINTS | {"": TIMES}))).motion)
