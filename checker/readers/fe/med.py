"""Reads stresses from MED files, the HDF5 format of Code_Aster and Salome."""

from typing import Any

import numpy as np

from checker.language.diagnostics import Problem
from checker.language.units import Unit
from checker.readers.columns import known_unit
from checker.readers.fe.components import EXPORT_TENSOR, ComponentColumns, by_name, of_array
from checker.readers.fe.grids import joined
from checker.readers.fe.names import component_in
from checker.readers.fe.result_sets import choose_set, field_warnings
from checker.readers.fe.results import Integers, Locations, StressField, StressRequest
from checker.readers.source import SourceFile, listed, quoted

_NAME_WIDTH = 16


def is_med(start: bytes) -> bool:
    """Whether a file that begins with `start` is a MED file."""
    return start.startswith(b"\x89HDF") and (b"INFOS_GENERALES" in start or b"ENS_MAA" in start)


def read_med(source: SourceFile, request: StressRequest) -> StressField:
    """The stresses of one field and step: at nodes, at the nodes of each element, or at integration points."""
    try:
        import h5py
    except ImportError:
        fix = 'pip install "fatigue-checker[mesh]"'
        raise Problem("missing-extra", f"reading {source.name} needs h5py", fix=fix) from None
    with source.read_by_library("MED file"), h5py.File(source.path, "r") as file:
        name = _field_name(source, file.get("CHA", {}), request.field)
        field = file["CHA"][name]
        names = _texts(field.attrs["NOM"])
        components = by_name(source, names, request._replace(field=None)) or of_array(source, name, names, request)
        steps = sorted(field.values(), key=lambda step: (step.attrs["NDT"], step.attrs["NOR"]))
        titles = [f"order {step.attrs['NDT']}, instant {step.attrs['PDT']:g}" for step in steps]
        chosen = choose_set(source, titles, request.step)
        mesh = next(iter(file["ENS_MAA"][field.attrs["MAI"].decode().strip()].values()))
        parts = [
            _part(source, mesh, place, profile, components, names)
            for place, profiles in steps[chosen.position].items()
            for profile in profiles.values()
        ]
        found = joined(parts, source)
        found = found._replace(
            warnings=found.warnings + field_warnings(source, name), stated_unit=_unit(field, components)
        )
        return chosen.noted_on(found, ("Format", "MED"), ("Field", name))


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
) -> StressField:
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
    points = np.zeros((node_count, 3))
    for axis, values in enumerate(np.asarray(nodes["COO"]).reshape(-1, node_count)):
        points[:, axis] = values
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
    unused = [
        quoted(name) for index, name in enumerate(names) if index not in components.columns and columns[index].any()
    ]
    warning = (
        f"{source.name}: {listed(unused)} not used; beams and shells whose results are section forces are not judged"
    )
    warnings = components.warnings + (warning,) * bool(unused)
    return StressField(sites, components.tensors(source, columns), (("Components", components.text),), warnings)


def _numbers(group: Any, count: int, before: int = 0) -> Integers:
    """The ids of a group of nodes or cells: those that the file gives, or else their positions from 1."""
    return np.asarray(group["NUM"], np.int64) if "NUM" in group else np.arange(before + 1, before + count + 1)


def _cells_before(mesh: Any, cell_type: str) -> int:
    """MED numbers cells through all types, in the order of the types' codes."""
    code = mesh["MAI"][cell_type].attrs.get("GEO", 0)
    return sum(int(cells["NOD"].attrs["NBR"]) for cells in mesh["MAI"].values() if cells.attrs.get("GEO", 0) < code)
