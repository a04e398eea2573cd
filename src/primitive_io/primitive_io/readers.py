"""Which reader a file needs, and which files of a folder are recordings."""

import logging
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from primitive_core.errors import InputError
from primitive_core.files import PathLike, read_bytes
from primitive_io.bags.layout import is_bag
from primitive_io.capture import Capture
from primitive_io.formats import video
from primitive_io.formats.amc import read_amc
from primitive_io.formats.arrays import Arrays, is_numpy
from primitive_io.formats.bvh import is_bvh, read_bvh
from primitive_io.formats.c3d import is_c3d, read_c3d
from primitive_io.formats.joint_arrays import read_joint_arrays
from primitive_io.formats.mvnx import is_mvnx, read_mvnx
from primitive_io.formats.ntu import is_ntu, read_ntu
from primitive_io.labels import is_label_file
from primitive_io.tables.reading import read_table, read_workbook
from primitive_io.tables.text import to_utf8
from primitive_io.tables.workbook import is_workbook
from primitive_io.unread import refuse_by_suffix
from primitive_perception.tracking.limits import MAX_BYTES
from primitive_perception.tracking.read_options import ReadOptions

#: In a folder, these always count as recordings.
_PRIMARY = (".amc", ".bvh", ".c3d", ".csv", ".trc", ".tsv")
#: Beside those, these are often the same takes again, or forces, notes and caches.
_SECONDARY = (".mot", ".mvnx", ".npy", ".npz", ".skeleton", ".xlsx")
SUFFIXES = tuple(sorted(_PRIMARY + _SECONDARY + video.SUFFIXES))

_log = logging.getLogger(__name__)


def read_capture(path: Path, options: ReadOptions) -> Capture:
    """Read a file with the reader that its contents call for, whatever it is named.

    Args:
        path: A recording or a bag.
        options: What the user says about it, where the file leaves that open.
    """
    if is_bag(path):
        from primitive_io.bags.reading import read_bag

        return read_bag(path, options)
    if video.is_video(path):
        return video.read_video(path, options.mirrored)
    data, suffix = read_bytes(path, MAX_BYTES), path.suffix.lower()
    if is_c3d(data) or (suffix == ".c3d" and b"\x00" in data[:4096]):
        return read_c3d(data)
    if is_numpy(data):
        return read_joint_arrays(Arrays(data))
    if is_workbook(data):
        return read_workbook(data, options.units)
    try:
        text, _ = to_utf8(data)
        del data
        return _read_text(path, text, options)
    except InputError:
        refuse_by_suffix(suffix)
        if is_label_file(path):
            raise InputError(
                "this is a label file; give the recording that it belongs to"
            ) from None
        raise


def find_recordings(paths: Iterable[PathLike]) -> list[Path]:
    """These files, and the recordings in and under these folders, each once.

    Label files and skeletons are left out, so that `*.csv` may match them.

    Args:
        paths: Files, bags and folders.
    """
    given = [Path(path) for path in paths]
    found: dict[Path, Path] = {}
    for path in given:
        files = _search(path) if path.is_dir() and not is_bag(path) else [path]
        if not files:
            raise InputError(f"{path}: the folder holds no {', '.join(SUFFIXES)} files and no bags")
        for file in files:
            if not (_accompanies(file) and file.exists()):
                found.setdefault(file.absolute(), file)
    if given and not found:
        raise InputError(f"{given[0]}: labels and skeletons go with a recording; give that")
    return list(found.values())


def _read_text(path: Path, text: bytes, options: ReadOptions) -> Capture:
    start, suffix = text[:4096].upper(), path.suffix.lower()
    if is_bvh(text):
        return read_bvh(text)
    if is_mvnx(text):
        return read_mvnx(text)
    if suffix == ".skeleton" or is_ntu(text):
        return read_ntu(text)
    if suffix == ".asf" or b":BONEDATA" in start:
        raise InputError("this is a skeleton, with no motion; give an .amc file that uses it")
    if suffix == ".amc" or b":FULLY-SPECIFIED" in start:
        return read_amc(path, text)
    if suffix in (".bvh", ".c3d", ".mvnx") and b"," not in start:
        kind = "an MVNX" if suffix == ".mvnx" else f"a {suffix[1:].upper()}"
        raise InputError(f"not {kind} file: it does not start as one")
    return read_table(text, options.units)


def _search(folder: Path) -> list[Path]:
    """The folder's recordings. A .txt file counts only if it is one, and nothing else is."""
    entries = list(_walk(folder, set()))
    files = [entry for entry in entries if entry.suffix.lower() != ".txt"]
    if not files:
        return _readable(entries, quietly=True)
    videos = [file for file in files if file.suffix.lower() in video.SUFFIXES and file.is_file()]
    secondary = [file for file in files if file.suffix.lower() in _SECONDARY and file.is_file()]
    kept = set(files).difference(videos, secondary)
    if kept:
        secondary = _readable(_further_takes(secondary, kept), quietly=False)
    kept.update(secondary)
    kept.update(_further_takes(videos, kept))
    return [file for file in files if file in kept]


def _further_takes(files: list[Path], kept: set[Path]) -> list[Path]:
    takes = {file.with_suffix("") for file in kept}
    return [file for file in files if file.with_suffix("") not in takes]


def _readable(files: list[Path], quietly: bool) -> list[Path]:
    kept, errors = [], []
    for file in files:
        try:
            with np.errstate(all="ignore"):
                read_capture(file, ReadOptions())
            kept.append(file)
        except InputError as error:
            errors.append(f"{file}: {str(error).removeprefix(f'{file}: ')}")
    if errors and (kept or not quietly):
        _log.warning(
            "%d file(s) are passed over as no recordings, such as %s", len(errors), errors[0]
        )
    return kept


def _walk(folder: Path, visited: set[Path]) -> Iterator[Path]:
    if folder.resolve() in visited:
        return
    visited.add(folder.resolve())
    try:
        entries = sorted(folder.iterdir())
    except OSError as error:
        raise InputError(f"{folder}: {error.strerror}") from None
    for entry in entries:
        if entry.name.startswith((".", "~$", "__MACOSX")) or _accompanies(entry):
            continue
        if is_bag(entry) or (entry.suffix.lower() in (*SUFFIXES, ".txt") and not entry.is_dir()):
            yield entry
        elif entry.is_dir():
            yield from _walk(entry, visited)


def _accompanies(file: Path) -> bool:
    return is_label_file(file) or file.name.lower().endswith(".asf")
