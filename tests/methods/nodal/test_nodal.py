import math

import pytest

BARE = "component part { material = aisi_4340 }\n"
PRINCIPAL = "reduction = abs_max_principal; mean_stress = swt; require life >= 1e5"
PLANE = PRINCIPAL.replace("abs_max_principal", "critical_plane")
PULL = {11: [300], 12: [500], 15: [100]}
TWO_HISTORIES = "$a * history([0, 1, -1, 0.5]) + $b * history([0.1, 0, 1, -1])"


def basquin(amplitude):
    """AISI 4340: σ′f = 1758 MPa, b = −0.0977."""
    return 0.5 * (amplitude / 1758) ** (-1 / 0.0977)


def messages(record, severity="error"):
    return " ".join(found.message for found in record.diagnostics if found.severity == severity)


def test_the_critical_node_is_worked_and_the_failing_share_counted(nodal):
    record = nodal("$a * cycle(amplitude = 1.2)", PRINCIPAL, {"a": PULL}, head=BARE, detail="all")
    check = record.checks[0]
    assert (check.verdict, check.site, check.value("critical_node")) == ("fail", "node 12", 12)
    assert check.value("life") == pytest.approx(basquin(600))
    assert check.value("failing_share") == pytest.approx(1 / 3)
    assert check.step("node_stress").formula == "node_principal_max"
    worst = next(exhibit for exhibit in check.exhibits if exhibit.title == "The worst nodes")
    assert [(row[0], row[-1]) for row in worst.rows] == [(12, "fail"), (11, "pass"), (15, "pass")]
    assert [file.path for file in record.files if file.role == "data"] == ["a.csv"]


def test_each_requirement_names_its_own_worst_node(nodal):
    # Node 2 is in compression, which SWT spares, but it is the one that yields.
    record = nodal(
        "$a * cycle(min = 0, max = 1)", PRINCIPAL + "; require safety_yield >= 1", {"a": {1: [600], 2: [-1150]}}
    )
    life, yielding = record.checks[0].requirements
    assert (life.site, life.met, yielding.site, yielding.met) == ("node 1", True, "node 2", False)
    assert yielding.value == pytest.approx(1103 / 1150)


def test_equal_lives_go_to_the_highest_equivalent_amplitude(nodal):
    check = nodal("$a * cycle(amplitude = 0.5)", PRINCIPAL, {"a": PULL}).checks[0]
    assert (check.value("life"), check.value("critical_node")) == (math.inf, 12)


@pytest.mark.parametrize(
    ("stress", "amplitude", "mean"),
    [
        ("$a * cycle(amplitude = 1) + $b", 500, 200),
        ("$a * cycle(amplitude = 1) - 2 * $b / 4", 500, -100),
        ("($a + $b) * cycle(min = 0, max = 1)", 350, 350),
        ("$a * cycle(amplitude = 1) + $b * cycle(amplitude = 1, phase = 180 deg)", 300, 0),
        ("$a * cycle(amplitude = 1.2) + $b * cycle(amplitude = 4, phase = 90 deg)", 1000, 0),
        ("$a / 10 kN * cycle(amplitude = 8 kN)", 400, 0),
    ],
)
@pytest.mark.parametrize("criterion", [PRINCIPAL, PLANE])
def test_load_cases_add_up(nodal, stress, criterion, amplitude, mean):
    check = nodal(stress, criterion, {"a": {7: [500], 8: [5]}, "b": {8: [1], 7: [200]}}, detail="all").checks[0]
    assert check.value("amplitude") == pytest.approx(amplitude * 1e6, rel=1e-4)
    assert check.value("mean") == pytest.approx(mean * 1e6, abs=1e3)


def test_a_history_from_a_file(nodal, tmp_path):
    (tmp_path / "factor.csv").write_text("factor\n0\n1\n-1\n0\n")
    record = nodal('$a * history("factor.csv")', PRINCIPAL, {"a": PULL}, head=BARE, detail="all")
    assert record.checks[0].value("life") == pytest.approx(basquin(500))
    assert {"a.csv", "factor.csv"} <= {file.path for file in record.files}


def test_each_reduction_finds_a_smaller_tension_beside_a_larger_compression(nodal):
    cases = {"a": {1: [500, -600]}}
    signed = nodal("$a * cycle(min = 0, max = 1)", PRINCIPAL, cases, head=BARE).checks[0]
    assert signed.value("life") == pytest.approx(basquin(math.sqrt(500 * 250)))
    check = nodal("$a * cycle(min = 0, max = 1)", PLANE, cases, head=BARE).checks[0]
    assert check.value("life") == pytest.approx(basquin(math.sqrt(500 * 250)))
    assert check.value("node_plane") == "(1.000, 0.000, 0.000)"


def test_neuber_takes_an_elastic_stress_past_the_ultimate_strength(nodal):
    criterion = "method = strain_life; reduction = signed_von_mises; require life >= 1"
    check = nodal("$a * cycle(amplitude = 1)", criterion, {"a": {1: [1400], 2: [900]}}, head=BARE).checks[0]
    assert check.verdict == "pass"
    assert check.value("local_amplitude") * check.value("strain_amplitude") == pytest.approx(1400e6**2 / 207e9)


def test_a_node_at_the_ultimate_strength_has_no_life(nodal):
    check = nodal("$a * cycle(amplitude = 1)", PRINCIPAL, {"a": {1: [900], 2: [0, 0, 0, 700]}}).checks[0]
    assert (check.value("critical_node"), check.value("life")) == (2, 0)


@pytest.mark.parametrize("stress", [TWO_HISTORIES, "$a * cycle(amplitude = 30) + $b"])
def test_a_near_tie_names_the_critical_plane(nodal, stress):
    cases = {"a": {4: [10]}, "b": {4: [0, 0, 0, 250]}}
    record = nodal(stress, PRINCIPAL, cases)
    assert record.verdict == "error"
    assert "node 4" in messages(record) and "`critical_plane`" in messages(record)
    assert nodal(stress, PLANE, cases).verdict == "pass"


def test_a_tie_at_a_lightly_stressed_node_gets_a_safe_bound(field):
    cases = {"a": {1: [450], 2: [0, 0, 0, 30]}, "b": {1: [100], 2: [0, 0, 0, 100]}}
    record, signed = field(TWO_HISTORIES, PRINCIPAL, cases, head=BARE)
    assert "safe bounds" in messages(record, "warning")
    assert signed["life"][1] <= field(TWO_HISTORIES, PLANE, cases, head=BARE)[1]["life"][1]


def test_a_range_that_the_reduction_hides_is_an_error_where_it_would_govern(nodal):
    record = nodal("$a + $b * cycle(amplitude = 1)", PRINCIPAL, {"a": {1: [400]}, "b": {1: [0, 0, 0, 200]}})
    assert "principal directions turn" in messages(record, "error")
    cases = {"a": {1: [400], 2: [0]}, "b": {1: [0, 0, 0, 200], 2: [400]}}
    assert "principal directions turn" in messages(nodal("$a + $b * cycle(amplitude = 1)", PRINCIPAL, cases), "warning")


def test_unaveraged_rows_count_as_one_node(nodal, tmp_path):
    (tmp_path / "rows.csv").write_text("element,node,s11,s22,s12\n1,5,300,0,0\n2,5,700,0,0\n2,6,100,0,0\n")
    check = nodal('nodal("rows.csv", unit = MPa) * cycle(amplitude = 1)', PRINCIPAL, {}).checks[0]
    assert (check.site, check.value("node_count"), check.value("failing_share")) == ("node 5 (element 2)", 2, 0.5)


@pytest.mark.parametrize(
    ("stress", "options", "message"),
    [
        ('nodal("a.csv") * cycle(amplitude = 1)', {}, "does not state the unit"),
        ('nodal("a.csv", unit = mm) * cycle(amplitude = 1)', {}, "that of a stress"),
        ('nodal("a.csv", unit = MPa, order = [xx, foo]) * cycle(amplitude = 1)', {}, "`foo`"),
        ("$a * cycle(amplitude = 1) + $b", {}, "node 15 is in a.csv but not in b.csv"),
        ("$a * cycle(amplitude = 1 MPa)", {}, "must be a stress"),
        ("$a * cycle(amplitude = 1) * cycle(amplitude = 1)", {}, "only one `cycle`"),
        ("$a * cycle(amplitude = 1) + 5 MPa", {}, "cannot be added"),
        ("cycle(amplitude = 1 MPa) - $a", {}, "cannot"),
        ("$a * cycle(amplitude = 1) + $a * history([0, 1])", {}, "do not go together"),
        ("$a * history([0, 1, 2]) + $a * history([0, 1])", {}, "one length"),
        ("$a * cycle(amplitude = 1)", {"loading": "shear = 5 MPa"}, "`shear` cannot go with FE results"),
        ("5 MPa", {"loading": 'stress_xx = nodal("a.csv", unit = MPa)'}, "FE results go in `stress`"),
        ("$a * cycle(amplitude = 1)", {"criterion": "require life >= 1"}, "`reduction`"),
        ("$a * cycle(min = 0, max = 1)", {"criterion": PRINCIPAL.replace("mean_stress = swt;", "")}, "`mean_stress`"),
        ("$a * cycle(amplitude = 1)", {"criterion": "method = fracture; require life >= 1"}, "cannot take FE"),
    ],
)
def test_refusals(nodal, stress, options, message):
    record = nodal(stress, **{"criterion": PRINCIPAL, **options}, cases={"a": PULL, "b": {11: [1], 12: [1]}})
    assert record.verdict == "error"
    assert message in messages(record)


def test_a_value_outside_a_rule_names_its_node(nodal):
    head = "material m { ultimate = 2000 MPa; curve_points = [(1e3, 450 MPa), (1e7, 50 MPa)] }\n"
    record = nodal("$a * cycle(amplitude = 1)", PRINCIPAL, {"a": PULL}, head=head + "component part { material = m }\n")
    assert "at node 12: an amplitude of 500 MPa lies above" in messages(record)


def test_a_given_notch_factor_multiplies_the_stresses_with_a_warning(nodal):
    head = BARE.replace(" }", "; kf = 1.2 }")
    record = nodal("$a * cycle(amplitude = 1)", PRINCIPAL, {"a": PULL}, head=head)
    assert record.checks[0].value("life") == pytest.approx(basquin(600))
    assert "notches of the mesh already" in messages(record, "warning")
