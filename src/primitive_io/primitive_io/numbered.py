"""Points that have no names: whether an arrangement of a file's numbers makes a body."""

from typing import NamedTuple

import numpy as np

from primitive_core import human
from primitive_core.arrays import Array
from primitive_io.capture import Capture
from primitive_perception.tracking.naming.numbering import find_orders

KINECT_RATE = 30.0
_BONES = {
    ("shoulder", "elbow"): human.UPPER_ARM,
    ("elbow", "wrist"): human.FOREARM,
    ("shoulder", "hip"): human.TORSO,
    ("hip", "knee"): human.THIGH,
    ("knee", "ankle"): human.SHIN,
}


class Fit(NamedTuple):
    """How well points make a body.

    Attributes:
        misfit: The mean of |log(length / standard length)| over bones and frames, with the body's
            size taken out. Coordinates that are out of step give bones that stretch.
        tracker: Whose order the points are in.
    """

    misfit: float
    tracker: str

    @property
    def is_close(self) -> bool:
        """Whether the bones are steadier than any numbers but positions would make them."""
        return self.misfit < 0.25  # a Kinect v1 gives up to 0.17, and noise about 0.4


def numbers_as_names(count: int) -> tuple[str, ...]:
    """The names "0", "1" and so on for `count` points."""
    return tuple(map(str, range(count)))


def fit_body(sample: Array) -> Fit | None:
    """The fit of the points to a person, if they are in a known tracker's order.

    Args:
        sample: (frames, points, 3) a few hundred frames at most, in any unit.
    """
    orders = find_orders(numbers_as_names(sample.shape[1]), sample) if sample.size else []
    if not orders:
        return None
    points = {(name.side, name.part): index for index, name in orders[0].names.items()}
    ratios = np.log(
        [
            np.linalg.norm(sample[:, points[side, a]] - sample[:, points[side, b]], axis=1) / length
            for (a, b), length in _BONES.items()
            for side in human.SIDES
        ]
    )
    ratios = ratios[np.isfinite(ratios)]
    return Fit(float(np.abs(ratios - np.median(ratios)).mean()), orders[0].tracker)


def assume_kinect_rate(capture: Capture, fit: Fit | None) -> None:
    """Give a Kinect's recording its usual rate, if the file has no times.

    Args:
        capture: Gains the rate, and a note that says so.
        fit: Of its points.
    """
    if fit and "Kinect" in fit.tracker and capture.stamps is None and capture.rate is None:
        capture.assume_rate(KINECT_RATE, "a Kinect's")
