"""An arm from Fod's four sensors (§4): mid upper arm, mid forearm, wrist and finger."""

import numpy as np

from primitive_core.arrays import Array
from primitive_perception.tracking.naming.body_map import Blend, combine, lengths, locate

_LEAST_BEND = 0.05  # spread of the elbow's cosine below which the fit would follow the noise
_PLAUSIBLE = (0.5, 2.0)


def arm_from_sensors(upper: Blend, lower: Blend, wrist: Blend, sample: Array) -> dict[str, Blend]:
    """The shoulder and elbow. The elbow lies on the line from the wrist through the forearm.

    How far along is fitted: it is the one point of that line whose distance from the upper arm's
    sensor stays the same as the elbow bends. The shoulder lies as far again beyond that sensor.

    Args:
        upper, lower, wrist: The sensors on the upper arm, on the forearm and at the wrist.
        sample: (frames, points, 3) positions, in any unit.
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


def lie_on_bones(upper: Blend, lower: Blend, wrist: Blend, sample: Array, alone: bool) -> bool:
    """Whether these are sensors and not joints, whose distances hold as the elbow bends.

    Args:
        upper, lower, wrist: The sensors on the upper arm, on the forearm and at the wrist.
        sample: (frames, points, 3) positions, in any unit.
        alone: There is no other body. That decides for sensors if the elbow hardly moves.
    """
    across, along, whole = (
        lengths(locate(a, sample) - locate(b, sample))
        for a, b in ((upper, lower), (lower, wrist), (upper, wrist))
    )
    if not (len(across) and len(along) and len(whole)) or _spread(whole) < 0.1:
        return alone
    return _spread(across) > 0.5 * _spread(whole) and (alone or _spread(along) < 0.12)


def _spread(distances: Array) -> float:
    low, middle, high = np.percentile(distances, [5, 50, 95])
    return float((high - low) / middle)
