"""The names of the rulesets that this topic's procedures read or give. The link step resolves each one."""

_NAMES = """
    applied_cycles bending_geometry_factor crack_half_length crack_size critical_bound critical_size design_life
    elliptic_crack end_half_length end_size fitted_crack geometry_factor growth growth_end has_bending
    inspection_interval largest_crack largest_half_length life nearness_to_final_size nearness_to_fracture
    nearness_to_range nearness_to_yield net_stress one_cycle side_growth stress_intensity tip_growth toughness
    load_set
"""
USES = tuple(_NAMES.split())
