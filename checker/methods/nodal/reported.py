"""A node that the sheet works in full."""

from dataclasses import dataclass

from checker.methods.nodal.cases import Superposition
from checker.methods.nodal.findings import Findings
from checker.methods.nodal.nodes import Nodes
from checker.plugin import Context, LoadSet, Operand, Problem, Swing, Worked

REDUCED_TO = {
    "abs_max_principal": "the principal stress of largest size",
    "signed_von_mises": "the von Mises stress, with the sign of the principal stress of largest size",
    "critical_plane": "the normal stress on the plane of most damage",
}


@dataclass(frozen=True, eq=False, kw_only=True)
class ReportedNode(Nodes):
    """The node in one `row` of the model, with what the survey found. `remarks` came from reading the factors."""

    row: int
    model: Superposition
    findings: Findings
    remarks: tuple[Problem | str, ...]

    def load_set(self, context: Context) -> LoadSet:
        self._introduce(context)
        return self._lone_cycles(context) if self.reduction and self.factors.lone else super().load_set(context)

    def _introduce(self, context: Context) -> None:
        """Puts on the sheet which node this is, and how its stresses came about."""
        findings, kind = self.findings, self.model.first.sites.kind
        context.get("critical_node")
        context.remarks += [*self.remarks, *findings.warnings]
        for case in self.model.cases:
            for warning in case.stresses.warnings:
                context.warn("data-file", warning, case.term.place)
        rows = len(self.model.first.tensors)
        several = f", in {rows:,} rows of which each {kind}'s worst governs" if rows > findings.node_count else ""
        failing = "" if findings.failing is None else f" Of them, {findings.failing:,} fail a requirement."
        context.tell(f"Every {kind} was judged: {findings.node_count:,} in all{several}.{failing}")
        if self.reduction is None:
            return
        factors, reduced = self.factors, REDUCED_TO[context.get("reduction")]
        if factors.lone:
            context.tell(f"Each tensor is reduced once, to {reduced}, and multiplied by the factor in time.")
        else:
            cycles = "Each period is one cycle, between its extremes." if factors.waves else ""
            context.tell(f"The load cases are added up at each instant, and reduced to {reduced}. {cycles}".strip())
        if self.normals is not None:
            context.get("node_plane")

    def _lone_cycles(self, context: Context) -> LoadSet:
        """The factor's cycles times the node's reduced stress."""
        factors, stress = self.factors, context.get("node_stress")
        signal = self.model.cases[0].term.signal
        if factors.form not in ("cycle", "steady"):
            assert signal is not None
            scaled = signal.mapped(stress, 0.0)
            return scaled.together({"stress": scaled}, context)
        amplitude, mean = abs(factors.swing[0]), factors.swing[1]
        alternating = Worked(
            abs(stress) * amplitude,
            "abs(node_stress) * factor_amplitude" if stress < 0 else "node_stress * factor_amplitude",
            (Operand(name="factor_amplitude", symbol="f_a", value=amplitude),),
        )
        midrange = Worked(
            stress * mean + 0.0, "node_stress * factor_mean", (Operand(name="factor_mean", symbol="f_m", value=mean),)
        )
        return LoadSet(factors.form, factors.counts, {"stress": Swing(alternating, midrange)})
