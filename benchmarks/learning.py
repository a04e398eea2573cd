"""Learning: the parts that matter, what leads, rhythm, and how faithful an exemplar is."""

import re
from collections import Counter, defaultdict
from itertools import pairwise

import numpy as np
from scipy.ndimage import median_filter
from scipy.signal import find_peaks
from scipy.spatial.distance import cdist

from benchmarks.report import DATA, print_table
from primitive_core import human
from primitive_core.motion import Motion
from primitive_io.labels import read_labels
from primitive_io.recording import read_motion
from primitive_learning.training.examples import learn_primitive

HINGES = ("left_elbow", "right_elbow", "left_knee", "right_knee")
LEG_LED = "kick|squat|lunge|jog|walk|sit_down|stand_up|duck"
TRUNK_LED = "bend|bow$|take_umbrella|toss_paper"  # by the head or by a hand
RHYTHMIC = (
    *(f"utd_mhad/{name}" for name in ("wave", "clap", "knock", "jog", "walk")),
    *("kard/clap", "kard/high_wave", "kard/two_hand_wave", "msrc12/beat_both"),
)
EITHER = "boxing|circle|wind_up|kard/walk"  # some people repeat these, and others do not


def examples(people="[02468]"):
    """For each class, each person's first example. In MSRC-12 it is the fourth of a take."""
    found = defaultdict(dict)
    patterns = {
        "utd_mhad": f"*/s?{people}_t1.csv",
        "kard": f"*/s?{people}_t1.npz",
        "precog": f"s?{people}_seq?.csv",
        "msrc12": f"s?{people}_*[0-9].npz",
    }
    for folder, pattern in patterns.items():
        for file in sorted((DATA / folder).glob(pattern)):
            motion = read_motion(file)
            labels = read_labels(file, motion) or [(-np.inf, np.inf, file.parent.name)]
            for start, end, name in labels[3:4] if folder == "msrc12" else labels:
                found[f"{folder}/{name}"].setdefault(file.name[:3], motion.between(start, end))
    return {name: [*motions.values()] for name, motions in found.items()}


def draws(motions, shots):
    """Each person in turn, with the next few."""
    return [(motions * 2)[first : first + shots] for first in range(len(motions))]


def path(motion, landmark):
    positions = human.landmark_positions(motion.select(human.JOINTS).angles)
    return positions[:, human.LANDMARKS.index(landmark)]


def sweeps(motion):
    """Degrees, without the tracker's wrong single frames."""
    angles = median_filter(motion.select(HINGES).angles, (3, 1), mode="nearest")
    return np.degrees(np.nanmax(angles, axis=0) - np.nanmin(angles, axis=0))


def drop(motion):
    """Metres by which the pelvis sinks towards the lower foot."""
    return np.ptp(np.minimum(*(path(motion, f"{side}_ankle")[:, 2] for side in human.SIDES)))


def swings(motion, landmark, axis, least=0.03):
    """How many peaks there are along an axis, and the median swing between two, in metres."""
    along = path(motion, landmark) @ axis
    peaks, _ = find_peaks(along, prominence=least)
    depths = [(along[a] + along[b]) / 2 - along[a:b].min() for a, b in pairwise(peaks)]
    return len(peaks), np.median(depths or [0])


def swing_axis(primitive):
    """From the effector's turn between the first two beats to the second beat."""
    rhythm = primitive.rhythm
    angles = primitive.angles_at(rhythm.start + rhythm.period * np.array([1, 1.5]))
    turn, beat = path(Motion([0, 1], primitive.joints, angles), primitive.effector)
    return (beat - turn) / np.linalg.norm(beat - turn)


def limbs(learnt):
    rows = []
    for primitives in learnt.values():
        tally = defaultdict(list)
        for name, taught, primitive in primitives:
            person = np.median([sweeps(motion) for motion in taught], axis=0)
            for joint, wide, kept in zip(HINGES, person, sweeps(primitive.motion()), strict=True):
                if wide >= 45:
                    tally["relevant"].append(joint in primitive.relevant)
                    tally["sweep"].append(joint in primitive.relevant and kept >= 0.7 * wide)
                elif wide < 20 and "knee" in joint and not re.search(LEG_LED, name):
                    tally["still"].append(joint not in primitive.relevant)
            if re.search("squat|duck", name):
                depth = np.median([*map(drop, taught)])
                tally["drop"].append(drop(primitive.motion()) >= 0.8 * depth)
            by_leg = primitive.effector.endswith(("ankle", "knee"))
            if re.search(LEG_LED, name):
                kick = "kick" in name
                tally["kicks" if kick else "legs"].append(
                    primitive.effector.endswith("ankle") if kick else by_leg
                )
            elif not re.search(TRUNK_LED, name):
                tally["arms"].append(primitive.effector.endswith(("hand", "elbow")))
            if name in RHYTHMIC:
                tally["rhythmic"].append(primitive.rhythm is not None)
            elif not re.search(EITHER, name):
                tally["single"].append(primitive.rhythm is None)
        rows.append({key: f"{np.mean(each):.1%} of {len(each)}" for key, each in tally.items()})
    titles = {
        "relevant": "An elbow or knee that sweeps 45° is relevant",
        "sweep": "It also keeps 70% of that sweep",
        "still": "A knee that sweeps under 20° in an upper-body class is not relevant",
        "drop": "A squat or duck keeps 80% of the pelvis's drop",
        "kicks": "A kick is led by a foot",
        "legs": "A squat, lunge, jog, walk, duck, sit or stand is led by a leg",
        "arms": "An arm movement is led by a hand or an elbow",
        "rhythmic": "A rhythmic class is found rhythmic",
        "single": "A single movement is not",
    }
    header = ["", *(f"{shots} example(s)" for shots in learnt)]
    print_table("Limbs", header, ([t, *(row[key] for row in rows)] for key, t in titles.items()))


def fidelity(primitives):
    errors = []
    for _, [taught], primitive in primitives:
        if primitive.effector.endswith("hand"):
            distances = cdist(*(path(m, primitive.effector) for m in (taught, primitive.motion())))
            errors.append(100 * np.sqrt(np.mean(distances.min(axis=1) ** 2)))
    row = [len(errors), *(f"{each:.1f} cm" for each in np.percentile(errors, (50, 95)))]
    print_table("The taught hand, from the path learnt", ["Examples", "Median RMS", "95%"], [row])


def rhythm(primitives):
    rows = []
    for name in RHYTHMIC:
        own = [(taught, primitive) for each, taught, primitive in primitives if each == name]
        kept, counted = [], Counter()
        for taught, primitive in own:
            if primitive.rhythm is None:
                continue
            way = primitive.effector, swing_axis(primitive)
            _, swing = swings(primitive.motion(), *way)
            if teachers := np.median([swings(motion, *way)[1] for motion in taught]):
                kept.append(swing / teachers)
            for cycles in (2, 5, 20):
                found, _ = swings(primitive.with_cycles(cycles).motion(), *way, swing / 2)
                counted[abs(found - cycles)] += 1
        exact = f"{counted[0]}, {counted[0] + counted[1]} of {counted.total()}"
        share = f"{np.median(kept):.0%} ({min(kept):.0%})" if kept else ""
        rows.append([name, f"{counted.total() // 3} of {len(own)}", share, exact])
    header = ["Class", "Rhythmic", "Swing kept (least)", "Beats right: exactly, within one"]
    print_table("Rhythm, from three people", header, rows)


def main(classes=None):
    classes = classes or examples()
    learnt = {
        shots: [
            (name, taught, learn_primitive(name, taught))
            for name, motions in classes.items()
            for taught in draws(motions, min(shots, len(motions)))
        ]
        for shots in (1, 3)
    }
    limbs(learnt)
    fidelity(learnt[1])
    rhythm(learnt[3])
    return learnt
