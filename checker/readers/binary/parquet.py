"""Parquet files. On a damaged page polars may abort the whole process, so it runs in another."""

import pickle
import subprocess
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from numpy.typing import NDArray

from checker.readers.binary.arrays import ArrayTable
from checker.readers.columns import DataColumn, Holds, named_column
from checker.readers.reading import ReadingNotes
from checker.readers.source import SourceFile

_WORKER = Path(__file__).with_name("parquet_worker.py")
_HOLDS: dict[str, Holds] = {"numbers": "numbers", "dates": "axis", "nested": "text", "text": "text"}


class ParquetTable(ArrayTable):
    """A table in a Parquet file."""

    def __init__(self, source: SourceFile) -> None:
        ((names, self._kinds, length),) = _from_worker(source)
        columns = [named_column(index + 1, name, holds=_HOLDS[self._kinds[index]]) for index, name in enumerate(names)]
        dated = [position for position, kind in enumerate(self._kinds, 1) if kind == "dates"]
        super().__init__(source, columns, [length] * len(columns), ReadingNotes({"Format": "Parquet"}, []), dated)

    def _slices(self, columns: Sequence[DataColumn], length: int, step: int) -> Iterator[list[NDArray[Any]]]:
        for column in columns:
            if self._kinds[column.position - 1] == "nested":
                raise self.problem("not-a-number", "it holds lists or records, not single values", None, column)
        return _from_worker(self.source, step, *(column.position - 1 for column in columns))


def _from_worker(source: SourceFile, *arguments: int) -> Iterator[Any]:
    command = [sys.executable, "-P", str(_WORKER), str(source.path.absolute()), *map(str, arguments)]
    quiet = subprocess.DEVNULL
    with (
        source.read_by_library("Parquet file"),
        subprocess.Popen(command, stdin=quiet, stdout=subprocess.PIPE, stderr=quiet) as worker,
    ):
        try:
            while worker.stdout and worker.stdout.peek(1):  # type: ignore[attr-defined]
                yield pickle.load(worker.stdout)
            if worker.wait():
                raise subprocess.CalledProcessError(worker.returncode, command)
        finally:
            worker.kill()
