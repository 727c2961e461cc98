"""A `require` line, ready to be judged."""

import math
import operator
from typing import Any, NamedTuple

import numpy as np

from checker.engine.compiler import Evaluate
from checker.engine.values import Numeric, Value, is_numeric
from checker.language.diagnostics import Problem
from checker.language.syntax import names_in
from checker.model.spec import Require

_HOLDS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


class Margin(NamedTuple):
    """How a requirement stands against its limit. Margins sort from the safest to the worst."""

    unmet: bool
    shortfall: float
    value: float
    limit: float


class Goal(NamedTuple):
    """A requirement with its compiled `limit`, and the values of the `let` names in that."""

    require: Require
    text: str
    limit: Evaluate
    lets: dict[str, Value]

    @property
    def name(self) -> str:
        return self.require.name.name

    @property
    def names(self) -> tuple[str, ...]:
        """The quantities of the check on either side."""
        return self.name, *(name for name in names_in(self.require.limit) if name not in self.lets)

    @property
    def at_most(self) -> bool:
        return self.require.operator[0] == "<"

    def sides(self, scope: Any) -> tuple[Numeric, Numeric]:
        """The value and the limit, each one number or an array."""
        value, limit = scope.get(self.name), self.limit(scope)
        if not (is_numeric(value) and is_numeric(limit)):
            raise Problem("requirement", f"`{self.text}` compares a load that varies", self.require.name.place)
        return value, limit

    def holds(self, value: Any, limit: Any) -> Any:
        return _HOLDS[self.require.operator](value, limit)

    def shortfall(self, value: Any, limit: Any) -> Any:
        """Greater is worse, and positive is past the limit."""
        excess = value - limit if self.at_most else limit - value
        if type(excess) is np.ndarray:
            return np.where(value == limit, 0.0, excess)
        return 0.0 if value == limit else excess

    def margin(self, scope: Any) -> Margin:
        """How the requirement stands, at its worst element if there are many."""
        sides: tuple[Any, Any] = self.sides(scope)
        value, limit = sides
        if type(value) is np.ndarray or type(limit) is np.ndarray:
            worst = self.shortfall(value, limit).argmax()
            value, limit = (float(side.flat[worst]) for side in np.broadcast_arrays(value, limit))
        return Margin(not self.holds(value, limit), self.shortfall(value, limit), value, limit)

    def utilisation(self, value: float, limit: float) -> float | None:
        if not limit > 0:
            return None
        if value == limit:
            return 1.0
        return value / limit if self.at_most else limit / value if value > 0 else math.inf
