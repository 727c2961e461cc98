"""The columns of data files, each read once and counted once in a run."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from checker.methods.histories.pictures import thinned
from checker.methods.histories.spill import SpillArray
from checker.numerics.rainflow import Pairing, Pairs, Residue, TurningStream
from checker.numerics.rainflow.turning import BLOCK, Floats, Points
from checker.plugin import Problem
from checker.readers import DataColumn, DataTable, Missing, ReadOptions, ReadReport, open_table

_KEPT_WHOLE = 1_000_000  # Samples. Of a longer column, only the turning points are kept.
_MOST_SAMPLES = 4_000_000_000


class DataSource(NamedTuple):
    """A data file and the options for reading it.

    `shown` is the path as messages give it.
    """

    path: Path
    shown: str
    options: ReadOptions


class Track:
    """The turning points of a signal of `length` samples, in its own unit, and its cycles.

    `outline` holds the positions and values of the few points that a picture needs, the extremes among them.
    """

    def __init__(self, blocks: Iterable[Floats], residue: Residue) -> None:
        self.values, self.positions, self.length = SpillArray(np.float64), SpillArray(np.uint32), 0
        self._cycles = {residue: _paired(self._turning(blocks), residue)}
        values = self.values.view()
        kept = thinned(values)
        self.outline = self.positions.view()[kept], values[kept]

    def _turning(self, blocks: Iterable[Floats]) -> Iterator[Floats]:
        stream = TurningStream(positions=True)
        for block in blocks:
            self.length += len(block)
            if self.length > _MOST_SAMPLES:
                raise Problem("limit", f"a history may hold at most {_MOST_SAMPLES:,} samples")
            yield from map(self._stored, stream.feed(block))
        yield self._stored(stream.last())

    def _stored(self, points: Points) -> Floats:
        self.values.append(points.values)
        self.positions.append(points.positions)
        return points.values

    def pairs(self, residue: Residue) -> Pairs:
        """The cycles, as indices of turning points."""
        if residue not in self._cycles:
            values = self.values.view()
            self._cycles[residue] = _paired((values[at : at + BLOCK] for at in range(0, len(values), BLOCK)), residue)
        start, end, whole = self._cycles[residue]
        return Pairs(start.view(), end.view(), whole)


def _paired(turning_values: Iterable[Floats], residue: Residue) -> tuple[SpillArray, SpillArray, int]:
    start, end = SpillArray(np.uint32), SpillArray(np.uint32)

    def collect(first: Points, second: Points) -> None:
        start.append(first.positions)
        end.append(second.positions)

    pairing, size = Pairing(collect), 0
    for values in turning_values:
        pairing.add(Points(values, np.arange(size, size + len(values))))
        size += len(values)
    halves = pairing.finish(residue)
    whole = start.size
    collect(halves.cut(0, -1), halves.cut(1))
    return start, end, whole


class DataCache:
    """The tables and columns that a run has read, kept so that each is read once."""

    def __init__(self) -> None:
        self._tables: dict[DataSource, DataTable] = {}
        self._tracks: dict[tuple[DataTable, DataColumn, Missing], tuple[Track, ReadReport]] = {}
        self._samples: dict[tuple[DataTable, DataColumn, Missing], tuple[Floats, ReadReport]] = {}
        self._jointly: dict[tuple[DataTable, tuple[DataColumn, ...], Missing], list[tuple[Floats, ReadReport]]] = {}

    def table(self, source: DataSource) -> DataTable:
        if source not in self._tables:
            self._tables[source] = open_table(*source)
        return self._tables[source]

    def track(
        self, table: DataTable, column: DataColumn, missing: Missing, residue: Residue
    ) -> tuple[Track, ReadReport]:
        """Gives the turning points of a column, which is read only once.

        `residue` says which count to make while the file is being read.
        """
        key = table, column, missing
        if key in self._tracks:
            return self._tracks[key]
        if key in self._samples:
            samples, reading = self._samples[key]
            return self._tracks.setdefault(key, (Track([samples], residue), reading))
        stream = table.stream([column], missing, watch_time=True)
        kept: list[Floats] = []

        def blocks() -> Iterable[Floats]:
            size = 0
            for (block,) in stream:
                size += len(block)
                kept[:] = [*kept, block] if size <= _KEPT_WHOLE else []
                yield block

        self._tracks[key] = Track(blocks(), residue), stream.reading
        if kept:
            self._samples[key] = np.concatenate(kept), stream.reading
        return self._tracks[key]

    def samples(
        self, table: DataTable, columns: Sequence[DataColumn], missing: Missing
    ) -> list[tuple[Floats, ReadReport]]:
        """Whole columns, row for row: a row that is dropped for a gap in one is dropped in all."""
        known = [self._samples.get((table, column, missing)) for column in columns]
        if all(found and (len(columns) == 1 or not found[1].dropped) for found in known):
            return [found for found in known if found]
        key = table, tuple(columns), missing
        if key not in self._jointly:
            stream = table.stream(columns, missing, watch_time=True)
            arrays = [np.empty(0) for _ in columns]
            for block in stream:
                for array, added in zip(arrays, block, strict=True):
                    array.resize(len(array) + len(added), refcheck=False)
                    array[-len(added) :] = added
            self._jointly[key] = [
                (array, stream.reading._replace(columns=(column,), extremes=(extremes,)))
                for array, column, extremes in zip(arrays, columns, stream.reading.extremes, strict=True)
            ]
            if len(columns) == 1 or not stream.reading.dropped:
                self._samples |= {
                    (table, c, missing): each for c, each in zip(columns, self._jointly[key], strict=True)
                }
        return self._jointly[key]
