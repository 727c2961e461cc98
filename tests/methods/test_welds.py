import numpy as np
import pytest
from scipy.special import gamma, gammainc, gammaincc

S355 = "family = steel; ultimate = 490 MPa; yield = 355 MPa"
CAT_80 = "detail_category = 80 MPa; shear_category = 80 MPa; partial_factor = 1"
# The range at 1e7 cycles in air, which is tabulated beside the intercepts.
AT_1E7 = {"B1": 106.97, "B2": 93.59, "C": 73.10, "C1": 65.50, "C2": 58.48, "D": 52.63, "E": 46.78}
AT_1E7 |= {"F": 41.52, "F1": 36.84, "F3": 32.75, "G": 29.24, "W1": 26.32, "W2": 23.39, "W3": 21.05}


@pytest.fixture
def welded(one):
    def welded(loading, component=CAT_80, rules="en1993_2005", more="", **options):
        loading = loading if isinstance(loading, str) else f"stress = cycle(range = {loading} MPa)"
        return one(loading, f"method = weld; rules = {rules}; require life >= 1; {more}", component, S355, **options)

    return welded


@pytest.fixture
def offshore(welded):
    def offshore(loading, name="D", environment="air", thickness=20, **options):
        part = f"detail_class = {name}; environment = {environment}; thickness = {thickness} mm"
        return welded(loading, part, "dnv_2016", **options)

    return offshore


def value(record, name="life"):
    assert record.verdict != "error", said(record)
    return record.checks[0].value(name)


def said(record):
    return " ".join(found.message for found in record.diagnostics)


@pytest.mark.parametrize(("name", "knee"), AT_1E7.items())
def test_each_class_in_three_environments(offshore, name, knee):
    slope = 4 if name.startswith("B") else 3
    assert value(offshore(2 * knee, name)) == pytest.approx(1e7 / 2**slope, rel=2e-3)
    assert value(offshore(knee / 2, name)) == pytest.approx(1e7 * 2**5, rel=2e-3)
    assert value(offshore(2 * knee, name, "seawater_protected")) == pytest.approx(
        1e6 * (10**0.2 / 2) ** slope, rel=3e-3
    )
    corroding = 1e7 / 3 * 2**3 if slope == 3 else 10 ** {"B1": 12.436, "B2": 12.262}[name] / (knee / 2) ** 3
    assert value(offshore(knee / 2, name, "free_corrosion")) == pytest.approx(corroding, rel=3e-3)


@pytest.mark.parametrize(
    ("name", "environment", "exponent"),
    [("B2", "air", 0), ("C", "air", 0.05), ("C1", "air", 0.1), ("C", "free_corrosion", 0.15), ("W3", "air", 0.25)],
)
def test_the_thickness_exponent_comes_with_the_class(offshore, name, environment, exponent):
    thick, thin = (value(offshore(200, name, environment, thickness)) for thickness in (50, 10))
    assert thick / thin == pytest.approx(0.5 ** (3 * exponent))


@pytest.mark.parametrize("shape", [0.6, 1, 1.2])
def test_weibull_matches_the_closed_form_for_two_slopes(offshore, shape):
    scale = 250 / np.log(1e8) ** (1 / shape)
    knee = (10 ** ((12.164 - 7) / 3) / scale) ** shape
    steep = scale**3 / 10**12.164 * gamma(1 + 3 / shape) * gammaincc(1 + 3 / shape, knee)
    flat = scale**5 / 10**15.606 * gamma(1 + 5 / shape) * gammainc(1 + 5 / shape, knee)
    record = offshore(f"stress = weibull(max_range = 250 MPa, shape = {shape}, count = 1e8)", more="show max_range")
    assert value(record, "damage_sum") == pytest.approx(1e8 * (steep + flat), rel=1e-5)
    assert value(record, "max_range") == pytest.approx(250e6)


def test_the_tail_of_a_weibull_does_not_break_the_part(welded):
    assert value(welded("stress = weibull(max_range = 500 MPa, shape = 0.7, count = 1e4)")) > 1


def test_small_ranges_do_damage_only_beside_a_large_one(welded):
    small = "cycle(range = 50 MPa, count = 1e6), cycle(range = 30 MPa, count = 1e9)"
    assert value(welded(f"stress = blocks({small}, cycle(range = 100 MPa, count = 0))")) == np.inf
    expected = 1 / (2e6 * 0.8**3) + 1e6 / (5e6 * (80 * 0.4 ** (1 / 3) / 50) ** 5)
    assert value(welded(f"stress = blocks({small}, cycle(range = 100 MPa))")) == pytest.approx(1 / expected)


@pytest.mark.parametrize(
    "form", ["cycle(range = {} MPa)", "blocks(cycle(range = {} MPa))", "history([0, {}], unit = MPa)"]
)
@pytest.mark.parametrize(("shear", "damage"), [(76, 0.36905 + 0.77378), (40, 0.36905 + 0.03125), (36, 0)])
def test_a_damaging_shear_ends_the_constant_amplitude_limit(welded, form, shear, damage):
    # 2e6/5e6 (58/58.9445)^5 + (shear/80)^5, with the shear's cut-off at 36.6 MPa.
    loading = f"stress = {form.format(58)}; shear = {form.format(shear)}"
    record = welded(loading, more="design_life = 2e6; require damage <= 1", detail="all")
    assert value(record, "damage") == pytest.approx(damage, rel=1e-3)
    assert any("does not spare" in note for note in record.checks[0].notes) == bool(damage)


def test_histories_of_direct_and_shear_stress_are_counted_apart(welded):
    record = welded("stress = history([0, 90, 10, 80], unit = MPa); shear = history([0, 0, 50, -10], unit = MPa)")
    assert value(record) == pytest.approx(2e6 / ((90 / 80) ** 3 + (70 / 80) ** 3 + (60 / 80) ** 5))


def test_channels_out_of_phase_add_as_vectors(welded):
    loading = "stress = cycle(range = 60 MPa); force = cycle(range = 80 kN, phase = 90 deg); partial_load_factor = 1.1"
    record = welded(loading, f"{CAT_80}; section = custom; area = 1000 mm^2")
    assert value(record) == pytest.approx(2e6 * (80 / 110) ** 3)


def test_size_effect(welded):
    assert "thickness_exponent" in said(welded(100, f"{CAT_80}; thickness = 40 mm"))
    record = welded(100, f"{CAT_80}; thickness = 40 mm; thickness_exponent = 0.2")
    assert value(record) == pytest.approx(2e6 * (0.8 * (25 / 40) ** 0.2) ** 3)


def test_the_range_limit_bounds_the_safety_factor(welded):
    assert value(welded(300, more="design_life = 10; show safety_load"), "safety_load") == pytest.approx(
        1.5 * 355 / 300
    )


def test_iiw_past_the_knee(welded):
    knee = 80 * 0.2 ** (1 / 3)
    assert value(welded(40, rules="iiw_2016")) == pytest.approx(1e7 * (knee / 40) ** 22)
    varying = welded("stress = blocks(cycle(range = 40 MPa), cycle(range = 20 MPa))", rules="iiw_2016")
    assert value(varying) == pytest.approx(1e7 * knee**5 / (40**5 + 20**5))
    assert "damage_limit" in said(varying)


@pytest.mark.parametrize(("phase", "limit"), [(0, 1), (90, 0.5)])
def test_iiw_interaction(welded, phase, limit):
    loading = f"stress = cycle(range = 90 MPa); shear = cycle(range = 50 MPa, phase = {phase} deg)"
    worn = value(welded(loading, rules="iiw_2016")) / 2e6
    assert (90 / 80) ** 2 * worn ** (2 / 3) + (50 / 80) ** 2 * worn ** (2 / 5) == pytest.approx(limit)


def test_notch_surface_mean_and_residual_stress_do_not_bear(welded):
    part = f"{CAT_80}; notch = keyseat; surface = forged; residual_stress = 300 MPa"
    assert value(welded("stress = cycle(range = 80 MPa, mean = 200 MPa)", part)) == pytest.approx(2e6)


@pytest.mark.parametrize(
    ("rules", "component", "loading", "words"),
    [
        ("dnv_2016", "detail_class = H; environment = air", 70, "`H`"),
        ("dnv_2016", "detail_class = D; thickness = 20 mm", 70, "`environment`"),
        ("dnv_2016", "detail_class = D; environment = air", 70, "`thickness`"),
        ("dnv_2016", "detail_class = B1; environment = air", "shear = cycle(range = 9 MPa)", "`shear` is given"),
        ("en1993_2005", "detail_category = 80 MPa", 70, "`partial_factor`"),
        ("en1993_2005", CAT_80, 540, "range limit"),
        ("en1993_2005", CAT_80, "shear = cycle(range = 310 MPa)", "range limit"),
        ("en1993_2005", f"{CAT_80}; environment = free_corrosion", 70, "`environment` is given"),
        ("iiw_2016", "detail_category = 80 MPa", "shear = cycle(range = 70 MPa)", "`shear_category`"),
        ("iiw_2016", CAT_80, "stress = weibull(max_range = 99 MPa, shape = 1, count = 1)", "`count`"),
        ("basic", CAT_80, 70, "needs a code"),
    ],
)
def test_bad_input_is_named(welded, rules, component, loading, words):
    record = welded(loading, component, rules)
    assert (record.verdict, words in said(record)) == ("error", True)


def test_the_sheet_names_the_branches_and_draws_the_spectrum(welded):
    loading = "stress = blocks(cycle(range = 100 MPa, count = 10), cycle(range = 50 MPa, count = 1e5))"
    check = welded(loading, detail="all").checks[0]
    steep, flat, cut_off, spectrum = next(exhibit for exhibit in check.exhibits if exhibit.kind == "plot").series
    assert check.value("curve_branch") == "slope 5, to the cut-off"
    assert (steep.x[-1], flat.x[-1], cut_off.y[0]) == pytest.approx((5e6, 1e8, 0.4047 * 80e6), rel=6e-3)
    assert (max(spectrum.x), max(spectrum.y)) == pytest.approx((100_010, 100e6))


def test_shear_alone_needs_no_direct_category(welded):
    record = welded("shear = cycle(range = 100 MPa)", "shear_category = 80 MPa; partial_factor = 1", detail="all")
    assert (value(record), said(record)) == (pytest.approx(2e6 * 0.8**5), "")
    assert record.checks[0].exhibits


@pytest.mark.parametrize(
    ("factors", "on_shear"),
    [("kt = 1.3", 1.3), ("kf = 1.3; kt = 2", 1.3), ("kt = 1.3; kt_torsion = 1", 1), ("kf = 1.3; kt_torsion = 2", 2)],
)
@pytest.mark.parametrize("phase", [0, 90])
def test_a_concentration_acts_on_a_shear_that_has_none_of_its_own(welded, factors, on_shear, phase):
    loading = f"stress = cycle(range = 50 MPa); shear = cycle(range = 75 MPa, phase = {phase} deg)"
    check = welded(loading, f"{CAT_80}; {factors}", detail="all").checks[0]
    assert (check.value("direct_range"), check.value("shear_range")) == pytest.approx((65e6, 75e6 * on_shear))


@pytest.mark.parametrize("name", ["damage_sum", "direct_damage"])
def test_the_damage_of_one_repetition_does_not_judge_the_design_life(one, name):
    def warned(more):
        judged = f"method = weld; rules = en1993_2005; require {name} <= 1; {more}"
        return "one repetition" in said(one("stress = cycle(range = 100 MPa)", judged, CAT_80, S355))

    assert warned("design_life = 2e6")
    assert not warned("design_life = 2e6; require damage <= 1") and not warned("")


def test_a_comparison_value_above_1(welded):
    loading = "stress = cycle(range = 80 MPa); shear = cycle(range = 80 MPa)"
    record = welded(loading, rules="iiw_2016", more="comparison_value = 3")
    worn = value(record) / 2e6
    assert worn ** (2 / 3) + worn ** (2 / 5) == pytest.approx(3) and "above the IIW's 1" in said(record)


@pytest.mark.parametrize("phase", [0, 90])
def test_a_rotating_moment_is_not_proportional_to_a_torque(welded, phase):
    loading = f"moment = 30 N*m; torque = cycle(range = 90 N*m, phase = {phase} deg)"
    shaft = f"{CAT_80}; section = round; diameter = 20 mm; rotating = true"
    direct, shear = 2 * 30e3 / (np.pi * 20**3 / 32), 90e3 / (np.pi * 20**3 / 16)
    for more, comparison in (("", 0.5), ("comparison_value = 1", 1)):
        worn = value(welded(loading, shaft, "iiw_2016", more)) / 2e6
        assert (direct / 80) ** 2 * worn ** (2 / 3) + (shear / 80) ** 2 * worn ** (2 / 5) == pytest.approx(comparison)


@pytest.mark.parametrize("rules", ["en1993_2005", "iiw_2016", "dnv_2016"])
@pytest.mark.parametrize("family", ["titanium", "cast_iron", "copper", "other", "stainless"])
def test_a_metal_that_the_code_does_not_cover(one, rules, family):
    detail = "detail_class = D; environment = air; thickness = 9 mm" if rules == "dnv_2016" else CAT_80
    criterion = f"method = weld; rules = {rules}; require life >= 1"
    record = one("stress = cycle(range = 90 MPa)", criterion, detail, S355.replace("steel", family))
    assert record.verdict == ("pass" if family in ("other", "stainless") else "error")
    assert (f"but `family` is {family}" in said(record).replace("cast iron", family)) == (family != "stainless")


@pytest.mark.parametrize(("size", "warned"), [(530, False), (535, True)])
def test_low_cycle_fatigue_under_the_iiw(welded, size, warned):
    assert ("low-cycle" in said(welded(size, rules="iiw_2016"))) == warned
