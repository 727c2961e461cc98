"""Inherited values that a later field takes away."""

import contextlib
from typing import NamedTuple, cast

from checker.engine.compiler import value_of
from checker.engine.scope import Given, Prepared, Scope
from checker.engine.values import Value, is_number
from checker.language.diagnostics import Problem
from checker.link.rulebook import Rulebook


class Displacement(NamedTuple):
    """The field `by` took away the value `lost`, which was stated when that field's value was `earlier`.

    Without `lost`, it was a default of a user's ruleset.
    """

    by: str
    lost: Prepared | None = None
    earlier: Prepared | None = None

    @property
    def shape(self) -> object:
        """What checks must share in order to be evaluated as one batch."""
        return self.by, id(self.lost), id(self.earlier)


def displace(givens: dict[str, Given], book: Rulebook, library_only: bool = False) -> dict[str, tuple[str, Given]]:
    """Takes away the inherited values that a later field states in another way, or whose condition it changes.

    Gives those that a user wrote, each after the name that displaced it.
    """
    displaced = {}
    for name, given in list(givens.items()):
        for other in book.declared(name).displaces:
            inherited = givens.get(other)
            if inherited is None or inherited.precedence >= given.precedence:
                continue
            is_library = "library" in inherited.marks
            allows_for_it = given.since <= inherited.precedence and name in book.covered_by(other)
            if (is_library or not library_only) and not allows_for_it:
                del givens[other]
                if not is_library:
                    displaced[other] = name, inherited
    return displaced


def raises_the_factor(name: str, displacement: Displacement, scope: Scope) -> bool:
    """Whether the rules give a higher factor than the displaced one, though its condition is not known to be better."""
    by, _, earlier = displacement
    with contextlib.suppress(Problem):
        was, now = _lost_value(name, displacement, scope), scope.peek(name)
        if is_number(was) and is_number(now) and now > was:
            before = scope.trial({by: earlier.evaluate(scope)}).peek(name) if earlier else now
            return not (is_number(before) and now > before)
    return False


def lowers_the_factor(name: str, displacement: Displacement, scope: Scope) -> bool:
    """Whether the rules give a lower factor than the displaced one, which may have held more than they know."""
    with contextlib.suppress(Problem):
        was, now = _lost_value(name, displacement, scope), scope.peek(name)
        return bool(is_number(was) and is_number(now) and now < was)
    return False


def departed_from_its_rule(name: str, displacement: Displacement, scope: Scope) -> bool:
    """Whether the displaced value was over a tenth from what the rules give, both before the change and after it."""
    by, _, earlier = displacement
    with contextlib.suppress(Problem):
        if earlier and is_number(was := _lost_value(name, displacement, scope)):
            worked = scope.peek(name), scope.trial({by: earlier.evaluate(scope)}).peek(name)
            return all(is_number(value) and _is_far(cast(float, value), cast(float, was)) for value in worked)
    return False


def _is_far(value: float, was: float) -> bool:
    return abs(value - was) > 0.1 * abs(was)


def _lost_value(name: str, displacement: Displacement, scope: Scope) -> Value:
    lost = displacement.lost
    return lost.evaluate(scope) if lost else value_of(scope.book.users_rules[name][0].parts["default"], scope)
