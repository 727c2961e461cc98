"""The forms `cycle(…)` and `blocks(…)`."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from checker.methods.loads.cycles import Sinusoids
from checker.plugin import (
    KINDS,
    NUMBER,
    Argument,
    Form,
    FormCall,
    Kind,
    Load,
    Operand,
    Problem,
    Swing,
    Worked,
    calculate,
    named_kind,
    si_unit,
    usual_unit,
)

_LEVELS = ("max", "min", "mean", "amplitude", "range")
_RATIOS = ("ratio", "amplitude_ratio")
SUBSCRIPTS = {"max": "max", "min": "min", "mean": "m", "amplitude": "a", "range": "r"}

# Amplitude and mean from each pair. They follow from σa = (σmax − σmin)/2, σm = (σmax + σmin)/2, R = σmin/σmax and
# A = σa/σm (Dowling, 9.1 and 9.3). A `range` is taken as twice the amplitude.
_FROM_PAIR = {
    ("max", "min"): ("({max} - {min}) / 2", "({max} + {min}) / 2"),
    ("max", "mean"): ("{max} - {mean}", "{mean}"),
    ("max", "amplitude"): ("{amplitude}", "{max} - {amplitude}"),
    ("max", "ratio"): ("{max} * (1 - {ratio}) / 2", "{max} * (1 + {ratio}) / 2"),
    ("max", "amplitude_ratio"): (
        "{max} * {amplitude_ratio} / (1 + {amplitude_ratio})",
        "{max} / (1 + {amplitude_ratio})",
    ),
    ("min", "mean"): ("{mean} - {min}", "{mean}"),
    ("min", "amplitude"): ("{amplitude}", "{min} + {amplitude}"),
    ("min", "ratio"): ("{min} * (1 - {ratio}) / (2 * {ratio})", "{min} * (1 + {ratio}) / (2 * {ratio})"),
    ("min", "amplitude_ratio"): (
        "{min} * {amplitude_ratio} / (1 - {amplitude_ratio})",
        "{min} / (1 - {amplitude_ratio})",
    ),
    ("mean", "amplitude"): ("{amplitude}", "{mean}"),
    ("mean", "ratio"): ("{mean} * (1 - {ratio}) / (1 + {ratio})", "{mean}"),
    ("mean", "amplitude_ratio"): ("{amplitude_ratio} * {mean}", "{mean}"),
    ("amplitude", "ratio"): ("{amplitude}", "{amplitude} * (1 + {ratio}) / (1 - {ratio})"),
    ("amplitude", "amplitude_ratio"): ("{amplitude}", "{amplitude} / {amplitude_ratio}"),
    ("amplitude",): ("{amplitude}", "0"),
}


def _defining(call: FormCall) -> dict[str, Argument]:
    return {name: call.arguments[name] for name in (*_LEVELS, *_RATIOS) if name in call.arguments}


def _formulas(names: tuple[str, ...]) -> tuple[str, str] | None:
    pair = _FROM_PAIR.get(tuple("amplitude" if name == "range" else name for name in names))
    words = {name: f"cycle_{name}" for name in names} | ({"amplitude": "(cycle_range / 2)"} if "range" in names else {})
    return pair and (pair[0].format(**words), pair[1].format(**words))


def _one_dimension(arguments: Mapping[str, Argument], form: str) -> Kind:
    (first_name, first), *others = sorted(arguments.items(), key=lambda item: item[1].kind.dimension is None)
    for name, argument in others:
        if (
            None not in (argument.kind.dimension, first.kind.dimension)
            and argument.kind.dimension != first.kind.dimension
        ):
            message = f"in this `{form}`, {first_name} is {first.kind.words()} but {name} is {argument.kind.words()}"
            known = max(first.kind.dimension or (), argument.kind.dimension or (), key=any)
            raise Problem(
                "dimension", message, argument.place, f"give each its unit, a zero too: `0 {usual_unit(known)}`"
            )
    return Kind("load", first.kind.dimension, on_scale=any(argument.kind.on_scale for argument in arguments.values()))


def _cycle_kind(call: FormCall) -> Kind:
    given = _defining(call)
    if _formulas(tuple(given)) is None:
        has = "`" + "`, `".join(given) + "`" if given else "none"
        message = (
            f"a cycle is defined by two independent values out of {', '.join((*_LEVELS, *_RATIOS))}; this one has {has}"
        )
        raise Problem(
            "cycle", message, call.place, "give two of them, or `amplitude` or `range` alone for a reversed cycle"
        )
    kind = _one_dimension({f"`{name}`": given[name] for name in _LEVELS if name in given}, "cycle")
    if kind.dimension == KINDS["temperature"] and (len(given) < 2 or any(name in given for name in _RATIOS)):
        raise Problem(
            "cycle", "a cycle of temperature needs its level, and takes no ratio", call.place, "give `min` and `max`"
        )
    return kind


def _cycle(call: FormCall) -> Sinusoids:
    given = _defining(call)
    for name in ("amplitude", "range", "count"):
        if call.value(name, 0.0) < 0:
            raise Problem("wrong-value", f"`{name}` cannot be negative", call.arguments[name].place)
    values = {f"cycle_{name}": argument.value for name, argument in given.items()}
    said = " and ".join(f"`{name} = {argument.text}`" for name, argument in given.items())
    formulas = _formulas(tuple(given))
    assert formulas is not None
    try:
        amplitude, mean = (calculate(formula, values) for formula in formulas)
    except Problem:
        amplitude = mean = math.nan
    if not abs(amplitude + mean) < math.inf:
        raise Problem("cycle", f"{said} do not define a cycle", call.place)
    if amplitude < 0:
        raise Problem("wrong-value", f"with {said}, the cycle's `max` lies below its `min`", call.place)
    if next(iter(given.values())).kind.dimension == KINDS["temperature"] and mean - amplitude <= 0:
        raise Problem("wrong-value", f"with {said}, the cycle goes below absolute zero", call.place)
    terms = tuple(
        Operand(
            name=f"cycle_{name}",
            symbol=name,
            value=argument.value,
            unit=si_unit(argument.kind.dimension or NUMBER.dimension),
        )
        for name, argument in given.items()
    )
    working = Swing(
        *(
            Worked(value + 0.0, formula, tuple(term for term in terms if term.name in formula))
            for value, formula in zip((amplitude, mean), formulas, strict=True)
        )
    )
    count, phase = call.value("count", 1.0), call.value("phase", 0.0)
    return Sinusoids(amplitude + 0.0, mean + 0.0, count, phase, working, ranges_alone=list(given) == ["range"])


def _blocks_kind(call: FormCall) -> Kind:
    if not call.rest:
        raise Problem("arguments", "`blocks` needs at least one `cycle`", call.place)
    return _one_dimension({f"block {index}": block for index, block in enumerate(call.rest, start=1)}, "blocks")


def _blocks(call: FormCall) -> Load:
    first, dimension = call.rest[0].value, _blocks_kind(call).dimension
    if isinstance(first, Load) and all(type(block.value) is type(first) for block in call.rest):
        loads = [block.value.of_dimension(dimension) if dimension else block.value for block in call.rest]
        if (joined := first.in_turn(loads)) is not None:
            return joined
    for block in call.rest:
        if not isinstance(block.value, Sinusoids):
            fix = "give each kind of load its own loading, and share the `damage` that is allowed between their checks"
            raise Problem("arguments", "each item of `blocks` must be a `cycle`, or each a `psd`", block.place, fix)
    if sum(np.size(block.value.count) for block in call.rest) > 1_000_000:
        raise Problem("limit", "`blocks` may hold at most 1,000,000 cycles", call.place, "use a `spectrum` file")

    def column(name: str) -> Any:
        return np.hstack(
            [np.broadcast_to(getattr(block.value, name), np.shape(block.value.count)) for block in call.rest]
        )

    ranges_alone = any(block.value.ranges_alone for block in call.rest)
    return Sinusoids(column("amplitude"), column("mean"), column("count"), column("phase"), ranges_alone=ranges_alone)


_LEVEL, _SWING = Kind("quantity"), Kind("quantity", difference=True)
CYCLE = Form(
    "cycle",
    {
        **dict.fromkeys(("max", "min", "mean"), _LEVEL),
        **dict.fromkeys(("amplitude", "range"), _SWING),
        **dict.fromkeys((*_RATIOS, "count"), NUMBER),
        "phase": named_kind("angle"),
    },
    _cycle_kind,
    _cycle,
)
BLOCKS = Form("blocks", {}, _blocks_kind, _blocks, rest=Kind("load"))
