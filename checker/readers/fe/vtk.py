"""Finds the stress tensor among the arrays of a VTK file."""

import re
from collections.abc import Iterator

import numpy as np

from checker.language.diagnostics import Problem
from checker.readers.fe.components import (
    COMPONENTS,
    EXPORT_TENSOR,
    FULL_TENSOR,
    ComponentColumns,
    by_name,
    by_order,
    of_array,
)
from checker.readers.fe.names import (
    component_in,
    is_invariant,
    is_stress_tensor,
    other_quantity,
    role_of,
    side_in,
    without_side,
)
from checker.readers.fe.result_sets import field_warnings
from checker.readers.fe.results import Floats, Locations, Members, Mesh, StressField, StressRequest, whole_ids
from checker.readers.fe.vtk_files import VtkArray, VtkDataset, read_datasets
from checker.readers.source import SourceFile, listed, quoted

_MOST_PARTS = 256
"""An array with more distinct values holds ids, and marks no parts."""


def read_vtk(source: SourceFile, request: StressRequest) -> Iterator[StressField]:
    """The stresses at the points of a VTK file, or else in its cells."""
    for dataset in read_datasets(source, request):
        yield _stresses(source, request, dataset)
        request = request._replace(with_mesh=False)


def _stresses(source: SourceFile, request: StressRequest, dataset: VtkDataset) -> StressField:
    for arrays in (dataset.point_data, dataset.cell_data):
        if found := _field(source, arrays, request, dataset):
            break
    else:
        raise _no_field(source, dataset.point_data | dataset.cell_data, request)
    name, components, columns = found
    tensors, on_cells = components.tensors(source, columns), arrays is dataset.cell_data
    kind, count = "element" if on_cells else "node", len(columns[0])
    rows = np.arange(len(tensors)) % count
    positions = _centres(dataset.mesh) if on_cells else dataset.mesh.points
    sites = Locations(
        rows, "cell" if on_cells else "node", positions=positions[rows] if len(rows) > count else positions
    )
    form = [("Field", (name or "one array a component") + ", on cells" * on_cells), ("Components", components.text)]
    ids = [array.values for key, array in arrays.items() if role_of(key) == kind and array.values.shape[1] == 1]
    if ids:
        sites = sites._replace(ids=whole_ids(source, ids[0], f"the {kind}")[rows], kind=kind)
    else:
        form.append(("Ids", "positions in the file, from 0"))
    if any(components.sides):
        sites = sites._replace(labels=np.arange(len(rows)) // count, label_names=tuple(components.sides))
    others = {"points": dataset.point_data, "cells": dataset.cell_data}
    if unused := [
        f"{quoted(key)} on {places}"
        for places, data in others.items()
        for key, array in data.items()
        if _is_stress(key, array) and (key not in (name, *name.split(" and ")) or data is not arrays)
    ]:
        form.append(("Stresses not used", listed(unused)))
    mesh = dataset.mesh._replace(owners=rows, on_cells=on_cells) if request.with_mesh else None
    warnings = components.warnings + field_warnings(source, name, arrays)
    if request.field is None and (faces := _unread_faces(dataset, {*components.sides, side_in(name)})):
        warnings += (f"{source.name}: {listed(faces)} not used, so faces of shells go unjudged: choose with `field`",)
    stresses = StressField(sites, tensors, tuple(form), warnings, mesh=mesh)
    stresses = stresses._replace(faces=frozenset({side_in(name)} - {""}))
    if request.with_mesh:
        stresses = stresses._replace(sets=_sets(dataset))
    return dataset.result_set.noted_on(stresses, ("Format", "VTK"))


def _unread_faces(dataset: VtkDataset, read: set[str]) -> list[str]:
    """The quoted names of the stresses on a face of shells that is not among those `read`."""
    return [
        quoted(name)
        for name, array in (dataset.point_data | dataset.cell_data).items()
        if side_in(name) in {"top", "bottom"} - read and (_is_stress(name, array) or component_in(name))
    ]


def _sets(dataset: VtkDataset) -> dict[str, tuple[Members, ...]]:
    """An array of whole numbers has a set `NAME = value` for each. One of zeros and ones is also the set `NAME`."""
    sets: dict[str, tuple[Members, ...]] = {}
    for of_cells, arrays in enumerate((dataset.point_data, dataset.cell_data)):
        for name, array in arrays.items():
            marks = array.values[:, 0]
            if array.values.shape[1] > 1 or role_of(name) or component_in(name):
                continue
            if not ((marks == marks.round()) & (np.abs(marks) < 2**31)).all():
                continue
            values = [int(value) for value in np.unique(marks)[: _MOST_PARTS + 1]]
            named = {name: 1} if values in ([0, 1], [1]) else {}
            named |= {f"{name} = {value}": value for value in values if len(values) <= _MOST_PARTS}
            for label, value in named.items():
                sets[label] = (*sets.get(label, ()), Members(marks, (value,), bool(of_cells)))
    return sets


def _centres(mesh: Mesh) -> Floats:
    sizes = np.diff(mesh.cells.offsets)
    cell = np.repeat(np.arange(len(sizes)), sizes)
    sums = [np.bincount(cell, axis[mesh.cells.items], len(sizes)) for axis in mesh.points.T]
    return np.asarray(np.stack(sums, axis=1) / np.maximum(sizes, 1)[:, None])


def _is_stress(name: str, array: VtkArray) -> bool:
    """Whether an array is a stress tensor by its own name or its components'. Bare axes such as `XY` do not tell."""
    by_parts = any(component_in(part) and re.match("(?i)[sσ]", part) for part in array.names)
    return array.values.shape[1] > 2 and (is_stress_tensor(name) or (by_parts and not other_quantity(name)))


def _field(
    source: SourceFile, arrays: dict[str, VtkArray], request: StressRequest, dataset: VtkDataset
) -> tuple[str, ComponentColumns, list[Floats]] | None:
    """The name of the stress array, its components and its columns, if `arrays` hold the stress."""
    if request.field is not None:
        names = [name for name in arrays if name == request.field]
        names = names or [name for name in arrays if name.lower() == request.field.lower()]
    else:
        names = [name for name, array in arrays.items() if _is_stress(name, array)]
        names = [name for name in names if arrays[name].values.shape[1] > 4] or names
    if request.field is None and (faces := _faces_of_a_shell(names)):
        return _both_faces(source, {side: (name, arrays[name]) for side, name in faces.items()}, request, dataset)
    if len(names) > 1:
        what = f"there are several fields to choose from: {listed(list(map(quoted, names)))}"
        raise source.problem("which-field", what, fix='Name one with `field = "…"`, in a check for each that matters.')
    scalars = [name for name, array in arrays.items() if array.values.shape[1] == 1]
    # Three or four numbers without names say less than scalars that each name their component.
    is_vague = names and request.field is None and arrays[names[0]].values.shape[1] <= 4 and not arrays[names[0]].names
    if (not names or (is_vague and not request.order)) and (components := by_name(source, scalars, request)):
        return "", components, [arrays[name].values[:, 0] for name in scalars]
    if not names:
        return None
    array = arrays[names[0]]
    return names[0], _components(source, names[0], array, request, dataset), list(array.values.T)


def _faces_of_a_shell(names: list[str]) -> dict[str, str]:
    """The arrays by side, if they are one stress at the top and the bottom of shells, and perhaps in the middle."""
    sides = {side_in(name): name for name in names}
    alike = len(set(map(without_side, names))) == 1 and len(sides) == len(names)
    return sides if alike and "" not in sides and {"top", "bottom"} <= sides.keys() else {}


def _both_faces(
    source: SourceFile, arrays: dict[str, tuple[str, VtkArray]], request: StressRequest, dataset: VtkDataset
) -> tuple[str, ComponentColumns, list[Floats]]:
    """The arrays of a shell's faces as one, with their columns one after another."""
    sides, mirrors, warnings, columns = {}, list[tuple[int, int]](), list[str](), list[Floats]()
    for side, (name, array) in arrays.items():
        own, start = _components(source, name, array, request, dataset), len(columns)
        sides[side] = {component: start + column for held in own.sides.values() for component, column in held.items()}
        mirrors += [(start + one, start + other) for one, other in own.mirrors]
        warnings += own.warnings
        columns += list(array.values.T)
    names = " and ".join(arrays[side][0] for side in ("top", "bottom"))
    return names, ComponentColumns(sides, own.text, tuple(warnings), tuple(mirrors)), columns


def _components(
    source: SourceFile, name: str, array: VtkArray, request: StressRequest, dataset: VtkDataset
) -> ComponentColumns:
    count = array.values.shape[1]
    is_numbered = all(re.fullmatch(rf"\D*0?{index}", part) for index, part in enumerate(array.names))
    if count > 1 and not is_numbered:
        return of_array(source, name, array.names, request)
    if count == 9:
        return FULL_TENSOR
    if count == 1 and request.order is None:
        what = f"{quoted(name)} is one number a point, not a stress tensor"
        raise source.problem("not-a-tensor", what, fix=_naming_a_field(dataset.point_data | dataset.cell_data))
    has_vtk_order = count == 6 or (count == 4 and "OGS_VERSION" in dataset.field_names)
    order = request.order or (COMPONENTS[:count] if has_vtk_order else None)
    return by_order(source, range(count), order, f"the {count} components of {quoted(name)}")


def _no_field(source: SourceFile, arrays: dict[str, VtkArray], request: StressRequest) -> Problem:
    names = listed([quoted(name) for name in arrays]) or "no results"
    wanted = "array named as a stress tensor" if request.field is None else f"field {quoted(request.field)}"
    return source.problem("unknown-field", f"there is no {wanted}: it has {names}", fix=_naming_a_field(arrays))


def _naming_a_field(arrays: dict[str, VtkArray]) -> str:
    """Advice that offers only arrays that could be the stress."""
    if stresses := [name for name, array in arrays.items() if _is_stress(name, array)]:
        return f'Name the stress tensor, as in `field = "{stresses[0]}"`.'
    if any(map(component_in, arrays)):
        return "Leave out `field`."
    tensors = [name for name, array in arrays.items() if array.values.shape[1] in (4, 6, 9)]
    if unknown := [name for name in tensors if not other_quantity(name) and not is_invariant(name)]:
        return (
            f'If {quoted(unknown[0])} is the stress, say so with `field = "{unknown[0]}"`. Otherwise export the stress.'
        )
    return EXPORT_TENSOR
