import re
from xml.etree.ElementTree import fromstring

import pytest
from junitparser import Error, Failure, JUnitXml, Skipped
from markdown_it import MarkdownIt

from checker.report.github import render_github
from checker.report.junit import render_junit
from checker.report.markdown import render_markdown
from checker.report.terminal import render_diagnostic, render_terminal
from tests.report.records import check, hostile, mixed, problem, record

OWN_TAGS = {"h2", "h3", "p", "strong", "ul", "li", "code", "table", "thead", "tbody", "tr", "th", "td"}
WAIVED = check(safety=1.0, verdict="waived", waiver="Rig test 12")
MATCHED = check(verdict="matched", requirements=())
LENIENT = {
    "waiver": record(WAIVED),
    "matched": record(MATCHED),
    "loose warning": record(check(), diagnostics=(problem("warning"),)),
    "warning of a check": record(check(), diagnostics=(problem("warning", checks=("a/service/life",)),)),
}
RED = {
    "no checks": record(),
    "spec does not parse": record(diagnostics=(problem(),), verdict="error"),
    "one of two specs does not parse": record(check(), diagnostics=(problem(file="other.fat"),), verdict="error"),
    "error without a place": record(check(), diagnostics=(problem(file=None, line=None),)),
    "error that names a passing check": record(check(), diagnostics=(problem(checks=("a/service/life",)),)),
    "check in error": record(check(verdict="error")),
    "red for an unknown reason": record(check(), verdict="fail"),
    **{f"strict: {name}": lenient.model_copy(update={"strict": True}) for name, lenient in LENIENT.items()},
}


def cases(of):
    return [case for suite in JUnitXml.fromstring(render_junit(of).encode()) for case in suite]


def redness(of):
    return {
        "terminal": render_terminal(of).splitlines()[-1].startswith(("FAIL", "ERROR")),
        "junit": any(isinstance(result, Error | Failure) for case in cases(of) for result in case.result),
        "markdown": bool(re.search(r"\*\*(FAIL|ERROR)\*\*", render_markdown(of))),
        "github": "::error " in render_github(of),
    }


@pytest.mark.parametrize("name", RED)
def test_a_blocked_run_is_red_in_every_output(name):
    assert set(redness(RED[name]).values()) == {True}


@pytest.mark.parametrize("name", LENIENT)
def test_without_strict_the_same_runs_are_green(name):
    assert set(redness(LENIENT[name]).values()) == {False}


def test_terminal_has_rows_then_problems_then_a_total():
    assert render_terminal(mixed(), folder="specs") == (
        "pass    good/service/life     safety_load = 2, required >= 1.5       75 %\n"
        "fail    weak/service/life     safety_load = 1.2, required >= 1.5    125 %\n"
        "waived  excused/service/life  safety_load = 1.4, required >= 1.5    107 %\n"
        "          waived: Rig test 12\n"
        "error   broken/service/life   not evaluated\n"
        "\n"
        "specs/shaft.fat:3:3: error: unknown field `diamter`\n"
        "  in: broken/service/life\n"
        "\n"
        "ERROR  4 checks: 1 not evaluated, 1 failed, 1 waived, 1 passed; 1 error\n"
    )


def test_a_near_miss_does_not_round_to_its_limit():
    assert "safety_load = 1.4996, required >= 1.5" in render_terminal(record(check(safety=1.4996)))


@pytest.mark.parametrize("before", ["\t", "  ", "x" * 500 + " "], ids=["tab", "spaces", "long line"])
def test_the_mark_stands_under_the_place(before):
    found = problem(excerpt=f"{before}diamter = 4 mm", column=len(before) + 1, length=7, fix="write `diameter`")
    _, source, mark, fix = render_diagnostic(found).split("\n")
    assert source[mark.index("^") : len(mark)] == "diamter"
    assert len(source) < 200
    assert fix == "  fix: write `diameter`"


def test_junit_tells_failure_error_and_waiver_apart():
    results = {case.name.split("/")[0]: case.result for case in cases(mixed())}
    assert {name: [type(r) for r in found] for name, found in results.items()} == {
        "good": [],
        "weak": [Failure],
        "excused": [Skipped],
        "broken": [Error],
    }
    assert "safety_load = 1.2" in results["weak"][0].text
    assert "safety_load = 1.2" in results["weak"][0].message
    assert "Rig test 12" in results["excused"][0].text


def test_junit_has_only_the_attributes_of_the_xunit_schema():
    # From junit-10.xsd of Jenkins's xUnit plug-in.
    counts = {"name", "time", "tests", "failures", "errors"}
    allowed = {"testsuites": counts, "testsuite": counts | {"skipped", "file"}, "system-out": set()}
    allowed |= {
        "testcase": {"name", "time", "classname"},
        **{tag: {"message"} for tag in ("failure", "error", "skipped")},
    }
    of = record(check(), diagnostics=(problem(),))
    for element in fromstring(render_junit(of)).iter():
        assert set(element.attrib) <= allowed[element.tag]
    assert fromstring(render_junit(of, "specs", for_gitlab=True)).find(".//testcase").get("file") == "specs/shaft.fat"


def test_junit_names_are_unique_and_hold_no_stray_dot():
    found = cases(record(check(file="v1.2/a.b.fat"), check(file="v1.2/a_b.fat"), check(file="v1.2/a_b.fat")))
    assert found[0].classname == "v1_2.a_b"
    assert len({(case.classname, case.name) for case in found}) == 3


def test_an_error_goes_to_the_check_of_its_own_file():
    twins = [check(file=file, verdict="error") for file in ("a.fat", "b.fat")]
    problems = tuple(problem(file=twin.file, message=f"in {twin.file}", checks=(twin.id,)) for twin in twins)
    assert [case.result[0].message for case in cases(record(*twins, diagnostics=problems))] == ["in a.fat", "in b.fat"]


def test_annotations_come_worst_first_and_stop_at_ten():
    many = record(*(check(f"c{n}", 1.4 - n / 100) for n in range(12)))
    *errors, notice = render_github(many, "specs").splitlines()
    assert errors[0].startswith("::error file=specs/shaft.fat,line=9,title=c11/service/life%3A fail::safety_load")
    assert len(errors) == 10
    assert "2 more errors" in notice


def test_markdown_of_many_checks_fits_in_a_comment_and_leads_with_the_failure():
    text = render_markdown(record(*(check(f"c{n}") for n in range(2000)), check("weak", 1.0)))
    assert len(text) < 65_536
    assert text.index("weak/") < text.index("c0/")
    assert "more checks" in text


@pytest.mark.parametrize("render", [render_terminal, render_junit, render_markdown, render_github])
def test_no_control_character_of_a_user_gets_through(render):
    text = render(hostile())
    assert text.encode()
    assert not set(text) & set("\x1b\x00\r\u202e")
    assert not re.search(r"^\s*::error::", text, re.MULTILINE) or render is render_junit


def test_users_text_stays_text_in_xml():
    assert cases(hostile())[0].result[0].message.startswith("waived: <script>&\"' ]]> |")


def test_users_text_stays_text_in_markdown():
    html = MarkdownIt("commonmark").enable("table").render(render_markdown(hostile()))
    assert set(re.findall(r"<(\w+)", html)) <= OWN_TAGS
    assert html.count("<td") == 5
    assert "*b* [a](http://b.example)" in html
    assert "@team" not in html


def test_users_text_stays_text_in_annotations():
    for line in render_github(hostile()).splitlines():
        properties, message = re.fullmatch(r"::\w+ ([^:]*)::(.*)", line).groups()
        assert all(re.match("(file|line|col|title)=", part) for part in properties.split(","))
        assert "100%25%0D%0A" in message
