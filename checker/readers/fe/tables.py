"""FE results in any kind of table: CSV, a workbook, Parquet, the exports of Ansys Mechanical and Abaqus/CAE."""

import re
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from checker.language.diagnostics import Problem
from checker.language.units import Unit
from checker.readers.columns import Column, folded
from checker.readers.fe.components import side_in
from checker.readers.fe.grids import ColumnMap, named_plan, ordered_plan
from checker.readers.fe.results import StressField, StressRequest, chosen_step
from checker.readers.opening import open_table
from checker.readers.source import DataFile
from checker.readers.table import Table

_STEP_HEADINGS = ("step", "frame", "load case", "loadcase", "subcase", "time")
_PART_HEADINGS = ("part instance name", "instance", "part", "body")
_SIDE_HEADINGS = ("section point", "side", "surface", "layer")


def read_table(source: DataFile, request: StressRequest) -> StressField:
    table = open_table(source.path, source.name, request.options)
    names = [column.name for column in table.columns]
    steps = _columns(table, _STEP_HEADINGS)
    numeric = [
        index
        for index, column in enumerate(table.columns)
        if column.holds != "nothing" and column not in steps and (column.holds != "text" or not column.name)
    ]
    plan = named_plan(source, names, request) or ordered_plan(source, names, numeric, request)
    columns = [table.columns[index] for index in plan.columns]
    try:
        values, reading = table.numbers(columns)
    except Problem as problem:
        raise _naming_the_node(problem, table, plan) from None
    form = list(reading.form)
    rows = values.shape[1]
    sets = _texts(table, steps, rows)
    set_names = list(dict.fromkeys(sets)) or [""]
    chosen = set_names[chosen_step(source, set_names, request.step)]
    labels = _labels(table, rows)
    if len(set_names) > 1:
        wanted = np.array([name == chosen for name in sets])
        values, labels = values[:, wanted], [label for label, keep in zip(labels, wanted, strict=False) if keep]
        form.append(("Step", chosen))
    found = plan.stresses(source, dict(zip(plan.columns, values, strict=True)), labels or "")
    return found._replace(
        form=(*form, *found.form),
        warnings=found.warnings + tuple(w for w in reading.warnings if "logger" not in w),
        stated_unit=_unit(table, [table.columns[index] for index in plan.layout.columns]),
    )


def _columns(table: Table, headings: Sequence[str]) -> list[Column]:
    return [column for column in table.columns if folded(column.name) in headings]


def _texts(table: Table, columns: list[Column], rows: int) -> list[str]:
    """The cells of those columns for each row, joined."""
    if not columns:
        return []
    if all(column.holds in ("numbers", "axis") for column in columns):
        with suppress(Problem):
            distinct, codes = np.unique(table.numbers(columns)[0], axis=1, return_inverse=True)
            names = [", ".join(f"{value:.10g}" for value in values) for values in distinct.T]
            return [names[code] for code in codes.ravel()]
    texts = [", ".join(" ".join(row.text(column).split()) for column in columns) for row in table.rows()]
    if len(texts) != rows:
        raise table.problem("gap", "some rows have words but no stresses", None, columns[0])
    return texts


def _labels(table: Table, rows: int) -> list[str]:
    parts = _texts(table, _columns(table, _PART_HEADINGS), rows)
    sides = _texts(table, _columns(table, _SIDE_HEADINGS), rows)
    part_names = {name: f"part {name}" for name in set(parts)} if len(set(parts)) > 1 else {}
    side_names = {text: side_in(text) or text[-40:] for text in set(sides)}
    if not part_names:
        return [side_names[text] for text in sides]
    if not sides:
        return [part_names[name] for name in parts]
    return [f"{part_names[name]}, {side_names[text]}".rstrip(", ") for name, text in zip(parts, sides, strict=True)]


def _unit(table: Table, columns: list[Column]) -> Unit | None:
    units = {table.unit(column) for column in columns if column.unit_text not in ("", "-")}
    if len(units) > 1:
        stated = " and ".join(sorted({f"`{column.unit_text}`" for column in columns if column.unit_text}))
        raise table.problem("unit-conflict", f"the stress components have different units: {stated}")
    return next(iter(units), None)


def _naming_the_node(problem: Problem, table: Table, plan: ColumnMap) -> Problem:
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
