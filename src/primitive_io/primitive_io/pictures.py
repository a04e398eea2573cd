"""The person in a series of pictures, from a video or a bag. The landmarks are cached."""

from __future__ import annotations

import hashlib
import io
import logging
import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.errors import InputError
from primitive_core.files import cache_folder, write_atomically
from primitive_io.capture import Capture
from primitive_perception.tracking import camera
from primitive_perception.tracking.limits import check_size

if TYPE_CHECKING:
    from PIL.Image import Image

#: A picture's time in seconds, and a call that decodes it.
Timed = tuple[float, Callable[[], "Image"]]

_LEAST_STEP = 1 / 45  # seconds; the pictures of a faster camera are thinned out to 30 Hz or so
_log = logging.getLogger(__name__)


def read_pictures(
    kind: str, files: Sequence[Path], pictures: Iterable[Timed], mirrored: bool, count: int = 0
) -> Capture:
    """Track the person, unless the cache holds their landmarks.

    Args:
        kind: What the pictures are from, as `inspect` shows it. It is part of the cache's key.
        files: The files that hold them. So are their contents.
        pictures: A generator, which is not started if the cache has the result.
        mirrored: The pictures are mirror images.
        count: How many there are, for the progress bar; 0 if that is not known.
    """
    cached = cache_folder() / "landmarks" / f"{_key(files, f'{kind} {mirrored}')}.npy"
    if (table := _load(cached)) is None:
        table = _track(pictures, mirrored, files[0].name, count)
        _store(cached, table)
    positions = table[:, 1:].reshape(len(table), len(human.LANDMARKS), 3)
    if np.isnan(positions).all():
        raise InputError(f"nobody is seen in its {len(table)} pictures")
    arms = [f"{side}_{part}" for side in human.SIDES for part in ("shoulder", "elbow", "wrist")]
    seen = np.isfinite(positions[:, [human.LANDMARKS.index(name) for name in arms], 0])
    if not seen.reshape(-1, 2, 3).all(axis=2).any():
        raise InputError("no whole arm is ever in the picture; film from further away")
    notes = {"pose model": "BlazePose", "pictures": "mirrored" if mirrored else "not mirrored"}
    return Capture(
        kind, human.LANDMARKS, positions, table[:, 0], 1.0, unit=1.0, notes=notes, upright=True
    )


def _track(pictures: Iterable[Timed], mirrored: bool, title: str, count: int) -> Array:
    """(frames, 1 + 3 LANDMARKS): the time, and then the positions."""
    from tqdm import tqdm

    from primitive_perception.tracking.camera.tracker import PictureTracker

    tracker, rows, last = None, [], -math.inf
    with tqdm(pictures, title, count or None, leave=False, disable=None, unit=" pictures") as bar:
        for time, decode in bar:
            if not 0 <= time - last < _LEAST_STEP:
                tracker, last = tracker or PictureTracker(mirrored), time
                rows.append(np.append(time, tracker.update(time, decode())))
                check_size(len(rows), len(human.LANDMARKS))
    if not rows:
        raise InputError("it holds no pictures")
    return np.array(rows)


def _key(files: Sequence[Path], salt: str) -> str:
    digest = hashlib.sha256(_method() + salt.encode())
    for file in files:
        with file.open("rb") as stream:
            while block := stream.read(2**20):
                digest.update(block)
    return digest.hexdigest()[:32]


@cache
def _method() -> bytes:
    """The source of the tracking, so that a release which changes it does not use old results."""
    sources = [*sorted(Path(camera.__file__).parent.glob("*.py")), Path(__file__)]
    return b"".join(source.read_bytes() for source in sources)


def _load(file: Path) -> Array | None:
    with suppress(OSError, ValueError, EOFError):
        table = np.load(file, allow_pickle=False)
        if table.shape[1:] == (1 + 3 * len(human.LANDMARKS),):
            return np.asarray(table, float)
    return None


def _store(file: Path, table: Array) -> None:
    content = io.BytesIO()
    np.save(content, table)
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(file, content.getvalue())
    except (OSError, InputError):
        _log.warning("%s cannot be written, so the landmarks are not cached", file.parent)
