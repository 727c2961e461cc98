"""VTU and legacy VTK files, through meshio."""

import io
import re
from contextlib import redirect_stderr, redirect_stdout
from typing import Any

import numpy as np

from checker.language.diagnostics import Problem
from checker.readers.fe.components import COMPONENTS, ComponentColumns, by_name, by_order, component_in
from checker.readers.fe.grids import role_of
from checker.readers.fe.results import Floats, Locations, Mesh, StressField, StressRequest, chosen_step, whole_ids
from checker.readers.source import DataFile, listed, quoted

_NOT_STRESS = re.compile(r"(?i)strain|eps|^(?:e|le|pe|ee|me)$")
_STRESS = re.compile(r"(?i)stress|sig|^s$")
_SYMMETRY = 1e-4


def is_vtk(start: bytes) -> bool:
    return b"<VTKFile" in start or start.lstrip().lower().startswith(b"# vtk datafile")


def load_meshio(purpose: str) -> Any:
    try:
        import meshio
    except ImportError:
        raise Problem("missing-extra", f"{purpose} needs meshio", fix='pip install "fatigue-checker[mesh]"') from None
    # meshio reads and writes these cells, but has left them out of its table of dimensions.
    for cell in ("wedge15", "pyramid13"):
        getattr(getattr(meshio, "_mesh", None), "topological_dimension", {}).setdefault(cell, 3)
    return meshio


def read_vtk(source: DataFile, request: StressRequest) -> StressField:
    chosen_step(source, [""], request.step)
    mesh = _open(source)
    with source.read_by_library("VTK file"):
        points = np.zeros((len(mesh.points), 3))
        points[:, : mesh.points.shape[1]] = mesh.points
        on_points = {name: np.asarray(data).reshape(len(points), -1) for name, data in mesh.point_data.items()}
        on_cells = {
            name: np.concatenate([np.asarray(block).reshape(len(block), -1) for block in blocks])
            for name, blocks in mesh.cell_data.items()
        }
    for arrays in (on_points, on_cells):
        if found := _field(source, arrays, request, mesh):
            break
    else:
        raise _no_field(source, on_points | on_cells, request)
    name, layout, columns = found
    tensors = layout.tensors(columns)
    at_cells = arrays is on_cells
    wanted = "element" if at_cells else "node"
    named = next((data for key, data in arrays.items() if role_of(key) == wanted and data.shape[1] == 1), None)
    rows = np.arange(len(tensors)) % len(columns[0])
    with source.read_by_library("VTK file"):
        centres = np.concatenate([_centres(points, block.data) for block in mesh.cells]) if at_cells else points
        sites = Locations(
            rows, "cell" if at_cells else "node", positions=centres[rows] if len(layout.sides) > 1 else centres
        )
    if named is not None:
        sites = sites._replace(ids=whole_ids(source, named, f"the {wanted}")[rows], kind=wanted)
    if len(layout.sides) > 1:
        sites = sites._replace(labels=np.arange(len(rows)) // len(columns[0]), label_names=tuple(layout.sides))
    form = [("Format", "VTK"), ("Field", name + (", on cells" if at_cells else "")), ("Components", layout.text)]
    form += [("Ids", "positions in the file, from 0")] if named is None else []
    cells = tuple((block.type, block.data) for block in mesh.cells)
    kept = Mesh(points, cells, rows, at_cells) if request.with_mesh else None
    return StressField(sites, tensors, tuple(form), layout.warnings, mesh=kept)


def _open(source: DataFile) -> Any:
    meshio, start = load_meshio(f"reading {source.name}"), source.start(4096)
    kind = re.search(rb"<VTKFile[^>]*?\stype=[\"'](\w+)|DATASET\s+(POLYDATA)", start)
    if kind and kind[1] != b"UnstructuredGrid":
        what = f"this VTK file is of the type {(kind[1] or kind[2]).decode()}, and only unstructured grids can be read"
        raise source.problem("unknown-format", what, fix="In ParaView, apply Append Datasets and save as .vtu.")
    said = io.StringIO()
    with source.read_by_library("VTK file"), redirect_stdout(said), redirect_stderr(said):
        mesh = (meshio.vtu if b"<VTKFile" in start else meshio.vtk).read(str(source.path))
    # meshio passes over what it cannot read, with a printed warning.
    if "corrupt" in said.getvalue() or not len(mesh.points):
        raise source.damaged("an array does not fit the number of points")
    return mesh


def _centres(points: Floats, cells: Any) -> Floats:
    if isinstance(cells, np.ndarray):
        return np.asarray(sum(points[corner] for corner in cells.T) / cells.shape[1])
    return np.array([points[np.unique(np.concatenate(faces))].mean(axis=0) for faces in cells])


def _field(
    source: DataFile, arrays: dict[str, Any], request: StressRequest, mesh: Any
) -> tuple[str, ComponentColumns, Any] | None:
    """The field's name, its layout and its columns, if these arrays hold it."""
    if request.field is not None:
        names = [name for name in arrays if name == request.field]
        names = names or [name for name in arrays if name.lower() == request.field.lower()]
    else:
        names = [name for name, data in arrays.items() if data.shape[1] in (6, 9) and not _NOT_STRESS.search(name)]
        names = names or [name for name, data in arrays.items() if data.shape[1] in (3, 4) and _STRESS.search(name)]
    if len(names) > 1:
        what = f"there are several fields to choose from: {listed(list(map(quoted, names)))}"
        raise source.problem("which-field", what, fix='Say which to read, as in `field = "stress"`.')
    if names:
        data = arrays[names[0]]
        return names[0], _layout(source, names[0], data, request, "OGS_VERSION" in mesh.field_data), data.T
    scalars = [name for name, data in arrays.items() if data.shape[1] == 1 and component_in(name, request.field)]
    layout = by_name(source, scalars, request)
    return layout and ("one array a component", layout, [arrays[name][:, 0] for name in scalars])


def _layout(
    source: DataFile, name: str, data: Floats, request: StressRequest, from_opengeosys: bool
) -> ComponentColumns:
    count = data.shape[1]
    if count == 9:
        square = data.reshape(-1, 3, 3).astype(np.float64)
        skew = np.nan_to_num(np.abs(square - square.swapaxes(1, 2)).max(axis=(1, 2)), nan=np.inf)
        if np.isfinite(data[:, [0, 4, 8, 1, 5, 2]]).all() and skew.max() > _SYMMETRY * np.nanmax(np.abs(square)):
            what = f"{quoted(name)} is not a symmetric tensor at position {skew.argmax()}"
            raise source.problem("not-a-tensor", what, fix="Export the Cauchy stress.")
        return ComponentColumns({"": dict(zip(COMPONENTS, (0, 4, 8, 1, 5, 2), strict=True))}, "a full 3 × 3 tensor")
    headings = _component_names(source, name)
    if len(headings) == count and (layout := by_name(source, headings, request._replace(field=None))):
        return layout
    if count == 1 and request.order is None:
        raise source.problem("not-a-tensor", f"{quoted(name)} is one number a point, not a stress tensor")
    usual = COMPONENTS[:count] if count == 6 or (count == 4 and from_opengeosys) else None
    return by_order(source, range(count), request.order or usual, f"the {count} components of {quoted(name)}")


def _component_names(source: DataFile, name: str) -> list[str]:
    """meshio drops the names that a file gives to an array's components."""
    escaped, carried = re.escape(name.encode()), b""
    in_xml = re.compile(rb"<DataArray\s(?=[^<>]*\bName=[\"']" + escaped + rb"[\"'])[^<>]*>")
    in_legacy = re.compile(rb"COMPONENT_NAMES\r?\n((?:\S+\r?\n){3,9})")
    is_legacy = b"<VTKFile" not in source.start(4096)
    with source.open() as handle:
        while chunk := handle.read(2**22):
            data = carried + chunk
            if not is_legacy and (tag := in_xml.search(data)):
                found = re.findall(rb"ComponentName(\d)=[\"']([^\"']*)", tag[0])
                return [text.decode(errors="replace") for _, text in sorted(found)]
            for listing in in_legacy.finditer(data) if is_legacy else ():
                if component_in((names := listing[1].decode(errors="replace").split())[0]):
                    return names
            carried = data[-4096:]
    return []


def _no_field(source: DataFile, arrays: dict[str, Any], request: StressRequest) -> Problem:
    names = listed([quoted(name) for name in arrays]) or "no results"
    wanted = "stress tensor" if request.field is None else f"field {quoted(request.field)}"
    fix = 'Name an array of stress tensors, as in `field = "stress"`.'
    return source.problem("unknown-field", f"there is no {wanted}: it has {names}", fix=fix)
