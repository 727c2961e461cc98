"""The statics of one station as a checker follows them, and the channels that they give its section.

Where the loads vary, reactions and moments are those of the instant at which the station's moment is largest.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from checker.methods.loads.cycles import Sinusoids
from checker.methods.shaft.statics import Statics
from checker.numerics.beams import FORCE_X, FORCE_Y, FORCE_Z, MOMENT_Y, MOMENT_Z, TORQUE, Array, Cut, nearer_side
from checker.plugin import Context, Operand, Problem, Swing, Value, Worked, tidied

_SYMBOLS = {
    FORCE_X: ("F", ",x", "N"),
    FORCE_Y: ("F", ",y", "N"),
    FORCE_Z: ("F", ",z", "N"),
    TORQUE: ("T", "", "N*m"),
    MOMENT_Y: ("M", ",y", "N*m"),
    MOMENT_Z: ("M", ",z", "N*m"),
}
_PLANES = {"y": (FORCE_Y, MOMENT_Z, 1), "z": (FORCE_Z, MOMENT_Y, -1)}
"""The force in each plane, the moment that bends it, and whether that turns as a force beyond the pivot does."""
_BEARINGS = ("first", "second")
_MOST_TERMS = 40
"""Of a sum that is printed. A longer one fills a page, and the language cannot read one of 100."""
_SAME_PLANE = 0.01
"""In radians. The components of one inclined force, typed with three digits, keep its direction to within this."""


def mean_of(values: Array) -> Array:
    return np.asarray((values[:, 0] + values[:, 1]) / 2)


def amplitude_of(values: Array) -> Array:
    return np.asarray((values[:, 0] - values[:, 1]) / 2)


class _Sum:
    """A formula that is put together term by term. `pick` takes each block's value from an array over the instants."""

    def __init__(self, context: Context, pick: Callable[[Array], Array], suffix: str = "") -> None:
        self.context, self.pick, self.suffix = context, pick, suffix
        self.statics: Statics = context.get("shaft_statics")
        self.terms: dict[str, Operand] = {}
        self.text, self.count = "", 0

    def position(self, point: int) -> str:
        index = self.statics.index_of(point)
        self.terms[f"at_{index}"] = Operand(f"at_{index}", f"x_{index}", float(self.statics.points[point]), "m")
        return f"at_{index}"

    def add(self, sign: float, point: int, component: int, arm: Callable[[], str] | None = None) -> None:
        """Adds a point's force or moment, unless that is zero."""
        values, bearing = self.pick(self.statics.actions[:, :, point, component]), point - len(self.statics.points) + 2
        if not values.any():
            return
        letter, axis, unit = _SYMBOLS[component]
        if bearing >= 0 and component != FORCE_X:
            self.context.get(name := f"{_BEARINGS[bearing]}_reaction_{axis[1]}")
        else:
            symbol = f"{'R' if bearing >= 0 else letter}_{self.statics.index_of(point)}{axis}{self.suffix}"
            name = f"load_{symbol.replace(',', '_')}"
            self.terms[name] = Operand(name, symbol, self.statics.applied.by_block(values), unit)
        self.count += 1
        self.text += (" - " if sign < 0 else " + " * bool(self.text)) + name + (f" * ({arm()})" if arm else "")

    def bending(self, sign: float, plane: str, points: Array, pivot: float, named: Callable[[], str]) -> None:
        """Adds `sign` times the moment about a pivot, with the arms written so that the forces keep their signs."""
        force, moment, turn = _PLANES[plane]
        for point in map(int, points):

            def arm(point: int = point) -> str:
                return " - ".join((self.position(point), named())[:: int(sign)])

            if self.statics.points[point] != pivot:
                self.add(1, point, force, arm)
            self.add(sign * turn, point, moment)

    def worked(self, values: Array, note: str, whole: str = "{}") -> Worked:
        value = self.statics.applied.by_block(self.pick(values))
        if not self.text:
            return Worked(value, note="No load adds to it.")
        if self.count > _MOST_TERMS:
            return Worked(value, note=f"{note} The table of loads has the {self.count} terms of the sum.")
        return Worked(value, tidied(whole.format(self.text)), tuple(self.terms.values()), note)


def at_station(context: Context) -> Worked:
    statics: Statics = context.get("shaft_statics")
    if "_reaction_" in context.name and statics.applied.form == "steady":
        return _reaction(_Sum(context, mean_of), context.name, "")
    cut: Cut = context.get("station").cut
    if context.name == "critical_position":
        return Worked(cut.x, note="From the left end.")
    instants = statics.worst_instants(cut)
    at_worst = _Sum(context, lambda values: values[np.arange(len(instants)), instants])
    when = " At the instant of the largest moment at the station." * statics.applied.swings
    if "_reaction_" in context.name:
        return _reaction(at_worst, context.name, when)
    if context.name.startswith("station_moment"):
        return _moment(at_worst, cut, context.name[-1], when)
    is_amplitude = context.name.endswith("amplitude")
    total = _Sum(context, amplitude_of if is_amplitude else mean_of, ",a" * is_amplitude)
    return _torque(total, cut) if "torque" in context.name else _axial(total, cut)


def _reaction(total: _Sum, name: str, when: str) -> Worked:
    bearing, plane = _BEARINGS.index(name.partition("_")[0]), name[-1]
    statics, loads = total.statics, len(total.statics.applied.loads)
    own, other = loads + bearing, loads + 1 - bearing
    total.bending(-1, plane, np.arange(loads), statics.points[other], lambda: total.position(other))
    note = f"Moments about bearing {2 - bearing}.{when}"
    whole = f"({{}}) / ({total.position(own)} - {total.position(other)})"
    return total.worked(statics.actions[:, :, own, _PLANES[plane][0]], note, whole)


def _side(statics: Statics, cut: Cut) -> tuple[float, Array, str]:
    sign, side = nearer_side(cut, statics.points)
    return sign, np.flatnonzero(side), f"From the loads to the {'right' if sign > 0 else 'left'} of the station."


def _moment(total: _Sum, cut: Cut, plane: str, when: str) -> Worked:
    sign, points, note = _side(total.statics, cut)
    total.context.get("critical_position")
    total.bending(sign, plane, points, cut.x, lambda: "critical_position")
    return total.worked(total.statics.forces(cut).bending[..., "yz".index(plane)], note + when)


def _axial(total: _Sum, cut: Cut) -> Worked:
    sign, points, note = _side(total.statics, cut)
    for point in points:
        total.add(sign, int(point), FORCE_X)
    return total.worked(total.statics.forces(cut).axial, f"{note} Tension is positive.")


def _torque(total: _Sum, cut: Cut) -> Worked:
    statics = total.statics
    left, torque = cut.before(statics.points), statics.forces(cut).torque
    from_left = np.allclose(statics.actions[:, :, left, TORQUE].sum(axis=-1), torque, rtol=1e-9, atol=0)
    for point in np.flatnonzero(left if from_left else ~left):
        total.add(1 if from_left else -1, int(point), TORQUE)
    return total.worked(torque, f"From the loads to the {'left' if from_left else 'right'} of the station.")


def channel(context: Context) -> Value:
    """The `moment`, `torque` or `force` of the station's section."""
    statics: Statics = context.get("shaft_statics")
    applied, mean = statics.applied, f"station_{context.name}"
    if context.name == "moment" and not statics.rotating and applied.form != "steady":
        return _on_a_still_shaft(context, statics)
    amplitude = f"{mean}_amplitude" if applied.swings and context.name != "moment" else None
    means = np.atleast_1d(context.get(mean))
    load = applied.as_load(np.atleast_1d(context.get(amplitude)) if amplitude else np.zeros_like(means), means)
    if not isinstance(load, Sinusoids):
        return Worked(load, mean)
    swing = Worked(load.amplitude, amplitude) if amplitude else Worked(0.0, note="Steady.")
    return replace(load, working=Swing(swing, Worked(load.mean, mean)))


def _on_a_still_shaft(context: Context, statics: Statics) -> Value:
    """The moment in the one plane in which it acts; and if there is none, as if amplitude and mean acted in one."""
    forces = statics.forces(context.get("station").cut)
    context.get("station_moment")
    amplitude, mean = amplitude_of(forces.bending), mean_of(forces.bending)
    if (along := _one_plane(np.concatenate([amplitude, mean]))) is not None:
        return statics.applied.as_load(amplitude @ along, mean @ along)
    if amplitude_of(forces.axial).any():
        message = "the shaft is not `rotating`, its moment changes its plane, and its axial force varies as well"
        raise Problem("refused", message, context.place("applied"), "check this section by itself, fibre by fibre")
    context.tell("The moment changes its plane. Its amplitude and mean are taken to act in one, on the safe side.")
    # Sizes have lost their phase, so the moment is taken to peak when the torque does.
    with_torque = np.copysign(1.0, amplitude_of(forces.torque)) * np.where(mean_of(forces.torque) < 0, -1.0, 1.0)
    return statics.applied.as_load(with_torque * np.hypot(*amplitude.T), np.hypot(*mean.T))


def _one_plane(vectors: Array) -> Array | None:
    """The direction that all these moments share, if they do."""
    sizes = np.hypot(*vectors.T)
    along: Array = vectors[sizes.argmax()] / sizes.max()
    across = np.abs(vectors @ (along[1], -along[0]))
    return along if np.all(across <= _SAME_PLANE * sizes + 1e-9 * sizes.max()) else None


def moment_in_space(context: Context) -> Value:
    """A still axle's moment at both ends of each block, as complex numbers; none if the `moment` keeps its sign."""
    statics: Statics = context.peek("shaft_statics")
    bending = statics.forces(context.peek("station").cut).bending
    if statics.rotating or _one_plane(np.concatenate([amplitude_of(bending), mean_of(bending)])) is not None:
        return ()
    return (bending[:, :2] @ (1, 1j)).T
