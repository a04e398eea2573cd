"""Synthetic movement, for trying the stack before there are recordings."""

from collections.abc import Sequence

from primitive_core.library import Library
from primitive_core.motion import Label, Motion
from primitive_core.performer import synthetic_performance
from primitive_perception.tracking.tracker import Tracker


def synthetic_motion(
    library: Library, names: Sequence[str], *, seed: int = 0
) -> tuple[Motion, list[Label]]:
    """A synthetic person performs some movements, with a pause before and after each.

    The person's size, speed and variant of each movement are random, and so is a tracker's noise.

    Args:
        library: The primitives that the person knows.
        names: What to perform, in order: primitives of the library, or "wave" or "bow".
        seed: The same seed gives the same performance.

    Returns:
        The human model's angles in radians, at 60 Hz; and a label for each movement.
    """
    points, labels = synthetic_performance(library, names, seed=seed)
    return Tracker().track(points), labels
