"""What blocks a release. Every output asks here, so that none can be green while another is red."""

from collections import Counter, defaultdict
from typing import Literal, NamedTuple

from checker.model.record import WORST_FIRST, Check, Diagnostic, Record, Verdict
from checker.report.text import counted

Block = Literal["error", "fail"]


class Outcome(NamedTuple):
    """A check, the problems that belong to it, and how it blocks a release, if it does."""

    check: Check
    diagnostics: tuple[Diagnostic, ...]
    block: Block | None

    @property
    def strict_reason(self) -> str:
        """Why the check blocks although its own verdict would not, or nothing."""
        if self.block is None or self.check.verdict in ("error", "fail"):
            return ""
        causes = {"waived": "a waiver", "matched": "a check that requires nothing"}
        return f"{causes.get(self.check.verdict, 'a warning')} fails under --strict"


class Gate(NamedTuple):
    """How a run stands as a release gate.

    `diagnostics` are all of the run's, and `loose` those that belong to no check.
    """

    verdict: Verdict
    outcomes: list[Outcome]
    diagnostics: list[Diagnostic]
    loose: list[Diagnostic]

    def worst_first(self) -> list[Outcome]:
        return sorted(self.outcomes, key=lambda outcome: (outcome.block is None, outcome.check.rank))


def judge(record: Record) -> Gate:
    diagnostics = list(record.diagnostics)
    if not record.checks and not any(found.severity == "error" for found in diagnostics):
        diagnostics.append(Diagnostic(severity="error", code="no-checks", message="no check was found"))
    owned, loose = _share_out(diagnostics, record.checks)
    outcomes = []
    for index, check in enumerate(record.checks):
        own = tuple(owned.get(index, ()))
        outcomes.append(Outcome(check, own, _block(check.verdict, bool(own), record.strict)))

    verdicts: set[Verdict] = {outcome.block for outcome in outcomes if outcome.block}
    verdicts.update(block for found in diagnostics if (block := diagnostic_block(found, record.strict)))
    if record.exit_status and not verdicts:
        # A record from elsewhere may be red for a reason that this version does not know.
        unexplained = Diagnostic(severity="error", code="verdict", message=f"the run's verdict is `{record.verdict}`")
        diagnostics.append(unexplained)
        loose.append(unexplained)
    return Gate(min({record.verdict, *verdicts}, key=WORST_FIRST.index), outcomes, diagnostics, loose)


def diagnostic_block(diagnostic: Diagnostic, strict: bool) -> Block | None:
    return "error" if diagnostic.severity == "error" else "fail" if strict else None


def total_text(gate: Gate) -> str:
    """Such as "3 checks: 1 failed, 2 passed; 1 warning"."""
    words = {"error": "not evaluated", "fail": "failed", "waived": "waived", "matched": "matched", "pass": "passed"}
    verdicts = Counter(outcome.check.verdict for outcome in gate.outcomes)
    tally = ", ".join(f"{verdicts[verdict]:,} {words[verdict]}" for verdict in WORST_FIRST if verdicts[verdict])
    checks = f"{counted(len(gate.outcomes), 'check')}: {tally}" if gate.outcomes else "no checks"
    severities = Counter(found.severity for found in gate.diagnostics)
    problems = ", ".join(counted(count, severity) for severity, count in sorted(severities.items()))
    return f"{checks}; {problems}" if problems else checks


def run_conditions(record: Record) -> list[str]:
    """What makes this run differ from the specs as they are written."""
    conditions = [f"--set {name} = {value}" for name, value in record.overrides.items()]
    conditions += [f"--only {pattern}" for pattern in record.only]
    return [*conditions, "--strict: warnings, waivers and `matched` fail"] if record.strict else conditions


def _block(verdict: Verdict, warned: bool, strict: bool) -> Block | None:
    if verdict == "error" or verdict == "fail":
        return verdict
    return "fail" if strict and (warned or verdict != "pass") else None


def _share_out(
    diagnostics: list[Diagnostic], checks: tuple[Check, ...]
) -> tuple[dict[int, list[Diagnostic]], list[Diagnostic]]:
    """Each check's diagnostics, by its position, and the rest. Two specs may hold checks of the same id."""
    positions = defaultdict(list)
    for index, check in enumerate(checks):
        positions[check.id].append(index)
    owned, loose = defaultdict(list), []
    for found in diagnostics:
        owners = []
        for name in dict.fromkeys(found.checks):
            named = [i for i in positions.get(name, ()) if found.severity == "warning" or checks[i].verdict == "error"]
            owners += [index for index in named if checks[index].file == found.file] or named
        for index in owners:
            owned[index].append(found)
        if not owners:
            loose.append(found)
    return owned, loose
