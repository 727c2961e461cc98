"""What a shaft's gears, pulleys and point loads put on it, at the instants of the loading that can govern.

Each value is an array of the shape (blocks, instants). The first two instants are the two ends of each block's cycle.
The others are those at which a wheel's torque passes zero, where its radial force stops falling.
"""

import math
from typing import NamedTuple

import numpy as np

from checker.methods.loads.cycles import Sinusoids
from checker.methods.shaft.duty import Duty
from checker.methods.shaft.forms import POINT_LOAD, ShaftItem
from checker.numerics.beams import TORQUE, Array
from checker.plugin import KINDS, PLAIN, Context, Load, Problem, Value, parse_header_unit, usual_unit

PRESSURE_ANGLE = math.radians(20)
_MOST_BLOCKS = 1000
_BALANCE = 1e-3
"""Torques that are typed with four digits may miss their balance by this share of the largest."""
_THRUST_AGREES = 0.02


class WheelForces(NamedTuple):
    """The forces at a gear's mesh. A pulley's pull is `radial`, which points outwards."""

    torque: Array
    tangential: Array
    radial: Array
    axial: Array


class Applied:
    """The loads of a shaft. `form` and `counts` are those of the values that vary."""

    def __init__(self, loads: list[ShaftItem], context: Context) -> None:
        self.loads, self.form = loads, "steady"
        self.counts: Value = 1.0
        self._swings = self._together(context)
        wheels = [self._swings.get((n, "torque")) for n, load in enumerate(loads) if load.form != "point_load"]
        zeros = [-mean / np.where(swing == 0, np.inf, swing) for swing, mean in filter(None, wheels)]
        passing = [np.clip(zero, -1, 1) for zero in zeros if np.any(np.abs(zero) < 1)]
        blocks = np.size(self.counts)
        swings_through = any(np.any(np.abs(mean) < np.abs(swing)) for swing, mean in filter(None, wheels))
        instants = [np.ones(blocks), -np.ones(blocks), *passing * swings_through]
        self._instants = np.stack(instants, axis=-1)
        self.swings = any(np.any(swing != 0) for swing, _ in self._swings.values())
        self.wheels = {n: self._wheel(n) for n, load in enumerate(loads) if load.form != "point_load"}
        self.actions = np.stack([self._action(n) for n in range(len(loads))], axis=-2)
        self._demand_balance(context)

    @property
    def reverses(self) -> bool:
        """Whether some wheel's torque does, within a cycle or from block to block. Rounding at zero is no reversal."""
        torques = (wheel.torque for wheel in self.wheels.values())
        return any(min(torque.max(), -torque.min()) > 1e-9 * np.abs(torque).max() for torque in torques)

    def as_load(self, amplitude: Array, mean: Array) -> Value:
        """A channel with these values, block by block, in the form that the loads have."""
        if self.form == "blocks":
            return Sinusoids(amplitude, mean, self.counts, np.zeros_like(mean))
        return float(mean[0]) if self.form == "steady" else Sinusoids(float(amplitude[0]), float(mean[0]), self.counts)

    def by_block(self, values: Array) -> Value:
        return values if self.form == "blocks" else float(values[0])

    def _together(self, context: Context) -> dict[tuple[int, str], tuple[Array, Array]]:
        """The amplitude and the mean of each value that varies. The amplitude is negative in opposite phase."""
        varying = {
            (n, name): _in_cycles(load, name, context)
            for n, load in enumerate(self.loads)
            for name, argument in load.call.arguments.items()
            if isinstance(argument.value, Load)
        }
        swings = {}
        lead: Value = math.nan
        for (n, name), cycles in varying.items():
            if self.form == "steady":
                self.form, self.counts = cycles.form, cycles.count
            if cycles.form != self.form or not _same(cycles.count, self.counts):
                message = f"this `{name}` does not go together with the loads before it: their counts differ"
                raise self.loads[n].refusal(name, message, "give all as single cycles, or as blocks of the same counts")
            if np.size(self.counts) > _MOST_BLOCKS:
                raise self.loads[n].refusal(name, f"a shaft's loads may have at most {_MOST_BLOCKS:,} blocks")
            lead = np.where(np.isnan(lead) & (cycles.amplitude != 0), cycles.phase, lead)
            lag = np.where(cycles.amplitude != 0, cycles.phase - lead, 0.0)
            if np.any(np.abs(np.sin(lag)) > 1e-9):
                message = f"this `{name}` is out of phase: a shaft's loads must vary in step, or in opposite phase"
                raise self.loads[n].refusal(name, message, "check the section by itself, with a multiaxial method")
            swings[n, name] = np.atleast_1d(cycles.amplitude * np.sign(np.cos(lag))), np.atleast_1d(cycles.mean)
        return swings

    def _value(self, n: int, name: str) -> Array:
        if (n, name) not in self._swings:
            return np.full(self._instants.shape, self.loads[n].call.value(name, 0.0))
        amplitude, mean = self._swings[n, name]
        return np.asarray(mean[:, None] + amplitude[:, None] * self._instants)

    def _wheel(self, n: int) -> WheelForces:
        wheel, torque = self.loads[n], self._value(n, "torque")
        rim, none = 2 * torque / wheel["pitch_diameter"], np.zeros_like(torque)
        if wheel.form == "pulley":
            ratio = wheel["tension_ratio"]
            return WheelForces(torque, none, np.abs(rim) * (ratio + 1) / (ratio - 1), none)
        helix = wheel.call.value("helix_angle", 0.0)
        radial = -np.abs(rim) * math.tan(wheel.call.value("pressure_angle", PRESSURE_ANGLE)) / math.cos(helix)
        return WheelForces(torque, rim, radial, self._thrust(n, rim * math.tan(helix)))

    def _thrust(self, n: int, from_helix: Array) -> Array:
        """A way to the left or right is that under the largest torque. The thrust turns round where the torque does."""
        gear = self.loads[n]
        if "thrust" not in gear:
            return from_helix
        if gear.call.arguments["thrust"].kind.dimension in (None, PLAIN):
            if from_helix.max() > 0 and math.isclose(from_helix.max(), -from_helix.min(), rel_tol=1e-9):
                message = "this gear's torque is as large one way as the other, so `thrust` could be meant for either"
                fix = (
                    "give `thrust` as a force along x that varies with the torque: that torque times tan(helix angle)"
                    " over the pitch radius, with a minus if a positive torque pushes the shaft to the left"
                )
                raise gear.refusal("thrust", message, fix)
            way = 1.0 if gear["thrust"] in ("right", 1) else -1.0
            return from_helix * way * (1.0 if from_helix.max() >= -from_helix.min() else -1.0)
        given = self._value(n, "thrust")
        misses = np.abs(np.abs(given) - np.abs(from_helix)).max() > _THRUST_AGREES * np.abs(from_helix).max()
        if "helix_angle" in gear and misses:
            message = f"this `thrust` is not that of the `helix_angle`, which gives {np.abs(from_helix).max():.5g} N"
            raise gear.refusal("thrust", message, "write `thrust = left` or `thrust = right`")
        if "helix_angle" in gear and (given * from_helix).min() < 0 < (given * from_helix).max():
            message = "a helical gear's `thrust` turns round where its torque does, and only there, but this does not"
            raise gear.refusal("thrust", message, "let it vary with the torque")
        return given

    def _action(self, n: int) -> Array:
        if n not in self.wheels:
            return np.stack([self._value(n, name) for name in POINT_LOAD], axis=-1)
        (torque, tangential, radial, axial), wheel = self.wheels[n], self.loads[n]
        # Rounded, so that a wheel at 90° puts exactly nothing into the other plane.
        cos, sin = (round(function(wheel["direction"]), 15) for function in (math.cos, math.sin))
        tilting = axial * wheel["pitch_diameter"] / 2
        along_y, along_z = radial * cos - tangential * sin, radial * sin + tangential * cos
        return np.stack([axial, along_y, along_z, torque, tilting * sin, -tilting * cos], axis=-1) + 0.0

    def _demand_balance(self, context: Context) -> None:
        torques = self.actions[:, :2, :, TORQUE]
        total = torques.sum(axis=-1)
        excess = np.abs(total) - _BALANCE * np.abs(torques).max(axis=(1, 2))[:, None]
        if excess.max() > 0:
            block, instant = np.unravel_index(excess.argmax(), excess.shape)
            when = f" in block {block + 1}" if self.form == "blocks" else " at one end of the cycle" * self.swings
            unit = usual_unit(KINDS["moment"])
            left = total[block, instant] / parse_header_unit(unit).factor
            message = f"the torques on the shaft do not balance: they add up to {left:.5g} {unit}{when}"
            fix = "each `torque` is what that load puts on the shaft; a coupling is a `point_load(at = …, torque = …)`"
            raise Problem("wrong-value", message, context.place("applied"), fix)


def _in_cycles(load: ShaftItem, name: str, context: Context) -> Sinusoids:
    value = load[name]
    if isinstance(value, Duty):
        if value.timed and not context.stated("speed"):
            raise load.refusal(name, "a `duty` in hours needs the shaft's `speed`, which turns them into revolutions")
        if not context.get("rotating"):
            raise load.refusal(name, "a `duty` counts revolutions, but the shaft is not `rotating`", "give `blocks`")
        return value.as_blocks(context.get("speed") if value.timed else 1.0)
    if not isinstance(value, Sinusoids):
        message = f"the `{name}` of a {load.form} may be steady, a `cycle`, `blocks` or a `duty`, but no other load"
        raise load.refusal(name, message, "a measured load does not say how often the shaft turns: give it as `blocks`")
    return value


def _same(first: Value, second: Value) -> bool:
    return np.shape(first) == np.shape(second) and np.allclose(first, second, rtol=1e-12, atol=0)
