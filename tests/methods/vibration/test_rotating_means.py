"""Rotation reverses only a `moment`, so any other steady load that may bend a rotating part is warned of."""

import pytest

STEEL = "family = steel; ultimate = 900 MPa; yield = 700 MPa; fatigue_limit = 150 MPa; limit_cycles = 1e6; slope = 6"
MODE = "natural_frequency = 80 Hz; quality_factor = 10; stress_per_g = 5 MPa"
BASE = "acceleration = psd([(10 Hz, 0.01 g^2/Hz), (210 Hz, 0.01 g^2/Hz)], between = log, duration = 1 h)"
ASKED = "design_life = 1; require damage <= 1"
PLAIN, WELD = f"{ASKED}; mean_stress = goodman", f"{ASKED}; method = weld; rules = iiw_2016; damage_limit = 0.5"
DETAIL = "detail_category = 90 MPa"


def warnings_of_rotation(record):
    assert record.verdict == "pass"
    return sum("`rotating` reverses a `moment`" in found.message for found in record.diagnostics)


@pytest.mark.parametrize(("asked", "part"), [(PLAIN, MODE), (WELD, f"{MODE}; {DETAIL}")])
@pytest.mark.parametrize(
    ("rest", "rotating", "warned"),
    [
        (" + 1 g; load_type = bending", "true", 1),
        (" + 1 g", "true", 1),
        (" + 1 g; load_type = axial", "true", 0),
        ("; load_type = bending", "true", 0),
        (" + 1 g; load_type = bending", "false", 0),
    ],
)
def test_a_steady_acceleration(one, asked, part, rest, rotating, warned):
    record = one(BASE + rest, f"{asked}; spectral_method = dirlik", f"{part}; rotating = {rotating}", STEEL)
    assert warnings_of_rotation(record) == warned


@pytest.mark.parametrize(("asked", "part"), [(PLAIN, "kf = 1"), (WELD, DETAIL)])
@pytest.mark.parametrize(
    ("mean", "kind", "warned"),
    [(100, "; load_type = bending", 1), (100, "", 1), (100, "; load_type = axial", 0), (0, "; load_type = bending", 0)],
)
def test_a_mean_stress(one, asked, part, mean, kind, warned):
    record = one(
        f"stress = cycle(amplitude = 20 MPa, mean = {mean} MPa){kind}", asked, f"{part}; rotating = true", STEEL
    )
    assert warnings_of_rotation(record) == warned
