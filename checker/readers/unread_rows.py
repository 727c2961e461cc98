"""Finds rows of words between a header and its numbers, which may be the first rows of data.

No list could hold every word that stands in for a value. So the test is the other way round: below a row that is
known as a header, a row is quoted unless it is known as one too.
"""

import re
from collections.abc import Iterator, Sequence

from checker.readers.cells import VALUES, CellType, TextRow, kind_of, used_width
from checker.readers.columns import DataColumn, known_unit, looks_like_unit, named_column
from checker.readers.header import is_hedged, is_setting
from checker.readers.heading_words import RUNS_ON, WIDEST, is_heading
from checker.readers.layout import TableLayout
from checker.readers.source import SourceFile, quoted

_AXIS = re.compile(r"\D{0,40}(?:freq|\bnode|\belem|knoten|elapsed)\D{0,40}|f", re.IGNORECASE)
_UNIT_SETTING = re.compile(r"\b(?:units?|einheit)\b", re.IGNORECASE)
_MEND = "write its numbers, or else write each heading in one cell, or start the row with `# `"


def unread_rows(source: SourceFile, layout: TableLayout, used: Sequence[DataColumn], loose: bool) -> Iterator[str]:
    """Warns of each such row that has words in one of the `used` columns."""
    if layout.names is None or layout.is_known_export:
        return
    positions, top = [column.position for column in used[:WIDEST]], layout.names.line
    rows = [row for row in layout.above if _is_in_columns(row, layout.width, loose) and not is_setting(row)]
    header = _known_header(layout, rows, positions, top)
    for row in rows:
        cells = [cell for cell in map(row.text, positions) if kind_of(cell) is CellType.TEXT]
        is_rough = row.line >= top and row != layout.units and any(map(is_hedged, cells))
        is_below = header is not None and row.line > header.line
        # Data would have a time or a label, unless no row has, and would not end a phrase such as `Number of`.
        is_labelled = bool(row.text(1)) or layout.kinds[0] not in VALUES
        goes_on = header is not None and row.line == header.line + 1 and any(map(RUNS_ON.search, header.cells))
        if is_rough or (cells and is_below and is_labelled and not goes_on and not _describes(layout, row, cells)):
            shown = quoted(", ".join(filter(None, row.cells[:WIDEST])))
            yield f"{source.at(row.line)}: {shown} is not read as data; {_MEND}"


def _describes(layout: TableLayout, row: TextRow, cells: Sequence[str]) -> bool:
    """Whether a row gives units, as `Unit,kN`, or says the same of the time as of the loads, as `CH 0,CH 1`."""
    if _UNIT_SETTING.search(row.text(1)):
        return all(map(looks_like_unit, cells))
    stems = {cell.rstrip("0123456789") for cell in (row.text(1), *cells)}
    return len(stems) == 1 and any(named_column(1, other.text(1)).holds == "axis" for other in layout.above)


def _is_in_columns(row: TextRow, width: int, loose: bool) -> bool:
    return len(row.cells) == width if loose else used_width(row) <= width


def _known_header(layout: TableLayout, rows: Sequence[TextRow], positions: Sequence[int], top: int) -> TextRow | None:
    """The last row that names an axis or a unit, or else the first that names a load. `top` is the row of names."""
    lines = {row.line for row in layout.above}

    def may_be_header(row: TextRow) -> bool:
        is_title = _UNIT_SETTING.search(row.text(1)) or not lines.issuperset(range(row.line, top))
        cells = [named_column(at, row.text(at)) for at in positions if row.text(at)]
        has_values = any(kind_of(cell.header) in VALUES or is_hedged(cell.name) for cell in cells)
        return bool(cells) and not is_title and not has_values

    rows = [row for row in rows if row == layout.units or may_be_header(row)]
    sure = (row for row in rows[::-1] if row == layout.units or _names_axis_or_unit(row))
    return next(sure, None) or next((row for row in rows if all(map(is_heading, map(row.text, positions)))), None)


def _names_axis_or_unit(row: TextRow) -> bool:
    columns = (named_column(1, cell) for cell in row.cells[:WIDEST] if cell)
    return any(
        c.holds == "axis" or _AXIS.fullmatch(c.name) or known_unit(c.unit_text) or looks_like_unit(c.header)
        for c in columns
    )
