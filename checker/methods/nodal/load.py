"""Defines the load `nodal(…)`: a sum of FE load cases, each times a factor that may vary in time."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from checker.methods.nodal.uses import USES
from checker.plugin import (
    ANY,
    KINDS,
    NUMBER,
    PLAIN,
    TEXT,
    Context,
    DataFile,
    Form,
    FormCall,
    Kind,
    Load,
    LoadSet,
    Place,
    Problem,
    Unit,
    describe,
)


class LoadCase(NamedTuple):
    """An FE result file, and how to read it. `options` are sheet, decimal, separator and encoding."""

    file: DataFile
    unit: Unit | None
    unit_text: str
    field: str | None
    order: tuple[str, ...] | None
    step: int | None
    options: tuple[Any, ...]


class LoadTerm(NamedTuple):
    """One term of a nodal load: `weight` times a load case times a `signal` of plain numbers, or none if steady."""

    case: LoadCase
    place: Place
    weight: float = 1.0
    signal: Load | None = None


@dataclass(frozen=True, eq=False)
class NodalLoad(Load):
    """A loading by FE results, which is the sum of its `terms`."""

    family = "nodal"
    uses = USES
    terms: tuple[LoadTerm, ...]

    @classmethod
    def together(cls, loads: Mapping[str, Any], context: Context) -> LoadSet:
        require_alone(context)
        found: LoadSet = context.get("nodes").load_set(context)
        return found

    def mapped(self, factor: float, offset: float) -> "NodalLoad":
        if offset:
            raise self._refused("a single stress cannot be added to FE results, which are tensors")
        if not all(math.isfinite(term.weight * factor) for term in self.terms):
            raise OverflowError
        return NodalLoad(tuple(term._replace(weight=term.weight * factor) for term in self.terms))

    def __mul__(self, other: object) -> Any:
        if not isinstance(other, Load):
            return super().__mul__(other)
        if isinstance(other, NodalLoad) or any(term.signal for term in self.terms):
            raise self._refused("a load case can be multiplied by only one `cycle`, `blocks` or `history`")
        signal = other.of_dimension(PLAIN)
        assert isinstance(signal, Load)
        return NodalLoad(tuple(term._replace(signal=signal) for term in self.terms))

    def __add__(self, other: object) -> Any:
        if isinstance(other, NodalLoad):
            return NodalLoad(self.terms + other.terms)
        return self.mapped(1.0, 1.0) if isinstance(other, Load) else super().__add__(other)

    def __sub__(self, other: object) -> Any:
        return self + -other if isinstance(other, Load) else super().__sub__(other)

    __rmul__ = __mul__
    __radd__ = __add__

    def _refused(self, message: str) -> Problem:
        fix = 'write a sum such as `nodal("a.vtu", unit = MPa) * cycle(amplitude = 1) + nodal("b.vtu", unit = MPa)`'
        return Problem("nodal", message, self.terms[0].place, fix)


def require_alone(context: Context) -> None:
    """Raises `Problem` if a loading with FE results gives any channel but `stress`."""
    for name in context.channels():
        if name != "stress":
            is_nodal = isinstance(context.peek(name), NodalLoad)
            message = f"FE results go in `stress`, not `{name}`" if is_nodal else f"`{name}` cannot go with FE results"
            fix = "give every load as a load case: `stress = nodal(…) * … + nodal(…) * …`"
            raise Problem("channels", message, context.place(name), fix)


def _kind(call: FormCall) -> Kind:
    if (unit := call.value("unit")) and unit.dimension != KINDS["stress"]:
        message = f"the `unit` of FE results is that of a stress, not of {describe(unit.dimension)}"
        raise Problem("dimension", message, call.arguments["unit"].place)
    if order := call.arguments.get("order"):
        from checker.readers.fe.components import checked_order

        try:
            checked_order(order.value)
        except Problem as problem:
            problem.place = order.place
            raise
    return Kind("load", KINDS["stress"])


def _counted_from_one(call: FormCall, name: str) -> Any:
    value = call.value(name)
    if value is None or isinstance(value, str):
        return value
    if not isinstance(value, float) or value < 1 or not value.is_integer():
        raise Problem("arguments", f"`{name}` counts from 1, in whole numbers", call.arguments[name].place)
    return int(value)


def _nodal(call: FormCall) -> NodalLoad:
    case = LoadCase(
        call.file("file"),
        call.value("unit"),
        call.arguments["unit"].text if "unit" in call.arguments else "",
        call.value("field"),
        call.value("order"),
        _counted_from_one(call, "step"),
        (_counted_from_one(call, "sheet"), *map(call.value, ("decimal", "separator", "encoding"))),
    )
    return NodalLoad((LoadTerm(case, call.place),))


NODAL = Form(
    "nodal",
    {
        "file": TEXT,
        "unit": "unit",
        "field": TEXT,
        "order": "words",
        "step": NUMBER,
        "sheet": ANY,
        "decimal": Kind("choice", options=("point", "comma")),
        "separator": Kind("choice", options=("comma", "semicolon", "tab", "space", "bar")),
        "encoding": TEXT,
    },
    _kind,
    _nodal,
    positional=("file",),
    required=("file",),
    spreads=True,
)
