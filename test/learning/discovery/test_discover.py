"""Discovery on synthetic performances, whose movements are known, and on real recordings."""

from collections import Counter

import numpy as np
import pytest
from sklearn.metrics import adjusted_rand_score

from primitive_core import human
from primitive_core.errors import InputError
from primitive_core.library import Library
from primitive_core.library_file import library_to_bytes
from primitive_core.motion import Label, Motion
from primitive_core.vocabulary import builtin_library
from primitive_io.labels import read_labels
from primitive_io.recording import read_motion
from primitive_learning.discovery import clustering
from primitive_learning.discovery.movements import find_movements
from primitive_learning.discovery.naming import name_for
from primitive_learning.discovery.shapes import exemplar_shapes, resembles
from primitive_learning.discovery.vocabulary import discover
from primitive_learning.training.examples import learn_primitive
from primitive_perception.recognition import Recognizer
from primitive_perception.segmentation.filtering import zero_phase_filter
from support.performances import perform, through_poses, waving

STRIKES = ["jab", "hook", "uppercut", "shield"]
SITTING = {f"{side}_{joint}": 85 for side in human.SIDES for joint in ("hip_flexion", "knee")}


def matches(found, truth):
    """(found name, true name) of each pair that overlaps by at least half."""
    return [
        (a.name, b.name)
        for a in found
        for b in truth
        if min(a.end, b.end) - max(a.start, b.start) >= 0.5 * np.ptp([*a[:2], *b[:2]])
    ]


def spans(motion):
    return [Label(each.start, each.end, "") for each in find_movements(zero_phase_filter(motion))]


@pytest.fixture(scope="module")
def performance():
    return perform([*STRIKES * 2, "bow", *STRIKES * 3], seed=3)


@pytest.fixture(scope="module")
def found(performance):
    return discover([performance[0]])


def test_each_strike_becomes_one_primitive_and_the_one_bow_background(performance, found):
    pairs = Counter(matches(found.labels(0), performance[1]))
    assert len(found.library) == len(pairs) == 4
    assert set(pairs.values()) == {5}
    assert ("left_hand_forward", "jab") in pairs
    bows = [each.select(["waist_pitch"]).angles.max() > 0.6 for each in found.library.background]
    assert sum(bows) == 1


def test_the_primitives_are_recognised_in_another_performer(performance, found):
    meaning = dict(matches(found.labels(0), performance[1]))
    stranger, _ = perform(STRIKES, seed=8)
    assert [meaning[e.name] for e in Recognizer(found.library).recognize(stranger)] == STRIKES


def test_a_cluster_keeps_the_exemplars_at_its_extents():
    motion, labels = perform(["jab"] * 45, seed=1, rate=30)
    [primitive] = discover([motion], clusters=1).library
    fists = human.landmark_positions(motion.angles)[:, human.LANDMARKS.index("left_hand")]
    reached = [fists[slice(*np.searchsorted(motion.times, label[:2]))] for label in labels]
    targets = np.array([path[path[:, 0].argmax()] for path in reached])
    assert len(primitive.mixing) == 24
    spanned = np.ptp(primitive.target(primitive.mixing), axis=0)
    assert (spanned[1:] > 0.7 * np.ptp(targets, axis=0)[1:]).all()


def test_back_to_back_movements_are_parted():
    clips = [builtin_library()[name].motion(rate=60).select(human.JOINTS) for name in STRIKES * 2]
    angles = np.vstack([clip.angles for clip in clips])
    ends = np.cumsum([0, *map(len, clips)]) / 60
    found = spans(Motion(np.arange(len(angles)) / 60, human.JOINTS, angles))
    assert np.allclose([each[:2] for each in found], np.c_[ends[:-1], ends[1:]], atol=0.2)


def test_a_movement_need_not_return():
    found = spans(through_poses({0: {}, 1: {}, 2: SITTING, 9: SITTING, 10: {}, 11: {}}))
    assert np.allclose([each[:2] for each in found], [(1, 2), (9, 10)], atol=0.25)


def test_a_circle_is_not_cut_where_it_passes_the_rest_pose(data):
    files = sorted((data / "utd_mhad").glob("circle_*/s07_t[123].csv"))
    assert [len(spans(read_motion(file))) for file in files] == [1] * 6


def test_sitting_on_a_high_seat_is_a_movement():
    perched = {joint: 0.6 * degrees for joint, degrees in SITTING.items()}
    found = spans(through_poses({0: {}, 1: {}, 2: perched, 4: perched}))
    assert np.allclose([each[:2] for each in found], [(1, 2)], atol=0.25)


def test_a_long_recording_loses_nothing_at_its_seams_or_to_sampling(monkeypatch):
    monkeypatch.setattr("primitive_learning.discovery.vocabulary._PIECE", 25.0)
    monkeypatch.setattr(clustering, "_SAMPLE", 30)
    motion, labels = perform(["jab", "wave", "uppercut"] * 16, rate=30)
    found = discover([motion], clusters=3).labels(0)
    assert len(found) == 48
    assert list(Counter(matches(found, labels)).values()) == [16, 16, 16]


def test_known_primitives_keep_their_names_and_only_the_rest_is_new():
    known = Library(builtin_library()[name] for name in ("jab", "uppercut"))
    motion, labels = perform(["jab", "wave", "uppercut"] * 3)
    found = discover([motion], known=known)
    assert found.library.primitives[:2] == known.primitives
    [new] = found.library.names[2:]
    expected = [("jab", "jab"), (new, "wave"), ("uppercut", "uppercut")] * 3
    assert matches(found.labels(0), labels) == expected


def test_known_primitives_part_what_strokes_alone_would_join():
    out, near = {"right_elbow": 10}, {"right_elbow": 45}
    double = zero_phase_filter(
        through_poses({0: {}, 1: {}, 1.4: out, 1.8: near, 2.2: out, 2.6: {}, 4: {}})
    )
    assert len(find_movements(double)) == 1
    assert len(find_movements(double, [1.3, 2.1])) == 2


def test_a_movement_resembles_only_the_known_primitive_that_it_is():
    jab, bow = find_movements(zero_phase_filter(perform(["jab", "bow"])[0]))
    known = exemplar_shapes(builtin_library()["jab"])
    assert (resembles(jab, known), resembles(bow, known)) == (True, False)


def test_a_tighter_tolerance_gives_more_primitives(performance):
    loose, tight = (discover([performance[0]], tolerance=np.radians(d)) for d in (30, 5))
    assert len(loose.library) == 1
    assert 3 <= len(tight.library) <= 6
    with pytest.raises(InputError, match=r"still leave an error of \d\.\d°"):
        discover([performance[0]], tolerance=1e-4)


def test_the_same_seed_gives_the_same_library(performance, found):
    assert library_to_bytes(discover([performance[0]]).library) == library_to_bytes(found.library)


def test_one_arm_is_enough(performance):
    arm = performance[0].select(human.PARTS["left_arm"][:4])
    pairs = Counter(matches(discover([arm]).labels(0), performance[1]))
    assert pairs["left_hand_forward", "jab"] == 5


@pytest.mark.parametrize(
    ("motion", "options", "advice"),
    [
        (through_poses({0: {}, 20: {}}, noise=0), {}, "nothing moves in the 20.0 s"),
        (through_poses({0: {}, 20: {}}, rate=30, noise=0.03), {}, "nothing moves"),
        (through_poses({0: {}, 0.02: {}}), {}, "nothing moves"),
        (Motion([0, 1], ("left_elbow",), [[np.nan]] * 2), {}, "nothing moves in the 0.0 s"),
        (["jab"], {}, "only one movement .* `primitives learn`"),
        (["jab", "bow", "wave"], {}, "none of the 3 .* --clusters 3"),
        (["jab", "jab"], {"clusters": 3}, "only 2 movements; ask for fewer"),
        (["jab"], {"clusters": 0}, "from 1 to 1000"),
        (["jab"], {"tolerance": np.nan}, "above 0"),
    ],
)
def test_too_little_to_go_on_says_what_to_do(motion, options, advice):
    with pytest.raises(InputError, match=advice):
        discover([perform(motion)[0] if isinstance(motion, list) else motion], **options)


def test_as_many_clusters_as_movements_keeps_each():
    assert len(discover([perform(["jab", "bow", "wave"])[0]], clusters=3).library) == 3


def test_precog_strangers(data):
    files = sorted((data / "precog").glob("s0[2468]_seq?.csv"))
    motions = [read_motion(file) for file in files]
    found = discover(motions, clusters=16)
    truth = [read_labels(*pair) for pair in zip(files, motions, strict=True)]
    offered = [found.labels(number) for number in range(len(files))]
    pairs = Counter(pair for each in zip(offered, truth, strict=True) for pair in matches(*each))
    commonest = {cluster: count for (cluster, _), count in reversed(pairs.most_common())}
    assert 2 * pairs.total() / sum(map(len, offered + truth)) >= 0.7
    assert sum(commonest.values()) / pairs.total() >= 0.8


def test_people_s_styles_of_one_movement_are_one_primitive():
    def person(seed):
        motion, labels = perform(["jab", "uppercut", "bow"] * 3, seed=seed, rate=30)
        stance = np.random.default_rng(seed).normal(0, 0.1, len(human.JOINTS))
        return Motion(motion.times, motion.joints, motion.angles + stance), labels

    motions, truth = zip(*map(person, range(5)), strict=True)
    found = discover(motions)
    pairs = {pair for n, labels in enumerate(truth) for pair in matches(found.labels(n), labels)}
    assert len(found.library) == len(pairs) == 3


@pytest.mark.parametrize(("pattern", "most"), [("[b-f]*", 10), ("[bf]*", 3)], ids=["seven", "two"])
def test_pooled_people_give_a_primitive_for_each_class(data, pattern, most):
    files = sorted((data / "kard").glob(f"{pattern}/s0[1357]_t[12].npz"))
    found = discover(map(read_motion, files))
    longest = [
        max(found.labels(n), key=lambda each: each.end - each.start, default=Label(0, 0, "")).name
        for n in range(len(files))
    ]
    assert len(found.library) <= most
    assert adjusted_rand_score([file.parent.name for file in files], longest) >= 0.7


def legs(left, right):
    return {
        "left_hip_flexion": left,
        "right_hip_flexion": right,
        "left_knee": 50 * (left > 0),
        "right_knee": 50 * (right > 0),
    }


@pytest.mark.parametrize(
    ("motion", "names"),
    [
        (
            through_poses({0: {}, 1: legs(40, -20), 2: legs(-20, 40), 3: {}}),
            ["legs_alternating", "legs_alternating_forward", "legs_alternating_2"],
        ),
        (through_poses({0: {}, 1: SITTING}), ["both_legs_bend"]),
        (through_poses({0: SITTING, 1: {}}), ["both_legs_straighten"]),
        (
            through_poses({0: {}, 1: {"left_hip_flexion": 70}, 2: {}}),
            ["left_leg_forward", "left_leg_forward_up"],
        ),
        (waving(3), ["right_hand_side_to_side"]),
    ],
)
def test_a_name_says_what_moves(motion, names):
    primitive = learn_primitive("unnamed", [motion])
    assert [name_for(primitive, names[:n]) for n in range(len(names))] == names


def test_one_walk_as_a_skeleton_and_as_markers_is_one_primitive(data):
    found = discover(read_motion(data / f"cmu/02_01.{kind}") for kind in ("amc", "c3d"))
    assert found.library.names == ("legs_alternating",)
    assert all(found.labels(recording) for recording in (0, 1))


def test_punching_is_told_from_walking(data):
    motion = read_motion(data / "cmu/86_01.amc")
    events = Recognizer(discover([motion]).library).recognize(motion)

    def names(*stretches):
        middles = [(event.name, 60 * (event.start + event.end)) for event in events]
        return [{n for n, frame in middles if first < frame < last} for first, last in stretches]

    punching, walking = (
        names((1980, 2500), (4065, 4600)),
        names((0, 550), (1150, 1980), (2500, 3200)),
    )
    assert all(punching)
    assert all(walking)
    assert set.union(*punching).isdisjoint(set.union(*walking))
