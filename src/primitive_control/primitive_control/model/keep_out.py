"""The head and torso as rounded boxes, which the hands must stay out of."""

from collections.abc import Mapping

import mujoco
import numpy as np

from primitive_control.model.dynamics import Dynamics
from primitive_control.model.limbs import lineage
from primitive_core.arrays import Array

STANDOFF = 0.015  # metres at which a hand is steered along the body

_BETWEEN = np.linspace(0, 1, 5)[1:, None, None, None, None]


class KeepOut:
    """Three volumes (belly, chest, head) and a ball for each hand.

    Each volume is all that lies within a radius of a flat rectangle, and moves with one link.
    Sizes that are not given follow from the width of the shoulders.

    Attributes:
        hands: The hands' bodies.
        carriers: The body that each volume moves with.
    """

    SIZES = ("torso_depth", "torso_width", "head_radius", "hand_radius")

    def __init__(
        self, model: mujoco.MjModel, bodies: Mapping[str, int], sizes: Mapping[str, float]
    ) -> None:
        dynamics = Dynamics(model)
        dynamics.pose(model.qpos0)
        places, torso = dynamics.positions, bodies["torso"]
        shoulders = places[[body for role, body in bodies.items() if role.endswith("shoulder")]]
        neck = shoulders.mean(axis=0)
        neck[1] = neck[1] if len(shoulders) == 2 else places[torso, 1]
        span = max(2 * abs(shoulders[0, 1] - neck[1]), 0.05)
        radius = sizes.get("torso_depth", 0.55 * span) / 2
        half_width = max(sizes.get("torso_width", 0.8 * span) / 2 - radius, 0)
        hips = [body for role, body in bodies.items() if role.endswith("hip")]
        top = neck[2] - 0.6 * radius
        bottom = min(places[hips, 2].mean() if hips else neck[2] - 1.3 * span, top)
        quarter = (top - bottom) / 4

        centres = np.tile(neck, (3, 1))
        centres[:, 2] = bottom + quarter, top - quarter, neck[2] + 0.53 * span
        spine = lineage(model, torso)
        self.carriers = [
            max((body for body in spine if places[body, 2] <= centre[2]), default=0)
            for centre in centres[:2]
        ]
        self.carriers.append(bodies.get("head", torso))
        self.hands = [body for role, body in bodies.items() if role.endswith("hand")]
        self._sides = [1 if role == "left_hand" else -1 for role in bodies if role.endswith("hand")]
        self._to_volume = dynamics.rotations[self.carriers].swapaxes(1, 2).copy()
        self._centres = (centres - places[self.carriers])[:, None]
        self._halves = np.array([[0, half_width, quarter]] * 2 + [[0, 0, 0]])[:, None]
        radii = np.array([radius, radius, sizes.get("head_radius", 0.26 * span)])
        self._radii = radii[:, None] + sizes.get("hand_radius", 0.12 * span)

    def locate(self, places: Array, frames: Array) -> Array:
        """Every link's (..., bodies, 3) place and rotation → (..., volumes, hands, 3) offsets."""
        offsets = places[..., None, self.hands, :] - places[..., self.carriers, None, :]
        return offsets @ frames[..., self.carriers, :, :] @ self._to_volume - self._centres

    def clearances(self, located: Array) -> Array:
        """(..., volumes, hands) metres between the surfaces. Negative if they overlap."""
        outside = self._outside(located)
        return np.sqrt((outside * outside).sum(axis=-1)) - self._radii

    def least_along(self, located: Array) -> Array:
        """(points, volumes, hands, 3) → (volumes, hands): the least clearance after the first."""
        path = located[:-1] + _BETWEEN * (located[1:] - located[:-1])
        return self.clearances(path).min(axis=(0, 1))

    def gradients(self, dynamics: Dynamics, located: Array, volume: int, hand: int) -> Array:
        """(2, joints) how each joint moves a hand, in the pose that `dynamics` holds.

        The first row is away from the volume. The second is round it, by the hand's own side to
        the front, and is zero once the hand is there.
        """
        carrier, body = self.carriers[volume], self.hands[hand]
        outside = self._outside(located)[volume, hand] + (1e-9, 0, 0)
        x, y, z = outside / np.sqrt(outside @ outside)
        side = self._sides[hand]
        turn = side * (x < 0 or (x < 0.7 and y * side > 0))
        directions = np.array([[x, y, z], [turn * y, -turn * x, 0]])
        directions = directions @ (dynamics.rotations[carrier] @ self._to_volume[volume]).T
        relative = dynamics.moves[body] * (1 - dynamics.moves[carrier])
        return directions @ dynamics.jacobian(body) * relative

    def _outside(self, located: Array) -> Array:
        return located - np.minimum(np.maximum(located, -self._halves), self._halves)
