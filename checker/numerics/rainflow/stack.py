"""The stack algorithm, for the cycles that passes are slow to reach: those nested deep in one another."""

from bisect import bisect_left

import numpy as np

from checker.numerics.rainflow.turning import Collector, Floats, Points
from checker.numerics.rainflow.waists import Closed, close_by_waists, converging_from

_POINTS_AT_A_TIME = 131_072  # Enough to hide the cost of a call, few enough to stay in the cache.
_FEWEST_FOR_WAISTS = 8192  # For fewer points, a plain loop is quicker.


def close_by_stack(points: Points, collect: Collector) -> Points:
    """Remove every closed cycle, in the order in which they close, and return the residue. Overwrites `points`."""
    if len(points.values) < _FEWEST_FOR_WAISTS:
        starts, ends, left = _close_point_by_point(points.values)
        collect(points.at(starts), points.at(ends))
        return points.at(left)
    # The stack takes the place of the points already read. From `floor` to `size` it converges, and may still close.
    stack, floor, size = points, 0, 0
    for start in range(0, len(points.values), _POINTS_AT_A_TIME):
        block = points.cut(start, start + _POINTS_AT_A_TIME)
        untouched = floor + _out_of_reach(stack.values[floor:size], block.values)
        row = Points.join([stack.cut(untouched, size), block])
        starts, ends, left = close_by_waists(row.values)
        collect(row.at(starts), row.at(ends))
        size = untouched + len(left)
        stack.put(untouched, row.at(left))
        if untouched == floor:
            floor += converging_from(stack.values[floor:size])
    return stack.cut(0, size)


def _out_of_reach(converging: Floats, block: Floats) -> int:
    """How many of the first points play no part in the cycles that a block closes."""
    lowest, highest = block.min(), block.max()

    def is_reached(level: int) -> bool:
        valley, peak = sorted(converging[level : level + 2])
        return not (valley < lowest and highest < peak)

    # The last range that holds the whole block is still needed, for the next to stop short of.
    return max(bisect_left(range(len(converging) - 1), True, key=is_reached) - 1, 0)


def _close_point_by_point(values: Floats) -> Closed:
    a = b = c = float("nan")
    below: list[float] = []
    places: list[int] = []
    closed: list[int] = []
    for place, d in enumerate(values.tolist()):
        while (a < c and b <= d) if b > c else (a > c and b >= d):
            closed += places.pop(), places.pop()
            c, b, a = a, below.pop(), below.pop()
        below.append(a)
        places.append(place)
        a, b, c = b, c, d
    ends, starts = np.array(closed, np.intp).reshape(-1, 2).T
    return Closed(starts, ends, np.array(places, np.intp))
