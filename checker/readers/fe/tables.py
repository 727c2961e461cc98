"""Reads FE results from any table: CSV, a workbook, Parquet, the exports of Ansys Mechanical and Abaqus/CAE."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from checker.language.diagnostics import Problem
from checker.language.units import KINDS, Unit
from checker.readers.columns import DataColumn, folded, known_unit
from checker.readers.fe.components import EXPORT_TENSOR
from checker.readers.fe.grids import ColumnMap, named_plan, ordered_plan
from checker.readers.fe.names import MID_FRACTION, is_stress_tensor, other_quantity, side_in
from checker.readers.fe.result_sets import choose_sets, field_warnings, heading_warnings
from checker.readers.fe.results import Floats, StressField, StressRequest
from checker.readers.opening import open_table
from checker.readers.signal_doubts import LOGGER_MARK
from checker.readers.source import SourceFile, quoted
from checker.readers.table import DataTable
from checker.readers.titles import units_beside
from checker.readers.vocabulary import multiplier_in

_STEP_HEADINGS = (
    *("step", "step name", "load step", "substep", "frame", "increment", "load case", "loadcase", "subcase", "time"),
    *("mode", "frequency", "freq", "resu", "nom cham", "nom cas", "nume ordre", "nume mode", "inst"),
    *("mode number", "mode no", "mode no.", "mode id", "mode shape", "eigenmode", "eigenfrequency", "eigenvalue"),
)
# These may also name groups of nodes, so they tell sets apart only where each value has the same nodes.
_MAY_BE_STEP = re.compile(
    r"(?:(?:load|time|result|sub) ?)?(?:step|case|set|lc|lastfall|frame|increment) ?(?:id|no\.?|nr\.?|number|name)?"
    r"|resultat"
)
_MAY_BE_SIDE = re.compile(r"(?:shell )?(?:layer|position|location|fib(?:re|er)|face|side|surface)")
_PART_HEADINGS = ("part instance name", "instance", "part", "body")
_SIDE_HEADINGS = ("section point", "side", "surface", "layer", "sous point")
_FACE_TITLE = re.compile(r"(?i)\b(?:layer|shell (?:face|side|surface)|shell\b.*\bat)\W+(top|bottom)\W*$")
_STRESS_TITLE = re.compile(
    r"(?i)\W*(?:all |nodal |element )?stress(?:es| components| tensor)?\W+(?:in )?([^\s\])]+)\W*"
)


def read_table(source: SourceFile, request: StressRequest) -> Iterator[StressField]:
    """The stresses in a table, of each result set that `request` picks if its columns tell several apart."""
    table = open_table(source.path, source.name, request.options)
    names = [column.name for column in table.columns]
    if "maille" in (plain := list(map(folded, names))) and "point" in plain:
        names[plain.index("point")] = "integration point"
    # Outside Code_Aster's tables, a column `Resultat` may hold anything.
    steps = _columns(table, (*_STEP_HEADINGS, "resultat") if "nom cham" in plain else _STEP_HEADINGS)
    numeric = [
        index
        for index, column in enumerate(table.columns)
        if column.holds != "nothing" and column not in steps and (column.holds != "text" or not column.name)
    ]
    plan = named_plan(source, names, request) or ordered_plan(source, names, numeric, request)
    lettered = {index: ids for index in plan.roles.values() if (ids := _lettered_ids(table, index)) is not None}
    plain_columns = [index for index in plan.columns if index not in lettered]
    try:
        numbers, reading = table.numbers([table.columns[index] for index in plain_columns])
    except Problem as problem:
        raise _naming_the_node(problem, table, plan) from None
    values, rows = dict(zip(plain_columns, numbers, strict=True)) | lettered, numbers.shape[1]
    if any(len(ids) != rows for ids in lettered.values()):
        raise table.problem("gap", "some rows have ids but no stresses")
    # Only a table within the limit on whole tables can be searched for words.
    with suppress(Problem):
        steps += _further_steps(table, steps, values[plan.roles[plan.kind]]) if plan.kind in plan.roles else []
    sets = _texts(table, steps, rows, named=True)
    set_names = list(dict.fromkeys(sets)) or [""]
    numbered = {name: position for position, name in enumerate(set_names)}
    positions, all_labels = np.array([numbered[name] for name in sets]), _labels(table, rows)
    components = [table.columns[index] for index in plan.layout.columns]
    # No logger wrote these numbers, so -9999 is a stress like any other.
    warnings = [warning for warning in reading.warnings if not warning.endswith(LOGGER_MARK)]
    for chosen in choose_sets(source, set_names, request):
        own, labels = values, all_labels
        if len(set_names) > 1:
            wanted = np.flatnonzero(positions == chosen.position)
            own = {index: column[wanted] for index, column in values.items()}
            labels = [labels[row] for row in wanted.tolist()] if labels else labels
        doubts = _doubts(source, table, components, request)
        found = plan.stresses(source, own, labels or "")
        found = found._replace(
            sites=found.sites._replace(metres=_length_unit(table, plan)),
            warnings=(*found.warnings, *warnings, *doubts),
            stated_unit=_unit(table, components),
            faces=frozenset(face[1].lower() for title in table.titles if (face := _FACE_TITLE.search(title[:200]))),
        )
        yield chosen.noted_on(found, *reading.form)


def _length_unit(table: DataTable, plan: ColumnMap) -> float | None:
    """The size of the unit that the headings of all coordinates state."""
    with suppress(Problem):
        units = [table.unit(table.columns[plan.roles[axis]]) for axis in "xyz" if axis in plan.roles]
        sizes = {unit.factor if unit and unit.dimension == KINDS["length"] else None for unit in units}
        return sizes.pop() if len(sizes) == 1 else None
    return None


def _further_steps(table: DataTable, known: list[DataColumn], ids: Floats) -> list[DataColumn]:
    """The columns such as `LC` or `Case`, under each of whose values the same `ids` are listed again."""
    found = []
    for column in table.columns:
        if column not in known and column.holds != "nothing" and _MAY_BE_STEP.fullmatch(folded(column.name)):
            texts = np.array(_texts(table, [column], len(ids)))
            count = len(np.unique(texts))
            pairs = np.unique(np.stack([np.unique(texts, return_inverse=True)[1], ids]), axis=1)
            if count > 1 and pairs.shape[1] == count * len(np.unique(ids)):
                found.append(column)
    return found


def _doubts(source: SourceFile, table: DataTable, used: list[DataColumn], request: StressRequest) -> tuple[str, ...]:
    """Warnings from what stands above the stresses. Raises `Problem` if that shows them to be none."""
    warnings = field_warnings(source, request.field or "")
    if all(re.fullmatch(r"(?i)[xyz]{1,2}", column.name) for column in used):
        if all(quantities := [column.stacked_name and other_quantity(column.stacked_name) for column in used]):
            what = f"{quoted(used[0].full_name)} and the columns beside it are {quantities[0]}, not stresses"
            raise source.problem("missing-component", what, fix=EXPORT_TENSOR)
        if table.titles and not any(map(is_stress_tensor, table.titles)):
            strains = [title for title in table.titles if re.search(r"(?i)(?<!plane )\bstrain", title)]
            warnings += tuple(f"{source.name}: taken for stresses, though under {quoted(t)}" for t in strains[:1])
    unused = [column.full_name for column in table.columns if column not in used]
    warnings += heading_warnings(source, table.titles, [column.full_name for column in used], unused)
    if factor := next(filter(None, map(multiplier_in, used)), None):
        warnings += (f"{source.name}: the `{factor}` above the stresses scales nothing",)
    if request.unit and not _unit(table, used) and (other := _other_unit(table, used[0], request.unit)):
        warnings += (f"{source.name}: its title speaks of {other}, which is not the `unit` that is given",)
    return tuple(dict.fromkeys(warnings))


def _other_unit(table: DataTable, column: DataColumn, given: Unit) -> str | None:
    """A unit of stress in a title such as `Units: psi`, unless the titles name the `given` one too."""
    words = units_beside(table, column._replace(name="stress", stacked_name=""))
    words |= {found[1] for title in table.titles if (found := _STRESS_TITLE.fullmatch(title[:200]))}
    sizes = {word: unit.factor for word in words if (unit := known_unit(word)) and unit.dimension == KINDS["stress"]}
    return None if any(math.isclose(size, given.factor) for size in sizes.values()) else min(sizes, default=None)


def _lettered_ids(table: DataTable, index: int) -> Floats | None:
    """The numbers of a column of ids such as `N7` or `M12`, as Code_Aster writes them. None for any other column."""
    column = table.columns[index]
    if column.holds != "text":
        return None
    found = [re.fullmatch(r"([A-Za-z]+)[ _]?(\d{1,15})", row.text(column).strip()) for row in table.rows()]
    if len({match and match[1] for match in found}) > 1 or not all(found):
        return None
    return np.array([float(match[2]) for match in found if match])


def _columns(table: DataTable, headings: Sequence[str]) -> list[DataColumn]:
    return [column for column in table.columns if folded(column.name) in headings]


def _texts(table: DataTable, columns: list[DataColumn], rows: int, named: bool = False) -> list[str]:
    """The cells of those columns for each row, joined. If `named`, a number follows its column's name."""

    def cell(column: DataColumn, text: str) -> str:
        return f"{folded(column.name)} {text}" if named and text[:1].isdigit() else text

    if not columns:
        return []
    if all(column.holds in ("numbers", "axis") for column in columns):
        with suppress(Problem):
            distinct, codes = np.unique(table.numbers(columns)[0], axis=1, return_inverse=True)
            names = [", ".join(map(cell, columns, (f"{value:.10g}" for value in values))) for values in distinct.T]
            return [names[code] for code in codes.ravel()]
    texts = [", ".join(cell(column, " ".join(row.text(column).split())) for column in columns) for row in table.rows()]
    if len(texts) != rows:
        raise table.problem("gap", "some rows have words but no stresses", None, columns[0])
    return texts


def _further_sides(table: DataTable) -> list[DataColumn]:
    """A column such as `Position`, if each of its cells names a side of a shell and no more."""
    found = [c for c in table.columns if c.holds == "text" and _MAY_BE_SIDE.fullmatch(folded(c.name))]
    with suppress(Problem):
        return [c for c in found if all(t.isalpha() and side_in(t) for t in {r.text(c) for r in table.rows()})][:1]
    return []


def _labels(table: DataTable, rows: int) -> list[str]:
    parts = _texts(table, _columns(table, _PART_HEADINGS), rows)
    sides = _texts(table, _columns(table, _SIDE_HEADINGS) or _further_sides(table), rows)
    part_names = {name: f"part {name}" for name in set(parts)} if len(set(parts)) > 1 else {}
    side_names = {text: side_in(text) or ("middle" if MID_FRACTION.search(text) else text[-40:]) for text in set(sides)}
    if not part_names:
        return [side_names[text] for text in sides]
    if not sides:
        return [part_names[name] for name in parts]
    return [f"{part_names[name]}, {side_names[text]}".rstrip(", ") for name, text in zip(parts, sides, strict=True)]


def _unit(table: DataTable, columns: list[DataColumn]) -> Unit | None:
    units = {table.unit(column) for column in columns if column.unit_text not in ("", "-")}
    if len(units) > 1:
        stated = " and ".join(sorted({f"`{column.unit_text}`" for column in columns if column.unit_text}))
        raise table.problem("unit-conflict", f"the stress components have different units: {stated}")
    return next(iter(units), None)


def _naming_the_node(problem: Problem, table: DataTable, plan: ColumnMap) -> Problem:
    place = re.match(rf"{re.escape(table.source.at())}, row (\d+)", problem.message)
    fix = None if problem.code == "gap" else problem.fix
    if place and plan.kind in plan.roles:
        with suppress(Problem):
            for block in table.blocks([table.columns[plan.roles[plan.kind]]], "drop", False, table.remarks.copy()):
                ids = block.values[0, block.rows == int(place[1])]
                if len(ids) and np.isfinite(ids[0]):
                    message = f"{place[0]}, {plan.kind} {ids[0]:.0f}{problem.message[place.end() :]}"
                    return Problem(problem.code, message, fix=fix)
    return Problem(problem.code, problem.message, fix=fix)
