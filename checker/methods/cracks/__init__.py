"""Procedures for cracks: the integration of growth, and its pictures."""

from checker.methods.cracks import exhibits, growth
from checker.methods.cracks.uses import USES
from checker.plugin import Registry


def register(registry: Registry) -> None:
    for name, function, gives in (
        ("grow", growth.grown, ["growth"]),
        ("outcome", growth.outcome, ["growth_end", "end_size", "end_half_length"]),
        ("life", growth.life, ["life"]),
        ("ranges_alone", growth.ranges_alone, []),
        ("intensity_curve", exhibits.intensity_curve, []),
        ("growth_curve", exhibits.growth_curve, []),
    ):
        registry.procedure(f"cracks.{name}", uses=USES, gives=gives)(function)
