import numpy as np
import pytest
from scipy import stats

STRESS = np.array([420.0, 400, 360, 340, 300, 280, 250, 240])
CYCLES = np.array([9e3, 2.1e4, 3.9e4, 1.1e5, 2.2e5, 7.5e5, 1.3e6, 3.6e6])
FILES = {"t.csv": "S [MPa],Cycles\n" + "".join(f"{s},{n}\n" for s, n in zip(STRESS, CYCLES, strict=True))}
FILES["e.csv"] = "Strain amplitude,Stress [MPa],Reversals\n" + "".join(
    f"{1000 * n**-0.1 / 2e5 + 0.5 * n**-0.6},{1000 * n**-0.1},{n}\n" for n in (3e2, 2e3, 1e4, 1e6)
)
MATERIAL = 'ultimate = 900 MPa; tests = table("t.csv")'
AT_320 = "stress = cycle(amplitude = 320 MPa)"


def codes(record):
    return [found.code for found in record.diagnostics]


@pytest.mark.parametrize(
    ("curve", "level"), [("fitted", np.log10), ("power_law", np.log10), ("log_linear", np.asarray)]
)
def test_a_design_curve_lies_k_times_the_scatter_below_the_median(one, curve, level):
    slope, intercept = np.polyfit(level(STRESS), np.log10(CYCLES), 1)
    scatter = np.std(np.log10(CYCLES) - intercept - slope * level(STRESS), ddof=2)
    k = stats.nct.ppf(0.9, 6, stats.norm.ppf(0.99) * 8**0.5) / 8**0.5
    median, design = (
        one(AT_320, material=f"{MATERIAL}; curve = {curve}; {more}", files=FILES)
        for more in ("", "survival = 99 %; confidence = 90 %")
    )
    assert median.checks[0].value("life") == pytest.approx(10 ** (intercept + slope * level(320)))
    assert design.checks[0].value("life") == pytest.approx(10 ** (intercept + slope * level(320) - k * scatter))
    assert codes(median) == codes(design) == []
    assert "t.csv" in [file.path for file in design.files]


def test_a_log_linear_curve_in_the_other_direction(one):
    material = f"{MATERIAL}; curve = log_linear; regression = stress_on_life"
    check = one(AT_320, material=material, files=FILES).checks[0]
    expected = np.polyfit(np.log10(CYCLES), STRESS * 1e6, 1)
    assert (check.value("curve_slope"), check.value("curve_intercept")) == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(2))
def test_a_fit_recovers_known_constants_from_a_censored_table(one, seed):
    stress = np.repeat([230.0, 260, 300, 350, 400], 200)
    cycles = (stress / 1000) ** -10 * 10 ** np.random.default_rng(seed).normal(0, 0.2, len(stress))
    rows = (f"{s},{min(n, 1e6) / 1e3},{'suspended' if n > 1e6 else ''}" for s, n in zip(stress, cycles, strict=True))
    check = one(AT_320, material=MATERIAL, files={"t.csv": "\n".join(["S [MPa],Life [kcycles],Note", *rows])}).checks[0]
    assert np.mean(cycles > 1e6) > 0.2
    assert (check.value("curve_coefficient"), check.value("curve_exponent")) == pytest.approx((1e9, -0.1), rel=0.03)
    assert check.value("scatter") == pytest.approx(0.2, rel=0.08)


@pytest.mark.parametrize(("amplitude", "outside"), [(200, True), (240, False), (420, False), (450, True)])
def test_use_outside_the_tested_range_warns(one, amplitude, outside):
    record = one(f"stress = cycle(amplitude = {amplitude} MPa)", material=MATERIAL, files=FILES)
    assert ("tested-range" in codes(record)) == outside


@pytest.mark.parametrize(("strain", "outside"), [(0.001, True), (0.005, False), (0.03, True)])
def test_strain_outside_the_tested_range_warns(one, strain, outside):
    material = 'modulus = 200 GPa; strain_tests = table("e.csv")'
    loading, criterion = f"strain = cycle(amplitude = {strain})", "method = strain_life; require life >= 1"
    record = one(loading, criterion, material=material, files=FILES)
    assert record.checks[0].value("ductility_coefficient") == pytest.approx(0.5)
    assert codes(record) == ["tested-strains"] * outside


def test_a_fit_replaces_inherited_constants(run):
    record = run(
        """
        material m extends rqc_100 { strain_tests = table("e.csv") }
        component c { material = m }
        loading l { strain = cycle(amplitude = 0.005) }
        criterion k { method = strain_life; require life >= 1 }
        check c under l against k
        """,
        FILES,
    )
    assert record.checks[0].value("strength_coefficient") == pytest.approx(1e9)
    assert record.checks[0].value("cyclic_exponent") == pytest.approx(1 / 6)


@pytest.mark.parametrize(
    ("material", "word"),
    [
        (f"{MATERIAL}; survival = 95 %; reliability = 99 %", "twice"),
        ("curve_coefficient = 900 MPa; curve_exponent = -0.1; survival = 95 %", "survival"),
        ("curve = fitted", "tests"),
        ('tests = "t.csv"', "table"),
        ('tests = table("gone.csv")', "gone.csv"),
        ('tests = table("t.csv", cycles = 1.5)', "position"),
        ('tests = table("t.csv", cycles = "Hours")', "Hours"),
        ('tests = table("r.csv")', "curve_ratio"),
        ('tests = table("o.csv"); regression = stress_on_life', "run-outs"),
    ],
)
def test_what_cannot_be_fitted_is_an_error(one, material, word):
    files = FILES | {
        "r.csv": "S [MPa],R,Cycles\n300,0.1,1e4\n250,0.1,1e5\n200,0.1,2e6\n",
        "o.csv": FILES["t.csv"] + "200,>1e7\n",
    }
    record = one(AT_320, material=material, files=files)
    assert record.verdict == "error"
    assert word in " ".join(f"{found.message} {found.fix}" for found in record.diagnostics)


@pytest.mark.parametrize(
    "given",
    [
        'tests = table("t.csv"); curve_exponent = -0.08',
        'tests = table("t.csv"); curve = log_linear; curve_slope = -50 MPa',
        'strain_tests = table("e.csv"); modulus = 200 GPa; strength_exponent = -0.08',
    ],
)
def test_a_given_slope_is_not_joined_to_a_fitted_intercept(one, given):
    record = one(AT_320, material=f"ultimate = 900 MPa; {given}", files=FILES)
    assert record.checks[0].verdict == "error"
    assert any("give both, or neither" in found.message for found in record.diagnostics)


@pytest.mark.parametrize(
    ("amplitude", "criterion", "warned"),
    [
        (165, "design_life = 2e7; require utilisation <= 1", True),
        (500, "design_life = 2e3; require utilisation <= 1", True),
        (165, "require life >= 1", True),
        (320, "design_life = 1e5; require safety_life >= 1", False),
        (100, "design_life = 1e12; require safety_life >= 1", False),
        (100, "require utilisation <= 1", False),
    ],
)
def test_a_multiaxial_criterion_warns_where_it_extrapolates_a_fit(one, amplitude, criterion, warned):
    material = f"{MATERIAL}; fatigue_limit = 150 MPa; torsion_limit = 95 MPa"
    load = f"stress = cycle(amplitude = {amplitude} MPa)"
    record = one(load, f"method = crossland; {criterion}", material=material, files=FILES)
    assert ["outside the tested range" in found.message for found in record.diagnostics] == [True] * warned


@pytest.mark.parametrize("design", ["", "survival = 99 %", "curve_shift = -0.3"])
@pytest.mark.parametrize(
    ("criterion", "sets_the_level"),
    [("method = sines", True), ("method = crossland", True), ("reduction = findley", True), ("", False)],
)
def test_a_torsion_limit_that_undoes_the_design_curve_is_named(one, design, criterion, sets_the_level):
    material = f"{MATERIAL}; torsion_limit = 165 MPa; pulsating_limit = 200 MPa; {design}"
    load = "shear = history([180, -180], unit = MPa)"
    record = one(load, f"require life >= 1; {criterion}", material=material, files=FILES)
    named = any("do not move the given `torsion_limit`" in found.message for found in record.diagnostics)
    assert named == (sets_the_level and bool(design))


@pytest.mark.parametrize(("design", "warned"), [("", False), ("survival = 99 %", True)])
def test_a_component_limit_that_undoes_the_design_curve_is_named(one, design, warned):
    material = f"{MATERIAL}; limit_cycles = 1e6; {design}"
    record = one(AT_320, material=material, component="component_limit = 230 MPa", files=FILES)
    assert any("do not move the given `component_limit`" in found.message for found in record.diagnostics) == warned


@pytest.mark.parametrize(("limit", "warned"), [(240, False), (330, True)])
def test_a_fatigue_limit_above_the_failures_is_a_warning(one, limit, warned):
    record = one(AT_320, material=f"{MATERIAL}; fatigue_limit = {limit} MPa", files=FILES)
    assert any("all of the `tests` failed" in found.message for found in record.diagnostics) == warned


@pytest.mark.parametrize(
    ("life", "result", "warned"),
    [
        (2e3, "safety_stress", True),
        (2e3, "safety_load", True),
        (2e3, "safety_life", False),
        (5e4, "safety_load", False),
    ],
)
def test_a_margin_above_the_highest_test_is_a_warning(one, life, result, warned):
    record = one(AT_320, f"design_life = {life}; require {result} >= 1", material=MATERIAL, files=FILES)
    assert any("outside the tested range" in found.message for found in record.diagnostics) == warned
