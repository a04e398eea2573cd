"""Reading a file within a limit, and replacing one atomically."""

import os
import secrets
import stat
from collections.abc import Iterable
from pathlib import Path

from primitive_core.errors import InputError

PathLike = str | os.PathLike[str]


def cache_folder() -> Path:
    """Where to keep what can be fetched or worked out again. It may not exist yet."""
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "primitives"


def check_file(path: PathLike, limit: int) -> Path:
    """Return `path` if it is a regular file that holds between 1 and `limit` bytes."""
    path = Path(path)
    try:
        status = path.stat()
    except FileNotFoundError:
        raise InputError(f"{path}: no such file") from None
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    if not stat.S_ISREG(status.st_mode):
        kind = "a folder" if stat.S_ISDIR(status.st_mode) else "a pipe or a device"
        raise InputError(f"{path}: expected a file, found {kind}")
    if status.st_size == 0:
        raise InputError(f"{path}: the file is empty")
    if status.st_size > limit:
        raise InputError(
            f"{path}: {status.st_size / 2**20:.1f} MiB is over the limit of {limit / 2**20:g} MiB"
        )
    return path


def read_bytes(path: PathLike, limit: int) -> bytes:
    """The contents of `path`, if it passes `check_file` with this `limit` in bytes."""
    try:
        return check_file(path, limit).read_bytes()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None


def check_output(path: PathLike, inputs: Iterable[PathLike] = ()) -> None:
    """Before long work: raise unless `path` can be written, and is none of `inputs`."""
    target = Path(os.path.realpath(path))
    if not os.path.isdir(target.parent):  # noqa: PTH112 (Path.is_dir raises on a bad name)
        raise InputError(f"{path}: cannot write: the folder does not exist")
    if not os.access(target.parent, os.W_OK):
        raise InputError(f"{path}: cannot write: the folder is read-only")
    if os.path.lexists(target) and not target.is_file():
        raise InputError(f"{path}: cannot write: it exists and is not a file")
    if any(os.path.realpath(other) == str(target) for other in inputs):
        raise InputError(f"{path}: this command already uses that file; choose another name")


def write_atomically(path: PathLike, data: bytes) -> None:
    """Replace `path` with `data`. Whatever happens, it holds the old contents or the new, whole."""
    target = Path(os.path.realpath(path))
    if target.exists() and not target.is_file():
        raise InputError(f"{path}: cannot write: it exists and is not a file")
    partial = target.with_name(f".{target.name[:200]}.{secrets.token_hex(4)}.partial")
    try:
        try:
            with partial.open("xb") as file:
                if target.exists():
                    os.fchmod(file.fileno(), stat.S_IMODE(target.stat().st_mode))
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot write: {error.strerror}") from None
