"""Writes a lookup in a table out as an expression, so that it is checked, evaluated and printed like any other."""

from collections.abc import Callable, Sequence
from itertools import pairwise

from checker.language import interpolation
from checker.language.diagnostics import Place
from checker.language.printing import to_text
from checker.language.signatures import NOT_IN_TABLE
from checker.language.syntax import Binary, Call, Comparison, Conditional, Expression, Name, Text
from checker.model.tables import Keys, LookupTable

KEYS = ("row key", "column key")
"""The parameters of the expression. No spec can write these names."""
EMPTY_CELL = "blank"


def lookup_expression(table: LookupTable) -> Expression:
    keys = tuple(Name(name, table.place) for name in KEYS[: len(table.axes)])

    def no_value(reason: str) -> Expression:
        return Call(NOT_IN_TABLE, (Text(f"the table `{table.name}` {reason}", table.place), *keys), (), table.place)

    def cell(value: Expression) -> Expression:
        return no_value("is blank") if isinstance(value, Name) and value.name == EMPTY_CELL else value

    has_blanks = any(value[0] == EMPTY_CELL for cells in table.cells for value in cells)

    def along(axis: int, values: Sequence[Expression]) -> Expression:
        between = _along(table.axes[axis], keys[axis], values, no_value, table.place)
        if not (has_blanks and table.axes[axis].form == "points"):
            return between
        # A key that is met exactly needs no neighbour, which may be blank.
        exact = zip((_matches(keys[axis], group) for group in table.axes[axis].groups), values, strict=True)
        return _first_of(list(exact), between, table.place)

    def row(cells: Sequence[Expression]) -> Expression:
        if len(keys) == 1:
            return cell(cells[0])
        return along(1, [cell(value) for value in cells])

    return along(0, [row(cells) for cells in table.cells])


def _along(
    axis: Keys, key: Name, values: Sequence[Expression], no_value: Callable[[str], Expression], place: Place
) -> Expression:
    marks = [group[0] for group in axis.groups]
    if axis.form == "points":
        cases: list[tuple[Expression, Expression]] = [
            (
                Comparison(("<=", "<="), (x0, key, x1), place),
                interpolation.written(interpolation.STRAIGHT, key, x0, x1, y0, y1),
            )
            for (x0, x1), (y0, y1) in zip(pairwise(marks), pairwise(values), strict=True)
        ]
        span = f"runs from {to_text(marks[0])} to {to_text(marks[-1])}, and has no value"
    else:
        cases = [(_matches(key, group), value) for group, value in zip(axis.groups, values, strict=True)]
        span = "has no value"
    return _first_of(cases, no_value(span), place)


def _matches(key: Name, group: Sequence[Expression]) -> Expression:
    first, *others = group
    if isinstance(first, Comparison):
        return first._replace(operands=(key, *first.operands))
    test = Comparison(("==",), (key, first), first.place)
    return Binary("or", test, _matches(key, others), first.place) if others else test


def _first_of(cases: Sequence[tuple[Expression, Expression]], otherwise: Expression, place: Place) -> Expression:
    for condition, value in reversed(cases):
        otherwise = Conditional(condition, value, otherwise, place)
    return otherwise
