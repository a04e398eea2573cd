"""learn, recognize and evaluate as a user runs them, and accuracy on real recordings."""

import shutil

import numpy as np
import pytest

from primitive_core.library_file import load_library
from primitive_core.motion import Points
from primitive_core.rotations import swing_twist
from primitive_core.vocabulary import builtin_library
from primitive_io.recording import read_motion, read_recording
from primitive_perception.recognition import Recognizer
from primitive_perception.tracking.tracker import Tracker
from support import cli, cli_error, cli_json

STRIKES = "right_punch,left_punch,back_fist,elbow_strike"


@pytest.fixture(scope="module")
def strikes(data, tmp_path_factory):
    library = tmp_path_factory.mktemp("library") / "strikes.lib"
    cli("learn", *data.glob("precog/s0[1357]_seq?.csv"), "--only", STRIKES, "-o", library)
    return library


def test_a_stranger_s_punches_are_recognised(data, strikes):
    file = data / "precog/s02_seq1.csv"
    events = cli_json("recognize", strikes, file)
    assert [event["name"] for event in events] == ["right_punch", "left_punch"]
    for event in events:
        assert list(event) == ["file", "name", "start", "end", "decided_at", "confidence"]
        assert event["start"] < event["decided_at"] < event["end"]


def test_deciding_at_the_end_names_the_same_punches_once_they_are_over(data, strikes):
    events = cli_json("recognize", strikes, data / "precog/s02_seq1.csv", "--decide", "end")
    assert [event["name"] for event in events] == ["right_punch", "left_punch"]
    assert all(event["start"] < event["end"] <= event["decided_at"] for event in events)


def test_evaluate_scores_strangers_and_draws(data, strikes, tmp_path):
    strangers = data.glob("precog/s0[2468]_seq?.csv")
    *each, total = cli_json("evaluate", strikes, *strangers, "--pictures", tmp_path / "scores")
    assert [row["name"] for row in each] == STRIKES.split(",")
    assert total["movements"] == sum(row["movements"] for row in each) == 48
    assert total["f1"] >= 0.88
    assert total["seen"] <= 0.6
    assert sorted(f.name for f in tmp_path.glob("scores/*")) == ["confusion.png", "timeline.png"]


def test_turning_moving_scaling_and_resampling_keep_the_events(data, strikes):
    recognizer = Recognizer(load_library(strikes))
    recording = read_recording(data / "precog/s02_seq1.csv")
    points, expected = recording.points, recognizer.recognize(recording.motion)
    elsewhere = 0.7 * points.positions @ swing_twist([0, 0, 2.5]).T + (3, -2, 0)
    moved = Tracker().track(Points(points.times, points.names, elsewhere))
    assert [event.name for event in expected[:2]] == ["right_punch", "left_punch"]
    for motion in (moved, moved.resample(np.arange(0, moved.times[-1], 1 / 100))):
        events = recognizer.recognize(motion)
        assert [event.name for event in events] == [event.name for event in expected]
        assert [e.decided_at for e in events] == pytest.approx(
            [e.decided_at for e in expected], abs=0.05
        )


def test_everyday_movement_raises_no_alarm(data, strikes):
    motions = [
        read_motion(data / f"cmu/02_{trial}.amc") for trial in ("01", "03", "04", "06", "10")
    ]
    for library in (builtin_library(), load_library(strikes)):
        recognizer = Recognizer(library)
        assert [event.name for motion in motions for event in recognizer.recognize(motion)] == []


def test_clips_are_labelled_by_their_folders(data, tmp_path):
    for folder, source in (("big wave", "wave"), ("拍手", "clap"), ("None", "walk")):
        (tmp_path / "clips" / folder).mkdir(parents=True)
        for file in data.glob(f"utd_mhad/{source}/s0[13]_t[12].csv"):
            shutil.copy(file, tmp_path / "clips" / folder)
    library = tmp_path / "clips.lib"
    learnt = cli_json("learn", tmp_path / "clips", "--shots", 3, "-o", library)
    assert [(row["name"], row["examples"]) for row in learnt] == [("big wave", 3), ("拍手", 3)]
    assert len(load_library(library).background) == 4
    clips = data / "utd_mhad/clap/s02_t1.csv", data / "utd_mhad/wave/s04_t1.csv"
    named = cli_json("recognize", library, *clips, "--whole")
    assert [row["name"] for row in named] == ["拍手", "big wave"]
    assert list(named[0]) == ["file", "name", "confidence"]


def test_bad_input_gets_one_message_and_loses_nothing(data, tmp_path):
    file, notes = data / "precog/s01_seq1.csv", tmp_path / "notes.txt"
    notes.write_text("mine")
    assert "not a library" in cli_error("learn", file, "-o", notes)
    assert notes.read_text() == "mine"
    assert "left_punch" in cli_error("learn", file, "--only", "lef_punch", "-o", tmp_path / "a.lib")
    assert "not a library" in cli_error("recognize", notes, file)
    assert "--method histogram" in cli_error("recognize", "builtin", file, "--history", 2)
    assert "no such file" in cli_error("evaluate", "builtin", tmp_path / "absent.csv")
