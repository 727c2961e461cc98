"""A section yields and breaks by what is left of it, and by the material's strengths in shear."""

import math

import numpy as np
import pytest

import checker

STEEL = "family = steel; ultimate = 900 MPa; yield = 700 MPa; fatigue_limit = 400 MPa; limit_cycles = 1e6; slope = 9"
DRILLED = "diameter = 20 mm; notch = cross_hole; hole_diameter = 8 mm; rotating = false"
LASTS, HOLDS = "mean_stress = swt; require life >= 1", "method = crossland; require utilisation <= 1"


def checked(component, loading, criterion, material="", parent=""):
    spec = f"""
        material steel {{ {STEEL}; {material} }}
        component parent {{ material = steel; {parent} }}
        component part extends parent {{ {component} }}
        loading load {{ {loading} }}
        criterion rule {{ {criterion} }}
        check part under load against rule
    """
    return checker.check_text(spec)


def says(record, words):
    return any(words in found.message for found in record.diagnostics)


def net_section(bore):
    """Area and moduli in mm, summed over a grid."""
    x, y = np.meshgrid(*2 * [np.arange(-9.99, 10, 0.02)])
    radius = np.hypot(x, y)
    cell = 0.02**2 * ((radius < 10) & (radius > bore / 2) & (abs(x) > 4))
    return cell.sum(), (cell * y**2).sum() / 10, (cell * radius**2).sum() / 10


@pytest.mark.parametrize("bore", [0, 6, 16])
@pytest.mark.parametrize("force", ["20 kN", "history([0, 20, 5], unit = kN)"])
def test_a_cross_hole_yields_across_its_net_section(bore, force):
    area, bending, torsion = net_section(bore)
    section = f"section = tube; bore = {bore} mm" if bore else "section = round"
    loading = f"force = {force}; moment = 50 N*m; torque = 80 N*m"
    record = checked(f"{section}; {DRILLED}", loading, "method = static; require safety_nominal_yield >= 1")
    peak = math.hypot(20e3 / area + 50e3 / bending, math.sqrt(3) * 80e3 / torsion)
    assert record.checks[0].value("safety_nominal_yield") == pytest.approx(700 / peak, rel=2e-3)


def test_a_cross_hole_breaks_across_its_net_section():
    part = f"section = round; {DRILLED}"
    assert checked(part, "force = cycle(mean = 150 kN, amplitude = 2 kN)", LASTS).checks[0].value("life") == 0
    assert says(checked(part, "force = cycle(mean = 120 kN, amplitude = 2 kN)", LASTS), "the net section yields")


@pytest.mark.parametrize("criterion", [LASTS, HOLDS])
def test_a_section_yields_and_breaks_by_its_strengths_in_shear(criterion):
    def twisted(mean):
        material = "torsion_limit = 260 MPa; shear_yield = 350 MPa; shear_ultimate = 450 MPa"
        return checked("", f"shear = cycle(mean = {mean} MPa, amplitude = 40 MPa)", criterion, material)

    assert not says(twisted(305), "yields")
    assert says(twisted(315), "√3 times `shear_yield`")
    assert twisted(405).verdict == "pass"
    assert twisted(415).verdict == "fail"
    assert says(twisted(415), "√3 times `shear_ultimate`")


def test_a_knee_at_another_ratio_is_no_reversed_limit():
    record = checked("", "shear = cycle(amplitude = 100 MPa)", HOLDS, "torsion_limit = 260 MPa; curve_ratio = 0")
    assert record.verdict == "error"
    assert says(record, "`curve_ratio` is 0")


def test_a_new_section_does_not_keep_the_area_of_another():
    pull, bar = "force = cycle(amplitude = 20 kN)", "section = round; diameter = 10 mm"
    changed = checked(bar, pull, LASTS, parent="section = custom; area = 500 mm^2")
    assert changed.verdict == "error"
    assert says(changed, "`section` is changed")
    assert checked(bar, pull, LASTS, parent="section = round; area = 70 mm^2").verdict == "pass"
    assert checked(bar, pull, LASTS, parent="area = 70 mm^2").verdict == "pass"


@pytest.mark.parametrize(
    ("total", "warns"),
    [("modifying_factor = 0.8", True), ("component_limit = 300 MPa", True), ("component_limit = 200 MPa", False)],
)
def test_a_total_in_torsion_must_hold_the_factor_for_torsion(total, warns):
    record = checked(total, "shear = cycle(amplitude = 150 MPa)", f"rules = shigley_11; {LASTS}")
    assert says(record, "the factor for torsion") == warns


@pytest.mark.parametrize(
    ("setting", "name", "expected"),
    [
        ("notch_sensitivity = 0.1", "kf_axial", lambda net: net + 0.1 * (5 - net)),
        ("notch_on_mean = false", "mean", lambda net: net * 40e3 / (math.pi * 1e-4)),
        ("notch_sensitivity = 1; short_life_sensitivity = 0", "short_life_gain", lambda net: 5 / net),
    ],
)
def test_nothing_gives_back_the_section_that_a_cross_hole_takes(setting, name, expected):
    loading = "force = cycle(mean = 40 kN, amplitude = 30 kN)"
    record = checked(f"section = round; {DRILLED}; kt = 5; {setting}", loading, LASTS)
    assert record.checks[0].value(name) == pytest.approx(expected(100 * math.pi / net_section(0)[0]), rel=2e-3)


@pytest.mark.parametrize(("kf", "warned"), [(1.9, True), (2.1, False)])
def test_a_factor_for_the_net_section_is_noticed(kf, warned):
    record = checked(f"section = round; {DRILLED}; kf = {kf}", "force = cycle(amplitude = 30 kN)", LASTS)
    assert says(record, "gross over net") == warned


def test_the_net_section_needs_the_hole():
    part = "section = round; diameter = 20 mm; notch = cross_hole; kt = 5"
    record = checked(part, "force = 150 kN", "method = static; require safety_nominal_yield >= 1")
    assert record.checks[0].verdict == "error"
    assert says(record, "the section that the cross hole leaves")


@pytest.mark.parametrize(("strength", "warned"), [(680, True), (648, False)])
def test_a_short_life_strength_in_torsion_is_one_in_shear(strength, warned):
    part = f"curve = estimated; short_life_strength = {strength} MPa; surface = polished; size_factor = 1"
    record = checked(part, "shear = cycle(amplitude = 400 MPa)", "rules = juvinall; require life >= 1")
    assert says(record, "must be that in shear") == warned


@pytest.mark.parametrize("rules", ["effective_mean = von_mises", "rules = shigley_11"])
@pytest.mark.parametrize("pull", [0, 200])
@pytest.mark.parametrize(
    ("rule", "tension", "shear", "power"),
    [("soderberg", 700, 300, 1), ("asme_elliptic", 700, 300, 2), ("goodman", 900, 400, 1)],
)
def test_a_von_mises_mean_is_borne_by_a_lower_strength_in_shear(rules, pull, rule, tension, shear, power):
    record = checked(
        "surface_factor = 1; size_factor = 1",
        f"load_type = bending; stress = cycle(amplitude = 200 MPa, mean = {pull} MPa); shear = 150 MPa",
        f"{rules}; mean_stress = {rule}; design_life = infinite; require safety_load >= 1",
        "shear_yield = 300 MPa; shear_ultimate = 400 MPa",
    )
    expected = (0.5**power + math.hypot(pull / tension, 150 / shear) ** power) ** (-1 / power)
    assert record.checks[0].value("safety_load") == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(("twist", "given"), [(0, 300), (100, 450)])
def test_a_strength_in_shear_neither_bears_a_pull_nor_raises_the_line(twist, given):
    record = checked(
        "",
        f"stress = 200 MPa; shear = cycle(amplitude = 100 MPa, mean = {twist} MPa)",
        "effective_mean = von_mises; mean_stress = soderberg; design_life = infinite; require safety_load >= 1",
        f"shear_yield = {given} MPa",
    )
    expected = 1 / (math.sqrt(3) * 100 / 400 + math.sqrt(200**2 + 3 * twist**2) / 700)
    assert record.checks[0].value("safety_load") == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(("residual", "left"), [(-200, 0), (-120, 80), (-300, 0)])
def test_tension_that_a_residual_stress_cancels_leaves_the_mean_to_the_strength_in_shear(residual, left):
    record = checked(
        f"residual_xx = {residual} MPa",
        "stress = cycle(amplitude = 235 MPa, mean = 200 MPa); shear = 150 MPa",
        "effective_mean = von_mises; mean_stress = goodman; design_life = infinite; require safety_stress >= 1",
        "shear_ultimate = 350 MPa",
    )
    expected = 400 * (1 - math.hypot(left / 900, 150 / 350)) / 235
    assert record.checks[0].value("safety_stress") == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(
    "others",
    [
        "torque = cycle(min = 0 N*m, max = 1400 N*m)",
        "torque = cycle(min = -1400 N*m, max = 0 N*m)",
        "force = cycle(amplitude = 1 N); torque = cycle(amplitude = 700 N*m, mean = 700 N*m, phase = 90 deg)",
    ],
)
def test_a_rotating_moment_meets_the_largest_torque_somewhere_on_the_rim(others):
    record = checked(
        "section = round; diameter = 30 mm; rotating = true",
        f"moment = 780 N*m; {others}",
        "method = findley; require utilisation <= 1",
        "torsion_limit = 250 MPa",
    )
    modulus, twice = math.pi * 30**3 / 32, np.linspace(0, 2 * np.pi, 3601)
    normal, shear, slope = 780e3 / modulus, 350e3 / modulus, 0.25 / math.sqrt(1 - 0.25**2)
    swing = abs(normal / 2 * np.sin(twice) - shear * np.cos(twice))
    opening = shear * np.sin(twice) + abs(normal / 2 * (1 + np.cos(twice)) + shear * np.sin(twice))
    expected = (swing + slope * opening).max() / (250 * math.hypot(1, slope))
    assert record.checks[0].value("utilisation") == pytest.approx(expected, rel=1e-3)
