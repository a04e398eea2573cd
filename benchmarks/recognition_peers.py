"""The peers of the recogniser. They are given limb directions, on which they do best."""

from collections.abc import Mapping, Sequence

import numpy as np
from dtaidistance import dtw_ndim
from dtaidistance.subsequence.dtw import subsequence_alignment

from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.motion import Motion
from primitive_learning.evaluation.scoring import Scores, Trial, judge
from primitive_learning.training.labelled import Labelled

Examples = Mapping[str, Sequence[Motion]]

WINDOW = 32  # samples to which a clip is stretched
_LIMBS = [index for index, limb in enumerate(human.LIMBS) if not limb.endswith(("head", "hand"))]


def directions(motion: Motion, samples: int | None = None) -> Array:
    """(samples, 27) for the torso, arms and legs."""
    if samples:
        motion = motion.resample(np.linspace(*motion.times[[0, -1]], samples))
    return np.nan_to_num(human.limb_directions(motion.angles)[:, _LIMBS]).reshape(len(motion), -1)


def distances(queries: Sequence[Array], references: Sequence[Array]) -> Array:
    """(queries, references) by dtaidistance's compiled DTW."""
    block = (0, len(queries)), (len(queries), len(queries) + len(references))
    flat = dtw_ndim.distance_matrix_fast(
        [*queries, *references], block=block, compact=True, parallel=False
    )
    return np.reshape(flat, (len(queries), len(references)))


def nearest_by_dtw(examples: Examples, clips: Sequence[Motion]) -> list[str]:
    names, known = _flatten(examples)
    return [names[row.argmin()] for row in distances([*map(_with_velocity, clips)], known)]


def minirocket(examples: Examples, clips: Sequence[Motion]) -> list[str]:
    from aeon.classification.convolution_based import MiniRocketClassifier  # slow to import

    names, known = _flatten(examples)
    classifier = MiniRocketClassifier(random_state=0)
    classifier.fit(np.swapaxes(known, 1, 2), np.array(names))
    return list(classifier.predict(np.swapaxes([*map(_with_velocity, clips)], 1, 2)))


def subsequence_dtw_f1(examples: Examples, recordings: Sequence[Labelled]) -> float:
    """F1 at the threshold that suits these very recordings best, which flatters the peer."""
    queries = [(name, directions(clip)) for name, clips in examples.items() for clip in clips]
    matches = []
    for recording in recordings:
        series = directions(recording.motion)
        costs = np.array(
            [
                subsequence_alignment(query, series, use_c=True).matching_function()
                * np.sqrt(len(query))
                for _, query in queries
            ]
        )
        matches.append((costs.min(axis=0), [queries[row][0] for row in costs.argmin(axis=0)]))

    def f1(threshold: float) -> float:
        trials = []
        for recording, (costs, names) in zip(recordings, matches, strict=True):
            events, last = [], dict.fromkeys(examples, -np.inf)
            for frame in np.flatnonzero(costs < threshold):
                name, time = names[frame], recording.motion.times[frame]
                if time - last[name] > 0.7:
                    events.append((name, time, 1.0))
                last[name] = time
            labels = [label for label in recording.labels if label.name in examples]
            trials.append(Trial(recording, labels, judge(events, labels)))
        return Scores(list(examples), trials).summary()["f1"]

    every = np.concatenate([costs for costs, _ in matches])
    return max(map(f1, np.quantile(every, np.linspace(0.01, 0.6, 30))))


def _flatten(examples: Examples) -> tuple[list[str], list[Array]]:
    names = [name for name, clips in examples.items() for _ in clips]
    return names, [_with_velocity(clip) for clips in examples.values() for clip in clips]


def _with_velocity(clip: Motion) -> Array:
    path = directions(clip, WINDOW)
    return np.hstack([path, 4 * np.gradient(path, axis=0)])
