"""Cracks where they meet inheritance, residual stress and yield."""

import math

import pytest

STEEL = "ultimate = 780 MPa; yield = 620 MPa; toughness = 60 MPa*m^0.5"
PLATE = "section = rectangle; width = 200 mm; thickness = 25 mm"
FRACTURE = "method = fracture; require safety_fracture >= 1"


def said(record):
    return " ".join(found.message for found in record.diagnostics)


@pytest.mark.parametrize(("inherited", "warns"), [(0.8, False), (2.5, True)])
def test_a_later_crack_takes_away_an_inherited_factor(one, inherited, warns):
    extra = "component d extends c { crack = centre }\ncheck d under l against k"
    record = one("force = 300 kN", FRACTURE, f"{PLATE}; crack_size = 2 mm; geometry_factor = {inherited}", STEEL, extra)
    factors = [check.value("geometry_factor") for check in record.checks]
    assert factors == pytest.approx([inherited, math.cos(math.pi * 2 / 200) ** -0.5])
    assert ("gives a lower one" in said(record)) == warns


def test_a_factor_in_another_block_stays(one):
    extra = "component d extends c { crack = centre }\ncheck d under l against k"
    record = one("force = 300 kN; geometry_factor = 1.3", FRACTURE, f"{PLATE}; crack_size = 2 mm", STEEL, extra)
    assert record.checks[1].value("geometry_factor") == 1.3


@pytest.mark.parametrize(("gross", "credit"), [(200, 100), (210, 0)])
def test_yield_at_the_edge_of_a_hole_takes_the_credit_for_residual_stress(one, gross, credit):
    part = "crack = hole; hole_diameter = 10 mm; crack_size = 1 mm; geometry_factor = 2; residual_stress = -100 MPa"
    record = one(f"stress = {gross} MPa", FRACTURE, part, STEEL)
    expected = 2 * (gross - credit) * 1e6 * math.sqrt(math.pi * 1e-3)
    assert record.checks[0].value("stress_intensity") == pytest.approx(expected)


def test_yield_in_compression_counts(one):
    criterion = "method = fracture; require safety_load >= 1; show utilisation"
    loading = "force = cycle(min = -3500 kN, max = 50 kN)"
    record = one(loading, criterion, f"{PLATE}; crack = centre; crack_size = 2 mm", STEEL)
    assert record.verdict == "fail"
    assert record.checks[0].value("utilisation") == pytest.approx(700 / 620)
    assert record.checks[0].value("safety_load") == pytest.approx(620 / 700)
    assert "yields in compression" in said(record)


@pytest.mark.parametrize(
    ("crack", "warns"),
    [("crack_size = 44 mm", True), ("crack_size = 4 mm", False), ("crack_size = 44 mm; crack = edge", False)],
)
def test_a_large_crack_whose_net_section_is_not_known_warns(one, crack, warns):
    criterion = f"{FRACTURE}; require safety_yield >= 4"
    record = one("force = 500 kN", criterion, f"{PLATE}; geometry_factor = 1.3; {crack}", STEEL)
    assert ("take the gross section" in said(record)) == warns


PARIS = "paris_coefficient = 6.9e-12 m; paris_exponent = 3"
FORMAN = "forman_coefficient = 5e-10 m; forman_exponent = 3"
METRIC, US = "paris_reference = 1 MPa*m^0.5", "paris_reference = 1 ksi*in^0.5"


@pytest.mark.parametrize(
    ("child", "grandchild", "law", "refused"),
    [
        (f"{PARIS}; {US}", "", "forman", True),
        (f"{PARIS}; {US}", US, "forman", True),
        (f"{FORMAN}; {US}", "", "walker; walker_growth_exponent = 0.5", True),
        (f"{PARIS}; {US}", "", "paris", False),
        (f"{PARIS}; {US}", FORMAN, "forman", False),
        (f"{PARIS}; {METRIC}", "", "forman", False),
        (US, "", "paris", False),
    ],
)
def test_a_reference_changed_for_one_law_does_not_rescale_the_other(run, child, grandchild, law, refused):
    record = run(f"""material a {{ {STEEL}; {PARIS}; {FORMAN}; {METRIC} }}
material b extends a {{ {child} }}
material m extends b {{ {grandchild} }}
component c {{ material = m; {PLATE}; crack = centre; crack_size = 2 mm }}
loading l {{ force = cycle(min = 0 kN, max = 750 kN) }}
criterion k {{ method = crack_growth; growth_law = {law}; require life >= 1 }}
check c under l against k""")
    assert record.verdict == ("error" if refused else "pass")
    assert ("earlier reference" in said(record)) == refused


# 620/200 = 3.1 on the gross section. With x = 0.75, at least 1.74 is left all round, and 2.33 on one side.
@pytest.mark.parametrize(
    ("crack", "more", "warns"),
    [
        ("", "", False),
        ("", "require safety_yield >= 1.7", False),
        ("", "require safety_yield >= 1.8", True),
        ("", "require utilisation <= 0.5", True),
        ("", "require net_stress <= 250 MPa", True),
        ("crack = edge", "require safety_yield >= 2.3", False),
        ("crack = edge", "require safety_load >= 2.4", True),
    ],
)
def test_a_cracked_bar_warns_only_where_its_ligament_may_miss_the_margin(one, crack, more, warns):
    bar = f"section = round; diameter = 40 mm; geometry_factor = 0.75; crack_size = 5 mm; {crack}"
    record = one("stress = 200 MPa", f"{FRACTURE}; {more}", bar, STEEL)
    assert record.verdict == "pass"
    assert ("take the gross section" in said(record)) == bool(said(record)) == warns


TUBE = "section = tube; diameter = 200 mm; bore = 180 mm"


@pytest.mark.parametrize(
    ("part", "share"),
    [
        (f"{TUBE}; crack_size = 5 mm", (190**2 - 180**2) / (200**2 - 180**2)),
        (f"{TUBE}; crack_size = 5 mm; load_type = bending", (190**4 - 180**4) / 190 / ((200**4 - 180**4) / 200)),
        (f"{TUBE}; crack_size = 5 mm; crack = surface; crack_half_length = 15 mm", 0.85),
        (f"{TUBE}; crack_size = 5 mm; crack = centre", 0.95),
        (f"{TUBE}; crack_size = 30 mm", 0.7),
        (f"{TUBE}; crack_size = 5 mm; crack = hole; hole_diameter = 20 mm", 0.85),
        ("section = round; diameter = 50 mm; crack_size = 4 mm", (42 / 50) ** 2),
        (f"{PLATE}; crack_size = 5 mm", 0.8),
    ],
)
@pytest.mark.parametrize(("over", "warns"), [(0.99, False), (1.01, True)])
def test_a_small_crack_warns_where_it_may_take_the_margin(one, part, share, over, warns):
    criterion = f"{FRACTURE}; require safety_yield >= {over * share * 620 / 100}"
    record = one("stress = 100 MPa", criterion, f"{part}; geometry_factor = 1.2", STEEL)
    assert record.verdict == "pass"
    assert ("take the gross section" in said(record)) == warns
    assert "no check uses" not in said(record)


def test_a_section_beside_a_given_factor_is_no_cause_for_a_warning(one):
    record = one(
        "stress = 100 MPa", FRACTURE, f"{PLATE}; crack = edge; geometry_factor = 1.2; crack_size = 5 mm", STEEL
    )
    assert said(record) == ""


@pytest.mark.parametrize(("final", "warns"), [(15, False), (18, True)])
def test_growth_into_a_ligament_that_may_yield_warns(one, final, warns):
    # 400 MPa yields the ligaments of a centre crack at 50 mm · (1 − 400/620) = 17.7 mm.
    strip = f"width = 100 mm; geometry_factor = 0.6; crack_size = 2 mm; final_size = {final} mm"
    loading = "stress = cycle(min = 0 MPa, max = 400 MPa)"
    record = one(loading, "method = crack_growth; require life >= 1", strip, f"{STEEL}; {PARIS}; {METRIC}")
    assert ("takes the gross section" in said(record)) == warns


def grown(one, part):
    loading = "stress = cycle(min = 0 MPa, max = 150 MPa)"
    return one(loading, "method = crack_growth; require life >= 1", part, f"{STEEL}; {PARIS}; {METRIC}")


WALLS = ["thickness = 10 mm", "section = tube; diameter = 2000 mm; bore = 1980 mm"]


@pytest.mark.parametrize("wall", WALLS)
def test_a_surface_crack_with_a_given_factor_ends_at_the_wall(one, wall):
    record = grown(one, f"{wall}; crack = surface; geometry_factor = 0.73; crack_size = 1 mm")
    life = 2 * (1e-3**-0.5 - 9.99e-3**-0.5) / (6.9e-12 * (0.73 * 150 * math.sqrt(math.pi)) ** 3)
    assert record.checks[0].value("life") == pytest.approx(life, rel=1e-3)
    assert "grew through the whole part" in said(record)


@pytest.mark.parametrize("wall", WALLS)
@pytest.mark.parametrize(
    ("more", "warns"),
    [("geometry_factor = 0.73", True), ("geometry_factor = 0.73; final_size = 10 mm", False),
     ("geometry_factor = 1.12", False)],
)  # fmt: skip
def test_a_factor_under_one_warns_past_the_wall(one, wall, more, warns):
    assert ("deeper than the wall" in said(grown(one, f"{wall}; crack_size = 1 mm; {more}"))) == warns


@pytest.mark.parametrize("wall", WALLS)
def test_a_surface_crack_within_the_wall_is_quiet_and_one_beyond_is_refused(one, wall):
    part = f"{wall}; crack = surface; geometry_factor = 0.73"
    assert "crack" not in said(grown(one, f"{part}; crack_size = 2 mm; final_size = 8 mm"))
    assert grown(one, f"{part}; crack_size = 11 mm").verdict == "error"


@pytest.mark.parametrize("more", ["", "show critical_size", "require critical_size >= 5 mm"])
def test_a_critical_size_out_of_range_warns_only_if_asked_for(one, more):
    part = f"{PLATE}; crack = surface; crack_size = 2 mm; crack_half_length = 4 mm"
    record = one("force = 500 kN", f"{FRACTURE}; {more}", part, STEEL)
    assert ("`critical_size` is that size" in said(record)) == bool(more)


@pytest.mark.parametrize("section", ["round; diameter = 80 mm", "tube; diameter = 200 mm; bore = 180 mm"])
@pytest.mark.parametrize("crack", ["hole", "edge"])
def test_the_hole_of_a_crack_is_no_unnamed_notch(one, section, crack):
    part = f"section = {section}; crack = {crack}; hole_diameter = 10 mm; crack_size = 3 mm; geometry_factor = 2"
    record = one("stress = 100 MPa", FRACTURE, part, STEEL)
    assert record.verdict == "pass"
    assert ("a notch's dimensions" in said(record)) == (crack != "hole")


@pytest.mark.parametrize(
    ("load", "warns"),
    [
        ("stress = cycle(range = 100 MPa)", True),
        ("stress = 2 * blocks(cycle(range = 50 MPa, ratio = 0), cycle(range = 40 MPa, count = 10))", True),
        ('stress = spectrum("range.csv", unit = MPa)', True),
        ('stress = spectrum("amplitude.csv", unit = MPa)', False),
        ("stress = cycle(range = 100 MPa, mean = 0 MPa)", False),
        ("stress = cycle(amplitude = 50 MPa)", False),
        ("stress = cycle(range = 100 MPa) + 50 MPa", False),
        ("stress = cycle(range = 100 MPa); residual_stress = 100 MPa", False),
        ("stress = cycle(range = 100 MPa); residual_stress = -20 MPa", True),
        ("stress = cycle(range = 100 MPa) - 10 MPa; residual_stress = -20 MPa", False),
        ("stress = 2 * weibull(max_range = 50 MPa, shape = 1, count = 1e4)", True),
        ("stress = weibull(max_range = 100 MPa, shape = 1, count = 1e4) + 0 MPa", False),
        ("stress = 0 MPa + weibull(max_range = 100 MPa, shape = 1, count = 1e4)", False),
        ("stress = weibull(max_range = 100 MPa, shape = 1, count = 1e4); residual_stress = 100 MPa", False),
    ],
)
def test_growth_under_a_range_alone_says_that_half_of_it_counts(one, tmp_path, load, warns):
    for size in ("range", "amplitude"):
        (tmp_path / f"{size}.csv").write_text(f"{size},count\n100,10\n50,100\n", encoding="utf-8")
    steel = f"{STEEL}; paris_coefficient = 6.9e-12 m; paris_exponent = 3; paris_reference = 1 MPa*m^0.5"
    record = one(load, "method = crack_growth; require life >= 1", f"{PLATE}; crack = centre; crack_size = 2 mm", steel)
    assert record.verdict == "pass"
    assert ("alone is taken as fully reversed" in said(record)) == warns


@pytest.mark.parametrize(
    ("other", "amplitude"),
    [
        ("force = -1 * cycle(amplitude = 450 kN, phase = 90 deg)", None),
        ("stress_xx = -1 * cycle(amplitude = 90 MPa, phase = 90 deg)", None),
        ("force = -1 * cycle(amplitude = 450 kN, phase = 180 deg)", 190e6),
        ("force = 450 kN; shear = cycle(amplitude = 10 MPa, phase = 90 deg)", 100e6),
    ],
)
def test_loads_out_of_phase_do_not_cancel_in_growth(one, other, amplitude):
    steel = f"{STEEL}; paris_coefficient = 6.9e-12 m; paris_exponent = 3; paris_reference = 1 MPa*m^0.5"
    criterion = "method = crack_growth; require life >= 1" + "; ignore shear" * ("shear" in other)
    part = f"{PLATE}; crack_size = 2 mm; geometry_factor = 1"
    record = one(f"stress = cycle(amplitude = 100 MPa); {other}", criterion, part, steel)
    if amplitude is None:
        assert record.verdict == "error"
        assert "out of phase" in said(record)
    else:
        assert record.checks[0].value("tip_amplitude") == pytest.approx(amplitude * math.sqrt(math.pi * 0.002))
