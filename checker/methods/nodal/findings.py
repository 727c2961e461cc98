"""What the survey of all nodes found."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from checker.methods.nodal import overview
from checker.methods.nodal.assessing import FROM_NEW, Columns, Job, goals_by_node, views
from checker.methods.nodal.cases import Superposition
from checker.methods.nodal.colouring import Colouring
from checker.methods.nodal.nodes import Nodes
from checker.methods.nodal.shear import shear_excess
from checker.numerics.hidden_cycles import HIDES_FROM
from checker.plugin import Context, Exhibit, Problem

TIE_MATTERS_FROM = 0.5
"""Of the model's peak stress. A smaller tie is an error only where a bound on that node's damage could govern."""
NODES_LOOKED_AT = 64
_NODES_SEARCHED = 32
CHANGE_MATTERS_FROM = 1 / 3
"""Of the critical node's range. A smaller cycle does not govern, even at a high mean stress."""
_USE_PLANES = "use `reduction = critical_plane`"


class Findings(NamedTuple):
    """`deciding` holds the critical row, then each requirement's worst, each with the column that it is worst in.
    `cleared` counts the nodes that a bound cleared. `maps` stand in where there is no mesh to take the `colouring`.
    `lives_from_new` are the least of each column in `FROM_NEW`.
    """

    deciding: tuple[tuple[int, str], ...]
    node_count: int
    failing: int | None
    warnings: tuple[Problem, ...]
    exhibits: tuple[Exhibit, ...]
    shear_excess: float
    cleared: int
    maps: tuple[Exhibit, ...]
    colouring: Colouring
    lives_from_new: dict[tuple[str, bool], float] | None = None


def findings_of(context: Context, model: Superposition, job: Job, columns: Columns) -> Findings:
    sites, goals = model.first.sites, goals_by_node(context)
    ranked = np.lexsort((-columns["nominal_peak"], -columns["severity"], columns["life"]))
    deciding = [(int(ranked[0]), "life")]
    for column in (f"shortfall {number}" for number, _ in goals):
        deciding.append((int(ranked[columns[column][ranked].argmax()]), column))
    fails: NDArray[np.bool_] = np.zeros(len(ranked), bool)
    for number, _ in goals:
        fails |= columns[f"unmet {number}"].astype(bool)
    nodes = sites.distinct()
    worst_rows = ranked[np.sort(np.unique(nodes[ranked], return_index=True)[1])]
    failing = np.bincount(nodes, fails) > 0
    warnings = _doubts(context, model, job, columns, [row for row, _ in deciding]) if "tied" in columns else []
    warnings += _beyond_ultimate(context, model, columns["nominal_peak"], int(ranked[0]))
    shown = overview.Overview(context, job, sites, columns, worst_rows, failing[nodes] if goals else None)
    excess = shear_excess(model, job.factors) if job.reduction else 1.0
    count = int(failing.sum()) if goals else None
    cleared = len(worst_rows) - len(np.unique(nodes[~shown.cleared]))
    pictured = tuple(shown.maps()), shown.colouring()
    lives = {key: float(np.min(columns.get(name, np.inf))) for key, name in FROM_NEW.items()}
    return Findings(
        tuple(deciding), len(worst_rows), count, tuple(warnings), shown.exhibits(), excess, cleared, *pictured, lives
    )


def _beyond_ultimate(
    context: Context, model: Superposition, peaks: NDArray[np.float64], critical: int
) -> list[Problem]:
    """The rules warn of the critical node alone, and under strain-life that need not have the highest stress."""
    ultimate = context.attempt("ultimate") if context.peek("method") == "strain_life" else None
    if ultimate is None or not peaks[critical] < ultimate <= peaks.max():
        return []
    message = (
        f"the elastic stress at {model.first.sites.name(int(peaks.argmax()))} passes `ultimate`: the notch rule holds"
        " only while the section around the node stays elastic, which was not checked"
    )
    return [Problem("beyond-ultimate", message, context.place("stress"))]


def _doubts(context: Context, model: Superposition, job: Job, columns: Columns, deciding: list[int]) -> list[Problem]:
    """Raises where the sign of the reduction could decide the check, and warns where it only colours the picture."""
    sites, tied, place = model.first.sites, columns["tied"], context.place("reduction")
    worst, scale = int(tied.argmax()), context.peek("overall_load_factor")
    large = tied[worst] > 0 and tied[worst] * scale >= TIE_MATTERS_FROM * columns["nominal_peak"].max()
    tie = "the largest tension and compression nearly tie"
    if (row := next((row for row in deciding if tied[row]), worst if large else None)) is not None:
        message = (
            f"at {sites.name(row)}, {tie}, so the sign of `{job.reduction}` may jump and cycles may vanish; "
            "`critical_plane` has no such fault"
        )
        raise Problem("tied-principals", message, place, _USE_PLANES)
    warnings = []
    if count := int(np.count_nonzero(tied)):
        worked = len(tied) - np.count_nonzero(columns.get("cleared", 0))
        message = (
            f"{tie} at {count:,} lightly stressed of {worked:,} places, such as {sites.name(worst)}; "
            "their results are safe bounds, and none of them governs"
        )
        warnings.append(Problem("tied-principals", message, place, _USE_PLANES))
    return warnings + _hidden_cycles(context, model, job, columns, deciding)


def _hidden_cycles(
    context: Context, model: Superposition, job: Job, columns: Columns, deciding: list[int]
) -> list[Problem]:
    """Judges the nodes that hide cycles on their planes. Raises where one would govern, or there are too many."""
    change, shown = columns["change"], columns["shown"]
    rows = np.union1d(np.argsort(change)[-NODES_LOOKED_AT:], deciding)
    rows = rows[Nodes(model.tensors(rows.tolist()), job.factors, job.reduction).hides_cycles()]
    rows = np.union1d(rows, np.flatnonzero(change > HIDES_FROM * shown))
    rows = rows[(columns["tied"][rows] == 0) & (change[rows] > CHANGE_MATTERS_FROM * shown[deciding[0]])]
    if len(rows) > _NODES_SEARCHED:
        where = (
            f"at {len(rows):,} highly stressed places, such as {model.first.sites.name(rows[change[rows].argmax()])}"
        )
        message = f"{where}, the principal directions turn, and `{job.reduction}` hides cycles"
        raise Problem("turning-principals", message, context.place("reduction"), _USE_PLANES)
    on_planes = job._replace(reduction="critical_plane", wanted=())
    critical, problems = (columns["life"][deciding[0]], -columns["severity"][deciding[0]]), []
    for row in rows.tolist():
        node = Nodes(model.tensors([row]), job.factors, "critical_plane", in_order=job.in_order)
        found = views(on_planes, context, node)[0][1]
        message = f"at {model.first.sites.name(row)}, the principal directions turn, and `{job.reduction}` hides cycles"
        if (found["life"][0], -found["severity"][0]) < critical:
            message += ": on its critical plane, that node is worse than any that the reduction shows"
            raise Problem("turning-principals", message, context.place("reduction"), _USE_PLANES)
        if found["severity"][0] > columns["severity"][deciding[0]] / 2:
            problems.append(Problem("turning-principals", message, context.place("reduction"), _USE_PLANES))
    return problems[:1]
