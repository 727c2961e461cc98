"""Evaluates one planned check: its policies, its requirements, and whether any input was dropped."""

import contextlib
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from checker.engine import clauses, dependence
from checker.engine.account import Account
from checker.engine.assembly import ExpectedValue, Plan
from checker.engine.clauses import Missing
from checker.engine.compiler import holds
from checker.engine.context import Context, Site, sites_of
from checker.engine.dependence import Reads
from checker.engine.evaluation import Evaluation
from checker.engine.evaluator import Evaluator
from checker.engine.given_values import wrong_values
from checker.engine.goals import Goal, Margin
from checker.engine.hidden_names import hidden_inputs, hidden_results
from checker.engine.local_plans import has_locations
from checker.engine.locations import at_every_location
from checker.engine.outdated import outdated_values
from checker.engine.reasons import Results
from checker.engine.run import Run
from checker.engine.scope import Entry, Given, Scope
from checker.engine.values import Value, as_value, is_number
from checker.language.diagnostics import Problem
from checker.link.rulebook import LinkedPolicy

T = TypeVar("T")


def evaluate(plan: Plan, run: Run, evaluator: Evaluator | None = None) -> Evaluation:
    assert plan.book is not None
    scope = Scope(plan.book, plan.givens, run, evaluator or Evaluator())
    scope.tracker.plan = plan
    return at_every_location(plan, scope, _evaluated) if has_locations(scope) else _evaluated(plan, scope)


def _evaluated(plan: Plan, scope: Scope) -> Evaluation:
    return _Judge(plan, scope).evaluation()


class _Judge:
    def __init__(self, plan: Plan, scope: Scope) -> None:
        self.plan, self.book, self.scope = plan, scope.book, scope
        self.tracker = self.scope.tracker
        self.tracker.check_id, self.tracker.goals, self.reading = plan.id, plan.goals, self.tracker.reading
        names = [*(line.name for line in plan.expected), *plan.shown]
        self.tracker.demanded = (*(goal.name for goal in plan.goals), *(name.name for name in names))
        self.tracker.place = plan.line.place
        self.sites = [Site("", Context(self.scope))]
        self.policies: list[LinkedPolicy] = []
        self.errors: dict[tuple[str, str], Problem] = {}
        self.remarks: list[Problem | str] = []
        self.unworked: dict[str, Problem] = {}
        self.usual: dict[str, Reads] = {}
        self.judged: list[tuple[str, Reads]] = []

    def evaluation(self) -> Evaluation:
        for problem in wrong_values(self.scope):
            self._error(problem)
        if self.errors:
            return Evaluation(self.scope, self.sites, list(self.errors.values()), refused=True)
        self.reading.restart()
        margins, expected, results = self._evaluate()
        self.tracker.accounted = self.reading.so_far
        account = self._account()
        entries = [entry for entry in self.scope.known() if self._recorded(entry)]
        self._gather_remarks(entries)
        if account and not self.errors:
            before = self.reading.so_far
            self.remarks += outdated_values(account, self.policies)
            self.reading.restart(before)
        consulted = frozenset(name for name in self.plan.places() if self._was_read(name, account))
        return Evaluation(
            self.scope,
            self.sites,
            list(self.errors.values()),
            policies=self.policies,
            margins=margins,
            expected=expected,
            results=results,
            ignored=tuple(account.ignored) if account else (),
            set_aside=account.set_aside(consulted) if account else (),
            places=self.plan.places(),
            entries=entries,
            remarks=self.remarks,
            consulted=consulted,
            replacing=frozenset(filter(self._replaces_a_rule, self.plan.givens)),
            focus=self._focus(entries),
            goal_reads=tuple(reads for _, reads in self.judged),
            unworked=frozenset(problem.cause or problem.message for problem in self.unworked.values()),
        )

    def _error(self, problem: Problem) -> None:
        self.errors.setdefault((problem.code, problem.cause or problem.message), problem)

    def _tried(self, work: Callable[..., T], *arguments: Any) -> T | None:
        try:
            return work(*arguments)
        except Problem as problem:
            self._error(problem)
            return None

    def _evaluate(self) -> tuple[dict[int, Any], dict[int, Any], tuple[str, ...]]:
        self.sites = self._tried(sites_of, self.scope) or self.sites
        self.scope = self.sites[0].context.scope
        self.tracker.sites = tuple(site.context.scope for site in self.sites)
        for linked in self.book.policies:
            self._tried(self._adopt, linked)
        if self.errors:
            return {}, {}, ()
        demanded = list(self.tracker.demanded)
        usual = [name for linked in self.policies for name in linked.shown]
        # The usual results come first, so that the steps stand in the same order whatever is required.
        for name in usual:
            self._if_possible(name)
        for name in demanded:
            self._tried(self.scope.get, name)
        margins = {n: self._judging(goal.name, self._worst, goal) for n, goal in enumerate(self.plan.goals)}
        expected = {n: self._judging(line.name.name, self._expected, line) for n, line in enumerate(self.plan.expected)}
        return margins, expected, tuple(name for name in dict.fromkeys(demanded + usual) if name in self.scope.entries)

    def _judging(self, subject: str, work: Callable[[Any], T], line: object) -> T | None:
        """Judges one `require` or `expect` line, and notes what that read."""
        before = self.reading.restart()
        found = self._tried(work, line)
        self.judged.append((subject, self.reading.so_far))
        self.reading.add(before)
        return found

    def _adopt(self, linked: LinkedPolicy) -> None:
        if not linked.policy.only_exempts and self.reading.without_use(holds, linked.when, self.scope) is not False:
            self.policies.append(linked)
            for clause in linked.clauses:
                if clause.is_guard and (where := clauses.tripped(self.scope, clause)) is not False:
                    self._error(clauses.objection(self.scope, clause, linked.policy.name, where))

    def _if_possible(self, name: str) -> None:
        before = self.reading.restart()
        try:
            self.scope.get(name)
        except Problem as problem:
            self.unworked[name] = problem
        self.usual[name] = self.reading.so_far
        self.reading.add(before)

    def _worst(self, goal: Goal) -> tuple[Margin, Site]:
        return max(((goal.margin(site.context.scope), site) for site in self.sites), key=lambda found: found[0][:2])

    def _expected(self, line: ExpectedValue) -> tuple[Value, Value]:
        value, expected = self.scope.get(line.name.name), line.expected(self.scope)
        value = as_value(value.item()) if type(value) is np.ndarray and value.size == 1 else value
        if not (is_number(value) and is_number(expected)):
            raise Problem("expectation", f"`{line.name.name}` is not one number here: it varies", line.name.place)
        return value, expected

    def _account(self) -> Account | None:
        before = self.reading.so_far
        if self.errors:
            self.remarks += hidden_inputs(self.plan, self.scope, [before], failed=True)
            return None
        account = Account(self.plan, self.scope, Results(self.judged, self.usual, tuple(self.unworked)))
        reads = [*(reads for _, reads in self.judged), *self.usual.values()]
        self.remarks += (*hidden_inputs(self.plan, self.scope, reads), *hidden_results(self.plan, self.scope))
        self.reading.restart(before)
        for name in account.answered:
            self.reading.depend_on(name)
        for problem in account.errors:
            self._error(problem)
        self.remarks += account.warnings
        return account

    def _was_read(self, name: str, account: Account | None) -> bool:
        if name not in self.plan.givens:
            return account is not None and name in account.answered
        return dependence.depends_on(self.reading.so_far, name)

    def _recorded(self, entry: Entry) -> bool:
        read, origin = dependence.depends_on(self.reading.so_far, entry.name), entry.origin
        if self.scope.used(entry.name):
            return True
        if isinstance(origin, Given):
            return read or not origin.in_material
        return bool(read and origin and origin[0][0].rule.how == "default")

    def _replaces_a_rule(self, name: str) -> bool:
        """Whether a given number would otherwise have been worked out. A default with a heading stands for a rule."""
        declaration = self.book.declared(name)
        if not declaration.levels or declaration.kind.form != "quantity":
            return False
        if self.plan.givens[name].in_material:
            return False
        for linked in declaration.rules:
            with contextlib.suppress(Problem):
                if holds(linked.when, self.scope) is not False:
                    return linked.rule.how != "default" or bool(declaration.heading)
        return False

    def _gather_remarks(self, entries: list[Entry]) -> None:
        if self.errors:
            return
        for entry in entries:
            self.remarks += entry.remarks
            if isinstance(entry.origin, Given):
                declaration = self.book.declared(entry.name)
                self.remarks += clauses.remarks(self.scope, declaration.clauses, entry.name)
            else:
                for linked, where in entry.origin or ():
                    if linked.clauses:
                        self.remarks += clauses.remarks(self.scope, linked.clauses, entry.name, where)
        for policy in self.policies:
            self.remarks += clauses.remarks(self.scope, policy.clauses, policy.policy.name)
        for replaced in self.book.replaced_policies:
            with contextlib.suppress(Problem):
                if holds(replaced.when, self.scope) is False:
                    continue
            self.remarks.append(
                f"`rules = {self.book.name}` replaces the built-in policy `{replaced.policy.name}`, "
                "whose checks and warnings were therefore not applied."
            )
        causes: dict[str, list[str]] = {}
        for name, problem in self.unworked.items():
            if problem.code != "no-rule":
                causes.setdefault(problem.cause or problem.message, []).append(name)
        for cause, names in causes.items():
            problem, message = self.unworked[names[0]], f"`{'`, `'.join(names)}` not worked out: {cause}"
            # A safety factor that found the result in its own trials has answered the question without it.
            is_answered = any(dependence.uses(reads, names[0]) for _, reads in self.judged)
            is_note = is_answered or isinstance(problem, Missing)
            self.remarks.append(message if is_note else Problem("not-worked-out", message, problem.place))

    def _focus(self, entries: list[Entry]) -> int:
        """The element with the largest value of the first `focus` name that is an array; the next names break ties."""
        arrays = {
            entry.name: entry.value for entry in entries if type(entry.value) is np.ndarray and entry.value.ndim == 1
        }
        keys = [arrays[name] for linked in self.policies for name in linked.focus if name in arrays]
        if not keys:
            return 0
        tied = np.flatnonzero(keys[0] == keys[0].max())
        for key in keys[1:]:
            if key.size == keys[0].size:
                tied = tied[key[tied] == key[tied].max()]
        return int(tied[0])
