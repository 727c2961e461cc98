import numpy as np
import pytest
from scipy.spatial.transform import Rotation

METHODS = ("crossland", "sines", "dang_van", "findley", "matake")
STEEL = "fatigue_limit = 410 MPa; torsion_limit = 256 MPa; ultimate = 900 MPa; yield = 700 MPa"
PLACES = {"xx": (0, 0), "yy": (1, 1), "zz": (2, 2), "xy": (0, 1), "yz": (1, 2), "xz": (0, 2)}
PUSH_PULL = "stress = cycle(amplitude = 410 MPa)"


@pytest.fixture
def judged(one):
    def judged(loading, method="crossland", component="", material=STEEL, more="", **options):
        return one(loading, f"method = {method}; require utilisation <= 9; {more}", component, material, **options)

    return judged


def value(record, name="utilisation"):
    assert record.verdict != "error", said(record)
    return record.checks[0].value(name)


def said(record):
    return " ".join(found.message for found in record.diagnostics)


def as_cycles(tensors):
    mean, wave = tensors[0], tensors[1] + 1j * tensors[2]
    line = "stress_{} = cycle(mean = {} MPa, amplitude = {} MPa, phase = {} rad)"
    return "; ".join(line.format(name, mean[at], abs(wave[at]), np.angle(wave[at])) for name, at in PLACES.items())


def as_history(tensors):
    return "; ".join(f"stress_{name} = history({tensors[:, *at].tolist()}, unit = MPa)" for name, at in PLACES.items())


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("written", "count"), [(as_cycles, 3), (as_history, 7)])
@pytest.mark.parametrize("seed", range(2))
def test_results_do_not_change_when_the_axes_are_rotated(judged, method, written, count, seed):
    tensors = np.random.default_rng(seed).normal(0, 40, (count, 3, 3))
    tensors = tensors + tensors.swapaxes(1, 2)
    turn = Rotation.random(rng=seed).as_matrix()
    before, after = (value(judged(written(some), method)) for some in (tensors, turn @ tensors @ turn.T))
    assert after == pytest.approx(before, rel=1e-3)
    assert before > 0.2


@pytest.mark.parametrize("method", METHODS)
def test_a_sampled_cycle_gives_what_the_cycle_does(judged, method):
    angle = np.linspace(0, 2 * np.pi, 180, endpoint=False)
    stress, shear = (50 + 300 * np.sin(angle)).tolist(), (120 * np.sin(angle + np.pi / 3)).tolist()
    cycles = "stress = cycle(amplitude = 300 MPa, mean = 50 MPa); shear = cycle(amplitude = 120 MPa, phase = 60 deg)"
    history = f"stress = history({stress}, unit = MPa); shear = history({shear}, unit = MPa)"
    part = "kf = 1.3; kf_torsion = 1.1; notch_on_mean = false; partial_load_factor = 1.1"
    assert value(judged(history, method, part)) == pytest.approx(value(judged(cycles, method, part)), rel=3e-3)


@pytest.mark.parametrize("method", ["crossland", "dang_van", "findley", "matake"])
@pytest.mark.parametrize("left_out", range(3))
def test_the_line_passes_through_any_two_limits(judged, method, left_out):
    tests = {
        "torsion_limit = 256 MPa": "shear = cycle(amplitude = 256 MPa)",
        "fatigue_limit = 410 MPa": PUSH_PULL,
        "pulsating_limit = 320 MPa": "stress = cycle(min = 0 MPa, max = 640 MPa)",
    }
    del tests[list(tests)[left_out]]
    for loading in tests.values():
        assert value(judged(loading, method, material="; ".join(tests))) == pytest.approx(1, rel=2e-4)


@pytest.mark.parametrize("method", ["crossland", "dang_van", "findley", "matake"])
def test_a_torsion_limit_that_is_too_low_is_named(judged, method):
    record = judged(PUSH_PULL, method, material="fatigue_limit = 410 MPa; torsion_limit = 190 MPa")
    assert record.verdict == "error"
    assert "cannot be calibrated from a `torsion_limit` of 190 MPa" in said(record)


def test_one_limit_is_not_enough(judged):
    assert "two of `torsion_limit`" in said(judged(PUSH_PULL, material="fatigue_limit = 410 MPa"))


@pytest.mark.parametrize("method", METHODS)
def test_safety_load_is_the_factor_that_just_meets_the_criterion(judged, method):
    loading = "stress = cycle(amplitude = 200 MPa, mean = 80 MPa); shear = cycle(amplitude = 90 MPa, phase = 45 deg)"
    factor = value(judged(loading, method, "residual_xx = -100 MPa", more="show safety_load"), "safety_load")
    assert value(judged(loading, method, f"residual_xx = -100 MPa; partial_load_factor = {factor}")) == pytest.approx(1)


def test_a_residual_stress_that_yields_away_gets_no_credit(judged):
    record = judged(PUSH_PULL, component="residual_xx = -400 MPa")
    assert value(record) == pytest.approx(1)
    assert "no credit" in said(record)


def test_the_load_type_factor_is_left_out(judged):
    part = "surface = machined; section = round; diameter = 20 mm"
    record = judged(PUSH_PULL, component=part, material=f"{STEEL}; family = steel", more="rules = shigley_11")
    assert value(record) == pytest.approx(1 / (3.04 * 900**-0.217))


def test_a_finite_life_raises_the_limits_along_the_curve(judged):
    material = f"{STEEL}; slope = 8; limit_cycles = 1e6"
    record = judged("shear = cycle(amplitude = 300 MPa)", material=material, more="design_life = 1e5; show life")
    assert value(record) == pytest.approx(300 / 256 / 10 ** (1 / 8))
    assert value(record, "life") == pytest.approx(1e6 * (256 / 300) ** 8)


def test_a_finite_life_needs_a_curve(judged):
    record = judged(PUSH_PULL, more="design_life = 1e5")
    assert (record.verdict, "no S-N curve" in said(record)) == ("error", True)


def test_blocks_are_judged_as_one_path(judged):
    levels = "cycle(min = -300 MPa, max = 0 MPa), cycle(min = 0 MPa, max = 300 MPa), cycle(range = 1 GPa, count = 0)"
    assert value(judged(f"stress = blocks({levels})")) == pytest.approx(300 / 410)


def test_a_rotating_moment_is_fully_reversed(judged):
    record = judged("moment = 200 N*m", component="section = round; diameter = 20 mm; rotating = true")
    assert value(record) == pytest.approx(32 * 200 / (np.pi * 0.02**3) / 410e6)


def test_a_part_that_breaks_at_once_fails(judged):
    assert judged("stress = cycle(amplitude = 10 MPa, mean = -950 MPa)").verdict == "fail"


@pytest.mark.parametrize(("phase", "warned"), [(90, True), (180, False)])
def test_crossland_warns_out_of_phase(judged, phase, warned):
    record = judged(f"{PUSH_PULL}; shear = cycle(amplitude = 150 MPa, phase = {phase} deg)")
    assert ("29 %" in said(record)) == warned


def test_the_diagram_shows_the_shift_by_residual_stress(judged):
    record = judged(PUSH_PULL, component="residual_xx = -150 MPa; residual_yy = -150 MPa", detail="all")
    diagram = next(exhibit for exhibit in record.checks[0].exhibits if exhibit.title == "Crossland diagram")
    shift = next(series for series in diagram.series if series.style == "arrow")
    assert shift.x == pytest.approx((410e6 / 3, 410e6 / 3 - 100e6))


def test_the_critical_plane_of_push_pull_is_shown_square_to_the_surface(judged):
    record = judged(PUSH_PULL, "matake", detail="all")
    angles = value(record, "plane_azimuth"), value(record, "plane_elevation")
    assert np.abs(np.degrees(angles)) == pytest.approx([45, 0], abs=0.02)
    assert "Critical plane" in [exhibit.title for exhibit in record.checks[0].exhibits]


@pytest.mark.parametrize("shown", ["", "show life"])
@pytest.mark.parametrize(
    ("miner", "life", "warned"),
    [
        ("elementary", "infinite", True),
        ("haibach", "infinite", True),
        ("original", "infinite", False),
        ("haibach", "1e7", False),
    ],
)
def test_an_infinite_life_on_a_curve_that_falls_on_is_a_warning(judged, miner, life, warned, shown):
    record = judged(
        "stress = cycle(amplitude = 350 MPa)",
        material=f"{STEEL}; limit_cycles = 1e6; slope = 8",
        more=f"miner = {miner}; design_life = {life}; {shown}",
    )
    assert value(record) == pytest.approx(350 / 410 * (1 if life == "infinite" else 10 ** (1 / 15)))
    assert ("no cycle lasts for ever" in said(record)) == warned


SHAFT_STEEL = "fatigue_limit = 380 MPa; limit_cycles = 1e6; slope = 9; ultimate = 800 MPa; yield = 650 MPa"


def as_blocks(*rows):
    """Each row is the mean and amplitude of the normal stress, and the amplitude of the shear."""
    stress = ", ".join(f"cycle(mean = {mean} MPa, amplitude = {swing} MPa, count = 1)" for mean, swing, _ in rows)
    shear = ", ".join(f"cycle(amplitude = {swing} MPa, count = 1)" for *_, swing in rows)
    return f"stress = blocks({stress}); shear = blocks({shear})"


@pytest.mark.parametrize(("residual", "factor"), [(0, 1), (60, 1), (-90, 1.2)])
def test_a_milder_block_does_not_lower_sines_mean(judged, residual, factor):
    more = f"partial_load_factor = {factor}; show safety_load"
    record = judged(as_blocks((300, 0, 150), (100, 0, 50)), "sines", f"residual_xx = {residual} MPa", SHAFT_STEEL, more)
    limit, slope = 380 / np.sqrt(3), np.sqrt(3) * 380 / 800
    loads, held = factor * (150 + slope * 100), slope * residual / 3
    assert value(record) == pytest.approx((loads + held) / limit)
    assert value(record, "safety_load") == pytest.approx((limit - held) / loads)


def test_the_worst_block_sets_the_life_under_sines(judged):
    record = judged(as_blocks((300, 0, 150), (100, 0, 50)), "sines", material=SHAFT_STEEL, more="show life")
    reversed_stress = np.sqrt(3) * 150 / (1 - 300 / 800)
    assert value(record, "life") == pytest.approx(1e6 * (380 / reversed_stress) ** 9 / 2)


def test_a_milder_block_does_not_turn_matakes_plane_to_a_better_one(judged):
    record = judged(as_blocks((201, 143, 146), (-100, 45, 84)), "matake")
    radius = np.hypot(143 / 2, 146)
    normal = 201 * (1 + 146 / radius) / 2 + 143 / 2
    assert value(record) == pytest.approx((radius + (2 * 256 / 410 - 1) * normal) / 256, rel=1e-3)


def test_the_whole_path_still_governs_where_it_is_worse(judged):
    record = judged(as_blocks((0, 300, 0), (250, 50, 0)), "sines", material=SHAFT_STEEL)
    assert value(record) == pytest.approx(300 / 380)


def test_the_criterion_stress_is_that_of_the_block_that_governs(judged):
    record = judged(as_blocks((300, 0, 150), (100, 0, 50)), "sines", material=SHAFT_STEEL)
    assert value(record, "criterion_stress") == pytest.approx((150 + np.sqrt(3) * 380 / 800 * 100) * 1e6)
