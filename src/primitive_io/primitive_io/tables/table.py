"""A table of numbers under a header of any height."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterable, Iterator

import numpy as np

from primitive_core.errors import InputError
from primitive_io.tables.cells import find_delimiter, is_value, split
from primitive_io.tables.numbers import Rows, scan_rows
from primitive_io.tables.text import count_lines, lines, place, quoted

MAX_HEADER_LINES = 100
MAX_COLUMNS = 10_000
MAX_CELLS = 150_000_000
MAX_ROWS = 20_000_000
SAMPLE_ROWS = 6  # of numbers, which are read with the header
_MAX_HEAD_BYTES = 2**21
_CELLS_PER_BYTE = 4  # so that a small file cannot claim much memory
_WORD = re.compile(r"[A-DF-Za-df-z]")


class Table:
    """The part `data[start:end]` of a UTF-8 text.

    Args:
        data: The whole file, so that messages can give line numbers.
        start: The offset of the table's first line.
        end: The offset after its last line; None for the end of the file.

    Attributes:
        head: The cells of the first lines that are not blank: the header, and some rows.
    """

    def __init__(self, data: bytes, start: int = 0, end: int | None = None) -> None:
        self._data, self._end = data, len(data) if end is None else end
        found = _first_lines(data, start, min(self._end, start + _MAX_HEAD_BYTES))
        divided = [line for _, line in found if re.search(r"[,;|]|\S\s+\S", line)]
        self.delimiter = find_delimiter(divided[-SAMPLE_ROWS:])
        self.head: list[list[str]] = []
        self._offsets = []
        for offset, line in found:
            cells = split(line.lstrip("#%").lstrip(" "), self.delimiter)
            if len(cells) > MAX_COLUMNS:
                raise InputError(
                    f"{place(data, offset)} has {len(cells)} columns; the limit is {MAX_COLUMNS}"
                )
            if any(cells):
                self.head.append(cells)
                self._offsets.append(offset)

    @property
    def is_cut_off(self) -> bool:
        """Whether the last line has no ending, as when a copy is interrupted."""
        return self._data[self._end - 1 : self._end] not in b"\r\n"

    def first_row_after(self, header: int) -> int:
        """The index in `head` of the first row of numbers.

        Args:
            header: The index in `head` of the header's last line.
        """
        for index in range(header + 1, len(self.head)):
            if any(map(is_value, self.head[index])):
                return index
        raise InputError("the table has a header but no rows of numbers")

    def width(self, header: int) -> int:
        """How many columns the header has.

        Args:
            header: The index in `head` of its last line. The line above may be longer.
        """
        return max(len(row) for row in self.head[max(header - 1, 0) : header + 1])

    def scan(self, first: int, columns: int) -> Rows:
        """Read the numbers, to the end of the table.

        Args:
            first: The index in `head` of the first row.
            columns: How many cells of each row to keep.
        """
        start = self._offsets[first]
        count = count_lines(self._data, start, self._end)
        limit = min(MAX_ROWS, MAX_CELLS // columns)
        if count > limit:
            raise InputError(f"the table is over the limit of {limit:,} rows of {columns} columns")
        room = min(count, (_CELLS_PER_BYTE * (self._end - start) + 2**20) // columns)
        rows = scan_rows(self._data, start, self._end, self.delimiter, columns, room + 1)
        if len(rows.values) > room:
            raise InputError(f"its rows are far shorter than its header, of {columns} columns")
        return rows

    def place(self, rows: Rows, row: int) -> str:
        """The line of the file that holds a row, for a message.

        Args:
            rows: What `scan` returned.
            row: An index into `rows`.
        """
        return place(self._data, int(rows.starts[row]))

    def texts(self, rows: Rows, column: int, chosen: slice = slice(None)) -> Iterator[str]:
        """The cells of a column as they are written.

        Args:
            rows: What `scan` returned.
            column: Its index.
            chosen: Which of the rows.
        """
        for start in rows.starts[chosen].tolist():
            cells = self.cells_at(start)
            yield cells[column] if column < len(cells) else ""

    def cells_at(self, offset: int) -> list[str]:
        """The cells of the line that starts at `offset`, as they are written."""
        _, line = next(lines(self._data, offset), (0, ""))
        return split(line, self.delimiter)

    def follows_blank_line(self, offset: int) -> bool:
        """Whether the line before the one that starts at `offset` has nothing in its cells."""
        before = self._data[max(offset - 2 * MAX_COLUMNS, 0) : offset].splitlines()
        return bool(before) and not before[-1].strip(b' \t,;|"')

    def pass_over_repeated_header(self, first: int) -> bool:
        """Turn later copies of the header into comments, as where files were joined.

        Args:
            first: The index in `head` of the first row of numbers.

        Returns:
            Whether the header is repeated.
        """
        start = self._offsets[first]
        header = [
            line for line in self._data[self._offsets[0] : start].splitlines() if line.strip()
        ]
        if not header or any(self._data.find(line, start, self._end) < 0 for line in header):
            return False
        body = self._data[start:]
        for line, ending in itertools.product(header, (b"\n", b"\r")):
            body = body.replace(ending + line, ending + b"#" * len(line))
        self._data = self._data[:start] + body
        return True

    def check_numbers(self, rows: Rows, columns: Iterable[int]) -> None:
        """Raise unless these columns hold only numbers and blanks, with one decimal mark.

        Args:
            rows: What `scan` returned.
            columns: Their indices.
        """
        used = np.fromiter(columns, int)
        first = np.where(rows.firsts[used] < 0, len(rows.values), rows.firsts[used])
        text, point, comma = first.min(axis=0)
        if text < len(rows.values):
            row, column, problem = text, used[first[:, 0].argmin()], "is not a number"
        elif max(point, comma) < len(rows.values):
            row, column = max(point, comma), used[first[:, 1 + (comma >= point)].argmin()]
            problem = "is unclear, since the table has both decimal points and decimal commas"
        else:
            return
        [cell] = self.texts(rows, column, slice(row, row + 1))
        raise InputError(f"{self.place(rows, row)}, column {column + 1}: {quoted(cell)} {problem}")


def _first_lines(data: bytes, start: int, end: int) -> list[tuple[int, str]]:
    """Enough lines to hold the header: up to a few in a row that have no words."""
    found, wordless = [], 0
    for offset, line in itertools.islice(lines(data, start), MAX_HEADER_LINES):
        if offset >= end or wordless == SAMPLE_ROWS:
            break
        found.append((offset, line))
        wordless = 0 if _WORD.search(line) else wordless + bool(re.search("[0-9]", line))
    return found
