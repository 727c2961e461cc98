import pytest

from checker.language.diagnostics import Problem
from checker.readers.fe import match_rows

ANSYS = ("xx", "yy", "zz", "xy", "yz", "xz")
HEADER = "node,sxx,syy,szz,sxy,syz,sxz\n"


@pytest.mark.parametrize(
    "text",
    [
        HEADER + "7,1,2,3,4,5,6\n",
        "node_id,element_id,S11,S22,S33,S12,S13,S23\n7,1,1,2,3,4,6,5\n",
        "Node Number\tX Location (mm)\tY Location (mm)\tSX (MPa)\tSY (MPa)\tSZ (MPa)\tSXY (MPa)\tSYZ (MPa)\tSXZ (MPa)\n"
        "7\t0,5\t0,5\t1,0\t2,0\t3,0\t4,0\t5,0\t6,0\n",
        "tau_zx;tau_zy;tau_yx;sigma_z;sigma_y;sigma_x;ID\n6;5;4;3;2;1;7\n",
        "Node Label,LE-LE11,S-Mises,S-S11,S-S22,S-S33,S-S12,S-S13,S-S23\n7,0.1,9,1,2,3,4,6,5\n",
        "grid,σxx,σyy,σzz,τxy,τyz,τxz\n7,1,2,3,4,5,6\n",
    ],
)
def test_components_go_by_name(read, text):
    found = read(text)
    assert (found.sites.ids.tolist(), found.tensors.tolist()) == ([7], [[1, 2, 3, 4, 5, 6]])


@pytest.mark.parametrize("row", ["7,1,2,3,4,6,5", "7 0.1 0.2 0.3 1 2 3 4 6 5", "node,a,b,c,d,e,f\n7,1,2,3,4,6,5"])
def test_components_without_names_go_by_order(read, row):
    found = read(row + "\n", order=("xx", "yy", "zz", "xy", "zx", "yz"))
    assert (found.sites.ids.tolist(), found.tensors.tolist()) == ([7], [[1, 2, 3, 4, 5, 6]])


def test_names_win_over_order(read):
    found = read("node,S11,S22,S33,S12,S13,S23\n7,1,2,3,4,6,5\n", order=ANSYS)
    assert found.tensors.tolist() == [[1, 2, 3, 4, 5, 6]]
    assert "`order` is not used" in found.warnings[0]


def test_what_a_shell_lacks_is_zero(read):
    found = read("node,S11,S22,S12\n7,1,2,4\n")
    assert found.tensors.tolist() == [[1, 2, 0, 4, 0, 0]]
    assert "zz, yz, xz taken as zero" in dict(found.form)["Components"]


def test_the_unit_comes_from_the_header(read):
    assert read("node,sx [kPa],sy [kPa],sxy [kPa]\n1,2000,0,0\n", unit=None).tensors[0, 0] == 2


def test_an_abaqus_export_keeps_parts_sides_and_steps_apart(read):
    rows = [(1, "A", "SNEG", 1), (2, "A", "SNEG", 2), (2, "A", "SPOS", 3), (2, "B", "SPOS", 4)]
    text = "ODB Name,Step,Frame,Part Instance Name, Node Label,Section Point, S-S11, S-S22, S-S12\n" + "".join(
        f'job.odb,Step-{step},Increment 1,"{part}", 5,"shell : {side}, (fraction = 1.0)", {value}., 0., 0.\n'
        for step, part, side, value in rows
    )
    found = read(text, step=2)
    assert found.tensors[:, 0].tolist() == [2, 3, 4]
    assert found.sites.name(2) == "node 5 (part B, top)"
    with pytest.raises(Problem, match="several sets of stresses"):
        read(text)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (HEADER + "7,1,2,3,4,5,6\n", {"unit": None}, "does not state the unit"),
        (HEADER + "7,1,2,3,4,5,6\n", {"unit": "mm"}, "not of a stress"),
        ("node,sx (Pa),sy (Pa),sxy (Pa)\n1,2,0,0\n", {}, "contradicts the header"),
        ("7,1,2,3,4,5,6\n", {}, "`order` of its 6 columns"),
        ("7,1,2,3,4,5,6\n", {"order": ("xx", "yy", "zz", "xy", "yz", "yx")}, "`xy` twice"),
        ("7,1,2,3,4,5,6\n", {"order": ("xx", "yy", "zz", "xy", "yz", "ab")}, "cannot hold `ab`"),
        ("7,1,2,3,4,5,6,7\n", {"order": ANSYS}, "6 components for its 8 columns"),
        ("1,.5,2,3,4,5\n2,.5,2,3,4,5\n4,.5,2,3,4,5\n", {"order": ANSYS}, "looks like node ids"),
        (HEADER + "7,1,2,3,4,5,6\n812,1,NaN,3,4,5,6\n", {}, "node 812"),
        (HEADER + "7,1,2,3,4,5,6\n812,1,2,3,,5,6\n", {}, "node 812"),
        (HEADER + "7,1,2,3,4,5,6\n812,1,2,3,oops,5,6\n", {}, "node 812.*oops"),
        (HEADER + "812,1,2,3,1e38,5,6\n", {}, "node 812, the xy stress"),
        (HEADER + "7.5,1,2,3,4,5,6\n", {}, "whole numbers"),
        ("node,sxx,syy,szz,sxy,syz,szzx\n7,1,2,3,4,5,6\n", {}, "no stress component xz"),
        ("Node Number\tEquivalent (von-Mises) Stress (MPa)\n1\t5\n", {}, "no stress components, only"),
    ],
)
def test_refusals(read, text, options, message):
    with pytest.raises(Problem, match=message):
        read(text, **options)


def sites(read, rows):
    return read("element,node,sx,sy,sxy\n" + "".join(f"{element},{node},0,0,0\n" for element, node in rows)).sites


def test_rows_are_matched_by_node_and_element(read):
    first, other = sites(read, [(1, 5), (2, 5), (1, 3)]), sites(read, [(1, 3), (2, 5), (1, 5)])
    assert match_rows(first, other, "a", "b").tolist() == [2, 1, 0]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([(1, 3)], r"node 5 \(element 1\) is in a but not in b"),
        ([(1, 3), (1, 4), (1, 5)], r"node 4 \(element 1\) is in b but not in a"),
        ([(1, 3), (1, 5), (2, 5)], "node 5 has 2 rows in b and 1 in a"),
    ],
)
def test_load_cases_whose_nodes_differ(read, rows, message):
    with pytest.raises(Problem, match=message):
        match_rows(sites(read, [(1, 3), (1, 5)]), sites(read, rows), "a", "b")


@pytest.mark.parametrize("names", ["V1,V2,V3,V4,V5,V6", "f0,f1,f2,f3,f4,f5", "s1,s2,s3,s4,s5,s6"])
def test_numbered_columns_go_by_order(read, names):
    found = read(f"node,{names}\n7,1,2,3,4,5,6\n", order=ANSYS)
    assert (found.tensors.tolist(), found.warnings) == ([[1, 2, 3, 4, 5, 6]], ())


def test_a_full_tensor_by_name_must_be_symmetric(read):
    header = "node,sxx,sxy,sxz,syx,syy,syz,szx,szy,szz\n"
    assert read(header + "7,1,4,6,4,2,5,6,5,3\n").tensors.tolist() == [[1, 2, 3, 4, 5, 6]]
    with pytest.raises(Problem, match="not a symmetric tensor"):
        read(header + "7,1,4,6,9,2,5,6,5,3\n")


@pytest.mark.parametrize("order", [None, ANSYS])
@pytest.mark.parametrize(
    ("names", "words"),
    [
        ("LE11,LE22,LE33,LE12,LE13,LE23", "strains"),
        ("EPXX,EPYY,EPZZ,EPXY,EPXZ,EPYZ", "strains"),
        ("SF1,SF2,SF3,SM1,SM2,SM3", "section forces"),
        ("N11,N22,N12,M11,M22,M12", "section forces"),
        ("UX,UY,UZ,ROTX,ROTY,ROTZ", "displacements"),
    ],
)
def test_no_order_makes_a_stress_of_another_quantity(read, names, words, order):
    with pytest.raises(Problem, match=words) as raised:
        read(f"node,{names}\n7,1,2,3,4,5,6\n", order=order)
    assert "order" not in raised.value.fix


@pytest.mark.parametrize("options", [{"field": "PK2"}, {"order": ANSYS}])
def test_axes_at_the_end_of_unknown_names_win_over_order(read, options):
    text = "node,PK2_11,PK2_22,PK2_33,PK2_12,PK2_13,PK2_23\n7,1,2,3,4,6,5\n"
    with pytest.raises(Problem) as raised:
        read(text)
    assert 'field = "PK2"' in raised.value.fix
    assert read(text, **options).tensors.tolist() == [[1, 2, 3, 4, 5, 6]]


@pytest.mark.parametrize("names", ["SRR,STT,SZZ,SRT", "RR,TT,ZZ,TZ", "S1,S2,S3,SEQV", "sxx,syy,tau_a,tau_b"])
def test_no_advice_drops_a_column_that_may_be_a_component(read, names):
    with pytest.raises(Problem) as raised:
        read(f"node,{names}\n7,1,2,3,4\n")
    assert "order" not in raised.value.fix


def test_a_column_that_may_be_a_missing_component_is_a_warning(read):
    assert "`tau_a`" in read("node,sxx,syy,sxy,tau_a,Mises\n7,1,2,3,4,5\n").warnings[0]


@pytest.mark.parametrize("count", [3, 4, 6])
def test_the_order_that_is_advised_fits_the_columns(read, count):
    text = "node," + ",".join("abcdfg"[:count]) + "\n7" + ",1" * count + "\n"
    with pytest.raises(Problem) as raised:
        read(text)
    order = raised.value.fix.split("[")[1].split("]")[0].split(", ")
    assert read(text, order=tuple(order)).tensors.sum() == count


SHELL = "sxx,syy,sxy"


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        (f"node,{SHELL},sxx_imag\n7,1,2,3,400", {}, "imaginary"),
        (f"node,{SHELL},sxx phase\n7,1,2,3,90", {}, "imaginary"),
        ("node,sxx_re,syy_re,sxy_re\n7,1,2,3", {"order": ("xx", "yy", "xy")}, "imaginary"),
        (f"# Harmonic response at 50 Hz\nnode,{SHELL}\n7,1,2,3", {}, "imaginary"),
        (f"Mode 3\nnode,{SHELL}\n7,1,2,3", {}, "mode shape"),
        (f"node,Mode number,{SHELL}\n7,3,1,2,3", {}, "mode shape"),
        (f"node,Position,{SHELL}\n7,Mid,1,2,3", {}, "mid-surface"),
        (f"Shell results at MIDDLE\nnode,{SHELL}\n7,1,2,3", {}, "mid-surface"),
        ("node,Membrane SXX,Membrane SYY,Membrane SXY\n7,1,2,3", {"field": "Membrane S"}, "mid-surface"),
        ("Elastic strain\nnode,xx,yy,xy\n7,1,2,3", {}, "Elastic strain"),
    ],
)
def test_a_table_that_is_no_plain_load_case_is_said_to_be_so(read, text, options, words):
    found = read(text + "\n", **options)
    assert (found.tensors.tolist(), [words in each for each in found.warnings]) == ([[1, 2, 0, 3, 0, 0]], [True])


@pytest.mark.parametrize("title", ["Harmonic drive", "Membrane pump", "Drive mode 2", "Middle bracket", "Plane strain"])
def test_the_name_of_a_part_gives_no_warning(read, title):
    assert not read(f"{title}\nnode,xx,yy,xy\n7,1,2,3\n").warnings


def test_strains_over_bare_axes_are_refused(read):
    with pytest.raises(Problem, match="are strains"):
        read("Node,Strain,Strain,Strain\nID,XX,YY,XY\n7,1,2,3\n")


@pytest.mark.parametrize("heading", ["LC", "Set", "Time step", "Subcase ID"])
def test_a_column_tells_sets_apart_where_it_repeats_the_nodes(read, heading):
    text = f"node,{heading},{SHELL}\n7,1,1,0,0\n8,1,2,0,0\n7,2,3,0,0\n8,2,4,0,0\n"
    with pytest.raises(Problem, match="several sets"):
        read(text)
    assert read(text, step=2).tensors[:, 0].tolist() == [3, 4]
    assert read(text.replace("8,2", "9,2")).tensors[:, 0].tolist() == [1, 2, 3, 4]


def test_zeros_are_not_advised_for_components_whose_names_are_unknown(read):
    with pytest.raises(Problem, match="not understood: `oxx`, `oyy`") as caught:
        read("node,oxx,oyy,txy\n7,1,2,3\n")
    assert "order" not in caught.value.fix


@pytest.mark.parametrize("name", ["bracket.csv", "logger_bracket.csv"])
def test_warnings_do_not_depend_on_the_name_of_the_file(read, name):
    found = read(HEADER + "7,1,2,3,4,5,-9999\n8,1,2,3,4,5,6\nExport stopped at node 9\n", name)
    assert [warning.partition(": ")[2] for warning in found.warnings] == [
        "the text below the table is left out: `Export stopped at node 9`"
    ]


@pytest.mark.parametrize(
    ("above", "words"),
    [
        ("node,sxx,syy,sxy\ncorner,singular,large,huge\n", "`corner, singular, large, huge` is not read as data"),
        (",x 10,x 10,x 10\nnode,sxx,syy,sxy\n", "`x 10` above the stresses scales nothing"),
    ],
)
def test_cells_that_are_not_read_are_shown(read, above, words):
    assert words in " ".join(read(above + "7,1,2,3\n8,1,2,3\n", order=("xx", "yy", "xy")).warnings)
