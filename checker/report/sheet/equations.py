"""One step as lines of mathematics: symbol = formula = numbers = result."""

from markupsafe import Markup, escape

from checker.language.syntax import Comparison, Name, Number, names_in
from checker.model.record import Step, Summary
from checker.report.quantities import DIGITS, in_other_system, quantity_text
from checker.report.sheet import markup
from checker.report.sheet.boxes import Box, joined, leaf, operator, row, styled
from checker.report.sheet.calculator import Amount
from checker.report.sheet.conditions import conditions_markup
from checker.report.sheet.formulas import COLUMN_WIDTH
from checker.report.sheet.notation import Notation, parsed

_EQUALS = operator("=")
_WIDEST_HANGING_SYMBOL = 5.0


def value_markup(step: Step, units: str, digits: int = DIGITS) -> Markup:
    """A step's value; of many cycles, the worst one's."""
    value = step.value.worst if isinstance(step.value, Summary) else step.value
    if isinstance(value, bool):
        return Markup("yes" if value else "no")
    if isinstance(value, str):
        is_outcome = step.origin in ("rule", "procedure") and value.isidentifier()
        return escape(markup.printable(markup.words(value) if is_outcome else value))
    return markup.number(quantity_text(value, step.unit, units, shown_as=step.shown_as, digits=digits))


def equation_lines(step: Step, notation: Notation, digits: int = DIGITS) -> Markup:
    subject = leaf(notation.symbol(step.name))
    result = styled(leaf(value_markup(step, notation.units, digits)), "result")
    if step.equation:
        return _solved(step, step.equation, notation, row(subject, _EQUALS, result))
    if isinstance(step.value, bool) and step.formula and (test := conditions_markup([step.formula], notation)):
        return _line(row(test, ": ", result))
    if isinstance(step.value, bool | str) and not step.symbol:
        return _line(result)
    return _chain(subject, [*_stages(step, notation, value_markup(step, notation.units, digits)), result])


def _stages(step: Step, notation: Notation, result: Markup) -> list[Box]:
    """The formula in symbols and in numbers, less any form that says nothing new."""
    formula = step.formula or step.typed
    if not formula or isinstance(step.value, bool | str):
        return []
    if (node := parsed(formula)) is None:
        return [leaf(markup.code(formula))]
    if isinstance(node, Number) and not in_other_system(node.unit, notation.units):
        return []
    notation, node = notation.with_trial(node, step.working)
    amount = notation.amounts.get(step.name)
    stages = [notation.symbolic(node).box]
    if not isinstance(node, Name) and names_in(node):
        stages.append(notation.substituted(node, amount.value if amount else None))
    repeats = (result, notation.symbol(step.name))
    return [box for box in dict.fromkeys(stages) if box.html not in repeats]


def _solved(step: Step, equation: str, notation: Notation, answer: Box) -> Markup:
    if node := parsed(equation):
        notation, node = notation.with_trial(node, step.working)
    if not isinstance(node, Comparison) or len(node.operands) != 2:
        return _line(leaf(markup.code(equation))) + _line(row("which gives ", answer))
    left, right = node.operands
    sides = step.sides or (None, None)
    lines = [row(answer, " solves ", notation.symbolic(node).box)]
    if lines[0].width > COLUMN_WIDTH:
        lines = [row(answer, " solves"), notation.symbolic(node).box]
    known = notation.calculate(left) or notation.calculate(right)
    for label, side, value in zip(("left side", "right side"), node.operands, sides, strict=True):
        stages = [notation.substituted(side, value)]
        if known and value is not None and not isinstance(side, Name):
            stages.append(leaf(notation.quantity(Amount(value, known.dimension))))
        if not isinstance(side, Number):
            lines.append(row(label, _EQUALS, joined(stages, _EQUALS)))
    return Markup("").join(map(_line, lines))


def _chain(subject: Box, stages: list[Box]) -> Markup:
    """An equation's stages, as many stages to a line as fit, with later lines set under the first equals sign."""
    indent = subject.width if subject.width <= _WIDEST_HANGING_SYMBOL else 1.0
    lines = [row(subject, _EQUALS, stages[0])]
    for stage in stages[1:]:
        longer = row(lines[-1], _EQUALS, stage)
        if longer.width <= COLUMN_WIDTH or (stage is stages[-1] and lines[-1].width > COLUMN_WIDTH * 1.05):
            lines[-1] = longer
        else:
            lines.append(row(Box("", indent + 0.25), _EQUALS.lstrip(" "), stage))
    return _line(lines[0]) + Markup("").join(_line(line, indent + 0.25) for line in lines[1:])


def _line(box: Box, indent: float = 0.0) -> Markup:
    style = f' style="margin-left:{indent:.2f}em"' if indent else ""
    return Markup(f'<div class="line maths"{style}>{box.html}</div>')
