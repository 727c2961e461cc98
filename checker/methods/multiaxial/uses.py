"""The names of the rulesets that this topic's procedures read or give. The link step resolves each one."""

_NAMES = """
    amplitude amplitude_xx amplitude_xy amplitude_xz amplitude_yy amplitude_yz amplitude_zz applied_cycles
    credited_residual_xx credited_residual_yy criterion_limit criterion_stress ellipse_normal ellipse_phase
    ellipse_shear has_instants has_residual has_xx has_xy has_yy has_zz hydrostatic_amplitude hydrostatic_mean
    in_phase instant_hydrostatic instant_shear load_set loaded_path loads_factored max_hydrostatic mean mean_xx
    mean_xy mean_xz mean_yy mean_yz mean_zz method normal_sensitivity one_cycle overall_load_factor path_cycles
    path_roundness plane_azimuth plane_elevation plane_shear plane_stress relaxing_stress residual_hydrostatic
    residual_stress residual_xx residual_yy seeks_most_shear service_path shear_amplitude straight_cycle stress_path
    rim_angle turns block_gain block_governs block_normal block_shear by_blocks needed_gain
"""
USES = tuple(_NAMES.split())
