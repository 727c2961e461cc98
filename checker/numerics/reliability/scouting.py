"""Looks in many directions for what a local search misses: other ways to fail, and points that cannot be evaluated."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.linalg import norm

from checker.numerics.reliability.first_order import FARTHEST, design_point
from checker.numerics.reliability.limit_state import DesignPoint, Floats, LimitState, NoDesignPoint

MATTERS = 1.5
"""What lies this much further out than the nearest design point is at most a few per cent of its probability."""
_MOST_SEARCHES = 12
_MOST_EDGES = 8
_SAME_WAY = 0.8
"""The cosine between two directions that lead to one design point."""
_SWEEP_STEP, _SWEEP_END = 0.2, 8.0
_NEARLY = 0.25


def directions(variables: int, generator: np.random.RandomState) -> Floats:
    """Unit vectors: both ways along each axis, and many at random."""
    axes = np.eye(variables)
    drawn = generator.standard_normal((40 * variables * (variables > 1), variables))
    return np.vstack([axes, -axes, drawn / norm(drawn, axis=1, keepdims=True)])


def _first_inside(inside: Callable[[Floats], Any], start: Floats, ends: Floats, halvings: int) -> Floats:
    """On the way from `start` to each of `ends`, which are inside a region, the point at which it is entered."""
    near, far = np.broadcast_to(start, ends.shape), ends
    for _ in range(halvings if len(ends) else 0):
        middle = (near + far) / 2
        is_inside = inside(middle)[:, None]
        near, far = np.where(is_inside, near, middle), np.where(is_inside, middle, far)
    return far


def _explained(points: Floats, known: Sequence[DesignPoint]) -> Any:
    """Which of these failing points lie behind the tangent plane of a design point, or nearly."""
    behind = [points @ found.alpha > found.index - _NEARLY for found in known]
    return np.any(behind, axis=0) if behind else np.zeros(len(points), bool)


def along_the_axes(variables: int) -> Floats:
    """The sweeps while no design point is known: each variable alone."""
    return np.kron(np.eye(variables), np.arange(-_SWEEP_END, _SWEEP_END, _SWEEP_STEP / 2)[:, None])


def sweeps(known: Sequence[DesignPoint]) -> Floats:
    """Points that take each variable through its range in small steps, for a band that fails, as a resonance does.

    The others go towards the nearest design point, until the point is just short of its distance, or `MATTERS` past it.
    They stop short of its tangent plane, behind which a failure would tell nothing.
    """
    nearest, found = min(known, key=lambda point: point.index), []
    for axis in np.eye(len(nearest.u)):
        others = nearest.u * (1 - axis)
        others = others / norm(others) if norm(others) > 1e-6 else np.zeros_like(axis)
        for radius, offset in ((nearest.index - _NEARLY, 0.0), (nearest.index + MATTERS, _SWEEP_STEP / 2)):
            along = np.arange(offset - _SWEEP_END, _SWEEP_END, _SWEEP_STEP)
            along = along[np.abs(along) < radius]
            reach = np.sqrt(radius**2 - along**2)
            if (towards := others @ nearest.alpha) > 0:
                room = nearest.index - 1.01 * _NEARLY - along * (axis @ nearest.alpha)
                reach = np.clip(room / towards, 0, reach)
            found.append(np.outer(along, axis) + np.outer(reach, others))
    points = np.vstack(found)
    return np.asarray(points[~_explained(points, known)])


def nearest_edge(
    state: LimitState,
    place: str | None,
    start: Floats,
    within: float = FARTHEST,
    known: Sequence[DesignPoint] = (),
    at_start: Floats | None = None,
    side: int = 1,
) -> DesignPoint:
    """As `design_point`, which may stride over a narrow band and end on its far edge: this goes back to the near one.

    `side` is the sign of the margin at the origin, and so of the index.
    """
    found = design_point(state, place, start, within, known, at_start)
    if found.index * side >= 0:
        return found
    origin = np.zeros_like(start)
    entry = _first_inside(lambda points: side * state.margins(points, place) < 0, origin, found.u[None], 10)[0]
    with suppress(NoDesignPoint):
        if abs((nearer := design_point(state, place, entry, within)).index) < abs(found.index):
            found = nearer
    return found if found.index * side >= 0 else found._replace(alpha=-found.alpha, index=-found.index)


def other_ways(state: LimitState, failing: Floats, known: list[DesignPoint]) -> list[Floats]:
    """Adds to `known` the design points to which the `failing` points lead.

    Gives the near points of the surface that led to no new one: it is curved there, and worth sampling too.
    """
    unexplained = failing[~_explained(failing, known)]
    starts = _first_inside(lambda points: state.fails(points) != 0, np.zeros(failing.shape[1]), unexplained, 5)
    starts, curved = starts[np.argsort(norm(starts, axis=1), kind="stable")], []
    found: DesignPoint | None
    for _ in range(_MOST_SEARCHES):
        if not len(starts):
            break
        start, nearest = starts[0], min((found.index for found in known), default=FARTHEST)
        try:
            found = nearest_edge(state, None, start, min(float(norm(start)) + MATTERS, FARTHEST), known)
        except NoDesignPoint:
            found = _from_the_very_edge(state, start) if known and norm(start) < nearest else None
        if found is not None and not any(found is other for other in known):
            known.append(found)
        elif norm(start) < nearest + MATTERS:
            curved.append(start)
        elsewhere = starts @ start < _SAME_WAY * norm(starts, axis=1) * norm(start)
        starts = starts[elsewhere & ~_explained(starts, known)]
    return curved + [start for start in starts[:_MOST_SEARCHES] if norm(start) < nearest + MATTERS]


def _from_the_very_edge(state: LimitState, failing: Floats) -> DesignPoint:
    """A second search for a way to fail that must not be lost. The first may have begun on the crest of a band."""
    entry = _first_inside(lambda points: state.fails(points) != 0, np.zeros_like(failing), failing[None], 12)[0]
    try:
        return nearest_edge(state, None, entry, min(float(norm(entry)) + MATTERS, FARTHEST))
    except NoDesignPoint as miss:
        raise miss if miss.reason == "blocked" else NoDesignPoint("wandered", entry) from None


def edges(state: LimitState, lost: Floats) -> list[Floats]:
    """The likeliest point of each region that cannot be evaluated, from points that are `lost` in them."""

    def inside(points: Floats) -> Any:
        return np.isnan(state.fails(points))

    count, found = lost.shape[1], list[Floats]()
    axes = np.vstack([np.eye(count), -np.eye(count)])
    while len(lost) and len(found) < _MOST_EDGES:
        entry = _first_inside(inside, np.zeros(count), lost[:1], 9)[0]
        # The edge is taken as a plane, from how far it is along each axis from a point just short of it.
        before = entry * 0.97
        ends = before + axes * norm(entry) / 2
        hit = inside(ends)
        gaps = norm(_first_inside(inside, before, ends[hit], 8) - before, axis=1)
        normal = (axes[hit] / gaps[:, None]).sum(axis=0)
        nearest = normal * (1 + normal @ before) / (normal @ normal) if normal.any() else entry
        nearest = nearest if 0 < norm(nearest) < norm(entry) and inside(1.1 * nearest[None])[0] else entry
        found.append(nearest)
        lost = lost[1:][lost[1:] @ nearest < 0.95 * nearest @ nearest]
    return found
