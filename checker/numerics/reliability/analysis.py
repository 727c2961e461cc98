"""The whole analysis: design points by FORM, a look round for others, and importance sampling about all of them."""

import math
from typing import NamedTuple

import numpy as np
from numpy.linalg import norm

from checker.numerics.reliability.first_order import FARTHEST, SAME_POINT, slopes, stencil
from checker.numerics.reliability.limit_state import DesignPoint, Floats, LimitState, NoDesignPoint
from checker.numerics.reliability.sampling import SEED, Sample, sample, total
from checker.numerics.reliability.scouting import (
    MATTERS,
    along_the_axes,
    directions,
    edges,
    nearest_edge,
    other_ways,
    sweeps,
)

_BEYOND = 3.0
"""How far past the nearest design point the others are sought."""
_DOMINANT = 0.1
"""One point with this share of the probability shows that the centres have missed something."""
_ROUNDS = 3


class Reliability(NamedTuple):
    """The `probability` of failure with its standard `error`, and the design `points`, the nearest first.

    It includes `unevaluated`, the probability of points that cannot be evaluated, of which `lost` is the likeliest.
    `failures` is the number of points drawn that did not hold.
    """

    probability: float
    error: float
    points: list[DesignPoint]
    failures: int
    unevaluated: float
    lost: Floats | None


def analyse(state: LimitState, variables: int, count: int) -> Reliability:
    """Draws `count` points. Raises `NoDesignPoint`."""
    origin = np.zeros(variables)
    at_origin = state.by_place(stencil(origin))
    least = np.min(list(at_origin.values()), axis=0)
    if np.isnan(least[0]):
        raise NoDesignPoint("blocked", origin)
    if least[0] < 0:
        # The safe side is then the rare one, and every place must hold there.
        point = nearest_edge(state, None, origin, at_start=least, side=-1)
        drawn = sample(state, np.array(_with_origin([point.u], point)), count)
        safe, error = total(drawn.weights * (drawn.fails == 0))
        return _result(drawn, max(1 - safe, 0.0), error, [point])
    points, centres = _design_points(state, at_origin, variables)
    for _ in range(_ROUNDS):
        points.sort(key=lambda found: found.index)
        near = [point.u for point in points if point.index < points[0].index + _BEYOND]
        drawn = sample(state, np.array(_with_origin(near + centres, points[0])), count)
        parts = drawn.weights * (drawn.fails != 0)
        stray = parts.argmax()
        if parts[stray] <= max(_DOMINANT, 30 / count) * parts.sum():
            break
        centres.append(drawn.points[stray])
        if drawn.fails[stray] == 1:
            centres += other_ways(state, drawn.points[[stray]], points)
    points.sort(key=lambda found: found.index)
    return _result(drawn, *total(parts), [point for point in points if point.index < points[0].index + _BEYOND])


def _with_origin(centres: list[Floats], nearest: DesignPoint) -> list[Floats]:
    """Where neither outcome is rare, plain sampling keeps the weights small."""
    return centres + [np.zeros_like(nearest.u)] * (abs(nearest.index) < 1)


def _result(drawn: Sample, probability: float, error: float, points: list[DesignPoint]) -> Reliability:
    is_lost = np.isnan(drawn.fails)
    lost = drawn.points[is_lost][norm(drawn.points[is_lost], axis=1).argmin()] if is_lost.any() else None
    failures = int(np.count_nonzero(drawn.fails != 0))
    return Reliability(probability, error, points, failures, math.fsum(drawn.weights[is_lost]), lost)


def _design_points(
    state: LimitState, at_origin: dict[str, Floats], variables: int
) -> tuple[list[DesignPoint], list[Floats]]:
    """The design points, and further centres for the sampling."""
    points, failed = _of_each_place(state, at_origin, variables)
    ways, centres = directions(variables, np.random.RandomState(SEED + 1)), list[Floats]()
    for tried in (ways * 3.0, ways * 6.0, ways * 9.0, along_the_axes(variables)):
        if not points:  # With no gradient at the origin, as under a load whose mean is zero, or one that leads away.
            other_ways(state, tried[state.fails(tried) == 1], points)
    nearest = min((point.index for point in points), default=math.inf)
    for miss in sorted(failed, key=lambda miss: miss.reason in ("flat", "remote")):
        if not points or (miss.reason in ("blocked", "wandered") and norm(miss.u) < nearest + MATTERS):
            raise miss
    scouts = ways * (nearest + _BEYOND)
    fails = state.fails(scouts)
    centres += other_ways(state, scouts[fails == 1], points)
    for _ in range(_ROUNDS):
        nearest, swept = min(point.index for point in points), sweeps(points)
        centres += other_ways(state, swept[state.fails(swept) == 1], points)
        if min(point.index for point in points) > nearest - MATTERS:
            break
    return points, centres + edges(state, scouts[np.isnan(fails)])


def _of_each_place(
    state: LimitState, at_origin: dict[str, Floats], variables: int
) -> tuple[list[DesignPoint], list[NoDesignPoint]]:
    """Places that are far from failing, by their gradient at the origin, are left to the scouts and the sampling."""

    def distance(place: str) -> float:
        slope = float(norm(slopes(at_origin[place])))
        return float(at_origin[place][0]) / slope if slope > 0 else math.inf

    points, failed, tried = list[DesignPoint](), list[NoDesignPoint](), list[Floats]()
    for place in sorted(at_origin, key=distance):
        within = min([FARTHEST, *(point.index + _BEYOND for point in points)])
        if (points and distance(place) > 2 * within) or any(np.array_equal(at_origin[place], twin) for twin in tried):
            continue
        tried.append(at_origin[place])
        try:
            found = nearest_edge(state, place, np.zeros(variables), within, at_start=at_origin[place])
        except NoDesignPoint as miss:
            failed.append(miss)
            continue
        same = [point for point in points if norm(point.u - found.u) < SAME_POINT]
        if all(found.index < point.index for point in same):
            points = [point for point in points if not any(point is other for other in same)] + [found]
    return points, failed
