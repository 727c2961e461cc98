"""Finds the cycles that the stack algorithm would, in its order, but a whole waist at a time.

A waist is where a converging run, whose points each stop short of the last but one, meets a diverging run, whose
points each reach the last but one. The stack piles up the first run, and each arrival from the second wears the pile
down. Both runs are sorted, peaks and valleys apart, so a search tells how far down each arrival gets, and the pairs
follow from that. A round does this at every waist. What it leaves may form fewer, wider waists for the next round.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from checker.numerics.rainflow.turning import Floats, Indices, gather

_Keys: TypeAlias = NDArray[np.complex128]


class _Waists(NamedTuple):
    """The places where a signal's envelope narrows and widens again.

    At each waist, the points `base:middle` converge and the points `middle:stop` diverge.
    """

    base: Indices
    middle: Indices
    stop: Indices


class Closed(NamedTuple):
    """The earlier and the later point of each closed cycle, in the order in which they close, and the points left."""

    starts: Indices
    ends: Indices
    left: Indices


def close_by_waists(values: Floats) -> Closed:
    """Takes round after round, until no waist is left."""
    heights = all_heights = _heights(values)
    places = np.arange(len(values))
    rounds: list[tuple[Indices, Indices, Indices]] = []
    while len((waists := _waists(heights)).base):
        starts, ends, closers = _one_round(heights, waists)
        stays = np.ones(len(heights), bool)
        stays[starts] = stays[ends] = False
        if rounds:
            # The point that truly closed a cycle may have gone in an earlier round, from the gap before this closer.
            starts, ends, gaps, closers = (gather(places, each) for each in (starts, ends, closers - 1, closers))
            doubted = (gaps + 1 < closers).nonzero()[0]
            closers[doubted] = _first_to_reach(all_heights, starts[doubted], gaps[doubted] + 1, closers[doubted])
        rounds.append((starts, ends, closers))
        left = stays.nonzero()[0]
        heights, places = gather(heights, left), gather(places, left)
    if not rounds:
        return Closed(places[:0], places[:0], places)
    if len(rounds) == 1:
        return Closed(starts, ends, places)
    starts, ends, closers = map(np.concatenate, zip(*rounds, strict=True))
    order = closers.argsort(kind="stable")
    return Closed(gather(starts, order), gather(ends, order), places)


def converging_from(values: Floats) -> int:
    """Where the converging run that ends these points starts."""
    heights = _heights(values)
    breaks = (~(heights[2:] < heights[:-2])).nonzero()[0]
    return int(breaks[-1]) + 1 if len(breaks) else 0


def _heights(values: Floats) -> Floats:
    """The values with the valleys negated, so that a point reaches another of its kind when it is at least as high."""
    valleys = np.zeros(len(values), bool)
    valleys[1:] = values[1:] < values[:-1]
    valleys[:-1] |= values[:-1] < values[1:]
    return np.where(valleys, -values, values)


def _waists(heights: Floats) -> _Waists:
    # How each point compares with the last but one: -1 if it stops short, 1 if it reaches, 0 if there is none.
    trend = np.zeros(len(heights) + 1, np.int8)
    trend[2:-1] = (heights[2:] >= heights[:-2]).view(np.int8) - (heights[2:] < heights[:-2]).view(np.int8)
    edges = (trend[1:] != trend[:-1]).nonzero()[0] + 1
    turns = ((trend[edges - 1] < 0) & (trend[edges] > 0)).nonzero()[0]
    return _Waists(edges[turns - 1] - 2, edges[turns], edges[turns + 1])


def _one_round(heights: Floats, waists: _Waists) -> tuple[Indices, Indices, Indices]:
    """The two points of each cycle round the waists, and the arrival that closes it, inner cycles first.

    An arrival finds the stack as the pile `base:before`, with the last one or two points on top. It leaves the pile
    as `base:after`.
    """
    sizes = waists.stop - waists.middle
    arrivals, bases = _ranges(waists.middle, sizes, 1), waists.base.repeat(sizes)

    def previous(pile_stops: Indices) -> Indices:
        shifted = np.concatenate([[0], pile_stops[:-1]])
        shifted[_offsets(sizes)] = waists.middle - 1
        return shifted

    reached = gather(_lowest_reached(heights, waists), arrivals)
    after = np.minimum(reached, previous(reached))  # Peaks get ever further down, and so do valleys.
    before = previous(after)
    # Peaks and valleys alternate up the stack, so parity tells how many points lie on top of the pile.
    one_on_top = (arrivals - before) & 1
    top = before - one_on_top
    # The stack goes in pairs from `top` down. The base stays, since whether it closes depends on what lies before it.
    counts = ((top - np.maximum(after, bases + 1)) >> 1) + 1

    closing = (counts > 0).nonzero()[0]
    arrivals, one_on_top, top, counts = (gather(each, closing) for each in (arrivals, one_on_top, top, counts))
    starts = _ranges(top, counts, -2)
    ends = starts + 1
    # Only the innermost pair holds points from on top of the pile.
    innermost = _offsets(counts)
    ends[innermost] = arrivals - 1
    starts[innermost] = np.where(one_on_top, top, arrivals - 2)
    return starts, ends, arrivals.repeat(counts)


def _lowest_reached(heights: Floats, waists: _Waists) -> Indices:
    """For each point of a diverging run, the earliest point of the converging run that it reaches. Others are unset."""
    # A side is the peaks or the valleys of one waist. Each run of it is listed from its highest point down.
    sides = np.column_stack([waists.base, waists.base + 1]).ravel()
    middle, last = waists.middle.repeat(2), waists.stop.repeat(2) - 1
    last -= (last - sides) & 1
    piled, table = _falling(heights, sides, (middle - sides + 1) // 2, 2)
    arrivals, wanted = _falling(heights, last, (last - middle) // 2 + 1, -2)
    reached = np.empty(len(heights), np.intp)
    reached[arrivals] = gather(piled, _search(table, wanted))
    return reached


def _falling(heights: Floats, firsts: Indices, sizes: Indices, step: int) -> tuple[Indices, _Keys]:
    """Ranges of points whose heights fall, end to end, and keys for them that rise throughout."""
    points = _ranges(firsts, sizes, step)
    return points, _keys(np.arange(len(sizes)).repeat(sizes), -gather(heights, points))


def _first_to_reach(heights: Floats, targets: Indices, firsts: Indices, lasts: Indices) -> Indices:
    """The first point of its kind from `firsts` to `lasts` that reaches each target. Spans and targets are sorted."""
    distinct = (firsts != np.append(-1, firsts[:-1])).nonzero()[0]
    sizes = (lasts[distinct] - firsts[distinct]) // 2 + 1
    candidates = _ranges(firsts[distinct], sizes, 2)
    # Most fall short of even the lowest target of their span.
    candidates = candidates[gather(heights, candidates) >= heights[targets[distinct]].repeat(sizes)]
    spans = firsts[firsts.searchsorted(candidates, side="right") - 1]
    highest_yet = np.maximum.accumulate(_keys(spans, heights[candidates]))
    return gather(candidates, _search(highest_yet, _keys(firsts, heights[targets])))


def _keys(groups: Indices, heights: Floats) -> _Keys:
    """Keys that sort by group and then by height, without rounding: that is how numpy orders complex numbers."""
    keys = np.empty(len(groups), np.complex128)
    keys.real, keys.imag = groups, heights
    return keys


def _search(table: _Keys, wanted: _Keys) -> Indices:
    """`table.searchsorted(wanted)` for sorted `wanted`. A stable sort merges two sorted runs in linear time."""
    order = np.concatenate([wanted, table]).argsort(kind="stable")
    return (order < len(wanted)).nonzero()[0] - np.arange(len(wanted))


def _ranges(firsts: Indices, sizes: Indices, step: int) -> Indices:
    """Ranges of these sizes, end to end."""
    indices: Indices = (firsts - step * _offsets(sizes)).repeat(sizes)
    indices += np.arange(0, step * len(indices), step)
    return indices


def _offsets(sizes: Indices) -> Indices:
    """Where each of several parts starts when they are laid end to end."""
    return sizes.cumsum() - sizes
