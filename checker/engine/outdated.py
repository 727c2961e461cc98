"""Values that were given in place of their rules, and that hide a later change of what those rules read."""

import contextlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import cast

from checker.engine import clauses, dependence
from checker.engine.account import Account
from checker.engine.ancestry import Former, holds_values, worked_names
from checker.engine.assembly import Assembler, Plan
from checker.engine.dependence import Reads
from checker.engine.local_plans import local_plan, local_scope, locations_of
from checker.engine.scope import Entry, Given, Scope
from checker.engine.values import Condition, Value, is_number
from checker.language.diagnostics import Problem
from checker.language.syntax import Call, walk
from checker.link.rulebook import LinkedPolicy, LinkedRule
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
            yield _warning(given, causes)


def outdated_at_locations(plan: Plan, whole: Scope, scopes: Sequence[Scope]) -> Iterator[tuple[int, Problem]]:
    """The same for the values that locations state, and for those of a whole part whose locations have changed.

    Each warning comes after the index of its scope. A value is held against the worst place for which it was given.
    """
    ignored = {name.name for name in plan.ignored}
    for former in plan.formers:
        changed = [name for name, was in former.fields.items() if _differs(was, whole.givens.get(name))]
        lists = [name for name in changed if holds_values(name, whole.book)]
        is_a_list, earlier = holds_values(former.name, whole.book), None
        for n, scope in enumerate(scopes):
            own = (name for name, given in scope.givens.items() if LOCAL in given.marks and "set" not in given.marks)
            for name in filter(scope.used, own if is_a_list else [former.name] if lists else []):
                if name not in scope.givens or not (worked := list(filter(scope.used, worked_names(name, scope.book)))):
                    continue
                earlier = _former_locations(plan, whole, former) if earlier is None else earlier
                given, reads = scope.givens[name], None
                for then in (then for then in earlier if _is_the_same(then.givens.get(name), given)):
                    if (reads := _drift(name, worked, then, scope)[0]) is None:
                        break
                if reads is not None:
                    named = [other for other in changed if other in lists or dependence.uses(reads, other)]
                    if causes := [other for other in named if other not in ignored]:
                        yield n, _warning(given, causes)


def _is_the_same(one: Given | None, other: Given) -> bool:
    return one is not None and (one.field.place, one.prepared.text) == (other.field.place, other.prepared.text)


def _former_locations(plan: Plan, whole: Scope, former: Former) -> list[Scope]:
    """Their scopes; none if the former part cannot take the loading."""
    givens = {name: given for name, given in {**whole.givens, **former.fields}.items() if given is not None}
    then = Scope(whole.book, givens, whole.run, whole.evaluator)
    then.tracker.plan = plan = replace(plan, givens=givens, assembler=cast(Assembler, former.writer))
    with contextlib.suppress(Problem):
        loaded = (location for location in locations_of(then) if location.loaded)
        return [local_scope(then, local_plan(plan, then.book, location), location) for location in loaded]
    return []


def _warning(given: Given, causes: list[str]) -> Problem:
    name, changed = given.field.name, "`, `".join(causes[:_MOST_NAMED])
    owner = "" if LOCAL in given.marks else f" of {given.block}"
    message = f"the `{name}`{owner} was given before `{changed}` changed, and hides that change"
    fix = f"state `{name}` again where the change is made, or leave it out"
    return Problem("outdated-input", message, given.field.place, fix)


def _causes(former: Former, account: Account) -> list[str]:
    """The changed fields by which the rule has moved away from the given value; none if it has not."""
    scope = account.scope
    if former.other_material and "replaces_library" in scope.givens[former.name].marks:
        return ["material"]
    local = {name for name, given in scope.givens.items() if LOCAL in given.marks} | scope.fixed
    fields = {name: was for name, was in former.fields.items() if name not in local}
    worked = list(filter(account.why.verdict_uses, worked_names(former.name, account.book)))
    reads, is_judged = _drift(former.name, worked, _with(scope, fields), scope)
    if reads is None:
        return ["material"] if former.other_material and not is_judged else []
    changed = [other for other in fields if _differs(fields[other], scope.givens.get(other))]
    used = [other for other in changed if dependence.uses(reads, other)]
    return used or [other for other in changed if dependence.depends_on(reads, other)]


def _drift(name: str, worked: list[str], before: Scope, after: Scope) -> tuple[Reads | None, bool]:
    """What the rule reads that has moved away from the given value, if one has; and whether any could be compared."""
    is_judged = False
    for other in worked:
        favourable = after.book.declared(other).favourable
        with contextlib.suppress(Problem):
            given = before.peek(other), after.peek(other)
            then, now = (_by_the_rules(name, other, scope) for scope in (before, after))
            if isinstance(then, Entry) and isinstance(now, Entry):
                is_judged = True
                if _has_drifted((then.value, now.value, *given), favourable):
                    return dependence.joined(then.reads, now.reads), True
                if _knows_of_it(then, now):
                    continue
            if not _are_equal(*given):
                continue  # A formula that follows the change by itself.
            if trend := _trend(other, before, after):
                was, has = trend
                if _has_drifted((was.value, has.value, was.value, was.value), favourable):
                    return has.reads, is_judged
            elif isinstance(then, Entry) and isinstance(now, Problem) and now.code == "out-of-range":
                return then.reads, is_judged  # Nothing shows that the value still holds.
    return None, is_judged


def _are_equal(one: Value, other: Value) -> bool:
    return bool(is_number(one) and is_number(other) and one == other)


def _knows_of_it(then: Entry, now: Entry) -> bool:
    """Whether a rule says anything of the part: neither a factor that stays 1 nor a constant does."""
    is_constant = any(linked.parts.get("value") and not linked.parts["value"].names for linked, _ in _rules_of(now))
    return not (_are_equal(then.value, now.value) and (now.value == 1 or is_constant))


def _rules_of(entry: Entry) -> list[tuple[LinkedRule, Condition]]:
    return entry.origin if isinstance(entry.origin, list) else []


def _trend(name: str, before: Scope, after: Scope) -> tuple[Entry, Entry] | None:
    """A helper of the built-in rules that moves as the name would, then and now; if there is one, and it has moved."""
    key = after.book.built_in_key(f"trend_of_{name}")
    is_defined = after.book.declaration(key) and before.defined(key) and after.defined(key)
    return (before.entries[key], after.entries[key]) if is_defined and before.peek(key) != after.peek(key) else None


def _with(scope: Scope, fields: Mapping[str, Given | None]) -> Scope:
    """The check with these other fields. It shares all that does not depend on them, as a trial does."""
    givens = {name: given for name, given in {**scope.givens, **fields}.items() if given is not None}
    other = Scope(scope.book, givens, scope.run, scope.evaluator, scope)
    other.changed = dependence.changes(fields)
    return other


def _by_the_rules(name: str, worked: str, scope: Scope) -> Entry | Problem:
    """What `worked` comes to without the given value of `name`, or why it cannot be worked out."""
    other = _with(scope, {name: None})
    try:
        if scope.book.declared(name).role == "total":
            # A total spares the spec its conditions, such as how a thread is made, but its rule needs some.
            covered = map(scope.book.declared, sorted(scope.book.covered_by(name)))
            choices = [found for found in covered if len(found.favourable) > 1 and not other.defined(found.name)]
            other = other.trial({found.name: found.favourable[-1] for found in choices if found.kind.options})
        other.peek(worked)
    except Problem as problem:
        return problem
    return other.entries[worked]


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
