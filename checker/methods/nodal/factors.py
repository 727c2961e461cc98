"""How the factors on the load cases vary in time."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, cast

import numpy as np

from checker.methods.histories.history import History, aligned
from checker.methods.histories.history_set import HistorySet
from checker.methods.loads.cycles import Sinusoids
from checker.methods.nodal.load import LoadTerm
from checker.methods.welds.weibull import Weibull
from checker.numerics.enclosing import outer_points
from checker.numerics.rainflow import Residue
from checker.numerics.tensors import Floats
from checker.plugin import Context, Load, LoadSet, Problem, Swing, Value, Worked

_ALONG_A_LINE = 17
_ROUND_AN_ELLIPSE = 360


class Waves(NamedTuple):
    """Factors in time that are sinusoids: `mean + cosine·cos θ + sine·sin θ`, each of the shape `(factors, blocks)`."""

    mean: Floats
    cosine: Floats
    sine: Floats

    def sampled(self) -> Floats:
        """The factors at many instants, `(factors, blocks × instants)`, from one end of each cycle to the other, or all
        round it.
        """
        if self.sine.any():
            angles = np.linspace(0, 2 * np.pi, _ROUND_AN_ELLIPSE, endpoint=False)
            along, across = np.cos(angles), np.sin(angles)
        else:
            along, across = np.linspace(-1, 1, _ALONG_A_LINE), np.zeros(_ALONG_A_LINE)
        mean, cosine, sine = (part[..., None] for part in self)
        return (mean + cosine * along + sine * across).reshape(len(mean), -1)


@dataclass(frozen=True, eq=False)
class Factors:
    """One of three: a `lone` factor that is counted once for all nodes; `waves`; or the `samples` of histories.

    `samples` and `outer` have a row for each factor. `outer` holds the instants among which any peak lies.
    `worst_cycles` stand for all of a lone factor's: amplitude, mean and count, for a positive and a negative stress.
    With `by_instant`, for transient results, a node has a tensor for each instant, and `samples` and `outer` have
    one row, which numbers the instants.
    Waves that come from a table of cycles or a distribution keep it as `unordered`. Those of a distribution reach
    beyond its `max_range`, which is the share `expected` of the largest.
    """

    form: str
    outer: Floats
    counts: Value = 1.0
    lone: LoadSet | None = None
    waves: Waves | None = None
    samples: Floats = field(default_factory=lambda: np.empty((0, 0)))
    residue: Residue = "repeat"
    worst_cycles: Floats | None = None
    by_instant: bool = False
    unordered: LoadSet | None = None
    expected: float = 1.0

    @property
    def width(self) -> int:
        """The values that a node needs at once."""
        cycles = int(np.size(self.counts)) if self.worst_cycles is None else 1
        return int(max(cycles, self.samples.shape[1], self.outer.shape[1]))

    @property
    def swing(self) -> tuple[Value, Value]:
        """The amplitude and mean of a lone factor."""
        assert self.lone is not None
        return values_of(self.lone.swings["stress"])


def factors_of(context: Context, terms: Sequence[LoadTerm]) -> Factors:
    signals = list(dict.fromkeys(term.signal for term in terms))
    varying = [signal for signal in signals if signal is not None]
    if len(signals) == 1:
        found = _lone(context, signals[0])
    elif all(isinstance(signal, History) for signal in varying):
        found = _histories(context, signals)
    elif all(isinstance(signal, Sinusoids) for signal in varying) or len(varying) == 1:
        found = _waves(context, signals, terms)
    else:
        raise _mismatch(terms)
    if not np.abs(found.outer).max() < 1e20:
        raise Problem("arithmetic", "overflow: the factor on a load case is too large", terms[0].place)
    return found


def factors_of_instants(
    context: Context, terms: Sequence[LoadTerm], lengths: Mapping[int, LoadTerm]
) -> tuple[Factors, Floats]:
    """The factors of a loading with transient results of these `lengths`, and each factor at each instant."""
    signals, (length, *others) = list(dict.fromkeys(term.signal for term in terms)), lengths
    samples, residues = np.ones((1, length)), {term.case.residue for term in terms} - {None}
    if not all(signal is None or isinstance(signal, History) for signal in signals):
        fix = "add only steady load cases, or load cases times a `history` with a sample for each instant"
        raise Problem("channels", "these load cases do not go with transient results", terms[-1].place, fix)
    if any(signals):
        samples = _histories(context, signals).samples
        residues |= {signal.residue for signal in signals if isinstance(signal, History) and "residue" in signal.said}
    if others or samples.shape[1] != length:
        message = f"one part of this loading has {length:,} instants, and another {[*others, samples.shape[1]][0]:,}"
        raise Problem("channels", message, terms[-1].place, "what is added up must have the same instants")
    if len(residues) > 1:
        raise Problem("channels", "the parts of this loading differ in their `residue`", terms[-1].place)
    numbers = np.arange(float(length))[None]
    residue = cast(Residue, residues.pop() if residues else "repeat")
    return Factors("history", numbers, samples=numbers, residue=residue, by_instant=True), samples


def _mismatch(terms: Sequence[LoadTerm]) -> Problem:
    fix = "steady ones aside, all must be single cycles, or blocks with the same counts, or histories of one length"
    return Problem("channels", "the factors on these load cases do not go together", terms[-1].place, fix)


def values_of(swing: Swing) -> tuple[Value, Value]:
    """The amplitude and the mean, without their working."""
    amplitude, mean = (part.value if isinstance(part, Worked) else part for part in swing)
    return amplitude, mean


def _alone(context: Context, signal: Load | None) -> LoadSet:
    if signal is None:
        return LoadSet("steady", 1.0, {"stress": Swing(0.0, 1.0)})
    return signal.together({"stress": signal}, context)


def _lone(context: Context, signal: Load | None) -> Factors:
    loads = _alone(context, signal)
    amplitude, mean = values_of(loads.swings["stress"])
    reached = loads.instants()["stress"] if loads.instants else np.hstack([mean - amplitude, mean + amplitude])
    outer = np.array([[reached.min(), reached.max()]])
    # What is left out cannot travel to a worker.
    loads = replace(loads, instants=None, swings={"stress": Swing(amplitude, mean)})
    return Factors(
        loads.form, outer, loads.counts, replace(loads, track=None) if isinstance(loads, HistorySet) else loads
    )


def _histories(context: Context, signals: Sequence[Load | None]) -> Factors:
    histories = {index: signal for index, signal in enumerate(signals) if isinstance(signal, History)}
    read = aligned(context, histories)
    steady = np.ones(len(next(iter(read.values()))))
    samples = np.array([read.get(index, steady) for index in range(len(signals))])
    for history in histories.values():
        if history.gate:
            context.warn("idle-gate", "a `gate` has no effect where several load cases are added up", history.place)
    residue = next(iter(histories.values())).residue
    return Factors("history", samples[:, outer_points(samples.T)], samples=samples, residue=residue)


def _waves(context: Context, signals: Sequence[Load | None], terms: Sequence[LoadTerm]) -> Factors:
    cycles = [_as_cycles(context, signal) for signal in signals]
    first, *others = (load for load, signal in zip(cycles, signals, strict=True) if signal is not None)
    if any(load.form != first.form or not np.array_equal(load.count, first.count) for load in others):
        raise _mismatch(terms)
    mean, amplitude, phase = (
        np.array([np.broadcast_to(getattr(load, part), np.size(first.count)) for load in cycles])
        for part in ("mean", "amplitude", "phase")
    )
    lag = phase - np.take_along_axis(phase, (amplitude != 0).argmax(axis=0)[None], axis=0)
    waves = Waves(mean, amplitude * np.cos(lag), amplitude * np.where(np.abs(np.sin(lag)) < 1e-9, 0.0, np.sin(lag)))
    samples = waves.sampled()
    varying = next(filter(None, signals))
    alone = None if isinstance(varying, Sinusoids) else replace(_alone(context, varying), instants=None, swings={})
    if isinstance(varying, Weibull):
        expected = abs(varying.max_range) / 2 / np.abs(amplitude).max() if varying.max_range else 1.0
        ends = mean[:, :1] + expected * np.abs(amplitude).max(axis=1, keepdims=True) * np.array([-1.0, 1.0])
        return Factors("weibull", ends, first.count, None, waves, samples, unordered=alone, expected=expected)
    form, outer = (alone or first).form, samples[:, outer_points(samples.T)]
    return Factors(form, outer, first.count, waves=waves, samples=samples, unordered=alone)


def _as_cycles(context: Context, signal: Load | None) -> Sinusoids:
    if isinstance(signal, Sinusoids):
        return signal
    loads = _alone(context, signal)
    return Sinusoids(*values_of(loads.swings["stress"]), loads.counts)
