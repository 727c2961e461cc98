"""The load `history(…)`: a signal in time, from a file or a list."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from checker.methods.histories.combining import together
from checker.methods.histories.recording import Key, Recording, signals_of
from checker.numerics.rainflow.turning import Floats
from checker.plugin import Context, LoadSet


@dataclass(frozen=True, eq=False, kw_only=True)
class History(Recording):
    """A recorded signal on a channel of a loading, where it is counted together with the other channels."""

    family = "histories"

    @classmethod
    def together(cls, loads: Mapping[str, Any], context: Context) -> LoadSet:
        return together(loads, context)

    def samples(self, context: Context) -> Floats:
        """Reads the whole load, in SI."""
        return aligned(context, {0: self})[0]


def aligned(context: Context, loads: Mapping[Key, History]) -> dict[Key, Floats]:
    """Reads several whole loads in SI, lined up sample for sample."""
    return {key: signal.load() for key, signal in signals_of(context, loads).items()}
