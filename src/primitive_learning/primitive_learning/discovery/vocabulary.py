"""The whole of discovery: filter, segment, group, cluster, and make a primitive of each cluster."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.errors import InputError
from primitive_core.gaps import unbroken_stretches
from primitive_core.library import MAX_PRIMITIVES, Library
from primitive_core.motion import Label, Motion
from primitive_core.primitive import NONE, Primitive
from primitive_learning.discovery.clustering import LEFTOVER, MOST_CHOSEN, Assignment, ShapeClusters
from primitive_learning.discovery.exemplars import choose_exemplars
from primitive_learning.discovery.movements import LONGEST, Movement, find_movements
from primitive_learning.discovery.naming import name_for
from primitive_learning.discovery.shapes import exemplar_shapes, resembles, shape
from primitive_learning.discovery.tolerance import clusters_within
from primitive_learning.training.examples import learn_primitive
from primitive_perception.recognition import Recognizer
from primitive_perception.segmentation.filtering import (
    CUTOFF,
    without_reference_pose,
    zero_phase_filter,
)

#: Wraps the items of a stage, given its title, as a progress bar does.
Progress = Callable[[Sequence[Any], str], Iterable[Any]]

_RATE = 60.0  # Hz at which the recordings are kept, unless the cutoff needs more
_PIECE = 300.0  # seconds that share one set of thresholds
_TAKE = 120.0  # seconds of a long recording that count as one take
_MARGIN = 0.05  # seconds kept either side of an exemplar
_LEAST_GAP, _MOST_BACKGROUND = 0.5, 120.0  # seconds


class Stretch(NamedTuple):
    """A filtered, unbroken part of the recording with this number."""

    recording: int
    motion: Motion


class Occurrence(NamedTuple):
    """A movement in the stretch with this number, and its primitive, or "none" for a leftover."""

    stretch: int
    movement: Movement
    name: str


@dataclass(frozen=True, eq=False)
class Discovery:
    """A vocabulary, and where it was found.

    Attributes:
        library: The known primitives, if any, and then those discovered, the commonest first.
        stretches: The recordings, filtered.
        occurrences: Every movement, in the order of the recordings and of time.
    """

    library: Library
    stretches: list[Stretch]
    occurrences: list[Occurrence]

    def labels(self, recording: int) -> list[Label]:
        """Where each primitive occurs in one recording.

        Args:
            recording: Its place among the recordings given, from 0.
        """
        return [
            Label(movement.start, movement.end, name)
            for stretch, movement, name in self.occurrences
            if name != NONE and self.stretches[stretch].recording == recording
        ]


def discover(
    recordings: Iterable[Motion],
    *,
    clusters: int | None = None,
    tolerance: float | None = None,
    known: Library | None = None,
    cutoff: float = CUTOFF,
    seed: int = 0,
    progress: Progress = lambda items, _: items,
) -> Discovery:
    """Find the movements in unlabelled recordings, and make a primitive of each sort.

    Args:
        recordings: Read one at a time, so a generator keeps the memory low.
        clusters: How many new primitives to make. By default the data decides.
        tolerance: Or make as few as stand for their members within this RMS error, in radians.
        known: Primitives that guide the grouping of strokes, and keep their names.
        cutoff: Of the low-pass filter, in Hz.
        seed: The same seed gives the same library.
        progress: Told of each stage.
    """
    if clusters is not None and not 1 <= clusters <= MAX_PRIMITIVES:
        raise InputError(f"the number of clusters must be from 1 to {MAX_PRIMITIVES}")
    if tolerance is not None and not 0 < tolerance < math.inf:
        raise InputError("the tolerance must be an angle above 0")
    stretches = [
        Stretch(number, zero_phase_filter(part, cutoff, max_rate=max(_RATE, 4 * cutoff)))
        for number, recording in enumerate(recordings)
        for part in unbroken_stretches(without_reference_pose(recording.select(human.JOINTS)))
    ]
    found = list(_occurrences(stretches, known, progress))
    fresh = [number for number, occurrence in enumerate(found) if occurrence.name == NONE]
    _check_enough(stretches, len(found), len(fresh), clusters)

    primitives = list(known or ())
    if len(fresh) > 1:
        unnamed = [found[number] for number in fresh]
        shapes = np.array([shape(each.movement) for each in progress(unnamed, "Comparing them")])
        examples = [_frames(stretches, occurrence) for occurrence in unnamed]
        assignment = _cluster(
            shapes, _takes(stretches, unnamed), examples, clusters, tolerance, seed
        )
        if not known:
            _check_repeats(assignment)
        for members in progress(_commonest_first(assignment), "Making primitives"):
            chosen = choose_exemplars([unnamed[m].movement for m in members], shapes[members])
            primitive = _primitive([examples[m] for m in members[chosen]], primitives)
            primitives.append(primitive)
            for member in members:
                found[fresh[member]] = unnamed[member]._replace(name=primitive.name)
    background = [*(known.background if known else ()), *_background(stretches, found, seed)]
    return Discovery(Library(primitives, background), stretches, found)


def _occurrences(
    stretches: Sequence[Stretch], known: Library | None, progress: Progress
) -> Iterator[Occurrence]:
    recognizer = Recognizer(known) if known else None
    pieces = [
        (number, last)
        for number, (_, motion) in enumerate(stretches)
        for last in np.linspace(
            motion.times[0], motion.times[-1], 1 + max(1, round(motion.duration / _PIECE))
        )[1:]
    ]
    exemplars = {primitive.name: exemplar_shapes(primitive) for primitive in known or ()}
    resume = dict[int, float]()
    for number, last in progress(pieces, "Finding movements"):
        whole = stretches[number].motion
        piece = whole.between(resume.get(number, -math.inf), last)
        events = recognizer.recognize(piece) if recognizer else []
        movements = find_movements(piece, [event.decided_at for event in events])
        if last < whole.times[-1]:  # the next piece takes up whatever this one may have cut short
            movements = [each for each in movements if each.end < last - 2 * LONGEST]
            resume[number] = max([last - 3 * LONGEST, *(each.end for each in movements[-1:])])
        for movement in movements:
            names = (e.name for e in events if movement.start <= e.decided_at < movement.end)
            name = next(names, NONE)
            if name != NONE and not resembles(movement, exemplars[name]):
                name = NONE
            yield Occurrence(number, movement, name)


def _check_enough(
    stretches: Sequence[Stretch], found: int, fresh: int, clusters: int | None
) -> None:
    seconds = sum(stretch.motion.duration for stretch in stretches)
    if not found:
        raise InputError(
            f"nothing moves in the {seconds:.1f} s in which a person is tracked; check the "
            "recording with `primitives inspect`, or use one in which the limbs move"
        )
    if found == fresh == 1:
        raise InputError(
            f"found only one movement in {seconds:.1f} s, too few to discover from; add recordings "
            "that show each movement a few times, or name this one with `primitives learn`"
        )
    if clusters is not None and clusters > fresh:
        sort = "movements" if found == fresh else "movements that are not already known"
        raise InputError(
            f"{clusters} clusters were asked for, but there are only {fresh} {sort}; ask for "
            "fewer, leave --clusters out, or add recordings"
        )


def _check_repeats(assignment: Assignment) -> None:
    if (assignment == LEFTOVER).all():
        raise InputError(
            f"none of the {len(assignment)} movements found is made twice; add recordings in which "
            f"they are repeated, or keep each as it is with --clusters {len(assignment)}"
        )


def _takes(stretches: Sequence[Stretch], found: Sequence[Occurrence]) -> Assignment:
    """(movements,) a number for the take that each is in: a recording, or part of a long one."""
    takes, opened = [], (-1, 0.0)
    for stretch, movement, _ in found:
        recording = stretches[stretch].recording
        new = recording != opened[0] or movement.start - opened[1] > _TAKE
        opened = (recording, movement.start) if new else opened
        takes.append(new)
    return np.cumsum(takes)


def _cluster(
    shapes: Array,
    takes: Assignment,
    examples: Sequence[Motion],
    clusters: int | None,
    tolerance: float | None,
    seed: int,
) -> Assignment:
    if clusters is not None:
        return ShapeClusters(shapes, takes, clusters, seed, must=True).assign(clusters)
    if tolerance is not None:
        return clusters_within(shapes, takes, examples, tolerance, seed)
    options = ShapeClusters(shapes, takes, min(MOST_CHOSEN, max(1, 2 * len(shapes) // 3)), seed)
    assignment = options.assign_naturally()
    _, which, sizes = np.unique(assignment, return_inverse=True, return_counts=True)
    return np.where(sizes[which] > 1, assignment, LEFTOVER)


def _commonest_first(assignment: Assignment) -> list[Assignment]:
    labels = np.unique(assignment[assignment != LEFTOVER])
    members = [np.flatnonzero(assignment == label) for label in labels]
    return sorted(members, key=lambda each: (-len(each), each[0]))


def _primitive(exemplars: Sequence[Motion], others: Sequence[Primitive]) -> Primitive:
    primitive = learn_primitive("unnamed", exemplars)
    return replace(primitive, name=name_for(primitive, {other.name for other in others}))


def _frames(stretches: Sequence[Stretch], occurrence: Occurrence) -> Motion:
    start, end = occurrence.movement.start, occurrence.movement.end
    return stretches[occurrence.stretch].motion.between(start - _MARGIN, end + _MARGIN)


def _background(
    stretches: Sequence[Stretch], found: Sequence[Occurrence], seed: int
) -> list[Motion]:
    """A sample of what lies between the primitives: rest, fidgeting and the leftovers."""
    edges = [[float(motion.times[0])] for _, motion in stretches]
    for stretch, movement, name in found:
        if name != NONE:
            edges[stretch] += movement.start, movement.end
    gaps = [
        motion.between(start, min(end, start + 2 * LONGEST))
        for (_, motion), times in zip(stretches, edges, strict=True)
        for start, end in np.reshape([*times, motion.times[-1]], (-1, 2))
        if end - start >= _LEAST_GAP
    ]
    order = np.random.default_rng(seed).permutation(len(gaps))
    fits = np.cumsum([gaps[gap].duration for gap in order]) <= _MOST_BACKGROUND
    return [gaps[gap] for gap in np.sort(order[fits])]
