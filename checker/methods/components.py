"""The places of a section at which a check is judged, and the section's sketch."""

import math
from typing import Any

import numpy as np

from checker.plugin import Column, Context, Exhibit, Problem, Registry, Site, Sketch, Table

_DIMENSIONS = (
    "diameter",
    "bore",
    "width",
    "thickness",
    "large_diameter",
    "large_width",
    "notch_radius",
    "hole_diameter",
)
_CRACK_DIMENSIONS = ("crack_size", "crack_half_length")
_FACTORS = ("surface", "size", "load_type", "temperature", "reliability", "treatment", "environment")
_USES = """
    at_plate_edge bending_plane bore by_stress_life crack crack_half_length crack_size diameter environment
    environment_factor equivalent_amplitude fatigue_method fibre hole_diameter large_diameter large_width life
    load_type load_type_factor mean modifying_factor notch notch_radius peak_stress reliability reliability_factor
    section sites size_factor stress_intensity surface surface_factor temperature temperature_factor thickness
    treatment_factor turns two_edges two_fibres utilisation weld_reduction width load_set reduction
    in_phase multiaxial rim_angle
"""
_STILL = (("pulls", 1.0), ("compresses", -1.0))
_TURNED = (("adds to", 1.0), ("opposes", -1.0))
_RIM_DEGREES = range(0, 360, 15)


def register(registry: Registry) -> None:
    uses = _USES.split()
    registry.procedure("components.sites", uses=uses, gives=["sites"], in_batches=True)(sites)
    registry.procedure("components.sketch", uses=uses)(sketch)
    registry.procedure("components.factors", uses=uses)(factor_table)


def sites(context: Context) -> list[Site]:
    """The places to judge: both extreme fibres, and both edges of a holed plate that is bent in its plane.

    The worst comes first. Under a `reduction`, the further planes of each follow.
    """
    places = _places(context) if context.get("two_fibres") or context.get("two_edges") else [Site("", context)]
    if not context.stated("reduction"):
        return places
    from checker.methods.histories.other_planes import other_planes

    return places + [
        Site(", ".join(filter(None, (place.label, plane))), place.context.trial({"load_set": loads}))
        for place in places
        for plane, loads in other_planes(place.context)
    ]


def _places(context: Context) -> list[Site]:
    fibres: dict[str, dict[str, float]]
    if not context.get("two_fibres"):
        fibres = {"": {"fibre": 1.0}}
    elif not context.get("turns"):
        fibres = {f"the fibre that a positive moment {word}": {"fibre": side} for word, side in _STILL}
    elif context.peek("multiaxial") and not context.peek("in_phase"):
        fibres = {
            f"the angle where bending has a phase of {degrees}° against the first other load": {
                "rim_angle": float(np.radians(degrees))
            }
            for degrees in _RIM_DEGREES
        }
    else:
        fibres = {f"the angle where bending {word} the other loads": {"fibre": side} for word, side in _TURNED}
    edges = {"edge of the hole": False, "edge of the plate": True} if context.get("two_edges") else {"": False}
    found = [
        Site(", ".join(filter(None, (edge, fibre))), context.trial({**where, "at_plate_edge": outer}))
        for edge, outer in edges.items()
        for fibre, where in fibres.items()
    ]
    return sorted(found, key=lambda site: _severity(site.context), reverse=True)


def _severity(site: Context) -> tuple[float, ...]:
    def value(name: str, otherwise: float) -> Any:
        found = site.attempt(name)
        return otherwise if found is None else float(found.max()) if isinstance(found, np.ndarray) else found

    usage = 0.0
    for goal in site.goals:
        try:
            margin = site.margin(goal)
        except Problem:
            continue  # It is reported when the requirement is judged.
        share = goal.utilisation(margin.value, margin.limit)
        usage = max(usage, float(margin.unmet) if share is None else share)
    fatigue = site.peek("fatigue_method")
    return (
        -value("life", math.inf) if fatigue else 0.0,
        value("equivalent_amplitude", 0.0) if site.peek("by_stress_life") else value("utilisation", 0.0),
        usage,
        value("stress_intensity", 0.0) if site.stated("crack_size") else 0.0,
        value("peak_stress", 0.0),
        value("mean", 0.0) if fatigue else 0.0,
    )


def sketch(context: Context) -> list[Exhibit]:
    if not context.stated("section") or context.get("section") not in ("round", "tube", "rectangle"):
        return []
    words = {name: context.get(name) for name in ("section", "notch", "crack", "bending_plane") if context.stated(name)}
    dimensions = {name: context.get(name) for name in (*_DIMENSIONS, *_CRACK_DIMENSIONS) if context.stated(name)}
    detail = (
        " and crack" if words.get("crack", "none") != "none" else " and notch" * (words.get("notch", "none") != "none")
    )
    return [Sketch(title=f"Section{detail}", dimensions=dimensions, **words)]


def factor_table(context: Context) -> list[Exhibit]:
    """The table of the modifying factors that the check used, unless all are 1."""
    rows = []
    for name in (f"{factor}_factor" for factor in _FACTORS):
        if context.used(name) and (value := context.attempt(name)) is not None:
            words = context.describe(name)
            rows.append((words.title, words.symbol, value, context.source(name)))
    if all(row[2] == 1 for row in rows):
        return []
    for total in ("weld_reduction", "modifying_factor"):
        if context.used(total):
            rows.append(("Together", context.describe(total).symbol, context.get(total), ""))
    columns = (Column(label="Factor"), Column(label="Symbol"), Column(label="Value"), Column(label="From"))
    return [Table(title="Modifying factors", columns=columns, rows=tuple(rows), recap=True)]
