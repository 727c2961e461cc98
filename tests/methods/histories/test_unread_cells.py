"""Cells above the numbers that are not read must be shown, and ordinary headers must stay quiet."""

import pytest

import checker

SPEC = """
material m {{ ultimate = 2000 MPa; curve_coefficient = 10000 MPa; curve_exponent = -0.25 }}
component c {{ material = m; kf = 1 }}
criterion k {{ mean_stress = goodman; design_life = 1; require life >= 1 }}
loading l {{ stress = {load} }}
check c under l against k
"""
HISTORY = 'history("t.csv", column = 2, unit = MPa)'
SPECTRUM, MATRIX = 'spectrum("t.csv", unit = MPa)', 'matrix("t.csv", unit = MPa)'
SCALED = 'spectrum("t.csv", unit = MPa, scale = 10)'
# Each is one reversed cycle with an amplitude of 100 MPa.
ROWS = {HISTORY: "1,100|2,-100|3,0", SPECTRUM: "200,0,1", SCALED: "20,0,1", MATRIX: "200,1,0|400,0,0"}
LIFE = (10000 / 100) ** 4


@pytest.fixture
def check(tmp_path):
    def run(header, load):
        (tmp_path / "t.csv").write_text(f"{header}|{ROWS[load]}|".replace("|", "\n"), encoding="utf-8")
        record = checker.check_text(SPEC.format(load=load), path=tmp_path / "spec.fat")
        return record, " ".join(f"{problem.severity}: {problem.message}" for problem in record.diagnostics)

    return run


@pytest.mark.parametrize(
    ("header", "load", "words"),
    [
        ("t,S|start,approx 400", HISTORY, "row 2: `start, approx 400` is not read"),
        ("t,S|start,approx 400 MPa", HISTORY, "is not read"),
        ("Time,Gauge|start,off the scale", HISTORY, "is not read"),
        ("Time,Gauge|start,off the scale|later,clipped", HISTORY, "row 2"),
        ("Time,Gauge|start,clipped|", HISTORY, "is not read"),
        ("t,S|s,MPa|start,clipped", HISTORY, "row 3"),
        ("start,>400", HISTORY, "row 1"),
        ("Time,Stress|start,high", HISTORY, "row 2"),
        ("Pos,Stress|start,failure", HISTORY, "row 2"),
        (",x 10|t,S", HISTORY, "`x 10` in the heading"),
        ("Scale,×2.5||t,S", HISTORY, "`×2.5` in the heading"),
        ("Range x 10,Mean,Cycles", SPECTRUM, "the other loads lack it"),
        ("Range,Mean x 10,Cycles", SCALED, "the other loads lack it"),
        ("x 10,x 10,|Range,Mean,Cycles", SPECTRUM, "`x 10` in the heading"),
        ("Range,Mean,Cycles (mill)", SPECTRUM, "what `mill` means"),
        ("Range x 10\\Mean,0,50", MATRIX, "`x 10` in the heading"),
        ("Counts [kcycles]|Range\\Mean,0,50", MATRIX, "if `Counts [kcycles]` holds"),
    ],
)
def test_what_is_not_read_is_shown(check, header, load, words):
    record, said = check(header, load)
    assert said.startswith("warning") and words in said
    assert record.checks[0].value("life") == pytest.approx(LIFE)


@pytest.mark.parametrize(
    ("header", "load"),
    [("Range,Mean,Cycles x 5", SPECTRUM), ("log Range,Mean,Cycles", SPECTRUM), ("log Range\\Mean,0,50", MATRIX)],
)
def test_other_values_than_loads_and_cycles_are_refused(check, header, load):
    assert check(header, load)[0].verdict == "error"


@pytest.mark.parametrize(
    ("header", "load"),
    [
        ("Elapsed,Axial|time [s],stress [MPa]", HISTORY),
        ("Time,Ch1|Zeit,Spannung vorne", HISTORY),
        ("Time,Gauge 3|s,MPa|,Front axle", HISTORY),
        ("Elapsed,Left|time,strut", HISTORY),
        ("Time,Stress|elapsed,nominal", HISTORY),
        ("Time,Ch1|[s],[MPa]|,Avg", HISTORY),
        ("Operator,Kim|a,b", HISTORY),
        ("Date,Monday|a,b", HISTORY),
        ("Time,morning||a,b", HISTORY),
        ("Load case,Braking|Pos,SG1", HISTORY),
        ("Units,MPa|Pos,SG1", HISTORY),
        ("Range,±500|Plate,100 x 10|t,S", HISTORY),
        ("t,x2", HISTORY),
        ("t,Bolt M12 x 1.5", HISTORY),
        ("t,Tube 20 x 2.5", HISTORY),
        ("Range (x10),Mean x 10,Cycles", SCALED),
        ("Cycles|Range\\Mean,0,50", MATRIX),
    ],
)
def test_ordinary_headers_are_quiet(check, header, load):
    record, said = check(header, load)
    assert not said
    assert record.checks[0].value("life") == pytest.approx(LIFE)
