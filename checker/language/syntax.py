"""The expression tree. The same tree is dimension-checked, evaluated, recorded and typeset."""

from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeAlias

from checker.language.diagnostics import Place


class Number(NamedTuple):
    """A number with its unit. `value` is in coherent SI; `digits` and `unit` are as typed."""

    value: float
    digits: str
    unit: str
    place: Place


class Text(NamedTuple):
    """A string; with `bare`, a word of a choice."""

    value: str
    place: Place
    bare: bool = False


class Name(NamedTuple):
    """A quantity, a word of a choice, or one of `pi`, `infinite`, `true` and `false`."""

    name: str
    place: Place


class Unary(NamedTuple):
    """An operator with one operand. `operator` is `-` or `not`."""

    operator: str
    operand: "Expression"
    place: Place


class Binary(NamedTuple):
    """An operator with two operands. `operator` is one of `+ - * / ^ and or`."""

    operator: str
    left: "Expression"
    right: "Expression"
    place: Place


class Comparison(NamedTuple):
    """A chain such as `a < b <= c`, with one operand more than operators."""

    operators: tuple[str, ...]
    operands: tuple["Expression", ...]
    place: Place


class Conditional(NamedTuple):
    """An `if` expression.

    Without `otherwise`, a false condition leaves the term out: it counts as zero and is not printed.
    """

    condition: "Expression"
    then: "Expression"
    otherwise: "Expression | None"
    place: Place


class Call(NamedTuple):
    function: str
    arguments: tuple["Expression", ...]
    keywords: tuple[tuple[str, "Expression"], ...]
    place: Place


class Items(NamedTuple):
    """A list `[a, b]`, or with `pair` a bracketed `(a, b)`."""

    items: tuple["Expression", ...]
    pair: bool
    place: Place


Expression: TypeAlias = Number | Text | Name | Unary | Binary | Comparison | Conditional | Call | Items


class Statement(NamedTuple):
    """Any statement, before it is built into a model. A field's keyword is `=`.

    `names` holds the lists of names, and `values` the expressions (None where an optional one is left out).
    `modifier` is the `export`, `hook` or `override` before it.
    """

    keyword: str
    place: Place
    names: tuple[tuple[Name, ...], ...] = ()
    values: tuple[Expression | None, ...] = ()
    body: tuple["Statement", ...] = ()
    modifier: str = ""


CONSTANTS: dict[str, float | bool] = {"pi": 3.141592653589793, "infinite": float("inf"), "true": True, "false": False}


def children(node: Expression) -> tuple[Expression, ...]:
    match node:
        case Unary():
            return (node.operand,)
        case Binary():
            return (node.left, node.right)
        case Comparison():
            return node.operands
        case Conditional():
            return (node.condition, node.then) + (() if node.otherwise is None else (node.otherwise,))
        case Call():
            return node.arguments + tuple(value for _, value in node.keywords)
        case Items():
            return node.items
    return ()


def walk(node: Expression) -> Iterator[Expression]:
    """Every node, parents first, left to right."""
    pending = [node]
    while pending:
        current = pending.pop()
        yield current
        pending.extend(reversed(children(current)))


def names_in(node: Expression) -> tuple[str, ...]:
    """The names that an expression mentions, once each, in order."""
    return tuple(dict.fromkeys(n.name for n in walk(node) if isinstance(n, Name) and n.name not in CONSTANTS))


def rebuilt(node: Expression, change: Callable[[Expression], Expression]) -> Expression:
    """`node` with `change` applied to each of its children."""
    match node:
        case Unary():
            return Unary(node.operator, change(node.operand), node.place)
        case Binary():
            return Binary(node.operator, change(node.left), change(node.right), node.place)
        case Comparison():
            return Comparison(node.operators, tuple(map(change, node.operands)), node.place)
        case Conditional():
            otherwise = None if node.otherwise is None else change(node.otherwise)
            return Conditional(change(node.condition), change(node.then), otherwise, node.place)
        case Call():
            keywords = tuple((key, change(value)) for key, value in node.keywords)
            return Call(node.function, tuple(map(change, node.arguments)), keywords, node.place)
        case Items():
            return Items(tuple(map(change, node.items)), node.pair, node.place)
    return node
