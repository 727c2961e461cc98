"""The names of the rulesets that this topic's procedures read or give. The link step resolves each one."""

from checker.methods.histories import uses as histories
from checker.methods.regions import uses as regions

_NAMES = """
    critical_node damage_scales design_life failing_share fatigue_strength from_nodes growth_law life_time
    loaded_path local_peak miner multiaxial node_count node_peak node_plane node_principal_max node_principal_min
    node_stress node_von_mises node_xx node_xy node_xz node_yy node_yz node_zz nodes nominal_peak one_cycle
    overall_load_factor path_cycles path_sense peak_stress reduction residual_xx residual_yy
    safety_life safety_load safety_stress
    safety_yield sites stress_path turns utilisation
    damage_rises residual_relaxes site_node fatigue_method node_scale residual_peak residual_stress
    damage damage_sum direct_range hot_spot_stress in_weld_notch toe_position weld_range weld_stress
    order_matters required_load_factor restarted_life ultimate waited_life
"""
USES = (*_NAMES.split(), *histories.USES, *regions.USES)
