"""Strain-life needs the local stress-strain path, quick roots for long histories, and its pictures."""

from checker.methods.on_first_use import on_first_use
from checker.methods.strain_life import from_new
from checker.methods.strain_life.path import driving_names, loop_tips, path_memory, response
from checker.methods.strain_life.unordered import expected_cycles, expected_trough
from checker.methods.strain_life.uses import USES
from checker.numerics.many_roots import Floats, two_power_root
from checker.plugin import Context, Registry

_TERMS = ("elastic_term", "elastic_power", "plastic_term", "plastic_power", "term_sum")
_FROM_NEW = (
    "restarted_life",
    "life_from_new",
    "factored_life_from_new",
    "start_decides",
    "waited_life",
    "waiting_factor",
)


def register(registry: Registry) -> None:
    registry.procedure("strain_life.loop_tips", uses=USES, gives=["local_max"])(loop_tips)
    registry.procedure("strain_life.path_memory", uses=USES)(path_memory)
    registry.procedure("strain_life.expected_cycles", uses=USES)(expected_cycles)
    registry.procedure("strain_life.expected_trough", uses=USES, gives=["elastic_trough"])(expected_trough)
    registry.procedure("strain_life.many_amplitudes", uses=USES, gives=["local_amplitude"])(many_amplitudes)
    registry.procedure("strain_life.many_lives", uses=USES, gives=["cycles_to_failure"])(many_lives)
    for name in _FROM_NEW:
        registry.procedure(f"strain_life.{name}", uses=from_new.USES)(getattr(from_new, name))
    for name in ("loop_table", "path_table", "loops", "curve"):
        registry.procedure(f"strain_life.{name}", uses=USES)(on_first_use(__name__, f"exhibits.{name}"))


def many_amplitudes(context: Context) -> Floats:
    return response(context, "local_amplitude")(context.get(driving_names(context)[0]))


def many_lives(context: Context) -> Floats:
    reversals = two_power_root(*map(context.get, _TERMS))
    return (reversals >= 1) * reversals / 2
