import base64
import re
import struct

import meshio
import numpy as np
import pytest
from vtkmodules import vtkCommonCore, vtkCommonDataModel, vtkIOHDF, vtkIOLegacy, vtkIOXML
from vtkmodules.util.numpy_support import numpy_to_vtk

from checker.language.diagnostics import Problem
from checker.readers.fe.vtk_files import write_vtu

TENSORS = np.arange(1.0, 19).reshape(3, 6)
FULL = TENSORS[:, [0, 3, 5, 3, 1, 4, 5, 4, 2]]


@pytest.fixture
def mesh_file(tmp_path):
    def write(name="case.vtu", cell_data=None, **point_data):
        mesh = meshio.Mesh(np.eye(3), [("triangle", [[0, 1, 2]])], point_data=point_data, cell_data=cell_data)
        mesh.write(tmp_path / name)
        return tmp_path / name

    return write


@pytest.mark.parametrize("name", ["case.vtu", "case.vtk"])
@pytest.mark.parametrize(
    "arrays",
    [
        {"sigma": TENSORS, "epsilon": TENSORS / 9, "u": TENSORS[:, :3]},
        {"stress": FULL},
        dict(zip(("S11", "S22", "S33", "S12", "S23", "S13"), TENSORS.T, strict=True)),
    ],
)
def test_a_tensor_in_each_of_its_forms(read, mesh_file, name, arrays):
    found = read(mesh_file(name, **arrays))
    assert (found.sites.ids.tolist(), found.tensors.tolist()) == ([0, 1, 2], TENSORS.tolist())


def test_the_file_may_name_components_and_nodes(read, mesh_file):
    names = " ".join(f'ComponentName{i}="S{name}"' for i, name in enumerate((11, 22, 33, 12, 13, 23)))
    text = mesh_file(S=TENSORS, node_id=np.array([5, 6, 9])).read_text().replace('Name="S"', f'Name="S" {names}')
    found = read(text, "named.vtu")
    assert (found.sites.ids.tolist(), found.tensors[0].tolist()) == ([5, 6, 9], [1, 2, 3, 4, 6, 5])


def test_stresses_in_cells(read, mesh_file):
    found = read(mesh_file(cell_data={"stress": [TENSORS[:1]]}))
    assert found.sites.name(0) == "cell 0"
    assert found.sites.positions[0] == pytest.approx([1 / 3] * 3)


@pytest.mark.parametrize(
    ("arrays", "options", "message"),
    [
        ({"stress_a": TENSORS, "stress_b": TENSORS}, {}, "several fields"),
        ({"a": TENSORS}, {"field": "b"}, "no field `b`: it has `a`"),
        ({"stress": TENSORS[:, :4]}, {}, "`order` of the 4 components"),
        ({"mises": TENSORS[:, 0]}, {"field": "mises"}, "not a stress tensor"),
        ({"stress": np.arange(27.0).reshape(3, 9)}, {}, "not a symmetric tensor"),
        ({"stress": np.where(TENSORS == 8, np.nan, TENSORS)}, {}, "node 1, the yy stress is not a number"),
    ],
)
def test_refusals(read, mesh_file, arrays, options, message):
    with pytest.raises(Problem, match=message):
        read(mesh_file(**arrays), **options)


def test_a_file_that_is_cut_short(read, mesh_file):
    with pytest.raises(Problem, match="damaged or cut short"):
        read(mesh_file(stress=TENSORS).read_bytes()[:-90], "cut.vtu")


def piece(xx, name="stress", cell_type=10, attributes="", values=None):
    """A tetrahedron in which the stress is `xx`, as XML."""
    values = values or f"{xx} 0 0 0 0 0"
    return f"""<Piece NumberOfPoints="4" NumberOfCells="1"><CellData>
<DataArray type="Float64" Name="{name}" NumberOfComponents="{len(values.split())}" {attributes} format="ascii">
{values}</DataArray></CellData>
<Points><DataArray type="Float32" NumberOfComponents="3" format="ascii">0 0 0 4 0 0 0 4 0 0 0 4</DataArray></Points>
<Cells><DataArray type="Int32" Name="connectivity" format="ascii">0 1 2 3</DataArray>
<DataArray type="Int32" Name="offsets" format="ascii">4</DataArray>
<DataArray type="UInt8" Name="types" format="ascii">{cell_type}</DataArray></Cells></Piece>"""


def vtu(*pieces):
    return f'<VTKFile type="UnstructuredGrid"><UnstructuredGrid>{"".join(pieces)}</UnstructuredGrid></VTKFile>'


def named(names, values="1 2 3 4 6 5", name="stress"):
    attributes = " ".join(f'ComponentName{index}="{part}"' for index, part in enumerate(names.split()))
    return vtu(piece(0, name, attributes=attributes, values=values))


def test_every_piece_and_every_type_of_cell_is_read(read):
    pixel, triangle_strip, lagrange_tetrahedron = 8, 6, 71
    found = read(
        vtu(piece(900, cell_type=pixel), piece(5, cell_type=triangle_strip), piece(7, cell_type=lagrange_tetrahedron))
    )
    assert (found.tensors[:, 0].tolist(), found.sites.positions.tolist()) == ([900, 5, 7], [[1, 1, 1]] * 3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (vtu(piece(1), piece(900, "other")), "same arrays"),
        (vtu(piece(1).replace("0 1 2 3", "0 1 2 9")), "do not fit"),
        (vtu(piece(1).replace("1 0 0 0 0 0", "1 0 0")), "damaged"),
        (vtu(piece(1).replace("1 0 0 0 0 0", "1 0 x 0 0 0")), "damaged"),
        ('<VTKFile type="PUnstructuredGrid"></VTKFile>', "holds no results itself"),
    ],
    ids=range(5),
)
def test_a_file_that_does_not_hold_what_it_says(read, text, message, capfd):
    with pytest.raises(Problem, match=message):
        read(text)
    assert capfd.readouterr() == ("", "")


def test_a_legacy_file_that_is_cut_short(read, mesh_file):
    with pytest.raises(Problem, match="damaged or cut short"):
        read(mesh_file("case.vtk", stress=TENSORS).read_bytes()[:-30], "cut.vtk")


def xml_writer(compressor, mode):
    writer = vtkIOXML.vtkXMLUnstructuredGridWriter()
    getattr(writer, f"SetCompressorTypeTo{compressor}")()
    getattr(writer, f"SetDataModeTo{mode}")()
    writer.EncodeAppendedDataOff()
    return writer


@pytest.mark.parametrize(
    "writer",
    [
        lambda: xml_writer("LZ4", "Appended"),
        lambda: xml_writer("LZMA", "Binary"),
        lambda: xml_writer("None", "Ascii"),
        vtkIOLegacy.vtkUnstructuredGridWriter,
        vtkIOHDF.vtkHDFWriter,
    ],
)
def test_what_vtk_writes_with_a_polyhedron_and_text(read, tmp_path, writer):
    grid, points, title = (
        vtkCommonDataModel.vtkUnstructuredGrid(),
        vtkCommonCore.vtkPoints(),
        vtkCommonCore.vtkStringArray(),
    )
    points.SetData(numpy_to_vtk(np.eye(4)[:, :3].copy()))
    grid.SetPoints(points)
    faces = vtkCommonCore.vtkIdList()
    for number in (4, 3, 0, 1, 2, 3, 0, 3, 1, 3, 1, 3, 2, 3, 2, 3, 0):
        faces.InsertNextId(number)
    grid.InsertNextCell(vtkCommonDataModel.VTK_POLYHEDRON, faces)
    title.SetName("title")
    title.InsertNextValue("bracket")
    grid.GetFieldData().AddArray(title)
    (stress := numpy_to_vtk(TENSORS[:1].copy())).SetName("stress")
    grid.GetCellData().SetTensors(stress)
    (writing := writer()).SetFileName(str(tmp_path / "case.vtkhdf"))
    writing.SetInputData(grid)
    writing.Write()
    found = read(tmp_path / "case.vtkhdf", with_mesh=True)
    assert found.tensors.tolist() == [[1, 2, 3, 4, 5, 6]]
    write_vtu(tmp_path / "out.vtu", found.mesh, {"stress": TENSORS[:1].copy()})
    assert len(read(tmp_path / "out.vtu", with_mesh=True).mesh.polyhedra[1].offsets) == 1 + 4


@pytest.mark.parametrize(
    "geometry",
    [
        "POLYDATA\nPOINTS 2 float\n0 0 0 1 0 0\nLINES 1 3\n2 0 1",
        "STRUCTURED_POINTS\nDIMENSIONS 2 1 1\nORIGIN 0 0 0\nSPACING 1 1 1",
    ],
)
def test_other_kinds_of_dataset_with_several_tensors(read, geometry):
    data = "POINT_DATA 2\nTENSORS6 strain float\n" + "0 " * 12 + "\nTENSORS6 stress float\n1 2 3 4 5 6 7 8 9 10 11 12\n"
    found = read(f"# vtk DataFile Version 3.0\nbar\nASCII\nDATASET {geometry}\n{data}")
    assert (found.tensors.tolist(), found.sites.positions[1].tolist()) == (TENSORS[:2].tolist(), [1, 0, 0])


@pytest.mark.parametrize("other", ["displacement", "U", "design", "stress_error", "principal_stress", "BackStress"])
def test_an_array_is_a_stress_only_by_its_name(read, mesh_file, other):
    path = mesh_file(cell_data={"CauchyStress": [TENSORS[:1]]}, **{other: TENSORS * 9})
    assert read(path).tensors.tolist() == TENSORS[:1].tolist()
    with pytest.raises(Problem, match="no array named as a stress"):
        read(mesh_file(**{other: TENSORS}))


def test_the_advice_offers_only_an_array_that_may_be_the_stress(read, mesh_file):
    path = mesh_file(displacement=TENSORS / 9, T=TENSORS)
    with pytest.raises(Problem) as raised:
        read(path)
    assert read(path, field=re.search('field = "(.*?)"', raised.value.fix)[1]).tensors.tolist() == TENSORS.tolist()
    assert "displacements" in read(path, field="displacement").warnings[0]
    with pytest.raises(Problem) as raised:
        read(mesh_file(displacement=TENSORS))
    assert "field" not in raised.value.fix


@pytest.mark.parametrize(
    ("names", "values"),
    [
        ("SIXX SIYY SIZZ SIXY SIXZ SIYZ", "1 2 3 4 6 5"),
        ("11 22 33 12 13 23", "1 2 3 4 6 5"),
        ("X Y Z XY ZX YZ", "1 2 3 4 6 5"),
        ("P_xx P_yy P_zz P_xy P_xz P_yz", "1 2 3 4 6 5"),
        ("Mises S11 S22 S33 S12 S13 S23", "9 1 2 3 4 6 5"),
        ("XX YY ZZ XY YX XZ ZX YZ ZY", "1 2 3 4 4 6 6 5 5"),
        ("0 1 2 3 4 5", "1 2 3 4 5 6"),
    ],
)
def test_names_of_components(read, names, values):
    assert read(named(names, values)).tensors.tolist() == [[1, 2, 3, 4, 5, 6]]


@pytest.mark.parametrize("names", ["RR TT ZZ RT RZ TZ", "SXX SYY SZZ SXY first second"])
def test_names_that_are_not_understood_need_an_order(read, names):
    with pytest.raises(Problem, match=f"`order` of .*{names[:2]}"):
        read(named(names))
    assert read(named(names), order=("xx", "yy", "zz", "xy", "xz", "yz")).tensors.tolist() == [[1, 2, 3, 4, 5, 6]]


@pytest.mark.parametrize(
    ("name", "words"), [("stress_imag", "harmonic"), ("stress mode 2", "mode shape"), ("S_mid", "mid-surface")]
)
def test_an_array_whose_name_says_that_it_is_not_the_whole_stress(read, name, words):
    assert words in read(vtu(piece(1, name))).warnings[0]


def test_an_array_with_an_imaginary_part_beside_it(read, mesh_file):
    assert "harmonic" in read(mesh_file(STRESS=TENSORS, STRESSI=TENSORS), field="STRESS").warnings[0]


@pytest.mark.parametrize(
    "name", ["stress_pressure", "initial_stress", "plane_strain_stress", "sigma1", "S", "SIGM_NOEU"]
)
def test_names_of_a_stress(read, name):
    assert read(vtu(piece(7, name))).tensors[0, 0] == 7


@pytest.mark.parametrize(("encoding", "line_end"), [("utf-8-sig", "\n"), ("utf-16", "\r\n"), ("ascii", "\r")])
def test_text_that_an_editor_saved_again(read, encoding, line_end):
    legacy = "# vtk DataFile Version 3.0\nbar\nASCII\nDATASET POLYDATA\nPOINTS 1 float\n0 0 0\nPOINT_DATA 1\n"
    for text in (legacy + "TENSORS6 stress float\n7 0 0 0 0 0\n", '<?xml version="1.0"?>\n' + vtu(piece(7))):
        assert read(text.replace("\n", line_end).encode(encoding)).tensors[0, 0] == 7


def test_a_file_on_which_vtk_aborts_is_refused_and_the_next_is_read(read):
    # The header of the compressed array announces 2^60 blocks.
    header = base64.b64encode(struct.pack("<3Q", 2**60, 8, 8)).decode()
    text = vtu(piece(1, values=header).replace('"1"  format="ascii"', '"6" format="binary"'))
    with pytest.raises(Problem, match="damaged"):
        read(text.replace("<VTKFile", '<VTKFile header_type="UInt64" compressor="vtkZLibDataCompressor"'))
    assert read(vtu(piece(7))).tensors[0, 0] == 7


def test_values_beyond_those_that_a_piece_announces_are_refused(read, tmp_path):
    meshio.Mesh(np.eye(3), [("line", [[0, 1]])], point_data={"stress": TENSORS}).write(tmp_path / "a.vtu", binary=False)
    text = (tmp_path / "a.vtu").read_text()
    assert read(text, "whole.vtu").tensors.tolist() == TENSORS.tolist()
    with pytest.raises(Problem, match="holds 18 numbers, and its piece announces 12"):
        read(text.replace('NumberOfPoints="3"', 'NumberOfPoints="2"'), "short.vtu")
