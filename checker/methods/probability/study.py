"""Runs the analysis of a check, and refuses a result that cannot be trusted."""

from typing import NamedTuple

import numpy as np

from checker.methods.probability.limit_state import FACTOR, CheckState, factor_at
from checker.numerics.reliability import DesignPoint, Floats, NoDesignPoint, Reliability, analyse
from checker.plugin import Context, Problem, Site, Variation

_LARGEST_ERROR = 0.25
_NEGLIGIBLE_SHARE, _NEGLIGIBLE = 0.05, 1e-9
_MOST_NODE_TRIALS = 2e8
_SURE = 1 - 1e-15
"""A probability of 1 has no index."""


class Study(NamedTuple):
    """The `result` for a check. `idle` are the keys of the variables that were seen to have no effect.

    `sites` has the label of the site that fails at each design point.
    """

    state: CheckState
    result: Reliability
    idle: frozenset[str]
    sites: list[str]


def study_of(context: Context) -> Study:
    """Each site of a check, and its exhibits, share one study."""
    state = CheckState(context)
    if (identity := state.variations.identity) is None:
        message = "a probability of failure belongs to the whole check: it has no value in a trial or at one node"
        raise Problem("probability", message)
    if not state.keys:
        fix = "state what scatters, as in `ultimate = random(normal, mean = 700 MPa, cov = 5 %)`"
        raise Problem("probability", "no input of this check is `random`, so it has no probability of failure", fix=fix)
    context.get(FACTOR)
    samples = int(context.peek("samples"))
    if (nodes := context.peek("from_nodes") and context.attempt("node_count")) and nodes * samples > _MOST_NODE_TRIALS:
        message = f"each of {samples:,} samples would judge all {nodes:,} nodes, which takes too long"
        raise Problem("limit", message, fix="export the nodes of the highly stressed regions, or give fewer `samples`")
    return Study(state, *context.once(("probability", identity), lambda: _studied(context, state, samples)))


def failing_site(variation: Variation, point: DesignPoint) -> Site:
    return min([site for site in variation.sites if site.label == point.place] or variation.sites, key=factor_at)


def _studied(context: Context, state: CheckState, samples: int) -> tuple[Reliability, frozenset[str], list[str]]:
    try:
        result = analyse(state, len(state.keys), samples)
    except NoDesignPoint as miss:
        raise _without_design_point(state, miss) from None
    if result.lost is not None and result.unevaluated > max(_NEGLIGIBLE_SHARE * result.probability, _NEGLIGIBLE):
        message = f"with a probability of {result.unevaluated:.2g}, the random inputs take values that cannot be judged"
        raise _unevaluated(state, result.lost, f"{message}, against {result.probability:.2g} for all that do not hold")
    if not result.error <= _LARGEST_ERROR * result.probability or result.probability == 0:
        share = f"{100 * result.error / result.probability:.0f} %" if result.probability else "unknown"
        message = f"the sampling has not converged: after {samples:,} samples its error is {share}"
        raise Problem("no-convergence", message, context.place("samples"), "give more `samples`")
    result = result._replace(probability=min(result.probability, _SURE))
    sites = [failing_site(state.at(point.u), point).label for point in result.points]
    return result, _idle(state, result), sites


def _idle(state: CheckState, result: Reliability) -> frozenset[str]:
    """A variable without a share may still act further out, as a residual stress of zero mean does."""
    unshared = np.flatnonzero(np.all([np.abs(point.alpha) < 1e-6 for point in result.points], axis=0))
    if not len(unshared):
        return frozenset()
    u, steps = result.points[0].u, 3 * np.eye(len(state.keys))[unshared]
    margins = state.margins(np.vstack([u, u + steps, u - steps]), None)
    acts = (np.abs(margins[1:] - margins[0]) > 1e-8).reshape(2, -1).any(axis=0)
    return frozenset(state.keys[at] for at in unshared[~acts])


def _without_design_point(state: CheckState, miss: NoDesignPoint) -> Problem:
    if miss.reason == "blocked":
        return _unevaluated(state, miss.u, "the search for the likeliest failure met values that cannot be judged")
    if miss.u.any() and state.fails(np.zeros((1, len(miss.u))))[0] == 1:
        message = "the part fails with each `random` input at its median, and no values were found at which it holds"
        return Problem("no-convergence", message, fix="require `safety_load` first, and make the part stronger")
    if miss.reason == "wandered" or (miss.u.any() and _fails_nearby(state, miss.u)):
        message = f"the search for the likeliest failure did not converge; it ended {_where(state, miss.u)}"
        fix = (
            "a resonance may be sharp there, or a rule may jump, as a table in steps does: fix that input at its worst"
        )
        return Problem("no-convergence", message, fix=fix)
    if not miss.u.any():
        message = "the factor of safety does not change with any `random` input, so there is no likeliest failure"
        return Problem("no-convergence", message, fix="make an input `random` that this method takes into account")
    message = "no values of the `random` inputs were found that bring the factor of safety to 1"
    fix = "with bounded or very narrow scatter, require `safety_load` with each input at its worst instead"
    return Problem("no-convergence", f"{message}: the search ended {_where(state, miss.u)}", fix=fix)


def _fails_nearby(state: CheckState, u: Floats) -> bool:
    """Whether the search has ended at or behind a step, where the factor jumps past 1."""
    return bool((state.fails(np.outer((1.0, 1.05), u)) == 1).any())


def _unevaluated(state: CheckState, u: Floats, message: str) -> Problem:
    cause = state.problem_at(u)
    fix = "choose distributions that keep within the range, such as `lognormal`, or tie inputs together by one `let`"
    said = f"{message}: {_where(state, u)}" + (f", {cause.message}" if cause else "")
    return Problem("unevaluated-samples", said, cause.place if cause else None, fix)


def _where(state: CheckState, u: Floats) -> str:
    """The variables that are furthest from their medians at a point."""
    said = []
    for variable, value in sorted(zip(state.variations.variables, u, strict=True), key=lambda pair: -abs(pair[1]))[:3]:
        if abs(value) > max(0.3 * np.abs(u).max(), 0.05):
            said.append(f"`{variable.label}` {abs(value):.1f} deviations {'up' if value > 0 else 'down'}")
    return f"with {' and '.join(said)}" if said else "at the medians"
