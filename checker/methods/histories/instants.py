"""The samples of a history from which a checker can work out its worst cycle and its largest stress."""

import math

import numpy as np

from checker.methods.histories.history_set import Reduction
from checker.methods.loads import load_factor
from checker.numerics.rainflow.turning import Floats
from checker.numerics.tensors import COMPONENTS
from checker.plugin import Context

# What takes a channel to a local stress: a notch factor, and a property of the section.
_TO_STRESS = {
    "force": ("kf_axial", "area"),
    "moment": ("kf_bending", "section_modulus"),
    "torque": ("kf_torsion", "torsion_modulus"),
}
_REDUCED = {
    "abs_max_principal": "σ_red is the principal stress of largest size.",
    "signed_von_mises": "σ_red is the von Mises stress, with the sign of the principal stress of largest size.",
}


def stress_symbol(component: int) -> str:
    return f"{'στ'[component // 3]}_{COMPONENTS[component]}"


def how_reduced(context: Context, reduction: Reduction) -> str:
    """The formulas that lead from the loads of one sample to its reduced stress."""
    present = np.flatnonzero(np.any(list(reduction.weights.values()), axis=0)).tolist()
    sums = []
    for at in present:
        terms = (_term(context, name, float(unit[at])) for name, unit in reduction.weights.items() if unit[at])
        if (total := " ".join(terms).removeprefix("+ ")) != stress_symbol(at):
            sums.append(f"{stress_symbol(at)} = {total}")
    local = f"With the values worked below, {' and '.join(sums)}. " if sums else ""
    if reduction.name != "critical_plane" or reduction.normal is None:
        return local + _REDUCED.get(reduction.name, "")
    on_plane = []
    for at in present:
        first, second = (float(reduction.normal["xyz".index(axis)]) for axis in COMPONENTS[at])
        if share := round(first * second * (1 if at < 3 else 2), 4):
            on_plane.append(f"{_sign(share)} {abs(share):.4f} {stress_symbol(at)}")
    return f"{local}On the critical plane, of normal n, σ_red = n·σ·n = {' '.join(on_plane).removeprefix('+ ') or 0}."


def _sign(number: float) -> str:
    return "−" if number < 0 else "+"


def _term(context: Context, channel: str, weight: float) -> str:
    """In symbols where they give the weight, which a company's own rule may have changed."""
    load = context.describe(channel)
    notch, section = _TO_STRESS.get(channel, ("kf_torsion" if "shear" in channel else "kf_axial", ""))
    size, factor = context.worked_out(section) if section else 1.0, context.worked_out(notch)
    over = f"/{context.describe(section).symbol}" if section else ""
    for value, symbol in ((1.0, ""), (factor, f"{context.describe(notch).symbol} ")):
        if isinstance(size, float) and isinstance(value, float) and math.isclose(abs(weight), value / size):
            return f"{_sign(weight)} {symbol}{load.symbol}{over}"
    unit = "" if load.unit == "Pa" else f" Pa per {load.unit.replace('*', '·')} ×"
    return f"{_sign(weight)} {abs(weight):.5g}{unit} {load.symbol}"


def sample_of_peak(context: Context, path: dict[str, Floats], peak: float) -> int:
    """Where the nominal stress reaches `peak`. Its rule gives only the largest of many, so the samples are halved."""
    start, stop = 0, len(next(iter(path.values())))
    while stop - start > 1:
        middle = (start + stop) // 2
        # The cycles are held, or each trial would search for their plane again.
        values: dict[str, object] = {"has_instants": False, "load_set": context.get("load_set")}
        for channel, samples in path.items():
            factor = load_factor(context, channel)
            level = samples[start:middle] * (1.0 if factor is None else factor)
            values |= {f"{channel}_alternating": 0.0, f"{channel}_midrange": level}
        reaches = math.isclose(context.trial(values).get("nominal_peak"), peak, rel_tol=1e-12)
        start, stop = (start, middle) if reaches else (middle, stop)
    return start
