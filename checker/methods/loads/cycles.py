"""Single cycles and block programmes, and how several channels of them go together."""

import math
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from checker.plugin import Context, Load, LoadSet, Problem, Swing, Value, Worked

_INSTANTS = 1440
"""Of one period. A sinusoid's peak is then missed by under 3 parts in a million."""


@dataclass(frozen=True, eq=False)
class Sinusoids(Load):
    """A load of `mean + amplitude * sin(ωt + phase)`, `count` times: floats for one cycle, arrays for blocks.

    A negative `amplitude` is a cycle that was multiplied by a negative number. `working` shows how a single cycle's
    amplitude and mean follow from what was given. `ranges_alone` says that some cycle was given by its range, with no
    level.
    """

    family = "cycles"
    uses = ("turns",)
    amplitude: Value
    mean: Value
    count: Value = 1.0
    phase: Value = 0.0
    working: Swing | None = None
    ranges_alone: bool = False

    @property
    def form(self) -> str:
        return "blocks" if isinstance(self.amplitude, np.ndarray) else "cycle"

    def shape(self) -> Hashable | None:
        if self.working is None:
            return None
        return self.count, self.phase, self.amplitude == 0, self.working[0].formula, self.working[1].formula

    def mapped(self, factor: float, offset: float) -> "Sinusoids":
        amplitude, mean = self.amplitude * factor, self.mean * factor + offset
        if not np.isfinite(amplitude + mean).all():
            raise OverflowError
        return replace(self, amplitude=amplitude, mean=mean, working=None)

    @classmethod
    def together(cls, loads: Mapping[str, Any], context: Context) -> LoadSet:
        (first_name, first), *others = loads.items()
        for name, load in others:
            if load.form != first.form or not np.array_equal(load.count, first.count):
                message = f"`{first_name}` and `{name}` do not go together: their counts differ"
                fix = "give both as single cycles, or as blocks with the same counts"
                raise Problem("channels", message, context.place(name), fix)
        # A rotating part sees its moment in every direction, so the moment's own phase means nothing.
        phased = {name: load for name, load in loads.items() if not (name == "moment" and context.attempt("turns"))}
        if len(phased) < 2:
            return LoadSet(first.form, first.count, {name: _swing(load, 1.0) for name, load in loads.items()})
        lead: Value = math.nan
        for load in phased.values():
            lead = np.where(np.isnan(lead) & (load.amplitude != 0), load.phase, lead)
        lags = {name: np.where(load.amplitude != 0, load.phase - lead, 0.0) for name, load in phased.items()}
        in_phase = all(np.all(np.abs(np.sin(lag)) < 1e-9) for lag in lags.values())
        senses = {name: np.sign(np.cos(lag)) for name, lag in lags.items() if in_phase}
        swings = {name: _swing(load, senses.get(name, 1.0)) for name, load in loads.items()}
        return LoadSet(first.form, first.count, swings, in_phase, None if in_phase else lambda: _instants(loads))


def _swing(load: Sinusoids, sense: Value) -> Swing:
    if load.working is None or isinstance(load.amplitude, np.ndarray):
        amplitude = load.amplitude * sense
        return Swing(amplitude if isinstance(load.amplitude, np.ndarray) else float(amplitude), load.mean)
    if sense > 0:
        return load.working
    given: Worked = load.working.alternating
    return load.working._replace(
        alternating=Worked(-given.value, f"-({given.formula})", given.terms, "In opposite phase.")
    )


def _instants(loads: Mapping[str, Sinusoids]) -> dict[str, Value]:
    angles = np.linspace(0, 2 * math.pi, _INSTANTS, endpoint=False)[:, None]
    return {name: (load.mean + load.amplitude * np.sin(angles + load.phase)).ravel() for name, load in loads.items()}
