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
from primitive_perception.recognition.limbs import Limbs, spread
from primitive_perception.recognition.outlines import Metric, Outlines
from primitive_perception.recognition.resampling import RATE
from primitive_perception.recognition.variation import with_twin

_SAMPLES = 16
_PREFIXES = np.array([0.43, 0.55, 0.68, 0.83, 1.0])  # phases at which the exemplars are cut off
_LONGER_BOUTS, _LONGER_PREFIXES = (3, 4), _PREFIXES[2:]  # cycles, of a rhythmic primitive
_MOST_EXEMPLARS = 10
_MOST_TICKS = 4 * RATE  # at which an exemplar is sampled
_ORDINARY_SPANS = np.array([[0, 0.3], [0, 0.5], [0.5, 1], [0, 1]])  # of each synthetic movement
_WINDOWS = np.round(9 * 1.4 ** np.arange(9)).astype(int)  # ticks; recorded background is cut so
_MOST_WINDOWS = 1500  # of the older background
_FAMILIAR = 0.85  # share of the distance from everyday movement, within which a window is refined
_NUDGES = np.array([(first, last) for first in (0, -1, 1) for last in (0, -1, 1)])
_NUDGE_STEPS = (0.12, 0.06, 0.03)  # shares of a window's length
_SHORTLIST, _RIVALS = 6, 4  # so many templates of a group are warped, for so many rival primitives

_ordinary: dict[bytes, Outlines] = {}  # by the metric; kept so that a lesson is soon in use


class Match(NamedTuple):
    """How far a stretch is from each group of templates. Infinite where a group was not tried.

    Attributes:
        distances: (primitives,) from the nearest beginning of an exemplar of each.
        phases: (primitives,) the phase at which that beginning ends.
        seconds: (primitives,) how long it typically takes.
        sizes: (primitives,) the stretch's size, as a share of that beginning's.
        speeds: (primitives,) its top speed, as a share of the exemplars'.
        ordinary: The distance from synthetic everyday movement.
        recorded: The distance from the library's background.
        repeat: The same, found exactly, if the stretch is much like a part of the background.
    """

    distances: Array
    phases: Array
    seconds: Array
    sizes: Array
    speeds: Array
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
    """

    def __init__(self, library: Library, limbs: Limbs) -> None:
        importance = np.sqrt([limbs.importance(primitive) for primitive in library])
        self._limbs, self._count = limbs, len(library)
        self.metric = Metric(limbs, importance.max(axis=0), _SAMPLES)
        self._windows: list[tuple[Array, Array]] = []  # the vectors and the span of each
        groups, phases, seconds, speeds = zip(
            *(self._beginnings(p, library) for p in library), strict=True
        )
        groups = (*groups, self._ordinary(), *self._recorded(library))
        self._templates = Outlines.join(groups)
        self._phases, self._seconds = np.concatenate(phases), np.concatenate(seconds)
        self._speeds = np.nan_to_num(speeds).T
        sizes = [len(group.paths) for group in groups]
        self._bounds = np.cumsum([0, *sizes])
        weights = [*map(self.metric.weigh, importance), *[self.metric.weights] * 2]
        self._own_weights = np.transpose(weights[:-2])
        self._weights = np.repeat(np.transpose(weights[: len(groups)]), sizes, axis=1).copy()
        self.match(
            self.metric.vectors(limbs.vectors(np.zeros((2, len(limbs.joints))))), 0, 0
        )  # compiles

    def match(self, vectors: Array, start: float, proposed: int) -> Match:
        """Compare a stretch with the templates.

        Args:
            vectors: (ticks, vectors, 3) from `metric.vectors`, up to the present.
            start: The tick among them at which the stretch begins.
            proposed: A primitive that is tried, however far it seems at first.
        """
        query = self.metric.outlines(vectors, (start, len(vectors) - 1))
        coarse = self.metric.coarse(query, self._templates, self._weights)
        groups, chosen = _shortlist(coarse, self._bounds, proposed, self._count)
        warped = self.metric.warped(query, self._templates, self._weights, chosen.ravel())
        totals = coarse[chosen] + warped.reshape(chosen.shape)
        distances, nearest = np.full(self._count + 2, np.inf), np.zeros(self._count + 2, int)
        best = np.arange(len(groups)), totals.argmin(axis=1)
        distances[groups], nearest[groups] = totals[best] + 1e-3, chosen[best]
        own, (ordinary, recorded) = nearest[:-2], distances[-2:].tolist()
        repeat = self._repeat(query, nearest[-1]) if recorded < _FAMILIAR * ordinary else np.inf
        weights = self._own_weights * query.tracked
        sizes = _share(query.sizes[:, 0], self._templates.sizes[:, own], weights)
        speeds = _share(_top_speeds(vectors), self._speeds, weights)
        beginnings = self._phases[own], self._seconds[own], sizes, speeds
        return Match(distances[:-2], *beginnings, ordinary, recorded, repeat)

    def _beginnings(
        self, primitive: Primitive, library: Library
    ) -> tuple[Outlines, Array, Array, Array]:
        """The beginnings of the exemplars and their mean; their phases, seconds and top speeds."""
        forms = [(primitive, _PREFIXES)]
        if primitive.rhythm:
            forms += [(primitive.with_cycles(cycles), _LONGER_PREFIXES) for cycles in _LONGER_BOUTS]
        outlines, phases, seconds, speeds = [], [], [], []
        for form, prefixes in forms:
            ticks = int(np.clip(round(form.typical_duration * RATE), _SAMPLES, _MOST_TICKS))
            poses = with_twin(form, library, self._limbs, ticks + 1, _MOST_EXEMPLARS)
            if len(poses) > 1:
                poses = np.concatenate([poses, poses.mean(axis=0, keepdims=True)])
            outlines += [self._outlines(path, np.outer(prefixes, (0, ticks))) for path in poses]
            top = _top_speeds(self.metric.vectors(self._limbs.vectors(poses))).mean(axis=0)
            speeds.append(top * ticks / (form.typical_duration * RATE))
            phases += [prefixes] * len(poses)
            seconds += [prefixes * form.typical_duration] * len(poses)
        return Outlines.join(outlines), np.concatenate(phases), np.concatenate(seconds), speeds[0]

    def _ordinary(self) -> Outlines:
        if (key := self.metric.key) not in _ordinary:
            if len(_ordinary) > 8:
                _ordinary.clear()
            movements = background.babbling(len(self._limbs.joints))
            _ordinary[key] = Outlines.join(
                [self._outlines(poses, _ORDINARY_SPANS * (len(poses) - 1)) for poses in movements]
            )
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
        weights = np.repeat(self.metric.weights[:, None], len(_NUDGES), axis=1)
        for step in _NUDGE_STEPS:
            spans = np.clip(span + _NUDGES * step * np.ptp(span), 0, len(vectors) - 1)
            tried = self.metric.outlines(vectors, spans)
            distances = self.metric.warped(query, tried, weights, np.arange(len(spans)))
            distances += self.metric.coarse(query, tried, weights)
            span = spans[distances.argmin()]
        return float(distances.min())

    def _outlines(self, poses: Array, spans: Array) -> Outlines:
        return self.metric.outlines(self.metric.vectors(self._limbs.vectors(poses)), spans)


def _top_speeds(paths: Array) -> Array:
    """(..., ticks, vectors, 3) → (..., vectors): the farthest that each goes in two ticks."""
    squared = ((paths[..., 2:, :, :] - paths[..., :-2, :, :]) ** 2).sum(axis=-1)
    return np.sqrt(np.fmax.reduce(squared, axis=-2, initial=0))


def _share(seen: Array, taught: Array, weights: Array) -> Array:
    """(primitives,) the least-squares factor from (vectors, primitives) `taught` to `seen`."""
    weighted = weights * taught
    return (seen @ weighted + 1e-4) / ((weighted * taught).sum(axis=0) + 1e-4)


def _windows(ticks: int) -> Array:
    """(windows, 2) first and last ticks."""
    spans = [(at, at + n) for n in _WINDOWS for at in range(0, ticks - n, max(2, n // 6))]
    return np.array([*spans, (0, ticks - 1)])


@kernel(nogil=True)
def _shortlist(
    coarse: Array, bounds: NDArray[np.intp], proposed: int, primitives: int
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The groups worth warping, and (those groups, `_SHORTLIST`) their nearest templates."""
    count = len(bounds) - 1
    nearest, least = np.empty((count, _SHORTLIST), np.intp), np.empty(count)
    for group in range(count):
        row, filled = nearest[group], 0
        for template in range(bounds[group], bounds[group + 1]):
            if filled == _SHORTLIST and coarse[template] >= coarse[row[-1]]:
                continue
            filled = min(filled + 1, _SHORTLIST)
            place = filled - 1
            while place > 0 and coarse[row[place - 1]] > coarse[template]:
                row[place], place = row[place - 1], place - 1
            row[place] = template
        for place in range(filled, _SHORTLIST):
            row[place] = row[0]
        least[group] = -1.0 if group == proposed or group >= primitives else coarse[row[0]]

    groups = np.zeros(min(count, 1 + _RIVALS + count - primitives), np.intp)
    chosen = np.empty((len(groups), _SHORTLIST), np.intp)
    for rank in range(len(groups)):
        for group in range(count):
            if least[group] < least[groups[rank]]:
                groups[rank] = group
        least[groups[rank]] = np.inf
        for place in range(_SHORTLIST):
            chosen[rank, place] = nearest[groups[rank], place]
    return groups, chosen
