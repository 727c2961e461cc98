"""The lines of a solver's printed output, without what terminals and editors add to them."""

import re
from collections.abc import Iterator

from checker.readers.source import SourceFile
from checker.readers.text.chunks import TextFile

_COLOUR = re.compile(r"\x1b\[[\d;]*m")


def plain(text: str) -> str:
    """`text` without colour codes, and with ordinary spaces in place of those that do not break."""
    return (_COLOUR.sub("", text) if "\x1b" in text else text).replace("\xa0", " ")


def numbered_lines(source: SourceFile, encoding: str | None) -> Iterator[tuple[int, str]]:
    """Each line of a text file with its number from 1, read a piece at a time."""
    text = TextFile(source, encoding)
    return enumerate((plain(line) for chunk, _ in text.chunks() for line in text.lines(chunk)), 1)
