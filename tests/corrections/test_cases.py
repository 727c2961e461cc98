"""Specs that once gave a wrong or an unwarned result. Each has its working in comments.

A comment in a check's body says what is wanted: `# verdict: fail`, or `# verdict: error naming "kt"`. A line such as
`# or: warning naming "kt"` gives an outcome that will do instead. A first line `# refused: …` is for the whole file.
"""

import re
from pathlib import Path

import pytest

import checker

CASES = sorted((Path(__file__).parent / "cases").glob("*.fat"))
CHECK = re.compile(r"^check (\w+) under (\w+) against (\w+) \{(\n.*?^|[^\n]*)\}", re.M | re.S)
WISH = re.compile(r'# (verdict|or): (\w+)(?: naming "(.*)")?')
NO_ANSWER = ("syntax", "unknown-field", "unknown-name", "unknown-choice", "internal")


def says(record, check, severity, word):
    found = [d for d in record.diagnostics if d.severity == severity and d.code not in NO_ANSWER]
    return any(word in f"{d.message} {d.fix}" for d in found if check.id in d.checks or not d.checks)


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_the_case_holds(path):
    text, record = path.read_text(encoding="utf-8"), checker.check(path)
    if refused := re.match(r'# refused: line (\d+), naming "(.*)"', text):
        assert any(d.line == int(refused[1]) and refused[2] in d.message for d in record.diagnostics)
        return
    bodies = {"/".join(names): body for *names, body in CHECK.findall(text)}
    assert bodies and bodies.keys() <= {check.id for check in record.checks}
    for check in (check for check in record.checks if check.id in bodies):
        wishes = WISH.findall(bodies[check.id])
        if not any(says(record, check, severity, word) for _, severity, word in wishes):
            wanted = [verdict for key, verdict, _ in wishes if key == "verdict"] or ["pass", "matched"]
            assert check.verdict in set(wanted) - {"error"}, (check.id, record.diagnostics)
            assert all(expectation.met for expectation in check.expectations), check.expectations
