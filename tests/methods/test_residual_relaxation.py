"""A residual stress relaxes under the whole local tensor, whatever the axes and the form of the loading."""

import math

import numpy as np
import pytest

import checker
from checker.methods.loads import residual

STEEL = "ultimate = 900 MPa; yield = 700 MPa; fatigue_limit = 400 MPa; limit_cycles = 1e6; slope = 9"
CYCLE, HISTORY = "cycle(amplitude = 200 MPa)", "history([200, -200], unit = MPa)"
BLOCKS = "blocks(cycle(amplitude = 50 MPa, count = 9), cycle(amplitude = 200 MPa, count = 1))"
BY_PLANES = "reduction = critical_plane"


def checked(loading, criterion, component="residual_stress = -400 MPa", **options):
    spec = f"""
        material steel {{ {STEEL}; torsion_limit = 260 MPa }}
        component part {{ material = steel; {component} }}
        loading load {{ {loading} }}
        criterion rule {{ {criterion} }}
        check part under load against rule
    """
    return checker.check_text(spec, **options)


def relaxed(loading, setting="", *component, **options):
    check = checked(loading, f"mean_stress = goodman; require life >= 1; {setting}", *component, **options).checks[0]
    return check.value("relaxing_stress") / 1e6, check.value("credited_residual") / 1e6


@pytest.mark.parametrize(("load", "setting"), [(CYCLE, ""), (BLOCKS, ""), (HISTORY, ""), (HISTORY, BY_PLANES)])
@pytest.mark.parametrize(("normal", "shear"), [("xx", "xy"), ("yy", "xy"), ("xx", "xz"), ("zz", "yz"), ("xx", "yz")])
def test_a_steady_shear_counts_in_any_axes(load, setting, normal, shear):
    found = relaxed(f"stress_{normal} = {load}; stress_{shear} = 250 MPa", setting)
    assert found == pytest.approx((math.sqrt(600**2 + 3 * 250**2), 0))


@pytest.mark.parametrize(("across", "credit"), [(400, 0), (100, -400)])
def test_a_steady_stress_across_the_load_counts(across, credit):
    found = relaxed(f"stress_xx = {CYCLE}; stress_yy = {across} MPa")
    assert found == pytest.approx((math.sqrt(600**2 + 600 * across + across**2), credit))


@pytest.mark.parametrize("degrees", [0, 20, 45])
def test_the_worst_of_equal_directions_counts(degrees):
    # Both normal stresses swing alike, and a steady shear of 150 MPa has its principal stresses at any angle.
    normal, shear = (150 * turn(math.radians(2 * degrees)) for turn in (math.cos, math.sin))
    swing = "cycle(amplitude = 200 MPa, mean = {:.9f} MPa)".format
    found, _ = relaxed(f"stress_xx = {swing(normal)}; stress_yy = {swing(-normal)}; stress_xy = {shear:.9f} MPa")
    assert found == pytest.approx(math.sqrt(750**2 - 750 * 50 + 50**2))


def test_a_node_in_torsion_relaxes_as_a_point_does(tmp_path):
    (nodes := tmp_path / "nodes.csv").write_text("node,sxx,syy,szz,sxy,syz,sxz\n1,0,0,0,0,1,0\n2,0.1,0,0,0,0,0\n")
    node = f'stress = nodal("{nodes.as_posix()}", unit = MPa) * cycle(min = 0, max = 250)'
    for loading in (node, "shear = history([0, 250], unit = MPa)"):
        assert relaxed(loading, BY_PLANES) == pytest.approx((math.sqrt(650**2 + 650 * 250 + 250**2), 0))


def test_the_mean_has_its_notch_factor():
    notched = "residual_stress = -400 MPa; kf = 1.5; kf_torsion = 2"
    found = relaxed(f"stress = {CYCLE}; shear = 50 MPa; partial_load_factor = 1.1", "notch_on_mean = false", notched)
    assert found == pytest.approx((math.sqrt(730**2 + 3 * 110**2), 0))


def test_a_summed_credit_must_stay_elastic_too():
    peened = "residual_xx = -400 MPa; residual_yy = -400 MPa"
    found = relaxed("stress = cycle(amplitude = 350 MPa, mean = 300 MPa)", "", peened)
    assert found == pytest.approx((350 + 800 - 300, 0))


def test_like_checks_share_a_call_and_keep_their_own_results(monkeypatch):
    calls, peak = [], residual.residual_peak
    monkeypatch.setattr(residual, "residual_peak", lambda *tensors: calls.append(1) or peak(*tensors))
    sizes = range(100, 300, 5)
    parts = "".join(f"component p{n} {{ material = steel; residual_stress = -{n} MPa }}\n" for n in sizes)
    spec = f"""material steel {{ {STEEL} }}\n{parts}
        loading load {{ stress_yy = {CYCLE}; stress_yz = 250 MPa }}
        criterion rule {{ mean_stress = goodman; effective_mean = hydrostatic; require life >= 1
            require relaxing_stress <= 700 MPa }}
        check {", ".join(f"p{n}" for n in sizes)} under load against rule
    """
    found = [check.requirements[1].value / 1e6 for check in checker.check_text(spec, detail="none").checks]
    assert found == pytest.approx([math.sqrt((n + 200) ** 2 + 3 * 250**2) for n in sizes])
    assert len(calls) < len(sizes) / 2


def test_the_safety_factor_ends_where_the_credit_does():
    # (400 + 200·n)² + 3·(100·n)² = 700². Without the credit, 200·n / (1 - 173·n / 900) is over the limit by then.
    criterion = "mean_stress = goodman; effective_mean = von_mises; design_life = infinite; require safety_load >= 1"
    part = "residual_stress = -400 MPa; surface_factor = 0.75"
    check = checked(f"stress_yy = {CYCLE}; stress_yz = 100 MPa", criterion, part).checks[0]
    assert check.value("safety_load") == pytest.approx((math.sqrt(8**2 + 7 * 33) - 8) / 7, rel=1e-4)


@pytest.mark.parametrize(
    ("axis", "given", "warned"), [("yy", "stress", True), ("xx", "stress", False), ("yy", "yy", False)]
)
def test_a_multiaxial_limit_says_where_it_puts_the_residual_stress(axis, given, warned):
    criterion = "method = findley; require utilisation <= 1"
    record = checked(f"stress_{axis} = {CYCLE}", criterion, f"residual_{given} = 200 MPa")
    assert any("along x" in each.message for each in record.diagnostics) == warned


@pytest.mark.parametrize(("max_range", "credit"), [(500, -400), (700, 0)])
def test_a_weibull_load_counts_up_to_its_largest_range(max_range, credit):
    found = relaxed(f"stress = weibull(max_range = {max_range} MPa, shape = 1, count = 1e6)")
    assert found == pytest.approx((max_range / 2 + 400, credit))


@pytest.mark.parametrize("size", [-250, 250])
def test_loads_that_turn_take_the_worst_of_all_directions(size):
    normal, shear = [86, -234, 193, -17, 96, -70], [137, -13, 122, -84, 28, -194]
    angle = np.linspace(0, np.pi, 3601)[:, None]
    xx, yy, xy = normal + size * np.cos(angle) ** 2, size * np.sin(angle) ** 2, shear + size * np.sin(2 * angle) / 2
    loading = f"stress_xx = history({normal}, unit = MPa); stress_xy = history({shear}, unit = MPa)"
    found = relaxed(loading, f"{BY_PLANES}; show relaxing_stress", f"residual_stress = {size} MPa")
    assert found == pytest.approx((np.sqrt(xx**2 - xx * yy + yy**2 + 3 * xy**2).max(), size))


def test_a_lesser_block_in_another_direction_relaxes_it(tmp_path):
    (first := tmp_path / "x.csv").write_text("node,sxx,syy,szz,sxy,syz,sxz\n1,1,0,0,0,0,0\n2,0.1,0,0,0,0,0\n")
    (second := tmp_path / "y.csv").write_text("node,sxx,syy,szz,sxy,syz,sxz\n1,0,1,0,0,0,0\n2,0,0.1,0,0,0,0\n")
    nodes = f"""stress = (nodal("{first.as_posix()}", unit = MPa) * history([440, -440, 0, 0])
        + nodal("{second.as_posix()}", unit = MPa) * history([0, 0, 300, -540]))"""
    blocks = """
        stress_xx = blocks(cycle(amplitude = 440 MPa, count = 1), cycle(amplitude = 0 MPa, count = 9))
        stress_yy = blocks(cycle(amplitude = 0 MPa, count = 1), cycle(min = -540 MPa, max = 300 MPa, count = 9))"""
    for loading, setting in ((blocks, ""), (nodes, BY_PLANES)):
        assert relaxed(loading, setting, "residual_stress = -200 MPa") == pytest.approx((740, 0))


def test_blocks_in_proportion_but_for_rounding_keep_their_direction():
    blocks = "blocks(cycle(min = 0 MPa, max = {} MPa, count = 1), cycle(min = 0 MPa, max = {} MPa, count = 9))".format
    found = relaxed(f"stress = {blocks(500, 333)}; shear = {blocks(100, 67)}")
    assert found == pytest.approx((math.sqrt(500**2 + 3 * 100**2), -400))


@pytest.mark.parametrize(("shear_yield", "credit"), [(300, 0), (400, -100)])
def test_a_given_shear_yield_ends_the_credit(shear_yield, credit):
    loading, part = "shear = cycle(min = -40 MPa, max = 340 MPa)", "residual_stress = -100 MPa"
    part += f"; shear_yield = {shear_yield} MPa"
    assert relaxed(loading, "effective_mean = von_mises", part)[1] == pytest.approx(credit)
    record = checked(loading, "method = crossland; require utilisation <= 1", part)
    assert record.checks[0].value("utilisation") == pytest.approx((190 + (1.95 - math.sqrt(3)) * credit / 3) / 260)
    assert any("√3 times `shear_yield`" in each.message for each in record.diagnostics) == (credit == 0)


def test_a_shear_yield_does_not_bear_on_a_pull():
    assert relaxed(f"stress = {CYCLE}", "", "residual_stress = -400 MPa; shear_yield = 300 MPa") == (600, -400)


@pytest.mark.parametrize("loading", ["stress_xy = 200 MPa", "stress_xx = 200 MPa; stress_yy = -200 MPa"])
def test_strengths_in_shear_act_in_any_axes(loading):
    criterion = "method = static; require safety_yield >= 1; show safety_nominal_yield, safety_ultimate"
    check = checked(loading, criterion, "shear_yield = 300 MPa; shear_ultimate = 440 MPa").checks[0]
    found = [check.value(f"safety_{name}") for name in ("yield", "nominal_yield", "ultimate")]
    assert found == pytest.approx([1.5, 1.5, 2.2])


@pytest.mark.parametrize(
    ("residuals", "loading"),
    [
        ("residual_stress = -800 MPa", "stress = cycle(min = 200 MPa, max = 600 MPa)"),
        ("residual_xx = -750 MPa; residual_yy = -750 MPa", "stress_xx = {0}; stress_yy = {0}"),
    ],
)
@pytest.mark.parametrize(
    ("criterion", "credit"),
    [
        ("mean_stress = goodman; require life >= 1", "credited_residual"),
        ("method = crossland; require utilisation <= 1", "credited_residual_xx"),
    ],
)
def test_the_unloaded_part_counts_too(residuals, loading, criterion, credit):
    record = checked(loading.format("cycle(min = 200 MPa, max = 600 MPa)"), criterion, residuals)
    assert record.checks[0].value(credit) == 0
    assert any("in the unloaded part" in found.message for found in record.diagnostics)
