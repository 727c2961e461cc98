"""Settles which rows of results a check judges, and what it leaves out."""

import hashlib
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from checker.methods.data_files import placed
from checker.methods.regions.areas import Area, NamedSet
from checker.methods.regions.marking import Marked, Mask, surface_only
from checker.numerics.tensors import Floats
from checker.plugin import KINDS, Context, Place, Problem, parse_header_unit, usual_unit
from checker.readers.fe import Locations
from checker.readers.fe.results import Integers

_AREAS = "`box(…)`, `sphere(…)`, `nodes(…)`, `elements(…)`, `set(…)`, `part(…)`, or a list of these"


class Candidates(NamedTuple):
    """The places that a check could judge: the nodes of a model, or points along a weld toe.

    `marks` finds those of an area, `inner` those under the surface, and `peaks` the largest von Mises stress of some.
    `absence` words the lack of any. `holds_unwritten` is whether an area holds nodes that have no stress.
    """

    sites: Locations
    marks: Callable[[Area], Marked]
    inner: Callable[[], Mask]
    peaks: Callable[[Integers], Floats]
    absence: str
    holds_unwritten: Callable[[Area], bool] = lambda area: False


class LeftOut(NamedTuple):
    """How many nodes are not judged for some cause. The `checksum` tells one set of them from another."""

    nodes: int
    checksum: str


class Hidden(NamedTuple):
    """What one exclusion hides: how many nodes, and the largest stress with its place."""

    area: Area
    nodes: int
    peak: float
    where: str


class Selection(NamedTuple):
    """The rows that are `judged`, or None for all. `covered` marks those that the check accounts for, or is None.

    The counts are of nodes, out of `total`. `warnings` are about the exclusions, and `gaps` about the region.
    """

    judged: Integers | None = None
    covered: Mask | None = None
    total: int = 0
    outside: LeftOut = LeftOut(0, "")
    inner: LeftOut = LeftOut(0, "")
    excluded: LeftOut = LeftOut(0, "")
    hidden: tuple[Hidden, ...] = ()
    warnings: tuple[Problem, ...] = ()
    gaps: tuple[Problem, ...] = ()


def needs_mesh(context: Context) -> bool:
    """Whether the elements or the sets of the file must be read."""
    areas = (area for name in ("region", "exclude") for area in areas_of(context, name))
    return surface_only(context) or any(isinstance(area, NamedSet) and area.deck is None for area in areas)


def select(context: Context, candidates: Candidates) -> Selection:
    """Raises `Problem` where nothing is left to judge, or an area is at fault."""
    region, exclusions = areas_of(context, "region"), areas_of(context, "exclude")
    if not (context.stated("region") or exclusions or surface_only(context)):
        return Selection()
    sites, nodes = candidates.sites, candidates.sites.distinct()

    def left_out(rows: Mask) -> LeftOut:
        return LeftOut(len(np.unique(nodes[rows])), hashlib.sha256(np.sort(sites.ids[rows]).tobytes()).hexdigest()[:8])

    inside, gaps = _region(context, region, candidates) if context.stated("region") else (np.ones(len(nodes), bool), [])
    inner = inside & candidates.inner() if surface_only(context) else np.zeros(len(nodes), bool)
    excluded, hidden, warnings = np.zeros(len(nodes), bool), [], []
    for area in exclusions:
        found = _marks(area, candidates)
        rows = np.flatnonzero(found.rows & inside & ~inner)
        excluded[rows] = True
        peaks = candidates.peaks(rows) if len(rows) else np.zeros(1)
        where = sites.name(int(rows[peaks.argmax()])) if len(rows) else ""
        hidden.append(Hidden(area, len(np.unique(nodes[rows])), float(peaks.max()), where))
        if not found.rows.any() and candidates.holds_unwritten(area):
            continue
        # One that merely lies in another part is shared by several components, and is no mistake.
        if sites.kind != "point" and (cause := found.lacking if found.rows.any() else f"it holds {candidates.absence}"):
            warnings.append(Problem("idle-exclusion", f"the exclusion `{area.text}` may be wrong: {cause}", area.place))
    if not len(judged := np.flatnonzero(inside & ~inner & ~excluded)):
        cause = "`exclude`" if excluded.any() else "`surface_only`"
        message = f"{cause} leaves {candidates.absence} to judge"
        raise Problem("empty-region", message, context.place("exclude", "surface_only"))
    counts = left_out(~inside), left_out(inner), left_out(excluded)
    return Selection(judged, inside, int(nodes.max()) + 1, *counts, tuple(hidden), tuple(warnings), tuple(gaps))


def areas_of(context: Context, name: str) -> list[Area]:
    value, place = context.peek(name) if context.stated(name) else (), context.place(name)
    areas = [_area(item, name, place) for item in (value if isinstance(value, tuple) else (value,))]
    for area in areas:
        if name == "exclude" and not area.reason:
            message = f"the exclusion `{area.text}` needs a `reason`"
            fix = 'add it inside the brackets, as in `reason = "The support is singular."`'
            raise Problem("missing-input", message, area.place, fix)
    return areas


def _area(item: object, name: str, place: Place | None) -> Area:
    found = getattr(item, "content", item)  # An item of a list is still wrapped.
    if isinstance(found, str):
        return NamedSet(name=found, text=f'set("{found}")', place=place)
    if not isinstance(found, Area):
        raise Problem("wrong-value", f"`{name}` must be {_AREAS}", place)
    return found


def _marks(area: Area, candidates: Candidates) -> Marked:
    with placed(area.place):
        return candidates.marks(area)


def _region(context: Context, region: list[Area], candidates: Candidates) -> tuple[Mask, list[Problem]]:
    """The rows of the region, and a warning for each of its sets that has results only in part."""
    if not region:
        raise Problem("empty-region", f"the `region` is empty: it holds {candidates.absence}", context.place("region"))
    inside, gaps = np.zeros(len(candidates.sites.ids), bool), []
    for area in region:
        found = _marks(area, candidates)
        if not found.rows.any() and candidates.sites.kind != "point":
            message = f"the region `{area.text}` holds {candidates.absence}"
            raise Problem("empty-region", message, area.place, _extent(candidates.sites))
        if found.lacking:
            raise Problem("empty-region", f"the region `{area.text}` is not all there: {found.lacking}", area.place)
        if found.unwritten:
            message = (
                f"`{area.text}` is judged only in part: the file has no stress at {found.unwritten:,} of its nodes"
            )
            fix = "write the stresses of the whole region, or name only the nodes that have them"
            gaps.append(Problem("partial-region", message, area.place, fix))
        inside |= found.rows
    if not inside.any():
        raise Problem("empty-region", f"the `region` holds {candidates.absence}", context.place("region"))
    return inside, gaps


def _extent(sites: Locations) -> str | None:
    if sites.positions is None or sites.metres is None:
        return None
    low, high = (point_text(pick(sites.positions, axis=0) * sites.metres) for pick in (np.min, np.max))
    return f"the model reaches from {low} to {high}"


def point_text(point: Floats) -> str:
    """A point in metres, as a message gives it."""
    unit, metres = _length_unit()
    return "({:.6g}, {:.6g}, {:.6g}) ".format(*(np.round(point / metres, 6) + 0.0)) + unit


def length_text(length: float, digits: int = 4) -> str:
    unit, metres = _length_unit()
    return f"{length / metres:.{digits}g} {unit}"


def _length_unit() -> tuple[str, float]:
    """The project's unit of length, and its size in metres."""
    unit = usual_unit(KINDS["length"])
    return unit, parse_header_unit(unit).factor
