"""Values that were given in place of their rules, and that hide a later change of what those rules read."""

import contextlib
from collections.abc import Iterable, Iterator, Mapping
from typing import cast

from checker.engine import clauses, dependence
from checker.engine.account import Account
from checker.engine.ancestry import Former, worked_names
from checker.engine.scope import Given, Scope
from checker.engine.values import Value, is_number
from checker.language.diagnostics import Problem
from checker.language.syntax import Call, walk
from checker.link.rulebook import LinkedPolicy
from checker.model.record import LOCAL

_NOTICEABLE = 0.02
"""A smaller change is within the rounding of a factor that was read off a chart."""
_MOST_NAMED = 3


def outdated_values(account: Account, policies: Iterable[LinkedPolicy]) -> Iterator[Problem]:
    """A warning for each given value whose rule has moved away from it since, to the part's loss."""
    scope = account.scope
    for former in account.plan.formers:
        given = scope.givens.get(former.name)
        if given is None or LOCAL in given.marks or not account.why.verdict_uses(former.name):
            continue
        answered = account.swallowed | account.why.ignore_lines.keys()
        causes = [name for name in _causes(former, account) if name not in answered]
        if causes and not _has_its_own_warning(former.name, scope, policies):
            name, changed = former.name, "`, `".join(causes[:_MOST_NAMED])
            message = f"the `{name}` of {given.block} was given before `{changed}` changed, and hides that change"
            fix = f"state `{name}` again where the change is made, or leave it out"
            yield Problem("outdated-input", message, given.field.place, fix)


def _causes(former: Former, account: Account) -> list[str]:
    """The changed fields by which the rule has moved away from the given value; none if it has not."""
    scope, book = account.scope, account.book
    if former.other_material and "replaces_library" in scope.givens[former.name].marks:
        return ["material"]
    local = {name for name, given in scope.givens.items() if LOCAL in given.marks} | scope.fixed
    fields = {name: was for name, was in former.fields.items() if name not in local}
    is_judged = False
    for name in filter(account.why.verdict_uses, worked_names(former.name, book)):
        with contextlib.suppress(Problem):
            now, then = (_by_the_rules(former.name, scope, other) for other in ({}, fields))
            values = then.peek(name), now.peek(name), _with(scope, fields).peek(name), scope.peek(name)
            is_judged = True
            if _has_drifted(values, book.declared(name).favourable):
                reads = dependence.joined(then.entries[name].reads, now.entries[name].reads)
                changed = [other for other in fields if _differs(fields[other], scope.givens.get(other))]
                used = [other for other in changed if dependence.uses(reads, other)]
                return used or [other for other in changed if dependence.depends_on(reads, other)]
    return ["material"] if former.other_material and not is_judged else []


def _with(scope: Scope, fields: Mapping[str, Given | None]) -> Scope:
    """The check with these other fields. It shares all that does not depend on them, as a trial does."""
    givens = {name: given for name, given in {**scope.givens, **fields}.items() if given is not None}
    other = Scope(scope.book, givens, scope.run, scope.evaluator, scope)
    other.changed = dependence.changes(fields)
    return other


def _by_the_rules(name: str, scope: Scope, fields: Mapping[str, Given | None]) -> Scope:
    """The check with these other fields, and without the given value of `name`."""
    other = _with(scope, {**fields, name: None})
    if scope.book.declared(name).role != "total":
        return other
    # A total spares the spec its conditions, such as how a thread is made, but its rule needs some.
    covered = map(scope.book.declared, sorted(scope.book.covered_by(name)))
    open_choices = [found for found in covered if len(found.favourable) > 1 and not other.defined(found.name)]
    return other.trial({found.name: found.favourable[-1] for found in open_choices if found.kind.options})


def _has_drifted(values: tuple[Value, ...], favourable: tuple[str, ...]) -> bool:
    """`values` are the rule's then and now, and the given one then and now, for a formula may follow by itself.

    Without a `favourable` way, the rule must have moved away from the given value, whichever way that is.
    """
    if len(numbers := [value for value in values if is_number(value)]) < len(values):
        return False
    then, now, given_then, given = cast(list[float], numbers)
    if given_then != 0:
        then = then * given / given_then
    is_lower = favourable == ("higher",) if favourable else now < given
    slack = _NOTICEABLE * abs(now)
    return bool(now + slack < min(then, given) if is_lower else now - slack > max(then, given))


def _differs(was: Given | None, given: Given | None) -> bool:
    return not (was and given and was.prepared.text == given.prepared.text and not given.prepared.overridden)


def _has_its_own_warning(name: str, scope: Scope, policies: Iterable[LinkedPolicy]) -> bool:
    """Whether a policy that asks where the value was inherited from has spoken already."""
    for clause in (clause for linked in policies for clause in linked.clauses if clause.keyword == "warn"):
        calls = (node for node in walk(clause.condition.tree) if isinstance(node, Call))
        if any(call.function == "precedence" and call.arguments[0][0] == name for call in calls):
            with contextlib.suppress(Problem):
                if clauses.tripped(scope, clause) is not False:
                    return True
    return False
