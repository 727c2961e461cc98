"""What the survey of all nodes found, and what a node on the sheet says of it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from checker.methods.nodal import overview
from checker.methods.nodal.assessing import Columns, Job, goals_by_node, views
from checker.methods.nodal.cases import Superposition
from checker.methods.nodal.nodes import Nodes
from checker.plugin import Context, Exhibit, LoadSet, Problem, Swing, Term, Worked

_TIE_MATTERS_FROM = 0.5
"""Of the model's peak stress. A smaller tie is an error only where a bound on that node's damage could govern."""
_NODES_LOOKED_AT = 64
_NODES_SEARCHED = 8
_USE_PLANES = "use `reduction = critical_plane`"
REDUCED_TO = {
    "abs_max_principal": "the principal stress of largest size",
    "signed_von_mises": "the von Mises stress, with the sign of the principal stress of largest size",
    "critical_plane": "the normal stress on the plane of most damage",
}


class Findings(NamedTuple):
    """`deciding` holds the critical row, then each requirement's worst, each with the column that it is worst in."""

    deciding: tuple[tuple[int, str], ...]
    node_count: int
    failing: int | None
    warnings: tuple[Problem, ...]
    exhibits: tuple[Exhibit, ...]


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
    shown = overview.Overview(context, job, sites, columns, worst_rows, failing[nodes] if goals else None)
    return Findings(
        tuple(deciding), len(worst_rows), int(failing.sum()) if goals else None, tuple(warnings), shown.exhibits()
    )


def _doubts(context: Context, model: Superposition, job: Job, columns: Columns, deciding: list[int]) -> list[Problem]:
    """Raises where the sign of the reduction could decide the check, and warns where it only colours the picture."""
    sites, tied, place = model.first.sites, columns["tied"], context.place("reduction")
    worst, scale = int(tied.argmax()), context.peek("overall_load_factor")
    large = tied[worst] > 0 and tied[worst] * scale >= _TIE_MATTERS_FROM * columns["nominal_peak"].max()
    tie = "the largest tension and compression nearly tie"
    if (row := next((row for row in deciding if tied[row]), worst if large else None)) is not None:
        message = (
            f"at {sites.name(row)}, {tie}, so the sign of `{job.reduction}` may jump and cycles may vanish; "
            "`critical_plane` has no such fault"
        )
        raise Problem("tied-principals", message, place, _USE_PLANES)
    warnings = []
    if count := int(np.count_nonzero(tied)):
        message = (
            f"{tie} at {count:,} lightly stressed of {len(tied):,} places, such as {sites.name(worst)}; "
            "their results are safe bounds, and none of them governs"
        )
        warnings.append(Problem("tied-principals", message, place, _USE_PLANES))
    return warnings + _hidden_cycles(context, model, job, columns, deciding)


def _hidden_cycles(
    context: Context, model: Superposition, job: Job, columns: Columns, deciding: list[int]
) -> list[Problem]:
    """Looks closely at the nodes whose stress changes most. Raises where the cycles hidden there would govern."""
    rows = np.union1d(np.argsort(columns["change"])[-_NODES_LOOKED_AT:], deciding)
    nodes = Nodes(model.tensors(rows.tolist()), job.factors, job.reduction)
    rows = rows[nodes.hides_cycles() & (columns["tied"][rows] == 0)]
    rows = rows[np.argsort(-columns["change"][rows])][:_NODES_SEARCHED]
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


class Spot(NamedTuple):
    """A row that is worked in full. `remarks` came from reading the factors."""

    row: int
    model: Superposition
    findings: Findings
    remarks: tuple[Problem | str, ...]

    def introduce(self, context: Context) -> None:
        """Puts on the sheet which node this is, and how its stresses came about."""
        nodes, findings, kind = context.get("nodes"), self.findings, self.model.first.sites.kind
        context.get("critical_node")
        context.remarks += [*self.remarks, *findings.warnings]
        for case in self.model.cases:
            for warning in case.stresses.warnings:
                context.warn("data-file", warning, case.term.place)
        rows = len(self.model.first.tensors)
        several = f", in {rows:,} rows of which each {kind}'s worst governs" if rows > findings.node_count else ""
        failing = "" if findings.failing is None else f" Of them, {findings.failing:,} fail a requirement."
        context.tell(f"Every {kind} was judged: {findings.node_count:,} in all{several}.{failing}")
        if nodes.reduction is None:
            return
        factors, reduced = nodes.factors, REDUCED_TO[context.get("reduction")]
        if factors.lone:
            context.tell(f"Each tensor is reduced once, to {reduced}, and multiplied by the factor in time.")
        else:
            cycles = "Each period is one cycle, between its extremes." if factors.waves else ""
            context.tell(f"The load cases are added up at each instant, and reduced to {reduced}. {cycles}".strip())
        if nodes.normals is not None:
            context.get("node_plane")

    def lone_cycles(self, context: Context) -> LoadSet:
        """The factor's cycles times the node's reduced stress."""
        factors, stress = context.get("nodes").factors, context.get("node_stress")
        signal = self.model.cases[0].term.signal
        if factors.form not in ("cycle", "steady"):
            assert signal is not None
            scaled = signal.mapped(stress, 0.0)
            return scaled.together({"stress": scaled}, context)
        amplitude, mean = abs(factors.swing[0]), factors.swing[1]
        alternating = Worked(
            abs(stress) * amplitude,
            "abs(node_stress) * factor_amplitude" if stress < 0 else "node_stress * factor_amplitude",
            (Term(name="factor_amplitude", symbol="f_a", value=amplitude),),
        )
        midrange = Worked(
            stress * mean + 0.0, "node_stress * factor_mean", (Term(name="factor_mean", symbol="f_m", value=mean),)
        )
        return LoadSet(factors.form, factors.counts, {"stress": Swing(alternating, midrange)})
