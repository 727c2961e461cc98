"""A text file of any size and encoding, as chunks of whole lines."""

import codecs
from collections.abc import Generator, Iterator
from typing import BinaryIO

import numpy as np

from checker.language.decoding import FALLBACK, decode_fallback, evident_encoding, known_encoding, looks_binary
from checker.readers import limits
from checker.readers.source import SourceFile

CHUNK_BYTES = 2**22
LINES_IN_CELL = 20
"""The most line breaks inside a pair of quotes."""


class TextFile:
    """A text file that is read in chunks of whole lines.

    Chunks end every line with `\\n`. They are UTF-8, or else the file's own bytes if its encoding is not known.
    """

    leading_comments = 0
    """How many lines at the start are known to be comments."""

    def __init__(self, source: SourceFile, encoding: str | None) -> None:
        self._source = source
        asked = known_encoding(encoding) if encoding else None
        start = source.start(8192)
        self._known = evident_encoding(start) or asked
        self.fell_back = False
        """Whether any line so far was not UTF-8."""
        if looks_binary(start.decode(self._known or "latin-1", "replace").replace("\0", "\x01").rstrip("\x01")):
            fix = "Tables can be text, xlsx, Parquet, npy, RPC III, TDMS, MDF, UFF, MATLAB or OpenFAST files."
            raise source.problem("unknown-format", "this is neither text nor a binary format that can be read", fix=fix)

    @property
    def encoding(self) -> str:
        return f"{FALLBACK} (assumed)" if self.fell_back else self._known or "utf-8"

    def chunks(self) -> Generator[tuple[bytes, float], None, None]:
        """Yields each chunk with its share of the file."""
        rest = b""
        with self._source.open() as handle:
            for data, size, last in self._pieces(handle):
                data, share = rest + data, size / self._source.size
                if last:
                    data, rest = data.rstrip(b"\x1a\0"), b""
                else:
                    # Carriage returns at the very end wait for the line feed that may follow.
                    end = len(data) - 2 if data.endswith(b"\r") else len(data)
                    cut = data.rfind(b"\n") + 1 or data.rfind(b"\r", 0, end) + 1
                    cut = _outside_quotes(data, cut)
                    data, rest = data[:cut], data[cut:]
                if b"\r" in data:
                    data = _line_feeds(data)
                self._check_lines(data)
                self._check_lines(rest)
                if data:
                    yield data if data.endswith(b"\n") else data + b"\n", share

    def _pieces(self, handle: BinaryIO) -> Iterator[tuple[bytes, int, bool]]:
        decoder = codecs.getincrementaldecoder(self._known)() if self._known not in (None, "utf-8") else None
        done = 0
        while done < self._source.size:
            raw = _to_line_end(handle)
            first, done = not done, done + len(raw) if raw else self._source.size
            last = done >= self._source.size
            try:
                data = decoder.decode(raw, last).encode() if decoder else raw
            except UnicodeError:
                what = f"this is not valid {self._known} text: it is damaged, cut short or in another encoding"
                raise self._source.problem("not-text", what, fix="Save it again, in UTF-8.") from None
            yield data.removeprefix(codecs.BOM_UTF8) if first else data, len(raw), last

    def _check_lines(self, data: bytes) -> None:
        start = 0
        while len(data) - start > limits.LINE_BYTES:
            start = data.rfind(b"\n", start, start + limits.LINE_BYTES + 1) + 1
            if not start:
                what = f"a line is longer than {limits.LINE_BYTES:,} bytes"
                raise self._source.too_large(what, fix="Write one sample a line.")

    def lines(self, chunk: bytes) -> list[str]:
        try:
            return chunk.decode().split("\n")[:-1]
        except UnicodeError:
            return [self.line(line) for line in chunk.split(b"\n")[:-1]]

    def line(self, data: bytes) -> str:
        try:
            return data.decode()
        except UnicodeError:
            self.fell_back = True
            return decode_fallback(data)


def _to_line_end(handle: BinaryIO) -> bytes:
    """Looks ahead for a line end, so that most chunks need not be cut and copied."""
    start = handle.tell()
    handle.seek(start + CHUNK_BYTES)
    size = CHUNK_BYTES + len(handle.readline(CHUNK_BYTES // 64))
    handle.seek(start)
    return handle.read(size)


def _line_feeds(data: bytes) -> bytes:
    codes = np.frombuffer(data, np.uint8)
    if not data.endswith(b"\r") and not ((codes[:-1] == ord("\r")) & (codes[1:] != ord("\n"))).any():
        return data.replace(b"\r", b"")
    return data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _outside_quotes(data: bytes, cut: int) -> int:
    """An earlier line end, if the one at `cut` stands inside a quoted cell."""
    if b'"' not in data or not data.count(b'"', 0, cut) % 2:
        return cut
    earlier = cut
    for _ in range(LINES_IN_CELL):
        earlier = data.rfind(b"\n", 0, max(earlier - 1, 0)) + 1
        if earlier and data.count(b'"', earlier, cut) % 2:
            return earlier
    return cut
