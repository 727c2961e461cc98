"""Reads big text files with polars.

polars is trusted only with plain lines: the right number of cells, and a finite number wherever one is wanted. Every
other line goes to the `RowReader` that reads small files, so that both give the same values and the same refusals.
"""

from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor

import numpy as np
from numpy.typing import NDArray

from checker.readers.cell_table import CellTable, RowReader
from checker.readers.cells import TextRow
from checker.readers.table import RowBatch
from checker.readers.text.chunks import TextFile
from checker.readers.text.plain_lines import LINE_FEED, ParsedChunk, PlainLineParser
from checker.readers.text.splitting import Splitter

_AHEAD = 2
"""Chunks that are parsed while the caller works on an earlier one."""


class FastReader:
    """Reads a big text file with polars, and passes each irregular line to the `RowReader`."""

    def __init__(self, table: CellTable, reader: RowReader, text: TextFile, splitter: Splitter) -> None:
        self._reader, self._text, self._splitter = reader, text, splitter
        self._parser = PlainLineParser(table, reader.columns, reader.clock, splitter.separator)
        self._line = table.layout.data[0].line

    def blocks(self, chunks: Iterable[tuple[bytes, float]]) -> Iterator[RowBatch]:
        waiting: deque[tuple[bytes, float, Future[ParsedChunk | None]]] = deque()
        with ThreadPoolExecutor(_AHEAD) as pool:
            for chunk, share in chunks:
                waiting.append((chunk, share, pool.submit(self._parser.parse, chunk)))
                if len(waiting) > _AHEAD:
                    yield self._block(*waiting.popleft())
            while waiting:
                yield self._block(*waiting.popleft())

    def _block(self, chunk: bytes, share: float, parsing: Future[ParsedChunk | None]) -> RowBatch:
        first = self._line
        if parsed := parsing.result():
            values, plain = parsed
            if (kept := self._read_odd_lines(chunk, first, plain, values)) is not None:
                self._line += len(plain)
                rows, width = np.arange(first, self._line, dtype=np.int64), len(self._reader.columns)
                if not kept.all():
                    values, rows = np.compress(kept, values, axis=1), rows[kept]
                return RowBatch(values[:width], rows, values[width] if self._reader.clock else None, share)
        lines = self._text.lines(chunk)
        self._line += len(lines)
        return self._reader.block(self._splitter.rows(lines, first), share)

    def _read_odd_lines(
        self, chunk: bytes, first: int, plain: NDArray[np.bool_], values: NDArray[np.float64]
    ) -> NDArray[np.bool_] | None:
        """Writes their numbers into `values`, and says which lines are data. None if a cell may span lines."""
        if plain.all():
            self._reader.body.data_follows()
            return plain
        ends = np.flatnonzero(np.frombuffer(chunk, np.uint8) == LINE_FEED)
        odd = np.flatnonzero(~plain)
        starts = np.where(odd > 0, ends[odd - 1] + 1, 0)
        lines = [chunk[start:end] for start, end in zip(starts.tolist(), ends[odd].tolist(), strict=True)]
        if b'"' in chunk and any(line.count(b'"') % 2 for line in lines):
            return None
        kept, expected = plain.copy(), 0
        for index, data in zip(odd.tolist(), lines, strict=True):
            if index > expected:
                self._reader.body.data_follows()
            expected = index + 1
            line = self._text.line(data)
            if self._splitter.comment(line) is None:
                numbers = self._reader.read(TextRow(first + index, self._splitter.split(line)))
                if numbers is not None:
                    values[:, index], kept[index] = numbers, True
        if expected < len(plain):
            self._reader.body.data_follows()
        return kept
