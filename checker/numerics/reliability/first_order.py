"""The first-order reliability method (FORM): Hasofer, Lind, Rackwitz and Fiessler's iteration with a line search."""

from collections.abc import Sequence

import numpy as np
from numpy.linalg import norm

from checker.numerics.reliability.limit_state import DesignPoint, Floats, LimitState, NoDesignPoint

FARTHEST = 37.0
"""Beyond this distance a probability underflows."""
SAME_POINT = 0.3
_SAMPLED_ALREADY = 1.5
"""So near to a design point, its own samples cover another."""
_STEP = 0.01
"""Of the central differences. A margin may come from a root search, whose last digits are noise."""
_FLAT = 1e-9
_LONGEST_STRIDE = 5.0
_ITERATIONS = 60
_HALVINGS = 10
_ON_THE_SURFACE, _IN_LINE = 1e-4, 1e-3


def stencil(u: Floats) -> Floats:
    """The point, then a step up and a step down along each axis."""
    steps = _STEP * np.eye(len(u))
    return np.vstack([u, u + steps, u - steps])


def slopes(margins: Floats) -> Floats:
    """The gradient from the margins at a stencil. Beside a point that cannot be evaluated, it is one-sided."""
    up, down = margins[1:].reshape(2, -1) - margins[0]
    return np.asarray(np.where(np.isnan(up), -down, np.where(np.isnan(down), up, (up - down) / 2)) / _STEP)


def design_point(
    state: LimitState,
    place: str | None,
    start: Floats,
    within: float = FARTHEST,
    known: Sequence[DesignPoint] = (),
    at_start: Floats | None = None,
) -> DesignPoint:
    """The nearest point with a margin of zero, or the one of `known` to which the search leads.

    `at_start` are the margins at the stencil of `start`. Raises `NoDesignPoint`.
    """
    try:
        return _searched(state, place, start, within, known, at_start, curved=False)
    except NoDesignPoint as miss:
        if miss.reason != "wandered":
            raise
        return _searched(state, place, miss.u, within, known, None, curved=True)


def _searched(
    state: LimitState,
    place: str | None,
    u: Floats,
    within: float,
    known: Sequence[DesignPoint],
    margins: Floats | None,
    curved: bool,
) -> DesignPoint:
    """The plain steps zigzag across a ridge, such as a sharp resonance; the `curved` ones follow it."""
    hessian, last = np.eye(len(u)), None
    for _ in range(_ITERATIONS):
        around = state.margins(stencil(u), place) if margins is None else margins
        g, alpha, slope = _linearised(u, around)
        margins, gap = None, g / slope
        if abs(gap) < _ON_THE_SURFACE and norm(u - (alpha @ u) * alpha) < _IN_LINE * max(float(norm(u)), 1.0):
            return _found(u, alpha, place)
        if norm(u) > within and abs(alpha @ u + gap) > within:
            raise NoDesignPoint("remote", u)
        step = (alpha @ u + gap) * alpha - u
        if curved:
            multiplier = max(float(norm(u)), abs(float(alpha @ u) + gap)) / slope
            if last is None:
                bends = np.nan_to_num(around[1:].reshape(2, -1).sum(axis=0) - 2 * g) / _STEP**2
                hessian += np.diag(np.maximum(multiplier * bends, 0))
            else:
                moved, turned = u - last[0], last[1] - slope * alpha
                hessian = _updated(hessian, moved, moved + multiplier * turned)
            last = u, slope * alpha
            inward, across = np.linalg.solve(hessian, np.column_stack([u, alpha])).T
            step = (alpha @ inward + gap) / (alpha @ across) * across - inward
        better = _stepped(state, place, u, step, g, slope)
        if better is None:
            break
        u = better
        if same := [point for point in known if norm(point.u - u) < _SAMPLED_ALREADY and norm(u) > point.index]:
            return same[0]
    if curved and abs(gap) > _LONGEST_STRIDE:
        raise NoDesignPoint("flat", u)  # At the bottom of a dip that does not reach the surface.
    if better is None or norm(u - (alpha @ u) * alpha) < 0.05 * norm(u):
        return _at_a_corner(state, place, u)
    raise NoDesignPoint("wandered", u)


def _updated(hessian: Floats, moved: Floats, change: Floats) -> Floats:
    """The BFGS update, for a `change` of the Lagrangian's gradient. One that shows no upward curvature is left out."""
    expected = hessian @ moved
    if moved @ change <= 0.01 * moved @ expected:
        return hessian
    updated = hessian + np.outer(change, change) / (moved @ change) - np.outer(expected, expected) / (moved @ expected)
    return updated if np.linalg.cond(updated) < 1e10 else hessian


def _linearised(u: Floats, margins: Floats) -> tuple[float, Floats, float]:
    """The margin, the direction in which it falls fastest, and how fast."""
    gradient = slopes(margins)
    if np.isnan(gradient).any():
        raise NoDesignPoint("blocked", stencil(u)[np.isnan(margins).argmax()])
    if (slope := float(norm(gradient))) < _FLAT:
        raise NoDesignPoint("flat", u)
    return float(margins[0]), -gradient / slope, slope


def _stepped(state: LimitState, place: str | None, u: Floats, step: Floats, g: float, slope: float) -> Floats | None:
    """The point along `step` that is nearer to the origin or to the surface; None if there is none."""
    weight = 2 * max(float(norm(u)), float(norm(u + step))) / slope
    merit, blocked = u @ u / 2 + weight * abs(g), None
    step = step * min(1.0, _LONGEST_STRIDE / max(float(norm(step)), _FLAT))
    for _ in range(_HALVINGS):
        tried = u + step
        there = state.margins(tried[None], place)[0]
        if tried @ tried / 2 + weight * abs(there) < merit:
            return tried
        blocked, step = tried if np.isnan(there) else None, step / 2
    if blocked is not None:
        raise NoDesignPoint("blocked", blocked)
    return None


def _at_a_corner(state: LimitState, place: str | None, u: Floats) -> DesignPoint:
    """Where two rules meet, the nearest point lies in a corner, and the gradient never lines up with it."""
    start = u
    for _ in range(_HALVINGS):
        g, alpha, slope = _linearised(u, state.margins(stencil(u), place))
        if abs(g / slope) < _ON_THE_SURFACE:
            return _found(u, alpha, place)
        if norm((u := u + g / slope * alpha) - start) > SAME_POINT:
            break
    raise NoDesignPoint("wandered", start)


def _found(u: Floats, alpha: Floats, place: str | None) -> DesignPoint:
    index = float(np.copysign(norm(u), alpha @ u))
    if index > FARTHEST:
        raise NoDesignPoint("remote", u)
    return DesignPoint(u, np.where(alpha == 0, 0.0, u / index) if abs(index) > 0.1 else alpha, index, place)
