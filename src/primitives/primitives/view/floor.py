"""The floor, and the area of it that supports a free-standing robot."""

import numpy as np
import trimesh

from primitive_core.arrays import Array
from primitives.view import palette
from primitives.view.figure import Part

#: (lines, 2, 3) the ends of the floor's grid lines, in metres. They are half a metre apart.
GRID = np.array(
    [
        line
        for at in np.linspace(-1.5, 1.5, 7)
        for line in ([(at, -1.5, 0), (at, 1.5, 0)], [(-1.5, at, 0), (1.5, at, 0)])
    ]
)

_LINE_WIDTH, _ABOVE_GRID = 0.008, 0.002  # metres
_RIM = 0.02  # metres by which the support area is drawn wider, since the feet hide most of it


def grid_part() -> Part:
    """The grid as a mesh, for a renderer that draws no lines."""
    strips = [
        trimesh.creation.box(bounds=ends + np.outer((-0.5, 0.5), (_LINE_WIDTH, _LINE_WIDTH, 1e-4)))
        for ends in GRID
    ]
    return Part.of(strips, palette.FLOOR)


def support_part(polygon: Array) -> Part:
    """The support area as a flat mesh.

    Args:
        polygon: (corners, 2) a convex polygon on the floor, in metres, with its corners in order.
    """
    centre, count = polygon.mean(axis=0), len(polygon)
    outwards = polygon - centre
    rim = _RIM * outwards / np.maximum(np.linalg.norm(outwards, axis=1, keepdims=True), 1e-9)
    vertices = np.column_stack([[*(polygon + rim), centre], np.full(count + 1, _ABOVE_GRID)])
    faces = np.array([(corner, (corner + 1) % count, count) for corner in range(count)])
    return Part(vertices, np.tile((0.0, 0.0, 1.0), (count + 1, 1)), faces, palette.SUPPORT)
