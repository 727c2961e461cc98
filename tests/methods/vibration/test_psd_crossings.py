"""Where a PSD meets requirements, means, springs and the sheet."""

import math

import numpy as np
import pytest
from pytest import approx

from checker import check_text, count_cycles, diff, solve

POINTS = "[(10 Hz, 2 MPa^2/Hz), (210 Hz, 2 MPa^2/Hz)]"
FLAT = f"psd({POINTS}, between = linear, duration = 1 s)"
RATE = math.sqrt((210**3 - 10**3) / 3 / 200)
CURVE = "fatigue_limit = 50 MPa; limit_cycles = 1e6; slope = 5"
STEEL = f"family = steel; ultimate = 500 MPa; yield = 400 MPa; {CURVE}"
DIRLIK = "spectral_method = dirlik"
LIFE = 53224.2
"""Of FLAT on CURVE by Dirlik's method, from gamma functions."""
BASE = "psd([(20 Hz, 0.04 g^2/Hz), (500 Hz, 0.04 g^2/Hz)], between = log, duration = 1 h)"
MODE = "natural_frequency = 100 Hz; quality_factor = 10; stress_per_g = 2 MPa"


def messages(record):
    return " ".join(found.message for found in record.diagnostics)


def crest(seconds):
    return math.sqrt(2 * math.log(RATE * seconds))


def over_the_turns(function, turns=1):
    """The mean of a function of FLAT's highest peak in so many turns, by Poisson's law for its crossings."""
    edges = np.linspace(0, 9, 9001)
    shares = np.diff(np.exp(-turns * (RATE + 1) * np.exp(-(edges**2) / 2)))
    return float(shares @ function(20 * (edges[:-1] + edges[1:]) / 2))


@pytest.mark.parametrize(
    "asked",
    [
        "require life_time >= 1 h",
        "require life > 3600",
        "require life_time >= 3600 * duration",
        "design_life = 2; require life >= 3600",
        "service_time = 2 s; require life >= 1800 * design_life",
        "require life >= 3600 / damage_limit",
        "design_life = 3600; require life >= 2",
    ],
)
def test_the_largest_peak_is_sought_over_the_life_that_is_required(one, asked):
    record = one(f"stress = {FLAT}", f"{DIRLIK}; {asked}; require safety_yield >= 5", "", STEEL)
    assert record.verdict == "fail" and record.checks[0].value("safety_yield") == approx(400 / (20 * crest(3600)))


@pytest.mark.parametrize("asked", ["safety_life >= 3600", "damage <= 1 / 3600"])
def test_a_margin_in_life_that_the_peak_would_not_allow(one, asked):
    for ultimate, warned in ((102, True), (103, False)):
        material = f"ultimate = {ultimate} MPa; {CURVE}"
        record = one(f"stress = {FLAT}", f"{DIRLIK}; design_life = 1; require {asked}", "", material)
        assert ("would reach `ultimate`" in messages(record)) == warned


def test_a_life_may_be_compared_with_a_result(one):
    record = one(f"stress = {FLAT}", f"{DIRLIK}; design_life = 1; require life >= 0.5 * narrow_band_life", "", STEEL)
    assert record.verdict == "pass" and record.checks[0].value("life") == approx(LIFE, rel=1e-3)


@pytest.mark.parametrize("asked", ["life >= 3600", "safety_life >= 3600", "damage <= 1 / 3600"])
def test_a_residual_stress_must_outlast_the_life_that_is_required(one, asked):
    criterion = f"{DIRLIK}; mean_stress = goodman; compressive_credit = true; design_life = 1; require {asked}"
    assert 400 - 298 < 20 * crest(3600) < 400 - 297
    for residual, gain in ((297, (1 + 297 / 500) ** 5), (298, 1)):
        record = one(f"stress = {FLAT}", criterion, f"residual_stress = -{residual} MPa", STEEL)
        assert record.checks[0].value("life") == approx(gain * LIFE, rel=1e-3)
        assert ("gets no credit" in messages(record)) == (gain == 1)


@pytest.mark.parametrize("method", ["dirlik", "steinberg"])
def test_a_requirement_on_each_amplitude_is_refused(one, method):
    record = one(f"stress = {FLAT}", f"spectral_method = {method}; require nominal_amplitude <= 70 MPa", "", STEEL)
    assert record.verdict == "error" and "`nominal_amplitude` has no largest value" in messages(record)


def test_a_requirement_on_each_density_is_judged(one):
    criterion = f"{DIRLIK}; mean_stress = goodman; require mean <= 8 MPa"
    assert one(f"stress = blocks({FLAT}, {FLAT} + 10 MPa)", criterion, "", STEEL).verdict == "fail"
    unequal = one(f"stress = blocks(0.1 * {FLAT}, {FLAT} + 100 MPa)", criterion, "", STEEL)
    assert "`mean` has no largest value" in messages(unequal)


def test_the_swing_between_the_means_of_two_psds(one):
    criterion = f"{DIRLIK}; mean_stress = none; require life >= 1"
    record = one(f"stress = blocks({FLAT} + 200 MPa, {FLAT} - 200 MPa)", criterion, "", STEEL)
    life = 1 / (2 / LIFE + over_the_turns(lambda peak: ((200 + peak) / 50) ** 5) / 1e6)
    assert record.checks[0].value("life") == approx(life, rel=1e-4)
    assert record.checks[0].value("stress_rms") == approx(20e6)


@pytest.mark.parametrize(
    ("means", "steps"),
    [
        ([100, -100] * 3, [(200, 1)] * 3),
        ([100, 100, 100, -100, -100, -100], [(200, 3)]),
        ([200, 0, 100, -200], [(400, 1), (100, 1)]),
        ([-200, 0, 200], [(400, 1)]),
        ([0, 1e-6], []),
    ],
)
def test_the_swings_are_counted_in_the_order_given(one, means, steps):
    stages = ", ".join(f"{FLAT} + {mean} MPa" for mean in means)
    record = one(f"stress = blocks({stages})", f"{DIRLIK}; mean_stress = none; require life >= 1", "", STEEL)
    swings = (over_the_turns(lambda peak, step=step: ((step / 2 + peak) / 50) ** 5, turns) for step, turns in steps)
    damage = len(means) / LIFE + sum(swings) / 1e6
    assert record.checks[0].value("life") == approx(1 / damage, rel=1e-4)


def test_a_swing_has_its_own_mean_and_the_load_factor(one):
    loading = f"stress = blocks({FLAT} + 100 MPa, {FLAT}); partial_load_factor = 1.5"
    record = one(loading, f"{DIRLIK}; mean_stress = goodman; require life >= 1", "", STEEL)
    damage = (1 + 0.7**-5) / LIFE + over_the_turns(lambda peak: ((50 + peak) / 0.85 / 50) ** 5) / 1e6
    assert record.checks[0].value("life") == approx(1.5**-5 / damage, rel=1e-4)


@pytest.mark.parametrize("method", ["narrow_band", "steinberg", "dirlik"])
def test_a_swing_below_the_limit_bounds_the_safety_factor(one, method):
    loading = f"stress = blocks(0.01 * {FLAT} + 25 MPa, 0.01 * {FLAT} - 25 MPa)"
    criterion = f"spectral_method = {method}; mean_stress = none; miner = original; design_life = 1e7"
    record = one(loading, f"{criterion}; require safety_load >= 3", "", STEEL, detail="all")
    assert record.verdict == "fail"
    one_in_ten = math.sqrt(2 * math.log((RATE + 1) / -math.log(0.9)))  # The limit lasts a tenth of the design life.
    assert record.checks[0].value("safety_load") == approx(50 / (25 + 0.2 * one_in_ten), rel=1e-3)


@pytest.mark.parametrize(
    ("means", "slope", "miner"),
    [([100, -100], 12, "elementary"), ([100] * 4 + [-100] * 4, 8, "elementary"), ([135, -135], 5, "original")],
)
def test_the_swings_do_the_damage_of_a_simulated_signal(one, means, slope, miner):
    frequencies = np.fft.rfftfreq(2**21, 1 / 4096)
    phases = np.random.default_rng(1).uniform(0, 2 * np.pi, len(frequencies))
    noise = np.fft.irfft(((frequencies >= 10) & (frequencies <= 210)) * np.exp(1j * phases))
    signal = (20 * noise / noise.std()).reshape(-1, len(means), 1024) + np.array(means)[:, None]
    cycles = count_cycles(signal.ravel())
    ratios = cycles.range / 2 / 200
    counted = (cycles.count * ratios**slope)[ratios > (miner == "original")].sum() / 1e6 / len(signal)
    stages = ", ".join(f"psd({POINTS}, between = linear, duration = 0.25 s) + {mean} MPa" for mean in means)
    criterion = f"spectral_method = narrow_band; mean_stress = none; miner = {miner}; require life >= 1"
    material = f"ultimate = 900 MPa; yield = 700 MPa; fatigue_limit = 200 MPa; limit_cycles = 1e6; slope = {slope}"
    record = one(f"stress = blocks({stages})", criterion, "", material)
    assert 0.97 < 1 / record.checks[0].value("life") / counted < (2 if miner == "original" else 1.2)


def test_a_swing_that_almost_never_comes_may_leave_the_curve(one):
    material = "ultimate = 260 MPa; yield = 250 MPa; curve_points = [(1e3, 200 MPa), (1e8, 20 MPa)]"
    loading = f"stress = blocks({FLAT} + 100 MPa, {FLAT} - 100 MPa)"
    record = one(loading, f"{DIRLIK}; mean_stress = none; require life >= 10", "", material)
    damage = 2 / LIFE * 1e6 * 50**5 / (1e3 * 200**5) + over_the_turns(lambda peak: ((100 + peak) / 200) ** 5) / 1e3
    assert record.checks[0].value("life") == approx(1 / damage, rel=1e-4)


def test_the_swing_between_the_means_on_a_weld(one):
    criterion = f"{DIRLIK}; method = weld; rules = en1993_2005; require life >= 1"
    toe = "detail_category = 71 MPa; partial_factor = 1"
    record = one(f"stress = blocks({FLAT} + 200 MPa, {FLAT} - 200 MPa)", criterion, toe, STEEL)
    life = 1 / (2 / 30611.3 + over_the_turns(lambda peak: (2 * (200 + peak) / 71) ** 3) / 2e6)
    assert record.checks[0].value("life") == approx(life, rel=1e-4)


def test_a_negative_steady_acceleration_is_refused(one):
    record = one(f"acceleration = {BASE} - 50 g", f"{DIRLIK}; mean_stress = goodman; require life >= 1", MODE, STEEL)
    assert record.verdict == "error" and "has no sign" in messages(record)


@pytest.mark.parametrize("setting", ["spectral_method = narrow_band", DIRLIK])
def test_a_spring_is_judged_by_the_fast_content_of_its_load(one, setting):
    points = [(1, 100), (2, 100), (3, 0), (300, 0), (307, 0.05), (314, 0)]
    table = ", ".join(f"({f} Hz, {g} N^2/Hz)" for f, g in points)
    record = one(
        f"force = psd([{table}], between = linear) + 120 N; duration = 1 h",
        f"{setting}; rules = shigley_11; mean_stress = goodman; design_life = 1; require safety_surge >= 15",
        "element = compression_spring; wire_diameter = 3 mm; coil_diameter = 21 mm; active_coils = 8",
        "music_wire",
    )
    f = np.linspace(1, 314, 313_001)
    density, check = np.interp(f, *np.transpose(points)), record.checks[0]
    peak_rate = math.sqrt(np.sum(density * f**4) / np.sum(density * f**2))
    assert record.verdict == "fail"
    assert check.value("safety_surge") == approx(check.value("surge_frequency") / peak_rate, rel=1e-4)


def test_a_compressive_mean_under_which_most_cycles_do_no_damage(one):
    criterion = "spectral_method = narrow_band; mean_stress = swt; require life >= 1"
    record = one(f"stress = {FLAT} - 100 MPa", criterion, "", STEEL, detail="all")
    a = np.arange(100.005, 400, 0.01)
    damage = np.sum(RATE * a / 400 * np.exp(-(a**2) / 800) * 0.01 * (np.sqrt(a * (a - 100)) / 50) ** 5 / 1e6)
    assert record.checks[0].value("life") == approx(1 / damage, rel=1e-3)


@pytest.mark.parametrize(("last", "warned"), [("(1e4, 390 MPa)", True), ("(1e9, 20 MPa)", False)])
def test_damage_below_the_last_point_of_a_curve(one, last, warned):
    material = f"ultimate = 500 MPa; curve_points = [(1e3, 400 MPa), {last}]"
    record = one(f"stress = {FLAT}", f"{DIRLIK}; require life >= 1", "", material)
    assert ("most of the damage" in messages(record)) == warned


def from_a_file(one, text):
    loading = 'stress = psd("g.csv", between = linear); duration = 1 s'
    return one(loading, f"{DIRLIK}; require life >= 1", "", STEEL, files={"g.csv": text})


@pytest.mark.parametrize(
    ("heading", "words"), [("f [Hz],Two-sided PSD [MPa^2/Hz]", "two-sided"), ("omega [1/s],G [MPa^2/Hz]", "angular")]
)
def test_headings_of_another_convention(one, heading, words):
    record = from_a_file(one, f"{heading}\n10,2\n210,2\n")
    assert record.verdict == "error" and words in messages(record)


@pytest.mark.parametrize(
    ("heading", "words"),
    [
        ("Two-sided PSD\nf [Hz],G [MPa^2/Hz]", "two-sided"),
        ("# Spectrum type: double sided\nf [Hz],G [MPa^2/Hz]", "two-sided"),
        ("f [Hz],log10 PSD [MPa^2/Hz]", "`log10`"),
        ("f [Hz],log_PSD [MPa^2/Hz]", "`log PSD`"),
        ("f [Hz],PSD dB [MPa^2/Hz]", "`dB`"),
        ("f [Hz],sqrt PSD [MPa^2/Hz]", "`sqrt`"),
        ("f [Hz],PSD x1000 [MPa^2/Hz]", "`x1000`"),
        ("f [Hz],PSD ×10^-3 [MPa^2/Hz]", "`×10^-3`"),
        ("log f [Hz],PSD [MPa^2/Hz]", "`log f`"),
    ],
)
def test_numbers_that_are_not_the_plain_density(one, heading, words):
    record = from_a_file(one, f"{heading}\n10,2\n210,2\n")
    assert record.verdict == "error" and words in messages(record)


@pytest.mark.parametrize(
    "heading",
    [
        "PSD of a double-sided fillet weld\nf [Hz],G [MPa^2/Hz]",
        "One-sided PSD from the two-sided spectrum\nf [Hz],G [MPa^2/Hz]",
        "Two-sided PSD\nf [Hz],One-sided [MPa^2/Hz]",
        "f [Hz],PSD +6 dB [MPa^2/Hz]",
        "f [Hz],Log 2 X100 [MPa^2/Hz]",
        "f [Hz],Weld root PSD [MPa^2/Hz]",
    ],
)
def test_words_that_leave_the_density_as_it_is(one, heading):
    assert from_a_file(one, f"{heading}\n10,2\n210,2\n").checks[0].value("life") == approx(LIFE, rel=1e-5)


@pytest.mark.parametrize(("unit", "verdict"), [("MPa", "error"), ("MPa/(m/s^2)", "pass")])
def test_a_response_whose_title_gives_another_base_than_one_g(one, unit, verdict):
    files = {"r.csv": f"Base input 1 m/s^2\nf [Hz],S [{unit}]\n10,0.1\n600,0.1\n"}
    part = 'frequency_response = response("r.csv", between = linear)'
    record = one(f"acceleration = {BASE}", f"{DIRLIK}; require life >= 1", part, STEEL, files=files)
    assert record.verdict == verdict and ("a title says `1 m/s^2`" in messages(record)) == (verdict == "error")


@pytest.mark.parametrize(
    "response", [MODE, "frequency_response = response([(1 Hz, 9 MPa), (1 kHz, 9 MPa)], between = log)"]
)
@pytest.mark.parametrize(
    ("part", "material", "load"),
    [
        ('bolt; thread = "M16"; joint_constant = 0.2; preload = 60 kN', "bolt_10_9", "force = 1 kN"),
        ("compression_spring; wire_diameter = 3 mm; coil_diameter = 21 mm", "music_wire", "force = 100 N"),
        ("torsion_spring; wire_diameter = 3 mm; coil_diameter = 21 mm", "music_wire", "moment = 1 N*m"),
    ],
)
def test_a_bolt_or_spring_takes_no_shaken_base(one, response, part, material, load):
    criterion = "method = static; require safety_yield >= 1"
    record = one(f"{load}; acceleration = {BASE}", criterion, f"element = {part}; {response}", material)
    assert record.verdict == "error" and "takes no `acceleration`" in messages(record)


@pytest.mark.parametrize(
    ("heading", "refused"),
    [
        *((text, True) for text in ("S per lbf [psi]", "S [MPa] per N", "S_per_mm [MPa]", "S for 1 kN [MPa]")),
        *((text, True) for text in ("S per unit force [MPa]", "S per m/s [MPa]", "Stress/N [MPa]")),
        *((text, False) for text in ("S per g [MPa]", "S at 1 mm [MPa]", "S per node 7 [MPa]", "S [N/mm^2]")),
        *((text, False) for text in ("S at 50 kN preload [MPa]", "S per m/s^2 [MPa/(m/s^2)]", "S [lbf/in^2]")),
        ("Stress / N/mm^2 [MPa]", False),
        ("S/N 1234 [MPa]", False),
        *((f"{text} [MPa]", True) for text in ("S/F", "S / a", "S/N", "Spannung pro N", "S over force", "S per MPa")),
        *((f"{text} [MPa]", True) for text in ("Stress (1 N)", "Stress_1N", "S unit load", "|H|^2", "S / 10 N")),
        *((f"{text} [MPa]", False) for text in ("S/g", "S per 1 g", "S run 3/4", "Lug/node 7", "S per element")),
        *((text, False) for text in ("Top/bottom [MPa/g]", "Stress / MPa", "Upper project part N1 [MPa]")),
    ],
)
def test_a_response_to_another_input_than_the_base(one, heading, refused):
    files = {"r.csv": f"f [Hz],{heading}\n10,0.1\n600,0.1\n"}
    part = 'frequency_response = response("r.csv", between = linear)'
    record = one(f"acceleration = {BASE}", f"{DIRLIK}; require life >= 1", part, STEEL, files=files)
    assert record.verdict == ("error" if refused else "pass")
    assert ("is the stress for 1 g" in messages(record)) == refused


@pytest.mark.parametrize(
    "response", [MODE, "frequency_response = response([(1 Hz, 1 MPa), (1 kHz, 1 MPa)], between = log)"]
)
@pytest.mark.parametrize(("channel", "unit"), [("force", "N"), ("moment", "(N*m)"), ("torque", "(N*m)")])
def test_a_mode_does_not_pass_for_amplifying_a_force(one, response, channel, unit):
    part = f"section = round; diameter = 20 mm; rotating = false; {response}"
    shaker = f"loading s {{ acceleration = {BASE} }}\ncheck c under s against k"
    record = one(f"{channel} = {FLAT.replace('MPa', unit)}", f"{DIRLIK}; require life >= 1", part, STEEL, shaker)
    assert [check.verdict for check in record.checks] == ["error", "pass"]
    assert f"would not act on this `psd` of `{channel}`" in messages(record)


def test_a_mode_in_the_shakers_loading_leaves_a_force_alone(one):
    shaker = f"loading s {{ acceleration = {BASE}; {MODE} }}\ncheck c under s against k"
    part, criterion = "section = round; diameter = 20 mm", f"{DIRLIK}; require life >= 1"
    record = one(f"force = {FLAT.replace('MPa', 'N')}", criterion, part, STEEL, shaker)
    assert record.verdict == "pass" and not record.diagnostics


def test_a_mode_beside_the_density_of_a_stress_is_set_aside(one):
    part, criterion = f"section = round; diameter = 20 mm; {MODE}", f"{DIRLIK}; mean_stress = none; require life >= 1"
    record = one(f"stress = {FLAT}; force = 1 kN", criterion, part, STEEL)
    assert record.checks[0].value("life") == approx(LIFE, rel=1e-5)
    assert "no other load is amplified" in {a.name: a.reason for a in record.checks[0].set_aside}["quality_factor"]
    assert "no check uses `quality_factor`" in messages(record)


@pytest.mark.parametrize(("typed", "between"), [("2 MPa^2/Hz", None), ("0.04 ksi²/Hz", ("1 MPa^2/Hz", "1 ksi^2/Hz"))])
def test_solving_for_the_level_of_a_density(tmp_path, typed, between):
    """On a slope of 5, life goes with the density to the power of -2.5."""
    (spec := tmp_path / "level.fat").write_text(
        f"let level = {typed}\nmaterial m {{ {STEEL} }}\ncomponent c {{ material = m }}\n"
        f"loading l {{ stress = {FLAT.replace('2 MPa^2/Hz', 'level')} }}\n"
        f"criterion k {{ {DIRLIK}; require life >= {LIFE / 1.5**2.5} }}\ncheck c under l against k\n"
    )
    found = solve(spec, "level", between, units="us")
    assert found.value == approx(3e12, rel=1e-4) and found.rounded == "0.0631 ksi²/Hz"


def test_headings_that_are_only_units(one):
    assert from_a_file(one, "Hz,MPa²/Hz\n10,2\n210,2\n").checks[0].value("life") == approx(LIFE, rel=1e-5)


@pytest.mark.parametrize(("step", "noisy", "warned"), [(5, False, True), (0.2, False, False), (1, True, False)])
def test_a_coarse_grid_at_a_peak_of_the_stress(one, step, noisy, warned):
    f = np.arange(20, 400, step)
    resonance = 0.01 / ((1 - (f / 103) ** 2) ** 2 + (f / 103 / 50) ** 2)
    values = np.random.default_rng(1).exponential(size=len(f)) if noisy else resonance
    text = "f [Hz],G [MPa^2/Hz]\n" + "".join(f"{a:.6g},{b:.6g}\n" for a, b in zip(f, values, strict=True))
    assert ("half-power" in messages(from_a_file(one, text))) == warned


def test_the_peaks_are_worked_for_the_psd_that_has_the_largest(one):
    loading = f"stress = blocks(1.5 * {FLAT}, {FLAT} - 200 MPa); partial_load_factor = 1.1"
    criterion = f"{DIRLIK}; mean_stress = goodman; require safety_yield >= 1"
    check = one(loading, criterion, "kf = 1.2", STEEL, detail="all").checks[0]
    assert [term.value for term in check.step("nominal_peak").terms] == approx([-220e6, crest(2), 22e6])
    assert [term.value for term in check.step("local_peak").terms] == approx([1.2, 220e6 + crest(2) * 22e6])


def test_simpsons_rule_confirms_the_moments_of_a_response(one):
    check = one(f"acceleration = {BASE}", f"{DIRLIK}; require life >= 1", MODE, STEEL, detail="all").checks[0]
    *bands, total = next(table for table in check.exhibits if table.title == "Spectral moments by band").rows
    low, high, *densities = np.array(bands)[:, :5].T
    f = np.array([low, (low + high) / 2, high])
    assert densities == approx(0.04 * 9.80665**2 / ((1 - (f / 100) ** 2) ** 2 + (f / 1000) ** 2))
    assert [np.sum((high - low) * ([1, 4, 1] @ (densities * f**n)) / 6) for n in (0, 1, 2, 4)] == approx(
        total[5:], rel=0.015
    )
    damages = next(table for table in check.exhibits if table.title.startswith("Damage by amplitude,")).rows
    assert 1 / sum(row[-1] for row in damages) == approx(check.value("narrow_band_life"))


@pytest.mark.parametrize(
    ("written", "hertz"),
    [
        *((text, None) for text in ("angular(3000 rpm)", "omega", "sqrt(pi * rate / mass)", "min(omega, 1 kHz)")),
        ("random(normal, mean = omega, cov = 5 %)", None),
        ("omega / (2 * pi)", 50.329),
        ("0.56 * omega", 177.09),
        ("sqrt(rate / (4 * pi^2 * mass))", 50.329),
        ("sqrt((30 Hz)^2 + (40 Hz)^2)", 50),
        ("1 / sqrt(2 / (omega / (2 * pi))^2)", 35.588),
        ("angular(3000 rpm) / (2 * pi)", 50),
        ("3000 rpm", 50),
    ],
)
def test_a_natural_frequency_is_not_angular(one, written, hertz):
    lets = "let rate = 100 N/mm\nlet mass = 1 kg\nlet omega = sqrt(rate / mass)"
    record = one(f"acceleration = {BASE}", f"{DIRLIK}; require life >= 1", MODE.replace("100 Hz", written), STEEL, lets)
    if hertz is None:
        assert record.verdict == "error" and "radians per second" in messages(record)
    else:
        assert record.checks[0].value("natural_frequency") == approx(hertz, rel=1e-4)


def test_diff_shows_time_that_moves_from_a_severe_psd_to_a_mild_one():
    def checked(mild, severe):
        stage = f"psd({POINTS}, between = linear, duration = {{}} min)"
        return check_text(f"""
            material m {{ {STEEL} }}
            component c {{ material = m }}
            loading l {{ stress = blocks(0.5 * {stage.format(mild)}, {stage.format(severe)}) }}
            criterion k {{ {DIRLIK}; design_life = 1; require damage <= 1 }}
            check c under l against k
        """)

    assert "eased input: duration of the shortest PSD" in str(diff(checked(50, 10), checked(55, 5)))
    assert "eased input" not in str(diff(checked(50, 10), checked(50, 20)))
    assert "duration = 20 min" in " ".join(str(diff(checked(50, 10), checked(50, 20))).split())
