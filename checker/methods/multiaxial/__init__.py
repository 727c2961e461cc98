"""Procedures for the multiaxial fatigue limits: the stress path, and the searches over it."""

from checker.methods.multiaxial import exhibits, measures, paths
from checker.methods.multiaxial.uses import USES
from checker.plugin import Registry


def register(registry: Registry) -> None:
    for name, function, gives in (
        ("path", paths.stress_path, ["stress_path"]),
        ("loaded_path", paths.loaded_path, ["loaded_path"]),
        ("service_path", paths.service_path, ["service_path"]),
        ("cycles", paths.path_cycles, ["path_cycles"]),
        ("relaxing_stress", measures.relaxing_stress, ["relaxing_stress"]),
        ("ellipse", measures.ellipse, measures.ELLIPSE),
        ("shear_amplitude", measures.shear_amplitude, ["shear_amplitude"]),
        ("hydrostatic", measures.hydrostatic, measures.HYDROSTATIC),
        ("roundness", measures.roundness, ["path_roundness"]),
        ("worst_instant", measures.instant, measures.INSTANT),
        ("critical_plane", measures.plane, measures.PLANE),
        ("worst_block", measures.worst_block, measures.BLOCK),
        ("diagram", exhibits.diagram, []),
        ("planes", exhibits.planes, []),
        ("tensor", exhibits.tensor, []),
    ):
        registry.procedure(f"multiaxial.{name}", uses=USES, gives=gives)(function)
