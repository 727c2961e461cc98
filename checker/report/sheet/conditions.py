"""The tests that chose a formula, and its range, with the values that they were tried on."""

from collections.abc import Iterable

from markupsafe import Markup

from checker.language.syntax import Binary, Comparison, Expression, Name, Number, Unary, names_in
from checker.report.quantities import digits_apart, in_other_system, shown_unit
from checker.report.sheet import markup
from checker.report.sheet.boxes import Box, bracketed, joined, operator, row
from checker.report.sheet.formulas import RELATIONS, Precedence
from checker.report.sheet.notation import Notation, parsed

_OPPOSITES = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "=="}


def conditions_markup(tests: Iterable[str], notation: Notation) -> Markup:
    """Such as 8 mm < d = 42 mm ≤ 250 mm. Tests that tell the reader nothing are left out."""
    shown = []
    for text in tests:
        if (node := parsed(text)) is None:
            shown.append(markup.code(text))
        elif not _says_little(node, notation):
            shown.append(Markup(_condition(node, notation).html))
    return Markup("; ").join(dict.fromkeys(shown))


def _says_little(node: Expression, notation: Notation) -> bool:
    match node:
        case Name(name="true" | "false") | Comparison(operators=("==",), operands=(Name(name="method"), _)):
            return True
        case Comparison(operators=("<",), operands=(_, Name(name="infinite"))):
            return True
        case Comparison(operators=("!=",), operands=(Name(name=name), Name())):
            return name not in notation.amounts
    return False


def _condition(node: Expression, notation: Notation) -> Box:
    match node:
        case Unary(operator="not", operand=Comparison(operators=(sign,)) as comparison):
            return _condition(comparison._replace(operators=(_OPPOSITES[sign],)), notation)
        case Unary(operator="not", operand=Unary(operator="not") as inner):
            return _condition(inner.operand, notation)
        case Unary(operator="not"):
            inner_box = _condition(node.operand, notation)
            return row("not ", inner_box if isinstance(node.operand, Name) else bracketed(inner_box))
        case Binary(operator="and" | "or"):
            sides = [
                bracketed(box) if isinstance(side, Binary) and side.operator != node.operator else box
                for side in (node.left, node.right)
                for box in [_condition(side, notation)]
            ]
            return joined(sides, f" {node.operator} ")
        case Comparison(operators=(">=",), operands=(_, Name(name="infinite"))):
            return _comparison(node._replace(operators=("==",)), notation)
        case Comparison():
            return _comparison(node, notation)
    return notation.symbolic(node, inline=True).box


def _comparison(node: Comparison, notation: Notation) -> Box:
    amounts = [notation.calculate(operand) for operand in node.operands]
    known = [amount for amount in amounts if amount]
    unit = shown_unit(known[0].unit if known else "", notation.units)
    digits = max((digits_apart(unit.convert(a.value), unit.convert(b.value)) for a in known for b in known), default=0)
    parts: list[Box | str] = []
    for sign, operand, amount in zip(("", *node.operators), node.operands, amounts, strict=True):
        parts += [operator(RELATIONS[sign])] if sign else []
        if isinstance(operand, Number) and operand.value == 0:
            parts.append("0")
            continue
        parts.append(notation.symbolic(operand, inline=True).within(Precedence.SUM).box)
        if amount and "==" not in node.operators and names_in(operand):
            shown_as = notation.known[operand.name].shown_as if isinstance(operand, Name) else None
            parts += [operator("="), notation.quantity(amount, shown_as, digits)]
        elif amount and isinstance(operand, Number) and in_other_system(operand.unit, notation.units):
            parts += [" (", notation.quantity(amount, None, digits), ")"]
    return row(*parts)
