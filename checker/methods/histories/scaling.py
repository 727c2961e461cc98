"""From the numbers of a file to a load in SI: its unit, scale and offset."""

import re
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

from checker.plugin import KINDS, PLAIN, Dimension, Load, Place, Problem, Unit, describe, product, usual_unit
from checker.readers import DataColumn, DataTable
from checker.readers.columns import known_unit
from checker.readers.titles import units_beside, units_in_rows
from checker.readers.unit_words import is_in_words
from checker.readers.vocabulary import multiplier_in

_BARE = Unit(1.0, PLAIN)
_PERCENT = Unit(0.01, PLAIN)
_SHARE = re.compile(r"(?i)%|per ?cent|pct|prozent")
_MILLISTRAIN = 1e-3
# In SI, the least load that a gauged part needs for a strain of 1. A smaller scale is meant for each microstrain.
_LEAST_PER_STRAIN = {PLAIN: 2e-3, KINDS["stress"]: 5e8, KINDS["force"]: 5e4, KINDS["moment"]: 1e2}


class Conversion(NamedTuple):
    """A number `x` of the file is a load of `x * factor + offset`. `unit` says in words which unit it was read in."""

    factor: float
    offset: float
    dimension: Dimension
    unit: str
    warning: str = ""


class Scaling(NamedTuple):
    """What a spec says of a file's numbers. `written` is that in its own words, and `wanted` what must come out."""

    unit: Unit | None = None
    unit_text: str = ""
    scale: float | None = None
    scale_dimension: Dimension = PLAIN
    offset: float = 0.0
    wanted: Dimension | None = None
    written: str = ""
    without_unit: tuple[str, ...] = ()
    """Those of `offset` and `gate` that are bare numbers."""
    offset_on_scale: bool = False

    def of_list(self) -> Conversion:
        return self._applied(self.unit or _BARE, self.unit_text)

    def of_column(self, table: DataTable, column: DataColumn) -> Conversion:
        found = self._of_column(table, column)
        if not found.warning and (what := self._doubt(table, column)):
            return found._replace(warning=table.problem("doubtful-scale", what, column=column).message)
        return found

    def _doubt(self, table: DataTable, column: DataColumn) -> str | None:
        """Says why the numbers may be far larger than they are taken to be."""
        if self.scale is None and (factor := multiplier_in(column)):
            return f"the `{factor}` in the heading scales nothing; give the factor as `scale`"
        is_share = column.shows_percent and _SHARE.search(column.unit_text) and not known_unit(column.unit_text)
        if is_share and not (self.unit and self.unit.is_same_as(_PERCENT)):
            return f"a cell that shows 50% is read as 0.5, not as 50 of `{column.unit_text}`; head the column `[%]`"
        if self.unit and not column.unit_text:
            in_rows = units_in_rows(table, column)
            units = {text: known_unit(text) for text in units_beside(table, column) | in_rows}
            alike = {text: unit for text, unit in units.items() if unit and unit.dimension == self.unit.dimension}
            others = {text for text, unit in alike.items() if not unit.is_same_as(self.unit)}
            # A title may list the units of several columns, but each row's own unit must agree.
            if against := others if len(others) == len(alike) else others & in_rows:
                return f"the file speaks of {min(against)}, but the numbers are taken as {self.unit_text}"
        is_bare = column.unit_is_shown and not self.unit and self.scale_dimension == self.wanted
        unit = None if is_bare else known_unit(column.unit_text) or self.unit
        is_fine = unit and unit.dimension == PLAIN and unit.factor <= _MILLISTRAIN
        if is_fine and self.scale and abs(self.scale) < _LEAST_PER_STRAIN.get(self.scale_dimension, 0):
            text = column.unit_text or self.unit_text
            return (
                f"the numbers are turned from {text} into plain strain before `scale` acts, which leaves almost no "
                "load; give the scale for a strain of 1, as a modulus is, or write it as in `0.2 MPa/microstrain`"
            )
        return None

    def _of_column(self, table: DataTable, column: DataColumn) -> Conversion:
        try:
            stated = table.unit(column)
        except Problem as problem:
            if not (column.shows_percent and self.unit and self.unit.is_same_as(_PERCENT)):
                return self._despite(problem, table, column)
            stated = None
        if said := stated or self.unit:
            table.require_shown_in(column, said)
        if column.shows_percent and said and said.dimension == PLAIN and said.factor != 1:
            if not all(unit.is_same_as(_PERCENT) for unit in (said, self.unit or said)):
                what = f"the cells show per cent, which contradicts the unit {self.unit_text or column.unit_text}"
                raise table.problem("unit-conflict", what, column=column, fix="leave `unit` out")
            return self._applied(_BARE, "none; the cells hold fractions, and show them in %")
        if stated and column.unit_is_shown and self._converts(stated):
            words = f"{self.unit_text or 'none'}; the cells show {column.unit_text}"
            return self._applied(self.unit or _BARE, words)
        if stated and self.unit and not stated.is_same_as(self.unit):
            says = "the cells show" if column.unit_is_shown else "the header says"
            what = f"{says} {column.unit_text}, which contradicts `unit = {self.unit_text}`"
            raise table.problem("unit-conflict", what, column=column, fix="leave `unit` out; a `scale` may carry units")
        if stated:
            origin = "cells' formats" if column.unit_is_shown else "header"
            found = self._applied(stated, f"{column.unit_text}, from the {origin}")
        else:
            found = self._applied(self.unit or _BARE, f"{self.unit_text}, as given" if self.unit else "none")
        if self.wanted is None or found.dimension == self.wanted:
            return found
        if stated and not self.unit and is_in_words(column.unit_text) and self.scale_dimension == self.wanted:
            # The header names what was counted, and the `scale` is the load for one of those.
            return self._applied(_BARE, f"none; the header has `{column.unit_text}`")
        if not stated and not self.unit:
            what = f"the file gives no unit, and {describe(self.wanted)} is needed"
            example = usual_unit(product(self.wanted, self.scale_dimension, -1)) or "%"
            raise table.problem("no-unit", what, column=column, fix=f"give it, as in `unit = {example}`")
        scaled = "" if self.scale_dimension == PLAIN else ", times its `scale`,"
        what = f"a load in {column.unit_text or self.unit_text}{scaled} is {describe(found.dimension)}"
        fix = "put it on the channel of its kind, or give a `scale` with units, such as `2 MPa/kN`"
        raise table.problem("dimension", f"{what}, but {describe(self.wanted)} is needed", column=column, fix=fix)

    def _converts(self, shown: Unit) -> bool:
        """Whether the spec itself says what load each number stands for, whatever unit its cell shows."""
        if self.unit:
            return self.scale is not None and self.unit.dimension != shown.dimension
        return self.scale_dimension == self.wanted

    def _despite(self, problem: Problem, table: DataTable, column: DataColumn) -> Conversion:
        """A header's unit that is not understood, such as volts, gives way to what the spec says."""
        found = self._applied(self.unit or _BARE, f"{self.unit_text or 'none'}; the header has `{column.unit_text}`")
        says_enough = (self.unit or self.scale is not None) and self.wanted in (None, found.dimension)
        if problem.code != "unknown-header-unit" or not says_enough:
            problem.fix = problem.fix or "say what the numbers are with `unit`, or with a `scale` that carries the unit"
            raise problem
        if self.scale is not None or self.unit_text.casefold().startswith(column.unit_text.casefold().rstrip("s")):
            return found
        what = f"the header's unit, `{column.unit_text}`, is not known; the numbers are taken as {self.unit_text}"
        return found._replace(warning=table.problem(problem.code, what, column=column).message)

    def _applied(self, unit: Unit, words: str) -> Conversion:
        if unit.offset and self.scale_dimension != PLAIN:
            raise Problem("temperature-scale", "a temperature in °C or °F takes only a plain number as its `scale`")
        if unit.offset and self.offset_on_scale:
            raise Problem("temperature-scale", "the `offset` of a temperature in °C or °F is a difference, in `K`")
        dimension = product(unit.dimension, self.scale_dimension)
        if self.without_unit and dimension != PLAIN:
            message = f"`{self.without_unit[0]}` must be {describe(dimension)}, but is a plain number"
            raise Problem("dimension", message, fix=f"add its unit, such as `{usual_unit(dimension)}`")
        factor = unit.factor * (1.0 if self.scale is None else self.scale)
        return Conversion(factor, unit.offset + self.offset, dimension, words)


@dataclass(frozen=True, eq=False, kw_only=True)
class Measured(Load):
    """A load from recorded numbers. `factor` and `shift` are what the spec's arithmetic has since done to it."""

    scaling: Scaling
    place: Place
    factor: float = 1.0
    shift: float = 0.0

    def mapped(self, factor: float, offset: float) -> Self:
        return replace(self, factor=self.factor * factor, shift=self.shift * factor + offset)

    def of_dimension(self, dimension: Dimension) -> Self:
        if self.scaling.wanted is not None:
            return self
        return replace(self, scaling=self.scaling._replace(wanted=dimension))

    def in_full(self, conversion: Conversion, largest: float) -> Conversion:
        """The conversion with the spec's arithmetic added, for numbers up to the size `largest`."""
        factor, offset = conversion.factor * self.factor, conversion.offset * self.factor + self.shift
        if not abs(factor) * largest + abs(offset) < 1e100:
            raise Problem("arithmetic", "overflow: the values of this load are too large", self.place)
        return conversion._replace(factor=factor, offset=offset)
