"""Recordings with their labels, and the examples that they hold."""

import logging
import os
import unicodedata
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from primitive_core.errors import InputError, unknown_name
from primitive_core.files import PathLike
from primitive_core.motion import Label, Motion
from primitive_core.primitive import NONE
from primitive_io.labels import is_label_file, read_labels
from primitive_io.readers import find_recordings
from primitive_io.recording import read_motion
from primitive_perception.tracking.read_options import ReadOptions

_SHORTEST_STRETCH = 0.2  # seconds; less than this between two labels is no example of anything

_log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class Labelled:
    """A recording and what happens in it. Where no label applies, no primitive is under way.

    Attributes:
        path: The recording's file.
        motion: Its joint angles.
        labels: The movements in it, without those labelled "none".
        is_clip: Whether its folder's name labels the whole of it, for want of a label file.
    """

    path: Path
    motion: Motion
    labels: tuple[Label, ...]
    is_clip: bool = False


def read_labelled(paths: Iterable[PathLike], options: ReadOptions | None = None) -> list[Labelled]:
    """Read recordings, each labelled by its label file or else by its folder's name.

    Args:
        paths: Files, and folders to search.
        options: How to read them. By default that is inferred.
    """
    recordings = []
    for path in find_recordings(paths):
        motion = read_motion(path, options)
        labels = read_labels(path, motion)
        folder = Path(os.path.abspath(path)).parent  # noqa: PTH100 (a link keeps its own folder)
        name = unicodedata.normalize("NFC", folder.name.strip())  # as a label file's are
        if labels is None and any(map(is_label_file, folder.iterdir())):
            _log.warning("%s has no label file, so all of it counts as %r", path, name)
        whole = Label(float(motion.times[0]), float(motion.times[-1]), name)
        named = [whole] if labels is None else labels
        kept = tuple(label for label in named if label.name.strip().casefold() != NONE)
        recordings.append(Labelled(path, motion, kept, is_clip=labels is None))
    return recordings


def gather_examples(
    recordings: Collection[Labelled],
    only: Collection[str] | None = None,
    shots: int | None = None,
    seed: int = 0,
) -> tuple[dict[str, list[Motion]], list[Motion]]:
    """The examples of each name, and the stretches that are examples of no primitive.

    Args:
        recordings: What to take them from.
        only: The names to keep. Movements with other names join the background.
        shots: Keep this many examples of each name, drawn at random, and discard the rest.
        seed: The same seed draws the same examples.
    """
    found = sorted({label.name for recording in recordings for label in recording.labels})
    if not found:
        raise InputError(
            "no labelled movement found: put NAME.labels.csv beside each recording, "
            "or each clip in a folder named after its movement"
        )
    for name in only or ():
        if name not in found:
            raise unknown_name("label", name, found)
    examples: dict[str, list[Motion]] = {name: [] for name in only or found}
    background: list[Motion] = []
    for recording in recordings:
        kept = [label for label in recording.labels if label.name in examples]
        for label in kept:
            examples[label.name].append(recording.motion.between(label.start, label.end))
        background += _stretches_outside(recording.motion, kept)
    if shots is not None:
        random = np.random.default_rng(seed)
        for name in sorted(examples):
            if len(examples[name]) < shots:
                _log.warning("%r has only %d example(s)", name, len(examples[name]))
            drawn = np.sort(random.permutation(len(examples[name]))[:shots])
            examples[name] = [examples[name][index] for index in drawn]
    return examples, background


def source_of(example: Motion, recordings: Iterable[Labelled]) -> str | None:
    """The file and the time of an `example`, if it was gathered from one of these `recordings`."""
    for each in recordings:
        if np.may_share_memory(each.motion.angles, example.angles):  # an example is a view
            return str(each.path) if each.is_clip else f"{each.path} at {example.times[0]:.1f} s"
    return None


def _stretches_outside(motion: Motion, labels: Iterable[Label]) -> Iterator[Motion]:
    free = -np.inf
    for start, end, _ in [*sorted(labels), Label(np.inf, np.inf, NONE)]:
        if start > free and (stretch := motion.between(free, start)).duration >= _SHORTEST_STRETCH:
            yield stretch
        free = max(free, end)
