"""The account of a check: what became of each value that its spec or a user's ruleset states.

A value bears on what is judged; or it is set aside for a reason that the record gives; or it is an error.
Nothing has to opt in: only a declared reason, or a `role` that can do no harm, keeps an unused value from that error.
"""

from collections.abc import Iterator

from checker.engine import dependence
from checker.engine.assembly import Plan
from checker.engine.displacement import Displacement, departed_from_its_rule, lowers_the_factor, raises_the_factor
from checker.engine.given_values import wrong_worked_values
from checker.engine.hidden_names import misspelt
from checker.engine.reasons import Reasons, Results, StatedValue
from checker.engine.scope import Scope
from checker.language.diagnostics import Place, Problem
from checker.link.rulebook import Declaration
from checker.model.record import LOCAL, SetAside

_LIFE = "life"
_UNUSED = "This check has no use for it."
_UNUSED_CONSTANT = "The material states it, but no result of this check depends on it."


class Account:
    """What became of each stated value of one check.

    `answered` are the given names for whose idleness there is a reason, so that no warning need follow.
    `swallowed` are those of which a warning says that another stands in for them.
    """

    def __init__(self, plan: Plan, scope: Scope, results: Results) -> None:
        self.plan, self.scope, self.book, self.results = plan, scope, scope.book, results
        self.errors: list[Problem] = []
        self.warnings: list[Problem] = []
        self.ignored: list[str] = []
        self.answered: set[str] = set()
        self.swallowed: set[str] = set()
        self._reasons: dict[str, str] = {}
        self._constants: list[str] = []
        self.why = Reasons(plan, scope, results)
        for value in self._stated_values():
            self._settle(value)
        defaults = {name: Displacement(by) for name, by in scope.displaced.items()}
        for name, displacement in (defaults | plan.displaced).items():
            self._settle_displaced(name, displacement)
        for foreign in plan.foreign:
            self._settle_foreign(*foreign[:3])
        self.errors += wrong_worked_values(scope)

    def set_aside(self, consulted: frozenset[str]) -> tuple[SetAside, ...]:
        """A material's constant has served if it was `consulted` at all, as for a warning about the method's range."""
        unread = [] if self.errors else [name for name in self._constants if name not in consulted]
        reasons = self._reasons | dict.fromkeys(unread, _UNUSED_CONSTANT)
        return tuple(SetAside(name=name, reason=reason) for name, reason in reasons.items())

    def _stated_values(self) -> Iterator[StatedValue]:
        for name, given in self.plan.givens.items():
            yield StatedValue(self.book.declared(name), given.field.place, given)
        for name, rules in self.book.users_rules.items():
            if name not in self.plan.givens and name not in self.scope.displaced:
                applying = (linked for linked in rules if linked.when is None or self.why.holds(linked.when))
                if linked := next(applying, None):
                    yield StatedValue(self.book.declared(name), linked.rule.place)

    def _settle(self, value: StatedValue) -> None:
        declaration, name = value.declaration, value.declaration.name
        if name in self.why.ignore_lines and not self.why.was_used(name):
            self.ignored.append(name)
            self._set_aside(name, "The criterion ignores it.")
        elif name in self.why.ignore_lines:
            message = f"`ignore {name}` has no effect: this method takes `{name}` into account"
            self.warnings.append(Problem("idle-ignore", message, self.why.ignore_lines[name]))
        elif cover := self._cover_for_the_whole(value):
            message = f"`{name}` is stated for this place, but the `{cover}` of the whole part stands in for it"
            fix = f"state `{cover}` in the component and again for this place, or leave it out"
            self.errors.append(Problem("dropped-input", message, value.place, fix))
        elif any(dependence.uses(reads, name) for reads in self.why.verdict):
            return
        elif not any(dependence.uses(reads, name) for _, reads in self.results.judged):
            self._settle_unused(value)
        elif not (declaration.is_harmless or declaration.is_own or self.why.excuse(value)):
            self.errors.append(self._dropped(value))

    def _cover_for_the_whole(self, value: StatedValue) -> str | None:
        """What hides a location's own weakening. A value that is the same everywhere cannot allow for that."""
        declaration = value.declaration
        if not value.given or LOCAL not in value.given.marks or declaration.is_harmless:
            return None
        for other, given in self.plan.givens.items():
            hides = LOCAL not in given.marks and declaration.name in self.book.covered_by(other)
            if hides and self.why.verdict_uses(other) and self.why.weakens(declaration):
                return None if self.why.own_reason(declaration) else other
        return None

    def _settle_displaced(self, name: str, displacement: Displacement) -> None:
        """A displaced value leaves a gap if what displaced it has no effect itself, or a milder one."""
        by = displacement.by
        self._reasons.setdefault(name, f"It is inherited, and the later `{by}` displaces it.")
        lost, heir = self.book.declared(name), self.book.declared(by)
        if name in self.plan.givens or by not in self.plan.givens:
            return
        if name in self.why.ignore_lines or not self.why.weakens(heir):
            return
        message, place = f"the later `{by}` displaces the inherited `{name}`", self.plan.givens[by].field.place
        fix = f"state `{name}` again beside `{by}`; or write `ignore {name}` in the criterion"
        if heir.is_harmless:
            by_its_rule = by in self.book.covered_by(name) and self.why.verdict_uses(name)
            if by_its_rule and departed_from_its_rule(name, displacement, self.scope):
                message += ", which held more than its rule knows"
                self.warnings.append(Problem("displaced-input", message, place, fix))
        elif lost.is_harmless:
            eased = lost.favourable == ("lower",) and self.why.was_used(name)
            if eased and lowers_the_factor(name, displacement, self.scope):
                self.warnings.append(Problem("displaced-input", f"{message}, and gives a lower one", place, fix))
        elif self.why.was_used(by):
            if lost.favourable == ("higher",) and raises_the_factor(name, displacement, self.scope):
                self.warnings.append(Problem("displaced-input", f"{message}, and gives a higher one", place, fix))
        elif by in self.answered and not (
            self.why.cover(name) or self.why.cover(by) or self.why.exemption(lost) or self.why.unworked(lost)
        ):
            message += ", but has no effect on this check itself"
            self.errors.append(Problem("dropped-input", message, place, fix))

    def _settle_unused(self, value: StatedValue) -> None:
        declaration, name = value.declaration, value.declaration.name
        if cover := self.why.cover(name):
            self._set_aside(name, f"The given `{cover.declaration.name}` stands in for it.")
            self._warn_if_swallowed(value, cover)
        elif declaration.is_harmless or (declaration.judged and value.given is None):
            self._settle_harmless(value)
        elif self._was_sought_in_vain(value):
            message = f"the ruleset's `{name}` cannot act: its rule reads a quantity that would itself follow from it"
            fix = f"work it out from the inputs, or write `ignore {name}` in the criterion"
            self.errors.append(Problem("dropped-input", message, value.place, fix))
        elif reason := self.why.unrequired(name) or self.why.declared_reason(declaration) or self.why.mild(value):
            self._set_aside(name, reason)
            self._warn_if_short_of_the_life(value)
        elif declaration.is_own and declaration.weakens is None:
            self._settle_own(value)
        elif reason := self.why.unworked(declaration):
            self._set_aside(name, reason)
        else:
            self.errors.append(self._dropped(value))

    def _settle_harmless(self, value: StatedValue) -> None:
        """A library's material has constants for every method, so only those that the spec states are listed."""
        declaration, name, given = value.declaration, value.declaration.name, value.given
        if given and given.in_material:
            if "library" not in given.marks:
                self._constants.append(name)
            return
        self._reasons[name] = self.why.unrequired(name) or self.why.declared_reason(declaration) or _UNUSED
        if self.why.own_reason(declaration):
            self.answered.add(name)

    def _was_sought_in_vain(self, value: StatedValue) -> bool:
        """Whether the verdict asked for a user's rule that cannot count as stated. No reason that follows is sound."""
        name = value.declaration.name
        if value.given or value.declaration.is_own or self.scope.stated(name):
            return False
        return any(dependence.depends_on(reads, name) for reads in self.why.verdict) and not self.why.mild(value)

    def _set_aside(self, name: str, reason: str) -> None:
        self._reasons[name] = reason
        self.answered.add(name)

    def _warn_if_swallowed(self, hidden: StatedValue, cover: StatedValue) -> None:
        """Whoever wrote a value in another block may not have known of the one that stands in for it."""
        assert cover.given is not None
        declaration, in_material = hidden.declaration, hidden.given and hidden.given.in_material
        if declaration.is_harmless and (in_material or not declaration.favourable or not hidden.given):
            return
        if self.why.own_reason(declaration) or not self.why.weakens(declaration):
            return
        if (given := hidden.given) is not None:
            is_later = cover.given.kind == given.kind and cover.given.precedence >= given.since
            is_later |= given.in_material and not cover.given.in_material
            if cover.given.block == given.block or (is_later and cover.declaration.role != "total"):
                return
        name, total = hidden.declaration.name, cover.declaration.name
        where = "in another block" if given else "by the ruleset"
        message = f"`{name}` is stated {where}, and has no effect: the given `{total}` stands in for it"
        fix = f"if `{total}` allows for it, write `ignore {name}` in the criterion; otherwise leave `{total}` out"
        self.swallowed.add(name)
        self.warnings.append(Problem("swallowed-input", message, hidden.place, fix))

    def _warn_if_short_of_the_life(self, value: StatedValue) -> None:
        """Where the life is judged, a harmful value should not end in some other result that is merely shown."""
        declaration, life = value.declaration, self.book.built_in_key(_LIFE)
        reached = [reads for reads in self.results.usual.values() if dependence.uses(reads, declaration.name)]
        if not reached or declaration.is_own or not any(dependence.uses(reads, life) for reads in self.why.verdict):
            return
        if any(dependence.uses(reads, life) for reads in reached):
            return
        if self.why.weakens(declaration) and not self.why.declared_reason(declaration):
            message = f"`{declaration.name}` bears on a result that is shown, but not on the `life` that is judged"
            self.warnings.append(
                Problem("unused-input", message, value.place, "leave it out, or choose rules that use it")
            )

    def _settle_own(self, value: StatedValue) -> None:
        """A user's own name acts through the user's rules, and those are accounted for in their turn."""
        declaration, name = value.declaration, value.declaration.name
        if readers := self.book.readers(name):
            self._reasons[name] = f"It is read for `{'`, `'.join(readers)}`, which this check's results do not need."
        elif value.given is None or self.scope.used(name):
            self._reasons[name] = "Nothing that is required or expected depends on it."
            if not self.scope.used(name):
                self.warnings += misspelt(self.book, name, value.place)
        elif declaration.favourable:
            self.errors.append(self._dropped(value))
        else:
            self._reasons[name] = "No rule reads it."

    def _settle_foreign(self, name: str, place: Place, declaration: Declaration) -> None:
        """A field that only another ruleset knows."""
        rules = f"`rules = {self.book.name}`"
        if name in self.why.ignore_lines:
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
