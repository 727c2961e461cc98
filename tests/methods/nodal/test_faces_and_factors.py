"""Files that hold one face of a shell or name another unit, and notch factors that cannot act."""

import pytest
from pytest import approx

STEEL = "family = steel; ultimate = 600 MPa; yield = 400 MPa"
WELD = "method = weld; rules = iiw_2016; design_life = 1e6; require damage <= 1"
TABLE = "node,sxx,syy,sxy\n1,100,0,0\n"


def listing(side, node=1, step=1):
    return (
        f" PRINT S    NODAL SOLUTION PER NODE\n LOAD STEP= {step}  SUBSTEP= 1\n SHELL NODAL RESULTS ARE AT {side}\n"
        f" NODE SX SY SZ SXY SYZ SXZ\n {node} 100. 0. 0. 0. 0. 0.\n"
    )


@pytest.fixture
def said(run):
    """The messages of a run with one check for each loading, in which `$0` is the first file."""

    def said(files, loadings=("$0",), component="", arguments=""):
        text = f"component c {{ material = aisi_4340; {component} }}\n"
        text += "criterion k { reduction = abs_max_principal; require life >= 1 }\n"
        for number, stress in enumerate(loadings):
            for n in range(len(files)):
                stress = stress.replace(f"${n}", f'nodal("{n}.txt", unit = MPa{arguments}) * cycle(amplitude = 1)')
            text += f"loading l{number} {{ stress = {stress} }}\ncheck c under l{number} against k\n"
        record = run(text, {f"{n}.txt": content for n, content in enumerate(files)}, detail="none")
        assert record.verdict == "pass"
        return " ".join(found.message for found in record.diagnostics)

    return said


@pytest.mark.parametrize(
    ("text", "arguments"),
    [
        (listing("TOP"), ""),
        (listing("BOTTOM") + listing("TOP", step=2), ", step = 2"),
        ("node,layer,sxx,syy,sxy\n1,Top,100,0,0\n", ""),
        ("node,sxx_top,syy_top,sxy_top\n1,100,0,0\n", ""),
        ("Layer: top\n" + TABLE, ""),
    ],
    ids=range(5),
)
def test_one_face_alone(said, text, arguments):
    assert "no check covers their bottom" in said([text], arguments=arguments)


@pytest.mark.parametrize("text", [listing("TOP/BOTTOM"), listing("TOP") + listing("BOTTOM")], ids=range(2))
def test_both_faces_in_one_listing(said, text):
    assert not said([text])


def test_the_other_face_in_a_check_of_its_own(said):
    assert not said([listing("TOP"), listing("BOTTOM")], ["$0", "$1"])
    assert "no check covers their top" in said([listing("TOP"), listing("BOTTOM", node=2)], ["$0", "$1"])


def test_a_top_added_to_a_bottom(said):
    assert "is added to their bottom" in said([listing("TOP"), listing("BOTTOM")], ["$0 + $1"])


@pytest.mark.parametrize("title", ["Units: psi", "Stress [psi]", "Stresses in psi", "# Unit system: in, lbf, psi"])
def test_a_title_with_another_unit(said, title):
    assert "speaks of psi" in said([f"{title}\n{TABLE}"])


@pytest.mark.parametrize("title", ["Units: N/mm2", "Units: mm, MPa, GPa", "Pressure units: bar", "Yield stress [ksi]"])
def test_a_title_that_does_not_contradict(said, title):
    assert not said([f"{title}\n{TABLE}"])


def test_a_factor_for_bending_without_the_kind_of_stress(said):
    factors = "kt_axial = 1.1; kt_bending = 2"
    assert "give `load_type`" in said([TABLE], component=factors)
    assert "give `load_type`" not in said([TABLE], component=f"{factors}; load_type = bending")


@pytest.mark.parametrize("factor", ["kt", "kf"])
def test_a_welds_factor_on_a_local_shear(one, factor):
    detail = f"detail_category = 100 MPa; shear_category = 100 MPa; {factor} = 1.5"
    record = one("stress_xy = cycle(range = 100 MPa)", WELD, detail, STEEL)
    assert record.verdict == "error" and f"`{factor}` is given" in record.diagnostics[0].message
    check = one("shear = cycle(range = 100 MPa)", WELD, detail, STEEL).checks[0]
    assert check.value("damage") == approx(1.5**5 / 2)


@pytest.mark.parametrize(("stress", "fat"), [("notch", 225), ("hot_spot", 100)])
def test_a_local_curve_refuses_a_nominal_stress(one, stress, fat):
    loading, criterion = "force = cycle(range = 200 kN)", f"{WELD}; weld_stress = {stress}"
    bar = f"section = rectangle; width = 100 mm; thickness = 20 mm; detail_category = {fat} MPa"
    record = one(loading, criterion, bar, STEEL)
    assert record.verdict == "error" and "gives a nominal stress" in record.diagnostics[0].message
    assert one(loading, criterion, f"{bar}; kt = 2.5", STEEL).checks[0].value("damage") == approx((250 / fat) ** 3 / 2)
    assert one(loading, criterion, f"{bar}; kt = 1", STEEL).verdict == "pass"


SHAFT = "section = round; diameter = 20 mm; rotating = false"


@pytest.mark.parametrize("torque", ["cycle(range = 157.08 N*m)", "history([0, 157.08], unit = N*m)"])
def test_the_notch_curve_refuses_a_nominal_shear(one, torque):
    criterion, shaft = f"{WELD}; weld_stress = notch", f"{SHAFT}; shear_category = 160 MPa"
    record = one(f"torque = {torque}", criterion, shaft, STEEL)
    assert record.verdict == "error" and "`torque` gives a nominal stress" in record.diagnostics[0].message
    check = one(f"torque = {torque}", criterion, f"{shaft}; kt_torsion = 2", STEEL).checks[0]
    assert check.value("damage") == approx((200 / 160) ** 5 / 2, rel=1e-4)


@pytest.mark.parametrize("moment", ["cycle(range = 78.54 N*m)", "history([0, 78.54], unit = N*m)"])
def test_a_steady_load_needs_no_factor_for_the_notch_curve(one, moment):
    loading = f"moment = {moment}; force = 5 kN; torque = 10 N*m"
    check = one(loading, f"{WELD}; weld_stress = notch", f"{SHAFT}; kt_bending = 2", STEEL).checks[0]
    assert check.value("damage") == approx((200 / 225) ** 3 / 2, rel=1e-4)


@pytest.mark.parametrize(
    ("factor", "size"),
    [
        ("kt_torsion = 2", 100),
        ("kt_bending = 2; load_type = axial", 100),
        ("kt_bending = 2; load_type = bending", 200),
        ("kf_axial = 2", 200),
        ("kt = 2", 200),
    ],
)
def test_only_a_factor_that_acts_is_said_to_multiply_a_notch_stress(run, factor, size):
    text = f"""material m {{ {STEEL} }}
        component c {{ material = m; {factor} }}
        loading l {{ stress = nodal("0.txt", unit = MPa) * cycle(amplitude = 1) }}
        criterion k {{ {WELD}; weld_stress = notch }}
        check c under l against k"""
    record = run(text, {"0.txt": TABLE}, detail="none")
    assert record.checks[0].value("damage") == approx((2 * size / 225) ** 3 / 2)
    assert any("are multiplied" in found.message for found in record.diagnostics) == (size > 100)


def test_listings_pair_their_faces_in_any_order(run):
    top, bottom = listing("TOP"), listing("BOTTOM").replace("100.", "-90.")
    text = """component c { material = aisi_4340 }
        loading l { stress = (nodal("a.txt", unit = MPa) + nodal("b.txt", unit = MPa)) * cycle(amplitude = 1) }
        criterion k { reduction = abs_max_principal; require life >= 1; show nominal_peak }
        check c under l against k"""
    record = run(text, {"a.txt": top + bottom, "b.txt": bottom + top}, detail="none")
    assert record.checks[0].value("nominal_peak") == approx(200e6) and not record.diagnostics


@pytest.mark.parametrize(
    ("arrays", "arguments", "warned"),
    [
        ({"stress": 6, "stress_top": 3, "stress_bottom": 3}, "", True),
        ({"stress": 6, "sxx_top": 1, "syy_top": 1, "sxy_top": 1}, "", True),
        ({"stress": 6, "stress_top": 3}, ', field = "stress"', False),
        ({"stress": 6, "strain_top": 6, "von_mises_top": 1}, "", False),
        ({f"s{axes}_{face}": 1 for axes in ("xx", "yy", "xy") for face in ("top", "bottom")}, "", False),
    ],
    ids=range(5),
)
def test_faces_that_a_vtk_file_leaves_unread(said, arrays, arguments, warned):
    text = "# vtk DataFile Version 3.0\nplate\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS 1 float\n0 0 0\n"
    text += f"CELLS 1 2\n1 0\nCELL_TYPES 1\n1\nPOINT_DATA 1\nFIELD results {len(arrays)}\n"
    text += "".join(f"{name} {count} 1 float\n50{' 0' * (count - 1)}\n" for name, count in arrays.items())
    assert ("go unjudged" in said([text], arguments=arguments)) == warned


@pytest.mark.parametrize(("moment", "verdict"), [(0, "pass"), (30, "error")])
def test_a_rotating_moment_needs_a_factor_for_a_local_curve(one, moment, verdict):
    loading = f"force = cycle(range = 30 kN); moment = {moment} N*m"
    shaft = f"{SHAFT.replace('false', 'true')}; kt_axial = 2"
    record = one(loading, f"{WELD}; weld_stress = notch", shaft, STEEL)
    assert record.verdict == verdict and ("gives a nominal stress" in str(record.diagnostics)) == bool(moment)
