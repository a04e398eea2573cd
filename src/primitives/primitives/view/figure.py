"""Something to draw: rigid parts, and where joint angles put them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol, cast

import numpy as np
import trimesh
from numpy.typing import NDArray

from primitive_core.arrays import Array
from primitives.view.palette import Colour

#: (parts, 3, 3) rotations and (parts, 3) positions. A part whose position is NaN is not drawn.
Poses = tuple[Array, Array]

#: Where the two stand when they are shown side by side.
PERSON_PLACE, ROBOT_PLACE = (-0.2, -0.65, 0.0), (0.2, 0.65, 0.0)


@dataclass(frozen=True)
class Part:
    """A triangle mesh of one colour, in its own frame."""

    vertices: Array
    normals: Array
    faces: NDArray[np.int64]
    colour: Colour

    @classmethod
    def of(cls, meshes: list[trimesh.Trimesh], colour: Colour) -> Part:
        mesh = cast(trimesh.Trimesh, trimesh.util.concatenate(meshes))
        return cls(
            np.array(mesh.vertices), np.array(mesh.vertex_normals), np.array(mesh.faces), colour
        )


class Figure(Protocol):
    """It stands on the floor at z = 0, facing +x."""

    joints: tuple[str, ...]
    parts: list[Part]

    def pose(self, angles: Array) -> Poses:
        """Where the parts are at these (joints,) angles."""


def ellipsoid(
    radii: Array | tuple[float, ...], centre: tuple[float, ...] = (0, 0, 0)
) -> trimesh.Trimesh:
    return trimesh.creation.icosphere(2).apply_scale(radii).apply_translation(centre)


def capsule(radius: float, length: float) -> trimesh.Trimesh:
    """Along z, with its two centres at ±length/2."""
    return trimesh.creation.capsule(length, radius, count=[12, 16])
