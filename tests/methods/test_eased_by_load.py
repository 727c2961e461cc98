"""Beside a tensile residual stress a larger compressive load may do less damage, which no factor on loads earns."""

import numpy as np
import pytest

import checker

RESIDUAL = 400
RULES = {
    "swt": lambda a, m: np.sqrt(np.maximum(a + m, 0) * a),
    "walker": lambda a, m: np.maximum(a + m, 0) ** 0.4 * a**0.6,
    "fkm": lambda a, m: np.select([m < -a, m <= a], [0.6 * a, a + 0.4 * m], 1.4 * (a + 0.4 * m / 3) / (1 + 0.4 / 3)),
    "smith_dolan": lambda a, m: np.where(m < 0, np.maximum(a + m, 0) / (1 + m / 900), a * (900 + m) / (900 - m)),
}


def checked(rule, loading, limit, criterion):
    spec = f"""
        material metal {{
          ultimate = 900 MPa; fatigue_limit = {limit} MPa; limit_cycles = 1e6; slope = 9
          walker_exponent = 0.6; mean_stress_sensitivity = 0.4
        }}
        component part {{ material = metal; residual_stress = {RESIDUAL} MPa }}
        loading load {{ {loading} }}
        criterion rule {{ mean_stress = {rule}; design_life = infinite; {criterion} }}
        check part under load against rule
    """
    return checker.check_text(spec).checks[0]


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("factor", [1.1, 1.6, 2.2])
def test_a_load_factor_gives_the_worst_on_the_way(rule, factor):
    scales = np.linspace(1, factor, 200_001)
    expected = RULES[rule](50 * scales, RESIDUAL - 250 * scales).max()
    loading = f"stress = cycle(amplitude = 50 MPa, mean = -250 MPa); partial_load_factor = {factor}"
    check = checked(rule, loading, 200, "require equivalent_amplitude <= 1 GPa")
    assert check.value("equivalent_amplitude") / 1e6 == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(
    "loading",
    [
        "stress = cycle(amplitude = 100 MPa, mean = -250 MPa)",
        "stress = history([-150, -350, -240, -260], unit = MPa)",
        "stress = blocks(cycle(min = -350 MPa, max = -150 MPa, count = 1),"
        " cycle(min = -260 MPa, max = -240 MPa, count = 9))",
    ],
)
def test_safety_load_ends_at_the_first_load_that_fails(loading):
    # (400 − 150·s) · 100·s = 160² at s = 16/15, and again at 1.6.
    check = checked("swt", loading, 160, "require safety_load >= 2")
    assert (check.verdict, check.value("safety_load")) == ("fail", pytest.approx(16 / 15))
