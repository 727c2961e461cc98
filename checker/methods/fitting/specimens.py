"""A table of fatigue tests, read into amplitudes, lives and outcomes."""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from checker.methods.fitting import headings, outcomes
from checker.numerics.regression import Floats
from checker.plugin import KINDS, PLAIN, Problem, Unit, describe
from checker.readers import Column, Reading, Row, Table

Pick: TypeAlias = str | int | None

_ARGUMENTS: dict[headings.Role, str] = {
    "stress": "amplitude",
    "life": "cycles",
    "strain": "strain",
    "plastic_strain": "plastic_strain",
}
_NOT_OUTCOMES = ("mean", "ratio", "stress", "strain", "plastic_strain", "elastic_strain")
_LARGEST_STRAIN = 0.15


class SpecimenColumns(NamedTuple):
    """What a spec says about the table. Each may be left out where the header says it."""

    amplitude: Pick = None
    cycles: Pick = None
    runout: Pick = None
    runout_value: str | None = None
    strain: Pick = None
    plastic_strain: Pick = None
    unit: Unit | None = None


class Specimens(NamedTuple):
    """One element a test. Stresses and strains are amplitudes in coherent SI, and lives are in cycles.

    `ratios` are the tests' stress ratios, where the table has them. `notes` say how the columns were understood.
    """

    stress: Floats
    cycles: Floats
    runout: NDArray[np.bool_]
    lines: tuple[int, ...]
    reading: Reading
    notes: tuple[str, ...]
    strain: Floats | None = None
    plastic_strain: Floats | None = None
    ratios: Floats | None = None


def has_strains(table: Table, layout: SpecimenColumns) -> bool:
    stated = layout.strain is not None or layout.plastic_strain is not None
    return stated or any(headings.role(column) in ("strain", "plastic_strain") for column in table.columns)


def read_specimens(table: Table, layout: SpecimenColumns, strains: bool = False) -> Specimens:
    """With `strains`, the total or the plastic strain is needed too."""
    rows = table.rows()
    if not rows:
        raise Problem("too-few-failures", f"{table.file} holds no tests")
    wanted: list[headings.Role] = ["stress", "life", *(("strain", "plastic_strain") if strains else ())]
    columns = _columns(table, layout, wanted)
    notes: list[str] = []
    unit = _stress_unit(table, columns["stress"], layout.unit)
    stress = _amplitudes(table, rows, columns["stress"], unit, notes)
    _refuse_unless_positive(table, rows, columns["stress"], stress)
    cycles, runout = _lives(table, rows, columns["life"], notes)
    used = list(columns.values())
    spare = [column for column in table.columns if column not in used and headings.role(column) not in _NOT_OUTCOMES]
    outcome = outcomes.outcome_column(table, rows, spare) if layout.runout is None else _named(table, layout.runout)
    if outcome and outcome != columns["life"]:
        runout |= outcomes.runouts(table, rows, outcome, layout.runout_value)
        used.append(outcome)
        notes.append(f"Run-outs are marked in {outcome.label}.")
    elif layout.runout_value is not None:
        message = f"{table.file}: `runout_value` is given, but no column seems to mark run-outs"
        raise Problem("which-column", message, fix='name it, as in `runout = "Status"`')
    total, plastic = (_strains(table, rows, columns.get(role), notes) for role in ("strain", "plastic_strain"))
    lines, reading = tuple(row.line for row in rows), table.reading(used, len(rows))
    ratios = _ratios(table, rows, stress, unit)
    return Specimens(stress, cycles, runout, lines, reading, tuple(notes), total, plastic, ratios)


def _named(table: Table, wanted: str | int) -> Column:
    """`Table.pick` is for columns of numbers, so it only words the refusal."""
    by_position = (column for column in table.columns if column.position == wanted)
    return (table.find(wanted) if isinstance(wanted, str) else next(by_position, None)) or table.pick(wanted)


def _columns(table: Table, layout: SpecimenColumns, wanted: Sequence[headings.Role]) -> dict[headings.Role, Column]:
    stated = {role: getattr(layout, _ARGUMENTS[role]) for role in wanted}
    found = {role: _named(table, pick) for role, pick in stated.items() if pick is not None}
    if len(set(found.values())) < len(found):
        raise Problem("which-column", f"{table.file}: one column is named for two quantities")
    for role in (role for role in wanted if role not in found):
        free = [c for c in table.columns if headings.role(c) == role and c not in found.values()]
        candidates = [column for column in free if not headings.says_maximum(column) or role == "life"]
        if len(candidates) > 1:
            candidates = [column for column in candidates if "ampl" in column.name.casefold()] or candidates
        if len(candidates) == 1:
            found[role] = candidates[0]
        elif free or role in ("stress", "life"):
            raise _which_column(table, role, candidates, free)
    if "strain" in wanted and not found.keys() & {"strain", "plastic_strain"}:
        raise _which_column(table, "strain", [], [])
    return found


def _which_column(table: Table, role: headings.Role, candidates: list[Column], maxima: list[Column]) -> Problem:
    what = "life" if role == "life" else role.replace("_", " ") + " amplitude"
    if candidates:
        message = f"{' and '.join(column.label for column in candidates)} could each be the {what}"
    elif maxima:
        message = f"{maxima[0].label} holds maxima, and a curve is fitted to the {what}"
    else:
        message = f"no heading names the {what}; it has {', '.join(column.label for column in table.columns[:12])}"
    return Problem(
        "which-column", f"{table.file}: {message}", fix=f"give `{_ARGUMENTS[role]}` the name or position of its column"
    )


def _stress_unit(table: Table, column: Column, given: Unit | None) -> Unit:
    stated = table.unit(column)
    unit = stated or given
    if unit is None:
        raise Problem("no-unit", f"{table.file}: {column.label} has no unit", fix="state it, as in `unit = MPa`")
    if unit.dimension != KINDS["stress"]:
        raise Problem("wrong-dimension", f"{table.file}: {column.label} is {describe(unit.dimension)}, not a stress")
    if given and (given.dimension != unit.dimension or abs(given.factor / unit.factor - 1) > 1e-9):
        message = f"{table.file}: `unit` contradicts the header, which has {column.label} in {column.unit_text}"
        raise Problem("unit-conflict", message, fix="leave `unit` out, or correct the header")
    return unit


def _amplitudes(table: Table, rows: Sequence[Row], column: Column, unit: Unit, notes: list[str]) -> Floats:
    values = np.array([table.number(row, column) * unit.factor for row in rows])
    if headings.says_range(column):
        notes.append(f"The ranges in {column.label} are halved.")
        return values / 2
    if headings.says_maximum(column):
        notes.append(f"The maxima in {column.label} are taken as amplitudes, which holds only for R = −1.")
    return values


def _strains(table: Table, rows: Sequence[Row], column: Column | None, notes: list[str]) -> Floats | None:
    if column is None:
        return None
    in_name = Unit(0.01 if "%" in column.name else 1.0, PLAIN)
    unit = table.unit(column) or in_name
    if unit.dimension != PLAIN:
        raise Problem("wrong-dimension", f"{table.file}: {column.label} is {describe(unit.dimension)}, not a strain")
    values = _amplitudes(table, rows, column, unit, notes)
    # Taking the elastic part off a measured strain can leave a trace below zero.
    for row, value in zip(rows, values, strict=True):
        if not -1e-4 < value <= _LARGEST_STRAIN:
            fix = "if the column is in per cent or microstrain, say so in its heading, as in `Strain amplitude [%]`"
            raise table.problem("implausible-strain", f"{value:g} is no strain amplitude of a test", row, column, fix)
    return values


def _lives(table: Table, rows: Sequence[Row], column: Column, notes: list[str]) -> tuple[Floats, NDArray[np.bool_]]:
    scale = headings.cycles_per_unit(table, column)
    if scale != 1:
        notes.append(f"The lives in {column.label} are multiplied by {scale:g} to give cycles.")
    cells = [outcomes.split_life(row.text(column)) for row in rows]
    cycles = np.array([table.number(row, column, text) * scale for row, (text, _) in zip(rows, cells, strict=True)])
    _refuse_unless_positive(table, rows, column, cycles)
    return cycles, np.array([bound for _, bound in cells])


def _refuse_unless_positive(table: Table, rows: Sequence[Row], column: Column, values: Floats) -> None:
    for row, value in zip(rows, values, strict=True):
        if not 0 < value < 1e30:
            raise table.problem("bad-test", f"`{row.text(column)}` must be above zero and of a real size", row, column)


def _ratios(table: Table, rows: Sequence[Row], stress: Floats, unit: Unit) -> Floats | None:
    for column in table.columns:
        role = headings.role(column)
        if role not in ("ratio", "mean") or not all(table.is_number(row.text(column)) for row in rows):
            continue
        values = np.array([table.number(row, column) for row in rows])
        if role == "ratio":
            return values
        if headings.has_stress_unit(column) or "stress" in column.name.casefold():
            mean = values * (table.unit(column) or unit).factor
            with np.errstate(divide="ignore"):
                return (mean - stress) / (mean + stress)
    return None
