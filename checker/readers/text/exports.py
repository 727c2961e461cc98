"""Exports that keep their names or units further from the numbers than any general rule could look."""

from collections.abc import Sequence

from checker.readers.cells import TextRow
from checker.readers.layout import TableLayout, find_layout


def known_export(rows: Sequence[TextRow]) -> TableLayout | None:
    first = rows[0].text(1) if rows else ""
    if first.startswith("HBM_CATMAN_DATAFILE"):
        return _catman(rows)
    return _labview(rows) if first == "LabVIEW Measurement" else None


def _catman(rows: Sequence[TextRow]) -> TableLayout | None:
    """The layout of a catman text export.

    After MAXLINES and an empty line: names, units, many rows of settings for each channel, an empty line, data.
    """
    counted = next((row.line for row in rows if row.text(1).startswith("MAXLINES")), len(rows))
    names = next((index for index, row in enumerate(rows) if row.line > counted and any(row.cells)), len(rows))
    end = next((index for index in range(names + 2, len(rows)) if not rows[index].cells), None)
    return None if end is None else _with_header(rows, end, rows[names], rows[names + 1])


def _labview(rows: Sequence[TextRow]) -> TableLayout | None:
    """Names follow the segment's header, which holds the units."""
    names = next((index for index, row in enumerate(rows) if row.text(1) == "X_Value"), None)
    if names is None:
        return None
    units = next(
        (TextRow(row.line, ("", *row.cells[1:])) for row in rows[:names] if row.text(1) == "Y_Unit_Label"), None
    )
    return _with_header(rows, names + 1, rows[names], units)


def _with_header(rows: Sequence[TextRow], start: int, names: TextRow, units: TextRow | None) -> TableLayout | None:
    layout = find_layout([names, *rows[start:]])
    if layout is None or layout.above != (names,):
        return None
    return layout._replace(
        above=tuple(row for row in rows[:start] if any(row.cells)),
        names=names,
        units=units,
        stack=(),
        is_known_export=True,
    )
