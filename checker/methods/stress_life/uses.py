"""The names of the rulesets that this topic's procedures read or give. The link step resolves each one."""

_NAMES = """
    allowable_local_amplitude amplitude applied_cycles breaking_bound curve curve_coefficient curve_exponent
    curve_intercept curve_points curve_slope cycle_damage cycles_to_failure design_cycles design_life
    equivalent_amplitude fatigue_strength first_cycles knee_cycles last_cycles life load_form load_scale mean
    mean_stress one_cycle safety_life safety_load safety_stress slope strain_estimate strain_tests
    strength_coefficient strength_exponent tests yield_bound
"""
USES = tuple(_NAMES.split())
