"""The cycles of one signal, given at once or in blocks."""

from dataclasses import dataclass
from numbers import Real
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from checker.numerics.rainflow.closing import close_all, one_pass
from checker.numerics.rainflow.turning import Collector, Floats, Indices, Points, TurningStream, loop_of, real_array

Residue: TypeAlias = Literal["repeat", "half"]

# Turning points are taken in batches of a fixed size, so the order of cycles does not depend on the blocks fed.
_BATCH = 49_152


@dataclass(frozen=True, eq=False)
class Cycles:
    """An element for each cycle, in no particular order. `count` is 1, or 0.5 for a half cycle.

    Where positions were asked for, `start` and `end` are the indices of the two samples between which the cycle runs,
    and `first` and `second` their values. A cycle that runs on into the next repetition has `end < start`.
    """

    range: Floats
    mean: Floats
    count: Floats
    start: Indices | None = None
    end: Indices | None = None
    first: Floats | None = None
    second: Floats | None = None

    def __len__(self) -> int:
        return len(self.range)


def check_options(residue: str, gate: float) -> None:
    if residue not in ("repeat", "half"):
        raise ValueError(f'residue must be "repeat" or "half", not {residue!r}')
    if not isinstance(gate, Real) or not 0 <= gate < np.inf:
        raise ValueError(f"gate must be a finite range of zero or more, not {gate!r}")


class _Tally:
    """Cycles as they close, written straight into the arrays of the result."""

    def __init__(self, gate: float, positions: bool, room: int) -> None:
        self.size = 0
        self._gate = gate
        kinds = [np.float64] * 2 + ([np.intp] * 2 + [np.float64] * 2 if positions else [])
        # Room that is never written to takes no memory.
        self._columns: list[NDArray[Any]] = [np.empty(room, kind) for kind in kinds]

    def add(self, first: Points, second: Points) -> None:
        if self._gate:
            passing = (np.abs(first.values - second.values) >= self._gate).nonzero()[0]
            first, second = first.at(passing), second.at(passing)
        ranges, means, *located = self._extend(len(first.values))
        np.abs(np.subtract(first.values, second.values, out=ranges), out=ranges)
        np.multiply(np.add(first.values, second.values, out=means), 0.5, out=means)
        extras = first.positions, second.positions, first.values, second.values
        for column, values in zip(located, extras, strict=False):
            column[:] = values

    def _extend(self, by: int) -> list[NDArray[Any]]:
        start, self.size = self.size, self.size + by
        if self.size > len(self._columns[0]):
            for index, old in enumerate(self._columns):
                self._columns[index] = np.empty(2 * self.size, old.dtype)
                self._columns[index][:start] = old[:start]
        return [column[start : self.size] for column in self._columns]

    def cycles(self, whole: int) -> Cycles:
        count = np.ones(self.size)
        count[whole:] = 0.5
        ranges, means, *located = (column[: self.size] for column in self._columns)
        return Cycles(ranges, means, count, *located)


class Pairing:
    """Pairs turning points as they come, and hands each closed cycle to `collect`."""

    def __init__(self, collect: Collector) -> None:
        self._collect = collect
        self._open: list[Points] = []
        self._waiting: list[Points] = []
        self._waiting_size = 0

    def add(self, points: Points) -> None:
        while len(points.values) >= (room := _BATCH - self._waiting_size):
            self._pass_over(Points.join([*self._waiting, points.cut(0, room)]))
            points = points.cut(room)
        self._waiting.append(points)
        self._waiting_size += len(points.values)

    def _pass_over(self, batch: Points) -> None:
        """What one pass leaves starts the next batch, so every pass works on a full one."""
        fewer = one_pass(batch, self._collect)
        if fewer is None:
            self._open.append(batch)
        self._waiting, self._waiting_size = ([], 0) if fewer is None else ([fewer], len(fewer.values))

    def finish(self, residue: Residue) -> Points:
        """Ends the signal. Gives the points between which half cycles run."""
        points = Points.join([*self._open, *self._waiting])
        self._open, self._waiting = [], []
        left = close_all(points, self._collect)
        if residue == "half":
            return left
        # From the extreme round to the extreme, all that stays open are swings away from it and back.
        swings = close_all(left.at(loop_of(left.values)), self._collect)
        self._collect(swings.cut(0, -1, 2), swings.cut(1, None, 2))
        return left.cut(0, 0)


class Counter:
    """Counts a signal that arrives in blocks: `feed` each, then take the `cycles`.

    `expected_samples` is only a hint, which saves copying as the result grows.
    """

    def __init__(
        self, *, residue: Residue = "repeat", gate: float = 0.0, positions: bool = False, expected_samples: int = 0
    ) -> None:
        check_options(residue, gate)
        self._residue = residue
        self._tally = _Tally(gate, positions, expected_samples // 2 + 64)
        self._stream, self._pairing = TurningStream(positions=positions), Pairing(self._tally.add)
        self._result: Cycles | None = None

    def feed(self, block: ArrayLike) -> None:
        if self._result is not None:
            raise ValueError("the count is finished")
        for points in self._stream.feed(block):
            self._pairing.add(points)

    def cycles(self) -> Cycles:
        """End the signal, and count what is still open."""
        if self._result is None:
            self._pairing.add(self._stream.last())
            halves = self._pairing.finish(self._residue)
            whole = self._tally.size
            self._tally.add(halves.cut(0, -1), halves.cut(1))
            self._result = self._tally.cycles(whole)
        return self._result


class Pairs(NamedTuple):
    """Cycles as the indices of their two samples alone. The first `whole` are whole cycles, and the rest halves."""

    start: NDArray[np.integer[Any]]
    end: NDArray[np.integer[Any]]
    whole: int


def pair_up(signal: Floats, residue: Residue) -> Pairs:
    cycles = count_cycles(signal, residue, positions=True)
    assert cycles.start is not None and cycles.end is not None
    return Pairs(cycles.start, cycles.end, int(np.count_nonzero(cycles.count == 1)))


def count_cycles(signal: ArrayLike, residue: Residue = "repeat", gate: float = 0.0, positions: bool = False) -> Cycles:
    """Count the rainflow cycles of a signal to ASTM E1049, without binning.

    With `residue="repeat"` the signal is one repetition of many, and every cycle closes. With `"half"` it happens once,
    and each range left open is half a cycle. Cycles of a range below `gate` are left out. `positions` adds where each
    cycle starts and ends. Anything but a one-dimensional run of finite numbers raises `ValueError`.
    """
    samples = real_array(signal)
    counter = Counter(residue=residue, gate=gate, positions=positions, expected_samples=len(samples))
    counter.feed(samples)
    return counter.cycles()
