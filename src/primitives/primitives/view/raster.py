"""A small software renderer, so that films need no display, GPU or system library."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from primitive_core.arrays import Array
from primitive_core.compiled import kernel
from primitives.view import palette
from primitives.view.figure import Part, Poses

_LIGHT = np.array([0.45, -0.3, 0.84])  # towards the light
_SHADOW = 0.88 * np.array(palette.BACKDROP)


@dataclass(frozen=True)
class Camera:
    """A pinhole camera with z up.

    Attributes:
        position: (3,) metres, in the scene.
        target: (3,) the point at the centre of the image.
        focal: The focal length, in image heights.
    """

    position: Array
    target: Array
    focal: float

    def project(self, points: Array, width: int, height: int) -> Array:
        """Project points into an image.

        Args:
            points: (n, 3) metres, in the scene.
            width, height: Of the image, in pixels.

        Returns:
            (n, 3) pixel x, pixel y, and the inverse of depth in 1/m.
        """
        ahead = _unit(self.target - self.position)
        right = _unit(np.cross(ahead, (0, 0, 1)))
        seen = (points - self.position) @ np.array([right, np.cross(ahead, right), ahead]).T
        seen[:, 2] = 1 / np.maximum(seen[:, 2], 1e-3)
        seen[:, :2] = seen[:, :2] * seen[:, 2:] * self.focal * height + (width / 2, height / 2)
        return seen


def render(
    posed: Iterable[tuple[Sequence[Part], Poses]], camera: Camera, width: int, height: int
) -> NDArray[np.uint8]:
    """Draw meshes, smoothly lit, with their shadows on the floor at z = 0.

    Args:
        posed: The parts of each figure, and their poses in the scene.
        camera: What sees them.
        width, height: Of the image, in pixels.

    Returns:
        (height, width, 3) RGB.
    """
    image = np.full((height, width, 3), palette.BACKDROP, np.uint8)
    inverse_depth = np.zeros((height, width), np.float32)
    for parts, poses in posed:
        for part, rotation, position in zip(parts, *poses, strict=True):
            if np.isnan(position).any():
                continue
            points = part.vertices @ rotation.T + position
            normals = part.normals @ rotation.T
            facing = np.abs((normals * _unit(camera.position - points)).sum(axis=1))
            light = 0.42 + 0.42 * np.maximum(normals @ _LIGHT, 0) + 0.25 * facing
            colours = np.minimum(light[:, None] * part.colour, 255)
            _fill(image, inverse_depth, camera.project(points, width, height), colours, part.faces)

            shadow = camera.project(points - points[:, 2:] * _LIGHT / _LIGHT[2], width, height)
            shadow[:, 2] = 1e-6  # behind everything
            _fill(image, inverse_depth, shadow, np.tile(_SHADOW, (len(points), 1)), part.faces)
    return image


def _unit(vectors: Array) -> Array:
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


@kernel
def _fill(
    image: NDArray[np.uint8],
    inverse_depth: Array,
    pixels: Array,
    colours: Array,
    faces: NDArray[np.int64],
) -> None:
    """Draw triangles with a depth test, blending colour between their corners."""
    height, width = inverse_depth.shape
    for face in range(len(faces)):
        a, b, c = faces[face, 0], faces[face, 1], faces[face, 2]
        xa, xb, xc = pixels[a, 0], pixels[b, 0], pixels[c, 0]
        ya, yb, yc = pixels[a, 1], pixels[b, 1], pixels[c, 1]
        area = (xb - xa) * (yc - ya) - (xc - xa) * (yb - ya)
        if area == 0:
            continue
        for y in range(max(0, int(min(ya, yb, yc))), min(height, int(max(ya, yb, yc)) + 1)):
            for x in range(max(0, int(min(xa, xb, xc))), min(width, int(max(xa, xb, xc)) + 1)):
                u = ((xb - x) * (yc - y) - (xc - x) * (yb - y)) / area
                v = ((xc - x) * (ya - y) - (xa - x) * (yc - y)) / area
                w = 1 - u - v
                near = u * pixels[a, 2] + v * pixels[b, 2] + w * pixels[c, 2]
                if min(u, v, w) >= -1e-9 and near > inverse_depth[y, x]:
                    inverse_depth[y, x] = near
                    for k in range(3):
                        image[y, x, k] = u * colours[a, k] + v * colours[b, k] + w * colours[c, k]
