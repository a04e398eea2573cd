"""How much a moment looks like each phase of each primitive, and unlike everything else.

Each primitive has a Gaussian process over the features. It is fitted to give 1 on the primitive's
own exemplars, varied as people vary, at their phase, and 0 on its rivals: the other primitives, the
background, and its own poses held still or just ended. Far from all of these it falls to its prior,
0. So what tells a primitive from its rivals counts most, and a movement that was never seen is
evidence for nothing.

    k(x, z) = exp(−Σ_f w_f · log₂(1 + ‖x_f − z_f‖²))      over the features f
    e(x, φ) = k(x, Z) · (k(Z, X)·k(X, Z) + σ²·k(Z, Z))⁻¹ · k(Z, X) · y(φ)

X are the training points. y(φ) is a Gaussian bump about φ on the exemplars, and 0 on rivals. Z are
the inducing points: the few of X with which a tick is compared (the subset of regressors).
"""

import numpy as np
from numpy.typing import NDArray

from primitive_core.arrays import Array
from primitive_core.compiled import kernel
from primitive_core.library import Library
from primitive_core.primitive import Primitive
from primitive_perception.recognition import background
from primitive_perception.recognition.features import KINDS, Features
from primitive_perception.recognition.limbs import OTHER, Limbs, spread
from primitive_perception.recognition.mismatch import STEP, add_mismatch, columns, exp2, mismatch
from primitive_perception.recognition.resampling import RATE
from primitive_perception.recognition.settings import EVIDENCE
from primitive_perception.recognition.variation import varied, with_twin

PHASES = 8  # at which evidence is given, evenly spaced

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
_STILL = 0.02  # activity below which there is no evidence, so that a still person costs nothing
_GUESSED_FROM = 8  # nearest points, which stand in for an untracked limb

_ordinary: dict[int, Array] = {}  # by the number of joints; kept so that a lesson is soon in use


class Evidence:
    """The fitted processes of a library.

    Args:
        library: The primitives and their background.
        limbs: How poses are described.
    """

    def __init__(self, library: Library, limbs: Limbs) -> None:
        importance = np.array([limbs.importance(primitive) for primitive in library])
        self._limbs, self._used = limbs, np.flatnonzero(importance.any(axis=0))
        weights = np.kron(importance[:, self._used], EVIDENCE.kinds)
        weights *= EVIDENCE.sharpness / np.maximum(weights.sum(axis=1, keepdims=True), 1e-9)
        self._standing = self._describe(np.zeros((1, len(limbs.joints))))[0]

        own = [self._own_points(primitive, library) for primitive in library]
        ordinary = [*(rivals for _, _, rivals in own), self._ordinary_points()]
        recorded = self._recorded_points(library)
        points = np.concatenate([*(features for features, _, _ in own), *ordinary, recorded])
        self._hold(np.where(np.isnan(points), self._standing, points))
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
        chosen, coefficients, self._movement = map(np.array, zip(*fits, strict=True))
        self._coefficients = np.ascontiguousarray(coefficients.swapaxes(1, 2), np.float32)

        needed, places = np.unique(chosen, return_inverse=True)
        self._hold(self._points[needed])

        # A part's mismatch with a point is found once a tick, and shared by all the primitives.
        kinds, kind = np.unique(weights, axis=0, return_inverse=True)
        shared, part = np.unique(kinds, axis=1, return_inverse=True)
        self._weights = np.ascontiguousarray(shared / np.log(2), np.float32)
        self._parts = (np.arange(shared.shape[1])[:, None] == part.ravel()).astype(np.float32)
        self._chosen = (places.reshape(chosen.shape) + len(needed) * kind.reshape(-1, 1)).astype(
            np.uint32
        )
        drift = np.array([np.nan_to_num(_drift(features)).mean(axis=0) for features, _, _ in own])
        counted = importance[:, self._used]
        usual = EVIDENCE.activity * (counted * drift).sum(axis=1, keepdims=True)
        self._activity = (counted / (usual + 1e-9)).astype(np.float32)
        self.restart()

    def restart(self) -> None:
        """Forget the stream so far."""
        self._features = Features(len(self._used))

    def update(self, vectors: Array) -> Array:
        """Take the next ticks.

        Args:
            vectors: (ticks, vectors, 3) from `Limbs.vectors`.

        Returns:
            (ticks, primitives, PHASES) evidence, from 0 to about 1.
        """
        features = self._features.update(vectors.take(self._used, axis=1))
        shares, lost = _activities(features, self._activity)
        for tick in np.flatnonzero(np.isnan(features).any(axis=(1, 2))) if lost else ():
            seen = ~np.isnan(features[tick, :, 0])
            unlike = mismatch(features[tick, None], self._columns, seen)[0]
            nearest = np.argpartition(unlike, _GUESSED_FROM)[:_GUESSED_FROM]
            features[tick, ~seen] = self._points[nearest].mean(axis=0)[~seen]
            shares[tick] *= self._movement @ seen >= EVIDENCE.in_view
        model = self._bytes, self._parts, self._weights, self._chosen, self._coefficients
        return _predict(features, shares, *model)

    def _hold(self, points: Array) -> None:
        steps = np.round(points / STEP)
        self._points = steps * STEP
        self._bytes = columns(steps).astype(np.int8)  # a tick is bound by the memory that it reads
        self._columns = columns(self._points)

    def _describe(self, poses: Array) -> Array:
        return Features(len(self._used)).update(self._limbs.vectors(poses)[:, self._used])

    def _own_points(self, primitive: Primitive, library: Library) -> tuple[Array, Array, Array]:
        """Features spread over exemplars, speeds and phases; those phases; and its own rivals."""
        runs, rivals = [], []
        for speed in _SPEEDS:
            ticks = max(4, round(min(primitive.typical_duration / speed, _LONGEST) * RATE)) + 1
            exemplars = with_twin(primitive, library, self._limbs, ticks, _MOST_EXEMPLARS)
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


@kernel(nogil=True)
def _activities(features: Array, weights: Array) -> tuple[Array, bool]:
    """(ticks, primitives) how active the limbs of each are, up to 1; and if any is untracked."""
    shares, lost = np.zeros((len(features), len(weights)), np.float32), False
    for tick in range(len(features)):
        for vector in range(weights.shape[1]):
            x, y, z = features[tick, KINDS * vector + KINDS - 1]
            drift = x * x + y * y + z * z
            if np.isnan(drift):
                lost, drift = True, np.float32(0)
            for primitive in range(len(weights)):
                share = shares[tick, primitive] + weights[primitive, vector] * drift
                shares[tick, primitive] = min(share, 1)
    return shares, lost


@kernel(nogil=True, fastmath=True)
def _predict(
    features: Array,
    shares: Array,
    points: NDArray[np.int8],
    parts: Array,
    weights: Array,
    chosen: NDArray[np.uint32],
    coefficients: Array,
) -> Array:
    """(ticks, primitives, PHASES) each process's mean, if positive, times its share.

    Args:
        features: (ticks, features, 3).
        shares: (ticks, primitives).
        points: (features, 3, points) the inducing points, in int8 `STEP`s.
        parts: (parts, features) 1 for the features of each part, which share a weight.
        weights: (kernels, parts) of each distinct kernel, in bits.
        chosen: (primitives, used) indices of each process's points in (kernels, points).
        coefficients: (primitives, PHASES, used).
    """
    count = points.shape[2]
    means = np.zeros((len(features), len(chosen), PHASES), np.float32)
    by_part, bits = np.empty(count, np.float32), np.empty((len(weights), count), np.float32)
    likeness, flat = np.empty(chosen.shape[1], np.float32), bits.reshape(-1)
    for tick in range(len(features)):
        if shares[tick].max() < _STILL:
            continue
        for index in range(len(flat)):
            flat[index] = 0
        for part in range(len(parts)):
            for point in range(count):
                by_part[point] = 0
            add_mismatch(features[tick], points, parts[part], by_part, STEP)
            for row in range(len(weights)):
                weight, total = weights[row, part], bits[row]
                for point in range(count):
                    total[point] += weight * by_part[point]
        for primitive in range(len(chosen)):
            if shares[tick, primitive] < _STILL:
                continue
            for point in range(len(likeness)):
                likeness[point] = flat[chosen[primitive, point]]
            for point in range(len(likeness)):
                likeness[point] = exp2(-likeness[point])
            for phase in range(PHASES):
                mean, factors = np.float32(0), coefficients[primitive, phase]
                for point in range(len(likeness)):
                    mean += factors[point] * likeness[point]
                means[tick, primitive, phase] = max(mean, 0) * shares[tick, primitive]
    return means


def _drift(features: Array) -> Array:
    """(..., features, 3) → (..., vectors): the squared length of each vector's drift."""
    return (features[..., KINDS - 1 :: KINDS, :] ** 2).sum(axis=-1)
