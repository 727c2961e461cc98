"""Puts a check together from its four blocks and its ruleset."""

import contextlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from checker.engine.ancestry import Former, formers
from checker.engine.clauses import is_shipped
from checker.engine.compiler import Evaluate
from checker.engine.displacement import Displacement, displace
from checker.engine.fields import Lets
from checker.engine.frequencies import angular_frequencies, speeds_in_rpm
from checker.engine.goals import Goal
from checker.engine.scope import Given, Prepared
from checker.language import limits
from checker.language.diagnostics import Place, Problem, did_you_mean
from checker.language.forms import Argument
from checker.language.kinds import NUMBER, Kind
from checker.language.parser import parse_expression
from checker.language.printing import to_text
from checker.language.syntax import Expression, Name, Number, Text, names_in
from checker.link.library import ROOT_RULESET
from checker.link.namespace import Inherited, Lineage, Namespace
from checker.link.rulebook import Declaration, Rulebook
from checker.model.bodies import collecting
from checker.model.record import BlockKind, Part
from checker.model.spec import Block, CheckLine, Expect, Field, Require

_LINKS = {"material": "component", "rules": "criterion"}
"""The two fields that name a declaration, and the block in which each stands."""
_ABOVE_ANY_MATERIAL = 100


class ExpectedValue(NamedTuple):
    """An `expect` line. With `relative`, the tolerance is a share of the expected value."""

    name: Name
    text: str
    expected: Evaluate
    tolerance: float
    relative: bool


class Foreign(NamedTuple):
    """A field that the check's ruleset lacks, with its declaration in another."""

    name: str
    place: Place
    declaration: Declaration
    kind: BlockKind


@dataclass
class Plan:
    """A check that is ready to be evaluated, unless it has `problems`.

    `displaced` maps each inherited field that was taken away to how that came about.
    `formers` say what has changed since each value was given in place of its rule.
    `assembler` prepares the fields of the part's locations, which are known only once it is evaluated.
    """

    id: str
    line: CheckLine
    book: Rulebook | None = None
    rules_given_in: str | None = None
    parts: list[Part] = field(default_factory=list)
    givens: dict[str, Given] = field(default_factory=dict)
    foreign: list[Foreign] = field(default_factory=list)
    displaced: dict[str, Displacement] = field(default_factory=dict)
    formers: tuple[Former, ...] = ()
    requires: tuple[Require, ...] = ()
    goals: tuple[Goal, ...] = ()
    expected: list[ExpectedValue] = field(default_factory=list)
    shown: tuple[Name, ...] = ()
    ignored: tuple[Name, ...] = ()
    problems: list[Problem] = field(default_factory=list)
    lineages: list[Lineage] = field(default_factory=list)
    assembler: "Assembler | None" = None

    def places(self) -> dict[str, Place]:
        """Where each field stands."""
        return {name: given.field.place for name, given in self.givens.items()} | {
            f.name: f.place for f in self.foreign
        }


class Contribution(NamedTuple):
    """What one block, with its ancestors, brings to a check under one ruleset."""

    part: Part
    givens: dict[str, Given]
    foreign: list[Foreign]
    displaced: dict[str, Displacement]
    goals: tuple[Goal, ...]
    problems: list[Problem]


def check_id(component: Name, loading: Name, criterion: Name) -> str:
    return f"{component.name}/{loading.name}/{criterion.name}"


def requirement_text(require: Require) -> str:
    return f"{require.name.name} {require.operator} {to_text(require.limit)}"


class Assembler:
    def __init__(self, namespace: Namespace) -> None:
        self.namespace, self.lets = namespace, Lets(namespace)
        self._lineages_met: set[int] = set()
        self._prepared: dict[tuple[int, Rulebook], Prepared] = {}
        self._contributions: dict[tuple[int, Rulebook], Contribution] = {}
        self._local_fields: dict[tuple[str, Place], Expression] = {}

    @cached_property
    def as_written(self) -> "Assembler":
        """That of the spec without `--set`."""
        return Assembler(self.namespace.as_written) if self.namespace.as_written else self

    def plan(
        self, line: CheckLine, component: Name, loading: Name, criterion: Name, *, standard: "Assembler | None" = None
    ) -> Plan:
        """Puts one check together.

        With `standard`, the criterion and its rules are those of that other spec, and its fields come first.
        """
        judging = standard or self
        plan = Plan(check_id(component, loading, criterion), line, assembler=self)
        lineages: dict[str, Lineage] = {}
        for kind, name in (("component", component), ("loading", loading), ("criterion", criterion)):
            with collecting(plan.problems):
                lineages[kind] = (judging if kind == "criterion" else self).namespace.lineage(kind, name)
        with collecting(plan.problems):
            if "component" in lineages and (material := self.material(lineages["component"])):
                lineages = {"material": material} | lineages
        if (judge := lineages.get("criterion")) is None:
            return plan
        plan.lineages = list(lineages.values())
        plan.requires, plan.ignored = judge.joined("requires"), judge.joined("ignored")
        plan.shown = judge.joined("shown") + line.shown
        plan.rules_given_in = _label(judge.fields["rules"]) if "rules" in judge.fields else None
        if not plan.requires and not line.expects:
            message = f"nothing is checked: `{criterion.name}` has no `require`, and the check no `expect`"
            plan.problems.append(
                Problem("nothing-required", message, line.place, "add a line such as `require life >= 1e6`")
            )
        with collecting(plan.problems):
            plan.book, faults = judging.book(judge)
            plan.problems += faults
            for lineage in lineages.values():
                contribution = (judging if lineage is judge else self).contribution(lineage, plan.book)
                if standard and lineage is judge:
                    plan.givens = {
                        name: given for name, given in plan.givens.items() if name not in contribution.givens
                    }
                self._add(plan, contribution)
            if standard:
                with collecting(plan.problems):
                    standard.impose_settings(plan, plan.book, component, loading)
            displace(plan.givens, plan.book, library_only=True)
            plan.problems += speeds_in_rpm(plan.givens, plan.book)
            plan.problems += angular_frequencies(plan.givens, plan.book)
            for expect in line.expects:
                with collecting(plan.problems):
                    plan.expected.append(self._expected(expect, plan.book))
            self._known(line.shown, plan.book, plan.problems)
            if not (standard or plan.problems):
                plan.formers = tuple(formers(plan.lineages, plan.givens, plan.book, self, self.as_written))
        return plan

    def givens_of(self, lineages: Iterable[Lineage], book: Rulebook) -> dict[str, Given]:
        """The fields of these blocks together, whatever may be wrong or missing in them."""
        givens: dict[str, Given] = {}
        for lineage in lineages:
            givens |= self._contributed(lineage, book).givens
        displace(givens, book, library_only=True)
        return givens

    def impose_settings(self, plan: Plan, book: Rulebook, component: Name, loading: Name) -> None:
        """Replaces the settings in another spec's part and loading with ours: they say how a part is judged.

        Those of a material go with it, so they are replaced only if the material is the same.
        """
        ours = [self.namespace.lineage("component", component), self.namespace.lineage("loading", loading)]
        if (material := self.material(ours[0])) and material.blocks[-1].name == plan.parts[0].name:
            ours.append(material)
        kinds = {lineage.blocks[-1].kind for lineage in ours}
        stated = {name: given for lineage in ours for name, given in self.contribution(lineage, book).givens.items()}
        for name, given in list(plan.givens.items()):
            if given.kind in kinds and book.declared(name).role == "setting":
                del plan.givens[name]
        plan.givens |= {name: given for name, given in stated.items() if book.declared(name).role == "setting"}

    def material(self, component: Lineage) -> Lineage | None:
        link = component.fields.get("material")
        return link and self.namespace.lineage("material", _linked_name(link.field))

    def book(self, criterion: Lineage) -> tuple[Rulebook, list[Problem]]:
        link = criterion.fields.get("rules")
        return self.namespace.book(_linked_name(link.field) if link else Name(ROOT_RULESET, criterion.blocks[-1].place))

    def has_contributed(self, lineage: Lineage) -> bool:
        return id(lineage) in self._lineages_met

    def contribution(self, lineage: Lineage, book: Rulebook) -> Contribution:
        """For a check, which reports its problems."""
        self._lineages_met.add(id(lineage))
        return self._contributed(lineage, book)

    def _contributed(self, lineage: Lineage, book: Rulebook) -> Contribution:
        if (id(lineage), book) not in self._contributions:
            found = Contribution(_part(lineage), {}, [], {}, (), [])
            for inherited in lineage.fields.values():
                with collecting(found.problems):
                    self._take(inherited, book, found)
            for name, (by, lost) in displace(found.givens, book).items():
                found.displaced[name] = Displacement(by, lost.prepared, self._as_of(by, lost, lineage, book))
            goals = []
            for require in lineage.joined("requires"):
                with collecting(found.problems):
                    limit = self._compared(require.name, require.limit, "require", book)[0]
                    lets = {name: self.lets[name] for name in names_in(require.limit) if name in self.lets}
                    goals.append(Goal(require, requirement_text(require), limit, lets))
                    if bound := book.declared(require.name.name).bound:
                        cautious = require._replace(name=Name(bound, require.name.place))
                        goals.append(Goal(cautious, requirement_text(cautious), limit, lets))
            ignored = (name for name in lineage.joined("ignored") if self._other_book(name.name, book) is None)
            self._known((*lineage.joined("shown"), *ignored), book, found.problems)
            self._contributions[id(lineage), book] = found._replace(goals=tuple(goals))
        return self._contributions[id(lineage), book]

    def local_contribution(self, fields: Mapping[str, Argument], place: Place, book: Rulebook) -> Contribution:
        """What the fields of one location bring to a check. They come after those of any block."""
        block = Block(kind="component", name="", place=place)
        found = Contribution(Part(kind="component", name=""), {}, [], {}, (), [])
        for name, argument in fields.items():
            with collecting(found.problems):
                if (key := (argument.text, argument.place)) not in self._local_fields:
                    self._local_fields[key] = parse_expression(*key)
                given = Field(name, self._local_fields[key], argument.place)
                self._take(Inherited(given, block, limits.EXTENDS_DEPTH + 2), book, found)
        return found

    def _as_of(self, name: str, given: Given, lineage: Lineage, book: Rulebook) -> Prepared | None:
        """The value that a field had in the block where `given` stands."""
        blocks = lineage.blocks[: given.precedence % _ABOVE_ANY_MATERIAL]
        with contextlib.suppress(Problem):
            for earlier in (found for block in reversed(blocks) for found in block.fields if found.name == name):
                return self._prepare(earlier, book)
        return None

    def _take(self, inherited: Inherited, book: Rulebook, into: Contribution) -> None:
        given, block = inherited.field, inherited.block
        if given.name in _LINKS:
            if block.kind != _LINKS[given.name]:
                raise Problem("misplaced", f"`{given.name}` belongs in a {_LINKS[given.name]}", given.place)
            return
        if given.place.file.startswith("builtin:"):
            given = given._replace(name=book.built_in_key(given.name))
        if _public(book, given.name) is None or self._is_a_users(given, book):
            if (other := self._other_book(given.name)) is None:
                raise self._unknown_field(given, book)
            self._prepare(given, other)
            if not (block.kind == "material" and other.declared(given.name).role == "constant"):
                into.foreign.append(Foreign(given.name, given.place, other.declared(given.name), block.kind))
            return
        prepared = self._prepare(given, book)
        marks = {
            "library": is_shipped(given.place),
            "set": given.overridden or prepared.overridden,
        }
        base = _ABOVE_ANY_MATERIAL * (block.kind != "material")
        into.givens[given.name] = Given(
            given,
            block.kind,
            _label(inherited),
            prepared,
            base + inherited.depth,
            inherited.earlier is not None,
            tuple(mark for mark, holds in marks.items() if holds),
            block.source,
            base + inherited.since,
            inherited.changed_at and base + inherited.changed_at,
            tuple((base + depth, number) for depth, number in self._replaced_numbers(inherited, book)),
        )

    def _replaced_numbers(self, inherited: Inherited, book: Rulebook) -> tuple[tuple[int, float], ...]:
        if (earlier := inherited.earlier) is None:
            return ()
        number = 0.0
        if book.declaration(earlier.field.name):
            with contextlib.suppress(Problem):
                number = _fixed_number(self._prepare(earlier.field, book))
        return (earlier.depth, number), *self._replaced_numbers(earlier, book)

    def _other_book(self, name: str, unless_in: Rulebook | None = None) -> Rulebook | None:
        """The first ruleset that has a public name."""
        if unless_in and _public(unless_in, name):
            return None
        return next((other for other in self.namespace.all_books() if _public(other, name)), None)

    def _is_a_users(self, given: Field, book: Rulebook) -> bool:
        """Whether the field is for another ruleset of the spec, whose own name a later built-in one shares."""
        if not self.namespace.rulesets or is_shipped(given.place) or not book.symbols.is_later_built_in(given.name):
            return False
        return any(other.symbols.is_users(given.name) for other in self.namespace.own_books())

    def _prepare(self, given: Field, book: Rulebook) -> Prepared:
        if (entry := (id(given.value), book)) not in self._prepared:
            declaration = book.declaration(given.name)
            assert declaration is not None
            if declaration.judged:
                slip = f": did you mean `design_{given.name}`?" if book.declaration(f"design_{given.name}") else ""
                fix = f"to set a limit on it, write `require {given.name} >= …` or `<= …`"
                raise Problem("result-given", f"`{given.name}` is a result and cannot be given{slip}", given.place, fix)
            self._prepared[entry] = self.lets.prepare(given.value, declaration.kind, f"`{given.name}`", book)
        return self._prepared[entry]

    def _unknown_field(self, given: Field, book: Rulebook) -> Problem:
        known = [
            *_LINKS,
            "title",
            "source",
            "note",
            *(name for other in self.namespace.all_books() for name in other.public_names()),
        ]
        givable = [name for name in known if not ((found := book.declaration(name)) and found.judged)]
        message = f"unknown field `{given.name}`{did_you_mean(given.name, givable)}"
        return Problem(
            "unknown-field", message, given.place, "`fatigue rules basic` lists the names; for your own, write `let`"
        )

    @staticmethod
    def _add(plan: Plan, contribution: Contribution) -> None:
        plan.parts.append(contribution.part)
        plan.problems += contribution.problems
        plan.foreign += contribution.foreign
        plan.displaced |= contribution.displaced
        plan.goals += contribution.goals
        earlier = plan.givens
        plan.givens = earlier | contribution.givens
        for name in sorted(earlier.keys() & contribution.givens.keys()):
            first, second = earlier[name], contribution.givens[name]
            if "library" in first.marks:
                plan.givens[name] = replace(second, replaces=True, marks=(*second.marks, "replaces_library"))
            else:
                places = f"in {first.block} at {first.field.place} and in {second.block} at {second.field.place}"
                plan.problems.append(Problem("given-twice", f"`{name}` is given twice: {places}", second.field.place))

    def _subject(self, name: Name, book: Rulebook) -> Declaration:
        if declaration := _public(book, name.name):
            return declaration
        if name.name in self.lets:
            raise Problem("requirement", f"`{name.name}` is a `let`, not a quantity of the check", name.place)
        other = self._other_book(name.name)
        hint = f": `rules = {other.name}` has it" if other else did_you_mean(name.name, book.public_names())
        raise Problem(
            "unknown-name",
            f"unknown name `{name.name}` under `rules = {book.name}`{hint}",
            name.place,
            subject=name.name,
        )

    def _known(self, names: Iterable[Name], book: Rulebook, problems: list[Problem]) -> None:
        for name in names:
            with collecting(problems):
                self._subject(name, book)

    def _compared(self, name: Name, other: Expression, keyword: str, book: Rulebook) -> tuple[Evaluate, Kind]:
        kind = self._subject(name, book).kind
        if kind.form not in ("quantity", "load"):
            raise Problem(
                "requirement",
                f"`{keyword}` takes a number or a quantity, but `{name.name}` is {kind.words()}",
                name.place,
            )
        kind = kind._replace(form="quantity")
        prepared = self.lets.prepare(other, kind, what := f"what `{name.name}` is compared with", book)
        if prepared.variables:
            fix = "put what scatters into a field, such as `design_life`, and require `failure_probability`"
            raise Problem("misplaced", f"{what} cannot be random", other.place, fix)
        return prepared.evaluate, kind

    def _expected(self, expect: Expect, book: Rulebook) -> ExpectedValue:
        expected, kind = self._compared(expect.name, expect.value, "expect", book)
        text, within = f"{expect.name.name} = {to_text(expect.value)}", expect.tolerance
        if within is None:
            if to_text(expect.value) != "infinite":
                raise Problem(
                    "expectation", "`expect` needs a tolerance", expect.name.place, "add one such as `within 0.5 %`"
                )
            return ExpectedValue(expect.name, text, expected, 0.0, relative=False)
        written = (
            self.namespace.lets[within.name].value if isinstance(within, Name) and within.name in self.lets else within
        )
        relative = isinstance(written, Number) and written.unit == "%"
        wanted = NUMBER if relative else kind._replace(difference=True)
        tolerance = self.lets.prepare(within, wanted, "the tolerance", None).evaluate(None)
        if not (isinstance(tolerance, float) and 0 <= tolerance < float("inf")):
            raise Problem("expectation", "a tolerance must be finite and not negative", within.place)
        return ExpectedValue(expect.name, f"{text} within {to_text(within)}", expected, tolerance, relative)


def _public(book: Rulebook, name: str) -> Declaration | None:
    declaration = book.declaration(name)
    return None if declaration is None or declaration.internal else declaration


def _linked_name(link: Field) -> Name:
    if isinstance(link.value, Name | Text):
        return Name(link.value[0], link.value.place)
    raise Problem("dimension", f"`{link.name}` must be a name, not `{to_text(link.value)[:40]}`", link.place)


def _fixed_number(prepared: Prepared) -> float:
    """The value of a field that is a number in any check, or 0."""
    value = prepared.evaluate(None) if prepared.constant else None
    return float(value) if isinstance(value, int | float) else 0.0


def _label(inherited: Inherited) -> str:
    return f"{inherited.block.kind} {inherited.block.name}"


def _part(lineage: Lineage) -> Part:
    latest = lineage.blocks[-1]
    return Part(
        kind=latest.kind,
        name=latest.name,
        title=next((block.title for block in reversed(lineage.blocks) if block.title), ""),
        source=next((block.source for block in reversed(lineage.blocks) if block.source), ""),
        notes=lineage.joined("notes"),
        assumptions=lineage.joined("assumptions"),
    )
