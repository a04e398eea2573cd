"""Reviewing a lesson, correcting a recognition, and editing, on a stepped clock."""

import numpy as np
import pytest

from primitive_core.errors import InputError
from primitive_core.library_file import load_library
from primitive_core.vocabulary import builtin_library
from primitive_learning.teaching.changes import LibraryEditor
from primitive_learning.teaching.corrections import Corrections
from primitive_learning.teaching.storage import StoredLibrary
from primitive_learning.teaching.teacher import State, Teacher
from primitive_perception.recognition import Recognizer
from support.performances import perform


class Room:
    """A teacher whose clock is the stamps of the frames."""

    def __init__(self, file):
        self.file, self.published, self.now = file, [], 0.0
        self.editor = LibraryEditor(StoredLibrary("", str(file)), self.published.append)
        self.teacher = Teacher(self.editor, 10.0, lambda: self.now)
        self.corrections = Corrections(self.teacher.memory, self.editor)

    def show(self, script, **options):
        motion, labels = perform(script, **options)
        began = self.now + motion.times[1]
        for frame, angles in enumerate(motion.angles):
            self.now = began + motion.times[frame]
            self.teacher.see(self.now, angles)
            if frame % 30 == 0 and self.teacher.state is State.WAITING:
                self.teacher.note_stroke()
                self.teacher.poll()
        return [(began + label.start, began + label.end) for label in labels]


@pytest.fixture
def room(tmp_path):
    return Room(tmp_path / "taught.lib")


def test_a_review_learns_only_what_is_kept_and_survives_bad_requests(room):
    teacher = room.teacher
    teacher.begin("", 2, review=True)
    room.show(["jab", "bow", "hook"])
    assert teacher.state is State.REVIEWING and len(teacher.captures) == 2
    for request, why in [
        ({}, "name needs"),
        ({"name": "x", "examples": [2]}, "0 to 1"),
        ({"name": "x", "examples": [0, 0]}, "named once"),
        ({"name": "x", "starts": [0], "ends": [1]}, "for each of the 2"),
        ({"name": "x", "examples": [0], "starts": [np.nan], "ends": [1]}, "leaves under"),
        ({"name": "x", "examples": [0], "starts": [50], "ends": [60]}, "leaves under"),
        ({"name": "x", "number": 7}, "not being reviewed"),
    ]:
        with pytest.raises(InputError, match=why):
            teacher.keep(**request)
    with pytest.raises(InputError, match="still being reviewed"):
        teacher.begin("y", 0)
    assert not room.published and not room.file.exists()

    teacher.keep("bow", [1], number=teacher.number)
    assert teacher.state is State.IDLE
    assert load_library(room.file)["bow"].durations == pytest.approx([2.4], abs=0.4)
    assert room.editor.undo() == "undid: teach 'bow'"
    assert room.published[-1].names == load_library(room.file).names == builtin_library().names


def test_a_review_that_times_out_offers_what_it_has_and_discarding_learns_nothing(room):
    room.teacher.begin("mine", 3, review=True)
    room.show(["jab"])
    room.now += 5
    room.teacher.note_stroke()
    room.teacher.poll()
    room.now += 11
    assert "captured 1 example(s)" in room.teacher.poll()
    room.teacher.discard()
    assert room.teacher.state is State.IDLE and not room.published


def test_scrubbing_leaves_nothing_to_learn(room):
    room.show(["jab", "hook"])
    room.teacher.memory.forget()
    with pytest.raises(InputError, match="scrubbed"):
        room.teacher.begin("mine", 0)
    assert room.teacher.state is State.IDLE


def recognised(library, script, seed):
    motion, recognizer = perform(script, seed=seed)[0], Recognizer(library)
    frames = zip(motion.times, motion.select(recognizer.joints).angles, strict=True)
    return [event.name for frame in frames if (event := recognizer.update(*frame))]


def test_a_correction_changes_what_is_recognised_even_after_the_frames_are_forgotten(room):
    with pytest.raises(InputError, match="nothing to correct"):
        room.corrections.correct("none")
    [span] = room.show(["wave"])
    room.corrections.note(*span)
    room.teacher.memory.forget()
    room.corrections.correct("hello")
    assert recognised(room.editor.library, ["wave"], seed=3) == ["hello"]
    with pytest.raises(InputError, match="undo that first"):
        room.corrections.correct("none")
    with pytest.raises(InputError, match="not at hand"):
        room.corrections.correct("none", (100, 101))

    room.editor.undo()
    room.corrections.correct("none", span)
    [background] = room.editor.library.background
    assert background.times[[0, -1]] == pytest.approx(span, abs=0.11)
    assert "hello" not in room.editor.library


def test_a_movement_that_was_nothing_is_not_recognised_again_and_the_others_still_are(room):
    assert recognised(room.editor.library, ["hook"], seed=3) == ["hook"]
    room.corrections.note(*room.show(["hook"], seed=3)[0])
    room.corrections.correct("none")
    assert recognised(room.editor.library, ["hook"], seed=3) == []
    assert recognised(room.editor.library, ["jab"], seed=3) == ["jab"]


def test_an_example_moves_to_another_name_and_its_last_takes_the_primitive_with_it(room):
    jab = builtin_library()["jab"]
    room.editor.move_example("jab", 8, "high")
    library = room.editor.library
    assert len(library["jab"].durations) == 8
    assert library["high"].target() == pytest.approx(jab.target(jab.mixing[8]), abs=0.02)
    for index, name, why in (
        (1, "x", "there is no 1"),
        (0, "high", "already"),
        (0, "none", "name"),
    ):
        with pytest.raises(InputError, match=why):
            room.editor.move_example("high", index, name)
    room.editor.move_example("high", 0, "jab")
    assert room.editor.library.names == builtin_library().names
    assert len(room.editor.library["jab"].durations) == 9
