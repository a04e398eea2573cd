"""Label files: what happens when in a recording."""

import csv
from pathlib import Path

from primitive_core.files import PathLike
from primitive_core.motion import Label, Motion


def read_labels(path: PathLike, motion: Motion) -> list[Label] | None:
    """The labels in the `NAME.labels.csv` beside this recording; None if there is no such file."""
    file = Path(path).with_suffix(".labels.csv")
    if not file.exists():
        return None
    rows = list(csv.reader(file.read_text().splitlines()))[1:]
    return [Label(float(start), float(end), name) for start, end, name in rows]
