"""Some nodes under a loading, as the cycles of one stress each. The same code serves a block and the critical node."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from checker.methods.histories.history import counted_stress
from checker.methods.nodal.factors import Factors, values_of
from checker.numerics import tensors
from checker.numerics.hidden_cycles import HIDES_FROM, hidden_factor
from checker.numerics.rainflow import count_rows
from checker.numerics.rainflow.loops import Loops, count_loops
from checker.numerics.residual_peak import along_the_load
from checker.numerics.shear_planes import NOISE, changes_of, on_slips
from checker.numerics.stress_paths import Polygon, Sinusoid, StressPath
from checker.numerics.tensors import Floats
from checker.plugin import Context, LoadSet, Problem, Swing, Value

ON_A_PLANE = ("critical_plane", "findley")
_TENSORS_IN_CACHE = 8192
_NO_MEAN = 1e-7
"""Of the amplitude. Below it, a mean is the rounding of the principal stresses."""


class Signed(NamedTuple):
    """A reduced stress at some nodes.

    `signal` is `(nodes, instants)`. `tied` is the largest stress whose sign is in doubt, or 0, for each node.
    """

    signal: Floats
    tied: Floats


@dataclass(frozen=True, eq=False)
class Nodes:
    """Some nodes under a loading.

    `tensors` is `(nodes, factors, 6)`. Under `critical_plane`, `normals` gives the plane to judge at each node.
    Under `findley`, `directions` gives that of the shear in it as well.
    With `in_order`, there is one node, whose cycles keep their order.
    With `opposite`, a signed reduction under a lone factor takes its other sign wherever that might be the worse.
    """

    tensors: Floats
    factors: Factors
    reduction: str | None
    normals: Floats | None = None
    in_order: bool = False
    opposite: bool = False
    directions: Floats | None = None

    def __len__(self) -> int:
        return len(self.tensors)

    def part(self, rows: Any) -> "Nodes":
        normals, directions = (None if each is None else each[rows] for each in (self.normals, self.directions))
        return replace(self, tensors=self.tensors[rows], normals=normals, directions=directions)

    def by_node(self, values: Floats) -> Value:
        """The values in the shape that rules expect: a leading axis of nodes, unless there is only one."""
        if len(self) > 1:
            return values.reshape(len(self), -1)
        return float(values.flat[0]) if values.size == 1 and self.factors.form in ("cycle", "steady") else values[0]

    def at(self, instants: Floats) -> Floats:
        """The tensors `(nodes, count, 6)` for factors `(factors, count)`, each component contiguous for speed."""
        if self.factors.by_instant:
            return np.moveaxis(np.moveaxis(self.tensors, -1, 0).take(instants[0].astype(np.intp), axis=2), 0, -1)
        return np.moveaxis(np.einsum("nkc,kt->cnt", self.tensors, instants, order="C"), 0, -1)

    @cached_property
    def peak(self) -> Floats:
        """The largest von Mises stress."""
        return np.asarray(tensors.von_mises(self.at(self.factors.outer)).max(axis=1))

    @cached_property
    def on_plane(self) -> Floats:
        """The stress that is counted on the plane, for a unit of each factor, in the shape `(nodes, factors)`."""
        if self.directions is None:
            return self.across_plane
        return on_slips(self.tensors, self.slips[:, None])[0][:, 0]

    @cached_property
    def across_plane(self) -> Floats:
        """The normal stress, likewise."""
        assert self.normals is not None
        return tensors.normal_stress(self.tensors, self.normals[:, None])[:, 0]

    @property
    def slips(self) -> Floats:
        assert self.normals is not None and self.directions is not None
        return np.stack([self.normals, self.directions], axis=1)

    @cached_property
    def loops(self) -> Loops:
        """The cycles of the shear under several histories, with the largest normal stress in each."""
        factors = self.factors
        normal = self.across_plane if factors.by_instant else np.einsum("nk,kt->nt", self.across_plane, factors.samples)
        sizes = np.abs(self.tensors).max(axis=2)
        size = sizes.max(axis=1) if factors.by_instant else sizes @ np.abs(factors.outer).max(axis=1)
        return count_loops(self.signed.signal, normal, factors.residue, NOISE * size)

    def normal_peaks(self, swing: Swing) -> Value:
        """The largest normal stress in each cycle of the shear, whose amplitudes and means are the `swing`."""
        amplitude, mean = values_of(swing)
        if self.factors.lone:
            ratio = np.divide(self.across_plane, self.on_plane, out=np.zeros((len(self), 1)), where=self.on_plane != 0)
            share: Any = ratio if len(self) > 1 else ratio.item()
            return share * mean + abs(share * amplitude)
        if self.factors.waves is None:
            return self.by_node(self.loops.peak)
        level, cosine, sine = (np.einsum("nk,kb->nb", self.across_plane, part) for part in self.factors.waves)
        peaks = level + np.hypot(cosine, sine)
        if np.ndim(amplitude) and np.shape(amplitude)[-1] > peaks.shape[1]:  # The step between blocks spans them all.
            peaks = np.column_stack([peaks, peaks.max(axis=1)])
        return self.by_node(peaks)

    @cached_property
    def signed(self) -> Signed:
        """The reduced stress at each instant; under a lone factor, for a unit of it."""
        factors = self.factors
        if self.reduction in ON_A_PLANE:
            as_it_is = factors.lone or factors.by_instant
            signal = self.on_plane if as_it_is else np.einsum("nk,kt->nt", self.on_plane, factors.samples)
            return Signed(signal, np.zeros(len(self)))
        name = cast(tensors.SignedReduction, self.reduction)
        if factors.lone:
            signal = (
                tensors.opposite(self.tensors, name) if self.opposite else tensors.signed(self.tensors, name).signal
            )
            return Signed(signal, np.zeros(len(self)))
        step = max(_TENSORS_IN_CACHE // factors.samples.shape[1], 1)
        parts = (self.part(slice(start, start + step)).at(factors.samples) for start in range(0, len(self), step))
        signal, tied = map(np.concatenate, zip(*(tensors.signed(part, name) for part in parts), strict=True))
        size = np.abs(signal)
        large = size >= tensors.TIE_MATTERS_FROM * size.max(axis=1, keepdims=True)
        if factors.waves:
            tied |= self._jumps(signal, large)
        return Signed(signal, (size * (tied & large)).max(axis=1))

    def _jumps(self, signal: Floats, large: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """Instants of a wave lie so close that a change of sign between two large stresses has passed a tie."""
        sign = (np.sign(signal) * large).reshape(len(self), np.size(self.factors.counts), -1)
        return np.asarray(sign * np.concatenate([sign[..., 1:], sign[..., -1:]], axis=-1) < 0).reshape(signal.shape)

    @property
    def doubted(self) -> NDArray[np.bool_]:
        """Where the reduced signal cannot be trusted."""
        if self.factors.lone or self.reduction in (None, *ON_A_PLANE):
            return np.zeros(len(self), bool)
        return self.signed.tied > 0

    def changes(self) -> Floats:
        """Large changes of the tensor: from where a factor, or a transient component, is lowest to where highest."""
        if self.factors.by_instant:
            return changes_of(self.tensors)
        samples = self.factors.samples if self.factors.samples.size else self.factors.outer
        return self.at(samples[:, samples.argmax(axis=1)] - samples[:, samples.argmin(axis=1)])

    def largest_change(self) -> Floats:
        """A range that the normal stress on some plane surely has, whatever the reduced signal shows."""
        return np.asarray(np.abs(tensors.signed(self.changes(), "abs_max_principal").signal).max(axis=1))

    @cached_property
    def along_the_load(self) -> Floats:
        """Unit tensions `(nodes, directions, 6)` in which a `residual_stress` may act."""
        return along_the_load(self.at(self.factors.outer))

    def hides_cycles(self) -> NDArray[np.bool_]:
        """Where the principal directions turn, so that some plane sees much larger ranges than the reduced signal."""
        found = zip(self.at(self.factors.samples), self.signed.signal, strict=True)
        return np.array([hidden_factor(*node, self.factors.residue) > HIDES_FROM for node in found])

    def load_set(self, context: Context) -> LoadSet:
        factors = self.factors
        if self.reduction is None:
            return LoadSet(factors.form, factors.counts, _NoSwings(), in_phase=False)
        if factors.worst_cycles is not None:
            stresses = self.signed.signal
            sizes, levels, repeats = factors.worst_cycles[:, (stresses < 0).astype(np.intp)]
            swing = Swing(self.by_node(np.abs(stresses) * sizes), self.by_node(stresses * levels))
            return LoadSet(factors.form, self.by_node(repeats), {"stress": swing})
        if factors.lone:
            return lone_cycles(factors, self.signed.signal if len(self) > 1 else self.signed.signal.item())
        if factors.waves is None and self.in_order and not self.doubted[0]:
            return self._in_order(context)
        amplitude, mean, counts = self._of_waves() if factors.waves else self._counted()
        return added_cycles(factors, counts, self.by_node(amplitude), self.by_node(mean))

    def _in_order(self, context: Context) -> LoadSet:
        signal = self.signed.signal[0]
        loads = counted_stress(context, signal, self.factors.residue)
        if self.directions is None:
            return loads
        # The cycles must be those to which the normal stresses belong.
        amplitude, mean, counts = self._counted()
        signals = {"stress": loads.signals["stress"]._replace(numbers=signal)}
        start, end, swings = self.loops.start[0], self.loops.end[0], {"stress": Swing(amplitude[0], mean[0])}
        return replace(loads, track=None, signals=signals, start=start, end=end, counts=counts, swings=swings)

    def _of_waves(self) -> tuple[Floats, Floats, Value]:
        """One cycle a period, between the extremes of the reduced stress."""
        assert self.factors.waves is not None
        if self.reduction in ON_A_PLANE:
            mean, cosine, sine = (np.einsum("nk,kb->nb", self.on_plane, part) for part in self.factors.waves)
            return np.hypot(cosine, sine), mean, self.factors.counts
        signal = self.signed.signal.reshape(len(self), np.size(self.factors.counts), -1)
        high, low = signal.max(axis=2), signal.min(axis=2)
        # Whatever the signs, no cycle is worse than a fully reversed one of the largest size.
        doubted, size = self.doubted[:, None], np.maximum(high, -low)
        amplitude, mean = np.where(doubted, size, (high - low) / 2), np.where(doubted, 0.0, (high + low) / 2)
        return amplitude, np.where(np.abs(mean) < _NO_MEAN * amplitude, 0.0, mean), self.factors.counts

    def _counted(self) -> tuple[Floats, Floats, Value]:
        signal, doubted = self.signed.signal, self.doubted
        if self.directions is not None:
            first, second = (np.take_along_axis(signal, at, axis=1) for at in self.loops[:2])
            return self.loops.amplitude, (first + second) / 2 * (self.loops.counts > 0), self.by_node(self.loops.counts)
        ranges, means, counts = count_rows(signal, self.factors.residue).padded()
        if doubted.any():
            # Whatever the signs, there is at most a cycle for every two samples, and the k-th largest reaches no
            # further than the k-th largest sample. Fully reversed cycles of those sizes are therefore a bound.
            most = (signal.shape[1] + 1) // 2
            spare = ((0, 0), (0, max(most - ranges.shape[1], 0)))
            ranges, means, counts = (np.pad(part, spare) for part in (ranges, means, counts))
            ranges[doubted] = means[doubted] = counts[doubted] = 0.0
            ranges[doubted, :most] = 2 * np.sort(np.abs(signal[doubted]), axis=1)[:, -most:]
            counts[doubted, :most] = 1.0
        return ranges / 2, means, self.by_node(counts)

    def path(self) -> StressPath:
        waves, outer = self.factors.waves, self.factors.outer
        if waves and waves.mean.shape[1] == 1:
            return Sinusoid(*(self.at(part)[:, 0] for part in waves))
        corners = np.ascontiguousarray(self.at(outer))
        if corners.shape[1] > 2:
            return Polygon(corners)
        first, last = corners[:, 0], corners[:, -1]
        return Sinusoid((first + last) / 2, (last - first) / 2, np.zeros_like(first))


def lone_cycles(factors: Factors, stress: Value) -> LoadSet:
    """The cycles of a lone factor, times the stress for a unit of it at one node or several."""
    assert factors.lone is not None
    amplitude, mean = factors.swing
    swing = Swing(abs(stress) * abs(amplitude), stress * mean if np.any(mean) else 0.0)
    loads = replace(factors.lone, swings={"stress": swing})
    # A distribution's cycles reach beyond its largest range, which a weld code asks for.
    is_distribution = factors.form == "weibull" and np.ndim(stress) == 0
    return replace(loads, instants=lambda: {"stress": stress * factors.outer[0]}) if is_distribution else loads


def added_cycles(factors: Factors, counts: Value, amplitude: Value, mean: Value) -> LoadSet:
    """The cycles of several factors. Those of a distribution at one node come with the ends of its `max_range`."""
    swings = {"stress": Swing(amplitude, mean)}
    if factors.unordered is None:
        return LoadSet(factors.form, counts, swings)
    loads = replace(factors.unordered, swings=swings)
    if factors.form != "weibull" or np.ndim(amplitude) != 1:
        return loads
    ends = np.ravel(mean)[0] + factors.expected * np.max(amplitude) * np.array([-1.0, 1.0])
    return replace(loads, instants=lambda: {"stress": ends})


class _NoSwings(Mapping[str, Swing]):
    """Stands for the cycles where a method takes the whole tensor, and so has none."""

    def __getitem__(self, channel: str) -> Swing:
        raise Problem("channels", "this method takes the whole tensor of FE results, so it has no amplitude or mean")

    def __iter__(self) -> Iterator[str]:
        return iter(())

    def __len__(self) -> int:
        return 0
