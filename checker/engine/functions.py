"""The language's arithmetic and mathematical functions, on one value or an array alike.

On single values a fault raises `ArithmeticError` or `ValueError`. On arrays it leaves NaN or infinity, since the
element may belong to a branch that is not taken; the result is examined when the rule is done.
"""

import math
import operator
from collections.abc import Callable
from functools import reduce
from typing import Any, TypeAlias

import numpy as np

from checker.engine.values import Array, Numeric, elementwise
from checker.language.forms import Varying

Operand: TypeAlias = Numeric | Varying
Operator: TypeAlias = Callable[[Operand, Operand], Operand]


def _sparing(operation: Callable[[Any, Any], Operand], neutral: float, commutes: bool) -> Operator:
    """An array is never copied to add 0 or to multiply by 1: a long history has millions of cycles."""

    def apply(a: Operand, b: Operand) -> Operand:
        if type(a) is np.ndarray:
            if type(b) is float and b == neutral:
                return a
        elif commutes and type(b) is np.ndarray and type(a) is float and a == neutral:
            return b
        return operation(a, b)

    return apply


def _power(a: Operand, b: Operand) -> Operand:
    many = type(a) is np.ndarray or type(b) is np.ndarray
    power: Operand = operator.pow(a, b) if many else elementwise(math.pow, a, b)
    return power


OPERATORS: dict[str, Operator] = {
    "+": _sparing(operator.add, 0.0, commutes=True),
    "-": _sparing(operator.sub, 0.0, commutes=False),
    "*": _sparing(operator.mul, 1.0, commutes=True),
    "/": _sparing(operator.truediv, 1.0, commutes=False),
    "^": _power,
}
WITHOUT_FAULTS: dict[str, Callable[..., Numeric]] = {
    "/": np.divide,
    "^": np.float_power,
    "sqrt": np.sqrt,
    "exp": np.exp,
    "ln": np.log,
    "log10": np.log10,
}
"""For rules whose result may be infinite."""


def _either(single: Callable[[float], float], many: Callable[[Array], Array]) -> Callable[[Numeric], Numeric]:
    return lambda x: many(x) if type(x) is np.ndarray else elementwise(single, x)


def _extreme(single: Callable[..., float], many: np.ufunc) -> Callable[..., Numeric]:
    def extreme(*values: Numeric) -> Numeric:
        if any(type(value) is np.ndarray for value in values):
            return np.asarray(reduce(many, map(np.asarray, values)))
        return math.nan if any(value != value for value in values) else elementwise(single, *values)

    return extreme


def _floor(x: float) -> float:
    """0.3 m / 0.1 m is 2.9999999999999996 in binary, and must count as 3."""
    if not math.isfinite(x):
        return x
    return float(round(x) if math.isclose(x, round(x), rel_tol=1e-13) else math.floor(x))


def _normal_quantile(share: float) -> float:
    from statistics import NormalDist

    return NormalDist().inv_cdf(share)


MATHEMATICS: dict[str, Callable[..., Numeric | bool]] = {
    "sqrt": _either(math.sqrt, np.sqrt),
    "exp": _either(math.exp, np.exp),
    "ln": _either(math.log, np.log),
    "log10": _either(math.log10, np.log10),
    "sin": _either(math.sin, np.sin),
    "cos": _either(math.cos, np.cos),
    "tan": _either(math.tan, np.tan),
    "angular": lambda speed: math.tau * speed,
    "atan": _either(math.atan, np.arctan),
    "tanh": _either(math.tanh, np.tanh),
    "floor": _either(_floor, np.vectorize(_floor, otypes=[float])),
    "abs": _either(abs, lambda x: x if x.min() >= 0 else np.abs(x)),
    "normal_quantile": _either(_normal_quantile, np.vectorize(_normal_quantile)),
    "min": _extreme(min, np.minimum),
    "max": _extreme(max, np.maximum),
    "negative": lambda x: bool(x.min() < 0) if type(x) is np.ndarray else x < 0,
    "anywhere": lambda condition: bool(condition.any()) if type(condition) is np.ndarray else condition,
}
REDUCTIONS: dict[str, np.ufunc] = {"sum": np.add, "largest": np.maximum, "smallest": np.minimum}


def over_cycles(operation: np.ufunc, values: Array) -> Numeric:
    """The last axis is that of the cycles. Leading axes, such as nodes, stay."""
    if values.ndim == 1:
        return float(operation.reduce(values))
    return values if values.shape[-1] == 1 else np.asarray(operation.reduce(values, axis=-1, keepdims=True))
