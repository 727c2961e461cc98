"""Reads stress tensors from finite-element results. `read_stresses` is the one way in.

The format goes by the file's content. Every failure is a `Problem` that names the file, and any node at fault.
"""

from checker.readers.fe.matching import match_rows
from checker.readers.fe.opening import read_stresses
from checker.readers.fe.results import Locations, Mesh, StressField, StressRequest

__all__ = ["Locations", "Mesh", "StressField", "StressRequest", "match_rows", "read_stresses"]
