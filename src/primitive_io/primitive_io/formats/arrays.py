"""NumPy's .npy and .npz containers, read within limits and never unpickled."""

import io
import math
import tokenize
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any, NamedTuple

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from primitive_core.errors import InputError
from primitive_io.archives import open_zip

MAX_ARRAY_BYTES = 2**30  # unpacked
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError, TypeError),
    *(OverflowError, SyntaxError, IndexError, KeyError, tokenize.TokenError),
)


class Header(NamedTuple):
    """What is known of an array before it is loaded."""

    shape: tuple[int, ...]
    dtype: np.dtype[Any]

    @property
    def is_numeric(self) -> bool:
        """Whether it holds real numbers."""
        return self.dtype.kind in "fiu"


def is_numpy(data: bytes) -> bool:
    """Whether the file's contents, `data`, are an .npy file or a zip that starts with one."""
    if data.startswith(b"PK\x03\x04"):
        return data[30 : 30 + int.from_bytes(data[26:28], "little")].endswith(b".npy")
    return data.startswith(npy.MAGIC_PREFIX)


class Arrays:
    """The arrays of an .npz file by name, or the one array of an .npy file under the name "".

    Args:
        data: The file's contents.

    Attributes:
        headers: The shape and type of each array that can be loaded.
        pickled: The names of the arrays of Python objects, which are passed over.
    """

    def __init__(self, data: bytes) -> None:
        self._data = data
        self.headers: dict[str, Header] = {}
        self.pickled: list[str] = []
        with _refusing_damage():
            self._zip = open_zip(data) if data.startswith(b"PK") else None
            members = self._zip.namelist() if self._zip else [".npy"]
            for name in [member[:-4] for member in members if member.endswith(".npy")]:
                with self._open(name) as stream:
                    header, _ = _read_header(stream)
                if header.dtype.hasobject:
                    self.pickled.append(name)
                else:
                    self.headers[name] = header

    def load(self, name: str) -> NDArray[Any]:
        """The array called `name`, read-only. Memory is taken only for data that is there."""
        with _refusing_damage(), self._open(name) as stream:
            (shape, dtype), fortran = _read_header(stream)
            size = math.prod(shape) * dtype.itemsize
            if size > MAX_ARRAY_BYTES:
                raise InputError(f"an array is over the limit of {MAX_ARRAY_BYTES >> 20} MiB")
            if len(data := stream.read(size)) < size:
                raise InputError("damaged NumPy file: it is cut short")
            return np.frombuffer(data, dtype).reshape(shape, order="F" if fortran else "C")

    def _open(self, name: str) -> IO[bytes]:
        return self._zip.open(f"{name}.npy") if self._zip else io.BytesIO(self._data)


def _read_header(stream: IO[bytes]) -> tuple[Header, bool]:
    """The header, and whether the data that follows is in Fortran's order."""
    first = npy.read_magic(stream) == (1, 0)
    length = stream.read(2 if first else 4)
    start = io.BytesIO(length + stream.read(min(int.from_bytes(length, "little"), 2**16)))
    shape, fortran, dtype = (npy.read_array_header_1_0 if first else npy.read_array_header_2_0)(
        start
    )
    if min(shape, default=0) < 0:
        raise ValueError("an array has a negative size")
    return Header(shape, dtype), fortran


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about headers that Python 2 wrote
            yield
    except InputError:
        raise
    except _DAMAGE as error:
        cause = "it is cut short" if "not a zip" in str(error) else str(error)[:100]
        raise InputError(f"damaged NumPy file: {cause or 'it is cut short'}") from None
