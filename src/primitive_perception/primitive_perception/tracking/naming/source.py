"""The points of a recording or a tracker, as the inference of a body sees them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from primitive_core.arrays import Array
from primitive_perception.tracking.naming.body_map import Blend, locate, typical_length
from primitive_perception.tracking.naming.names import Name, parse_name
from primitive_perception.tracking.naming.numbering import Order, find_orders


@dataclass(frozen=True, eq=False)
class Source:
    """What is known of a recording's or a tracker's points.

    Attributes:
        sample: (frames, points, 3) some of its positions.
        seen: (points,) the share of frames in which each is seen.
        parents: The parent of each, if they form a skeleton.
    """

    names: Sequence[str]
    sample: Array
    seen: Array
    parents: Sequence[int] | None = None

    def distance(self, first: Blend, second: Blend) -> float:
        """The median distance from `first` to `second`, in the source's unit; NaN if never seen."""
        return typical_length(locate(first, self.sample) - locate(second, self.sample))

    def nearest(self, points: Sequence[int], to: Blend) -> list[int]:
        """The `points`, from the nearest `to` a place. Those never seen with it come last."""
        distances = [self.distance({point: 1.0}, to) for point in points]
        return [points[index] for index in np.argsort(distances, kind="stable")]

    def hangs_from(self, lower: Blend, upper: Blend) -> bool:
        """Whether, in the skeleton, a point of `lower` descends from one of `upper`."""
        return any(point in upper for point in self.ancestors(min(lower)))

    def is_on(self, blend: Blend, branch: Sequence[int]) -> bool:
        """Whether `blend` is one of the points of a `branch`, such as a finger, or beyond them."""
        return min(blend) in branch or self.hangs_from(blend, dict.fromkeys(branch, 1.0))

    def ancestors(self, point: int) -> list[int]:
        """The joints of the skeleton above `point`, the nearest first."""
        assert self.parents
        found = []
        while (point := self.parents[point]) >= 0:
            found.append(point)
        return found

    @cached_property
    def children(self) -> list[list[int]]:
        children: list[list[int]] = [[] for _ in self.names]
        for child, parent in enumerate(self.parents or ()):
            if parent >= 0:
                children[parent].append(child)
        return children

    @cached_property
    def orders(self) -> list[Order]:
        """The trackers' orders that its numbered points follow."""
        return find_orders(self.names, self.sample)

    @cached_property
    def parts(self) -> dict[int, Name]:
        """The points that are parts of a body, by their names or their numbers."""
        parsed = {index: parse_name(name) for index, name in enumerate(self.names)}
        for order in self.orders:
            parsed |= order.names
        return {index: name for index, name in parsed.items() if name}
