"""A new part, in which the loops before an overload do not yet have the mean that it leaves."""

import math
from collections.abc import Iterator

import numpy as np

from checker.methods.loads.step import each_fibre
from checker.methods.strain_life import uses
from checker.methods.strain_life.path import driving_names
from checker.plugin import Context, Problem, Value

USES = (
    *uses.USES,
    *("life", "design_life", "two_fibres", "fibre", "from_nodes", "nodes", "restarted_life"),
    *("load_scale", "required_load_factor", "life_from_new", "factored_life_from_new", "waited_life", "load_form"),
    *("damage_sum", "damage_limit"),
)
_SHORTENED = 0.9
_MANY_LOOPS = 10_000
_OF_LIFE = ("life", "life_time", "damage", "damage_sum", "safety_life", "safety_stress")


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
    least, settled = _least_lives(context, "restarted_life", factored)
    return least if least < _SHORTENED * settled else math.inf


def _least_lives(context: Context, name: str, factored: bool) -> tuple[float, float]:
    """The life `name` and that on the settled path, each at the fibre or node where it is least."""
    if context.peek("from_nodes"):
        lives = context.peek("nodes").findings.lives_from_new
        return lives[name, factored], lives["life", factored]
    try:
        fibres = _fibres(context, factored)
        return min(each.peek(name) for each in fibres), min(each.peek("life") for each in fibres)
    except Problem:
        return math.inf, math.inf  # It is reported where a requirement meets it.


def _fibres(context: Context, factored: bool) -> list[Context]:
    scale = {"load_scale": context.peek("required_load_factor")} if factored else {}
    return [context.trial(fibre | scale) if fibre or scale else context for fibre in each_fibre(context)]


def waiting_factor(context: Context) -> float:
    """The least of `waited_life` over `life`: under the loads, and under the required `safety_load`."""
    cases = (False, True) if context.goals_on("safety_load") else (False,)
    lives = (_least_lives(context, "waited_life", factored) for factored in cases)
    return min((waited / life for waited, life in lives if 0 < life < math.inf), default=1.0)


def waited_life(context: Context) -> Value:
    """The life if a load with the count n is missing for the first 1/n repetitions, at one place or at many nodes."""
    counts, elapsed = np.asarray(context.peek("applied_cycles")), 0.0
    left, lives = np.array(1.0), np.array(math.inf)
    for count in sorted(_rare_extremes(context), reverse=True):
        life = context.trial({"applied_cycles": np.where(counts < 2 * count, 0.0, counts)}).peek("life")
        with np.errstate(all="ignore"):
            used = np.divide(1 / count - elapsed, life)
            lives = np.fmin(lives, np.where(used >= left, elapsed + left * life, math.inf))
        elapsed, left = 1 / count, np.maximum(left - used, 0.0)
        if not left.any():
            break
    settled = context.peek("life")
    with np.errstate(all="ignore"):
        lives = np.fmin(lives, elapsed + left * settled)
    return lives if lives.ndim else float(lives)


def _rare_extremes(context: Context) -> Iterator[float]:
    """The counts below 1 of loads that reach beyond all commoner ones. Each stands for those up to twice as common."""
    if context.peek("load_form") == "history":
        return  # Its half cycles are not rare.
    amplitude, mean, by_node = np.broadcast_arrays(*map(context.peek, (*driving_names(context), "applied_cycles")))
    counts = np.atleast_2d(by_node)[0]
    order = np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]
    reaches = np.maximum.accumulate(np.vstack([amplitude + mean, amplitude - mean])[:, order], axis=1)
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
    as_new = {"life": life, "damage_sum": context.peek("damage_limit") / life if life else math.inf}
    if life < math.inf and any(context.trial(as_new).margin(goal).unmet for goal in goals):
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
