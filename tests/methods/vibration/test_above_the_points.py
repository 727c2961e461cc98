"""An amplitude that only a factor lifts above `curve_points` is not said to lie there by itself."""

import pytest

POINTS = "ultimate = 900 MPa; curve_points = [(1e3, 500 MPa), (1e7, 100 MPa)]"
# The expected peak is 50 MPa * sqrt(2 ln 54,991) = 234 MPa, and the factor that is sought is 2.6.
PSD = "stress = psd([(10 Hz, 250 MPa^2/Hz), (20 Hz, 250 MPa^2/Hz)], between = linear, duration = 1 h)"


@pytest.mark.parametrize(
    ("load", "asked", "part", "factored"),
    [
        (PSD, "spectral_method = narrow_band; require safety_stress >= 1.2", "", True),
        ("stress = cycle(amplitude = 450 MPa)", "require damage <= 1", "partial_factor = 1.2", True),
        ("stress = cycle(amplitude = 550 MPa)", "require damage <= 1", "", False),
    ],
)
def test_the_refusal_names_the_factor(one, load, asked, part, factored):
    record = one(load, f"design_life = 1; {asked}", part, POINTS)
    assert record.verdict == "error"
    (message,) = (found.message for found in record.diagnostics if found.severity == "error")
    assert "lies above the first of `curve_points`, at 500 MPa" in message
    assert ("times `partial_factor` or the safety factor" in message) == factored
