"""Takes the closed cycles out of a row of turning points.

Of four points a, b, c, d in a row, b and c close a cycle when c stops short of a and d reaches b. This is ASTM E1049's
rule, its choice among equal ranges included, put in comparisons of values, which have no rounding. Two such pairs never
overlap, and removing one never spoils another, so all can go at once and the order does not change the result.
Two NaNs in a row part one signal from the next: no comparison holds across them.
"""

import numpy as np
from numpy.typing import NDArray

from checker.numerics.rainflow.stack import close_by_stack
from checker.numerics.rainflow.turning import Collector, Floats, Points

# A pass costs a small part of the stack algorithm for each point, and as much as 64 points to set up.
_POINTS_FOR_EACH_CYCLE = 64
_FEWEST_FOR_A_PASS = 64


def one_pass(points: Points, collect: Collector) -> Points | None:
    """Remove all cycles that are closed as the points stand, unless they are too few for that to pay."""
    closes = _closing_pairs(points.values)
    starts = closes.nonzero()[0]
    if len(starts) * _POINTS_FOR_EACH_CYCLE <= len(closes):
        return None
    collect(points.at(starts), points.cut(1).at(starts))
    stays = np.empty(len(closes), bool)
    stays[0] = True
    np.equal(closes[1:], closes[:-1], out=stays[1:])
    return points.at(stays.nonzero()[0])


def thin(points: Points, collect: Collector, down_to: int) -> Points:
    """Remove cycles pass by pass, for as long as that pays. What is left may hold more."""
    while len(points.values) > down_to and (fewer := one_pass(points, collect)) is not None:
        points = fewer
    return points


def close_all(points: Points, collect: Collector) -> Points:
    """Remove every closed cycle, and return the residue. May overwrite `points`."""
    points = thin(points, collect, _FEWEST_FOR_A_PASS)
    return close_by_stack(points, collect) if _closing_pairs(points.values).any() else points


def _closing_pairs(values: Floats) -> NDArray[np.bool_]:
    """Whether each point closes a cycle with the next."""
    rises = values[1:-1] > values[:-2]
    not_above, not_below = values[2:] <= values[:-2], values[2:] >= values[:-2]
    # Of two truth values, `>` reads "and not".
    reaches = (not_above & rises) | (not_below > rises)
    stops_short = (not_above | not_below) > reaches
    closes = np.zeros(len(values), bool)
    np.logical_and(stops_short[:-1], reaches[1:], out=closes[1:-2])
    return closes
