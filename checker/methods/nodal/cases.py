"""The load cases of a loading, read and matched by node."""

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from checker.methods.histories.history import placed
from checker.methods.nodal.load import LoadCase, LoadTerm
from checker.numerics.tensors import Floats
from checker.plugin import Context, Problem
from checker.readers import ReadOptions
from checker.readers.fe import StressField, StressRequest, match_rows, read_stresses
from checker.readers.fe.opening import LARGEST_STRESS
from checker.readers.fe.results import Integers


class MatchedCase(NamedTuple):
    """`rows` are those of `stresses` in the order of the first case. `factor` is the position of its factor in time."""

    term: LoadTerm
    stresses: StressField
    rows: Integers | None
    factor: int

    def tensors(self, rows: Any) -> Floats:
        return np.asarray(self.stresses.tensors[rows if self.rows is None else self.rows[rows]])


class Superposition(NamedTuple):
    cases: tuple[MatchedCase, ...]

    @property
    def first(self) -> StressField:
        """Its rows are the model's."""
        return self.cases[0].stresses

    def tensors(self, rows: Any) -> Floats:
        """`(rows, factors, 6)`. Load cases that share a factor are added up."""
        found = np.zeros((len(self.first.sites.ids[rows]), 1 + max(case.factor for case in self.cases), 6))
        for case in self.cases:
            found[:, case.factor] += case.term.weight * case.tensors(rows)
        return found


def read_model(context: Context, terms: Sequence[LoadTerm]) -> Superposition:
    signals = list(dict.fromkeys(term.signal for term in terms))
    cases: list[MatchedCase] = []
    for term in terms:
        with placed(term.place):
            stresses, rows = _read(context, term.case), None
            if cases and stresses is not (first := cases[0]).stresses:
                names = first.term.case.file.shown, term.case.file.shown
                matching = partial(match_rows, first.stresses.sites, stresses.sites, *names)
                rows = context.once(("nodal rows", first.term.case, term.case), matching)
            if not abs(term.weight) * max(stresses.tensors.max(), -stresses.tensors.min()) < LARGEST_STRESS:
                raise Problem("arithmetic", "overflow: the factor on this load case is too large")
        context.read_file(term.case.file.shown, stresses.sha256)
        cases.append(MatchedCase(term, stresses, rows, signals.index(term.signal)))
    return Superposition(tuple(cases))


def _read(context: Context, case: LoadCase) -> StressField:
    with_mesh = bool(context.options.get("field"))
    request = StressRequest(case.unit, case.field, case.order, case.step, ReadOptions(*case.options), with_mesh)
    # A run that writes a field does so on its first pass, so what is kept has the mesh whenever it is wanted.
    return context.once(("nodal", case), lambda: read_stresses(case.file.path, case.file.shown, request))
