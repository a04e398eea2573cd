"""Matching the part of a movement seen so far with the beginnings of the exemplars.

The filter weighs one tick at a time, so a movement can be like a primitive at every tick and still
not be it. Here the stretch is taken whole. Its distance from the exemplars is set beside its
distance from movement that is no primitive: a stranger's wave is far from the exemplars, but much
farther from everything else.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from primitive_core.arrays import Array
from primitive_core.compiled import kernel
from primitive_core.library import Library
from primitive_core.primitive import Primitive
from primitive_perception.recognition import background
from primitive_perception.recognition.distance import Metric, distances
from primitive_perception.recognition.limbs import Limbs, spread
from primitive_perception.recognition.outlines import Outlines
from primitive_perception.recognition.resampling import RATE
from primitive_perception.recognition.shortlist import LENGTH, Shortlister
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
_FAMILIAR = 0.85  # share of the distance from everyday movement, within which a window is refined
_NUDGES = np.array([(first, last) for first in (0, -1, 1) for last in (0, -1, 1)])
_NUDGE_STEPS = (0.12, 0.06, 0.03)  # shares of a window's length
_RIVALS = 2  # primitives that are tried besides the proposed one

_ordinary: dict[bytes, Outlines] = {}  # by the metric; kept so that a lesson is soon in use


class Likeness(NamedTuple):
    """How a stretch compares with the beginnings of one primitive's exemplars.

    Attributes:
        primitive: Its index.
        distance: From the nearest few.
        phase: At which the nearest ends.
        seconds: How long that typically takes.
        rarity: Its own distance from synthetic everyday movement.
    """

    primitive: int
    distance: float
    phase: float
    seconds: float
    rarity: float


class Match(NamedTuple):
    """How far a stretch is from the templates.

    Attributes:
        primitives: The proposed one, and then its likeliest rivals.
        ordinary: The distance from synthetic everyday movement.
        recorded: The distance from the library's background; infinite if there is none.
        repeat: The same, found exactly, if the stretch is much like a part of the background.
    """

    primitives: list[Likeness]
    ordinary: float
    recorded: float
    repeat: float


class Matcher:
    """The templates of a library.

    Args:
        library: The primitives and their background.
        limbs: How poses are described.

    Attributes:
        metric: Its `vectors` are what `match` takes.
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
        self._shortlister = Shortlister(self._templates, self._bounds, metric)
        rarities = [*map(self._rarity, range(self._bounds[self._count]))]
        self._facts = np.column_stack([np.concatenate(timings), rarities])
        standing = metric.vectors(limbs.vectors(np.zeros((2, len(limbs.joints)))))
        self.match(standing, 0, 0)  # compiles

    def match(self, vectors: Array, start: float, proposed: int) -> Match:
        """Compare a stretch with the templates.

        Args:
            vectors: (ticks, vectors, 3) from `metric.vectors`, up to the present.
            start: The tick among them at which the stretch begins.
            proposed: A primitive that is tried, however far it seems at first.
        """
        query = self.metric.outlines(vectors, (start, len(vectors) - 1))
        found = self._shortlister.nearest(query)
        model = *self._templates, self._weights, self.metric.terms, self._facts
        rows, ordinary, recorded, window = _compare(*query, *found, proposed, *model)
        repeat = self._repeat(query, window) if recorded < _FAMILIAR * ordinary else np.inf
        primitives = [Likeness(int(row[0]), *row[1:]) for row in rows.tolist()]
        return Match(primitives, ordinary, recorded, repeat)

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

    def _rarity(self, template: int) -> float:
        query = self._templates.take([template])
        nearest = self._shortlister.nearest(query, self._count)[0][0]
        return _mean_of_least(
            self.metric.distances(query, self._templates, nearest, self._weights[-1:])
        )

    def _ordinary(self) -> Outlines:
        if (key := self.metric.key) not in _ordinary:
            if len(_ordinary) > 8:
                _ordinary.clear()
            joints = len(self._limbs.joints)
            babbling = self._outlines(background.babbling(joints), _BABBLING_SPANS)
            gestures = self._outlines(background.gestures(joints), _GESTURE_SPANS)
            _ordinary[key] = Outlines.join([babbling, gestures])
        return _ordinary[key]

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

    def _repeat(self, query: Outlines, template: int) -> float:
        """The distance from a window of the background, once its ends are moved to fit best."""
        vectors, span = self._windows[template - self._bounds[-2]]
        for step in _NUDGE_STEPS:
            spans = np.clip(span + _NUDGES * step * np.ptp(span), 0, len(vectors) - 1)
            tried, every = self.metric.outlines(vectors, spans), np.arange(len(spans))
            found = self.metric.distances(query, tried, every, self._weights[-1:])
            span = spans[found.argmin()]
        return float(found.min())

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
def _compare(
    path: Array,
    query: Array,
    nearest: NDArray[np.intp],
    least: Array,
    proposed: int,
    paths: Array,
    figures: Array,
    weights: Array,
    terms: Array,
    facts: Array,
) -> tuple[Array, float, float, int]:
    """Warp the shortlists of the proposed primitive, its rivals, and the movement that is none.

    Returns:
        A row of `Likeness` for each primitive; the distances from synthetic movement and from the
        background; and the background's nearest template.
    """
    primitives = len(weights) - 2
    tried = min(primitives, 1 + _RIVALS)
    groups = np.arange(primitives - tried, len(nearest))
    for rank in range(tried):
        groups[rank] = least[:primitives].argmin() if rank else proposed
        least[groups[rank]] = np.inf
    chosen = np.empty(len(groups) * LENGTH, np.intp)
    counted = np.empty((len(chosen), weights.shape[1]), np.float32)
    for n in range(len(chosen)):
        chosen[n] = nearest[groups[n // LENGTH], n % LENGTH]
        for v in range(weights.shape[1]):
            counted[n, v] = weights[groups[n // LENGTH], v]
    found = distances(path[0], query[0], paths, figures, chosen, counted, terms).reshape(-1, LENGTH)

    rows = np.empty((tried, 5))
    for rank in range(tried):
        row, fact = rows[rank], facts[nearest[groups[rank], found[rank].argmin()]]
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
