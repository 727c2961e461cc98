"""The cycles that a block programme leaves out: the steps from one block to another, once a repetition."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, product

import numpy as np

from checker.plugin import Context, LoadSet, Problem, Swing, Value

USES = (
    *("load_set", "turns", "life", "method", "two_fibres", "fibre"),
    *("is_shaft", "moment_in_space", "judged_locations"),
)
_UNLISTED_FROM = 1.05
"""A step of under this many times the largest listed range is not worth a warning."""
_ROUNDING = 0.005
"""The share of its own size by which a step may reach beyond a block, and still be that block."""

Step = tuple[int, int]
"""Two ends of blocks."""


class _Programme:
    """Each channel at both ends of each block that occurs: first all tops, then all bottoms."""

    def __init__(self, context: Context) -> None:
        context = context.also_using(USES)
        self.loads: LoadSet = context.peek("load_set")
        occurs = np.asarray(self.loads.counts) > 0
        self.blocks = np.flatnonzero(occurs)
        self.ends = {
            name: np.concatenate([np.broadcast_to(mean + sense * amplitude, occurs.shape)[occurs] for sense in (1, -1)])
            for name, (amplitude, mean) in self.loads.swings.items()
        }
        is_bent, is_shaft = "moment" in self.ends, context.peek("is_shaft")
        self.turns = is_bent and context.peek("turns")
        self.in_space = is_bent and is_shaft and len(vectors := context.peek("moment_in_space")) > 0
        if self.in_space:
            self.ends["moment"] = vectors[:, occurs].ravel()
        self.takes_every_step = is_shaft or context.peek("method") == "din743"
        # A moment that turns is reversed within each block, so its change is no step.
        self.stepping = [values for name, values in self.ends.items() if not (name == "moment" and self.turns)]

    def widest_steps(self) -> Iterator[Step]:
        """For each channel whose whole range no block spans, that from its highest to its lowest."""
        for values in self.stepping if self.blocks.size else ():
            high, low = _farthest_apart(values)
            if abs(values[high] - values[low]) > _UNLISTED_FROM * _ranges(values).max():
                yield high, low

    def every_step(self) -> list[Step]:
        """With several channels, the widest step of each may not be the worst: a narrower one may be bent harder."""
        if not (self.blocks.size and self.stepping):
            return []
        ranges = [_ranges(values) for values in self.stepping]

        def is_a_step(ends: Step) -> bool:
            """Whether some channel moves farther than it does within either block."""
            own = [end % self.blocks.size for end in ends]
            return any(
                abs(values[ends[0]] - values[ends[1]]) > (1 + _ROUNDING) * within[own].max() + 1e-9 * abs(values).max()
                for values, within in zip(self.stepping, ranges, strict=True)
            )

        return [ends for ends in combinations(self._outermost(), 2) if is_a_step(ends) and not self._is_listed(ends)]

    def _outermost(self) -> list[int]:
        """The ends at which some weighted sum of the channels is highest. Steps to the others lie within theirs."""
        parts = np.array([part for values in self.ends.values() for part in (values.real, values.imag) if np.ptp(part)])
        if not parts.size:
            return []
        if self.turns:  # Its size counts, and not its sign.
            parts = np.array([abs(part) if np.array_equal(part, self.ends["moment"]) else part for part in parts])
        parts = parts / np.maximum(np.ptp(parts, axis=1, keepdims=True), 1e-12 * abs(parts).max(axis=1, keepdims=True))
        weights = (-4, -1, -0.25, 0.25, 1, 4, 0) if len(parts) <= 4 else (-1, 1, 0)
        sums = np.array(list(product(weights, repeat=len(parts)))[:-1]) @ parts
        return [int(end) for end in np.unique(sums.argmax(axis=1))]

    def _is_listed(self, step: Step) -> bool:
        """Whether one block spans it in every channel."""
        spans = np.ones(self.blocks.size, dtype=bool)
        for name, values in self.ends.items():
            (top, bottom), ends = values.reshape(2, -1), values[list(step), None]
            if name == "moment" and self.turns:
                spans &= np.maximum(abs(top), abs(bottom)) >= (1 - _ROUNDING) * abs(ends).max()
            else:
                detour = abs(ends - top) + abs(ends - bottom) - abs(top - bottom)
                spans &= detour.max(axis=0) <= _ROUNDING * abs(ends[0] - ends[1]) + 1e-9 * abs(values).max()
        return bool(spans.any())

    def with_steps(self, steps: list[Step], count: float = 1.0) -> LoadSet:
        (first, second), shape, swings = np.array(steps).T, np.shape(self.loads.counts), {}
        for name, (amplitude, mean) in self.loads.swings.items():
            values = self.ends[name]
            swing, middle = (values[first] - values[second]) / 2, (values[first] + values[second]) / 2
            if self.in_space:  # As in the listed blocks, all is taken to act in one plane.
                swing, middle = abs(swing), abs(middle) if name == "moment" else middle
                swing = np.copysign(swing, middle) if name == "torque" else swing  # It peaks with the moment.
            swings[name] = Swing(
                np.append(np.broadcast_to(amplitude, shape), swing), np.append(np.broadcast_to(mean, shape), middle)
            )
        return replace(self.loads, counts=np.append(self.loads.counts, [count] * len(steps)), swings=swings)

    def numbers(self, step: Step) -> list[int]:
        """Of its two blocks, as the spec lists them."""
        return sorted(int(self.blocks[end % self.blocks.size]) + 1 for end in step)


def widest_step_amplitude(context: Context) -> float:
    """The largest `amplitude` of a step, from the channels themselves, whose signs an effective mean may lose."""
    programme = _Programme(context)
    if not (steps := list(programme.widest_steps())):
        return 0.0
    return float(np.max(context.trial({"load_set": programme.with_steps(steps)}).peek("amplitude")[-len(steps) :]))


def life_with_step(context: Context) -> float:
    return least_with_step("life", context)


def least_with_step(result: str, context: Context) -> float:
    """The least `result` with one more cycle, from one block to another."""
    programme = _Programme(context)
    widest = {(min(step), max(step)): step for step in programme.widest_steps()}
    longer = [programme.with_steps([step]) for step in widest.values()]
    if programme.takes_every_step and (others := [step for step in programme.every_step() if step not in widest]):
        longer.append(programme.with_steps(others, 1 / len(others)))  # They share the one cycle.
    return min((context.trial({"load_set": loads}).peek(result) for loads in longer), default=math.inf)


def step_decides(context: Context) -> bool:
    """False, or raises `Problem` if the listed cycles meet every requirement at every place, and a step does not."""

    def holds(judged: Context) -> bool:
        return not any(judged.margin(goal).unmet for goal in context.goals)

    places = context.peek("judged_locations") if context.given("judged_locations") else ()
    if not context.goals or any(margin.unmet for place in places for margin in place.margins.values()):
        return False
    try:
        if not (steps := (programme := _Programme(context)).every_step()) or not holds(context):
            return False
    except Problem:
        return False  # It is reported when the requirement is judged.
    # The step may be worst on the other fibre than the listed cycles are.
    fibres = each_fibre(context)

    def failing(some: list[Step]) -> Step | None:
        """A part that bears all these at once bears each of them."""
        if all(holds(context.trial({"load_set": programme.with_steps(some), **fibre})) for fibre in fibres):
            return None
        half = len(some) // 2
        return (failing(some[:half]) or failing(some[half:])) if half else some[0]

    try:
        found = failing(steps)
    except Problem as problem:
        message = f"the step from one level of the load to another is a cycle too, and under it {problem.message}"
        raise Problem("refused", message, problem.place, problem.fix) from problem
    if found:
        first, second = programme.numbers(found)
        message = (
            f"the step between levels {first} and {second} of the `blocks` or `duty` is a cycle that is not listed,"
            " and the check passes only without it"
        )
        fix = "give `blocks`, and list it as often as it comes"
        if context.peek("method") == "din743":
            fix += "; or, if it comes only a few times in a life, check each level as a loading of its own"
        raise Problem("unlisted-step", message, fix=fix)
    return False


def each_fibre(context: Context) -> list[dict[str, float]]:
    """What a trial sets to stand on each extreme fibre that is judged."""
    return [{"fibre": 1.0}, {"fibre": -1.0}] if context.peek("two_fibres") else [{}]


def _ranges(values: Value) -> Value:
    """Of each block."""
    return np.abs(np.diff(values.reshape(2, -1), axis=0))[0]


def _farthest_apart(values: Value) -> tuple[int, int]:
    """Of numbers, or of vectors in a plane that are given as complex numbers."""
    if np.iscomplexobj(values):
        shadows = np.outer(np.exp(1j * np.radians(np.arange(180))), values).real
        values = shadows[np.ptp(shadows, axis=1).argmax()]
    return int(np.argmax(values)), int(np.argmin(values))
