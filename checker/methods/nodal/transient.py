"""Transient results, whose sets are the instants of a history. They are kept on disk, node by node."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from checker.methods.histories.spill import SpillArray
from checker.methods.nodal.load import LoadCase
from checker.numerics.tensors import Floats
from checker.plugin import Problem
from checker.readers.fe import Locations, StressField, StressRequest, match_rows, read_sets
from checker.readers.fe.matching import require_same_shape
from checker.readers.fe.result_sets import require_instant

_VALUES_AT_ONCE = 2**21


class Instants:
    """The stresses of every instant. `first` is the first instant, whose rows set the order.

    `names` says which set each instant is, `digests` has each file's SHA-256, and `largest` the largest component.
    """

    def __init__(self, case: LoadCase, request: StressRequest) -> None:
        self.names: list[str] = []
        self.digests: dict[str, str] = {}
        self.largest = 0.0
        in_time, warnings = SpillArray(np.float64), dict[str, None]()
        for file, found in self._sets(case, request):
            require_instant(found)
            step = dict(found.form).get("Step", "")
            self.names.append(", ".join(filter(None, (file * bool(case.later), step))))
            tensors = found.tensors
            if len(self.names) == 1:
                self.first = found
            elif not _same_rows(self.first.sites, found.sites):
                tensors = tensors[match_rows(self.first.sites, found.sites, self.names[0], self.names[-1])]
            else:
                require_same_shape(self.first.sites, found.sites, slice(None), self.names[0], self.names[-1])
            if len(self.names) == 1 or (found.axes and not self.first.axes):
                self.first, named_in = self.first._replace(axes=found.axes), self.names[-1]
            require_same_axes(self.first, found, named_in, self.names[-1])
            in_time.append(tensors.ravel())
            self.digests[file], self.largest = found.sha256, max(self.largest, tensors.max(), -tensors.min())
            warnings |= dict.fromkeys(found.warnings)
        if len(self) < 2:
            message = f"{case.file.shown} gives one instant, and a history needs two or more"
            raise Problem("which-step", message, fix="Multiply a single load case by a `cycle` or a `history`.")
        form = tuple(pair for pair in self.first.form if pair[0] != "Step")
        self.first = self.first._replace(warnings=tuple(warnings), form=form)
        self._by_node = self._turned(in_time)

    def __len__(self) -> int:
        return len(self.names)

    def at(self, rows: Any) -> Floats:
        """The tensors `(rows, instants, 6)`."""
        return np.array(self._by_node.view().reshape(-1, len(self), 6)[rows])

    @staticmethod
    def _sets(case: LoadCase, request: StressRequest) -> Iterator[tuple[str, StressField]]:
        for file in (case.file, *case.later):
            yield from ((file.shown, found) for found in read_sets(file.path, file.shown, request))
            request = request._replace(with_mesh=False)

    def _turned(self, in_time: SpillArray) -> SpillArray:
        """Puts each node's history in one piece. Each view is dropped at once, so that it holds no memory."""
        by_node, count = SpillArray(np.float64), len(self.first.tensors)
        step = max(_VALUES_AT_ONCE // (6 * len(self)), 1)
        for start in range(0, count, step):
            block = np.empty((min(step, count - start), len(self), 6))
            for at in range(0, len(self), 64):
                piece = in_time.view().reshape(len(self), count, 6)[at : at + 64, start : start + step]
                block[:, at : at + 64] = piece.swapaxes(0, 1)
            by_node.append(block.ravel())
        return by_node


def require_same_axes(first: StressField, other: StressField, first_file: str, other_file: str) -> None:
    if first.own_axes != other.own_axes:
        own, model = (first_file, other_file) if first.own_axes else (other_file, first_file)
        message = f"the stresses in {own} are in each element's own axes, so they cannot go with those in {model}"
        raise Problem("nodes-differ", message, fix="Export every load case in the same way.")
    if first.axes and other.axes and first.axes != other.axes:
        mine, theirs = (" and ".join(found.axes) for found in (first, other))
        message = f"the stresses in {first_file} are in {mine}, and those in {other_file} are in {theirs}"
        raise Problem("nodes-differ", message, fix="Export every load case in the same coordinate system.")


def _same_rows(one: Locations, other: Locations) -> bool:
    pairs: Any = ((one.ids, other.ids), (one.elements, other.elements), (one.labels, other.labels))
    alike = (one.kind, one.label_names) == (other.kind, other.label_names)
    return alike and all(np.array_equal(mine, theirs) for mine, theirs in pairs)
