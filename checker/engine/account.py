"""The account of a check: what became of each value that its spec or a user's ruleset states.

A value bears on what is judged; or it is set aside for a reason that the record gives; or it is an error.
Nothing has to opt in: only a declared reason, or a `role` that can do no harm, keeps an unused value from that error.
"""

import contextlib
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from checker.engine import clauses, dependence
from checker.engine.assembly import Plan
from checker.engine.clauses import Missing
from checker.engine.compiler import holds
from checker.engine.dependence import Reads
from checker.engine.scope import Given, Scope
from checker.language.diagnostics import Place, Problem
from checker.link.rulebook import EVERYTHING, Declaration, LinkedExpression
from checker.model.record import SetAside

_UNUSED = "This check has no use for it."


class Results(NamedTuple):
    """What each requirement and expectation read, with its subject, and what each of the method's usual results did.

    `unworked` are the usual results that could not be worked out.
    """

    judged: list[tuple[str, Reads]]
    usual: dict[str, Reads]
    unworked: tuple[str, ...]


class StatedValue(NamedTuple):
    """A value that a spec gives, or without `given`, one that a user's rule or default states."""

    declaration: Declaration
    place: Place
    given: Given | None = None


class Exemption(NamedTuple):
    """A policy's reason why an input may have no effect. A user's also serves the factors for that input."""

    reason: str
    by_user: bool


class Account:
    """What became of each stated value of one check.

    `answered` are the given names for whose idleness there is a reason, so that no warning need follow.
    """

    def __init__(self, plan: Plan, scope: Scope, results: Results) -> None:
        self.plan, self.scope, self.book, self.results = plan, scope, scope.book, results
        self.errors: list[Problem] = []
        self.warnings: list[Problem] = []
        self.ignored: list[str] = []
        self.answered: set[str] = set()
        self._reasons: dict[str, str] = {}
        self._ignore_lines = {name.name: name.place for name in plan.ignored}
        for value in self._stated_values():
            self._settle(value)
        for name, by in (plan.displaced | scope.displaced).items():
            self._settle_displaced(name, by)
        for foreign in plan.foreign:
            self._settle_foreign(*foreign[:3])

    @property
    def set_aside(self) -> tuple[SetAside, ...]:
        return tuple(SetAside(name=name, reason=reason) for name, reason in self._reasons.items())

    def _stated_values(self) -> Iterator[StatedValue]:
        for name, given in self.plan.givens.items():
            yield StatedValue(self.book.declared(name), given.field.place, given)
        for name, rules in self.book.users_rules.items():
            if name not in self.plan.givens and name not in self.scope.displaced:
                applying = (linked for linked in rules if linked.when is None or self._holds(linked.when))
                if linked := next(applying, None):
                    yield StatedValue(self.book.declared(name), linked.rule.place)

    def _settle(self, value: StatedValue) -> None:
        declaration, name = value.declaration, value.declaration.name
        if name in self._ignore_lines and not self._was_used(name):
            self.ignored.append(name)
            self._set_aside(name, "The criterion ignores it.")
        elif name in self._ignore_lines:
            message = f"`ignore {name}` has no effect: this method takes `{name}` into account"
            self.warnings.append(Problem("idle-ignore", message, self._ignore_lines[name]))
        elif any(dependence.uses(reads, name) for reads in self._verdict):
            return
        elif not any(dependence.uses(reads, name) for _, reads in self.results.judged):
            self._settle_unused(value)
        elif not (declaration.is_harmless or declaration.is_own or self._excuse(value)):
            self.errors.append(self._dropped(value))

    @cached_property
    def _verdict(self) -> list[Reads]:
        """What the lines read that judge the method's results, or a user's own.

        Beside them, a line on an input or on a side result must not make up for a value that the method drops.
        """
        judged, usual = self.results.judged, self.results.usual
        by_method = [any(dependence.uses(reads, result) for result in usual) for _, reads in judged]
        return [
            reads
            for (subject, reads), is_main in zip(judged, by_method, strict=True)
            if is_main or not any(by_method) or self.book.declared(subject).is_own
        ]

    def _excuse(self, value: StatedValue) -> object:
        """Any reason why a value need not bear on the method's results."""
        declaration, name = value.declaration, value.declaration.name
        reason = self._cover(name) or self._unrequired(name) or self._declared_reason(declaration)
        return reason or declaration.judged or self._mild(value) or self._unworked(declaration)

    def _settle_displaced(self, name: str, by: str) -> None:
        """A displaced value leaves a gap if what displaced it has no effect itself."""
        self._reasons.setdefault(name, f"It is inherited, and the later `{by}` displaces it.")
        lost, heir = self.book.declared(name), self.book.declared(by)
        if lost.is_harmless or heir.is_harmless or name in self.plan.givens or by not in self.plan.givens:
            return
        if self._was_used(by) or not self._weakens(heir) or name in self._ignore_lines:
            return
        if not (self._cover(name) or self._cover(by) or self._exemption(lost) or self._unworked(lost)):
            message = f"the later `{by}` displaces the inherited `{name}`, but has no effect on this check itself"
            fix = f"state `{name}` again beside `{by}`; or write `ignore {name}` in the criterion"
            self.errors.append(Problem("dropped-input", message, self.plan.givens[by].field.place, fix))

    def _settle_unused(self, value: StatedValue) -> None:
        declaration, name = value.declaration, value.declaration.name
        if cover := self._cover(name):
            self._set_aside(name, f"The given `{cover.declaration.name}` stands in for it.")
            self._warn_if_swallowed(value, cover)
        elif declaration.is_harmless or (declaration.judged and value.given is None):
            if not (value.given and value.given.in_material):
                self._reasons[name] = self._unrequired(name) or self._declared_reason(declaration) or _UNUSED
        elif reason := self._unrequired(name) or self._declared_reason(declaration) or self._mild(value):
            self._set_aside(name, reason)
        elif declaration.is_own and declaration.weakens is None:
            self._settle_own(value)
        elif reason := self._unworked(declaration):
            self._set_aside(name, reason)
        else:
            self.errors.append(self._dropped(value))

    def _set_aside(self, name: str, reason: str) -> None:
        self._reasons[name] = reason
        self.answered.add(name)

    def _was_used(self, name: str) -> bool:
        return any(dependence.uses(reads, name) for reads in (*self._verdict, *self.results.usual.values()))

    def _holds(self, condition: LinkedExpression) -> bool:
        """A condition that cannot be tested gives no reason."""
        with contextlib.suppress(Problem):
            return holds(condition, self.scope) is not False
        return False

    def _cover(self, name: str) -> StatedValue | None:
        """The given value that went into the results in place of this one."""
        for other, given in self.plan.givens.items():
            if name in self.book.covered_by(other) and self._was_used(other) and not self._was_used(name):
                return StatedValue(self.book.declared(other), given.field.place, given)
        return None

    def _warn_if_swallowed(self, hidden: StatedValue, cover: StatedValue) -> None:
        """Whoever wrote a value in another block may not have known of the one that stands in for it."""
        assert cover.given is not None
        if (
            hidden.declaration.is_harmless
            or self._own_reason(hidden.declaration)
            or not self._weakens(hidden.declaration)
        ):
            return
        if (given := hidden.given) is not None:
            is_later = cover.given.kind == given.kind and cover.given.precedence > given.precedence
            is_later |= given.in_material and not cover.given.in_material
            if (
                cover.given.block == given.block
                or (given.restates and cover.declaration.role != "total")
                or (is_later and cover.declaration.role != "total")
            ):
                return
        name, total = hidden.declaration.name, cover.declaration.name
        where = "in another block" if given else "by the ruleset"
        message = f"`{name}` is stated {where}, and has no effect: the given `{total}` stands in for it"
        fix = f"if `{total}` allows for it, write `ignore {name}` in the criterion; otherwise leave `{total}` out"
        self.warnings.append(Problem("swallowed-input", message, hidden.place, fix))

    def _unrequired(self, name: str) -> str | None:
        result = next((result for result, reads in self.results.usual.items() if dependence.uses(reads, name)), None)
        if result == name:
            return "Nothing that is required or expected depends on it."
        return result and f"It bears on `{result}`, but on nothing that is required or expected."

    def _unworked(self, declaration: Declaration) -> str | None:
        if declaration.always_weakens:
            return None
        result = next((r for r in self.results.unworked if declaration.name in self.book.needs(r)), None)
        return result and f"It bears at most on `{result}`, which is not required and was not worked out."

    def _declared_reason(self, declaration: Declaration) -> str | None:
        # What excuses a condition excuses its factor.
        conditions = [condition for condition in declaration.covers if declaration.role != "total"]
        if reason := self._exemption(declaration):
            return reason
        if ignored := [c for c in conditions if c in self._ignore_lines and c in self.plan.givens]:
            return f"The criterion ignores `{ignored[0]}`, for which it stands."
        return next((found.reason for c in conditions if (found := self._exempt.get(c)) and found.by_user), None)

    def _own_reason(self, declaration: Declaration) -> str | None:
        """The reason that one of the input's `set_aside` clauses gives."""
        holding = (c for c in declaration.clauses if c.keyword == "set_aside" and self._holds(c.condition))
        return next((clauses.worded(self.scope, clause.message) for clause in holding), None)

    def _exemption(self, declaration: Declaration) -> str | None:
        """The input's own reason, or that of a policy."""
        found = self._exempt.get(declaration.name) or self._exempt.get(EVERYTHING)
        return self._own_reason(declaration) or (found.reason if found else None)

    @cached_property
    def _exempt(self) -> dict[str, Exemption]:
        """What the policies that hold exempt from this check."""
        found: dict[str, Exemption] = {}
        for linked in self.book.policies:
            if linked.exempt and (linked.when is None or self._holds(linked.when)):
                for name, reason in linked.exempt.items():
                    if name not in found or not (linked.view.built_in or found[name].by_user):
                        reason = reason or f"The policy `{linked.policy.name}` exempts it from this check."
                        found[name] = Exemption(reason, by_user=not linked.view.built_in)
        return found

    def _weakens(self, declaration: Declaration) -> bool:
        with contextlib.suppress(Problem):
            return holds(declaration.weakens, self.scope) is not False
        return True

    def _mild(self, value: StatedValue) -> str | None:
        if value.given is None:
            try:
                self.scope.peek(value.declaration.name)
            except Missing:
                return "Its rule needs an input that this check neither has nor needs."
            except Problem:
                return None
        return None if self._weakens(value.declaration) else "As stated, it does not weaken the part."

    def _settle_own(self, value: StatedValue) -> None:
        """A user's own name acts through the user's rules, and those are accounted for in their turn."""
        declaration, name = value.declaration, value.declaration.name
        if readers := self.book.readers(name):
            self._reasons[name] = f"It is read for `{'`, `'.join(readers)}`, which this check's results do not need."
        elif value.given is None or self.scope.used(name):
            self._reasons[name] = "Nothing that is required or expected depends on it."
        elif declaration.favourable:
            self.errors.append(self._dropped(value))
        else:
            self._reasons[name] = "No rule reads it."

    def _settle_foreign(self, name: str, place: Place, declaration: Declaration) -> None:
        """A field that only another ruleset knows."""
        rules = f"`rules = {self.book.name}`"
        if name in self._ignore_lines:
            self.ignored.append(name)
            self._set_aside(name, "The criterion ignores it.")
            return
        self._reasons[name] = f"It is not part of {rules}."
        if not declaration.is_harmless and (declaration.weakens or declaration.favourable):
            message = f"`{name}` is given, but it is not part of {rules}, so it has no effect"
            fix = f"choose the rules that have it, or write `ignore {name}` in the criterion"
            self.warnings.append(Problem("foreign-input", message, place, fix))
            self.answered.add(name)

    def _dropped(self, value: StatedValue) -> Problem:
        name, stated = value.declaration.name, "given" if value.given else "stated by the ruleset"
        message = (
            f"`{name}` is {stated}, but this check's method and `rules = {self.book.name}` cannot take it into account"
        )
        remedy = value.declaration.remedy or "choose a method or rules that can"
        return Problem("dropped-input", message, value.place, f"{remedy}; or write `ignore {name}` in the criterion")
