"""Units that stand only in a workbook's number formats, and a logger's rows below the header."""

import io

import openpyxl
import pytest

import checker

SPEC = """
material m {{ ultimate = 1200 MPa; yield = 1000 MPa; strength_coefficient = 1700 MPa; strength_exponent = -0.1 }}
component c {{ material = m }}
loading l {{ stress = {} }}
criterion k {{ mean_stress = swt; design_life = 1; require damage <= 1 }}
check c under l against k
"""
KSI, MPA, PERCENT = '0" ksi"', '0" MPa"', "0.00%"


def book(values, formats, heading="Load"):
    made = openpyxl.Workbook()
    made.active.append(["Time [s]", heading])
    for time, (value, code) in enumerate(zip(values, formats, strict=True)):
        made.active.append([time, value])
        made.active.cell(time + 2, 2).number_format = code
    made.save(data := io.BytesIO())
    return data.getvalue()


@pytest.fixture
def checked(tmp_path):
    def run(data, arguments):
        (tmp_path / "f.xlsx").write_bytes(data)
        return checker.check_text(SPEC.format(f'history("f.xlsx"{arguments})'), path=tmp_path / "spec.fat")

    return run


@pytest.mark.parametrize("arguments", [", unit = %, scale = 200 GPa", ", scale = 200 GPa"])
@pytest.mark.parametrize("first", [PERCENT, "General"])
def test_strains_shown_in_per_cent(checked, arguments, first):
    record = checked(book([0.0015, -0.001, 0.0005], [first, PERCENT, PERCENT]), arguments)
    assert record.checks[0].value("max_range") == pytest.approx(0.0025 * 200e9)


def test_the_cells_give_the_unit(checked):
    record = checked(book([30, -20, 5], [KSI] * 3), "")
    assert record.checks[0].value("max_range") == pytest.approx(50 * 6.894757e6)


@pytest.mark.parametrize("formats", [[KSI, KSI, KSI], [MPA, KSI, MPA]])
def test_cells_that_contradict_the_stated_unit(checked, formats):
    record = checked(book([30, -20, 5], formats), ", unit = MPa")
    assert record.exit_status == 2
    assert "ksi" in record.to_json()


@pytest.mark.parametrize(
    ("values", "formats"),
    [([0.5, 0.25, 1], ["General", "General", PERCENT]), ([0.5, "0.25", 1], [PERCENT] * 3)],
)
def test_fractions_stay_where_per_cent_is_not_the_column_s_unit(history_of, values, formats):
    found, reading = history_of(book(values, formats))
    assert (found, reading.columns[0].unit_text) == ([0.5, 0.25, 1], "")


@pytest.mark.parametrize(
    ("top", "is_quoted"),
    [
        ("Time,Stress\ns,MPa\nCH 0,CH 1", False),
        ("Time,Stress\ns,MPa\nfloat,float", False),
        ("Name,Stress\nUnit,MPa\nSensor,Full bridge", False),
        ("Time,Stress\ns,MPa\nstart,overload", True),
    ],
)
def test_rows_that_describe_the_channels(history_of, top, is_quoted):
    _, reading = history_of(f"{top}\n0,10\n1,-20\n2,30\n", 2)
    assert any("Sensor" not in warning for warning in reading.warnings) == is_quoted


def swt_damage(size, mean, count):
    return count / (0.5 * (((mean + size / 2) * size / 2) ** 0.5 / 1700) ** -10)


def test_a_ratio_in_per_cent(tmp_path):
    (tmp_path / "f.csv").write_text("Range [MPa],R [%],Cycles\n450,10,1000\n")
    record = checker.check_text(SPEC.format('spectrum("f.csv")'), path=tmp_path / "spec.fat")
    assert record.checks[0].value("damage") == pytest.approx(swt_damage(450, 275, 1000))


@pytest.mark.parametrize(
    ("corner", "percents"),
    [
        ("Range\\Mean", "A2 A3 B1 C1"),
        ("Range\\Mean", "A2 A3"),
        ("Range\\Mean", "B1 C1"),
        ("Range\\Mean [%]", "A2 A3 B1 C1"),
        (None, "A2 A3 B1 C1"),
        (0, "A2 A3 B1 C1"),
        ("Range\\Mean", "B2 B3 C2 C3"),
    ],
)
@pytest.mark.parametrize("unit", ["", ", unit = %"])
def test_a_matrix_in_per_cent(tmp_path, corner, percents, unit):
    made = openpyxl.Workbook()
    for row in ([corner, 0.0005, 0.001], [0.001, 0, 0], [0.002, 0, 1000]):
        made.active.append(row)
    for cell in percents.split():
        made.active[cell].number_format = PERCENT
    made.save(tmp_path / "f.xlsx")
    spec = SPEC.format(f'matrix("f.xlsx", rows = range, scale = 200 GPa{unit * ("B2" not in percents)})')
    record = checker.check_text(spec, path=tmp_path / "spec.fat")
    if "B2" in percents:
        assert "counts are shown in per cent" in record.to_json()
    assert record.checks[0].value("damage") == pytest.approx(swt_damage(400, 200, 1000))


@pytest.mark.parametrize("unit", ["", ", unit = %"])
@pytest.mark.parametrize(("heading", "cell"), [("Range", "A2"), ("Range", "B2"), ("Range [%]", "A2:B2")])
def test_fractions_beside_per_cent(tmp_path, heading, cell, unit):
    made = openpyxl.Workbook()
    made.active.append([heading, "Mean", "Cycles"])
    made.active.append([0.002, 0.001, 1000])
    for address in cell.split(":"):
        made.active[address].number_format = PERCENT
    made.save(tmp_path / "f.xlsx")
    record = checker.check_text(SPEC.format(f'spectrum("f.xlsx", scale = 200 GPa{unit})'), path=tmp_path / "spec.fat")
    assert record.checks[0].value("damage") == pytest.approx(swt_damage(400, 200, 1000))


@pytest.mark.parametrize(
    ("heading", "code", "arguments"),
    [
        ("Load", PERCENT, ", unit = MPa, scale = 400"),
        ("% of rated load", PERCENT, ", unit = MPa, scale = 400"),
        ("Load", PERCENT, ", scale = 400 MPa"),
        ("Load [-]", PERCENT, ", scale = 400 MPa"),
        ("Load [p.u.]", PERCENT, ", scale = 400 MPa"),
        ("Strain [mm/mm]", PERCENT, ", scale = 400 MPa"),
        ("Load", '0.0"%"', ", scale = 400 MPa"),
        ("Load", '0.0" kN"', ", scale = 400 MPa"),
        ("Load", '0.0" kN"', ", unit = MPa, scale = 400"),
        ("Load", '0.0" kN"', ", scale = 400 MPa/kN"),
        ("Strain", '0.0" µε"', ", scale = 400 MPa"),
    ],
)
def test_a_scale_for_the_number_that_a_cell_holds(checked, heading, code, arguments):
    record = checked(book([1, -0.5, 0.25], [code] * 3, heading), arguments)
    assert not record.diagnostics
    assert record.checks[0].value("max_range") == pytest.approx(600e6)


def test_per_cent_is_not_microstrain(checked):
    record = checked(book([0.0015, -0.001, 0], [PERCENT] * 3), ", unit = microstrain, scale = 200 GPa")
    assert record.exit_status == 2


@pytest.mark.parametrize(("arguments", "warnings"), [(", scale = 400 MPa", 1), (", unit = %, scale = 400 MPa", 0)])
def test_a_heading_in_per_cent_of_something(checked, arguments, warnings):
    record = checked(book([1, -0.5, 0.25], [PERCENT] * 3, "Load [% FS]"), arguments)
    assert len(record.diagnostics) == warnings
    assert record.checks[0].value("max_range") == pytest.approx(600e6)


def test_a_fit_of_strains_shown_in_per_cent(tmp_path):
    made = openpyxl.Workbook()
    made.active.append(["Stress amplitude [MPa]", "% plastic strain amplitude", "Reversals"])
    for row, reversals in enumerate([1e2, 1e3, 1e4, 1e5], 2):
        made.active.append([1000 * reversals**-0.1, 0.5 * reversals**-0.5, reversals])
        made.active.cell(row, 2).number_format = PERCENT
    made.save(tmp_path / "f.xlsx")
    spec = 'material m { modulus = 200 GPa; strain_tests = table("f.xlsx", plastic_strain = 2) }\n'
    spec += "component c { material = m }\nloading l { stress = cycle(max = 300 MPa, min = -300 MPa) }\n"
    spec += "criterion k { method = strain_life; mean_stress = swt; design_life = 1; require life >= 1 }\n"
    record = checker.check_text(spec + "check c under l against k", path=tmp_path / "spec.fat")
    assert record.checks[0].value("ductility_coefficient") == pytest.approx(0.5)


def sheet_checked(tmp_path, rows, formats, load):
    made = openpyxl.Workbook()
    for row in rows:
        made.active.append(row)
    for cells, code in formats.items():
        for cell in cells.split():
            made.active[cell].number_format = code
    made.save(tmp_path / "f.xlsx")
    spec = SPEC.format(load)
    if load.startswith("table"):
        spec = SPEC.format("cycle(amplitude = 300 MPa)")
        spec = spec.replace("strength_coefficient = 1700 MPa; strength_exponent = -0.1", f"tests = {load}")
    return checker.check_text(spec, path=tmp_path / "spec.fat")


TESTS = [["Stress amplitude", "Cycles"], [400, 40], [350, 110], [300, 280], [250, 1200]]
SPECTRUM = [["Max [MPa]", "Min", "Cycles"], [100, -10, 5], [100, -20, 5], [100, -30, 5]]
MATRIX = [["Range\\Mean [MPa]", 10, 25], [50, 40, 4], [100, 0, 3]]


@pytest.mark.parametrize(("code", "is_refused"), [(KSI, True), (MPA, False), ('0" N/mm²"', False)])
@pytest.mark.parametrize(
    ("rows", "cells", "load"),
    [
        ([["S"], [0], [12], [-8], [50]], "A3", 'history("f.xlsx", unit = MPa)'),
        (SPECTRUM, "B3", 'spectrum("f.xlsx")'),
        (MATRIX, "B1 C1", 'matrix("f.xlsx")'),
        (TESTS, "A5", 'table("f.xlsx", unit = MPa)'),
    ],
)
def test_a_few_cells_that_show_a_unit(tmp_path, rows, cells, load, code, is_refused):
    record = sheet_checked(tmp_path, rows, {cells: code}, load)
    assert (record.exit_status == 2) == ("the cell shows ksi" in record.to_json()) == is_refused


@pytest.mark.parametrize("word", ["k", "M", "Mio.", "kcycles"])
@pytest.mark.parametrize(
    ("rows", "cells", "load"),
    [
        (SPECTRUM, "C4", 'spectrum("f.xlsx")'),
        (SPECTRUM, "C2 C3 C4", 'spectrum("f.xlsx")'),
        (MATRIX, "C3", 'matrix("f.xlsx")'),
        (TESTS, "B2 B3 B4", 'table("f.xlsx", unit = MPa)'),
    ],
)
def test_counts_that_show_a_factor(tmp_path, rows, cells, load, word):
    record = sheet_checked(tmp_path, rows, {cells: f'0" {word}"'}, load)
    assert record.exit_status == 2
    assert f"{word}` is not a number" in record.to_json()


@pytest.mark.parametrize(
    ("heading", "count", "code"),
    [("Cycles", 2e6, '0,," Mio."'), ("Cycles [Mio.]", 2, '0" Mio."'), ("kcycles", 2000, '0" k"')],
)
def test_a_shown_factor_that_is_accounted_for(tmp_path, heading, count, code):
    record = sheet_checked(tmp_path, [["Range [MPa]", heading], [100, count]], {"B2": code}, 'spectrum("f.xlsx")')
    assert record.checks[0].value("cycle_count") == 2e6


@pytest.mark.parametrize("word", ["k", "M", "Mio."])
@pytest.mark.parametrize("cells", ["B3", "B2 B3 B4", "B2 B3 B4 B5"])
@pytest.mark.parametrize("load", ['spectrum("f.xlsx", count = 2)', 'table("f.xlsx", cycles = 2)'])
def test_named_counts_that_show_a_factor(tmp_path, load, cells, word):
    record = sheet_checked(tmp_path, [["Amplitude [MPa]", "Events"], *TESTS[1:]], {cells: f'0" {word}"'}, load)
    assert record.exit_status == 2
    assert f"shows the factor `{word}`" in record.to_json()


@pytest.mark.parametrize(
    ("heading", "cells", "code"),
    [
        ("Life [kcycles]", "B2 B3 B4 B5", "#,##0,"),
        ("Life [kcycles]", "B5", '0," k"'),
        ("Million cycles", "B2 B3 B4 B5", "0.00,,"),
        ("Cycles", "A2 A3 A4 A5", "0,,"),
        ("Cycles", "A2 A3 A4 A5", '0,," MPa"'),
    ],
)
def test_a_heading_that_may_mean_the_thousands_shown(tmp_path, heading, cells, code):
    rows = [["Amplitude [MPa]", heading], *TESTS[1:]]
    record = sheet_checked(tmp_path, rows, {cells: code}, 'table("f.xlsx")')
    assert record.exit_status == 2
    assert "the heading may mean either" in record.to_json()


@pytest.mark.parametrize(
    ("heading", "size", "code"),
    [("Pa", 1e8, "0,,"), ("kPa", 1e5, '0," MPa"'), ("kPa", 1e5, "#,##0"), ("kPa", 1e5, "#,???")],
)
def test_thousands_that_leave_no_doubt(tmp_path, heading, size, code):
    rows = [[f"Range [{heading}]", "kcycles"], [size, 2000]]
    record = sheet_checked(tmp_path, rows, {"A2": code, "B2": '0," M"'}, 'spectrum("f.xlsx")')
    assert record.checks[0].value("max_range") == pytest.approx(1e8)
    assert record.checks[0].value("cycle_count") == 2e6


def test_a_matrix_with_classes_on_both_axes(tmp_path):
    rows = [["Range\\Mean [MPa]", "0-50", "50-100"], ["0-50", 0, 0], ["50-100", 0, 9]]
    record = sheet_checked(tmp_path, rows, {}, 'matrix("f.xlsx")')
    assert "may be a row of data" not in record.to_json()
    assert record.checks[0].value("damage") == pytest.approx(swt_damage(100, 75, 9), rel=1e-6, abs=0)


@pytest.mark.parametrize(
    ("heading", "code", "said"),
    [
        ("Load", '0" [ksi]"', "the `[ksi]` in the cell's number format does not act"),
        ("Load", '"σ = "0" ksi"', "does not act"),
        ("Load", '"±"0', "the `±` in"),
        ("Load", '0" Mio."', "the `Mio.` in"),
        ("Load", "0,", "shows 0.3, but is read as the 300"),
        ("Load [MPa]", '0" [MPa]"', None),
        ("Load", "[$-409]#,##0.00_);[Red](#,##0.00)", None),
        ("Load", "0.00E+00", None),
        ("Load", "[>100]0;0.0", None),
    ],
)
def test_what_a_format_shows_and_does_not_act_is_a_warning(checked, heading, code, said):
    record = checked(book([300, -100, 200], [code] * 3, heading), ", unit = MPa")
    assert record.checks[0].value("max_range") == pytest.approx(400e6)
    found = [one.message for one in record.diagnostics if "the cell" in one.message]
    assert {said in message for message in found} == ({True} if said else set())


@pytest.mark.parametrize(
    ("heading", "code", "is_warned_of"),
    [
        ("Cycles", '0" blocks"', True),
        ("Cycles", '">"0', True),
        ("kcycles", '0" Mio."', True),
        ("kcycles", '0" k"', False),
        ("Cycles", '0" cycles"', False),
    ],
)
def test_words_on_the_lives_of_tests(tmp_path, heading, code, is_warned_of):
    rows = [["Amplitude [MPa]", heading], *TESTS[1:]]
    record = sheet_checked(tmp_path, rows, {"B5": code}, 'table("f.xlsx")')
    assert ("number format does not act" in record.to_json()) == is_warned_of


@pytest.mark.parametrize(("code", "status"), [('#,##0",000"', 2), ('0",000,000"', 2), ('0"00"', 0)])
@pytest.mark.parametrize(("rows", "load"), [(SPECTRUM, 'spectrum("f.xlsx")'), (MATRIX, 'matrix("f.xlsx")')])
def test_digits_that_a_format_adds_to_a_count(tmp_path, rows, load, code, status):
    record = sheet_checked(tmp_path, rows, {"C2": code}, load)
    assert record.exit_status == status
    assert any("row 2, column 3" in one.message for one in record.diagnostics)


@pytest.mark.parametrize("code", ['0" km/h"', '"Case "0', '"R = "0'])
@pytest.mark.parametrize(("rows", "load"), [(SPECTRUM, 'spectrum("f.xlsx")'), (TESTS, 'table("f.xlsx", unit = MPa)')])
def test_the_format_of_an_unused_column_matters_only_if_it_names_a_measure(tmp_path, rows, load, code):
    rows = [[label, *row] for label, row in zip(["Speed", 30, 50, 80, 90], rows, strict=False)]
    record = sheet_checked(tmp_path, rows, {"A2 A3 A4": code}, load)
    assert record.exit_status == 0
    assert ("number format" in record.to_json()) == ("R =" in code)
