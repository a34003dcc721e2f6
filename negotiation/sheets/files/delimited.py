"""CSV and tab-separated text, read a stretch at a time and only in the columns that are wanted."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import islice
from typing import IO, Any

import numpy as np
import pandas as pd
from django.utils.translation import gettext as _

from negotiation.errors import Invalid
from negotiation.sheets import limits
from negotiation.sheets.cells.headings import meaning_of
from negotiation.sheets.files.column import Cell, Column
from negotiation.sheets.files.decoding import decoded
from negotiation.sheets.files.sheet import HEAD_ROWS, Reducer, Sheet, tidy

# The first wins a tie: a comma is the likeliest to be part of a value.
_SEPARATORS = "\t;|,"
_DECLARATION = re.compile(r'"?sep=(.)"?[;,\t ]*\n', re.IGNORECASE)
_CELLS_AT_ONCE = 1_000_000
# Longer than any date.
_BYTES = "S48"
_NOT_IN_TEXT = re.compile("[\x01-\x08\x0e-\x19]")


class DelimitedSheet(Sheet):
    def __init__(self, file: IO[bytes], encoding: str) -> None:
        self._file, self._encoding = file, encoding
        with decoded(file, encoding) as text:
            self._line_count = _count_lines(text)
        with decoded(file, encoding) as text:
            lines = list(islice(_first_lines(text), 5 * HEAD_ROWS))
        declared = _DECLARATION.fullmatch(lines[0]) if lines else None
        self._separator = (
            declared[1] if declared and _can_separate(declared[1]) else _likeliest_separator(lines)
        )
        head = _parse(lines, self._separator)
        if declared:
            head[0] = []
        limits.check_columns(max(map(len, head), default=0))
        super().__init__("", head, cells_can_shift=True)

    def stretches(
        self, wanted: Mapping[int, Reducer], start: int
    ) -> Iterator[tuple[dict[int, Column], float]]:
        rows = 0
        with decoded(self._file, self._encoding) as text:
            above = _reader(iter(text.readline, ""), self._separator)
            try:
                list(islice(above, start))
                expected = self._line_count - above.line_num
                for frame in self._frames(text, wanted):
                    rows += len(frame)
                    columns = {index: _as_column(frame[str(index)], wanted[index]) for index in wanted}
                    yield columns, rows / max(expected, 1)
            except (pd.errors.ParserError, csv.Error):
                rows, expected = -1, 0
        if rows != expected:
            self._check_quotes(start)
        if rows < 0:
            raise _unclosed_quote(self._line_count)

    def _frames(self, text: IO[str], wanted: Mapping[int, Reducer]) -> Iterator[pd.DataFrame]:
        width = max(wanted) + 1
        # Headings of our own fix the number of columns, whatever the first row has.
        headings = self._separator.join(map(str, range(width))) + "\n"
        return pd.read_csv(
            _Prefixed(headings, text),
            sep=self._separator,
            engine="c",
            usecols=sorted(wanted),
            index_col=False,
            # Bytes spare a Python string for each cell. As a category, "2.140" would be taken for a number.
            dtype={str(index): _BYTES if how.start_bytes else object for index, how in wanted.items()},
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
            low_memory=False,
            chunksize=_CELLS_AT_ONCE // max(width, 10, *map(len, self.head)),
        )

    def _check_quotes(self, start: int) -> None:
        """A cell may span lines, but one that holds whole rows comes from a quote that was never closed."""
        separators = Counter(len(row) for row in self.head if len(row) > 1).most_common(1)
        least = separators[0][0] - 1 if separators else 1
        number = 0
        with decoded(self._file, self._encoding) as text:
            try:
                for number, row in enumerate(_reader(text, self._separator), 1):
                    spanning = (cell for cell in row if "\n" in cell)
                    if number > start and any(cell.count(self._separator) >= least for cell in spanning):
                        raise _unclosed_quote(number)
            except csv.Error:
                raise _unclosed_quote(number + 1) from None


class _Prefixed(io.TextIOBase):
    def __init__(self, prefix: str, text: IO[str]) -> None:
        self._prefix, self._text = prefix, text

    def read(self, size: int | None = -1, /) -> str:
        prefix, self._prefix = self._prefix, ""
        # Fixed-width exports pad with NUL, at which pandas would end the cell.
        return prefix + self._text.read(-1 if size is None else size).replace("\0", " ")


def _as_column(cells: pd.Series, reducer: Reducer) -> Column:
    if not reducer.start_bytes:
        codes, values = pd.factorize(cells.to_numpy())
        return Column(codes.astype(np.int32), values.tolist())
    whole = cells.to_numpy().astype(_BYTES, copy=False)
    starts = _distinct_starts(whole, reducer.start_bytes)
    needed = ~starts.test(reducer.is_enough)
    codes, values = pd.factorize(whole[needed].astype(object))
    starts.codes[needed] = codes + len(starts.values)
    return Column(starts.codes, starts.values + [value.decode(errors="ignore") for value in values])


def _distinct_starts(cells: np.ndarray, length: int) -> Column:
    """Up to 16 bytes of each cell, compared as two whole numbers."""
    starts = cells.astype(f"S{length}").astype("S16")
    (first, _firsts), (second, seconds) = map(pd.factorize, starts.view(np.uint64).reshape(-1, 2).T)
    codes, pairs = pd.factorize(first * len(seconds) + second)
    values = np.empty(len(pairs), dtype="S16")
    values[codes] = starts
    return Column(codes.astype(np.int32), [value.decode(errors="ignore") for value in values.tolist()])


def _count_lines(text: IO[str]) -> int:
    """Also refuses what is not text, or is past a limit, before any of it is parsed."""
    count, unfinished = 0, 0
    while stretch := text.read(limits.MAX_LINE_BYTES // 4):
        if not count and len(_NOT_IN_TEXT.findall(stretch[:1000])) > 5:
            raise not_a_table()
        breaks = stretch.count("\n")
        unfinished = len(stretch) - stretch.rfind("\n") - 1 if breaks else unfinished + len(stretch)
        if unfinished > limits.MAX_LINE_BYTES:
            message = _("Line %(row)s is longer than the limit of 1 MB.") % {"row": count + 1}
            raise limits.refusal("line_too_long", message)
        count += breaks
        limits.check_rows(count)
    return count + bool(unfinished)


def _first_lines(text: IO[str]) -> Iterator[str]:
    size = 0
    while size < 2 * limits.MEGABYTE and (line := text.readline()):
        size += len(line)
        yield line


def _reader(lines: Iterator[str] | IO[str], separator: str) -> Any:
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _parse(lines: list[str], separator: str) -> list[list[Cell]]:
    rows: list[list[Cell]] = []
    try:
        for row in islice(_reader(iter(lines), separator), HEAD_ROWS):
            rows.append([tidy(cell) for cell in row[: limits.MAX_COLUMNS + 1]])
    except csv.Error:
        # An endless cell. If it lies under the headings, reading the columns will name its row.
        pass
    return rows


def _can_separate(character: str) -> bool:
    return character.isascii() and not character.isalnum() and character not in '" '


def _likeliest_separator(lines: list[str]) -> str:
    def merit(separator: str) -> tuple[int, int]:
        rows = [row for row in _parse(lines, separator)[:60] if len(row) > 1]
        headings = max((_known_headings(row) for row in rows), default=0)
        widths = Counter(map(len, rows))
        return headings if headings > 1 else 0, max(widths.values(), default=0)

    return max(_SEPARATORS, key=merit)


def _known_headings(row: list[Cell]) -> int:
    return len({meaning.role for cell in row if (meaning := meaning_of(str(cell)))})


def not_a_table() -> Invalid:
    return limits.refusal(
        "not_a_table", _("This is not a spreadsheet. Use an xlsx, xls, ods, CSV or tab-separated file.")
    )


def _unclosed_quote(row: int) -> Invalid:
    message = _("Row %(row)s opens a quotation mark and does not close it, which hides the rows after it.")
    return limits.refusal("unclosed_quote", message % {"row": row})
