"""A ruleset's `table`: values by one key, or by a row's key and a column's."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Literal, NamedTuple, cast

from checker.language import limits
from checker.language.diagnostics import Place, Problem
from checker.language.printing import to_text
from checker.language.syntax import Comparison, Expression, Items, Name, Number, Statement, Unary
from checker.model.bodies import Body, name_of


class Keys(NamedTuple):
    """The keys of a table's rows, or of its columns. Each row or column may have several words or exact numbers.

    `bands` are upper bounds such as `<= 50 mm`. `points` are numbers between which the table is read linearly.
    """

    form: Literal["words", "exact", "bands", "points"]
    groups: tuple[tuple[Expression, ...], ...]


class LookupTable(NamedTuple):
    """A `table` of a ruleset.

    `axes` holds the keys of the rows, and in a two-way table those of the columns. `cells` go row by row.
    """

    name: str
    axes: tuple[Keys, ...]
    cells: tuple[tuple[Expression, ...], ...]
    source: str
    place: Place


def build_table(statement: Statement, source: str, problems: list[Problem]) -> LookupTable:
    where = f"table `{name_of(statement)}`"
    body = Body(statement.body, where, ("=", "row", "columns"), problems)
    source, between = body.take_text("source") or source, body.take("between")
    body.refuse_other_fields(("source", "between"))
    rows, columns = body.all("row"), body.all("columns")
    if not source:
        raise Problem("ruleset", f"{where} needs a `source`, its own or its ruleset's", statement.place)
    if between is not None and to_text(between) != "linear":
        raise Problem("ruleset", "`between` can only be `linear`", between.place)
    if not rows or len(columns) > 1:
        raise Problem("ruleset", f"{where} needs a `row`, and takes one line of `columns` at most", statement.place)
    axes = [_keys([_items(row, 0) for row in rows], between is not None)]
    for line in columns:
        groups = [key.items if isinstance(key, Items) else (key,) for key in _items(line, 0)]
        axes.append(_keys(groups, between is not None))
    width = len(axes[1].groups) if columns else 1
    for row in rows:
        if len(_items(row, 1)) != width:
            message = f"this row has {len(_items(row, 1))} values, but {where} has {width} column{'s' * (width > 1)}"
            raise Problem("ruleset", message, row.place)
    if between is not None and all(axis.form != "points" for axis in axes):
        raise Problem("ruleset", f"`between` needs keys that are numbers, and {where} has none", between.place)
    return LookupTable(name_of(statement), tuple(axes), tuple(_items(row, 1) for row in rows), source, statement.place)


def _items(line: Statement, index: int) -> tuple[Expression, ...]:
    return cast(Items, line.values[index]).items


def _keys(groups: Sequence[tuple[Expression, ...]], linear: bool) -> Keys:
    keys = [key for group in groups for key in group]
    form = _form(keys[0], linear)
    if len(keys) > limits.TABLE_KEYS:
        raise Problem("limit", f"a table may have at most {limits.TABLE_KEYS} keys each way", keys[-1].place)
    if (other := next((key for key in keys if _form(key, linear) != form), None)) is not None:
        raise Problem(
            "ruleset", "the keys must be all words, all numbers, or all bands such as `<= 50 mm`", other.place
        )
    marks = [to_text(key) if form == "words" else _number(key) for key in keys]
    if repeated := [key for index, key in enumerate(keys) if marks[index] in marks[:index]]:
        raise Problem("given-twice", "this key stands twice in the table", repeated[0].place)
    if form in ("bands", "points"):
        if len(keys) > len(groups) or len(keys) < (2 if form == "points" else 1):
            raise Problem("ruleset", "bands and points come one to a row, and two points at least", keys[0].place)
        if falling := [later for earlier, later in pairwise(keys) if not _number(earlier) < _number(later)]:
            raise Problem("ruleset", "the keys must rise", falling[0].place)
    return Keys(form, tuple(groups))


def _form(key: Expression, linear: bool) -> Literal["words", "exact", "bands", "points"]:
    if isinstance(key, Comparison):
        if key.operators[0] not in ("<", "<="):
            raise Problem("ruleset", "a band is given by its upper end, as `<= 50 mm` or `< infinite`", key.place)
        return "bands"
    return "words" if isinstance(key, Name) else "points" if linear else "exact"


def _number(key: Expression) -> float:
    match key:
        case Comparison(operands=(Name(name="infinite"),)):
            return float("inf")
        case Comparison(operands=(bound,)):
            return _number(bound)
        case Unary(operator="-", operand=Number(value=value)):
            return -value
        case Number(value=value):
            return value
    raise Problem("ruleset", f"a key is a word or a number, not `{to_text(key)}`", key.place)
