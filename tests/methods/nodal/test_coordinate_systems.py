"""Load cases and instants whose files name their coordinate systems."""

import pytest
from pytest import approx


def ansys(system, step=1):
    return (
        f" PRINT S    NODAL SOLUTION PER NODE\n LOAD STEP= {step}  SUBSTEP= 1\n"
        f" THE FOLLOWING X,Y,Z VALUES ARE IN {system}\n NODE SX SY SZ SXY SYZ SXZ\n 1 100. 0. 0. 0. 0. 0.\n"
    )


def nastran(system):
    return (
        f"1  NASTRAN  PAGE 4\n  {' '.join('STRESSES IN QUADRILATERAL ELEMENTS')}\n"
        f"  ELEMENT  FIBER  STRESSES IN {system} COORD SYSTEM\n0  3  -0.5 100.0 0.0 0.0 0.0 100.0 0.0 100.0\n"
        "      0.5 100.0 0.0 0.0 0.0 100.0 0.0 100.0\n1  * * * END OF JOB * * *\n"
    )


FILES = {
    "global.txt": ansys("GLOBAL COORDINATES"),
    "again.txt": ansys("GLOBAL COORDINATES", 2),
    "turned.txt": ansys("ROTATED GLOBAL COORDINATES,\n WHICH INCLUDE RIGID BODY ROTATION EFFECTS"),
    "round.txt": ansys("COORDINATE SYSTEM   1"),
    "both.txt": ansys("GLOBAL COORDINATES") + ansys("COORDINATE SYSTEM   1", 2),
    "table.txt": "node,sxx,syy,sxy\n1,100,0,0\n",
    "element.txt": nastran("ELEMENT"),
    "material.txt": nastran("MATERIAL"),
}


def added(*names):
    return " + ".join(f'nodal("{name}.txt", unit = MPa) * cycle(amplitude = 1)' for name in names)


def spec(stress):
    return (
        f"component c {{ material = aisi_4340 }}\nloading l {{ stress = {stress} }}\n"
        "criterion k { reduction = critical_plane; require life >= 1; require nominal_peak <= 900 MPa }\n"
        "check c under l against k\n"
    )


@pytest.mark.parametrize(
    ("stress", "words"),
    [
        (added("global", "round"), "are in coordinate system 1"),
        (added("table", "global", "round"), "are in coordinate system 1"),
        ('nodal(["table.txt", "global.txt", "round.txt"], unit = MPa)', "are in coordinate system 1"),
        ('nodal("both.txt", unit = MPa, steps = all)', "load step 2, substep 1 are in coordinate system 1"),
        (added("element", "material"), "are in material axes"),
    ],
    ids=range(5),
)
def test_different_systems_are_refused(run, stress, words):
    record = run(spec(stress), FILES, detail="none")
    assert record.exit_status == 2
    assert words in record.to_json()


@pytest.mark.parametrize(
    "names", [("global", "again"), ("global", "turned"), ("round", "table"), ("material", "material")], ids=range(4)
)
def test_load_cases_in_one_system_add_up(run, names):
    assert run(spec(added(*names)), FILES).checks[0].value("nominal_peak") == approx(200e6)
