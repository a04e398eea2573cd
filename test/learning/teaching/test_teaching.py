"""Which movements a lesson takes, and where the library is kept."""

import numpy as np
import pytest

from primitive_core import human
from primitive_core.errors import InputError
from primitive_core.library_file import library_to_bytes, load_library, save_library
from primitive_core.vocabulary import builtin_library
from primitive_learning.teaching import storage
from primitive_learning.teaching.lesson import Lesson
from primitive_learning.teaching.memory import MEMORY, Memory
from primitive_learning.teaching.storage import StoredLibrary
from primitive_learning.training.editing import add_examples, drop, rename
from support.performances import perform, through_poses

DOWN = {"right_shoulder_elevation": 5, "right_elbow": 5}
OUT = {"right_shoulder_elevation": 90, "right_elbow": 10}
SITTING = {f"{side}_{joint}": 85 for side in human.SIDES for joint in ("hip_flexion", "knee")}


def watch(motion, count, memory=None):
    """The times of a lesson's examples, and when it had them all."""
    memory = memory or Memory()
    lesson = Lesson(memory, count)
    for frame, (time, angles) in enumerate(zip(motion.times, motion.angles, strict=True)):
        memory.add(time, angles)
        if frame % 15 == 0:
            lesson.look()
            if len(lesson.captures()) == count:
                break
    return np.array([capture[1:] for capture in lesson.captures()]), memory.now


@pytest.mark.parametrize("name", ["jab", "shield", "wave"])
def test_a_lesson_takes_whole_movements_and_ends_soon_after_the_last(name):
    motion, labels = perform([name] * 4)
    examples, ended = watch(motion, 3)
    assert np.allclose(examples, [label[:2] for label in labels[:3]], atol=0.3)
    assert ended < labels[2].end + 0.8


def test_a_hold_at_the_apex_does_not_end_the_movement():
    examples, _ = watch(through_poses({0: {}, 1: {}, 1.5: OUT, 2.7: OUT, 3.2: {}, 5: {}}), 1)
    assert np.allclose(examples, [(1, 3.2)], atol=0.25)


def test_getting_into_position_is_no_example():
    poses = {0: DOWN, 1: DOWN, 2: {}, 5: {}, 5.4: OUT, 5.8: {}, 7: {}, 7.4: OUT, 7.8: {}, 9: {}}
    assert np.allclose(watch(through_poses(poses), 2)[0], [(5, 5.8), (7, 7.8)], atol=0.25)


def test_standing_up_is_no_example_of_sitting_down():
    poses = {0: {}, 1: {}, 2: SITTING, 5: SITTING, 6: {}, 9: {}, 10: SITTING, 13: SITTING}
    assert np.allclose(watch(through_poses(poses), 2)[0], [(1, 2), (9, 10)], atol=0.3)


def test_a_lesson_ignores_what_came_before_and_survives_a_loop():
    motion, labels = perform(["jab"])
    memory = Memory()
    watch(motion, 5, memory)
    assert len(memory.demonstrations()) == 1
    lesson = Lesson(memory, 1)
    lesson.look(stream_ended=True)
    assert lesson.captures() == []
    assert np.allclose(watch(motion, 1, memory)[0], [labels[0][:2]], atol=0.25)


def test_old_movements_are_forgotten():
    motion, memory = perform(["jab"])[0], Memory()
    watch(motion, 5, memory)
    for time in np.arange(0, MEMORY, 0.1):
        memory.add(motion.times[-1] + time, motion.angles[-1])
    assert memory.demonstrations() == []


def test_more_examples_leave_the_earlier_exemplars_as_they_were():
    motion, labels = perform(["jab"] * 8)
    examples = [motion.between(label.start - 0.1, label.end + 0.1) for label in labels]
    library = first = add_examples(builtin_library(), "mine", examples[:1])
    for example in examples[1:]:
        library = add_examples(library, "mine", [example])
    before, after = first["mine"], library["mine"]
    assert len(after.durations) == 8
    assert after.durations[0] == pytest.approx(before.durations[0], abs=0.02)
    assert np.ptp(after.trajectory(after.mixing[0]), axis=0) == pytest.approx(
        np.ptp(before.trajectory(), axis=0), abs=0.03
    )


@pytest.fixture
def file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "shelf").mkdir()
    save_library(builtin_library(), tmp_path / "shelf/mine.lib")
    return tmp_path / "shelf/mine.lib"


def test_a_library_is_saved_to_its_own_file_with_the_edits_made_meanwhile(file):
    kept = StoredLibrary(str(file))
    save_library(drop(load_library(file), ["hook"]), file)
    assert kept.keep(rename(kept.current(), "jab", "poke"), "rename") == file
    assert load_library(file).names == ("poke", "elbow", "shield", "uppercut")


def test_no_other_file_is_replaced(file):
    before = file.read_bytes()
    kept = StoredLibrary("", str(file))
    smaller = drop(kept.current(), ["hook"])
    assert kept.keep(smaller, "drop") == kept.keep(smaller, "drop") == file.with_name("mine-2.lib")
    assert file.read_bytes() == before


def test_a_file_that_cannot_be_written_sends_the_lesson_to_the_working_folder(file, tmp_path):
    kept = StoredLibrary(str(file))
    file.unlink()
    file.parent.rmdir()
    assert kept.keep(kept.current(), "nothing") == tmp_path / "taught.lib"
    assert len(load_library("taught.lib")) == 5
    with pytest.raises(InputError, match="folder does not exist"):
        StoredLibrary("", str(file))


def test_parts_with_no_pause_between_are_one_example_unless_they_repeat():
    left = {"left_shoulder_elevation": 90, "left_elbow": 10}
    one_two = through_poses({0: {}, 1: {}, 1.3: left, 1.6: {}, 1.9: OUT, 2.2: {}, 4: {}})
    assert np.allclose(watch(one_two, 1)[0], [(1, 2.2)], atol=0.25)
    twice = through_poses({0: {}, 1: {}, 1.3: OUT, 1.6: {}, 1.9: OUT, 2.2: {}, 4: {}})
    assert np.allclose(watch(twice, 2)[0], [(1, 1.6), (1.6, 2.2)], atol=0.25)


def test_the_movement_just_seen_is_only_the_last_of_a_long_series():
    left = {"left_shoulder_elevation": 90, "left_elbow": 10}
    kicks = [{f"{side}_hip_flexion": 80} for side in human.SIDES]
    poses = {0: {}, 1: {}, 1.5: left, 2: {}, 2.5: kicks[0], 3: {}, 3.5: OUT, 4: {}, 4.5: kicks[1]}
    series, memory = through_poses(poses | {5: {}, 7: {}}), Memory()
    assert np.allclose(watch(series, 1, memory)[0], [(1, 5)], atol=0.25)  # announced, it is one
    _, capture, follows = memory.latest()
    assert np.allclose(capture[1:], (4, 5), atol=0.25) and follows == 3
    assert capture.frames.times[0] < 1  # so that the user can widen it to the whole series

    memory = Memory()
    watch(series.between(0, 4.4), 1, memory)  # paused in mid-kick
    assert np.allclose(memory.latest().capture[1:], (3, 4), atol=0.25)

    memory = Memory()
    watch(through_poses({0: {}, 1: {}, 1.3: left, 1.6: {}, 1.9: OUT, 2.2: {}, 4: {}}), 1, memory)
    assert np.allclose(memory.latest().capture[1:], (1, 2.2), atol=0.25)


def test_changes_that_could_not_be_saved_can_be_undone_and_are_saved_later(file, monkeypatch):
    stored = StoredLibrary(str(file))
    monkeypatch.chdir(file.parent)
    file.parent.rename(away := file.parent.with_name("away"))
    monkeypatch.setattr(storage, "FALLBACK", str(file))
    for name in ("jab", "hook"):
        with pytest.raises(InputError, match="cannot write"):
            stored.keep(drop(stored.current(), [name]), f"drop {name}")
    assert stored.undo() == "drop hook" and not stored.is_saved
    away.rename(file.parent)
    stored.keep(drop(stored.current(), ["elbow"]), "drop elbow")
    assert load_library(file).names == ("hook", "shield", "uppercut")
    assert stored.undo() == "drop jab; drop elbow"
    assert stored.current().names == builtin_library().names


def test_a_file_that_is_caught_half_copied_is_taken_in_once_it_is_whole(file):
    stored, whole = StoredLibrary(str(file)), library_to_bytes(drop(builtin_library(), ["jab"]))
    file.write_bytes(whole[:100])
    assert "jab" in stored.current()
    file.write_bytes(whole)
    assert "jab" not in stored.current()
    assert stored.keep(drop(stored.current(), ["hook"]), "drop") == file
