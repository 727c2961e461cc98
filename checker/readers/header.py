"""Tells a table's header from the titles and settings above it, and from the first rows of data below it."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from checker.readers.cells import VALUES, CellType, TextRow, either_notation, is_gap, kind_of, used_width
from checker.readers.columns import known_unit, looks_like_unit, named_column, unbracketed
from checker.readers.heading_words import headings_of_cycles

_SETTING = re.compile(r"[^:=(\[]{1,60}(?::(?: .*)?|=.*)|@.*")
_LIKELIER_A_NAME = re.compile(r"[tTFSa]|[Ss]train|STRAIN|M(?:in|IN)|C(?:ycle|ount)s?|CYCLES?")
_PLACEHOLDER = re.compile(r"tb[acd]|[-+]?(?:over(?:load|flow|range)?|ovr|ol)|err:\d+|[#*?]{2,}", re.IGNORECASE)
# A value that somebody hedged, marked or mistyped, as `~400`, `400*` and `4OO`. No heading looks like this.
_HEDGED = re.compile(
    r"(?:[~≈±<>≤≥]=?|(?:ca?|circa|approx|about|est)\.? ) ?[-+−]?\d[\d.,^e+]*|[-+]?over|see (?:note|below|above)\b.*"
    r"|[-+−]?\d[\d.,]*O[\dO.,]*|[-+−]?\d[\d.,]* ?(?:[*?†]+|\(?(?:est|approx|assumed)[a-z.]*\)?)",
    re.IGNORECASE,
)
_TALLEST_HEADER = 4
_MOST_ROWS_OF_WORDS = 12


class Header(NamedTuple):
    """The rows that give a table's names and units. `aliases` are the other rows of a header that has several."""

    names: TextRow | None = None
    units: TextRow | None = None
    aliases: tuple[TextRow, ...] = ()


def is_setting(row: TextRow) -> bool:
    """Whether a row is a setting, such as `Rate: 100 Hz` or `dt = 5 ms`."""
    return all(_SETTING.fullmatch(cell) for cell in row.cells if cell)


def is_hedged(cell: str) -> bool:
    """Whether a cell is a rough, marked or mistyped value."""
    return bool(_HEDGED.fullmatch(cell[:100]))


class HeaderFinder:
    """Finds a header by comparing rows with the kinds of cell in each column. `loose` cells are set apart by spaces."""

    def __init__(self, kinds: tuple[CellType, ...], loose: bool, data: Sequence[TextRow]) -> None:
        self._kinds, self._loose = kinds, loose
        self._valued = [position for position, kind in enumerate(kinds, 1) if kind in VALUES] or [1]

        # Beside a single column of values, a row with a bad cell is all words. Its label tells it from a header.
        labelled = [
            position for position, kind in enumerate(kinds, 1) if kind is CellType.TEXT and len(self._valued) == 1
        ]
        self._labels = {position: {row.text(position) for row in data} - {""} for position in labelled}

    def _has_label_of_data(self, row: TextRow) -> bool:
        return any(row.text(position) in labels for position, labels in self._labels.items())

    def _under_values(self, row: TextRow) -> list[CellType]:
        return [kind_of(row.cells[position - 1]) for position in self._valued if position <= len(row.cells)]

    def fits(self, row: TextRow) -> bool:
        """Whether it has values or gaps where the table has values."""
        found = self._under_values(row)
        expected = (self._kinds[position - 1] for position in self._valued)
        if len(found) < len(self._valued) or set(found) == {CellType.GAP}:
            return False
        return all(kind in (CellType.GAP, wanted) for kind, wanted in zip(found, expected, strict=True))

    def _spans(self, row: TextRow) -> bool:
        return used_width(row) <= len(self._kinds) <= len(row.cells)

    def first_data_row(self, rows: Sequence[TextRow], main: int) -> int:
        """Gives the index of the first row of data.

        `main` is a row that is surely data. Rows with a bad cell or a gap are data too: they must be reported.
        """
        start = next((index for index in range(main) if self._starts_data(rows, index, main)), main)
        if _is_data_frame_header(rows[start]) and start + 1 < len(rows):
            return start + 1
        top = self._top_of_flawed(rows, start)
        if top and self._ends_header(rows[top - 1]):
            return top
        while start > top and self._spans(row := rows[start - 1]):
            if self._is_numbered_header(row) or _SETTING.fullmatch(row.cells[0]):
                break
            start -= 1
        return start

    def _ends_header(self, row: TextRow) -> bool:
        return self._names_most(row) or (self._spans(row) and self._is_units(row))

    def _top_of_flawed(self, rows: Sequence[TextRow], index: int) -> int:
        while index and self._is_flawed_data(rows[index - 1]):
            index -= 1
        return index

    def _is_flawed_data(self, row: TextRow) -> bool:
        if all(map(is_gap, row.cells)):
            return not set(row.cells) <= {"", "-"}  # Dashes are the units of plain numbers.
        if row.cells[0].startswith("@"):
            return False
        if self._has_label_of_data(row) or self._has_lost_its_values(row) or self._has_hedged_values(row):
            return True
        found = self._under_values(row)
        return not self._is_units(row) and (CellType.NUMBER in found or (len(found) > 1 and CellType.DATE in found))

    def _has_lost_its_values(self, row: TextRow) -> bool:
        """Whether a row has its label, but errors or placeholders for all values, as `Storm,#REF!,#REF!` has."""
        cells = {row.text(position) for position in self._valued} - {"", "-", "--", "---", "–", "—", "−"}
        is_labelled = self._kinds[0] not in VALUES and self._spans(row)
        return is_labelled and bool(cells) and all(is_gap(cell) or _PLACEHOLDER.fullmatch(cell) for cell in cells)

    def _has_hedged_values(self, row: TextRow) -> bool:
        """Whether a row has nothing but rough numbers where the table has values, as `Storm,~400,50*` has."""
        cells = [row.text(position)[:100] for position in self._valued]
        others = [cell for cell in cells if not is_hedged(cell)]
        are_no_words = all(cell[:1].isdigit() or is_gap(cell) or _PLACEHOLDER.fullmatch(cell) for cell in others)
        return len(others) < len(cells) and are_no_words and self._spans(row) and not self._is_units(row)

    def _starts_data(self, rows: Sequence[TextRow], index: int, main: int) -> bool:
        """A row that fits is data, unless it has no header above it and the table's header follows."""
        if not self.fits(rows[index]) or self._is_units(rows[index]):
            return False
        if len(self._kinds) == 1:
            return len(rows[index].cells) == 1
        later = [row for row in rows[max(index + 1, main - _TALLEST_HEADER) : main] if self._names_all(row)]
        if not later:
            return self._spans(rows[index])
        if any(row.cells == header.cells for row in rows[:index] for header in later):
            return True
        top = self._top_of_flawed(rows, index)
        above = rows[top - 1]
        # Settings under a line such as `Operator,Kim` look like a table of labels and values, but state no units.
        is_plainly_header = self._kinds[0] is not CellType.TEXT or _states_units(above) or self._is_units(above)
        has_own_header = top > 0 and self._ends_header(above) and is_plainly_header
        return has_own_header or not any(map(_has_distinct_words, later))

    def _names_all(self, row: TextRow) -> bool:
        """Whether every column of values has a word here. The first may lack one, as a data frame's index does."""
        if (self._loose and len(row.cells) != len(self._kinds)) or self._has_label_of_data(row):
            return False
        cells = [row.text(position) for position in self._valued]
        cells = cells[1:] if len(cells) > 1 and not cells[0] else cells
        return all(kind_of(cell) is CellType.TEXT for cell in cells)

    def _names_most(self, row: TextRow) -> bool:
        found = self._under_values(row)
        is_full = not self._loose and len(row.cells) >= len(self._kinds)
        return self._names_all(row) or (is_full and found.count(CellType.TEXT) > max(1, len(found) / 2))

    def _is_units(self, row: TextRow) -> bool:
        cells = [cell for cell in row.cells if cell]
        if any(kind_of(cell) in VALUES and cell != "1" for cell in cells) or (self._loose and not self._spans(row)):
            return False
        units = [cell for cell in cells if looks_like_unit(cell) and cell != "1"]
        if any(map(_is_never_a_name, units)):
            return 3 * len(units) >= len(cells)
        return 2 * sum(not _LIKELIER_A_NAME.fullmatch(unit) for unit in units) > len(cells)

    def _is_numbered_header(self, row: TextRow) -> bool:
        """A word and then numbers in order: the means of a matrix, or channels called 1, 2, 3."""
        labels = [cell for cell in row.cells[: self._valued[0]] if kind_of(cell) is CellType.TEXT]
        if not labels or labels[0].endswith(":") or used_width(row) < len(self._kinds):
            return False
        numbers = [value for cell in row.cells[1:] if (value := either_notation(cell)) is not None]
        in_order = numbers in (sorted(set(numbers)), sorted(set(numbers), reverse=True))
        enough = len(numbers) > 1 or any(cell.isdigit() for cell in row.cells)
        return in_order and enough and (not self._loose or len(row.cells) == len(self._kinds))

    def header(self, above: Sequence[TextRow], comments: Sequence[TextRow]) -> Header:
        """Among the rows above the data, or failing that among the comments there."""
        found = self._header_in(above)
        if found.names is None and above and (self._is_numbered_header(above[-1]) or _is_data_frame_header(above[-1])):
            return Header(above[-1])
        return found if found.names else self._header_in(sorted([*above, *comments]))

    def _header_in(self, above: Sequence[TextRow]) -> Header:
        named = [row for row in above if self._names_most(row) and not is_setting(row)]
        for names, units in reversed(list(pairwise(above))):
            is_certain = len(self._kinds) == 1 and _is_never_a_name(unbracketed(units.cells[0]))
            later = (row for row in named if row.line > units.line and not is_certain)
            if names in named and self._is_units(units) and not any(map(_has_distinct_words, later)):
                return Header(names, units)
        if not named:
            return Header()
        last = next(filter(_has_distinct_words, reversed(named)), named[-1])
        near = [row for row in named[::-1] if abs(row.line - last.line) <= 2]
        names = next(filter(_states_units, near), last)
        # Neither a title with a unit in it nor a row of data in words displaces the headings of a table of cycles.
        upwards = [row for row in above[::-1] if row.line <= named[-1].line][:_MOST_ROWS_OF_WORDS]
        block = [row for at, row in enumerate(upwards) if row.line == named[-1].line - at and row in named]
        rivals = (row for row in block if used_width(row) >= used_width(names) and _has_distinct_words(row))
        names = max([names, *rivals], key=headings_of_cycles)
        return Header(names, None, tuple(row for row in near if row is not names and len(self._valued) > 1))


def _is_data_frame_header(row: TextRow) -> bool:
    """Whether a row is `,0,1`, which pandas writes for columns without names."""
    return row.cells[0] == "" and row.cells[1:] == tuple(map(str, range(len(row.cells) - 1)))


def _states_units(row: TextRow) -> bool:
    return any(known_unit(named_column(1, cell).unit_text) for cell in row.cells[:50])


def _is_never_a_name(unit: str) -> bool:
    is_word = unit.lower().startswith(("cycle", "strain", "min", "hour", "day", "year"))
    return unit == "s" or (len(unit) > 1 and not is_word and known_unit(unit) is not None)


def _has_distinct_words(row: TextRow) -> bool:
    cells = [cell for cell in row.cells if cell]
    return len(set(cells)) == len(cells) and (len(row.cells) < 3 or any(row.cells[:2]) or len(cells) > 1)
