"""Reads the time histories of a Universal File (UFF datasets 58 and 58b), through pyuff."""

import re
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from checker.language.decoding import evident_encoding
from checker.readers.binary.channels import ChannelTable, StoredChannel
from checker.readers.reading import ReadingNotes
from checker.readers.source import SourceFile

_FUNCTION, _TIME_RESPONSE = 58, 1
# The letter tells it from a column of whole numbers that happens to start with -1.
_START = re.compile(rb"\s*    -1 *\r?\n +(?:15|18|55|58|82|151|164|1858|24\d\d)(?:b| *\r?\n[^A-Za-z]*[A-Za-z])")
_BINARY = re.compile(rb"-1 *\r?\n +58b")
_FORTRAN_EXPONENT = re.compile(rb"(?<=\d{4})[dD](?=[-+]\d\d)")


def is_uff(start: bytes) -> bool:
    return bool(_START.match(start) or _START.match(_as_pyuff_reads(start[: len(start) // 4 * 4])))


def _as_pyuff_reads(data: bytes) -> bytes:
    """Gives a file of text datasets in UTF-8 without a mark, with plain line ends, and with E in its exponents."""
    if encoding := evident_encoding(data[:64]):
        data = data.decode(encoding, "replace").removeprefix("\ufeff").encode()
    return _FORTRAN_EXPONENT.sub(b"E", data.replace(b"\r\n", b"\n").replace(b"\r", b"\n"))


def open_uff(source: SourceFile) -> ChannelTable:
    """Opens each time response as a column. Spectra and other functions are left out."""
    try:
        import pyuff
    except ImportError:
        raise source.missing_extra("UFF", "uff") from None
    with source.open() as handle:
        stored = handle.read()
    data = stored if _BINARY.search(stored) else _as_pyuff_reads(stored)
    if not data[-200:].rstrip(b" \r\n\0\x1a").endswith(b"    -1"):
        raise source.damaged("its last dataset is cut short")
    with TemporaryDirectory(prefix="fatigue-") as folder, source.read_by_library("UFF file"):
        path = source.path
        if data != stored:
            (path := Path(folder, "plain.uff")).write_bytes(data)
        del data, stored
        file = pyuff.UFF(str(path))
        functions = [file.read_sets(index) for index, kind in enumerate(file.get_set_types()) if kind == _FUNCTION]
        channels = [_channel(function) for function in functions if function["func_type"] == _TIME_RESPONSE]
    if not channels:
        what = f"it holds no time history: of its {len(functions)} datasets 58, none has function type 1"
        raise source.problem("no-data", what, fix="Export the time signals, not their spectra.")
    notes = ReadingNotes({"Format": "UFF"}, [])
    if len(functions) > len(channels):
        notes.form["Functions left out that are not of time"] = str(len(functions) - len(channels))
    return ChannelTable(source, channels, notes)


def _channel(function: dict[str, Any]) -> StoredChannel:
    def text(key: str) -> str:
        found = str(function.get(key, "")).strip()
        return "" if found.upper() == "NONE" else found

    names = [name for name in map(text, ("id1", "ordinate_axis_lab", "rsp_ent_name")) if name] or [""]
    samples, times = partial(np.asarray, function["data"]), partial(np.asarray, function["x"])
    aliases = (*names[1:], f"{function['rsp_node']}:{function['rsp_dir']}")
    return StoredChannel(names[0], text("ordinate_axis_units_lab"), function["num_pts"], samples, times, aliases)
