"""Where a library that is being taught is kept, so that no lesson and no other file is lost."""

import contextlib
import itertools
import os
from pathlib import Path

from primitive_core.errors import InputError
from primitive_core.files import write_atomically
from primitive_core.library import Library
from primitive_core.library_file import load_library
from primitive_core.vocabulary import builtin_library, open_library
from primitive_learning.teaching import history

FALLBACK = "taught.lib"


class StoredLibrary:
    """A library, its file and its history.

    The built-in library has no file, and gets `FALLBACK` in the working folder; so does one whose
    file cannot be written. A file that is not the library's own is never replaced: a number is
    added to the name instead.

    Args:
        source: The library's file, or empty for the built-in one.
        save_to: Where to save it, or empty for `source`.
        bookmark: A file in which to note where it was saved. If there is such a note, that file
            takes the place of both `source` and `save_to`.

    Attributes:
        resumed: Whether it was opened from such a note.
    """

    def __init__(self, source: str = "", save_to: str = "", bookmark: str = "") -> None:
        self._bookmark, noted = bookmark, _read_bookmark(bookmark)
        self.resumed = bool(noted)
        if noted:
            source, save_to = noted, ""
        self._library = open_library(source)
        own = bool(source) and self._library is not builtin_library()
        self._path = Path(save_to or (source if own else FALLBACK)).absolute()
        self._owned = own and os.path.realpath(self._path) == os.path.realpath(source)
        self._readable = True
        self._version = _version(self._path)
        self._unsaved: list[tuple[str, Library]] = []  # each change, and the library before it
        if not self._path.parent.is_dir():
            raise InputError(f"{self._path}: cannot save there: the folder does not exist")

    @property
    def is_saved(self) -> bool:
        """Whether every change has reached a file."""
        return not self._unsaved

    def current(self) -> Library:
        """The library, with whatever has been done to its file since it was last read or saved."""
        if self._owned and self.is_saved and _version(self._path) not in (None, self._version):
            self._version = _version(self._path)
            try:
                self._library, self._readable = load_library(self._path), True
            except InputError:
                self._readable = False
        return self._library

    def keep(self, library: Library, change: str) -> Path:
        """Hold a changed library from now on, even if it cannot be saved.

        Args:
            library: The changed library.
            change: What was done, in a few words, for the history.

        Returns:
            The file to which it was saved.
        """
        self._unsaved.append((change, self._library))
        self._library = library
        try:
            return self._save(self._path if self._has_file else _unused(self._path))
        except InputError:
            return self._save(_unused(Path(FALLBACK).absolute()))

    def undo(self) -> str:
        """Take back the last change, and return what it was."""
        if self._unsaved:
            change, self._library = self._unsaved.pop()
            return change
        if not self._has_file:
            raise InputError("there is nothing to undo")
        return history.undo(self._path)

    def redo(self) -> str:
        """Make again the change that was last undone, and return what it was."""
        if self._unsaved or not self._has_file:
            raise InputError("there is nothing to redo")
        return history.redo(self._path)

    def next_changes(self) -> tuple[str, str]:
        """What `undo` and `redo` would return, or an empty text for one that has nothing to do."""
        if self._unsaved:
            return self._unsaved[-1][0], ""
        undos, redos = history.changes(self._path) if self._has_file else ([], [])
        return next(iter(undos), ""), next(iter(redos), "")

    @property
    def _has_file(self) -> bool:
        return self._owned and self._readable

    def _save(self, path: Path) -> Path:
        changes = "; ".join(change for change, _ in self._unsaved)
        history.save_change(self._library, path, changes, before=self._unsaved[0][1])
        self._path, self._version = path, _version(path)
        self._owned = self._readable = True
        self._unsaved.clear()
        if self._bookmark:
            with contextlib.suppress(InputError):  # the library itself is safe
                write_atomically(self._bookmark, os.fsencode(path))
        return path


def _read_bookmark(bookmark: str) -> str:
    try:
        path = os.fsdecode(Path(bookmark).read_bytes())
    except OSError:
        return ""
    return path if Path(path).is_file() else ""


def _unused(path: Path) -> Path:
    numbered = (path.with_name(f"{path.stem}-{n}{path.suffix}") for n in itertools.count(2))
    return next(name for name in itertools.chain([path], numbered) if not os.path.lexists(name))


def _version(path: Path) -> tuple[int, ...] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_ino, status.st_mtime_ns, status.st_size
