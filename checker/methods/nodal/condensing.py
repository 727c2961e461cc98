"""Under one load case, the cycles of a long history can often be replaced by one, with no error at all.

Where the equivalent amplitude is proportional to the load and the S-N curve is one power law, the ratio of any two
cycles' damage is the same at every node whose stress has the same sign. The worst cycle, counted as often as does
the damage of all, then gives the same life and safety factors. No node is skipped.
"""

from dataclasses import replace

import numpy as np

from checker.methods.nodal.assessing import goals_by_node, try_goals
from checker.methods.nodal.factors import Factors
from checker.methods.nodal.nodes import Nodes
from checker.plugin import Context, Problem

_WORTH_IT_FROM = 4
_REFERENCE_STRESS = 1e8
_UNCHANGED = {
    *("life", "life_time", "damage", "damage_sum", "peak_stress", "nominal_peak", "local_peak"),
    *("safety_life", "safety_load", "safety_stress", "safety_yield"),
}


def condensed(context: Context, factors: Factors) -> Factors:
    """The factors with their `worst_cycles`, where those can stand for all."""
    is_long = factors.lone is not None and np.size(factors.counts) >= _WORTH_IT_FROM
    if not is_long or not np.any(factors.outer) or context.peek("method") != "stress_life":
        return factors
    try:
        found = [_worst_cycle(context, factors, sign) for sign in (1.0, -1.0)]
    except Problem:
        return factors  # The survey will meet it again, and name the node.
    return factors if None in found else replace(factors, worst_cycles=np.array(found).T)


def _worst_cycle(context: Context, factors: Factors, sign: float) -> tuple[float, float, float] | None:
    """The amplitude and mean of the factor, and the count."""
    pull = np.eye(6)[None, :1] * sign * _REFERENCE_STRESS / np.abs(factors.outer).max()
    node = context.trial({"nodes": Nodes(pull, factors, "abs_max_principal")})
    if not node.peek("damage_scales"):
        return None
    sloping = node.trial({"miner": "elementary"})
    amplitudes, damage = sloping.peek("equivalent_amplitude"), sloping.peek("damage_sum")
    worst = int(np.argmax(amplitudes * (np.asarray(factors.counts) > 0)))
    count = damage * float(np.broadcast_to(sloping.peek("cycles_to_failure"), amplitudes.shape)[worst]) if damage else 0
    if not np.isfinite(count) or not _only_built_in_rules(node):
        return None
    amplitude, mean = (float(np.broadcast_to(part, amplitudes.shape)[worst]) for part in factors.swing)
    return abs(amplitude), mean, count


def _only_built_in_rules(node: Context) -> bool:
    """The proof is for the built-in rules, and for results that do not look at single cycles."""
    goals = [goal for _, goal in goals_by_node(node)]
    asked = {name for goal in goals for name in goal.names}
    asked |= {"life", "equivalent_amplitude"}
    for name in ("life", "equivalent_amplitude"):
        node.attempt(name)
    try_goals(node)
    of_the_load = node.dependents("nodes")
    if asked.intersection(of_the_load) - _UNCHANGED - {"equivalent_amplitude"}:
        return False
    if any(goal.name == "equivalent_amplitude" and not goal.at_most for goal in goals):
        return False
    return all(node.describe(name).built_in for name in (*of_the_load, *_UNCHANGED))
