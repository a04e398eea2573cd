"""Matching the part of a movement seen so far with the beginnings of the exemplars.

The filter weighs one tick at a time, so a movement can be like a primitive at every tick and still
not be it. Here the stretch is taken whole. Its distance from the exemplars is set beside its
distance from movement that is no primitive: a stranger's wave is far from the exemplars, but much
farther from everything else.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from primitive_core.arrays import Array
from primitive_core.compiled import kernel
from primitive_core.library import Library
from primitive_core.primitive import Primitive
from primitive_perception.recognition import background
from primitive_perception.recognition.distance import Metric, distances
from primitive_perception.recognition.limbs import Limbs, spread
from primitive_perception.recognition.outlines import Outlines, describe
from primitive_perception.recognition.resampling import RATE
from primitive_perception.recognition.shortlist import (
    LENGTH,
    Sketches,
    rough_distances,
    shortlist,
    sketch,
)
from primitive_perception.recognition.variation import with_twin

_SAMPLES = 16
_SPANS = np.outer([0.43, 0.55, 0.68, 0.83, 1.0], (0, 1))  # of phase: the exemplars' beginnings
_LONGER_BOUTS, _LONGER_SPANS = (3, 4), _SPANS[2:]  # cycles, of a rhythmic primitive
_MOST_EXEMPLARS = 10
_MOST_TICKS = 4 * RATE  # at which an exemplar is sampled
_BABBLING_SPANS = np.array([[0, 0.3], [0, 0.5], [0.5, 1], [0, 1]])  # of each synthetic movement
_GESTURE_SPANS = np.array([[0, 0.45], [0, 0.7], [0, 1]])
_NEIGHBOURS = 3  # a group's nearest templates, whose distances are averaged
_WINDOWS = np.round(9 * 1.4 ** np.arange(9)).astype(int)  # ticks; recorded background is cut so
_MOST_WINDOWS = 1500  # of the older background
_NUDGES = np.array([(first, last) for first in (0, -1, 1) for last in (0, -1, 1)])
_NUDGE_STEPS = (0.12, 0.06, 0.03)  # shares of a window's length
_AT_ONCE = 32  # synthetic movements that are described together, which bounds the memory used
_RIVALS = 2  # primitives that are tried besides the proposed one

_ordinary: dict[bytes, Outlines] = {}  # of the latest metric; kept so that a lesson is soon in use


class Templates(NamedTuple):
    """What a stretch is compared with.

    There is a group for each primitive, then one of synthetic everyday movement, and last one of
    the library's background, if it has any.

    Attributes:
        sampling: The metric's.
        outlines: Of all the groups.
        sketches: Of those.
        weights: (groups, vectors) how much each vector counts.
        facts: (the primitives' templates, 3) the phase at which each ends, how many seconds that
            typically takes, and its rarity: its own distance from synthetic everyday movement.
    """

    sampling: tuple[int, Array, float]
    outlines: Outlines
    sketches: Sketches
    weights: Array
    facts: Array


class Matcher:
    """The templates of a library.

    Args:
        library: The primitives and their background.
        limbs: How poses are described.

    Attributes:
        metric: Its `vectors` are what `compare` takes.
        templates: What it compares them with.
        spreads: For each primitive, the median distance between its exemplars; 0 if it has one.
    """

    def __init__(self, library: Library, limbs: Limbs) -> None:
        importance = np.sqrt([limbs.importance(primitive) for primitive in library])
        self._limbs, self._count = limbs, len(library)
        self.metric = metric = Metric(limbs, importance.max(axis=0), _SAMPLES)
        self._weights = np.array([*map(metric.weigh, importance), *[metric.weights] * 2])
        self._windows: list[tuple[Array, Array]] = []  # the vectors and the span of each
        groups, timings, self.spreads = zip(
            *map(self._beginnings, library, [library] * len(library), self._weights), strict=True
        )
        groups = (*groups, self._ordinary(), *self._recorded(library))
        self._templates = Outlines.join(groups)
        self._bounds = np.cumsum([0, *(len(group.paths) for group in groups)])
        (paths, figures), ordinary = self._templates, slice(*self._bounds[self._count :][:2])
        _ordinary.clear()
        _ordinary[metric.key] = Outlines(paths[ordinary], figures[ordinary])  # views, not copies

        sketches = sketch(self._templates, self._bounds, metric)
        rarities = _rarities(self._templates, sketches, self._count)
        facts = np.column_stack([np.concatenate(timings), rarities])
        self.templates = Templates(metric.sampling, self._templates, sketches, self._weights, facts)

    def repeat(self, vectors: Array, start: float, template: int) -> float:
        """A stretch's distance from a window of the background, once its ends are moved to fit.

        Args:
            vectors: As for `compare`.
            start: Likewise.
            template: The window, as `compare` gives it.
        """
        query = self.metric.outlines(vectors, (start, len(vectors) - 1))
        recorded, span = self._windows[template - self._bounds[-2]]
        for step in _NUDGE_STEPS:
            spans = np.clip(span + _NUDGES * step * np.ptp(span), 0, len(recorded) - 1)
            tried, every = self.metric.outlines(recorded, spans), np.arange(len(spans))
            found = self.metric.distances(query, tried, every, self._weights[-1:])
            span = spans[found.argmin()]
        return float(found.min())

    def _beginnings(
        self, primitive: Primitive, library: Library, weights: Array
    ) -> tuple[Outlines, Array, float]:
        """The beginnings of the exemplars and their mean; their phases and seconds; the spread."""
        forms = [(primitive, _SPANS)]
        if primitive.rhythm:
            forms += [(primitive.with_cycles(cycles), _LONGER_SPANS) for cycles in _LONGER_BOUTS]
        outlines, timings = [], []
        for form, spans in forms:
            ticks = int(np.clip(round(form.typical_duration * RATE), _SAMPLES, _MOST_TICKS))
            poses = with_twin(form, library, self._limbs, ticks + 1, _MOST_EXEMPLARS)
            if len(poses) > 1:
                poses = np.concatenate([poses, poses.mean(axis=0, keepdims=True)])
            outlines.append(self._outlines(poses, spans))
            timings += [np.outer(spans[:, 1], (1, form.typical_duration))] * len(poses)
        wholes = np.arange(len(outlines[0].paths))[len(_SPANS) - 1 : -1 : len(_SPANS)]
        apart = [
            self.metric.distances(outlines[0].take([whole]), outlines[0], wholes[:n], weights[None])
            for n, whole in enumerate(wholes)
            if n
        ]
        typical = float(np.median(np.concatenate(apart))) if apart else 0.0
        return Outlines.join(outlines), np.concatenate(timings), typical

    def _ordinary(self) -> Outlines:
        if known := _ordinary.get(self.metric.key):
            return known
        joints = len(self._limbs.joints)
        kinds = (background.babbling, _BABBLING_SPANS), (background.gestures, _GESTURE_SPANS)
        return Outlines.join(
            [
                self._outlines(movements[first : first + _AT_ONCE], spans)
                for movements, spans in ((made(joints), spans) for made, spans in kinds)
                for first in range(0, len(movements), _AT_ONCE)
            ]
        )

    def _recorded(self, library: Library) -> Sequence[Outlines]:
        """Overlapping windows of the background, of many lengths; nothing if there is none."""
        newest, older = background.recorded(library.background, self._limbs.joints)
        every = 1 + sum(len(_windows(len(poses))) for poses in older) // _MOST_WINDOWS
        outlines = []
        for number, poses in enumerate([*newest, *older]):
            spans, vectors = _windows(len(poses)), self.metric.vectors(self._limbs.vectors(poses))
            if number >= len(newest):
                spans = spans[spread(len(spans), 1 + len(spans) // every)]
            outlines.append(self.metric.outlines(vectors, spans))
            self._windows += [(vectors, span) for span in spans]
        return [Outlines.join(outlines)] if outlines else []

    def _outlines(self, movements: Sequence[Array] | Array, spans: Array) -> Outlines:
        """Of each (ticks, joints) movement, the (stretches, 2) spans, as shares of its length."""
        lengths = np.array([len(poses) for poses in movements])[:, None, None]
        firsts = lengths.cumsum(axis=0) - lengths
        vectors = self.metric.vectors(self._limbs.vectors(np.concatenate(movements)))
        return self.metric.outlines(vectors, (firsts + spans * (lengths - 1)).reshape(-1, 2))


def _windows(ticks: int) -> Array:
    """(windows, 2) first and last ticks."""
    spans = [(at, at + n) for n in _WINDOWS for at in range(0, ticks - n, max(2, n // 6))]
    return np.array([*spans, (0, ticks - 1)])


@kernel(nogil=True)
def _rarities(templates: Outlines, sketches: Sketches, primitives: int) -> Array:
    """The distance of each of the primitives' templates from synthetic everyday movement."""
    (paths, figures), rarities = templates, np.empty(sketches.bounds[primitives])
    weights = sketches.weights.reshape(1, -1)
    for n in range(len(rarities)):
        rough = rough_distances(paths[n : n + 1], figures[n : n + 1], sketches)
        nearest = shortlist(rough, sketches.bounds, primitives)
        found = distances(paths[n], figures[n], paths, figures, nearest, weights, sketches.terms)
        rarities[n] = _mean_of_least(found)
    return rarities


@kernel(nogil=True)
def compare(
    vectors: Array, start: float, proposed: int, templates: Templates
) -> tuple[Array, float, float, int]:
    """Warp the shortlists of the proposed primitive, its rivals, and the movement that is none.

    Args:
        vectors: (ticks, vectors, 3) from `metric.vectors`, up to the present.
        start: The tick among them at which the stretch begins.
        proposed: A primitive that is tried, however far it seems at first.
        templates: A `Matcher`'s.

    Returns:
        A row for the proposed primitive, and for each of its likeliest rivals: its index, the
        distance from its nearest few templates, and the `facts` of the nearest. Then the distance
        from synthetic movement; that from the background, which is infinite if there is none; and
        the background's nearest template.
    """
    sampling, (paths, figures), sketches, weights, facts = templates
    span, bounds = np.empty((1, 2)), sketches.bounds
    span[0, 0], span[0, 1] = start, len(vectors) - 1
    path, query = describe(vectors, span, *sampling)
    rough, least = rough_distances(path, query, sketches), np.full(len(weights) - 2, np.inf)
    for group in range(len(least)):
        for value in rough[bounds[group] : bounds[group + 1]]:
            least[group] = min(least[group], value)
    tried = min(len(least), 1 + _RIVALS)
    groups = np.arange(len(least) - tried, len(bounds) - 1)
    for rank in range(tried):
        groups[rank] = least.argmin() if rank else proposed
        least[groups[rank]] = np.inf

    chosen = np.empty(len(groups) * LENGTH, np.intp)
    counted = np.empty((len(chosen), weights.shape[1]), np.float32)
    for rank in range(len(groups)):
        group = int(groups[rank])
        for n, template in enumerate(shortlist(rough, bounds, group)):
            chosen[rank * LENGTH + n] = template
            for v in range(weights.shape[1]):
                counted[rank * LENGTH + n, v] = weights[group, v]
    found = distances(path[0], query[0], paths, figures, chosen, counted, sketches.terms)
    found, nearest = found.reshape(-1, LENGTH), chosen.reshape(-1, LENGTH)

    rows = np.empty((tried, 5))
    for rank in range(tried):
        row, fact = rows[rank], facts[nearest[rank, found[rank].argmin()]]
        row[0], row[1] = groups[rank], _mean_of_least(found[rank])
        row[2], row[3], row[4] = fact[0], fact[1], fact[2]
    recorded = found[-1].min() + 1e-3 if len(groups) > tried + 1 else np.inf
    return rows, _mean_of_least(found[tried]), recorded, nearest[-1, found[-1].argmin()]


@kernel(nogil=True)
def _mean_of_least(found: Array) -> float:
    left, mean = found.copy(), 1e-3
    for _ in range(_NEIGHBOURS):
        best = left.argmin()
        mean, left[best] = mean + left[best] / _NEIGHBOURS, np.inf
    return mean
