"""Settles which rows make up the header of a spectrum, a matrix or a table of tests.

Every word of such a header acts, and every row counts. So a row changes the headings in silence only where they are
incomplete without it and all its words are known. Any other is a title that changes nothing, or is quoted.
"""

import re
from typing import NamedTuple

from checker.readers.cells import VALUES, CellType, TextRow, kind_of, used_width
from checker.readers.columns import DataColumn, known_unit, named_column
from checker.readers.header import is_setting
from checker.readers.heading_words import RUNS_ON, WIDEST, headings_of_cycles, is_heading, role_in
from checker.readers.layout import TableLayout
from checker.readers.source import SourceFile, quoted
from checker.readers.vocabulary import CUMULATIVE, CYCLES, NO_LOAD, cycles_per_unit, measure_in, multiplier_in, words

_SIZES = {"range", "amplitude"}
_SETTING_KEY = re.compile(r"run ?outs?(?: .*)?|limit|cut ?off|units?")
_FACTOR = re.compile(r"(?i)[\[(][^\[\]()]*[\])]$|(?:\bx|×) ?1\S*$|\b(?:thousands|millions|10\^3|10³)$")
_STARTS_AS_NUMBER = re.compile(r"\W?\d")
_JOIN = "write each heading in one cell, or set a title apart by an empty row"
_MEND = "If it is a row of data, write its numbers. If not, join it to the headings, or start it with `# `."


class _Meaning(NamedTuple):
    """How a column's numbers are read. `scale` is whatever multiplies them, or forbids their use."""

    role: str | None
    scale: object
    unit: str


class _Effect(NamedTuple):
    """The cells of a row, by what each would do to its column if the row were joined to the header.

    A column is `completed` if it needs the cell for its role, and `renamed` if it had one of its own. `halved` also
    holds the cells that would double it.
    """

    completed: list[str]
    renamed: list[str]
    halved: list[str]
    scaled: list[str]
    with_unit: list[str]


def _meaning(column: DataColumn) -> _Meaning:
    name = words(column.full_name)
    role = role_in(column.full_name) or (own if (own := role_in(column.name)) in ("count", "from", "to") else None)
    if re.search(NO_LOAD, name) and (role != "count" or re.search("allow|permiss|damage", name)):
        role = "other"
    if re.search(CUMULATIVE, name):
        return _Meaning(role, "cumulative", "")
    if role == "count":
        return _Meaning(role, cycles_per_unit(column), "")
    return _Meaning(role, multiplier_in(column), column.unit_text if known_unit(column.unit_text) else "")


class CycleHeader:
    """Judges the rows on either side of the names. `stack` holds those that are joined, and `warnings` the doubts."""

    def __init__(self, source: SourceFile, layout: TableLayout, names: TextRow, loose: bool) -> None:
        self._source, self._layout, self._names, self._loose = source, layout, names, loose
        self._valued = [at for at, kind in enumerate(layout.kinds[:WIDEST], 1) if kind in VALUES]
        self.stack = [names]
        self.warnings: list[str] = []
        for row in layout.above:
            if row.line > names.line and row != layout.units and row.cells != names.cells and not is_setting(row):
                self._judge_below(row)
        by_line = {row.line: row for row in layout.above}
        if layout.names_hold_numbers:
            self._require_levels(by_line.get(names.line - 1))
            return
        while (upper := by_line.get(self.stack[0].line - 1)) and self._joins_above(upper):
            self.stack.insert(0, upper)
        cells = [cell for cell in map(names.text, self._valued) if not role_in(cell) and not is_heading(cell)]
        is_suspect = any(map(_STARTS_AS_NUMBER.match, cells)) or any(map(headings_of_cycles, layout.above[-8:]))
        is_corner = sum(bool(role_in(named_column(1, axis).name)) for axis in re.split(r"[/\\]", names.text(1))) > 1
        if len(cells) == len(self._valued) and is_suspect and not is_corner:
            self._warn(names, "may be a row of data, but is taken as the header", "put a row of headings above it")

    def _warn(self, row: TextRow, what: str, fix: str = _JOIN) -> None:
        self.warnings.append(f"{self._source.at(row.line)}: {_shown(row)} {what}; {fix}")

    def _meanings(self, *more: TextRow) -> dict[int, _Meaning]:
        layout = self._layout._replace(stack=tuple(sorted([*self.stack, *more])), kinds=self._layout.kinds[:WIDEST])
        return {column.position: _meaning(column) for column in layout.columns() if column.position in self._valued}

    def _judge_below(self, row: TextRow) -> None:
        """Between the names and the numbers, whatever is not known to be a heading may be the first row of data."""
        cells = [cell for cell in map(row.text, self._valued) if kind_of(cell) is not CellType.GAP]
        is_known = all(map(is_heading, row.cells[:WIDEST]))
        is_in_columns = not self._loose or len(row.cells) == len(self._names.cells)
        goes_on = any(map(is_heading, cells)) or any(map(RUNS_ON.search, self.stack[-1].cells))
        rough = [cell for cell in cells if _STARTS_AS_NUMBER.match(cell) and not is_heading(cell)]
        if cells and is_in_columns and (rough or not goes_on):
            at = next(at for at in self._valued if row.text(at) in (rough or cells))
            what = f"{quoted(row.text(at))} is not a number, and {_shown(row)} is not known as a row of headings"
            raise self._source.problem("not-a-number", what, row.line, f"column {at}", _MEND)
        if not (is_known or (cells and is_in_columns)):
            self._warn(row, "stands below the header, and is left out", "if it is no row of data, start it with `# `")
        elif is_in_columns and (row in self._layout.stack or not is_known):
            before, after = self._meanings(), self._meanings(row)
            if not is_known or any(_renames(before[at].role, after[at].role) for at in before):
                self._warn(row, "is taken as part of the header, and not as data", "write each heading in one cell")
            self.stack.append(row)

    def _require_levels(self, upper: TextRow | None) -> None:
        """Counts that happen to be in order, beside a mistyped level, look like the first row of a matrix."""
        corner = self._names.text(1)
        if not upper or used_width(upper) < used_width(self._names) or role_in(corner) or not corner:
            return
        if all(kind_of(cell) is CellType.NUMBER for cell in upper.cells[1 : used_width(self._names)]) and (
            re.search(r"\d|\bto\b", corner + " " + words(upper.text(1))) or role_in(upper.text(1)) or not upper.text(1)
        ):
            what = f"{quoted(corner)} is not a number, and the row above it holds levels too"
            fix = "Write its level as a number, or start the row that is no part of the matrix with `# `."
            raise self._source.problem("not-a-number", what, self._names.line, "column 1", fix)

    def _joins_above(self, row: TextRow) -> bool:
        """Says whether a row is part of the header, and warns where that matters and is not certain."""
        can_join = row in self._layout.stack
        if _SETTING_KEY.fullmatch(words(row.text(1))) and used_width(row) == 2:
            return False
        if not can_join and (used_width(row) < 2 or is_setting(row)):
            return False
        effect = self._effect(row)
        runs_on = can_join and any(map(RUNS_ON.search, row.cells))
        # Beside `Number of`, a column of labels may be headed in any words.
        is_known = can_join and all(map(is_heading, map(row.text, self._valued) if runs_on else row.cells[:WIDEST]))
        goes_on_below = self._goes_on_below(row)
        if not any(effect):
            # Words such as `RMS` or `Run` over `out` leave the numbers alone, but other checks look for them.
            has_heading = any(is_heading(cell) for cell in map(row.text, self._valued) if cell)
            return can_join and (has_heading or runs_on or goes_on_below or is_known)
        is_needed = runs_on or goes_on_below or self._supplies_counts(row)
        if is_known and (is_needed or not (effect.renamed or effect.halved or effect.scaled)):
            return True

        # Only a cell that reads as a heading raises a doubt. `AISI 1000` and `Lower arm` do not.
        factors = [cell for cell in effect.scaled if _reads_as_factor(cell)]
        units = [cell for cell in effect.with_unit if can_join and (is_heading(cell) or cell.endswith((")", "]")))]
        roles = [cell for cell in effect.completed if can_join and (is_heading(cell) or measure_in(cell) in _SIZES)]
        if not (is_known or runs_on or effect.halved or factors or units or roles):
            return False
        is_plain = bool(roles) and all(map(is_heading, roles)) and not re.search(r"\d", "".join(row.cells))
        is_likely = is_known or is_plain or goes_on_below or bool(units) or any(map(_ends_in_factor, factors))
        only_halves = effect.halved and not (effect.scaled or effect.completed)
        may_be_setting = only_halves and row.text(1) and used_width(row) > 1 and self.stack[0].text(1)[:1].isupper()
        joins = runs_on or (can_join and is_likely and not effect.renamed and not may_be_setting)
        if joins:
            self._warn(row, "is taken as part of the header, which changes how the numbers below it are read")
        else:
            self._warn(row, "is taken as a title, so it scales nothing and renames nothing")
        return joins

    def _effect(self, row: TextRow) -> _Effect:
        effect = _Effect([], [], [], [], [])
        meanings, joined = self._meanings(), self._meanings(row)
        roles = [meaning.role for meaning in meanings.values()]
        for at, before in meanings.items():
            after, cell = joined[at], row.text(at)
            # A column needs the row above if it says nothing alone, or the same as another.
            is_open = roles.count(before.role) > 1 if before.role else after.role != "other"
            if self._halves(row, at, before, after):
                effect.halved.append(cell)
            elif before.role != after.role:
                (effect.completed if is_open else effect.renamed).append(cell)
            elif before.role in _SIZES and role_in(cell) == "count":
                effect.renamed.append(cell)
            elif before.scale != after.scale:
                effect.scaled.append(cell)
            if before.unit != after.unit:
                effect.with_unit.append(cell)
        return effect

    def _supplies_counts(self, row: TextRow) -> bool:
        """Whether no column would be headed as the counts without this row."""
        roles = ({meaning.role for meaning in self._meanings(*more).values()} for more in ((), (row,)))
        return ["count" in each for each in roles] == [False, True]

    def _goes_on_below(self, row: TextRow) -> bool:
        """Whether a heading below the row starts in mid-phrase, as `cycles` does beside `Amplitude`."""
        lower = self.stack[0]
        below = [lower.text(at) for at in self._valued if row.text(at)]
        has_capitals = any(cell[:1].isupper() and len(cell) > 2 for cell in lower.cells)
        return has_capitals and any(cell[:1].islower() and len(cell) > 2 for cell in below)

    def _halves(self, row: TextRow, at: int, before: _Meaning, after: _Meaning) -> bool:
        """Whether a cell such as `Half` or `Double` would halve or double a heading that is whole without it."""
        if {before.role, after.role} == _SIZES:
            return not measure_in(row.text(at)) or measure_in(f"{row.text(at)} amplitude") == "range"
        is_cycles = re.search(CYCLES, words(self.stack[0].text(at))) and (before.scale, after.scale) == (1, 0.5)
        return bool(is_cycles) and _reads_as_factor(row.text(at))


def _renames(before: str | None, after: str | None) -> bool:
    return before is not None and before != after and {before, after} != _SIZES


def _ends_in_factor(cell: str) -> bool:
    """Whether a cell ends as only a heading does: `Design (x1000)`, `Applied, in thousands`."""
    factor = _FACTOR.search(cell[:400])
    return bool(factor and is_heading(factor[0])) or bool(re.search(CUMULATIVE, words(cell)))


def _reads_as_factor(cell: str) -> bool:
    """Whether a cell that would scale a column has no other evident sense, as `AISI 1000` and `Rev B` have."""
    has_own_sense = re.search(r"\d|^rev\b", words(named_column(1, cell).name))
    return not has_own_sense or is_heading(cell) or _ends_in_factor(cell)


def _shown(row: TextRow) -> str:
    return quoted(", ".join(filter(None, row.cells[:WIDEST])))
