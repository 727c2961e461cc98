"""The names of the rulesets that this topic's procedures read or give. The link step resolves each one."""

_NAMES = """
    confidence curve curve_exponent curve_ratio curve_slope cyclic_coefficient cyclic_exponent design_shift
    ductility_coefficient ductility_exponent failures has_design_curve highest_strain_tested highest_tested
    lowest_strain_tested lowest_tested median_coefficient median_intercept modulus regression runouts scatter
    strain_tests strength_coefficient strength_exponent survival tests tolerance_factor
"""
USES = tuple(_NAMES.split())
