"""The hot-spot stress of a weld toe, from FE results: read out beside the toe, and judged at points along it."""

from checker.methods.weld_toes import exhibits, proportion, steps, survey
from checker.methods.weld_toes.uses import READ_OUT, USES
from checker.plugin import Registry


def register(registry: Registry) -> None:
    for name, function, gives in (
        ("sites", survey.sites, ["sites"]),
        ("critical", survey.critical, ["nodes"]),
        ("read_out", steps.read_out, READ_OUT),
        ("whereabouts", steps.whereabouts, ["toe_position", "toe_face", "toe_length", "toe_points"]),
        ("elements", steps.elements, ["toe_element_length", "far_element_length"]),
        ("passed_over", steps.passed_over, ["toe_passed_over", "passed_over_life"]),
        ("non_proportional_share", proportion.non_proportional_share, ["non_proportional_share"]),
        ("peak", steps.peak, ["node_peak"]),
        ("extrapolation", exhibits.extrapolation, []),
        ("along_the_toe", exhibits.along_the_toe, []),
        ("loading", exhibits.loading, []),
    ):
        registry.procedure(f"weld_toes.{name}", uses=USES, gives=gives)(function)
