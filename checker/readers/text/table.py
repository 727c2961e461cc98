"""A table in a text file of any size."""

import re
from collections.abc import Iterator, Sequence
from contextlib import closing
from functools import lru_cache
from itertools import accumulate, islice

from checker.language.diagnostics import Problem
from checker.readers import choosing, limits
from checker.readers.cell_table import CellTable, RowReader
from checker.readers.cells import (
    CellType,
    NumberFormat,
    TextRow,
    evident_notation,
    marks_only_group,
    points_may_group,
    reads_either_way,
)
from checker.readers.columns import DataColumn
from checker.readers.options import ReadOptions, name_of
from checker.readers.reading import ReadingNotes
from checker.readers.source import SourceFile, quoted
from checker.readers.table import NAME_CODE_PAGE, RowBatch
from checker.readers.text.chunks import TextFile
from checker.readers.text.comments import CommentJudge, marked_lines
from checker.readers.text.dialect import find_dialect
from checker.readers.text.mts import MtsText, is_mts
from checker.readers.text.widths import header_mismatch, spilled_number, without_header
from checker.readers.vocabulary import CYCLES, words

BIG_FILE_BYTES = 2**19
"""From here on, polars saves more time than it takes to import."""
_COUNT = re.compile(rf"{CYCLES}|count|anzahl|occurr|reversals|^(?:n|n ?f|life)$")
_HEAD_BYTES = 100_000
_ROWS_TO_SEARCH = 20_000
_MEND_OVERFLOW = "Widen the column and export again. To make the line a comment, start it with `#` and a space."


class TextTable(CellTable):
    """A table in a text file, whose separator, header and decimal mark are worked out from its first lines."""

    def __init__(self, source: SourceFile, options: ReadOptions) -> None:
        mts = MtsText(source, options.encoding, options.sheet) if is_mts(source.start(64)) else None
        self.text = mts or TextFile(source, options.encoding)
        head = self._head()
        self.splitter, layout, self._may_be_one_column = find_dialect(source, head, options)
        separator = self.splitter.separator
        form = {"Format": "text", "Encoding": self.text.encoding}
        form |= {"Separator": name_of(separator) if separator else "none (one column)", "Decimal mark": ""}
        form |= mts.notes.form if mts else {}
        warnings = [*mts.notes.warnings] if mts else []
        self._other_blocks = mts.other_blocks if mts else ""
        if separator and not layout.keyed and (mismatch := header_mismatch(source, layout, separator == " ")):
            self.header_mismatch, layout = mismatch, without_header(layout)
            warnings.append(f"{mismatch.message}; any units that it states are not used")
        self._guessed_separator = "" if options.separator else separator or ""
        if not layout.keyed and (spill := spilled_number(source, layout, layout.data, self._guessed_separator)):
            warnings.append(f"{spill.message}. {spill.fix}")
        super().__init__(source, layout, ReadingNotes(form, warnings))
        self.loose = separator == " "
        self.titles = tuple(filter(None, map(str.strip, head[: (layout.names or layout.data[0]).line - 1])))
        self.titles += layout.notes_below_header
        self.notation = NumberFormat(mark, grouped=True) if (mark := options.decimal_mark) else self._find_notation()
        form["Decimal mark"] = name_of(self.notation.decimal)
        self._head_fell_back = self.text.fell_back
        self._has_own_comments = not (mts or layout.keyed)
        self._above = head[: layout.data[0].line - 1]
        self._first_row_overflow = self._overflow_below_header(head)

    def _overflow_below_header(self, head: Sequence[str]) -> Problem | None:
        """A line of `#` between a plain header and the first number is the first sample."""
        header, first = self.layout.units or self.layout.names, self.layout.data[0].line
        if header is None or not self._has_own_comments or self.splitter.comment(head[header.line - 1]) is not None:
            return None
        judge = CommentJudge(self.splitter, self.layout, self.columns, head[: header.line])
        between = head[header.line : first - 1]
        what = judge.overflow(between[-1]) if between and not any(map(judge.has_words, between)) else None
        return self.source.problem("not-a-number", what, first - 1, "column 1", _MEND_OVERFLOW) if what else None

    def _head(self) -> list[str]:
        lines: list[bytes] = []
        skipped = left = self.text.leading_comments
        with closing(self.text.chunks()) as chunks:
            for chunk, _ in chunks:
                *comments, chunk = chunk.split(b"\n", left)
                left -= len(comments)
                lines += chunk.split(b"\n", limits.HEAD_LINES - len(lines))[:-1]
                if len(lines) >= limits.HEAD_LINES or sum(map(len, lines)) > 4 * limits.LINE_BYTES:
                    break
        # Wide tables need fewer rows to show their shape, but their header may be as tall.
        sizes = enumerate(accumulate(map(len, lines)))
        count = sum(size < _HEAD_BYTES * (6 if index < 80 else 1) or index < 4 for index, size in sizes)
        return [""] * skipped + list(map(self.text.line, lines[:count]))

    def _find_notation(self) -> NumberFormat:
        numeric = [column for column in self.columns if self.layout.kinds[column.position - 1] is CellType.NUMBER]
        loads = [column for column in numeric if column.holds == "numbers"]
        for columns in (loads, numeric):
            if found := evident_notation(row.text(column) for row in self.layout.data for column in columns):
                return found._replace(
                    grouped=found.grouped or (columns is loads and self._groups(loads, found.decimal))
                )
        for rows in self._rows_with_marks():
            if found := evident_notation(row.text(column) for row in rows for column in numeric):
                return found
        # Semicolons go with decimal commas, and so with points between thousands.
        separator = self.splitter.separator
        in_doubt = separator == ";" or any(points_may_group(self.layout.cells_of(c.position)) for c in numeric)
        return NumberFormat(certain=separator == "," or not in_doubt)

    def _groups(self, loads: Sequence[DataColumn], decimal: str) -> bool:
        """Whether `25,000` is in thousands in a file whose loads show their decimal mark."""
        is_quoted = self.splitter.separator == "," and decimal == "."
        return all(
            marks_only_group(
                self.layout.cells_of(column.position),
                decimal,
                is_quoted or bool(_COUNT.search(words(column.full_name))),
            )
            for column in loads
        ) and any(reads_either_way(cell) and decimal not in cell for row in self.layout.data for cell in row.cells)

    def _rows_with_marks(self) -> Iterator[list[TextRow]]:
        """Yields rows with a point or comma from further down, for a file that starts with whole numbers."""
        left = _ROWS_TO_SEARCH
        for chunk, _ in self._body_chunks():
            marks = [mark for mark in '.,"' if mark != self.splitter.separator and mark.encode() in chunk]
            if marks and (self.splitter.separator != "," or '"' in marks):
                lines = (line for line in self.text.lines(chunk) if any(mark in line for mark in marks))
                marked = list(islice(lines, left))
                for start in range(0, len(marked), 500):
                    yield list(self.splitter.rows(marked[start : start + 500], 1))
                if (left := left - len(marked)) <= 0:
                    return

    def pick(self, wanted: str | int | None = None) -> DataColumn:
        if wanted is None:
            self._require_two_columns()
        try:
            return super().pick(wanted)
        except Problem as problem:
            if self.header_mismatch and not isinstance(wanted, int):
                raise self.header_mismatch from None
            problem.fix = (self._other_blocks if problem.code == "unknown-column" else "") or problem.fix
            raise

    def _require_two_columns(self) -> None:
        if self._may_be_one_column:
            first = self.layout.data[0]
            what = f"{quoted(','.join(first.cells))} is ambiguous: is it one number with a decimal comma, or two?"
            fix = "Write `decimal = comma` for one number, or `separator = comma` for two."
            raise self.problem("ambiguous-number", what, first, 1, fix)

    def _pick_otherwise(self, wanted: str | int) -> DataColumn:
        if wanted == 2 and not self.splitter.separator and self.notation.decimal == ",":
            what = "there is no column 2: the commas are read as decimal marks"
            raise self.problem("unknown-column", what, fix="Write `separator = comma` if they stand between columns.")
        if not (self._head_fell_back and isinstance(wanted, str)):
            return super()._pick_otherwise(wanted)
        if found := choosing.in_other_code_page(self.source, self.columns, wanted):
            return found
        raise choosing.no_such_column(self.source, self.columns, wanted, NAME_CODE_PAGE)

    def _body_chunks(self) -> Iterator[tuple[bytes, float]]:
        """Yields the chunks from the first row of data on."""
        above = self.layout.data[0].line - 1
        for chunk, share in self.text.chunks():
            if above:
                *lines, chunk = chunk.split(b"\n", above)
                above -= len(lines)
            if chunk:
                yield chunk, share

    def _checked_chunks(self, remarks: ReadingNotes) -> Iterator[tuple[bytes, float]]:
        """Yields the chunks of the body, and refuses a line that only looks like a comment."""
        judge = CommentJudge(self.splitter, self.layout, self.columns, self._above)
        other_header = lru_cache(256)(judge.other_header)
        # A header is a fault only once a row follows it. Only the first of each kind is kept.
        held: dict[str, Problem] = {}
        if self._first_row_overflow:
            self._overflowed(self._first_row_overflow, remarks)
        has_overflow = False
        for index, (chunk, share) in enumerate(self._body_chunks()):
            if held:
                self._judge_held(held, judge, chunk, remarks)
            for start, data in marked_lines(chunk) if self._has_own_comments else ():
                line, end = self.text.line(data), start + len(data) + 1
                if what := other_header(line):
                    kind, fix = "remark" if judge.may_be_remark(line) else "header", "Keep one table to a file."
                elif what := judge.overflow(line):
                    kind, fix = "overflow", _MEND_OVERFLOW
                    beside = (
                        chunk[max(start - 400, 0) : start].splitlines()[-1:] + chunk[end : end + 400].splitlines()[:1]
                    )
                    if not line.strip("# \t") and any(judge.has_words(self.text.line(other)) for other in beside):
                        continue  # It frames a comment.
                else:
                    continue
                if kind not in held and not (kind == "overflow" and has_overflow):
                    # Lines are counted only now, which spares a big file a pass.
                    before = sum(earlier.count(b"\n") for earlier, _ in islice(self._body_chunks(), index))
                    number = self.layout.data[0].line + before + chunk.count(b"\n", 0, start)
                    problem = self.source.problem("not-a-number", what, number, "column 1", fix)
                    if kind == "overflow":
                        has_overflow = True
                        self._overflowed(problem, remarks)
                    else:
                        held[kind] = problem
                        self._judge_held(held, judge, chunk[end:], remarks)
            yield chunk, share

    def _overflowed(self, problem: Problem, remarks: ReadingNotes) -> None:
        """In a single column, a line of `#` may as well be a comment that sets two runs apart."""
        if self.layout.width > 1:
            raise problem
        _warn_once(remarks, f"{problem.message}; such lines are skipped as comments. {problem.fix}")

    def _judge_held(self, held: dict[str, Problem], judge: CommentJudge, below: bytes, remarks: ReadingNotes) -> None:
        if any(map(judge.is_row, self.text.lines(below))):
            if fault := held.get("header"):
                raise fault
            _warn_once(remarks, f"{held['remark'].message}, but is taken as a comment; keep one table to a file")

    def rows(self) -> list[TextRow]:
        rows = super().rows()
        if self.layout.keyed and (spill := spilled_number(self.source, self.layout, rows, self._guessed_separator)):
            raise spill
        return rows

    def _rows_below_header(self) -> Iterator[TextRow]:
        first = self.layout.data[0].line
        for chunk, _ in self._checked_chunks(self.remarks):
            lines = self.text.lines(chunk)
            yield from self.splitter.rows(lines, first)
            first += len(lines)

    def _lost_rows(self, passed_over: list[TextRow]) -> Iterator[str]:
        yield from super()._lost_rows(passed_over)
        first, least = self.layout.data[0].line, max(self.layout.width - 1, 1)
        for chunk, _ in self._body_chunks():
            lines = self.text.lines(chunk)
            starts = {row.line for row in self.splitter.rows(lines, first)}
            start, start_is_full = first, False
            for number, line in enumerate(lines, first):
                is_full = line.count(self.splitter.separator) >= least
                if number in starts:
                    start, start_is_full = number, is_full
                elif is_full and start_is_full:
                    what = f"this looks like a row of the table, but is read as part of a cell of row {start}"
                    fix = "Close the quote, and double one that stands for inches. Write a long text on one line."
                    raise self.source.problem("uneven-row", f"{what}, where a quote is not closed", number, fix=fix)
            first += len(lines)

    def _blocks(self, reader: RowReader, remarks: ReadingNotes) -> Iterator[RowBatch]:
        if all(column.position == 1 for column in reader.columns):
            self._require_two_columns()
        if self.source.size >= BIG_FILE_BYTES and self.notation.certain and not self.splitter.joining:
            from checker.readers.text.fast import FastReader

            yield from FastReader(self, reader, self.text, self.splitter).blocks(self._checked_chunks(remarks))
            return
        first = self.layout.data[0].line
        for chunk, share in self._checked_chunks(remarks):
            lines = self.text.lines(chunk)
            yield reader.block(self.splitter.rows(lines, first), share)
            first += len(lines)


def _warn_once(remarks: ReadingNotes, warning: str) -> None:
    if warning not in remarks.warnings:
        remarks.warnings.append(warning)
