"""Writes a record as GitHub workflow annotations, worst first."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from checker.model.record import Diagnostic, Record
from checker.report.findings import headlines
from checker.report.gate import Outcome, diagnostic_block, judge, run_conditions
from checker.report.text import NOT_PATHS, counted, one_line, shown_path

_SHOWN_A_LEVEL = 10
_IN_MESSAGE = str.maketrans({"%": "%25", "\r": "%0D", "\n": "%0A"})
_IN_PROPERTY = _IN_MESSAGE | str.maketrans({":": "%3A", ",": "%2C"})


class _Annotation(NamedTuple):
    """A message that GitHub shows at a line of a file. `level` is error, warning or notice."""

    level: str
    title: str
    message: str
    file: str | None = None
    line: int | None = None
    column: int | None = None


def render_github(record: Record, folder: str = "") -> str:
    """The workflow commands that annotate the specs, which lie in `folder` as seen from the repository's root."""
    lines, levels = [], Counter[str]()
    for annotation in _annotations(record):
        levels[annotation.level] += 1
        if levels[annotation.level] <= _SHOWN_A_LEVEL:
            lines.append(_command(annotation, folder))
    hidden = [counted(n - _SHOWN_A_LEVEL, f"more {level}") for level, n in levels.items() if n > _SHOWN_A_LEVEL]
    if hidden:
        lines.append(_command(_Annotation("notice", "fatigue", f"{' and '.join(hidden)}: see the job summary"), folder))
    if conditions := run_conditions(record):
        lines.append(_command(_Annotation("notice", "fatigue", "\n".join(f"with {c}" for c in conditions)), folder))
    return "".join(line + "\n" for line in lines)


def _annotations(record: Record) -> Iterator[_Annotation]:
    gate = judge(record)
    yield from (_of_diagnostic(found, record.strict) for found in gate.diagnostics if found.severity == "error")
    for outcome in gate.worst_first():
        explained = outcome.check.verdict == "error" and any(d.severity == "error" for d in outcome.diagnostics)
        if outcome.check.verdict != "pass" and not explained and (outcome.block or outcome.check.verdict == "waived"):
            yield _of_check(outcome, record.units)
    yield from (_of_diagnostic(found, record.strict) for found in gate.diagnostics if found.severity == "warning")


def _of_diagnostic(diagnostic: Diagnostic, strict: bool) -> _Annotation:
    return _Annotation(
        "error" if diagnostic_block(diagnostic, strict) else "warning",
        diagnostic.code,
        diagnostic.message + (f"\nfix: {diagnostic.fix}" if diagnostic.fix else ""),
        diagnostic.file,
        diagnostic.line,
        diagnostic.column,
    )


def _of_check(outcome: Outcome, units: str) -> _Annotation:
    check = outcome.check
    waiver = f"waived: {check.waiver}" if check.verdict == "waived" else ""
    message = "\n".join(filter(None, [*headlines(check, units), waiver, outcome.strict_reason]))
    level = "error" if outcome.block else "warning"
    return _Annotation(level, f"{check.id}: {check.verdict}", message, check.file, check.line)


def _command(annotation: _Annotation, folder: str) -> str:
    properties: dict[str, object] = {}
    if annotation.file and not annotation.file.startswith(NOT_PATHS):
        properties = {"file": shown_path(annotation.file, folder), "line": annotation.line, "col": annotation.column}
    properties["title"] = annotation.title
    listed = ",".join(f"{key}={_escaped(str(value), _IN_PROPERTY)}" for key, value in properties.items() if value)
    return f"::{annotation.level} {listed}::{_escaped(annotation.message, _IN_MESSAGE)}"


def _escaped(text: str, table: dict[int, str]) -> str:
    return one_line(text.translate(table))
