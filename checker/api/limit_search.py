"""The search for the value at which a design just passes.

Nothing is assumed of the trials: they may jump, pass only within a window, or be impossible for some values,
as when a shoulder's diameter outgrows the shaft beside it.
"""

import math
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Literal, NamedTuple

_TOLERANCE = 1e-9
_EDGE_TOLERANCE = 1e-4
_GRID_STEPS = 12
_FACTORS = (1.1, 1.25, 1.5, 2, 3, 5, 10, 30, 100, 1000)
_MOST_TRIALS = 400


class Trial(NamedTuple):
    """One value that the search has tried, and how the checks stood.

    `utilisation` is the highest of any requirement, where that is known.
    """

    value: float
    state: Literal["pass", "fail", "error"]
    utilisation: float = math.nan


class Limit(NamedTuple):
    """A value at which the verdict turns. `value` passes, and values just beyond it fail."""

    value: float
    kind: Literal["least", "greatest"]


class Search:
    def __init__(self, judge: Callable[[float], Trial]) -> None:
        self._judge = judge
        self._tried: dict[float, Trial] = {}

    @property
    def trials(self) -> list[Trial]:
        return sorted(self._tried.values())

    def between(self, low: float, high: float, start: float | None = None) -> list[Limit]:
        """The limits from `low` to `high`, in rising order."""
        for step in range(1, _GRID_STEPS):
            self.attempt(_part_way(low, high, step / _GRID_STEPS))
        for value in (low, high, start):
            if value is not None and low <= value <= high:
                self.attempt(value)
        return self._limits()

    def around(self, start: float) -> list[Limit]:
        """The limits nearest to `start`, up to a thousand times larger or smaller."""
        self.attempt(start)
        for factor in _FACTORS:
            self.attempt(start * factor)
            self.attempt(start / factor)
            if any(self._crossings()):
                break
        return self._limits()

    def attempt(self, value: float) -> Trial:
        if value not in self._tried:
            self._tried[value] = self._judge(value)
        return self._tried[value]

    def _crossings(self) -> Iterator[tuple[Trial, Trial]]:
        return ((low, high) for low, high in pairwise(self.trials) if {low.state, high.state} == {"pass", "fail"})

    def _limits(self) -> list[Limit]:
        while not any(self._crossings()) and self._look_closer():
            pass
        return [limit for low, high in list(self._crossings()) if (limit := self._close_in(low, high))]

    def _look_closer(self) -> bool:
        """Halves the gaps in which a limit could hide: next to an impossible value, and round the nearest miss."""
        trials = self.trials
        misses = [trial for trial in trials if trial.state == "fail" and math.isfinite(trial.utilisation)]
        nearest = min(misses, key=lambda trial: trial.utilisation, default=None)
        if all(trial.utilisation == misses[0].utilisation for trial in misses):
            nearest = None
        gaps = [
            (low.value, high.value)
            for low, high in pairwise(trials)
            if (low.state != high.state or nearest in (low, high))
            and not math.isclose(low.value, high.value, rel_tol=_EDGE_TOLERANCE, abs_tol=self._least_gap)
        ]
        for low, high in gaps:
            self.attempt(_part_way(low, high, 0.5))
        return bool(gaps) and len(self._tried) < _MOST_TRIALS

    @property
    def _least_gap(self) -> float:
        """A search that closes in on zero needs an absolute end."""
        low, high = min(self._tried), max(self._tried)
        return _TOLERANCE * (high - low) if low * high <= 0 else 0.0

    def _close_in(self, low: Trial, high: Trial) -> Limit | None:
        """False position on the logarithm of utilisation, and halving whenever that gains too little."""
        good, bad = (low, high) if low.state == "pass" else (high, low)
        beyond, halve = bad, False
        while (gap := abs(bad.value - good.value)) > (least := max(_TOLERANCE * abs(good.value), self._least_gap)):
            share = 0.5
            if not halve and 0 < good.utilisation <= 1 <= bad.utilisation < math.inf:
                below, above = -math.log(good.utilisation), math.log(bad.utilisation)
                share = below / (below + above) if below + above else 0.5
            margin = 0.5 * least / gap
            trial = self.attempt(_part_way(good.value, bad.value, min(max(share, margin), 1 - margin)))
            good, bad = (trial, bad) if trial.state == "pass" else (good, trial)
            halve = not halve and abs(bad.value - good.value) > gap / 2
        if bad.state == "error":
            return None
        # A hair inside the limit, the value still passes after a change of unit has rounded it.
        inside = self.attempt(good.value + math.copysign(least, good.value - beyond.value))
        return Limit((inside if inside.state == "pass" else good).value, "least" if beyond is low else "greatest")


def _part_way(start: float, end: float, share: float) -> float:
    """A value between two others, on a logarithmic scale where there is one, as stress goes with a power of size."""
    if (start > 0 and end > 0) or (start < 0 and end < 0):
        return math.copysign(math.exp((1 - share) * math.log(abs(start)) + share * math.log(abs(end))), start)
    return (1 - share) * start + share * end
