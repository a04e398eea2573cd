"""The recordings as rows of time: speed, strokes and movements."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from html import escape

import numpy as np

from primitive_core.motion import Motion
from primitive_core.primitive import NONE
from primitive_learning.discovery.limbs import limb_paths
from primitive_learning.discovery.vocabulary import Discovery, Occurrence
from primitive_learning.report.figures import polyline
from primitive_perception.segmentation.strokes import METHODS, segment

_ROW = 60.0  # seconds, at most
_MOST_ROWS = 60
_WIDTH = 1000


def timeline(found: Discovery, files: Sequence[str], colours: Mapping[str, str]) -> str:
    """HTML with a row for each minute, up to an hour's worth spread evenly over the recordings.

    Args:
        found: What discovery found.
        files: The name of each recording.
        colours: Each primitive's, in CSS. Primitives are numbered in this order.
    """
    seconds = min(_ROW, max(motion.duration for _, motion in found.stretches))
    rows = [
        (number, motion.times[0] + row * seconds)
        for number, (_, motion) in enumerate(found.stretches)
        for row in range(math.ceil(motion.duration / seconds - 1e-6))
    ]
    shown = np.unique(np.linspace(0, len(rows) - 1, min(len(rows), _MOST_ROWS)).round().astype(int))
    within = defaultdict(list)
    for occurrence in found.occurrences:
        within[occurrence.stretch].append(occurrence)
    parts = []
    for number, start in (rows[row] for row in shown):
        recording, motion = found.stretches[number]
        part = motion.between(start, start + seconds)
        if len(part) > 2:
            parts.append(
                f'<div class="row"><div class="where"><bdi>{escape(files[recording])}</bdi>'
                f"<span>{start:.1f} – {part.times[-1]:.1f} s</span></div>"
                f"{_row(part, seconds, within[number], colours)}</div>"
            )
    if len(shown) < len(rows):
        parts.append(f'<p class="note">{len(shown)} of {len(rows)} rows, evenly spread.</p>')
    return "".join(parts)


def _row(
    part: Motion, seconds: float, occurrences: Sequence[Occurrence], colours: Mapping[str, str]
) -> str:
    first, last = part.times[[0, -1]]
    numbers = {name: number for number, name in enumerate(colours, start=1) if name != NONE}

    def bar(start: float, end: float, top: int, height: int) -> str:
        left, right = (np.clip([start, end], first, last) - first) * _WIDTH / seconds
        return (
            f'x="{left:.1f}" y="{top}" width="{max(right - left - 1, 0.5):.1f}" height="{height}"'
        )

    shapes = [f'<rect class="lane" {bar(first, last, 0, 30)}/>']
    for _, movement, name in occurrences:
        if movement.end > first and movement.start < last:
            shapes.append(
                f'<rect {bar(movement.start, movement.end, 0, 30)} rx="2" fill="{colours[name]}">'
                f"<title>{escape(name)}: {movement.start:.2f} – {movement.end:.2f} s</title></rect>"
            )
    for _, movement, name in occurrences:
        left, right = np.clip([movement.start, movement.end], first, last) - first
        if name in numbers and (right - left) * _WIDTH / seconds > 2 + 6 * len(str(numbers[name])):
            shapes.append(
                f'<text x="{left * _WIDTH / seconds + 2:.1f}" y="10">{numbers[name]}</text>'
            )
    for lane, method in enumerate(METHODS):
        for stroke in segment(part, method):
            shapes.append(f'<rect class="{method}" {bar(*stroke[:2], 33 + 6 * lane, 4)}/>')
    speed = np.linalg.norm(np.gradient(limb_paths(part), part.times, axis=0), axis=1)
    heights = 29 - 18 * speed / max(speed.max(), 0.5)
    trace = np.column_stack([(part.times - first) * _WIDTH / seconds, heights])
    shapes.append(f'<path class="speed" d="{polyline(trace[:: 1 + len(trace) // _WIDTH])}"/>')
    return f'<svg viewBox="0 0 {_WIDTH} 44">{"".join(shapes)}</svg>'
