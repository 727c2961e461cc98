"""Finds the format of an FE result file, and makes the checks that hold for all."""

import math
from pathlib import Path

import numpy as np

from checker.language.decoding import evident_encoding
from checker.language.diagnostics import Problem
from checker.language.units import KINDS, Unit, describe
from checker.readers.fe.components import COMPONENTS, checked_order
from checker.readers.fe.frd import is_frd, read_frd
from checker.readers.fe.listings import parser_for, read_listing
from checker.readers.fe.results import StressField, StressRequest
from checker.readers.fe.tables import read_table
from checker.readers.fe.vtk import is_vtk, read_vtk
from checker.readers.source import DataFile

LARGEST_STRESS = 1e20
"""In Pa. Solvers write far larger numbers where they have no value."""
_HEAD_BYTES = 2**16
_DATABASES = {
    ".odb": "In Abaqus/CAE, write a field output report of S at the nodes.",
    ".rst": "In Ansys, list the stresses with `PRNSOL, S, COMP`, or export them as text.",
    ".op2": "Export the stress components as a table.",
}


def read_stresses(path: Path, shown_as: str | None = None, request: StressRequest | None = None) -> StressField:
    """`shown_as` is the file's name in messages, as the spec wrote it."""
    source, request = DataFile(path, shown_as or path.name), request or StressRequest()
    if request.order is not None:
        request = request._replace(order=checked_order(request.order))
    found = _read(source, request)
    if not len(found.tensors):
        raise source.problem("no-data", "it holds no stresses")
    with np.errstate(over="ignore"):
        np.multiply(found.tensors, _unit(source, request.unit, found.stated_unit).factor, out=found.tensors)
    _require_numbers(source, found)
    digest = source.sha256
    source.require_unchanged()
    if found.sites.positions is not None and not (np.abs(found.sites.positions) < 1e30).all():
        found = found._replace(sites=found.sites._replace(positions=None), mesh=None)
    return found._replace(sha256=digest)


def _read(source: DataFile, request: StressRequest) -> StressField:
    if fix := _DATABASES.get(source.path.suffix.lower()):
        raise source.problem("unknown-format", "a solver's own database cannot be read", fix=fix)
    start = source.start(_HEAD_BYTES)
    if is_vtk(start[:4096]):
        return read_vtk(source, request)
    text = start.decode(evident_encoding(start) or "latin-1", "replace").replace("\r", "\n")
    if is_frd(text):
        return read_frd(source, request)
    if dialect := parser_for(text):
        return read_listing(source, request, dialect)
    return read_table(source, request)


def _unit(source: DataFile, given: Unit | None, stated: Unit | None) -> Unit:
    for unit, whose in ((given, "`unit`"), (stated, "the header's unit")):
        if unit is not None and unit.dimension != KINDS["stress"]:
            raise source.problem("unit-conflict", f"{whose} is that of {describe(unit.dimension)}, not of a stress")
    if given and stated and not math.isclose(given.factor, stated.factor):
        what = f"`unit` contradicts the header: they differ by a factor of {given.factor / stated.factor:g}"
        raise source.problem("unit-conflict", what, fix="Leave out `unit`, or mend the header.")
    if (known := given or stated) is None:
        raise Problem(
            "missing-unit", f"{source.name} does not state the unit of its stresses", fix="Give it, as in `unit = MPa`."
        )
    return known


def _require_numbers(source: DataFile, found: StressField) -> None:
    sound = (found.tensors < LARGEST_STRESS) & (found.tensors > -LARGEST_STRESS)
    if not sound.all():
        row, column = divmod(int(sound.argmin()), 6)
        value, rows = found.tensors[row, column], int((~sound.all(axis=1)).sum())
        what = "not a number" if np.isnan(value) else f"{value:g} Pa, which is no stress"
        others = f"; {rows - 1} more rows have such values" if rows > 1 else ""
        raise source.problem(
            "not-a-number",
            f"at {found.sites.name(row)}, the {COMPONENTS[column]} stress is {what}{others}",
            fix="Check that the analysis converged, and export only nodes that have stresses.",
        )
