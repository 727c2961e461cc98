"""The form `weibull(…)`: a long-term distribution of ranges, as the points of a quadrature."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from checker.methods.loads.in_time import at_instants
from checker.numerics.weibull import weibull_levels, weibull_points
from checker.plugin import NUMBER, Context, Form, FormCall, Kind, Load, LoadSet, Operand, Problem, Swing, Value, Worked

EXPECTED = {
    "largest_direct_range": "direct_range",
    "largest_shear_range": "shear_range",
    "max_range": "nominal_amplitude",
}
_SHAPES = (0.25, 10.0)


@dataclass(frozen=True, eq=False)
class Weibull(Load):
    """A long-term distribution of ranges.

    `max_range` is negative where the load was multiplied by a negative number. `ranges_alone` says that no mean was
    added, not even one of 0.
    """

    family = "weibull"
    uses = ("method", "growth_law")
    max_range: float
    exponent: float
    count: float
    mean: float = 0.0
    ranges_alone: bool = True

    def __add__(self, other: object) -> Any:
        total = super().__add__(other)
        return total if total is NotImplemented else replace(total, ranges_alone=False)

    __radd__ = __add__

    def mapped(self, factor: float, offset: float) -> "Weibull":
        if not math.isfinite(self.max_range * factor + self.mean * factor + offset):
            raise OverflowError
        return replace(self, max_range=self.max_range * factor, mean=self.mean * factor + offset)

    @classmethod
    def together(cls, loads: Mapping[str, Any], context: Context) -> LoadSet:
        (first_name, first), *others = loads.items()
        for name, load in others:
            if (load.exponent, load.count) != (first.exponent, first.count):
                message = f"`{first_name}` and `{name}` do not go together: their distributions differ"
                raise Problem("channels", message, context.place(name), "give both the same `shape` and `count`")
        shares, counts = weibull_points(first.exponent, first.count)
        if context.peek("method") == "crack_growth" and context.peek("growth_law") == "forman":
            shares = np.minimum(shares, 1.0)  # Any tail would reach the toughness, where Forman's rate is infinite.
        swings = {name: Swing(load.max_range / 2 * shares, load.mean) for name, load in loads.items()}
        ends = {name: load.mean + load.max_range * np.array([0.5, -0.5]) for name, load in loads.items()}
        return Distribution("weibull", counts, swings, instants=lambda: ends, shape=first.exponent, count=first.count)


@dataclass(frozen=True, kw_only=True)
class Distribution(LoadSet):
    shape: float
    count: float


def _build(call: FormCall) -> Weibull:
    max_range, shape, count = map(call.value, FORM.required)
    load = Weibull(max_range, shape, count)
    for name, holds, wanted in (
        ("max_range", 0 < load.max_range < math.inf, "positive"),
        ("shape", _SHAPES[0] <= load.exponent <= _SHAPES[1], f"between {_SHAPES[0]:g} and {_SHAPES[1]:g}"),
        ("count", 2 <= load.count <= 1e15, "between 2 and 1e15"),
    ):
        if not holds:
            argument = call.arguments[name]
            raise Problem("wrong-value", f"`{name}` must be {wanted}, but is {argument.text}", argument.place)
    return load


FORM = Form(
    "weibull",
    {"max_range": Kind("quantity", difference=True), "shape": NUMBER, "count": NUMBER},
    lambda call: Kind("load", call.arguments["max_range"].kind.dimension),
    _build,
    required=("max_range", "shape", "count"),
)


def distribution(context: Context) -> dict[str, float]:
    loads: Distribution = context.get("load_set")
    return {"weibull_shape": loads.shape, "weibull_count": loads.count}


def level_counts(context: Context) -> Worked:
    loads = context.get("load_set")
    if not isinstance(loads, Distribution):
        return Worked(loads.counts)
    context.get("weibull_shape")
    levels, widths = weibull_levels(context.get("weibull_count"))
    return Worked(
        loads.counts,
        "weibull_count * exp(-level) * level_width",
        (Operand("level", "u", levels), Operand("level_width", "δu", widths)),
        f"The distribution is summed at {len(levels):,} levels of u = ln n_W · (range / largest range)^h_W."
        " This is the level that is worked, and δu is its width.",
    )


def expected_range(context: Context) -> Value:
    """The range that goes with `max_range`. The points reach beyond it."""
    found = float(np.max(at_instants(context).get(EXPECTED[context.name])))
    return 2 * found if context.name == "max_range" else found
