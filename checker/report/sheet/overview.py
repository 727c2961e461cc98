"""The first and last pages of a sheet: the table of checks, and what applies to several of them."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from markupsafe import Markup

from checker.model.record import Check, Diagnostic, Record
from checker.report.findings import value_text
from checker.report.gate import Gate, judge, total_text
from checker.report.sheet import markup
from checker.report.sheet.chapters import assumptions, chapter
from checker.report.sheet.findings import Finding, governing_finding
from checker.report.sheet.sources import Bibliography
from checker.report.sheet.working import MARKS

_MOST_RUNS_NAMED = 12
_WIDEST_EXCERPT = 100
_VERDICTS = {
    "pass": "Every requirement is met.",
    "error": "The calculation is incomplete, and nothing may be concluded from it.",
    "waived": "Accepted only under the waivers below.",
    "matched": "A match reproduces an expected value, and says nothing about safety.",
}


class Row(NamedTuple):
    """A line of the table of checks. `file` is given where the id alone would be ambiguous."""

    number: int
    id: str
    file: str
    verdict: str
    finding: Finding | None
    detailed: bool
    blocks_strict_run: bool


class Item(NamedTuple):
    """A statement, and the checks that it applies to."""

    text: Markup | str
    checks: str = ""


class Notice(NamedTuple):
    """A warning or an error. `excerpt` is its source line in three parts, of which the middle one is marked."""

    message: Markup
    place: str
    excerpt: tuple[str, str, str] | None
    fix: Markup
    checks: str


def sheet_context(record: Record) -> dict[str, Any]:
    """All that the templates see. It is plain data, so a template can call nothing that reads or writes."""
    gate, sources, units = judge(record), Bibliography(), record.units
    outcomes = gate.worst_first()
    checks = [outcome.check for outcome in outcomes]
    ids = Counter(check.id for check in checks)
    rows = [
        Row(
            number,
            outcome.check.id,
            outcome.check.file if ids[outcome.check.id] > 1 else "",
            outcome.check.verdict,
            governing_finding(outcome.check, units),
            outcome.check.detailed,
            bool(outcome.strict_reason),
        )
        for number, outcome in enumerate(outcomes, 1)
    ]
    chapters = [chapter(n, outcome, units, sources) for n, outcome in enumerate(outcomes, 1) if outcome.check.detailed]
    return {
        "verdict": gate.verdict,
        "verdict_text": _VERDICTS.get(gate.verdict, ""),
        "total": markup.sentence(total_text(gate)),
        "rows": rows,
        "errors": _notices(gate, "error"),
        "warnings": _notices(gate, "warning"),
        "waivers": _gathered(
            checks, lambda check: [check.waiver] if check.verdict == "waived" and check.waiver else []
        ),
        "overrides": _run_settings(record) + _gathered(checks, lambda c: _departures(c, units)),
        "assumptions": [Item(text) for text in record.project.assumptions] + _gathered(checks, assumptions),
        "notes": [Item(text) for text in record.project.notes],
        "chapters": chapters,
        "sources": sources.listed(),
        "limits": _gathered(checks, lambda check: [markup.prose(markup.sentence(text)) for text in check.limits]),
        "files": [dict(file) for file in record.files],
        "tool": dict(record.tool),
    }


def _gathered(checks: Sequence[Check], statements: Callable[[Check], Iterable[Markup | str]]) -> list[Item]:
    """Each statement once, however many checks make it."""
    numbers: dict[Markup | str, list[int]] = {}
    for number, check in enumerate(checks, 1):
        for text in dict.fromkeys(statements(check)):
            numbers.setdefault(text, []).append(number)
    return [Item(text, _which(owners, len(checks))) for text, owners in numbers.items()]


def _run_settings(record: Record) -> list[Item]:
    texts = [
        markup.code(f"{name} = {value}") + " is set for this run only." for name, value in record.overrides.items()
    ]
    if record.only:
        texts.append("Only checks that match " + Markup(" or ").join(map(markup.code, record.only)) + " were run.")
    if record.strict:
        texts.append(Markup("The run is strict: a warning, a waiver or a check that requires nothing fails it."))
    return [Item(text) for text in texts]


def _departures(check: Check, units: str) -> list[Markup]:
    """Where a check sets aside a rule, the library, or something that weakens the part."""
    departures = [markup.prose(f"`{name}` is ignored at the criterion's request.") for name in check.ignored]
    for step in check.steps:
        if step.marks and (marks := [MARKS[m] for m in ("replaces_rule", "replaces_library") if m in step.marks]):
            departures.append(markup.prose(f"`{step.name} = {step.typed or value_text(step, units)}`: {marks[0]}."))
    return departures


def _notices(gate: Gate, severity: str) -> list[Notice]:
    owners: dict[int, list[int]] = {}
    for number, outcome in enumerate(gate.worst_first(), 1):
        for found in outcome.diagnostics:
            owners.setdefault(id(found), []).append(number)
    # The same warning from a thousand checks is said once.
    alike: dict[tuple[object, ...], list[Diagnostic]] = {}
    for found in gate.diagnostics:
        if found.severity == severity:
            place = () if found.checks else (found.file, found.line, found.column)
            alike.setdefault((found.message, found.fix, *place), []).append(found)
    notices = []
    for first, *others in alike.values():
        numbers = sorted({number for found in (first, *others) for number in owners.get(id(found), ())})
        elsewhere = any((found.file, found.line) != (first.file, first.line) for found in others)
        notices.append(
            Notice(
                markup.prose(markup.sentence(first.message)),
                _place(first) + (" and elsewhere" if elsewhere else ""),
                _excerpt(first) if severity == "error" else None,
                markup.prose(markup.sentence(first.fix or "")),
                _which(numbers, len(gate.outcomes)),
            )
        )
    return notices


def _place(found: Diagnostic) -> str:
    return ", ".join(part for part in (found.file, found.line and f"line {found.line}") if part)


def _excerpt(found: Diagnostic) -> tuple[str, str, str] | None:
    if not found.excerpt:
        return None
    start = (found.column or 1) - 1
    end = start + (found.length if found.column else 0)
    before, marked, after = found.excerpt[:start].lstrip(), found.excerpt[start:end], found.excerpt[end:]
    return before[-_WIDEST_EXCERPT:], marked[:_WIDEST_EXCERPT], after[:_WIDEST_EXCERPT]


def _which(numbers: list[int], total: int) -> str:
    """Such as "checks 1–4, 9"."""
    if not numbers or total == 1:
        return ""
    if len(numbers) == total:
        return "all checks"
    runs: list[list[int]] = []
    for number in numbers:
        if runs and runs[-1][-1] == number - 1:
            runs[-1].append(number)
        else:
            runs.append([number])
    named = ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs[:_MOST_RUNS_NAMED])
    more = sum(map(len, runs[_MOST_RUNS_NAMED:]))
    return f"check{'s' if len(numbers) > 1 else ''} {named}" + (f" and {more:,} more" if more else "")
