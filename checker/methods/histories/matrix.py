"""A rainflow matrix: counts by range and mean, or by the levels from and to which a cycle runs."""

import re
from dataclasses import replace
from typing import Literal, TypeAlias

from checker.methods.histories.cycle_tables import CycleCellReader, CycleTable, adds_up
from checker.methods.histories.headings import Role, is_logarithm, is_total, role_of
from checker.methods.histories.spectrum import COUNTS_IN_PERCENT, read_spectrum
from checker.methods.histories.spectrum_doubts import counted_period
from checker.readers import DataColumn, DataTable, TextRow
from checker.readers.columns import known_unit
from checker.readers.heading_words import is_heading
from checker.readers.source import quoted
from checker.readers.vocabulary import multiplier_in, scaling_title, terms

Axis: TypeAlias = Literal["range", "amplitude", "mean", "from", "to"]
AXES: tuple[Axis, ...] = ("range", "amplitude", "mean", "from", "to")

_ACROSS: dict[Axis, tuple[Axis, ...]] = {
    "range": ("mean",),
    "amplitude": ("mean",),
    "mean": ("range", "amplitude"),
    "from": ("to",),
    "to": ("from",),
}
_BRACKETED = re.compile(r"[\[(]((?:[^\[\]()]|\([^\[\]()]*\))*)[\])]")
_NO_UNIT = re.compile(r"(?:upper|cent(?:re|er)|mid(?:dle)?)(?: \w+)?", re.IGNORECASE)
_RUNS_ACROSS = re.compile(r"[→⇒►▶]|->|\b(?:col(?:umn)?s?|across)\b", re.IGNORECASE)
_RUNS_DOWN = re.compile(r"[↓⇓▼]|\b(?:rows?|down)\b", re.IGNORECASE)
_BETWEEN_AXES = re.compile(r"[/\\|×]|\s(?:vs\.?|versus|by|x|-)\s", re.IGNORECASE)
_HOW_TO_SAY = "say what the rows and columns are, as in `rows = range` or `rows = mean, columns = amplitude`"


def read_matrix(table: DataTable, rows: Axis | None = None, columns: Axis | None = None) -> CycleTable:
    """The first row and column hold the levels. Their corner says what these are, unless `rows` and `columns` do."""
    table = table.of_cycles()
    cells = CycleCellReader(table)
    if sum(role_of(column) in (*AXES, "count") for column in table.columns if column.name) > 2:
        # A matrix that was saved with a row for each cell.
        headed = {role_of(column) for column in table.columns}
        if absent := next((axis for axis in (rows, columns) if axis and axis not in headed), None):
            what = f"the file has a row for each cell, and none of its columns is headed as the `{absent}`"
            raise table.problem("matrix-axes", what, fix="read it with `spectrum`, which can name each column")
        return read_spectrum(table, {})
    grid = table.grid()
    if len(grid) < 2:
        raise table.problem("no-rows", "a matrix needs a row of levels, and rows of counts below it")
    head, *body = grid
    side = _side_position(cells, head, body)
    corner = head.text(side) if side else ""
    if not side:  # The corner was left out altogether, as in a table set with spaces.
        side, head = 1, TextRow(head.line, ("", *head.cells))
    if any(map(is_logarithm, _BETWEEN_AXES.split(corner))):
        raise table.problem("wrong-value", "an axis is headed as a logarithm", head, fix="give the loads themselves")
    down, across = _axes(cells, corner, rows, columns)
    positions = range(side + 1, max(len(row.cells) for row in grid) + 1)
    totals = [at for at in positions if is_total(head.text(at))]
    used = [at for at in positions if at not in totals and any(row.text(at) for row in grid)]
    if not used:
        raise table.problem("no-rows", "a matrix needs columns of counts beside its levels", head)
    if shares := next(
        (c for c in table.columns if c.position in used and c.unit_text == "%" and "%" not in c.header), None
    ):
        fix = "write the cycles of one repetition"
        raise table.problem("count-unit", "the counts are in per cent", column=shares, fix=fix)
    if shares := next((c for c in table.columns if c.position in used and c.shows_percent), None):
        cells.warnings.append(table.problem("count-unit", COUNTS_IN_PERCENT, column=shares).message)
    tops = {at: _level(cells, head, at, across) for at in used}

    cycles, sums = [], dict.fromkeys(used, 0.0)
    for row in body:
        counts = {at: cells.count(row, at) if row.text(at) else 0.0 for at in used}
        unlabelled_total = not row.text(side) and row is body[-1] and all(adds_up(counts[at], sums[at]) for at in used)
        if is_total(row.text(side)) or unlabelled_total:
            for at in used:
                cells.check_total(row, at, sums[at])
            cells.meaning["Totals"] = "left out"
            continue
        level = _level(cells, row, side, down)
        for at, count in counts.items():
            cycles.append((*_cycle({down: level, across: tops[at]}), count, row.line))
            sums[at] += count
        for at in totals:
            cells.check_total(row, at, sum(counts.values()))
            cells.meaning["Totals"] = "left out"
    if title := scaling_title((*table.titles, corner)):
        what = f"the counts are taken as single cycles; if {quoted(title)} holds, multiply them out"
        cells.warnings.append(table.problem("count-unit", what).message)
    unit_column = DataColumn(side, corner, "", _unit_text(cells, head, side, corner))
    own = next((column for column in table.columns if column.position == side), DataColumn(side))
    unit_column = unit_column._replace(
        factor_above=multiplier_in(DataColumn(side, name=corner)) or own.factor_above,
        unit_is_shown=own.unit_is_shown and own.unit_text == unit_column.unit_text,
        shows_percent=own.shows_percent,
        stray_units=own.stray_units,
    )
    found = cells.finish(cycles, unit_column, table.reading([], len({cycle[3] for cycle in cycles})))
    return replace(found, period=counted_period((*table.titles, corner)))


def _side_position(cells: CycleCellReader, head: TextRow, body: list[TextRow]) -> int:
    """The position of the column of levels, or 0 where the first row has no cell above it."""
    first = next((at for at in range(1, len(head.cells) + 1) if any(row.text(at) for row in (head, *body))), 1)
    if not cells.is_level(head.text(first)):
        return first
    if all(len(row.cells) == len(head.cells) + 1 for row in body):
        return 0
    if head.text(first).strip("0.,") == "":  # Programs that write only numbers put a zero in the corner.
        return first
    what = "a matrix starts with a row of levels, after a corner such as `Range\\Mean`"
    raise cells.table.problem("matrix-layout", what, head, first)


def _named_axes(text: str) -> list[Axis]:
    roles: list[Role | str | None] = [role_of(word) for word in terms(_BRACKETED.sub(" ", text)).split()]
    named = [axis for role in roles for axis in AXES if axis == role]
    # In "range to mean", "to" is only a word.
    return named if "from" in named else [axis for axis in named if axis != "to"]


def _is_direction(text: str) -> bool:
    return bool(_RUNS_ACROSS.search(text) or _RUNS_DOWN.search(text))


def _names_columns_first(corner: str) -> bool:
    """Whether arrows or words overrule the usual order, as in `Mean → / Range ↓`."""
    without_units = _BRACKETED.sub(lambda match: f" {match[1]} " if _is_direction(match[1]) else " ", corner)
    first, *others = re.split(r"[/\\|]", without_units, maxsplit=1)
    across, down = _RUNS_ACROSS.search(first), _RUNS_DOWN.search(first)
    if across and down:
        return across.start() < down.start()
    if others:
        return bool(across or _RUNS_DOWN.search(others[0]))
    return bool(across) and len(_named_axes(corner)) == 1


def _require_known_axes(table: DataTable, corner: str, rows: Axis | None, columns: Axis | None) -> None:
    """Levels that are headed as ratios, maxima or minima, in the corner or just above, must not pass for means."""
    labels = _BETWEEN_AXES.split(_BRACKETED.sub(" ", corner))
    # An `R` is a range where the spec says so, and in `R\M`.
    letters = [label.strip().casefold() for label in labels]
    if letters[0] == "r" and (rows == "range" or letters[1:] == ["m"]):
        del labels[0]
    elif letters[1:] == ["r"] and rows == "mean" and columns == "range":
        del labels[1]
    fix = "write a row for each cell, and read the file with `spectrum`"
    if table.titles and columns is None and (above := _label_above(table.titles[-1])):
        labels.append(above)
        fix += "; or, if the columns are means, say `columns = mean`"
    if label := next((label for label in labels if role_of(label) in ("ratio", "max", "min")), None):
        what = f"{quoted(label.strip())} cannot be an axis: a matrix has ranges or amplitudes by means, or from by to"
        raise table.problem("matrix-axes", what, fix=fix)


def _label_above(title: str) -> str | None:
    """Gives the line above a matrix if it heads the columns as ratios, maxima or minima, as `Lower arm` does not."""
    line = _BRACKETED.sub(" ", title).rstrip(' \t,;|"')
    above, is_over_columns = line.lstrip(' \t,;|"'), bool(re.search(r"[\t,;|]", line))
    above = re.sub(r"^(?:Sum|Count) of [^\t,;|]*[\t,;|]+", "", above)  # The first cell of a pivot table.
    if len(above.split()) > 3 or re.search(r"\d", above):
        return None
    role = role_of(above)
    if role == "max":  # `Peak load` may well name a load case, and a maximum that is read as a mean is safe.
        return above if is_heading(above) and (is_over_columns or " " not in above) else None
    return above if role == "ratio" or (role == "min" and (is_over_columns or is_heading(above))) else None


def _axes(cells: CycleCellReader, corner: str, rows: Axis | None, columns: Axis | None) -> tuple[Axis, Axis]:
    table = cells.table
    in_titles = set(_named_axes(" ".join(table.titles)))
    stated = [*_named_axes(corner), None, None][:2]
    if not all(stated):
        _require_known_axes(table, corner, rows, columns)
    if _names_columns_first(corner):
        stated.reverse()
    if any(own and other and own != other for own, other in zip((rows, columns), stated, strict=False)):
        raise table.problem("matrix-axes", f"the corner, `{corner}`, contradicts `rows` or `columns`")
    down, across = rows or stated[0], columns or stated[1]
    if down is None and across is not None and len(_ACROSS[across]) == 1:
        down = _ACROSS[across][0]
    if down is None:
        if in_titles - {"range", "mean"}:
            what = f"the title speaks of `{min(in_titles - {'range', 'mean'})}`, but the corner does not name the axes"
            raise table.problem("range-or-amplitude", what, fix=_HOW_TO_SAY)
        down = "range"
        what = "the corner does not name the axes, so the rows are taken as ranges; `rows = range` confirms it"
        cells.warnings.append(table.problem("matrix-axes", what).message)
    if across is None:
        candidates = [axis for axis in _ACROSS[down] if len(_ACROSS[down]) == 1 or axis in in_titles]
        if len(candidates) != 1:
            raise table.problem("range-or-amplitude", "are the columns ranges or amplitudes?", fix=_HOW_TO_SAY)
        across = candidates[0]
    if across not in _ACROSS[down]:
        raise table.problem("matrix-axes", f"`{down}` by `{across}` does not define a cycle", fix=_HOW_TO_SAY)
    cells.meaning["Layout"] = f"a row for each `{down}`, a column for each `{across}`"
    return down, across


def _level(cells: CycleCellReader, row: TextRow, position: int, axis: Axis) -> float:
    if not row.text(position):
        raise cells.table.problem("matrix-layout", f"counts stand here without their `{axis}`", row, position)
    return cells.level(row, position, axis)


def _cycle(levels: dict[Axis, float]) -> tuple[float, float]:
    if "from" in levels:
        return abs(levels["from"] - levels["to"]), (levels["from"] + levels["to"]) / 2
    return levels["range"] if "range" in levels else 2 * levels["amplitude"], levels["mean"]


def _are_one_unit(one: str, other: str) -> bool:
    a, b = known_unit(one), known_unit(other)
    return one == other or bool(a and b and a.is_same_as(b))


def _unit_text(cells: CycleCellReader, head: TextRow, side: int, corner: str) -> str:
    bracketed = [text.strip() for text in _BRACKETED.findall(corner)]
    units = [text for text in bracketed if not (_is_direction(text) or _NO_UNIT.fullmatch(text) or _named_axes(text))]
    if not all(_are_one_unit(units[0], other) for other in units[1:]):
        raise cells.table.problem("unit-conflict", "rows and columns must have the same unit", head, side)
    text = units[0] if units else next((c.unit_text for c in cells.table.columns if c.position == side), "")
    if unit := known_unit(text):
        for title in filter(_named_axes, cells.table.titles[-1:]):
            others = (known_unit(other.strip()) for other in _BRACKETED.findall(title))
            if any(other and other.dimension == unit.dimension and not other.is_same_as(unit) for other in others):
                what = f"rows and columns must have the same unit, but {quoted(title.strip(',;| '))} is not in {text}"
                raise cells.table.problem("unit-conflict", what, head, side)
    return text
