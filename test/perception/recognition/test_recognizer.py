"""The live recogniser, on synthetic performances of the built-in strikes."""

from dataclasses import replace

import numpy as np
import pytest

from primitive_core import human
from primitive_core.errors import InputError
from primitive_core.library import Library
from primitive_core.motion import Motion
from primitive_core.vocabulary import builtin_library, defensive_posture
from primitive_learning.evaluation.scoring import judge
from primitive_learning.training.examples import learn_library
from primitive_perception.recognition import Recognizer
from primitive_ros.nodes.stamps import to_seconds, to_stamp
from support.performances import perform, through_poses

STRIKES = ["jab", "hook", "elbow", "shield", "uppercut"]


@pytest.fixture(scope="module")
def recognizer():
    return Recognizer(builtin_library())


def names(events):
    return [event.name for event in events]


def in_a_row(*strikes, rate=60, mixing=None):
    """(name, seconds) strikes with no pause between them, after half a second on guard."""
    guard = np.tile(defensive_posture()[:20], (rate // 2, 1))
    moves = [builtin_library()[name].motion(mixing, time, rate).angles for name, time in strikes]
    angles = np.concatenate([guard, *moves, guard])
    return Motion(np.arange(len(angles)) / rate, human.JOINTS[:20], angles)


def stream(recognizer, times, angles):
    recognizer.reset()
    return [
        event for frame in zip(times, angles, strict=True) if (event := recognizer.update(*frame))
    ]


@pytest.mark.parametrize("seed", range(6))
def test_the_demo_has_no_misses_and_no_false_alarms(recognizer, seed):
    motion, labels = perform(None, seed=seed)
    strikes = [label for label in labels if label.name in STRIKES]
    events = recognizer.recognize(motion)
    assert names(events) == names(strikes)
    for event, label in zip(events, strikes, strict=True):
        assert label.start < event.decided_at < label.start + 0.7 * (label.end - label.start)
        assert (event.start, event.end) == pytest.approx(label[:2], abs=0.3)


@pytest.mark.parametrize("rate", [15, 30, 100, 240])
def test_the_rate_and_uneven_stamps_do_not_matter(recognizer, rate):
    motion, labels = perform(STRIKES)
    steps = np.random.default_rng(0).uniform(0.5, 1.5, round(motion.duration * rate)) / rate
    events = recognizer.recognize(motion.resample(np.cumsum(steps)))
    verdicts = judge(((e.name, e.decided_at, e.confidence) for e in events), labels)
    assert [verdict.hit for verdict in verdicts] == labels


@pytest.mark.parametrize("speed", [0.5, 1, 2])
def test_repeated_and_back_to_back_strikes_give_one_event_each(recognizer, speed):
    script = ["jab", "jab", "jab", "hook", "uppercut", "uppercut", "elbow", "shield", "shield"]
    motion = in_a_row(*((name, builtin_library()[name].duration() / speed) for name in script))
    assert names(recognizer.recognize(motion)) == script


@pytest.mark.parametrize("origin", [0.0, -3.7, 1.7e9])
@pytest.mark.parametrize("rate", [30, 120, 128])
def test_stamps_rounded_on_the_wire_change_nothing(recognizer, origin, rate):
    motion = in_a_row(("jab", 0.7), ("hook", 0.9), rate=rate).select(human.JOINTS)
    times = origin + motion.times
    direct = stream(recognizer, times, motion.angles)
    wired = stream(recognizer, [to_seconds(to_stamp(time)) for time in times], motion.angles)
    assert names(direct) == names(wired) == ["jab", "hook"]
    for first, second in zip(direct, wired, strict=True):
        assert first.confidence == second.confidence
        assert first.decided_at == pytest.approx(second.decided_at, abs=1e-6, rel=0)


@pytest.mark.parametrize("fault", ["pause", "untracked", "jump back"])
def test_nothing_is_invented_across_a_break_and_recognition_resumes(recognizer, fault):
    """The stream leaves off on guard and comes back with the arm out; later, on guard again."""
    jab = in_a_row(("jab", 0.7)).select(human.JOINTS).angles
    hook = in_a_row(("hook", 0.9)).select(human.JOINTS).angles
    angles = np.concatenate([jab[:49], [jab[49]] * 30, jab[49:68], hook])
    times, lost = np.arange(len(angles)) / 60, np.r_[30:49, 79:98]
    if fault == "untracked":
        angles[lost] = np.nan
    else:
        times -= 100 * np.searchsorted(lost, np.arange(len(times))) * (fault == "jump back")
        times, angles = (np.delete(values, lost, axis=0) for values in (times, angles))
    assert names(stream(recognizer, times, angles)) == ["hook"]
    assert recognizer.breaks == 2


def test_repeated_reordered_and_infinite_frames_are_passed_over(recognizer):
    motion = in_a_row(("jab", 0.7)).select(human.JOINTS)
    order = np.repeat(np.arange(len(motion)), 2)
    order[80:84] = order[80:84][::-1]
    motion.angles[45], motion.angles[47, 9] = np.inf, 1e300
    assert names(stream(recognizer, motion.times[order], motion.angles[order])) == ["jab"]


def test_one_arm_is_enough_and_the_other_is_not_imagined(recognizer):
    motion, _ = perform(["jab", "uppercut", "hook", "elbow"])
    left, right = (motion.select(human.PARTS[f"{side}_arm"][:4]) for side in human.SIDES)
    assert names(recognizer.recognize(left)) == ["jab", "hook"]
    assert names(recognizer.recognize(right)) == ["uppercut", "elbow"]
    assert recognizer.recognize(motion.select(human.PARTS["waist"])) == []


def test_a_limb_that_does_not_matter_may_do_as_it_likes(recognizer):
    motion = in_a_row(("jab", 0.7), ("hook", 0.9))
    motion.angles[:, 13:20] = 0.3 * np.sin(4 * motion.times)[:, None] + 0.3
    assert names(recognizer.recognize(motion)) == ["jab", "hook"]


@pytest.mark.parametrize("name", STRIKES)
def test_holding_a_strike_s_pose_is_not_the_strike(recognizer, name):
    primitive = builtin_library()[name]
    for phase in (0, 0.3, primitive.apex):
        held = np.tile(primitive.angles_at(phase), (60, 1))
        assert recognizer.recognize(Motion(np.arange(60) / 30, primitive.joints, held)) == []
        assert recognizer.beliefs.none > 0.9


def test_beliefs_sum_to_one_and_follow_the_phase(recognizer):
    motion = in_a_row(("hook", 1.2)).select(human.JOINTS)
    recognizer.reset()
    for time, angles in zip(motion.times, motion.angles, strict=True):
        recognizer.update(time, angles)
        beliefs, phase = recognizer.beliefs, (time - 0.5) / 1.2
        assert beliefs.probabilities.sum() + beliefs.none == pytest.approx(1)
        if 0.3 < phase < 0.85:
            assert beliefs.probabilities[1] > 0.9
            assert beliefs.phases[1] == pytest.approx(phase, abs=0.1)
    assert recognizer.predict() is None


@pytest.mark.parametrize("mixing", [(-0.08, 0.40), (0.2, 0.64)])
def test_the_rest_is_predicted_before_the_apex(recognizer, mixing):
    jab = builtin_library()["jab"]
    motion = in_a_row(("jab", 1.0), mixing=mixing)
    recognizer.recognize(motion.between(0, 0.85))
    prediction = recognizer.predict()
    assert prediction.name == "jab"
    assert prediction.phase == pytest.approx(0.35, abs=0.02)
    assert (prediction.start, prediction.end) == pytest.approx((0.5, 1.5), abs=0.05)
    assert np.linalg.norm(jab.target() - jab.target(mixing)) > 0.17
    assert np.linalg.norm(prediction.target - jab.target(mixing)) < 0.03
    assert prediction.motion.angles[0] == pytest.approx(motion.between(0, 0.85).angles[-1], abs=0.2)
    assert prediction.motion.angles[-1] == pytest.approx(motion.angles[-1], abs=0.05)


@pytest.mark.parametrize("seconds", [0.61, 0.93, 1.42])
@pytest.mark.parametrize("name", STRIKES)
def test_belief_goes_to_none_on_the_frame_that_ends_a_strike(recognizer, name, seconds):
    """Ticks are 33 ms apart, and these frames 5 ms."""
    primitive = builtin_library()[name]
    times = np.arange(-0.3, seconds + 0.3, 0.005)
    mixing = np.average(primitive.bounds, axis=0, weights=(0.8, 0.2))
    angles = primitive.angles_at(np.clip(times / seconds, 0, 1), mixing)
    motion = Motion(times, primitive.joints, angles).select(recognizer.joints)
    recognizer.reset()
    for time, pose in zip(times, motion.angles, strict=True):
        recognizer.update(time, pose)
        if time > 0.3 * seconds and abs(time - seconds) > 0.006:
            assert (recognizer.beliefs.none > 0.5) == (time > seconds)


def test_a_stranger_s_own_posture_is_carried_forward_and_fades(recognizer):
    motion = in_a_row(("hook", 1.0)).select(human.JOINTS)
    elbow = human.JOINTS.index("right_elbow")
    usual = motion.angles[0, elbow]
    motion.angles[:, elbow] -= 0.4
    recognizer.recognize(motion.between(0, 1.0))
    path = recognizer.predict().motion.select(human.JOINTS).angles[:, elbow]
    assert path[[0, -1]] == pytest.approx([usual - 0.4, usual], abs=0.03)


def test_movements_of_the_head_alone_are_told_apart():
    def gesture(joint, size, seconds):
        there = {joint: size}
        return through_poses({0: {}, 0.5: {}, 0.5 + seconds / 2: there, 0.5 + seconds: {}, 2.5: {}})

    gestures = {"nod": "neck_pitch", "glance": "neck_yaw"}
    library = learn_library({n: [gesture(j, 35, 0.9)] for n, j in gestures.items()})
    recognizer = Recognizer(library)
    for name, joint in gestures.items():
        assert names(recognizer.recognize(gesture(joint, 30, 1.1))) == [name]
    assert recognizer.recognize(through_poses({0: {}, 3: {}})) == []


def test_joints_that_the_human_model_lacks_are_recognised():
    def renamed(joints):
        return tuple(f"robot/{joint}" for joint in joints)

    library = Library(
        replace(p, joints=renamed(p.joints), relevant=renamed(p.relevant))
        for p in builtin_library()
    )
    motion = in_a_row(("uppercut", 1.0), ("jab", 0.8))
    events = Recognizer(library).recognize(replace(motion, joints=renamed(motion.joints)))
    assert names(events) == ["uppercut", "jab"]


def test_a_clip_is_named_whatever_rest_surrounds_it(recognizer):
    motion, labels = perform(STRIKES, seed=3)
    for start, end, name in labels:
        found, confidence = recognizer.classify(motion.between(start - 0.6, end + 0.1))
        assert (found, confidence > 0.9) == (name, True)
    with pytest.raises(InputError, match="too short"):
        recognizer.classify(motion.between(0, 0.02))
    with pytest.raises(InputError, match="none of the limbs"):
        recognizer.classify(motion.select(human.PARTS["left_leg"]))


def test_bad_arguments_are_refused(recognizer):
    with pytest.raises(InputError, match="filter, histogram"):
        Recognizer(builtin_library(), "dtw")
    with pytest.raises(InputError, match="early, end"):
        Recognizer(builtin_library(), decide="late")
    with pytest.raises(InputError, match="only decide early"):
        Recognizer(builtin_library(), "histogram", decide="end")
    with pytest.raises(InputError, match="28 angles"):
        recognizer.update(0, np.zeros(20))
    with pytest.raises(InputError, match="finite"):
        recognizer.update(np.nan, np.zeros(28))
