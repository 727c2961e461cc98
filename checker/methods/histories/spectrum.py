"""A spectrum: a table with a row for each kind of cycle, and how often it happens."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace

from checker.methods.histories.cycle_tables import CycleCellReader, CycleTable
from checker.methods.histories.headings import Role, edge_of, is_dash, is_logarithm, is_total, role_of
from checker.methods.histories.spectrum_doubts import counted_period, doubts
from checker.plugin import PLAIN
from checker.readers import DataColumn, DataTable, TextRow
from checker.readers.vocabulary import cycles_per_unit, may_be_range, multiplier_in, single_cycles_doubt, words

NAMED_ROLES: tuple[Role, ...] = ("max", "min", "mean", "amplitude", "range", "ratio", "count")

# Range and mean from two columns, the most direct pair first. An amplitude has been doubled to a range.
_PAIRS: dict[tuple[Role, Role], Callable[[float, float], tuple[float, float]]] = {
    ("max", "min"): lambda high, low: (high - low, (high + low) / 2),
    ("from", "to"): lambda first, second: (abs(first - second), (first + second) / 2),
    ("range", "mean"): lambda size, mean: (size, mean),
    ("range", "max"): lambda size, high: (size, high - size / 2),
    ("range", "min"): lambda size, low: (size, low + size / 2),
    ("max", "mean"): lambda high, mean: (2 * (high - mean), mean),
    ("min", "mean"): lambda low, mean: (2 * (mean - low), mean),
    ("range", "ratio"): lambda size, ratio: (size, size / 2 * (1 + ratio) / (1 - ratio)),
    ("max", "ratio"): lambda high, ratio: (high * (1 - ratio), high * (1 + ratio) / 2),
    ("min", "ratio"): lambda low, ratio: (low / ratio - low, (low / ratio + low) / 2),
    ("mean", "ratio"): lambda mean, ratio: (2 * mean * (1 - ratio) / (1 + ratio), mean),
}
COUNTS_IN_PERCENT = "the counts are shown in per cent, and 100% is taken as one cycle"
_ROUNDING = 0.02
_HOW_TO_NAME = "give each column's name or position as `max`, `min`, `range`, `amplitude`, `mean`, `ratio` or `count`"


def read_spectrum(table: DataTable, named: Mapping[Role, str | int]) -> CycleTable:
    """Reads the cycles of a spectrum. `named` gives columns by name or position. Headings tell the rest."""
    table = table.of_cycles()
    cells = CycleCellReader(table)
    loads = _columns(cells, named)
    counts = loads.pop("count")
    scale = _count_scale(cells, counts, "count" in named)
    pair = _defining_pair(cells, loads, counts)
    if unused := [c.label for c in table.columns if c.holds != "nothing" and c not in (*loads.values(), counts)]:
        cells.meaning["Not used"] = ", ".join(unused[:40])
    _require_plain_values(cells, loads)
    unit_column, factors = _common_unit(cells, loads)
    cycles: list[tuple[float, float, float, int]] = []
    since_total = 0
    rows = table.rows()
    for row in (row for row in table.grid() if rows and row.line >= rows[0].line):
        if _is_totals_row(row, loads, cells):
            if is_subtotal := any("sub" in words(cell) for cell in row.cells):
                cells.check_total(row, counts, sum(cycle[2] for cycle in cycles[since_total:]))
            since_total = len(cycles)
            if not is_subtotal:
                cells.check_total(row, counts, sum(cycle[2] for cycle in cycles))
            cells.meaning["Totals"] = "left out"
            continue
        values = {role: cells.level(row, column, role) * factors[role] for role, column in loads.items()}
        cycles.append((*_cycle(table, row, loads, values, pair), cells.count(row, counts), row.line))
    cycles = [(size, mean, count * scale, line) for size, mean, count, line in cycles]
    for column, what in doubts(table, loads, counts, pair, named, cycles):
        cells.warnings.append(table.problem("doubtful-table", what, column=column).message)
    found = cells.finish(cycles, unit_column, table.reading([*loads.values(), counts], len(cycles)))
    has_levels = pair is not None and "ratio" not in pair
    return replace(found, period=counted_period(table.titles, counts), has_levels=has_levels)


def _columns(cells: CycleCellReader, named: Mapping[Role, str | int]) -> dict[Role, DataColumn]:
    table = cells.table
    columns = {role: table.pick(wanted) for role, wanted in named.items()}
    if len(set(columns.values())) < len(columns):
        raise table.problem("which-column", "one column is named for two purposes")
    rest = [column for column in table.columns if column not in columns.values() and column.holds != "nothing"]
    # Sizes that are named as the upper edges of classes leave the lower edges out.
    edges = [role for role in ("range", "amplitude") if role in columns and edge_of(columns[role]) == "upper"]
    rest = [column for column in rest if not (edges and edge_of(column) == "lower")]
    # Two named loads define the cycle, whatever else the table holds.
    wanted = {"count"} if len(columns.keys() - {"count"}) > 1 else {*NAMED_ROLES, "from", "to"}
    for role in (*NAMED_ROLES, "from", "to"):
        found = [column for column in rest if role in wanted - named.keys() and role_of(column) == role]
        if role == "count" and role not in named:
            found = found or [c for c in rest if role_of(c.name) == role and role_of(c) != "cumulative"]
            found = [column for column in found if cycles_per_unit(column)] or found
        if len(found) > 1:
            what = f"{' and '.join(column.label for column in found)} could each be the {role}"
            raise table.problem("which-column", what, fix=f"give `{role}` the position of the right one")
        if found:
            columns[role] = found[0]
    if "count" not in columns:
        cumulative = next((column for column in rest if role_of(column) == "cumulative"), None)
        if cumulative:
            what = "the counts are cumulative, and a spectrum needs the cycles at each level"
            raise table.problem("cumulative-counts", what, column=cumulative, fix="add a column of their differences")
        raise table.header_mismatch or table.problem(
            "which-column", f"no column is headed as the count of cycles{_listed(table)}", fix=_HOW_TO_NAME
        )
    for role in named:
        if role in edges or (role == "range" and may_be_range(columns[role])):
            continue
        if (headed := role_of(columns[role])) in (*NAMED_ROLES, "cumulative") and headed != role:
            what = f"this is read as the {role}, as `{role}` says, but its heading says {headed}"
            cells.warnings.append(table.problem("heading-overruled", what, column=columns[role]).message)
    if "amplitude" in columns.keys() - named.keys() and may_be_range(size := columns["amplitude"]):
        fix = f"say `amplitude = {size.position}` or `range = {size.position}`"
        what = f"the heading may mean a range, but is taken as an amplitude; {fix}"
        cells.warnings.append(table.problem("range-or-amplitude", what, column=size).message)
    cells.meaning.update({role.capitalize(): column.label for role, column in columns.items()})
    return columns


def _count_scale(cells: CycleCellReader, column: DataColumn, is_named: bool) -> float:
    """Gives the cycles that a 1 in the column of counts stands for."""
    cells.table.require_plain_counts(column)
    if (scale := cycles_per_unit(column)) is None:
        what = "the heading does not stand for a number of cycles"
        problem = cells.table.problem(
            "count-unit", what, column=column, fix="write the cycles of one repetition under `Cycles`"
        )
        if not is_named:
            raise problem
        cells.warnings.append(f"{problem.message}, but its numbers are taken as cycles")
    elif column.shows_percent and not is_named:
        what = f"{COUNTS_IN_PERCENT}; `count = {column.position}` confirms it"
        cells.warnings.append(cells.table.problem("count-unit", what, column=column).message)
    elif scale != 1:
        cells.meaning["Count"] += f", times {scale:g}"
    elif doubt := single_cycles_doubt(column, cells.table.titles):
        cells.warnings.append(cells.table.problem("count-unit", doubt, column=column).message)
    return scale or 1.0


def _listed(table: DataTable) -> str:
    headings = [f"`{column.header[:40]}`" for column in table.columns[:12] if column.header]
    return f" (there are {', '.join(headings)})" if headings else " (the table has no header)"


def _defining_pair(
    cells: CycleCellReader, loads: Mapping[Role, DataColumn], counts: DataColumn
) -> tuple[Role, Role] | None:
    """The two roles from which each cycle is worked out, or None for a size alone."""
    table = cells.table
    roles = {"range" if role == "amplitude" else role for role in loads}
    if pair := next((pair for pair in _PAIRS if roles.issuperset(pair)), None):
        return pair
    unknown = [
        column
        for column in table.columns
        if column.holds == "numbers"
        and column != counts
        and column.label not in cells.meaning.values()
        and (not column.name or role_of(column) in (None, "from", "to"))
        and not (edge_of(column) == "lower" and any(edge_of(load) == "upper" for load in loads.values()))
    ]
    if "range" not in roles:
        if unknown and roles <= {"mean", "ratio"}:
            at = unknown[0].position
            what, fix = "is this a range or an amplitude?", f"say `range = {at}` or `amplitude = {at}`"
            raise table.problem("range-or-amplitude", what, column=unknown[0], fix=fix)
        what = f"a cycle needs a range, an amplitude, or two of max, min, mean and ratio{_listed(table)}"
        raise table.problem("which-column", what, fix=_HOW_TO_NAME)
    cells.meaning["Mean"] = "none is given, so every cycle is fully reversed"
    for column in unknown:
        what = f"this column is not used, and every mean is zero; if it holds the means, say `mean = {column.position}`"
        cells.warnings.append(table.problem("unused-column", what, column=column).message)
    return None


def _require_plain_values(cells: CycleCellReader, loads: Mapping[Role, DataColumn]) -> None:
    """Refuses logarithms, and warns of a factor on some columns only, for which no `scale` can stand."""
    factors = {column: multiplier_in(column) for role, column in loads.items() if role != "ratio"}
    differ = len({factor and re.sub(r"[ ()\[\]x×*]", "", factor) for factor in factors.values()}) > 1
    for column, factor in factors.items():
        if is_logarithm(column.name):
            what, fix = "this is headed as a logarithm", "give the loads themselves"
            raise cells.table.problem("wrong-value", what, column=column, fix=fix)
        if factor and differ:
            what = f"the `{factor}` in the heading scales nothing, and the other loads lack it; multiply it out"
            cells.warnings.append(cells.table.problem("doubtful-scale", what, column=column).message)


def _common_unit(cells: CycleCellReader, loads: Mapping[Role, DataColumn]) -> tuple[DataColumn, dict[Role, float]]:
    """The column whose unit serves for all, and what brings each column to it."""
    table = cells.table
    sized = {role: column for role, column in loads.items() if role != "ratio"}
    stated = {role: column for role, column in sized.items() if column.unit_text}
    leader = min((stated or sized).values(), key=lambda column: (column.unit_is_shown, not column.shows_percent))
    factors = {role: 0.01 if role == "ratio" and column.unit_text == "%" else 1.0 for role, column in loads.items()}
    for role, column in stated.items():
        if column.unit_text != leader.unit_text:
            own, common = table.unit(column), table.unit(leader)
            if not own or not common or (own.dimension, own.offset) != (common.dimension, common.offset):
                what = f"its unit, {column.unit_text}, does not go with the {leader.unit_text} of {leader.label}"
                raise table.problem("unit-conflict", what, column=column)
            factors[role] = own.factor / common.factor
    for role, column in sized.items():
        if stated and role not in stated:
            if column.shows_percent:
                if not (common := table.unit(leader)) or common.dimension != PLAIN:
                    what = f"its cells show per cent, which does not go with the {leader.unit_text} of {leader.label}"
                    raise table.problem("unit-conflict", what, column=column)
                factors[role] = 1 / common.factor
                continue
            is_beside = leader.unit_text == "%" and "%" not in leader.header
            if is_beside and any(row.text(column).strip("0.,-") for row in table.rows()):
                what = f"this is taken in per cent, as {leader.label} is, but may hold fractions; give it a unit"
                cells.warnings.append(table.problem("unit-conflict", what, column=column).message)
            cells.meaning[role.capitalize()] += f", in the {leader.unit_text} of {leader.label}"
    return leader._replace(stray_units=tuple(cell for c in sized.values() for cell in c.stray_units)), factors


def _is_totals_row(row: TextRow, loads: Mapping[Role, DataColumn], cells: CycleCellReader) -> bool:
    """A row labelled "All" that has its loads is a case like any other."""
    labels = [words(cell) for cell in row.cells if is_total(cell)]
    has_loads = all(cells.is_level(row.text(column)) for column in loads.values())
    is_blank = all(not (text := row.text(column)) or is_dash(text) or is_total(text) for column in loads.values())
    return bool(labels) and (is_blank or not has_loads or labels != ["all"])


def _cycle(
    table: DataTable,
    row: TextRow,
    loads: Mapping[Role, DataColumn],
    given: dict[Role, float],
    pair: tuple[Role, Role] | None,
) -> tuple[float, float]:
    values: dict[Role, float] = {"range": 2 * given.get("amplitude", 0.0), **given}
    try:
        size, mean = _PAIRS[pair](values[pair[0]], values[pair[1]]) if pair else (values["range"], 0.0)
    except ZeroDivisionError:
        raise table.problem("impossible-cycle", "this ratio does not fix the cycle", row, loads["ratio"]) from None
    if size < 0:
        raise table.problem("impossible-cycle", "the maximum is below the minimum", row, loads.get("max"))
    high, low = mean + size / 2, mean - size / 2
    implied = {"max": high, "min": low, "mean": mean, "range": size, "amplitude": size / 2}
    for role, value in given.items():
        miss = low - value * high if role == "ratio" else value - implied.get(role, value)
        if abs(miss) > _ROUNDING * max(abs(high), abs(low)):
            what = f"the {role}, {row.text(loads[role])}, contradicts the other columns"
            raise table.problem("impossible-cycle", what, row, loads[role], fix="correct the cell or its heading")
    return size, mean
