"""The report as one HTML file, with no script and nothing to fetch."""

import colorsys
import os
from collections import defaultdict
from collections.abc import Sequence
from html import escape
from pathlib import Path

import numpy as np

from primitive_core.primitive import NONE, Primitive
from primitive_learning.discovery.movements import Movement
from primitive_learning.discovery.study import busiest_limb, study
from primitive_learning.discovery.vocabulary import Discovery, Progress
from primitive_learning.report.figures import animated_figure, polyline
from primitive_learning.report.paper import experiment
from primitive_learning.report.timeline import timeline
from primitive_perception.segmentation.strokes import METHODS

_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"
_LEFTOVER_COLOUR = "#c3c9d2"
_MOST_CURVES = 40


def render_report(
    found: Discovery,
    files: Sequence[str],
    *,
    components: int | None = None,
    tolerance: float | None = None,
    seed: int = 0,
    progress: Progress = lambda items, _: items,
) -> str:
    """The report, as HTML.

    Args:
        found: What discovery found.
        files: The name of each recording.
        components: Eigenmovements to keep in Fod's experiment. See `study`.
        tolerance: Radians RMS, which sets that experiment's number of clusters.
        seed: The same seed gives the same result.
        progress: Told of each stage.
    """
    motions = [stretch.motion for stretch in found.stretches]
    joints = busiest_limb(motions)
    studies = {}
    for method in progress(list(METHODS), "Eigenmovements"):
        done = study(motions, method, joints, components=components, tolerance=tolerance, seed=seed)
        if done:
            studies[method.replace("seg", "SEG-")] = done

    members = defaultdict(list)
    for _, movement, name in found.occurrences:
        members[name].append(movement)
    colours = {name: _colour(number) for number, name in enumerate(found.library.names)}
    cards = "".join(
        _card(number, each, members[each.name], colours[each.name])
        for number, each in enumerate(found.library, start=1)
    )
    paths = [Path(file).absolute() for file in files]
    folder = os.path.commonpath([path.parent for path in paths])
    names = [str(path.relative_to(folder)) for path in paths]
    title = escape(names[0] + (f" and {len(names) - 1} more" if len(names) > 1 else ""))
    return f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Movements in {title}</title>
<style>{Path(__file__).with_name("style.css").read_text(encoding="utf-8")}</style></head>
<body><main>
<h1>Movements in <bdi>{title}</bdi></h1>
{_tiles(found, len(members[NONE]))}
<h2>Primitives</h2>
<p>Each figure performs the typical mixture; dots are its exemplars' targets. The curves below it
show how far each movement of the cluster is from its first pose. Where they agree, the cluster is
one movement. Tidy the library with <code>primitives rename</code>, <code>merge</code> and
<code>drop</code>.</p>
<div class="cards">{cards}</div>
<h2>Timeline</h2>
<p>Movements have their primitive's colour and number, and rare leftovers are grey; point at one for
its name. The line is the limbs' speed. Beneath are the strokes of <b class="seg1">SEG-1</b> and
<b class="seg2">SEG-2</b>.</p>
{timeline(found, names, colours | {NONE: _LEFTOVER_COLOUR})}
{experiment(studies, motions)}
</main></body></html>
"""


def _tiles(found: Discovery, leftovers: int) -> str:
    seconds = sum(stretch.motion.duration for stretch in found.stretches)
    named = sum(m.end - m.start for _, m, name in found.occurrences if name != NONE)
    tiles = {
        "recorded": f"{seconds:.0f} s" if seconds < 180 else f"{seconds / 60:.0f} min",
        "movements": len(found.occurrences),
        "primitives": len(found.library),
        "rare leftovers": leftovers,
        "of the time is a primitive": f"{named / seconds:.0%}",
    }
    cells = "".join(f"<div><b>{value}</b>{label}</div>" for label, value in tiles.items())
    return f'<div class="tiles">{cells}</div>'


def _card(number: int, primitive: Primitive, members: Sequence[Movement], colour: str) -> str:
    shown = members[:: 1 + len(members) // _MOST_CURVES]
    away = [np.linalg.norm(movement.path - movement.path[0], axis=1) for movement in shown]
    top = max((curve.max() for curve in away), default=1)
    curves = "".join(
        f'<path d="{polyline(np.c_[np.linspace(4, 326, len(curve)), 48 - 44 * curve / top])}"/>'
        for curve in away
    )
    seconds = primitive.durations
    facts = f"{len(members)} seen · {len(seconds)} exemplars · {seconds.mean():.1f} s"
    return (
        f'<article style="border-top-color:{colour}">'
        f'<h3><span style="background:{colour}">{number}</span>'
        f"<bdi>{escape(primitive.name)}</bdi></h3>"
        f'<p class="note">{facts}</p>{animated_figure(primitive, colour)}'
        f'<svg class="members" viewBox="0 0 330 52" stroke="{colour}">{curves}</svg></article>'
    )


def _colour(number: int) -> str:
    """Hues a golden angle apart, so that neighbours in the list differ the most."""
    rgb = colorsys.hls_to_rgb((0.6 + 0.382 * number) % 1, (0.62, 0.5, 0.7)[number // 5 % 3], 0.58)
    return "#" + "".join(f"{round(255 * part):02x}" for part in rgb)
