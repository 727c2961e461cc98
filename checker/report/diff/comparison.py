"""Two records compared, check by check."""

import posixpath
from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple, TypeAlias

from checker.model.record import WORST_FIRST, Check, Diagnostic, Record
from checker.report.diff.callouts import Callout, Retrial, as_recorded, by_the_old_standard, callouts
from checker.report.diff.matching import Match, match
from checker.report.diff.steps import StepChanges, step_changes
from checker.report.findings import headlines
from checker.report.gate import judge
from checker.report.text import counted, first_few

Retry: TypeAlias = Callable[[Check, Check], Retrial | None]
"""Takes the old and the new version of a check, and judges the new part by the old criterion and rules."""


class CheckChange(NamedTuple):
    """What changed in one check.

    `check` is the new version, unless the check was removed. `finding` sums up a check that had no result.
    """

    check: Check
    old_verdict: str | None
    new_verdict: str | None
    steps: StepChanges
    callouts: tuple[Callout, ...]
    finding: str = ""

    @property
    def worse(self) -> bool:
        """A removed check counts, and so does one that fails with no earlier result to set against it."""
        if self.new_verdict is None:
            return True
        if self.old_verdict in (None, "error") and self.new_verdict != self.old_verdict:
            return self.new_verdict in ("error", "fail")
        order: Sequence[str | None] = WORST_FIRST
        return order.index(self.new_verdict) < order.index(self.old_verdict)

    @property
    def blocks(self) -> bool:
        return self.worse or any(callout.blocks for callout in self.callouts)

    @property
    def verdicts(self) -> str:
        if self.old_verdict == self.new_verdict:
            return f"still {self.new_verdict}"
        return f"{self.old_verdict or 'new'} → {self.new_verdict or 'removed'}"


class Difference(NamedTuple):
    """What changed between two runs.

    `changes` come worst first. `context` lists the data files, rulesets and options of the run that differ.
    """

    changes: list[CheckChange]
    unchanged: int
    context: list[str]
    old_errors: list[Diagnostic]
    new_errors: list[Diagnostic]
    new_warnings: list[Diagnostic]
    match: Match | None = None
    """Where it was asked whether one side, such as a sheet, still stands for the other."""

    @property
    def exit_status(self) -> int:
        if self.old_errors or self.new_errors:
            return 2
        return int(any(change.blocks for change in self.changes))

    @property
    def total(self) -> tuple[str, str]:
        """A verdict on the whole change, and the counts behind it."""
        kept = [change for change in self.changes if change.new_verdict]
        counts = {
            "worse": sum(change.worse for change in kept),
            "removed": len(self.changes) - len(kept),
            "loosened": sum(any(callout.blocks for callout in change.callouts) for change in kept),
            "new": sum(change.old_verdict is None for change in kept),
        }
        tally = ", ".join(f"{count:,} {word}" for word, count in counts.items() if count)
        text = f"{counted(len(self.changes), 'check')} changed{f' ({tally})' if tally else ''}"
        return ("NO WORSE", "WORSE", "ERROR")[self.exit_status], f"{text}, {self.unchanged:,} unchanged"

    def grouped_callouts(self) -> list[tuple[Callout, str]]:
        """Each callout once, the blocking ones first, with the checks that it is about."""
        groups = defaultdict(list)
        for change in self.changes:
            for callout in change.callouts:
                groups[callout].append(change.check.id)
        return [(callout, first_few(groups[callout])) for callout in sorted(groups, key=lambda one: not one.blocks)]


def compare(old: Record | None, new: Record | None, units: str | None = None, retry: Retry | None = None) -> Difference:
    """Compares two runs.

    `None` stands for a side on which the specs do not exist. Without `retry`, the records are all that there is.
    """
    has_specs = retry is not None
    if retry is None and old and new and old.tool == new.tool and _data(old) == _data(new):
        retry = as_recorded
    units = units or (new.units if new else old.units if old else "si")
    changes, unchanged, untried = [], 0, []
    for was, now in _pairs(old.checks if old else (), new.checks if new else ()):
        change = _change(was, now, units, retry)
        if change.old_verdict != change.new_verdict or any(change.steps) or change.callouts:
            changes.append(change)
            if not has_specs and was and now and now.verdict == "pass" and not (retry and retry(was, now)):
                untried.append(now.id)
        else:
            unchanged += 1
    changes.sort(key=lambda change: (not change.blocks, change.check.rank))

    # A check that was in error is known to have been so. A spec that did not parse may have held anything.
    old_errors = [found for found in judge(old).loose if found.severity == "error"] if old else []
    problems = judge(new).diagnostics if new else []
    known = {(found.code, found.message) for found in old.diagnostics} if old else set()
    context = _context(old, new) if old and new else []
    if untried:
        context.append(f"not judged by the old criterion and rules, which needs both specs: {first_few(untried)}")
    return Difference(
        changes,
        unchanged,
        context,
        old_errors,
        [found for found in problems if found.severity == "error"],
        [found for found in problems if found.severity == "warning" and (found.code, found.message) not in known],
    )


def with_match(difference: Difference, sheet: Record, other: Record, sheet_is_old: bool) -> Difference:
    """Adds whether `other` still holds all that the `sheet` says and rests on."""
    pairs = [(ours, theirs) for ours, theirs in _pairs(sheet.checks, other.checks) if ours and theirs]
    changed = sum(bool(one.old_verdict if sheet_is_old else one.new_verdict) for one in difference.changes)
    found = match(sheet, other, pairs, changed)
    if difference.old_errors or difference.new_errors:
        found.differences.append("there are errors")
    return difference._replace(match=found)


def _change(old: Check | None, new: Check | None, units: str, retry: Retry | None) -> CheckChange:
    if new is None:
        assert old is not None
        return CheckChange(old, old.verdict, None, StepChanges(), (Callout("removed check", "", blocks=True),))
    found = tuple(callouts(old, new, units))
    if old is None:
        return CheckChange(new, None, new.verdict, StepChanges(), found, headlines(new, units)[0])
    if retry and new.verdict == "pass":
        found += tuple(one for one in by_the_old_standard(old, retry(old, new), units) if one not in found)
    finding = headlines(new, units)[0] if old.verdict == "error" != new.verdict else ""
    return CheckChange(new, old.verdict, new.verdict, step_changes(old, new, units), found, finding)


def _pairs(old: Sequence[Check], new: Sequence[Check]) -> list[tuple[Check | None, Check | None]]:
    """Checks pair by file and id. Those left pair by id where that is unambiguous, so that a spec may be moved."""
    keys: tuple[Callable[[Check], Hashable], ...] = (
        lambda check: (check.file, check.id),
        lambda check: (posixpath.basename(check.file), check.id),
        lambda check: check.id,
    )
    pairs: list[tuple[Check | None, Check | None]] = []
    for key in keys:
        groups: dict[Hashable, tuple[list[Check], list[Check]]] = defaultdict(lambda: ([], []))
        for side, checks in ((1, new), (0, old)):
            for check in checks:
                groups[key(check)][side].append(check)
        old, new = [], []
        for before, after in groups.values():
            if len(before) == len(after) == 1:
                pairs.append((before[0], after[0]))
            else:
                old += before
                new += after
    return [*pairs, *((check, None) for check in old), *((None, check) for check in new)]


def _data(record: Record) -> set[str]:
    return {file.sha256 for file in record.files if file.role == "data"}


def _context(old: Record, new: Record) -> list[str]:
    hashes = {file.path: file.sha256 for file in old.files}
    words = {"data": "data file", "ruleset": "ruleset", "picture": "picture"}
    lines = [
        f"{words[file.role]} {file.path} changed"
        for file in new.files
        if file.role in words and hashes.get(file.path, file.sha256) != file.sha256
    ]
    for state, one, other in (("removed", old, new), ("added", new, old)):
        known = {key for file in other.files for key in (file.path, file.sha256)}
        pictures = (file for file in one.files if file.role == "picture")
        lines += [f"picture {file.path} {state}" for file in pictures if known.isdisjoint((file.path, file.sha256))]
    if old.tool.version != new.tool.version:
        lines.append(f"{new.tool.name} {old.tool.version} → {new.tool.version}")
    for side, record in (("old", old), ("new", new)):
        lines += [f"the {side} run had --set {name} = {value}" for name, value in record.overrides.items()]
        lines += [f"the {side} run had --only {pattern}" for pattern in record.only]
    return lines
