"""A new part, in which the loops before an overload do not yet have the mean that it leaves."""

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from checker.methods.loads.step import each_fibre
from checker.methods.strain_life import uses
from checker.methods.strain_life.path import driving_names
from checker.plugin import Context, Problem, Value

USES = (
    *uses.USES,
    *("life", "design_life", "two_fibres", "fibre", "from_nodes", "nodes", "restarted_life"),
    *("load_scale", "required_load_factor", "life_from_new", "factored_life_from_new"),
)
_SHORTENED = 0.9
_MANY_LOOPS = 10_000
_OF_LIFE = ("life", "life_time", "damage", "safety_life", "safety_stress")


def restarted_life(context: Context) -> Value:
    """The life with the first repetition followed from zero, at one place or at each of many nodes."""
    quick = {"many_loops_on_trial": True} if np.size(context.peek("applied_cycles")) > _MANY_LOOPS else {}
    settled, first = context.peek("life"), context.trial({"first_repetition": True, **quick}).peek("life")
    with np.errstate(all="ignore"):
        lives = np.where(first <= 1, first, 1 + (1 - np.divide(1, first)) * settled)
    return lives if lives.ndim else float(lives)


def life_from_new(context: Context) -> float:
    """`restarted_life`, or infinite unless that is markedly shorter than `life`.

    It is that of the worst fibre or node, which need not be the one that is worst once the path has settled.
    """
    return _from_new(context, factored=False)


def factored_life_from_new(context: Context) -> float:
    """The same under the required `safety_load`."""
    return _from_new(context, factored=True) if context.goals_on("safety_load") else math.inf


def _from_new(context: Context, factored: bool) -> float:
    if context.peek("from_nodes"):
        return _if_shorter([context.peek("nodes").findings.lives_from_new[factored]])
    try:
        return _if_shorter([(each.peek("restarted_life"), each.peek("life")) for each in _fibres(context, factored)])
    except Problem:
        return math.inf  # It is reported where a requirement meets it.


def _fibres(context: Context, factored: bool) -> list[Context]:
    scale = {"load_scale": context.peek("required_load_factor")} if factored else {}
    return [context.trial(fibre | scale) if fibre or scale else context for fibre in each_fibre(context)]


def _if_shorter(lives: list[tuple[float, float]]) -> float:
    """Of some places' lives from new and on the settled path, the least from new."""
    least, settled = map(min, zip((math.inf, math.inf), *lives, strict=True))
    return least if least < _SHORTENED * settled else math.inf


def waiting_factor(context: Context) -> float:
    """What the repetitions that pass before a rare overload is due do to the life.

    That is tried under the loads, and under the required `safety_load`. A marked loss counts before any gain.
    """
    factors = [1.0]
    with suppress(Problem):  # It is reported where a requirement meets it.
        for factored in (False, True) if context.goals_on("safety_load") else (False,):
            fibres = _fibres(context, factored)
            if 0 < (life := min(each.peek("life") for each in fibres)) < math.inf:
                factors.append(min(map(_life_with_waits, fibres)) / life)
    return min(factors) if min(factors) < _SHORTENED else max(factors)


def _life_with_waits(context: Context) -> float:
    """A load with the count n is missing from the path, and from the damage, for the first 1/n repetitions."""
    counts, elapsed, left = np.asarray(context.peek("applied_cycles")), 0.0, 1.0
    for count in sorted(_rare_extremes(context), reverse=True):
        life = context.trial({"applied_cycles": np.where(counts < 2 * count, 0.0, counts)}).peek("life")
        if left * life <= 1 / count - elapsed:
            return float(elapsed + left * life)
        elapsed, left = 1 / count, left - (1 / count - elapsed) / life
    return float(elapsed + left * context.peek("life"))


def _rare_extremes(context: Context) -> Iterator[float]:
    """The counts below 1 of loads that reach beyond all commoner ones. Each stands for those up to twice as common."""
    amplitude, mean, counts = np.broadcast_arrays(*map(context.peek, (*driving_names(context), "applied_cycles")))
    order = np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]
    reaches = np.maximum.accumulate([(amplitude + mean)[order], (amplitude - mean)[order]], axis=1)
    last = 0.0
    for count in counts[order][1:][np.diff(reaches).any(axis=0)][::-1].tolist():
        if 2 * last <= count < 1:
            yield (last := count)


def start_decides(context: Context) -> bool:
    """False, or raises `Problem` if the check passes only on the settled path."""
    life, factored = context.peek("life_from_new"), context.peek("factored_life_from_new")
    try:
        if min(life, factored) == math.inf or any(context.margin(goal).unmet for goal in context.goals):
            return False
    except Problem:
        return False  # It is reported when the requirement is judged.
    goals = [goal for name in _OF_LIFE for goal in context.goals_on(name)]
    if life < math.inf and any(context.trial({"life": life}).margin(goal).unmet for goal in goals):
        outcome = f"the life is {life:.3g}"
    elif factored < (context.attempt("design_life") or 0):
        outcome = f"the life under the required `safety_load` is {factored:.3g}"
    else:
        return False
    message = (
        "the check passes only if every block comes after the overload that lowers its mean stress: in a new part some"
        f" come before it, and {outcome}"
    )
    fix = "list the overload first if it does come first; otherwise check the blocks before it on their own"
    raise Problem("late-overload", message, fix=fix)
