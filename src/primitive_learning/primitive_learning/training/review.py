"""Checking a library for what will disappoint: primitives that are alike, and odd examples."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.distance import cdist

from primitive_core.arrays import Array
from primitive_core.errors import InputError
from primitive_core.library import Library
from primitive_core.motion import Motion
from primitive_core.primitive import Primitive
from primitive_learning.training.alignment import by_distance
from primitive_learning.training.examples import exemplar_motions, with_exemplars
from primitive_learning.training.labelled import Labelled, source_of
from primitive_perception.recognition.clips import ClipClassifier
from primitive_perception.recognition.limbs import Limbs, spread
from primitive_perception.segmentation.cleaning import outline

_FOLDS = 3
_MOST_EACH, _MOST_IN_ALL = 6, 200  # exemplars that are cross-validated
_CONFUSED = 1 / 3  # share of two primitives' examples that are taken for each other
_STATIONS = 24
# Distances between paths, as shares of their size. In UTD-MHAD the medians are 0.23 between one
# person's repeats, 0.42 between people, and 1.09 between movements.
_SAME = 0.28
_ODD, _ODD_RATIO = 0.7, 1.5  # and as a multiple of the distance between the other examples
_ODD_PAIR = 1.1  # where there are only two


def review(
    library: Library,
    examples: Mapping[str, Sequence[Motion]] | None = None,
    recordings: Sequence[Labelled] = (),
) -> list[str]:
    """Warnings for the user about a library that has just been learnt.

    Args:
        library: What to check.
        examples: What it was learnt from.
        recordings: What those were gathered from, so that a warning can name an example's file.
            Otherwise it gives its number, from 1.
    """
    warnings = [
        f"{one!r} and {other!r} can hardly be told apart: {reason}. If they are one movement, "
        "`primitives merge` them; if not, add examples or show the difference more clearly"
        for (one, other), reason in alike_pairs(library).items()
    ]
    for primitive in library:
        count = len(primitive.durations)
        own = (examples or {}).get(primitive.name, ())
        odd = [
            (len(own) == count and source_of(own[index], recordings)) or f"number {index + 1}"
            for index in odd_examples(primitive)
        ]
        if odd:
            listed = ", ".join(odd[:5]) + f" and {len(odd) - 5} more" * (len(odd) > 5)
            fault = "its two examples are unlike" if count == 2 else "unlike its other examples"
            warnings.append(f"{primitive.name!r}: {fault}: {listed}. Check the label and tracking")
    return warnings


def alike_pairs(library: Library) -> dict[tuple[str, str], str]:
    """The names of the pairs in a `library` that the recogniser will confuse, and how it shows."""
    names, counts = library.names, _confusions(library)
    typical = [each.with_cycles(2) if each.rhythm else each for each in library]
    distances = _distances([primitive.motion(rate=30) for primitive in typical])
    tested = counts.sum(axis=1)
    pairs = {}
    for one, other in zip(*np.triu_indices(len(library), 1), strict=True):
        wrong, both = counts[one, other] + counts[other, one], tested[one] + tested[other]
        if wrong >= max(2, _CONFUSED * both):
            reason = f"{wrong} of {both} examples, each left out, were taken for the other"
            pairs[names[one], names[other]] = reason
        elif distances[one, other] < _SAME and not (tested[one] and tested[other]):
            pairs[names[one], names[other]] = "the limbs take nearly the same path"
    return pairs


def odd_examples(primitive: Primitive) -> list[int]:
    """The indices of the exemplars of a `primitive` that are far from all the others."""
    count = len(primitive.durations)
    distances = _distances(exemplar_motions(primitive))
    if count < 3:
        return [0, 1] if count == 2 and distances[0, 1] > _ODD_PAIR else []
    nearest = np.sort(distances, axis=1)[:, 1]
    limit = max(_ODD, _ODD_RATIO * float(np.median(nearest)))
    return [int(index) for index in np.flatnonzero(nearest > limit)]


def _confusions(library: Library) -> NDArray[np.intp]:
    """(primitives, primitives) how often an exemplar that is held out is named as each.

    A primitive's only exemplar cannot be held out.
    """
    counts = np.zeros((len(library), len(library)), dtype=np.intp)
    each = min(_MOST_EACH, _MOST_IN_ALL // len(library))
    if len(library) < 2 or each < 2:
        return counts
    sampled = [with_exemplars(p, spread(len(p.durations), each)) for p in library]
    for fold in range(_FOLDS):
        held = list(_held_out(sampled, fold))
        if not any(clips for _, clips in held):
            continue
        rest = Library(primitive for primitive, _ in held)
        classifier = ClipClassifier(rest, Limbs(rest))
        for row, (_, clips) in enumerate(held):
            for clip in clips:
                with suppress(InputError):  # it has none of the limbs that the recogniser compares
                    counts[row, classifier.probabilities(clip).argmax()] += 1
    return counts


def _held_out(
    primitives: Sequence[Primitive], fold: int
) -> Iterator[tuple[Primitive, list[Motion]]]:
    """Each primitive without this fold's exemplars, and those exemplars."""
    for primitive in primitives:
        count = len(primitive.durations)
        out = range(fold, count, _FOLDS) if count > 1 else range(0)
        kept = with_exemplars(primitive, [index for index in range(count) if index not in out])
        yield kept, [clip for n, clip in enumerate(exemplar_motions(primitive)) if n in out]


def _distances(motions: Sequence[Motion]) -> Array:
    """(motions, motions) between the limbs' paths from their first pose, relative to their size."""
    joints = tuple(dict.fromkeys(joint for motion in motions for joint in motion.joints))
    outlines = (np.nan_to_num(outline(motion.select(joints))) for motion in motions)
    paths = np.array([by_distance(path - path[0], _STATIONS).ravel() for path in outlines])
    sizes = np.linalg.norm(paths, axis=1) + 1e-9
    return 2 * cdist(paths, paths) / (sizes[:, None] + sizes)
