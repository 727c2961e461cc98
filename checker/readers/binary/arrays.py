"""Tables whose columns are stored as arrays."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from checker.readers import limits
from checker.readers.cells import TextRow, is_gap
from checker.readers.columns import DataColumn, Holds
from checker.readers.options import Missing
from checker.readers.reading import ReadingNotes
from checker.readers.source import SourceFile
from checker.readers.table import DROP_GAPS, DataTable, RowBatch

BLOCK_VALUES = 2**20


def holds_of(dtype: np.dtype[Any]) -> Holds:
    return "numbers" if dtype.kind in "iuf" else "axis" if dtype.kind in "Mm" else "text"


class ArrayTable(DataTable):
    """A table whose columns are stored as arrays.

    `lengths` has the number of rows of each column. `dated` are the positions of columns of dates or durations.
    """

    def __init__(
        self,
        source: SourceFile,
        columns: Sequence[DataColumn],
        lengths: Sequence[int],
        remarks: ReadingNotes,
        dated: Sequence[int] = (),
    ) -> None:
        super().__init__(source, columns, remarks)
        self._lengths = lengths
        clocks = (c._replace(unit_text="s") if c.position in dated else c for c in columns if c.holds == "axis")
        self.clock = next((column for column in clocks if column.is_time), None)

    @abstractmethod
    def _slices(self, columns: Sequence[DataColumn], length: int, step: int) -> Iterator[list[NDArray[Any]]]:
        """The columns as they are stored, `step` rows at a time."""

    def _length(self, columns: Sequence[DataColumn]) -> int:
        lengths = {self._lengths[column.position - 1]: column for column in columns}
        if len(lengths) > 1:
            what = " and ".join(f"{column.label} has {length}" for length, column in list(lengths.items())[:2])
            raise self.problem("uneven-columns", f"the columns differ in length: {what} values")
        return next(iter(lengths))

    def _shares_time(self, clock: DataColumn, columns: Sequence[DataColumn]) -> bool:
        return self._lengths[clock.position - 1] == self._length(columns)

    def blocks(
        self, columns: Sequence[DataColumn], missing: Missing, timed: bool, remarks: ReadingNotes
    ) -> Iterator[RowBatch]:
        length, done = self._length(columns), 0
        clock = [self.clock] if timed and self.clock and self._shares_time(self.clock, columns) else []
        for arrays in self._slices([*columns, *clock], length, max(BLOCK_VALUES // len(columns), 1)):
            count = len(arrays[0])
            if not count or any(len(array) != count for array in arrays):
                break
            with np.errstate(all="ignore"):
                values = np.stack(
                    [self._floats(array, column, done) for array, column in zip(arrays, columns, strict=False)]
                )
                times = _seconds(arrays[-1]) if clock else None
            self._require_finite(values, columns, missing, done)
            yield RowBatch(values, np.arange(done + 1, done + count + 1, dtype=np.int64), times, count / length)
            done += count
        if done != length:
            raise self.source.damaged(f"it should hold {length} rows, but {done} can be read")

    def _floats(self, array: NDArray[Any], column: DataColumn, done: int) -> NDArray[np.float64]:
        if array.dtype.kind in "iuf":
            return array.astype(np.float64, copy=False)
        cells = enumerate(map(_as_text, array), done + 1)
        return np.array(
            [np.nan if is_gap(text) else self.number(TextRow(line, ()), column, text) for line, text in cells]
        )

    def _require_finite(
        self, values: NDArray[np.float64], columns: Sequence[DataColumn], missing: Missing, done: int
    ) -> None:
        bad = np.isinf(values) if missing == "drop" else ~np.isfinite(values)
        if bad.any():
            index = int(bad.any(axis=0).argmax())
            which = int(bad[:, index].argmax())
            row, column, value = done + index + 1, columns[which], values[which, index]
            if np.isnan(value):
                raise self.gap("NaN", row, column, DROP_GAPS)
            raise self.problem("not-a-number", f"`{value}` is not a finite number", row, column)

    def rows(self) -> list[TextRow]:
        length = self._length(self.columns)
        if length * len(self.columns) > limits.WHOLE_TABLE_CELLS:
            raise self.source.too_large(f"a table of this kind may have {limits.WHOLE_TABLE_CELLS:,} cells")
        cells = (
            row for arrays in self._slices(self.columns, length, max(length, 1)) for row in zip(*arrays, strict=False)
        )
        return [TextRow(line, tuple(map(_as_text, row))) for line, row in enumerate(cells, 1)]

    def grid(self) -> list[TextRow]:
        headers = tuple(column.header for column in self.columns)
        return [TextRow(0, headers), *self.rows()] if any(headers) else self.rows()


def _seconds(array: NDArray[Any]) -> NDArray[np.float64]:
    if array.dtype.kind not in "Mm":
        return array.astype(np.float64)
    ticks = array.astype("M8[us]" if array.dtype.kind == "M" else "m8[us]")
    return np.where(np.isnat(ticks), np.nan, ticks.view(np.int64) / 1e6)


def _as_text(value: object) -> str:
    if isinstance(value, float | np.floating):
        return "" if np.isnan(value) else repr(float(value)).removesuffix(".0")
    if isinstance(value, bytes):
        return value.decode("utf-8", "replace").strip()
    return "" if value is None else str(value).strip()
