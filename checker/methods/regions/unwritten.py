"""Warns of nodes that a check would judge if the solver had written their stresses."""

from contextlib import suppress

import numpy as np

from checker.methods.regions.areas import Area, Volume
from checker.methods.regions.marking import Mask, inner_rows, marked, surface_only
from checker.methods.regions.selecting import areas_of
from checker.plugin import Context, Problem
from checker.readers.fe import StressField


class UnwrittenNodes:
    """The nodes of a file's solids and shells that have no stress, as rows that an area can name."""

    def __init__(self, context: Context, whole: StressField, file: str) -> None:
        self.context, self.file = context, file
        self.nodes: StressField | None = None
        if (found := whole.unwritten) is not None:
            mesh = whole.mesh._replace(owners=found.points, on_cells=False, within=None) if whole.mesh else None
            self.nodes = whole._replace(sites=found.sites._replace(metres=whole.sites.metres), mesh=mesh)

    def lie_in(self, area: Area) -> bool:
        return self.nodes is not None and bool(self._held(self.nodes, [area]).any())

    def warnings(self) -> list[Problem]:
        """For the whole model, boxes and spheres. A region's sets and lists of ids answer for their own nodes."""
        context, nodes = self.context, self.nodes
        if nodes is None:
            return []
        missed = ~self._held(nodes, areas_of(context, "exclude"))
        if has_region := context.stated("region"):
            missed &= self._held(nodes, [area for area in areas_of(context, "region") if isinstance(area, Volume)])
        if surface_only(context):
            missed &= ~inner_rows(context, nodes, self.file)
        if not missed.any():
            return []
        message = (
            f"the {'`region`' if has_region else 'model'} is judged only in part: {self.file} has no stress at"
            f" {missed.sum():,} of its nodes, such as {nodes.sites.name(int(missed.argmax()))}"
        )
        fix = "write their stresses too, `exclude` them, or give a `region` that holds only the nodes that have one"
        return [Problem("partial-region", message, context.place("region", "stress"), fix)]

    def _held(self, nodes: StressField, areas: list[Area]) -> Mask:
        held = np.zeros(len(nodes.sites.ids), bool)
        for area in areas:
            # An area that cannot name these nodes, such as a list of elements, holds none of them.
            with suppress(Problem):
                held |= marked(self.context, area, nodes, self.file).rows
        return held
