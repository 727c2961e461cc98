"""Code_Aster's and Nastran's files, and the databases that are known but not read."""

import struct

import h5py
import numpy as np
import pytest

from checker.language.diagnostics import Problem
from checker.readers.fe import match_rows

ASTER = "SIXX SIYY SIZZ SIXY SIXZ SIYZ"
ROW = "1.00000E+00 2.00000E+00 3.00000E+00 4.00000E+00 6.00000E+00 5.00000E+00"
TABLE = f"INTITULE NOEUD NUME_ORDRE INST COOR_X COOR_Y {ASTER}\nP N7 1 0.5 8.0 9.0 {ROW}\nP N8 2 1.0 8.0 9.0 {ROW}\n"
TENSOR = [[1, 2, 3, 4, 5, 6]]


@pytest.mark.parametrize(
    "text",
    [
        "#TABLE_SDASTER\n" + TABLE,
        "#DEBUT_TABLE\n" + TABLE.replace("\nP N7", "\nK16 K8 I R R R R R R R R R\nP N7") + "#FIN_TABLE\n",
        TABLE.replace("P N", "WELD TOE N"),
        "#TABLE_SDASTER\n" + TABLE.replace(" ", ","),
        TABLE.replace(" ", "\t"),
    ],
    ids=["plain", "types", "spaces", "commas", "tabs"],
)
def test_a_code_aster_table(read, text):
    found = read(text, step=2)
    assert (found.sites.name(0), found.sites.positions.tolist(), found.tensors.tolist()) == (
        "node 8",
        [[8, 9, 0]],
        TENSOR,
    )
    with pytest.raises(Problem, match="several sets"):
        read(text)


@pytest.mark.parametrize(
    ("table", "name"),
    [
        (f" NOEUD {ASTER}\n N7 {ROW}\n", "node 7"),
        (f" M3 {ASTER}\n N7 {ROW}\n", "node 7 (element 3)"),
        (f" M3 {ASTER}\n 2 {ROW}\n", "element 3 (point 2)"),
    ],
)
def test_a_code_aster_listing(read, table, name):
    head = " ------>\n CHAMP DE NOM SYMBOLIQUE  {}\n NUMERO D'ORDRE: 1 INST:  0.00000E+00\n"
    found = read(head.format("DEPL") + " NOEUD DX DY\n N7 1.0E+00 2.0E+00\n" + head.format("SIGM_NOEU") + table)
    assert (found.sites.name(0), found.tensors.tolist()) == (name, TENSOR)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TABLE.replace("6.00000E+00", "-"), "`-` under `SIXZ` is not a number"),
        (TABLE.replace("6.00000E+00", ""), "11 values under 12 headings"),
        (TABLE.replace(ASTER, "NXX NYY NXY MXX MYY MXY"), "section forces"),
    ],
    ids=range(3),
)
def test_refusals_of_code_aster_tables(read, text, message):
    with pytest.raises(Problem, match=message):
        read(text, step=1)


@pytest.fixture
def med(tmp_path):
    """Two triangles, with a stress of 1, 2, 3… in xz at each place in turn."""

    def write(place, count, profile=None):
        with h5py.File(tmp_path / "a.rmed", "w") as file:
            file.create_group("INFOS_GENERALES")
            mesh = file.create_group("ENS_MAA/m/0")
            mesh.create_dataset("NOE/COO", data=[0.0, 3, 0, 3, 0, 0, 3, 3]).attrs["NBR"] = 4
            mesh.create_dataset("MAI/TR3/NOD", data=[1, 2, 2, 4, 3, 3]).attrs["NBR"] = 2
            if profile:
                file["PROFILS/p/PFL"] = profile
            for name in ("res_____SIGM", "res_____SIEF"):
                field = file.create_group(f"CHA/{name}")
                field.attrs.update(MAI=np.bytes_("m"), NOM=np.bytes_("".join(f"{n:16}" for n in ASTER.split())))
                field.create_group("1").attrs.update(NDT=1, NOR=1, PDT=0.0)
                field[f"1/{place}/p/CO"] = np.outer([0, 0, 0, 0, 1, 0], np.arange(1.0, count + 1)).ravel()
        return tmp_path / "a.rmed"

    return write


@pytest.mark.parametrize(
    ("place", "count", "profile", "last", "position"),
    [
        ("NOE", 4, None, "node 4", [3, 3, 0]),
        ("NOE", 2, [4, 2], "node 2", [3, 0, 0]),
        ("NOE.TR3", 6, None, "node 3 (element 2)", [0, 3, 0]),
        ("MAI.TR3", 3, [2], "element 2 (point 3)", [2, 2, 0]),
    ],
)
def test_med(read, med, place, count, profile, last, position):
    found = read(med(place, count, profile), field="SIGM")
    assert (found.sites.name(-1), found.sites.positions[-1].tolist()) == (last, position)
    assert found.tensors[-1].tolist() == [0, 0, 0, 0, 0, count]


@pytest.mark.parametrize(
    ("place", "count", "profile", "unwritten"),
    [("NOE", 4, None, None), ("NOE", 2, [4, 2], [1, 3]), ("NOE.TR3", 3, [1], [4]), ("MAI.TR3", 3, [2], [1])],
)
def test_med_names_the_nodes_that_a_profile_leaves_out(read, med, place, count, profile, unwritten):
    found = read(med(place, count, profile), field="SIGM").unwritten
    assert (found and found.sites.ids.tolist()) == unwritten


def test_med_refusals(read, med):
    with pytest.raises(Problem, match="several fields"):
        read(med("NOE", 4))
    with pytest.raises(Problem, match="5 values for 4"):
        read(med("NOE", 5), field="SIGM")


def page(title, rows, subcase=1):
    return f"1    JOB   NX NASTRAN   PAGE 4\n0{'':108}SUBCASE {subcase}\n{'':20}{' '.join(title)}\n{rows}"


REST = "0.0 1.0E+00 1.0E+00 1.0E+00"
SOLID = page(
    "STRESSES IN HEXAHEDRON SOLID ELEMENTS",
    """0        12           0GRID CS  8 GP
0                CENTER  X   1.0E+00  XY   4.0E+00   A   9.0E+00  LX 0.00 0.69-0.72
                         Y   2.0E+00  YZ   5.0E+00   B   9.0E+00  LY 0.00 0.72 0.69
                         Z   3.0E+00  ZX   6.0E+00   C   9.0E+00  LZ 1.00 0.00 0.00
""",
)
SHELLS = page(
    "STRESSES IN QUADRILATERAL ELEMENTS",
    f"""      ID  GRID-ID  DISTANCE
0     3  CEN/4  -5.0E-01  1.0E+00 0.0 0.0 {REST}
                 5.0E-01  2.0E+00 0.0 0.0 {REST}
            8   -5.0E-01  3.0E+00 0.0 0.0 {REST}
                 5.0E-01  4.0E+00 0.0 0.0 {REST}
""",
    2,
) + page("STRESSES IN TRIANGULAR ELEMENTS", f"0     4  -5.0E-01  5.0E+00 6.0E+00 7.0E+00 {REST}\n", 2)
END = "1   * * * END OF JOB * * *\n"


def test_nastran_solids_and_shells(read):
    solid, shells = (read(SOLID + SHELLS + END, step=step) for step in (1, 2))
    assert (solid.sites.name(0), solid.tensors.tolist(), solid.warnings) == ("element 12 (centre)", TENSOR, ())
    assert (shells.tensors[:, 0].tolist(), shells.tensors[4].tolist()) == ([1, 2, 3, 4, 5], [5, 6, 0, 7, 0, 0])
    assert [shells.sites.name(row) for row in (3, 4)] == ["element 3 (node 8, top)", "element 4 (centre, bottom)"]


def test_nastran_solids_in_different_systems_do_not_pair(read):
    basic, turned = (read(SOLID.replace("0GRID", f"{system}GRID") + END).sites for system in (0, 5))
    assert turned.name(0) == "element 12 (centre, system 5)"
    with pytest.raises(Problem, match="is in a but not in b"):
        match_rows(basic, turned, "a", "b")


def test_nothing_in_an_f06_is_passed_over_unseen(read):
    assert "BAR" in read(SOLID + page("STRESSES IN BAR ELEMENTS", "  1  2.0E+00\n") + END).warnings[0]
    assert "END OF JOB" in read(SOLID).warnings[0]
    with pytest.raises(Problem, match="not a row of stresses"):
        read(SOLID.replace("5.0E+00", "*******"))


@pytest.mark.parametrize(
    ("content", "name", "words"),
    [
        (struct.pack("<8i", 4, 3, 4, 12, 1, 2, 24, 12), "a.bin", "Nastran"),
        (struct.pack(">4i", 4, 2, 4, 8) + b"OES1X1  ", "a.bin", "Nastran"),
        (struct.pack("<4i", 100, 0, 12, -1), "a.bin", "Ansys"),
        (b"\0\1\2\3", "a.odb", "Abaqus"),
        (b"crash".ljust(40) + struct.pack("<8i", 0, 1, 0, 0, 0, 4, 900, 6), "a.bin", "LS-"),
        (b"\0\1\2\3", "d3plot01", "LS-"),
        (b"** mesh\n*NODE\n1, 0, 0, 0\n", "a.inp", "input deck"),
    ],
    ids=range(7),
)
def test_a_database_is_named_with_the_way_to_export(read, content, name, words):
    with pytest.raises(Problem, match=words) as raised:
        read(content, name)
    assert raised.value.fix


def test_a_combination_of_subcases_is_a_set_of_its_own(read):
    listing = SOLID + SHELLS.replace("SUBCASE 2", "SUBCOM 3") + END
    assert read(listing, step=1).sites.ids.tolist() == [12]
    assert ("Step", "subcom 3") in read(listing, step=2).form


def printed_result(concept, table, order="INST: 0.00000E+00"):
    return (
        f" ASTER 14.04.00 CONCEPT {concept} CALCULE LE 01/01/2020 A 10:00:00 DE TYPE EVOL_ELAS\n"
        f" CHAMP DE NOM SYMBOLIQUE SIEF_ELNO\n NUMERO D'ORDRE: 1 {order}\n{table}"
    )


def test_each_result_of_a_code_aster_listing_is_a_set(read):
    text = printed_result("PULL", f" M3 {ASTER}\n N7 {ROW}\n") + printed_result("BEND", f" M3 {ASTER}\n N8 {ROW}\n")
    assert read(text, step=2).sites.ids.tolist() == [8]
    assert read(text.replace("BEND", "PULL")).sites.ids.tolist() == [7, 8]
    with pytest.raises(Problem, match=r"1 `result PULL.* 2 `result BEND"):
        read(text)


def test_cells_with_section_forces_beside_solids_are_named(read):
    solid, shell = f" M3 {ASTER}\n N7 {ROW}\n", f" M4 NXX NYY NXY MXX MYY MXY\n N8 {ROW}\n"
    assert "`NXX`" in read(printed_result("R", solid + shell)).warnings[0]
    assert not read(printed_result("R", solid) + printed_result("R", shell).replace("SIEF", "EFGE")).warnings


def test_a_code_aster_buckling_mode_is_said_to_be_one(read):
    assert "mode shape" in read(printed_result("R", f" M3 {ASTER}\n N7 {ROW}\n", "CHAR_CRIT: 1.2E+01")).warnings[0]


@pytest.mark.parametrize("separator", " ,\t")
@pytest.mark.parametrize(("heading", "field"), [("NOM_CHAM", "SIGM_NOEU"), ("INTITULE", "toe")])
@pytest.mark.parametrize("results", [("pull", "push"), ("00000008", "00000009")])
def test_each_result_of_a_created_table_is_a_set(read, separator, heading, field, results):
    rows = [f"{result} {field} 1 N7 {row}\n" for result, row in zip(results, (f"-{ROW}", ROW), strict=True)]
    text = f"RESULTAT {heading} NUME_ORDRE NOEUD {ASTER}\n{''.join(rows)}".replace(" ", separator)
    assert read(text, step=2).tensors.tolist() == TENSOR
    with pytest.raises(Problem, match="several sets"):
        read(text)


def test_a_column_of_verdicts_does_not_divide_a_table(read):
    assert len(read(f"NOEUD {ASTER} Resultat\n7 {ROW} bon\n8 {ROW} mauvais\n".replace(" ", ",")).tensors) == 2


def test_a_table_after_a_printed_mode_is_no_mode(read):
    mode = printed_result("M", f" NOEUD DX DY DZ RX RY RZ\n N7 {ROW}\n", "NUME_MODE: 1")
    assert not read(f"{mode} RESULTAT NUME_ORDRE NOEUD {ASTER}\n pull 1 N7 {ROW}\n").warnings
