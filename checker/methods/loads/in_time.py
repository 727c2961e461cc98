"""Stresses in time. They come from the rules for amplitudes and means, which are linear in the channels."""

from collections.abc import Callable

import numpy as np

from checker.methods.loads.cycles import Sinusoids
from checker.methods.loads.names import OF_STRESS
from checker.plugin import Context, Value


def unfactored(context: Context) -> Context:
    """The check before any load factor. What is worked out in it is kept across a search for `safety_load`."""
    return context.trial({"loads_factored": False})


def is_sinusoidal(context: Context) -> bool:
    return any(isinstance(load, Sinusoids) for load in _loads(context).values())


def in_quadrature(context: Context, rim_angle: float = 0.0) -> tuple[Context, Context]:
    """The check with the cosine part of each sinusoid as its amplitude, and with the sine part."""
    loads = {name: load for name, load in _loads(context).items() if isinstance(load, Sinusoids)}
    # A turning part sees its moment in every direction: at `rim_angle`, that far from the first other channel.
    turning = {"moment_alternating": 0.0, "moment_midrange": 0.0} if context.get("turns") else {}
    if turning:
        loads.pop("moment", None)
    lead = next(iter(loads.values())).phase + rim_angle

    def part(wave: Callable[[Value], Value]) -> dict[str, Value]:
        return {f"{name}_alternating": load.amplitude * wave(load.phase - lead) for name, load in loads.items()}

    for name in loads:
        context.get(name)
    return context.trial(part(np.cos)), context.trial(part(np.sin) | turning)


def at_instants(context: Context) -> Context:
    """The check with each channel's samples, measured from their middle, as its amplitudes."""
    values: dict[str, Value] = {}
    factor = context.get("overall_load_factor") if context.get("loads_factored") else 1.0
    for name, samples in context.get("load_set").instants().items():
        if name in context.channels(*OF_STRESS):
            context.get(name)
            middle = float(samples.max() + samples.min()) / 2
            values |= {f"{name}_alternating": factor * (samples - middle), f"{name}_midrange": factor * middle}
    return context.trial(values)


def _loads(context: Context) -> dict[str, object]:
    return {name: context.peek(name) for name in context.channels(*OF_STRESS)}
