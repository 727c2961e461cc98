"""Linear interpolation between two points, as an expression."""

from checker.language.parser import parse_expression
from checker.language.syntax import Expression, Name, rebuilt

STRAIGHT = "y0 + (y1 - y0) * (x - x0) / (x1 - x0)"


def straight_line(x: Expression, x0: Expression, x1: Expression, y0: Expression, y1: Expression) -> Expression:
    parts = {"x": x, "x0": x0, "x1": x1, "y0": y0, "y1": y1}

    def fill(node: Expression) -> Expression:
        return parts[node.name] if isinstance(node, Name) else rebuilt(node, fill)

    return fill(parse_expression(STRAIGHT, x.place))
