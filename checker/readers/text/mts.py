"""MTS exports, in which each acquisition writes blocks of its own channels into the one file."""

import re
from collections.abc import Generator, Iterator
from typing import NamedTuple

from checker.readers.choosing import part_named
from checker.readers.columns import looks_like_unit
from checker.readers.reading import ReadingNotes
from checker.readers.source import SourceFile, listed, quoted
from checker.readers.text.chunks import TextFile

_SIGNATURE = re.compile(rb"\W{0,4}MTS[^|\n]{0,8}\|")
_TEXT_LINE = re.compile(rb'\n(?!"?[-+.,]?\d)([^\n]*)')
_LEFT_OUT = b"#"


def is_mts(start: bytes) -> bool:
    return bool(_SIGNATURE.match(start.replace(b"\0", b"")))


class _AcquiredBlock(NamedTuple):
    """One block of an MTS file, with the numbers of its first title line and of its line of channel names."""

    channels: tuple[str, ...]
    first_line: int
    names_line: int


class MtsText(TextFile):
    """The text of an MTS file, in which all blocks but those of one kind have become comments.

    Blocks of a kind have the same channels. The kind with most rows is read, unless `sheet` names another.
    """

    def __init__(self, source: SourceFile, encoding: str | None, sheet: str | int | None) -> None:
        super().__init__(source, encoding)
        self._kept: list[range] | None = None
        blocks, end = self._find_blocks()
        ends = [*(block.first_line for block in blocks[1:]), end]
        kinds: dict[str, list[range]] = {}
        for block, stop in zip(blocks, ends, strict=False):
            kinds.setdefault(", ".join(block.channels), []).append(range(block.names_line, stop))
        rows = {name: sum(len(lines) - 2 for lines in ranges) for name, ranges in kinds.items()}
        self.notes = ReadingNotes({}, [])
        self.other_blocks = ""
        """The advice for a channel that the blocks being read do not have."""
        if sheet is None and len(kinds) < 2:
            return
        chosen = max(rows, key=rows.__getitem__) if sheet is None else part_named(source, "block", list(kinds), sheet)
        self._kept, self.leading_comments = kinds[chosen], kinds[chosen][0].start - 1
        others = listed([f"`sheet = {n}` for {quoted(name)}" for n, name in enumerate(kinds, 1) if name != chosen])
        self.notes.form["Blocks"] = f"kind {list(kinds).index(chosen) + 1} of {len(kinds)}"
        self.other_blocks = f"Other blocks have other channels: write {others}." if others else ""
        if sheet is None:
            self.notes.warnings.append(
                f"{source.name}: only the blocks of {quoted(chosen)} are read, which `sheet = "
                f"{list(kinds).index(chosen) + 1}` confirms; for the rows left out, write {others}"
            )

    def _text_lines(self) -> Iterator[tuple[int, str]]:
        """Gives the lines that do not start with a number, and last an empty one past the end."""
        number = 0
        for chunk, _ in super().chunks():
            text, done = b"\n" + chunk[:-1], 0
            for match in _TEXT_LINE.finditer(text):
                number, done = number + text.count(b"\n", done, match.start() + 1), match.start() + 1
                yield number, self.line(match[1])
            number += text.count(b"\n", done)
        yield number + 1, ""

    def _find_blocks(self) -> tuple[list[_AcquiredBlock], int]:
        """A block has titles, a line of names, a line of units and then its rows."""
        blocks: list[_AcquiredBlock] = []
        names: tuple[str, ...] = ()
        last = first = 0
        for number, line in self._text_lines():
            separator = next((mark for mark in "\t;" if mark in line), ",")
            cells = tuple(cell.strip(' "') for cell in line.rstrip(f"{separator} ").split(separator))
            if number != last + 1:
                first, names = number, ()
            if any(names) and len(cells) <= len(names) and 2 * sum(map(looks_like_unit, cells)) >= len(names):
                blocks.append(_AcquiredBlock(names, first, last))
                first, cells = number + 1, ()
            last, names = number, cells
        return blocks, last

    def chunks(self) -> Generator[tuple[bytes, float], None, None]:
        if self._kept is None:
            yield from super().chunks()
            return
        first = 1
        for chunk, share in super().chunks():
            lines = chunk.split(b"\n")[:-1]
            shown = [_LEFT_OUT] * len(lines)
            for kept in self._kept:
                part = slice(max(kept.start - first, 0), max(kept.stop - first, 0))
                shown[part] = lines[part]
            first += len(lines)
            yield b"\n".join(shown) + b"\n", share
