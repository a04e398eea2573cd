"""One kind of movement, as exemplars and the space between them (Drumwright §III)."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from primitive_core import human, rbf
from primitive_core.arrays import Array
from primitive_core.errors import InputError, unknown_name
from primitive_core.interpolation import VerbsAndAdverbs
from primitive_core.motion import Motion, arrange

NONE = "none"  # the label of everything that is not a primitive
MAX_NAME = 200
MAX_EXEMPLARS = 2000
MAX_PARAMETERS = 16
MAX_KERNELS = 200
MAX_DURATION = 3600.0


@dataclass(frozen=True, eq=False)
class Primitive:
    """One kind of movement. It serves both recognition and performance.

    Attributes:
        name: Any printable text but "none".
        joints: The joints that the exemplars record.
        relevant: The joints that matter. Performing the primitive leaves the others free.
        weights: (exemplars, kernels, joints) RBF weights in radians, aligned in phase.
        durations: (exemplars,) seconds.
        parameters: The names of the mixing parameters.
        mixing: (exemplars, parameters) where each exemplar lies in the mixture space.
        effector: The landmark that goes to the target.
        apex: The phase at which it gets there.
    """

    name: str
    joints: tuple[str, ...]
    relevant: tuple[str, ...]
    weights: Array
    durations: Array
    parameters: tuple[str, ...]
    mixing: Array
    effector: str
    apex: float

    def __post_init__(self) -> None:
        check_name(self.name)
        for field in ("joints", "relevant", "parameters"):
            object.__setattr__(self, field, tuple(getattr(self, field)))
        for field in ("weights", "durations", "mixing"):
            values = np.array(getattr(self, field), dtype=float, order="C")
            values.setflags(write=False)
            object.__setattr__(self, field, values)
        if problem := self._problem():
            raise InputError(f"primitive {self.name!r}: {problem}")

    @cached_property
    def bounds(self) -> tuple[Array, Array]:
        """The lowest and the highest value of each mixing parameter among the exemplars."""
        return self.mixing.min(axis=0), self.mixing.max(axis=0)

    @cached_property
    def typical_mixing(self) -> Array:
        """The exemplars' mean, which stands in wherever no mixing parameters are given."""
        return self.mixing.mean(axis=0)

    def shares(self, mixing: ArrayLike | None = None) -> Array:
        """(..., parameters) → (..., exemplars): how much of each exemplar the mixture holds."""
        values = self.typical_mixing if mixing is None else np.asarray(mixing, dtype=float)
        if values.shape[-1:] != (len(self.parameters),):
            raise InputError(
                f"primitive {self.name!r} takes {len(self.parameters)} mixing parameters "
                f"({', '.join(self.parameters)}), not {values.shape[-1] if values.ndim else 1}"
            )
        return self._interpolator.shares(values)

    def mixture(self, mixing: ArrayLike | None = None) -> Array:
        """(..., parameters) → (..., kernels, joints) RBF weights."""
        shares = self.shares(mixing)
        flat = shares.dot(self.weights.reshape(len(self.weights), -1))
        return flat.reshape(shares.shape[:-1] + self.weights.shape[1:])

    def trajectory(self, mixing: ArrayLike | None = None, samples: int = 101) -> Array:
        """(..., parameters) → (..., samples, joints) radians, at evenly spaced phases."""
        return rbf.even_basis(samples, self.weights.shape[1]) @ self.mixture(mixing)

    def angles_at(
        self, phases: ArrayLike, mixing: ArrayLike | None = None, derivative: int = 0
    ) -> Array:
        """(phases, joints) radians, or their first or second derivative by phase."""
        return rbf.basis(phases, self.weights.shape[1], derivative) @ self.mixture(mixing)

    def duration(self, mixing: ArrayLike | None = None) -> float:
        """How long the mixture takes, in seconds, within the range that the exemplars took."""
        mixed = self.shares(mixing) @ self.durations
        return float(np.clip(mixed, self.durations.min(), self.durations.max()))

    def motion(
        self, mixing: ArrayLike | None = None, duration: float | None = None, rate: float = 120.0
    ) -> Motion:
        """The mixture as a motion from time 0, sampled at about `rate` Hz."""
        duration = self.duration(mixing) if duration is None else duration
        phases = np.linspace(0, 1, max(2, round(duration * rate) + 1))
        return Motion(phases * duration, self.joints, self.angles_at(phases, mixing))

    def target(self, mixing: ArrayLike | None = None) -> Array:
        """(..., 3) where the effector is at the apex, on the standard body, in the pelvis frame."""
        pose = arrange(self.angles_at(self.apex, mixing), self.joints, human.JOINTS)
        return human.landmark_positions(pose)[..., human.LANDMARKS.index(self.effector), :]

    @cached_property
    def _interpolator(self) -> VerbsAndAdverbs:
        return VerbsAndAdverbs(self.mixing)

    def _problem(self) -> str | None:
        if self.weights.ndim != 3 or self.weights.shape[2] != len(self.joints):
            return f"weights have shape {self.weights.shape}, not (exemplars, kernels, joints)"
        count, kernels, _ = self.weights.shape
        if not (1 <= count <= MAX_EXEMPLARS and 2 <= kernels <= MAX_KERNELS):
            return f"it needs 1 to {MAX_EXEMPLARS} exemplars, of 2 to {MAX_KERNELS} kernels"
        if len(self.parameters) > MAX_PARAMETERS:
            return f"it has more than {MAX_PARAMETERS} mixing parameters"
        if self.durations.shape != (count,) or self.mixing.shape != (count, len(self.parameters)):
            return "each exemplar needs one duration and one value for each mixing parameter"
        if not all((np.abs(values) < 1e6).all() for values in (self.weights, self.mixing)):
            return "weights and mixing parameters must be finite, and below a million"
        if not ((self.durations > 0) & (self.durations <= MAX_DURATION)).all():
            return f"durations must be above 0 and at most {MAX_DURATION:g} s"
        if len(set(self.joints)) != len(self.joints):
            return "a joint is listed twice"
        if not self.relevant or not set(self.relevant) <= set(self.joints):
            return "the joints that matter must be one or more of its joints"
        if self.effector not in human.LANDMARKS:
            return str(unknown_name("effector", self.effector, human.LANDMARKS))
        if not 0 <= self.apex <= 1:
            return "the apex must be a phase from 0 to 1"
        return None


def check_name(name: str) -> None:
    """Raise unless `name` can name a primitive."""
    if not name.strip() or len(name) > MAX_NAME:
        raise InputError(f"a primitive's name needs 1 to {MAX_NAME} characters")
    if name.strip().casefold() == NONE:
        raise InputError(f"{name!r} cannot name a primitive: it stands for no known movement")
    if any(c < " " or "\x7f" <= c <= "\x9f" or "\ud800" <= c <= "\udfff" for c in name):
        raise InputError(f"{name!r} cannot name a primitive: it holds a character that is not text")
