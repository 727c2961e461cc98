"""Reads a table of fatigue tests into amplitudes, lives and outcomes."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from checker.methods.fitting import headings, outcomes
from checker.methods.fitting.columns import ColumnChooser, SpecimenColumns
from checker.methods.fitting.stresses import StressColumns
from checker.methods.fitting.unused import report_unused
from checker.numerics.regression import Floats
from checker.plugin import PLAIN, Problem, Unit, describe
from checker.readers import DataColumn, DataTable, ReadReport
from checker.readers.vocabulary import (
    cycles_per_unit,
    may_be_range,
    measure_in,
    measure_of,
    multiplier_in,
    single_cycles_doubt,
)

_LARGEST_STRAIN = 0.15
_MOST_IN_A_ROW = 1000


class Specimens(NamedTuple):
    """The tests of a table, with one array element a test.

    Stresses and strains are amplitudes in coherent SI, and lives are in cycles.

    `ratios` are the tests' stress ratios, where the table has them. `notes` say how the columns were understood.
    """

    stress: Floats
    cycles: Floats
    runout: NDArray[np.bool_]
    lines: tuple[int, ...]
    reading: ReadReport
    notes: tuple[str, ...]
    strain: Floats | None = None
    plastic_strain: Floats | None = None
    ratios: Floats | None = None
    from_maxima: bool = False


def has_strains(table: DataTable, layout: SpecimenColumns) -> bool:
    stated = layout.strain is not None or layout.plastic_strain is not None
    ignored = [table.pick(pick) for pick in layout.ignore]
    return stated or any(headings.role(c) in ("strain", "plastic_strain") for c in table.columns if c not in ignored)


def read_specimens(table: DataTable, layout: SpecimenColumns, strains: bool = False) -> Specimens:
    """Reads the tests. With `strains`, the total or the plastic strain is needed too."""
    table = table.of_cycles()
    chooser = ColumnChooser(table, layout)
    if not chooser.rows:
        raise Problem("too-few-failures", f"{table.file} holds no tests")
    stress = StressColumns(chooser, layout.unit)
    _refuse_unless_positive(chooser, stress.column, stress.amplitudes)
    life, cycles, bounded = _lives(chooser)
    total, plastic = (_strains(chooser, "strain"), _strains(chooser, "plastic_strain")) if strains else (None, None)
    if strains and total is None and plastic is None:
        raise chooser.missing("strain amplitude", "give `strain` the name or position of its column")
    each = np.repeat(np.arange(len(cycles)), _counts(chooser))
    runout = outcomes.find_runouts(chooser, layout, life, cycles, bounded)
    for column in chooser.used:
        if column != life and (factor := multiplier_in(column)):
            chooser.warn(column, f"the `{factor}` in the heading scales nothing; multiply the values out")
    report_unused(chooser, stress.ratios is not None)
    ratios = stress.ratios
    if strains and ratios is not None and abs((ratio := float(np.median(ratios))) + 1) > 0.3:
        chooser.warnings.append(
            f"{table.file}: the tests ran at a ratio of {ratio:.2g}, but are fitted as fully reversed"
        )
    reading = table.reading(chooser.used, len(chooser.rows))
    return Specimens(
        stress.amplitudes[each],
        cycles[each],
        runout[each],
        tuple(chooser.rows[index].line for index in each),
        reading._replace(warnings=(*reading.warnings, *chooser.warnings)),
        tuple(chooser.notes),
        None if total is None else total[each],
        None if plastic is None else plastic[each],
        ratios,
        stress.from_maxima,
    )


def _strains(chooser: ColumnChooser, role: headings.Role) -> Floats | None:
    table, column = chooser.table, chooser.sized(role, f"{role.replace('_', ' ')} amplitude", role)
    if column is None:
        return None
    unit = table.unit(column) or Unit(0.01 if "%" in column.full_name and not column.shows_percent else 1.0, PLAIN)
    if unit.dimension != PLAIN:
        raise Problem("wrong-dimension", f"{table.file}: {column.label} is {describe(unit.dimension)}, not a strain")
    values = np.array([table.number(row, column) * unit.factor for row in chooser.rows])
    if measure_of(column) == "range":
        chooser.notes.append(f"The ranges in {column.label} are halved.")
        values /= 2
    elif measure_of(column) == "max":
        chooser.warn(column, "these maxima are taken as amplitudes, which holds only for R = −1")
    elif _may_hold_ranges(chooser, column, role):
        fix = "head it as a plain amplitude or range"
        chooser.warn(column, f"the heading may mean a range, but is taken as an amplitude; {fix}")
    if any(word in column.full_name.lower() for word in ("shear", "torsion", "γ")):
        chooser.warn(column, "these seem to be shear strains, but are fitted as axial ones; give tests in tension")
    # Taking the elastic part off a measured strain can leave a trace below zero.
    for row, value in zip(chooser.rows, values, strict=True):
        if not -1e-4 < value <= _LARGEST_STRAIN:
            fix = "if the column is in per cent or microstrain, say so in its heading, as in `Strain amplitude [%]`"
            raise table.problem("implausible-strain", f"{value:g} is no strain amplitude of a test", row, column, fix)
    return values


def _may_hold_ranges(chooser: ColumnChooser, column: DataColumn, role: headings.Role) -> bool:
    """Whether strains that are read as amplitudes have a doubtful heading, or a bare one in a table of ranges."""
    if measure_of(column):
        return may_be_range(column) and role not in chooser.named
    return "range" in (*chooser.named, *map(measure_of, chooser.used), *map(measure_in, chooser.table.titles))


def _lives(chooser: ColumnChooser) -> tuple[DataColumn, Floats, NDArray[np.bool_]]:
    """Gives the column of lives, the lives in cycles, and which of them are written as lower bounds."""
    table, rows, found = chooser.table, chooser.rows, chooser.with_role("life")
    column = chooser.only([c for c in found if c.name != "n"] or found, "life", "cycles")
    if column is None:
        raise chooser.missing("life", "give `cycles` the name or position of its column")
    table.require_plain_counts(column)
    if (scale := cycles_per_unit(column)) is None:
        message = f"{table.file}: cannot tell how many cycles the heading `{column.header}` stands for"
        raise Problem(
            "unknown-life-unit", message, fix="give lives as cycles, kilocycles or reversals, as in `Life [kcycles]`"
        )
    if scale != 1:
        chooser.notes.append(f"The lives in {column.label} are multiplied by {scale:g} to give cycles.")
    elif what := single_cycles_doubt(column, table.titles):
        chooser.warn(column, what)
    cells = [outcomes.split_life(row.text(column)) for row in rows]
    cycles = np.array([table.number(row, column, text) * scale for row, (text, _) in zip(rows, cells, strict=True)])
    _refuse_unless_positive(chooser, column, cycles)
    return column, cycles, np.array([bound for _, bound in cells])


def _counts(chooser: ColumnChooser) -> list[int]:
    """Gives the number of tests that each row stands for."""
    table, rows = chooser.table, chooser.rows
    running = list(range(1, max(len(rows), 3) + 1))
    found = [
        c for c in chooser.with_role("count") if (n := chooser.numbers(c)) and n != running and max(n) <= _MOST_IN_A_ROW
    ]
    if (column := chooser.only(found, "number of tests", "count")) is None:
        return [1] * len(rows)
    counts = [table.number(row, column) if row.text(column) else 1.0 for row in rows]
    for row, count in zip(rows, counts, strict=True):
        if not (count.is_integer() and 1 <= count <= _MOST_IN_A_ROW):
            what = f"a number of tests is a whole number from 1 to {_MOST_IN_A_ROW}, not {count:g}"
            fix = f"mend the cell, or say `ignore = {column.position}` if the column counts something else"
            raise table.problem("bad-test", what, row, column, fix)
    chooser.notes.append(f"Each row stands for the number of tests in {column.label}: {sum(counts):g} in all.")
    return list(map(int, counts))


def _refuse_unless_positive(chooser: ColumnChooser, column: DataColumn, values: Floats) -> None:
    for row, value in zip(chooser.rows, values, strict=True):
        if not 0 < value < 1e30:
            raise chooser.table.problem(
                "bad-test", f"`{row.text(column)}` must be above zero and of a real size", row, column
            )
