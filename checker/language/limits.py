"""Bounds on a spec, well above real use. Past them comes a quick refusal instead of a hang."""

SPEC_BYTES = 8 * 2**20
NESTING = 100
"""Brackets and blocks inside each other, and operations inside each other in one expression."""
EXPRESSION_NODES = 100_000
"""Of one rule, once its `formula` calls are written out."""
EXPRESSION_DEPTH = 1_000
"""Of the same, in which each row of a table is one level."""
TABLE_KEYS = 250
USE_DEPTH = 32
EXTENDS_DEPTH = 32
NAME_DEPTH = 200
"""Names that wait for each other."""
TRIAL_DEPTH = 6
"""Searches, solved equations and `at` calls inside each other."""
TRIALS = 200_000
"""Of one check, in all of its searches and solved equations."""
CHECKS = 100_000
SYNTAX_ERRORS = 25
