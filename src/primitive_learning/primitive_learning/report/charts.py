"""Fod's Figures 6 to 9 and 11, for this data, each as an HTML `img` that holds an SVG."""

import base64
import io
from collections.abc import Mapping, Sequence
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from primitive_core.arrays import Array
from primitive_core.motion import Motion
from primitive_learning.discovery.codebook import Span, angular_error
from primitive_learning.discovery.study import Study

_STYLE: Any = {
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#9aa3af",
    "axes.titlesize": 10,
    "legend.frameon": False,
    "svg.hashsalt": "primitives",
}
_INK, _BLUE, _ORANGE = "#1c2430", "#2a6fdb", "#e07b1a"
_LEGEND = 0.35  # inches
_SHOWN = 40  # eigenvalues
_EXCERPT = 12.0  # seconds


@matplotlib.rc_context(_STYLE)
def spectrum(studies: Mapping[str, Study]) -> str:
    """Fig. 6, and the error that is left after each component.

    Args:
        studies: By the name of their segmentation method.
    """
    figure, (left, right) = _panels(1, 2, 2.9)
    for (name, study), colour in zip(studies.items(), (_BLUE, _ORANGE), strict=False):
        values = study.basis.eigenvalues
        count = np.arange(1, min(_SHOWN, len(values) - 1) + 1)
        left.semilogy(count, np.degrees(1) ** 2 * values[count - 1], ".-", c=colour, label=name)
        dropped = [study.basis.keep(kept).dropped_variance for kept in count.tolist()]
        right.plot(count, np.degrees(angular_error(dropped, study.basis)), ".-", c=colour)
    left.set(xlabel="eigenvector", ylabel="eigenvalue (deg²)")
    left.legend()
    right.set(xlabel="components kept", ylabel="RMS error of projection (deg)", ylim=(0, None))
    return _image(figure, "The eigenvalue spectrum")


@matplotlib.rc_context(_STYLE)
def eigenmovements(study: Study) -> str:
    """Fig. 7: the first four, each scaled to one standard deviation.

    Args:
        study: The experiment to draw.
    """
    figure, panels = _panels(1, 4, 2.7, sharey=True)
    values = study.basis.eigenvalues
    for number, (panel, vector) in enumerate(zip(panels, study.basis.vectors, strict=False)):
        curves = np.degrees(np.sqrt(values[number]) * vector)
        lines = panel.plot(np.linspace(0, 1, len(vector)), curves)
        panel.axhline(0, color="#d5dae1", linewidth=0.8, zorder=0)
        share = values[number] / values.sum()
        panel.set(title=f"{number + 1}: {share:.0%} of the variance", xlabel="phase")
    panels[0].set_ylabel("deg")
    _legend_above(figure, lines, study.joints)
    return _image(figure, "The first four eigenmovements")


@matplotlib.rc_context(_STYLE)
def one_segment(study: Study) -> str:
    """Fig. 8: the test stroke whose error is the median.

    Args:
        study: The experiment to draw.
    """
    errors = study.codebook.errors(study.test).total
    stroke = study.test[np.argsort(errors)[len(errors) // 2]][None]
    versions = stroke, study.codebook.projected(stroke), study.codebook.clustered(stroke)
    figure, panels = _panels(1, len(study.joints), 2.5)
    _compare(figure, panels, np.linspace(0, 1, stroke.shape[1]), [each[0] for each in versions])
    for panel, joint in zip(panels, study.joints, strict=True):
        panel.set(title=joint, xlabel="phase")
    panels[0].set_ylabel("deg")
    return _image(figure, "One stroke and its reconstruction")


@matplotlib.rc_context(_STYLE)
def whole_recording(study: Study, motion: Motion, spans: Sequence[Span]) -> str:
    """Fig. 9: the busiest seconds of a recording, at their true timing.

    Args:
        study: The experiment to draw.
        motion: The filtered recording.
        spans: Each stroke's start and end, in seconds.
    """
    starts = np.array([span[0] for span in spans])
    start = starts[(np.searchsorted(starts, starts + _EXCERPT) - np.arange(len(spans))).argmax()]
    spans = [span for span in spans if start <= span[0] < start + _EXCERPT]
    excerpt = motion.between(start, spans[-1][1]).select(study.joints)
    versions = [each.angles for each in (excerpt, *study.reconstruct(excerpt, spans))]
    figure, panels = _panels(len(study.joints), 1, 5.2, sharex=True)
    _compare(figure, panels, excerpt.times, versions)
    for panel, joint in zip(panels, study.joints, strict=True):
        panel.set_title(joint, loc="left", fontsize=9, pad=2)
        panel.set_ylabel("deg")
        for number, span in enumerate(spans):
            panel.axvspan(*span, color=("#e9edf3", "#f4f6f9")[number % 2], zorder=0, linewidth=0)
    panels[-1].set_xlabel("seconds")
    return _image(figure, "A recording and its reconstruction")


@matplotlib.rc_context(_STYLE)
def error_histograms(studies: Mapping[str, Study]) -> str:
    """Fig. 11: each stroke's RMS error, once it is replaced by its cluster.

    Args:
        studies: By the name of their segmentation method.
    """
    errors = {
        f"{name}, {kind}": np.degrees(angular_error(study.codebook.errors(part).total, study.basis))
        for name, study in studies.items()
        for kind, part in (("training", study.training), ("test", study.test))
    }
    bins = np.linspace(0, max(1.0, *(each.max() for each in errors.values())), 21).tolist()
    figure, panels = _panels(1, len(errors), 2.6)
    for number, (panel, (title, values)) in enumerate(zip(panels, errors.items(), strict=True)):
        panel.hist(values, bins, color=(_BLUE, _ORANGE)[number // 2], rwidth=0.88)
        panel.axvline(np.median(values), color=_INK, linewidth=1)
        panel.set(title=f"{title}: median {np.median(values):.1f}°", xlabel="RMS error (deg)")
        panel.locator_params(axis="y", integer=True)
    panels[0].set_ylabel("strokes")
    return _image(figure, "Histograms of the errors")


def _compare(figure: Figure, panels: Sequence[Axes], axis: Array, versions: list[Array]) -> None:
    for joint, panel in enumerate(panels):
        original, projected, clustered = (np.degrees(each[:, joint]) for each in versions)
        panel.plot(axis, original, color="#aab2be", linewidth=3.5, label="original")
        panel.plot(axis, projected, color=_BLUE, linewidth=1.2, label="from eigenmovements")
        panel.plot(axis, clustered, "--", color=_ORANGE, linewidth=1.2, label="from clusters")
    _legend_above(figure, *panels[0].get_legend_handles_labels())


def _legend_above(figure: Figure, lines: Sequence[Any], labels: Sequence[str]) -> None:
    """Matplotlib 3.6 has no "outside" locations, so the room is made by hand."""
    figure.legend(lines, labels, loc="upper center", ncols=len(labels))
    figure.set_layout_engine("constrained", rect=(0, 0, 1, 1 - _LEGEND / figure.get_figheight()))


def _panels(rows: int, columns: int, height: float, **options: Any) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(11, height), layout="constrained")
    return figure, list(figure.subplots(rows, columns, squeeze=False, **options).flat)


def _image(figure: Figure, description: str) -> str:
    buffer = io.BytesIO()
    figure.savefig(buffer, format="svg", metadata={"Date": None})
    data = base64.b64encode(buffer.getvalue()).decode()
    return f'<img alt="{description}" src="data:image/svg+xml;base64,{data}">'
