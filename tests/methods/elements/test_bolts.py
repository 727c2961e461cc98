"""Preloaded bolts, against Shigley's formulas worked out here."""

import math

import pytest
from pytest import approx

from checker.methods.bolts.threads import parse

BOLT = 'element = bolt; thread = "M20"; thread_making = rolled; preload = 100 kN; joint_constant = 0.25'
AREA = math.pi / 4 * (20 - 0.9382 * 2.5) ** 2
ULTIMATE, PROOF, LIMIT = 830, 600, 129
PULL = "force = cycle(min = 6 kN, max = 30 kN)"


@pytest.fixture
def bolt(run):
    def bolt(fields="", loading=PULL, lines="require safety_load >= 1", settings="", material="bolt_8_8"):
        record = run(
            f"""
            component plain {{ material = {material}; {BOLT} }}
            component c extends plain {{ {fields} }}
            loading l {{ {loading} }}
            criterion usual {{ rules = shigley_10; mean_stress = goodman; design_life = infinite }}
            criterion k extends usual {{ {lines}; {settings} }}
            check c under l against k
            """,
            detail="none",
        )
        return record.checks[0], " | ".join(found.message for found in record.diagnostics)

    return bolt


def goodman(low, high, preload=100e3, share=0.25):
    """The equivalent amplitude in MPa of a cycle of outside load in N."""
    lower, upper = (max(preload + share * load, load, 0) / AREA for load in (low, high))
    return (upper - lower) / 2 / (1 - (upper + lower) / 2 / ULTIMATE)


@pytest.mark.parametrize(
    ("name", "diameter", "pitch"),
    [
        ("M12x1.25", 12, 1.25),
        ("m 12 × 1.25-6g", 12, 1.25),
        ("5/8-11", 15.875, 25.4 / 11),
        ("5/8-18 UNF-2A", 15.875, 25.4 / 18),
        ("1 1/4-7", 31.75, 25.4 / 7),
        ("1-1/4-12", 31.75, 25.4 / 12),
        ("1-8", 25.4, 25.4 / 8),
        ("0.5-13", 12.7, 25.4 / 13),
        ("2-4.5", 50.8, 25.4 / 4.5),
        ("#10-24", 4.826, 25.4 / 24),
    ],
)
def test_threads_are_read_as_drawings_write_them(name, diameter, pitch):
    assert parse(name)[1:] == approx((diameter / 1e3, pitch / 1e3))


@pytest.mark.parametrize(
    "name", ["M20x40", "M20x4", "M21", "M20x0.25", "M20x1,5", "10-24", "4-40", "5/8", "1/0-3", "11/8-7", ""]
)
def test_an_unknown_thread_is_named(bolt, name):
    check, said = bolt(f'thread = "{name}"')
    assert check.verdict == "error" and f'unknown `thread` "{name}"' in said


@pytest.mark.parametrize("rules", ["basic", "shigley_10", "shigley_11", "juvinall", "bannantine"])
def test_the_factor_is_on_the_outside_load_alone_under_every_book(bolt, rules):
    check, _ = bolt(settings=f"rules = {rules}")
    factor = check.value("safety_load")
    assert goodman(6e3 * factor, 30e3 * factor) == approx(LIMIT)
    assert check.value("safety_proof") == approx(PROOF * AREA / (100e3 + 0.25 * 30e3))
    assert check.value("safety_separation") == approx(100 / (0.75 * 30))


def test_the_ellipse_ends_at_the_proof_strength(bolt):
    pulsating = "force = cycle(min = 0 kN, max = 30 kN)"
    check, _ = bolt("preload = 120 kN", pulsating, settings="mean_stress = asme_elliptic")
    initial, amplitude = 120e3 / AREA, 0.25 * 15e3 / AREA
    root = PROOF * math.sqrt(PROOF**2 + LIMIT**2 - initial**2) - initial * LIMIT
    assert check.value("safety_load") == approx(LIMIT * root / (amplitude * (PROOF**2 + LIMIT**2)))


def test_a_search_does_not_go_on_with_the_joint_constant_once_the_joint_opens(bolt):
    check, said = bolt("preload = 30 kN")
    factor = check.value("safety_load")
    assert goodman(6e3 * factor, 30e3 * factor, preload=30e3) == approx(LIMIT)
    assert factor > check.value("safety_separation") and "separates at 1.3333 times" in said


def test_each_result_takes_the_unfavourable_end_of_the_scatter(bolt):
    check, _ = bolt("tightening_torque = 400 N*m; nut_factor = 0.2; preload_scatter = 25 %; preload_loss = 5 kN")
    assert check.value("safety_separation") == approx(70 / (0.75 * 30))
    assert check.value("safety_proof") == approx(PROOF * AREA / (125e3 + 0.25 * 30e3))
    assert check.value("mean") == approx((125e3 + 0.25 * 18e3) / AREA * 1e6)


@pytest.mark.parametrize("scatter", [0.1, 0.3, 0.45])
def test_no_preload_within_the_scatter_is_worse_than_the_result(bolt, scatter):
    factor = bolt(f"preload = 60 kN; preload_scatter = {scatter}")[0].value("safety_load")
    preloads = [60e3 * (1 + scatter * step / 10) for step in range(-10, 11)]
    assert max(goodman(6e3 * factor, 30e3 * factor, preload) for preload in preloads) <= LIMIT * (1 + 1e-9)


@pytest.mark.parametrize(
    "load",
    [
        "blocks(cycle(min = -40 kN, max = 140 kN), cycle(min = 0 kN, max = 100 kN))",
        "history([-40, 140, 0, 100, -40], unit = kN)",
    ],
)
def test_damage_is_summed_with_the_joint_open_in_one_cycle(bolt, load):
    lines = "require life >= 1; require safety_separation >= 0.5; require safety_proof >= 0.5"
    check, said = bolt("strength_fraction = 0.8", f"force = {load}", lines)
    slope = 3 / math.log10(0.8 * ULTIMATE / LIMIT)
    damage = sum((goodman(*ends) / LIMIT) ** slope / 1e6 for ends in [(-40e3, 140e3), (0, 100e3)])
    assert check.value("life") == approx(1 / damage) and "separates" in said


@pytest.mark.parametrize(("low", "high"), [(-200e3, 20e3), (-300e3, -50e3)])
def test_a_push_that_slackens_the_bolt_gets_no_credit(bolt, low, high):
    fields = "preload = 60 kN; preload_scatter = 40 %; joint_constant = 0.5"
    check, said = bolt(fields, f"force = cycle(min = {low} N, max = {high} N)")
    assert check.value("amplitude") == approx(0.5 * (high - low) / 2 / AREA * 1e6) and "goes slack" in said
    factor = check.value("safety_load")
    worst = max(goodman(low * factor, high * factor, 6e3 * step, 0.5) for step in range(6, 15))
    assert worst <= LIMIT * (1 + 1e-9)


@pytest.mark.parametrize(("preload", "reached"), [(120e3, (PROOF * AREA - 120e3) / 0.25), (50e3, PROOF * AREA)])
def test_the_static_factor_on_the_load_ends_at_the_proof_load_with_the_joint_closed_or_open(bolt, preload, reached):
    check, _ = bolt(f"preload = {preload} N", settings="method = static")
    assert check.value("safety_load") == approx(reached / 30e3)


def test_a_nut_factor_gives_the_torque_for_a_preload(bolt):
    assert bolt("nut_factor = 0.2")[0].value("tightening_torque") == approx(400)


def test_a_new_shank_takes_away_an_inherited_joint_constant(bolt):
    check, said = bolt("shank_length = 30 mm")
    assert check.verdict == "error" and "`clamped`" in said


def test_the_static_limits_of_a_distribution_are_judged_at_its_expected_peak(bolt):
    load = "force = weibull(max_range = 40 kN, shape = 0.8, count = 1e6) + 20 kN"
    check, _ = bolt(loading=load, lines="require life >= 1")
    assert check.verdict == "pass" and check.value("safety_separation") == approx(100 / (0.75 * 40))


def test_the_frusta_agree_with_the_integral_over_the_cones(bolt):
    layers = [(4, 207e3), (30, 71e3), (12, 100e3)]
    listed = ", ".join(f"({thickness} mm, {modulus} MPa)" for thickness, modulus in layers)
    check, _ = bolt(f"clamped = [{listed}]; shank_length = 26 mm")
    give = 0.0
    for step in range(4600):
        depth = (step + 0.5) / 100
        outer = 30 + 2 * math.tan(math.pi / 6) * min(depth, 46 - depth)
        give += 0.01 / (layers[(depth > 4) + (depth > 34)][1] * math.pi / 4 * (outer**2 - 20**2))
    own = 207e3 / (26 / (math.pi * 100) + 20 / AREA)
    assert check.value("joint_constant") == approx(own / (own + 1 / give), rel=3e-4)


@pytest.mark.parametrize(
    ("material", "fields", "ultimate", "limit"),
    [
        ("bolt_8_8", 'thread = "M16"', 800e6, 0.155 * 800e6),
        ("bolt_8_8", "thread_making = cut", 830e6, 129e6 * 3.0 / 3.8),
        ("bolt_8_8", "ultimate = 700 MPa", 700e6, 0.155 * 700e6),
        ("bolt_8_8", "reliability = 99 %; treatment_factor = 0.8", 830e6, 129e6 * 0.8139 * 0.8),
        ("bolt_sae_5", 'thread = "1-8"', 827.37e6, 128.24e6),
        ("bolt_sae_5", 'thread = "1 1/8-7"', 723.95e6, 112.38e6),
    ],
)
def test_strengths_follow_the_size(bolt, material, fields, ultimate, limit):
    check, _ = bolt(f"preload = 60 kN; {fields}", material=material)
    assert (check.value("ultimate"), check.value("component_limit")) == approx((ultimate, limit), rel=1e-4)


@pytest.mark.parametrize(
    ("fields", "factor", "word"),
    [("preload = 20 kN", "safety_separation", "separates"), ("preload = 142 kN", "safety_proof", "proof load")],
)
def test_a_bolt_cannot_pass_on_fatigue_alone(bolt, fields, factor, word):
    for lines, verdict in {
        "require safety_load >= 1": "error",
        f"require safety_load >= 1; require {factor} <= 9": "error",
        f"require safety_load >= 1; require {factor} >= 1": "fail",
        "require safety_load >= 9": "fail",
    }.items():
        check, said = bolt(fields, lines=lines)
        assert check.verdict == verdict and word in said


@pytest.mark.parametrize(
    ("changed", "words"),
    [
        ({"fields": "preload = 120 kN; preload_scatter = 25 %"}, "above the proof load"),
        ({"fields": "preload = 90 kN; tightening_torque = 400 N*m"}, "keep one"),
        ({"fields": "tightening_torque = 400 N*m; nut_factor = 0.2"}, "`preload_scatter`"),
        ({"fields": "preload_loss = 100 kN"}, "leaves no preload"),
        ({"fields": "clamped = [(20 mm, 200 GPa)]; shank_length = 30 mm"}, "`shank_length`"),
        ({"fields": "clamped = [(20 mm, 0 GPa)]; shank_length = 0 mm"}, "`clamped`"),
        ({"fields": 'thread = "3/4-10"'}, "ISO classes are metric"),
        ({"fields": 'thread = "M48"'}, "M1.6 to M39"),
        ({"material": "bolt_9_8"}, "ends at M16"),
        ({"material": "aisi_4340"}, "`component_limit`"),
        ({"material": "aisi_1050_cd"}, "`proof_strength`"),
        ({"fields": "temperature = 200 degC"}, "150 °C"),
        ({"fields": "surface = forged"}, "`surface`"),
        ({"fields": "kf = 3"}, "`kf`"),
        ({"fields": "diameter = 20 mm"}, "`diameter`"),
        ({"fields": "residual_stress = -100 MPa"}, "no further credit"),
        ({"fields": "peened = true"}, "`peened`"),
        ({"loading": f"{PULL}; moment = 5 N*m"}, "no `moment`"),
        ({"loading": f"{PULL}; shear = 5 MPa"}, "`shear`"),
        ({"settings": "mean_stress = none"}, "for the preload"),
        ({"settings": "method = strain_life"}, "not by `strain_life`"),
    ],
)
def test_what_cannot_be_judged_is_refused_by_name(bolt, changed, words):
    check, said = bolt(**changed)
    assert check.verdict == "error" and words in said


def test_a_preload_on_a_plain_section_is_refused(one):
    record = one(PULL, component="section = round; diameter = 20 mm; preload = 100 kN")
    assert record.checks[0].verdict == "error" and "`element = bolt`" in record.diagnostics[0].message


def test_a_random_load_gives_the_probability_of_passing_the_load_that_the_bolt_bears(bolt):
    load = "force = cycle(min = 0 kN, max = random(normal, mean = 70 kN, deviation = 12 kN))"
    check, _ = bolt(loading=load, lines="require failure_probability <= 0.01")
    bears = 2 * LIMIT * (ULTIMATE * AREA - 100e3) / (0.25 * (ULTIMATE + LIMIT))
    assert check.value("form_index") == approx((bears - 70e3) / 12e3, rel=1e-3)


def test_a_spectral_density_does_the_damage_of_its_narrow_band(bolt):
    load = "force = psd([(95 Hz, 10 kN^2/Hz), (105 Hz, 10 kN^2/Hz)], between = linear) + 10 kN; duration = 1 s"
    settings = "spectral_method = narrow_band; miner = elementary; design_life = 3600"
    check, _ = bolt("strength_fraction = 0.8", load, "require life >= 1", settings)
    slope, rms = 3 / math.log10(0.8 * ULTIMATE / LIMIT), goodman(0, 20e3)
    damage = 100.04 * (math.sqrt(2) * rms / LIMIT) ** slope * math.gamma(1 + slope / 2) / 1e6
    assert check.value("life") == approx(1 / damage, rel=2e-3)


def test_clamped_parts_without_stiffness_are_refused(one):
    joint = 'element = bolt; thread = "M12"; preload = 9 kN; clamped = [(20 mm, 1e-20 Pa)]; shank_length = 0 mm'
    record = one("force = 1 kN", "method = static; require safety_proof >= 1", joint, "bolt_8_8")
    assert record.verdict == "error" and "next to no stiffness" in record.diagnostics[0].message


def test_a_stress_area_above_the_threads_own(bolt):
    assert "more than" not in bolt("stress_area = 245 mm^2")[1]
    assert "more than is usual" in bolt("stress_area = 265 mm^2")[1]
    check, said = bolt("stress_area = 303 mm^2")
    assert check.verdict == "error" and "more than the `thread`" in said


def test_the_step_between_blocks_is_counted(bolt):
    blocks = (
        "force = blocks(cycle(min = -40 kN, max = -20 kN, count = 900), cycle(min = 20 kN, max = 40 kN, count = 9))"
    )
    check, said = bolt(loading=blocks)
    assert check.value("safety_load") == approx(LIMIT / goodman(-40e3, 40e3)) and "not listed" not in said


@pytest.mark.parametrize(("count", "steps"), [(5, 1), (0.01, 0.01)])
def test_the_step_comes_once_a_repetition_or_as_rarely_as_its_block(bolt, count, steps):
    blocks = f"force = blocks(cycle(min = -90 kN, max = -90 kN), cycle(min = 90 kN, max = 90 kN, count = {count}))"
    check, _ = bolt("strength_fraction = 0.8", blocks, "require life >= 1")
    slope = 3 / math.log10(0.8 * ULTIMATE / LIMIT)
    assert check.value("life") == approx(1e6 * (LIMIT / goodman(-90e3, 90e3)) ** slope / steps)


@pytest.mark.parametrize(
    ("parent", "child", "verdict", "words"),
    [
        ("thread_making = rolled", "", "error", "cannot lower the inherited `component_limit`"),
        ("thread_making = rolled", "component_limit = 100 MPa", "pass", ""),
        ("thread_making = cut", "", "pass", "the given `component_limit` stands in for it"),
        ("", "", "pass", "the given `component_limit` stands in for it"),
    ],
)
def test_a_cut_thread_under_an_inherited_limit(run, parent, child, verdict, words):
    record = run(
        f"""
        component tested {{
          material = bolt_8_8; {BOLT.replace("thread_making = rolled", parent)}; component_limit = 140 MPa
        }}
        component c extends tested {{ thread_making = cut; {child} }}
        loading l {{ {PULL} }}
        criterion k {{ mean_stress = goodman; design_life = infinite; require safety_load >= 1 }}
        check c under l against k
        """
    )
    said = " ".join(found.message for found in record.diagnostics)
    assert record.verdict == verdict and words in said and bool(said) == bool(words)


def test_a_static_check_sets_the_making_of_the_thread_aside(run):
    record = run(
        f"""
        component c {{ material = bolt_8_8; {BOLT} }}
        loading l {{ {PULL} }}
        criterion k {{ method = static; require safety_load >= 1 }}
        check c under l against k
        """
    )
    assert "thread_making" in [entry.name for entry in record.checks[0].set_aside]
    assert not any("thread_making" in found.message for found in record.diagnostics)


LAYERS = "clamped = [(30 mm, 207 GPa)]; shank_length = 20 mm"


def row_of(run, parent, heading, cell):
    text = f"""
        component plain {{ material = bolt_8_8; {BOLT.replace("joint_constant = 0.25", parent)} }}
        component rows extends plain from "rows.csv"
        loading l {{ {PULL} }}
        criterion k {{ mean_stress = goodman; design_life = infinite; require safety_load >= 1 }}
        check rows under l against k
        """
    return run(text, {"rows.csv": f'name,{heading}\na,"{cell}"\n'})


def test_a_waisted_shank_is_not_lost_to_a_rows_thread(run):
    waisted = "joint_constant = 0.25; stress_area = 200 mm^2"
    same = row_of(run, waisted, "thread", "M20").checks[0]
    assert same.value("safety_load") == approx((1 - 500 / ULTIMATE) / (15 / LIMIT + 22.5 / ULTIMATE))
    other = row_of(run, waisted, "thread", "M20x1.5")
    assert other.verdict == "error" and "given for another `thread`" in other.diagnostics[0].message


@pytest.mark.parametrize(("heading", "cell"), [("clamped", "[(30 mm, 207 GPa)]"), ("shank_length [mm]", "20.0")])
def test_a_restated_dimension_keeps_the_given_stiffnesses(run, heading, cell):
    record = row_of(run, f"{LAYERS}; bolt_stiffness = 900 kN/mm; member_stiffness = 2100 kN/mm", heading, cell)
    assert record.checks[0].value("joint_constant") == approx(0.3)


def test_a_waisted_shank_is_not_taken_as_stiff_as_a_full_one(bolt):
    waisted = "stress_area = 180 mm^2; clamped = [(60 mm, 207 GPa)]; "
    check, said = bolt(waisted + "shank_length = 40 mm")
    assert check.verdict == "error" and "give `bolt_stiffness`" in said
    assert bolt(waisted + "bolt_stiffness = 680 kN/mm")[0].verdict == "pass"
    at_the_root = waisted.replace("180", "225") + "shank_length = 40 mm"
    assert bolt(at_the_root)[0].verdict == "pass"


def test_a_limit_at_the_preload_takes_no_reversed_strength_for_a_finite_life(bolt):
    limit, none, amplitude = "component_limit = 10 MPa", "mean_stress = none", 0.25 * 12e3 / AREA
    finite = {"lines": "require safety_life >= 1", "settings": f"{none}; design_life = 1e5"}
    check, said = bolt(limit, **finite)
    assert check.verdict == "error" and "`short_life_strength` at this preload" in said
    check, _ = bolt(f"{limit}; short_life_strength = 100 MPa", **finite)
    assert check.value("life") == approx(1e6 * (10 / amplitude) ** 3)
    for strength, verdict in ((10, "fail"), (50, "pass")):
        check, _ = bolt(f"component_limit = {strength} MPa", settings=none)
        assert (check.verdict, check.value("safety_load")) == (verdict, approx(strength / amplitude))


def test_a_bolt_over_its_limit_at_the_preload_fails_a_long_life(bolt):
    limit, long = "component_limit = 10 MPa", "mean_stress = none; design_life = 1e7"
    check, _ = bolt(limit, settings=long)
    assert (check.verdict, check.value("safety_load")) == ("fail", approx(10 / (0.25 * 12e3 / AREA)))
    for on_the_slope in ("life >= 1e5", "damage <= 100", "safety_life >= 0.01"):
        check, said = bolt(limit, lines=f"require safety_load >= 0.5; require {on_the_slope}", settings=long)
        assert check.verdict == "error" and "`short_life_strength` at this preload" in said
    assert bolt(limit, settings=f"{long}; damage_limit = 100")[0].verdict == "error"


def test_a_limit_at_the_preload_lowers_the_whole_of_a_reversed_curve(one):
    material = "family = steel; ultimate = 830 MPa; proof_strength = 600 MPa; fatigue_limit = 400 MPa; slope = 8"
    criterion = "mean_stress = none; design_life = 1e5; require safety_life >= 1"
    for scope, verdict in (("", "pass"), ("factor_scope = limit", "error")):
        record = one(
            PULL, f"{criterion}; {scope}", f"{BOLT}; component_limit = 10 MPa", f"{material}; limit_cycles = 1e6"
        )
        assert record.verdict == verdict, record.diagnostics
    assert "`factor_scope = limit`" in record.diagnostics[0].message
