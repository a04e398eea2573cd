"""Which reader a file needs, and which files of a folder are recordings."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from primitive_core.errors import InputError
from primitive_core.files import PathLike, read_bytes
from primitive_io.bags.layout import is_bag
from primitive_io.capture import Capture
from primitive_io.formats.amc import read_amc
from primitive_io.formats.arrays import Arrays, is_numpy
from primitive_io.formats.bvh import is_bvh, read_bvh
from primitive_io.formats.c3d import is_c3d, read_c3d
from primitive_io.formats.joint_arrays import read_joint_arrays
from primitive_io.labels import is_label_file
from primitive_io.tables.angle_table import read_angle_table
from primitive_io.tables.cells import is_value
from primitive_io.tables.columns import find_points
from primitive_io.tables.point_table import open_table, read_point_table
from primitive_io.tables.text import quoted, to_utf8
from primitive_perception.tracking.limits import MAX_BYTES
from primitive_perception.tracking.read_options import ReadOptions

SUFFIXES = (".amc", ".bvh", ".c3d", ".csv", ".npz", ".trc", ".tsv")


def read_capture(path: Path, options: ReadOptions) -> Capture:
    """Read a file with the reader that its contents call for, whatever it is named.

    Args:
        path: A recording or a bag.
        options: What the user says about it, where the file leaves that open.
    """
    if is_bag(path):
        from primitive_io.bags.reading import read_bag

        return read_bag(path, options)
    data, suffix = read_bytes(path, MAX_BYTES), path.suffix.lower()
    if is_c3d(data) or (suffix == ".c3d" and b"\x00" in data[:4096]):
        return read_c3d(data)
    if is_numpy(data):
        return read_joint_arrays(Arrays(data))
    text, _ = to_utf8(data)
    del data
    start = text[:4096].upper()
    if is_bvh(text):
        return read_bvh(text)
    if suffix == ".asf" or b":BONEDATA" in start:
        raise InputError("this is a skeleton, with no motion; give an .amc file that uses it")
    if suffix == ".amc" or b":FULLY-SPECIFIED" in start:
        return read_amc(path, text)
    if suffix in (".bvh", ".c3d") and b"," not in start:
        raise InputError(f"not a {suffix[1:].upper()} file: it does not start as one")
    return _read_table(path, text, options)


def find_recordings(paths: Iterable[PathLike]) -> list[Path]:
    """These files, and the recordings in and under these folders, each once.

    Label files and skeletons are left out, so that `*.csv` may match them.

    Args:
        paths: Files, bags and folders.
    """
    given = [Path(path) for path in paths]
    found: dict[Path, Path] = {}
    for path in given:
        files = list(_walk(path, set())) if path.is_dir() and not is_bag(path) else [path]
        if not files:
            raise InputError(f"{path}: the folder holds no {', '.join(SUFFIXES)} files and no bags")
        for file in files:
            if not (_accompanies(file) and file.exists()):
                found.setdefault(file.absolute(), file)
    if given and not found:
        raise InputError(f"{given[0]}: labels and skeletons go with a recording; give that")
    return list(found.values())


def _read_table(path: Path, text: bytes, options: ReadOptions) -> Capture:
    table, vicon = open_table(text)
    if (columns := find_points(table.head)) and columns.names:
        return read_point_table(table, columns, vicon)
    if capture := read_angle_table(table, options.units):
        return capture
    if not table.head:
        raise InputError("the file is blank")
    if _accompanies(path):
        raise InputError("this is a label file; give the recording that it belongs to")
    if all(is_value(cell) or not cell for cell in table.head[0]):
        raise InputError("the table has no header to name its columns, such as 'time,Head_x,...'")
    raise InputError(
        "not a recording: expected BVH, AMC, C3D, TRC, or a table whose header names positions "
        "(NAME_x, NAME_y, NAME_z) or joints (such as left_elbow), but it starts "
        + quoted(" ".join(table.head[0][:20]))
    )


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
        if is_bag(entry) or (entry.suffix.lower() in SUFFIXES and not entry.is_dir()):
            yield entry
        elif entry.is_dir():
            yield from _walk(entry, visited)


def _accompanies(file: Path) -> bool:
    return is_label_file(file) or file.name.lower().endswith(".asf")
