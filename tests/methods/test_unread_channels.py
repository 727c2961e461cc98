"""A channel that a method cannot read is an error, also where the peaks are taken over the loading's instants."""

import math

import pytest

import checker

PARTS = """
material steel extends aisi_4340 {
  toughness = 60 MPa*m^0.5; paris_coefficient = 7e-12 m; paris_exponent = 3; paris_reference = 1 MPa*m^0.5
}
component plain { material = steel }
component cracked { material = steel; geometry_factor = 1.12; crack_size = 3 mm }
"""
CRITERIA = {
    "stress_life": ("plain", "mean_stress = swt; require life >= 1"),
    "static": ("plain", "require safety_yield >= 1"),
    "fracture": ("cracked", "require safety_fracture >= 1"),
    "crack_growth": ("cracked", "final_size = 10 mm; require life >= 1"),
}
HISTORY = "stress = history([0, 120, 0, 60], unit = MPa)"
CYCLE = "stress = cycle(min = 0 MPa, max = 120 MPa)"
SHEARS = [
    f"{HISTORY}; shear = history([0, 80, 0, 40], unit = MPa)",
    f"{CYCLE}; shear = cycle(amplitude = 80 MPa, phase = 90 deg)",
]


def checked(method, loads, more=""):
    part, fields = CRITERIA[method]
    return checker.check_text(
        f"{PARTS}loading l {{ {loads} }}\ncriterion k {{ method = {method}; {fields}\n{more} }}\n"
        f"check {part} under l against k"
    )


def dropped(record):
    return [found.message.split("`")[1] for found in record.diagnostics if found.code == "dropped-input"]


@pytest.mark.parametrize("method", CRITERIA)
@pytest.mark.parametrize(
    ("channel", "loads"),
    [
        ("thermal", f"{HISTORY}; thermal = history([20, 220, 20, 120], unit = degC)"),
        ("strain", "stress = 100 MPa; strain = history([0, 0.004, 0, 0.002])"),
    ],
)
def test_a_history_of_strain_is_not_dropped(method, channel, loads):
    assert dropped(checked(method, loads)) == [channel]


@pytest.mark.parametrize("method", ["static", "fracture", "crack_growth"])
def test_a_strain_out_of_phase_is_not_dropped(method):
    assert dropped(checked(method, f"{CYCLE}; strain = cycle(amplitude = 0.3 %, phase = 90 deg)")) == ["strain"]


@pytest.mark.parametrize("loads", SHEARS)
def test_shear_on_a_crack_must_be_ignored(loads):
    assert dropped(checked("fracture", loads)) == ["shear"]
    record = checked("fracture", loads, "ignore shear")
    assert not record.diagnostics
    assert record.checks[0].value("safety_fracture") == pytest.approx(60 / (1.12 * 120 * math.sqrt(math.pi * 0.003)))


def test_a_channel_that_only_the_peak_reads_is_taken_into_account():
    record = checked("static", SHEARS[0])
    assert record.verdict == "pass"
    assert record.checks[0].value("safety_yield") == pytest.approx(1103 / math.sqrt(120**2 + 3 * 80**2))
