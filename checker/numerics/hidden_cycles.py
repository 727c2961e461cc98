"""How much of a tensor's variation a signed reduction of it fails to show."""

import numpy as np

from checker.numerics.rainflow import Residue, count_rows
from checker.numerics.tensors import Floats, normal_stress, principal_directions

HIDES_FROM = 1.25
"""A reduction hides cycles where the ranges on some plane are this many times its own."""
_SLOPES = (3.0, 10.0)
"""The steepest and the flattest S-N curve that is usual. Many small cycles count under one, a few large under both."""
_MODES = 3


def hidden_factor(history: Floats, signal: Floats, residue: Residue) -> float:
    """The largest ratio of a plane's range of equal damage to that of `signal`. `history` is `(instants, 6)`.

    The planes tried are the principal ones of each way in which the tensor varies, and of its largest change.
    """
    varying = history - history.mean(axis=0)
    sizes, modes = np.linalg.eigh(varying.T @ varying)
    if not sizes[-1] > 0:
        return 0.0
    along = varying @ modes[:, -1]
    changes = np.vstack([modes.T[-_MODES:], history[along.argmax()] - history[along.argmin()]])
    normals = principal_directions(changes)[1][:, [0, 2]].reshape(-1, 3)
    ranges, _, counts = count_rows(np.vstack([signal, normal_stress(history, normals)]), residue).padded()
    shares = ranges / ranges.max()
    equal_damage = np.array([np.sum(counts * shares**slope, axis=1) ** (1 / slope) for slope in _SLOPES])
    with np.errstate(divide="ignore"):
        return float((equal_damage[:, 1:].max(axis=1) / equal_damage[:, 0]).max())
