"""The names that the procedures of shafts read."""

_OF_ONE_SECTION = """
    section diameter bore width thickness area section_modulus torsion_modulus notch notch_radius hole_diameter
    large_diameter large_width kt kt_axial kt_bending kt_torsion kf kf_axial kf_bending kf_torsion
"""
_OTHERS = """
    amplitude fatigue_strength local_peak mean torsion_alone
    load_type_factor modifying_factor notch_sensitivity size_factor torsion_sensitivity
    applied bearings by_stress_life component_limit critical_position elastic_line element equivalent_amplitude
    fatigue_method first_reaction_y first_reaction_z judged_locations life loads_factored modulus nominal_peak
    method overall_load_factor poisson rotating safety_load safety_yield second_reaction_y second_reaction_z segments
    shaft_statics speed station station_force station_force_amplitude station_moment station_torque
    station_torque_amplitude stations thrust_bearing utilisation frequency service_time duration design_life
"""

OF_ONE_SECTION = _OF_ONE_SECTION.split()
"""What describes one section, and so cannot hold for a whole shaft."""
USES = OF_ONE_SECTION + _OTHERS.split()
