"""An underload raises the mean of the other loops, also where the effective mean has lost its sign.

The lives come from a separate script: Neuber's rule, Masing branches and SWT for the signed stress, with Kf = 3.
"""

import pytest

STEEL = (
    "kf = 3; kf_torsion = 3; surface_factor = 1; modulus = 200 GPa; cyclic_coefficient = 903 MPa;"
    "cyclic_exponent = 0.19; strength_coefficient = 801 MPa; strength_exponent = -0.114; ductility_coefficient = 0.53;"
    "ductility_exponent = -0.6"
)
SWT = "method = strain_life; mean_stress = swt; require life >= 1; rules = "


def blocks(low, high, small):
    first = f"cycle(min = {low} MPa, max = {high} MPa, count = 1)"
    return f"blocks({first}, cycle(min = 0 MPa, max = {small} MPa, count = 1000))"


@pytest.mark.parametrize("rules", ["basic", "shigley_11", "juvinall"])
def test_a_trace_of_shear_does_not_turn_an_underload_into_an_overload(one, rules):
    record = one(f"stress = {blocks(-280, 0, 100)}; shear = 1 MPa", SWT + rules, STEEL)
    # The underload's own loop keeps the book's mean, which is a little on the safe side.
    assert 0.95 * 219.26 < record.checks[0].value("life") < 1.001 * 219.26


@pytest.mark.parametrize("rules", ["shigley_11", "juvinall"])
def test_a_torque_the_other_way_earns_no_credit(one, rules):
    record = one(f"shear = {blocks(-160, 0, 60)}", SWT + rules, STEEL)
    # Juvinall's mean of a shear is the shear itself, and not √3 times it, which lowers the small loops.
    assert 0.95 * 187.24 < record.checks[0].value("life") < (1.01 if rules == "shigley_11" else 1.3) * 187.24


def test_a_tensile_overload_keeps_its_credit(one):
    loads = (f"stress = {blocks(0, 280, 100)}{shear}" for shear in ("", "; shear = 1 MPa"))
    plain, combined = (one(load, SWT + "shigley_11", STEEL).checks[0].value("life") for load in loads)
    assert combined == pytest.approx(plain, rel=0.01)
