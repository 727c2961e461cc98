"""What spectra and matrices share: reading their cells, and the cycles that come of them."""

from dataclasses import dataclass, field

import numpy as np

from checker.methods.histories.headings import Role, bin_edges, is_dash
from checker.numerics.rainflow.turning import Floats
from checker.readers import DataColumn, DataTable, ReadReport, TextRow

_ROUNDING_OF_TOTALS = 0.005


@dataclass(frozen=True, eq=False)
class CycleTable:
    """Cycles in the file's own unit, which `unit_column` states if any does. `lines` are their rows in the file.

    `meaning` tells the sheet's reader how the table was understood, as (label, text).
    """

    range: Floats
    mean: Floats
    count: Floats
    lines: tuple[int, ...]
    unit_column: DataColumn
    reading: ReadReport
    meaning: tuple[tuple[str, str], ...]
    warnings: tuple[str, ...]
    period: float | None = None
    """The time over which the heading says that the cycles are counted, in seconds."""
    has_levels: bool = True
    """False if the means follow from the file's zero: with sizes alone, or with ratios."""

    @property
    def ranges_alone(self) -> bool:
        """Whether the file gives ranges, and nothing that places them."""
        roles = dict(self.meaning)
        return not self.has_levels and "Range" in roles and "Ratio" not in roles


@dataclass
class CycleCellReader:
    """Reads the cells of one table, and keeps what the user must be told about them."""

    table: DataTable
    meaning: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def count(self, row: TextRow, column: DataColumn | int) -> float:
        if is_dash(row.text(column)):
            return 0.0
        if row.text(column).endswith("%"):
            what, fix = f"the count {row.text(column)} is in per cent", "write the cycles of one repetition"
            raise self.table.problem("count-unit", what, row, column, fix)
        count = self.table.number(row, column)
        if count < 0:
            raise self.table.problem("negative-count", f"the count {row.text(column)} is negative", row, column)
        return count

    def is_level(self, text: str) -> bool:
        return self.table.is_number(text) or all(map(self.table.is_number, bin_edges(text) or [""]))

    def level(self, row: TextRow, column: DataColumn | int, role: Role, text: str | None = None) -> float:
        """A load. A class stands for its middle, but a class of sizes for its upper edge, which is on the safe side."""
        text = row.text(column) if text is None else text
        is_size = role in ("range", "amplitude")
        if not self.table.is_number(text) and self.is_level(text):
            low, high = sorted(self.table.number(row, column, edge) for edge in bin_edges(text) or ())
            edge = "upper edge" if is_size or role == "max" else "lower edge" if role == "min" else "middle"
            self.meaning.setdefault(f"Classes of {role}", f"each taken at its {edge}")
            value = {"upper edge": high, "lower edge": low, "middle": (low + high) / 2}[edge]
        else:
            value = self.table.number(row, column, text)
        if is_size and value < 0:
            raise self.table.problem("negative-range", f"the {role} {text} is negative", row, column)
        return value

    def check_total(self, row: TextRow, column: DataColumn | int, summed: float) -> None:
        """A total that the cells do not add up to tells of rows that are missing or misread."""
        text = row.text(column)
        if self.table.is_number(text) and not adds_up(self.table.number(row, column), summed):
            what = f"the total is {text}, but the counts add up to {summed:g}; the counts are used"
            self.warnings.append(self.table.problem("wrong-total", what, row, column).message)

    def finish(
        self, cycles: list[tuple[float, float, float, int]], unit_column: DataColumn, reading: ReadReport
    ) -> CycleTable:
        """Makes the table from (range, mean, count, line), without the cycles that never happen."""
        if not cycles:
            raise self.table.problem("no-rows", "the table holds no cycles")
        cycles = [cycle for cycle in cycles if cycle[2]]
        ranges, means, counts = np.array([cycle[:3] for cycle in cycles]).reshape(-1, 3).T.copy()
        lines = tuple(cycle[3] for cycle in cycles)
        meaning, warnings = tuple(self.meaning.items()), (*reading.warnings, *self.warnings)
        return CycleTable(ranges, means, counts, lines, unit_column, reading, meaning, warnings)


def adds_up(total: float, summed: float) -> bool:
    return abs(total - summed) <= _ROUNDING_OF_TOTALS * summed
