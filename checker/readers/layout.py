"""Finds, in the first rows of a text file or worksheet, where the numbers start and which rows name the columns."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from checker.readers.cells import VALUES, CellType, TextRow, is_gap, kind_of, unit_beside, used_width
from checker.readers.columns import DataColumn, Holds, UnitCell, known_unit, named_column, with_unit
from checker.readers.header import HeaderFinder, is_setting
from checker.readers.stacking import heading_at, stacked_rows
from checker.readers.vocabulary import is_factor

_MOST_ROWS_ABOVE = 12
_DASHES = re.compile(r"[-=_*~]{4}|^:?---:?$")


class TableLayout(NamedTuple):
    """Where the header and the data of a table stand.

    `above` are the rows before the first of `data`, which is a sample. `kinds` is what each column mostly holds."""

    above: tuple[TextRow, ...]
    names: TextRow | None
    units: TextRow | None
    aliases: tuple[TextRow, ...]
    data: tuple[TextRow, ...]
    kinds: tuple[CellType, ...]
    stack: tuple[TextRow, ...] = ()
    """All rows of the headings, where these are stacked over several."""
    keyed: bool = False
    """Whether every row below the header is data, whatever it holds."""
    is_known_export: bool = False
    """Whether the format itself says which rows are the header."""
    shown_units: tuple[tuple[int, str], ...] = ()
    """The position and unit of each column whose unit stands only in a workbook's number formats."""
    fractions: frozenset[int] = frozenset()
    """The positions of the columns without a known unit that a workbook shows in per cent."""
    stray_units: tuple[tuple[int, UnitCell], ...] = ()
    """Cells that show a unit which is still to be compared, each after the column whose unit it is read in."""

    @property
    def width(self) -> int:
        return len(self.kinds)

    @property
    def names_hold_numbers(self) -> bool:
        return self.names is not None and any(kind_of(cell) is CellType.NUMBER for cell in self.names.cells)

    @property
    def notes_below_header(self) -> tuple[str, ...]:
        """The text of the rows between the header and the data that are no part of either."""
        rows = (row for row in self.above if self.names and row.line > self.names.line)
        return tuple(" ".join(row.cells).strip() for row in rows if row not in (self.units, *self.stack))

    def cells_of(self, position: int) -> list[str]:
        return [row.text(position) for row in self.data]

    def columns(self) -> list[DataColumn]:
        return [self._column(position, kind) for position, kind in enumerate(self.kinds, 1)]

    def _column(self, position: int, kind: CellType) -> DataColumn:
        holds: dict[CellType, Holds] = {
            CellType.NUMBER: "numbers",
            CellType.DATE: "axis",
            CellType.GAP: "nothing",
            CellType.TEXT: "text",
        }
        header, unit_text = (row.text(position) if row else "" for row in (self.names, self.units))
        column = named_column(position, header, unit_text, holds[kind])
        column = column._replace(aliases=tuple(filter(None, (row.text(position) for row in self.aliases))))
        if heading := heading_at(self.stack, position):
            column = _with_stacked_heading(column, heading, kind)
            stated = (named_column(position, row.text(position)).unit_text for row in self.stack)
            column = column._replace(unit_text=column.unit_text or next(filter(known_unit, stated), ""))
        shown = dict(self.shown_units).get(position, "")
        column = with_unit(column, shown)._replace(unit_is_shown=bool(shown), shows_percent=position in self.fractions)
        column = column._replace(stray_units=tuple(cell for at, cell in self.stray_units if at == position))
        if kind is not CellType.NUMBER:
            return column
        above = (row.text(position) for row in self.above[-_MOST_ROWS_ABOVE:])
        column = column._replace(factor_above=next(filter(is_factor, above), ""))
        cells = [cell for cell in self.cells_of(position) if not is_gap(cell)]
        if cells and unit_beside(cells[0]) and len(units := set(map(unit_beside, cells))) == 1:
            column = with_unit(column, units.pop())
        is_index = self.names and position == 1 and not header and _counts_up(cells)
        return column._replace(holds="axis") if is_index else column


def _with_stacked_heading(column: DataColumn, heading: str, kind: CellType) -> DataColumn:
    whole = named_column(column.position, heading)
    column = column._replace(stacked_name=whole.name, aliases=(*column.aliases, whole.name, whole.header))
    if not column.header:
        holds = whole.holds if kind is CellType.NUMBER else column.holds
        column = column._replace(header=whole.header, name=whole.name, holds=holds)
    return column._replace(unit_text=column.unit_text or whole.unit_text)


def _counts_up(cells: Sequence[str]) -> bool:
    return all(cell.isdecimal() and len(cell) < 18 for cell in cells) and all(
        int(b) > int(a) for a, b in pairwise(cells)
    )


def is_rule(row: TextRow) -> bool:
    """A line drawn with dashes or the like. Stars among numbers are Fortran's mark for an overflow instead."""
    cells = [cell for cell in row.cells if cell]
    drawn = (not cell.strip("-=_*+:~| ") and _DASHES.search(cell) and cell.strip("*") for cell in cells)
    return all(drawn) and cells != ["---"]


def find_layout(rows: Sequence[TextRow], comments: Sequence[TextRow] = (), loose: bool = False) -> TableLayout | None:
    """Finds the header and the data among the first rows of a table.

    None if there are no numbers. `comments` are split like rows, without their mark: one may be the header.

    `loose` is for cells set apart by spaces, where any sentence splits into cells.
    """
    rows = _with_reversals_as_words([row for row in rows if any(row.cells) and not is_rule(row)])
    kinds = [tuple(map(kind_of, row.cells)) for row in rows]
    run = _main_run(kinds)
    if not run:
        return None
    width = _width(rows[run.start : run.stop], kinds[run.start : run.stop], loose)
    shape = HeaderFinder(column_kinds(kinds[run.start : run.stop], width), loose, rows[run.start : run.stop])
    start = shape.first_data_row(rows, run.start)
    header = shape.header(rows[:start], [row for row in comments if row.line < rows[start].line])
    if width == 1 and header.names:
        # In a single column nothing else tells a bad first cell from a second line of the header.
        below = (index for index in range(start) if rows[index].line > (header.units or header.names).line)
        start = next((index for index in below if not is_setting(rows[index]) and header.names in rows), start)
    data = [start, *(index for index in range(start + 1, len(rows)) if index in run or shape.fits(rows[index]))]
    width = max(width, used_width(header.names)) if header.names else width
    of_columns = column_kinds([kinds[index] for index in data], width)
    layout = TableLayout(tuple(rows[:start]), *header, tuple(rows[index] for index in data), of_columns)
    if header.names is None or layout.names_hold_numbers:
        return layout
    return layout._replace(stack=stacked_rows(layout.above, header.names, header.units, loose))


def _with_reversals_as_words(rows: list[TextRow]) -> list[TextRow]:
    """Among headings and above plain numbers, `2N` means reversals and not two newtons."""
    for index, (row, below) in enumerate(pairwise(rows)):
        if "2N" in row.cells and len(row.cells) > 1 and not unit_beside(below.text(row.cells.index("2N") + 1)):
            cells = tuple("2·N" if cell == "2N" else cell for cell in row.cells)
            if all(kind_of(cell) is CellType.TEXT for cell in cells):
                rows[index] = row._replace(cells=cells)
    return rows


def _main_run(kinds: Sequence[tuple[CellType, ...]]) -> range:
    """The unbroken stretch of rows with most numbers. Rows that start with a word count less: settings look so."""

    def weight(index: int) -> int:
        if CellType.NUMBER not in kinds[index]:
            return 0
        return 1 if next(kind for kind in kinds[index] if kind is not CellType.GAP) is CellType.TEXT else 10

    best, most = range(0), 0
    for factor, group in groupby(range(len(kinds)), weight):
        run = list(group)
        values = sum(kind in VALUES for index in run for kind in kinds[index])
        first = kinds[run[0]]
        has_header = run[0] > 0 and kinds[run[0] - 1] == (CellType.TEXT,) * len(first) and len(first) > 1
        if (score := (factor if len(run) > 1 or has_header else min(factor, 2)) * values) and score >= most:
            best, most = range(run[0], run[-1] + 1), score
    return best


def _width(rows: Sequence[TextRow], kinds: Sequence[tuple[CellType, ...]], loose: bool) -> int:
    usual = Counter(len(row.cells) for row in rows).most_common(1)[0][0]
    if loose:
        with_notes = (len(row) for row in kinds if len(row) == usual + 1 and row[-1] is CellType.TEXT)
        return max(with_notes, default=usual)
    return max(used_width(row) for row in rows if len(row.cells) == usual)


def column_kinds(rows: Sequence[tuple[CellType, ...]], width: int) -> tuple[CellType, ...]:
    found = []
    for index in range(width):
        counts = Counter(row[index] for row in rows if index < len(row))
        # A column of numbers stays one with many bad cells, so that they are reported and it is not passed over.
        scores = {
            CellType.GAP: 0,
            CellType.NUMBER: 3 * counts[CellType.NUMBER],
            CellType.DATE: 3 * counts[CellType.DATE],
            CellType.TEXT: counts[CellType.TEXT],
        }
        found.append(max(scores, key=scores.__getitem__))
    return tuple(found)
