"""One kind of movement, as exemplars and the space between them (Drumwright §III)."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from primitive_core import human, rbf
from primitive_core.arrays import Array
from primitive_core.errors import InputError, unknown_name
from primitive_core.interpolation import VerbsAndAdverbs
from primitive_core.motion import Motion, arrange
from primitive_core.rhythm import Rhythm

NONE = "none"  # the label of everything that is not a primitive
MAX_NAME = 200
MAX_EXEMPLARS = 2000
MAX_PARAMETERS = 16
MAX_KERNELS = 1200
MAX_DURATION = 3600.0
OVERRIDABLE = ("relevant", "effector", "rhythm")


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
        rhythm: Where every exemplar's cycles lie, or None if the movement is not rhythmic.
        overridden: Which of `relevant`, `effector` and `rhythm` the user chose. Adding examples
            finds the others afresh, and keeps these.
        typical: The mixing parameters of the typical mixture, or None for the exemplars' mean.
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
    rhythm: Rhythm | None = None
    overridden: tuple[str, ...] = ()
    typical: tuple[float, ...] | None = None

    def __post_init__(self) -> None:
        check_name(self.name)
        for field in ("joints", "relevant", "parameters", "overridden"):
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
        """(parameters,) the mixing parameters that stand in wherever none are given."""
        return self.mixing.mean(axis=0) if self.typical is None else np.array(self.typical, float)

    @cached_property
    def typical_duration(self) -> float:
        """The geometric mean of the exemplars' durations, in seconds."""
        return float(np.exp(np.log(self.durations).mean()))

    @property
    def parts(self) -> tuple[str, ...]:
        """The names in `human.PARTS` of the parts of the body that have a relevant joint."""
        return tuple(part for part, joints in human.PARTS.items() if {*joints} & {*self.relevant})

    @cached_property
    def rest(self) -> Array:
        """(human.JOINTS,) radians: how the teachers stood. A joint that was not recorded is 0.

        Each part of the body is as in the exemplars' median first pose or median last pose,
        whichever is nearer to standing upright with the arms hanging.
        """
        ends = np.median(rbf.basis([0, 1], self.weights.shape[1]) @ self.weights, axis=0)
        ends = np.nan_to_num(arrange(ends, self.joints, human.JOINTS))
        upright = human.landmark_positions(np.zeros(len(human.JOINTS)))
        rest = np.zeros(len(human.JOINTS))
        for joints in human.PARTS.values():
            alone = ends * np.isin(human.JOINTS, joints)
            distances = np.linalg.norm(human.landmark_positions(alone) - upright, axis=(1, 2))
            rest += alone[distances.argmin()]
        rest.setflags(write=False)
        return rest

    def describe(self) -> str:
        """What leads it, what moves and how many cycles it has, in words for the user."""
        facts = {
            "effector": f"led by {self.effector}",
            "relevant": f"moves {', '.join(self.parts or self.relevant)}",
            "rhythm": f"{self.rhythm.cycles} cycles" if self.rhythm else "not rhythmic",
        }
        return "; ".join(
            text + " (overridden)" * (field in self.overridden) for field, text in facts.items()
        )

    def with_cycles(self, cycles: int) -> Primitive:
        """The same rhythmic movement at the same pace, for longer or shorter.

        Args:
            cycles: How many cycles lie between the way in and the way out, from 1 to 100.

        Raises:
            InputError: If the primitive is not rhythmic.
        """
        if self.rhythm is None:
            raise InputError(f"{self.name!r} is not rhythmic, so it has no cycles to count")
        rhythm, length = self.rhythm.with_cycles(cycles)
        if rhythm.cycles == self.rhythm.cycles:
            return self
        before = self.weights.shape[1]
        kernels = int(np.clip(round((before - 1) * length) + 1, rbf.KERNELS, MAX_KERNELS))
        paths = rbf.even_basis(8 * before, before) @ self.weights
        weights = rbf.encode_even(self.rhythm.repeat(paths, rhythm.cycles, 3 * kernels), kernels)
        # The apex keeps its place in the way in, in the way out, or in its cycle.
        if self.apex >= self.rhythm.end:
            apex = 1 - (1 - self.apex) / length
        else:
            cycle = (self.apex - self.rhythm.start) // self.rhythm.period
            apex = (self.apex - max(0, cycle - rhythm.cycles + 1) * self.rhythm.period) / length
        durations = self.durations * length
        return replace(self, weights=weights, durations=durations, apex=apex, rhythm=rhythm)

    def shares(self, mixing: ArrayLike | None = None) -> Array:
        """How much of each exemplar a mixture holds.

        Args:
            mixing: (..., parameters) mixing parameters. By default `typical_mixing`.

        Returns:
            (..., exemplars) shares that sum to 1.
        """
        values = self.typical_mixing if mixing is None else np.asarray(mixing, dtype=float)
        if values.shape[-1:] != (len(self.parameters),):
            raise InputError(
                f"primitive {self.name!r} takes {len(self.parameters)} mixing parameters "
                f"({', '.join(self.parameters)}), not {values.shape[-1] if values.ndim else 1}"
            )
        return self._interpolator.shares(values)

    def mixture(self, mixing: ArrayLike | None = None) -> Array:
        """The exemplars' weights, mixed.

        Args:
            mixing: (..., parameters) mixing parameters. By default `typical_mixing`.

        Returns:
            (..., kernels, joints) RBF weights in radians.
        """
        shares = self.shares(mixing)
        flat = shares.dot(self.weights.reshape(len(self.weights), -1))
        return flat.reshape(shares.shape[:-1] + self.weights.shape[1:])

    def trajectory(self, mixing: ArrayLike | None = None, samples: int = 101) -> Array:
        """A mixture at evenly spaced phases.

        Args:
            mixing: (..., parameters) mixing parameters. By default `typical_mixing`.
            samples: How many phases, from 0 to 1.

        Returns:
            (..., samples, joints) radians.
        """
        return rbf.even_basis(samples, self.weights.shape[1]) @ self.mixture(mixing)

    def angles_at(
        self, phases: ArrayLike, mixing: ArrayLike | None = None, derivative: int = 0
    ) -> Array:
        """A mixture at any phases.

        Args:
            phases: One phase, or (phases,), from 0 to 1.
            mixing: (..., parameters) mixing parameters. By default `typical_mixing`.
            derivative: 0 for the angles; 1 or 2 for their derivatives by phase.

        Returns:
            (..., phases, joints) radians.
        """
        return rbf.basis(phases, self.weights.shape[1], derivative) @ self.mixture(mixing)

    def duration(self, mixing: ArrayLike | None = None) -> float:
        """How long the mixture takes, in seconds, within the range that the exemplars took.

        Args:
            mixing: (parameters,) mixing parameters. By default `typical_mixing`.
        """
        mixed = self.shares(mixing) @ self.durations
        return float(np.clip(mixed, self.durations.min(), self.durations.max()))

    def motion(
        self, mixing: ArrayLike | None = None, duration: float | None = None, rate: float = 120.0
    ) -> Motion:
        """A mixture as a motion that starts at time 0.

        Args:
            mixing: (parameters,) mixing parameters. By default `typical_mixing`.
            duration: Seconds. By default the mixture's own.
            rate: Frames a second, rounded so that a frame falls on each end.
        """
        duration = self.duration(mixing) if duration is None else duration
        phases = np.linspace(0, 1, max(2, round(duration * rate) + 1))
        pieces = np.array_split(phases, 1 + len(phases) // 2000)  # which bounds the memory used
        angles = np.concatenate([self.angles_at(piece, mixing) for piece in pieces])
        return Motion(phases * duration, self.joints, angles)

    def target(self, mixing: ArrayLike | None = None) -> Array:
        """Where the effector is at the apex.

        Args:
            mixing: (..., parameters) mixing parameters. By default `typical_mixing`.

        Returns:
            (..., 3) metres on the standard body, in the pelvis frame.
        """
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
        if self.typical is not None and not (
            len(self.typical) == len(self.parameters) and all(abs(x) < 1e6 for x in self.typical)
        ):
            return "the typical mixture needs a finite value for each mixing parameter"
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
        if not set(self.overridden) <= set(OVERRIDABLE):
            return f"only {', '.join(OVERRIDABLE)} can be overridden"
        return None


def check_name(name: str) -> None:
    """Raise `InputError` unless the text can name a primitive.

    Args:
        name: Must be 1 to 200 printable characters, and not "none".
    """
    if not name.strip() or len(name) > MAX_NAME:
        raise InputError(f"a primitive's name needs 1 to {MAX_NAME} characters")
    if name.strip().casefold() == NONE:
        raise InputError(f"{name!r} cannot name a primitive: it stands for no known movement")
    if any(c < " " or "\x7f" <= c <= "\x9f" or "\ud800" <= c <= "\udfff" for c in name):
        raise InputError(f"{name!r} cannot name a primitive: it holds a character that is not text")
