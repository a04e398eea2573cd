"""An arm from Fod's four sensors (§4): mid upper arm, mid forearm, wrist and finger."""

import numpy as np

from primitive_core.arrays import Array
from primitive_perception.body.body_map import Blend, combine, lengths, locate

_LEAST_BEND = 0.05  # spread of the elbow's cosine below which the fit would follow the noise
_PLAUSIBLE = (0.5, 2.0)


def arm_from_sensors(upper: Blend, lower: Blend, wrist: Blend, sample: Array) -> dict[str, Blend]:
    """The shoulder and elbow. The elbow lies on the line from the wrist through the forearm.

    How far along is fitted: it is the one point of that line whose distance from the upper arm's
    sensor stays the same as the elbow bends. The shoulder lies as far again beyond that sensor.
    """
    across, along = (
        locate(a, sample) - locate(b, sample) for a, b in ((upper, lower), (lower, wrist))
    )
    known = np.isfinite(across + along).all(axis=1)
    squares, overlaps = (across * across).sum(axis=1)[known], (across * along).sum(axis=1)[known]
    reach = 1.0
    if known.sum() > 2 and overlaps.std() > _LEAST_BEND * np.mean(lengths(along) ** 2) > 0:
        # |across − k·along|² is constant, and so is |along|².
        fitted = np.mean((squares - squares.mean()) * overlaps) / (2 * overlaps.var())
        reach = float(fitted) if _PLAUSIBLE[0] < fitted < _PLAUSIBLE[1] else reach
    elbow = combine((1 + reach, lower), (-reach, wrist))
    return {"shoulder": combine((2.0, upper), (-1.0, elbow)), "elbow": elbow, "wrist": wrist}


def lie_on_bones(upper: Blend, lower: Blend, wrist: Blend, sample: Array) -> bool:
    """Whether these are mid-bone sensors and not joints, whose distances would stay the same."""
    first, second = (
        lengths(locate(a, sample) - locate(b, sample)) for a, b in ((upper, lower), (lower, wrist))
    )
    if not len(first) or not len(second):
        return False
    low, middle, high = np.percentile(first, [5, 50, 95])
    return bool(
        middle > 1.6 * np.median(second) or (high - low > 0.25 * middle > 0 and _rigid(second))
    )


def _rigid(distances: Array) -> bool:
    low, middle, high = np.percentile(distances, [5, 50, 95])
    return bool(high - low < 0.12 * middle)
