"""Tables, channels and functions in a user's ruleset."""

import math

import pytest

TABLES = """
input coat: choice(none, zinc, chrome, nickel)
input depth: length
table by_coat { source = "Table 1"; row none: 1; row zinc, chrome: 0.8 }
table by_band { row < 10 um: 1; row <= 2 in: 0.9 }
table by_size { row 8 mm: 0.7; row 10 mm: 0.6 }
table both {
  between = linear
  columns (none, zinc), chrome
  row 10 um: 1, 0.9
  row 30 um: 0.8,
    0.5
  row 40 um: 0.7, blank
}
table plane { between = linear; columns 0, 10; row 0 m: 0, 10; row 2 m: 20, 70 }
"""


@pytest.fixture
def result(one):
    def result(value, fields="", loading="stress = cycle(amplitude = 1 MPa)", more=TABLES, kind="number"):
        rules = f'ruleset house {{ source = "House"\n{more}\nrule x: {kind} {{ value = {value} }} }}'
        return one(loading, f"rules = house; require x >= 0 {'rad' * (kind == 'angle')}", fields, extra=rules)

    return result


@pytest.mark.parametrize(
    ("value", "fields", "expected"),
    [
        ("by_coat(coat)", "coat = chrome", 0.8),
        ("by_band(depth)", "depth = 9 um", 1),
        ("by_band(depth)", "depth = 10 um", 0.9),
        ("by_band(depth)", "depth = 50.8 mm", 0.9),
        ("by_size(depth)", "depth = 1 cm", 0.6),
        ("both(depth, coat)", "depth = 15 um; coat = chrome", 0.8),
        ("both(depth, coat)", "depth = 35 um; coat = zinc", 0.75),
        ("plane(depth, 5)", "depth = 1 m", 25),
        ("tanh(0.5)", "", math.tanh(0.5)),
        ("2 / pi * atan(1)", "", 0.5),
        ("1 - atan(1)", "", 1 - math.pi / 4),
        ("floor(2.7) + floor(-0.5)", "", 1),
        ("floor(0.3 m / 0.1 m)", "", 3),
    ],
)
def test_values(result, value, fields, expected):
    assert result(value, fields).checks[0].value("x") == pytest.approx(expected)


def test_atan_is_an_angle_too(result):
    assert result("atan(1) + 45 deg", kind="angle").checks[0].value("x") == pytest.approx(math.pi / 2)


def test_the_step_shows_the_entry_its_key_and_its_source(result):
    step = result("2 * by_coat(coat)", "coat = zinc").checks[0].step("x")
    assert (step.formula, step.conditions, step.source) == (
        "2 * 0.8",
        ("coat == zinc or coat == chrome",),
        "House; Table 1",
    )


def test_a_key_may_differ_from_cycle_to_cycle(result):
    loading = "stress = blocks(cycle(amplitude = 1 MPa), cycle(amplitude = 3 MPa))"
    table = "table t { between = linear; row 0 MPa: 0; row 2 MPa: 10; row 4 MPa: 50 }"
    assert result("sum(t(amplitude))", "", loading, table).checks[0].value("x") == pytest.approx(5 + 30)
    assert "outside its table" in result("sum(t(2 * amplitude))", "", loading, table).diagnostics[0].message


@pytest.mark.parametrize(
    ("value", "fields", "words"),
    [
        ("by_coat(coat)", "coat = nickel", "`by_coat` has no value for coat = nickel"),
        ("by_band(depth)", "depth = 51 mm", "has no value for depth = 51 mm"),
        ("by_size(depth)", "depth = 9 mm", "has no value"),
        ("both(depth, coat)", "depth = 5 um; coat = none", "runs from 10 um to 40 um"),
        ("both(depth, coat)", "depth = 35 um; coat = chrome", "is blank"),
        ("by_coat(surface)", "", "cannot be `none`"),
        ("by_size(ultimate)", "", "do not agree"),
        ("both(depth)", "", "takes (row key, column key)"),
    ],
)
def test_a_lookup_never_guesses(result, value, fields, words):
    record = result(value, fields)
    assert record.checks[0].verdict == "error"
    assert words in record.diagnostics[0].message


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("row a: 1; row a: 2", "stands twice"),
        ("row a: 1; row 2: 2", "all words, all numbers"),
        ("columns a, b; row a: 1", "has 1 values"),
        ("row <= 2: 1; row <= 1: 2", "must rise"),
        ("row > 2: 1", "upper end"),
        ("row a: 1; row b: 2 mm", "do not agree"),
        ("row 1 mm: 1; row 2 s: 2", "do not agree"),
        ("between = linear; row a: 1", "keys that are numbers"),
    ],
)
def test_a_faulty_table_is_refused_though_nothing_reads_it(result, table, words):
    assert words in result("1", more=f"table t {{ {table} }}").diagnostics[0].message


BEARINGS = """ruleset bearings { source = "Test"
    input method: choice(rated)
    channel radial: force { title = "Radial load"; symbol = "F_r" }
    rule life: number when method == rated {
      value = 1 / sum(applied_cycles / (1e6 * (10 kN / abs(radial_alternating))^3)) } }"""
RATED = "rules = bearings; method = rated; design_life = 1e6; require safety_load >= 1"


@pytest.mark.parametrize(
    "load",
    [
        "cycle(min = 0 kN, max = 8 kN)",
        "blocks(cycle(amplitude = 4 kN, count = 0.5), cycle(amplitude = 4 kN, count = 0.5))",
        "history([0, 8], unit = kN)",
    ],
)
def test_an_own_channel_takes_every_form_and_the_load_factors(one, load):
    check = one(f"radial = {load}; partial_load_factor = 1.25", RATED, extra=BEARINGS).checks[0]
    assert (check.value("life"), check.value("safety_load")) == pytest.approx((8e6, 2))


def test_an_own_channel_is_not_dropped(one):
    loading = "radial = cycle(amplitude = 1 kN); stress = cycle(amplitude = 1 MPa)"
    record = one(loading, "rules = bearings; require life >= 1", extra=BEARINGS)
    assert record.checks[0].verdict == "error"
    assert "`radial`" in record.diagnostics[0].message


def test_an_own_channel_is_not_counted_on_a_stress_that_it_does_not_follow(one):
    loading = "radial = history([0, 8, 0, 8], unit = kN); stress = history([0, 1, 2, 3], unit = MPa)"
    assert "not proportional" in one(loading, RATED, extra=BEARINGS).diagnostics[0].message


def test_a_text_goes_on_in_the_next_line(result):
    policy = 'policy p { warn load_form == "cycle"\n "one"\n "two" }'
    assert [found.message for found in result("1", more=policy).diagnostics] == ["one two"]


@pytest.mark.parametrize(
    "rule",
    [
        "rule equivalent_amplitude: stress { value = if amplitude > t(amplitude) then 2 * amplitude else amplitude }",
        'rule size_factor: number { refuse t(amplitude) < 1 MPa "too low"; value = 1 }',
    ],
)
def test_a_comparison_does_not_swallow_a_cycle_outside_the_table(one, rule):
    extra = f'ruleset own {{ source = "S"; table t {{ row <= 400 MPa: 450 MPa }}; {rule} }}'
    loading = "stress = blocks(cycle(amplitude = 350 MPa), cycle(amplitude = 500 MPa))"
    record = one(loading, "rules = own; require life >= 1", extra=extra)
    assert record.verdict == "error" and "outside a table" in record.diagnostics[0].message


def test_an_exact_key_needs_no_neighbour(one):
    table = "table t { between = linear; row 1: blank; row 2: 0.5; row 3: 0.7 }"
    extra = f'ruleset own {{ source = "S"; {table}; rule size_factor: number {{ value = t(2) }} }}'
    record = one("stress = cycle(amplitude = 350 MPa)", "rules = own; require life >= 1", extra=extra)
    assert record.checks[0].value("size_factor") == 0.5
