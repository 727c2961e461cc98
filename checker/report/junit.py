"""Writes a record as JUnit XML, in which each spec is a suite and each check a test case."""

from collections import Counter, defaultdict
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from checker.model.record import Diagnostic, Record
from checker.report.findings import expectation_text, headlines, requirement_text
from checker.report.gate import Outcome, diagnostic_block, judge, run_conditions
from checker.report.terminal import render_diagnostic
from checker.report.text import one_line, shown_path

_NO_FILE = "fatigue"
_TAGS = {"error": "error", "fail": "failure"}


class _TestCase(NamedTuple):
    """A check, or the problems that belong to no check. `tag` is error, failure or skipped, or None for a pass."""

    name: str
    tag: str | None
    message: str
    lines: list[str]
    line: int | None = None


def render_junit(record: Record, folder: str = "", for_gitlab: bool = False) -> str:
    """XML that passes the schema of Jenkins's xUnit plug-in. `folder` goes before the paths of the specs.

    GitLab links a case to its spec by an attribute that this schema forbids, and `for_gitlab` adds it.
    """
    gate = judge(record)
    cases: dict[str, list[_TestCase]] = defaultdict(list)
    for outcome in gate.outcomes:
        cases[outcome.check.file].append(_check_case(outcome, record, folder))
    loose: dict[tuple[str, str], list[Diagnostic]] = defaultdict(list)
    for found in gate.loose:
        loose[found.file or "", found.severity].append(found)
    remarks: dict[str, list[str]] = defaultdict(list)
    for (file, severity), group in loose.items():
        lines = [line for found in group for line in render_diagnostic(found, folder=folder).split("\n")]
        if block := diagnostic_block(group[0], record.strict):
            cases[file].append(_TestCase(f"no {severity}s", _TAGS[block], group[0].message, lines, group[0].line))
        else:
            remarks[file] += lines

    totals = _counts([case for group in cases.values() for case in group])
    del totals["skipped"]  # The schema allows it on a suite only.
    root = Element("testsuites", {"name": "fatigue", **totals})
    classes: Counter[str] = Counter()
    for file in dict.fromkeys([*cases, *remarks]):
        path = one_line(shown_path(file, folder)) if file else ""
        place = {"file": path} if path else {}
        suite = SubElement(root, "testsuite", {"name": path or _NO_FILE, **place, **_counts(cases[file])})
        class_name, names = _unique(_class_name(path), classes), Counter[str]()
        for case in cases[file]:
            attributes = {"classname": class_name, "name": _unique(one_line(case.name), names), "time": "0"}
            _fill(SubElement(suite, "testcase", attributes | (place if for_gitlab else {})), case, path)
        if output := [*(f"with {text}" for text in run_conditions(record)), *remarks[file]]:
            SubElement(suite, "system-out").text = _body(output)
    indent(root)
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + tostring(root, encoding="unicode") + "\n"


def _check_case(outcome: Outcome, record: Record, folder: str) -> _TestCase:
    check, units = outcome.check, record.units
    errors = [found.message for found in outcome.diagnostics if found.severity == "error"]
    message = "; ".join(errors or headlines(check, units))
    if check.verdict == "waived":
        message = f"waived: {check.waiver}"
    if outcome.strict_reason:
        message = f"{outcome.strict_reason}: {message}"
    states = {True: "met", False: "NOT MET", None: "open"}
    lines = [f"{states[r.met]}: {requirement_text(check, r, units)}" for r in check.requirements]
    lines += [f"{states[e.met]}: {expectation_text(check, e, units)}" for e in check.expectations]
    for found in outcome.diagnostics:
        lines += render_diagnostic(found.model_copy(update={"checks": ()}), folder=folder).split("\n")
    tag = _TAGS[outcome.block] if outcome.block else "skipped" if check.verdict == "waived" else None
    return _TestCase(check.id, tag, message, lines, check.line)


def _fill(element: Element, case: _TestCase, path: str) -> None:
    place = [f"at {path}:{case.line}"] if path and case.line else []
    if case.tag is None:
        SubElement(element, "system-out").text = _body([*case.lines, *place])
        return
    # GitLab shows only the body and Jenkins leads with the message, so the body repeats it.
    repeated = [] if any(case.message in line for line in case.lines) else [case.message]
    SubElement(element, case.tag, message=one_line(case.message)).text = _body([*repeated, *case.lines, *place])


def _body(lines: list[str]) -> str:
    return "\n".join(map(one_line, lines))


def _counts(cases: list[_TestCase]) -> dict[str, str]:
    tags = Counter(case.tag for case in cases)
    counts = {"tests": len(cases), "failures": tags["failure"], "errors": tags["error"], "skipped": tags["skipped"]}
    return {key: str(count) for key, count in (counts | {"time": 0}).items()}


def _class_name(path: str) -> str:
    """A spec's path as a JUnit class name. Jenkins reads dots as packages, so only folders become dots."""
    parts = [part.replace(".", "_") for part in path.removesuffix(".fat").split("/") if part not in ("", "..")]
    return ".".join(parts) or _NO_FILE


def _unique(name: str, seen: Counter[str]) -> str:
    """`name`, numbered if it was seen before: of cases that share a name, GitLab may keep only one that passed."""
    seen[name] += 1
    return name if seen[name] == 1 else _unique(f"{name} ({seen[name]})", seen)
