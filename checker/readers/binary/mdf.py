"""Reads ASAM MDF files of versions 2 to 4, through asammdf."""

import gc
import io
import logging
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from checker.readers.binary.channels import ChannelTable, StoredChannel
from checker.readers.choosing import part_named
from checker.readers.reading import ReadingNotes
from checker.readers.source import SourceFile, quoted

_SYNCED_BY_TIME = 1


def open_mdf(source: SourceFile, sheet: str | int | None) -> ChannelTable:
    """Opens the channels of all groups as columns, or those of the group that `sheet` names."""
    with _opened(source) as file:
        names = [getattr(group.channel_group, "acq_name", "") or str(n) for n, group in enumerate(file.groups, 1)]
        chosen = list(range(len(names)))
        if sheet is not None:
            name = part_named(source, "group", names, sheet)
            chosen = [names.index(name) if isinstance(sheet, str) else sheet - 1]
        channels = [channel for index in chosen for channel in _channels(source, file, index, names[index])]
        return ChannelTable(source, channels, ReadingNotes({"Format": "MDF", "Version": str(file.version)}, []))


def _channels(source: SourceFile, file: Any, group: int, group_name: str) -> Iterator[StoredChannel]:
    stored, master = file.groups[group], file.masters_db.get(group)
    is_timed = master is not None and getattr(stored.channels[master], "sync_type", 1) == _SYNCED_BY_TIME
    for index, channel in enumerate(stored.channels):
        if index != master:
            # A channel's own unit overrides that of its conversion.
            unit = getattr(channel, "unit", "") or getattr(channel.conversion, "unit", "")
            samples, times = partial(_samples, source, group, index), partial(_times, source, group)
            length, alias = stored.channel_group.cycles_nr, f"{group_name}/{channel.name}"
            yield StoredChannel(channel.name, unit, length, samples, times if is_timed else None, (alias,))


def _samples(source: SourceFile, group: int, index: int) -> NDArray[Any]:
    """Gives a channel's physical values, with a gap for each that the logger marked as invalid."""
    with _opened(source) as file:
        channel = file.groups[group].channels[index]
        if formula := next(_skipped_formulas(channel.conversion), None):
            what = f"the conversion formula {quoted(formula)} of channel {quoted(channel.name)} cannot be applied"
            raise source.problem("unsupported-format", what, fix="Export the channel with physical values.")
        values, invalid = file.get(group=group, index=index, samples_only=True, ignore_invalidation_bits=True)
        if invalid is not None and values.ndim == 1 and values.dtype.kind in "iuf":
            return np.where(np.asarray(invalid), np.nan, values.astype(np.float64))
        return np.array(values)


def _skipped_formulas(conversion: Any) -> Iterator[str]:
    """Finds the formulas that asammdf cannot evaluate: it then hands back the raw array itself, and says nothing."""
    raw = np.ones(1)
    if (formula := getattr(conversion, "formula", "")) and conversion.convert(raw) is raw:
        yield formula
    for part in (getattr(conversion, "referenced_blocks", None) or {}).values():
        yield from _skipped_formulas(part)


def _times(source: SourceFile, group: int) -> NDArray[Any]:
    with _opened(source) as file:
        return np.array(file.get_master(group))


@contextmanager
def _opened(source: SourceFile) -> Iterator[Any]:
    try:
        from asammdf import MDF
    except ImportError:
        raise source.missing_extra("MDF", "mdf") from None
    # asammdf logs and prints what it then raises.
    logging.getLogger("asammdf").setLevel(logging.CRITICAL)
    with (
        source.open() as handle,
        source.read_by_library("MDF file"),
        redirect_stdout(io.StringIO()),
        _quietly_opened(partial(MDF, handle, process_bus_logging=False)) as file,
    ):
        yield file


def _quietly_opened(opener: Callable[[], Any]) -> Any:
    """A file that asammdf fails to open fails again in its finaliser, which would print a traceback."""
    hook, sys.unraisablehook = sys.unraisablehook, lambda _: None
    try:
        with suppress(Exception):
            return opener()
        gc.collect()
    finally:
        sys.unraisablehook = hook
    raise ValueError("asammdf cannot open it")
