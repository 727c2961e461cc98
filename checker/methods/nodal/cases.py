"""Reads the FE load cases of a loading, and matches their rows by node."""

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from checker.methods.histories.recording import placed
from checker.methods.nodal.load import LoadCase, LoadTerm
from checker.numerics.tensors import Floats
from checker.plugin import Context, Problem
from checker.readers import ReadOptions
from checker.readers.fe import StressField, StressRequest, match_rows, read_stresses
from checker.readers.fe.opening import LARGEST_STRESS
from checker.readers.fe.results import Integers


class MatchedCase(NamedTuple):
    """A load case that has been read, with the `rows` that put it in the order of the loading's first case.

    `factor` is the position of its factor in time among those of the loading.
    """

    term: LoadTerm
    stresses: StressField
    rows: Integers | None
    factor: int

    def tensors(self, rows: Any) -> Floats:
        return np.asarray(self.stresses.tensors[rows if self.rows is None else self.rows[rows]])


class Superposition(NamedTuple):
    """The load cases of one loading, whose stresses add up at each node."""

    cases: tuple[MatchedCase, ...]

    @property
    def first(self) -> StressField:
        """The stresses of the first load case, whose rows set the order for all."""
        return self.cases[0].stresses

    def tensors(self, rows: Any) -> Floats:
        """The tensors at `rows`, shaped (rows, factors, 6). Load cases that share a factor in time are added up."""
        found = np.zeros((len(self.first.sites.ids[rows]), 1 + max(case.factor for case in self.cases), 6))
        for case in self.cases:
            found[:, case.factor] += case.term.weight * case.tensors(rows)
        return found


def read_model(context: Context, terms: Sequence[LoadTerm]) -> Superposition:
    """Reads and matches the load case of each term. Raises `Problem`."""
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
    for case in cases:
        _require_both_parts(case, cases)
    return Superposition(tuple(cases))


def _require_both_parts(case: MatchedCase, cases: Sequence[MatchedCase]) -> None:
    """Refuses one part of a harmonic response without the other at another phase: alone it may be near zero."""
    if (part := case.stresses.complex_part) is None:
        return
    for other in cases:
        found = other.stresses.complex_part
        is_partner = found and (found.response, found.block) == (part.response, part.other_block)
        if is_partner and other.stresses.sha256 == case.stresses.sha256 and _in_quadrature(case.term, other.term):
            return
    own = f'field = "{part.block}", step = {case.term.case.step or 1}'
    raise Problem(
        "harmonic",
        f"{case.term.case.file.shown}: `{part.block}` is only one part of the set `{part.response}`; "
        f"the other, `{part.other_block}`, must be added a quarter of a period apart",
        case.term.place,
        f"Add both, with the same amplitude: `nodal(…, {own}) * cycle(amplitude = 1) + "
        f'nodal(…, field = "{part.other_block}", step = {part.other_step}) * cycle(amplitude = 1, phase = 90 deg)`.',
    )


def _in_quadrature(one: LoadTerm, other: LoadTerm) -> bool:
    """Whether two terms' factors can be the cosine and the sine of one oscillation. Histories are taken on trust."""
    phases: list[Any] = [getattr(term.signal, "phase", None) for term in (one, other)]
    if phases[0] is None or phases[1] is None:
        return None not in (one.signal, other.signal) and one.signal is not other.signal
    return bool(np.all(np.abs(np.cos(phases[0] - phases[1])) < 0.01))


def _read(context: Context, case: LoadCase) -> StressField:
    with_mesh = bool(context.options.get("field"))
    request = StressRequest(case.unit, case.field, case.order, case.step, ReadOptions(*case.options), with_mesh)
    # A run that writes a field does so on its first pass, so what is kept has the mesh whenever it is wanted.
    return context.once(("nodal", case), lambda: read_stresses(case.file.path, case.file.shown, request))
