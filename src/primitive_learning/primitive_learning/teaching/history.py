"""The earlier versions of a library file, so that every change to it can be undone.

They are in the hidden folder `.NAME.history` beside the file, as two stacks, `undo` and `redo`. An
entry is `N.lib`, a whole library, and `N.json`, which names the change. An entry is written before
the library is replaced, so a crash at any moment loses no version.
"""

import fcntl
import hashlib
import json
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from primitive_core.errors import InputError
from primitive_core.files import PathLike, read_bytes, write_atomically
from primitive_core.library import Library
from primitive_core.library_file import MAX_BYTES, library_from_bytes, library_to_bytes

MAX_HISTORY_BYTES = 2**29  # beyond this the oldest versions go; the newest always stays


def save_change(
    library: Library, path: PathLike, change: str, *, before: Library | None = None
) -> None:
    """Save a library atomically, and keep what the file held for `undo`.

    Args:
        library: The changed library.
        path: Its file. A new file starts a new history.
        change: What was done, in a few words, such as "rename 'jab' to 'poke'".
        before: What `undo` is to bring back if the file is new.
    """
    data = library_to_bytes(library)
    with _locked(path) as file:
        undos, redos = _stacks(file)
        previous = _contents(file)
        if previous is None:
            undos.clear()
            previous = None if before is None else library_to_bytes(before)
        if previous is None or previous == data:
            write_atomically(path, data)
        else:
            undos.replace(file, previous, data, change)
        if previous != data:
            redos.clear()


def undo(path: PathLike) -> str:
    """Take back the last change to the library file at `path`, and return what it was."""
    with _locked(path) as file:
        return _move(file, *_stacks(file), f"{path}: there is nothing to undo")


def redo(path: PathLike) -> str:
    """Make again the change to the library file at `path` that was last undone, and return it."""
    with _locked(path) as file:
        undos, redos = _stacks(file)
        return _move(file, redos, undos, f"{path}: there is nothing to redo")


def changes(path: PathLike) -> tuple[list[str], list[str]]:
    """What can be undone and what can be redone in the library file at `path`, the next first."""
    undos, redos = (
        [_note(entry)[0] for entry in stack.entries()]
        for stack in _stacks(Path(os.path.realpath(path)))
    )
    return undos, redos


class _Stack:
    """A folder of numbered versions."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def entries(self) -> list[Path]:
        """The newest first."""
        found = (entry for entry in self._folder.glob("*.lib") if entry.stem.isdecimal())
        return sorted(found, key=lambda entry: -int(entry.stem))

    def replace(self, file: Path, old: bytes, new: bytes, change: str) -> None:
        """Push the `old` contents of the file, then write the `new`."""
        older = self.entries()
        entry = self._folder / f"{int(older[0].stem) + 1 if older else 1}.lib"
        self._folder.mkdir(parents=True, exist_ok=True)
        try:
            note = {"change": change, "replaced_by": _digest(new)}
            write_atomically(entry.with_suffix(".json"), json.dumps(note).encode())
            write_atomically(entry, old)
            if file.exists():
                shutil.copymode(file, entry)  # a private library stays private
            write_atomically(file, new)
        except InputError:
            _remove(entry)
            raise
        size = len(old)
        for each in older:
            size += each.stat().st_size
            if size > MAX_HISTORY_BYTES:
                _remove(each)

    def clear(self) -> None:
        for entry in self.entries():
            _remove(entry)


def _move(file: Path, source: _Stack, sink: _Stack, if_empty: str) -> str:
    """Restore the newest version of one stack, and push the file's contents on the other."""
    present = _contents(file)
    for entry in source.entries():
        data, (change, replaced_by) = read_bytes(entry, MAX_BYTES), _note(entry)
        if data == present:  # the change never reached the file
            _remove(entry)
            continue
        try:
            library_from_bytes(data, str(entry))
        except InputError as error:
            raise InputError(f"{error}; delete it to reach the versions beyond it") from None
        if present is None:
            write_atomically(file, data)
        else:
            if _digest(present) != replaced_by:
                change += ", and what another program has done to the file since"
            sink.replace(file, present, data, change)
        _remove(entry)
        return change
    raise InputError(if_empty)


@contextmanager
def _locked(path: PathLike) -> Iterator[Path]:
    """The real file, while no other process changes a library in its folder."""
    file = Path(os.path.realpath(path))
    try:
        folder = os.open(file.parent, os.O_RDONLY)
        try:
            with suppress(OSError):  # some network file systems have no locks
                fcntl.flock(folder, fcntl.LOCK_EX)
            yield file
        finally:
            os.close(folder)
    except OSError as error:
        raise InputError(f"{path}: cannot write it or its history: {error.strerror}") from None


def _stacks(file: Path) -> tuple[_Stack, _Stack]:
    folder = file.with_name(f".{file.name[:200]}.history")
    return _Stack(folder / "undo"), _Stack(folder / "redo")


def _contents(file: Path) -> bytes | None:
    return read_bytes(file, MAX_BYTES) if file.is_file() and file.stat().st_size else None


def _note(entry: Path) -> tuple[str, str]:
    """The change, and the digest of what it left in the file."""
    try:
        note = json.loads(entry.with_suffix(".json").read_bytes())
        return str(note["change"]), str(note["replaced_by"])
    except (OSError, ValueError, KeyError, TypeError):
        return "an unnamed change", ""


def _remove(entry: Path) -> None:
    entry.unlink(missing_ok=True)
    entry.with_suffix(".json").unlink(missing_ok=True)


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
