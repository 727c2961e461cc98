"""Every formula that a sheet prints gives the value that stands beside it, by arithmetic that is not the engine's."""

import math
import operator
from statistics import NormalDist

import pytest

from checker.language.parser import parse_expression
from checker.language.syntax import Binary, Call, Comparison, Conditional, Name, Number, Text, Unary
from checker.model.record import Summary

OPERATORS = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "^": operator.pow,
    "/": lambda a, b: a / b if b else math.copysign(math.inf, a),
    "and": operator.and_,
    "or": operator.or_,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}
FUNCTIONS = {
    **{name: getattr(math, name) for name in ("sqrt", "exp", "log10", "sin", "cos", "tan", "atan", "tanh", "floor")},
    "ln": math.log,
    "abs": abs,
    "min": min,
    "max": max,
    "normal_quantile": NormalDist().inv_cdf,
    "one_of": lambda word, *words: word in words,
}
CONSTANTS = {"pi": math.pi, "infinite": math.inf, "true": True, "false": False}


class NotInTheRecord(Exception):
    """The formula needs every cycle, whose tables are summed instead; or a trial of which only the result is kept."""


def value_of(node, values, trial):
    def inner(child):
        return value_of(child, values, trial)

    match node:
        case Number() | Text():
            return node.value
        case Name():
            found = values.get(node.name, CONSTANTS.get(node.name, node.name))
            return found.worst if isinstance(found, Summary) else found
        case Unary():
            return -inner(node.operand) if node.operator == "-" else not inner(node.operand)
        case Binary():
            return OPERATORS[node.operator](inner(node.left), inner(node.right))
        case Comparison():
            sides = [inner(operand) for operand in node.operands]
            return all(OPERATORS[sign](a, b) for sign, a, b in zip(node.operators, sides, sides[1:], strict=False))
        case Conditional():
            return inner(node.then) if inner(node.condition) else inner(node.otherwise)
        case Call(function="at"):
            if not trial or any(
                name in trial and trial[name] != pytest.approx(inner(given)) for name, given in node.keywords
            ):
                raise NotInTheRecord
            return value_of(node.arguments[0], values | trial, {})
        case Call(function="largest", arguments=(Name() as name,)) if isinstance(values[name.name], Summary):
            return values[name.name].max
        case Call(function="sum" | "largest" | "smallest"):
            raise NotInTheRecord
    return FUNCTIONS[node.function](*map(inner, node.arguments))


def by_name(items):
    return {item.name: item.value for item in items}


def in_context(steps, outer):
    """Each step with the values that its formula can see."""
    values = outer | by_name(steps)
    for step in steps:
        yield step, values | by_name(step.terms)
        yield from in_context(step.working, values)


def printed(checks):
    for check in checks:
        for steps in (check.steps, *(requirement.working for requirement in check.requirements)):
            for step, values in in_context(steps, by_name(check.steps)):
                if step.formula or step.equation:
                    yield f"{check.file} {check.id} {step.name}", step, values


def test_every_printed_formula_gives_its_value(checks):
    wrong, recomputed, left_out = [], 0, 0
    for where, step, values in printed(checks):
        tree, trial = parse_expression(step.formula or step.equation), by_name(step.working)
        try:
            if step.formula:
                found, wanted = value_of(tree, values, trial), value_of(Name(step.name, None), values, {})
            else:
                found, wanted = tuple(value_of(side, values, trial) for side in tree.operands), step.sides
        except TypeError:
            wrong.append((where, step.formula, "has a name that the record lacks"))
            continue
        except NotInTheRecord:
            left_out += 1
            continue
        recomputed += 1
        if found != wanted and found != pytest.approx(wanted, rel=1e-7, abs=1e-7 if step.unit == "Pa" else 0):
            wrong.append((where, step.formula or step.equation, found, wanted))
    assert wrong == [], "\n".join(map(str, wrong))
    assert recomputed > 2000 and left_out < 0.04 * recomputed


def test_every_solved_equation_balances(checks):
    solved = [(where, step.sides) for where, step, _ in printed(checks) if step.equation]
    assert len(solved) > 30
    assert [found for found in solved if found[1][0] != pytest.approx(found[1][1], rel=1e-4)] == []
