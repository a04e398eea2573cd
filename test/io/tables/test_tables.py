"""Tables as spreadsheets save them: their text, their times and their gaps."""

import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from primitive_core import human
from primitive_io.tables.angle_table import write_angle_table
from primitive_io.tables.numbers import scan_rows
from primitive_perception.tracking.tracker import Tracker
from support.synthetic import as_text, assert_same_limbs, at, person, plain, rows_of, table

TIMES = person().times
CLEAN = table(plain())


def each_line(change):
    return lambda text: "".join(change(line) + "\n" for line in text.splitlines())


def each_cell(change):
    return each_line(lambda line: ",".join(map(change, line.split(","))))


SAVED_AS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "Unicode text": lambda text: text.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 with no mark": lambda text: text.encode("utf-16-be"),
    "code page": lambda text: ("Übung für Zoë\n" + text).encode("cp1252"),
    "decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "quoted decimal commas": each_cell(lambda cell: '"' + cell.replace(".", ",") + '"'),
    "spaces": lambda text: text.replace(",", "   "),
    "capitals": str.upper,
    "stray spaces": each_cell(lambda cell: f" {cell}\xa0 "),
    "empty rows": lambda text: text.replace("\n", "\n\n,,,\n  \n"),
    "title": lambda text: "sep=,\nTrial 3, left side\nDate:,2024-01-05\n,,\n" + text,
    "comments": lambda text: "# " + text + "# the end\n",
    "old Mac": lambda text: text.replace("\n", "\r").rstrip(),
    "columns reversed": each_line(lambda line: ",".join(line.split(",")[::-1])),
    "a column of remarks": each_line(lambda line: f'"so, so",{line},'),
}


@pytest.fixture
def angles(tmp_path):
    write_angle_table(tmp_path / "angles.csv", Tracker().track(person()))
    return (tmp_path / "angles.csv").read_text()


@pytest.mark.parametrize("form", SAVED_AS)
def test_each_way_of_saving_gives_the_clean_result(read, angles, form):
    for text in (CLEAN, angles):
        assert_same_limbs(read(SAVED_AS[form](text)).motion)


@pytest.mark.parametrize(
    "heading",
    [
        "{name}.{axis}",
        "{name}{AXIS}",
        "{AXIS}_{name}",
        "{name} {AXIS} (m)",
        "{name}_pos_{axis}",
        "{name}:Position:{AXIS}",
        "{name}_P{axis}",
        "{name}_{AXIS}position",
        "{name}[{axis}]",
        "{name}<{AXIS}>",
        "{name}.translate{AXIS}",
        "{name}_Camera{AXIS}",
    ],
)
def test_each_way_of_naming_an_axis(read, heading):
    assert_same_limbs(read(table(plain(), heading=heading)).motion)


@pytest.mark.parametrize(
    ("position", "other"),
    [
        ("{}.t", "{}.r"),
        ("{}_", "{}_q"),
        ("pos_{}_", "vel_{}_"),
        ("{}.Position.", "{}.Orientation."),
        ("{}_world_", "{}_"),
    ],
)
def test_other_quantities_beside_the_positions_are_passed_over(read, position, other):
    columns = {}
    for name, values in plain().items():
        name = name.title().replace("_", "")
        columns |= {other.format(name): 9 * values[::-1], position.format(name): values}
    assert_same_limbs(read(table(columns, heading="{name}{axis}")).motion)


@given(
    st.lists(st.floats(-1e30, 1e30), min_size=1, max_size=9),
    st.sampled_from(["r", ".4f", "e", "G"]),
)
def test_numbers_are_scanned_as_python_reads_them(values, form):
    cells = [repr(value) if form == "r" else format(value, form) for value in values]
    text = ",".join(cells).encode()
    rows = scan_rows(text, 0, len(text), ",", len(cells), 1)
    assert rows.values[0] == pytest.approx([float(cell) for cell in cells], rel=1e-15, abs=1e-280)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (
            lambda cells: [*cells[:5], "1.2.3", *cells[6:]],
            "line 4, column 6: '1.2.3' is not a number",
        ),
        (lambda cells: [*cells[:5], "#DIV/0!", *cells[6:]], "'#DIV/0!' is not a number"),
        (lambda cells: ["#REF!", *cells[1:]], "'#REF!' is not a number"),
        (
            lambda cells: [*cells[:5], '"1,234"', *cells[6:]],
            "both decimal points and decimal commas",
        ),
        (lambda cells: cells[:5] + cells[6:], "line 4 has 63 cells"),
        (lambda cells: [*cells, "5"], "line 4 has 65 cells"),
        (lambda cells: [cell.replace(".", ",") for cell in cells], "decimal commas"),
    ],
)
def test_a_bad_row_is_named(refusal, change, cause):
    rows = [line.split(",") for line in CLEAN.splitlines()]
    rows[3] = change(rows[3])
    assert cause in refusal(as_text(rows).replace("\n", "\r\n"))


def test_a_header_that_is_longer_than_every_row_is_not_taken_on_trust(read, angles):
    assert "line up" in read("," + angles).warnings[0]


def test_a_file_cut_off_in_a_row_keeps_the_rows_before(read):
    recording = read(CLEAN[:-100])
    assert len(recording.motion) == 59 and "cut short" in recording.warnings[0]


def test_a_knee_in_another_convention_is_warned_of(read):
    recording = read(as_text([["time", "knee_angle_r"], *rows_of({}, TIMES, -40 * np.sin(TIMES))]))
    assert "right_knee mostly bends backwards" in recording.warnings[0]


def test_angles_in_degrees_or_of_a_few_joints(read, refusal):
    bend = 60 + 30 * np.sin(TIMES)
    for heading in ("right_elbow", "Elbow R (deg)", "RightElbowFlexion_deg"):
        motion = read(as_text([["time", heading], *rows_of({}, TIMES, bend)])).motion
        assert motion.joints == human.JOINTS and np.isfinite(motion.angles).sum() == 60
        assert motion.select(["right_elbow"]).angles[:, 0] == pytest.approx(np.radians(bend))
    assert "--units" in refusal(
        as_text([["time", "left_knee"], *rows_of({}, TIMES, bend)]), units="rad"
    )


@pytest.mark.parametrize(
    ("heading", "times", "start"),
    [
        ("Time (ms)", TIMES * 1e3, 0),
        ("time", (TIMES * 1e3).round(), 0),
        ("timestamp", 1.7e9 + TIMES, 1.7e9),
        ("timestamp", (1.7e9 + TIMES) * 1e3, 1.7e9),
        ("timestamp_usec", (5 + TIMES) * 1e6, 5),
        ("stamp", (1.7e9 + TIMES) * 1e9, 1.7e9),
        ("RelativeTime", (40 + TIMES) * 1e7, 40),
        ("t [ms]", TIMES * 1e3, 0),
        ("Zeit", TIMES - 1, -1),
    ],
)
def test_times_in_any_unit(read, heading, times, start):
    recording = read(table(plain(), times, time=heading))
    assert_same_limbs(recording.motion, degrees=0.1)
    assert recording.motion.times[0] == pytest.approx(start, abs=1e-3)
    assert recording.warnings == ()


@pytest.mark.parametrize(
    "form", ["00:07:{:07.4f}", "2024-02-29T10:00:{:07.4f}Z", "2/29/2024 12:00:{:07.4f} PM"]
)
def test_clock_times(read, form):
    assert_same_limbs(
        read(re.sub(r"(?m)^[\d.]+", lambda m: form.format(float(m[0])), CLEAN)).motion
    )


def test_times_in_an_unknown_notation_are_settled_by_the_rate(read, refusal):
    text = re.sub(r"(?m)^[\d.]+", lambda m: f"01:00:00:{round(30 * float(m[0]))}", CLEAN)
    assert "--rate" in refusal(text)
    assert_same_limbs(read(text, rate=30).motion)


@pytest.mark.parametrize("heading", ["frame", "time", ""])
def test_frame_numbers_need_a_rate(read, refusal, heading):
    text = table(plain(), np.arange(60) + 101, time=heading)
    assert "--rate" in refusal(text)
    assert_same_limbs(read(text, rate=30).motion)
    assert_same_limbs(read("Walk at 30 Hz\n" + text).motion)


def test_a_vertebra_is_no_clock(read):
    text = table(plain() | {"T8_rot": at("head") % 1}, np.arange(60), time="frame")
    assert_same_limbs(read("30 Hz\n" + text).motion)


def test_skipped_frame_numbers_keep_their_place(read):
    kept = np.delete(np.arange(60), [10, 11, 30])
    text = table({name: values[kept] for name, values in plain().items()}, kept, time="frame")
    assert read(text, rate=30).motion.times == pytest.approx(TIMES[kept])


def reordered(order, times=TIMES):
    return table({name: values[order] for name, values in plain().items()}, times[order])


@pytest.mark.parametrize(
    ("order", "warning"),
    [
        (np.r_[:20, 19, 19, 20:60], "repeated"),
        (np.repeat(np.arange(60), 2), "repeated"),
        (np.r_[:30, 25:60], "repeated"),
        (np.r_[:20, 22, 21, 20, 23:60], "out of order"),
        (np.arange(60)[::-1], "out of order"),
        (np.random.default_rng(0).permutation(60), "out of order"),
    ],
)
def test_repeated_and_reordered_rows(read, order, warning):
    recording = read(reordered(order))
    assert_same_limbs(recording.motion)
    assert warning in "".join(recording.warnings)


@pytest.mark.parametrize("stamp", [0.0, 1e6, -50.0, 100.1])
@pytest.mark.parametrize("frame", [25, 58, 59])
def test_one_wrong_stamp_costs_one_frame(read, stamp, frame):
    times = 100 + TIMES
    times[frame] = stamp
    recording = read(table(plain(), times))
    assert len(recording.points) >= 58 and recording.warnings
    frames = np.round((recording.points.times - 100) * 30).astype(int)
    assert at("head", recording.points) == pytest.approx(at("head")[frames], abs=1e-6)


def test_a_clock_that_is_set_back_loses_nothing_and_joins_nothing(read):
    recording = read(table(plain(), np.r_[TIMES[:40], TIMES[:20]]))
    head = at("head", recording.points)
    assert np.delete(head, 40, axis=0) == pytest.approx(at("head"), abs=1e-6)
    assert np.isnan(recording.motion.angles[40]).all() and "set back" in recording.warnings[0]


def test_stamps_that_are_coarser_than_the_frames(read):
    recording = read(table(plain(), np.floor(TIMES * 10 + 1e-9) / 10))
    assert recording.motion.times == pytest.approx(TIMES, abs=0.005)


@pytest.mark.parametrize("hidden", ["", "NaN", "0", "0.000", "#N/A", "null", "-9999", "1e308"])
def test_short_gaps_are_bridged_and_long_ones_untracked(read, hidden):
    columns = plain()
    columns["left_wrist"][10:14] = columns["left_wrist"][30:50] = 987
    elbow = read(table(columns).replace(",987", "," + hidden)).motion.select(["left_elbow"])
    expected = Tracker().track(person()).select(["left_elbow"]).angles
    assert elbow.angles[:30] == pytest.approx(expected[:30], abs=0.03)
    assert np.isnan(elbow.angles[33:50]).all()
    assert elbow.angles[50:] == pytest.approx(expected[50:], abs=1e-5)


def test_a_point_that_leaps_away_is_left_out(read):
    columns = plain()
    columns["right_wrist"][20] += 4
    recording = read(table(columns))
    assert_same_limbs(recording.motion, degrees=1)
    assert "stray" in recording.warnings[0]


def test_nothing_is_interpolated_across_a_pause(read):
    motion = read(reordered(np.r_[:20, 45:60])).motion
    assert np.isnan(motion.resample(TIMES[20:45]).angles).all()
    assert np.isfinite(motion.angles).all(axis=1).sum() == 35


@pytest.mark.parametrize("before", [False, True])
def test_a_point_of_no_confidence_is_not_seen(read, before):
    sure = np.where(np.arange(60) < 30, 0.9, 0.0)
    columns = plain()
    columns["left_wrist"] = np.roll(np.column_stack([columns["left_wrist"], sure]), before, axis=1)
    headings = np.roll([f"left_wrist_{column}" for column in (*"xyz", "visibility")], before)
    text = table(columns).replace("left_wrist_x,left_wrist_y,left_wrist_z", ",".join(headings))
    unseen = np.isnan(read(text).points.positions[..., 0])
    assert (unseen[:, human.LANDMARKS.index("left_wrist")] == (sure == 0)).all()
    assert unseen.sum() == 30


@pytest.mark.parametrize("name", ["C7", "V.Sacral"])
def test_the_next_marker_is_no_confidence(read, name):
    assert_same_limbs(read(table(plain() | {name: at("neck") * np.cos(TIMES[:, None] * 3)})).motion)
