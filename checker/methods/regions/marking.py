"""Finds the rows of FE results that an area names."""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from checker.methods.regions.areas import Area, IdList, NamedSet, Volume
from checker.numerics.tensors import Floats
from checker.plugin import Context, DataFile, Problem
from checker.readers.fe import Locations, StressField
from checker.readers.fe.node_sets import kinds_of_set, read_deck_set, read_ids, two_sets
from checker.readers.fe.results import Integers, Members, Mesh
from checker.readers.fe.surface import inner_points, outer_faces
from checker.readers.source import listed, quoted

Mask: TypeAlias = NDArray[np.bool_]


class Marked(NamedTuple):
    """The `rows` that an area names. `lacking` says which of its ids the results do not have.

    `unwritten` counts the nodes of a set that are in the file's mesh and have no results.
    """

    rows: Mask
    lacking: str = ""
    unwritten: int = 0


def in_metres(sites: Locations, file: str, needed_by: str) -> Floats:
    """The positions of the rows. Raises `Problem` where they or their unit are not known."""
    if sites.positions is None:
        fix = "export x, y and z with the stresses of the first load case"
        raise Problem("no-coordinates", f"{needed_by} needs coordinates, and {file} has none", fix=fix)
    if sites.metres is None:
        message = f"{needed_by} needs the unit of the coordinates in {file}: give `length_unit`"
        raise Problem("missing-unit", message, fix="as in `nodal(…, length_unit = mm)`")
    return sites.positions * sites.metres


def marked(context: Context, area: Area, stresses: StressField, file: str) -> Marked:
    """Raises `Problem` where these results cannot tell what the area names."""
    if isinstance(area, Volume):
        return Marked(area.holds(in_metres(stresses.sites, file, f"`{area.text.partition('(')[0]}`")))
    if isinstance(area, NamedSet):
        return _named(context, area, stresses, file)
    assert isinstance(area, IdList)
    if not isinstance(listing := area.ids, DataFile):
        return _by_ids(area.kind, np.array(listing, np.int64), area.part, stresses, file)
    ids, digest = context.once(("ids", listing, area.kind), lambda: read_ids(listing.path, listing.shown, area.kind))
    context.read_file(listing.shown, digest)
    return _by_ids(area.kind, ids, area.part, stresses, file)


def surface_only(context: Context) -> bool:
    return context.stated("surface_only") and bool(context.peek("surface_only"))


def inner_rows(context: Context, stresses: StressField, file: str) -> Mask:
    """Marks the rows that lie inside the solids."""
    mesh = stresses.mesh

    def inner() -> Mask:
        if mesh is None or not len(outer_faces(mesh).cells):
            message = f"`surface_only` needs the elements, and {file} has none of a type whose faces are known"
            fix = "use an .frd, MED or VTK file; or export the nodes of the surface alone, and leave `surface_only` out"
            raise Problem("no-mesh", message, context.place("surface_only"), fix)
        return inner_points(mesh)

    points = context.once(("inner points", stresses.sha256, dict(stresses.form).get("Step")), inner)
    assert mesh is not None
    return ~mesh.rows_at(~points)


def _parts(sites: Locations) -> dict[str, Mask]:
    """The rows of each part that the labels name."""
    named = [name.split(", ")[0][5:] if name.startswith("part ") else "" for name in sites.label_names]
    return {part: (np.array(named) == part)[sites.labels] for part in dict.fromkeys(named) if part}


def _spelt(wanted: str, names: list[str], what: str, file: str) -> str:
    """The name as the file spells it. Solvers change its case."""
    alike = [wanted] if wanted in names else [name for name in names if name.lower() == wanted.lower()]
    if len(alike) != 1:
        message = f"there is no {what} {quoted(wanted)} in {file}, so it names no node"
        fix = f"it has {listed(list(map(quoted, names)))}" if names else "it has none"
        raise Problem("unknown-set", message, fix=f'{fix}; a set of a deck is `set("NAME", deck = "job.inp")`')
    return alike[0]


def _named(context: Context, area: NamedSet, stresses: StressField, file: str) -> Marked:
    if (deck := area.deck) is not None:
        ids, digest = context.once(("deck", deck, area.name), lambda: read_deck_set(deck.path, deck.shown, area.name))
        context.read_file(deck.shown, digest)
        return _by_ids("node", ids, None, stresses, file)
    parts = _parts(stresses.sites)
    kinds, wanted = kinds_of_set(area.name)
    name = _spelt(wanted, [*stresses.sets, *parts], "set or part", file)
    if name in parts:
        return Marked(parts[name])
    assert stresses.mesh is not None
    found: dict[str, Mask] = {}
    chosen = []
    for members in stresses.sets[name]:
        if (kind := "ELSET" if members.of_cells else "NSET") in kinds:
            found[kind] = found.get(kind, False) | members.rows(stresses.mesh)
            chosen.append(members)
    if len({np.unique(stresses.sites.ids[rows]).tobytes() for rows in found.values()}) > 1:
        raise two_sets(name, file)
    held = np.any([np.zeros(len(stresses.sites.ids), bool), *found.values()], axis=0)
    return Marked(held, unwritten=_unwritten(context, chosen, stresses.mesh))


def _unwritten(context: Context, sets: list[Members], mesh: Mesh) -> int:
    """How many nodes of the sets would be judged if the solver had written their results."""
    bare = np.zeros(len(mesh.points), bool)
    for members in sets:
        held = np.isin(members.marks, members.values)
        bare |= mesh.points_of(held) if members.of_cells else held
    if mesh.on_cells:
        bare &= ~mesh.points_of(np.isin(np.arange(len(mesh.cell_types)), mesh.owners))
    else:
        bare[mesh.owners] = False
    if bare.any() and surface_only(context):
        bare &= ~inner_points(mesh)
    return int(bare.sum())


def _by_ids(kind: str, ids: Integers, part: str | None, stresses: StressField, file: str) -> Marked:
    own, parts = _ids_of(kind, stresses.sites, file), _parts(stresses.sites)
    rows = np.isin(own, ids)
    if part is not None:
        rows &= parts[_spelt(part, list(parts), "part", file)]
    elif len(parts) > 1:
        shared = np.flatnonzero(np.sum([np.isin(ids, own[held]) for held in parts.values()], axis=0) > 1)
        if len(shared):
            message = f"several parts of {file} have a {kind} {ids[shared[0]]}"
            raise Problem("ambiguous", message, fix=f'say whose it is, as in `part = "{next(iter(parts))}"`')
    absent = np.setdiff1d(ids, own[rows])
    others = f", nor {len(absent) - 1:,} more of them" * (len(absent) > 1)
    return Marked(rows, f"{file} has no {kind} {absent[0]}{others}" if len(absent) else "")


def _ids_of(kind: str, sites: Locations, file: str) -> Integers:
    """Each row's id of that kind, or -1."""
    by_element = sites.kind in ("element", "cell")
    if by_element == (kind == "element"):
        return sites.ids
    if kind == "element" and sites.elements is not None:
        return sites.elements
    corners = [name.split(", ")[0].removeprefix("node ") for name in sites.label_names]
    if kind == "node" and sites.labels is not None and any(map(str.isdecimal, corners)):
        return np.array([int(corner) if corner.isdecimal() else -1 for corner in corners])[sites.labels]
    other = "elements" if by_element else "nodes"
    raise Problem("region", f"the results in {file} are of {other}, and name no {kind}", fix=f"use `{other}([…])`")
