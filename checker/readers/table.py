"""The base class of all tables, and the stream that reads their columns."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from checker.language.diagnostics import Problem
from checker.language.units import Unit, UnitError
from checker.progress import progress
from checker.readers import choosing, limits
from checker.readers.cells import (
    SHOWN_AS,
    UNCALCULATED,
    NumberFormat,
    TextRow,
    either_notation,
    is_gap,
    is_infinite,
    reads_either_way,
)
from checker.readers.columns import CONTRADICTS, DataColumn, known_unit, looks_like_unit
from checker.readers.options import Missing
from checker.readers.reading import ReadingNotes, ReadReport
from checker.readers.signal_doubts import SignalMonitor, logger_marks
from checker.readers.source import SourceFile, quoted
from checker.readers.timing import TimeStepMonitor
from checker.readers.unit_words import header_unit
from checker.readers.vocabulary import cycles_per_unit, cycles_shown

DROP_GAPS = "Fill the gap, or write `missing = drop` to leave such rows out."
NAME_CODE_PAGE = 'If the header looks garbled, give its code page, as in `encoding = "windows-1251"`.'


class RowBatch(NamedTuple):
    """The numbers of a run of rows.

    `values` has NaN for gaps that are to be dropped. `share` is the part of the whole table that this block is."""

    values: NDArray[np.float64]
    rows: NDArray[np.int64]
    times: NDArray[np.float64] | None
    share: float


class DataTable(ABC):
    """An open table. It holds no file handle, and can be read any number of times.

    `file` is the name for messages. `titles` are the other lines above the data than the header.
    """

    titles: tuple[str, ...] = ()
    notation = NumberFormat()
    clock: DataColumn | None = None
    """The column to watch for jumps in time."""
    time_step: float | None = None
    history_warnings: tuple[str, ...] = ()
    """What is in doubt only where the rows are read as times."""
    header_mismatch: Problem | None = None
    """Why a row that may be the header was not used. It is raised where a heading is needed."""

    def __init__(self, source: SourceFile, columns: Sequence[DataColumn], remarks: ReadingNotes) -> None:
        if len(columns) > limits.COLUMNS:
            raise source.too_large(f"it has {len(columns)} columns, and the limit is {limits.COLUMNS}")
        if not columns:
            raise source.problem("no-data", "it holds no columns")
        self.source, self.file, self.columns = source, source.name, tuple(columns)
        self.remarks = self._remarks_on_whole = remarks

    @abstractmethod
    def blocks(
        self, columns: Sequence[DataColumn], missing: Missing, timed: bool, remarks: ReadingNotes
    ) -> Iterator[RowBatch]:
        """Yields the columns' numbers in batches, and adds to `remarks` what it learns on the way."""

    @abstractmethod
    def rows(self) -> list[TextRow]:
        """The rows below the header of a small table, without empty rows, comments, repeated headers and totals."""

    @abstractmethod
    def grid(self) -> list[TextRow]:
        """The header, if any, and the rows below it, totals included: for a matrix, whose header holds numbers."""

    @property
    def sha256(self) -> str:
        return self.source.sha256

    def of_cycles(self) -> "DataTable":
        """The table as a spectrum, matrix or table of tests, whose header is held to stricter rules."""
        return self

    def first_cells(self, column: DataColumn) -> Sequence[str]:
        """The text of a column in the first rows, where the table is one of text."""
        return ()

    def find(self, *names: str) -> DataColumn | None:
        """The column that has the first of these names that any has, whatever its case, padding and unit."""
        return next(filter(None, (choosing.named(self.source, self.columns, name) for name in names)), None)

    def pick(self, wanted: str | int | None = None) -> DataColumn:
        """A column by name or position from 1, or else the only one that could be a load. Raises `Problem`."""
        if wanted is None:
            return choosing.only_candidate(self.source, self.columns)
        found = (
            self.find(wanted)
            if isinstance(wanted, str)
            else next((c for c in self.columns if c.position == wanted), None)
        )
        return found or self._pick_otherwise(wanted)

    def _pick_otherwise(self, wanted: str | int) -> DataColumn:
        raise choosing.no_such_column(self.source, self.columns, wanted)

    def unit(self, column: DataColumn) -> Unit | None:
        """The unit that the file states, or None. Raises `Problem` (`unknown-header-unit`) for one not in the table."""
        if CONTRADICTS in column.unit_text:
            units = " and ".join(map(quoted, column.unit_text.split(CONTRADICTS)))
            raise self.problem("unit-conflict", f"the file gives two units, {units}", None, column)
        try:
            return header_unit(column.unit_text[:200]) if column.unit_text else None
        except UnitError as error:
            reason = "".join(filter(str.isprintable, str(error)))
            garbled = "assumed" in self.remarks.form.get("Encoding", "") and not column.unit_text.isascii()
            fix = NAME_CODE_PAGE if garbled else None
            raise self.problem("unknown-header-unit", f"in the header, {reason}", None, column, fix) from None

    def require_shown_in(self, column: DataColumn, unit: Unit) -> None:
        """Refuses a workbook's cell that is read in `unit`, but shows another of the same kind."""
        for row, position, text in column.stray_units:
            if (shown := known_unit(text)) and shown.dimension == unit.dimension and not shown.is_same_as(unit):
                what = f"the cell shows {text}, but would be read in another unit"
                raise self.problem("unit-conflict", what, row, position, "Give all these numbers in one unit.")

    def require_plain_counts(self, column: DataColumn) -> None:
        """Refuses a workbook's count that shows a factor which its heading lacks."""
        heading = column._replace(unit_text="") if column.unit_is_shown else column
        for row, position, text in column.stray_units:
            if cycles_shown(text) > 1 and (cycles_per_unit(heading) or 1) <= 1:
                what = f"the cell shows the factor {quoted(text)}, which is no part of its number"
                raise self.problem("count-unit", what, row, position, "Write the number out in full.")

    def stream(
        self, columns: Sequence[DataColumn], missing: Missing = "refuse", watch_time: bool = False
    ) -> "ColumnStream":
        """The columns in blocks of bounded size. `drop` leaves out each row in which any of them has a gap.

        With `watch_time`, jumps in the file's time column become warnings.
        """
        return ColumnStream(self, columns, missing, watch_time)

    def numbers(
        self, columns: Sequence[DataColumn], missing: Missing = "refuse"
    ) -> tuple[NDArray[np.float64], ReadReport]:
        """The columns whole, as an array with one row a column."""
        stream, blocks, size = self.stream(columns, missing), [], 0
        for block in stream:
            blocks.append(block)
            if (size := size + block.size) > limits.WHOLE_ARRAY_VALUES:
                raise self.source.too_large(f"it holds more than {limits.WHOLE_ARRAY_VALUES:,} values")
        return np.concatenate(blocks, axis=1), stream.reading

    def is_number(self, text: str) -> bool:
        """Whether a cell is a finite number, as this file writes them."""
        value = self.notation.parse(text)
        return value is not None and math.isfinite(value)

    def number(self, row: TextRow, column: DataColumn | int, text: str | None = None) -> float:
        """A cell as a finite number, or `Problem`. Pass `text` to read a part of the cell, such as `>1e7` less `>`."""
        text = row.text(column) if text is None else text
        value = self.notation.parse(text)
        if value is None and (unit_text := self._column(column).unit_text) and text.endswith(unit_text):
            digits = text.removesuffix(unit_text).rstrip()
            if not digits[-1:].isalpha() or is_gap(digits):  # `12 kN` does not end in the unit N.
                text = digits or text
                value = self.notation.parse(text)
        if value is None or not math.isfinite(value):
            raise self._not_a_number(text, value is not None, row, column)
        return value

    def _not_a_number(self, text: str, overflowed: bool, row: TextRow, column: DataColumn | int) -> Problem:
        code, what, fix = "not-a-number", f"{quoted(text)} is not a number", None
        if is_gap(text):
            return self.gap(text, row.line, column)
        (digits, _, unit), stated = text.rpartition(" "), self._column(column).unit_text
        if text == UNCALCULATED:
            what = "its formula was never calculated"
            fix = (
                "Open the workbook in a spreadsheet, recalculate all of it (Ctrl+Shift+F9 or Ctrl+Alt+F9) and save it."
            )
        elif SHOWN_AS in text:
            what = f"the cell holds {text.replace(SHOWN_AS, ' but shows ')}, and the heading may mean either"
            fix = "Take the trailing commas out of its number format, and make the heading fit the number."
        elif overflowed or is_infinite(text):
            what = f"{quoted(text)} is not a finite number"
        elif stated and looks_like_unit(unit) and unit != stated and either_notation(digits) is not None:
            what = f"the cell shows {quoted(text)}, but the heading has the unit {quoted(stated)}"
            fix = "Give the number in the heading's unit."
        elif reads_either_way(text):
            mark, other = ("comma", "point") if "," in text else ("point", "comma")
            code, what = "ambiguous-number", f"{quoted(text)} is ambiguous: is the {mark} a decimal mark?"
            fix = f"Write `decimal = {mark}` if it is, or `decimal = {other}` if it stands between thousands."
        elif either_notation(text) is not None:
            mark, other = ("point", "comma") if self.notation.decimal == "." else ("comma", "point")
            what = f"{quoted(text)} is not a number with a decimal {mark}, which the file is read with"
            fix = f"Mend the cell, or write `decimal = {other}` if that holds for the whole column."
            if self._shows_decimal_mark(column):
                fix = f"Write it with a decimal {mark}, as the other cells of its column are."
        return self.problem(code, what, row, column, fix)

    def _shows_decimal_mark(self, column: DataColumn | int) -> bool:
        """Whether the column has numbers that can be read only with the file's decimal mark."""
        return False

    def gap(self, text: str, row: int, column: DataColumn | int, fix: str | None = None) -> Problem:
        return self.problem(
            "gap", f"there is a gap ({quoted(text) if text else 'the cell is empty'})", row, column, fix
        )

    def _column(self, column: DataColumn | int) -> DataColumn:
        if isinstance(column, int):
            return self.columns[column - 1] if 0 < column <= len(self.columns) else DataColumn(column)
        return column

    def problem(
        self,
        code: str,
        what: str,
        row: TextRow | int | None = None,
        column: DataColumn | int | None = None,
        fix: str | None = None,
    ) -> Problem:
        """A problem whose message starts with the file, row and column."""
        label = "" if column is None else self._column(column).label
        return self.source.problem(code, what, row.line if isinstance(row, TextRow) else row, label, fix)

    def reading(self, columns: Sequence[DataColumn], rows: int) -> ReadReport:
        """How the file was read, for those who used `rows()` or `grid()`."""
        form, warnings = tuple(self._remarks_on_whole.form.items()), tuple(self._remarks_on_whole.warnings)
        return ReadReport(self.file, self.sha256, form, tuple(columns), rows, warnings=warnings)


class ColumnStream:
    """Some columns of a table, read a batch of rows at a time.

    Iterate once, for float64 blocks of shape (columns, rows); `reading` is there after the last.

    No block is empty, every value is finite, and there is at least one block.
    """

    reading: ReadReport

    def __init__(self, table: DataTable, columns: Sequence[DataColumn], missing: Missing, watch_time: bool) -> None:
        self._table, self._columns, self._missing = table, tuple(columns), missing
        self._watch = TimeStepMonitor(table.source, table.clock) if watch_time and table.clock else None
        self._remarks = table.remarks.copy()
        self._remarks.warnings.extend(table.history_warnings if watch_time else ())
        self._signal = SignalMonitor(table.source, table.columns, self._columns if watch_time else ())
        self._remarks.warnings.extend(self._signal.heading_warnings())
        self._rows = self._dropped = 0
        self._least, self._greatest = np.full(len(columns), np.inf), np.full(len(columns), -np.inf)

    def __iter__(self) -> Iterator[NDArray[np.float64]]:
        table = self._table
        with ThreadPoolExecutor(1) as beside, progress(f"Reading {table.file}", 1) as advance:
            digest = beside.submit(lambda: table.sha256)
            for block in table.blocks(self._columns, self._missing, self._watch is not None, self._remarks):
                if (values := self._tally(block)).size:
                    yield values
                advance(block.share)
            self.reading = self._reading(digest.result())

    def _tally(self, block: RowBatch) -> NDArray[np.float64]:
        values = block.values
        if self._watch and block.times is not None:
            self._watch.see(block.times, block.rows)
        if self._missing == "drop" and (gaps := np.isnan(values).any(axis=0)).any():
            values = np.ascontiguousarray(values[:, ~gaps])
            self._dropped += int(gaps.sum())
        if values.size:
            self._rows += values.shape[1]
            self._signal.see(values, self._greatest)
            self._least = np.minimum(self._least, values.min(axis=1))
            self._greatest = np.maximum(self._greatest, values.max(axis=1))
        return values

    def _reading(self, sha256: str) -> ReadReport:
        table, watch = self._table, self._watch
        table.source.require_unchanged()
        if not self._rows:
            raise table.problem("no-data", "every row has a gap" if self._dropped else "it holds no rows of numbers")
        extremes = tuple(zip(self._least.tolist(), self._greatest.tolist(), strict=True))
        warnings = self._remarks.warnings + (watch.warnings() if watch else [])
        warnings += logger_marks(table.source, self._columns, extremes)
        warnings += self._signal.axis_warnings(extremes) if self._rows > 2 else ()
        form, step = tuple(self._remarks.form.items()), table.time_step or (watch.step if watch else None)
        return ReadReport(
            table.file, sha256, form, self._columns, self._rows, self._dropped, extremes, tuple(warnings), step
        )
