"""Grows a crack. Every rate and every end comes from the ruleset, by trial at the size reached."""

from functools import lru_cache

import numpy as np

from checker.numerics.crack_integration import ARREST, Growth, grow
from checker.numerics.tensors import Floats
from checker.plugin import Context, Problem, Value

ENDS = {
    "nearness_to_fracture": "fracture",
    "nearness_to_yield": "yield of the net section",
    "nearness_to_final_size": "the final size",
    "nearness_to_range": "the range of the geometry factor",
}
_FRONTS = (("crack_size", "tip_growth", "largest_crack"), ("crack_half_length", "side_growth", "largest_half_length"))


def sized(context: Context, sizes: Floats | tuple[float, ...]) -> Context:
    """The check with the crack at another size, or depth and half length."""
    return context.trial({front[0]: float(size) for front, size in zip(_FRONTS, sizes, strict=False)})


def grown(context: Context) -> Growth:
    size_names, rate_names, ceiling_names = zip(*_FRONTS[: 1 + context.get("elliptic_crack")], strict=True)
    ends = [name for name in ENDS if context.defined(name)]
    if any(np.size(context.get(name)) > 1 for name in (*rate_names, *ends)):
        raise Problem("refused", "a crack is grown at one place, so it takes no nodal stresses")

    @lru_cache(maxsize=1)
    def at(*sizes: float) -> Context:
        # A step may overshoot the deepest shape that the factors cover. The margin for that is still used up.
        return sized(context, (sizes[0], max(sizes[1], sizes[0] / 2)) if len(sizes) == 2 else sizes)

    def rates(sizes: Floats) -> Floats:
        return np.array([at(*sizes).get(name) for name in rate_names])

    def margins(sizes: Floats) -> dict[str, float]:
        left = {ENDS[name]: 1 - at(*sizes).get(name) for name in ends[:-1]}
        return left | {ENDS[ends[-1]]: 1 - sized(context, sizes).get(ends[-1])}

    start, ceilings = (np.array([context.get(name) for name in names]) for names in (size_names, ceiling_names))
    return grow(start, rates, margins, ceilings)


def outcome(context: Context) -> dict[str, Value]:
    growth: Growth = context.get("growth")
    words = {"growth_end": "nothing: the crack stops" if growth.end == ARREST else growth.end}
    return words | dict(zip(("end_size", "end_half_length"), growth.sizes[-1].tolist(), strict=False))


def life(context: Context) -> float:
    for name in ("crack_size", "tip_growth", "end_size"):
        context.get(name)  # The sheet names these as what the life follows from.
    return float(context.get("growth").life)


def ranges_alone(context: Context) -> bool:
    """Whether some cycle, or a spectrum, was given by its range with no level."""
    loads = (context.peek("load_set"), *map(context.peek, context.channels()))
    return any(getattr(load, "ranges_alone", False) for load in loads)
