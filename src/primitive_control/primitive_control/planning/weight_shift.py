"""Moving the pelvis over the feet, so that the centre of pressure stays inside them.

The centre of pressure p of a movement follows from its momentum. Moving the centre of mass by Δc
moves it by about Δp = Δc − Δc̈ / ω² (Kajita's cart on a table). So a bounded least-squares problem
in p gives Δc, the legs are solved for that, and the two steps are repeated.
"""

from typing import NamedTuple

import numpy as np
from scipy.optimize import lsq_linear

from primitive_control.model.legs import GRAVITY, Placement, Postures, rotation_vectors
from primitive_control.model.stance import BOTH, CAPTURE_SHARE, GRIP, LOADS, Stance
from primitive_core.arrays import Array

_AIMED, _ALLOWED = 0.5, 0.75  # of each sole, for the centre of pressure
_ROUNDS = 4
_TALLER = 1.1  # the upper body moves more than the legs, as a pendulum this much taller would
_SWAY, _AT_REST, _PINNED = 2.0, 0.01, 0.004  # of the pelvis: m/s², m/s at the ends, m at an apex


class Loads(NamedTuple):
    """What a movement asks of the floor, at each sample but the first and the last.

    Attributes:
        pressure, capture: (samples, 2) the centre of pressure and the capture point, in metres.
        force: (samples, 3) in weights of the robot.
        twist: (samples,) the moment about the upright through the support area, in weights · m.
    """

    pressure: Array
    capture: Array
    force: Array
    twist: Array


class WeightShift:
    """Balances one sampled movement.

    Args:
        stance: The robot's.
        planted: For each sample, whether the left and the right foot may bear weight.
        step: Seconds between samples.
    """

    def __init__(self, stance: Stance, planted: list[tuple[bool, bool]], step: float) -> None:
        self._stance, self._step = stance, step
        areas = {feet: stance.support(feet) for feet in {*planted}}
        self._middle = np.array([areas[feet].mean(axis=0) for feet in planted[1:-1]])
        self._both = np.array([feet == BOTH for feet in planted[1:-1]])
        self._between = self._both[:, None] * stance.homes[0, :2]

    def solve(
        self, start: Postures, wanted: Placement, pinned: int | None
    ) -> tuple[Postures, float]:
        """The balanced postures, and their strain: at most 1 if the floor can bear them.

        Args:
            start: A first guess.
            wanted: The soles and the pelvis. Its `centres` are a first guess, and are changed.
            pinned: A sample at which the pelvis should be above its place of rest, or None.
        """
        postures, best = start, np.inf
        for index in range(_ROUNDS):
            postures, missed = self._stance.legs.solve(postures, wanted)
            loads = self.loads(postures)
            strain = self.strain(loads) if missed.max() < 0.003 else np.inf
            if index and (strain <= 1 or strain > 0.9 * best or index == _ROUNDS - 1):
                break
            best = strain if index else best
            for axis in range(2):
                wanted.centres[1:-1, axis] += self._shift(postures, loads, axis, pinned)
        return postures, strain

    def loads(self, postures: Postures) -> Loads:
        """The loads of some evenly timed `postures`, by differences of the links' momenta."""
        stance, step = self._stance, self._step
        legs = stance.legs
        places, axes = legs.links(postures)
        velocities, between = np.diff(places, axis=0) / step, (places[1:] + places[:-1]) / 2
        spins = rotation_vectors(axes[:-1].swapaxes(2, 3) @ axes[1:]) / step
        own = (axes[:-1] @ (legs.inertias * spins)[..., None])[..., 0].sum(axis=1) / legs.mass
        linear, centres = legs.shares @ velocities, legs.shares @ places[1:-1]
        angular = own + legs.shares @ np.cross(between, velocities)  # about the world's origin
        force = np.diff(linear, axis=0) / step / GRAVITY + (0, 0, 1)
        moment = np.diff(angular, axis=0) / step / GRAVITY + np.cross(centres, (0, 0, 1))
        pressure = moment[:, [1, 0]] * (-1, 1) / np.maximum(force[:, 2:], 0.1)
        linear, angular = ((each[1:] + each[:-1]) / 2 for each in (linear, angular))
        spin = (angular - np.cross(centres, linear))[:, [1, 0]] * (1, -1) / stance.height
        capture = centres[:, :2] + (linear[:, :2] + spin) / stance.frequency
        twist = moment[:, 2] + self._middle[:, 1] * force[:, 0]
        return Loads(pressure, capture, force, twist)

    def strain(self, loads: Loads) -> float:
        """The largest share of any of its limits that `loads` take."""
        stance, weight = self._stance, np.maximum(loads.force[:, 2], 0.1)
        levers = np.where(self._both, stance.lever(BOTH), stance.lever((True, False)))
        shares = (
            abs(loads.pressure - self._middle) / self._half(_ALLOWED),
            abs(loads.capture - self._middle) / self._half(CAPTURE_SHARE),
            abs(loads.force[:, :2]) / (GRIP * weight[:, None]),
            abs(loads.twist) / (GRIP * levers * weight),
            (1 - weight) / (1 - LOADS[0]),
            (weight - 1) / (LOADS[1] - 1),
        )
        return float(max(share.max() for share in shares))

    def _half(self, share: float) -> Array:
        return self._between + share * self._stance.half

    def _shift(self, postures: Postures, loads: Loads, axis: int, pinned: int | None) -> Array:
        """(samples − 2,) Δc along one axis. It keeps the pelvis calm, and both points central."""
        stance, step, count = self._stance, self._step, len(self._middle)
        padded = np.eye(count + 2)[:, 1:-1]
        bend, slope = np.diff(padded, 2, axis=0) / step**2, (padded[2:] - padded[:-2]) / (2 * step)
        response = np.linalg.inv(np.eye(count) - _TALLER * bend / stance.frequency**2)
        middle, half = self._middle[:, axis], self._half(_AIMED)[:, axis]
        pelvis = postures.origins[:, axis] - stance.origin[axis]
        capture = (np.eye(count) + slope / stance.frequency) * (2 / half[:, None])
        terms = [  # each is the change for a Δc, and the present value
            (capture, 2 * (loads.capture[:, axis] - middle) / half),
            (bend / _SWAY, np.diff(pelvis, 2) / step**2 / _SWAY),
            (
                padded[[1, -2]] / step / _AT_REST,
                (pelvis[[1, -2]] - pelvis[[0, -1]]) / step / _AT_REST,
            ),
        ]
        if pinned is not None:
            terms.append((padded[[pinned]] / _PINNED, pelvis[[pinned]] / _PINNED))
        offset = middle - loads.pressure[:, axis]
        rows = np.vstack([np.diag(1 / half), *(change @ response for change, _ in terms)])
        goals = np.concatenate([offset / half, *(-value for _, value in terms)])
        factor = np.linalg.cholesky(rows.T @ rows)  # a square problem is much quicker
        goals = np.linalg.solve(factor, rows.T @ goals)
        return response @ lsq_linear(factor.T, goals, (offset - half, offset + half), "bvls").x
