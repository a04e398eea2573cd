"""Forward kinematics of a recorded skeleton, for BVH and ASF/AMC alike."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from primitive_core.arrays import Array
from primitive_core.compiled import kernel
from primitive_core.errors import InputError
from primitive_perception.tracking.limits import MAX_DEPTH, check_size

#: A rotation about axis 0, 1 or 2: by the degrees in a column of the motion, or if that is -1 by a
#: fixed number of degrees.
AxisRotation = tuple[int, int, float]


class Skeleton:
    """Joints, each placed in its parent's frame and then rotated."""

    def __init__(self) -> None:
        self.names: list[str] = []
        self.parents: list[int] = []
        self._depths: list[int] = []
        self._offsets: list[Sequence[float]] = []
        self._translations: list[Sequence[int]] = []
        self._rotations: list[Sequence[AxisRotation]] = []

    def add(
        self,
        name: str,
        parent: int,
        offset: Sequence[float],
        rotations: Sequence[AxisRotation] = (),
        translations: Sequence[int] = (-1, -1, -1),
    ) -> int:
        """Add a joint and return its index.

        Args:
            name: What the file calls it.
            parent: An earlier joint, or -1.
            offset: (3,) its position in the parent's frame, in the file's unit.
            rotations: In order, each about an axis as the ones before have left it.
            translations: For each axis, the column of the motion that replaces the offset, or -1.
        """
        check_size(0, len(self.names) + 1)
        self._depths.append(self._depths[parent] + 1 if parent >= 0 else 1)
        if self._depths[-1] > MAX_DEPTH:
            raise InputError(f"the skeleton is nested over {MAX_DEPTH} deep, which is the limit")
        self.names.append(name)
        self.parents.append(parent)
        self._offsets.append(offset)
        self._translations.append(translations)
        self._rotations.append(
            [rotation for rotation in rotations if rotation[1] >= 0 or rotation[2]]
        )
        return len(self.names) - 1

    def omitted_offsets(self, motion: Array) -> Array:
        """(columns,) what to add to a motion whose position channels leave the offsets out.

        Most programs write a joint's whole position, which stays near its offset. Some write how
        far it has moved from there, which stays near zero.

        Args:
            motion: (frames, columns) the values of the channels.
        """
        missing = np.zeros(motion.shape[1])
        for offset, translations in zip(self._offsets, self._translations, strict=True):
            columns = [column for column in translations if column >= 0]
            rest = np.array([part for part, c in zip(offset, translations, strict=True) if c >= 0])
            moved = np.nan_to_num(motion[:, columns])
            if np.abs(moved).sum() < np.abs(moved - rest).sum():
                missing[columns] = rest
        return missing

    def no_positions(self) -> Array:
        """An empty (frames, joints, 3) array, in single precision, for `extend` to fill."""
        return np.empty((0, len(self.names), 3), np.float32)

    def extend(self, positions: Array, motion: Array) -> None:
        """Append the joints' positions in the world for some more frames.

        Args:
            positions: (frames, joints, 3) from `no_positions`. It is resized in place.
            motion: (more frames, columns) the channels, in degrees and the file's unit of length.
        """
        start = len(positions)
        check_size(start + len(motion), len(self.names))
        positions.resize((start + len(motion), len(self.names), 3), refcheck=False)
        rotations = np.array(
            [rotation for rotations in self._rotations for rotation in rotations], float
        ).reshape(-1, 3)
        fixed = np.radians(rotations[:, 2])
        _pose(
            np.ascontiguousarray(motion),
            np.array(self.parents, np.int64),
            np.array(self._offsets, float),
            np.array(self._translations, np.int64),
            np.cumsum([0, *map(len, self._rotations)]),
            np.column_stack([rotations[:, :2], np.cos(fixed), np.sin(fixed)]),
            positions[start:],
        )


@kernel
def _pose(
    motion: Array,
    parents: NDArray[np.int64],
    offsets: Array,
    translations: NDArray[np.int64],
    first_rotations: NDArray[np.int64],
    rotations: Array,
    out: Array,
) -> None:
    # Each joint's rotation and, as a fourth column, its position. The last is the world's.
    poses = np.zeros((len(parents) + 1, 3, 4))
    for axis in range(3):
        poses[-1, axis, axis] = 1.0
    for frame in range(len(motion)):
        for joint in range(len(parents)):
            for row in range(3):
                position = poses[parents[joint], row, 3]
                for axis in range(3):
                    column = translations[joint, axis]
                    along = offsets[joint, axis] if column < 0 else motion[frame, column]
                    poses[joint, row, axis] = poses[parents[joint], row, axis]
                    position += poses[joint, row, axis] * along
                poses[joint, row, 3] = out[frame, joint, row] = position
            for rotation in range(first_rotations[joint], first_rotations[joint + 1]):
                axis, column = int(rotations[rotation, 0]), int(rotations[rotation, 1])
                cos, sin = rotations[rotation, 2], rotations[rotation, 3]
                if column >= 0:
                    angle = math.radians(motion[frame, column])
                    cos, sin = math.cos(angle), math.sin(angle)
                one, two = (axis + 1) % 3, (axis + 2) % 3
                for row in range(3):
                    a, b = poses[joint, row, one], poses[joint, row, two]
                    poses[joint, row, one] = cos * a + sin * b
                    poses[joint, row, two] = cos * b - sin * a
