"""Results that are no plain load case are said to be so, and each set is named by its solver's step."""

import pytest

from checker.language.diagnostics import Problem

TENSOR = ("SXX", "SYY", "SZZ", "SXY", "SYZ", "SZX")
CORNERS = [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (0, 1, 1)]
SPEC = """
component part {{ material = aisi_4340 }}
criterion k {{ reduction = abs_max_principal; require life >= 1 }}
loading l {{ stress = {} }}
check part under l against k
"""


def frd(*blocks, kind=2, nodes=(1, 2, 3, 4, 5, 6)):
    text = f"    1C\n    2C{6:30}{1:38}\n"
    text += "".join(f" -1{n:10}" + "".join(f"{x:12.5E}" for x in at) + "\n" for n, at in enumerate(CORNERS, 1))
    text += f" -3\n    3C{1:30}{1:38}\n -1{1:10}{kind:5}    0    1\n -2" + "".join(f"{n:10}" for n in nodes) + "\n -3\n"
    return text + "".join(blocks) + " 9999\n"


def block(*values, name="STRESS", step=1, increment=1, analysis=0, count=1, value=1.0):
    names = TENSOR if "STR" in name else ("D1", "D2", "D3")
    text = f"    1PSTEP{1:26}{increment:12}{step:12}\n  100CL  101{value:12.5E}{1:12}{analysis:22}{count:5}{1:12}\n"
    text += f" -4  {name:8}{len(names):5}    1\n" + "".join(f" -5  {part:8}    1    4    1    1\n" for part in names)
    return text + f" -1{2:10}" + "".join(f"{x:12.5E}" for x in (*values, *[0] * 6)[: len(names)]) + "\n -3\n"


def test_a_set_is_named_by_its_step_and_increment(read):
    text = frd(block(1, value=0.5), block(2, increment=2), block(3, step=2, value=2))
    with pytest.raises(Problem, match=r"2 `step 1, increment 2, .*3 `step 2, increment 1"):
        read(text)
    assert "the solver's step 2 ends with `step = 3`" in read(text, step=2).warnings[0]
    found = read(text, step=3)
    assert (dict(found.form)["Step"], found.warnings) == ("step 2, increment 1, time 2.00000E+00", ())


def test_modes_of_vibration_and_of_buckling(read):
    assert "mode shape" in read(frd(block(1, analysis=2))).warnings[0]
    buckling = frd(block(1, analysis=4, count=3), block(1, analysis=4, count=4))
    assert read(buckling, step=1).warnings == ()
    assert "buckling mode 1" in read(buckling, step=2).warnings[0]


def harmonic(run, stress, imaginary=400):
    both = block(300, step=2, analysis=1), block(imaginary, name="STRESSI", step=2, analysis=1)
    for part, arguments in (("$re", "step = 2"), ("$im", 'field = "STRESSI"')):
        stress = stress.replace(part, f'nodal("a.frd", unit = MPa, {arguments})')
    return run(SPEC.format(stress), {"a.frd": frd(block(9, analysis=2), *both)})


@pytest.mark.parametrize(
    "stress",
    ["$re * cycle(amplitude = 1)", "$im * cycle(amplitude = 1)", "($re + $im) * cycle(amplitude = 1)"],
)
def test_one_part_of_a_harmonic_response_is_refused(run, stress):
    record = harmonic(run, stress)
    assert (record.verdict, record.diagnostics[0].code) == ("error", "harmonic")


def test_the_advice_on_a_harmonic_response_gives_its_amplitude(run):
    fix = harmonic(run, "$re * cycle(amplitude = 1)").diagnostics[0].fix
    record = harmonic(run, fix.split("`")[1].replace("…", '"a.frd", unit = MPa'))
    assert record.checks[0].value("amplitude") == pytest.approx(500e6, rel=1e-3)
    # The file has a stress at one of its six nodes.
    assert [found.code for found in record.diagnostics] == ["partial-region"]


def test_an_undamped_response_needs_no_imaginary_part(run):
    assert harmonic(run, "$re * cycle(amplitude = 1)", imaginary=0).verdict == "pass"


@pytest.mark.parametrize(
    ("blocks", "kind", "nodes", "words"),
    [
        ([block(100, 0, 0, 20)], 7, (1, 2, 3), None),
        ([block(100, 0, 0, 0, 5)], 7, (1, 2, 3), "mid-surface of a shell"),
        ([block(0, 0, 1, name="DISP"), block(100)], 7, (1, 2, 3), "mid-surface of a shell"),
        ([block(100)], 11, (1, 2), "section forces"),
    ],
)
def test_shells_and_beams_without_their_faces(read, blocks, kind, nodes, words):
    warnings = read(frd(*blocks, kind=kind, nodes=nodes)).warnings
    assert words in warnings[0] if words else not warnings


def test_a_wedge_in_a_field_has_a_positive_volume(run, tmp_path):
    from vtkmodules.vtkFiltersVerdict import vtkMeshQuality
    from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

    stress = 'nodal("a.frd", unit = MPa) * cycle(amplitude = 1)'
    run(SPEC.format(stress), {"a.frd": frd(block(100))}, field=tmp_path / "out.vtu")
    (reader := vtkXMLUnstructuredGridReader()).SetFileName(str(tmp_path / "out.vtu"))
    reader.Update()
    assert vtkMeshQuality.WedgeVolume(reader.GetOutput().GetCell(0)) == pytest.approx(0.5)


def dat(xx, members="E", time=1.0, tail=""):
    heading = f"\n stresses (elem, integ.pnt.,sxx,syy,szz,sxy,sxz,syz) for set {members} and time  {time:.7E}\n\n"
    return heading + f"   8   2  {xx:.6E}" + "  0.000000E+00" * 5 + f" {tail}\n"


@pytest.mark.parametrize("tail", ["_shell_0000000008", "OR1", "45DEG_shell_0000000008"])
def test_the_rows_of_a_shell_in_a_dat_end_in_a_name(read, tail):
    assert read(dat(7, tail=tail) + dat(9, "SOLIDS")).tensors[:, 0].tolist() == [7, 9]


def test_modes_and_a_later_step_of_a_dat_share_a_time_but_not_a_set(read):
    text = "".join(f"\n     E I G E N V A L U E    N U M B E R     {n}\n" + dat(n) for n in (1, 2)) + dat(3)
    found = [read(text, step=step) for step in (1, 2, 3)]
    assert [(one.tensors[:, 0].tolist(), "mode shape" in str(one.warnings)) for one in found] == [
        ([1], True),
        ([2], True),
        ([3], False),
    ]


def test_a_dat_names_its_steps_and_tells_of_complex_results(read):
    text = "".join(f"\n   S T E P   {n}\n\n   INCREMENT   4\n" + dat(n, time=n) for n in (1, 2))
    assert dict(read(text, step=2).form)["Step"].startswith("step 2, increment 4")
    assert "harmonic" in read(dat(3) + dat(4)).warnings[0]


def report(step="Pull", frame="Increment 1: Step Time = 1.000", odb="C:/a/job.odb", place=""):
    return (
        f"Field Output Report\n ODB: {odb}\n Step: {step}\n Frame: {frame}\nLoc 1 : Nodal values {place}\n"
        "  Node Label  S.S11  S.S22  S.S12\n  @Loc 1  @Loc 1  @Loc 1\n  1  10.  2.5  3.5\n"
    )


@pytest.mark.parametrize(
    "text",
    [
        report("Pull w/ bolts") + report("Bend w/ bolts"),
        report("A\\1") + report("B\\1"),
        report() + report(odb="C:/b/job.odb"),
    ],
    ids=["slash", "backslash", "folder"],
)
def test_sets_of_a_report_that_differ_before_a_slash(read, text):
    with pytest.raises(Problem, match="several sets"):
        read(text)


ANSYS = """ PRINT S    NODAL SOLUTION PER NODE
 LOAD STEP= 1  SUBSTEP= 3
{}
 NODE SX SY SZ SXY SYZ SXZ
 1 1. 2. 3. 4. 5. 6.
"""


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (report(frame="Mode 2: Value = 1.2E+06 Freq = 174.3 (cycles/time)"), "mode shape"),
        (report(frame="Increment 5: Frequency = 80.00"), "harmonic"),
        (report(place="from source 1 : Mid, (fraction = 0.0)"), "mid-surface"),
        (ANSYS.format(" FREQ=  52.1   LOAD CASE=   0"), "mode shape"),
        (ANSYS.format(" SHELL NODAL RESULTS ARE AT MIDDLE"), "mid-surface"),
        ("Mode,node,sx,sy,sxy\n2,1,1,2,3\n", "mode shape"),
        ("Frequency (Hz),node,sx,sy,sxy\n50,1,1,2,3\n", "harmonic"),
        ("node,layer,sx,sy,sxy\n1,Middle,1,2,3\n", "mid-surface"),
    ],
    ids=range(8),
)
def test_listings_and_tables_that_say_what_they_are(read, text, words):
    assert words in read(text).warnings[0]


def two_tensors(pattern):
    return f"node,sxx,syy,sxy,{','.join(map(pattern.format, ('sxx', 'syy', 'sxy')))}\n1,10,0,0,300,0,0\n"


@pytest.mark.parametrize("pattern", ["{}.1", "{} .1", "{}_duplicated_0"])
def test_headings_that_a_data_frame_renamed_are_read(read, pattern):
    found = read(two_tensors(pattern))
    assert found.tensors[:, 0].tolist() == [10, 300] and not found.warnings


@pytest.mark.parametrize("pattern", ["{}_2", "{} outer", "lc2_{}", "{}_error", "strain_{}"])
def test_a_second_tensor_that_is_not_read_is_named(read, pattern):
    is_stress = pattern not in ("{}_error", "strain_{}")
    assert any("second stress tensor" in warning for warning in read(two_tensors(pattern)).warnings) == is_stress
    assert not read(two_tensors(pattern), field="S").warnings
