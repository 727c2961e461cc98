"""The names of the rulesets that this topic's procedures read or give. The link step resolves each one."""

from checker.methods.nodal import uses as nodal

READ_OUT = tuple(f"{point}_{component}" for point in ("near", "far") for component in ("across", "along", "shear"))
OF_THE_LOAD_CASE = (*READ_OUT, *(f"hot_spot_{n}" for n in ("across", "along", "shear", "major", "minor", "stress")))
_NAMES = """
    away_from_toe far_distance far_element_length near_distance toe_element_length
    principal_passed_over toe_face toe_length toe_passed_over toe_points toe_position weld_thickness weld_toe
    non_proportional_share passed_over_life solids_carry_bending
"""
USES = (*_NAMES.split(), *OF_THE_LOAD_CASE, *nodal.USES)
