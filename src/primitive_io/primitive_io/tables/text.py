"""Text in whatever encoding it was saved, as UTF-8."""

import codecs
import re
from collections.abc import Iterator

from primitive_core.errors import InputError
from primitive_io.unread import refuse_known_format

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LINE = re.compile(rb"([^\r\n]*)(?:\r\n?|\n|\Z)")
MAX_LINE = 2**20


def to_utf8(data: bytes) -> tuple[bytes, bool]:
    """The text as UTF-8, and whether its encoding had to be taken for Windows-1252.

    Args:
        data: A file's contents. Binary data is refused.
    """
    refuse_known_format(data)
    if data.startswith(b"PK\x03\x04"):
        raise InputError("this is a zip file; unpack it first")
    if encoding := _wide_encoding(data):
        try:
            data = data.decode(encoding).encode()
        except UnicodeError:
            raise InputError(f"damaged {encoding.upper()} text; save it again as UTF-8") from None
    while data.startswith(codecs.BOM_UTF8):
        data = data[3:]
    if data.endswith((b"\x00", b"\x1a")):  # padding, and the end mark of DOS
        data = data.rstrip(b"\x00\x1a")
    if b"\x00" in data:
        raise InputError("it holds binary data, in no format that is read")
    if data.isascii():
        return data, False
    try:
        data.decode()
    except UnicodeError:
        return data.decode("cp1252", "replace").encode(), True
    return data, False


def lines(data: bytes, start: int = 0) -> Iterator[tuple[int, str]]:
    """Each line that is not blank, with its offset.

    Args:
        data: UTF-8 text.
        start: The offset at which to begin.
    """
    visible = re.compile(rb"\S")
    while found := visible.search(data, start):
        breaks = (data.rfind(end, start, found.start()) for end in (b"\n", b"\r"))
        start = max(start, max(breaks) + 1)
        line = _LINE.match(data, start)
        assert line
        if line.end() - start > MAX_LINE:
            raise InputError(f"{place(data, start)} is over the limit of {MAX_LINE >> 20} MiB")
        yield start, line[1].decode(errors="replace")
        start = line.end()


def count_lines(data: bytes, start: int, end: int) -> int:
    """How many lines `data[start:end]` touches, whatever their endings.

    Args:
        data: UTF-8 text.
        start: An offset.
        end: A later offset.
    """
    count = 1 + data.count(b"\n", start, end)
    if data.find(b"\r", start, end) >= 0:
        count += data.count(b"\r", start, end) - data.count(b"\r\n", start, end)
    return count


def place(data: bytes, offset: int) -> str:
    """The line that holds this offset, for a message.

    Args:
        data: UTF-8 text.
        offset: In bytes.
    """
    return f"line {count_lines(data, 0, offset)}"


def quoted(text: str) -> str:
    """A user's text, short and safe to print.

    Args:
        text: A cell or a name.
    """
    return repr(text if len(text) <= 60 else text[:57] + "...")


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > 0.3 * len(head) and min(even, odd) < 0.05 * len(head):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None
