"""Fitting the Gaussian processes of `evidence`: their training points, and their coefficients."""

import numpy as np
from numpy.typing import NDArray

from primitive_core.arrays import Array
from primitive_core.library import Library
from primitive_core.primitive import Primitive
from primitive_perception.recognition import background
from primitive_perception.recognition.evidence import PHASES, Processes
from primitive_perception.recognition.features import KINDS, fresh_means, path_features
from primitive_perception.recognition.limbs import OTHER, Limbs, spread
from primitive_perception.recognition.mismatch import STEP, columns, mismatch
from primitive_perception.recognition.resampling import RATE
from primitive_perception.recognition.settings import EVIDENCE
from primitive_perception.recognition.variation import varied, with_twin

_OWN_POINTS = 128  # of a primitive
_PROBES = 36  # of those, by which its nearest rivals are found
_MOST_EXEMPLARS = 32
_SPEEDS = (1.0, 0.6, 1.7)  # at which the exemplars are played
_AFTER = (4, 9)  # ticks after the end at which a movement is a rival to itself
_LONGEST = 20.0  # seconds of an exemplar at which its velocities are still told from rest
_HELD = 6  # poses of each primitive that are held still
_RECORDED_STRIDE, _MOST_RECORDED = 4, 1500
_MOMENTS = (0.2, 0.32, 0.44, 0.62, 0.76, 0.9)  # of each synthetic everyday movement
_RIVALS, _COMMON_RIVALS = 900, 250  # of a primitive: some spread over all, and then the nearest
_INDUCING = 256  # points of a process: its own, and then its rivals in the same order
_OWN_INDUCING, _LEAST_INDUCING = 1024, 40  # shared by all the primitives; and the least for each
_JITTER = 0.01  # above the error of the fast logarithm, so that equal points do no harm

_ordinary: dict[int, Array] = {}  # by the number of joints; kept so that a lesson is soon in use


def fit_processes(library: Library, limbs: Limbs) -> Processes:
    """The processes of a `library`, whose poses are described by these `limbs`."""
    return _Training(library, limbs).processes


class _Training:
    """Gathers the training points, and fits each process to those that concern it."""

    def __init__(self, library: Library, limbs: Limbs) -> None:
        importance = np.array([limbs.importance(primitive) for primitive in library])
        self._limbs, self._used = limbs, np.flatnonzero(importance.any(axis=0))
        counted = importance[:, self._used]
        total = counted.sum(axis=1, keepdims=True) * sum(EVIDENCE.kinds)
        by_vector = counted * EVIDENCE.sharpness / np.maximum(total, 1e-9)
        weights = np.kron(by_vector, EVIDENCE.kinds)
        self._standing = self._describe(np.zeros((1, len(limbs.joints))))[0]

        own = [self._own_points(primitive, library) for primitive in library]
        ordinary = [*(rivals for _, _, rivals in own), self._ordinary_points()]
        recorded = self._recorded_points(library)
        points = np.concatenate([*(features for features, _, _ in own), *ordinary, recorded])
        steps = np.round(np.where(np.isnan(points), self._standing, points) / STEP)
        self._points, self._columns = steps * STEP, columns(steps * STEP)
        noise = np.full(len(points), EVIDENCE.noise)
        noise[len(points) - len(recorded) :] = EVIDENCE.recorded_noise

        owners = np.arange(len(library) * _OWN_POINTS).reshape(len(library), -1)
        each = max(_OWN_INDUCING // len(library), _LEAST_INDUCING)
        inducing = np.arange(len(points)) >= owners.size
        inducing[owners[:, spread(_OWN_POINTS, each)]] = True
        fits = [
            self._fit(indices, _targets(phases, primitive), weight, noise, inducing)
            for indices, (_, phases, _), weight, primitive in zip(
                owners, own, weights, library, strict=True
            )
        ]
        chosen, coefficients, movement = map(np.array, zip(*fits, strict=True))

        needed, places = np.unique(chosen, return_inverse=True)
        kinds, kind = np.unique(by_vector, axis=0, return_inverse=True)
        places = places.reshape(chosen.shape) + len(needed) * kind.reshape(-1, 1)
        shared, part = np.unique(kinds, axis=1, return_inverse=True)
        parts = np.arange(shared.shape[1])[:, None] == part.ravel()
        drift = np.array([np.nan_to_num(_drift(features)).mean(axis=0) for features, _, _ in own])
        usual = EVIDENCE.activity * (counted * drift).sum(axis=1, keepdims=True)
        self.processes = Processes(
            used=np.ascontiguousarray(self._used),
            means=fresh_means(len(self._used)),
            activity=np.ascontiguousarray(counted / (usual + 1e-9), np.float32),
            movement=movement,
            points=columns(steps[needed]).astype(np.int8),
            parts=np.kron(parts, EVIDENCE.kinds).astype(np.float32),
            weights=np.ascontiguousarray(shared / np.log(2), np.float32),
            chosen=places.astype(np.uint32),
            coefficients=np.ascontiguousarray(coefficients.swapaxes(1, 2), np.float32),
        )

    def _describe(self, poses: Array) -> Array:
        return path_features(self._limbs.vectors(poses)[:, self._used])

    def _own_points(self, primitive: Primitive, library: Library) -> tuple[Array, Array, Array]:
        """Features spread over exemplars, speeds and phases; those phases; and its own rivals."""
        runs, rivals = [], []
        for speed in _SPEEDS:
            ticks = max(4, round(min(primitive.typical_duration / speed, _LONGEST) * RATE)) + 1
            exemplars = with_twin(primitive, library, self._limbs, ticks, _MOST_EXEMPLARS)
            vectors = self._limbs.vectors(exemplars)[:, :, self._used]
            ended = np.pad(vectors, ((0, 0), (0, _AFTER[-1]), (0, 0), (0, 0)), "edge")
            features = np.array([*map(path_features, ended)])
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
                features = path_features(self._limbs.vectors(poses))
                moments.append(features[[int(len(poses) * share) for share in _MOMENTS]])
            _ordinary[joints] = np.reshape(moments, (-1, len(self._limbs.parts), KINDS, 3))
        return _ordinary[joints][:, self._used].reshape(-1, *self._standing.shape)

    def _recorded_points(self, library: Library) -> Array:
        def points(stretches: list[Array]) -> Array:
            some = [self._describe(poses)[1::_RECORDED_STRIDE] for poses in stretches]
            found = np.concatenate([self._standing[None], *some])
            return found[~np.isnan(found[..., 0]).all(axis=1)]

        newest, older = map(points, background.recorded(library.background, self._limbs.joints))
        return np.concatenate([newest, older[spread(len(older), _MOST_RECORDED)][1:]])

    def _fit(
        self,
        own: NDArray[np.intp],
        targets: Array,
        weights: Array,
        noise: Array,
        inducing: NDArray[np.bool_],
    ) -> tuple[NDArray[np.intp], Array, Array]:
        """The inducing points, their coefficients, and each feature's share of the movement."""
        probes = self._points[own[spread(len(own), _PROBES)]]
        unlike = mismatch(probes, self._columns, weights).min(axis=0)
        unlike[own] = -2
        nearest = np.argsort(unlike, kind="stable")  # its own come first
        chosen = nearest[inducing[nearest]][:_INDUCING]
        unlike[chosen] = unlike[spread(len(unlike), _COMMON_RIVALS)] = -1
        unlike[own] = -2
        used = np.argsort(unlike, kind="stable")[: _OWN_POINTS + _RIVALS]

        points, inducers = self._points[used], self._points[chosen]
        cross = np.exp(-mismatch(inducers, columns(points), weights), dtype=float)
        gram = np.exp(-mismatch(inducers, columns(inducers), weights), dtype=float)
        trusted = cross / noise[used]
        normal = trusted @ cross.T + gram + _JITTER * np.eye(len(chosen))
        coefficients = np.linalg.solve(normal, trusted[:, : len(own)] @ targets)
        movement = weights * points[: len(own)].var(axis=0).sum(axis=1)
        movement[np.arange(len(movement)) % KINDS > 0] = 0
        return chosen, coefficients, movement / max(movement.sum(), 1e-9)


def _targets(phases: Array, primitive: Primitive) -> Array:
    """(points, PHASES) what the process should give on its own points, which are at `phases`."""
    apart = np.abs(phases[:, None] - np.linspace(0, 1, PHASES))
    if rhythm := primitive.rhythm:  # one cycle looks like the next
        inside = (rhythm.start <= phases) & (phases <= rhythm.end)
        cycle = np.floor((phases - rhythm.start) / rhythm.period)
        for other in range(rhythm.cycles):
            moved = phases + inside * (other - cycle) * rhythm.period
            apart = np.minimum(apart, np.abs(moved[:, None] - np.linspace(0, 1, PHASES)))
    height = np.minimum(phases / EVIDENCE.onset, 1) * (1 + EVIDENCE.few / len(primitive.durations))
    return np.exp(-0.5 * (apart / EVIDENCE.bump) ** 2) * height[:, None]


def _drift(features: Array) -> Array:
    """(..., features, 3) → (..., vectors): the squared length of each vector's drift."""
    return (features[..., KINDS - 1 :: KINDS, :] ** 2).sum(axis=-1)
