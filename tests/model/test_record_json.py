import json
import math

import jsonschema
import pytest
from pydantic import ValidationError

import checker
from checker.language.diagnostics import Problem
from checker.model.exhibits import Axis, Column, Plot, Series, Table
from checker.model.record import Summary
from checker.model.record_json import dump, load, schema
from tests.report.records import at_least, check, given, hostile, problem, record, rule

STEPS = (
    given("surface", "machined"),
    given("rotating", False),
    given("critical_node", 17),
    given("mean", 0.0, "Pa"),
    given("amplitude", Summary(count=3, min=-math.inf, max=2.0, worst=2.0), "Pa"),
    rule("life", math.inf, "infinite", working=(rule("life", math.inf, "infinite"),)),
)
EXHIBITS = (
    Table(title="t", columns=(Column(label="a"),) * 4, rows=((1, math.inf, "x", None),)),
    Plot(title="p", x=Axis(label="x"), y=Axis(label="y"), series=(Series(style="line", x=(1.0,), y=(math.inf,)),)),
)
FULL = record(
    check(steps=STEPS, exhibits=EXHIBITS, requirements=(at_least(math.inf),)),
    diagnostics=(problem("warning"),),
    overrides={"a.diameter": "45 mm"},
)


def test_a_record_survives_the_round_trip_with_its_types():
    again = load(dump(FULL))
    assert again.checks == FULL.checks
    assert [type(step.value) for step in again.checks[0].steps] == [str, bool, int, float, Summary, float]
    assert dump(again) == dump(FULL)


def test_infinity_is_text_so_that_strict_parsers_accept_it():
    data = json.loads(dump(FULL), parse_constant=pytest.fail)
    assert data["checks"][0]["steps"][-1]["working"][0] == {
        "name": "life",
        "origin": "rule",
        "value": "inf",
        "unit": "",
        "formula": "infinite",
        "uses": [],
        "source": "",
    }


def test_lists_are_there_even_when_empty():
    assert json.loads(dump(record())) == {
        "format": 1,
        "tool": {"name": "fatigue-checker", "version": "0.1.0"},
        "verdict": "pass",
        "files": [],
        "diagnostics": [],
        "checks": [],
    }
    bare = json.loads(dump(record(check(requirements=()))))["checks"][0]
    assert bare["requirements"] == bare["expectations"] == bare["steps"] == []


def test_the_schema_accepts_a_record_and_refuses_a_wrong_one():
    jsonschema.Draft202012Validator.check_schema(schema())
    data = json.loads(dump(FULL))
    jsonschema.validate(data, schema())
    del data["checks"][0]["steps"]
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(data, schema())


def test_a_file_name_that_is_not_unicode_can_be_written():
    assert json.loads(dump(hostile()).encode())["checks"][0]["file"] == hostile().checks[0].file


def test_keys_of_a_later_version_are_passed_over():
    assert load(json.dumps(json.loads(dump(FULL)) | {"later": 1})).checks == FULL.checks


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("", "not-a-record"),
        ("[]", "not-a-record"),
        pytest.param("[" * 100_000, "not-a-record", id="deep"),
        ('{"value": 1}', "not-a-record"),
        ('{"format": 1, "checks": [{"steps": [{"value": []}], "exhibits": [{"rows": 1}]}, 3]}', "not-a-record"),
        ('{"format": 2, "checks": []}', "newer-record"),
    ],
)
def test_what_is_not_a_readable_record_is_refused(text, code):
    with pytest.raises(Problem) as refusal:
        load(text)
    assert refusal.value.code == code


def test_a_record_is_validated_when_it_is_built():
    with pytest.raises(ValidationError, match="verdict"):
        checker.Record(tool={"version": "0"}, verdict="banana")
