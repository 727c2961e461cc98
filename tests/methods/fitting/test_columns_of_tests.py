"""Which columns of a table of tests are used, how, and what is said of the rest."""

import pytest

import checker
from checker.language.diagnostics import Problem
from checker.language.units import parse_unit
from checker.methods.fitting.columns import SpecimenColumns
from checker.methods.fitting.specimens import read_specimens
from checker.readers import open_table


@pytest.fixture
def read(tmp_path):
    def read(text, **stated):
        (tmp_path / "t.csv").write_text(text.replace("|", "\n") + "\n", encoding="utf-8")
        return read_specimens(open_table(tmp_path / "t.csv"), SpecimenColumns(**stated))

    return read


@pytest.mark.parametrize(
    "header",
    [
        "∆σ [MPa],N",
        "Sr [MPa],Lastspielzahl",
        "2Sa [MPa],N",
        "Range of,Number of|stress (MPa),cycles",
        "Range of,|stress (MPa),Cycles",
        "Stress,Cycles to|range,failure|MPa,-",
        "Stress [MPa],Cycles|range,",
        "Double,Life|amplitude [MPa],cycles",
        "Loading,Constant amplitude|Stress range [MPa],Cycles",
    ],
)
def test_ranges_under_any_heading_are_halved(read, header):
    tests = read(f"{header}|600,20|400,900")
    assert (tests.stress.tolist(), tests.cycles.tolist(), tests.reading.warnings) == ([300e6, 200e6], [20, 900], ())


def test_a_scale_in_a_stacked_heading_counts(read):
    assert read("Stress,Thousands of|amplitude [MPa],cycles|300,20|200,900").cycles[0] == 20e3


@pytest.mark.parametrize("header", ["Hot spot stress [MPa],N", "Load [MPa],N", "Stress ranges of welds|S [MPa],N"])
def test_a_heading_that_says_neither_is_warned_of_until_it_is_named(read, header):
    text = f"{header}|600,20|400,900"
    assert "neither range nor amplitude" in read(text).reading.warnings[0]
    for stated, first in (({"amplitude": 1}, 600e6), ({"range": 1}, 300e6)):
        assert (read(text, **stated).stress[0], read(text, **stated).reading.warnings) == (first, ())


@pytest.mark.parametrize(
    "text",
    [
        "Sa [MPa],R-value,N|90,0.1,20|45,0.1,900",
        "Sa [MPa],R,N|90,R=0.1,20|45,,900",
        "Sa [MPa],Sm,N|90,110,20|45,55,900",
        "Sa [MPa],Smax [MPa],N|90,200,20|45,100,900",
        "Max stress [MPa],R,N|200,0.1,20|100,0.1,900",
        "Smax [MPa],Smin [MPa],N|200,20,20|100,10,900",
        "Stress [MPa],Smax [MPa],R,N|180,200,0.1,20|90,100,0.1,900",
        "Axial tests at R = 0.1|Sa [MPa],N|90,20|45,900",
        ",Stress [MPa],,Cycles|No,Max,Min,|1,200,20,20|2,100,10,900",
        "Sa (R=0.1) [MPa],N|90,20|45,900",
    ],
)
def test_the_stress_ratio_is_found_however_it_is_given(read, text):
    tests = read(text)
    assert tests.stress.tolist() == pytest.approx([90e6, 45e6])
    assert tests.ratios.tolist() == pytest.approx([0.1] * len(tests.ratios))


def test_named_maxima_are_not_amplitudes_beside_a_ratio(read):
    assert read("Smax [MPa],R,N|200,0.1,20|100,0.1,900", amplitude=1).stress[0] == pytest.approx(90e6)


def test_numbered_levels_are_no_stresses(read):
    assert read("Stress level,Smax [MPa],R,N|2,300,-1,20|1,200,-1,900", unit=parse_unit("MPa")).stress[0] == 300e6
    with pytest.raises(Problem, match="no heading names"):
        read("Stress level,Load [kN],N|2,30,20|1,20,900", unit=parse_unit("MPa"))


@pytest.mark.parametrize("heading", ["Count", "Qty", "No. of specimens", "Anzahl"])
def test_a_row_may_stand_for_several_tests(read, heading):
    tests = read(f"S [MPa],N,Event,{heading}|300,20,Failed,1|200,900,Suspended,3")
    assert (tests.runout.tolist(), tests.lines) == ([False, True, True, True], (2, 3, 3, 3))


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Weight", (1, 8)),
        ("Kt", (1, 3)),
        ("Min load [kN]", (2, 1)),
        ("R", ("a", "b")),
        ("State", ("Approved", "Draft")),
    ],
)
def test_an_unused_column_that_may_matter_is_warned_of_until_it_is_ignored(read, heading, cells):
    text = f"S [MPa],N,{heading}|300,20,{cells[0]}|200,900,{cells[1]}"
    assert "ignore = 3" in read(text).reading.warnings[0]
    tests = read(text, ignore=(3,))
    assert not tests.reading.warnings
    assert not tests.runout.any()
    assert tests.notes[-1].startswith("Not used: column 3")


def test_other_states_and_flags_give_way_to_outcomes(read):
    tests = read("S [MPa],N,State,Polished,Result|300,20,Draft,yes,Failure|200,900,Approved,no,Runout")
    assert (tests.runout.tolist(), tests.reading.warnings) == ([False, True], ())


def test_a_mistyped_mark_is_refused(read):
    with pytest.raises(Problem, match="`dl`"):
        read("S [MPa],N,Status|300,20,Failure|200,900,DL", runout_value="D")


def test_tests_that_reach_the_limit_are_runouts(read):
    text = "S [MPa],Life [kcycles],Note|300,20,|200,2500,|190,2600,|210,2500,"
    assert read(text, runout_cycles=2.5e6).runout.tolist() == [False, True, True, True]
    assert "no test reached" in read(text, runout_cycles=1e7).reading.warnings[0]
    tests = read("S [MPa],N,Outcome|300,900,Failure|200,900,Runout", runout_cycles=900)
    assert (tests.runout.tolist(), len(tests.reading.warnings)) == ([False, True], 1)


def test_a_dropped_header_that_changes_the_meaning_is_not_got_round_by_positions(read):
    with pytest.raises(Problem, match="the header has 2 cells"):
        read("Range;Kilocycles|1;600;20|2;400;900", amplitude=2, cycles=3, unit=parse_unit("MPa"))


def record_of(tmp_path, table, material):
    (tmp_path / "t.csv").write_text(table.replace("|", "\n"))
    (tmp_path / "s.fat").write_text(
        f"material m {{ ultimate = 1200 MPa; {material} }}\ncomponent c {{ material = m }}\n"
        "loading l { stress = cycle(amplitude = 200 MPa) }\ncriterion k { mean_stress = none }\n"
        "check c under l against k { expect life = 160000 within 0.01 % }\n"
    )
    return checker.check(tmp_path / "s.fat")


def test_the_arguments_in_a_spec(tmp_path):
    table = "Load [MPa],N,Kt,Rig|800,1e4,1,0|400,16e4,2,1|200,256e4,3,1"  # N = 10⁴·(400 MPa/σa)⁴
    record = record_of(
        tmp_path, table, 'tests = table("t.csv", range = 1, ignore = ["Kt", "Rig"], runout_cycles = 1e7)'
    )
    assert record.checks[0].verdict == "matched"


def test_maxima_without_a_ratio_do_not_make_a_curve_for_another_ratio(tmp_path):
    table = "Smax [MPa],N|400,1e4|200,16e4|100,256e4"
    record = record_of(tmp_path, table, 'tests = table("t.csv", amplitude = 1); curve_ratio = 0.1')
    assert "wrong-ratio" in [problem.code for problem in record.diagnostics]
