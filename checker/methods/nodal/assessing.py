"""Judges a share of the nodes by the check's rules. This is the work that is spread over processes or a cluster."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import reduce
from typing import NamedTuple

import numpy as np

from checker.methods.histories.other_planes import OF_SHEAR
from checker.methods.nodal.factors import Factors
from checker.methods.nodal.load import NodalLoad
from checker.methods.nodal.nodes import ON_A_PLANE, Nodes
from checker.methods.nodal.planes import VALUES_AT_ONCE, Aim, by_cycle, largest, principal_planes, searched_planes
from checker.methods.nodal.shear import on_worst_slips
from checker.numerics.tensors import Floats
from checker.plugin import Context, Goal, Missing, PortableScope, Problem

Columns = dict[str, Floats]
"""A value for each node, by name. Beside the names of rules, `severity` ranks nodes of equal life; `tied`, `change` and
`shown` say where a signed reduction is in doubt; and each requirement has its `value`, `shortfall` and `unmet`."""

OF_ALL_NODES = (
    *("critical_node", "node_count", "failing_share", "instant_count", "toe_length", "toe_points"),
    *("outside_count", "inner_count", "excluded_count", "excluded_peak"),
)
FROM_NEW = {
    (name, factored): f"life from new: {name}{', factored' * factored}"
    for name in ("restarted_life", "waited_life", "life")
    for factored in (False, True)
}
"""The columns of strain-life for a new part and a settled one: under the loads, and at the required `safety_load`."""
_MOST_NODES_AT_ONCE = 2**14
_SLIPS_A_NODE = 1024
_SOUGHT = ("safety_load", "safety_stress")
_NEED_NO_OTHER_PLANE = (
    *_SOUGHT,
    *("life", "life_time", "damage", "damage_sum", "direct_damage", "safety_life"),
    *("safety_yield", "peak_stress", "nominal_peak", "local_peak"),
)
_RISE_WITH_THE_STRESS = ("equivalent_amplitude", "local_max", "utilisation")
_JUST_BELOW = 0.999
_LEAST_SCALE = 1e-3


class Job(NamedTuple):
    """All that a worker needs but the tensors. `ranking` is the rule that settles equal lives.

    `wanted` are further results, for a field.
    """

    check: PortableScope
    factors: Factors
    reduction: str | None
    ranking: str
    in_order: bool
    wanted: tuple[str, ...] = ()

    @property
    def has_life(self) -> bool:
        """Whether life ranks the nodes. A method that takes the whole tensor ranks them by `ranking` alone."""
        return self.reduction is not None

    @property
    def searches(self) -> bool:
        """Whether each node is judged on many planes."""
        return self.reduction == "findley" or (self.reduction == "critical_plane" and not self.factors.lone)

    @property
    def nodes_at_once(self) -> int:
        if self.in_order:
            return 1
        width = self.factors.width
        if self.searches:
            width *= 8
        if self.reduction == "findley" and not self.factors.lone:
            width = max(width, _SLIPS_A_NODE)
        return min(max(VALUES_AT_ONCE // width, 1), _MOST_NODES_AT_ONCE)


class NodeProblem(Exception):
    """A problem that only some nodes have. `row` is the first of them."""

    def __init__(self, problem: Problem, row: int) -> None:
        super().__init__(problem, row)
        self.problem, self.row = problem, row


def assess(job: Job, task: tuple[int, Floats]) -> Columns:
    """Judges one share of the nodes. `task` holds the number of the first row, and the tensors."""
    first, tensors = task
    with job.check.opened() as root:
        context, step = root.trial({"stress": NodalLoad(())}), job.nodes_at_once
        nodes = Nodes(tensors, job.factors, job.reduction, in_order=job.in_order)
        return joined(
            [_naming(job, context, nodes.part(slice(at, at + step)), first + at) for at in range(0, len(nodes), step)]
        )


def joined(parts: Sequence[Columns]) -> Columns:
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def goals_by_node(context: Context) -> list[tuple[int, Goal]]:
    return [(number, goal) for number, goal in enumerate(context.goals) if goal.name not in OF_ALL_NODES]


def try_goals(context: Context) -> None:
    """Works out what the requirements need of a node, as far as that can be done."""
    for _, goal in goals_by_node(context):
        with suppress(Problem):
            context.sides(goal)


def _naming(job: Job, context: Context, nodes: Nodes, first: int) -> Columns:
    """Halves a block that has a problem until the node is found."""
    try:
        return reduce(_merged, (columns for _, columns in views(job, context, nodes)))
    except Missing:
        raise
    except Problem as problem:
        if len(nodes) == 1:
            raise NodeProblem(problem, first) from None
    half = len(nodes) // 2
    halves = ((nodes.part(slice(half)), first), (nodes.part(slice(half, None)), first + half))
    return joined([_naming(job, context, part, start) for part, start in halves])


def views(job: Job, context: Context, nodes: Nodes) -> list[tuple[Nodes, Columns]]:
    """The nodes on each plane, or with each sign, that may be their worst, with the results there."""

    def view(turned: Nodes) -> tuple[Nodes, Columns]:
        return turned, columns_of(job, context, turned)

    if job.reduction not in ON_A_PLANE:
        found = [view(nodes)]
        if job.reduction and job.factors.lone and np.any(job.factors.swing[1]):
            turned = replace(nodes, opposite=True)
            if not np.array_equal(turned.signed.signal, found[0][0].signed.signal):
                found.append(view(turned))
        return found
    if not job.searches:
        return [view(replace(nodes, normals=normals)) for normals in principal_planes(nodes)]
    found = [view(searched(context, nodes, Aim()))]
    # The plane that fails first as the loads grow need not be the one of most damage now.
    first, columns = found[0]
    sought = {goal.name: f"value {number}" for number, goal in goals_by_node(context) if goal.name in _SOUGHT}
    if job.factors.form in ("cycle", "steady") or context.peek("method") == "strain_life":
        sought.pop("safety_stress", None)  # It falls with the life.
    found += [view(_failing_first(context, first, factor, columns[column])[0]) for factor, column in sought.items()]
    found += [view(searched(context, nodes, Aim(highest=name))) for name in _peaking_elsewhere(job, context)]
    if "safety_load" in job.wanted:
        # It adds no view, since a field must not change the record.
        with suppress(Problem):
            _, least = _failing_first(context, first, "safety_load", columns["field safety_load"])
            columns["field safety_load"] = least
    return found


def _peaking_elsewhere(job: Job, context: Context) -> list[str]:
    """What a requirement or a weld code limits, and may be highest on a plane that takes little damage."""
    in_weld_notch = context.peek("in_weld_notch")
    swing = "direct_range" if in_weld_notch else "amplitude"
    names = [goal.name for _, goal in goals_by_node(context) if goal.name not in _NEED_NO_OTHER_PLANE]
    if job.reduction == "findley":
        return sorted({OF_SHEAR.get(name, swing) for name in names})
    if in_weld_notch:
        if job.factors.form in ("cycle", "steady"):
            return []
        names.append(swing)
    return sorted({name if name in _RISE_WITH_THE_STRESS else swing for name in names})


def searched(context: Context, nodes: Nodes, aim: Aim) -> Nodes:
    """The nodes on their worst planes."""
    if nodes.reduction == "findley":
        return on_worst_slips(context, nodes, aim)
    return replace(nodes, normals=searched_planes(context, nodes, aim))


def _failing_first(context: Context, nodes: Nodes, factor: str, values: Floats) -> tuple[Nodes, Floats]:
    """The nodes on the planes where a safety `factor` is least, and its values there, from those on their own planes.

    A value is settled once no plane fails just below it.
    """
    values, nodes = values.copy(), nodes.part(np.arange(len(nodes)))
    rows = np.flatnonzero(values > _LEAST_SCALE)
    for is_last in (False, False, True):
        if not len(rows):
            break
        scale = (values[rows] * _JUST_BELOW).clip(max=1 / _LEAST_SCALE)
        turned = searched(context, nodes.part(rows), Aim(factor, None if is_last else scale))
        context.renew_trials()
        found = largest(context.trial({"nodes": turned}).get(factor), len(rows))
        lower = found < values[rows]
        values[rows[lower]] = found[lower]
        for own, other in ((nodes.normals, turned.normals), (nodes.directions, turned.directions)):
            if own is not None and other is not None:
                own[rows[lower]] = other[lower]
        rows = rows[(found < scale) & (found > _LEAST_SCALE)]
    return nodes, values


def columns_of(job: Job, context: Context, nodes: Nodes) -> Columns:
    context.renew_trials()
    trial, count = context.trial({"nodes": nodes}), len(nodes)
    columns = {
        "life": largest(trial.get("life") if job.has_life else np.inf, count),
        "severity": largest(trial.get(job.ranking), count),
        "nominal_peak": largest(trial.get("nominal_peak"), count),
    }
    columns |= goal_columns(context, trial, count)
    trial.enforce_policies(*OF_ALL_NODES)
    if context.peek("method") == "strain_life" and trial.peek("order_matters"):
        columns |= _lives_from_new(trial, count)
    if job.reduction in ("abs_max_principal", "signed_von_mises") and not job.factors.lone:
        columns["tied"], columns["change"] = nodes.signed.tied, nodes.largest_change()
        columns["shown"] = np.ptp(nodes.signed.signal, axis=1)
    return columns | {f"field {name}": _if_possible(context, nodes, name, trial) for name in job.wanted}


def _lives_from_new(trial: Context, count: int) -> Columns:
    """The node that gains most from an overload is seldom the critical one, so every node is tried as new."""
    loaded = [trial]
    if trial.goals_on("safety_load"):
        loaded.append(trial.trial({"load_scale": trial.peek("required_load_factor")}))
    columns = {}
    for (name, factored), column in FROM_NEW.items():
        if factored < len(loaded):
            try:
                columns[column] = largest(loaded[factored].get(name), count)
            except Problem:  # It is reported where a requirement meets it.
                columns[column] = np.full(count, np.inf)
    return columns


def goal_columns(context: Context, trial: Context, count: int) -> Columns:
    """How each requirement stands at each of the `count` nodes of a trial, in its worst cycle."""
    columns = {}
    for number, goal in goals_by_node(context):
        value, limit = np.broadcast_arrays(*(by_cycle(side, count) for side in trial.sides(goal)))
        shortfall = goal.shortfall(value, limit)
        worst = np.arange(count), shortfall.argmax(axis=1)
        columns[f"value {number}"], columns[f"shortfall {number}"] = value[worst], shortfall[worst]
        columns[f"unmet {number}"] = ~goal.holds(value[worst], limit[worst])
    return columns


def _if_possible(context: Context, nodes: Nodes, name: str, trial: Context | None = None) -> Floats:
    """NaN at nodes where it has no value: a field must not change the verdict."""
    try:
        context.renew_trials()
        return largest((trial or context.trial({"nodes": nodes})).get(name), len(nodes))
    except Problem as problem:
        if len(nodes) == 1 or isinstance(problem, Missing):
            return np.full(len(nodes), np.nan)
    half = len(nodes) // 2
    return np.concatenate([_if_possible(context, nodes.part(rows), name) for rows in (slice(half), slice(half, None))])


def worse_of(name: str) -> np.ufunc:
    return np.minimum if name.removeprefix("field ").startswith(("life", "safety_")) else np.maximum


def _merged(first: Columns, second: Columns) -> Columns:
    """Each node's worse results of two views."""
    merged = {}
    for name in first:
        if name.startswith("value "):
            shortfall = name.replace("value", "shortfall")
            merged[name] = np.where(second[shortfall] > first[shortfall], second[name], first[name])
        else:
            merged[name] = worse_of(name)(first[name], second[name])
    return merged
