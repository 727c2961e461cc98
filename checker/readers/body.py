"""Sorts the rows below the header: data, repeated headers with their titles, totals, and text that does not belong."""

import re
from collections.abc import Sequence
from itertools import takewhile

from checker.language.diagnostics import Problem
from checker.readers.cells import VALUES, CellType, TextRow, is_gap, kind_of, used_width
from checker.readers.columns import DataColumn, folded
from checker.readers.layout import TableLayout, is_rule
from checker.readers.reading import ReadingNotes
from checker.readers.source import SourceFile, quoted

TOTAL = r"(?:grand |sub)?totals?|sum|summe|gesamt|somme|suma|totale|totaal|Σ"
_TOTAL = re.compile(rf"(?:{TOTAL}):?", re.IGNORECASE)
_STATISTIC = re.compile(
    rf"(?:{TOTAL}|all|mean|average|avg|median|min|max|minimum|maximum|mittelwert|std|stdev|standard deviation"
    r"|rms|count)\b.*",
    re.IGNORECASE,
)
_END_MARK = re.compile(r"```|\W*(?:end|ende|eof|end of \w+)\W*", re.IGNORECASE)
_STARTS_AS_NUMBER = re.compile(r"[-+<>]?[.,]?\d")
_COMMENT_MARKS = ("#", "%", "!", "//", "**")
_MOST_STRAYS = 200


class RowFilter:
    """Picks the data out of the rows below a header, which it is shown in order.

    A row that is not data is held until what follows shows what it is.

    With `lenient`, text among the numbers is handed on as data, for a caller that expects words.
    """

    def __init__(
        self, file: SourceFile, layout: TableLayout, columns: Sequence[DataColumn], loose: bool, lenient: bool = False
    ):
        self._file, self._layout, self._columns, self._loose, self._lenient = file, layout, columns, loose, lenient
        self._led_by_values = layout.kinds[0] in VALUES
        self._valued = [position for position, kind in enumerate(layout.kinds, 1) if kind in VALUES]
        self._names = _words(layout.names) if layout.names else None
        self._units = _words(layout.units) if layout.units else None
        self._titles = {_shape(row) for row in layout.above if row not in (layout.names, layout.units)} - {""}
        self._held: list[TextRow] = []
        self._empty = self._headers = 0
        self._unlabelled: list[int] = []
        self._ends_unlabelled = False
        self._marked: TextRow | None = None
        self.totals: list[TextRow] = []

    def take(self, row: TextRow) -> list[TextRow]:
        """The rows that are now known to be data."""
        cells = row.cells
        if not (self._led_by_values and cells and self._is_lead(cells[0])) and not self._is_data(row):
            return []
        if len(cells) != self._layout.width:
            self._check_width(row)
        released = self.data_follows()
        if not self._led_by_values and cells[0].startswith(_COMMENT_MARKS):
            self._marked = self._marked or row
        if not cells[0] and self._led_by_values:
            self._unlabelled[1:], self._ends_unlabelled = [row.line], True
        return [*released, row]

    def _is_lead(self, cell: str) -> bool:
        # Dates are written in too many ways to insist on one.
        return (self._layout.kinds[0] is CellType.DATE and "0" <= cell[:1] <= "9") or kind_of(cell) in VALUES

    def data_follows(self) -> list[TextRow]:
        """To be called for data that is not shown to `take`."""
        held, self._held, self._ends_unlabelled = self._held, [], False
        if held and not self._lenient:
            raise self._stray(held)
        self.totals += filter(self._is_total, held)
        return [row for row in held if not self._is_total(row)]

    def _is_data(self, row: TextRow) -> bool:
        if not any(row.cells):
            is_quoted_gap = len(row.cells) == self._layout.width == 1
            self._empty += not is_quoted_gap
            return is_quoted_gap
        words = _words(row)
        if words == self._names:
            self._start_block()
            return False
        if words == self._units or is_rule(row):
            return False
        if not self._is_total(row) and self._fits(row):
            return True
        if self._held or self._is_flawed_data(row) or _shape(row) not in self._titles:
            self._held.append(row)
        if len(self._held) > _MOST_STRAYS and not self._lenient:
            raise self._stray(self._held)
        return False

    def _fits(self, row: TextRow) -> bool:
        cells = [row.text(position) for position in self._valued]
        if all(map(is_gap, cells)):
            return is_gap(row.cells[0]) or sum(map(bool, row.cells)) > 1
        if self._led_by_values:
            return is_gap(row.cells[0]) and any(kind_of(cell) in VALUES for cell in cells)
        return any(kind_of(cell) in VALUES for cell in cells)

    def _is_total(self, row: TextRow) -> bool:
        position, label = next((index, cell) for index, cell in enumerate(row.cells, 1) if cell)
        return bool((_STATISTIC if position in self._valued else _TOTAL).fullmatch(label[:200]))

    def _is_flawed_data(self, row: TextRow) -> bool:
        others = [row.text(position) for position in self._valued if position > 1]
        is_label = row.cells[0].endswith((":", "=")) or (self._loose and len(row.cells) > self._layout.width)
        return not is_label and 2 * sum(kind_of(cell) is CellType.NUMBER for cell in others) > len(others)

    def _start_block(self) -> None:
        """The header has come again, so what was held are the titles of a new block, unless it looks like data."""
        for row in takewhile(lambda row: not self._is_total(row), self._held):
            is_full = used_width(row) == self._layout.width and not row.cells[0].endswith((":", "="))
            if _shape(row) not in self._titles and (is_full or self._is_flawed_data(row)):
                raise self._stray([row])
        self._held = []
        self._headers += 1

    def _check_width(self, row: TextRow) -> None:
        kinds, width, count = self._layout.kinds, self._layout.width, used_width(row)
        if count > width:
            # Words beyond the last column are a remark; a number there means that the cells have moved.
            first = width - 1 if kinds[-1] is CellType.TEXT else width
            surplus = [kind_of(cell) for cell in row.cells[first:] if cell]
            is_remark = surplus[0] is CellType.TEXT or CellType.NUMBER not in surplus
            if is_remark and (not self._loose or kinds[-1] is CellType.TEXT):
                return
            fix = "Put quotes round cells that hold the separator, such as numbers with a decimal comma."
        elif self._loose and any(kind in VALUES for kind in kinds[count:]):
            fix = "With blanks between the cells there is no telling which is missing: write NaN in its place."
        else:
            return
        what = f"this row has {count} cell{'s' * (count > 1)}, but the table has {width} column{'s' * (width > 1)}"
        raise self._file.problem("uneven-row", what, row.line, f"column {min(count, width) + 1}", fix)

    def _stray(self, held: Sequence[TextRow]) -> Problem:
        for row in held if self._layout.width > 1 else ():
            if (
                used_width(row) > 1
                and all(kind_of(cell) is CellType.TEXT for cell in row.cells if cell)
                and not self._loose
            ):
                what = f"{quoted(', '.join(row.cells))} stands among the numbers, and is not the header repeated"
                return self._file.problem("not-a-number", what, row.line, "column 1", "Keep one table to a file.")
        row = held[0]
        bad = [position for position in self._valued if kind_of(row.text(position)) is CellType.TEXT]
        position = bad[0] if bad else 1
        wanted = "date" if self._layout.kinds[position - 1] is CellType.DATE else "number"
        what = f"{quoted(row.text(position))} is not a {wanted}"
        fix = "Mend the cell, or start the line with `#` to make it a comment."
        return self._file.problem("not-a-number", what, row.line, self._columns[position - 1].label, fix)

    def finish(self, remarks: ReadingNotes) -> list[TextRow]:
        """Judges what stands below the last row of data, and notes what was left out."""
        released: list[TextRow] = []
        while self._lenient and self._held and not self._is_footer(self._held[0]):
            released.append(self._held.pop(0))
        if held := self._held:
            if not self._is_footer(held[0]):
                raise self._stray(held)
            self.totals += filter(self._is_total, held)
            text = quoted(" ".join(filter(None, held[0].cells)))
            remarks.form["Left out below the table"] = f"from row {held[0].line}, {text}"
            if not self._is_total(held[0]) and not _END_MARK.fullmatch(" ".join(held[0].cells).strip()[:200]):
                remarks.warnings.append(f"{self._file.at(held[0].line)}: the text below the table is left out: {text}")
        if self._ends_unlabelled and len(self._unlabelled) == 1 and not self._lenient:
            place = self._file.at(self._unlabelled[0], self._columns[0].label)
            remarks.warnings.append(f"{place}: only the last row is empty here; it is read as data, but may be a total")
        if self._marked and not all(cell.startswith(_COMMENT_MARKS) for cell in self._layout.cells_of(1)):
            remarks.warnings.append(
                f"{self._file.at(self._marked.line)}: {quoted(self._marked.cells[0])} is taken as a label, and its row "
                "is read; to make the row a comment, start it with `#` and a space"
            )
        for label, count in (("Empty rows skipped", self._empty), ("Repeated headers skipped", self._headers)):
            if count:
                remarks.form[label] = str(count)
        return released

    def _is_footer(self, row: TextRow) -> bool:
        if self._is_total(row) or _END_MARK.fullmatch(" ".join(row.cells).strip()[:200]):
            return True
        if _STARTS_AS_NUMBER.match(row.cells[0]):
            return False
        is_prose = sum(map(bool, row.cells)) == 1 or (self._loose and len(row.cells) != self._layout.width)
        return self._layout.width > 1 and (is_prose or row.cells[0].endswith(":")) and not self._is_flawed_data(row)


def _words(row: TextRow) -> tuple[str, ...]:
    return tuple(folded(cell) for cell in row.cells if cell)


def _shape(row: TextRow) -> str:
    """A title without its numbers, which change from block to block."""
    return re.sub(r"[-+\d.,\s]+", " ", " ".join(row.cells)).strip()
