"""Imitation lasts as long as the person's movement, and not during a lesson."""

import numpy as np
import pytest

from primitive_control.executive.events import FinishEvent, RecognitionEvent
from primitive_control.executive.movement import State
from primitive_control.executive.plan import load_plan
from primitive_control.simulation.rehearsal import Rehearsal
from primitive_core.library import Library
from support import taught

LIBRARY = Library([taught.wave()])
WAVING = RecognitionEvent("wave", 3.0, 0.3, time=10.0, ongoing=True)


@pytest.fixture
def imitator(humanoid):
    return Rehearsal(humanoid, LIBRARY, load_plan("imitate", LIBRARY))


def test_the_robot_waves_until_the_person_stops_and_as_often(imitator):
    imitator.director.hear(WAVING)
    imitator.run(5.0)
    imitator.director.hear_finish(FinishEvent("wave", 8, time=15.0))
    imitator.finish()
    [movement], beats = imitator.movements, taught.beats(imitator.motion)
    assert (movement.state, movement.cycles, len(beats)) == (State.SUCCEEDED, 8, 8)
    assert np.diff(beats) == pytest.approx(0.6, abs=0.03)


def test_a_robot_that_lags_stops_soon_after_the_person(imitator):
    imitator.director.hear(WAVING)
    imitator.run(1.2)
    imitator.director.hear_finish(FinishEvent("wave", 40, time=15.0))
    imitator.finish()
    assert len(taught.beats(imitator.motion)) == 3


@pytest.mark.parametrize("finish_first", [False, True])
@pytest.mark.parametrize("cycles", [1, 5])
def test_a_movement_that_is_recognised_at_its_end_gets_its_cycles(imitator, finish_first, cycles):
    calls = [
        (imitator.director.hear, RecognitionEvent("wave", 0.6 * (cycles + 2), 1.0, time=10.0)),
        (imitator.director.hear_finish, FinishEvent("wave", cycles, time=10.0)),
    ]
    for call, event in calls[:: -1 if finish_first else 1]:
        call(event)
    imitator.finish()
    assert len(taught.beats(imitator.motion)) == imitator.movements[0].cycles == cycles
    assert imitator.movements[0].duration == pytest.approx(0.6 * (cycles + 2), abs=0.03)
    assert imitator.movements[0].target_error < 0.01


def test_the_robot_winds_down_when_the_end_does_not_bear_the_event_out(imitator):
    imitator.director.hear(WAVING)
    imitator.run(1.0)
    imitator.director.hear_finish(FinishEvent("wave", 1, confirmed=False, time=11.0))
    imitator.run(1.5)
    [movement] = imitator.movements
    assert movement.state is State.INTERRUPTED and "did not bear it out" in movement.message
    assert imitator.simulator.positions == pytest.approx(imitator.motion.angles[0], abs=0.02)


@pytest.mark.parametrize("ongoing", [False, True])
def test_with_no_finish_to_come_the_taught_cycles_are_made(imitator, ongoing):
    imitator.director.hear(RecognitionEvent("wave", ongoing=ongoing))
    imitator.run(0.5)
    if ongoing:
        imitator.director.hear_finish(None)
    imitator.run(3.0)
    assert not imitator.director.pending and len(taught.beats(imitator.motion)) == 3


def test_a_lesson_ends_imitation_and_following_but_not_goals(humanoid, tmp_path):
    (tmp_path / "plan.yaml").write_text("follow: true\nreactions: [{do: [{imitate: true}]}]")
    rehearsal = Rehearsal(humanoid, LIBRARY, load_plan(tmp_path / "plan.yaml", LIBRARY))
    rehearsal.director.hear(WAVING)
    rehearsal.director.teach(True)
    rehearsal.director.hear(WAVING)
    for _ in range(50):
        rehearsal.director.see(LIBRARY["wave"].angles_at(0.5))
        rehearsal.run()
    assert [movement.message for movement in rehearsal.movements] == ["a lesson is under way"] * 2
    assert np.ptp(rehearsal.motion.angles, axis=0).max() < 0.01
    assert rehearsal.perform("wave").state is State.SUCCEEDED
    rehearsal.director.teach(False)
    rehearsal.director.hear(WAVING)
    assert rehearsal.director.pending == 1
