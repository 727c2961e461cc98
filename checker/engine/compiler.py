"""Turns an expression into a function of a scope, once. Nothing of a spec is ever run as Python."""

import math
import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias, cast

import numpy as np

from checker.engine import lookup_tables
from checker.engine.functions import MATHEMATICS, OPERATORS, REDUCTIONS, WITHOUT_FAULTS, Operand, over_cycles
from checker.engine.values import Condition, ListValue, Value, compared, elementwise, merged, negated, settled
from checker.engine.wording import in_project_units
from checker.language.diagnostics import Place, Problem
from checker.language.kinds import Kind
from checker.language.printing import to_text
from checker.language.signatures import NOT_IN_TABLE, QUERIES
from checker.language.syntax import (
    CONSTANTS,
    Binary,
    Call,
    Comparison,
    Conditional,
    Expression,
    Items,
    Name,
    Number,
    Text,
    Unary,
    walk,
)
from checker.language.units import in_usual_unit
from checker.link.rulebook import LinkedExpression

Evaluate: TypeAlias = Callable[[Any], Value]
"""Takes a `Scope`."""
Trace: TypeAlias = list[tuple[int, Condition | lookup_tables.Segment]]
"""The choices that an evaluation made, each by the id of the node that made it."""

_COMPARE = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}
_TABLE_FUNCTIONS: dict[str, Callable[..., Value]] = {"entry": lookup_tables.entry, "falls": lookup_tables.falls}


@dataclass(frozen=True)
class Compiler:
    """Takes expressions whose dimensions were checked.

    `kind_of` tells a choice's words from names where the link step has not. `constants` are the `let` names.
    With `unbounded`, overflow and division by zero give infinity, not an error.
    Each branch taken is noted in `scope.tracker.trace`, so that the record can print that branch alone.
    """

    kind_of: Callable[[str], Kind | None] = lambda name: None
    constants: Mapping[str, Value] = field(default_factory=dict)
    form: Callable[[Call], Evaluate] | None = None
    unbounded: bool = False

    def compile(self, node: Expression, words: tuple[str, ...] = ()) -> Evaluate:
        """Turns an expression into a function of a scope.

        `words` are the options of the choice that this expression must give.
        """
        match node:
            case Number() | Text():
                return _constant(node.value)
            case Name(name=name):
                if name in words:
                    return _constant(name)
                if name in CONSTANTS or name in self.constants:
                    return _constant(CONSTANTS[name] if name in CONSTANTS else self.constants[name])
                return lambda scope: scope.get(name)
            case Unary():
                return self._unary(node)
            case Binary():
                return self._logic(node) if node.operator in ("and", "or") else self._arithmetic(node)
            case Comparison():
                return self._comparison(node)
            case Conditional():
                return self._conditional(node, words)
            case Call():
                return self._call(node)
        return self._items(node)

    def _operand(self, node: Expression) -> Callable[[Any], Operand]:
        return cast(Callable[[Any], Operand], self.compile(node))  # The dimension check has made sure.

    def _unary(self, node: Unary) -> Evaluate:
        operand = self._operand(node.operand)
        if node.operator == "-":
            return lambda scope: -operand(scope)
        return lambda scope: negated(settled(operand(scope)))

    def _logic(self, node: Binary) -> Evaluate:
        left, right = self.compile(node.left), self.compile(node.right)
        decisive, combine = (False, operator.and_) if node.operator == "and" else (True, operator.or_)

        def logic(scope: Any) -> Value:
            first = left(scope)
            if type(first) is not bool:
                first = settled(first)
            if first is decisive:
                return decisive
            return right(scope) if type(first) is bool else np.asarray(combine(first, right(scope)))

        return logic

    def _arithmetic(self, node: Binary) -> Evaluate:
        left, right = self._operand(node.left), self._operand(node.right)
        apply, sign, place = OPERATORS[node.operator], node.operator, node.place

        def arithmetic(scope: Any) -> Value:
            a, b = left(scope), right(scope)
            try:
                return apply(a, b)
            except (ArithmeticError, ValueError, TypeError) as error:
                return self._fault(error, sign, (a, b), place)

        return arithmetic

    def _fault(self, error: Exception, operation: str, values: tuple[Value, ...], place: Place) -> Value:
        if isinstance(error, TypeError):
            fix = "a varying load can only be multiplied by, divided by or added to a steady value"
            raise Problem("arithmetic", f"`{operation}` cannot take a load that varies here", place, fix)
        if self.unbounded and operation in WITHOUT_FAULTS:
            return elementwise(lambda *single: float(WITHOUT_FAULTS[operation](*single)), *values)
        if isinstance(error, ZeroDivisionError) or (operation == "^" and values[0] == 0):
            raise Problem("arithmetic", "division by zero", place)
        if isinstance(error, OverflowError):
            raise Problem("arithmetic", f"overflow: the result of `{operation}` is too large a number", place)
        shown = " and ".join(f"{value:.6g}" for value in values if isinstance(value, float))
        raise Problem("arithmetic", f"`{operation}` has no real value for {shown}", place)

    def _options(self, node: Expression) -> tuple[str, ...]:
        if isinstance(node, Call) and node.function == "peek":
            node = node.arguments[0]
        kind = self.kind_of(node.name) if isinstance(node, Name) and node.name not in self.constants else None
        return kind.options if kind else ()

    def _comparison(self, node: Comparison) -> Evaluate:
        if len(node.operators) > 1:
            head = Comparison(node.operators[:1], node.operands[:2], node.place)
            return self._logic(
                Binary("and", head, Comparison(node.operators[1:], node.operands[1:], node.place), node.place)
            )
        first, second = node.operands
        compare, words = _COMPARE[node.operators[0]], self._options(first)
        left, right = self.compile(first, () if words else self._options(second)), self.compile(second, words)
        looks_up: bool | None = None  # Found when first needed, since start-up time counts.

        def comparison(scope: Any) -> Value:
            nonlocal looks_up
            a, b = left(scope), right(scope)
            of_arrays = np.ndarray in (type(a), type(b))
            if of_arrays and looks_up is None:
                looks_up = _looks_up(node)
            # Over many cycles, a key outside a table gives NaN, which would compare as false and so go unnoticed.
            if of_arrays and looks_up and any(np.any(side != side) for side in (a, b)):
                raise Problem("out-of-range", "for some cycle, a key lies outside a table that is compared", node.place)
            try:
                return compared(compare, a, b)
            except TypeError as error:
                return self._fault(error, node.operators[0], (a, b), node.place)

        return comparison

    def _conditional(self, node: Conditional, words: tuple[str, ...]) -> Evaluate:
        condition, key = self.compile(node.condition), id(node)
        compiled: dict[bool, Evaluate] = {}

        def branch(taken: bool) -> Evaluate:
            # Compiled when first taken: most branches of a ruleset never are, and start-up time counts.
            chosen = node.then if taken else node.otherwise
            compiled[taken] = _constant(0.0) if chosen is None else self.compile(chosen, words)
            return compiled[taken]

        def conditional(scope: Any) -> Value:
            taken = condition(scope)
            if type(taken) is not bool:
                taken = settled(taken)
            scope.tracker.trace.append((key, taken))
            if type(taken) is bool:
                return (compiled.get(taken) or branch(taken))(scope)
            return merged(taken, *((compiled.get(side) or branch(side))(scope) for side in (True, False)))

        return conditional

    def _items(self, node: Items) -> Evaluate:
        items = [self.compile(item) for item in node.items]

        def listed(scope: Any) -> Value:
            value = ListValue(item(scope) for item in items)
            value.written = node
            return value

        return listed

    def _call(self, node: Call) -> Evaluate:
        name, key = node.function, id(node)
        if name in QUERIES:
            return self._about_a_name(node)
        if name == NOT_IN_TABLE:
            return self._not_in_table(node)
        if name == "one_of":
            chooser = self.compile(node.arguments[0])
            options = frozenset(word.name if isinstance(word, Name) else word[0] for word in node.arguments[1:])
            return lambda scope: chooser(scope) in options
        if name not in (*MATHEMATICS, *REDUCTIONS, *_TABLE_FUNCTIONS, "interpolate", "interpolate_log", "invert_log"):
            assert self.form is not None, f"`{name}` is not a function"
            return self.form(node)
        arguments = [self.compile(argument) for argument in node.arguments]
        function = MATHEMATICS.get(name) or _TABLE_FUNCTIONS.get(name)

        def call(scope: Any) -> Value:
            values: list[Any] = [argument(scope) for argument in arguments]
            try:
                if function is not None:
                    return function(*values)
                if name in REDUCTIONS:
                    scope.tracker.trace.append((key, type(over := values[0]) is np.ndarray))
                    return over_cycles(REDUCTIONS[name], over) if type(over) is np.ndarray else over
                value, segment = lookup_tables.interpolate(node, *values)
            except (ArithmeticError, ValueError, TypeError) as error:
                return self._fault(error, name, tuple(values), node.place)
            scope.tracker.trace.append((key, segment))
            return value

        return call

    def _not_in_table(self, node: Call) -> Evaluate:
        """An array's element may belong to a branch that is not taken, so there the result is NaN."""
        reason, *written = node.arguments
        keys = [self.compile(key) for key in written]

        def not_in_table(scope: Any) -> Value:
            values = [key(scope) for key in keys]
            if any(type(value) is np.ndarray for value in values):
                return math.nan
            said = (_key_text(key, value, scope) for key, value in zip(written, values, strict=True))
            raise Problem("out-of-range", f"{reason[0]} for {' and '.join(said)}", node.place)

        return not_in_table

    def _about_a_name(self, node: Call) -> Evaluate:
        subject = node.arguments[0]
        assert isinstance(subject, Name)
        if node.function == "as_of":
            precedence = self.compile(node.arguments[1])
            return lambda scope: scope.as_of(subject.name, precedence(scope))
        if node.function != "at":
            return operator.methodcaller(node.function, subject.name)
        changes = {name: self.compile(value, self._options(Name(name, node.place))) for name, value in node.keywords}

        def at(scope: Any) -> Value:
            trial = scope.trial({name: value(scope) for name, value in changes.items()})
            value: Value = trial.get(subject.name)
            if type(value) is not np.ndarray:
                scope.tracker.trial = trial
            return value

        return at


def _looks_up(node: Expression) -> bool:
    return any(isinstance(inner, Call) and inner.function in (NOT_IN_TABLE, "interpolate") for inner in walk(node))


def _constant(value: Value) -> Evaluate:
    return lambda scope: value


def _key_text(key: Expression, value: Value, scope: Any) -> str:
    kind = scope.book.kind_of(key.name) if isinstance(key, Name) else None
    if isinstance(value, float):
        value = in_usual_unit(value, kind.dimension) if kind and kind.dimension else f"{value:.6g} in SI units"
    return f"{to_text(in_project_units(key))} = {value}"


def value_of(expression: LinkedExpression, scope: Any) -> Value:
    """Evaluates an expression of a ruleset, which is compiled the first time."""
    if expression.compiled is None:
        expression.compiled = Compiler(unbounded=expression.unbounded).compile(expression.tree)
    value: Value = expression.compiled(scope)
    return value


def holds(condition: LinkedExpression | None, scope: Any) -> Condition:
    """Where a condition of a ruleset holds. One that is left out holds everywhere."""
    return condition is None or settled(value_of(condition, scope))
