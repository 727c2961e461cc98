"""Reads stresses from MED files, the HDF5 format of Code_Aster and Salome."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from checker.language.diagnostics import Problem
from checker.language.units import Unit
from checker.readers.columns import known_unit
from checker.readers.fe.components import EXPORT_TENSOR, ComponentColumns, by_name, of_array
from checker.readers.fe.grids import joined
from checker.readers.fe.names import component_in
from checker.readers.fe.result_sets import choose_sets, field_warnings, forces_not_used
from checker.readers.fe.results import (
    Connectivity,
    Floats,
    Integers,
    Locations,
    Members,
    Mesh,
    StressField,
    StressRequest,
    Unwritten,
)
from checker.readers.fe.surface import unwritten_nodes
from checker.readers.source import SourceFile, listed, quoted

_NAME_WIDTH = 16
_GROUP_NAME_WIDTH = 80
# For each type of cell, VTK's number, and where VTK's points are among MED's. A solid is numbered the other way round.
_CELLS: dict[str, tuple[int, tuple[int, ...]]] = {
    "PO1": (1, (0,)),
    "SE2": (3, (0, 1)),
    "SE3": (21, (0, 1, 2)),
    "TR3": (5, tuple(range(3))),
    "TR6": (22, tuple(range(6))),
    "TR7": (34, tuple(range(7))),
    "QU4": (9, tuple(range(4))),
    "QU8": (23, tuple(range(8))),
    "QU9": (28, tuple(range(9))),
    "TE4": (10, (0, 2, 1, 3)),
    "T10": (24, (0, 2, 1, 3, 6, 5, 4, 7, 9, 8)),
    "PY5": (14, (0, 3, 2, 1, 4)),
    "P13": (27, (0, 3, 2, 1, 4, 8, 7, 6, 5, 9, 12, 11, 10)),
    "PE6": (13, tuple(range(6))),
    "P15": (26, tuple(range(15))),
    "P18": (32, tuple(range(18))),
    "HE8": (12, (0, 3, 2, 1, 4, 7, 6, 5)),
    "H20": (25, (0, 3, 2, 1, 4, 7, 6, 5, 11, 10, 9, 8, 15, 14, 13, 12, 16, 19, 18, 17)),
    "H27": (29, (0, 3, 2, 1, 4, 7, 6, 5, 11, 10, 9, 8, 15, 14, 13, 12, 16, 19, 18, 17, 21, 23, 24, 22, 20, 25, 26)),
}
_OTHER_CELL = 2
"""VTK's cloud of points, for a type of cell that is not listed."""


class _Values(NamedTuple):
    """The stresses on one type of cell. A row may have a point, and a cell among those of the type.

    `reached` are the points that have a stress, or whose cell has one.
    """

    stresses: StressField
    cell_type: str
    points: Integers | None
    cells: Integers | None
    reached: Integers


def is_med(start: bytes) -> bool:
    """Whether a file that begins with `start` is a MED file."""
    return start.startswith(b"\x89HDF") and (b"INFOS_GENERALES" in start or b"ENS_MAA" in start)


def read_med(source: SourceFile, request: StressRequest) -> Iterator[StressField]:
    """The stresses of one field in each chosen step: at nodes, at element nodes, or at integration points."""
    try:
        import h5py
    except ImportError:
        fix = 'pip install "PATH_TO_THE_CLONE[mesh]"'
        raise Problem("missing-extra", f"reading {source.name} needs h5py", fix=fix) from None
    with source.read_by_library("MED file"), h5py.File(source.path, "r") as file:
        name = _field_name(source, file.get("CHA", {}), request.field)
        field = file["CHA"][name]
        names = _texts(field.attrs["NOM"])
        components = by_name(source, names, request._replace(field=None)) or of_array(source, name, names, request)
        steps = sorted(field.values(), key=lambda step: (step.attrs["NDT"], step.attrs["NOR"]))
        titles = [f"order {step.attrs['NDT']}, instant {step.attrs['PDT']:g}" for step in steps]
        for count, chosen in enumerate(choose_sets(source, titles, request)):
            mesh = next(iter(file["ENS_MAA"][field.attrs["MAI"].decode().strip()].values()))
            parts = [
                _part(source, mesh, place, profile, components, names)
                for place, profiles in steps[chosen.position].items()
                for profile in profiles.values()
            ]
            found = joined([part.stresses for part in parts], source)
            if request.with_mesh:
                found = _on_the_mesh(found, parts, mesh, file.get(f"FAS/{mesh.parent.name.rpartition('/')[2]}", {}))
                request = request._replace(with_mesh=False)
            found = found if count else found._replace(unwritten=_unwritten(found, parts, mesh))
            found = found._replace(
                warnings=found.warnings + field_warnings(source, name), stated_unit=_unit(field, components)
            )
            yield chosen.noted_on(found, ("Format", "MED"), ("Field", name))


def _texts(packed: bytes) -> list[str]:
    text = packed.decode("latin-1")
    return [text[start : start + _NAME_WIDTH].strip() for start in range(0, len(text), _NAME_WIDTH)]


def _unit(field: Any, components: ComponentColumns) -> Unit | None:
    stated = {text for column, text in enumerate(_texts(field.attrs.get("UNI", b""))) if column in components.columns}
    return known_unit(stated.pop()) if len(stated) == 1 and all(stated) else None


def _field_name(source: SourceFile, fields: Any, wanted: str | None) -> str:
    """The field to read. Code_Aster puts the result's name before a field's, and `wanted` may leave that out."""
    stresses = [name for name, field in fields.items() if any(map(component_in, _texts(field.attrs["NOM"])))]
    names = stresses if wanted is None else [name for name in fields if name.lower().endswith(wanted.lower())]
    if wanted in names or len(names) == 1:
        return str(wanted if wanted in names else names[0])
    fix = f'Name one with `field = "…"`: {listed(list(map(quoted, stresses)))}.' if stresses else EXPORT_TENSOR
    if names:
        raise source.problem("which-field", "there are several fields to choose from", fix=fix)
    what = "stress tensor" if wanted is None else f"field {quoted(wanted)}"
    raise source.problem(
        "unknown-field", f"there is no {what}: it has {listed(list(map(quoted, fields))) or 'no results'}", fix=fix
    )


def _part(
    source: SourceFile, mesh: Any, place: str, profile: Any, components: ComponentColumns, names: list[str]
) -> _Values:
    """The values on one kind of cell. `place` is `NOE` for nodes, `NOE.HE8` for those of each brick, or `MAI.HE8`."""
    columns = np.asarray(profile["CO"], np.float64).reshape(len(names), -1)
    at_nodes, _, cell_type = place.partition(".")
    nodes, cells = mesh["NOE"], mesh["MAI"][cell_type] if cell_type else None
    node_count = int(nodes["COO"].attrs["NBR"])
    count = node_count if cells is None else int(cells["NOD"].attrs["NBR"])
    listing = profile.file.get(f"PROFILS/{profile.name.rpartition('/')[2]}/PFL")
    held = np.arange(count) if listing is None else np.asarray(listing, np.int64) - 1
    each, left_over = divmod(columns.shape[1], len(held))
    corners = held[:, None] if cells is None else np.asarray(cells["NOD"], np.int64).reshape(-1, count).T[held] - 1
    if left_over or not each or (at_nodes == "NOE" and each != corners.shape[1]):
        raise source.damaged(f"it has {columns.shape[1]} values for {len(held)} of {quoted(place)}")
    points, rows = _points(mesh), None
    elements = None if cells is None else np.repeat(_numbers(cells, count, _cells_before(mesh, cell_type))[held], each)
    if at_nodes == "NOE" or elements is None:
        rows = corners.ravel()
        sites = Locations(_numbers(nodes, node_count)[rows], "node", elements, positions=points[rows])
    else:
        labels, centres = (
            tuple(f"point {n + 1}" for n in range(each)),
            points[corners].mean(axis=1).repeat(each, axis=0),
        )
        sites = Locations(elements, "element", None, np.arange(len(elements)) % each, labels, centres)
    unused = [name for index, name in enumerate(names) if index not in components.columns and columns[index].any()]
    warnings = components.warnings + ((forces_not_used(source, unused),) if unused else ())
    found = StressField(sites, components.tensors(source, columns), (("Components", components.text),), warnings)
    return _Values(found, cell_type, rows, None if cells is None else np.repeat(held, each), corners)


def _points(mesh: Any) -> Floats:
    count = int(mesh["NOE"]["COO"].attrs["NBR"])
    points = np.zeros((count, 3))
    for axis, values in enumerate(np.asarray(mesh["NOE"]["COO"]).reshape(-1, count)):
        points[:, axis] = values
    return points


def _on_the_mesh(found: StressField, parts: list[_Values], mesh: Any, families: Any) -> StressField:
    """The stresses with their cells and groups. Polygons and polyhedra are not read, which leaves a cloud of points."""
    points, groups = _points(mesh), dict(mesh.get("MAI", {}))
    if not groups or any(
        "NBR" not in group["NOD"].attrs or "IFN" in group or "INN" in group for group in groups.values()
    ):
        return found
    types, items, sizes, marks = (list[Integers]() for _ in range(4))
    first: dict[str, int] = {}
    for name, group in groups.items():
        count = int(group["NOD"].attrs["NBR"])
        corners = np.asarray(group["NOD"], np.int64).reshape(-1, count).T - 1
        kind, order = _CELLS.get(name, (_OTHER_CELL, tuple(range(corners.shape[1]))))
        first[name] = sum(map(len, types))
        types.append(np.full(count, kind))
        items.append(corners[:, order].ravel())
        sizes.append(np.full(count, len(order)))
        marks.append(np.asarray(group["FAM"]) if "FAM" in group else np.zeros(count, np.int64))
    cells = Connectivity(np.concatenate([[0], np.cumsum(np.concatenate(sizes))]), np.concatenate(items))
    if not ((cells.items >= 0) & (cells.items < len(points))).all():
        raise IndexError("a cell has a point that the mesh lacks")
    within = [first[part.cell_type] + part.cells for part in parts if part.cells is not None]
    at_points = [part.points for part in parts if part.points is not None]
    whole = Mesh(points, np.concatenate(types), cells, np.concatenate(at_points or within), on_cells=not at_points)
    if at_points and within:
        whole = whole._replace(within=np.concatenate(within))
    sets: dict[str, tuple[Members, ...]] = {}
    for folder, marked in (("NOEUD", np.asarray(mesh["NOE"].get("FAM", ()))), ("ELEME", np.concatenate(marks))):
        for name, numbers in _groups(families.get(folder, {})).items() if len(marked) else ():
            sets[name] = (*sets.get(name, ()), Members(marked, tuple(numbers), folder == "ELEME"))
    return found._replace(mesh=whole, sets=sets)


def _unwritten(found: StressField, parts: list[_Values], mesh: Any) -> Unwritten | None:
    """The nodes that a field leaves out. The cells are read only where it does not reach every point."""
    written = np.zeros(int(mesh["NOE"]["COO"].attrs["NBR"]), bool)
    for part in parts:
        written[part.reached] = True
    if written.all() or (whole := found.mesh or _on_the_mesh(found, parts, mesh, {}).mesh) is None:
        return None
    return unwritten_nodes(whole, _numbers(mesh["NOE"], len(written)), written)


def _groups(families: Any) -> dict[str, list[int]]:
    """The numbers of the families of each group. A point or a cell has one family, which may be in several groups."""
    found: dict[str, list[int]] = {}
    for family in families.values():
        packed = family["GRO"]["NOM"][()].tobytes() if "GRO" in family else b""
        for start in range(0, len(packed), _GROUP_NAME_WIDTH):
            name = packed[start : start + _GROUP_NAME_WIDTH].decode("utf-8", "replace").strip("\0 ")
            found.setdefault(name, []).append(int(family.attrs["NUM"]))
    return found


def _numbers(group: Any, count: int, before: int = 0) -> Integers:
    """The ids of a group of nodes or cells: those that the file gives, or else their positions from 1."""
    return np.asarray(group["NUM"], np.int64) if "NUM" in group else np.arange(before + 1, before + count + 1)


def _cells_before(mesh: Any, cell_type: str) -> int:
    """MED numbers cells through all types, in the order of the types' codes."""
    code = mesh["MAI"][cell_type].attrs.get("GEO", 0)
    return sum(int(cells["NOD"].attrs["NBR"]) for cells in mesh["MAI"].values() if cells.attrs.get("GEO", 0) < code)
