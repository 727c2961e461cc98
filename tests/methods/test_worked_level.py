"""Which level of a Weibull distribution the sheet of a growing crack works in full."""

import math

PARIS = "paris_coefficient = 7e-12 m; paris_exponent = 3; paris_reference = 1 MPa*m^0.5; toughness = 60 MPa*m^0.5"


def test_the_level_that_grows_the_crack_most_is_worked(one):
    record = one(
        "stress = weibull(max_range = 160 MPa, shape = 1, count = 1e6) + 200 MPa",
        "method = crack_growth; require life >= 1",
        "width = 1 m; crack = centre; crack_size = 3 mm",
        f"yield = 700 MPa; ultimate = 800 MPa; {PARIS}",
        detail="all",
    )
    # x^3 exp(-x/q) is largest at x = 3q. The levels widen with x, which moves the worst of them up a little.
    scale = 160e6 / math.log(1e6) * math.sqrt(math.pi * 0.003)
    assert 3 * scale <= record.checks[0].step("tip_range").value.worst <= 4 * scale
