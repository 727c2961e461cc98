"""Exhibits made ready for the templates."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from markupsafe import Markup

from checker.model.exhibits import Column, Exhibit, Sketch, Table
from checker.model.record import WORST_FIRST
from checker.report.quantities import number_text, shown_unit
from checker.report.sheet import markup
from checker.report.sheet.sketches import sketch_svg

_SHORT_TABLE = 14
_LONGEST_WORD = 28


class Cell(NamedTuple):
    """One cell of a table on the sheet. `style` holds the cell's CSS classes."""

    content: Markup
    style: str


class Figure(NamedTuple):
    """An exhibit that is ready for the template.

    `kind` is `sketch` or `plot`, with an `svg`; or `table`, with `head` and `rows`.
    """

    kind: str
    title: Markup
    caption: Markup
    svg: Markup = Markup()
    head: tuple[Cell, ...] = ()
    rows: tuple[tuple[Cell, ...], ...] = ()
    marked_row: int | None = None

    @property
    def is_short(self) -> bool:
        return len(self.rows) <= _SHORT_TABLE


def figure_rows(exhibits: Iterable[Exhibit], units: str, symbols: Mapping[str, str]) -> list[list[Figure]]:
    """Figures in order, with neighbouring plots two abreast."""
    rows: list[list[Figure]] = []
    for exhibit in exhibits:
        figure = _figure(exhibit, units, symbols)
        if figure.kind == "plot" and rows and [beside.kind for beside in rows[-1]] == ["plot"]:
            rows[-1].append(figure)
        else:
            rows.append([figure])
    return rows


def _figure(exhibit: Exhibit, units: str, symbols: Mapping[str, str]) -> Figure:
    title, caption = markup.prose(exhibit.title), markup.prose(exhibit.caption)
    if isinstance(exhibit, Sketch):
        return Figure("sketch", title, caption, Markup(sketch_svg(exhibit, units, symbols)))
    if isinstance(exhibit, Table):
        columns = [_column(exhibit, index, units) for index in range(len(exhibit.columns))]
        head, *rows = zip(*columns, strict=True) if columns else [()]
        return Figure("table", title, caption, head=head, rows=tuple(rows), marked_row=exhibit.marked_row)
    from checker.report.sheet.plot_files import inline_svg

    return Figure("plot", title, caption, Markup(inline_svg(exhibit, units)))


def _column(table: Table, index: int, units: str) -> list[Cell]:
    """A column's heading, then its cells."""
    column = table.columns[index]
    values = [row[index] if index < len(row) else None for row in table.rows]
    numbers = [abs(value) for value in values if isinstance(value, int | float)]
    unit = shown_unit(column.unit, units, "%" if column.share else None, max(numbers, default=None))
    style = "number" if numbers else "text"

    def cell(value: float | str | None) -> Cell:
        if value is None or isinstance(value, str):
            return Cell(markup.prose(value or ""), _text_style(value or "") or style)
        exact = isinstance(value, int) and not unit.label
        return Cell(markup.number(str(value) if exact else number_text(unit.convert(value))), style)

    return [Cell(_heading(column, unit.label), style), *map(cell, values)]


def _text_style(text: str) -> str:
    if text in WORST_FIRST:
        return f"verdict {text}"
    return "unbroken" if any(len(word) > _LONGEST_WORD for word in text.split()) else ""


def _heading(column: Column, unit: str) -> Markup:
    symbol = Markup('<span class="maths">{}</span>').format(markup.symbol(column.symbol)) if column.symbol else ""
    parts = (markup.prose(markup.sentence(column.label)), symbol, f"({unit})" if unit else "")
    return Markup(" ").join(part for part in parts if part)
