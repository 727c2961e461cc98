"""Regions and exclusions, on a bar of 6 × 2 × 2 bricks whose stress falls along it and is highest inside."""

import numpy as np
import pytest
from pytest import approx

from checker.report.diff.callouts import callouts

LOADING = 'loading l { stress = nodal("bar.vtk", unit = MPa, length_unit = mm) * cycle(amplitude = 1) }\n'
JUDGED = "criterion k { reduction = abs_max_principal; design_life = 1e5; require safety_life >= 1 }\n"
SUPPORT = 'box(min = (0 mm, 0 mm, 0 mm), max = ({} mm, 20 mm, 20 mm), reason = "It is clamped.")'


@pytest.fixture
def bar(run, block):
    points, cells = block(12, (6, 2, 2), 10)
    on_the_axis = (points[:, 1] == 10) & (points[:, 2] == 10) & (points[:, 0] % 60 > 0)
    tensors = np.outer(700 - 5 * points[:, 0] + 100 * on_the_axis, np.eye(6)[0])
    parts = {"part": [1 + (points[cell, 0].mean() > 30) for cell in cells]}
    files = {"bar.vtk": block.text(points, cells, 12, {"stress": tensors}, parts), "ids.txt": "node\n5\n6\n"}

    def bar(*components, loading=LOADING, judged=JUDGED, **options):
        text = "".join(
            f"component c{n} {{ material = aisi_4340; {fields} }}\ncheck c{n} under l against k\n"
            for n, fields in enumerate(components)
        )
        return run(text + loading + judged, files, **{"detail": "none", **options})

    return bar


def messages(record, severity):
    return " ".join(found.message for found in record.diagnostics if found.severity == severity)


@pytest.mark.parametrize(
    ("fields", "count", "amplitude"),
    [
        ("", 63, 750),
        ("surface_only = true", 58, 700),
        ("surface_only = false", 63, 750),
        ("region = box((2 cm, 0 mm, 0 mm), (1 m, 1 in, 1 in))", 45, 700),
        ("region = sphere(centre = (60 mm, 0 mm, 0 mm), radius = 10 mm)", 4, 450),
        ("region = nodes([4, 5])", 2, 500),
        ('region = nodes("ids.txt")', 2, 450),
        ('region = [nodes("ids.txt"), nodes([3, 5])]', 3, 550),
        ('region = part("PART", value = 2)', 36, 650),
        ('region = "part = 2"; surface_only = true', 33, 550),
        (f"exclude = {SUPPORT.format(10)}", 45, 700),
        (f'exclude = [{SUPPORT.format(0)}, set("part", value = 1, reason = "Another part.")]', 27, 600),
    ],
)
def test_the_nodes_that_are_judged(bar, fields, count, amplitude):
    (check,) = (record := bar(fields)).checks
    assert messages(record, "error") == "" and check.set_aside == ()
    assert (check.value("node_count"), check.value("amplitude")) == (count, approx(amplitude * 1e6))


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ("region = box((70 mm, 0 mm, 0 mm), (80 mm, 1 mm, 1 mm))", "no node"),
        ("region = [nodes([1]), sphere((70 mm, 0 mm, 0 mm), 1 mm)]", "no node"),
        ("region = []", "no node"),
        ("region = nodes([1, 999])", "no node 999"),
        ('region = set("fillet")', "no set or part `fillet`"),
        ("region = elements([1])", "name no element"),
        ("region = 3", "must be `box"),
        ("region = box((0, 0, 0), (1, 1, 1))", "a length"),
        ("region = box((1 mm, 0 mm, 0 mm), (0 mm, 1 mm, 1 mm))", "below its `min` in x"),
        ("exclude = nodes([1])", "needs a `reason`"),
        ('exclude = [nodes([1], reason = "Why."), nodes([2], reason = " ")]', "needs a `reason`"),
        (f"exclude = {SUPPORT.format(60)}", "no node"),
    ],
)
def test_what_is_refused(bar, fields, words):
    assert words in messages(record := bar(fields), "error") and record.verdict == "error"


def test_a_box_needs_the_unit_of_length(bar):
    record = bar(f"exclude = {SUPPORT.format(0)}", loading=LOADING.replace(", length_unit = mm", ""))
    assert "give `length_unit`" in messages(record, "error")


def test_the_sheet_gives_the_reason_and_the_worst_stress_that_is_hidden(bar):
    steady = ' + 0.1 * nodal("bar.vtk", unit = MPa) }'
    record = bar(f"exclude = {SUPPORT.format(10)}", loading=LOADING.replace(" }", steady), detail="all",
                 judged=JUDGED.replace("{", "{ mean_stress = swt;"))  # fmt: skip
    (check,) = record.checks
    (row,) = next(exhibit for exhibit in check.exhibits if exhibit.title.startswith("Excluded")).rows
    assert row[1:3] == ("It is clamped.", 18) and row[4] == check.value("excluded_peak") == approx(1.1 * 750e6)


def test_an_exclusion_that_hides_nothing_is_a_warning(bar):
    assert "holds no node" in messages(bar('exclude = nodes([999], reason = "Why.")'), "warning")


def test_nodes_that_no_check_covers_are_a_warning(bar):
    first, second = (f'region = part("part", value = {number})' for number in (1, 2))
    assert "no check covers 27 of the 63 nodes" in messages(bar(first), "warning")
    assert bar(first, strict=True).verdict != "pass"
    for components in ((first, second), (first, ""), (f"{first}; exclude = {SUPPORT.format(0)}", second)):
        assert messages(bar(*components), "warning") == ""
    assert messages(bar(first, second, only="c0/*"), "warning") == ""


def test_a_field_holds_each_region_on_the_one_mesh(bar, tmp_path):
    record = bar("region = nodes([4, 5])", "region = nodes([6])", field=tmp_path / "out.csv")
    assert [line.split(",")[1] for line in (tmp_path / "out.csv").read_text().split()[-3:]] == ["4", "5", "6"]
    record = bar("region = nodes([4, 5])", "region = nodes([6])", field=tmp_path / "out.vtu")
    assert messages(record, "error") == ""


@pytest.mark.parametrize(
    ("old", "new", "kinds"),
    [
        ("", f"exclude = {SUPPORT.format(0)}", ["new exclusion"]),
        (f"exclude = {SUPPORT.format(0)}", f"exclude = {SUPPORT.format(10)}", ["larger exclusion"]),
        (f"exclude = {SUPPORT.format(10)}", f"exclude = {SUPPORT.format(0)}", []),
        (f"exclude = {SUPPORT.format(10)}", f"exclude = {SUPPORT.format(10)}", []),
        ('exclude = nodes([5, 6], reason = "A")', 'exclude = nodes([29], reason = "A")', ["changed exclusion"]),
        ("", "region = nodes([4, 5])", ["smaller region"]),
        ("region = nodes([4, 5])", "region = nodes([4])", ["smaller region"]),
        ("region = nodes([4])", "region = nodes([5, 6])", ["changed region"]),
        ("region = nodes([4])", "region = nodes([3, 4])", []),
        ("", "surface_only = true", ["smaller region"]),
    ],
)
def test_a_comparison_calls_out_what_is_newly_left_out(bar, old, new, kinds):
    assert [found.kind for found in callouts(bar(old).checks[0], bar(new).checks[0], "si")] == kinds


def test_a_comparison_calls_out_a_smaller_model_and_a_shorter_run(run):
    def check(nodes, steps):
        rows = "".join(f"{step},{n},{300 * (-1) ** step},0,0,0,0,0\n" for step in (1, 2, 3) for n in range(nodes))
        text = f"""component c {{ material = aisi_4340 }}
            loading l {{ stress = nodal("a.csv", unit = MPa, steps = {steps}) }}
            criterion k {{ reduction = critical_plane; mean_stress = swt; require life >= 1 }}
            check c under l against k"""
        return run(text, {"a.csv": "step,node,sxx,syy,szz,sxy,syz,sxz\n" + rows}).checks[0]

    whole, less = check(3, "all"), check(2, "(1, 2)")
    assert [found.kind for found in callouts(whole, less, "si")] == ["smaller model", "shorter run"]
    assert not list(callouts(less, whole, "si"))


def test_a_border_is_as_sharp_far_from_the_origin(run, block):
    points, cells = block(12, (6, 2, 2), 10)
    file = block.text(points + np.array([2e6, 0, 0]), cells, 12, {"stress": np.full((len(points), 6), 50.0)})
    text = 'component c { material = aisi_4340; exclude = sphere((2000 m, 0 m, 0 m), 1 mm, reason = "A point") }\n'
    record = run(f"{text}{LOADING}{JUDGED}check c under l against k", {"bar.vtk": file})
    assert record.checks[0].value("excluded_count") == 1


def test_a_name_of_both_nodes_and_elements_must_say_which(run, block):
    points, cells = block(12, (2, 1, 1), 10)
    file = block.text(points, cells, 12, {"stress": np.full((len(points), 6), 50.0)})
    deck = "*ELEMENT, TYPE=S3, ELSET=FIX\n1, 1, 2, 3\n*NSET, NSET=FIX\n1\n*NSET, NSET=SAME, ELSET=FIX\n"

    def judged(name):
        text = f'component c {{ material = aisi_4340; region = set("{name}", deck = "a.inp") }}\n'
        return run(f"{text}{LOADING}{JUDGED}check c under l against k", {"bar.vtk": file, "a.inp": deck})

    assert "a set of nodes and also one of elements" in messages(judged("fix"), "error")
    assert [judged(name).checks[0].value("node_count") for name in ("NSET=fix", "ELSET=FIX", "same")] == [1, 3, 3]


@pytest.mark.parametrize("stress", ['nodal(["a.vtk", "b.vtk"], unit = MPa)', "$a * cycle(amplitude = 1) + $b"])
def test_equal_ids_at_other_places_are_refused(run, block, stress):
    points, cells = block(12, (6, 2, 2), 10)
    stress = stress.replace("$a", 'nodal("a.vtk", unit = MPa)').replace("$b", 'nodal("b.vtk", unit = MPa)')
    text = f"""component c {{ material = aisi_4340 }}
        loading l {{ stress = {stress} }}
        criterion k {{ reduction = critical_plane; mean_stress = swt; require life >= 1 }}
        check c under l against k"""
    for other, refused in ((points[::-1], True), (points[:, [1, 0, 2]], True), (points / 25.4 + 7, False)):
        sets = {"a.vtk": (points, 50.0), "b.vtk": (other, 9.0)}
        files = {name: block.text(at, cells, 12, {"S": np.full((63, 6), size)}) for name, (at, size) in sets.items()}
        assert ("at different places" in messages(run(text, files), "error")) == refused


def test_without_fe_results_a_region_is_set_aside(bar):
    (check,) = bar("region = nodes([1])", loading="loading l { stress = cycle(amplitude = 300 MPa) }\n").checks
    assert "no FE results" in next(entry.reason for entry in check.set_aside if entry.name == "region")


def test_parts_that_share_ids_and_a_unit_of_length_in_the_headings(run):
    rows = "".join(
        f"{part},{node},{node},0,{s},0,0,0,0,0\n" for part, node, s in (("A", 1, 9), ("A", 2, 8), ("B", 1, 7))
    )
    files = {"a.csv": "Part,Node,x [in],y [in],sxx,syy,szz,sxy,syz,sxz\n" + rows}

    def checked(region, more=""):
        loading = f'loading l {{ stress = nodal("a.csv", unit = MPa{more}) * cycle(amplitude = 1) }}\n'
        text = f"component c {{ material = aisi_4340; region = {region} }}\ncheck c under l against k\n"
        return run(text + loading + JUDGED, files, detail="none")

    for region, amplitude in (('part("b")', 7), ('nodes([1], part = "B")', 7), ("sphere((51 mm, 0 m, 0 m), 1 mm)", 8)):
        assert checked(region).checks[0].value("amplitude") == approx(amplitude * 1e6)
    assert "several parts" in messages(checked("nodes([1])"), "error")
    assert "disagree" in messages(checked('part("b")', ", length_unit = mm"), "error")


def test_a_static_check_does_not_cover_for_the_fatigue_checks(bar):
    static = """criterion s { method = static; require safety_yield >= 1 }
        component whole { material = aisi_4340 }
        check whole under l against s
    """
    first = 'region = part("part", value = 1)'
    assert "no fatigue check covers 27 of the 63" in messages(bar(first, judged=JUDGED + static), "warning")
    assert messages(bar(first, "", judged=JUDGED + static), "warning") == ""


def test_a_limit_on_the_stress_of_the_unit_load_case_is_a_warning(bar):
    judged = JUDGED.replace("}", "; mean_stress = goodman; require node_principal_max <= 800 MPa }")
    for factor, warned in (("min = 0, max = 1.2", True), ("min = 0, max = 1", False)):
        record = bar("", loading=LOADING.replace("amplitude = 1", factor), judged=judged)
        assert ("for a factor of 1" in messages(record, "warning")) == warned


@pytest.mark.parametrize(
    ("first", "outcome"), [("", "give `length_unit`"), (", length_unit = mm", "disagree"), (", length_unit = in", 550)]
)
def test_a_unit_of_length_is_not_lent_to_a_file_in_another(run, first, outcome):
    def table(scale, stress):
        rows = "".join(f"{x + 1},{x / scale},0,0,{stress * (600 - 5 * x)},0,0,0,0,0\n" for x in range(0, 101, 10))
        return f"node,x,y,z,sxx,syy,szz,sxy,syz,sxz\n{rows}"

    text = f"""component c {{
      material = aisi_4340; exclude = sphere(centre = (0 mm, 0 mm, 0 mm), radius = 2 mm, reason = "The support.")
    }}
    loading l {{ stress = nodal("in.csv", unit = MPa{first}) + nodal("mm.csv", unit = MPa, length_unit = mm) }}
    criterion k {{ method = static; require peak_stress <= 400 MPa }}
    check c under l against k"""
    record = run(text, {"in.csv": table(25.4, 1), "mm.csv": table(1, 0)})
    if isinstance(outcome, str):
        assert outcome in messages(record, "error")
    else:
        assert record.checks[0].value("peak_stress") == pytest.approx(outcome * 1e6)


@pytest.mark.parametrize(
    ("fields", "written", "missing"),
    [
        ('region = part("STEEL")', 8, None),
        ('region = part("STEEL")', 5, 3),
        ("", 8, None),
        ("", 5, 3),
        ("surface_only = true", 5, 3),
        ("region = box((0 mm, 0 mm, 0 mm), (1 mm, 1 mm, 0 mm))", 4, None),
        ("region = sphere((0 mm, 0 mm, 0 mm), 1.5 mm)", 4, 3),
        ("region = nodes([1, 2, 3, 4])", 4, None),
        ('exclude = box((0 mm, 0 mm, 1 mm), (1 mm, 1 mm, 1 mm), reason = "A grip.")', 4, None),
        ('exclude = nodes([8], reason = "A grip.")', 5, 2),
    ],
)
def test_a_part_with_stresses_at_only_some_nodes_is_a_warning(run, fields, written, missing):
    """CalculiX writes the whole mesh under `*EL FILE, NSET=…`, and the stresses of that set alone."""
    corners = [(x, y, z) for z in (0, 1) for x, y in ((0, 0), (1, 0), (1, 1), (0, 1))]
    corners += [(0, 0, -1), (0, -1, 0)]  # The end of a spring, and a reference node.

    def rows(values):
        return [f" -1{n:10}" + "".join(f"{value:12.5E}" for value in row) for n, row in enumerate(values, 1)]

    lines = [
        *("    1C", "    1UMAT    1STEEL", f"    2C{10:30}{1:38}", *rows(corners), " -3"),
        *(f"    3C{2:30}{1:38}", f" -1{1:10}    1    0    1", " -2" + "".join(f"{n:10}" for n in range(1, 9))),
        *(f" -1{2:10}   11    0    2", f" -2{1:10}{9:10}", " -3"),
        f"  100CL  101 1.000000000{written:12}                     0    1           1",
        " -4  STRESS      6    1",
        *(f" -5  S{axes}         1    4    1    1" for axes in ("XX", "YY", "ZZ", "XY", "YZ", "ZX")),
        *(*rows([(100, 0, 0, 0, 0, 0)] * written), " -3", " 9999"),
    ]
    text = f"component c {{ material = aisi_4340; {fields} }}\ncheck c under l against k\n"
    record = run(text + LOADING.replace("bar.vtk", "cube.frd") + JUDGED, {"cube.frd": "\n".join(lines) + "\n"})
    assert record.checks[0].value("node_count") == written
    assert "may be wrong" not in messages(record, "warning")
    gaps = [found.message for found in record.diagnostics if found.code == "partial-region"]
    assert [f"at {missing} of its nodes" in gap for gap in gaps] == [True] * bool(missing)
