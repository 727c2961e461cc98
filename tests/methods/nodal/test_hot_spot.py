"""Welds on FE results. The stress fields are polynomials that the elements hold exactly, so the answers are too."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import checker

CASE = 'nodal("{}.vtk", unit = MPa, length_unit = mm)'
A, B = CASE.format("a"), CASE.format("b")
PULSE = f"{A} * cycle(min = 0, max = 1)"
DETAIL = {
    "en1993_2005": "detail_category = 100 MPa; partial_factor = 1",
    "iiw_2016": "detail_category = 100 MPa",
    "dnv_2016": "detail_class = D; environment = air",
}
MATRIX = [0, 3, 5, 3, 1, 4, 5, 4, 2]


def plane(across, along=0.0, shear=0.0):
    """Tensors from the components in the plate, whose toe runs along y."""
    across, along, shear = np.broadcast_arrays(across, along, shear)
    return np.stack([across, along, 0 * shear, shear, 0 * shear, 0 * shear], axis=-1)


def written(points, unit=" mm"):
    return "[" + ", ".join("(" + ", ".join(f"{c:.12g}{unit}" for c in point) + ")" for point in points) + "]"


@pytest.fixture
def weld(run, block):
    """Checks a plate 30 × 20 mm with its toe on x = 0. `a` and `b` give the stresses from x, y and z."""

    def weld(a, b=None, stress=PULSE, kind=9, size=3, rules="en1993_2005", component="", turn=np.eye(3), **more):  # noqa: B008
        points, cells = block(kind, (30 // size, 2, 1), (size, 10, 10))
        top = more.pop("z", points[:, 2].max())

        def file(field):
            named = field if isinstance(field, dict) else {"stress": field}
            whole = {name: np.broadcast_to(f(*points.T), (len(points), 6))[:, MATRIX] for name, f in named.items()}
            turned = {name: turn @ t.reshape(-1, 3, 3) @ turn.T for name, t in whole.items()}
            tensors = {name: t.reshape(-1, 9)[:, [0, 4, 8, 1, 5, 2]] for name, t in turned.items()}
            return block.text(points @ turn.T, cells, kind, tensors)

        toe = written(np.array(more.pop("toe", [(0, 0, top), (0, 20, top)])) @ turn.T)
        away = written(np.array(more.pop("away", [(1, 0, 0)])) @ turn.T, "")
        text = f"""material m {{ family = steel; ultimate = 490 MPa; yield = 355 MPa }}
            component c {{ material = m; {more.pop("detail", DETAIL[rules])}; {component}
              {"solids_carry_bending = true" * (kind in (10, 12))}
              thickness = {more.pop("thickness", 10)} mm
              weld_toe = {toe}; away_from_toe = {away} }}
            loading l {{ stress = {stress} }}
            criterion k {{ method = weld; rules = {rules}; weld_stress = {more.pop("by", "hot_spot")}
              {more.pop("criterion", "")}
              design_life = 1e5; require damage <= 1; require safety_load >= 1; show max_range }}
            check c under l against k"""
        record = run(text, {"a.vtk": file(a), "b.vtk": file(b or a)}, detail="all" if b else "none", **more)
        weld.said = " ".join(found.message for found in record.diagnostics)
        return record.checks[0]

    return weld


@pytest.mark.parametrize("kind", [5, 9, 22, 28, 10, 12, 24, 25, 26])
def test_every_element_in_any_attitude(weld, kind):
    curved = 0.05 * (kind > 20)
    turn = np.linalg.qr(np.random.default_rng(kind).normal(size=(3, 3)))[0]
    check = weld(lambda x, y, z: plane(100 - 2 * x + curved * x**2 + y / 2), kind=kind, turn=turn)
    near, far = (110 - 2 * x + curved * x**2 for x in (4, 10))
    assert check.value("max_range") == approx((1.67 * near - 0.67 * far) * 1e6)
    assert check.value("life") == approx(2e6 * (100 / (1.67 * near - 0.67 * far)) ** 3)
    assert check.value("toe_position") == approx(0.02) and check.set_aside == ()


def test_dnv_reads_out_further_away(weld):
    check = weld(lambda x, y, z: plane(100 - 2 * x + 0.05 * x**2), kind=23, size=10, rules="dnv_2016")
    assert check.value("life") == approx(10**12.164 / (1.5 * 91.25 - 0.5 * 81.25) ** 3)


# (80, 0, 30) has the principal stresses 90 and -10, at 18°. (10, 100, 60) has 130 and -20, at 63°.
@pytest.mark.parametrize(
    ("rules", "components", "more", "wanted"),
    [
        ("en1993_2005", (80, 0, 30), "", 90),
        ("en1993_2005", (-10, -100, 60), "", 130),
        ("iiw_2016", (80, 0, 30), "", 90),
        ("iiw_2016", (10, 100, 60), "", 20),
        ("iiw_2016", (70, 100, 0), "", 70),
        ("iiw_2016", (0, 0, 70), "", 70),
        ("dnv_2016", (80, 0, 30), "", (80**2 + 0.81 * 30**2) ** 0.5),
        ("dnv_2016", (10, 100, 60), "", 0.9 * 130),
        ("dnv_2016", (10, 100, 60), "parallel_class = C", 0.72 * 130),
        ("dnv_2016", (10, 100, 60), "parallel_class = D", 130),
    ],
)
def test_stress_that_is_not_square_to_the_toe(weld, rules, components, more, wanted):
    check = weld(lambda x, y, z: plane(*components), rules=rules, component=more)
    assert check.value("direct_range") == approx(wanted * 1e6)
    assert ("give `parallel_class`" in weld.said) == (wanted == 0.9 * 130)


def test_stress_that_the_iiw_passes_over_is_a_warning_wherever_on_the_toe_it_is(weld):
    def said(*fields, rules="iiw_2016", **more):
        weld(*fields, rules=rules, **more)
        return "more than 60° from square" in weld.said

    assert said(lambda x, y, z: plane(10, 100, 60)) and "130 MPa" in weld.said
    assert said(lambda x, y, z: plane(90 - 4 * y, 6 * y))
    assert not said(lambda x, y, z: plane(90 - 4 * y, 2 * y))
    assert not said(lambda x, y, z: plane(10, 100, 60), rules="en1993_2005")
    apart = f"{A} * cycle(amplitude = 1) + {B} * cycle(amplitude = 1, phase = 90 deg)"
    assert said(lambda x, y, z: plane(50.0), lambda x, y, z: plane(0.0, 100.0), stress=apart)


def test_a_peak_at_a_node_along_the_toe_is_not_missed(weld):
    check = weld(lambda x, y, z: plane(80 + 30 * (y == 10)), toe=[(0, 1.3, 0), (0, 17.1, 0)])
    assert check.value("max_range") == approx(110e6)


def test_both_faces_of_a_shell_and_of_a_plate_around_its_middle(weld):
    check = weld({"stress_top": lambda x, y, z: plane(40.0), "stress_bottom": lambda x, y, z: plane(-90.0)})
    assert (check.value("max_range"), check.value("toe_face"), weld.said) == (approx(90e6), "bottom", "")
    assert weld(lambda x, y, z: plane(90 - 5 * z), kind=25, z=5).value("max_range") == approx(90e6)
    assert weld(lambda x, y, z: plane(90 - 5 * z), kind=25).value("max_range") == approx(40e6)
    assert weld(lambda x, y, z: plane(90.0)).verdict == "pass" and "one stress for the whole thickness" in weld.said


def test_one_face_of_a_shell_is_named(weld):
    faces = {"stress_top": lambda x, y, z: plane(40.0), "stress_bottom": lambda x, y, z: plane(-90.0)}
    check = weld(faces, stress=PULSE.replace("unit = MPa", 'unit = MPa, field = "stress_top"'))
    assert check.value("max_range") == approx(40e6)
    assert "only the top of the shells" in weld.said and "whole thickness" not in weld.said


def test_a_thickness_that_the_solid_does_not_have_is_a_warning(weld):
    for thickness, warned in ((10, False), (20, False), (14, True)):
        weld(lambda x, y, z: plane(90.0), kind=12, thickness=thickness)
        assert ("does not have the `thickness`" in weld.said) == warned


def test_the_two_meshes_of_the_example_agree_with_each_other_and_with_a_beam():
    record = checker.check(Path(__file__).parents[3] / "examples/welded-bracket", only="toe_on_plate/*", detail="none")
    fine, coarse = (check.value("hot_spot_stress") for check in record.checks)
    assert coarse == approx(fine, rel=0.02)
    # At the far point, the ranges of 1.8 kN on an arm of 57.5 mm and of 0.5 kN on 22 mm bend a section of 60 × 10 mm.
    assert record.checks[0].value("far_across") == approx((1800 * 57.5 / 1000 + 3 + 500 * 22 / 1000) * 1e6, rel=0.03)


def test_a_toe_round_a_tube_and_along_it(run, block):
    points, cells = block(23, (10, 24, 1), (4, 2 * np.pi / 24, 1))
    x, angle = points[:, 0], points[:, 1]
    hoop = np.stack([0 * x, np.sin(angle) ** 2, np.cos(angle) ** 2, 0 * x, -np.sin(angle) * np.cos(angle), 0 * x], 1)
    tensors = plane(100 - x + 10 * np.sin(angle)) + (60 - 20 * angle)[:, None] * hoop
    mesh = block.text(
        np.column_stack([x, 15 * np.cos(angle), 15 * np.sin(angle)]) * [1, 2, 2], cells, 23, {"S": tensors}
    )
    ring = written([(0, 30 * np.cos(a), 30 * np.sin(a)) for a in np.linspace(0, np.pi, 13)])
    text = f"""material m {{ family = steel; ultimate = 490 MPa }}
        component round {{ material = m; thickness = 10 mm; weld_toe = {ring}; away_from_toe = (1, 0, 0) }}
        component seam extends round {{ weld_toe = [(20 mm, 30 mm, 0 mm)]; away_from_toe = (0, 0, 1) }}
        loading l {{ stress = {PULSE} }}
        criterion k {{ method = weld; rules = dnv_2016; detail_class = D; environment = air
          weld_stress = hot_spot; require life >= 1 }}
        check round, seam under l against k"""
    around, seam = run(text, {"a.vtk": mesh}).checks
    assert around.value("hot_spot_across") == approx(110e6, rel=2e-3)
    assert seam.value("hot_spot_across") == approx(60e6, rel=5e-3)


SIGNAL = "[0, 1, 0.2, 0.9, -0.5, 0.4]"


@pytest.mark.parametrize(
    ("stress", "nominal"),
    [
        (f"{A} * history({SIGNAL})", f"history({SIGNAL}, unit = MPa) * 100"),
        (f"{A} * history({SIGNAL}) + {B} * history({SIGNAL}) + {A}", f"history({SIGNAL}, unit = MPa) * 130"),
        (f"{A} * cycle(amplitude = 0.4) + {B} * cycle(amplitude = 1, phase = 90 deg)", "cycle(amplitude = 50 MPa)"),
        (f"{A} * cycle(amplitude = 1) - {B} * cycle(amplitude = 1)", "cycle(amplitude = 70 MPa)"),
        (f"{B} + {A} * blocks(cycle(range = 2, count = 1), cycle(range = 0.6, count = 9))",
         "blocks(cycle(range = 200 MPa, count = 1), cycle(range = 60 MPa, count = 9))"),
        (f"{A} * weibull(max_range = 3, shape = 1, count = 99)", "weibull(max_range = 300 MPa, shape = 1, count = 99)"),
        (f"{A} * weibull(max_range = 3, shape = 1, count = 99) + {B} * 2",
         "weibull(max_range = 300 MPa, shape = 1, count = 99) + 60 MPa"),
        ('nodal(["a.vtk", "b.vtk"], unit = MPa, length_unit = mm)', "history([100, 30], unit = MPa)"),
    ],
)  # fmt: skip
def test_every_form_of_load_gives_what_the_same_stress_does_at_a_point(weld, stress, nominal):
    rules = list(DETAIL)[len(stress) % 3]
    fields = lambda x, y, z: plane(80 + y), lambda x, y, z: plane(30.0)
    more = {"rules": rules, "component": "kt = 1.1; partial_load_factor = 1.2"}
    point, toe = (weld(*fields, stress=load, **more) for load in (nominal, stress))
    notch = weld(*fields, stress=stress, by="notch", **more)
    for check in (toe, notch):
        assert [line.value for line in check.requirements] == approx(
            [line.value for line in point.requirements], rel=1e-5
        )


def test_a_shear_that_varies_beside_a_steady_pull_is_counted(weld):
    stress = f"{A} * history([1, 1, 1, 1]) + {B} * history([1, -1, 1, -1])"
    check = weld(lambda x, y, z: plane(100.0), lambda x, y, z: plane(0.0, 0.0, 60.0), stress=stress, rules="iiw_2016")
    assert check.value("life") == approx(2e6 * (100 / 120) ** 3 / 2)


def test_an_exclusion_and_a_region_take_points_off_the_toe(weld):
    end = "box((-1 mm, 10.1 mm, -1 mm), (1 mm, 21 mm, 1 mm)"
    check = weld(lambda x, y, z: plane(80 + y), component=f'exclude = {end}, reason = "The end is singular.")')
    assert (check.value("max_range"), check.value("excluded_peak")) == approx((90e6, 100e6))
    assert weld(lambda x, y, z: plane(80 - y), component=f"region = {end})").value("max_range") < 70e6
    assert "no check covers 3 of the 5 points of the weld toe" in weld.said


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"size": 5}, "too coarse"),
        ({"size": 15, "rules": "dnv_2016"}, "too coarse"),
        ({"away": [(-1, 0, 0)]}, "has no plate"),
        ({"toe": [(22, 0, 0), (22, 20, 0)]}, "has no plate"),
        ({"toe": [(0, 0, 0), (0, 25, 0)]}, "on no surface"),
        ({"kind": 12, "z": 7.5}, "on no surface"),
        ({"away": [(1, 0, 2)]}, "on no surface"),
        ({"away": [(0, 1, 0)]}, "points along the toe"),
        ({"away": [(0, 0, 0)]}, "none is zero"),
        ({"stress": PULSE.replace(", length_unit = mm", "")}, "give `length_unit`"),
        ({"stress": PULSE.replace("= mm", "= um")}, "on no surface"),
        ({"by": "nominal"}, "needs a `weld_stress`"),
        ({"stress": f"{A} * cycle(amplitude = 2.8)"}, "range limit"),
        ({"a": lambda x, y, z: [0, 0, 100, 0, 0, 0]}, "not in the model's axes"),
    ],
)
def test_what_is_refused(weld, changes, words):
    assert weld(**{"a": lambda x, y, z: plane(100.0), **changes}).verdict == "error"
    assert words in weld.said


@pytest.mark.parametrize(("rules", "detail"), [("iiw_2016", 'note = ""'), ("dnv_2016", "environment = air")])
def test_a_notch_stress_has_its_own_curve(weld, rules, detail):
    field = lambda x, y, z: plane(400 * (x == 3), 0.0, 150 * (x == 3)) + plane(700 * (x == 30))  # noqa: E731
    region = "region = box((0 mm, 0 mm, 0 mm), (6 mm, 20 mm, 0 mm))"
    check = weld(field, by="notch", rules=rules, detail=detail, component=region)
    assert check.value("life") == approx(2e6 * (225 / 450) ** 3, rel=2e-3)


def test_many_small_cycles_that_the_iiw_passes_over_are_a_warning(weld):
    def said(along):
        blocks = "blocks(cycle(range = {}, count = 1), cycle(range = {}, count = 100))"
        stress = f"{A} * {blocks.format(1, 0.1)} + {B} * {blocks.format(0.1, along)}"
        weld(lambda x, y, z: plane(100.0), lambda x, y, z: plane(0.0, 100.0), stress=stress, rules="iiw_2016")
        return "more than 60° from square" in weld.said

    # 2e6 (100/95)³ / 100 repetitions.
    assert said(0.95) and "23327" in weld.said.replace(",", "")
    assert not said(0.2)


def test_a_limit_on_the_stress_of_the_unit_load_case_is_refused(weld):
    def limited(name):
        by = f"hot_spot; require {name} <= 120 MPa"
        return weld(lambda x, y, z: plane(100.0), stress=f"{A} * cycle(range = 1.9)", by=by)

    assert limited("hot_spot_stress").verdict == "error" and "for a factor of 1" in weld.said
    check = limited("weld_range")
    assert (check.verdict, check.value("weld_range")) == ("fail", approx(190e6))


def test_toes_from_a_table(run, block):
    points, cells = block(9, (10, 2, 1), (3, 10, 10))
    files = {
        "a.vtk": block.text(points, cells, 9, {"stress": plane(100 - 2 * points[:, 0])}),
        "toes.csv": "name,weld_toe,away_from_toe\n"
        f'left,"{written([(0, 0, 0), (0, 20, 0)])}","(1, 0, 0)"\n'
        f'right,"{written([(30, 0, 0), (30, 20, 0)])}","[(-1, 0, 0), (-1, 0, 0)]"\n',
    }
    text = f"""material m {{ family = steel; ultimate = 490 MPa }}
        component toes from "toes.csv" {{ material = m; thickness = 10 mm; {DETAIL["dnv_2016"]} }}
        loading l {{ stress = {PULSE} }}
        criterion k {{ method = weld; rules = dnv_2016; weld_stress = hot_spot; require life >= 1 }}
        check toes under l against k"""
    assert [check.value("direct_range") for check in run(text, files, detail="none").checks] == approx([100e6, 40e6])


@pytest.mark.parametrize(
    ("units", "end", "near"), [("si", "20, 0) mm", "4 mm"), ("us", "0.787402, 0) in", "0.1575 in")]
)
def test_points_are_named_in_the_projects_units(weld, units, end, near):
    assert weld(lambda x, y, z: plane(100 + y), units=units).site.startswith(f"the toe at (0, {end}")
    weld(lambda x, y, z: plane(100 + y), toe=[(28, 0, 0), (28, 20, 0)], units=units)
    assert f"{near} from the toe" in weld.said


def test_a_factor_for_bending_needs_the_kind_of_the_fe_stress(weld):
    factors = "kt_axial = 1.2; kt_bending = 1.5"
    assert weld(lambda x, y, z: plane(100.0), component=factors).verdict == "error"
    assert "`kt_bending` is given" in weld.said
    check = weld(lambda x, y, z: plane(100.0), component=f"{factors}; load_type = bending")
    assert check.value("life") == approx(2e6 / 1.5**3)


def turning(phase):
    return f"{A} * cycle(range = 1) + {B} * cycle(range = 1, phase = {phase} deg)"


@pytest.mark.parametrize("by", ["hot_spot", "notch"])
@pytest.mark.parametrize(
    ("stress", "shear", "warned"),
    [
        (turning(90), 16, True),
        (turning(90), 14, False),
        (turning(180), 80, False),
        (f"{A} * cycle(range = 1) + {B}", 80, False),
        (f"{A} * history([0, 1, 0, 0]) + {B} * history([0, 0, 0, 1])", 80, True),
        (f"{A} * history([0, 1, 0, 0.5]) + {B} * history([1, 0, 1, 0.5])", 80, False),
    ],
    ids=range(6),
)
def test_the_iiw_warns_of_stresses_out_of_proportion(weld, by, stress, shear, warned):
    # The critical point, at y = 0, has no shear.
    fields = (lambda x, y, z: plane(100 - y), lambda x, y, z: plane(0, 0, shear * y / 20))
    assert weld(*fields, stress=stress, rules="iiw_2016", by=by, size=3 if by == "hot_spot" else 30).verdict == "pass"
    assert ("do not vary in proportion" in weld.said) == warned


@pytest.mark.parametrize("by", ["hot_spot", "notch"])
def test_a_comparison_value_lowers_the_curve_of_a_local_stress(weld, by):
    fields = (lambda x, y, z: plane(100), lambda x, y, z: plane(0, 0, 30))
    check = weld(*fields, stress=turning(90), rules="iiw_2016", by=by, criterion="comparison_value = 0.5")
    assert (100 / (100 * (2e6 / check.value("life")) ** (1 / 3))) ** 2 == pytest.approx(0.5, rel=1e-4)
    assert "do not vary in proportion" not in weld.said
