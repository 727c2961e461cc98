"""The procedures that give a check's probability of failure and its design point."""

from collections.abc import Iterator

from checker.methods.loads.step import least_with_step
from checker.methods.probability.limit_state import FACTOR, factor_at
from checker.methods.probability.study import Study, failing_site, study_of
from checker.numerics.distributions import normal_tail
from checker.plugin import Context, Problem, Worked

_OF_THE_PRELOAD = ("preload", "tightening_torque", "nut_factor")
_TELLING_FACTOR = 0.98
"""On a slope of 5, this takes a tenth off the life."""
_TELLING_LIFE = 0.9


def first_order(context: Context) -> Worked:
    study = study_of(context)
    _remarks(context, study)
    _warn_of_the_step(context, study)
    _test_a_new_part(context, study)
    return Worked(study.result.points[0].index, note="The distance to the design point, in standard deviations.")


def sampled(context: Context) -> dict[str, Worked]:
    study = study_of(context)
    _test_a_new_part(context, study)
    result = study.result
    note = f"{result.failures:,} of {context.get('samples'):,.0f} samples drawn about the design point do not hold"
    return {
        "failure_probability": Worked(result.probability, note=f"{note}; each is weighted by how likely it is."),
        "sampling_error": Worked(
            result.error / result.probability, note="One standard deviation of the estimate, at most."
        ),
    }


def what_scatters(context: Context) -> dict[str, bool]:
    acting = _acting(study_of(context))
    return {
        "strength_scatters": "strength" in acting,
        "load_scatters": "load" in acting,
        "preload_scatters": not acting.isdisjoint(_OF_THE_PRELOAD),
    }


def _acting(study: Study) -> set[str]:
    """The roles and the fields of the variables that have an effect."""
    variations = study.state.variations
    acting = ((variable, fields) for variable, fields in variations.variables.items() if variable.key not in study.idle)
    return {word for variable, fields in acting for word in (variations.role(variable), *fields)}


def at_the_design_point(context: Context) -> Worked:
    state, result, _, _ = study_of(context)
    site = failing_site(state.at(result.points[0].u), result.points[0])
    state.variations.show(site, FACTOR)
    where = f", at {site.label}" * bool(site.label)
    return Worked(factor_at(site), note=f"The check again, with each random input at the design point{where}.")


def _warn_of_the_step(context: Context, study: Study) -> None:
    """The step between blocks may be harmless at the means, and yet decide where the part fails."""
    for point in study.result.points if context.peek("step_left_out") else ():
        try:
            factor = least_with_step(FACTOR, failing_site(study.state.at(point.u), point).context)
        except Problem:
            factor = 0.0  # The step lies beyond what the method can judge.
        if factor < _TELLING_FACTOR:
            message = (
                "going from the highest load of the `blocks` to the lowest is a cycle that is not listed, and where the"
                " part is likeliest to fail it matters: the probability of failure is too low"
            )
            context.warn("step-between-blocks", message, fix="list it in `blocks`, as often as it comes")
            return


def _test_a_new_part(context: Context, study: Study) -> None:
    """The loops before an overload may be harmless at the means, and yet crack a part that is likelier than allowed."""
    if not context.peek("settles_after_overload"):
        return
    index = max(_required_indices(context, study), default=0.0)
    for point in (point for point in study.result.points if point.index > index > 0):
        try:
            site = failing_site(study.state.at(point.u * index / point.index), point).context
            telling = min(site.peek("design_life"), _TELLING_LIFE * site.peek("life"))
            cracks_early = site.peek("restarted_life") < telling
        except Problem:
            continue  # The samples account for values that cannot be judged.
        if cracks_early:
            message = (
                "the probability takes every cycle as coming after the overload that lowers its mean stress: with those"
                " that can come before it in a new part, failure is likelier than the requirement allows"
            )
            fix = "give `blocks` with the overload first if it does come first; otherwise check the rest on its own"
            if context.peek("load_form") == "blocks":
                raise Problem("late-overload", message, fix=fix)
            context.warn("late-overload", message, fix=fix)
            return


def _required_indices(context: Context, study: Study) -> Iterator[float]:
    from statistics import NormalDist

    for goal in study.state.variations.goals:
        if goal.name in ("reliability_index", "reliability_index_bound", "form_index") and not goal.at_most:
            yield context.limit(goal)
        elif goal.name in ("failure_probability", "failure_probability_bound") and 0 < context.limit(goal) < 1:
            yield -NormalDist().inv_cdf(context.limit(goal))


def _remarks(context: Context, study: Study) -> None:
    result, variations = study.result, study.state.variations
    # A material serves many methods, so it may have constants to spare, as long as some strength does scatter.
    may_be_spare = "strength" in _acting(study)
    for variable, fields in variations.variables.items():
        if variable.key in study.idle and may_be_spare and all(map(variations.in_material, fields)):
            context.tell(f"The scatter of `{variable.label}` has no effect on this check's probability of failure.")
        elif variable.key in study.idle:
            message = f"the scatter of `{variable.label}` has no effect on the probability of failure"
            fix = "make `random` the value that this check uses in its place, or leave `random` out"
            context.warn("idle-scatter", message, variable.place, fix)
    for name, lost, place in variations.no_longer_random():
        what, how = "one", "write the new value as `random(…)` too"
        if lost != name:
            what, how = f"an inherited `{lost}`", f"give `{lost}` again, as `random(…)`"
        message = f"a fixed `{name}` replaces {what} that is `random`, so the probability leaves that scatter out"
        fix = f"{how}; if it is exact, take `random` out of the value that it replaces"
        context.warn("lost-scatter", message, place, fix)
    if result.lost is not None:
        cause = study.state.problem_at(result.lost)
        context.tell(
            f"Samples that could not be evaluated count as failures, and make up {result.unevaluated:.2g} of the"
            f" probability{f': {cause.message}' if cause else ''}."
        )
    for goal in variations.goals:
        if goal.name == "form_index" and not goal.at_most:
            limit = context.limit(goal)
            if result.points[0].index >= limit and result.probability > 2 * result.error + normal_tail(-limit):
                message = f"`{goal.text}` holds, but sampling shows that FORM is on the unsafe side here"
                context.warn("form-unsafe", message, goal.require.name.place, "require `reliability_index` instead")
