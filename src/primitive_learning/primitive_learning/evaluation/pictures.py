"""Pictures of `Scores`, as PNG: a confusion matrix, and each recording's timeline."""

import io
import warnings
from collections.abc import Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from primitive_core.primitive import NONE
from primitive_learning.evaluation.scoring import Scores, Trial

MOST_ROWS = 60  # of either picture; past that, those with the most errors are shown

_LONGEST_TEXT = 32
_TEXT_STAYS_TEXT: Any = {"text.parse_math": False, "text.usetex": False, "font.size": 9}


@mpl.rc_context(_TEXT_STAYS_TEXT)
def confusion_picture(scores: Scores) -> bytes:
    """A PNG of the confusion matrix of `scores`, with each row shaded by its shares."""
    counts = scores.confusion()
    errors = counts.sum(axis=0) + counts.sum(axis=1) - 2 * counts.diagonal()
    shown = [*_worst(errors[:-1]), len(scores.names)]
    names = [_short([*scores.names, NONE][index]) for index in shown]
    shares = (counts / np.maximum(counts.sum(axis=1, keepdims=True), 1))[np.ix_(shown, shown)]
    counts = counts[np.ix_(shown, shown)]

    side = 3 + 0.3 * len(names)
    figure = Figure(figsize=(side, side), layout="constrained")
    axes = figure.subplots()
    axes.imshow(shares, cmap="Blues", vmin=0, vmax=1)
    for row, column in zip(*np.nonzero(counts), strict=True):
        colour = "white" if shares[row, column] > 0.6 else "black"
        axes.text(column, row, f"{counts[row, column]:.0f}", ha="center", va="center", c=colour)
    axes.set_xticks(range(len(names)), names, rotation=45, ha="right", rotation_mode="anchor")
    axes.set_yticks(range(len(names)), names)
    axes.set(xlabel="recognised as", ylabel="labelled as")
    axes.set_title(_title("Confusion", len(shown) - 1, len(scores.names)))
    return _png(figure)


@mpl.rc_context(_TEXT_STAYS_TEXT)
def timeline_picture(scores: Scores) -> bytes:
    """A PNG with a row for each recording in `scores`: labels as bars, and events as marks."""
    trials = [scores.trials[index] for index in _worst([*map(_errors, scores.trials)])]
    present = {label.name for trial in trials for label in trial.labels}
    present |= {verdict.name for trial in trials for verdict in trial.verdicts}
    names = [name for name in scores.names if name in present]
    palette = [c for name in ("tab10", "Dark2", "tab20b") for c in mpl.color_sequences[name]]
    colours = {name: palette[index % len(palette)] for index, name in enumerate(names)}

    height = max(1.5 + 0.3 * len(trials), 1.2 + 0.19 * min(len(names), MOST_ROWS))
    figure = Figure(figsize=(12, height), layout="constrained")
    axes = figure.subplots()
    for row, (recording, labels, verdicts) in enumerate(trials):
        origin = recording.motion.times[0]
        axes.plot([0, recording.motion.duration], [row, row], c="0.8", lw=1, zorder=0)
        for start, end, name in labels:
            axes.barh(row, end - start, 0.7, start - origin, color=colours[name], alpha=0.35)
        for name, time, _, hit in verdicts:
            axes.plot(time - origin, row, "o" if hit else "X", c=colours[name], mec="k", ms=8)
    files = [trial.recording.path for trial in trials]
    axes.set_yticks(range(len(files)), [_short(f"{f.parent.name}/{f.name}") for f in files])
    axes.set(xlabel="seconds from the recording's start", ylim=(len(trials) - 0.4, -0.6))
    axes.set_title(_title("Labels (bars) and events", len(trials), len(scores.trials)))
    names = names[:MOST_ROWS]
    keys = [Line2D([], [], marker=shape, ls="", c="0.7", mec="k", ms=8) for shape in "oX"]
    axes.legend(
        [*keys, *(Patch(color=colours[name]) for name in names)],
        ["hit", "false alarm", *map(_short, names)],
        loc="upper left",
        bbox_to_anchor=(1.01, 1),
    )
    return _png(figure)


def _errors(trial: Trial) -> int:
    hits = sum(verdict.hit is not None for verdict in trial.verdicts)
    return len(trial.labels) + len(trial.verdicts) - 2 * hits


def _worst(errors: Sequence[float] | np.ndarray) -> list[int]:
    return sorted(np.argsort(-np.asarray(errors), kind="stable")[:MOST_ROWS].tolist())


def _title(what: str, shown: int, total: int) -> str:
    return what if shown == total else f"{what}: the {shown} of {total} with the most errors"


def _short(text: str) -> str:
    return text if len(text) <= _LONGEST_TEXT else "…" + text[1 - _LONGEST_TEXT :]


def _png(figure: Figure) -> bytes:
    buffer = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(buffer, format="png", dpi=110)
    return buffer.getvalue()
