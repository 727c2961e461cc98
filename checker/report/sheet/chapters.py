"""One check worked in full, made ready for the templates."""

from collections.abc import Sequence
from typing import NamedTuple

from markupsafe import Markup

from checker.model.record import Check, Step, Summary
from checker.report.findings import set_aside_by_reason
from checker.report.gate import Outcome
from checker.report.sheet import markup
from checker.report.sheet.equations import value_markup
from checker.report.sheet.figures import Figure, figure_rows
from checker.report.sheet.findings import Finding, digits_for, expectation_finding, requirement_finding
from checker.report.sheet.sources import Bibliography
from checker.report.sheet.working import InputRow, Line, Working, meaning


class Fact(NamedTuple):
    label: Markup | str
    text: Markup | str


class Judgement(NamedTuple):
    finding: Finding
    meaning: Markup
    symbol: Markup
    source: str
    lines: list[Line]


class Chapter(NamedTuple):
    number: int
    id: str
    title: str
    verdict: str
    facts: list[Fact]
    remarks: list[Fact]
    inputs: list[tuple[str, list[InputRow]]]
    sketches: list[list[Figure]]
    sections: list[tuple[str, list[Line]]]
    results: list[Fact]
    requirements: list[Judgement]
    expectations: list[Judgement]
    figures: list[list[Figure]]
    notes: list[Markup]


def chapter(number: int, outcome: Outcome, units: str, sources: Bibliography) -> Chapter:
    check = outcome.check
    working = Working(check, units, sources)
    steps = {step.name: step for step in check.steps}
    symbols = {step.name: step.symbol for step in check.steps if step.symbol}

    def judgement(finding: Finding, elsewhere: Sequence[Step] = ()) -> Judgement:
        step = steps.get(finding.name)
        title = meaning(step) if step else markup.prose(markup.sentence(markup.words(finding.name)))
        symbol = markup.symbol(symbols.get(finding.name, ""))
        return Judgement(finding, title, symbol, sources.cite(finding.source), working.at_other_site(elsewhere))

    def result(name: str) -> Fact:
        value = value_markup(steps[name], units, digits_for(steps[name], check, units))
        return Fact(meaning(steps[name]), markup.symbol(symbols[name]) + " = " + value if name in symbols else value)

    return Chapter(
        number=number,
        id=check.id,
        title=check.title,
        verdict=check.verdict,
        facts=_facts(check),
        remarks=_remarks(outcome),
        inputs=working.inputs(),
        sketches=figure_rows((e for e in check.exhibits if e.kind == "sketch"), units, symbols),
        sections=working.sections(),
        results=[result(name) for name in dict.fromkeys(check.results) if name in steps],
        requirements=[judgement(requirement_finding(check, r, units), r.working) for r in check.requirements],
        expectations=[judgement(expectation_finding(check, e, units)) for e in check.expectations],
        figures=figure_rows(
            sorted((e for e in check.exhibits if e.kind != "sketch"), key=lambda e: e.kind == "table"), units, symbols
        ),
        notes=[markup.prose(note) for note in check.notes],
    )


def _facts(check: Check) -> list[Fact]:
    facts = []
    for part in check.parts:
        details = [part.title, *part.notes, f"Source: {part.source}" if part.source else ""]
        text = " ".join(_as_sentence(detail) for detail in details if detail)
        facts.append(Fact(part.kind.capitalize(), Markup("<code>{}</code>{}").format(part.name, text and f": {text}")))
    if check.rules and all(step.name != "rules" for step in check.steps):
        facts.append(Fact("Rules", markup.code(check.rules)))
    if check.source:
        facts.append(Fact("Source", check.source))
    facts.append(Fact("Written in", f"{check.file}, line {check.line}" if check.line else check.file))
    if check.site:
        facts.append(Fact("Worked at", check.site))
    if counts := [step.value.count for step in check.steps if isinstance(step.value, Summary) and step.value.count > 1]:
        facts.append(Fact("Worked for", f"the worst of {counts[-1]:,} cycles or levels; sums are over all of them"))
    return facts


def _remarks(outcome: Outcome) -> list[Fact]:
    """What a reader must not miss before reading the working."""
    check = outcome.check
    remarks = [
        Fact(found.severity.capitalize(), markup.prose(markup.sentence(found.message))) for found in outcome.diagnostics
    ]
    if check.waiver is not None:
        remarks.append(Fact("Waived" if check.verdict == "waived" else "Waiver, not used", check.waiver))
    if outcome.strict_reason:
        remarks.append(Fact("Strict run", outcome.strict_reason))
    if check.ignored:
        remarks.append(Fact("Ignored", f"{', '.join(check.ignored)}: left out at the criterion's request"))
    for reason, names in set_aside_by_reason(check).items():
        remarks.append(Fact("Set aside", markup.prose(f"`{'`, `'.join(names)}`. {reason}")))
    return remarks + [Fact("Assumed", assumption) for assumption in assumptions(check)]


def assumptions(check: Check) -> list[str]:
    return list(dict.fromkeys([*(text for part in check.parts for text in part.assumptions), *check.assumptions]))


def _as_sentence(text: str) -> str:
    return text if text.rstrip().endswith((".", "!", "?", "。")) else f"{text}."
