"""Reads a loading's model, and narrows it to the nodes that the check's component stands for."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from checker.methods.nodal.cases import Superposition, read_model
from checker.methods.nodal.factors import Factors, factors_of, factors_of_instants
from checker.methods.nodal.load import LoadTerm
from checker.methods.nodal.nodes import Nodes
from checker.methods.nodal.planes import VALUES_AT_ONCE
from checker.methods.regions.coverage import NodeCoverage
from checker.methods.regions.marking import inner_rows, marked
from checker.methods.regions.selecting import Candidates, Selection, select
from checker.methods.regions.unwritten import UnwrittenNodes
from checker.numerics.tensors import COMPONENTS, Floats
from checker.plugin import Context
from checker.readers.fe.results import Integers

_OF_THE_LOAD_CASE = tuple(
    f"node_{name}" for name in (*COMPONENTS, "principal_max", "principal_min", "von_mises", "stress")
)


def loading_of(context: Context, terms: Sequence[LoadTerm], with_mesh: bool) -> tuple[Superposition, Factors]:
    """The whole model, and how its load cases vary in time."""
    model = read_model(context, terms, with_mesh)
    lengths = {len(case.instants): case.term for case in model.cases if case.instants}
    if not lengths:
        return model, factors_of(context, terms)
    factors, samples = factors_of_instants(context, terms, lengths)
    return model._replace(samples=samples), factors


def chosen_nodes(context: Context, model: Superposition, factors: Factors) -> tuple[Superposition, Selection]:
    """The nodes to judge, and what is left out. The run learns which nodes this check covers."""
    whole, file = model.first, model.cases[0].term.case.file.shown
    unwritten = UnwrittenNodes(context, whole, file)
    candidates = Candidates(
        whole.sites,
        lambda area: marked(context, area, whole, file),
        partial(inner_rows, context, whole, file),
        partial(_peaks, model, factors),
        f"no node of {file}",
        unwritten.lie_in,
    )
    selection, place = select(context, candidates), context.place("region")
    context.remarks += unwritten.warnings()
    fatigue = bool(context.peek("fatigue_method"))
    faces = frozenset(model.lone_faces) or whole.faces
    context.hand_back(
        NodeCoverage(context.check_id, file, whole.sha256, whole.sites, selection.covered, place, fatigue, faces)
    )
    return model if selection.judged is None else model.at(selection.judged), selection


def warn_of_unscaled_limits(context: Context, factors: Factors) -> None:
    """A limit on the load case's own stress would hold at any load."""
    goals = [goal for name in _OF_THE_LOAD_CASE for goal in context.goals_on(name)]
    if goals and factors.lone and (factors.outer.min() < 0 or factors.outer.max() != 1):
        message = f"`{goals[0].name}` is the load case's stress for a factor of 1, and not the loading's"
        context.warn("requirement", f"{message}: require `peak_stress` or `nominal_peak`")


def _peaks(model: Superposition, factors: Factors, rows: Integers) -> Floats:
    step = max(VALUES_AT_ONCE // factors.outer.shape[1], 1)
    blocks = (rows[start : start + step] for start in range(0, len(rows), step))
    return np.concatenate([Nodes(model.tensors(block), factors, None).peak for block in blocks])
