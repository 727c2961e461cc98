"""The places at which a shaft is judged: every step, station, load and bearing, on each side that differs."""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from checker.methods.shaft.geometry import Geometry, diameters
from checker.methods.shaft.sections import sections_at
from checker.methods.shaft.statics import Statics, Station
from checker.methods.shaft.uses import OF_ONE_SECTION
from checker.numerics.beams import Cut
from checker.plugin import Context, Location, Problem, Value

_PARTS = 8
"""Into which a stretch is divided whose worst section may lie between its ends."""
_SHARES = 100.5
"""Counts that add up to no more than this are cycles of the load or shares of the time, such as per cent."""
_SLOWEST = 1 / 60
"""In revolutions a second. A shaft that is slower must say so, with its `speed`."""


def locations(context: Context) -> list[Location]:
    _refuse_what_is_for_one_section(context)
    statics: Statics = context.get("shaft_statics")
    geometry, found = statics.geometry, list[Location]()
    _refuse_fields_without_a_place(geometry)
    _refuse_uncounted_revolutions(context, statics)
    _warn_of_plain_seats(context, statics)
    _warn_of_thrust_without_helix(context, statics)
    names = Counter[str]()
    for x in sorted((*geometry.nodes, *_between_nodes(statics))):
        sides = _sides(statics, x)
        for section in sections_at(context, statics, x):
            where = f"{section.kind} at {geometry.text(x)}"
            name = f"{where} ({section.title})" if section.title else where
            names[name] += 1
            name += f", number {names[name]}" * (names[name] > 1)
            for cut, side in sides:
                title, channels = section.title or section.kind, statics.channels(cut)
                label = ", ".join(filter(None, (geometry.text(x), title, side and f"{side} side")))
                fields, (outer, bore) = (section.written, section.implied), diameters(section.segment)
                values = {"station": Station(cut, title, side), "segment_diameter": outer, "segment_bore": bore}
                values["location_fixes"] = section.fixes
                location = Location(name, label, section.place, *fields, values, channels, bool(channels))
                found.append(location._replace(source=section.source, idle=("the loading has no cycles",)))
    return found


def _between_nodes(statics: Statics) -> Iterator[float]:
    """On a still axle the amplitude may fall where the peak rises, and their product is then largest in between."""
    if statics.rotating or not statics.applied.swings:
        return
    for start, end in pairwise(statics.geometry.nodes):
        bending = np.stack([statics.forces(Cut(start, True)).bending, statics.forces(Cut(end, False)).bending])
        top, bottom = bending[:, :, 0], bending[:, :, 1]
        swing = np.linalg.norm(top - bottom, axis=-1)
        peak = swing + np.linalg.norm(top + bottom, axis=-1)
        if np.any(np.diff(swing, axis=0) * np.diff(peak, axis=0) < -1e-6 * peak.max() ** 2):
            yield from map(float, np.linspace(start, end, _PARTS + 1)[1:-1])


def _sides(statics: Statics, x: float) -> list[tuple[Cut, str]]:
    cuts = statics.geometry.cuts_at(x)
    loaded = [cut for cut in cuts if statics.channels(cut)] or cuts[:1]
    if len(loaded) == 1:
        return [(loaded[0], "")]
    if all(np.allclose(a, b, rtol=1e-9, atol=0) for a, b in zip(*map(statics.forces, cuts), strict=True)):
        return [(cuts[0], "")]
    return [(cuts[0], "left"), (cuts[1], "right")]


def _refuse_what_is_for_one_section(context: Context) -> None:
    for name in OF_ONE_SECTION:
        if context.given(name):
            message = f"`{name}` describes one section, and on a whole shaft it is not clear which"
            raise Problem("misplaced", message, context.place(name), "give it in a `segment(…)` or a `station(…)`")
    for name in context.channels():
        message = f"`{name}` loads one section, but a whole shaft works out what each of its sections carries"
        fix = "list the loads in `applied = [gear(…), pulley(…), point_load(…)]`"
        raise Problem("misplaced", message, context.place(name), fix)


def _refuse_fields_without_a_place(geometry: Geometry) -> None:
    first = geometry.segments[0]
    for name in (*first.call.fields, *["fillet"] * ("fillet" in first)):
        message = f"`{name}` belongs to the step at a segment's left end, and the first segment has none"
        raise first.refusal(name, message, "give it in the segment that follows the step, or in a `station(…)`")


def _refuse_uncounted_revolutions(context: Context, statics: Statics) -> None:
    """Without a `speed`, the time that the loading takes must not be all that says how often the shaft turns."""
    counts_cycles = context.peek("fatigue_method") and context.peek("method") != "din743"
    is_bent = any("moment" in statics.channels(cut) for cut in statics.cuts)
    if not (statics.rotating and counts_cycles and is_bent) or context.stated("speed"):
        return
    is_timed = context.stated("service_time") or context.goals_on("life_time")
    if is_timed and context.stated("frequency") and statics.applied.form != "steady":
        message = "`frequency` counts the cycles of the load, but each revolution reverses the bending too"
        raise Problem("refused", message, context.place("frequency"), "give the `speed` as well")
    for_ever = not is_timed and context.stated("design_life") and context.peek("design_life") == math.inf
    if context.stated("duration") and not for_ever:
        turns = float(np.sum(statics.applied.counts))
        if turns <= max(_SHARES, context.peek("duration") * _SLOWEST):
            message = f"each cycle of the loading is one revolution, which leaves only {turns:.5g} in this `duration`"
            fix = "give the shaft's `speed` in its place, and the life as a `service_time`"
            raise Problem("refused", message, context.place("duration"), fix)


def _warn_of_plain_seats(context: Context, statics: Statics) -> None:
    geometry = statics.geometry

    def segments_at(x: float) -> set[int]:
        return set(map(geometry.segment_number, geometry.cuts_at(x)))

    for point, wheel in enumerate(statics.applied.loads):
        x = float(statics.points[point])
        if wheel.form != "point_load" and not any(segments_at(x) & segments_at(at) for at, _ in geometry.stations):
            message = f"the seat of the {wheel.form} at {geometry.text(x)} has no station, so it is taken as smooth"
            fix = f"add a `station(at = {geometry.text(x)}, notch = keyseat)`, or `press_fit`; or `none` to confirm it"
            context.warn("plain-seat", message, wheel.call.place, fix)


def _warn_of_thrust_without_helix(context: Context, statics: Statics) -> None:
    """A bevel gear's radial force is smaller, which is no safer where it opposes the thrust's moment or other loads."""
    for n, forces in statics.applied.wheels.items():
        if forces.axial.any() and "helix_angle" not in (gear := statics.applied.loads[n]):
            message = (
                f"the gear at {statics.geometry.text(gear['at'])} has a `thrust` and no `helix_angle`, so its radial"
                " force is taken as a spur gear's, which may understate the bending"
            )
            fix = "give the `helix_angle`; for a bevel gear or a worm, give its forces and moments as a `point_load`"
            context.warn("gear-thrust", message, gear.call.place, fix)


def severity(context: Context) -> tuple[float, ...]:
    """How near a station is to failure, where no requirement says so. The first of these that differs decides."""

    def value(name: str, otherwise: float) -> Value:
        found = context.attempt(name)
        return otherwise if found is None else float(np.max(found))

    in_fatigue, by_strength = context.peek("fatigue_method"), context.peek("by_stress_life")
    return (
        value("utilisation", 0.0),
        -value("safety_load", math.inf),
        -value("life", math.inf) if in_fatigue else 0.0,
        value("equivalent_amplitude", 0.0) / value("component_limit", 1.0) if in_fatigue and by_strength else 0.0,
        -value("safety_yield", math.inf),
        value("nominal_peak", 0.0),
    )
