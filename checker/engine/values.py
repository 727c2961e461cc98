"""The values that names and expressions have, and the operations that must know every sort of them."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias, TypeGuard

import numpy as np
from numpy.typing import NDArray

from checker.engine.batch.value import BatchValue, agreed, elementwise, numbers
from checker.language.forms import Varying
from checker.language.syntax import Items

__all__ = ["Array", "Condition", "ListValue", "Numeric", "Opaque", "Value", "elementwise"]

_ROUNDING = 1e-13
"""2 in and 50.8 mm differ in their last bit, and must fall on the same side of a range's end."""


class ListValue(tuple[Any, ...]):
    """A list or pair of values, which remembers how it was `written`."""

    written: Items | None = None


@dataclass(frozen=True, slots=True)
class Opaque:
    """What one procedure or form hands to another, such as a stress path. Rules can only pass it on."""

    content: Any


Array: TypeAlias = NDArray[Any]
"""One element a cycle, along the last axis. Nodes come before it."""
Numeric: TypeAlias = float | Array | BatchValue
"""In coherent SI."""
Condition: TypeAlias = bool | Array
Value: TypeAlias = Numeric | bool | str | ListValue | Varying | Opaque


def as_value(found: object) -> Value:
    """What numpy, a form or a procedure has given, as one of the engine's values."""
    if type(found) is float:
        return found
    if isinstance(found, np.generic) or (type(found) is np.ndarray and found.ndim == 0):
        found = found.item()
    if isinstance(found, float | int | str | np.ndarray | BatchValue | ListValue | Varying | Opaque):
        return found
    return ListValue(found) if type(found) is tuple else Opaque(found)


def is_number(value: Value) -> TypeGuard[float | BatchValue]:
    """Whether it is one number for each check, and no array."""
    return type(value) in (float, int, BatchValue)


def is_numeric(value: Value) -> TypeGuard[Numeric]:
    return type(value) in (float, int, BatchValue, np.ndarray)


def is_finite(value: Value) -> bool:
    """False where a number, or an element, is infinite or NaN. Words and lists count as finite."""
    if type(value) is float:
        return math.isfinite(value)
    if type(value) is BatchValue:
        return agreed(np.isfinite(value.values))
    return type(value) is not np.ndarray or value.dtype.kind != "f" or bool(np.isfinite(value).all())


def compared(compare: Callable[[Any, Any], Condition], a: Value, b: Value) -> Condition:
    """Single numbers that differ only by rounding count as equal."""
    if type(a) is float and type(b) is float:
        return compare(a, a if math.isclose(a, b, rel_tol=_ROUNDING) else b)
    if type(a) is BatchValue or type(b) is BatchValue:
        x, y = numbers(a), numbers(b)
        gap = np.abs(x - y)
        close = (gap <= _ROUNDING * np.maximum(np.abs(x), np.abs(y))) & (gap < math.inf)
        return agreed(compare(x, np.where(close, x, y)))
    return compare(a, b)


def settled(condition: Value) -> Condition:
    """`True` or `False` where the condition is the same throughout, else the array."""
    if type(condition) is np.ndarray:
        return True if condition.all() else condition if condition.any() else False
    return bool(condition)


def negated(condition: Condition) -> Condition:
    return ~condition if isinstance(condition, np.ndarray) else not condition


def merged(condition: Condition, where_true: Any, elsewhere: Any) -> Array:
    """Element by element, one of two values."""
    return np.asarray(np.where(condition, where_true, elsewhere))
