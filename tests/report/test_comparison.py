import pytest

from checker.model.record import Expectation, InputFile, Requirement
from checker.report.diff.comparison import compare
from checker.report.diff.rendering import render_markdown, render_terminal
from tests.report.records import at_least, check, given, hostile, problem, record, rule


def shaft(radius=3e-3, kf=1.55, safety=1.62, **more):
    steps = (
        given("notch_radius", radius, "m"),
        rule("root_ratio", radius / 0.04, "notch_radius / diameter"),
        rule("kf_bending", kf, "1 + q * (kt_bending - 1)"),
        rule("safety_load", safety, "a / b"),
    )
    return check("shaft", safety, **({"steps": steps} | more))


def directed(name, value, role):
    return given(name, value).model_copy(update={"role": role, "favourable": ("lower",)})


def outcome(old, new):
    comparison = compare(record(old), record(new))
    return comparison.exit_status, [callout.kind for callout, _ in comparison.grouped_callouts()]


def stress_limit(text, limit, *steps, operator="<="):
    required = Requirement(text=text, name="peak_stress", operator=operator, met=True, value=1.0, limit=limit)
    return check(requirements=(required,), steps=steps)


def pinned(expected, tolerance):
    line = Expectation(text=f"life = {expected}", name="life", met=True, expected=expected, tolerance=tolerance)
    return check(expectations=(line,))


def test_a_reviewer_reads_cause_effect_margin_and_verdict():
    comparison = compare(record(shaft()), record(shaft(2e-3, 1.68, 1.49)))
    line = "notch_radius 3 mm → 2 mm; kf_bending 1.55 → 1.68; safety_load 1.62 → 1.49; pass → fail"
    assert line in render_terminal(comparison)
    assert "| notch_radius 3 mm → 2 mm | kf_bending 1.55 → 1.68 | safety_load 1.62 → 1.49 |" in render_markdown(
        comparison
    )
    assert comparison.exit_status == 1


def test_rounding_from_another_unit_is_no_change():
    comparison = compare(record(shaft()), record(shaft(3e-3 * (1 + 1e-15))))
    assert (comparison.changes, comparison.unchanged, comparison.exit_status) == ([], 1, 0)


def test_a_small_change_gets_the_digits_to_show_it():
    text = render_terminal(compare(record(shaft()), record(shaft(3.0001e-3, safety=1.49996))))
    assert "3 mm → 3.0001 mm" in text
    assert "1.62 → 1.49996" in text


@pytest.mark.parametrize(
    ("old", "new", "status"),
    [
        ("pass", "waived", 1),
        ("pass", "matched", 1),
        ("waived", "fail", 1),
        ("error", "fail", 1),
        ("fail", "fail", 0),
        ("fail", "waived", 0),
        ("error", "pass", 0),
    ],
)
def test_verdicts(old, new, status):
    assert outcome(check(verdict=old), check(verdict=new))[0] == status


LOOSENED = (1, ["loosened requirement"])
CASES = {
    "lower limit": (check(), check(requirements=(at_least(2.0, 1.2),)), LOOSENED),
    "higher limit": (check(), check(requirements=(at_least(2.0, 1.8),)), (0, [])),
    "other quantity": (check(), check(requirements=(at_least(2.0, name="safety_life"),)), LOOSENED),
    "the tighter of two removed": (check(requirements=(at_least(2.0), at_least(2.0, 1.8))), check(), LOOSENED),
    "equality allowed": (stress_limit("s < 5", 5.0, operator="<"), stress_limit("s <= 5", 5.0), LOOSENED),
    "turned round": (stress_limit("s <= 5", 5.0), stress_limit("s >= 5", 5.0, operator=">="), LOOSENED),
    "through a let": (stress_limit("s <= allowed", 5.0), stress_limit("s <= allowed", 6.0), LOOSENED),
    "with a stronger steel": (
        stress_limit("s <= 0.5 * yield", 5.0, given("yield", 10.0)),
        stress_limit("s <= 0.5 * yield", 6.0, given("yield", 12.0)),
        (0, []),
    ),
    "shorter design life": (
        check(steps=(directed("design_life", float("inf"), "requirement"),)),
        check(steps=(directed("design_life", 1e5, "requirement"),)),
        LOOSENED,
    ),
    "lower reliability": (
        check(steps=(directed("reliability", 0.99, "allowance"),)),
        check(steps=(directed("reliability", 0.9, "allowance"),)),
        (0, ["smaller allowance"]),
    ),
    "wider tolerance": (pinned(100.0, 1.0), pinned(100.0, 5.0), (1, ["loosened `expect`"])),
    "pinned anew": (pinned(100.0, 1.0), pinned(200.0, 2.0), (0, ["changed `expect`"])),
    "waiver in advance": (check(), check(waiver="Soon"), (0, ["new waiver"])),
    "ignore": (check(), check(ignored=("surface",)), (0, ["new `ignore`"])),
    "override": (shaft(), shaft(steps=(given("kf_bending", 1.0),)), (0, ["given override"])),
    "rule edited": (shaft(), shaft(steps=(rule("kf_bending", 1.0, "1"),)), (0, ["changed rule"])),
}


@pytest.mark.parametrize("name", CASES)
def test_callouts(name):
    old, new, expected = CASES[name]
    assert outcome(old, new) == expected


def test_a_moved_spec_keeps_its_checks_but_a_twin_does_not_hide_a_removal():
    assert compare(record(check()), record(check(file="moved/other.fat"))).exit_status == 0
    comparison = compare(record(check(), check(file="twin.fat")), record(check()))
    assert [(change.check.file, change.verdicts) for change in comparison.changes] == [("twin.fat", "pass → removed")]
    assert comparison.exit_status == 1


def test_a_new_check_is_worse_only_if_it_fails():
    assert [compare(None, record(check(safety=safety))).exit_status for safety in (2.0, 1.0)] == [0, 1]


def test_a_spec_that_does_not_parse_on_either_side_is_an_error():
    broken = record(check(), diagnostics=(problem(),), verdict="error")
    for comparison in (compare(broken, record(check())), compare(record(check()), broken)):
        assert comparison.exit_status == 2
        assert "diamter" in render_terminal(comparison)
        assert "diamter" in render_markdown(comparison)


def test_a_changed_data_file_is_named():
    old, new = (record(check(), files=(InputFile(path="rig.csv", sha256=sha, role="data"),)) for sha in "ab")
    assert "data file rig.csv changed" in render_terminal(compare(old, new))


def test_users_text_stays_text():
    comparison = compare(record(check()), hostile())
    assert not set(render_terminal(comparison)) & set("\x1b\x00\r")
    assert "<script>" not in render_markdown(comparison)
