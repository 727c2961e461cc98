"""DIN 743 against a second calculation, and what it does with loads and inputs that the standard has no word for."""

import math
import random
from types import SimpleNamespace

import pytest
from pytest import approx

from tests.methods.din743 import by_branches

NOTCHES = ["none", "shoulder", "groove", "cross_hole", "keyseat", "press_fit", "spline", "v_notch", "ring_groove"]
PLAIN = "section = round; diameter = 40 mm; rotating = false; roughness = 6 um"
SHOULDER = f"{PLAIN}; notch = shoulder; large_diameter = 48 mm; notch_radius = 1 mm"
BENT = "moment = cycle(amplitude = 300 N*m, mean = 200 N*m); torque = 400 N*m"
PROOF = "rules = din743_2012; method = din743; require safety_fatigue >= 1.2; require safety_yield >= 1.2"


@pytest.fixture
def din(one):
    def din(loading=BENT, component=SHOULDER, more="", material="en_42crmo4", case="fixed_ratio"):
        return one(loading, f"{PROOF}; overload_case = {case}; {more}", component, material)

    return din


def value(record, name="safety_fatigue"):
    assert record.checks[0].verdict != "error", record.diagnostics
    return record.checks[0].value(name)


def messages(record):
    return " ".join(f"{found.message} {found.fix}" for found in record.diagnostics)


def drawn_part(draw, notch):
    d = draw.choice([12, 30, 70, 160, 280]) * draw.uniform(1, 1.2)
    depth = d * draw.uniform(0.05, 0.2 if notch == "v_notch" else 0.3)
    ultimate = draw.uniform(700, 1100)
    return SimpleNamespace(
        notch=notch,
        d=d,
        D=min(d + 2 * depth, 500),
        r=max(depth * draw.uniform(0.15, 1), 0.1) * (0.05 if notch == "ring_groove" else 1),
        m=depth * draw.uniform(0.5, 2),
        hole=d * draw.uniform(0.02, 0.3),
        rz=draw.choice([0.5, 4, 25, 200]),
        hard=draw.random() < 0.3,
        hollow=notch != "cross_hole" and draw.random() < 0.3,
        keys=draw.choice([1, 2]) if notch == "keyseat" else 1,
        spline=draw.choice(["straight", "serration", "involute"]),
        group=draw.choice(list(by_branches.CURVES)),
        ultimate=ultimate,
        yield_strength=ultimate * draw.uniform(0.55, 0.72),
    )


@pytest.mark.parametrize("notch", NOTCHES)
def test_drawn_parts_agree_with_the_standards_branches(run, notch):
    draw, lines, expected = random.Random(notch), [], []
    for n in range(24):
        p, case = drawn_part(draw, notch), draw.choice(["fixed_mean", "fixed_ratio"])
        amplitudes = [draw.choice([0, 4, 30]), draw.uniform(2, 60), draw.choice([0, 20])]
        means = [draw.uniform(-100, 80), draw.uniform(-90, 110), draw.choice([0, 50])]
        axial, bending, torsion = (
            f"cycle(amplitude = {a}, mean = {m})" for a, m in zip(amplitudes, means, strict=True)
        )
        lines += [
            f"material m{n} {{ steel_group = {p.group}; ultimate = {p.ultimate} MPa; yield = {p.yield_strength} MPa }}",
            f"component c{n} {{ material = m{n}; notch = {notch}; diameter = {p.d} mm; large_diameter = {p.D} mm",
            f"section = tube; bore = {p.d / 2} mm" if p.hollow else "section = round",
            f"notch_radius = {p.r} mm; groove_width = {p.m} mm; hole_diameter = {p.hole} mm; roughness = {p.rz} um",
            f"hard_layer = {str(p.hard).lower()}; key_count = {p.keys}; spline_form = {p.spline}; area = 1 mm^2 }}",
            f"loading l{n} {{ force = {axial} * 1 N; stress = {bending} * 1 MPa; shear = {torsion} * 1 MPa",
            f"load_type = bending; overload_case = {case} }}",
            f"check c{n} under l{n} against k",
        ]
        expected.append(by_branches.safety_factors(p, case, amplitudes, means))
    record = run("\n".join([*lines, f"criterion k {{ {PROOF} }}"]), detail="none")
    assert [found for found in record.diagnostics if found.severity == "error"] == []
    for check, factors in zip(record.checks, expected, strict=True):
        assert (check.value("safety_fatigue"), check.value("safety_yield")) == approx(factors), check.id


@pytest.mark.parametrize("case", ["fixed_mean", "fixed_ratio"])
def test_safety_load_is_the_factor_on_all_loads(din, case):
    factor = value(din(more="show safety_load", case=case), "safety_load")
    assert value(din(more=f"partial_load_factor = {factor!r}", case=case)) == approx(1)


def test_a_mean_past_the_yield_point_leaves_no_amplitude(din):
    assert value(din("stress = cycle(mean = 900 MPa, amplitude = 1 MPa)", case="fixed_mean")) == 0


def test_rounding_noise_on_a_steady_torque_is_no_amplitude(din):
    noisy = BENT.replace("400 N*m", "cycle(mean = 400 N*m, amplitude = 1e-12 N*m)")
    assert value(din(noisy)) == value(din())


def test_a_steady_load_is_judged_by_yield_and_by_breaking(din):
    part = f"{PLAIN}; kf = 2; kf_torsion = 1.5"
    assert value(din("torque = 400 N*m", part)) == math.inf
    assert value(din("force = 4 MN", part)) == 0


@pytest.mark.parametrize(
    "loading",
    [
        "blocks(cycle(amplitude = 100 N*m, count = 1e6), cycle(amplitude = 400 N*m, mean = 100 N*m, count = 1))",
        "history([0, 500, 0, 100, -300, 50], unit = N*m)",
    ],
)
def test_the_worst_cycle_governs_however_rare(din, loading):
    worst, whole = din("moment = cycle(min = -300 N*m, max = 500 N*m)"), din(f"moment = {loading}")
    assert [value(whole, name) for name in ("safety_fatigue", "safety_yield")] == approx(
        [value(worst, name) for name in ("safety_fatigue", "safety_yield")]
    )


def test_the_step_between_blocks_is_warned_of(din):
    blocks = "torque = blocks(cycle(amplitude = 9 N*m, mean = 900 N*m), cycle(amplitude = 9 N*m, mean = -900 N*m))"
    assert "not listed" in messages(din(blocks))


@pytest.mark.parametrize("given", ["kf_bending = 2", "kf = 2", "kt_bending = 2", "kt = 2"])
def test_a_given_factor_without_a_notch_is_the_notch_factor(din, given):
    assert value(din(component=f"{PLAIN}; {given}"), "kf_bending") == 2


def test_a_given_form_factor_has_the_notchs_support(din):
    usual = din()
    given = din(component=f"{SHOULDER}; kt_bending = 3")
    assert value(given, "kf_bending") / 3 == approx(value(usual, "kf_bending") / value(usual, "kt_bending"))


@pytest.mark.parametrize(
    ("field", "name", "ratio"),
    [
        ("treatment_factor = 1.1", "bending_part_limit", 1.1),
        ("fatigue_limit = 440 MPa", "bending_part_limit", 0.8),
        ("shear_yield = 450 MPa", "torsion_yield_point", 0.5 * math.sqrt(3)),
        ("peak_factor = 2", "safety_yield", 0.5),
        ("design_life = 1e4; temperature = 150 degC; surface = ground", "safety_fatigue", 1),
    ],
)
def test_what_an_input_changes(din, field, name, ratio):
    assert value(din(more=field), name) == approx(ratio * value(din(), name))


def test_a_hard_layer_cracks_by_the_largest_principal_stress(din):
    part = f"{PLAIN}; kt = 2; kt_torsion = 1.5; hard_layer = true"
    loading = "stress = cycle(amplitude = 150 MPa); shear = 100 MPa"
    assert "`layer_strength`" in messages(din(loading, part))
    record = din(loading, f"{part}; layer_strength = 2000 MPa", "require safety_cracking >= 1.2")
    assert value(record, "safety_cracking") == approx(2000 / (150 + math.hypot(150, 150)))


def test_a_proof_that_is_not_required_still_warns(one):
    criterion = "rules = din743_2012; overload_case = fixed_mean; require safety_fatigue >= 1.2"
    assert "`safety_yield` of at least 1.2" in messages(one(f"{BENT}; peak_factor = 9", criterion, SHOULDER, "en_c45"))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"more": "size_factor = 0.8"}, "`size_factor`"),
        ({"more": "size_factor = 0.8; frequency = 10 Hz"}, "`size_factor`"),
        ({"more": "component_limit = 100 MPa"}, "`component_limit`"),
        ({"more": "partial_factor = 1.2"}, "`partial_factor`"),
        ({"more": "residual_stress = 100 MPa"}, "`residual_stress`"),
        ({"more": "reliability = 99 %"}, "`reliability`"),
        ({"more": "temperature = 151 degC"}, "150 °C"),
        ({"more": "environment = free_corrosion"}, "corrosion"),
        ({"more": "heat_treated_diameter = 501 mm"}, "500 mm"),
        ({"more": "require life >= 1"}, "`life`"),
        ({"material": "aisi_1045_cd"}, "`steel_group`"),
        ({"material": "al_2024_t4"}, "for steel"),
        ({"component": "section = rectangle; width = 9 mm; thickness = 9 mm; bending_plane = in_plane"}, "shafts"),
        ({"component": PLAIN.replace("40 mm", "7 mm")}, "7.5 mm"),
        ({"component": PLAIN.replace("; roughness = 6 um", "")}, "`roughness`"),
        ({"component": SHOULDER.replace("1 mm", "0.1 mm")}, "0.03"),
        ({"component": f"{PLAIN}; notch = cross_hole; hole_diameter = 13 mm"}, "0.3"),
        ({"component": f"{PLAIN}; notch = v_notch; large_diameter = 41 mm"}, "0.05 to 0.2"),
        ({"component": f"{PLAIN}; notch = keyseat", "material": "en_s235"}, "400 MPa"),
        ({"component": f"{PLAIN}; notch = keyseat; kt_bending = 4"}, "give `kf_bending`"),
        ({"loading": "stress_xx = cycle(amplitude = 9 MPa)"}, "nominal"),
        ({"loading": "stress = weibull(max_range = 200 MPa, shape = 1, count = 1e6)"}, "largest cycle"),
        ({"loading": "stress = psd([(10 Hz, 1 MPa^2/Hz), (50 Hz, 1 MPa^2/Hz)], between = log)"}, "take a `psd`"),
    ],
)
def test_what_is_refused(din, changes, words):
    record = din(**changes)
    assert record.checks[0].verdict == "error" and words in messages(record)


@pytest.mark.parametrize(
    ("criterion", "words"),
    [
        ("method = din743; require safety_yield >= 1", "rules = din743_2012"),
        ("method = din743; require safety_fatigue >= 1", "rules = din743_2012"),
        ("rules = din743_2012; method = static; require safety_yield >= 1", "choose other rules"),
        (PROOF, "`overload_case`"),
    ],
)
def test_an_incomplete_criterion_is_refused(one, criterion, words):
    record = one(BENT, criterion, SHOULDER, "en_c45")
    assert record.checks[0].verdict == "error" and words in messages(record)


@pytest.mark.parametrize("notch", ["press_fit", "spline", "v_notch"])
def test_other_rules_need_a_factor_for_the_standards_notches(one, notch):
    part = f"section = round; diameter = 40 mm; rotating = true; notch = {notch}"
    assert one("moment = 100 N*m", component=part).verdict == "error"
    assert one("moment = 100 N*m", component=f"{part}; kf_bending = 2").verdict == "pass"


@pytest.mark.parametrize(("size", "warned"), [(16, False), (17, True)])
def test_other_rules_warn_that_the_strengths_are_a_thin_bars(one, size, warned):
    part = f"section = round; diameter = {size} mm"
    record = one("force = 1 kN", "method = static; require safety_yield >= 1", part, "en_42crmo4")
    assert ("thin bar" in messages(record)) == warned


def test_a_layer_strength_needs_a_word_on_the_hard_layer(din):
    record = din(component=f"{SHOULDER}; layer_strength = 900 MPa")
    assert record.verdict == "error" and "`hard_layer = true`" in messages(record)
    assert value(din(component=f"{SHOULDER}; layer_strength = 900 MPa; hard_layer = false")) == value(din())
