"""The sections that are judged at one place along a shaft, each with its notch and its own fields."""

from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from itertools import permutations
from typing import NamedTuple

import numpy as np

from checker.methods.shaft.forms import FORMS, ShaftItem
from checker.methods.shaft.geometry import Geometry, diameters
from checker.methods.shaft.statics import Statics
from checker.plugin import ANY, Argument, Context, Place, Problem

_FACTORS = [f"{factor}{load}" for factor in ("kt", "kf") for load in ("", "_axial", "_bending", "_torsion")]
_NOTCH = (*_FACTORS, "notch", "notch_radius", "large_diameter", "hole_diameter", "groove_width", "diameter")
"""Fields that make a section no stronger than the plain shaft beside it."""
_WHOLE_SHAFT = (
    *("material", "element", "segments", "bearings", "thrust_bearing", "stations", "applied"),
    *("rotating", "speed", "frequency", "duration", "modulus", "poisson"),
)
_ARGUMENTS = {form.name: list(form.parameters) for form in FORMS}
_OF_THE_PLACE = ("temperature", "environment")
"""Fields that cannot differ between two notches in one place."""
_ALWAYS_WEAKER = ("keyseat", "press_fit", "cross_hole")
"""Under DIN 743 any other notch may beat the plain shaft: it raises the yield point, or hides a roughness."""
_CUT_IN = ("groove", "v_notch", "ring_groove")
"""Notches whose `diameter` is that at their root, and whose larger one is the segment's."""
_FOR_BOTH = (
    "the factors given here are the bore's. To give the shoulder's, write `notch_radius` in place of `fillet`,"
    " and for each load the larger factor of the two"
)


class ShaftSection(NamedTuple):
    """A section with its notch. `kind` is what it is called without a `title`.

    `fixes` has, for some fields, the advice that goes with an error about them.
    """

    kind: str
    title: str
    place: Place
    written: dict[str, Argument]
    implied: dict[str, Argument]
    segment: ShaftItem
    source: str = ""
    fixes: Mapping[str, str] = {}


def sections_at(context: Context, statics: Statics, x: float) -> Iterator[ShaftSection]:
    geometry = statics.geometry
    beside = [geometry.segment_at(cut) for cut in geometry.cuts_at(x)]
    weaker = _weaker(beside)
    notched = list(_step(context, geometry, x, *beside)) if beside[0] is not beside[-1] else []
    for station in (station for at, station in geometry.stations if at == x):
        notched += [_station(context, station, segment, beside, geometry.text(x)) for segment in weaker]
    if len({section.place for section in notched if _is_notched(section)}) > 1:
        context.tell(f"The notches at {geometry.text(x)} are judged one by one. Together they may be worse.")
    _refuse_what_misses_the_notch(notched, geometry.text(x))
    yield from notched
    # A station has no length: a finer surface or a treatment there does nothing for the shaft beside it.
    if not any(_is_no_stronger(context, section) for section in notched):
        points = [int(point) for point in np.flatnonzero(statics.points == x)]
        if notched or points or x not in geometry.nodes:
            loads = [statics.applied.loads[point] for point in points if point < len(statics.applied.loads)]
            kind = "plain section" if notched or not points else " and ".join(map(statics.name_of, points))
            place = (loads[0] if loads and not notched else weaker[0]).call.place
            yield from (ShaftSection(kind, "", place, {}, _shape(segment), segment) for segment in weaker)


def _notch_of(section: ShaftSection) -> str:
    found = section.written.get("notch") or section.implied.get("notch")
    return found.text.strip('"') if found else "none"


def _is_notched(section: ShaftSection) -> bool:
    return _notch_of(section) != "none" or any(name in section.written for name in _FACTORS)


def _is_no_stronger(context: Context, section: ShaftSection) -> bool:
    """Than the plain shaft beside it."""
    if any(name not in _NOTCH for name in section.written):
        return False
    if not _is_notched(section) or context.peek("method") != "din743":
        return True
    return _notch_of(section) in _ALWAYS_WEAKER and not any(name in section.written for name in _FACTORS)


def _refuse_what_misses_the_notch(sections: list[ShaftSection], where: str) -> None:
    """Each is judged with its own fields, so a condition on one would pass by the notch of another."""
    for section, other in permutations(sections, 2):
        for name, argument in section.written.items():
            is_for_both = name in _OF_THE_PLACE or not (
                _is_notched(section) or name == "notch" or name in section.implied
            )
            if is_for_both and _is_notched(other) and name not in other.written:
                message = f"this `{name}` would not act on the {other.kind} at {where}, which is judged by itself"
                owner = "segment that starts there" if other.kind.startswith(("step", "joint")) else "station"
                raise Problem("misplaced", message, argument.place, f"give it in the {owner}, with the notch")


def _weaker(beside: list[ShaftItem]) -> list[ShaftItem]:
    """Of the segments that meet, the thinner; and the other too if it has the wider bore."""
    thinner, *others = sorted(beside, key=lambda segment: (_rounded(segment)[0], -_rounded(segment)[1]))
    return [thinner, *(other for other in others if _rounded(other)[1] > _rounded(thinner)[1])]


def _rounded(segment: ShaftItem) -> tuple[float, ...]:
    """1 in and 25.4 mm are one diameter."""
    return tuple(float(f"{size:.12g}") for size in diameters(segment))


def _word(word: str, place: Place) -> Argument:
    return Argument(None, ANY, place, word)


def _shape(segment: ShaftItem) -> dict[str, Argument]:
    arguments, is_hollow = segment.call.arguments, diameters(segment)[1] > 0
    found = {"section": _word("tube" if is_hollow else "round", segment.call.place), "diameter": arguments["diameter"]}
    return found | ({"bore": arguments["bore"]} if is_hollow else {})


def _fields(context: Context, item: ShaftItem) -> dict[str, Argument]:
    for name in item.call.fields:
        if name in _WHOLE_SHAFT:
            raise item.refusal(name, f"`{name}` holds for the whole shaft, and cannot differ at one {item.form}")
        if (meant := get_close_matches(name, _ARGUMENTS[item.form], n=1, cutoff=0.8)) and not _is_known(context, name):
            raise item.refusal(name, f"`{item.form}` has no `{name}`: did you mean `{meant[0]}`?")
    if "fillet" in item.call.fields:
        raise item.refusal("fillet", "a `fillet` belongs to a segment's step", "in a station, write `notch_radius`")
    if "section" in item.call.fields:
        raise item.refusal("section", "a shaft's `section` follows from its `diameter` and `bore`", "leave it out")
    return dict(item.call.fields)


def _is_known(context: Context, name: str) -> bool:
    try:
        return bool(context.describe(name))
    except Problem:
        return False


def _step(context: Context, geometry: Geometry, x: float, left: ShaftItem, right: ShaftItem) -> Iterator[ShaftSection]:
    written, call = _fields(context, right), right.call
    title, source, where = call.value("title", ""), call.value("source", ""), geometry.text(x)
    if "notch" in written and written["notch"].text != "shoulder":
        fix = f"for another notch in the same place, add a `station(at = {where}, notch = …)`"
        raise right.refusal("notch", "the step at a segment's left end is a shoulder, and can be no other `notch`", fix)
    if "fillet" in right and "notch_radius" in written:
        raise right.refusal("notch_radius", "`fillet` and `notch_radius` both give the radius of this step: keep one")
    is_plain = _rounded(left) == _rounded(right) and not any(name in written for name in _FACTORS)
    if is_plain and (conditions := [name for name in written if name not in _NOTCH]):
        message = f"`{'`, `'.join(conditions)}` of a segment holds only at its left end, at {where}, which is no step"
        fix = "give it for the whole shaft, or in a `station(…)` wherever it may govern"
        raise right.refusal(conditions[0], message, fix)
    if conditions := [name for name in written if name in ("surface", "roughness", *_OF_THE_PLACE)]:
        context.tell(f"`{'`, `'.join(conditions)}` of a segment holds at the step at {where}, and not along it.")
    radius = {"notch_radius": found} if (found := call.arguments.get("fillet") or written.get("notch_radius")) else {}
    if _rounded(left) == _rounded(right):
        if written or radius:
            yield ShaftSection(
                "joint of two segments", title, call.place, written | radius, _shape(right) | radius, right, source
            )
        return
    in_bore, has_shoulder = (_rounded(left)[n] != _rounded(right)[n] for n in (1, 0))
    for segment in _weaker([left, right]):
        other, implied = left if segment is right else right, _shape(segment) | radius
        is_shoulder = _rounded(segment)[0] < _rounded(other)[0]
        has_fit = is_shoulder and "fillet" in right and (not _rounded(segment)[1] or context.peek("method") == "din743")
        if is_shoulder and radius:
            implied |= {"notch": _word("shoulder", call.place), "large_diameter": other.call.arguments["diameter"]}
        if (in_bore or not radius) and not any(name in written for name in _FACTORS):
            lacks = "is in the bore, and has no factor" if in_bore else "has neither a `fillet` nor a notch factor"
            fix = "in the segment that starts there, give " + "`fillet`, or " * (not in_bore)
            both = ": the larger of the bore's and the shoulder's" * (in_bore and is_shoulder and not has_fit)
            raise right.refusal("", f"the step at {where} {lacks}", f"{fix}`kt_bending` and `kt_torsion`{both}")
        if in_bore and has_fit:
            context.tell(
                f"The factors given at {where} are the bore's, and the shoulder's follow from its `fillet`. With"
                " `notch_radius` in place of that, they stand for both."
            )
            but_factors = {name: found for name, found in written.items() if name not in _FACTORS}
            fixes = dict.fromkeys(_FACTORS, _FOR_BOTH)
            yield ShaftSection("step", title, call.place, but_factors | radius, implied, segment, source, fixes)
        elif is_shoulder or not has_shoulder:
            kind = "step" if is_shoulder else "step in the bore"
            yield ShaftSection(kind, title, call.place, written | radius, implied, segment, source)
    if in_bore and has_shoulder:
        thinner, wider = _weaker([left, right])[0], max(left, right, key=lambda segment: _rounded(segment)[1])
        if _rounded(wider)[1] >= _rounded(thinner)[0]:
            message = f"nothing joins the segments at {where}: the `bore` of one is no less than the other's `diameter`"
            raise wider.refusal("bore", message, "give the wall between them as a `segment(…)` of its own")
        # Only the ring that both segments share carries the load across the step.
        ring = _shape(wider) | {"diameter": thinner.call.arguments["diameter"]}
        # The shoulder's radius and fits are not the bore's, so they neither lower its factors nor stand for one.
        of_bore = {name: found for name, found in written.items() if name not in ("notch", "notch_radius")}
        yield ShaftSection("step in the bore", title, call.place, of_bore, ring, thinner, source)


def _station(
    context: Context, station: ShaftItem, segment: ShaftItem, beside: list[ShaftItem], where: str
) -> ShaftSection:
    written, implied, call = _fields(context, station), _shape(segment), station.call
    notch = written["notch"].text.strip('"') if "notch" in written else ""
    if "bore" in written:
        implied["section"] = _word("tube", call.place)
    if notch in (*_CUT_IN, "spline") and "diameter" not in written:
        message = f"the `{notch}` at {where} has no `diameter` at its root"
        raise station.refusal("notch", message, "give it in the `station`: the segment's is the diameter around it")
    if notch in _CUT_IN:
        implied["large_diameter"] = segment.call.arguments["diameter"]
    elif notch == "shoulder" and "large_diameter" not in written:
        implied["large_diameter"] = _above_the_undercut(station, beside, where).call.arguments["diameter"]
    implied = {name: found for name, found in implied.items() if name not in written}
    kind = notch.replace("_", " ") if notch.isidentifier() and notch != "none" else "station"
    return ShaftSection(kind, call.value("title", ""), call.place, written, implied, segment, call.value("source", ""))


def _above_the_undercut(station: ShaftItem, beside: list[ShaftItem], where: str) -> ShaftItem:
    """The thicker segment at a step. A station's shoulder is an undercut there: any other is the step itself."""
    if _rounded(beside[0])[0] == _rounded(beside[-1])[0]:
        message = f"this `shoulder` is at {where}, where the diameter of the `segments` does not change"
        raise station.refusal("notch", message, "start a new `segment(…)` there, with its `diameter` and `fillet`")
    if "diameter" not in station.call.fields:
        message = f"the step at {where} is judged as a shoulder already, and needs no station"
        fix = "give its `fillet` in the segment that starts there; for an undercut, give the `diameter` at its root"
        raise station.refusal("notch", message, fix)
    return max(beside, key=_rounded)
