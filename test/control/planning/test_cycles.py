"""Rhythmic primitives: N cycles are N full swings of the simulated robot."""

import numpy as np
import pytest

from primitive_control.executive.movement import State
from primitive_control.executive.plan import load_plan
from primitive_control.planning.request import Request, Start
from primitive_control.simulation.rehearsal import Rehearsal
from primitive_core.library import Library
from primitive_core.rhythm import Rhythm
from support import taught


@pytest.mark.parametrize(("shown", "cycles"), [(3, None), (3, 1), (3, 2), (3, 8), (1, 4)])
def test_n_cycles_are_n_swings_at_the_taught_tempo(humanoid, shown, cycles):
    rehearsal = Rehearsal(humanoid, Library([taught.wave(shown)]))
    movement = rehearsal.perform(Request("wave", cycles=cycles))
    count, beats = cycles or shown, taught.beats(rehearsal.motion)
    assert (movement.state, movement.cycles) == (State.SUCCEEDED, count)
    assert beats - movement.begin == pytest.approx(0.9 + 0.6 * np.arange(count), abs=0.03)
    assert movement.duration == pytest.approx(0.6 * (count + 2), abs=0.02)
    raised = rehearsal.motion.between(beats[0], beats[-1] + 0.01).select(["right_shoulder_pitch"])
    assert np.ptp(raised.angles) < 0.05 and movement.tracking_error < 0.01


def test_a_duration_covers_all_the_cycles_and_the_next_movement_waits_for_them(humanoid):
    rehearsal = Rehearsal(humanoid, Library([taught.wave()]))
    first = rehearsal.director.submit(Request("wave", duration=4.0, cycles=6))
    second = rehearsal.director.submit(Request("wave", cycles=1, start=Start.AFTER))
    phases = []
    while not first.over:
        rehearsal.run()
        phases.append(first.phase)
    rehearsal.finish()
    assert first.duration == pytest.approx(4.0, abs=0.02) and second.begin > first.end - 0.3
    assert phases[200] == pytest.approx(0.5, abs=0.02) and phases == sorted(phases)
    assert len(taught.beats(rehearsal.motion)) == 7


@pytest.mark.parametrize("cycles", [1, 5])
def test_a_rhythmic_movement_reaches_its_target_with_any_number_of_cycles(humanoid, cycles):
    wave = taught.wave()
    target = wave.target() + np.array([0.03, -0.05, -0.04])
    movement = Rehearsal(humanoid, Library([wave])).perform(
        Request("wave", target=target, cycles=cycles)
    )
    assert movement.cycles == cycles and movement.target_error < 0.01


def test_a_plan_counts_cycles(humanoid, tmp_path):
    (tmp_path / "plan.yaml").write_text("sequence: [{perform: wave, cycles: 4}]")
    library = Library([taught.wave()])
    rehearsal = Rehearsal(humanoid, library, load_plan(tmp_path / "plan.yaml", library))
    rehearsal.finish()
    assert len(taught.beats(rehearsal.motion)) == 4


@pytest.mark.parametrize("cycles", [0, -2, 101, 1.5])
def test_a_senseless_number_of_cycles_is_refused(humanoid, cycles):
    movement = Rehearsal(humanoid, Library([taught.wave()])).perform(Request("wave", cycles=cycles))
    assert movement.state is State.REFUSED and "from 1 to 100" in movement.message


def test_a_strike_has_no_cycles(rehearsal):
    assert "not rhythmic" in rehearsal.perform(Request("jab", cycles=2)).message


def test_a_quick_rhythm_keeps_its_swing_where_noise_would_be_filtered(g1):
    times = np.linspace(0, 1.2, 400)
    curves = {"right_hip_flexion": 0.3 * np.sin(np.pi * times / 0.3) ** 2}
    jog = taught.primitive("jog", 1.2, curves, "right_knee", 0.375, Rhythm(0, 1, 4))
    rehearsal = Rehearsal(g1, Library([jog]))
    movement = rehearsal.perform("jog")
    middle = rehearsal.motion.between(movement.begin + 0.3, movement.end - 0.3)
    assert np.ptp(middle.select(["right_hip_pitch_joint"]).angles) > 0.9 * 0.3
