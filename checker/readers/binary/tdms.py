"""National Instruments' TDMS files, through npTDMS. The channels of all groups are the columns."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from numpy.typing import NDArray

from checker.readers.binary.arrays import ArrayTable, holds_of
from checker.readers.choosing import part_named
from checker.readers.columns import DataColumn, named_column
from checker.readers.options import Missing, ReadOptions
from checker.readers.reading import ReadingNotes
from checker.readers.source import SourceFile, quoted
from checker.readers.table import RowBatch


class _LogCollector(logging.Filter):
    """npTDMS logs what it cannot read, such as an unknown scaling, and carries on. That must reach the sheet."""

    def __init__(self) -> None:
        super().__init__()
        self.messages: dict[str, None] = {}

    def filter(self, record: logging.LogRecord) -> bool:
        if record.levelno >= logging.WARNING and len(self.messages) < 5:
            self.messages["".join(filter(str.isprintable, record.getMessage()[:200]))] = None
        return False


class TdmsTable(ArrayTable):
    """A table whose columns are the channels of a TDMS file."""

    def __init__(self, source: SourceFile, options: ReadOptions) -> None:
        self.source, self._log = source, _LogCollector()
        with self._opened() as file:
            groups = [group.name for group in file.groups()]
            if options.sheet is not None:
                groups = [part_named(source, "group", groups, options.sheet)]
            channels = [channel for group in groups for channel in file[group].channels()]
            self._paths = [(channel.group_name, channel.name) for channel in channels]
            self._steps = [channel.properties.get("wf_increment") for channel in channels]
            columns = [_column(position, channel) for position, channel in enumerate(channels, 1)]
            lengths = [len(channel) for channel in channels]
            dated = [position for position, channel in enumerate(channels, 1) if channel.dtype.kind == "M"]
        if max(lengths, default=0) > 8 * source.size:
            raise source.damaged(f"it promises {max(lengths)} samples, which the file does not hold")
        super().__init__(source, columns, lengths, ReadingNotes({"Format": "TDMS"}, []), dated)

    @contextmanager
    def _opened(self) -> Iterator[Any]:
        try:
            from nptdms import TdmsFile
            from nptdms.log import log_manager
        except ImportError:
            raise self.source.missing_extra("TDMS", "tdms") from None
        loggers = list(log_manager.loggers.values())
        for logger in loggers:
            logger.addFilter(self._log)
        try:
            with self.source.open() as handle, self.source.read_by_library("TDMS file"), TdmsFile.open(handle) as file:
                yield file
        finally:
            for logger in loggers:
                logger.removeFilter(self._log)

    def _shares_time(self, clock: DataColumn, columns: Sequence[DataColumn]) -> bool:
        groups = {self._paths[column.position - 1][0] for column in (clock, *columns)}
        return len(groups) == 1 and super()._shares_time(clock, columns)

    def blocks(
        self, columns: Sequence[DataColumn], missing: Missing, timed: bool, remarks: ReadingNotes
    ) -> Iterator[RowBatch]:
        remarks.form["Group"] = ", ".join(dict.fromkeys(quoted(self._paths[c.position - 1][0])[1:-1] for c in columns))
        step = self._steps[columns[0].position - 1]
        steps = [s for column in columns if isinstance(s := self._steps[column.position - 1], float)]
        if steps and max(steps) > 1.001 * min(steps):
            what = f"the channels have different time steps, {min(steps):g} s and {max(steps):g} s"
            raise self.problem("uneven-columns", what, fix="Resample them to one time base.")
        self.time_step = step if isinstance(step, float) and 0 < step < float("inf") else None
        yield from super().blocks(columns, missing, timed, remarks)
        remarks.warnings.extend(f"{self.file}: the TDMS reader reports: {text}" for text in self._log.messages)

    def _slices(self, columns: Sequence[DataColumn], length: int, step: int) -> Iterator[list[NDArray[Any]]]:
        with self._opened() as file:
            channels = [file[group][name] for group, name in (self._paths[column.position - 1] for column in columns)]
            for start in range(0, length, step):
                yield [channel.read_data(start, step) for channel in channels]


def _column(position: int, channel: Any) -> DataColumn:
    unit = channel.properties.get("unit_string") or channel.properties.get("NI_UnitDescription") or ""
    column = named_column(position, channel.name, str(unit), holds_of(channel.dtype) if len(channel) else "nothing")
    return column._replace(aliases=(f"{channel.group_name}/{channel.name}",))
