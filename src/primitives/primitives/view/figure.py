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

#: Where the two stand when they are shown side by side, in metres in the scene.
PERSON_POSITION, ROBOT_POSITION = (-0.2, -0.65, 0.0), (0.2, 0.65, 0.0)


@dataclass(frozen=True)
class Part:
    """A triangle mesh of one colour, in its own frame.

    Attributes:
        vertices: (vertices, 3) metres.
        normals: (vertices, 3) unit vectors.
        faces: (triangles, 3) indices of vertices.
        colour: Of the whole mesh.
    """

    vertices: Array
    normals: Array
    faces: NDArray[np.int64]
    colour: Colour

    @classmethod
    def of(cls, meshes: list[trimesh.Trimesh], colour: Colour) -> Part:
        """Join `meshes`, which share a frame, into one part of this `colour`."""
        mesh = cast(trimesh.Trimesh, trimesh.util.concatenate(meshes))
        return cls(
            np.array(mesh.vertices), np.array(mesh.vertex_normals), np.array(mesh.faces), colour
        )


class Figure(Protocol):
    """It stands on the floor at z = 0, facing +x."""

    joints: tuple[str, ...]
    parts: list[Part]

    def pose(self, angles: Array) -> Poses:
        """The poses of the parts, relative to the figure's spot on the floor.

        Args:
            angles: (joints,) radians.
        """


def ellipsoid(
    radii: Array | tuple[float, ...], centre: tuple[float, ...] = (0, 0, 0)
) -> trimesh.Trimesh:
    """An ellipsoid with (3,) `radii` along x, y and z, at (3,) `centre`, in metres."""
    return trimesh.creation.icosphere(2).apply_scale(radii).apply_translation(centre)


def capsule(radius: float, length: float) -> trimesh.Trimesh:
    """A capsule of this `radius` along z, with its two centres at ±`length`/2, in metres."""
    return trimesh.creation.capsule(length, radius, count=[12, 16])
