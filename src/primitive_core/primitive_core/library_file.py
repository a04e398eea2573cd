"""The library file: a zip of `library.json` and NumPy arrays. See docs/library-format.md."""

import io
import json
import math
import os
import tokenize
import warnings
import zipfile
import zlib
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from primitive_core.arrays import Array
from primitive_core.errors import InputError
from primitive_core.files import PathLike, check_output, read_bytes, write_atomically
from primitive_core.library import Library
from primitive_core.motion import Motion
from primitive_core.primitive import Primitive
from primitive_core.rhythm import Rhythm

FORMAT = "primitives-library"
VERSION = 2
MAX_BYTES = 2**28  # of the file, and of its contents unpacked
MAX_MANIFEST_BYTES = 2**24

_MANIFEST = "library.json"
_ARRAYS = ("weights", "durations", "mixing")
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError),
    *(ValueError, TypeError, OverflowError, SyntaxError, tokenize.TokenError),
)


def save_library(library: Library, path: PathLike) -> None:
    """Write the library atomically. The same library always gives the same bytes.

    Args:
        library: What to write.
        path: The file, which is replaced if it exists.
    """
    write_atomically(path, library_to_bytes(library))


def load_library(path: PathLike) -> Library:
    """Read a library file, or raise `InputError` saying what is wrong with it.

    Args:
        path: A library of this format version or an earlier one.
    """
    return library_from_bytes(read_bytes(path, MAX_BYTES), str(path))


def is_library(path: PathLike) -> bool:
    """Whether the file starts as a library does. It may still be damaged.

    Args:
        path: Any file. One that cannot be read is no library.
    """
    try:
        with open(path, "rb") as file:  # noqa: PTH123
            head = file.read(64)
    except OSError:
        return False
    return head.startswith(b"PK") and head[30:].startswith(_MANIFEST.encode())


def check_library_output(path: PathLike, inputs: Iterable[PathLike] = ()) -> None:
    """Raise `InputError` if writing a library would fail, or replace a file that is not one.

    Args:
        path: Where it is to be written.
        inputs: Files being read, which must not be replaced.
    """
    check_output(path, inputs)
    if os.path.isfile(path) and Path(path).stat().st_size and not is_library(path):  # noqa: PTH113
        raise InputError(f"{path}: it exists and is not a library; choose another name")


def library_to_bytes(library: Library) -> bytes:
    """The contents of a library's file.

    Args:
        library: Refused if it is over the format's size limits.
    """
    manifest = {
        "format": FORMAT,
        "version": VERSION,
        "primitives": [
            {
                "name": primitive.name,
                "joints": primitive.joints,
                "relevant": primitive.relevant,
                "parameters": primitive.parameters,
                "effector": primitive.effector,
                "apex": float(primitive.apex),
                "rhythm": primitive.rhythm and asdict(primitive.rhythm),
                "overridden": primitive.overridden,
                "typical": primitive.typical,
            }
            for primitive in library
        ],
        "background": [{"joints": motion.joints} for motion in library.background],
    }
    members = {_MANIFEST: json.dumps(manifest, ensure_ascii=False, indent=1).encode()}
    for index, primitive in enumerate(library):
        for field in _ARRAYS:
            members[f"primitives/{index}/{field}.npy"] = _pack(getattr(primitive, field))
    for index, motion in enumerate(library.background):
        members[f"background/{index}/times.npy"] = _pack(motion.times)
        members[f"background/{index}/angles.npy"] = _pack(motion.angles)

    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED, compresslevel=1)
        _check_size(archive)  # never write what could not be read back
    return buffer.getvalue()


def library_from_bytes(data: bytes, origin: str) -> Library:
    """Read the contents of a library file, or raise `InputError`.

    Args:
        data: The whole file.
        origin: What error messages call it.
    """
    if not data.startswith(b"PK"):
        raise InputError(f"{origin}: not a library; `primitives learn` or `discover` makes one")
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            _check_size(archive)
            return _read(archive)
    except InputError as error:
        raise InputError(f"{origin}: {error}") from None
    except _DAMAGE as error:
        cause = "it is cut short" if "not a zip" in str(error) else str(error) or "it is cut short"
        raise InputError(f"{origin}: damaged library: {cause}") from None


def _check_size(archive: zipfile.ZipFile) -> None:
    members = archive.infolist()
    if sum(member.file_size for member in members) > MAX_BYTES:
        raise InputError(f"the library's contents are over the limit of {MAX_BYTES >> 20} MiB")
    if any(m.filename == _MANIFEST and m.file_size > MAX_MANIFEST_BYTES for m in members):
        raise InputError(f"{_MANIFEST} is over the limit of {MAX_MANIFEST_BYTES >> 20} MiB")


def _read(archive: zipfile.ZipFile) -> Library:
    if _MANIFEST not in archive.namelist():
        raise InputError(f"not a library: this zip file has no {_MANIFEST}")
    try:
        manifest = json.loads(_member(archive, _MANIFEST))
    except (json.JSONDecodeError, UnicodeError) as error:
        raise ValueError(f"{_MANIFEST} is not JSON in UTF-8: {error}") from None
    if _field(manifest, "format", str) != FORMAT:
        raise InputError(f"not a library: {_MANIFEST} names another format")
    if not 1 <= (version := _field(manifest, "version", int)) <= VERSION:
        raise InputError(
            f"the library has format version {version}, and this release reads versions 1 to "
            f"{VERSION}; upgrade primitives"
        )
    primitives = []
    for index, entry in enumerate(_field(manifest, "primitives", list)):
        arrays = {field: _unpack(archive, f"primitives/{index}/{field}.npy") for field in _ARRAYS}
        primitives.append(
            Primitive(
                name=_field(entry, "name", str),
                joints=_names(entry, "joints"),
                relevant=_names(entry, "relevant"),
                parameters=_names(entry, "parameters"),
                effector=_field(entry, "effector", str),
                apex=float(_field(entry, "apex", int | float)),
                rhythm=_rhythm(entry) if version > 1 else None,
                overridden=_names(entry, "overridden") if version > 1 else (),
                typical=_typical(entry) if version > 1 else None,
                **arrays,
            )
        )
    background = [
        Motion(
            _unpack(archive, f"background/{index}/times.npy"),
            _names(entry, "joints"),
            _unpack(archive, f"background/{index}/angles.npy"),
        )
        for index, entry in enumerate(_field(manifest, "background", list))
    ]
    return Library(primitives, background)


def _field(entry: Any, key: str, kind: Any) -> Any:
    if not isinstance(entry, dict) or not isinstance(entry.get(key), kind):
        raise ValueError(f"{key!r} in {_MANIFEST} is missing or of the wrong type")
    return entry[key]


def _names(entry: Any, key: str) -> tuple[str, ...]:
    names = tuple(_field(entry, key, list))
    if not all(isinstance(name, str) for name in names):
        raise ValueError(f"{key!r} in {_MANIFEST} must list names")
    return names


def _rhythm(entry: Any) -> Rhythm | None:
    if entry.get("rhythm") is None:
        return None
    start, end = (_field(entry["rhythm"], key, int | float) for key in ("start", "end"))
    return Rhythm(start, end, _field(entry["rhythm"], "cycles", int))


def _typical(entry: Any) -> tuple[float, ...] | None:
    if entry.get("typical") is None:
        return None
    return tuple(map(float, _field(entry, "typical", list)))


def _member(archive: zipfile.ZipFile, name: str) -> bytes:
    try:
        member = archive.getinfo(name)
    except KeyError:
        raise ValueError(f"{name} is missing") from None
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise ValueError(f"{name} is neither stored nor deflated")
    with archive.open(member) as file:
        # Asking for a size bounds the memory used even if the header understates it.
        return file.read(member.file_size + 1)


def _pack(values: Array) -> bytes:
    buffer = io.BytesIO()
    np.lib.format.write_array(buffer, np.ascontiguousarray(values, "<f8"), (1, 0), False)
    return buffer.getvalue()


def _unpack(archive: zipfile.ZipFile, name: str) -> Array:
    """Read doubles only, and no more of them than are there, whatever the header claims."""
    data = _member(archive, name)
    stream = io.BytesIO(data)
    np.lib.format.read_magic(stream)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        shape, fortran, dtype = np.lib.format.read_array_header_1_0(stream)
    if dtype != np.dtype("<f8") or 8 * math.prod(shape) != len(data) - stream.tell():
        raise ValueError(f"{name} is not the array of doubles that its header describes")
    return np.frombuffer(data, dtype, offset=stream.tell()).reshape(
        shape, order="F" if fortran else "C"
    )
