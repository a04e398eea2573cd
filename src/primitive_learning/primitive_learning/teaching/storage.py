"""Where a library that is being taught is kept, so that no lesson and no other file is lost."""

import itertools
import os
from pathlib import Path

from primitive_core.errors import InputError
from primitive_core.library import Library
from primitive_core.library_file import load_library, save_library
from primitive_core.vocabulary import builtin_library, open_library

FALLBACK = "taught.lib"


class KeptLibrary:
    """A library and its file.

    The file is the one that it came from, unless `save_to` names another. The built-in library has
    none, and gets `FALLBACK` in the working folder; so does one whose file cannot be written. A
    file that is not the library's own is never replaced: a number is added to the name instead.
    """

    def __init__(self, source: str = "", save_to: str = "") -> None:
        self._library = open_library(source)
        own = bool(source) and self._library is not builtin_library()
        self._path = Path(save_to or (source if own else FALLBACK)).absolute()
        self._owned = own and os.path.realpath(self._path) == os.path.realpath(source)
        self._version = _version(self._path)
        if not self._path.parent.is_dir():
            raise InputError(f"{self._path}: cannot save there: the folder does not exist")

    def current(self) -> Library:
        """The library, with whatever has been done to its file since it was last read or saved."""
        if self._owned and _version(self._path) not in (None, self._version):
            self._version = _version(self._path)
            try:
                self._library = load_library(self._path)
            except InputError:
                self._owned = False
        return self._library

    def keep(self, library: Library) -> Path:
        """Hold this library from now on, save it atomically, and say where."""
        self._library = library
        try:
            return self._save(self._path if self._owned else _unused(self._path))
        except InputError:
            return self._save(_unused(Path(FALLBACK).absolute()))

    def _save(self, path: Path) -> Path:
        save_library(self._library, path)
        self._path, self._owned, self._version = path, True, _version(path)
        return path


def _unused(path: Path) -> Path:
    numbered = (path.with_name(f"{path.stem}-{n}{path.suffix}") for n in itertools.count(2))
    return next(name for name in itertools.chain([path], numbered) if not os.path.lexists(name))


def _version(path: Path) -> tuple[int, ...] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_ino, status.st_mtime_ns, status.st_size
