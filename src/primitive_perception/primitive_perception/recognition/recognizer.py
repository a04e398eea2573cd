"""The recogniser: frames in, beliefs and one event for each movement out."""

import numpy as np
from numpy.typing import ArrayLike

from primitive_core import human
from primitive_core.library import Library
from primitive_core.motion import Motion
from primitive_perception.recognition.results import Beliefs, Recognition
from primitive_perception.recognition.ticks import RATE, Ticker

_LIMBS = [0, 2, 3, 5, 6, 8, 9, 10, 11]
_STATES = 24


class Recognizer:
    """A forward filter over (exemplar, phase) that competes with a background."""

    def __init__(self, library: Library) -> None:
        self.library = library
        self.joints = human.JOINTS
        places, speeds, owners = [], [], []
        for index, primitive in enumerate(library):
            for mixing in primitive.mixing:
                motion = primitive.motion(mixing).select(self.joints)
                times = np.linspace(0, motion.duration, _STATES)
                now, before = (
                    human.limb_directions(motion.resample(times - lag).angles)[:, _LIMBS]
                    for lag in (0, 2 / RATE)
                )
                places.append(now)
                speeds.append((now - before) * RATE / 2)
                owners.append(index)
        self._places, self._speeds, self._owners = map(np.array, (places, speeds, owners))
        self.reset()

    def reset(self) -> None:
        """Forget the stream so far."""
        self._ticker = Ticker()
        self._restart()

    def _restart(self) -> None:
        self._mass = np.zeros((len(self._owners), _STATES))
        self._recent: list = []
        self._quiet_until = -np.inf
        zeros = np.zeros(len(self.library))
        self.beliefs = Beliefs(
            self.library.names, zeros, zeros, 1.0, self.library.primitives[0].typical_mixing
        )

    def update(self, time: float, angles: ArrayLike) -> Recognition | None:
        """Take one frame of `joints`, NaN where untracked. Returns the movement it decides."""
        broke, poses = self._ticker.update(time, np.array(angles, dtype=float))
        if broke:
            self._restart()
        for pose in poses:
            self._step(human.limb_directions(pose)[_LIMBS])
        best = int(self.beliefs.probabilities.argmax())
        confidence, phase = self.beliefs.probabilities[best], self.beliefs.phases[best]
        if confidence < 0.9 or not 0.4 < phase < 0.8 or time < self._quiet_until:
            return None
        primitive, mixing = self.library.primitives[best], self.beliefs.mixing
        duration = primitive.duration(mixing)
        start = time - phase * duration
        self._quiet_until = start + duration
        return Recognition(
            primitive.name,
            *map(float, (start, start + duration, time, confidence, phase)),
            mixing,
            primitive.target(mixing),
        )

    def recognize(self, motion: Motion) -> list[Recognition]:
        """The movements in a whole recording, as `update` finds them from a fresh start."""
        self.reset()
        frames = zip(motion.times.tolist(), motion.select(self.joints).angles, strict=True)
        return [event for frame in frames if (event := self.update(*frame))]

    def _step(self, place: np.ndarray) -> None:
        self._recent = [*self._recent[-2:], place]
        speed = (place - self._recent[0]) * RATE / 2
        cost = np.nansum(np.log1p(((self._places - place) ** 2).sum(-1) / 0.15), -1)
        cost += np.nansum(np.log1p(((self._speeds - speed) ** 2).sum(-1) / 4), -1)
        rest = min(cost.min() + 1.5, 2 + np.nansum(np.log1p((speed**2).sum(-1) / 4)))
        mass = 0.3 * self._mass
        mass[:, 1:] += 0.45 * self._mass[:, :-1]
        mass[:, 2:] += 0.25 * self._mass[:, :-2]
        none = 1 - mass.sum()
        mass[:, 0] += none * 0.01 / len(mass)
        mass *= np.exp(0.7 * (rest - cost))
        self._mass = mass / (mass.sum() + 0.99 * none + 1e-12)
        each = self._mass.sum(axis=1) + 1e-100
        total = np.bincount(self._owners, each)
        phases = np.bincount(self._owners, self._mass @ np.linspace(0, 1, _STATES)) / total
        best = int(total.argmax())
        mixing = each[self._owners == best] @ self.library.primitives[best].mixing / total[best]
        self.beliefs = Beliefs(self.library.names, total, phases, max(0, 1 - total.sum()), mixing)
