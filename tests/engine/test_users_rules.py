"""What a user's ruleset states either acts or is named, whatever its rules read."""

import pytest
from pytest import approx

STEEL = "ultimate = 800 MPa; yield = 600 MPa; fatigue_limit = 300 MPa; limit_cycles = 1e6; slope = 8"
PULL = "stress = cycle(amplitude = 100 MPa)"
FOR_EVER = "mean_stress = goodman; design_life = infinite; require safety_stress >= 1"
BOLT = 'element = bolt; thread = "M16"; thread_making = rolled; joint_constant = 0.25; preload = 80 kN'
ON_THE_BOLT = "force = cycle(min = 5 kN, max = 30 kN)"


@pytest.fixture
def house(one):
    def house(rules, loading=PULL, criterion=FOR_EVER, component="", material=STEEL):
        extra = f'ruleset house {{ source = "House"\n{rules}\n}}'
        return one(loading, f"rules = house; {criterion}", component, material, extra)

    return house


def said(record):
    return " | ".join(found.message for found in record.diagnostics)


@pytest.mark.parametrize(
    ("rule", "safety"),
    [
        ("rule kf: number { value = 1 + ultimate / 800 MPa }", 300 / 200),
        ("rule kf: number when yield > 500 MPa { value = 2 }", 300 / 200),
        ("rule kf: number when nominal_amplitude > 50 MPa { value = 2 }", 300 / 200),
        ("rule residual_stress: stress { value = 0.5 * yield }", 3 * (1 - 300 / 800)),
        ("input residual_stress: stress { default = 0.5 * yield }", 3 * (1 - 300 / 800)),
        ("rule partial_factor: number { value = ultimate / yield }", 3 * 600 / 800),
        ("rule partial_load_factor: number { value = ultimate / yield }", 3 * 600 / 800),
        ("rule component_limit: stress { value = 0.5 * modifying_factor * fatigue_limit }", 1.5),
    ],
)
def test_a_rule_that_reads_other_quantities_acts(house, rule, safety):
    record = house(rule)
    assert record.diagnostics == () and record.checks[0].value("safety_stress") == approx(safety)


def test_a_rule_that_lacks_its_input_is_an_error(house):
    record = house(
        "rule residual_stress: stress { value = 0.5 * yield }", material=STEEL.replace("yield = 600 MPa;", "")
    )
    assert record.verdict == "error" and "`yield`" in said(record)


@pytest.mark.parametrize("rule", ["kt: number { value = 1.1 * kt_axial }", "kf: number { value = amplitude / 50 MPa }"])
def test_a_rule_that_builds_on_its_own_effect_is_an_error(house, rule):
    record = house(f"rule {rule}")
    assert record.verdict == "error" and "would itself follow from it" in said(record)


def test_a_range_holds_for_a_value_that_is_worked_out(house):
    def up_to(limit):
        rules = f"input ultimate: stress {{ valid ultimate <= {limit} MPa }}"
        return house(rules, ON_THE_BOLT, component=BOLT, material="bolt_10_9")

    assert up_to(1100).verdict == "pass"
    assert up_to(900).verdict == "error" and "but ultimate = 1040 MPa" in said(up_to(900))


@pytest.mark.parametrize(
    "rules",
    [
        'input size_factor: number { refuse true "Do not give it." }',
        "input flaw: length { default = 0 mm; valid flaw > 0 mm }\n"
        "rule treatment_factor: number { value = 1 - flaw / 1 m }",
    ],
)
def test_what_is_meant_for_given_values_spares_the_others(house, rules):
    assert house(rules).diagnostics == ()


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        ("rule treatement_factor: number { value = 0.3 }", "did you mean `treatment_factor`"),
        ("formula treatment_factor() = 0.3", "no rule calls this `treatment_factor`"),
        ("table size_factor { row <= 50 mm: 0.9 }", "no rule calls this `size_factor`"),
        ("rule fatigue_strength: stress { value = 50 MPa }", "`fatigue_strength` has no effect"),
    ],
)
def test_a_rule_that_misses_its_aim_is_named(house, rules, words):
    assert words in said(house(rules))


def test_an_idle_rule_that_hides_a_built_in_result_or_hook_is_named(house):
    bolt = house("rule bolt_force: force { value = 300 kN }", ON_THE_BOLT, component=BOLT, material="bolt_10_9")
    assert "does not reach the built-in `bolt_force`" in said(bolt)
    scattered = house(
        "rule failure_factor: number { value = safety_load / 1.5 }",
        "stress = cycle(amplitude = random(lognormal, mean = 200 MPa, cov = 15 %))",
        "design_life = infinite; require failure_probability <= 0.1",
    )
    assert "does not reach the built-in `failure_factor`" in said(scattered)


def test_a_call_that_follows_a_unit_is_told_to_keep_its_distance(one):
    (found,) = one("stress = cycle(amplitude = 12 MPa/sqrt(4))").diagnostics
    assert "`sqrt` is read as part of the unit" in found.message and "`12 MPa / sqrt(…)`" in found.fix


@pytest.mark.parametrize("method", ["strain_life", "stress_life"])
@pytest.mark.parametrize("factor", ["kf", "kt", "kf_axial"])
def test_a_rule_for_a_notch_factor_stands_in_for_the_notch_as_a_field_does(house, method, factor):
    part = "section = rectangle; width = 80 mm; thickness = 12 mm; notch = hole; hole_diameter = 20 mm"
    criterion = f"method = {method}; mean_stress = swt; require life >= 1"
    loading = "force = cycle(amplitude = 100 kN)"
    (by_rule,) = house(f"rule {factor}: number {{ value = 2 }}", loading, criterion, part, "man_ten").checks
    (by_field,) = house("", loading, criterion, f"{part}; {factor} = 2", "man_ten").checks
    assert by_rule.verdict == "pass" and by_rule.value("life") == approx(by_field.value("life"))
    # Under a Kt, the hole still gives the radius for the notch sensitivity.
    assert ("notch" in [found.name for found in by_rule.set_aside]) == (factor != "kt")
