"""Finds the plain lines in a chunk of text, and their numbers, with polars."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from checker.readers.body import TOTAL
from checker.readers.cell_table import CellTable
from checker.readers.cells import CellType
from checker.readers.columns import DataColumn
from checker.readers.text.splitting import TOUCHING_MINUS
from checker.readers.timing import ISO_TIME

LINE_FEED, _SPACE = ord("\n"), ord(" ")
_SWAP_MARKS = bytes.maketrans(b".,", b",.")
_TOUCHING_MINUS = re.compile(TOUCHING_MINUS.encode())


class ParsedChunk(NamedTuple):
    """The numbers that polars found in a chunk of text.

    `values` has a row for each column and then the time, and a place for every line. Only `plain` lines' count.
    """

    values: NDArray[np.float64]
    plain: NDArray[np.bool_]


class PlainLineParser:
    """Parses the regular lines of a chunk with polars. It keeps no state, so several chunks can be parsed at once."""

    def __init__(
        self, table: CellTable, columns: Sequence[DataColumn], clock: DataColumn | None, separator: str
    ) -> None:
        self._table, self._loose, kinds = table, separator == " ", table.layout.kinds
        self._swapped = table.notation.decimal == ","
        self._separator = (separator or "\x1f").encode().translate(_SWAP_MARKS if self._swapped else None)
        # A line's skeleton is what is left of it without the bytes that cannot change how it splits.
        self._special = b'"\0' + (b"[(\x0c\xef" if self._loose else b"")
        self._non_separators = bytes(byte for byte in range(256) if byte not in self._separator + self._special + b"\n")

        self._lead = next((position for position, kind in enumerate(kinds, 1) if kind is not CellType.GAP), 1)
        self._dates = clock.position if clock and table.clock_has_dates else None
        self._numeric = {column.position for column in columns}
        self._numeric |= {clock.position} if clock and not self._dates else set()
        self._numeric |= {self._lead} if kinds[self._lead - 1] is CellType.NUMBER else set()
        self._read = sorted(self._numeric | {*range(1, self._lead + 1), self._dates or 1})
        self._wanted = [str(column.position) for column in columns]
        self._wanted += ["seconds" if self._dates else str(clock.position)] if clock else []
        # These are the cases in which a row is data because of the numbers that polars finds in it.
        holds_numbers = all(kinds[column.position - 1] is CellType.NUMBER for column in columns)
        self._usable = kinds[0] is CellType.NUMBER or (holds_numbers and not table.layout.names_hold_numbers)

    def parse(self, chunk: bytes) -> ParsedChunk | None:
        """Parses a chunk, or gives None if it has to be read row by row."""
        if not self._usable:
            return None
        data = _single_spaces(chunk) if self._loose else chunk
        data = data.translate(_SWAP_MARKS) if self._swapped else data
        usual = self._usual_skeleton(data[: data.find(b"\n", 4000) + 1 or None].translate(None, self._non_separators))
        if usual is None:
            return None
        # polars takes the table's width from the first line, and would skip an empty one.
        first = data[: data.index(b"\n")]
        if not first.strip() or first.translate(None, self._non_separators) + b"\n" != usual:
            data = b"?" + usual + data[len(first) + 1 :]
        count = _count(data, LINE_FEED)
        parsed = self._numbers(data, usual, count)
        if parsed is None or self._is_even(data, usual, parsed.plain):
            return parsed
        return ParsedChunk(
            parsed.values, parsed.plain & _lines_equal_to(usual, data.translate(None, self._non_separators))
        )

    def _is_even(self, data: bytes, usual: bytes, readable: NDArray[np.bool_]) -> bool:
        """Quicker than the skeleton: if every line reaches the last column, the right total leaves none longer."""
        width = usual.count(self._separator) + 1
        if width not in self._numeric or not readable.all() or any(byte in data for byte in self._special):
            return False
        return _count(data, self._separator[0]) == len(readable) * (width - 1)

    def _usual_skeleton(self, skeleton: bytes) -> bytes | None:
        """That of most lines, if it is one of a row with all its cells, each bare or in quotes."""
        sample = skeleton.split(b"\n", 200)[:-1]
        width = self._table.layout.width
        for line in sorted(set(sample), key=lambda line: (-sample.count(line), line)):
            cells = line.split(self._separator)
            least = width if self._loose else self._read[-1]
            if least <= len(cells) <= width + (not self._loose) and set(cells) <= (
                {b""} if self._loose else {b"", b'""'}
            ):
                return line + b"\n"
        return None

    def _numbers(self, data: bytes, usual: bytes, count: int) -> ParsedChunk | None:
        width = usual.count(self._separator) + 1
        # A separator may end each line, if nothing follows it.
        spare = [width] if width > self._table.layout.width else []
        padded = b'"' in usual or (not self._loose and b" " in data)
        as_float = set() if padded else self._numeric - {self._dates}
        names = [str(position) for position in range(1, width + 1)]
        try:
            frame = pl.read_csv(
                data,
                has_header=False,
                separator=self._separator.decode(),
                schema={name: pl.Float64 if int(name) in as_float else pl.String for name in names},
                columns=[position - 1 for position in self._read + spare],
                quote_char=None,
                ignore_errors=True,
                truncate_ragged_lines=True,
                encoding="utf8" if data.isascii() else "utf8-lossy",
            )
        except pl.exceptions.PolarsError:
            return None
        if frame.height != count:
            return None
        if len(as_float) < frame.width:
            frame = self._from_text(frame, as_float, spare)
        numbers = {name: frame[name].to_numpy() for name in frame.columns if frame.schema[name] == pl.Float64}
        readable = frame["fits"].to_numpy().copy() if "fits" in frame.columns else np.ones(count, dtype=np.bool_)
        for column in numbers.values():
            readable &= np.isfinite(column)
        return ParsedChunk(np.stack([numbers[name] for name in self._wanted]), readable)

    def _from_text(self, frame: pl.DataFrame, as_float: set[int], spare: list[int]) -> pl.DataFrame:
        def text(position: int) -> pl.Expr:
            return pl.col(str(position)).str.strip_chars(' "').fill_null("")

        results = [
            pl.col(str(position)) if position in as_float else text(position).cast(pl.Float64, strict=False)
            for position in self._numeric
        ]
        empty = {*range(1, self._lead), *spare} - as_float
        tests = [text(position) == "" for position in empty]
        if self._lead not in self._numeric:
            lead, is_date = text(self._lead), self._table.layout.kinds[self._lead - 1] is CellType.DATE
            is_label = lead.str.contains(r"^[0-9A-Za-z]") & ~lead.str.contains(rf"(?i)^(?:{TOTAL})")
            tests.append(lead.str.contains(r"^[0-9]") if is_date else is_label)
        if self._dates:
            stamp = text(self._dates)
            stamp = stamp.str.replace(",", ".", literal=True) if self._swapped else stamp
            exact = pl.when(stamp.str.contains(f"^{ISO_TIME}$")).then(
                stamp.str.strip_suffix("Z").str.replace("T", " ", literal=True)
            )
            time = exact.str.to_datetime("%Y-%m-%d %H:%M:%S%.f", time_unit="us", strict=False, cache=False)
            results.append((time.cast(pl.Int64).cast(pl.Float64) / 1e6).alias("seconds"))
        return frame.select(*results, *([pl.all_horizontal(tests).alias("fits")] if tests else []))


def _count(data: bytes, byte: int) -> int:
    return int(np.count_nonzero(np.frombuffer(data, np.uint8) == byte))


def _lines_equal_to(usual: bytes, skeleton: bytes) -> NDArray[np.bool_]:
    count, rest = divmod(len(skeleton), len(usual))
    if not rest and skeleton == usual * count:
        return np.ones(count, dtype=np.bool_)
    data = np.frombuffer(skeleton, np.uint8)
    ends = np.flatnonzero(data == LINE_FEED)
    equal: NDArray[np.bool_] = np.diff(ends, prepend=-1) == len(usual)
    for back, byte in enumerate(reversed(usual[:-1]), 1):
        equal &= data.take(ends - back, mode="clip") == byte
    return equal


def _single_spaces(chunk: bytes) -> bytes:
    """One space between cells, and none at either end of a line."""
    chunk = _TOUCHING_MINUS.sub(b" -", chunk).replace(b"\t", b" ")
    data = np.frombuffer(chunk, np.uint8)
    is_space = data == _SPACE
    needless = is_space.copy()
    needless[1:] &= is_space[:-1] | (data[:-1] == LINE_FEED)
    return bytes(data[~needless]).replace(b" \n", b"\n")
