"""A vocabulary of primitives, with examples of movement that is none of them."""

from __future__ import annotations

import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cached_property

import numpy as np

from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.errors import InputError, unknown_name
from primitive_core.motion import Motion
from primitive_core.primitive import Primitive

MAX_PRIMITIVES = 1000


class Library:
    """An ordered, immutable set of primitives. It describes human movement and names no robot.

    Attributes:
        primitives: In the order given. Iterating over the library yields them.
        background: Stretches of movement that are no primitive.
    """

    def __init__(self, primitives: Iterable[Primitive], background: Iterable[Motion] = ()) -> None:
        self.primitives = tuple(primitives)
        self.background = tuple(background)
        if not 1 <= len(self.primitives) <= MAX_PRIMITIVES:
            raise InputError(f"a library holds 1 to {MAX_PRIMITIVES} primitives, not {len(self)}")
        self._by_name = {_key(primitive.name): primitive for primitive in self.primitives}
        if len(self._by_name) < len(self.primitives):
            [(name, _)] = Counter(map(_key, self.names)).most_common(1)
            raise InputError(f"two primitives are named {name!r}")

    @property
    def names(self) -> tuple[str, ...]:
        """The primitives' names, in order."""
        return tuple(primitive.name for primitive in self.primitives)

    @cached_property
    def rest(self) -> Array:
        """(human.JOINTS,) radians: the `Primitive.rest` that is nearest to all the others.

        Their mean could be a posture in which nobody stood, such as half a guard.
        """
        positions = human.landmark_positions([primitive.rest for primitive in self])
        distances = [np.linalg.norm(positions - one, axis=(1, 2)).sum() for one in positions]
        return self.primitives[int(np.argmin(distances))].rest

    def with_primitive(self, primitive: Primitive) -> Library:
        """A copy of the library with one more primitive.

        Args:
            primitive: If the library has one of that name, this takes its place.
        """
        primitives = self._by_name | {_key(primitive.name): primitive}
        return Library(primitives.values(), self.background)

    def __getitem__(self, name: str) -> Primitive:
        if name not in self:
            raise unknown_name("primitive", name, self.names)
        return self._by_name[_key(name)]

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and _key(name) in self._by_name

    def __iter__(self) -> Iterator[Primitive]:
        return iter(self.primitives)

    def __len__(self) -> int:
        return len(self.primitives)

    def __repr__(self) -> str:
        return f"Library({', '.join(self.names)})"


def _key(name: str) -> str:
    """A folder on macOS spells an accented letter in two parts, and a keyboard in one."""
    return unicodedata.normalize("NFC", name)
