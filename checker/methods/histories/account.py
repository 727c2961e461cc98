"""How a measured load was read and understood, in words for the sheet."""

from typing import NamedTuple

from checker.methods.histories.scaling import Conversion, Measured
from checker.plugin import Context, Place
from checker.readers import ReadReport


class Provenance(NamedTuple):
    """Where a measured load came from, and how its numbers were converted.

    `lines` are (label, text). A list in the spec has no `reading`.
    """

    conversion: Conversion
    reading: ReadReport | None
    lines: tuple[tuple[str, str], ...]

    def give(self, context: Context, place: Place, warnings: tuple[str, ...] = ()) -> None:
        """Lists the file in the record, and passes on what was noticed in it."""
        if self.reading is None:
            return
        context.read_file(self.reading.file, self.reading.sha256)
        for warning in filter(None, (*(warnings or self.reading.warnings), self.conversion.warning)):
            context.warn("data-file", warning, place)
        said = dict(self.lines)
        column = f", column {said['Column']}" if "Column" in said else ""
        context.tell(
            f"Read from {said['File']}{column}: {said['Rows']} rows, from {said['Extremes']}. Unit: {said['Unit']}."
        )


def account_of(
    load: Measured, conversion: Conversion, reading: ReadReport | None, *own_lines: tuple[str, str]
) -> Provenance:
    lines = [*reading_lines(reading, conversion.unit)] if reading else []
    if load.scaling.written:
        lines.append(("Scaling", load.scaling.written))
    lines += own_lines
    return Provenance(conversion, reading, (*lines, *([("SHA-256", reading.sha256)] if reading else [])))


def reading_lines(reading: ReadReport, unit: str) -> list[tuple[str, str]]:
    form = [text if label == "Format" else f"{label[0].lower()}{label[1:]}: {text}" for label, text in reading.form]
    lines = [("File", reading.file), ("Form", "; ".join(form))]
    if len(reading.columns) == 1:
        column = reading.columns[0]
        lines.append(("Column", f"{column.position}" + (f" (`{column.name}`)" if column.name else "")))
    dropped = f" (and {reading.dropped:,} left out for gaps)" if reading.dropped else ""
    lines += [("Unit", unit), ("Rows", f"{reading.rows:,}{dropped}")]
    if reading.time_step:
        lines.append(("Time step", f"{reading.time_step:.6g} s"))
    if reading.extremes:
        lines.append(("Extremes", "{:.8g} to {:.8g}".format(*reading.extremes[0])))
    return lines
