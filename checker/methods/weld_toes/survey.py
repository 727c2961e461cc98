"""Judges every point of a weld toe, and hands the engine those that decide the check."""

from functools import partial

import numpy as np

from checker.methods.histories.history import counted_stress
from checker.methods.histories.history_set import HistorySet
from checker.methods.nodal.assessing import OF_ALL_NODES, Columns, goal_columns, goals_by_node, joined, worse_of
from checker.methods.nodal.choosing import loading_of
from checker.methods.nodal.field import ResultField
from checker.methods.nodal.load import require_alone
from checker.methods.nodal.planes import VALUES_AT_ONCE, largest
from checker.methods.regions.areas import Area, Volume
from checker.methods.regions.coverage import NodeCoverage
from checker.methods.regions.marking import Marked, Mask, marked
from checker.methods.regions.selecting import Candidates, Selection, point_text, select
from checker.methods.weld_toes.points import ToePoints
from checker.methods.weld_toes.reported import JudgedToe, ReportedPoint
from checker.methods.weld_toes.tracing import Toe
from checker.methods.weld_toes.uses import OF_THE_LOAD_CASE
from checker.numerics.tensors import Floats
from checker.plugin import Context, Problem, Site
from checker.readers.fe.results import Integers

_ANGLES = np.radians([0, *(sign * angle for angle in np.arange(7.5, 90, 7.5) for sign in (1, -1)), 90])
"""The directions in which cycles are counted. Of equally bad ones, that nearest to square comes first."""
_OUT_OF_PLANE = 0.25
"""A shell has no stress through its thickness. This share of its largest stress shows that the axes are others."""


def sites(context: Context) -> list[Site]:
    require_alone(context)
    # What the search reads is not the sheet's: the critical point's own working says which inputs counted.
    with context.unnoticed():
        points = _Survey(context.trial({})).deciding()
    return [Site(_name(point.judged.toe, point.row), context.trial({"nodes": point})) for point in points]


def critical(context: Context) -> ToePoints:
    point: ToePoints = context.peek("sites")[0].context.peek("nodes")
    return point


def _name(toe: Toe, row: int) -> str:
    return ", ".join(filter(None, (f"the toe at {point_text(toe.stations.point[row])}", toe.sites.detail(row))))


class _Survey:
    def __init__(self, context: Context) -> None:
        self.context = context
        self.model, self.factors = loading_of(context, context.peek("stress").terms, with_mesh=True)
        self.file = self.model.cases[0].term.case.file.shown
        whole, place = self.model.first, context.place("weld_toe")
        geometry = repr([context.peek(name) for name in ("weld_toe", "away_from_toe", "near_distance", "far_distance")])
        key = (
            Toe,
            context.peek("stress").terms[0].case,
            whole.sites.metres,
            geometry,
            context.peek("weld_thickness"),
            context.attempt("solids_carry_bending"),
            place,
        )
        self.toe = context.once(key, partial(Toe, context, whole, self.file))
        trials = (context.trial({"near_across": near, "far_across": 1 - near}) for near in (1.0, 0.0))
        self.weights = np.array([trial.get("hot_spot_across") for trial in trials])
        turns = not self.factors.lone and (self.factors.waves is None or self.factors.waves.sine.any())
        self.angles = _ANGLES if turns else _ANGLES[:1]

    def deciding(self) -> list[ReportedPoint]:
        """The critical point, and then each requirement's worst."""
        self._require_ranges()
        selection = self._selection()
        rows = np.arange(len(self.toe.sites.ids)) if selection.judged is None else selection.judged
        self._require_model_axes(rows)
        found = joined([self._named(block) for block in self._blocks(rows, len(self.angles))])
        ranked = np.lexsort((-found["severity"].astype(np.float32), found["life"].astype(np.float32)))
        goals = [number for number, _ in goals_by_node(self.context)]
        worst = [int(ranked[0]), *(int(ranked[found[f"shortfall {n}"][ranked].argmax()]) for n in goals)]
        by_angle = {name: values.reshape(len(rows), -1) for name, values in found.items()}
        columns = {name: worse_of(name).reduce(values, axis=1) for name, values in by_angle.items()}
        for number in goals:
            angle = by_angle[f"shortfall {number}"].argmax(axis=1)
            columns[f"value {number}"] = by_angle[f"value {number}"][np.arange(len(rows)), angle]
        if self.context.options.get("field"):
            self.context.hand_back(self._field(rows, columns))
        places = [divmod(index, len(self.angles)) for index in dict.fromkeys(worst)]
        points = [(int(rows[place]), self._points(rows[[place]], self.angles[[angle]])) for place, angle in places]
        counted = [self._counted(point) for _, point in points]
        judged = JudgedToe(self.toe, self.model, selection, rows, columns, (*self.context.remarks, *self.toe.warnings))
        return [
            ReportedPoint(
                point.read_outs, point.factors, point.weights, point.angles, row=row, judged=judged, counted=own
            )
            for (row, point), own in zip(points, counted, strict=True)
        ]

    def _require_ranges(self) -> None:
        """Under one factor in time, these stresses are the load case's, and would meet a limit at any load."""
        if self.factors.lone and (goals := [goal for name in OF_THE_LOAD_CASE for goal in self.context.goals_on(name)]):
            message = f"with one factor in time, `{goals[0].name}` is for a factor of 1, and not for the loading"
            raise Problem(
                "requirement", message, goals[0].require.name.place, "require `weld_range`, the largest range"
            )

    def _selection(self) -> Selection:
        context, toe, whole = self.context, self.toe, self.model.first

        def marks(area: Area) -> Marked:
            if isinstance(area, Volume):
                return Marked(area.holds(toe.stations.point))
            found = marked(context, area, whole, self.file)
            return Marked(found.rows[self._nearest_rows()], found.lacking)

        def peaks(rows: Integers) -> Floats:
            return np.concatenate([self._points(block, _ANGLES[:1]).as_nodes.peak for block in self._blocks(rows)])

        def nowhere() -> Mask:
            return np.zeros(len(toe.sites.ids), bool)

        selection = select(context, Candidates(toe.sites, marks, nowhere, peaks, "no node or point of the weld toe"))
        what, place = f"the weld toe on {self.file}", context.place("region")
        context.hand_back(NodeCoverage(context.check_id, what, whole.sha256, toe.sites, selection.covered, place, True))
        return selection

    def _nearest_rows(self) -> Integers:
        """For each site, the row of results that weighs most in its near read-out point."""
        near = self.toe.near
        return np.asarray(near.rows[np.arange(len(near.rows)), near.weights.argmax(axis=1)])

    def _blocks(self, rows: Integers, copies: int = 1) -> list[Integers]:
        step = 1 if self.factors.form == "weibull" else max(VALUES_AT_ONCE // (self.factors.width * copies), 1)
        return [rows[start : start + step] for start in range(0, len(rows), step)]

    def _points(self, rows: Integers, angles: Floats) -> ToePoints:
        """Each of these sites at each of the angles."""
        read_outs = np.stack([at.at(rows).stresses(self.model) for at in (self.toe.near, self.toe.far)], axis=1)
        return ToePoints(read_outs.repeat(len(angles), axis=0), self.factors, self.weights, np.tile(angles, len(rows)))

    def _named(self, rows: Integers) -> Columns:
        """The results at some sites. A problem that only some have names the first of them."""
        try:
            return self._columns(self._points(rows, self.angles))
        except Problem as problem:
            if problem.code in ("missing-input", "no-rule"):
                raise
            if len(rows) == 1:
                problem.message = f"at {_name(self.toe, int(rows[0]))}: {problem.message}"
                raise
        return joined([self._named(half) for half in np.array_split(rows, 2)])

    def _columns(self, points: ToePoints) -> Columns:
        self.context.renew_trials()
        trial, count = self.context.trial({"nodes": points}), len(points)
        columns = {name: largest(trial.get(name), count) for name in ("life", "nominal_peak")}
        columns["severity"] = largest(trial.get("weld_range"), count)
        columns["passed over"] = largest(passed := trial.get("principal_passed_over"), count)
        columns["passed damage"] = np.zeros(count)
        if columns["passed over"].any() and not self.factors.lone:
            # Many small cycles can do more damage than the largest, so the sizes alone do not tell.
            life = largest(self.context.trial({"nodes": points, "hot_spot_stress": passed}).get("life"), count)
            columns["passed damage"] = 1 / np.maximum(life, np.finfo(float).tiny)
        if self.context.defined("design_life"):
            columns["damage"] = largest(trial.get("damage"), count)
        trial.enforce_policies(*OF_ALL_NODES)
        return columns | goal_columns(self.context, trial, count)

    def _counted(self, point: ToePoints) -> HistorySet | None:
        if self.factors.lone or self.factors.waves:
            return None
        return counted_stress(self.context, point.as_nodes.signed.signal[0], self.factors.residue)

    def _require_model_axes(self, rows: Integers) -> None:
        if not self.toe.on_shells:
            return
        pairs = ((0, 0), (1, 1), (0, 1), (2, 2))
        sizes = [
            np.abs(self.toe.near.at(block).stresses(self.model, pairs)).max(axis=(0, 1)) for block in self._blocks(rows)
        ]
        if (size := np.max(sizes, axis=0))[3] > _OUT_OF_PLANE * size.max():
            message = f"beside the toe, the shells of {self.file} have stress through their thickness"
            fix = "export the stresses in the model's axes, not in each element's own"
            raise Problem("weld-toe", f"{message}, so the components are not in the model's axes", None, fix)

    def _field(self, rows: Integers, columns: Columns) -> ResultField:
        """The results at the toe's points. On the mesh, each goes to the node nearest to its near read-out point."""
        goals, mesh = goals_by_node(self.context), self.model.first.mesh
        assert mesh is not None
        values: Columns = {name: columns[name] for name in ("life", "damage", "nominal_peak") if name in columns}
        values |= {"weld_range": columns["severity"]} | {goal.name: columns[f"value {n}"] for n, goal in goals}
        beside = mesh._replace(owners=mesh.owners[self._nearest_rows()[rows]], within=None)
        return ResultField.with_verdicts(self.context, self.toe.sites.at(rows), beside, values, columns)
