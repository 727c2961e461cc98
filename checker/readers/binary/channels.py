"""Tables made of separately stored channels, each of which may have its own length and times."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from checker.readers import limits
from checker.readers.binary.arrays import ArrayTable
from checker.readers.columns import DataColumn, named_column
from checker.readers.options import Missing
from checker.readers.reading import ReadingNotes
from checker.readers.source import SourceFile
from checker.readers.table import RowBatch

_OWN_TIMES = DataColumn(0, "time", "time", "s", "axis")


class StoredChannel(NamedTuple):
    """A channel of a file, with functions that load its `samples` and, where it has its own, its `times` in seconds."""

    name: str
    unit: str
    length: int
    samples: Callable[[], NDArray[Any]]
    times: Callable[[], NDArray[Any]] | None = None
    aliases: tuple[str, ...] = ()


class ChannelTable(ArrayTable):
    """A table whose columns are channels that a library loads whole."""

    def __init__(self, source: SourceFile, channels: Sequence[StoredChannel], notes: ReadingNotes) -> None:
        self._channels = channels
        columns = [
            named_column(n, each.name, each.unit, "numbers" if each.length else "nothing")._replace(
                aliases=each.aliases
            )
            for n, each in enumerate(channels, 1)
        ]
        super().__init__(source, columns, [channel.length for channel in channels], notes)
        if any(channel.times for channel in channels):
            self.clock = _OWN_TIMES

    def _shares_time(self, clock: DataColumn, columns: Sequence[DataColumn]) -> bool:
        if clock == _OWN_TIMES:
            return self._channels[columns[0].position - 1].times is not None
        return super()._shares_time(clock, columns)

    def blocks(
        self, columns: Sequence[DataColumn], missing: Missing, timed: bool, remarks: ReadingNotes
    ) -> Iterator[RowBatch]:
        if self._length(columns) * len(columns) > limits.WHOLE_ARRAY_VALUES:
            raise self.source.too_large(f"its channels may hold {limits.WHOLE_ARRAY_VALUES:,} values")
        clocks = {column: load for column in columns if (load := self._channels[column.position - 1].times)}
        if len(clocks) > 1:
            (first, times), *others = ((column, self._loaded(each)) for column, each in clocks.items())
            half_step = np.ptp(times) / len(times) / 2 if len(times) else 0
            for column, other in others:
                if other.shape != times.shape or not np.allclose(times, other, rtol=0, atol=half_step):
                    what = f"{first.label} and {column.label} were not sampled at the same times"
                    raise self.problem("uneven-columns", what, fix="Resample them to one time base.")
        return super().blocks(columns, missing, timed, remarks)

    def _loaded(self, load: Callable[[], NDArray[Any]] | None) -> NDArray[Any]:
        assert load is not None
        with self.source.read_by_library(f"{self.remarks.form['Format']} file"):
            return load()

    def _slices(self, columns: Sequence[DataColumn], length: int, step: int) -> Iterator[list[NDArray[Any]]]:
        times = self._channels[columns[0].position - 1].times
        arrays = [self._loaded(times if c == _OWN_TIMES else self._channels[c.position - 1].samples) for c in columns]
        for column, array in zip(columns, arrays, strict=True):
            if array.ndim != 1 or array.dtype.kind in "cV":
                raise self.problem("not-a-number", "it does not hold one real number a sample", column=column)
            if len(array) != length:
                raise self.source.damaged(f"{column.label} should hold {length} samples, but holds {len(array)}")
        for start in range(0, length, step):
            yield [array[start : start + step] for array in arrays]
