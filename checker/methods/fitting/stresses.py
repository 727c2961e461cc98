"""Works out the stress amplitude and stress ratio of each test from the columns that a table has."""

import re

import numpy as np

from checker.methods.fitting import headings
from checker.methods.fitting.columns import ColumnChooser
from checker.numerics.regression import Floats
from checker.plugin import KINDS, Problem, Unit, describe
from checker.readers import DataColumn
from checker.readers.cells import is_gap
from checker.readers.titles import hints_at_mean, stated_ratios
from checker.readers.vocabulary import Measure, may_be_range, measure_in, measure_of, words

_R_EQUALS = re.compile(r"^R\s*=\s*")
_MAXIMA = re.compile(r"\b(?:max\w*|peak|upper) (?:\w+ )?stress|\b[sσ] ?max\b|oberspannung")
_ROUNDING = 0.02


class StressColumns:
    """The stresses of a table of tests: `amplitudes` in Pa, and the `ratios` that the table gives or implies.

    `from_maxima` is set where maxima stand for amplitudes, because the table has no ratio.
    """

    def __init__(self, chooser: ColumnChooser, unit: Unit | None) -> None:
        self._chooser, self._table, self._given_unit = chooser, chooser.table, unit
        named = chooser.named.get("range") or chooser.named.get("amplitude")
        self.column = column = named or self._choose()
        self._unit = self._unit_of(column)
        self.ratios, self.from_maxima = self._stated_ratios(), False
        measure = "range" if "range" in chooser.named else measure_of(column)
        if measure == "range" and measure_of(column) == "amplitude" and not may_be_range(column):
            chooser.warn(column, "this is read as a range, as `range` says, but its heading says amplitude")
        self.amplitudes = self._values(column)
        if measure is None and not named:
            measure = self._unsaid_measure()
        elif not named and may_be_range(column):
            fix = f"say `amplitude = {column.position}` or `range = {column.position}`"
            chooser.warn(column, f"the heading may mean a range, but is taken as an amplitude; {fix}")
        if measure == "max":
            self._from_maxima()
        if measure == "range":
            chooser.notes.append(f"The ranges in {column.label} are halved.")
            self.amplitudes = self.amplitudes / 2
        if self.ratios is None and measure != "max":
            self.ratios = self._implied_ratios()
        if self.ratios is None:
            self._warn_of_mean_in_titles()
        self._warn_of_contradictions()

    def _choose(self) -> DataColumn:
        chooser = self._chooser
        if column := chooser.sized("stress", "stress amplitude", "amplitude"):
            return column
        maxima = [column for column in chooser.with_role("stress") if measure_of(column) == "max"]
        if column := chooser.only(maxima, "maximum stress", "amplitude"):
            return column
        fix = "give the name or position of its column as `amplitude`, or as `range` if it holds ranges"
        raise chooser.missing("stress amplitude", fix)

    def _unit_of(self, column: DataColumn) -> Unit:
        file, given = self._table.file, self._given_unit
        try:
            unit = self._table.unit(column) or given
        except Problem as problem:
            if problem.code != "unknown-header-unit" or given is None:
                raise
            self._chooser.warn(column, f"the header's unit, `{column.unit_text}`, is not known, so `unit` is used")
            unit = given
        if unit is None:
            fix = "if it holds the stresses, state their unit, as in `unit = MPa`; if not, name them with `amplitude`"
            raise Problem("no-unit", f"{file}: {column.label} has no unit", fix=fix)
        if unit.dimension != KINDS["stress"]:
            raise Problem("wrong-dimension", f"{file}: {column.label} is {describe(unit.dimension)}, not a stress")
        if given and (given.dimension != unit.dimension or abs(given.factor / unit.factor - 1) > 1e-9):
            message = f"{file}: `unit` contradicts the header, which has {column.label} in {column.unit_text}"
            raise Problem("unit-conflict", message, fix="leave `unit` out, or correct the header")
        return unit

    def _values(self, column: DataColumn) -> Floats:
        unit = self._unit if column == self.column else self._table.unit(column) or self._unit
        self._table.require_shown_in(column, unit)
        return np.array([self._table.number(row, column) for row in self._chooser.rows]) * unit.factor

    def _partner(self, measure: Measure) -> DataColumn | None:
        """Finds the column with another measure of the same stress."""
        chooser, own = self._chooser, headings.qualifiers(self.column)
        found = [
            column
            for column in chooser.with_role("stress")
            if measure_of(column) == measure
            and (headings.has_stress_unit(column) or not column.unit_text)
            and chooser.is_full(column)
            and (measure == "mean" or headings.qualifiers(column) <= own)
        ]
        return found[0] if found else None

    def _stated_ratios(self) -> Floats | None:
        """Reads a column of ratios, of which some cells may be empty, or else an `R = 0.1` above the table."""
        chooser, table = self._chooser, self._table

        def cells(column: DataColumn) -> list[str]:
            return [_R_EQUALS.sub("", row.text(column)) for row in chooser.rows]

        found = [c for c in chooser.with_role("ratio") if all(is_gap(t) or table.is_number(t) for t in cells(c))]
        if column := chooser.named.get("ratio") or next(iter(found), None):
            pairs = zip(chooser.rows, cells(chooser.take(column)), strict=True)
            if values := [table.number(row, column, text) for row, text in pairs if not is_gap(text)]:
                return np.array(values) / (100 if column.unit_text == "%" else 1)
        said = stated_ratios((*table.titles, self.column.header))
        if len(said) == 1 and (ratio := said.pop()) is not None and ratio < 1:
            chooser.notes.append(f"The stress ratio, {ratio:g}, is taken from the text above the table.")
            return np.full(len(chooser.rows), ratio)
        return None

    def _warn_of_mean_in_titles(self) -> None:
        if hints_at_mean((*self._table.titles, self.column.header)):
            self._chooser.warnings.append(
                f"{self._table.file}: the text above the table seems to give a stress ratio or a mean stress, which "
                "is not used; give the ratio of each test in a column `R`"
            )

    def _warn_of_contradictions(self) -> None:
        """Compares the unused measures of the same stress with what the used ones imply."""
        size, ratios = self.amplitudes, self.ratios
        implied: dict[Measure, Floats] = {"amplitude": size, "range": 2 * size}
        if ratios is not None and (len(ratios) == len(size) or not np.ptp(ratios)):
            with np.errstate(all="ignore"):
                top = 2 * size / (1 - np.resize(ratios, len(size)))
            implied |= {"max": top, "mean": top - size, "min": top - 2 * size}
        for measure, expected in implied.items():
            if (column := self._partner(measure)) and headings.qualifiers(column) == headings.qualifiers(self.column):
                # Tables give compressive stresses with either sign.
                misses = np.abs(np.abs(self._values(column)) - np.abs(expected))
                if (misses > _ROUNDING * (np.abs(expected) + 2 * size)).any():
                    fix = f"mend the table, or say `ignore = {column.position}`"
                    self._chooser.warn(column, f"this column is not used, and contradicts those that are; {fix}")

    def _minima(self, maxima: Floats) -> tuple[Floats, DataColumn | None] | None:
        """Gives the least stress of each test, with the column it comes from unless that is the ratio."""
        if column := self._partner("min"):
            return self._values(column), column
        if column := self._partner("mean"):
            return 2 * self._values(column) - maxima, column
        if self.ratios is not None and (len(self.ratios) == len(maxima) or not np.ptp(self.ratios)):
            return maxima * np.resize(self.ratios, len(maxima)), None
        return None

    def _from_maxima(self) -> None:
        chooser, maxima, label = self._chooser, self.amplitudes, self.column.label
        if found := self._minima(maxima):
            minima, column = found
            source = chooser.take(column).label if column else "the stress ratio"
            chooser.notes.append(f"The amplitudes are worked out from the maxima in {label} and {source}.")
            with np.errstate(all="ignore"):
                self.amplitudes, self.ratios = (maxima - minima) / 2, minima / maxima
        elif "amplitude" in chooser.named and self.ratios is None:
            chooser.notes.append(f"The maxima in {label} are taken as amplitudes, which holds only for R = −1.")
            self.from_maxima = True
        else:
            message = f"{self._table.file}: {label} holds maxima, and a curve is fitted to the stress amplitude"
            fix = f"add a column of ratios, `R`; only if all ran at R = −1, say `amplitude = {self.column.position}`"
            raise Problem("which-column", message, fix=fix)

    def _unsaid_measure(self) -> Measure:
        """Decides what a heading holds that says neither range nor amplitude: by other columns, if they show it."""
        chooser, column = self._chooser, self.column
        if (top := self._partner("max")) and (found := self._minima(self._values(top))):
            ranges = self._values(top) - found[0]
            if np.allclose(self.amplitudes, ranges, rtol=_ROUNDING):
                return "range"
            if np.allclose(self.amplitudes, ranges / 2, rtol=_ROUNDING):
                return "amplitude"
        hints = {measure_in(text) for text in (*self._table.titles, *(c.full_name for c in chooser.free))}
        if not headings.is_plain_stress(column) or "range" in hints or top:
            fix = f"say `amplitude = {column.position}` or `range = {column.position}`"
            chooser.warn(column, f"the heading says neither range nor amplitude, and is taken as an amplitude; {fix}")
        elif self._may_be_maxima():
            fix = f"say `amplitude = {column.position}`, or head it `Max stress`"
            chooser.warn(column, f"these may be maximum stresses, but are taken as amplitudes; {fix}")
        return "amplitude"

    def _may_be_maxima(self) -> bool:
        """Tests at a stated ratio are often listed by their maxima, which are amplitudes only at R = −1."""
        if self.ratios is not None:
            return bool((self.ratios != -1).any())
        return any(_MAXIMA.search(words(title)) for title in self._table.titles)

    def _implied_ratios(self) -> Floats | None:
        offsets: dict[Measure, int] = {"mean": 0, "max": -1, "min": 1}
        for measure, offset in offsets.items():
            if column := self._partner(measure):
                mean = self._values(self._chooser.take(column)) + offset * self.amplitudes
                with np.errstate(all="ignore"):
                    return (mean - self.amplitudes) / (mean + self.amplitudes)
        return None
