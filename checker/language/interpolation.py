"""Interpolation between two points. The value, the record and the sheet all come from these two formulas."""

from collections.abc import Mapping

from checker.language.parser import parse_expression
from checker.language.syntax import Expression, Name, rebuilt

STRAIGHT = "y0 + (y1 - y0) * (x - x0) / (x1 - x0)"
LOGARITHMIC = "y0 * (x / x0)^(log10(y1 / y0) / log10(x1 / x0))"


def formula_of(function: str) -> str:
    """The formula of `interpolate`, `interpolate_log` or `invert_log`."""
    return STRAIGHT if function == "interpolate" else LOGARITHMIC


def written(formula: str, x: Expression, x0: Expression, x1: Expression, y0: Expression, y1: Expression) -> Expression:
    """One of the two formulas, with these expressions in place of its names."""
    parts: Mapping[str, Expression] = {"x": x, "x0": x0, "x1": x1, "y0": y0, "y1": y1}

    def fill(node: Expression) -> Expression:
        return parts[node.name] if isinstance(node, Name) else rebuilt(node, fill)

    return fill(parse_expression(formula, x.place))
