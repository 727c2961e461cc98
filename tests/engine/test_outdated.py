"""A given value must not hide a later change of what its rule reads."""

import math

import pytest

import checker

BAR = "material = aisi_1050_cd; section = round; diameter = 30 mm; surface = machined"
SHOULDER = f"{BAR}; notch = shoulder; large_diameter = 36 mm; notch_radius = 3 mm"
BOLT = 'element = bolt; material = bolt_10_9; thread = "M16"; preload = 80 kN'
JOINT = f"{BOLT}; thread_making = rolled; clamped = [(50 mm, 207 GPa)]; shank_length = 20 mm; joint_constant = 0.45"
BENT, PULLED = "moment = cycle(amplitude = 100 N*m); rotating = true", "force = cycle(min = 5 kN, max = 20 kN)"
BOOK = "rules = shigley_11; mean_stress = goodman; design_life = infinite; require safety_load >= 1"
BESIDE_THE_POINT = "no check uses", "the joint separates"


def family(parent, *children):
    blocks = "".join(
        f"component c{n} extends p {{ {child} }}\ncheck c{n} under l against k\n" for n, child in enumerate(children)
    )
    load = PULLED if "bolt" in parent else BENT
    return f"component p {{ {parent} }}\nloading l {{ {load} }}\ncriterion k {{ {BOOK} }}\n{blocks}"


def said(record):
    assert record.verdict != "error", record.diagnostics
    return [found.message for found in record.diagnostics if not found.message.startswith(BESIDE_THE_POINT)]


@pytest.mark.parametrize(
    ("parent", "child", "words"),
    [
        (f"{BAR}; section_modulus = 2650 mm^3", "diameter = 24 mm", "`section_modulus` of component p was given"),
        (f"{BAR}; size_factor = 0.95", "diameter = 60 mm", "before `diameter` changed"),
        (f"{SHOULDER}; kt = 1.65", "notch_radius = 1 mm", "before `notch_radius` changed"),
        (f"{SHOULDER}; kf = 1.55", "notch_radius = 1 mm", "before `notch_radius` changed"),
        (f"{BAR}; notch_radius = 3 mm; kt = 1.65", "notch_radius = 1 mm", "before `notch_radius` changed"),
        (f"{SHOULDER}; kt = 1.65", "notch_radius = 0.1 mm", "before `notch_radius` changed"),
        (f"{BAR}; notch = ring_groove; notch_radius = 0.3 mm; kt = 4", "notch_radius = 0.1 mm", "`notch_radius`"),
        (f"{BAR}; size_factor = 0.86", "diameter = 400 mm", "before `diameter` changed"),
        (f"{BAR}; fatigue_limit = 340 MPa", "material = aisi_1020_hr", "before `ultimate` changed"),
        (f"{BAR}; ultimate = 720 MPa", "material = aisi_1020_hr", "before `material` changed"),
        (f"{BOLT}; joint_constant = 0.2; component_limit = 150 MPa", "material = bolt_8_8", "`component_limit` of"),
        (JOINT, "shank_length = 22 mm", "displaces the inherited `joint_constant`"),
    ],
)
def test_a_value_that_is_left_behind_is_a_warning(run, parent, child, words):
    (message,) = said(run(family(parent, child)))
    assert words in message


@pytest.mark.parametrize(
    ("parent", "child"),
    [
        (f"{BAR}; section_modulus = 2650 mm^3", "diameter = 36 mm"),
        (f"{BAR}; section_modulus = 2650 mm^3", "diameter = 24 mm; section_modulus = 2650 mm^3"),
        (f"{BAR}; section_modulus = 0.11 * diameter^3", "diameter = 24 mm"),
        (f"{SHOULDER}; kt = 1.65", "notch_radius = 80 mm"),
        (f"{SHOULDER}; kt = 1.65", "diameter = 25 mm; large_diameter = 30 mm; notch_radius = 2.5 mm"),
        (f"{BAR}; size_factor = 0.7", "diameter = 60 mm"),
        (f"{BAR}; kf = 2", "diameter = 24 mm; material = aisi_1020_hr"),
        (f"{BAR}; notch_radius = 3 mm; kt = 1.65", "notch_radius = 4 mm"),
        (f"{BAR}; notch_radius = 3 mm; kt = 1.65", "notch_radius = 1 mm; kt = 2.2"),
        ("material = aisi_1050_cd; section = round; surface = ground; size_factor = 0.95", "diameter = 60 mm"),
    ],
)
def test_a_value_that_still_holds_is_none(run, parent, child):
    assert said(run(family(parent, child))) == []


def test_a_batch_warns_of_those_checks_alone_that_it_concerns(run):
    sizes = (20, 21, 22, 23, 24, 31, 32, 33, 34, 35)
    record = run(family(f"{BAR}; section_modulus = 2650 mm^3", *(f"diameter = {d} mm" for d in sizes)))
    (found,) = record.diagnostics
    hidden = {f"c{n}/l/k" for n, d in enumerate(sizes) if math.pi * d**3 / 32 < 2650}
    assert set(found.checks) == hidden


@pytest.mark.parametrize(
    ("overrides", "count"),
    [({"p.diameter": "24 mm"}, 1), ({"d": "24 mm"}, 1), ({"d": "24 mm", "p.section_modulus": "2000 mm^3"}, 0)],
)
def test_set_is_a_change_within_one_block(run, overrides, count):
    spec = family(f"{BAR.replace('30 mm', 'd')}; section_modulus = 2650 mm^3")
    assert len(said(run(f"let d = 30 mm\n{spec}check p under l against k", overrides=overrides))) == count


def test_set_cannot_sharpen_a_notch_in_silence(run):
    spec = family(f"{BAR}; notch_radius = 3 mm; kt = 1.65") + "check p under l against k"
    (message,) = said(run(spec, overrides={"p.notch_radius": "0.3 mm"}))
    assert "before `notch_radius` changed" in message


def test_a_batch_tells_the_radii_apart_on_both_sides_of_a_fits_range(run):
    radii = (0.05, 0.08, 0.1, 0.12, 0.5, 1, 3, 4, 5, 40, 50, 60)
    record = run(family(f"{SHOULDER}; kt = 1.65", *(f"notch_radius = {r} mm" for r in radii)))
    warned = {check for found in record.diagnostics if found.code == "outdated-input" for check in found.checks}
    assert warned == {f"c{n}/l/k" for n, r in enumerate(radii) if r < 3}


SHAFT = f"""
    let d = 20 mm; let r = 2 mm; let factor = 1.7
    component p {{
      element = shaft; material = aisi_1050_cd; surface = machined; rotating = true; bearings = [0 mm, 300 mm]
      size_factor = 0.9
      segments = [
        segment(length = 100 mm, diameter = d),
        segment(length = 200 mm, diameter = 1.2 * d, fillet = r, kt_bending = factor),
      ]
      stations = [station(at = 200 mm, surface_factor = 0.8)]
    }}
    component c extends p {{ CHILD }}
    loading l {{ applied = [point_load(at = 150 mm, force_y = 1 kN)] }}
    criterion k {{ {BOOK} }}
    check c under l against k
"""
THICK = "segments = [segment(length = 300 mm, diameter = 150 mm)]"


@pytest.mark.parametrize(
    ("child", "overrides", "names"),
    [
        (THICK, {}, {"size_factor"}),
        (f"{THICK}; size_factor = 0.9", {}, set()),
        ("segments = [segment(length = 300 mm, diameter = 24 mm)]", {}, set()),
        ("ultimate = 1200 MPa", {}, {"surface_factor"}),
        ("", {"r": "0.3 mm"}, {"kt_bending"}),
        ("", {"r": "0.3 mm", "factor": "2.6"}, set()),
        ("", {"r": "3 mm"}, set()),
        ("", {"d": "100 mm"}, {"size_factor", "kt_bending"}),
    ],
)
def test_a_shafts_values_do_not_hide_a_change_of_its_sections(run, child, overrides, names):
    messages = said(run(SHAFT.replace("CHILD", child), overrides=overrides))
    assert {message.split("`")[1] for message in messages if "hides that change" in message} == names


@pytest.mark.parametrize("child", ["shank_length = 2 cm", "shank_length = shank", "clamped = [(5 cm, 207000 MPa)]"])
def test_the_same_value_in_other_words_is_no_change(run, child):
    record = run("let shank = 20 mm\n" + family(JOINT, child))
    assert (record.checks[0].value("joint_constant"), said(record)) == (0.45, [])


OLD, NEW = "curve_coefficient = 900 MPa; curve_exponent = -0.1", "curve_points = [(1e3, 500 MPa), (1e7, 150 MPa)]"


@pytest.mark.parametrize(
    ("parent", "child", "warns"),
    [
        (OLD, NEW, True),
        (OLD, "curve_coefficient = 1200 MPa; curve_exponent = -0.12", True),
        (OLD, f"{NEW}; curve_ratio = 0", False),
        ("", NEW, False),
    ],
)
def test_a_new_curve_does_not_take_the_old_ones_ratio_in_silence(run, parent, child, warns):
    record = run(f"""
        material old {{ ultimate = 1200 MPa; yield = 1000 MPa; curve_ratio = 0; {parent} }}
        material new extends old {{ {child} }}
        component c {{ material = new }}
        loading l {{ stress = cycle(amplitude = 300 MPa) }}
        criterion k {{ mean_stress = goodman; require life >= 1 }}
        check c under l against k
    """)
    assert any("inherited `curve_ratio`" in message for message in said(record)) == warns


@pytest.mark.parametrize(("hours", "kinds"), [(1, ["eased input"]), (9, [])])
def test_diff_calls_out_a_shorter_psd(tmp_path, hours, kinds):
    for name, duration in (("old", 4), ("new", hours)):
        (tmp_path / f"{name}.fat").write_text(
            f"""
            component c {{ material = aisi_4340 }}
            loading l {{ stress = psd([(10 Hz, 100 MPa^2/Hz), (200 Hz, 100 MPa^2/Hz)], between = log) }}
            loading timed extends l {{ duration = {duration} h }}
            criterion k {{ mean_stress = goodman; spectral_method = dirlik; require life >= 1 }}
            check c under timed against k
            """,
            encoding="utf-8",
        )
    difference = checker.diff(tmp_path / "old.fat", tmp_path / "new.fat")
    assert difference.exit_status < 2
    assert [found.kind for found in difference.changes[0].callouts] == kinds


def test_diff_calls_out_an_eased_setting_of_the_loading(tmp_path):
    for name, method in (("old", "narrow_band"), ("new", "dirlik")):
        (tmp_path / f"{name}.fat").write_text(
            f"""
            component c {{ material = aisi_4340 }}
            loading l {{
              stress = psd([(10 Hz, 100 MPa^2/Hz), (200 Hz, 100 MPa^2/Hz)], between = log)
              duration = 1 h; spectral_method = {method}
            }}
            criterion k {{ require life >= 1 }}
            check c under l against k
            """,
            encoding="utf-8",
        )
    (change,) = checker.diff(tmp_path / "old.fat", tmp_path / "new.fat").changes
    assert [found.kind for found in change.callouts] == ["eased input"]
