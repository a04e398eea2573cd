"""Fit the distance between two movements, so that one example names a stranger's clip."""

from dataclasses import asdict, replace

import numpy as np
from scipy.special import expit

from benchmarks import recognition_protocols as sets
from primitive_core.arrays import Array
from primitive_core.vocabulary import builtin_library
from primitive_perception.recognition.clips import moving_part
from primitive_perception.recognition.distance import Metric
from primitive_perception.recognition.limbs import Limbs
from primitive_perception.recognition.outlines import Outlines
from primitive_perception.recognition.settings import DISTANCE, DistanceSettings

_SEEN = (0.6, 1.0)  # shares of each clip that are compared
_STEP = 1.25  # the factor by which a setting is changed
_LEAST_GAIN = 0.001  # of accuracy, for which a change is kept


def fit_distance() -> DistanceSettings:
    """Climb from the present settings, one at a time, until none gains."""
    limbs = Limbs(builtin_library())
    data = [_clips(name, limbs) for name in ("utd_mhad", "kard", "precog", "msrc12")]

    def accuracy(settings: DistanceSettings) -> float:
        importance = 1.0 * ~np.isin(limbs.parts, ["neck", "left_hand", "right_hand"])
        metric = Metric(limbs, importance, 16, settings)
        return float(np.mean([_accuracy(metric, *each, seen) for each in data for seen in _SEEN]))

    best, reached, before = DISTANCE, accuracy(DISTANCE), None
    while best != before:
        before = best
        for name, value in asdict(before).items():
            for factor in (_STEP, 1 / _STEP):
                tried = replace(best, **{name: round(value * factor, 2)})
                if tried.by_distance < 1 and (found := accuracy(tried)) > reached + _LEAST_GAIN:
                    best, reached = tried, found
    print(f"Clips named from one example: {reached:.1%}")
    return best


def _clips(data: str, limbs: Limbs) -> tuple[Array, Array, Array]:
    """The person, the class and the limbs' vectors of each."""
    clips = [
        (sets.person(each), label.name, moving_part(each.motion.between(*label[:2]), limbs))
        for each in sets.odd(data)
        if not each.is_clip or sets.take(each) == 1
        for label in (each.labels[3:4] if data == "msrc12" else each.labels)
    ]
    people, names, paths = map(np.array, zip(*clips, strict=True))
    return people, np.unique(names, return_inverse=True)[1], limbs.vectors(paths)


def _accuracy(metric: Metric, people: Array, classes: Array, paths: Array, seen: float) -> float:
    """The chance that the nearest of one random stranger's example a class is of the clip's own."""
    span, members = (0, seen * (paths.shape[1] - 1)), np.eye(classes.max() + 1)[classes]
    outlines = Outlines.join([metric.outlines(path, span) for path in metric.vectors(paths)])
    chances = []
    for clip, own in enumerate(classes):
        others = np.flatnonzero(people != people[clip])
        found = metric.distances(outlines.take([clip]), outlines, others, metric.weights[None])
        farther = expit(50 * np.log(found / found[classes[others] == own, None]))
        beaten = (farther @ members[others] + 1e-9) / (members[others].sum(axis=0) + 1e-9)
        beaten[:, own] = 1
        chances += [beaten.prod(axis=1).mean()] if len(beaten) else []
    return float(np.mean(chances))
