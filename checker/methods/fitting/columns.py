"""Decides which column of a table of fatigue tests holds which quantity."""

import re
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from checker.methods.fitting import headings
from checker.plugin import Problem, Unit
from checker.readers import DataColumn, DataTable, TextRow
from checker.readers.columns import known_unit
from checker.readers.vocabulary import measure_of, terms, words

Pick: TypeAlias = str | int | None

COLUMN_ARGUMENTS = ("amplitude", "range", "ratio", "cycles", "count", "runout", "strain", "plastic_strain")
_INDEX = re.compile(r"\b(?:level|no|nr|number|index|id|group|class|step|stage|stufe|niveau|horizont)\b")
_CHANGES_MEANING = r"range|δ|max|\bk ?cyc|kilo|mega|thousand|million|reversal|\b10\^"
_MOST_LEVELS = 20


class SpecimenColumns(NamedTuple):
    """What a spec says about the columns of a table of tests. Each may be left out where the header says it."""

    amplitude: Pick = None
    cycles: Pick = None
    runout: Pick = None
    runout_value: str | None = None
    strain: Pick = None
    plastic_strain: Pick = None
    unit: Unit | None = None
    range: Pick = None
    ratio: Pick = None
    count: Pick = None  # type: ignore[assignment]  # It hides `tuple.count`.
    runout_cycles: float | None = None
    ignore: tuple[str | int, ...] = ()


class ColumnChooser:
    """Hands out the columns of one table, each once, and gathers what the user must be told about them.

    `named` holds the columns that the spec names, by argument. `free` are those that nothing has claimed yet.
    """

    def __init__(self, table: DataTable, stated: SpecimenColumns) -> None:
        self.table, self.rows = table, table.rows()
        if table.header_mismatch and re.search(_CHANGES_MEANING, terms(" ".join(table.titles[-2:]))):
            raise table.header_mismatch
        picks = {name: getattr(stated, name) for name in COLUMN_ARGUMENTS}
        self.named = {name: table.pick(pick) for name, pick in picks.items() if pick is not None}
        self.ignored = [table.pick(pick) for pick in stated.ignore]
        # A life may carry its own mark of a run-out.
        claimed = [c for name, c in self.named.items() if name != "runout" or c != self.named.get("cycles")]
        if len(set(claimed)) < len(claimed) or set(claimed) & set(self.ignored):
            raise Problem("which-column", f"{table.file}: one column is named for two purposes")
        if {"amplitude", "range"} <= self.named.keys():
            raise Problem("which-column", f"{table.file}: `amplitude` and `range` are both given", fix="keep one")
        self.used = claimed
        self.notes: list[str] = []
        self.warnings: list[str] = []

    @property
    def free(self) -> list[DataColumn]:
        taken = {column.position for column in (*self.used, *self.ignored)}
        return [c for c in self.table.columns if c.position not in taken and any(row.text(c) for row in self.rows)]

    def with_role(self, role: headings.Role) -> list[DataColumn]:
        found = [column for column in self.free if headings.role(column) == role]
        if role != "stress":
            return found
        found = [column for column in found if column.holds != "text" and not self._numbers_levels(column)]
        return [c for c in found if headings.has_stress_unit(c) or not known_unit(c.unit_text)] or found

    def _numbers_levels(self, column: DataColumn) -> bool:
        """Whether a column such as `Stress level` holds 1, 2, 3 or shares of a strength, and no stresses."""
        if headings.has_stress_unit(column) or not _INDEX.search(words(column.full_name)):
            return False
        values = self.numbers(column)
        return all(value <= 1 or (value.is_integer() and value <= _MOST_LEVELS) for value in values)

    def numbers(self, column: DataColumn) -> list[float]:
        """Gives those cells of a column that are numbers."""
        return [self.table.number(row, column) for row in self.rows if self.table.is_number(row.text(column))]

    def is_full(self, column: DataColumn) -> bool:
        return len(self.numbers(column)) == len(self.rows)

    def take(self, column: DataColumn) -> DataColumn:
        if column not in self.used:
            self.used.append(column)
        return column

    def only(self, candidates: Sequence[DataColumn], what: str, argument: str) -> DataColumn | None:
        """Takes the column that `argument` names, or else the one candidate. Several are refused."""
        if argument in self.named:
            return self.named[argument]
        if len(candidates) > 1:
            message = (
                f"{self.table.file}: {' and '.join(column.label for column in candidates)} could each be the {what}"
            )
            raise Problem("which-column", message, fix=f"give `{argument}` the name or position of its column")
        return self.take(candidates[0]) if candidates else None

    def sized(self, role: headings.Role, what: str, argument: str) -> DataColumn | None:
        """Takes the column of amplitudes, failing that of ranges, and failing that one that says neither."""
        found = self.with_role(role)
        ranked = ([c for c in found if measure_of(c) == measure] for measure in ("amplitude", "range", None))
        return self.only(next(filter(None, ranked), []), what, argument)

    def missing(self, what: str, fix: str) -> Problem:
        has = ", ".join(column.label for column in self.table.columns[:12])
        message = f"{self.table.file}: no heading names the {what}; it has {has}"
        return self.table.header_mismatch or Problem("which-column", message, fix=fix)

    def warn(self, column: DataColumn, what: str, row: TextRow | None = None) -> None:
        self.warnings.append(self.table.problem("data-file", what, row, column).message)
