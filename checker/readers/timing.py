"""Watches a history's time column for jumps and steps back."""

import re
from datetime import datetime

import numpy as np
from numpy.typing import NDArray

from checker.readers.columns import DataColumn, known_unit
from checker.readers.source import SourceFile

JUMP = 5
"""A step of more than this many usual steps is a jump."""
ISO_TIME = r"[12][0-9]{3}-[0-9]{2}-[0-9]{2}[ T][0-9]{2}:[0-9]{2}:[0-5][0-9](?:\.[0-9]{1,9})?Z?"
_ISO_TIME = re.compile(ISO_TIME)
_EPOCH = datetime(1970, 1, 1)


def iso_seconds(text: str) -> float | None:
    """Other ways of writing dates leave day and month in doubt, so only this one is watched."""
    try:
        return (
            (datetime.fromisoformat(text.rstrip("Z")) - _EPOCH).total_seconds() if _ISO_TIME.fullmatch(text) else None
        )
    except ValueError:
        return None


class TimeStepMonitor:
    """Finds jumps and steps back in a time column. The usual step is the median of the first thousand forward."""

    def __init__(self, file: SourceFile, column: DataColumn) -> None:
        self._file, self._column = file, column
        self._last = self._step = float("nan")
        self._counts = {"jumps": 0, "goes back": 0}
        self._first: dict[str, tuple[int, float]] = {}

    def see(self, times: NDArray[np.float64], rows: NDArray[np.int64]) -> None:
        if not (known := np.isfinite(times)).all():
            times, rows = times[known], rows[known]
        if not times.size:
            return
        with np.errstate(over="ignore"):
            steps = np.empty_like(times)
            steps[0] = times[0] - self._last
            np.subtract(times[1:], times[:-1], out=steps[1:])
        self._last = float(times[-1])
        if np.isnan(self._step) and (forward := np.sort(steps[steps > 0][:1000])).size:
            self._step = float(forward[(forward.size - 1) // 2])
        for event, found in (("jumps", steps > JUMP * self._step), ("goes back", steps < 0)):
            if count := int(np.count_nonzero(found)):
                self._counts[event] += count
                index = found.argmax()
                self._first.setdefault(event, (int(rows[index]), abs(float(steps[index]))))

    @property
    def step(self) -> float | None:
        """The time step in seconds, if the unit is known and time runs on without a break."""
        unit = known_unit(self._column.unit_text)
        return None if unit is None or self._first or np.isnan(self._step) else float(f"{self._step * unit.factor:.5g}")

    def warnings(self) -> list[str]:
        unit = f" {self._column.unit_text}" if known_unit(self._column.unit_text) else ""
        found = []
        for event, (row, size) in self._first.items():
            usual = f", where the usual step is {self._step:.4g}{unit}" if event == "jumps" else ""
            often = f" ({self._counts[event]} times in all)" if self._counts[event] > 1 else ""
            found.append(
                f"{self._file.at(row, self._column.label)}: time {event} by {size:.4g}{unit}{usual}{often}; "
                "the rows are counted as one unbroken history, in the file's order"
            )
        return found
