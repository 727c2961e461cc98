"""Steps, requirements and expectations in words, for the outputs that are plain text."""

from checker.model.record import Check, Expectation, Requirement, Step, Summary
from checker.report.quantities import DIGITS, compared_texts, quantity_text, utilisation_text

AT_SITE = ", at "


def value_text(step: Step, units: str, digits: int = DIGITS) -> str:
    value = step.value

    def quantity(number: float) -> str:
        return quantity_text(number, step.unit, units, shown_as=step.shown_as, digits=digits)

    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):
        return value
    if isinstance(value, Summary):
        return f"{quantity(value.worst)} ({value.count:,} values from {quantity(value.min)} to {quantity(value.max)})"
    return quantity(value)


def shown_as(check: Check, name: str) -> str | None:
    return next((step.shown_as for step in reversed(check.steps) if step.name == name), None)


def requirement_text(check: Check, requirement: Requirement, units: str) -> str:
    """Such as "safety_load = 1.623, required >= 1.5"."""
    if requirement.value is None or requirement.limit is None:
        return f"{requirement.text}: not evaluated"
    value, limit = compared_texts(
        requirement.value, requirement.limit, requirement.unit, units, shown_as=shown_as(check, requirement.name)
    )
    site = f"{AT_SITE}{requirement.site}" if requirement.site else ""
    return f"{requirement.name} = {value}, required {requirement.operator} {limit}{site}"


def expectation_text(check: Check, expectation: Expectation, units: str) -> str:
    """Such as "life = 165,800, expected 166,000"."""
    if expectation.value is None or expectation.expected is None:
        return f"{expectation.text}: not evaluated"
    preferred = shown_as(check, expectation.name)
    if expectation.met:
        value, expected = (
            quantity_text(number, expectation.unit, units, shown_as=preferred)
            for number in (expectation.value, expectation.expected)
        )
        return f"{expectation.name} = {value}, expected {expected}"
    value, expected = compared_texts(
        expectation.value, expectation.expected, expectation.unit, units, shown_as=preferred
    )
    _, within, tolerance = expectation.text.rpartition(" within ")
    return f"{expectation.name} = {value}, expected {expected}{within + tolerance if within else ''}"


def governing_utilisation(check: Check) -> str:
    governing = check.governing
    if governing is None or governing.utilisation is None or check.verdict == "error":
        return ""
    return utilisation_text(governing.utilisation)


def unmet_texts(check: Check, units: str) -> list[str]:
    """Each requirement and expectation that does not hold, worst first."""
    unmet = sorted((r for r in check.requirements if r.met is False), key=lambda r: -(r.utilisation or 0.0))
    return [requirement_text(check, requirement, units) for requirement in unmet] + [
        expectation_text(check, expectation, units) for expectation in check.expectations if expectation.met is False
    ]


def headlines(check: Check, units: str) -> list[str]:
    """What decided the verdict: all that does not hold, or else the closest requirement. Never empty."""
    unmet = unmet_texts(check, units)
    if check.verdict == "error":
        return ["not evaluated", *unmet]
    if unmet:
        return unmet
    if governing := check.governing:
        return [requirement_text(check, governing, units)]
    if not check.expectations:
        return [""]
    others = len(check.expectations) - 1
    return [expectation_text(check, check.expectations[0], units) + (f" (and {others} more)" if others else "")]


def set_aside_by_reason(check: Check) -> dict[str, list[str]]:
    """The names that were set aside, but for those that the criterion ignores, which every report lists apart."""
    grouped: dict[str, list[str]] = {}
    for entry in check.set_aside:
        if entry.name not in check.ignored:
            grouped.setdefault(entry.reason, []).append(entry.name)
    return grouped
