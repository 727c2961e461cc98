"""The names that this topic's procedures read."""

_NAMES = """
    design_point_factor failure_factor failure_probability from_nodes load_set node_count samples step_left_out
    design_life life load_form restarted_life settles_after_overload
"""
USES = tuple(_NAMES.split())
