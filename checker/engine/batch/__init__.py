"""Checks that differ only in their numbers are evaluated at once. The rest of the engine meets this in `values`."""
