"""Finds the checks of a spec that differ only in their numbers, and evaluates each such batch at once."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace

from checker.engine.assembly import Plan
from checker.engine.batch.recording import BatchRecorder
from checker.engine.batch.value import Diverged, stacked
from checker.engine.evaluator import CallResult, Evaluator
from checker.engine.judging import evaluate
from checker.engine.recording.verdicts import CheckWriter, Judged
from checker.engine.run import Run
from checker.engine.scope import Given, Scope
from checker.engine.values import Value
from checker.language.forms import Varying
from checker.link.binding import Binding
from checker.link.rulebook import Declaration

FEWEST = 4
MOST = 2_000
"""Checks at a time: more gain nothing, and a late split would repeat more work."""


class BatchEvaluator(Evaluator):
    """Sends each check alone wherever they might differ in more than their numbers."""

    def given_value(self, scope: Scope, given: Given, declaration: Declaration) -> Value:
        value = super().given_value(scope, given, declaration)
        if isinstance(value, Varying) and value.shape() is None:
            raise Diverged
        return value

    def call(self, scope: Scope, binding: Binding, name: str) -> CallResult:
        if not binding.procedure.in_batches:
            raise Diverged
        return super().call(scope, binding, name)

    def as_written(self, given: Given) -> str:
        raise Diverged


def in_batches(plans: Sequence[Plan], run: Run) -> dict[str, Judged]:
    """By id, the checks that could be evaluated together. The others are left to be evaluated one by one."""
    alike: dict[Hashable, list[Plan]] = {}
    for plan in plans:
        if (shape := _shape(plan)) is not None:
            alike.setdefault(shape, []).append(plan)
    waiting = [group[start : start + MOST] for group in alike.values() for start in range(0, len(group), MOST)]
    judged: dict[str, Judged] = {}
    while waiting:
        group = waiting.pop()
        if len(group) < FEWEST:
            continue
        try:
            judged |= dict(_together(group, run))
        except Diverged as split:
            if split.mask is not None:
                waiting += [[p for p, side in zip(group, split.mask, strict=True) if side == s] for s in (True, False)]
        except Exception:
            continue  # Whatever it was, it comes again for one check alone, and is reported there.
    return judged


def _shape(plan: Plan) -> Hashable | None:
    shapes = tuple(given.shape for given in plan.givens.values())
    if None in shapes:
        return None
    shown = tuple(name.name for name in plan.shown)
    aside = tuple(found.name for found in plan.foreign), tuple((n, d.shape) for n, d in plan.displaced.items())
    formers = tuple(former.shape for former in plan.formers)
    return plan.parts[-1].name, shapes, aside, formers, shown, tuple(line.text for line in plan.expected)


def _together(group: list[Plan], run: Run) -> Iterator[tuple[str, Judged]]:
    lead = group[0]
    givens = {name: _for_all([plan.givens[name] for plan in group]) for name in lead.givens}
    evaluation = evaluate(replace(lead, givens=givens), run, BatchEvaluator())
    if evaluation.errors:
        raise Diverged
    recorder = BatchRecorder(evaluation)
    writer = CheckWriter(evaluation, recorder)
    for recorder.index, plan in enumerate(group):
        yield plan.id, writer.judged(plan)


def _for_all(givens: list[Given]) -> Given:
    first = givens[0]
    if not first.prepared.constant or all(given.prepared is first.prepared for given in givens):
        return first
    value = stacked([given.prepared.evaluate(None) for given in givens])
    return replace(first, prepared=first.prepared._replace(evaluate=lambda scope: value))
