"""Helical springs, against Shigley's formulas worked out here."""

import math

import pytest
from pytest import approx

COIL = "material = music_wire; wire_diameter = 3 mm; coil_diameter = 24 mm"
KINDS = {
    "compression": "active_coils = 10; ends = squared_ground; free_length = 75 mm; seating = plates",
    "extension": "hook_radius = 12 mm; bend_radius = 7 mm",
    "torsion": "active_coils = 6",
}
ULTIMATE = 2211 / 3**0.145
IN_SHEAR = 0.67 * ULTIMATE
TWIST = 8 * 24 / (math.pi * 27)
"""The stress in MPa for a newton, before any factor for curvature."""
BERGSTRASSER, CURVED_BEAM = 34 / 29, 247 / 224
RATE = 3**4 * 81e3 / (8 * 24**3 * 10)


@pytest.fixture
def spring(run):
    def spring(kind, fields="", loading=None, lines="require safety_load >= 1", settings=""):
        usual = "moment = 12 mm * " if kind == "torsion" else "force = "
        record = run(
            f"""
            component plain {{ element = {kind}_spring; {COIL}; {KINDS[kind]} }}
            component c extends plain {{ {fields} }}
            loading l {{ {loading or usual + "cycle(min = 30 N, max = 150 N)"} }}
            criterion usual {{ rules = shigley_10; mean_stress = goodman; design_life = 1e6 }}
            criterion k extends usual {{ {lines}; {settings} }}
            check c under l against k
            """,
            detail="none",
        )
        return record.checks[0], " | ".join(found.message for found in record.diagnostics)

    return spring


def goodman(for_a_newton, limit, breaking):
    return 1 / (60 * for_a_newton / limit + 90 * for_a_newton / breaking)


def zimmerli(amplitude=241, mean=379):
    return amplitude / (1 - mean / IN_SHEAR)


@pytest.mark.parametrize("rules", ["basic", "shigley_10", "shigley_11", "juvinall", "bannantine"])
@pytest.mark.parametrize(("peened", "point"), [("false", (241, 379)), ("true", (398, 534))])
def test_a_compression_spring_is_the_same_under_every_book(spring, rules, peened, point):
    check, _ = spring("compression", f"peened = {peened}", settings=f"rules = {rules}")
    assert check.value("safety_load") == approx(goodman(BERGSTRASSER * TWIST, zimmerli(*point), IN_SHEAR))
    assert check.value("safety_yield") == approx(0.45 * ULTIMATE / (150 * BERGSTRASSER * TWIST))


@pytest.mark.parametrize("rule", ["goodman", "gerber", "soderberg", "asme_elliptic", "swt", "walker", "fkm", "none"])
def test_a_spring_at_the_measured_point_has_no_margin_by_any_rule(spring, rule):
    newtons = f"{1 / (BERGSTRASSER * TWIST)!r} N"
    load = f"force = cycle(amplitude = 241, mean = 379) * {newtons}"
    check, _ = spring("compression", "free_length = 90 mm", load, settings=f"mean_stress = {rule}")
    assert check.value("safety_load") == approx(1)


@pytest.mark.parametrize("rules", ["shigley_10", "shigley_11"])
def test_a_shorter_life_allows_more(spring, rules):
    factors = [
        spring("compression", settings=f"rules = {rules}; design_life = {life}")[0].value("safety_load")
        for life in ("1e4", "1e5", "1e6", "infinite")
    ]
    assert factors[0] > factors[1] > factors[2] == approx(factors[3])


@pytest.mark.parametrize("load", ["cycle(min = -150 N, max = -30 N)", "history([30, 150, 60, 90], unit = N)"])
def test_either_sign_and_a_history_give_the_same_margins(spring, load):
    check, _ = spring("compression", loading=f"force = {load}", settings="design_life = infinite")
    assert check.value("safety_load") == approx(goodman(BERGSTRASSER * TWIST, zimmerli(), IN_SHEAR))
    assert check.value("spring_deflection") == approx(150 / RATE / 1e3)


@pytest.mark.parametrize(("ends", "coils"), [("plain", 11), ("plain_ground", 11), ("squared", 13)])
def test_the_solid_length_follows_the_ends(spring, ends, coils):
    check, _ = spring("compression", f"ends = {ends}")
    assert check.value("solid_force") == approx(RATE * (75 - 3 * coils))


@pytest.mark.parametrize("change", ["ends = squared", "active_coils = 11"])
def test_a_measured_solid_length_does_not_outlive_the_coils_that_it_was_measured_on(run, change):
    record = run(
        f"""
        component old {{ element = compression_spring; {COIL}; {KINDS["compression"]}; solid_length = 35 mm }}
        component new extends old {{ {change} }}
        loading l {{ force = 100 N }}
        criterion k {{ method = static; require safety_solid >= 1 }}
        check new under l against k
        """
    )
    assert record.checks[0].value("solid_length") == approx(0.039)


def test_buckling_and_surge(spring):
    check, _ = spring("compression", "seating = pivots; frequency = 5 Hz")
    young, shear = 196.5, 81
    first, second = young / (2 * (young - shear)), 2 * math.pi**2 * (young - shear) / (2 * shear + young)
    assert check.value("buckling_deflection") == approx(0.075 * first * (1 - math.sqrt(1 - second / (75 / 24) ** 2)))
    surge = 0.003 / (2 * math.pi * 0.024**2 * 10) * math.sqrt(81e9 / (2 * 7850))
    assert check.value("safety_surge") == approx(surge / 5)


@pytest.mark.parametrize(("bend", "governs"), [(7, "hook"), (3, "bend")])
def test_the_worst_place_of_an_extension_spring_governs(spring, bend, governs):
    check, _ = spring("extension", f"bend_radius = {bend} mm")
    index = 2 * bend / 3
    hook, in_the_bend = CURVED_BEAM * 2 * TWIST + 4 / (9 * math.pi), (4 * index - 1) / (4 * index - 4) * TWIST
    factors = {
        "hook": goodman(hook, zimmerli() / 0.577, ULTIMATE),
        "bend": goodman(in_the_bend, zimmerli(), IN_SHEAR),
        "body": goodman(BERGSTRASSER * TWIST, zimmerli(), IN_SHEAR),
    }
    assert check.value("safety_load") == approx(factors[governs]) == min(factors.values())
    shares = (0.75 / hook, 0.40 / in_the_bend, 0.45 / (BERGSTRASSER * TWIST))
    assert check.value("safety_yield") == approx(min(shares) * ULTIMATE / 150)


@pytest.mark.parametrize("bend", [7, 3])
def test_a_static_check_judges_every_place_too(spring, bend):
    lines = "require safety_ultimate >= 1; require safety_nominal_yield >= 0.5; require safety_yield >= 0.5"
    check, _ = spring("extension", f"bend_radius = {bend} mm", "force = 150 N", lines, "method = static")
    index = 2 * bend / 3
    hook, in_the_bend = CURVED_BEAM * 2 * TWIST + 4 / (9 * math.pi), (4 * index - 1) / (4 * index - 4) * TWIST
    worst = max(hook, math.sqrt(3) * in_the_bend)
    assert check.value("safety_ultimate") == approx(ULTIMATE / (150 * worst))
    assert check.value("safety_nominal_yield") == approx(min(0.75 / hook, 0.40 / in_the_bend) * ULTIMATE / 150)


@pytest.mark.parametrize("rules", ["basic", "shigley_11", "juvinall"])
@pytest.mark.parametrize("rule", ["goodman", "gerber"])
@pytest.mark.parametrize(
    ("wire", "strength"),
    [
        ("music", 0.53 * ULTIMATE),
        ("stainless_302", 0.53 * 2065 / 3**0.263),
        ("chrome_vanadium", 0.55 * 2005 / 3**0.168),
    ],
)
def test_a_torsion_spring_bears_the_tabulated_stress_for_100000_cycles(spring, rules, rule, wire, strength):
    settings = f"rules = {rules}; mean_stress = {rule}; design_life = 1e5"
    check, _ = spring(
        "torsion", f"material = {wire}_wire", "moment = cycle(min = 0 N*m, max = 1 N*m)", settings=settings
    )
    assert check.value("safety_load") == approx(strength / (CURVED_BEAM * 32e3 / (math.pi * 27)))


@pytest.mark.parametrize("rules", ["basic", "shigley_11", "juvinall"])
@pytest.mark.parametrize(
    ("fields", "limit"),
    [("", 1.06 * zimmerli()), ("peened = true", 1.03 * zimmerli(398, 534)), ("component_limit = 300 MPa", 318)],
)
def test_100000_cycles_add_no_more_than_in_the_makers_table(spring, rules, fields, limit):
    check, said = spring("compression", fields, settings=f"rules = {rules}; design_life = 1e5")
    assert check.value("safety_load") == approx(goodman(BERGSTRASSER * TWIST, limit, IN_SHEAR)) and not said


def test_a_hook_gains_as_little_and_a_measured_strength_replaces_the_table(spring):
    short, long = (spring("extension", settings=f"design_life = {n}")[0] for n in ("1e5", "1e6"))
    assert short.value("fatigue_strength") == approx(1.06 * long.value("fatigue_strength"))
    check, _ = spring("compression", "short_life_strength = 700 MPa", settings="design_life = 1e3")
    assert check.value("fatigue_strength") == approx(700e6)


@pytest.mark.parametrize(
    ("wire", "inches", "ksi"),
    [
        ("music", 0.256, 201 / 0.256**0.145),
        ("chrome_silicon", 0.375, 202 / 0.375**0.108),
        ("stainless_302", 0.4, 90 / 0.4**0.478),
        ("phosphor_bronze", 0.3, 110 / 0.3**0.064),
    ],
)
def test_a_wire_reaches_the_end_of_its_range_in_inches(spring, wire, inches, ksi):
    fields = f"material = {wire}_wire; wire_diameter = {inches} in; coil_diameter = 3 in"
    check, _ = spring("torsion", fields, lines="require safety_yield >= 1", settings="method = static")
    assert check.value("ultimate") == approx(ksi * 6.894757e6, rel=0.005)


@pytest.mark.parametrize("channel", ["moment", "torque"])
def test_a_pulsating_limit_is_carried_to_zero_mean(spring, channel):
    """Left at R = 0, the limit would give this spring 1.78."""
    fields = "wire_diameter = 1.829 mm; coil_diameter = 13.252 mm; pulsating_limit = 0.53 * ultimate / 2"
    load = f"{channel} = cycle(min = 112.979 N*mm, max = 564.896 N*mm)"
    check, said = spring("torsion", fields, load, settings="mean_stress = gerber")
    assert check.value("safety_load") == approx(1.19, abs=0.005) and "rotating" not in said


def test_a_stainless_torsion_spring_needs_no_estimated_curve(spring):
    check, _ = spring("torsion", "material = stainless_302_wire", "moment = cycle(min = 0 N*m, max = 1 N*m)")
    assert check.value("safety_load") == approx(0.5 * 2065 / 3**0.263 / (CURVED_BEAM * 32e3 / (math.pi * 27)))


@pytest.mark.parametrize(
    ("kind", "fields", "loading", "factor", "word"),
    [
        ("compression", "free_length = 110 mm", "force = cycle(min = 320 N, max = 330 N)", "safety_yield", "yields"),
        ("extension", "", "force = cycle(min = 280 N, max = 290 N)", "safety_yield", "yields"),
        ("torsion", "", "moment = cycle(min = 3.6 N*m, max = 3.7 N*m)", "safety_yield", "yields"),
        ("compression", "seating = one_end_free", None, "safety_buckling", "buckles"),
        ("compression", "frequency = 100 Hz", None, "safety_surge", "surge"),
    ],
)
def test_a_spring_cannot_pass_on_fatigue_alone(spring, kind, fields, loading, factor, word):
    for more, verdict in {"": "error", f"require {factor} >= 2": "fail"}.items():
        check, said = spring(kind, fields, loading, f"require safety_load >= 1; {more}".strip("; "))
        assert check.verdict == verdict and word in said


@pytest.mark.parametrize(
    ("kind", "changed", "words"),
    [
        ("compression", {"fields": "free_length = 60 mm"}, "goes solid"),
        ("compression", {"settings": "partial_load_factor = 1.6"}, "goes solid"),
        ("compression", {"fields": "free_length = 30 mm"}, "solid with no load"),
        ("compression", {"fields": "wire_diameter = 7 mm"}, "0.1 mm to 6.5"),
        ("compression", {"fields": "coil_diameter = 8 mm"}, "`coil_diameter`"),
        ("compression", {"fields": "material = stainless_302_wire"}, "Zimmerli"),
        ("compression", {"fields": "ultimate = 1300 MPa; peened = true"}, "too weak"),
        ("compression", {"fields": "endurance_amplitude = 200 MPa"}, "`endurance_mean`"),
        ("compression", {"fields": "pulsating_limit = 200 MPa"}, "`pulsating_limit`"),
        ("compression", {"fields": "fatigue_limit = 200 MPa"}, "specimen"),
        ("compression", {"fields": "temperature = 150 degC"}, "120 degC"),
        ("compression", {"fields": "notch = groove"}, "`notch`"),
        ("compression", {"fields": "hook_radius = 12 mm"}, "`hook_radius`"),
        ("compression", {"loading": "force = cycle(amplitude = 50 N)"}, "cannot be pulled"),
        ("compression", {"loading": "force = 50 N; torque = 1 N*m"}, "`torque`"),
        ("compression", {"settings": "method = findley"}, "not by `findley`"),
        ("extension", {"loading": "force = cycle(amplitude = 50 N)"}, "cannot be pushed"),
        ("extension", {"fields": "component_limit = 300 MPa"}, "`component_limit`"),
        ("extension", {"fields": "short_life_strength = 900 MPa"}, "no `short_life_strength`"),
        ("extension", {"fields": "hook_radius = 20 mm"}, "lever"),
        ("extension", {"fields": "surface = hot_rolled"}, "`surface`"),
        ("torsion", {"loading": "moment = cycle(amplitude = 1 N*m)"}, "wound up"),
        ("torsion", {"loading": "moment = 1 N*m; force = 5 N"}, "no `force`"),
        ("torsion", {"fields": "arbor_diameter = 20.8 mm"}, "binds"),
        ("torsion", {"fields": "material = hard_drawn_wire"}, "give `pulsating_limit`"),
    ],
)
def test_what_cannot_be_judged_is_refused_by_name(spring, kind, changed, words):
    check, said = spring(kind, **changed)
    assert check.verdict == "error" and words in said


def test_zimmerlis_limits_end_at_ten_millimetres(spring):
    fields = "material = oil_tempered_wire; wire_diameter = 11 mm; coil_diameter = 88 mm; free_length = 200 mm"
    check, said = spring("compression", fields)
    assert check.verdict == "error" and "wire_diameter < 10 mm" in said


def test_an_aluminium_spring_takes_no_curve_from_the_book(run):
    record = run(
        """
        material light { family = aluminium; ultimate = 600 MPa; shear_yield = 300 MPa; component_limit = 100 MPa }
        component c { element = compression_spring; material = light; wire_diameter = 3 mm; coil_diameter = 24 mm }
        loading l { force = cycle(min = 10 N, max = 50 N) }
        criterion k { rules = shigley_11; mean_stress = goodman; design_life = 1e3; require safety_load >= 1 }
        check c under l against k
        """,
        detail="none",
    )
    assert record.checks[0].value("fatigue_strength") == approx(100e6 * 1.03**3)


@pytest.mark.parametrize("kind", KINDS)
def test_the_step_between_blocks_is_counted(spring, kind):
    channel = "moment = 12 mm * " if kind == "torsion" else "force = "
    check, _ = spring(kind, loading=f"{channel}blocks(cycle(min = 30 N, max = 40 N), cycle(min = 140 N, max = 150 N))")
    assert check.value("safety_load") == approx(spring(kind)[0].value("safety_load"), rel=1e-5)


@pytest.mark.parametrize(
    ("kind", "limit"),
    [
        ("compression", "endurance_amplitude = 400 MPa; endurance_mean = 530 MPa"),
        ("compression", "component_limit = 600 MPa"),
        ("extension", "pulsating_limit = 600 MPa"),
        ("torsion", "pulsating_limit = 600 MPa"),
    ],
)
def test_an_unpeened_child_does_not_keep_the_peened_limit(run, kind, limit):
    record = run(
        f"""
        component tested {{ element = {kind}_spring; {COIL}; {KINDS[kind]}; peened = true; {limit} }}
        component bare extends tested {{ peened = false }}
        component retested extends tested {{ peened = false; {limit} }}
        loading l {{ {"moment = 12 mm *" if kind == "torsion" else "force ="} cycle(min = 30 N, max = 100 N) }}
        criterion k {{ mean_stress = goodman; design_life = 1e6; require safety_load >= 1 }}
        check tested, bare, retested under l against k
        """,
        detail="none",
    )
    assert [check.verdict for check in record.checks] == ["pass", "error", "pass"]
    assert any("cannot lower the inherited" in found.message for found in record.diagnostics)


@pytest.mark.parametrize(("rule", "power"), [("soderberg", 1), ("asme_elliptic", 2)])
@pytest.mark.parametrize("bend", [4, 12])
def test_a_rule_that_ends_at_yield_takes_that_of_the_hook_or_its_bend(spring, rule, power, bend):
    limit = 241 / (1 - (379 / (0.45 * ULTIMATE)) ** power) ** (1 / power)
    index = 2 * bend / 3
    places = [
        (CURVED_BEAM * 2 * TWIST + 4 / (9 * math.pi), limit / 0.577, 0.75),
        ((4 * index - 1) / (4 * index - 4) * TWIST, limit, 0.40),
    ]
    worst = max(
        (10 * stress / end) ** power + (120 * stress / (share * ULTIMATE)) ** power for stress, end, share in places
    )
    load = "force = cycle(min = 110 N, max = 130 N)"
    check, _ = spring("extension", f"bend_radius = {bend} mm", load, settings=f"mean_stress = {rule}")
    assert check.value("safety_load") == approx(worst ** (-1 / power))


@pytest.mark.parametrize("kind", ["extension", "torsion"])
def test_the_limit_that_a_spring_is_judged_by_is_not_said_to_be_exceeded(spring, kind):
    assert "allows more" not in spring(kind, "pulsating_limit = 250 MPa")[1]


def test_restated_coils_keep_a_measured_solid_length(run):
    record = run(
        f"""
        component old {{ element = compression_spring; {COIL}; {KINDS["compression"]}; solid_length = 40 mm }}
        component new extends old {{ active_coils = 10 }}
        loading l {{ force = 100 N }}
        criterion k {{ method = static; require safety_solid >= 1 }}
        check new under l against k
        """
    )
    assert record.checks[0].value("solid_force") == approx(RATE * 35, rel=1e-3)


def test_an_inherited_component_limit_does_not_hide_a_childs_own_limit(run):
    record = run(
        f"""
        component coil {{ {COIL}; component_limit = 500 MPa }}
        component pushed extends coil {{
          element = compression_spring; endurance_amplitude = 150 MPa; endurance_mean = 300 MPa
        }}
        component wound extends coil {{ element = torsion_spring; pulsating_limit = 200 MPa }}
        loading push {{ force = cycle(min = 30 N, max = 150 N) }}
        loading wind {{ moment = cycle(min = 0 N*m, max = 1 N*m) }}
        criterion k {{ mean_stress = goodman; design_life = infinite; require safety_load >= 1 }}
        check pushed under push against k
        check wound under wind against k
        """
    )
    pushed, wound = record.checks
    assert pushed.value("component_limit") == approx(150e6 / (1 - 300 / IN_SHEAR), rel=1e-3)
    assert wound.verdict == "error" and any("would hide" in found.message for found in record.diagnostics)


def test_yield_says_that_it_leaves_out_a_tensile_residual_stress(spring):
    _, said = spring("compression", "residual_stress = 100 MPa", lines="require safety_yield >= 1")
    assert "is for the loads alone" in said


def test_the_advice_on_a_specimens_curve_works_for_an_extension_spring(one):
    def judged(material, fields=""):
        part = (
            f"element = extension_spring; wire_diameter = 3 mm; coil_diameter = 24 mm; {KINDS['extension']}; {fields}"
        )
        criterion = "rules = shigley_10; mean_stress = goodman; design_life = 1e6; require safety_load >= 1"
        return one("force = cycle(min = 30 N, max = 90 N)", criterion, part, f"family = steel; wire = music{material}")

    (found,) = judged("; fatigue_limit = 600 MPa; slope = 8; limit_cycles = 1e6").diagnostics
    assert "`endurance_amplitude`" in found.message and "component_limit" not in found.message
    limits = "endurance_amplitude = 250 MPa; endurance_mean = 380 MPa; pulsating_limit = 450 MPa"
    assert judged("", limits).verdict == "pass"
