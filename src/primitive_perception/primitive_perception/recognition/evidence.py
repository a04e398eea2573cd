"""How much a moment looks like each phase of each primitive, and unlike everything else.

Each primitive has a Gaussian process over the features. It is fitted to give 1 on the primitive's
own exemplars, at their phase, and 0 on its rivals: the other primitives, the background, and its
own poses held still. Far from all of these it falls to its prior, 0. So whatever tells a primitive
from its rivals counts most, and a movement that was never seen is evidence for nothing.
"""

import numpy as np

from primitive_core.arrays import Array
from primitive_core.library import Library
from primitive_core.primitive import Primitive
from primitive_perception.recognition import background
from primitive_perception.recognition.features import KINDS, Features
from primitive_perception.recognition.limbs import Limbs, spread
from primitive_perception.recognition.mismatch import columns, mismatch
from primitive_perception.recognition.ticks import RATE

PHASES = 8  # at which evidence is given, evenly spaced

_BUMP = 0.13  # width, in phase, over which a point counts
_SHARPNESS = 1.5  # of the kernel, exp(−sharpness · mean mismatch)
_NOISE, _RECORDED_NOISE = 0.1, 0.3  # variances; what is left unlabelled is less sure
_FEW = 0.4  # makes up for how much more a fit to few exemplars shrinks on strangers
_OWN_POINTS = (24, 128)  # of a primitive: at least, at most
_POINTS_EACH = 12  # of an exemplar, within those limits
_MOST_EXEMPLARS = 64
_LONGEST = 20.0  # seconds of an exemplar at which its velocities are still told from rest
_HELD = 6  # poses of each primitive that are held still
_RECORDED_STRIDE, _MOST_RECORDED = 4, 1500
_NEAREST_RIVALS, _OTHER_RIVALS = 500, 200
_GUESSED_FROM = 8  # nearest points, which stand in for an untracked limb
_NEEDED = 0.3  # share of a primitive's own movement that must be in view


class Evidence:
    """The fitted processes of a library.

    Attributes:
        durations: (primitives,) typical seconds.
        expected: (primitives, PHASES) the evidence that each one's own exemplars get.
    """

    def __init__(self, library: Library, limbs: Limbs) -> None:
        importance = np.array([limbs.importance(primitive) for primitive in library])
        self._limbs, self._used = limbs, np.flatnonzero(importance.any(axis=0))
        weights = np.repeat(importance[:, self._used], KINDS, axis=1)
        weights *= _SHARPNESS / np.maximum(weights.sum(axis=1, keepdims=True), 1e-9)
        self.durations = np.array([np.exp(np.log(p.durations).mean()) for p in library])
        self._standing = self._describe(np.zeros((1, len(limbs.joints))))[0]

        own = [self._own_points(*pair) for pair in zip(library, self.durations, strict=True)]
        ordinary = [held for _, _, held in own] + [
            self._describe(poses)[(len(poses) * np.array([0.3, 0.5, 0.8])).astype(int)]
            for poses in background.babbling(len(limbs.joints))
        ]
        recorded = self._recorded_points(library)
        points = np.concatenate([*(features for features, _, _ in own), *ordinary, recorded])
        self._points = np.where(np.isnan(points), self._standing, points)
        self._columns = columns(self._points)
        noise = np.full(len(points), _NOISE)
        noise[len(points) - len(recorded) :] = _RECORDED_NOISE

        ends = np.cumsum([len(phases) for _, phases, _ in own])
        fits = [
            self._fit(np.arange(end - len(phases), end), phases, weight, noise, primitive)
            for end, (_, phases, _), weight, primitive in zip(
                ends, own, weights, library, strict=True
            )
        ]
        chosen, coefficients, self.expected, self._movement = map(np.array, zip(*fits, strict=True))
        self._coefficients = np.ascontiguousarray(coefficients.swapaxes(1, 2), np.float32)

        # A part's mismatch with a point is found once a tick, and shared by all the primitives.
        kinds, kind = np.unique(weights, axis=0, return_inverse=True)
        shared, part = np.unique(kinds, axis=1, return_inverse=True)
        self._weights = -shared.astype(np.float32)
        self._parts = np.arange(shared.shape[1])[:, None] == part.ravel()
        self._chosen = chosen + len(points) * kind.reshape(-1, 1)
        self.restart()

    def restart(self) -> None:
        self._features = Features(len(self._used))

    def update(self, poses: Array) -> Array:
        """The next (ticks, joints) poses → (ticks, primitives, PHASES), from about 0 to 1."""
        ticks = self._features.update(self._limbs.vectors(poses)[:, self._used])
        return np.array([self._weigh(features) for features in ticks])

    def _weigh(self, features: Array) -> Array:
        seen = ~np.isnan(features[:, 0])
        if not seen.all():
            unlike = mismatch(features[None], self._columns, seen)[0]
            nearest = np.argpartition(unlike, _GUESSED_FROM)[:_GUESSED_FROM]
            features = np.where(seen[:, None], features, self._points[nearest].mean(axis=0))
        parts = np.concatenate([mismatch(features[None], self._columns, p) for p in self._parts])
        likeness = np.exp((self._weights @ parts).take(self._chosen))
        evidence = (self._coefficients @ likeness[..., None])[..., 0]
        return evidence if seen.all() else evidence * (self._movement @ seen >= _NEEDED)[:, None]

    def _describe(self, poses: Array) -> Array:
        return Features(len(self._used)).update(self._limbs.vectors(poses)[:, self._used])

    def _own_points(self, primitive: Primitive, duration: float) -> tuple[Array, Array, Array]:
        """Features spread over the exemplars and phases, those phases, and poses held still."""
        ticks = max(6, round(min(duration, _LONGEST) * RATE)) + 1
        exemplars = self._limbs.exemplars(primitive, ticks, _MOST_EXEMPLARS)
        features = np.array([self._describe(poses) for poses in exemplars])
        count = int(np.clip(_POINTS_EACH * len(features), *_OWN_POINTS))
        tick = np.linspace(0, ticks - 1, count).round().astype(int)
        held = features[:, spread(ticks, _HELD)].mean(axis=0)
        held[:, np.arange(held.shape[1]) % KINDS > 0] = 0
        return features[np.arange(count) % len(features), tick], tick / (ticks - 1), held

    def _recorded_points(self, library: Library) -> Array:
        stretches = background.recorded(library.background, self._limbs.joints)
        points = np.concatenate(
            [self._standing[None], *(self._describe(s)[1::_RECORDED_STRIDE] for s in stretches)]
        )
        points = points[~np.isnan(points[..., 0]).all(axis=1)]
        return points[spread(len(points), _MOST_RECORDED)]

    def _fit(
        self, own: Array, phases: Array, weights: Array, noise: Array, primitive: Primitive
    ) -> tuple[Array, Array, Array, Array]:
        """The points used, their coefficients, the fit to its own, and how each feature moves."""
        probes = self._points[own[spread(len(own), _OWN_POINTS[0] * 2)]]
        unlike = mismatch(probes, self._columns, weights).min(axis=0)
        unlike[own] = -1
        order = np.argsort(unlike, kind="stable")  # its own come first
        near, far = np.split(order, [_OWN_POINTS[1] + _NEAREST_RIVALS])
        chosen = np.concatenate([near, far[spread(len(far), _OTHER_RIVALS)]])

        points = self._points[chosen]
        kernel = np.exp(-mismatch(points, columns(points), weights))
        bumps = np.exp(-0.5 * ((phases[:, None] - np.linspace(0, 1, PHASES)) / _BUMP) ** 2)
        goals = np.zeros((len(chosen), PHASES))
        goals[: len(own)] = bumps * (1 + _FEW / len(primitive.durations))
        coefficients = np.linalg.solve(kernel + np.diag(noise[chosen]), goals)
        fitted = kernel[: len(own)] @ coefficients
        expected = (fitted * bumps**4).sum(axis=0) / (goals[: len(own)] * bumps**4).sum(axis=0)
        movement = weights * points[: len(own)].var(axis=0).sum(axis=1)
        return chosen, coefficients, expected, movement / max(movement.sum(), 1e-9)
