"""What each value depends on, and what it took into account.

A value depends on a name if it might change with it: a trial may reuse what depends on none of its changes.
It uses the name if that went into it, and was not merely tested for presence, peeked at or checked against a range:
the record prints what was used, and the account of a check asks after what was not.
Both sets are kept in one integer, with two bits a name. No other file knows that.
"""

from collections.abc import Callable, Iterable
from typing import NewType, TypeVar

T = TypeVar("T")
Reads = NewType("Reads", int)
NOTHING = Reads(0)


class _Bits(dict[str, int]):
    """Maps each name to its bit of dependence. The next bit up is that of use."""

    of_dependence = 0

    def __missing__(self, name: str) -> int:
        self[name] = bit = 1 << 2 * len(self)
        self.of_dependence |= bit
        return bit


_BITS = _Bits()


def using(name: str) -> Reads:
    return Reads(3 * _BITS[name])


def changes(names: Iterable[str], earlier: Reads = NOTHING) -> Reads:
    """The names that a trial sets, for `is_stale`."""
    return Reads(earlier | sum(_BITS[name] for name in names))


def joined(first: Reads, second: Reads) -> Reads:
    return Reads(first | second)


def without(reads: Reads, name: str) -> Reads:
    return Reads(reads & ~using(name))


def is_stale(reads: Reads, changed: Reads) -> bool:
    return bool(reads & changed)


def depends_on(reads: Reads, name: str) -> bool:
    return bool(reads & _BITS[name])


def uses(reads: Reads, name: str) -> bool:
    return bool(reads & (_BITS[name] << 1))


class Reading:
    """What the evaluation under way has read so far."""

    __slots__ = ("_bits",)

    def __init__(self) -> None:
        self._bits = 0

    @property
    def so_far(self) -> Reads:
        return Reads(self._bits)

    def add(self, reads: Reads) -> None:
        self._bits |= reads

    def depend_on(self, name: str) -> None:
        self._bits |= _BITS[name]

    def restart(self, reads: Reads = NOTHING) -> Reads:
        """Starts afresh from `reads`, and gives what had been read until now."""
        before, self._bits = self._bits, reads
        return Reads(before)

    def without_use(self, work: Callable[..., T], *arguments: object) -> T:
        """What `work` reads is depended on, but does not count as used."""
        before = self._bits
        try:
            return work(*arguments)
        finally:
            self._bits = before | (self._bits & _BITS.of_dependence)
