"""How far the local stresses of a weld, at a toe or in a notch, are from varying in proportion."""

from collections.abc import Iterator

import numpy as np

from checker.methods.nodal.nodes import Nodes
from checker.methods.nodal.planes import VALUES_AT_ONCE
from checker.methods.nodal.reported import ReportedNode
from checker.methods.weld_toes.points import ToePoints
from checker.methods.weld_toes.reported import ReportedPoint
from checker.numerics.tensors import Floats
from checker.plugin import Context, Problem

_ACROSS_AND_SHEAR = [0, 3]


def non_proportional_share(context: Context) -> float:
    """The widest path of the stresses over the longest, among all that is judged: 0 for lines, 1 for a circle."""
    worked = context.peek("nodes")
    if not isinstance(worked, ReportedPoint | ReportedNode):
        raise Problem("requirement", f"`{context.name}` belongs to the whole weld, and cannot be a point's limit")
    if worked.factors.lone:
        return 0.0
    length, width = np.max([_extents(paths) for paths in _paths(worked)], axis=0)
    return float(width / length) if length else 0.0


def _paths(worked: ReportedPoint | ReportedNode) -> Iterator[Floats]:
    """The stresses `(places, instants, components)`, a block of places at a time."""
    factors = worked.factors
    rows = worked.judged.rows if isinstance(worked, ReportedPoint) else np.arange(len(worked.model.first.tensors))
    step = max(VALUES_AT_ONCE // factors.outer.shape[1], 1)
    for block in (rows[start : start + step] for start in range(0, len(rows), step)):
        if isinstance(worked, ReportedNode):
            yield Nodes(worked.model.tensors(block), factors, None).at(factors.outer)
            continue
        toe, model = worked.judged.toe, worked.judged.model
        read_outs = np.stack([at.at(block).stresses(model) for at in (toe.near, toe.far)], axis=1)
        points = ToePoints(read_outs, factors, worked.weights, np.zeros(len(block)))
        yield points.as_nodes.at(factors.outer)[..., _ACROSS_AND_SHEAR]


def _extents(paths: Floats) -> tuple[float, float]:
    """The largest extent of any path along its main direction, and the largest square to that."""
    paths, extents = paths - paths.mean(axis=1, keepdims=True), []
    for _ in range(2):
        sizes = np.linalg.norm(paths, axis=2, keepdims=True)
        farthest = np.take_along_axis(paths / np.where(sizes > 0, sizes, 1), sizes.argmax(axis=1)[..., None], axis=1)
        along = (paths * farthest).sum(axis=2, keepdims=True)
        extents.append(float(np.ptp(along, axis=1).max()))
        paths = paths - along * farthest
    return extents[0], extents[1]
