"""Judges the new version of a part by the old version of its criterion and rules."""

import re
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from functools import cache
from pathlib import Path

from checker.api.guards import lifted, rewritten
from checker.engine.assembly import Assembler, Plan
from checker.engine.judging import evaluate
from checker.engine.recording.verdicts import CheckWriter
from checker.engine.run import Run
from checker.engine.spec_run import evaluating
from checker.language.diagnostics import Problem
from checker.language.syntax import Name
from checker.link.namespace import Namespace
from checker.link.rulebook import Rulebook
from checker.link.sources import Sources
from checker.methods import library
from checker.model.record import Check
from checker.model.spec import CheckLine
from checker.report.diff.callouts import Retrial

_PLACE = re.compile(r"Place\(.*?length=\d+\)")


class Retrier:
    """The roots are the folders to which each side's record names its files. `as_of_old` redirects the old reading."""

    def __init__(
        self, old_root: Path, new_root: Path, as_of_old: Callable[[], AbstractContextManager[object]] = nullcontext
    ) -> None:
        self._roots, self._as_of_old, self._run = (old_root, new_root), as_of_old, Run(new_root)
        self._assembler, self._rules_text = cache(self._read), cache(_rules_text)
        self._lifted = cache(lambda old, new: (*lifted(old, new), *rewritten(old, new)) if old and new else ())

    def __call__(self, old: Check, new: Check) -> Retrial | None:
        """The new part's result by the old standard.

        It is None where the criterion and its rules are the same, or the old ones required nothing.
        """
        with evaluating():
            try:
                with self._as_of_old():
                    standard = self._assembler(self._roots[0], old.file)
                assembler = self._assembler(self._roots[1], new.file)
            except Problem:
                return None  # The comparison reports a side that cannot be read.
            place = assembler.namespace.top.spec.checks[0].place
            names = [Name(name, place) for name in new.id.split("/")]
            line = CheckLine(place=place, components=(names[0],), loadings=(names[1],), criteria=(names[2],))
            crossed = assembler.plan(line, *names, standard=standard)
            current = assembler.plan(line, *names)
            if not crossed.requires or self._standard(crossed) == self._standard(current):
                return None
            guards = self._lifted(crossed.book, current.book)
            if crossed.problems:
                return Retrial(None, crossed.problems[0].code, crossed.problems[0].message, guards)
            judged = CheckWriter(evaluate(crossed, self._run)).judged(crossed)
        if judged.errors:
            return Retrial(None, judged.errors[0].code, judged.errors[0].cause or judged.errors[0].message, guards)
        return Retrial(judged.check, guards=guards)

    @staticmethod
    def _read(root: Path, file: str) -> Assembler:
        sources = Sources(root)
        return Assembler(Namespace(sources.read(root / file), sources, library()))

    def _standard(self, plan: Plan) -> object:
        """All that a check takes from its criterion, settings and rules, without where it is written."""
        fields = [
            (name, given.prepared.text, given.prepared.terms, given.prepared.note)
            for name, given in sorted(plan.givens.items())
            if given.kind == "criterion" or (plan.book and plan.book.declared(name).role == "setting")
        ]
        goals = [(goal.text, _PLACE.sub("", repr(goal.lets))) for goal in plan.goals]
        return fields, goals, [name.name for name in plan.ignored], plan.book and self._rules_text(plan.book)


def _rules_text(book: Rulebook) -> list[str]:
    return [layer.ruleset.name if layer.built_in else _PLACE.sub("", repr(layer)) for layer in book.layers]
