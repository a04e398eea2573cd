"""The most that a recording or a stream may hold. docs/recordings.md lists these."""

from primitive_core.errors import InputError
from primitive_core.timing import MAX_RATE, MIN_RATE

MAX_BYTES = 2**30
MAX_FRAMES = 2_000_000
MAX_POINTS = 2000
MAX_SAMPLES = 50_000_000  # frames times points
MAX_DEPTH = 100  # of a skeleton
_SLOWEST = 0.9  # share of its nominal rate that a tracker may run at


def check_size(frames: int, points: int) -> None:
    """Raise if so many `frames` of so many `points` are too much. Call it before allocating."""
    for count, limit, what in (
        (points, MAX_POINTS, "points or joints"),
        (frames, MAX_FRAMES, "frames"),
        (frames * points, MAX_SAMPLES, "positions (frames times points)"),
    ):
        if count > limit:
            raise InputError(f"it holds over {limit:,} {what}, which is the limit")


def check_rate(rate: float, source: str) -> float:
    """Return `rate`, in Hz, if it is within the limits. The error says that `source` gave it."""
    if not _SLOWEST * MIN_RATE <= rate <= MAX_RATE * 1.001:
        raise InputError(
            f"{source} gives {rate:.4g} frames a second, outside the limits of {MIN_RATE:g} to "
            f"{MAX_RATE:g}; give the right rate with --rate"
        )
    return rate
