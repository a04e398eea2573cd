"""What the heading of a column of times says about its unit."""

from primitive_core.text import words

FRAMES = 0.0  # in place of a unit: the column counts frames

_UNITS = {
    word: seconds
    for names, seconds in (
        ("s ss sec secs second seconds", 1.0),
        ("ms msec msecs millis millisecond milliseconds", 1e-3),
        ("us µs μs usec usecs micros microsecond microseconds", 1e-6),
        ("ns nsec nsecs nanos nanosec nanosecond nanoseconds", 1e-9),
        ("min mins minute minutes", 60.0),
    )
    for word in names.split()
}
_FRAME_WORDS = {"frame", "frames", "field", "sample", "samples", "index", "idx", "frameno"}
_COUNT_WORDS = {"number", "num", "no", "nr", "id", "count", "counter", "video"}
_TIME_WORDS = {"time", "times", "timestamp", "timestamps", "stamp", "ts", "elapsed"}
_TIME_WORDS |= {"timedelta", "datetime", "timespan"}


def time_unit(heading: str) -> float | None:
    """Seconds in the unit that the heading names, `FRAMES`, or None if it names none.

    Args:
        heading: Such as `Time (ms)` or `start_frame`.
    """
    parts = words(heading)
    if ":" in heading and {"min", "mm"}.intersection(parts):  # as in min:sec, read as seconds
        return 1.0
    for word in parts:
        if word in _UNITS:
            return _UNITS[word]
    counts = _FRAME_WORDS.intersection(parts) and parts[-1] not in _TIME_WORDS
    return FRAMES if counts else None


def is_time(heading: str) -> bool:
    """Whether the heading is that of a recording's times or frame numbers.

    Args:
        heading: A column's heading.
    """
    parts = words(heading)
    if not parts or {"sub", "delta", "rate", "dt"}.intersection(parts):
        return False
    if _FRAME_WORDS.intersection(parts) and (_FRAME_WORDS | _COUNT_WORDS).issuperset(parts):
        return True
    bare = all(word in ("t", "in") or word in _UNITS for word in parts)  # but T10 is a marker
    return bool(_TIME_WORDS.intersection(parts)) or (bare and (len(parts) == 1 or "t" in parts))
