"""Joint positions in NumPy arrays, with their names and times if the file has them."""

import numpy as np

from primitive_core.errors import InputError
from primitive_io.capture import Capture
from primitive_io.formats.arrays import Arrays
from primitive_perception.tracking.limits import check_size


def read_joint_arrays(arrays: Arrays) -> Capture:
    """The positions of an .npz file that holds `points`, `names` and `times`."""
    shapes = {name: header.shape for name, header in arrays.headers.items()}
    shape = shapes.get("points", ())
    if shape[2:] != (3,) or (shapes.get("times"), shapes.get("names")) != (shape[:1], shape[1:2]):
        raise InputError("expected the arrays points (frames, joints, 3), names and times")
    check_size(*shape[:2])
    return Capture(
        "NumPy positions",
        tuple(map(str, arrays.load("names"))),
        arrays.load("points").astype(np.float64),
        stamps=arrays.load("times").astype(np.float64),
    )
