"""Bytes to text, for specs and data files alike."""

import codecs
from typing import NamedTuple

from checker.language.diagnostics import Problem

FALLBACK = "windows-1252"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CONTROLS = bytes([*range(8), *range(14, 26), *range(28, 32)])
_SAMPLE = 8192
_WINDOWS_EXTRAS = {byte: bytes([byte]).decode(FALLBACK, "ignore") or chr(byte) for byte in range(0x80, 0xA0)}


class Decoded(NamedTuple):
    """A file's text, and the encoding that it had. `text` has `\\n` for every line end and no byte-order mark."""

    text: str
    encoding: str


def decode(data: bytes, encoding: str | None = None) -> Decoded:
    """Text in UTF-8, UTF-16 or UTF-32, with or without a mark; anything else is taken as `FALLBACK`.

    A mark wins over `encoding`. Raises `Problem`, whose message starts with "the file", if the bytes are not text.
    """
    found = evident_encoding(data) or (known_encoding(encoding) if encoding else None)
    try:
        text = data.decode(found or "utf-8")
    except UnicodeError as error:
        if found:
            message = f"the file is not valid {found} text: it is damaged or cut short"
            raise Problem("not-text", message, fix="Save it again, in UTF-8.") from error
        found, text = FALLBACK, decode_fallback(data)
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if looks_binary(text):
        raise Problem("not-text", "the file is not text: it holds binary data", fix="Save it as plain text, in UTF-8.")
    return Decoded(text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n"), found or "utf-8")


def evident_encoding(start: bytes) -> str | None:
    """The encoding that a byte-order mark, or the zero bytes of UTF-16 or UTF-32, give away."""
    for mark, name in _MARKS:
        if start.startswith(mark):
            return name
    sample = start[:_SAMPLE]
    if b"\0" not in sample.rstrip(b"\0") or len(sample) < 4:
        return None
    zeros = [sample[place::4].count(0) / len(sample[place::4]) for place in range(4)]
    if zeros[3] == 1 and zeros[2] > 0.9 and zeros[0] < 0.5:
        return "utf-32-le"
    if zeros[0] == 1 and zeros[1] > 0.9 and zeros[3] < 0.5:
        return "utf-32-be"
    even, odd = (zeros[0] + zeros[2]) / 2, (zeros[1] + zeros[3]) / 2
    if max(even, odd) > 0.2 and min(even, odd) < max(even, odd) / 5:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def known_encoding(name: str) -> str:
    """Python's name for a text encoding that a user asked for."""
    try:
        canonical = codecs.lookup(name).name
        keeps_ascii = b"1,a\n".decode(canonical, "replace") == "1,a\n" and "escape" not in canonical
        if keeps_ascii or canonical.startswith(("utf-16", "utf-32")):
            return {"utf-8-sig": "utf-8", "utf-16": "utf-16-le", "utf-32": "utf-32-le"}.get(canonical, canonical)
    except (LookupError, ValueError):
        pass
    raise Problem(
        "unknown-encoding",
        f"unknown encoding `{name[:40]}`",
        fix='Write one such as "utf-8", "utf-16", "windows-1250" or "shift-jis".',
    )


def decode_fallback(data: bytes) -> str:
    """Windows-1252. Its five unused bytes, which other code pages use, are kept as control characters."""
    return data.decode("latin-1").translate(_WINDOWS_EXTRAS)


def looks_binary(text: str) -> bool:
    sample = text[:_SAMPLE].encode("ascii", "replace")
    return "\0" in text or len(sample) - len(sample.translate(None, _CONTROLS)) > 2 + len(sample) // 50
