"""The scope of one check: each name is worked out on demand, once, and remembers what it read."""

import dataclasses
import itertools
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

from checker.engine import dependence
from checker.engine.compiler import Evaluate, Trace, holds
from checker.engine.dependence import NOTHING, Reading, Reads
from checker.engine.run import Run
from checker.engine.values import Array, Condition, Value, as_value
from checker.language import limits
from checker.language.diagnostics import Place, Problem
from checker.language.kinds import Kind
from checker.link.rulebook import LinkedRule, Rulebook
from checker.model.record import BlockKind, Step, Term
from checker.model.spec import Field

_SERIALS = itertools.count()


class RandomVariable(NamedTuple):
    """One call of a form that scatters. `key` is unique within a check, and `label` is for the reader."""

    key: str
    label: str
    place: Place


class Prepared(NamedTuple):
    """An expression of a spec, checked and compiled. `terms` and `note` give the `let` names in it.

    A `constant` one needs no scope. Two of equal `shape` differ only in their numbers; None is like no other.
    `speeds` are the names in it that enter a force or a torque without 2π.
    If it holds random `variables`, `evaluate` takes them at their means, and `redo` as a `DrawingScope` has them.
    """

    evaluate: Evaluate
    kind: Kind
    text: str
    constant: bool
    shape: Hashable | None
    uses: tuple[str, ...] = ()
    terms: tuple[Term, ...] = ()
    note: str = ""
    overridden: bool = False
    speeds: tuple[str, ...] = ()
    variables: tuple[RandomVariable, ...] = ()
    redo: Evaluate | None = None


@dataclass(slots=True)
class Given:
    """A field in a check's scope, from a `block` of this `kind`.

    `precedence` grows along `extends`. It `replaces` an inherited value.
    `since` is the precedence of the block that first gave this value, which later ones only restate.
    `changed_at` is the precedence of the last block that gave it another value, or 0.
    `earlier` has the precedence and number of each value that it replaces, the latest first.
    """

    field: Field
    kind: BlockKind
    block: str
    prepared: Prepared
    precedence: int = 1
    replaces: bool = False
    marks: tuple[str, ...] = ()
    source: str = ""
    since: int = 0
    changed_at: int = 0
    earlier: tuple[tuple[int, float], ...] = ()
    shape: Hashable | None = dataclasses.field(init=False)
    steps: dict[Any, Step] = dataclasses.field(init=False)
    """By value, so that the checks that share a field share its step."""

    def __post_init__(self) -> None:
        self.steps = {}
        position = self.field.name, self.kind, self.precedence, "library" in self.marks
        descent = self.replaces, self.since, self.changed_at, self.earlier
        self.shape = self.prepared.shape and (self.prepared.shape, position, descent)

    @property
    def in_material(self) -> bool:
        return self.kind == "material"


class Entry:
    """A name with its value. `origin` is a `Given`, the rules that applied (each with where), or None in a trial.

    `trace` holds the branches taken, `trial` the scope of an `at` call, and `detail` what a solver or procedure left.
    """

    __slots__ = ("detail", "name", "origin", "reads", "remarks", "serial", "trace", "trial", "value")

    def __init__(self, name: str, value: Value, reads: Reads = NOTHING) -> None:
        self.name, self.value, self.reads = name, value, reads
        self.serial = next(_SERIALS)
        self.origin: Given | list[tuple[LinkedRule, Condition]] | None = None
        self.trace: Trace = []
        self.trial: Scope | None = None
        self.detail: dict[LinkedRule, object] = {}
        self.remarks: tuple[Problem | str, ...] = ()


@dataclass(slots=True)
class Tracker:
    """The state of one check's evaluation, which its scope shares with its trials.

    `accounted` is what the check's results read, once they are known. `goals` are its requirements, and
    `demanded` all names that it asks for. `place` is that of its `check` line, and `sites` are the scopes of its sites.
    """

    reading: Reading = dataclasses.field(default_factory=Reading)
    trace: Trace = dataclasses.field(default_factory=list)
    trial: Any = None
    depth: int = 0
    trials: int = 0
    accounted: Reads = NOTHING
    check_id: str = ""
    goals: tuple[Any, ...] = ()
    demanded: tuple[str, ...] = ()
    place: Place | None = None
    sites: tuple[Any, ...] = ()
    plan: Any = None
    """Of the check, in the scope of the whole part."""


class Evaluates(Protocol):
    """What a scope needs in order to work a name out."""

    def work_out(self, scope: "Scope", name: str) -> Entry: ...
    def applies(self, scope: "Scope", name: str) -> bool: ...
    def as_written(self, given: Given) -> str: ...


class Scope:
    """The names of one check, or of a trial: the same check with some names set to other values."""

    __slots__ = (
        *("active", "book", "changed", "displaced", "entries", "evaluator", "excused"),
        *("fixed", "givens", "level", "parent", "run", "tracker"),
    )

    def __init__(
        self, book: Rulebook, givens: Mapping[str, Given], run: Run, evaluator: Evaluates, parent: "Scope | None" = None
    ) -> None:
        self.book, self.givens, self.run, self.evaluator, self.parent = book, givens, run, evaluator, parent
        self.tracker: Tracker = parent.tracker if parent else Tracker()
        self.displaced: dict[str, str] = parent.displaced if parent else _displaced_defaults(book, givens)
        self.entries: dict[str, Entry] = {}
        self.active: list[str] = []
        self.changed = NOTHING
        self.level: int = parent.level + 1 if parent else 0
        self.fixed: frozenset[str] = parent.fixed if parent else frozenset()
        self.excused: list[Array] | None = parent.excused if parent else None
        """In a search over many elements: where a rule was outside its range. The others go on."""

    def get(self, name: str) -> Value:
        entry = self.entries.get(name) or self.reusable(name) or self._work_out(name)
        self.tracker.reading.add(entry.reads)
        return entry.value

    def peek(self, name: str) -> Value:
        """The value, without its counting as used."""
        return self.tracker.reading.without_use(self.get, name)

    def size(self, name: str) -> float:
        return float(getattr(self.peek(name), "size", 1))

    def given(self, name: str) -> bool:
        self.tracker.reading.depend_on(name)
        return name in self.givens or name in self.fixed

    def stated(self, name: str) -> bool:
        """Whether it is given, or has a rule or default of a user's ruleset that applies."""
        if self.given(name):
            return True
        if not (rules := self.book.stating_rules(name)) or name in self.displaced:
            return False
        return any(self.tracker.reading.without_use(holds, linked.when, self) is not False for linked in rules)

    def defined(self, name: str) -> bool:
        """Whether it is given, or has a rule or default that applies."""
        if self.given(name):
            return True
        self._enter(name)
        try:
            return self.tracker.reading.without_use(self.evaluator.applies, self, name)
        finally:
            self._leave()

    def used(self, name: str) -> bool:
        """Whether the check's results used the name. It has a meaning only once they are known."""
        return dependence.uses(self.tracker.accounted, name)

    def asked(self, name: str) -> bool:
        """Whether the spec requires, expects or shows the name. It is for clauses: no value may turn on it."""
        return name in self.tracker.demanded

    def precedence(self, name: str) -> float:
        return float(self.givens[name].precedence) if self.given(name) and name in self.givens else 0.0

    def replaces(self, name: str) -> bool:
        return self.given(name) and name in self.givens and self.givens[name].replaces

    def changed_at(self, name: str) -> float:
        return float(self.givens[name].changed_at) if self.given(name) and name in self.givens else 0.0

    def as_of(self, name: str, precedence: float) -> float:
        """The number, since replaced, that the block of this precedence had for the name; or 0."""
        earlier = self.givens[name].earlier if self.given(name) and name in self.givens else ()
        return next((number for depth, number in earlier if depth <= precedence), 0.0)

    def from_library(self, name: str) -> bool:
        return self.given(name) and name in self.givens and "library" in self.givens[name].marks

    def trial(self, values: Mapping[str, object]) -> "Scope":
        """This scope with some names set to other values. What does not depend on them is shared."""
        if self.level >= limits.TRIAL_DEPTH + 2:
            raise Problem(
                "limit", f"searches and trials nest deeper than {limits.TRIAL_DEPTH}: does a rule need itself?"
            )
        self.tracker.trials += 1
        if self.tracker.trials > limits.TRIALS:
            raise Problem("limit", f"one check may take at most {limits.TRIALS:,} trials")
        trial = Scope(self.book, self.givens, self.run, self.evaluator, self)
        trial.fixed, trial.changed = self.fixed.union(values), dependence.changes(values)
        trial.entries = {name: Entry(name, as_value(value), dependence.using(name)) for name, value in values.items()}
        return trial

    def keep(self, entry: Entry) -> None:
        """Stores an entry here, and in each enclosing scope for which it holds too."""
        scope: Scope | None = self
        while scope is not None:
            scope.entries.setdefault(entry.name, entry)
            scope = None if dependence.is_stale(entry.reads, scope.changed) else scope.parent

    def known(self) -> list[Entry]:
        """Every entry that holds in this scope, each after those that it needs."""
        found = dict(self.entries)
        changed, scope = self.changed, self.parent
        while scope is not None:
            holding = {n: entry for n, entry in scope.entries.items() if not dependence.is_stale(entry.reads, changed)}
            found = holding | found
            changed, scope = dependence.joined(changed, scope.changed), scope.parent
        return sorted(found.values(), key=lambda entry: entry.serial)

    def reusable(self, name: str) -> Entry | None:
        """The entry of this scope, or that of an enclosing one if the changes since do not bear on it."""
        changed = NOTHING
        scope: Scope | None = self
        while scope is not None:
            if (entry := scope.entries.get(name)) is not None:
                if dependence.is_stale(entry.reads, changed):
                    break
                self.entries[name] = entry
                return entry
            changed, scope = dependence.joined(changed, scope.changed), scope.parent
        return None

    def _work_out(self, name: str) -> Entry:
        tracker = self.tracker
        self._enter(name)
        read_before, outer = tracker.reading.restart(dependence.using(name)), (tracker.trace, tracker.trial)
        tracker.trace, tracker.trial = [], None
        try:
            entry = self.evaluator.work_out(self, name)
            entry.reads, entry.trace, entry.trial = tracker.reading.so_far, tracker.trace, tracker.trial
            entry.serial = next(_SERIALS)
        finally:
            self._leave()
            tracker.reading.add(read_before)
            tracker.trace, tracker.trial = outer
        self.keep(entry)
        return entry

    def _enter(self, name: str) -> None:
        if name in self.active:
            circle = [*self.active[self.active.index(name) :], name]
            place = next((self.givens[link].field.place for link in circle if link in self.givens), None)
            raise Problem("circular", f"`{name}` needs itself: {' → '.join(circle)}", place)
        if self.tracker.depth >= limits.NAME_DEPTH:
            raise Problem("limit", f"more than {limits.NAME_DEPTH} names wait for each other at `{name}`")
        self.tracker.depth += 1
        self.active.append(name)

    def _leave(self) -> None:
        self.tracker.depth -= 1
        self.active.pop()


def _displaced_defaults(book: Rulebook, givens: Mapping[str, Given]) -> dict[str, str]:
    """The defaults of users' rulesets that a field states in another way, each with the name of that field."""
    if not book.users_rules:
        return {}
    defaults = {name for name, rules in book.users_rules.items() if all(r.rule.how == "default" for r in rules)}
    return {
        other: name
        for name, given in givens.items()
        for other in book.declared(name).displaces
        if other in defaults and other not in givens and not given.in_material
    }
