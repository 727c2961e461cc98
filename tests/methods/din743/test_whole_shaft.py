"""A whole shaft under DIN 743 stands as its worst section does alone."""

import math

from pytest import approx

SHAFT = """
    element = shaft; rotating = true; roughness = 6 um
    segments = [
      segment(length = 100 mm, diameter = 40 mm),
      segment(length = 100 mm, diameter = 48 mm, fillet = 1 mm),
      segment(length = 100 mm, diameter = 90 mm, fillet = 8 mm),
    ]
    bearings = [0 mm, 300 mm]
"""
LOADS = """
    peak_factor = 2; speed = 1500 rpm
    applied = [point_load(at = 0 mm, torque = 500 N*m), point_load(at = 150 mm, force_y = 8 kN, torque = -500 N*m)]
"""
PROOF = """
    rules = din743_2012; method = din743; overload_case = fixed_ratio
    require safety_fatigue >= 1.2; require safety_yield >= 1.2
"""


def test_the_worst_step_has_the_strength_of_the_thickest_segment(one):
    whole = one(LOADS, PROOF, SHAFT, "en_42crmo4")
    step = "section = round; diameter = 40 mm; notch = shoulder; large_diameter = 48 mm; notch_radius = 1 mm"
    alone = one(
        "moment = 400 N*m; torque = 500 N*m; peak_factor = 2",
        PROOF,
        f"{step}; rotating = true; roughness = 6 um; heat_treated_diameter = 90 mm",
        "en_42crmo4",
    )
    assert whole.diagnostics == ()
    assert whole.checks[0].value("part_ultimate") == approx(1100e6 * (1 - 0.26 * math.log10(90 / 16)))
    assert whole.checks[0].requirements[0].value == approx(alone.checks[0].requirements[0].value)


def test_the_plain_section_beside_a_shoulder_yields_first(one):
    """A ring notch raises the yield point, but only of its own section."""
    point = 1.2 * 900e6 * (1 - 0.34 * math.log10(90 / 16))
    bending, torsion = (2 * load / (math.pi * 0.04**3 / n) for load, n in ((400, 32), (500, 16)))
    found = one(LOADS, PROOF, SHAFT, "en_42crmo4").checks[0].requirements[1]
    assert found.value == approx(point / math.hypot(bending, math.sqrt(3) * torsion))
    assert found.site == "100 mm, plain section"


def test_a_stations_factor_that_the_standard_lacks_is_refused(one):
    stations = "stations = [station(at = 150 mm, notch = press_fit, size_factor = 0.5)]"
    record = one(LOADS, PROOF, SHAFT + stations, "en_42crmo4")
    assert record.verdict == "error" and "`size_factor`" in record.diagnostics[0].message


def test_a_collar_above_every_segment_is_the_largest_diameter(one):
    collar = "stations = [station(at = 50 mm, notch = shoulder, large_diameter = 120 mm, notch_radius = 2 mm)]"
    loads = "applied = [point_load(at = 50 mm, force_y = 8 kN)]"
    check = one(loads, PROOF, f"{SHAFT}; {collar}".replace("\n;", "\n"), "en_42crmo4").checks[0]
    assert check.value("critical_position") == approx(0.05)
    assert check.value("part_ultimate") == approx(1100e6 * (1 - 0.26 * math.log10(120 / 16)))


def test_a_hollow_shoulder_keeps_its_form_factor_over_a_step_in_the_bore(one):
    hollow = SHAFT.replace("diameter =", "bore = 10 mm, diameter =")
    stepped = hollow.replace(
        "bore = 10 mm, diameter = 48", "bore = 12 mm, kt_bending = 1.2, kt_torsion = 1, diameter = 48"
    )
    stepped = stepped.replace("bore = 10 mm, diameter = 90", "bore = 12 mm, diameter = 90")
    plain, bored = (one(LOADS, PROOF, shaft, "en_42crmo4").checks[0].requirements[0] for shaft in (hollow, stepped))
    assert bored.value == approx(plain.value) and bored.site == "100 mm, step"


def test_a_shoulders_fit_does_not_stand_for_a_missing_factor_of_the_bore(one):
    bored = SHAFT.replace("40 mm", "40 mm, bore = 20 mm").replace("fillet = 1", "kt_bending = 3, notch_radius = 4")
    loads = LOADS.replace("500 N*m", "cycle(amplitude = 500 N*m)")
    error = next(found for found in one(loads, PROOF, bored, "en_42crmo4").diagnostics if found.severity == "error")
    assert "step in the bore at 100 mm: `kt_torsion`" in error.message
