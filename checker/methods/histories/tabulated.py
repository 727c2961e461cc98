"""The loads `spectrum(…)` and `matrix(…)`: cycles that are counted already."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from checker.methods.data_files import placed
from checker.methods.histories.account import Provenance, account_of
from checker.methods.histories.cycle_tables import CycleTable
from checker.methods.histories.matrix import read_matrix
from checker.methods.histories.recording import cache_of
from checker.methods.histories.scaling import Measured
from checker.methods.histories.spectrum import read_spectrum
from checker.methods.histories.tracks import DataSource
from checker.plugin import Context, LoadSet, Problem, Swing
from checker.readers import DataTable


@dataclass(frozen=True, kw_only=True)
class TabulatedCycles(LoadSet):
    """The cycles of a loading that come from a spectrum or a matrix.

    `lines` are the cycles' rows in the file. `period` is the time that the heading of the counts names.
    """

    account: Provenance
    lines: tuple[int, ...]
    period: float | None = None
    ranges_alone: bool = False


@dataclass(frozen=True, eq=False, kw_only=True)
class TabulatedLoad(Measured):
    """A load given as a table of counted cycles, which is read when a check needs it.

    `layout` holds the arguments that name a spectrum's columns, or a matrix's axes.
    """

    family = "tables"
    form: str
    source: DataSource
    layout: tuple[tuple[Any, Any], ...]

    @classmethod
    def together(cls, loads: Mapping[str, Any], context: Context) -> LoadSet:
        (name, load), *others = loads.items()
        if others:
            message = f"`{name}` and `{others[0][0]}` do not go together: tables of cycles do not say what coincides"
            raise Problem("channels", message, others[0][1].place, "give histories, or `blocks` with the same counts")
        with placed(load.place):
            found: TabulatedCycles = load._as_channel(name, context)
        return found

    def _read(self, table: DataTable) -> CycleTable:
        layout = dict(self.layout)
        return read_matrix(table, **layout) if self.form == "matrix" else read_spectrum(table, layout)

    def _as_channel(self, name: str, context: Context) -> TabulatedCycles:
        table = cache_of(context).table(self.source)
        cycles = context.once((self.form, table, self.layout), lambda: self._read(table))
        size, mean, counts = (v if len(v) else np.zeros(1) for v in (cycles.range, cycles.mean, cycles.count))
        extremes = float((mean - size / 2).min()), float((mean + size / 2).max())
        as_read = self.scaling.of_column(table, cycles.unit_column)
        # The zero of °C or °F is no level that anyone chose.
        if as_read.offset != self.scaling.offset and not cycles.has_levels:
            what = "cycles of temperature need their level, and take no ratio"
            raise table.problem("cycle", what, fix="give columns of `min` and `max`, or of `range` and `mean`")
        conversion = self.in_full(as_read, max(map(abs, extremes)))
        reading = cycles.reading._replace(columns=(), extremes=(extremes,))
        account = account_of(self, conversion, reading, *cycles.meaning)
        account.give(context, self.place, cycles.warnings)
        swing = Swing(size * (abs(conversion.factor) / 2), mean * conversion.factor + conversion.offset)
        return TabulatedCycles(
            self.form,
            counts,
            {name: swing},
            account=account,
            lines=cycles.lines,
            period=cycles.period,
            ranges_alone=cycles.ranges_alone,
        )
