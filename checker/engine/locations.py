"""Judges a part at each of the locations that its ruleset lists, and makes one evaluation of them all.

Each location is a whole check, with its own account. The worst is worked in full, and each requirement stands as it
does where it is worst. An error at any location is the check's.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from checker.engine import clauses, dependence
from checker.engine.assembly import Plan
from checker.engine.compiler import holds
from checker.engine.context import Context, Site
from checker.engine.evaluation import Evaluation, LocalFields
from checker.engine.given_values import wrong_values
from checker.engine.goals import Margin
from checker.engine.local_plans import LOCATIONS, local_plan, local_scope, locations_of
from checker.engine.location import JudgedLocation, Location
from checker.engine.outdated import outdated_at_locations
from checker.engine.scope import Entry, Given, Scope
from checker.engine.values import Opaque
from checker.language.diagnostics import Problem
from checker.model.record import SetAside

_SEVERITY, _JUDGED, _FIXES = "location_severity", "judged_locations", "location_fixes"
_MOST_NAMED = 3


class _Local(NamedTuple):
    location: Location
    plan: Plan
    found: Evaluation

    def fields(self) -> dict[str, Given]:
        own = self.location.implied.keys() | self.location.written.keys()
        return {name: given for name, given in self.plan.givens.items() if name in own}


def at_every_location(plan: Plan, whole: Scope, judge: Callable[[Plan, Scope], Evaluation]) -> Evaluation:
    whole.tracker.plan = plan
    key, errors = whole.book.built_in_key(LOCATIONS), list(wrong_values(whole))
    try:
        listed = [] if errors else locations_of(whole)
    except Problem as problem:
        errors = [problem]
    if errors:
        return Evaluation(whole, [], errors, refused=True)
    every = [_evaluated(plan, whole, location, judge) for location in listed]
    judged = [local for local in every if local.location.loaded]
    if failure := _failure(every, len(judged)):
        return failure
    worked = _worst(judged)
    standing = [_standing(local, local is worked) for local in every]
    for local in judged:
        _apply_late_policies(local.found, standing)
    if failure := _failure(every, len(judged)):
        return failure
    for n, warning in outdated_at_locations(plan, whole, [local.found.scope for local in judged]):
        if not any(isinstance(said, Problem) and said.place == warning.place for said in judged[n].found.remarks):
            judged[n].found.remarks.append(warning)
    found = replace(worked.found, sites=_labelled(worked), locations=list(_local_fields(every)))
    found.worked_at = next(n for n, local in enumerate(every) if local is worked)
    _take_margins(found, worked, judged)
    found.set_aside = (*_set_aside_everywhere(plan, judged), *_set_aside_locally(every))
    found.ignored = tuple(dict.fromkeys(name for local in judged for name in local.found.ignored))
    found.consulted = frozenset().union(*(local.found.consulted for local in judged))
    found.remarks = [*whole.entries[key].remarks, *_remarks(worked, judged), *_unread(judged)]
    key = whole.book.built_in_key(_JUDGED)
    found.scope.entries[key] = Entry(key, Opaque(standing))
    return found


def _failure(every: list[_Local], total: int) -> Evaluation | None:
    if not (failed := [local for local in every if local.found.errors]):
        return None
    errors = _placed([(local, error) for local in failed for error in local.found.errors], total)
    return replace(failed[0].found, errors=errors, margins={}, expected={}, sites=_labelled(failed[0]))


def _apply_late_policies(found: Evaluation, standing: list[JudgedLocation]) -> None:
    """The clauses of the policies that wait to know how every location stands."""
    book = found.scope.book
    key = book.built_in_key(_JUDGED)
    scope = found.scope.trial({key: Opaque(standing)})
    for linked in book.policies:
        if not (linked.when and key in linked.when.names):
            continue
        try:
            if scope.tracker.reading.without_use(holds, linked.when, scope) is False:
                continue
            for clause in (clause for clause in linked.clauses if clause.is_guard):
                if (where := clauses.tripped(scope, clause)) is not False:
                    raise clauses.objection(scope, clause, linked.policy.name, where)
        except Problem as problem:
            found.errors.append(problem)
            return
        found.remarks += clauses.remarks(scope, linked.clauses, linked.policy.name)


def _evaluated(plan: Plan, whole: Scope, location: Location, judge: Callable[[Plan, Scope], Evaluation]) -> _Local:
    local = local_plan(plan, whole.book, location)
    scope = local_scope(whole, local, location)
    if location.loaded and not local.problems:
        found = judge(local, scope)
        for name, fix in location.values.get(_FIXES, {}).items():
            for error in (error for error in found.errors if f"`{name}`" in (error.cause or error.message)):
                error.fix = fix
        return _Local(location, local, found)
    errors = local.problems or list(wrong_values(scope))
    return _Local(location, local, Evaluation(scope, [], errors, refused=True))


def _labelled(local: _Local) -> list[Site]:
    return [_with_label(local, site) for site in local.found.sites]


def _with_label(local: _Local, site: Site) -> Site:
    return site._replace(label=", ".join(filter(None, (local.location.label, site.label))))


def _local_margins(local: _Local) -> dict[int, Margin]:
    """Those that depend on the location."""
    scope = local.found.scope
    while scope.level and scope.parent:
        scope = scope.parent
    return {
        n: worst[0]
        for n, worst in local.found.margins.items()
        if worst
        and dependence.is_stale(local.found.goal_reads[n], scope.changed)
        and not scope.book.declared(local.plan.goals[n].name).whole_check
    }


def _worst(judged: list[_Local]) -> _Local:
    """The one with the highest utilisation. Its next highest breaks a tie, and then the ruleset's severity."""

    def usage(local: _Local) -> list[tuple[bool, float]]:
        goals, margins = local.plan.goals, _local_margins(local)
        shares = ((m.unmet, goals[n].utilisation(m.value, m.limit)) for n, m in margins.items())
        return sorted(((unmet, share or 0.0) for unmet, share in shares if unmet or share), reverse=True)

    highest = max(map(usage, judged))
    tied = [local for local in judged if usage(local) == highest]

    def severity(local: _Local) -> Any:
        return local.found.scope.peek(local.found.scope.book.built_in_key(_SEVERITY))

    return max(tied, key=severity) if len(tied) > 1 else tied[0]


def _take_margins(found: Evaluation, worked: _Local, judged: list[_Local]) -> None:
    found.margins, held, entries = {}, set(found.scope.known()), set(found.entries)
    for n in worked.found.margins:
        margins = [(worst, local) for local in (worked, *judged) if (worst := local.found.margins[n])]
        (margin, site), local = max(margins, key=lambda pair: pair[0][0][:2])
        if not any(n in _local_margins(other) for other in judged):
            site = Site("", found.sites[0].context)
        elif site is worked.found.sites[0]:
            site = found.sites[0]
        else:
            site = _with_label(local, site)
            # The record holds only the steps that differ there, so it must hold the shared ones that they need.
            entries |= held.intersection(local.found.entries)
        found.margins[n] = margin, site
    found.entries = sorted(entries, key=lambda entry: entry.serial)


def _standing(local: _Local, is_worked: bool) -> JudgedLocation:
    context = Context(local.found.scope) if local.location.loaded else None
    return JudgedLocation(local.location, context, _local_margins(local), is_worked)


def _by_name(every: list[_Local]) -> dict[str, list[_Local]]:
    groups = defaultdict(list)
    for local in every:
        groups[local.location.name].append(local)
    return groups


def _local_fields(every: list[_Local]) -> Iterator[LocalFields]:
    for name, group in _by_name(every).items():
        judged = [local for local in group if local.location.loaded]
        entries: dict[str, Entry] = {}
        for local in (*judged, *group):
            written = local.location.written
            entries = {key: entry for key, entry in local.found.scope.entries.items() if key in written} | entries
        replacing = frozenset(key for local in judged for key in local.found.replacing)
        if group[0].location.written:
            yield LocalFields(name, list(entries.values()), replacing)


def _unread(judged: list[_Local]) -> Iterator[Problem]:
    for where, group in _by_name(judged).items():
        for name, given in group[0].fields().items():
            if name not in group[0].location.implied and not any(name in local.found.consulted for local in group):
                yield Problem("unused-input", f"at the {where}: the check does not use `{name}`", given.field.place)


def _reasons(local: _Local) -> dict[str, str]:
    return {entry.name: entry.reason for entry in local.found.set_aside}


def _set_aside_everywhere(plan: Plan, judged: list[_Local]) -> Iterator[SetAside]:
    """A value of the whole part acts if it acts anywhere."""
    reasons = [(local, _reasons(local)) for local in judged]
    for name in dict.fromkeys([*plan.givens, *(name for _, found in reasons for name in found)]):
        shared = [(local, found) for local, found in reasons if name not in (*local.fields(), *local.location.written)]
        if shared and all(found.get(name) for _, found in shared):
            yield SetAside(name=name, reason=_each_reason([(local, found[name]) for local, found in shared]))
        elif not shared and name in plan.givens:
            yield SetAside(name=name, reason="Every place that is judged states its own.")


def _each_reason(reasons: list[tuple[_Local, str]]) -> str:
    """A reason that holds only at some locations names the first of them."""
    places: dict[str, dict[str, None]] = defaultdict(dict)
    for local, reason in reasons:
        places[reason][local.location.name] = None
    if len(places) == 1:
        return reasons[0][1]
    return " ".join(
        _at(first + f" and {len(others)} more" * bool(others), reason) for reason, (first, *others) in places.items()
    )


def _at(where: str, reason: str) -> str:
    return f"At the {where}: {reason[0].lower()}{reason[1:]}"


def _set_aside_locally(every: list[_Local]) -> Iterator[SetAside]:
    for where, group in _by_name(every).items():
        reasons = [_reasons(local) for local in group if local.location.loaded]
        for name in group[0].location.written:
            if all(name in found for found in reasons):
                reason = reasons[0][name] if reasons else "It carries no load."
                yield SetAside(name=name, reason=_at(where, reason))


def _remarks(worked: _Local, judged: list[_Local]) -> Iterator[Problem | str]:
    """The notes of the location that is worked, and the warnings of all."""
    yield from (remark for remark in worked.found.remarks if isinstance(remark, str))
    warnings = [(local, remark) for local in judged for remark in local.found.remarks if isinstance(remark, Problem)]
    # That something has no effect at one location says nothing of the part.
    everywhere = set.intersection(*({w.message for other, w in warnings if other is local} for local in judged))
    warnings = [
        (local, w)
        for local, w in warnings
        if w.message in everywhere or not (w.code == "idle-ignore" or w.message.startswith(local.location.idle))
    ]
    yield from _placed(warnings, len(judged))


def _placed(problems: list[tuple[_Local, Problem]], total: int) -> list[Problem]:
    """Each problem once. One that does not hold at every location says at which it does."""
    groups: dict[object, list[tuple[_Local, Problem]]] = defaultdict(list)
    for local, problem in problems:
        groups[problem.code, problem.cause or problem.message, problem.place].append((local, problem))
    placed = []
    for group in groups.values():
        (first, problem), names = group[0], list(dict.fromkeys(local.location.name for local, _ in group))
        if len(names) > 1 and len({id(local) for local, _ in group if local.location.loaded}) >= total:
            placed.append(problem)
            continue
        others = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
        message = f"at the {', the '.join(names[:_MOST_NAMED])}{others}: {problem.message}"
        placed.append(Problem(problem.code, message, problem.place or first.location.place, problem.fix))
    return placed
