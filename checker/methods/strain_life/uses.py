"""The names of the rulesets that this topic's procedures read or give. The link step resolves each one."""

_NAMES = """
    amplitude applied_cycles curve cycle_damage cycles_to_failure elastic_power elastic_strain_line elastic_term
    expected_cycle imposed_mean is_shaft load_form load_set local_amplitude local_max local_mean many_loops_on_trial
    mean mean_stress measured nominal_governs one_cycle path_memory path_sense plastic_power plastic_strain_line
    plastic_term residual_loss residual_yields strain_amplitude strain_imposed term_sum first_repetition
    mean_unsigned underload_depth steps_by_channel
"""
USES = tuple(_NAMES.split())
