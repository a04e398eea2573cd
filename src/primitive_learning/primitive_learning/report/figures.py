"""A primitive as an animated stick figure, in SVG that needs no script."""

from html import escape

import numpy as np

from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.motion import arrange
from primitive_core.primitive import Primitive

_FRAMES = 24
_PAUSE = 0.5  # seconds between repeats
_SCALE = 100  # units to the metre
_CHAINS = {
    **{f"{s}_arm": (f"{s}_shoulder", f"{s}_elbow", f"{s}_wrist", f"{s}_hand") for s in human.SIDES},
    **{f"{s}_leg": (f"{s}_hip", f"{s}_knee", f"{s}_ankle") for s in human.SIDES},
}
_TORSO = ("left_hip", "left_shoulder", "right_shoulder", "right_hip")
# Where the pelvis frame's axes go on the page, and how far across the page the figure stands.
_VIEWS = {
    "front": (np.array([[0, 0], [1, 0], [0, -1]]), 85),
    "side": (np.array([[1, 0], [0, 0], [0, -1]]), 225),
}


def animated_figure(primitive: Primitive, colour: str) -> str:
    """The typical mixture from the front and the side, with the effector's path and the targets.

    Args:
        primitive: What to draw.
        colour: Of the limbs that matter, in CSS.
    """
    phases = np.linspace(0, 1, _FRAMES)
    positions = _positions(primitive, primitive.angles_at(phases))
    effector = human.LANDMARKS.index(primitive.effector)
    apexes = np.vstack([primitive.angles_at([primitive.apex], each) for each in primitive.mixing])
    targets = _positions(primitive, apexes)[:, effector]
    seconds = primitive.duration() + _PAUSE
    keys = ";".join(f"{key:.3f}" for key in [*(phases * primitive.duration() / seconds), 1])

    def moving(points: Array, names: tuple[str, ...], style: str, close: str = "") -> str:
        chain = points[:, [human.LANDMARKS.index(name) for name in names]]
        shapes = [polyline(frame) + close for frame in chain]
        return (
            f'<path d="{shapes[round(primitive.apex * (_FRAMES - 1))]}" {style}>'
            f'<animate attributeName="d" dur="{seconds:.2f}s" repeatCount="indefinite" '
            f'keyTimes="{keys}" values="{";".join([*shapes, shapes[-1]])}"/></path>'
        )

    parts = []
    for view, (axes, across) in _VIEWS.items():
        points = _SCALE * positions @ axes + (across, 108)
        parts.append(f'<text x="{across}" y="212">{view}</text>')
        limbs = {
            part: moving(points, chain, f'class="limb" stroke="{colour}"')
            if set(human.PARTS[part]) & set(primitive.relevant)
            else moving(points, chain, 'class="limb idle"')
            for part, chain in _CHAINS.items()
        }
        behind = [part for part in limbs if view == "side" and part.startswith("left")]
        parts += [limbs[part] for part in behind]
        parts.append(moving(points, _TORSO, 'class="torso"', "Z"))
        parts.append(moving(points, ("head", "head"), 'class="head"'))
        parts += [limb for part, limb in limbs.items() if part not in behind]
        parts.append(f'<path class="trail" d="{polyline(points[:, effector])}"/>')
        for x, y in _SCALE * targets @ axes + (across, 108):
            parts.append(f'<circle class="target" cx="{x:.0f}" cy="{y:.0f}" r="1.8"/>')
    title = escape(primitive.name)
    return f'<svg class="figure" viewBox="0 0 330 218" aria-label="{title}">{"".join(parts)}</svg>'


def polyline(points: Array) -> str:
    """SVG path data.

    Args:
        points: (n, 2) in the picture's units.
    """
    return "M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in points.tolist())


def _positions(primitive: Primitive, angles: Array) -> Array:
    return human.landmark_positions(arrange(angles, primitive.joints, human.JOINTS))
