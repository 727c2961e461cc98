"""Tables whose cells are text under a header that has to be found: text files and worksheets."""

import copy
import math
from abc import abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

import numpy as np

from checker.readers import limits
from checker.readers.body import RowFilter
from checker.readers.cells import UNCALCULATED, CellType, TextRow, either_notation, is_gap, reads_either_way
from checker.readers.columns import DataColumn
from checker.readers.cycle_header import CycleHeader
from checker.readers.keyed import is_content, is_title_setting, look_like_data, may_be_data
from checker.readers.layout import TableLayout, is_rule
from checker.readers.options import Missing
from checker.readers.reading import ReadingNotes
from checker.readers.source import SourceFile
from checker.readers.table import DROP_GAPS, DataTable, RowBatch
from checker.readers.timing import iso_seconds
from checker.readers.unread_rows import unread_rows


class CellTable(DataTable):
    """A table of text cells, whose header and rows of data are told apart by what they hold."""

    loose = False
    """Whether cells are set apart by spaces alone."""
    _is_of_cycles = False

    def __init__(self, source: SourceFile, layout: TableLayout, remarks: ReadingNotes) -> None:
        super().__init__(source, layout.columns(), remarks)
        self.layout = layout
        remarks.form["Header"] = _header_rows(layout)
        remarks.form["First row of data"] = str(layout.data[0].line)
        self.clock = next(filter(None, map(self._as_clock, self.columns)), None)

    def of_cycles(self) -> DataTable:
        if self._is_of_cycles or self.layout.names is None:
            return self
        header = CycleHeader(self.source, self.layout, self.layout.names, self.loose)
        table = copy.copy(self)
        table._is_of_cycles = True
        table.layout = self.layout._replace(stack=tuple(header.stack) if len(header.stack) > 1 else ())
        pairs = zip(table.layout.columns(), self.columns, strict=True)
        table.columns = tuple(new._replace(aliases=(*old.aliases, *new.aliases)) for new, old in pairs)
        table.titles += tuple(note for note in table.layout.notes_below_header if note not in self.titles)
        table.remarks = table._remarks_on_whole = self.remarks.copy()
        table.remarks.form["Header"] = _header_rows(table.layout)
        table.remarks.warnings.extend(header.warnings)
        return table

    def _as_clock(self, column: DataColumn) -> DataColumn | None:
        kind = self.layout.kinds[column.position - 1]
        if kind is CellType.DATE and iso_seconds(self.layout.data[-1].text(column)) is not None:
            return column._replace(unit_text="s")
        return column if kind is CellType.NUMBER and column.is_time else None

    @property
    def clock_has_dates(self) -> bool:
        return self.clock is not None and self.layout.kinds[self.clock.position - 1] is CellType.DATE

    def first_cells(self, column: DataColumn) -> Sequence[str]:
        return self.layout.cells_of(column.position)

    def _shows_decimal_mark(self, column: DataColumn | int) -> bool:
        cells = (row.text(column) for row in self.layout.data)
        return any(
            self.is_number(cell) and self.notation.decimal in cell and not reads_either_way(cell) for cell in cells
        )

    @abstractmethod
    def _rows_below_header(self) -> Iterable[TextRow]:
        """Every row from the first of the data on, but for comments."""

    def rows(self) -> list[TextRow]:
        return self._whole()[0]

    def grid(self) -> list[TextRow]:
        rows, totals = self._whole()
        return sorted([self.layout.names, *rows, *totals] if self.layout.names else rows + totals)

    def _whole(self) -> tuple[list[TextRow], list[TextRow]]:
        body, cells = RowFilter(self.source, self.layout, self.columns, self.loose, lenient=True), 0
        rows: list[TextRow] = []
        passed_over: list[TextRow] = []
        for row in self._rows_below_header():
            if (cells := cells + max(len(row.cells), 1)) > limits.WHOLE_TABLE_CELLS:
                raise self.source.too_large(
                    f"a table of this kind may have {limits.WHOLE_TABLE_CELLS:,} cells", row.line
                )
            if self.layout.keyed:
                (rows if is_content(row) else passed_over).append(row)
            else:
                rows += body.take(row)
        self._remarks_on_whole = self.remarks.copy()
        if self.layout.keyed:
            self._remarks_on_whole.warnings.extend(self._lost_rows(passed_over))
        rows += body.finish(self._remarks_on_whole)
        for row in (row for row in rows if UNCALCULATED in row.cells):
            self.number(row, row.cells.index(UNCALCULATED) + 1)
        return rows, body.totals

    def _lost_rows(self, passed_over: list[TextRow]) -> Iterator[str]:
        """Warns of a row that is marked as left out, and refuses one that is lost. Sorting can move a header down."""
        assert self.layout.names is not None
        top = self.layout.names.line
        header = (self.layout.names, self.layout.units)
        others = [row for row in (*self.layout.above, *passed_over) if row not in header and not is_rule(row)]
        above = [row for row in others if row.line < top and is_content(row) and not is_title_setting(row)]
        what = "this looks like a row of the table, but is left out"
        fix = "Move it below the header. If it is a title, start it with `# `."
        for row in look_like_data(self.layout, above):
            raise self.source.problem("uneven-row", f"{what}: it stands above the header", row.line, fix=fix)
        for row in (row for row in above if may_be_data(self.layout, row)):
            yield f"{self.source.at(row.line)}: {what}: it stands above the header. {fix}"
        for row in look_like_data(self.layout, (row for row in others if row.line > top)):
            yield f"{self.source.at(row.line)}: {what}: it starts with `# `"

    def blocks(
        self, columns: Sequence[DataColumn], missing: Missing, timed: bool, remarks: ReadingNotes
    ) -> Iterator[RowBatch]:
        layout = self.layout
        if layout.names and layout.names_hold_numbers:
            remarks.warnings.append(
                f"{self.source.at(layout.names.line)}: this row holds numbers, but is taken as the header"
            )
        for row in (row for row in layout.above if not layout.names or row.line < layout.names.line):
            if all(either_notation(cell) is not None for cell in row.cells if cell) and len(row.cells) > 1:
                remarks.warnings.append(
                    f"{self.source.at(row.line)}: these numbers stand above the table and are left out"
                )
                break
        remarks.warnings.extend(islice(unread_rows(self.source, layout, columns, self.loose), 3))
        reader = RowReader(self, columns, missing, timed)
        yield from self._blocks(reader, remarks)
        reader.body.finish(remarks)

    @abstractmethod
    def _blocks(self, reader: "RowReader", remarks: ReadingNotes) -> Iterator[RowBatch]: ...


def _header_rows(layout: TableLayout) -> str:
    lines = sorted({row.line for row in (layout.names, layout.units, *layout.stack) if row})
    return " and ".join(f"row {line}" for line in lines) or "none"


class RowReader:
    """Turns rows into numbers one by one. This is the definition of how a row is read: any faster way must agree."""

    def __init__(self, table: CellTable, columns: Sequence[DataColumn], missing: Missing, timed: bool) -> None:
        self._table, self._missing = table, missing
        self.columns, self.clock = columns, table.clock if timed else None
        self._seconds = iso_seconds if table.clock_has_dates else table.notation.parse
        self.body = RowFilter(table.source, table.layout, table.columns, table.loose)

    def read(self, row: TextRow) -> list[float] | None:
        """The values, then the time if it is watched; None for a row that is not data."""
        if not self.body.take(row):
            return None
        values = [self._value(row, column) for column in self.columns]
        if self.clock:
            time = self._seconds(row.text(self.clock))
            values.append(math.nan if time is None else time)
        return values

    def _value(self, row: TextRow, column: DataColumn) -> float:
        text = row.text(column)
        value = self._table.notation.parse(text)
        if value is not None and math.isfinite(value):
            return value
        if not is_gap(text):
            return self._table.number(row, column)
        if self._missing == "drop":
            return math.nan
        raise self._table.gap(text, row.line, column, DROP_GAPS)

    def block(self, rows: Iterable[TextRow], share: float) -> RowBatch:
        lines: list[int] = []
        numbers: list[float] = []
        for row in rows:
            if (values := self.read(row)) is not None:
                lines.append(row.line)
                numbers += values
        count = len(self.columns)
        table = np.array(numbers, dtype=np.float64).reshape(len(lines), count + bool(self.clock)).T.copy()
        return RowBatch(table[:count], np.array(lines, dtype=np.int64), table[count] if self.clock else None, share)
