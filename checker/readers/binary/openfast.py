"""Reads OpenFAST's binary output (.outb), through openfast-io."""

import struct
from functools import partial

import numpy as np

from checker.readers import limits
from checker.readers.binary.channels import ChannelTable, StoredChannel
from checker.readers.reading import ReadingNotes
from checker.readers.source import SourceFile

_WITH_TIMES, _UNPACKED, _LONG_NAMES = 1, 3, 4


def outb_size(source: SourceFile, start: bytes) -> int | None:
    """Gives the size that the header of an .outb file promises, or None for another kind of file.

    The format has no signature, so the header is followed to its first name, which is that of time.
    """
    if len(start) < 32 or start[0] not in (1, 2, 3, 4) or start[1]:
        return None
    kind = start[0]
    name_size, at = (int.from_bytes(start[2:4], "little"), 4) if kind == _LONG_NAMES else (10, 2)
    channels, rows = struct.unpack_from("<II", start, at)
    at += 24 + (0 if kind == _UNPACKED else 8 * channels)
    with source.open() as handle:
        handle.seek(at)
        at += 4 + int.from_bytes(handle.read(4), "little")
        handle.seek(at)
        if handle.read(4).lower() != b"time":
            return None
    row_size = channels * (8 if kind == _UNPACKED else 2) + 4 * (kind == _WITH_TIMES)
    return int(at + 2 * name_size * (channels + 1) + rows * row_size)


def open_outb(source: SourceFile, promised: int) -> ChannelTable:
    """Opens time and each output channel as a column."""
    if promised != source.size:
        raise source.damaged(f"its OpenFAST header promises {promised} bytes, but the file has {source.size}")
    if source.size > limits.OPENFAST_BYTES:
        raise source.too_large(f"it is larger than {limits.OPENFAST_BYTES // 2**20} MiB", fix="Write text output.")
    try:
        from openfast_io.FAST_output_reader import load_binary_output
    except ImportError:
        raise source.missing_extra("OpenFAST's binary output", "openfast") from None
    with source.read_by_library("OpenFAST file"), np.errstate(all="ignore"):
        values, about, _ = load_binary_output(str(source.path))
    channels = [
        StoredChannel(name, unit, len(values), partial(np.asarray, column))
        for name, unit, column in zip(about["attribute_names"], about["attribute_units"], values.T, strict=True)
    ]
    return ChannelTable(source, channels, ReadingNotes({"Format": "OpenFAST binary"}, []))
