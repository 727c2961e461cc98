import pytest

from checker.language.diagnostics import Problem
from checker.language.units import parse_unit
from checker.methods.histories.scaling import Scaling
from checker.readers.columns import named_column


@pytest.mark.parametrize(
    ("header", "name", "unit"),
    [
        ("Force [kN]", "Force", "kN"),
        ("Force(kN)", "Force", "kN"),
        ("Force [kN] left", "Force left", "kN"),
        ("Load(8800:Load) (kN)", "Load(8800:Load)", "kN"),
        ("Gain [MPa/(kN*m)]", "Gain", "MPa/(kN*m)"),
        ("Stress (min) [MPa]", "Stress (min)", "MPa"),
        ("Stress, N/mm²", "Stress", "N/mm²"),
        ("Torque kN m", "Torque", "kN m"),
        ("Force / N", "Force", "N"),
        ("stress_mpa", "stress", "mpa"),
        ("Strain %", "Strain", "%"),
        ("Load (lb)", "Load", "lb"),
        ("Signal [bits]", "Signal", "bits"),
        ("Temperature (C)", "Temperature", "C"),
        ("Time (min)", "Time", "min"),
        ("Stress (min)", "Stress (min)", ""),
        ("Force (filtered)", "Force (filtered)", ""),
        ("Gauge [1]", "Gauge [1]", ""),
        ("Gauge (A)", "Gauge (A)", ""),
        ("Cycles N", "Cycles N", ""),
        ("sigma_m", "sigma_m", ""),
        ("stress_min", "stress_min", ""),
        ("Force_LB", "Force_LB", ""),
        ("Force lbs", "Force", "lbs"),
        ("ε_pa", "ε_pa", ""),
        ("Tie bar", "Tie bar", ""),
    ],
)
def test_name_and_unit_of_a_heading(header, name, unit):
    column = named_column(1, header)
    assert (column.name, column.unit_text) == (name, unit)


@pytest.mark.parametrize(
    ("header", "holds"),
    [
        ("t", "axis"),
        ("Zeit", "axis"),
        ("T [s]", "axis"),
        ("Index", "axis"),
        ("T", "numbers"),
        ("T [Nm]", "numbers"),
        ("Time history [MPa]", "numbers"),
    ],
)
def test_time_is_not_a_load(header, holds):
    assert named_column(1, header).holds == holds


def test_an_unknown_unit_stops_only_its_own_column(table_of):
    table = table_of("a [furlong],b [kN-m],c\n1,2,3\n")
    assert table.unit(table.pick("b")).factor == 1000
    assert table.unit(table.pick("c")) is None
    with pytest.raises(Problem, match=r"column 1 \(`a`\).*furlong"):
        table.unit(table.pick("a"))


def test_two_units_for_one_column_are_refused(table_of):
    table = table_of("t [s],F [kN]\ns,N\n0,1\n")
    with pytest.raises(Problem, match="two units, `kN` and `N`"):
        table.unit(table.pick("F"))


@pytest.mark.parametrize(
    ("content", "column", "code", "words"),
    [
        ("t,a,b\n0,1,2\n", None, "which-column", "2 `a`, 3 `b`"),
        ("0.0,1.5\n0.1,2.5\n", None, "which-column", "1 (no name), 2 (no name)"),
        ("t,a,b\n0,x,2\n1,y,3\n2,3,4\n", None, "which-column", "2 `a`, 3 `b`"),
        ("F [kN],F [N]\n1,2\n", "F", "which-column", "could be any of"),
        ("t,Force\n0,1\n", "Forse", "unknown-column", "Did you mean `Force`?"),
        ("t,Force\n0,1\n", 0, "unknown-column", "from 1 to 2"),
        ("t,Force\n0,1\n", 3, "unknown-column", "from 1 to 2"),
        ("0.0,1.5\n", "Force", "unknown-column", "no header"),
    ],
)
def test_a_column_is_never_guessed(refusal_of, content, column, code, words):
    problem = refusal_of(content, column)
    assert problem.code == code
    assert words in f"{problem.message} {problem.fix}"


def test_the_whole_heading_or_its_case_tells_columns_apart(table_of):
    table = table_of("F [kN],F [N],t,T\n1,2,3,4\n")
    assert [table.pick(name).position for name in ("f [n]", "t", "T")] == [2, 3, 4]


def test_a_scale_for_each_pound_still_holds_where_the_header_says_pounds(table_of):
    table, stress = table_of("Load (lbs)\n1\n2\n"), parse_unit("MPa").dimension
    assert Scaling(scale=5e6, scale_dimension=stress, wanted=stress).of_column(table, table.pick()).factor == 5e6
