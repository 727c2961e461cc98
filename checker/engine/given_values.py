"""What is wrong with given values in themselves, whatever is asked of them."""

from collections.abc import Iterator

from checker.engine import clauses
from checker.engine.clauses import Missing
from checker.engine.scope import Scope
from checker.engine.values import Condition
from checker.language.diagnostics import Problem
from checker.link.rulebook import LinkedClause


def wrong_values(scope: Scope) -> Iterator[Problem]:
    """A test that needs a name which is not there is passed over."""
    for name in scope.givens:
        try:
            scope.get(name)
            for linked in scope.book.declared(name).clauses:
                if linked.keyword in ("valid", "refuse") and (where := _tested(scope, linked)) is not False:
                    raise clauses.objection(scope, linked, name, where, given=True)
        except Missing:
            continue
        except Problem as problem:
            yield problem


def _tested(scope: Scope, linked: LinkedClause) -> Condition:
    try:
        return clauses.tripped(scope, linked)
    except Missing:
        return False
