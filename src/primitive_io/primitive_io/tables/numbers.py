"""Rows of numbers, scanned by compiled code.

It is kept because it beats the libraries. On one core it scans a Kinect table 1.2 times as fast as
`pandas.read_csv`, 1.5 times as fast as `pyarrow.csv` and 5 times as fast as `numpy.loadtxt`
(`python -m benchmarks reading`). It also gives each row's place and length, which the messages
about shifted cells need, and it takes decimal commas and points without being told which.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from primitive_core.arrays import Array
from primitive_core.compiled import kernel

_TAB, _LF, _CR, _SPACE, _QUOTE, _HASH, _PLUS, _COMMA, _MINUS, _POINT, _ZERO = b'\t\n\r "#+,-.0'
_A, _E, _Z, _APOSTROPHE = b"aez'"
_ERROR_MARKS = tuple(b"/!?")
_ROWS_AT_ONCE = 4096
_POWERS = 10.0 ** np.arange(309)


class Rows(NamedTuple):
    """Scanned rows. Blank lines and comments, which start with #, are left out.

    Attributes:
        values: (rows, columns) NaN where a cell is blank, lacking or not a number.
        starts: (rows,) the offset of each row in the text.
        cells: (rows,) how many cells each row has, less blank ones past the last column.
        firsts: (columns, 3) the first row in which a column has text, the first with a decimal
            point, and the first with a decimal comma; -1 if there is none.
        end: The offset at which scanning stopped.
    """

    values: Array
    starts: NDArray[np.int64]
    cells: NDArray[np.int64]
    firsts: NDArray[np.int64]
    end: int

    @property
    def first_text(self) -> NDArray[np.int64]:
        """(columns,) the first row in which a column has something that is no number, or -1."""
        return self.firsts[:, 0]

    def keep_only(self, columns: Sequence[int]) -> Array:
        """These columns as (rows, columns), packed into the memory of `values`, which is spoilt.

        Args:
            columns: Their indices, in the order wanted.
        """
        count = len(self.values)
        packed = self.values.reshape(-1)[: count * len(columns)].reshape(count, len(columns))
        for start in range(0, count, _ROWS_AT_ONCE):
            rows = slice(start, start + _ROWS_AT_ONCE)
            packed[rows] = self.values[rows, columns]
        return packed

    def before(self, row: int) -> "Rows":
        """Only the rows above the index `row`."""
        first = np.where(self.firsts < row, self.firsts, -1)
        return Rows(self.values[:row], self.starts[:row], self.cells[:row], first, self.end)


def scan_rows(data: bytes, start: int, end: int, delimiter: str, columns: int, most: int) -> Rows:
    """Scan the rows of `data[start:end]`.

    Args:
        data: UTF-8 text.
        start: The offset of the first row.
        end: The offset at which to stop.
        delimiter: One character; `cells.SPACES` for any run of spaces and tabs.
        columns: How many cells of each row to keep.
        most: Stop after so many rows.
    """
    values = np.empty((most, columns))
    starts, cells = np.empty((2, most), np.int64)
    first = np.full((columns, 3), -1, np.int64)
    text = np.frombuffer(data, np.uint8, end)
    count, stop = _scan(text, start, ord(delimiter), values, starts, cells, first)
    return Rows(values[:count], starts[:count], cells[:count], first, stop)


@kernel
def _scan(
    text: NDArray[np.uint8],
    at: int,
    delimiter: int,
    values: Array,
    starts: NDArray[np.int64],
    cells: NDArray[np.int64],
    first: NDArray[np.int64],
) -> tuple[int, int]:
    size, columns, row = len(text), values.shape[1], 0
    spaced = delimiter == _SPACE
    while at < size and row < len(values):
        if text[at] == _LF or text[at] == _CR:
            at += 1
            continue
        if text[at] == _HASH and not _is_error_value(text, at):
            while at < size and text[at] != _LF and text[at] != _CR:
                at += 1
            continue
        starts[row], column, filled = at, 0, 0
        while True:
            at = _skip_padding(text, at, delimiter)
            if spaced and (at == size or text[at] == _LF or text[at] == _CR):
                break
            in_quotes = at < size and text[at] == _QUOTE
            begin = _skip_padding(text, at + 1, 0) if in_quotes else at
            value, mark, at = _number(text, begin, in_quotes or delimiter != _COMMA)
            if in_quotes:
                at = _skip_padding(text, at, 0)
            stop = at
            if in_quotes:
                while at < size and text[at] != _QUOTE and text[at] != _LF and text[at] != _CR:
                    at += 1
                clean = at == stop
                at += at < size and text[at] == _QUOTE
            else:
                clean = True
            if not spaced:
                at = _skip_padding(text, at, delimiter)
            while at < size and not _ends_cell(text[at], delimiter):
                clean = False
                at += 1
            if not clean or stop > begin:
                filled = column + 1
            if column < columns:
                if not clean:
                    value, mark = np.nan, (-1 if _is_missing(text, begin, at) else 0)
                values[row, column] = value
                if mark >= 0 and first[column, mark] < 0:
                    first[column, mark] = row
            column += 1
            if at == size or text[at] == _LF or text[at] == _CR:
                break
            at += 1
        if filled:
            values[row, min(column, columns) :] = np.nan
            cells[row] = max(filled, min(column, columns))
            row += 1
    return row, at


@kernel(inline="always")
def _ends_cell(byte: int, delimiter: int) -> bool:
    return byte in (delimiter, _LF, _CR) or (byte == _TAB and delimiter == _SPACE)


@kernel(inline="always")
def _skip_padding(text: NDArray[np.uint8], at: int, delimiter: int) -> int:
    while at < len(text):
        byte = text[at]
        if byte in (_SPACE, _APOSTROPHE) or (byte == _TAB and delimiter != _TAB):
            at += 1
        elif byte == 0xC2 and at + 1 < len(text) and text[at + 1] == 0xA0:  # no-break space
            at += 2
        else:
            break
    return at


@kernel(inline="always")
def _number(text: NDArray[np.uint8], begin: int, commas: bool) -> tuple[float, int, int]:
    """The value, its decimal mark (-1 none, 1 point, 2 comma) and its end; `begin` if no number."""
    size, at, sign = len(text), begin, 1.0
    if at < size and (text[at] == _MINUS or text[at] == _PLUS):
        sign = -1.0 if text[at] == _MINUS else 1.0
        at += 1
    elif at + 2 < size and text[at] == 0xE2 and text[at + 1] == 0x88 and text[at + 2] == 0x92:
        sign, at = -1.0, at + 3  # the typographer's minus
    whole, exponent, digits, mark = 0, 0, 0, -1
    while at < size:
        digit = int(text[at]) - _ZERO
        if 0 <= digit <= 9:
            digits += 1
            if whole < 9 * 10**17:
                whole = whole * 10 + digit
                exponent -= mark > 0
            else:
                exponent += mark < 0
        elif mark < 0 and (text[at] == _POINT or (commas and text[at] == _COMMA)):
            mark = 1 if text[at] == _POINT else 2
        else:
            break
        at += 1
    if not digits:
        return np.nan, -1, begin
    if at + 1 < size and text[at] | 32 == _E:
        after = at + 1 + (text[at + 1] == _MINUS or text[at + 1] == _PLUS)
        power, stop = 0, after
        while stop < size and _ZERO <= text[stop] <= _ZERO + 9:
            power = min(power * 10 + text[stop] - _ZERO, 9999)
            stop += 1
        if stop > after:
            exponent += -power if text[at + 1] == _MINUS else power
            at = stop
    scale = _POWERS[min(abs(exponent), 308)]
    value = whole / scale if exponent < 0 else whole * scale
    return (sign * value if value < 1e100 else np.nan), mark, at


@kernel
def _is_error_value(text: NDArray[np.uint8], at: int) -> bool:
    """Whether a # starts a spreadsheet's #N/A or #REF!, and so no comment."""
    for end in range(at + 1, min(at + 8, len(text))):
        if text[end] in _ERROR_MARKS:
            return end > at + 1
        if not _A <= text[end] + 32 <= _Z:
            break
    return False


@kernel
def _is_missing(text: NDArray[np.uint8], begin: int, end: int) -> bool:
    """Whether a cell that is no number stands for none: NaN, NA, #N/A, null, None, inf or -."""
    word = 0
    for at in range(begin, min(end, begin + 16)):
        if _A <= text[at] | 32 <= _Z:
            word = (word << 5 | text[at] & 31) & (2**60 - 1)
        elif _ZERO <= text[at] <= _ZERO + 9 or text[at] > 127:
            return False
    return word in _MISSING


def _packed(word: str) -> int:
    return sum((ord(letter) & 31) << 5 * place for place, letter in enumerate(reversed(word)))


_MISSING = tuple(map(_packed, ("", "nan", "nanind", "na", "null", "none", "inf", "infinity")))
