"""Reads the FE load cases of a loading, and matches their rows by node."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from checker.methods.data_files import placed
from checker.methods.nodal.load import LoadCase, LoadTerm
from checker.methods.nodal.transient import Instants, require_same_axes
from checker.numerics.tensors import Floats
from checker.plugin import Context, Problem
from checker.readers import ReadOptions
from checker.readers.fe import Mesh, StressField, StressRequest, match_rows, read_sets, read_stresses
from checker.readers.fe.opening import LARGEST_STRESS
from checker.readers.fe.results import Integers

_SAME_SIZE = 0.2
"""A deformed mesh stays within this share of its size, and no two units of length are so close."""


class MatchedCase(NamedTuple):
    """A load case that has been read, with the `rows` that put it in the order of the loading's nodes.

    `factor` is the position of its factor in time among those of the loading.
    Transient results have `instants`, of which `stresses` is the first.
    """

    term: LoadTerm
    stresses: StressField
    rows: Integers | None
    factor: int
    instants: Instants | None = None

    def tensors(self, rows: Any) -> Floats:
        """The tensors `(rows, 6)`; of transient results, `(rows, instants, 6)`."""
        own = rows if self.rows is None else self.rows[rows]
        return self.instants.at(own) if self.instants else np.asarray(self.stresses.tensors[own])


class Superposition(NamedTuple):
    """The load cases of one loading, whose stresses add up at each node.

    `first` holds the stresses of the first load case at the nodes that are judged, and its rows set the order for all.
    Beside transient results, `samples` holds each factor at each instant.
    """

    cases: tuple[MatchedCase, ...]
    first: StressField
    samples: Floats | None = None

    @property
    def lone_faces(self) -> dict[str, str]:
        """Each face of shells that a load case holds without the other, with the name of such a file."""
        return {face: case.term.case.file.shown for case in self.cases if (face := case.stresses.lone_face)}

    def at(self, rows: Integers) -> "Superposition":
        """The same loading on some rows alone."""
        cases = tuple(case._replace(rows=rows if case.rows is None else case.rows[rows]) for case in self.cases)
        return self._replace(cases=cases, first=self.first.at(rows))

    def tensors(self, rows: Any) -> Floats:
        """The tensors at `rows`, shaped (rows, factors, 6). Load cases that share a factor in time are added up.

        With transient results all are added up, and the shape is (rows, instants, 6).
        """
        width = 1 + max(case.factor for case in self.cases) if self.samples is None else self.samples.shape[1]
        found = np.zeros((len(self.first.sites.ids[rows]), width, 6))
        for case in self.cases:
            own = case.term.weight * case.tensors(rows)
            if self.samples is None:
                found[:, case.factor] += own
            else:
                found += own if case.instants else own[:, None] * self.samples[case.factor, :, None]
        return found


def read_model(context: Context, terms: Sequence[LoadTerm], with_mesh: bool = False) -> Superposition:
    """Reads and matches the load case of each term. `with_mesh` reads the first one's elements. Raises `Problem`."""
    signals = list(dict.fromkeys(term.signal for term in terms))
    cases: list[MatchedCase] = []
    for term in terms:
        with placed(term.place):
            needs_mesh = (with_mesh or bool(context.options.get("field"))) and term.case == terms[0].case
            (stresses, instants), rows = _read(context, term.case, needs_mesh), None
            for earlier in cases:
                require_same_axes(earlier.stresses, stresses, earlier.term.case.file.shown, term.case.file.shown)
            if cases and stresses is not (first := cases[0]).stresses:
                names = first.term.case.file.shown, term.case.file.shown
                matching = partial(match_rows, first.stresses.sites, stresses.sites, *names)
                rows = context.once(("nodal rows", first.term.case, term.case), matching)
            largest = instants.largest if instants else max(stresses.tensors.max(), -stresses.tensors.min())
            if not abs(term.weight) * largest < LARGEST_STRESS:
                raise Problem("arithmetic", "overflow: the factor on this load case is too large")
        for file, digest in instants.digests.items() if instants else [(term.case.file.shown, stresses.sha256)]:
            context.read_file(file, digest)
        cases.append(MatchedCase(term, stresses, rows, signals.index(term.signal), instants))
    for case in cases:
        _require_both_parts(case, cases)
    whole = cases[0].stresses
    return Superposition(tuple(cases), whole._replace(sites=whole.sites._replace(metres=_length_unit(cases))))


def _length_unit(cases: Sequence[MatchedCase]) -> float | None:
    """The size of the first load case's unit of length. Another may state it, if it shows the model at that size."""
    stated = [(size, case) for case in cases for size in (case.term.case.metres, case.stresses.sites.metres) if size]
    for size, case in stated:
        ratio = _size_ratio(case, stated[0][1])
        if not math.isclose(size * ratio, stated[0][0], rel_tol=_SAME_SIZE):
            message = f"{case.term.case.file.shown}: the `length_unit` and the headings of this loading's files"
            fix = "give each load case the unit of its own coordinates"
            raise Problem("unit-conflict", f"{message} disagree on the size of the model", case.term.place, fix)
    alike = (size for size, case in stated if math.isclose(_size_ratio(case, cases[0]), 1, rel_tol=_SAME_SIZE))
    return next(alike, None)


def _size_ratio(case: MatchedCase, other: MatchedCase) -> float:
    """Of the model in two files, each in its own numbers. It is 1 where they do not show it."""
    mine, theirs = (each.stresses.sites.positions for each in (case, other))
    if mine is None or theirs is None or mine is theirs:
        return 1.0
    size, other_size = (float(np.linalg.norm(np.ptp(points, axis=0))) for points in (mine, theirs))
    return size / other_size if size > 0 and other_size > 0 else 1.0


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


def _read(context: Context, case: LoadCase, with_mesh: bool) -> tuple[StressField, Instants | None]:
    """Reads a load case once a run, or twice if a later check is the first to need its mesh."""
    case = case._replace(metres=None, residue=None)
    meshed: set[LoadCase] = context.once("nodal meshes", set)
    meshed.update([case] * with_mesh)
    request = _request(case, case in meshed)

    def read() -> tuple[StressField, Instants | None]:
        if not case.is_transient:
            return read_stresses(case.file.path, case.file.shown, request), None
        return (instants := Instants(case, request)).first, instants

    return context.once(("nodal", case, request.with_mesh), read)


def read_mesh(case: LoadCase) -> Mesh | None:
    """The mesh alone, of a load case that was read without it. Raises `Problem`."""
    file, request = case.file, _request(case, with_mesh=True)
    if case.is_transient:
        return next(iter(read_sets(file.path, file.shown, request))).mesh
    return read_stresses(file.path, file.shown, request).mesh


def _request(case: LoadCase, with_mesh: bool) -> StressRequest:
    options = ReadOptions(*case.options)
    return StressRequest(case.unit, case.field, case.order, case.step, options, with_mesh, case.steps)
