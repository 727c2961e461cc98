"""The rainflow count of one column of a file, for `fatigue count`."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from checker.language.diagnostics import Problem
from checker.language.parser import parse_expression
from checker.language.syntax import Number
from checker.language.units import PLAIN, Unit, UnitError, describe, parse_unit, si_unit
from checker.methods.histories import pictures
from checker.methods.histories.account import Provenance, reading_lines
from checker.methods.histories.history_set import swings_of
from checker.methods.histories.recording import RESIDUES, Signal
from checker.methods.histories.scaling import Conversion, Scaling
from checker.methods.histories.tracks import DataCache, Track
from checker.model.exhibits import Axis, Exhibit
from checker.numerics.rainflow import Cycles, Residue
from checker.readers import DataColumn, DataTable, Missing, ReadOptions, ReadReport, open_table

_CYCLES_AT_A_TIME = 20_000


@dataclass(frozen=True, eq=False)
class RainflowCount:
    """Ranges, means and `gate` are in the file's own `unit`, which `conversion` takes to SI. Samples count from 1."""

    cycles: Cycles
    residue: Residue
    gate: float
    unit: str
    conversion: Conversion
    reading: ReadReport
    track: Track

    @property
    def lines(self) -> list[tuple[str, str]]:
        """How the file was read and counted."""
        gate = f"ranges below {self.gate:g} {self.unit}".strip() + " are left out" if self.gate else "none"
        counting = ("Residue", f"{self.residue}: {RESIDUES[self.residue]}"), ("Gate", gate)
        return [*reading_lines(self.reading, self.conversion.unit), *counting, ("SHA-256", self.reading.sha256)]

    @property
    def warnings(self) -> list[str]:
        empty = "" if len(self.cycles) else f"{self.reading.file}: there are no cycles"
        return list(filter(None, (*self.reading.warnings, self.conversion.warning, empty)))

    def by_range(self, classes: int) -> list[tuple[float, float, float]]:
        """(Above, up to, cycles) for classes of a round width, largest first."""
        if not len(self.cycles):
            return []
        edges = pictures.range_edges(self.cycles.range / 2, classes)
        counts = pictures.by_range(self.cycles.range / 2, self.cycles.count, edges)
        return list(zip(edges[:-1].tolist(), edges[1:].tolist(), counts.tolist(), strict=True))[::-1]

    def json_pieces(self) -> Iterator[bytes]:
        """Yields the count as JSON in coherent SI, with a line for each cycle in the order of their starts."""
        cycles, (factor, offset, dimension, *_) = self.cycles, self.conversion
        assert cycles.start is not None and cycles.end is not None
        (column,), (extremes,) = self.reading.columns, self.reading.extremes
        head: dict[str, Any] = {
            "format": 1,
            "file": {"path": self.reading.file, "sha256": self.reading.sha256},
            "column": {"position": column.position, "name": column.name},
            "unit": si_unit(dimension),
            "samples": self.reading.rows,
            "dropped": self.reading.dropped,
            "min": extremes[0] * factor + offset,
            "max": extremes[1] * factor + offset,
            "residue": self.residue,
            "gate": self.gate * factor,
            "cycle_count": float(cycles.count.sum()),
            "max_range": float(cycles.range.max(initial=0)) * factor,
            "warnings": self.warnings,
        }
        yield json.dumps(head, indent=2).removesuffix("\n}").encode() + b',\n  "cycles": ['
        line = '\n    {{"range": {!r}, "mean": {!r}, "count": {!r}, "start": {}, "end": {}}}'.format
        order = np.argsort(cycles.start, kind="stable")
        for at in range(0, len(order), _CYCLES_AT_A_TIME):
            some = order[at : at + _CYCLES_AT_A_TIME]
            loads = cycles.range[some] * factor, cycles.mean[some] * factor + offset
            columns = (values.tolist() for values in (*loads, cycles.count[some], cycles.start[some], cycles.end[some]))
            yield (("," if at else "") + ",".join(map(line, *columns))).encode()
        yield b"\n  ]\n}\n"

    def exhibits(self) -> list[Exhibit]:
        """Gives the plots of the history and its cycles, in the file's own unit."""
        cycles, (positions, values) = self.cycles, self.track.outline

        def axis(label: str) -> Axis:
            return Axis(label=f"{label} [{self.unit}]" if self.unit else label)

        load = axis(self.reading.columns[0].name or "Load")
        plots: list[Exhibit] = [
            pictures.history_plot(self.reading.file, Axis(label="Sample"), load, (positions + 1, values), None, "")
        ]
        if len(cycles):
            amplitudes = cycles.range / 2
            edges = pictures.range_edges(amplitudes)
            bars = {"": pictures.by_range(amplitudes, cycles.count, edges)}
            plots.append(pictures.rainflow_matrix(amplitudes, cycles.mean, cycles.count, axis("Range"), axis("Mean")))
            plots.append(
                pictures.bars_by_range("Cycles by range", axis("Range"), Axis(label="Cycles", log=True), edges, bars)
            )
        return plots


def count_file(
    path: Path,
    column: str | None = None,
    *,
    unit: str | None = None,
    gate: str | None = None,
    residue: Residue = "repeat",
    missing: Missing = "refuse",
    options: ReadOptions | None = None,
) -> RainflowCount:
    """Counts the cycles in one column of a file.

    `column` is a name, or a position from 1. A `gate` without a unit is in the file's. Raises `Problem`.
    """
    table = open_table(path, path.as_posix() if not path.is_absolute() else path.name, options)
    chosen = table.pick(int(column) if column and column.isdecimal() and len(column) < 10 else column)
    conversion = _conversion(table, chosen, unit)
    if unit and chosen.shows_percent and conversion.dimension == PLAIN:
        unit = None  # The numbers are fractions, whatever the cells show.
    least = _gate(gate, conversion) if gate else 0.0
    track, reading = DataCache().track(table, chosen, missing, residue)
    if not max(map(abs, reading.extremes[0])) * conversion.factor < 1e100:
        raise table.problem("arithmetic", "its values are too large to count", column=chosen)
    as_recorded = Signal(track.values.view(), Provenance(Conversion(1.0, 0.0, PLAIN, ""), reading, ()))
    start, end, counts, swings = swings_of(track.pairs(residue), {"": as_recorded}, {"": least})
    kept = slice(None if counts.any() else 0)
    amplitudes, means = map(np.asarray, swings[""])
    first, last = (track.positions.view()[at[kept]].astype(np.intp) + 1 for at in (start, end))
    cycles = Cycles(2 * amplitudes[kept], means[kept], counts[kept], first, last)
    return RainflowCount(cycles, residue, least, unit or chosen.unit_text, conversion, reading, track)


def _conversion(table: DataTable, column: DataColumn, unit: str | None) -> Conversion:
    """Counting needs no unit, so one that is not known, such as volts, is only a label."""
    if unit:
        return Scaling(_unit(unit), unit).of_column(table, column)
    return Scaling(scale=1.0).of_column(table, column)


def _unit(text: str) -> Unit:
    try:
        return parse_unit(text)
    except UnitError as error:
        raise Problem("unit", str(error)) from None


def _gate(text: str, conversion: Conversion) -> float:
    try:
        gate = parse_expression(text)
    except Problem:
        gate = None
    if not isinstance(gate, Number) or gate.value < 0 or gate.value == np.inf:
        raise Problem(
            "wrong-value", f"`{text}` is not a gate", fix="give a range of zero or more, such as `5` or `5MPa`"
        )
    if not gate.unit:
        return gate.value
    unit = _unit(gate.unit)
    if unit.dimension != conversion.dimension:
        message = f"the gate is {describe(unit.dimension)}, but the column holds {describe(conversion.dimension)}"
        raise Problem("dimension", message, fix="leave the gate's unit out, to give it in the file's")
    return float(gate.digits) * unit.factor / conversion.factor
