import pytest

from checker.language.diagnostics import Problem
from checker.language.units import parse_unit
from checker.methods.fitting.columns import SpecimenColumns
from checker.methods.fitting.curves import doubts, fit_strain_life, fit_stress_life
from checker.methods.fitting.specimens import read_specimens
from checker.readers import ReadOptions, open_table


@pytest.fixture
def read(tmp_path):
    def read(text, strains=False, **layout):
        path = tmp_path / "tests.csv"
        path.write_text(text.replace("|", "\n") + "\n", encoding="utf-8")
        return read_specimens(open_table(path, "tests.csv", ReadOptions()), SpecimenColumns(**layout), strains)

    return read


def refusal(action):
    with pytest.raises(Problem) as caught:
        action()
    return caught.value.code


@pytest.mark.parametrize(
    ("heading", "cycles"),
    [
        ("Cycles to failure", 20),
        ("Cycles N [-]", 20),
        ("N", 20),
        ("Nf", 20),
        ("Average cycles", 20),
        ("Cycles (run-out at 1e7)", 20),
        ("Cycles / 1000", 20e3),
        ("N_f (cycles)", 20),
        ("Life [kcycles]", 20e3),
        ("Kilocycles", 20e3),
        ("life_kcycles", 20e3),
        ("N [kCycles]", 20e3),
        ("Cycles (×10³)", 20e3),
        ("Cycles x1000", 20e3),
        ("Cycles (thousands)", 20e3),
        ("N [10^5 cycles]", 20e5),
        ("Life [Mcycles]", 20e6),
        ("Reversals to failure", 10),
        ("2Nf", 10),
        ("Life [reversals]", 10),
        ("Reversals (2Nf)", 10),
        ("Life [kreversals]", 10e3),
    ],
)
def test_lives_are_in_what_the_header_says(read, heading, cycles):
    assert read(f"Specimen,S [MPa],{heading}|7,300,20|8,200,900").cycles[0] == cycles


@pytest.mark.parametrize("heading", ["Life [h]", "log N cycles", "Life [blocks]"])
def test_a_life_that_is_no_count_is_refused(read, heading):
    assert refusal(lambda: read(f"S [MPa],{heading}|300,20|200,900")) == "unknown-life-unit"


@pytest.mark.parametrize(
    ("heading", "amplitude"),
    [("Sa [MPa]", 300e6), ("Stress range [MPa]", 150e6), ("Δσ [MPa]", 150e6), ("Δσ/2 [N/mm2]", 300e6)],
)
def test_ranges_are_halved(read, heading, amplitude):
    assert read(f"{heading},Cycles|300,20|200,900").stress[0] == amplitude


@pytest.mark.parametrize(
    ("heading", "failure", "runout"),
    [
        ("Comment", "Failure", "RunOut"),
        ("Comment", "", "run-out"),
        ("Remark", "uncensored", "censored"),
        ("Status", "fractured", "Suspended"),
        ("Status", "failed", "did not fail"),
        ("Status", "F", "S"),
        ("Runout", "no", "yes"),
        ("Failed", "TRUE", "FALSE"),
    ],
)
def test_runouts_in_words_are_understood(read, heading, failure, runout):
    tests = read(f"S [MPa],Cycles,{heading}|300,20,{failure}|200,900,{runout}")
    assert tests.runout.tolist() == [False, True]


@pytest.mark.parametrize("cell", [">1e7", "1e7+", "10000000 (runout)"])
def test_a_life_may_carry_its_own_mark(read, cell):
    tests = read(f"S [MPa],Cycles|300,20|250,400|200,{cell}")
    assert (tests.runout.tolist(), tests.cycles[2]) == ([False, False, True], 1e7)


@pytest.mark.parametrize("heading", ["Flag", "Runout", "K"])
def test_zeros_and_ones_need_their_meaning_stated(read, heading):
    text = f"S [MPa],Cycles,{heading}|300,20,0|200,900,1"
    assert refusal(lambda: read(text)) == refusal(lambda: read(text, runout=heading)) == "unclear-runout"
    assert read(text, runout_value="1").runout.tolist() == [False, True]
    assert read(text, runout=3, runout_value="0").runout.tolist() == [True, False]


def test_a_table_without_a_header_is_read_by_position(read):
    tests = read("20,300|900,200", amplitude=2, cycles=1, unit=parse_unit("MPa"))
    assert (tests.stress.tolist(), tests.cycles.tolist()) == ([300e6, 200e6], [20, 900])


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("Stress,Cycles|300,20|200,900", "no-unit"),
        ("Stress [kN],Cycles|300,20|200,900", "wrong-dimension"),
        ("Max stress [MPa],Cycles|300,20|200,900", "which-column"),
        ("S1 [MPa],S2 [MPa],Cycles|300,1,20|200,2,900", "which-column"),
        ("S [MPa],Cycles|300,0|200,900", "bad-test"),
        ("S [MPa],Cycles,Status|300,20,Failure|200,900,Perhaps", "unclear-runout"),
        ("S [MPa],Cycles|300,20|300,900|300,500", "one-level"),
        ("S [MPa],Cycles,Note|300,20,|200,900,|100,1e7,runout", "too-few-failures"),
        ("S [MPa],Cycles|300,900|250,500|200,20", "rising-curve"),
        ("S [MPa],Cycles|300,900|250,900|200,900", "rising-curve"),
        ("S [MPa],R,Cycles|300,-1,20|250,0.1,500|200,-1,900", "mixed-ratios"),
    ],
)
def test_tables_that_give_no_curve_are_refused(read, text, code):
    assert refusal(lambda: fit_stress_life(read(text), "power_law", True)) == code


def test_a_unit_that_contradicts_the_header_is_refused(read):
    assert refusal(lambda: read("S [MPa],Cycles|300,20|200,900", unit=parse_unit("ksi"))) == "unit-conflict"


def test_equal_longest_lives_are_doubted(read):
    fit = fit_stress_life(read("S [MPa],Cycles|400,1e4|350,1e5|300,9e5|250,1e7|240,1e7"), "power_law", True)
    assert [doubt.code for doubt in doubts("tests.csv", fit)] == ["unmarked-runouts"]


def test_strain_constants_are_recovered_from_total_strain_in_per_cent(read):
    points = [(1000 * n**-0.1, 0.5 * n**-0.6, n) for n in (1e2, 1e3, 1e4, 1e7)]
    rows = "|".join(f"{100 * (stress / 2e5 + plastic)},{stress},{n}" for stress, plastic, n in points)
    fits = fit_strain_life(read(f"Strain amplitude [%],Stress [MPa],Reversals|{rows}", True), 200e9, True)
    assert fits.used.tolist() == [True, True, True, False]
    assert (fits.elastic.coefficient, fits.elastic.slope) == pytest.approx((1e9, -0.1))
    assert (fits.plastic.coefficient, fits.plastic.slope) == pytest.approx((0.5, -0.6))
    assert (fits.cyclic.coefficient, fits.cyclic.slope) == pytest.approx((1e9 / 0.5 ** (1 / 6), 1 / 6))
    assert refusal(lambda: read(f"Strain amplitude,Stress [MPa],Reversals|{rows}", True)) == "implausible-strain"


@pytest.mark.parametrize(
    ("header", "named", "is_warned_of"),
    [
        ("Full strain amplitude,Stress amplitude [MPa]", {}, True),
        ("Strain amplitude Δε,Stress amplitude [MPa]", {}, True),
        ("Plastic strain,Stress range [MPa]", {}, True),
        ("e,s [MPa]", {"strain": 1, "range": 2}, True),
        ("Strain ranges||Strain,Stress amplitude [MPa]", {}, True),
        ("Full strain amplitude,Stress amplitude [MPa]", {"strain": 1}, False),
        ("Total strain amplitude,Stress range [MPa]", {}, False),
        ("Strain amplitude Δε/2,Δσ/2 [MPa]", {}, False),
        ("Δεp/2,Δσ/2 [MPa]", {}, False),
        ("Total strain,Stress amplitude [MPa]", {}, False),
    ],
)
def test_strains_that_may_be_ranges(read, header, named, is_warned_of):
    tests = read(f"{header},Cycles|0.02,700,200|0.01,600,900|0.005,500,5000", True, **named)
    assert (tests.plastic_strain if tests.strain is None else tests.strain)[0] == 0.02
    assert any("may mean a range" in warning for warning in tests.reading.warnings) == is_warned_of


@pytest.mark.parametrize("heading", ["Shear strain amplitude", "Torsional strain amplitude", "Axial strain amplitude"])
def test_shear_strains_are_not_silently_axial(read, heading):
    tests = read(f"{heading},Stress amplitude [MPa],Cycles|0.02,700,200|0.01,600,900|0.005,500,5000", True)
    assert any("shear strains" in warning for warning in tests.reading.warnings) == ("Axial" not in heading)
