"""Excel workbooks, read with openpyxl and handed on as the text of a table."""

from __future__ import annotations

import datetime
import io
import itertools
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

from primitive_core.errors import InputError
from primitive_io.archives import open_zip
from primitive_io.tables.table import MAX_COLUMNS, MAX_HEADER_LINES
from primitive_io.tables.text import quoted
from primitive_perception.tracking.limits import MAX_BYTES

MAX_SHEETS = 100
MAX_SHEET_BYTES = 2**28  # unpacked
MAX_SHARED_BYTES = 2**24  # of the styles and texts, which are loaded whole
MAX_ROWS = 2**20  # Excel's own limit
MAX_CELLS = 5_000_000
_SHEETS = "xl/worksheets/"
_SEPARATORS = dict.fromkeys(map(ord, "\t\r\n"), " ")


def is_workbook(data: bytes) -> bool:
    """Whether the file's contents, `data`, are a zip file with a workbook in it."""
    return data.startswith(b"PK\x03\x04") and b"xl/workbook.xml" in data[-(2**20) :]


class Workbook:
    """The sheets of an .xlsx file. A formula gives the value that was last saved for it.

    Args:
        data: The file's contents.

    Attributes:
        titles: The names of the sheets that are not hidden, in order.
    """

    def __init__(self, data: bytes) -> None:
        import openpyxl

        with _refusing_damage():
            archive = open_zip(data)
            sizes = {part.filename: part.file_size for part in archive.infolist()}
            sheets = {name: sizes.pop(name) for name in [*sizes] if name.startswith(_SHEETS)}
            if max(sheets.values(), default=0) > MAX_SHEET_BYTES:
                raise _over(f"{MAX_SHEET_BYTES >> 20} MiB a sheet, unpacked")
            if sum(size for name, size in sizes.items() if _is_loaded(name)) > MAX_SHARED_BYTES:
                raise _over(f"{MAX_SHARED_BYTES >> 20} MiB of styles and texts")
            if len(sheets) > 2 * MAX_SHEETS:  # each may have a part that lists its links
                raise _over(f"{MAX_SHEETS} sheets")
            if sum(sheets.values()) > MAX_BYTES:
                raise _over(f"{MAX_BYTES >> 20} MiB, unpacked")
            for name in [name for name, size in sheets.items() if size > len("<c/>") * MAX_CELLS]:
                if _count_cells(archive.open(name)) > MAX_CELLS:
                    raise _over(f"{MAX_CELLS:,} cells a sheet")
            book = openpyxl.load_workbook(
                io.BytesIO(data), read_only=True, data_only=True, keep_links=False
            )
            if len(book.worksheets) > MAX_SHEETS:
                raise _over(f"{MAX_SHEETS} sheets")
        self._sheets = {s.title: s for s in book.worksheets if s.sheet_state == "visible"}
        self.titles = list(self._sheets)

    def head(self, title: str) -> bytes:
        """As `text`, but only the first rows of the sheet `title`."""
        return self._text(title, MAX_HEADER_LINES)

    def text(self, title: str) -> bytes:
        """The sheet `title` as UTF-8, with a line for each row and tabs between the cells."""
        return self._text(title, None)

    def _text(self, title: str, most: int | None) -> bytes:
        text, cells, width, sheet = io.BytesIO(), 0, 0, self._sheets[title]
        with _refusing_damage():
            sheet.reset_dimensions()  # which many programs state wrongly
            for number, row in enumerate(itertools.islice(sheet.values, most)):
                width = max(width, len(row))
                cells += width
                if len(row) > MAX_COLUMNS:
                    raise _over(f"{MAX_COLUMNS:,} columns")
                if number >= MAX_ROWS or cells > MAX_CELLS:
                    raise _over(f"{MAX_ROWS:,} rows and {MAX_CELLS:,} cells in {quoted(title)}")
                padded = (*row, *[None] * (width - len(row)))  # blank cells are not stored
                text.write("\t".join(map(_written, padded)).encode(errors="replace") + b"\n")
                if text.tell() > MAX_SHEET_BYTES:
                    raise _over(f"{MAX_SHEET_BYTES >> 20} MiB a sheet, unpacked")
        return text.getvalue()


def _count_cells(sheet: IO[bytes]) -> int:
    """From the raw XML, which is far quicker than parsing it."""
    with sheet:
        return sum(piece.count(b"<c") for piece in iter(lambda: sheet.read(2**20), b""))


def _is_loaded(part: str) -> bool:
    return not part.startswith(("xl/media/", "xl/charts/", "xl/calcChain", "xl/externalLinks/"))


def _written(value: Any) -> str:
    if type(value) is float:
        return repr(value)
    if isinstance(value, datetime.timedelta):
        return f"P0DT{value.total_seconds():.6f}S"
    return "" if value is None else str(value)[:1000].translate(_SEPARATORS)


def _over(limit: str) -> InputError:
    return InputError(f"the workbook is over the limit of {limit}; save the sheet as CSV")


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions that openpyxl drops
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # damaged XML raises every kind
        raise InputError(f"damaged workbook: {quoted(str(error))}") from None
