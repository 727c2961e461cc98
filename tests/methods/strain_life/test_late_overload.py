"""An overload lowers the mean of only those loops that come after it.

The lives come from a separate script: Neuber's rule, Masing branches and Morrow's rule for AISI 4340 with Kf = 2.
A cycle from 0 to 400 MPa lasts 318,030 times in a new part, and 4.002e6 times after 900 MPa.
"""

import pytest

MORROW = "method = strain_life; mean_stress = morrow; "
ONCE = MORROW + "design_life = 1; require safety_life >= 1"
OVERLOAD = "cycle(min = 0 MPa, max = 900 MPa, count = 1)"


def small(count):
    return f"cycle(min = 0 MPa, max = 400 MPa, count = {count})"


def said(record):
    return " ".join(diagnostic.message for diagnostic in record.diagnostics)


def test_blocks_that_crack_before_their_overload_are_refused(one):
    record = one(f"stress = blocks({small(1e6)}, {OVERLOAD})", ONCE, "kf = 2")
    assert record.verdict == "error"
    assert "the life is 0.318" in said(record)


@pytest.mark.parametrize("blocks", [f"{OVERLOAD}, {small(1e6)}", f"{small(1e3)}, {OVERLOAD}"])
def test_an_early_overload_keeps_its_credit(one, blocks):
    record = one(f"stress = blocks({blocks})", ONCE, "kf = 2")
    assert record.verdict == "pass"
    assert not record.diagnostics


def test_a_shorter_life_that_is_still_enough_is_a_warning(one):
    record = one(f"stress = blocks({small(1e5)}, {OVERLOAD})", ONCE, "kf = 2")
    assert record.verdict == "pass"
    assert "the life is 27.5" in said(record)


def test_the_required_load_factor_is_tried_too(one):
    load = (
        "stress = blocks(cycle(min = 0 MPa, max = 200 MPa, count = 1e6), cycle(min = 0 MPa, max = 450 MPa, count = 1))"
    )
    record = one(load, MORROW + "design_life = 1; require safety_load >= 2", "kf = 2")
    assert record.verdict == "error"
    assert "`safety_load` is 0.318" in said(record)


@pytest.mark.parametrize("sign", [1, -1])
def test_either_fibre_may_be_the_one_that_gains(one, sign):
    bar = "kf = 2; section = custom; section_modulus = 1000 mm^3; rotating = false"
    record = one(
        f"moment = blocks({small(1e6)}, {OVERLOAD}) * ({sign * 1000} mm^3)", ONCE.replace(">= 1", ">= 0.5"), bar
    )
    assert record.verdict == "error"
    assert "the life is 0.318" in said(record)


def test_a_spectrum_says_what_the_worst_order_gives(one, tmp_path):
    (tmp_path / "s.csv").write_text("min,max,count\n0,900,1\n0,400,1e6\n", encoding="utf-8")
    assert "comes last, the life is 0.3179" in said(one('stress = spectrum("s.csv", unit = MPa)', ONCE, "kf = 2"))


@pytest.mark.parametrize(("share", "warns"), [(1e-9, True), (1e-3, False)])
def test_among_shares_an_overload_is_rare_if_it_seldom_comes_in_a_life(one, share, warns):
    load = f"stress = blocks({small(0.99)}, cycle(min = 0 MPa, max = 900 MPa, count = {share}))"
    assert ("count below 1" in said(one(load, ONCE, "kf = 2"))) == warns


def test_a_rare_overload_may_help_another_node_than_the_critical_one(one, tmp_path):
    rows = "node,SXX,SYY,SZZ,SXY,SYZ,SXZ\n1,1200,0,0,0,0,0\n2,-1100,0,0,0,0,0\n"
    (tmp_path / "n.csv").write_text(rows, encoding="utf-8")
    blocks = "cycle(min = 0, max = 0.667, count = 1e3), cycle(min = 0, max = 1.5, count = 1e-6)"
    criterion = ONCE.replace("morrow", "swt") + "; reduction = critical_plane"
    assert "count below 1" in said(one(f'stress = nodal("n.csv", unit = MPa) * blocks({blocks})', criterion))


@pytest.mark.parametrize(
    ("blocks", "warns"),
    [
        # It comes 4 times in the settled life, but is due only after three times the 353,000 repetitions of a new part.
        (f"{small(0.9)}, cycle(min = 0 MPa, max = 10 MPa), cycle(min = 0 MPa, max = 900 MPa, count = 1e-6)", True),
        (f"{small(0.99)}, cycle(min = 0 MPa, max = 900 MPa, count = 5e-6)", True),
        (f"{small(0.9)}, cycle(min = 0 MPa, max = 10 MPa), cycle(min = 0 MPa, max = 900 MPa, count = 1e-3)", False),
    ],
)
def test_the_repetitions_before_a_rare_overload_count(one, blocks, warns):
    assert ("count below 1" in said(one(f"stress = blocks({blocks})", ONCE, "kf = 2"))) == warns


@pytest.fixture
def both_sides(tmp_path):
    """Of a bent bar. The overload helps the first node, and makes the second the critical one."""
    rows = "node,SXX,SYY,SZZ,SXY,SYZ,SXZ\n1,2,0,0,0,0,0\n2,-2,0,0,0,0,0\n"
    (tmp_path / "n.csv").write_text(rows, encoding="utf-8")
    return 'stress = nodal("n.csv", unit = MPa) * '


@pytest.mark.parametrize(("scale", "goal"), [(1, "safety_life >= 1"), (0.5, "safety_load >= 2")])
def test_every_node_is_tried_as_new(one, both_sides, scale, goal):
    blocks = f"cycle(min = 0, max = {400 * scale}, count = 1e6), cycle(min = 0, max = {900 * scale})"
    record = one(
        f"{both_sides}blocks({blocks})", f"{MORROW}design_life = 0.5; reduction = critical_plane; require {goal}"
    )
    assert record.verdict == "error"
    assert "is 0.318" in said(record)


def test_another_node_may_crack_before_a_rare_overload(one, both_sides):
    blocks = "cycle(min = 0, max = 400, count = 0.9), cycle(min = 0, max = 10), cycle(min = 0, max = 900, count = 1e-6)"
    assert "count below 1" in said(one(f"{both_sides}blocks({blocks})", ONCE + "; reduction = critical_plane"))


@pytest.mark.parametrize(("count", "warns"), [(1e-3, True), (0.1, False)])
def test_a_rare_overload_may_leave_the_critical_node_alone(one, tmp_path, count, warns):
    """The first node lasts 318 repetitions before its overload, which is beyond `ultimate`. The second has none."""
    for name, (first, second) in {"a": (2, 0), "b": (0, 1.8)}.items():
        rows = f"node,SXX,SYY,SZZ,SXY,SYZ,SXZ\n1,{first},0,0,0,0,0\n2,{second},0,0,0,0,0\n"
        (tmp_path / f"{name}.csv").write_text(rows, encoding="utf-8")
    cases = (
        f'nodal("{name}.csv", unit = MPa)'
        f" * blocks(cycle(min = 0, max = 400, count = 1e3), cycle(min = 0, max = {peak}, count = {count}))"
        for name, peak in (("a", 900), ("b", 400))
    )
    record = one(f"stress = {' + '.join(cases)}", ONCE + "; reduction = abs_max_principal")
    assert record.checks[0].value("critical_node") == 2
    assert ("count below 1" in said(record)) == warns
    assert "node 1 passes `ultimate`" in said(record)


def test_the_damage_of_the_first_repetition_counts(one):
    record = one(f"stress = blocks({small(1e6)}, {OVERLOAD})", MORROW + "require damage_sum <= 1", "kf = 2")
    assert record.verdict == "error"
    assert "the life is 0.318" in said(record)


@pytest.mark.parametrize("is_late", [True, False])
def test_a_history_is_tried_as_new(one, tmp_path, is_late):
    parts = ["0\n400\n" * 100_000, "0\n900\n"]
    (tmp_path / "h.csv").write_text("S\n" + "".join(parts if is_late else parts[::-1]), encoding="utf-8")
    record = one('stress = history("h.csv", unit = MPa)', ONCE, "kf = 2")
    assert record.verdict == "pass"
    assert ("the life is 27.5" in said(record)) == is_late


@pytest.mark.parametrize(("order", "verdict"), [("{small}, {overload}", "error"), ("{overload}, {small}", "pass")])
def test_a_required_probability_is_tried_on_a_new_part(one, order, verdict):
    # 400 MPa is 2 deviations up and cracks a new part in the first block, so the index is under 2.
    scattered = "cycle(min = 0 MPa, max = random(normal, mean = 290 MPa, deviation = 55 MPa), count = 4e5)"
    load = f"stress = blocks({order.format(small=scattered, overload=OVERLOAD)})"
    record = one(load, MORROW + "design_life = 1; samples = 200; require failure_probability <= 0.01", "kf = 2")
    assert record.verdict == verdict
    assert ("likelier than the requirement allows" in said(record)) == (verdict == "error")


@pytest.mark.parametrize(
    ("across", "is_told"), [(f"; stress_yy = blocks({small(1)}, {small(1e3)})", True), ("", False)]
)
def test_the_sheet_says_that_one_stress_stands_for_all_directions(one, across, is_told):
    record = one(f"stress = blocks({OVERLOAD}, {small(1e3)}){across}", ONCE, "kf = 2")
    assert record.verdict == "pass"
    assert ("One stress stands for all directions" in record.to_json()) == is_told
