"""Bad input is an error that names it, and whatever a station states acts or is accounted for."""

import math

import pytest
from pytest import approx

TWO = "[segment(length = 100 mm, diameter = 30 mm{}), segment(length = 200 mm, diameter = 36 mm{})]"
PLAIN = "[segment(length = 300 mm, diameter = 30 mm)]"
GEAR = (
    "[gear(at = 150 mm, pitch_diameter = 90 mm, direction = 0 deg, torque = {0}{1}),"
    " point_load(at = 0 mm, torque = -{0})]"
)


def load(arguments):
    return {"applied": f"[point_load(at = 150 mm, {arguments})]"}


def station(fields):
    return {"stations": f"[station(at = 150 mm, {fields})]"}


def said(record, severity):
    return " ".join(f"{found.message} {found.fix}" for found in record.diagnostics if found.severity == severity)


def margin(record):
    assert said(record, "error") == ""
    return record.checks[0].requirements[0].value


WRONG = [
    ({"applied": "[point_load(at = 301 mm, force_y = 1 kN)]"}, "`point_load` is off the shaft"),
    ({"stations": "[station(at = -1 mm)]"}, "`station` is off the shaft"),
    ({"stations": "[station(at = 1 mm * cycle(amplitude = 1))]"}, "`at` of a station must be a steady value"),
    ({"applied": GEAR.format("9 N*m", ", helix_angle = 15 deg, thrust = true")}, "`left`, `right` or a force"),
    ({"bearings": "[20 mm, 2 cm]"}, "both `bearings` are at 20 mm"),
    ({"bearings": "[0 mm, 100 mm, 300 mm]"}, "more than two bearings"),
    ({"bearings": "[0 mm, 400 mm]"}, "`bearings` is off the shaft"),
    ({"bearings": None}, "`bearings`"),
    ({"thrust_bearing": "3"}, "`thrust_bearing`"),
    ({"rotating": None}, "`rotating`"),
    ({"element": None}, "`element = shaft`"),
    ({"segments": "[]"}, "`segments` lists no segment"),
    ({"segments": "[station(at = 0 mm)]"}, "must be a `segment(…)`"),
    ({"segments": "[segment(length = 0 mm, diameter = 30 mm)]"}, "`length` of a segment"),
    ({"segments": "[segment(length = 300 mm, diameter = 30 mm, bore = 30 mm)]"}, "`bore` of a segment"),
    ({"segments": TWO.format("", "")}, "the step at 100 mm has neither a `fillet`"),
    ({"segments": TWO.format("", ", kf_torsion = 2")}, "at the step at 100 mm: `kt_bending`"),
    ({"segments": TWO.format("", ", filet = 2 mm")}, "did you mean `fillet`"),
    ({"segments": TWO.format(", fillet = 2 mm", ", fillet = 2 mm")}, "the first segment has none"),
    ({"segments": TWO.format("", ", fillet = 2 mm, notch = none")}, "is a shoulder"),
    ({"segments": TWO.format("", ", fillet = 2 mm, bore = 31 mm")}, "in the bore"),
    ({"segments": "[segment(length = 200 mm, diameter = 1e300 mm)]"}, "between 1 nm and"),
    ({"kf": "2"}, "`kf` describes one section"),
    ({"more": "notch = keyseat"}, "`notch` describes one section"),
    ({"loading": "moment = 5 N*m"}, "`moment` loads one section"),
    ({"applied": "[]"}, "`applied` lists no load"),
    ({"applied": "[point_load(at = 20 mm, force_y = 1 kN)]"}, "stress no section"),
    (load("torque = 1 N*m"), "torques on the shaft do not balance"),
    (load("force_y = 100 kg"), "`kgf`"),
    (load("force_y = history([0, 1], unit = kN)"), "may be steady"),
    (load("force_y = cycle(amplitude = 1 kN), force_z = cycle(amplitude = 1 kN, phase = 90 deg)"), "out of phase"),
    (load("force_y = cycle(amplitude = 1 kN), force_z = cycle(amplitude = 1 kN, count = 2)"), "counts differ"),
    (load("force_y = duty((1 h, 1 kN))"), "needs the shaft's `speed`"),
    (load("force_y = duty((1 h, 1 kN), (5, 2 kN))"), "but the first is"),
    ({"applied": GEAR.format("15 kW / 1450 rpm", "")}, "`angular(…)`"),
    ({"applied": GEAR.format("duty((9, 15 kW / 1450 rpm))", "")}, "`angular(…)`"),
    ({"applied": GEAR.format("9 N*m", ", helix_angle = 15 deg")}, "direction of its `thrust`"),
    ({"applied": GEAR.format("9 N*m", ", thrust = left")}, "needs the gear's `helix_angle`"),
    ({"applied": GEAR.format("9 N*m", ", helix_angle = 15 deg, thrust = 1 kN")}, "not that of the `helix_angle`"),
    ({"applied": GEAR.format("cycle(amplitude = 9 N*m)", ", helix_angle = 15 deg, thrust = left")}, "meant for either"),
    (
        {"applied": GEAR.format("duty((9, 9 N*m), (1, -9 N*m))", ", helix_angle = 45 deg, thrust = 200 N")},
        "turns round where its torque does",
    ),
    ({"applied": GEAR.format("cycle(amplitude = 9 N*m)", ""), "rotating": "false"}, "reverses"),
    (
        {"applied": GEAR.format("blocks(cycle(min = 8 N*m, max = 9 N*m), cycle(min = -9 N*m, max = -8 N*m))", "")}
        | {"rotating": "false"},
        "reverses",
    ),
    ({"segments": TWO.format(", bore = 24 mm", ", fillet = 2 mm")}, "is in the bore, and has no factor"),
    ({"loading": "speed = 100 rpm; duration = 2 s"}, "keep one"),
    ({"loading": "speed = 100 rpm; frequency = 1 Hz"}, "leave `frequency` out"),
    (station("notch = shoulder, diameter = 34 mm, notch_radius = 1 mm"), "start a new `segment(…)` there"),
    ({"stations": "[station(at = 100 mm, notch = shoulder)]"}, "judged as a shoulder already"),
    (station("notch = groove, diameter = 32 mm, large_diameter = 34 mm, notch_radius = 1 mm"), "less than its segment"),
    ({"loading": "speed = 100 rpm", "rotating": "false"}, "`speed` counts the revolutions"),
    (station("diameter = 40 mm"), "more than its segment has"),
    (station("material = aisi_4340"), "`material` holds for the whole shaft"),
    (station("design_life = 1"), "`design_life` holds for the whole check"),
    (station("moment = 0 N*m"), "`moment` holds for the whole check"),
    (station("size_factor = 1") | {"more": "size_factor = 0.8"}, "given twice"),
    (station("notch = press_fit"), "at the press fit at 150 mm: `kt_bending`"),
    (station("crack = surface, crack_size = 1 mm"), "at the station at 150 mm: `crack` is given, but"),
    ({"stations": "[station(at = 100 mm, surface = forged)]"}, "`surface` would not act on the step at 100 mm"),
    ({"stations": "[station(at = 100 mm, kf = 1.1, temperature = 500 degC)]"}, "`temperature` would not act"),
    (
        {"stations": "[station(at = 150 mm, notch = none, size_factor = 0.5), station(at = 150 mm, notch = keyseat)]"},
        "`size_factor` would not act on the keyseat",
    ),
    ({"applied": GEAR.format("15 kW/angular(1450 rpm)", "")}, "spaces round the `/`"),
    ({"stations": "[station(at = 5 mm, kf = 0.5)]"}, "`kf` must satisfy"),
]


@pytest.mark.parametrize(("words", "naming"), WRONG, ids=[naming for _, naming in WRONG])
def test_wrong_input_is_named(shaft, words, naming):
    record = shaft(**words)
    assert record.verdict == "error"
    assert naming in said(record, "error")


def test_a_field_that_does_not_act_is_set_aside_with_its_place(shaft):
    listed = "[station(at = 5 mm, kf = 3), station(at = 50 mm, kf = 1.1, kf_torsion = 3, hole_diameter = 4 mm)]"
    record = shaft(stations=listed)
    reasons = {entry.name: entry.reason for entry in record.checks[0].set_aside}
    assert set(reasons) == {"kf", "kf_torsion", "hole_diameter"}
    assert reasons["kf"] == "At the station at 5 mm: it carries no load."
    assert reasons["kf_torsion"].startswith("At the station at 50 mm")
    assert "does not use `hole_diameter`" in said(record, "warning")


def test_a_total_that_swallows_a_stations_condition_is_an_error(shaft):
    record = shaft(component_limit="200 MPa", surface=None, **station("surface = forged"))
    assert "at the station at 150 mm: `surface` is stated for this place" in said(record, "error")


def test_a_stations_condition_displaces_the_components_factor_there(shaft):
    forged = margin(shaft(segments=PLAIN, surface="forged"))
    assert margin(shaft(segments=PLAIN, surface=None, surface_factor="0.9", **station("surface = forged"))) == forged


def test_a_better_surface_at_a_station_does_nothing_for_the_shaft_beside_it(shaft):
    assert margin(shaft(segments=PLAIN, **station("surface = polished"))) == margin(shaft(segments=PLAIN))


def test_a_stations_field_may_use_the_diameter_there(shaft):
    groove = "notch = groove, diameter = 32 mm, notch_radius = "
    assert margin(shaft(**station(groove + "diameter / 32"))) == approx(margin(shaft(**station(groove + "1 mm"))))


def test_a_wheel_without_a_station_on_its_seat_is_warned_of(shaft):
    gear = GEAR.format("50 N*m", "")
    assert "has no station" in said(shaft(applied=gear), "warning")
    assert shaft(applied=gear, **station("notch = none")).diagnostics == ()


def test_a_condition_of_a_segment_without_a_step_is_refused(shaft):
    segments = TWO.format("", ", surface = forged").replace("36 mm", "30 mm")
    assert "holds only at its left end" in said(shaft(segments=segments), "error")


@pytest.mark.parametrize("notch", ["ring_groove", "spline, kf = 2, kf_torsion = 2"])
def test_a_notch_without_its_root_diameter_is_refused(shaft, notch):
    assert "no `diameter` at its root" in said(shaft(**station(f"notch = {notch}")), "error")
    assert shaft(**station(f"notch = {notch}, diameter = 34 mm")).diagnostics == ()


def test_the_worst_section_of_a_still_axle_may_lie_between_its_loads(shaft):
    """From 100 to 200 mm the amplitude falls from 300 N·m to 0, and the mean rises from 0 to 1200 N·m."""
    applied = """[
        point_load(at = 100 mm, force_y = cycle(amplitude = 6 kN, mean = -12 kN)),
        point_load(at = 200 mm, force_y = cycle(amplitude = 3 kN, mean = 24 kN, phase = 180 deg))]"""
    criterion = "mean_stress = swt; fatigue_limit = 300 MPa; design_life = infinite; require safety_stress >= 1"
    words = {"segments": PLAIN, "bearings": "[0 mm, 300 mm]", "rotating": "false", "surface": None}
    worst = max(math.sqrt((300 - 3 * x) * (300 + 9 * x)) for x in range(101)) / (math.pi * 0.03**3 / 32)
    assert margin(shaft(applied=applied, criterion=criterion, **words)) == approx(300e6 / worst, rel=4e-3)


def test_a_stretch_without_cycles_is_no_warning_while_another_has_them(shaft):
    assert (
        shaft(
            criterion="rules = shigley_11; method = dang_van; torsion_limit = 200 MPa; require utilisation <= 1"
        ).diagnostics
        == ()
    )
    steady = "[point_load(at = 0 mm, torque = 9 N*m), point_load(at = 300 mm, torque = -9 N*m)]"
    assert "no cycles" in said(shaft(applied=steady), "warning")


def test_the_largest_moment_may_come_where_a_gears_torque_passes_zero(shaft):
    """A pulley pulls against a steady force, so the shaft is bent most when the belt is slack."""
    pulley = "pulley(at = 150 mm, pitch_diameter = 200 mm, torque = t, tension_ratio = 3, direction = 0 deg)"
    applied = f"[{pulley}, point_load(at = 150 mm, force_y = -2 kN), point_load(at = 0 mm, torque = -t)]"
    record = shaft(applied=applied, extra="let t = cycle(min = -30 N*m, max = 50 N*m)")
    assert record.checks[0].value("largest_moment") == approx(2000 * 0.26 / 4)


def test_each_requirement_is_judged_where_it_is_worst(shaft):
    """The keyseat on the overhang has a steady torque alone, which bears on yield and little on fatigue."""
    words = {"stations": "[station(at = 290 mm, kf = 1, kf_torsion = 5)]", "more": "require safety_yield >= 1"}
    load, yielding = shaft(**words).checks[0].requirements
    assert (load.site, yielding.site) == ("100 mm, step", "290 mm, station")
    assert yielding.value == approx(580e6 / (math.sqrt(3) * 5 * 100 / (math.pi * 0.036**3 / 16)))
    assert {"critical_position", "diameter", "kf_torsion", "safety_yield"} <= {step.name for step in yielding.working}


def test_stiffness_is_required_of_the_whole_shaft_with_the_load_factor(shaft):
    part = {"segments": PLAIN, "bearings": "[0 mm, 300 mm]", "modulus": "200 GPa", "poisson": "0.25"}
    lines = "require largest_deflection <= 0.2 mm; require bearing_slope <= 1 deg; require twist <= 1 deg"
    (check,) = shaft(**part, loading="partial_load_factor = 1.5", more=lines).checks
    bending = 200e9 * math.pi * 0.03**4 / 64
    wanted = [3000 * 0.3**3 / (48 * bending), 3000 * 0.3**2 / (16 * bending), 150 * 0.15 / (0.8 * bending)]
    assert [found.value for found in check.requirements[1:]] == approx(wanted)
    assert (check.verdict, check.requirements[1].site) == ("fail", None)


def test_hours_become_revolutions_in_either_form(shaft):
    criterion = "rules = shigley_11; mean_stress = goodman; service_time = 500 h; require damage <= 1"
    blocks = (
        "blocks("
        + ", ".join(f"cycle(max = {f} kN, min = {f} kN, count = {t} h * speed)" for t, f in ((1, 10), (9, 9)))
        + ")"
    )
    forms = ("duty((1 h, 10 kN), (9 h, 9 kN))", "duty((6e3, 10 kN), (54e3, 9 kN))", blocks)
    found = [
        margin(shaft(**load(f"force_y = {form}"), loading="speed = 100 rpm", criterion=criterion)) for form in forms
    ]
    assert found[0] > 0 and found == approx([found[0]] * 3)


STEPS = [
    *(
        {"stations": f"[station(at = 100 mm, kf = 2, {harm})]"}
        for harm in ("surface = forged", "reliability_factor = 0.8")
    ),
    *(station(f"kf = 4, kf_torsion = 2, {harm}") for harm in ("residual_stress = 80 MPa", "temperature = 450 degC")),
    *(
        station(f"kf = 4, kf_torsion = 2, {harm}")
        for harm in ("diameter = 34 mm", "bore = 15 mm", "ultimate = 600 MPa")
    ),
    {"segments": TWO.format("", ", fillet = 2 mm, treatment_factor = 0.8")},
]


@pytest.mark.parametrize("words", STEPS, ids=str)
def test_a_harmful_field_at_one_place_lowers_the_margin(shaft, words):
    ((name, listed),) = words.items()
    without = listed.rpartition(",")[0] + ")]"
    assert margin(shaft(**words)) < margin(shaft(**{name: without}))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("fillet = 2 mm", "fillet = 1 mm"),
        ("diameter = 30 mm", "diameter = 29 mm"),
        ("force_y = 2 kN", "force_y = 2 kN, force_z = 1 kN"),
        ("force_y = 2 kN", "force_y = 2 kN, force_x = 9 kN"),
        ("[20 mm,", "[0 mm,"),
    ],
)
def test_a_harmful_change_of_the_shaft_lowers_the_margin(run, shaft_text, old, new):
    assert margin(run(shaft_text().replace(old, new), detail="none")) < margin(run(shaft_text(), detail="none"))


def test_an_undercut_lies_below_the_thicker_segment(shaft):
    """DIN 743's form factor of a shoulder, from 36 mm down to a root of 29 mm."""
    check = shaft(
        stations="[station(at = 100 mm, notch = shoulder, diameter = 29 mm, notch_radius = 0.6 mm)]",
        criterion="rules = din743_2012; method = din743; overload_case = fixed_ratio; require safety_fatigue >= 1",
        material="en_c45",
        surface=None,
        roughness="6.3 um",
    ).checks[0]
    by_depth, by_root = 0.6 / 3.5, 0.6 / 29
    spread = 0.62 * by_depth + 11.6 * by_root * (1 + 2 * by_root) ** 2 + 0.2 * by_depth**3 * 29 / 36
    assert check.value("kt_bending") == approx(1 + spread**-0.5)


def test_a_slow_load_does_not_hide_the_revolutions(shaft):
    swinging = load("force_y = cycle(min = 1 kN, max = 2 kN)")
    timed = "rules = shigley_11; mean_stress = goodman; service_time = 1 h; require safety_load >= 1"
    assert "give the `speed`" in said(shaft(**swinging, loading="frequency = 0.1 Hz", criterion=timed), "error")
    faster = shaft(**swinging, loading="frequency = 50 Hz; speed = 600 rpm", criterion=timed)
    assert faster.diagnostics == () and faster.checks[0].value("design_life") == approx(50 * 3600)
    assert shaft(**swinging, loading="frequency = 0.1 Hz").verdict == "pass"


def test_more_loads_than_a_printed_sum_can_hold(shaft):
    loads = ", ".join(f"point_load(at = {21 + 2 * n} mm, force_y = 10 N)" for n in range(110))
    check = shaft(applied=f"[{loads}]", segments=PLAIN).checks[0]
    assert check.verdict == "pass" and check.value("second_reaction") == approx(1100 * 110 / 260)


def test_places_and_torques_are_named_in_the_projects_units(shaft):
    us = {"units": "us"}
    assert "at 5.90551 in" in said(shaft(us, **station("notch = ring_groove")), "error")
    assert "add up to 885.07 lbf*in" in said(shaft(us, **load("torque = 100 N*m")), "error")


def test_reasons_that_differ_along_the_shaft_name_their_places(shaft):
    record = shaft(
        material="en_42crmo4",
        surface=None,
        roughness="6.3 um",
        segments=PLAIN,
        **station("notch = keyseat"),
        criterion="rules = din743_2012; method = din743; overload_case = fixed_ratio; require safety_fatigue >= 1.2",
    )
    reason = next(entry.reason for entry in record.checks[0].set_aside if entry.name == "roughness")
    assert "At the keyseat at 150 mm: the tests behind" in reason and ": no stress varies." in reason


def test_an_empty_list_in_a_table_of_shafts(shaft):
    files = {"rows.csv": "name,stations\nsmooth,[]\nkeyed,-\n"}
    table = 'component rows extends c from "rows.csv"\ncheck rows under l against k'
    record = shaft({"files": files}, segments=PLAIN, **station("kf = 2, kf_torsion = 2"), extra=table)
    parent, smooth, keyed = (check.value("safety_load") for check in record.checks)
    assert keyed == parent and smooth > 1.5 * parent


@pytest.mark.parametrize("way", [1, -1])
def test_a_fully_reversing_helical_gear_takes_its_thrust_as_a_force(shaft, way):
    thrust = f", helix_angle = 30 deg, thrust = {way} * swing * tan(30 deg) / 45 mm"
    applied = GEAR.format("swing", thrust)[:-1] + ", point_load(at = 150 mm, force_z = 2 kN)]"
    record = shaft(applied=applied, more="show first_reaction", extra="let swing = cycle(amplitude = 90 N*m)")
    radial = 2000 * math.tan(math.radians(20)) / math.cos(math.radians(30))
    tilting = 2000 * math.tan(math.radians(30)) * 45 / 260
    assert record.checks[0].value("first_reaction") == approx(math.hypot(2000, radial / 2 - way * tilting))


TIMED = "rules = shigley_11; mean_stress = goodman; service_time = 10 h; require safety_load >= 1"


@pytest.mark.parametrize(
    ("force", "timing"),
    [
        ("duty((90 %, 1 kN), (10 %, 2 kN))", "duration = 1000 h"),
        ("duty((90, 1 kN), (10, 2 kN))", "duration = 20 s"),
        ("duty((900, 1 kN), (100, 2 kN))", "duration = 1000 h"),
        ("duty((90 %, 1 kN), (10 %, 2 kN))", "frequency = 1 Hz"),
        ("cycle(min = 1 kN, max = 2 kN)", "duration = 5 s"),
    ],
)
def test_the_time_of_the_loading_does_not_hide_the_revolutions(shaft, force, timing):
    assert "`speed`" in said(shaft(**load(f"force_y = {force}"), loading=timing, criterion=TIMED), "error")
    assert shaft(**load(f"force_y = {force}"), loading=timing).verdict == "pass"


def test_revolutions_at_two_speeds_take_a_duration(shaft):
    force = "force_y = duty((1 h * 700 rpm, 1 kN), (1 h * 1400 rpm, 2 kN))"
    record = shaft(**load(force), loading="duration = 2 h", criterion=TIMED)
    assert record.diagnostics == () and record.checks[0].value("design_life") == approx(5)


def test_a_thrust_without_a_helix_angle_is_called_out(shaft):
    assert "taken as a spur gear's" in said(shaft(applied=GEAR.format("90 N*m", ", thrust = 500 N")), "warning")


@pytest.mark.parametrize("ends", ["min = 0, max = 1", "min = -1, max = 0"])
@pytest.mark.parametrize("way", [1, -1])
def test_a_moment_that_changes_its_plane_peaks_with_the_torque(shaft, ends, way):
    applied = (
        f"[point_load(at = 150 mm, force_y = s * 4 kN, force_z = 1 N, torque = s * {way} * 400 N*m),"
        f" point_load(at = 0 mm, torque = -s * {way} * 400 N*m)]"
    )
    static = "rules = shigley_11; method = static; require safety_yield >= 1"
    record = shaft(applied=applied, segments=PLAIN, rotating="false", criterion=static, extra=f"let s = cycle({ends})")
    peak = math.hypot(4000 * 0.26 / 4, math.sqrt(3) * 400 / 2) / (math.pi * 0.03**3 / 32)
    assert margin(record) == approx(record.checks[0].value("yield") / peak, rel=1e-3)


def test_the_factor_of_a_bore_does_not_hide_the_shoulder_above_it(shaft):
    alone = margin(shaft(segments=TWO.format("", ", fillet = 1 mm")))
    bored = TWO.format("", ", fillet = 1 mm, bore = 8 mm, kf_bending = {0}, kf_torsion = {0}")
    assert margin(shaft(segments=bored.format(1.1))) == approx(alone)
    assert margin(shaft(segments=bored.format(3))) < 0.8 * alone
    assert margin(shaft(segments=bored.format(1.1).replace("fillet", "notch_radius"))) > 1.1 * alone
    assert "the larger of" in said(shaft(segments=TWO.format(", bore = 8 mm", ", fillet = 1 mm")), "error")


def test_an_inclined_force_in_rounded_components_keeps_its_plane(shaft):
    inclined = load(
        "force_y = cycle(min = 282 N, max = 2819 N), force_z = cycle(min = 103 N, max = 1026 N),"
        " force_x = cycle(min = 100 N, max = 1000 N)"
    )
    static = "rules = shigley_11; method = static; require safety_yield >= 1"
    record = shaft(**inclined, segments=PLAIN, rotating="false", criterion=static)
    peak = 3000 * 0.26 / 4 / (math.pi * 0.03**3 / 32) + 1000 / (math.pi * 0.03**2 / 4)
    assert margin(record) == approx(record.checks[0].value("yield") / peak, rel=1e-3)


def test_a_shoulders_fillet_takes_nothing_off_the_factor_of_the_bore(shaft):
    bored = TWO.format("", ", fillet = 1 mm, bore = 24 mm, {0}_bending = 2, {0}_torsion = 2")
    assert margin(shaft(segments=bored.format("kt"))) == approx(margin(shaft(segments=bored.format("kf"))))


def test_a_fillet_outside_its_fit_says_whose_the_given_factors_are(shaft):
    bored = TWO.format("", ", fillet = 0.1 mm, bore = 8 mm, kt_bending = 3, kt_torsion = 2")
    assert "write `notch_radius` in place of `fillet`" in said(shaft(segments=bored), "error")
    assert said(shaft(segments=bored.replace("fillet", "notch_radius")), "error") == ""
    assert "the bore's" not in said(shaft(segments=TWO.format("", ", fillet = 0.1 mm")), "error")


@pytest.mark.parametrize("radius", ["fillet", "notch_radius"])
def test_a_hollow_shoulders_radius_takes_nothing_off_the_factor_of_the_bore(shaft, radius):
    bored = TWO.format(", bore = 20 mm", f", {radius} = 0.3 mm, kt_bending = 3, kt_torsion = 3")
    assert margin(shaft(segments=bored)) == approx(margin(shaft(segments=bored.replace("kt_", "kf_"))))


def test_a_step_in_the_bore_under_a_shoulder_is_judged_on_the_ring_that_joins_them(shaft):
    bored = TWO.format("", ", fillet = 2 mm, bore = {}, kf_bending = 3, kf_torsion = 3")
    fine, wide = (margin(shaft(segments=bored.format(bore))) for bore in ("3 mm", "26 mm"))
    assert wide / fine == approx((30**4 - 26**4) / (30**4 - 3**4))
    assert "nothing joins the segments" in said(shaft(segments=bored.format("30 mm")), "error")
