"""What is noted during a run, to be rendered once the real-time work is over."""

from typing import NamedTuple

from primitive_core.arrays import Array

FRAME_RATE = 25
MAX_SHOTS = 10 * 60 * FRAME_RATE


class Shot(NamedTuple):
    """One frame of a film: the angles of both figures, and the caption under each."""

    person: Array
    robot: Array
    recognised: str
    performing: str
