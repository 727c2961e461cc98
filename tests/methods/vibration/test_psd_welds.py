"""Where a PSD meets a weld code."""

import math

import pytest
from pytest import approx

STEEL = "family = steel; ultimate = 600 MPa; yield = 400 MPa"
EN = "detail_category = 71 MPa; partial_factor = 1"
DNV = "detail_class = D; environment = free_corrosion; thickness = 20 mm"
MODE = "natural_frequency = 10000 Hz; quality_factor = 10; stress_per_g = 4 MPa"


def flat(unit):
    """An rms of 2."""
    return f"psd([(10 Hz, 0.4 {unit}^2/Hz), (20 Hz, 0.4 {unit}^2/Hz)], between = linear, duration = 1 h)"


def criterion(rules, asked="damage <= 1"):
    return f"method = weld; rules = {rules}; spectral_method = narrow_band; design_life = 1; require {asked}"


def errors(record):
    return " ".join(found.message for found in record.diagnostics if found.severity == "error")


@pytest.mark.parametrize(
    ("rules", "detail", "channel"),
    [("dnv_2016", DNV, "shear"), ("dnv_2016", DNV, "stress_xy"), ("en1993_2005", EN, "stress_yy")],
)
def test_a_psd_on_a_channel_that_the_code_does_not_judge(one, rules, detail, channel):
    record = one(f"stress_xx = 10 MPa; {channel} = {flat('MPa')}", criterion(rules), detail, STEEL)
    assert record.verdict == "error" and "channel that holds the `psd`" in errors(record)


def test_weld_range_of_a_nominal_stress_names_what_to_require(one):
    record = one(f"stress = {flat('MPa')}", criterion("en1993_2005", "weld_range <= 100 MPa"), EN, STEEL)
    assert "require `largest_direct_range`" in errors(record)


@pytest.mark.parametrize("factor", ["kt_bending", "kf_bending"])
def test_a_factor_for_bending_on_a_shaken_weld(one, factor):
    loading, detail = f"acceleration = {flat('g')}", f"{DNV}; {MODE}; {factor} = 1.5"
    assert f"`{factor}` is given" in errors(one(loading, criterion("dnv_2016"), detail, STEEL))
    record = one(loading, criterion("dnv_2016"), f"{detail}; load_type = bending", STEEL)
    cycles = 3600 * math.sqrt((20**3 - 10**3) / 30)
    damage = cycles * (2 * math.sqrt(2) * 12) ** 3 * math.gamma(2.5) / 10**11.687
    assert record.checks[0].value("damage") == approx(damage, rel=1e-3)


@pytest.mark.parametrize(("factor", "warned"), [(31, False), (33, True)])
def test_the_iiw_range_limit_is_judged_at_the_expected_largest_range(one, factor, warned):
    # 55,000 crossings reach 4.67 rms, so the range is 579 or 617 MPa. The limit is 600 MPa.
    detail = "detail_category = 71 MPa; damage_limit = 1"
    record = one(f"stress = {factor} * {flat('MPa')}", criterion("iiw_2016"), detail, STEEL)
    assert any("above 1.5 times `yield`" in found.message for found in record.diagnostics) == warned
