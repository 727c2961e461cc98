"""A steady shear is weighed against the expected largest amplitude, not against the tail of a distribution."""

import pytest

STEEL = "family = steel; ultimate = 900 MPa; yield = 700 MPa; fatigue_limit = 150 MPa; limit_cycles = 1e6; slope = 6"
ASKED = "mean_stress = goodman; design_life = 1; require damage <= 1"
# Both reach an amplitude of about 200 MPa, half of which is von Mises' stress of a shear of 58 MPa.
PSD = "psd([(10 Hz, 8 MPa^2/Hz), (210 Hz, 8 MPa^2/Hz)], between = log, duration = 1 h)"
WEIBULL = "weibull(max_range = 400 MPa, shape = 1, count = 1e4)"


@pytest.mark.parametrize(("load", "method"), [(PSD, "; spectral_method = dirlik"), (WEIBULL, "")])
@pytest.mark.parametrize("channel", ["stress", "stress_xx"])
@pytest.mark.parametrize(("shear", "warned"), [(55, False), (62, True)])
def test_a_steady_shear_that_is_left_out(one, load, method, channel, shear, warned):
    record = one(f"{channel} = {load}; shear = {shear} MPa", ASKED + method, "", STEEL)
    assert record.verdict == "pass"
    assert any("a steady shear stress has no effect" in found.message for found in record.diagnostics) == warned
