"""Files that mean something else than they seem to: each gives the right value, an error, or a warning of the cause."""

import openpyxl
import pytest

import checker

SPEC = """
material m {{ ultimate = 900 MPa; curve_coefficient = 2000 MPa; curve_exponent = -0.2 }}
component c {{ material = m }}
loading parent {{ {parent} }}
loading l extends parent {{ stress = {load} }}
criterion k {{ mean_stress = goodman; require life >= 1 }}
check c under l against k
"""
SPECTRUM, MATRIX, HISTORY = 'spectrum("t.csv")', 'matrix("t.csv")', 'history("t.csv")'
IN_MPA = 'history("t.csv", unit = MPa)'
CLASSES = "0,100,1000|100,200,100|200,300,10"
SIGNAL = "0,150|1,-150|2,100|3,0"


def life_of(*cycles):
    return 1 / sum(count * (size / 2 / (1 - mean / 900) / 2000) ** 5 for size, mean, count in cycles)


@pytest.fixture
def check(tmp_path):
    def run(text, load, parent=""):
        (tmp_path / "t.csv").write_text(text.replace("|", "\n") + "\n", encoding="utf-8")
        return checker.check_text(SPEC.format(load=load, parent=parent), path=tmp_path / "spec.fat")

    return run


def said(record):
    return " ".join(f"{problem.severity}: {problem.message}" for problem in record.diagnostics)


@pytest.mark.parametrize(
    ("text", "load", "words"),
    [
        ("R = 0.1|Range [MPa],Cycles|180,1000", SPECTRUM, "stress ratio or a mean"),
        ("Range (R=0.1) [MPa],Cycles|180,1000", SPECTRUM, "stress ratio or a mean"),
        ("Mean stress 400 MPa|Amplitude [MPa],Cycles|100,1000", SPECTRUM, "stress ratio or a mean"),
        (f"From [MPa],To [MPa],Cycles|{CLASSES}", SPECTRUM, "classes of a histogram"),
        (f"Bin lower [MPa],Bin upper [MPa],Cycles|{CLASSES}", SPECTRUM, "classes of a histogram"),
        (f"Stress range [MPa],,Cycles|From,To,|{CLASSES}", 'spectrum("t.csv", unit = MPa)', "lower edges"),
        ("Amplitude RMS [MPa],Cycles|100,1000", SPECTRUM, "RMS values"),
        ("Range ± [MPa],Cycles|100,1000", SPECTRUM, "may be amplitudes"),
        ("Range (x10) [MPa],Cycles|20,1000", SPECTRUM, "`x10` in the heading"),
        ("Max [MPa],Amplitude ratio,Cycles|200,0.5,1000", SPECTRUM, "error: t.csv: a cycle needs"),
        ("Range [MPa],Relative count|200,0.1|100,0.9", SPECTRUM, "add up to 1"),
        ("Max [MPa],Min [MPa],Cycles per flight,Flights|200,0,10,365", SPECTRUM, "may multiply the counts"),
        ("Range [MPa],Mean [MPa],Cycles,Residue|200,0,3,0|500,0,0,1", SPECTRUM, "or add to them"),
        ("Range\\Mean [MPa],0,100|100,50%,20%|200,10%,20%", MATRIX, "in per cent"),
        ("Range [MPa],Mean,Cycles|100,10,20", 'matrix("t.csv", rows = amplitude)', "headed as the `amplitude`"),
        ("Cycle,Max [MPa],Min [MPa]|1,200,-100|2,201,-101", 'history("t.csv", column = 2)', "a table of cycles"),
        ("Range [MPa],Cycles|100,1000|300,10", 'history("t.csv", column = 1)', "a table of cycles"),
        (f"Time,Stress|{SIGNAL}", 'history("t.csv", column = 1, unit = MPa)', "only rises"),
        (SIGNAL, 'history("t.csv", column = 1, unit = MPa)', "only rises"),
        (f"t [s],Stress ×10³ [kPa]|{SIGNAL}", HISTORY, "`×10³` in the heading"),
        (f"t [s],Stress/1000 [kPa]|{SIGNAL}", HISTORY, "`/1000` in the heading"),
        (f"t [s],Gauge [µε]|{SIGNAL}", 'history("t.csv", scale = 0.2 MPa)', "almost no load"),
        (f"Units: ksi|Time,Stress|{SIGNAL}", IN_MPA, "speaks of ksi"),
        (f"Time,Stress:ksi|{SIGNAL}", IN_MPA, "speaks of ksi"),
        ("Time,Value,Unit|0,15,ksi|1,-15,ksi|2,10,ksi", IN_MPA, "speaks of ksi"),
        ("Stress [MPa]|150|-150|#SPILL!|0", HISTORY, "a gap (`#SPILL!`)"),
        ("Stress [MPa]|150|-150|#¡VALOR!|0", HISTORY, "a gap (`#¡VALOR!`)"),
        ("Time,Stress [MPa]|00:00:01,150|########,-450|00:00:03,0|00:00:04,9", HISTORY, "`########` is not a date"),
        ("Stress [MPa]|150|-150|#####|0", HISTORY, "warning: t.csv, row 4, column 1: `#####` is not a number"),
        ("Stress [MPa]|#####|150|-150|0", HISTORY, "warning: t.csv, row 2, column 1: `#####` is not a number"),
        ("150|-150|#####|#####", IN_MPA, "row 3, column 1: `#####` is not a number"),
        ("t Stress_MPa|0 150|1 -150|##### 450|3 0", HISTORY, "row 4, column 1: `#####` is not a number"),
        (f"t [s],Stress [MPa]|{SIGNAL}|#####,#####", HISTORY, "`#####` is not a number"),
        ("Stress [MPa]|150|-150|#I/T|0", HISTORY, "a gap (`#I/T`)"),
        ("Case,Range [MPa],Cycles|Storm,#REF!,#REF!|Idle,200,50|Run,100,9", SPECTRUM, "row 2, column 2"),
        ("Case,Range [MPa],Cycles|Storm,TBD,TBD|Idle,200,50|Run,100,9", SPECTRUM, "`TBD` is not a number"),
        ("Step,Stress [MPa]|Lift,#REF!|Run,100|Stop,-100", HISTORY, "a gap (`#REF!`)"),
        ("Step,Stress [MPa]|Lift,OVER|Run,100|Stop,-100", HISTORY, "error: t.csv, row 2, column 1: `Lift, OVER`"),
        (f"# t [s],Stress [MPa]|{SIGNAL}|# t [s],Stress [ksi]|4,60", HISTORY, "other units than the header"),
        (f"t,Stress|s,MPa|{SIGNAL}|# t,Stress|# s,ksi|4,60", HISTORY, "row 8, column 1: `# s,ksi` gives"),
        ("# t A B|0 1 2|1 5 1|# t B A|2 1 450", 'history("t.csv", column = "A", unit = MPa)', "other names"),
        ("Amplitude\\R [MPa],0,0.5|100,1000,|200,,10", MATRIX, "`R` cannot be an axis"),
        ("Range vs Min [MPa],0,50|100,1000,|200,,10", MATRIX, "`Min` cannot be an axis"),
        (",Stress ratio,|Amplitude [MPa],0,0.5|100,1000,|200,,10", MATRIX, "`Stress ratio` cannot be an axis"),
        (",Mean [ksi],|Amplitude [MPa],0,50|100,1000,|200,,10", MATRIX, "must have the same unit"),
        ("Counts in %|Range\\Mean [MPa],0,100|200,90,|600,,10", MATRIX, "if `Counts in %` holds"),
        ("Range [MPa],Cycles (mill.)|200,6", SPECTRUM, "does not stand for a number of cycles"),
        ("Range [MPa],Cycles at load (mill.)|200,6", SPECTRUM, "does not stand for a number of cycles"),
        ("Range [MPa],No. of cycles in mill|200,6", SPECTRUM, "does not stand for a number of cycles"),
        ("Stress [MPa]|150|-150|0|#####", HISTORY, "warning: t.csv, row 5, column 1: `#####`"),
        (f"t [s],Stress [MPa]|{SIGNAL}|# t [s],Force|4,60", HISTORY, "warning: t.csv, row 6"),
        (f"t [s],Stress [MPa]|{SIGNAL}|# t [s], Force [kN]|4,60", HISTORY, "error: t.csv, row 6"),
        (f"t [s],Stress [MPa]|{SIGNAL}|# t [s],Force|4,60|# t [s],Stress [ksi]|5,0", HISTORY, "error: t.csv, row 8"),
        (f"Stress unit: ksi|Time,Value|{SIGNAL}", IN_MPA, "speaks of ksi"),
        (f"Pressure unit: bar|Time,Value|{SIGNAL}", IN_MPA, "speaks of bar"),
        ("Max,Min,Cycles,Mean stress,Unit|20,0,5,10,ksi", 'spectrum("t.csv", unit = MPa)', "speaks of ksi"),
        ("Rev. 2, R = 0.1|Range [MPa],Cycles|180,1000", SPECTRUM, "stress ratio or a mean"),
        ("Range [MPa],Cycles (10E6)|200,6", SPECTRUM, "does not stand for a number of cycles"),
        ("Range [MPa],Count [‰]|200,6", SPECTRUM, "does not stand for a number of cycles"),
        ("Time,Value,Unit|0,150,MPa|1,-0.45,GPa|2,10,MPa", IN_MPA, "speaks of GPa"),
        ("0,15,ksi|1,-15,ksi|2,10,ksi", 'history("t.csv", column = 2, unit = MPa)', "speaks of ksi"),
    ],
)
def test_the_cause_is_named(check, text, load, words):
    assert words in said(check(text, load))


HISTOGRAM = [(100, 0, 1000), (200, 0, 100), (300, 0, 10)]
COUNTED = [(300, 0, 1), (100, 50, 1)]
BY_MEAN = [(100, 50, 10), (100, 100, 20), (200, 50, 1), (200, 100, 2)]


@pytest.mark.parametrize(
    ("text", "load", "cycles"),
    [
        (f"From [MPa],To [MPa],Cycles|{CLASSES}", 'spectrum("t.csv", range = 2)', HISTOGRAM),
        (f"Bin lower [MPa],Bin upper [MPa],Cycles|{CLASSES}", 'spectrum("t.csv", range = 2)', HISTOGRAM),
        (
            f"From [MPa],To [MPa],Cycles|{CLASSES}",
            'spectrum("t.csv", min = 1, max = 2)',
            [(100, 50, 1000), (100, 150, 100), (100, 250, 10)],
        ),
        ("R = -1|Range [MPa],Cycles|180,1000", SPECTRUM, [(180, 0, 1000)]),
        ("Mean → / Range ↓ [MPa],50,100|100,10,20|200,1,2", MATRIX, BY_MEAN),
        ("Range ↓ / Mean → [MPa],50,100|100,10,20|200,1,2", MATRIX, BY_MEAN),
        ("Range → [N/mm2],100,200|50,10,1|100,20,2", MATRIX, BY_MEAN),
        (f"t [s],Stress ×10³ [kPa]|{SIGNAL}", 'history("t.csv", scale = 1000)', COUNTED),
        (f"t [s],Gauge [µε]|{SIGNAL}", 'history("t.csv", scale = 1 MPa/microstrain)', COUNTED),
        (f"Units: s and MPa|Time,Stress|{SIGNAL}", IN_MPA, COUNTED),
        (f"#NOTE! A comment|########|t [s],Amplitude X10 [MPa]|{SIGNAL}|#### 2. run", HISTORY, COUNTED),
        ("Stress [MPa]|150|-150|#######|# Run 2|#######|100|0", HISTORY, COUNTED),
        ("#######|# Stress [MPa]|#######|150|-150|100|0|#######", HISTORY, COUNTED),
        ("# t [s],Stress [MPa]|0,150|1,-150|# t [s],Stress [N/mm2]|2,100|3,0", HISTORY, COUNTED),
        ("# time stress|0 150|1 -150|# time check|2 100|3 0", IN_MPA, COUNTED),
        ("Stress [MPa]|150|# min|-150|100|0", HISTORY, COUNTED),
        (f"# Time [s],Stress [MPa]|{SIGNAL}|# Time [s], elapsed", HISTORY, COUNTED),
        (f"Time,Stress|{SIGNAL}|# Time,elapsed|# 12 s", IN_MPA, COUNTED),
        ("Time [s],Stress [MPa]|0,150|1,-150|# Time [s], elapsed|2,100|3,0", HISTORY, COUNTED),
        (f"Pressure unit: bar|Time,Stress|{SIGNAL}", IN_MPA, COUNTED),
        (f"Unit under test: PA 12|Time,Stress|{SIGNAL}", IN_MPA, COUNTED),
        (
            "Gauge,Pressure,Unit|150,3,bar|-150,3,bar|100,3,bar|0,3,bar",
            'history("t.csv", column = 1, unit = MPa)',
            COUNTED,
        ),
        ("Rev. R = 2|Range [MPa],Cycles|180,1000", SPECTRUM, [(180, 0, 1000)]),
        ("Range [MPa],Cycles at mill|180,1000", SPECTRUM, [(180, 0, 1000)]),
        ("R\\M [MPa],50,100|100,10,20|200,1,2", 'matrix("t.csv", rows = range)', BY_MEAN),
        ("M\\R [MPa],100,200|50,10,1|100,20,2", 'matrix("t.csv", rows = mean, columns = range)', BY_MEAN),
        ("Range [MPa],Cycles (mln)|200,0.002", SPECTRUM, [(200, 0, 2000)]),
        (",Mean [N/mm2],|Max range [MPa],50,100|100,10,20|200,1,2", MATRIX, BY_MEAN),
    ],
)
def test_what_is_settled_is_read_without_a_warning(check, text, load, cycles):
    record = check(text, load)
    assert not said(record)
    assert record.checks[0].value("life") == pytest.approx(life_of(*cycles))


def test_a_duration_that_the_file_contradicts(check):
    hourly, record = "Range [MPa],Cycles per hour|200,1000", f"t [s],Stress [MPa]|{SIGNAL}"
    assert "they cover" in said(check(hourly, SPECTRUM, "duration = 1 year"))
    assert not said(check(hourly, SPECTRUM, "duration = 1 h"))
    assert "shorter than the `duration`" in said(check(record, HISTORY, "duration = 30 min"))
    assert not said(check(record, HISTORY, "duration = 4 s"))
    assert not said(check(record, f"{HISTORY}; duration = cycle_count / 10 Hz"))
    for table, load in (("Range [MPa],Count|200,9", SPECTRUM), ("Range\\Mean [MPa],0,50|200,9,1|300,1,0", MATRIX)):
        assert "they cover" in said(check(f"Cycles per hour|{table}", load, "duration = 1 year"))
        assert not said(check(f"Run at 600 cycles per minute|{table}", load, "duration = 1 year"))
    assert not said(check(record, f"{HISTORY}; duration = 30 min"))


@pytest.mark.parametrize(
    ("heading", "time"),
    [("Daily cycles", "24 h"), ("Annual cycles", "1 year"), ("Cycles in 8 h", "8 h"), ("Cycles/1000 h", "1000 h")],
)
def test_other_ways_to_name_the_time_of_the_counts(check, heading, time):
    for table in (f"Range [MPa],{heading}|200,1000", f"{heading}|Range [MPa],Count|200,1000"):
        assert "they cover" in said(check(table, SPECTRUM, "duration = 20 year"))
        assert not said(check(table, SPECTRUM, f"duration = {time}"))


def test_a_parent_without_loads_may_work_its_duration_out_from_them(check):
    record = check("Range [MPa],Cycles|200,1000", SPECTRUM, "duration = cycle_count / 10 Hz")
    assert not said(record)
    assert record.checks[0].value("life_time") == pytest.approx(100 * life_of((200, 0, 1000)))
    assert "duration > 0" in said(check("Range [MPa],Cycles|200,1000", f"{SPECTRUM}; duration = 1 s", "duration = 0 s"))


def test_an_overflowed_cell_far_down_a_big_file(check):
    text = "Stress [MPa]|" + "150.25|-150.25|" * 50_000 + "#####|0"
    assert "row 100002, column 1: `#####` is not a number" in said(check(text, HISTORY))


@pytest.mark.parametrize("error", ["#SPILL!", "#CALC!", "#N/A"])
def test_any_error_in_a_workbook_is_a_gap(check, tmp_path, error):
    book = openpyxl.Workbook()
    for value in ("Stress [MPa]", 150, error, -150):
        book.active.append([value])
    book.active["A3"].data_type = "e"
    book.save(tmp_path / "t.xlsx")
    assert f"row 3, column 1 (`Stress`): there is a gap (`{error}`)" in said(check("", 'history("t.xlsx")'))
    dropped = check("", 'history("t.xlsx", missing = drop)')
    assert dropped.checks[0].value("life") == pytest.approx(life_of((300, 0, 1)))


@pytest.mark.parametrize(("title", "ratio"), [("Maximum stress against life", -1), ("R = 0", 0)])
def test_tests_whose_plain_stress_may_be_a_maximum(tmp_path, title, ratio):
    (tmp_path / "t.csv").write_text(f"{title}\nStress [MPa],Cycles\n600,1e4\n400,1e5\n200,2e6\n")
    spec = SPEC.format(load="cycle(amplitude = 400 MPa)", parent="").replace(
        "curve_coefficient = 2000 MPa; curve_exponent = -0.2", f'tests = table("t.csv"); curve_ratio = {ratio}'
    )
    assert "may be maximum stresses" in said(checker.check_text(spec, path=tmp_path / "spec.fat"))
