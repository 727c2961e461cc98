"""A table on a sheet of an xlsx workbook. Rows and columns are numbered as the sheet numbers them, from A1."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from checker.readers import limits
from checker.readers.binary.xlsx_formats import (
    adds_nothing,
    may_head_the_shown,
    same_unit,
    shown_units,
    takes_fractions,
)
from checker.readers.binary.xlsx_survey import SheetSurvey, survey, with_errors_as_text
from checker.readers.cell_table import CellTable, RowReader
from checker.readers.cells import (
    SHOWN_AS,
    CellType,
    NumberFormat,
    TextRow,
    evident_notation,
    points_may_group,
    reads_either_way,
)
from checker.readers.choosing import part_named
from checker.readers.columns import DataColumn, UnitCell, known_unit
from checker.readers.heading_words import role_in
from checker.readers.keyed import keyed_layout
from checker.readers.layout import TableLayout, find_layout
from checker.readers.options import ReadOptions
from checker.readers.reading import ReadingNotes, ReadReport
from checker.readers.source import SourceFile, listed, quoted
from checker.readers.table import RowBatch
from checker.readers.vocabulary import cycles_per_unit, cycles_shown, measure_in

_BLOCK_ROWS = 2**16


class _Sheet:
    """The cells of one worksheet, and the layout of the table on it.

    `unheeded` has, for a column, the row and the words of its first cell whose format shows what does not act.
    `hinted` are the columns where that text names a measure of a cycle, as `R =` does.
    """

    def __init__(
        self, source: SourceFile, book: CalamineWorkbook, name: str, found: SheetSurvey, key: str | None
    ) -> None:
        self.name, self.warning, self._merged = name, found.warning, found.merged
        self.unheeded: dict[int, tuple[int, str]] = {}
        self.hinted: set[int] = set()
        self.values: list[list[object]] = book.get_sheet_by_name(name).to_python(skip_empty_area=False)  # type: ignore[assignment]
        for (row, column), shown in found.flaws.items():
            self.values += [[] for _ in range(row - len(self.values))]
            cells = self.values[row - 1]
            cells += [""] * (column - len(cells))
            cells[column - 1] = shown
        if (width := max(map(len, self.values), default=0)) > limits.COLUMNS:
            raise source.too_large(f"it has {width} columns, and the limit is {limits.COLUMNS}")
        head = list(islice(self.rows(1, "."), limits.HEAD_LINES))
        self.layout = keyed_layout(head, key) if key else find_layout(head)

    def read_as_shown(self, source: SourceFile, layout: TableLayout) -> TableLayout:
        """Puts into the cells below the header what the spreadsheet shows there, where it holds something else.

        Gives the layout, with the units that only the cells show.
        """
        first, worded = layout.data[0].line, list(self._units_of_numbers(source, layout))
        formats = [cell for cell in worded if known_unit(cell[2])]
        shown = [(self.values[row - 1], column, unit, factor) for row, column, unit, factor in formats if row >= first]
        stated = {column.position: column.unit_text for column in layout.columns() if column.unit_text}
        bare = Counter((column, unit, factor) for _, column, unit, factor in shown if column not in stated)
        usual = {} if layout.keyed else dict(self._usual_formats(bare, first))
        adopted = {column: unit for column, (unit, factor) in usual.items() if factor == 1}
        fractions, units = usual.keys() - adopted.keys(), stated | adopted
        plain = fractions | {column for column, unit in stated.items() if takes_fractions(unit)}
        units |= dict.fromkeys(fractions, "%")
        for cells, column, unit, factor in shown:
            if column in units and not (factor != 1 and column in plain):
                value = _times(cells[column - 1], factor)
                agrees = column not in fractions and same_unit(unit, units[column])
                cells[column - 1] = value if agrees else f"{value:g} {unit}"
        strays = {
            (at, unit): UnitCell(row, at, unit)
            for row, at, unit, factor in reversed(worded)
            if row >= first and factor == 1 and (at not in units or (at not in stated and cycles_shown(unit) > 1))
        }
        if layout.names and not layout.keyed:
            # The levels along the top of a matrix have the unit of those down its side.
            side = next((at for at, kind in enumerate(layout.kinds, 1) if kind is not CellType.GAP), 1)
            top = self.values[layout.names.line - 1]
            along = [(UnitCell(row, at, unit), factor) for row, at, unit, factor in formats if row == layout.names.line]
            strays |= {(side, cell.unit_text): cell for cell, factor in reversed(along) if factor == 1}
            levels = [cell.position for cell, factor in along if factor != 1]
            if levels and side not in units:
                fractions.add(side)
            elif levels and side not in plain:
                for at in levels:
                    top[at - 1] = _times(top[at - 1], 100)
                layout = layout._replace(names=next(self.rows(layout.names.line, ".")))
        unknown = {column for column, unit in stated.items() if not known_unit(unit)}
        fractions |= {column for _, column, _, factor in shown if factor != 1 and column in unknown}
        if layout.keyed and layout.names:
            self._spread_merged(source, layout.names, first)
        layout = layout._replace(stray_units=tuple((at, cell) for (at, _), cell in strays.items()))
        return layout._replace(shown_units=tuple(adopted.items()), fractions=frozenset(fractions))

    def _units_of_numbers(self, source: SourceFile, layout: TableLayout) -> Iterator[tuple[int, int, str, float]]:
        """Yields the numbers that show a unit. One that is in doubt, as `2 Mio.` under `Cycles`, becomes text."""
        columns = {c.position: c for c in layout.columns()}
        counts = {at: cycles_per_unit(c) for at, c in columns.items() if role_in(c.full_name) == "count"}
        if layout.names and not layout.keyed:
            levels = enumerate(layout.names.cells, 1)
            counts |= {at: 1 for at, cell in levels if at > 1 and cell.lstrip("-−")[:1].isdigit() and " " not in cell}
        for row, at, unit, factor in shown_units(source, self.name):
            cells = self.values[row - 1] if row <= len(self.values) else []
            if at > len(cells) or type(cells[at - 1]) is not float:
                continue
            multiplies_a_count = at in counts and cycles_shown(unit) != 1
            if may_be_a_unit := factor >= 1 and not multiplies_a_count:
                yield row, at, unit, factor
            if not (may_be_a_unit and known_unit(unit)) and row >= layout.data[0].line and at in columns:
                self._doubt(row, columns[at], unit, factor, counts.get(at))

    def _doubt(self, row: int, column: DataColumn, text: str, factor: float, cycles: float | None) -> None:
        """Deals with a format that shows no unit. `cycles` is what a 1 stands for by the heading, if it is a count."""
        cells, at, each = self.values[row - 1], column.position, cycles_shown(text)
        if not (held := cells[at - 1]):
            return
        shown = f"{_times(held, factor):g} {text}".strip()
        if factor < 1:
            if may_head_the_shown(column, text, factor):
                cells[at - 1] = f"{held:g}{SHOWN_AS}{shown}"
            elif not (text or column.unit_text or cycles):
                self.unheeded.setdefault(at, (row, f"the cell shows {shown}, but is read as the {held:g} it holds"))
        elif each != 1 and cycles in {1, 0.5} - {each}:
            cells[at - 1] = shown
        elif not (adds_nothing(column, text) or each == cycles != 1):
            if at not in self.unheeded and measure_in(text):
                self.hinted.add(at)
            self.unheeded.setdefault(at, (row, f"the {quoted(text)} in the cell's number format does not act"))

    def _usual_formats(
        self, shown: Counter[tuple[int, str, float]], first: int
    ) -> Iterator[tuple[int, tuple[str, float]]]:
        """Yields each column in which most numbers show a unit, with the commonest unit and its factor."""
        by_column: dict[int, Counter[tuple[str, float]]] = {}
        for (column, unit, factor), count in shown.items():
            by_column.setdefault(column, Counter())[unit, factor] = count
        for column, units in by_column.items():
            rows = (cells for cells in self.values[first - 1 :] if column <= len(cells))
            if 2 * units.total() >= sum(type(cells[column - 1]) is float for cells in rows):
                yield column, units.most_common(1)[0][0]

    def _spread_merged(self, source: SourceFile, names: TextRow, first: int) -> None:
        """A merged cell holds its value once. Elsewhere the rest are gaps, but here they would inherit another."""
        used = {row.line for row in self.rows(first, ".") if row.cells}
        left_to_fill = limits.WORKBOOK_CELLS
        for top, left, bottom, right in sorted(self._merged):
            if top < first or top > len(self.values) or left > len(self.values[top - 1]):
                continue
            rows, columns = range(top, min(bottom, len(self.values)) + 1), range(left, min(right, len(names.cells)) + 1)
            if (left_to_fill := left_to_fill - len(rows) * max(len(columns), 1)) < 0:
                raise source.damaged("its merged cells overlap")
            for cells in (self.values[row - 1] for row in rows if row in used):
                for column in filter(names.text, columns):
                    cells += [""] * (column - len(cells))
                    cells[column - 1] = self.values[top - 1][left - 1]

    def rows(self, first: int, decimal: str) -> Iterator[TextRow]:
        """Numbers are written with the decimal mark of those that the sheet stores as text."""
        for line, values in enumerate(islice(self.values, first - 1, None), first):
            cells = tuple([_as_text(value, decimal) for value in values])
            if not (cells and cells[0].startswith("# ") and not any(cells[1:])):
                yield TextRow(line, cells if any(cells) else ())


def _times(value: object, factor: float) -> object:
    return float(f"{value * factor:.15g}") if factor != 1 and type(value) is float else value


def _as_text(value: object, decimal: str) -> str:
    if type(value) is not float:
        return " ".join(str(value).split())
    text = repr(value).removesuffix(".0")
    # A further zero keeps 1.234 from looking like thousands.
    return (text + "0" if text[-4:-3] == "." and reads_either_way(text) else text).replace(".", decimal)


class WorkbookTable(CellTable):
    """A table on one sheet of an xlsx workbook."""

    def __init__(self, source: SourceFile, options: ReadOptions) -> None:
        flaws = survey(source)
        with source.open() as handle, source.read_by_library("workbook"):
            readable = with_errors_as_text(handle) if any(sheet.has_new_errors for sheet in flaws.values()) else handle
            self._sheet, layout = _choose_sheet(source, CalamineWorkbook.from_filelike(readable), flaws, options)
        source.part = f"sheet {quoted(self._sheet.name)}"
        layout = self._sheet.read_as_shown(source, layout)
        super().__init__(source, layout, ReadingNotes({"Format": "xlsx", "Sheet": self._sheet.name}, []))
        if layout.shown_units:
            units = [f"{unit} in column {position}" for position, unit in layout.shown_units]
            self.remarks.form["Units from the cells' formats"] = listed(units)
        if layout.fractions:
            columns = listed([f"column {position}" for position in sorted(layout.fractions)])
            self.remarks.form["Shown in per cent"] = f"{columns}, where 50% is read as 0.5"
        if self._sheet.warning:
            self.remarks.warnings.append(f"{source.at()}: {self._sheet.warning}")
        self.notation = NumberFormat(mark, grouped=True) if (mark := options.decimal_mark) else self._find_notation()
        top = (layout.names or layout.data[0]).line
        self.titles = tuple(" ".join(filter(None, row.cells)) for row in layout.above if row.line < top)
        self.titles += layout.notes_below_header
        if layout.names and self.notation.decimal == ",":
            self.layout = layout._replace(names=next(self._sheet.rows(layout.names.line, ",")))

    def _find_notation(self) -> NumberFormat:
        body = self._sheet.values[self.layout.data[0].line - 1 :]
        numeric = [index for index, kind in enumerate(self.layout.kinds) if kind is CellType.NUMBER]
        texts = [
            [cell.strip() for row in body if index < len(row) and isinstance(cell := row[index], str)]
            for index in numeric
        ]
        found = evident_notation(text for column in texts for text in column)
        # A spreadsheet that takes points for decimal marks would have stored `1.234` as a number beside the others.
        mixed = any(
            any(map(reads_either_way, column)) and sum(map(bool, column)) < len(self.layout.data) for column in texts
        )
        return found or NumberFormat(certain=not mixed and not any(map(points_may_group, texts)))

    def _rows_below_header(self) -> Iterator[TextRow]:
        return self._sheet.rows(self.layout.data[0].line, self.notation.decimal)

    def _unheeded(self, columns: Sequence[DataColumn]) -> Iterator[str]:
        found = ((column, self._sheet.unheeded.get(column.position)) for column in columns)
        return islice((f"{self.source.at(cell[0], column.label)}: {cell[1]}" for column, cell in found if cell), 3)

    def reading(self, columns: Sequence[DataColumn], rows: int) -> ReadReport:
        found = super().reading(columns, rows)
        # A matrix names no columns, and reads them all.
        wanted = {column.position for column in columns or self.columns} | self._sheet.hinted
        unheeded = self._unheeded([column for column in self.columns if column.position in wanted])
        return found._replace(warnings=(*found.warnings, *unheeded))

    def _blocks(self, reader: RowReader, remarks: ReadingNotes) -> Iterator[RowBatch]:
        remarks.warnings.extend(self._unheeded(reader.columns))
        rows = self._rows_below_header()
        while batch := list(islice(rows, _BLOCK_ROWS)):
            yield reader.block(batch, len(batch) / len(self._sheet.values))


def _choose_sheet(
    source: SourceFile, book: CalamineWorkbook, flaws: dict[str, SheetSurvey], options: ReadOptions
) -> tuple[_Sheet, TableLayout]:
    wanted = options.sheet
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    if wanted is None:
        names: Sequence[str] = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
    else:
        names = [part_named(source, "sheet", [sheet.name for sheet in sheets], wanted)]
    found: list[tuple[_Sheet, TableLayout]] = []
    for name in names:
        sheet = _Sheet(source, book, name, flaws.get(name, SheetSurvey()), options.key)
        if sheet.layout:
            found.append((sheet, sheet.layout))
        # A lone number on a sheet of notes is no table.
        if len(tables := [pair for pair in found if len(pair[1].data) > 1 or pair[1].names] or found) > 1 and (
            name == names[-1] or len(tables) > 2
        ):
            what = f"there are several sheets to choose from: {listed(list(map(quoted, names)))}"
            raise source.problem("which-sheet", what, fix=f'Say which to read, as in `sheet = "{tables[0][0].name}"`.')
    if not found:
        what = f"is no column headed `{options.key}` with rows below it" if options.key else "are no rows of numbers"
        raise source.problem("no-data", f"there {what} on {listed(list(map(quoted, names))) or 'any sheet'}")
    return tables[0]
