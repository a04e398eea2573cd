"""How much a moment looks like each phase of each primitive, and unlike everything else.

Each primitive has a Gaussian process over the features. It is fitted to give 1 on the primitive's
own exemplars, varied as people vary, at their phase, and 0 on its rivals: the other primitives, the
background, and its own poses held still or just ended. Far from all of these it falls to its prior,
0. So what tells a primitive from its rivals counts most, and a movement that was never seen is
evidence for nothing.

    k(x, z) = exp(−Σ_f w_f · log₂(1 + ‖x_f − z_f‖²))      over the features f
    e(x, φ) = k(x, X) · (k(X, X) + σ²I)⁻¹ · y(φ)

X are the training points. y(φ) is a Gaussian bump about φ on the exemplars, and 0 on rivals.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import lu_factor, lu_solve

from primitive_core.arrays import Array
from primitive_core.library import Library
from primitive_core.primitive import Primitive
from primitive_perception.recognition import background
from primitive_perception.recognition.features import KINDS, Features
from primitive_perception.recognition.limbs import OTHER, Limbs, spread
from primitive_perception.recognition.mismatch import STEP, columns, mismatch, mismatch_by_part
from primitive_perception.recognition.resampling import RATE
from primitive_perception.recognition.variation import mirrored, twin, varied

PHASES = 8  # at which evidence is given, evenly spaced

_BUMP = 0.13  # width, in phase, over which a point counts
_ONSET = 0.15  # phase before which a movement is so like rest that it counts for less
_SHARPNESS = 3.0  # of the kernel, exp(−sharpness · mean mismatch)
_NOISE, _RECORDED_NOISE = 0.1, 0.3  # variances; what is left unlabelled is less sure
_FEW = 0.75  # makes up for how much more a fit to few exemplars shrinks on strangers
_OWN_POINTS = 128  # of a primitive
_PROBES = 36  # of those, by which its nearest rivals are found
_MOST_EXEMPLARS = 32
_ENOUGH = 10  # exemplars, up to which a twin lends its own; the two sides are never quite alike
_SPEEDS = (1.0, 0.6, 1.7)  # at which the exemplars are played
_AFTER = (4, 9)  # ticks after the end at which a movement is a rival to itself
_KINDS = np.array([2.2, 0.6, 0.9])  # weights of a vector, its velocity and its drift
_LONGEST = 20.0  # seconds of an exemplar at which its velocities are still told from rest
_HELD = 6  # poses of each primitive that are held still
_RECORDED_STRIDE, _MOST_RECORDED = 4, 1500
_MOMENTS = (0.2, 0.32, 0.44, 0.62, 0.76, 0.9)  # of each synthetic everyday movement
_RIVALS, _COMMON_RIVALS = 900, 250  # of a primitive: some spread over all, and then the nearest
_ACTIVITY = 0.1  # share of a primitive's squared drift below which a pose is held, and fades
_GUESSED_FROM = 8  # nearest points, which stand in for an untracked limb
_NEEDED = 0.3  # share of a primitive's own movement that must be in view

_ordinary: dict[int, Array] = {}  # by the number of joints; kept so that a lesson is soon in use


class Evidence:
    """The fitted processes of a library.

    Attributes:
        durations: (primitives,) typical seconds.
    """

    def __init__(self, library: Library, limbs: Limbs) -> None:
        importance = np.array([limbs.importance(primitive) for primitive in library])
        self._limbs, self._used = limbs, np.flatnonzero(importance.any(axis=0))
        weights = np.kron(importance[:, self._used], _KINDS)
        weights *= _SHARPNESS / np.maximum(weights.sum(axis=1, keepdims=True), 1e-9)
        self.durations = np.array([primitive.typical_duration for primitive in library])
        self._standing = self._describe(np.zeros((1, len(limbs.joints))))[0]

        own = [
            self._own_points(primitive, twin(primitive, library), duration)
            for primitive, duration in zip(library, self.durations, strict=True)
        ]
        ordinary = [*(rivals for _, _, rivals in own), self._ordinary_points()]
        recorded = self._recorded_points(library)
        points = np.concatenate([*(features for features, _, _ in own), *ordinary, recorded])
        self._hold(np.where(np.isnan(points), self._standing, points))
        noise = np.full(len(points), _NOISE)
        noise[len(points) - len(recorded) :] = _RECORDED_NOISE

        ends = np.cumsum([len(phases) for _, phases, _ in own])
        fits = [
            self._fit(np.arange(end - len(phases), end), phases, weight, noise, primitive)
            for end, (_, phases, _), weight, primitive in zip(
                ends, own, weights, library, strict=True
            )
        ]
        chosen, coefficients, self._movement = map(np.array, zip(*fits, strict=True))
        self._coefficients = np.ascontiguousarray(coefficients.swapaxes(1, 2), np.float32)

        needed, places = np.unique(chosen, return_inverse=True)
        self._hold(self._points[needed])

        # A part's mismatch with a point is found once a tick, and shared by all the primitives.
        kinds, kind = np.unique(weights, axis=0, return_inverse=True)
        shared, part = np.unique(kinds, axis=1, return_inverse=True)
        self._weights = -shared.astype(np.float32)
        self._parts = (np.arange(shared.shape[1])[:, None] == part.ravel()).astype(np.float32)
        self._chosen = places.reshape(chosen.shape) + len(needed) * kind.reshape(-1, 1)
        drift = np.array([np.nan_to_num(_drift(features)).mean(axis=0) for features, _, _ in own])
        counted = importance[:, self._used]
        self._activity = counted / (_ACTIVITY * (counted * drift).sum(axis=1, keepdims=True) + 1e-9)
        self.restart()

    def restart(self) -> None:
        self._features = Features(len(self._used))

    def update(self, vectors: Array) -> Array:
        """`Limbs.vectors` at the next tick → (primitives, PHASES), from about 0 to 1."""
        [features] = self._features.update(vectors[None, self._used])
        seen = ~np.isnan(features[:, 0])
        activity = np.minimum(self._activity @ np.fmax(_drift(features), 0), 1)
        if not seen.all():
            unlike = mismatch(features[None], self._columns, seen)[0]
            nearest = np.argpartition(unlike, _GUESSED_FROM)[:_GUESSED_FROM]
            features = np.where(seen[:, None], features, self._points[nearest].mean(axis=0))
        parts = mismatch_by_part(features, self._bytes, self._parts)
        likeness = np.exp((self._weights @ parts).take(self._chosen, mode="clip"))
        evidence = (self._coefficients @ likeness[..., None])[..., 0] * activity[:, None]
        return evidence if seen.all() else evidence * (self._movement @ seen >= _NEEDED)[:, None]

    def _hold(self, points: Array) -> None:
        steps = np.round(points / STEP)
        self._points = steps * STEP
        self._bytes = columns(steps).astype(np.int8)  # a tick is bound by the memory that it reads
        self._columns = columns(self._points)

    def _describe(self, poses: Array) -> Array:
        return Features(len(self._used)).update(self._limbs.vectors(poses)[:, self._used])

    def _own_points(
        self, primitive: Primitive, other_side: Primitive | None, duration: float
    ) -> tuple[Array, Array, Array]:
        """Features spread over exemplars, speeds and phases; those phases; and its own rivals."""
        runs, rivals = [], []
        for speed in _SPEEDS:
            ticks = max(4, round(min(duration / speed, _LONGEST) * RATE)) + 1
            exemplars = self._limbs.exemplars(primitive, ticks, _MOST_EXEMPLARS)
            if other_side is not None and len(exemplars) < _ENOUGH:
                borrowed = self._limbs.exemplars(other_side, ticks, _ENOUGH - len(exemplars))
                exemplars = np.concatenate([exemplars, mirrored(borrowed)])
            vectors = self._limbs.vectors(exemplars)[:, :, self._used]
            ended = np.pad(vectors, ((0, 0), (0, _AFTER[-1]), (0, 0), (0, 0)), "edge")
            features = np.array([Features(len(self._used)).update(path) for path in ended])
            runs.append(features[:, :ticks])
            rivals.append(features[:, ticks - 1 + np.array(_AFTER)].mean(axis=0))
        held = runs[0][:, spread(runs[0].shape[1], _HELD)].mean(axis=0)
        held[:, np.arange(held.shape[1]) % KINDS > 0] = 0

        points, phases = [], []
        for index, phase in enumerate(np.linspace(0, 1, _OWN_POINTS)):
            rounds, exemplar = divmod(index, len(runs[0]))
            path = runs[(rounds + exemplar) % len(runs)][exemplar]
            tick = round(phase * (len(path) - 1))
            points.append(path[tick])
            phases.append(tick / (len(path) - 1))
        strangers = varied(np.array(points), self._limbs.parts[self._used] != OTHER)
        return strangers, np.array(phases), np.concatenate([held, *rivals])

    def _ordinary_points(self) -> Array:
        joints = len(self._limbs.joints)
        if joints not in _ordinary:
            moments = []
            for poses in background.babbling(joints):
                features = Features(len(self._limbs.parts)).update(self._limbs.vectors(poses))
                moments += [features[int(len(poses) * share)] for share in _MOMENTS]
            _ordinary[joints] = np.reshape(moments, (len(moments), -1, KINDS, 3))
        return _ordinary[joints][:, self._used].reshape(-1, *self._standing.shape)

    def _recorded_points(self, library: Library) -> Array:
        stretches = background.recorded(library.background, self._limbs.joints)
        points = np.concatenate(
            [self._standing[None], *(self._describe(s)[1::_RECORDED_STRIDE] for s in stretches)]
        )
        points = points[~np.isnan(points[..., 0]).all(axis=1)]
        return points[spread(len(points), _MOST_RECORDED)]

    def _fit(
        self,
        own: NDArray[np.intp],
        phases: Array,
        weights: Array,
        noise: Array,
        primitive: Primitive,
    ) -> tuple[NDArray[np.intp], Array, Array]:
        """The points used, their coefficients, and each feature's share of the movement."""
        probes = self._points[own[spread(len(own), _PROBES)]]
        unlike = mismatch(probes, self._columns, weights).min(axis=0)
        unlike[spread(len(unlike), _COMMON_RIVALS)] = -1
        unlike[own] = -2
        chosen = np.argsort(unlike, kind="stable")[: _OWN_POINTS + _RIVALS]  # its own come first

        points = self._points[chosen]
        kernel = np.exp(-mismatch(points, columns(points), weights))
        bumps = np.exp(-0.5 * ((phases[:, None] - np.linspace(0, 1, PHASES)) / _BUMP) ** 2)
        goals = np.zeros((len(chosen), PHASES), np.float32)
        goals[: len(own)] = (
            bumps * np.minimum(phases / _ONSET, 1)[:, None] * (1 + _FEW / len(primitive.durations))
        )
        kernel[np.diag_indices_from(kernel)] += noise[chosen]
        factors = lu_factor(kernel.T, overwrite_a=True, check_finite=False)  # stays in float32
        coefficients = lu_solve(factors, goals, check_finite=False)
        movement = weights * points[: len(own)].var(axis=0).sum(axis=1)
        movement[np.arange(len(movement)) % KINDS > 0] = 0
        return chosen, coefficients, movement / max(movement.sum(), 1e-9)


def _drift(features: Array) -> Array:
    """(..., features, 3) → (..., vectors): the squared length of each vector's drift."""
    return (features[..., KINDS - 1 :: KINDS, :] ** 2).sum(axis=-1)
