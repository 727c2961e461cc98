"""From the channels of a loading to each one's amplitude and mean, cycle by cycle."""

from functools import partial
from typing import Any

from checker.methods.loads import required, residual, step
from checker.methods.loads.forms import BLOCKS, CYCLE, SUBSCRIPTS
from checker.methods.loads.names import FACTORS, INSTANTS, OF_STRESS
from checker.plugin import Context, Load, LoadSet, Operand, Problem, Registry, Value, Worked, tidied

_PEAKS = (
    "nominal_peak",
    "net_peak",
    "local_peak",
    "peak_stress",
    "yield_peak",
    "stress_intensity",
    "net_stress",
    "relaxing_stress",
)
_RATIO_SYMBOLS = {"ratio": "R", "amplitude_ratio": "A"}


def register(registry: Registry) -> None:
    registry.add_form(CYCLE)
    registry.add_form(BLOCKS)
    plain = partial(registry.procedure, in_batches=True)
    plain("loads.any", gives=["has_load"])(lambda context: bool(context.channels()))
    plain("loads.family", gives=["load_family"])(family)
    plain("loads.together", gives=["load_set"])(together)
    plain("loads.about", uses=["load_set"], gives=["load_form", "in_phase", "has_instants"])(about)
    plain("loads.counts", uses=["load_set"], gives=["applied_cycles"])(lambda context: context.get("load_set").counts)
    plain("loads.part", uses=["load_set", *FACTORS])(part)
    registry.procedure("loads.life_with_step", uses=step.USES)(step.life_with_step)
    registry.procedure("loads.step_decides", uses=step.USES)(step.step_decides)
    registry.procedure("loads.required_load_factor")(required.required_load_factor)
    registry.procedure("loads.required_yield_factor")(required.required_yield_factor)
    registry.procedure("loads.over_instants", uses=INSTANTS, gives=_PEAKS)(over_instants)
    plain("loads.residual_peak", uses=residual.USES, gives=["residual_peak"])(residual_peak)


def family(context: Context) -> str:
    """That of the first load that varies. It is known before the cycles are."""
    loads = (context.peek(name) for name in context.channels())
    return next((load.family for load in loads if isinstance(load, Load)), "")


def together(context: Context) -> LoadSet:
    # Peeked at: a channel counts as taken into account only once a rule reads one of its parts.
    channels = {name: context.peek(name) for name in context.channels()}
    varying = {name: load for name, load in channels.items() if isinstance(load, Load)}
    if not varying:
        return LoadSet("steady", 1.0, {})
    (first_name, first), *others = varying.items()
    for name, load in others:
        if load.family != first.family:
            fix = (
                "all that vary must be single cycles, or blocks with the same counts, or histories of one length; "
                "beside a load of any other form, other channels must be steady"
            )
            raise Problem("channels", f"`{first_name}` and `{name}` do not go together", context.place(name), fix)
    return first.together(varying, context.also_using(first.uses))


def about(context: Context) -> dict[str, Any]:
    loads: LoadSet = context.get("load_set")
    return {"load_form": loads.form, "in_phase": loads.in_phase, "has_instants": loads.instants is not None}


def load_factor(context: Context, channel: str) -> Value:
    """The factor on a channel, or None where it is not multiplied."""
    return context.get("overall_load_factor") if context.is_scaled(channel) and context.get("loads_factored") else None


def part(context: Context) -> Worked:
    channel, _, which = context.name.rpartition("_")
    load = context.get(channel)
    if isinstance(load, Load):
        found = getattr(context.get("load_set").swings[channel], which)
    else:
        found = Worked(load, channel) if which == "midrange" else Worked(0.0, note="Steady.")
    value, formula, terms, note = found if isinstance(found, Worked) else Worked(found)
    is_as_given = formula in (term.name for term in terms)
    if (factor := load_factor(context, channel)) is not None:
        value = value if type(factor) is float and factor == 1 else factor * value  # A long history is not copied.
        formula = formula and f"overall_load_factor * ({formula})"
        note = note if formula else f"{note} Multiplied by the load factor.".strip()
    elif formula == "0" or is_as_given:
        return Worked(value, note="Fully reversed." if formula == "0" else "As given.")
    symbol = context.describe(channel).symbol or channel
    terms = tuple(_with_symbol(term, symbol) for term in terms)
    if is_as_given:  # The term would otherwise have the symbol of its own multiple.
        terms, note = tuple(term._replace(symbol=f"{term.symbol},0") for term in terms), "As given, times the factor."
    return Worked(value, formula and tidied(formula), terms, note)


def _with_symbol(term: Operand, channel: str) -> Operand:
    if term.symbol in SUBSCRIPTS:
        symbol = f"{channel}{',' if '_' in channel else '_'}{SUBSCRIPTS[term.symbol]}"
    else:
        symbol = _RATIO_SYMBOLS.get(term.symbol, term.symbol)
    return term._replace(symbol=symbol)


def over_instants(context: Context) -> Worked:
    """The name's own rule, with each instant taken as a steady load."""
    trial = context.trial(instants := _each_instant(context))
    value = trial.get(context.name)
    for channel in context.channels():
        # A channel counts as taken into account only if some rule read its samples.
        if (samples := f"{channel}_midrange") in instants and set(trial.dependents(samples)) - {samples}:
            context.get(channel)
    return Worked(value, note="The largest over all instants of the loading.")


def residual_peak(context: Context) -> Worked:
    if not context.get("has_instants"):
        return residual.at_a_point(context, {})
    for channel in context.channels(*OF_STRESS, "other"):
        context.get(channel)
    return residual.at_a_point(context, _each_instant(context))


def _each_instant(context: Context) -> dict[str, Value]:
    loads = context.get("load_set")
    # The cycles are held, or the trial would search for their plane again.
    values: dict[str, Value] = {"has_instants": False, "load_set": loads}
    for channel, samples in loads.instants().items():
        factor = load_factor(context, channel)
        values |= {
            f"{channel}_alternating": 0.0,
            f"{channel}_midrange": samples if factor is None else factor * samples,
        }
    return values
