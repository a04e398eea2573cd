"""Plans, and how the director answers what it sees."""

import dataclasses

import numpy as np
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from primitive_control.executive.director import MAX_WAITING
from primitive_control.executive.events import RecognitionEvent
from primitive_control.executive.movement import State
from primitive_control.executive.plan import load_plan
from primitive_control.model.dynamics import Dynamics
from primitive_control.planning.request import Request
from primitive_control.simulation.rehearsal import Rehearsal
from primitive_core import human
from primitive_core.errors import InputError
from primitive_core.library import Library
from primitive_core.vocabulary import builtin_library

LIBRARY = builtin_library()


def under(robot, plan):
    rehearsal = Rehearsal(robot, LIBRARY, load_plan(plan, LIBRARY))
    rehearsal.run(0.01 if plan == "sequence" else 0.6)
    return rehearsal


def written(tmp_path, text):
    (tmp_path / "plan.yaml").write_text(text)
    return tmp_path / "plan.yaml"


def nearest_pass(rehearsal, role, point):
    places = Dynamics(rehearsal.robot.model).poses(rehearsal.motion.angles)[0]
    return np.linalg.norm(places[:, rehearsal.robot.bodies[role]] - point, axis=1).min()


def outcomes(rehearsal):
    rehearsal.finish()
    return [(movement.request.name, movement.state) for movement in rehearsal.movements]


@pytest.mark.parametrize(("plan", "hand", "y"), [("imitate", "left", 1), ("mirror", "right", -1)])
def test_imitation_takes_the_target_and_speed_that_were_seen(humanoid, plan, hand, y):
    rehearsal = under(humanoid, plan)
    rehearsal.director.hear(RecognitionEvent("jab", 1.1, 0.3, [0.2, 0.4], [0.68, 0.25, 0.38]))
    assert outcomes(rehearsal) == [("jab", State.SUCCEEDED)]
    assert rehearsal.movements[0].duration == pytest.approx(1.1)
    assert nearest_pass(rehearsal, f"{hand}_hand", [0.68, 0.25 * y, 0.38]) < 0.005


@pytest.mark.parametrize(
    "event",
    [
        RecognitionEvent("jab", 0.05, target=[1.3, 0, 0.5]),
        RecognitionEvent("jab", np.nan, np.nan, [np.nan, 0], [np.nan] * 3),
        RecognitionEvent("jab", -4.0, 7.0, [1.0], [0, 0, 0]),
        RecognitionEvent("jab", 1e9, mixing=[50, -50], target=[1e200, 0, 0]),
    ],
)
def test_a_poor_event_is_imitated_as_well_as_can_be(humanoid, event):
    rehearsal = under(humanoid, "imitate")
    rehearsal.director.hear(event)
    assert outcomes(rehearsal) == [("jab", State.SUCCEEDED)]
    assert rehearsal.movements[0].target_error < 0.02 and rehearsal.simulator.time < 4


def test_every_event_is_closed_and_the_queue_is_bounded(humanoid):
    rehearsal = under(humanoid, "imitate")
    for name in ["jab"] * 12 + ["unheard of"]:
        rehearsal.director.hear(RecognitionEvent(name))
    assert rehearsal.director.pending == MAX_WAITING + 1
    states = [state for _, state in outcomes(rehearsal)]
    assert (states.count(State.SUCCEEDED), states.count(State.REFUSED)) == (9, 4)


def test_sparring_shields_in_time_and_then_counters(humanoid):
    rehearsal = under(humanoid, "spar")
    seen = rehearsal.simulator.time
    rehearsal.director.hear(RecognitionEvent("hook", duration=1.0, phase=0.2))
    assert outcomes(rehearsal) == [("shield", State.SUCCEEDED), ("jab", State.SUCCEEDED)]
    shield = rehearsal.movements[0]
    assert shield.begin + 0.4 * shield.duration == pytest.approx(seen + 0.55 - 0.2, abs=0.04)


def test_a_new_strike_drops_the_counter_to_the_last(humanoid):
    rehearsal = under(humanoid, "spar")
    for _ in range(2):
        rehearsal.director.hear(RecognitionEvent("jab", duration=0.7, phase=0.2))
        rehearsal.run(0.2)
    states = outcomes(rehearsal)
    assert sorted(states[:2]) == [("jab", State.INTERRUPTED), ("shield", State.INTERRUPTED)]
    assert states[2:] == [("shield", State.SUCCEEDED), ("jab", State.SUCCEEDED)]


def test_the_shipped_sequence_runs_once(humanoid):
    names = ["jab", "jab", "hook", "uppercut", "elbow", "shield"]
    assert outcomes(under(humanoid, "sequence")) == [(name, State.SUCCEEDED) for name in names]


def test_a_plan_of_one_s_own_repeats_until_a_stop(humanoid, tmp_path):
    text = "repeat: true\nsequence: [jab, {perform: jab, mirrored: true, start: together}]"
    rehearsal = under(humanoid, written(tmp_path, text))
    rehearsal.run(2)
    left, right, *more = rehearsal.movements
    assert left.begin == pytest.approx(right.begin, abs=0.021) and len(more) >= 2
    assert {movement.state for movement in rehearsal.movements} == {State.SUCCEEDED}
    rehearsal.director.stop(True)
    assert "stopped" in rehearsal.perform("hook").message
    rehearsal.director.stop(False)
    rehearsal.run(0.5)
    assert rehearsal.director.pending == 0


def test_following_copies_a_pose_and_returns_to_the_guard_without_one(humanoid):
    rehearsal = under(humanoid, "follow")
    angles = LIBRARY["hook"].motion().select(human.JOINTS).angles[40]
    for _ in range(100):
        rehearsal.director.see(angles)
        rehearsal.run()
    wanted = human.landmark_positions(angles)[human.LANDMARKS.index("left_hand")]
    assert nearest_pass(rehearsal, "left_hand", wanted) < 0.005
    rehearsal.run(1.8)
    assert rehearsal.simulator.positions == pytest.approx(humanoid.posture, abs=0.01)


def test_following_keeps_up_with_a_punch(humanoid):
    rehearsal = under(humanoid, "follow")
    angles = LIBRARY["jab"].motion(rate=100).select(human.JOINTS).angles
    for frame in [angles[0]] * 20 + [*angles]:
        rehearsal.director.see(frame)
        rehearsal.run()
    assert nearest_pass(rehearsal, "left_hand", LIBRARY["jab"].target()) < 0.04


def test_a_taught_primitive_replaces_its_namesake(rehearsal):
    rehearsal.perform("jab")
    taught = dataclasses.replace(LIBRARY["uppercut"], name="jab")
    rehearsal.director.use_library(Library([taught]))
    rehearsal.perform("jab")
    assert nearest_pass(rehearsal, "right_hand", taught.target()) < 0.01
    assert rehearsal.perform("hook").state is State.REFUSED


def test_a_clock_that_jumps_back_ends_the_movement_but_not_the_work(rehearsal, humanoid):
    first = rehearsal.director.submit(Request("jab"))
    rehearsal.run(0.3)
    rehearsal.simulator = type(rehearsal.simulator)(humanoid)
    rehearsal.controller.observe(0.0, humanoid.posture, 0 * humanoid.posture)
    rehearsal.run()
    assert "jumped back" in first.message
    assert rehearsal.perform("hook").target_error < 0.01


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("sequnce: [jab]", "did you mean 'sequence'"),
        ("sequence: [jab, hok]", "sequence, step 2: unknown primitive 'hok'"),
        ("sequence: [{perform: jab, duration: soon}]", "'soon' is not a number"),
        ("sequence: [{perform: jab, target: [1, 2]}]", "three finite numbers"),
        ("sequence: [jab, {perform: hook, start: now}]", "only the first step"),
        ("sequence: [{imitate: true}]", "belong in a reaction"),
        ("reactions: [{when: jab}]", "reaction 1: expected `do:`"),
        ("reactions: [{when: [kick], do: jab}]", "unknown primitive 'kick'"),
        ("sequence: [{perform: jab, cycles: 3}]", "'jab' is not rhythmic"),
        ("reactions: [{do: {imitate: true, cycles: 0.5}}]", "whole number from 1 to 100"),
        ("rest: slouch", "rest: unknown posture 'slouch'"),
        ("rest: {left_elbow: 90}", "within ±π radians"),
        ("repeat: often", "true or false"),
    ],
)
def test_a_bad_plan_is_refused_with_its_place(tmp_path, text, cause):
    with pytest.raises(InputError, match=f"plan.yaml.*{cause}"):
        load_plan(written(tmp_path, text), LIBRARY)


KEYS = [
    "when",
    "do",
    "perform",
    "imitate",
    "duration",
    "start",
    "target",
    "mixing",
    "mirrored",
    "cycles",
]
VALUES = st.recursive(
    st.none() | st.booleans() | st.floats() | st.sampled_from(["jab", "now", "in_time", 1]),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(KEYS), inner, max_size=3)
    ),
    max_leaves=6,
)


@given(st.dictionaries(st.sampled_from(["sequence", "reactions", "rest"]), VALUES, min_size=1))
def test_any_plan_loads_or_is_refused(tmp_path, content):
    try:
        plan = load_plan(written(tmp_path, yaml.safe_dump(content)), LIBRARY)
    except InputError as error:
        assert "plan.yaml" in str(error)
    else:
        requests = [
            *plan.sequence,
            *(s.answer(RecognitionEvent("jab"), LIBRARY) for s in plan.react("jab")),
        ]
        assert {request.name for request in requests} <= {"jab"}
